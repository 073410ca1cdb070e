//! Closes the vertices at which more than three surfaces meet, or two are tangent at a point.
//!
//! Planes, lines of contact, circles and apexes all put a vertex on planes with known normals, so that a fourth passes
//! through it is a linear equation. A plane that nothing else holds is tilted through its vertices instead.

use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{HalfSpace, Vector};

use super::circles::share_axis;
use super::closed::{Closed, Plane};
use super::contacts::Contacts;
use super::directions::{Directions, Length};
use super::merge::Homes;
use super::numbers::{point, towards};
use super::surfaces::{Exact, Surfaces};
use super::system::{Linear, dot, shifted};
use crate::Vec3;
use crate::form::Kind;
use crate::rough::Rough;

/// Only so many surfaces of a corner are tried for being tangent.
const MOST_TOUCHING: usize = 12;

#[derive(Default)]
struct Corner {
    at: Vec3,
    surfaces: BTreeSet<usize>,
    contacts: BTreeSet<usize>,
    /// The pairs that cross at an edge.
    crossings: BTreeSet<[usize; 2]>,
    /// The pairs that are tangent here but along no edge, with their normal.
    touches: Vec<([usize; 2], usize)>,
}

pub(super) struct Corners {
    list: Vec<Corner>,
    /// For each surface, whether something other than corners of planes holds it.
    is_held: Vec<bool>,
}

/// What is left of a plane's equation once multiples of some others are taken away, which makes its normal square to theirs.
fn reduced(basis: &[Plane], plane: Plane) -> Plane {
    basis.iter().fold(plane, |(normal, offset), other| {
        let share = normal.dot(&other.0) / other.0.norm_squared();
        (&normal - &(&other.0 * &share), offset.plus(-share, &other.1))
    })
}

/// Makes some planes pass through one point as far as it can. Returns up to three that are square and have that point.
fn concur(exact: &mut Exact, mut planes: Vec<Plane>) -> Vec<Plane> {
    let mut basis = Vec::new();
    while !planes.is_empty() {
        let freshness = |(normal, _): &Plane| {
            let known = basis.iter().map(|(other, _): &Plane| other.direction());
            known.fold(normal.direction(), |rest, other| rest - other * other.dot(&rest)).norm()
        };
        let (fresh, next) =
            planes.iter().map(freshness).zip(0..).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        let (normal, offset) = reduced(&basis, planes.remove(next));
        if normal.is_zero() {
            exact.system.require(offset);
        } else if fresh > 1e-4 {
            basis.push((normal, offset));
        }
    }
    basis
}

/// The plane nearest one that passes through up to three points, if that is within `slack` of it over a length.
fn through(normal: &Vector, pins: &[Vector], slack: f64) -> Option<HalfSpace> {
    let along = Vec::from_iter(pins[1..].iter().map(|pin| pin - &pins[0]).filter(|step| !step.is_zero()));
    let tilted = along.first().map(|step| step.cross(&normal.cross(step)));
    let mut normals =
        along.get(1).map(|second| along[0].cross(second)).into_iter().chain(tilted).chain([normal.clone()]);
    let found = normals.find(|own| !own.is_zero() && own.direction().cross(&normal.direction()).norm() <= slack)?;
    let normal = towards(&(&found / &found[found.to_f64().iamax()]), &normal.direction());
    Some(HalfSpace { offset: normal.dot(&pins[0]), normal })
}

