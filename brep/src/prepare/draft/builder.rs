//! Builds the bodies of one leaf, in the leaf's own coordinates. The files beside this one know the primitives.

use rug::Rational;

use super::{Body, BodyKind, Draft, Face, Fill, Role, Rounding};
use crate::csg::{Affine, Csg, HalfSpace, Operator, Primitive, Vector};
use crate::geometry::space::Extent;
use crate::geometry::surface::Surface;
use crate::{Error, Warning};

/// Why a primitive has no bodies.
#[derive(Debug)]
pub(super) enum Refusal {
    /// Its numbers describe no solid, so it is empty.
    Invalid(String),
    /// This kind of solid cannot be evaluated.
    Unsupported(String),
    /// Its solid is unknown.
    Broken(String),
}

pub(super) fn no_volume() -> Refusal {
    Refusal::Invalid("it encloses no volume".into())
}

/// The node that holds a primitive.
pub(super) type Built = Result<usize, Refusal>;

/// Builds the bodies of one leaf.
pub(super) struct Builder<'a> {
    pub(super) draft: &'a mut Draft,
    pub(super) leaf: usize,
    pub(super) name: &'a str,
    pub(super) placement: Affine,
    pub(super) rounding: Rounding,
    /// The tolerance in the primitive's own coordinates.
    pub(super) tolerance: f64,
    /// The most that the placement stretches a length.
    pub(super) stretch: f64,
}

impl Draft {
    pub(super) fn add_leaf(&mut self, csg: &Csg, index: usize, tolerance: f64) -> Result<usize, Error> {
        let leaf = &csg.leaves[index];
        let stretch = leaf.placement.axes.iter().map(|axis| axis.to_f64().norm()).fold(0.0, f64::max);
        let built = if leaf.placement.is_translation() || !leaf.placement.determinant().is_zero() {
            let placement = match *leaf.primitive {
                Primitive::Settled(_) => Affine::clone(&leaf.placement),
                _ => Rounding::new(tolerance).placement(&leaf.placement),
            };
            let tolerance = tolerance / stretch;
            let (name, rounding) = (&*leaf.name, Rounding::new(tolerance));
            Builder { draft: self, leaf: index, name, placement, rounding, tolerance, stretch }
                .primitive(&leaf.primitive)
        } else {
            Err(Refusal::Invalid("its placement is singular".into()))
        };
        let too_large = |body: &Body| {
            body.extent.as_ref().is_some_and(|extent| extent.bounds.reach() > 1e100 || !extent.bounds.is_finite())
        };
        match built {
            Ok(_) if self.bodies.iter().any(too_large) => {
                Err(Error::Failed(format!("{}: it reaches further than 1e100 mm", leaf.name)))
            }
            Ok(node) => Ok(node),
            Err(Refusal::Invalid(cause)) => {
                self.bodies.clear();
                self.nodes.truncate(1);
                self.warnings.push(Warning::new(format!("{} is empty: {cause}", leaf.name), true));
                Ok(0)
            }
            Err(Refusal::Unsupported(kind)) => Err(Error::Unsupported { name: leaf.name.to_string(), kind }),
            Err(Refusal::Broken(cause)) => Err(Error::Failed(format!("{}: {cause}", leaf.name))),
        }
    }
}

