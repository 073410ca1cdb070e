//! Tells the edges at which faces cross from those along which they are tangent, and makes the latter exact.

use nalgebra::Matrix3;
use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::HalfSpace;

use super::circles::{self, Circle};
use super::closed::Closed;
use super::directions::Directions;
use super::merge::Homes;
use super::numbers::decimal;
use super::rulings::{ALONG, Ruling};
use super::surfaces::{Exact, Surfaces};
use super::system::Linear;
use super::{Joint, Walls, walls};
use crate::form::{Form, Kind};
use crate::rough::{Course, Rough};
use crate::{Error, Vec3, at, least_axis, mean};

/// The sine of the widest angle at which faces may be taken for tangent.
const FLATTEST: f64 = 0.02;

enum Plan {
    Ruling(Ruling),
    Circle(Circle),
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

/// The places along an edge that are looked at.
fn shares(course: &Course) -> impl Iterator<Item = f64> + Clone + use<> {
    let count = if course.is_line() { 2 } else { 2 * course.stations.len() };
    (0..count).map(move |step| (step as f64 + 0.5) / count as f64)
}

/// The sine of the angle from one surface to another about a curve, at a point with a direction.
fn sine([left, right]: [&Form; 2], [point, along]: [Vec3; 2]) -> f64 {
    left.normal(&point).cross(&right.normal(&point)).dot(&along)
}

/// Whether two surfaces cross so flatly along an edge that they do not say where it is.
fn is_smooth(forms: [&Form; 2], course: &Course, tolerance: f64) -> bool {
    let (mut angle, mut gap, mut radius) = (0.0f64, 0.0f64, f64::INFINITY);
    for [point, _] in shares(course).map(|share| course.at(share)) {
        let [(a, m), (b, n)] = forms.map(|form| form.level(&point));
        angle = angle.max(m.cross(&n).norm());
        if angle > FLATTEST || forms.iter().any(|form| form.crease(&point, tolerance).is_some()) {
            return false;
        }
        (gap, radius) = (
            gap.max((a - b * m.dot(&n).signum()).abs()),
            radius.min(forms[0].tightest(&point)).min(forms[1].tightest(&point)),
        );
    }
    angle < 1e-6 || angle * radius <= 4.0 * tolerance || gap > angle * tolerance
}

/// The plane of a curve, if it is across a surface that the curve is on.
fn plane_across(form: &Form, points: &[Vec3], slack: f64) -> Option<Form> {
    let (middle, chord) = (mean(points), points[points.len() - 1] - points[0]);
    let spread = points.iter().map(|point| (point - middle) * (point - middle).transpose()).sum::<Matrix3<f64>>();
    let normals = [chord.cross(&form.normal(&points[points.len() / 2])).try_normalize(0.0), least_axis(&spread)];
    let fits = |plane: &Form| {
        points.iter().all(|at| plane.distance(at).abs() <= slack && plane.axis().cross(&form.normal(at)).norm() > 0.05)
    };
    normals.into_iter().flatten().map(|normal| Form::plane(middle, &normal)).find(fits)
}

/// Cuts a sharp edge where it turns from convex to concave.
fn split_at_tangents(rough: &mut Rough, edge: usize, forms: [&Form; 2]) {
    let course = &rough.edges[edge].course;
    let sines = Vec::from_iter(shares(course).map(|share| (share, sine(forms, course.at(share)))));
    let least = 1e-3 * sines.iter().map(|(_, sine)| sine.abs()).fold(0.0, f64::max);
    let clear = Vec::from_iter(sines.into_iter().filter(|(_, sine)| sine.abs() > least));
    if let Some(pair) = clear.windows(2).find(|pair| pair[0].1 * pair[1].1 < 0.0) {
        let t = course.change([pair[0].0, pair[1].0], |place| sine(forms, place) > 0.0);
        rough.split_edge(edge, t);
    }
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
            let (mut own, most) = (Vec::new(), 16 * rough.edges.len());
            while let Some(edge) = rough.edges.get(own.len()) {
                checkpoint();
                let [left, right] = edge.sides.map_or([0; 2], |sides| sides.map(|face| homes[solid][face].0));
                let pair = [left.min(right), left.max(right)];
                let forms = pair.map(|surface| &surfaces.list[surface].form);
                if left == right {
                    own.push(None);
                } else if is_smooth(forms, &edge.course, surfaces.tolerance) {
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
                } else {
                    this.crossings.push(pair);
                    let ruling = Ruling::at_cusp(pair, edge.course.at(0.5), surfaces, directions);
                    this.cusps.extend(ruling.map(|own| (pair, own)));
                    if !edge.course.is_line() && rough.edges.len() < most {
                        split_at_tangents(rough, own.len(), forms);
                    }
                    own.push(None);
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
                Plan::None => None,
            }
            .unwrap_or(Closed::Open)
        };
        let closed = self.list.iter().map(close).collect();
        self.cusps.iter().for_each(|(pair, ruling)| _ = ruling.close(*pair, exact));
        self.crossings.iter().for_each(|&pair| _ = circles::share_axis(pair, exact));
        closed
    }

    /// The joint of each contact.
    pub(super) fn separators(&self, exact: &Exact, closed: &[Closed], walls: &mut Walls) -> Vec<Joint> {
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
            joint.unwrap_or_else(|| Joint::Smooth { separator: open(contact, walls), is_exact: false })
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
        // Tangent surfaces leave an edge much room, so a short one may be askew.
        let askew = (slack / course.length()).clamp(ALONG, 0.3);
        let ruling = Ruling::plan(pair, course.at(0.5), askew, surfaces, directions)
            .map(|(own, form)| (Plan::Ruling(own), form));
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