impl Corners {
    pub(super) fn find(
        solids: &[Rough],
        homes: &Homes,
        surfaces: &Surfaces,
        contacts: &Contacts,
        directions: &mut Directions,
    ) -> Self {
        let (mut list, form) = (Vec::new(), |surface: usize| &surfaces.list[surface].form);
        let mut is_held = Vec::from_iter(
            surfaces.list.iter().map(|own| own.form.kind != Kind::Plane || own.form.axis().amax() > 1.0 - 1e-12),
        );
        for (solid, rough) in solids.iter().enumerate() {
            let mut corners = BTreeMap::<usize, Corner>::new();
            for (edge, contact) in rough.edges.iter().zip(&contacts.of_edges[solid]) {
                let Some([a, b]) = edge.sides.map(|sides| sides.map(|face| homes[solid][face].0)) else { continue };
                if form(a).kind != Kind::Plane || form(b).kind != Kind::Plane || contact.is_some() {
                    (is_held[a], is_held[b]) = (true, true);
                }
                for end in edge.ends.into_iter().filter(|_| a != b) {
                    let corner =
                        corners.entry(end).or_insert_with(|| Corner { at: rough.vertices[end], ..Corner::default() });
                    corner.surfaces.extend([a, b]);
                    corner.contacts.extend(contact);
                    corner.crossings.extend(contact.is_none().then_some([a.min(b), a.max(b)]));
                }
            }
            list.extend(corners.into_values());
        }
        for Corner { at, surfaces: own, contacts: smooth, touches, .. } in &mut list {
            let is_simple = |surface: &usize| {
                form(*surface).is_round() && matches!(form(*surface).kind, Kind::Plane | Kind::Cylinder | Kind::Sphere)
            };
            let simple = Vec::from_iter(own.iter().copied().filter(is_simple).take(MOST_TOUCHING));
            let pairs = (0..simple.len()).flat_map(|i| simple[..i].iter().zip(std::iter::repeat(simple[i])));
            let is_open = |pair: &[usize; 2]| smooth.iter().all(|&contact| contacts.list[contact].pair != *pair);
            for pair in pairs.map(|(&a, b)| [a, b]).filter(is_open) {
                let (forms, normals) = (pair.map(form), pair.map(|surface| form(surface).normal(at)));
                let Some(round) = pair.iter().find(|&&surface| form(surface).kind != Kind::Plane) else { continue };
                if normals[0].cross(&normals[1]).norm() * form(*round).radius() <= 4.0 * surfaces.tolerance {
                    let crossed = forms[0]
                        .axis()
                        .cross(&forms[1].axis())
                        .try_normalize(0.01)
                        .filter(|_| forms.iter().all(|own| own.kind == Kind::Cylinder));
                    let rough = forms
                        .iter()
                        .find(|own| own.kind == Kind::Plane)
                        .map(|own| own.axis())
                        .or(crossed)
                        .unwrap_or(normals[0]);
                    let node = directions.add(rough, surfaces.slack(*round));
                    directions.require(node, Length::Unit);
                    for own in pair.map(|surface| &surfaces.list[surface]) {
                        match own.form.kind {
                            Kind::Plane => directions.parallel([node, own.node]),
                            Kind::Cylinder => directions.square([node, own.node], true),
                            _ => {}
                        }
                    }
                    touches.push((pair, node));
                    pair.into_iter().for_each(|surface| is_held[surface] = true);
                }
            }
        }
        let has_apex = |own: &Corner| {
            own.surfaces
                .iter()
                .filter_map(|&surface| form(surface).apex())
                .any(|apex| (apex - own.at).norm() <= surfaces.tolerance)
        };
        list.retain(|own| own.surfaces.len() > 3 || !own.touches.is_empty() || has_apex(own));
        Self { list, is_held }
    }

    /// Adds the equations of all corners. Returns the planes that are tilted instead.
    pub(super) fn close(mut self, exact: &mut Exact, closed: &[Closed]) -> BTreeMap<usize, HalfSpace> {
        let mut places = vec![Vec::<Vec3>::new(); self.is_held.len()];
        let slack = 0.1 * exact.surfaces.tolerance;
        for corner in &self.list {
            corner.touches.iter().for_each(|&(pair, node)| _ = corner.touch(pair, node, exact));
            for &surface in corner.surfaces.iter().filter(|&&surface| !self.is_held[surface]) {
                let own = &mut places[surface];
                own.extend(
                    (own.len() < 4 && own.iter().all(|other| (other - corner.at).norm() > slack)).then_some(corner.at),
                );
            }
        }
        self.is_held.iter_mut().zip(&places).for_each(|(is_held, places)| *is_held |= places.len() > 3);
        let bases = Vec::from_iter(self.list.iter().map(|corner| {
            checkpoint();
            let planes = corner.planes(exact, closed, &self.is_held);
            concur(exact, planes)
        }));
        let mut pins = BTreeMap::<usize, Vec<Vector>>::new();
        for (corner, basis) in
            self.list.iter().zip(bases).filter(|(own, _)| own.surfaces.iter().any(|&surface| !self.is_held[surface]))
        {
            let is_on = |&surface: &usize| exact.form(surface).distance(&corner.at).abs() <= slack;
            if !corner.surfaces.iter().all(is_on) {
                continue;
            }
            let is_here = |pin: &&Vector| (pin.to_f64() - corner.at).norm() <= slack;
            let known = corner.surfaces.iter().find_map(|surface| pins.get(surface)?.iter().find(is_here));
            let pin =
                basis.iter().fold(known.cloned().unwrap_or_else(|| point(&corner.at)), |pin, (normal, offset)| {
                    &pin + &(normal * &((exact.system.value(offset) - normal.dot(&pin)) / normal.norm_squared()))
                });
            for &surface in corner.surfaces.iter().filter(|&&surface| !self.is_held[surface] && is_here(&&pin)) {
                let own = pins.entry(surface).or_default();
                own.extend((!own.iter().any(|other| is_here(&other))).then(|| pin.clone()));
            }
        }
        let tilted = |(surface, pins): (usize, Vec<Vector>)| {
            Some((surface, through(exact.axis(surface), &pins, exact.surfaces.turn(surface))?))
        };
        pins.into_iter().filter_map(tilted).collect()
    }
}

