//! Tells the edges at which faces cross from those along which they are tangent, and makes the latter exact.

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::HalfSpace;

use super::angles::{is_smooth, narrow_neighbour, plane_across, shares, split_at_tangents};
use super::circles::{self, Circle};
use super::closed::Closed;
use super::directions::Directions;
use super::merge::Homes;
use super::numbers::decimal;
use super::rulings::Ruling;
use super::surfaces::{Exact, Surfaces};
use super::system::Linear;
use super::{Joint, Walls, walls};
use crate::form::{Form, Kind};
use crate::rough::{Course, Rough};
use crate::{Error, Vec3, at};

enum Plan {
    Ruling(Ruling),
    Circle(Circle),
    /// They stay apart, and the step between them is on this surface.
    Beside(usize),
    None,
}

/// Two surfaces that are tangent along one curve.
pub(super) struct Contact {
    pub(super) pair: [usize; 2],
    plan: Plan,
    /// About what parts them, with its direction, and some points of the curve.
    separator: Form,
    node: usize,
    points: Vec<Vec3>,
}

#[derive(Default)]
pub(super) struct Contacts {
    pub(super) list: Vec<Contact>,
    /// That of each edge of each solid, if it is smooth.
    pub(super) of_edges: Vec<Vec<Option<usize>>>,
    /// The surfaces that cross at an edge, each pair once.
    crossings: Vec<[usize; 2]>,
    /// Planes that cross a swept curve at its cusp. There is no surface beyond that, so they may not miss it.
    cusps: Vec<([usize; 2], Ruling)>,
}

impl Contacts {
    pub(super) fn find(
        solids: &mut [Rough],
        homes: &Homes,
        surfaces: &Surfaces,
        directions: &mut Directions,
    ) -> Result<Self, (usize, Error)> {
        let (mut this, mut known) = (Self::default(), FxHashMap::<[usize; 2], Vec<usize>>::default());
        for (solid, rough) in solids.iter_mut().enumerate() {
            let form = |face: usize| &surfaces.list[homes[solid][face].0].form;
            let (mut own, most) = (Vec::new(), 16 * rough.edges.len());
            while let Some(edge) = rough.edges.get(own.len()) {
                checkpoint();
                let [left, right] = edge.sides.map_or([0; 2], |sides| sides.map(|face| homes[solid][face].0));
                let pair = [left.min(right), left.max(right)];
                let forms = pair.map(|surface| &surfaces.list[surface].form);
                if left == right {
                    own.push(None);
                } else if !is_smooth(forms, &edge.course, surfaces.tolerance) {
                    this.crossings.push(pair);
                    let ruling = Ruling::at_cusp(pair, edge.course.at(0.5), surfaces, directions);
                    this.cusps.extend(ruling.map(|own| (pair, own)));
                    if !edge.course.is_line() && rough.edges.len() < most {
                        split_at_tangents(rough, own.len(), forms);
                    }
                    own.push(None);
                } else if let Some(face) = narrow_neighbour(rough, own.len(), form, 4.0 * rough.gap.0 + 1e-6) {
                    let (surface, points) = (homes[solid][face].0, edge.course.points().copied().collect());
                    let (plan, separator, node) =
                        (Plan::Beside(surface), form(face).clone(), surfaces.list[surface].node);
                    own.push(Some(this.list.len()));
                    this.list.push(Contact { pair, plan, separator, node, points });
                } else {
                    let (earlier, slack) = (known.entry(pair).or_default(), 4.0 * (surfaces.tolerance + rough.gap.0));
                    let is_same = |&other: &usize| {
                        edge.course.points().all(|at| this.list[other].separator.distance(at).abs() <= slack)
                    };
                    let found = earlier.iter().copied().find(is_same).unwrap_or(this.list.len());
                    if found == this.list.len() {
                        let [a, b] = edge.sides.unwrap_or_default().map(|face| rough.faces[face].tag);
                        let refusal = || {
                            Error::Unsupported(format!(
                                "faces #{a} and #{b} are tangent at {} along a curve in no plane",
                                at(&edge.course.at(0.5)[0])
                            ))
                        };
                        this.list.push(
                            Contact::new(pair, &edge.course, slack, surfaces, directions)
                                .ok_or_else(|| (solid, refusal()))?,
                        );
                        earlier.push(found);
                    }
                    own.push(Some(found));
                }
            }
            this.of_edges.push(own);
        }
        this.crossings.sort_unstable();
        this.crossings.dedup();
        for pair in this.crossings.iter().map(|pair| pair.map(|surface| &surfaces.list[surface])) {
            if pair.iter().all(|own| own.form.kind != Kind::Sphere) {
                directions.square(pair.map(|own| own.node), false);
            }
        }
        Ok(this)
    }

