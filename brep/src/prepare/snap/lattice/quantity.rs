//! The numbers of a primitive, sorted by how a rotation acts on them.

use rug::Rational;

use crate::csg::{Affine, HalfSpace, Leaf, Primitive, Vector};
use crate::geometry::space::{Bounds, Vec3};
use crate::prepare::draft::{Body, BodyKind};

pub(super) enum Quantity<'a> {
    Point(&'a mut Vector),
    Vector(&'a mut Vector),
    /// Its length means nothing.
    Direction(&'a mut Vector),
    /// The image of a unit of length: a column of a matrix, or an axis of a sketch.
    Axis(&'a mut Vector),
    Plane(&'a mut HalfSpace),
    Length(&'a mut Rational),
}

/// A quantity in doubles, in the part's coordinates. A `lever` is the length over which an error of angle acts.
#[derive(Clone, Copy, Debug)]
pub(super) enum Item {
    Point(Vec3),
    Vector(Vec3),
    Direction { along: Vec3, lever: f64 },
    Axis { along: Vec3, lever: f64 },
    Plane { normal: Vec3, foot: Vec3, lever: f64 },
    Length(f64),
}

/// What one leaf says about the part's lattice.
pub(super) struct Reading {
    /// Those of its placement if that does more than move it, and otherwise those of its primitive.
    pub(super) items: Vec<Item>,
    /// A few distinct corners, if it has only planes to show.
    pub(super) corners: Vec<Vec3>,
}

pub(super) fn visit_placement(placement: &mut Affine, take: &mut impl FnMut(Quantity)) {
    take(Quantity::Point(&mut placement.origin));
    placement.axes.iter_mut().for_each(|axis| take(Quantity::Axis(axis)));
}

/// Hands over each number that has a direction or a length, but for those of sketches.
pub(super) fn visit(primitive: &mut Primitive, take: &mut impl FnMut(Quantity)) {
    use Quantity::{Axis, Direction, Length, Plane, Point, Vector};
    let mut all = |quantities: &mut dyn Iterator<Item = Quantity>| quantities.for_each(&mut *take);
    match primitive {
        Primitive::Polyhedron { points, .. }
        | Primitive::Mesh { points, .. }
        | Primitive::OrientedMesh { points, .. }
        | Primitive::LooseMesh { points, .. } => {
            all(&mut points.iter_mut().map(Point));
        }
        Primitive::Polytope(sides) => all(&mut sides.iter_mut().map(Plane)),
        Primitive::Half(side) => take(Plane(side)),
        Primitive::Several(members) => members.iter_mut().for_each(|member| visit(member, take)),
        Primitive::Ellipsoid { centre, axes } | Primitive::Saddle { centre, axes, .. } => {
            all(&mut axes.iter_mut().map(Vector).chain([Point(centre)]));
        }
        Primitive::Cone { base, height, axes, top } => {
            all(&mut axes.iter_mut().chain([height]).chain(top).map(Vector).chain([Point(base)]));
        }
        Primitive::Particle { base, height, radii } => {
            all(&mut radii.iter_mut().map(Length).chain([Point(base), Vector(height)]));
        }
        Primitive::ConicCylinder { base, height, breadth, half_width, asymptote } => {
            all(&mut asymptote.iter_mut().chain([half_width]).map(Length));
            all(&mut [Point(base), Vector(height), Vector(breadth)].into_iter());
        }
        Primitive::Dome { base, height, major, radii, asymptote } => {
            all(&mut asymptote.iter_mut().chain(radii).map(Length).chain([
                Point(base),
                Vector(height),
                Direction(major),
            ]));
        }
        Primitive::Hyperboloid { base, height, major, minor, .. } => {
            all(&mut [Point(base), Vector(height), Vector(major), Length(minor)].into_iter());
        }
        Primitive::Torus { centre, axis, radius, tube } => {
            all(&mut [Point(centre), Direction(axis), Length(radius), Length(tube)].into_iter());
        }
        Primitive::EllipticTorus { centre, axis, radius, major, minor } => {
            all(&mut [Point(centre), Direction(axis), Vector(major), Length(radius), Length(minor)].into_iter());
        }
        Primitive::Pipe(points) => {
            for point in points {
                all(&mut [&mut point.outer, &mut point.inner, &mut point.bend].into_iter().map(Length));
                all(&mut [Point(&mut point.at)].into_iter());
            }
        }
        Primitive::Extrusion { base, height, axes, .. } => {
            all(&mut axes.iter_mut().map(Axis).chain([Point(base), Vector(height)]));
        }
        Primitive::Revolution { base, axis, radial, .. } => {
            all(&mut [Point(base), Direction(axis), Direction(radial)].into_iter());
        }
        Primitive::Quadric(_)
        | Primitive::Compound(_)
        | Primitive::Boundary(_)
        | Primitive::Trimmed(_)
        | Primitive::Settled(_)
        | Primitive::Unsupported(_) => {}
    }
}

impl Reading {
    pub(super) fn new(leaf: &Leaf, bodies: &[Body], scene: &Bounds) -> Self {
        let extents = || bodies.iter().filter_map(|body| body.extent.as_ref());
        let bounds = Some(Bounds::union_of(extents().map(|extent| extent.bounds))).filter(|own| !own.is_empty());
        let (bounds, is_placed) = (bounds.unwrap_or(*scene), !leaf.placement.is_translation());
        let shift = if is_placed { Vec3::zeros() } else { leaf.placement.origin.to_f64() };
        let origin = match &*leaf.primitive {
            _ if is_placed => leaf.placement.origin.to_f64(),
            Primitive::Extrusion { base, .. } | Primitive::Revolution { base, .. } => base.to_f64() + shift,
            _ => bounds.centre(),
        };
        let lever = (origin - bounds.centre()).norm() + 0.5 * bounds.diagonal();
        let mut items = Vec::new();
        let mut read = |quantity: Quantity| {
            items.push(match quantity {
                Quantity::Point(point) => Item::Point(point.to_f64() + shift),
                Quantity::Vector(vector) => Item::Vector(vector.to_f64()),
                Quantity::Direction(vector) => Item::Direction { along: vector.to_f64(), lever },
                Quantity::Axis(vector) => Item::Axis { along: vector.to_f64(), lever: lever / vector.to_f64().norm() },
                Quantity::Plane(side) => {
                    let normal = side.normal.to_f64();
                    let height = (normal.dot(&(origin - shift)) - side.offset.to_f64()) / normal.norm_squared();
                    Item::Plane { normal, foot: origin - normal * height, lever }
                }
                Quantity::Length(length) => Item::Length(length.to_f64()),
            });
        };
        match &*leaf.primitive {
            _ if is_placed => visit_placement(&mut Affine::clone(&leaf.placement), &mut read),
            // A copy of so many points would cost more than reading them.
            Primitive::Polyhedron { points, .. }
            | Primitive::Mesh { points, .. }
            | Primitive::OrientedMesh { points, .. }
            | Primitive::LooseMesh { points, .. } => {
                items.extend(points.iter().map(|point| Item::Point(point.to_f64() + shift)));
            }
            other => visit(&mut other.clone(), &mut read),
        }
        let mut corners: Vec<Vec3> = Vec::new();
        if matches!((&items[..], bodies), ([Item::Plane { .. }, ..], [Body { kind: BodyKind::Polytope(_), .. }])) {
            for corner in extents().flat_map(|extent| &extent.points) {
                if corners.len() < 6 && corners.iter().all(|other| (corner - other).norm() > 0.01 * lever) {
                    corners.push(*corner);
                }
            }
        }
        Self { items, corners }
    }

    /// Its points, or the corners that stand for them.
    pub(super) fn points(&self) -> impl Iterator<Item = Vec3> + Clone {
        let points =
            self.items.iter().filter_map(|item| if let Item::Point(point) = item { Some(*point) } else { None });
        points.chain(self.corners.iter().copied())
    }

    pub(super) fn longest_length(&self) -> f64 {
        self.items.iter().map(|item| if let Item::Length(length) = item { *length } else { 0.0 }).fold(0.0, f64::max)
    }
}
