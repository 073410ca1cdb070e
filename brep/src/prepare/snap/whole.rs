//! Moves a solid whose surfaces depend on one another as a whole, onto the solids of that kind before it.
//!
//! An affine map keeps every joint of a sweep, a pipe, a mesh or an earlier result. Each contact is a few linear
//! equations in the map's twelve numbers. They are met by a shift where that is enough, and the map starts as the
//! rotation that aligns the faces, so round surfaces stay round unless the solid has to stretch.

use std::array::from_fn;
use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_kernel::meter::checkpoint;

use super::distance::MOST_TILT;
use super::equations::{Equation, MOST_BITS, System};
use super::mates::{Mates, Member};
use crate::csg::{Affine, Vector};
use crate::geometry::space::Bounds;
use crate::geometry::surface::{Canonical, Curved, Geometry, Plane, Surface};
use crate::prepare::draft::{BodyKind, Draft, Role, Rounding, rational_sqrt};

/// The image of a pivot, and then the columns of the linear part.
type Unknowns = System<12>;

/// The search for one unit's map.
struct Search {
    pivot: Vector,
    rounding: Rounding,
}

pub(super) fn move_units(draft: &mut Draft, mates: &Mates) {
    let mut by_unit: BTreeMap<usize, Vec<[Member; 2]>> = BTreeMap::new();
    // What a unit has to leave of the tolerance, so that the faces which are to follow it can.
    let mut reserves = vec![0.0f64; mates.units.len()];
    for mate in mates.list.iter().filter(|mate| !mate.of_copies) {
        let units = mate.faces.map(|face| mates.unit(draft, face).start);
        let is_fixed = mate.faces.iter().all(|&face| draft.face(face).role == Role::Fixed);
        if is_fixed {
            by_unit.entry(units[1]).or_default().push(mate.faces);
        }
        for &unit in &units[..if is_fixed { 1 } else { 2 }] {
            reserves[unit] = reserves[unit].max(mate.gap.unwrap_or(0.0));
        }
    }
    for (first, pairs) in by_unit {
        checkpoint();
        let leaves = mates.units[first].clone();
        let [start, end] = [leaves.start, leaves.end].map(|leaf| draft.bodies.partition_point(|body| body.leaf < leaf));
        if let Some((map, distance)) = best_map(draft, mates, &pairs, start..end, reserves[first]) {
            draft.transform(start..end, &map);
            leaves.for_each(|leaf| draft.add_drift(leaf, distance));
        }
    }
}

/// The map that closes the most of a unit's contacts, and how far it moves the unit, unless that stays.
fn best_map(
    draft: &Draft,
    mates: &Mates,
    pairs: &[[Member; 2]],
    bodies: Range<usize>,
    reserve: f64,
) -> Option<(Affine, f64)> {
    let surfaces = pairs.iter().map(|pair| pair.map(|member| &*draft.face(member).surface));
    let mut seen = HashSet::new();
    let pairs: Vec<_> = surfaces.filter(|[target, own]| seen.insert([&target.form, &own.form])).collect();
    pairs.iter().any(|[target, own]| target.form != own.form).then_some(())?;

    let bodies = &draft.bodies[bodies];
    let bounds = Bounds::union_of(bodies.iter().filter_map(|body| Some(body.extent.as_ref()?.bounds)));
    let bounds = if bodies.iter().all(|body| body.extent.is_none()) { mates.scene } else { bounds };
    let budget = mates.tolerance - reserve - bodies.iter().map(|body| draft.drift[body.leaf]).fold(0.0, f64::max);
    let search = Search {
        pivot: Vector::of_doubles(&bounds.centre().map(f64::round))?,
        rounding: Rounding::new(mates.tolerance),
    };
    let distance = |map: &Affine| {
        let moved =
            |corner| Vector::of_doubles(&corner).map_or(f64::INFINITY, |p| (&map.point(&p) - &p).to_f64().norm());
        bounds.corners().map(moved).fold(0.0, f64::max)
    };
    // Within the tolerance, a thin solid could be squashed flat.
    let is_slight = |map: &Affine| (map.rough() - Matrix3::identity()).amax() <= MOST_TILT && distance(map) <= budget;
    let acceptable = |system: &Unknowns| {
        system.values.iter().all(|value| value.denom().significant_bits() <= MOST_BITS)
            && is_slight(&search.map(system))
    };
    let is_curved = bodies.iter().flat_map(|body| &body.faces).any(|face| face.surface.as_curved().is_some());
    let turned = is_curved.then(|| search.start(&aligning_rotation(&pairs))).filter(acceptable);
    let mut system = turned.unwrap_or_else(|| search.start(&Affine::identity()));
    // The points of a mesh can move one by one, which is better than a map that does only part of the work.
    let is_mesh = bodies.iter().all(|body| matches!(body.kind, BodyKind::Mesh { .. }));
    let mut closed = false;
    for [target, own] in pairs {
        checkpoint();
        let equations = match (&own.geometry, &target.geometry) {
            (Geometry::Plane(own), Geometry::Plane(target)) => Some(search.onto_plane(own, target)),
            (Geometry::Curved(own), _) => search.onto_curved(own, target, &search.map(&system)),
            _ => None,
        };
        match equations.and_then(|all| all.into_iter().try_fold(system.clone(), System::with)).filter(acceptable) {
            Some(next) => (system, closed) = (next, closed || target.form != own.form),
            None if is_mesh || target.form == own.form => return None,
            None => {}
        }
    }
    let map = search.map(&system);
    closed.then(|| (map.clone(), distance(&map)))
}