    /// Adds the equations of all contacts, and then those that keep crossing surfaces on one axis.
    pub(super) fn close(&self, exact: &mut Exact) -> Vec<Closed> {
        let close = |Contact { pair, plan, .. }: &Contact| {
            checkpoint();
            match plan {
                Plan::Ruling(ruling) => ruling.close(*pair, exact),
                Plan::Circle(circle) => circle.close(*pair, exact),
                Plan::Beside(_) | Plan::None => None,
            }
            .unwrap_or(Closed::Open)
        };
        let closed = self.list.iter().map(close).collect();
        self.cusps.iter().for_each(|(pair, ruling)| _ = ruling.close(*pair, exact));
        self.crossings.iter().for_each(|&pair| _ = circles::share_axis(pair, exact));
        closed
    }

    /// The joint of each contact. `numbers` has the wall of each surface.
    pub(super) fn separators(
        &self,
        exact: &Exact,
        closed: &[Closed],
        numbers: &[(usize, bool)],
        walls: &mut Walls,
    ) -> Vec<Joint> {
        let (value, zero) = (|sum: &Linear| exact.system.value(sum), Rational::new());
        let mut add = |(contact, closed): (&Contact, &Closed)| {
            let wall = match closed {
                Closed::Line([(normal, offset), _]) | Closed::Flat((normal, offset)) => {
                    walls::plane(HalfSpace { normal: normal.clone(), offset: value(offset) }, &contact.points[0])
                }
                Closed::Round(surface, centre, radius) => {
                    exact.cone(*surface, exact.system.point(centre), &value(radius), &zero)
                }
                Closed::Open => return None,
            };
            Some(Joint::Smooth { separator: walls.add(wall).0, is_exact: true })
        };
        let joints = Vec::from_iter(self.list.iter().zip(closed).map(&mut add));
        let open = |Contact { pair, separator, node, points, .. }: &Contact, walls: &mut Walls| {
            // Two separators that all but coincide would not cross at the vertex between their steps.
            let slack = 0.1 * exact.surfaces.tolerance;
            let is_near = |form: &Form| {
                let is_level = |at: &Vec3| form.normal(at).cross(&separator.normal(at)).norm() < 1e-4;
                form.kind == separator.kind && points.iter().all(|at| form.distance(at).abs() <= slack && is_level(at))
            };
            walls.forms.iter().position(is_near).unwrap_or_else(|| {
                let normal = exact.settled.directions[*node].clone();
                let torus = pair[usize::from(!matches!(exact.form(pair[0]).kind, Kind::Torus(_) | Kind::Sphere))];
                let wall = match separator.kind {
                    Kind::Plane => walls::plane(
                        HalfSpace { offset: decimal(normal.to_f64().dot(&separator.origin)), normal },
                        &points[0],
                    ),
                    _ => {
                        let axial = pair[usize::from(exact.form(pair[0]).kind == Kind::Sphere)];
                        exact.cone(
                            axial,
                            exact.system.point(&exact.numbers[torus].centre),
                            &decimal(separator.radius()),
                            &zero,
                        )
                    }
                };
                walls.add(wall).0
            })
        };
        let joint = |(contact, joint): (&Contact, Option<Joint>)| {
            let mut step =
                || if let Plan::Beside(surface) = contact.plan { numbers[surface].0 } else { open(contact, walls) };
            joint.unwrap_or_else(|| Joint::Smooth { separator: step(), is_exact: false })
        };
        self.list.iter().zip(joints).map(joint).collect()
    }
}

impl Contact {
    fn new(
        pair: [usize; 2],
        course: &Course,
        slack: f64,
        surfaces: &Surfaces,
        directions: &mut Directions,
    ) -> Option<Self> {
        let points =
            Vec::from_iter([0.0].into_iter().chain(shares(course)).chain([1.0]).map(|share| course.at(share)[0]));
        let holds = |separator: &Form| points.iter().all(|at| separator.distance(at).abs() <= slack);
        let ruling =
            Ruling::plan(pair, course.at(0.5), surfaces, directions).map(|(own, form)| (Plan::Ruling(own), form));
        let planned = ruling.or_else(|| {
            Circle::plan(pair, course.at(0.5), surfaces, directions).map(|(own, form)| (Plan::Circle(own), form))
        });
        let (plan, separator) = planned
            .filter(|(_, separator)| holds(separator))
            .or_else(|| Some((Plan::None, plane_across(&surfaces.list[pair[0]].form, &points, slack)?)))?;
        let node = directions.add(separator.axis(), 0.1 * surfaces.tolerance / course.length());
        Some(Self { pair, plan, separator, node, points })
    }
}