impl Corner {
    /// Makes two surfaces reach equally far in a direction.
    fn touch(&self, pair: [usize; 2], node: usize, exact: &mut Exact) -> Option<bool> {
        let normal = Some(&exact.settled.directions[node]).filter(|normal| normal.norm_squared() == 1)?;
        let reach = |surface: usize| {
            let (form, axis, own) = (exact.form(surface), exact.axis(surface), &exact.numbers[surface]);
            match form.kind {
                Kind::Plane => {
                    axis.cross(normal).is_zero().then(|| Linear::default().plus(axis.dot(normal), &own.size))
                }
                Kind::Cylinder if !axis.dot(normal).is_zero() => None,
                _ => Some(dot(normal, &shifted(&own.centre, &own.size, &towards(normal, &form.normal(&self.at))))),
            }
        };
        let equation = reach(pair[0])?.plus(-1, &reach(pair[1])?);
        Some(exact.system.require(equation))
    }

    /// The planes that it is on for certain, but for those that will be tilted.
    fn planes(&self, exact: &mut Exact, closed: &[Closed], is_held: &[bool]) -> Vec<Plane> {
        let mut planes = Vec::new();
        for &surface in self.surfaces.iter().filter(|&&surface| is_held[surface]) {
            let (form, axis, own) = (exact.form(surface), exact.axis(surface), &exact.numbers[surface]);
            if form.kind == Kind::Plane {
                planes.push((axis.clone(), own.size.clone()));
            } else if form.is_round()
                && axis.norm_squared() == 1
                && form.apex().is_some_and(|apex| (apex - self.at).norm() <= exact.surfaces.tolerance)
            {
                let apex = shifted(&own.centre, &own.size, &(axis / &-exact.slope(surface).clone()));
                planes.extend((0..3).map(Vector::axis).zip(apex));
            }
        }
        for &contact in &self.contacts {
            match &closed[contact] {
                Closed::Line(both) => planes.extend_from_slice(both),
                Closed::Flat(plane) => planes.push(plane.clone()),
                Closed::Round(..) | Closed::Open => {}
            }
        }
        for &pair in &self.crossings {
            let is_ruled = pair.iter().all(|&surface| matches!(exact.form(surface).kind, Kind::Cylinder | Kind::Cone));
            if let Some(axis) =
                is_ruled.then(|| share_axis(pair, exact)).flatten().filter(|axis| axis.norm_squared() == 1)
            {
                // Each radius is linear in the height, and the two are equal on their circle.
                let [(a, first), (b, second)] = pair.map(|surface| {
                    let (own, is_cone) = (&exact.numbers[surface], exact.form(surface).kind == Kind::Cone);
                    let rise =
                        if is_cone { exact.axis(surface).dot(&axis) * exact.slope(surface) } else { Rational::new() };
                    (own.size.clone().plus(-rise.clone(), &dot(&axis, &own.centre)), rise)
                });
                planes.extend((first != second).then(|| (&axis * &(first - second), b.plus(-1, &a))));
            }
        }
        planes
    }
}