/// A plane's normal, or the axis of a surface that has one.
fn direction(surface: &Surface) -> Option<Vector> {
    match &surface.geometry {
        Geometry::Plane(plane) => Some(plane.exact_normal()),
        Geometry::Curved(curved) => (curved.shape != Canonical::Sphere).then(|| curved.frame.axes[2].clone()),
    }
}

/// The least rotation that takes one direction to another or its opposite, if that is rational.
fn rotation_between(from: &Vector, to: &Vector) -> Option<Affine> {
    let to = to * &(rational_sqrt(&(from.norm_squared() / to.norm_squared()))? * from.dot(to).signum());
    let middle = Some(from + &to).filter(|_| !to.is_zero())?;
    Some(Affine::of_quaternion(&from.dot(&middle), &from.cross(&middle)))
}

/// The rotation that aligns the first two distinct directions of some contacts, as far as a rational one does.
fn aligning_rotation(pairs: &[[&Surface; 2]]) -> Affine {
    let mut directions = pairs.iter().filter_map(|[target, own]| direction(own).zip(direction(target)));
    let Some((axis, first)) = directions.next().and_then(|(own, to)| Some((to.clone(), rotation_between(&own, &to)?)))
    else {
        return Affine::identity();
    };
    let is_across = |own: &Vector| own.to_f64().normalize().cross(&axis.to_f64().normalize()).norm() > 0.1;
    let about_axis = |(own, to): (Vector, Vector)| rotation_between(&first.vector(&own).cross(&axis), &to.cross(&axis));
    directions.find(|(own, _)| is_across(own)).and_then(about_axis).map_or(first.clone(), |second| second.after(&first))
}

impl Search {
    /// The linear map about the pivot, without any equations.
    fn start(&self, linear: &Affine) -> Unknowns {
        System::new(from_fn(|i| if i < 3 { self.pivot[i].clone() } else { linear.axes[i / 3 - 1][i % 3].clone() }), 3)
    }

    fn map(&self, system: &Unknowns) -> Affine {
        let column = |first: usize| Vector(from_fn(|i| system.values[first + i].clone()));
        let linear = Affine { axes: [3, 6, 9].map(column), origin: Vector::default() };
        Affine { origin: &column(0) - &linear.vector(&self.pivot), ..linear }
    }

    /// The equation that gives the image of a point, or of a vector, this scalar product with a normal.
    fn equation(&self, normal: &Vector, of: &Vector, is_point: bool, constant: Rational) -> Equation<12> {
        let arm = if is_point { of - &self.pivot } else { of.clone() };
        let factor = |i: usize| if i < 3 { Rational::from(u8::from(is_point)) } else { arm[i / 3 - 1].clone() };
        Equation { coefficients: from_fn(|i| factor(i) * &normal[i % 3]), constant }
    }

    fn onto_plane(&self, own: &Plane, target: &Plane) -> Vec<Equation<12>> {
        let (normal, aim, steepest) = (own.exact_normal(), target.exact_normal(), own.normal.iamax());
        let foot = &self.pivot - &(&Vector::axis(steepest) * &(own.value(&self.pivot) / &normal[steepest]));
        let level = |i: usize| self.equation(&aim, &normal.cross(&Vector::axis((steepest + i) % 3)), false, 0.into());
        vec![level(1), level(2), self.equation(&aim, &foot, true, -Rational::from(&target.coefficients[3]))]
    }

    /// The equations that put a curved surface on another, with nearly the linear part of the map so far.
    fn onto_curved(&self, own: &Curved, target: &Surface, map: &Affine) -> Option<Vec<Equation<12>>> {
        let aim = target.as_curved()?;
        let inverse = aim.frame.inverse()?;
        // From the canonical coordinates of one surface to those of the other.
        let near = inverse.after(&map.after(&own.frame));
        let is_cylinder = own.shape.is_developable() && own.apex().is_none();
        let rows = if is_cylinder { 2 } else { 3 };
        let with = |axes: [Vector; 3], origin: Vector| {
            let mix =
                |new: &Vector, old: &Vector| Vector(from_fn(|i| if i < rows { &new[i] } else { &old[i] }.clone()));
            Affine { axes: from_fn(|i| mix(&axes[i], &near.axes[i])), origin: mix(&origin, &near.origin) }
        };
        let shift = match own.apex().zip(aim.apex()) {
            Some((apex, aim)) => &(&inverse.point(&aim) - &inverse.point(&map.point(&apex))) + &near.origin,
            None => Vector::default(),
        };
        let whole = |vector: &Vector| Vector(vector.0.clone().map(Rational::round));
        let round = || {
            let first = self.rounding.unit_between(&near.axes[0], [&Vector::axis(0), &Vector::axis(1)], 1e-13)?;
            let second = &Vector::axis(2).cross(&first) * &near.axes[0].cross(&near.axes[1])[2].clone().signum();
            Some(with([first, second, Vector::default()], Vector::default())).filter(|_| is_cylinder)
        };
        let shifted = with(near.axes.clone(), shift);
        let copied = with(near.axes.each_ref().map(whole), whole(&near.origin));
        let fits = |map: &Affine| {
            Surface::curved(own.shape.clone(), aim.frame.after(map)).is_some_and(|image| image.form == target.form)
        };
        let exact = [shifted, copied].into_iter().find(fits).or_else(|| round().filter(fits))?;
        let row = |i: usize| {
            let normal = Vector(from_fn(|j| inverse.axes[j][i].clone()));
            let axes = (0..3).map(|j| self.equation(&normal, &own.frame.axes[j], false, exact.axes[j][i].clone()));
            let level = Rational::from(&exact.origin[i] - &inverse.origin[i]);
            axes.chain([self.equation(&normal, &own.frame.origin, true, level)]).collect::<Vec<_>>()
        };
        Some((0..rows).flat_map(row).collect())
    }
}