impl Builder<'_> {
    fn primitive(&mut self, primitive: &Primitive) -> Built {
        match primitive {
            Primitive::Polyhedron { points, faces } => self.polyhedron(points, faces),
            Primitive::Polytope(sides) => {
                let planes = sides.iter().map(|side| self.half_space(side)).collect::<Result<_, _>>()?;
                self.polytope(planes, Role::Free)
            }
            Primitive::Half(side) => {
                let face = Face::new(self.half_space(side)?, None, Role::Free);
                Ok(self.add(vec![face], BodyKind::Half, None))
            }
            Primitive::Quadric(_) => Err(Refusal::Broken("a quadric has to be confined first".into())),
            Primitive::Several(members) => {
                let nodes = members.iter().map(|member| self.primitive(member)).collect::<Result<Vec<_>, _>>()?;
                Ok(self.join(Operator::Union, nodes))
            }
            Primitive::Saddle { centre, axes, top } => self.saddle(centre, axes, top),
            Primitive::Ellipsoid { centre, axes } => {
                let frame = Affine {
                    axes: axes.each_ref().map(|axis| self.rounding.point(axis)),
                    origin: self.rounding.point(centre),
                };
                self.ellipsoid(&frame, Role::Free)
            }
            Primitive::Cone { base, height, axes, top } => self.cone(base, height, axes, top),
            Primitive::Particle { base, height, radii } => self.particle(base, height, radii),
            Primitive::ConicCylinder { base, height, breadth, half_width, asymptote } => {
                self.conic_cylinder([base, height, breadth], half_width, asymptote.as_ref())
            }
            Primitive::Dome { base, height, major, radii, asymptote } => {
                self.dome([base, height, major], radii, asymptote.as_ref())
            }
            Primitive::Hyperboloid { base, height, major, minor, neck } => {
                self.hyperboloid([base, height, major], minor, neck)
            }
            Primitive::Torus { centre, axis, radius, tube } => self.torus(centre, axis, radius, tube),
            Primitive::EllipticTorus { centre, axis, radius, major, minor } => {
                self.elliptic_torus([centre, axis, major], radius, minor)
            }
            Primitive::Pipe(points) => self.pipe(points),
            Primitive::Mesh { points, triangles } => self.mesh(points, triangles, Fill::Parity, false),
            Primitive::OrientedMesh { points, triangles } => self.mesh(points, triangles, Fill::Winding, false),
            Primitive::LooseMesh { points, triangles } => self.mesh(points, triangles, Fill::Winding, true),
            Primitive::Compound(compound) => self.compound(compound),
            Primitive::Extrusion { base, height, axes, profile } => self.extrusion(base, height, axes, profile),
            Primitive::Revolution { base, axis, radial, angle, profile } => {
                self.revolution([base, axis, radial], angle, profile)
            }
            Primitive::Boundary(_) => Err(Refusal::Broken("a boundary in doubles has to be made exact first".into())),
            Primitive::Trimmed(solid) => self.trimmed(solid),
            Primitive::Settled(settled) => Ok(self.draft.add_settled(settled, &self.placement, self.leaf)),
            Primitive::Unsupported(kind) => Err(Refusal::Unsupported(kind.clone())),
        }
    }

    fn half_space(&self, side: &HalfSpace) -> Result<Surface, Refusal> {
        let (normal, offset) = self.rounding.equation(&side.normal, &side.offset);
        self.exact_half_space(&normal, offset)
    }

    pub(super) fn exact_half_space(&self, normal: &Vector, offset: Rational) -> Result<Surface, Refusal> {
        let square = Some(normal.norm_squared()).filter(|square| !square.is_zero()).ok_or_else(no_volume)?;
        self.plane(&(normal * &(offset / square)), normal)
    }

    /// A point of the primitive, without its noise and in the part's coordinates.
    pub(super) fn place(&self, point: &Vector) -> Vector {
        match self.placement.is_translation() {
            true if self.placement.origin.is_zero() => self.rounding.point(point),
            true => &self.rounding.point(point) + &self.placement.origin,
            false => self.placement.point(&self.rounding.point(point)),
        }
    }

    /// The plane through a point with this outward normal, both in the primitive's own coordinates.
    pub(super) fn plane(&self, point: &Vector, normal: &Vector) -> Result<Surface, Refusal> {
        let [a, b, c] = &self.placement.axes;
        let normal = match self.placement.is_translation() {
            true => normal.clone(),
            false => {
                let cofactors = Affine { axes: [b.cross(c), c.cross(a), a.cross(b)], origin: Vector::default() };
                &cofactors.vector(normal) * &self.placement.determinant().signum()
            }
        };
        Surface::through(&self.placement.point(point), &normal).ok_or_else(no_volume)
    }

    pub(super) fn add(&mut self, faces: Vec<Face>, kind: BodyKind, extent: Option<Extent>) -> usize {
        self.draft.add_body(Body { leaf: self.leaf, faces, kind, extent })
    }

    /// The node that joins these by one operator. Without any it is the empty set.
    pub(super) fn join(&mut self, operator: Operator, nodes: impl IntoIterator<Item = usize>) -> usize {
        nodes.into_iter().reduce(|left, right| self.draft.combine(operator, left, right)).unwrap_or(0)
    }

    /// Notes a move, given in the primitive's own coordinates.
    pub(super) fn note_move(&mut self, distance: f64) {
        self.draft.moved = self.draft.moved.max(distance * self.stretch);
    }
}
