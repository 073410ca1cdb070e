//! The functions that make primitives. Each refuses numbers that describe no solid.

use std::array::from_fn;

use rug::Rational;
use selvedge_construct::Turn;
use selvedge_model::csg::{Affine, Csg, HalfSpace, PipePoint, Primitive, Quadric, Vector};
use selvedge_model::rounding::Rounding;

use super::{Profile, Shape};
use crate::error::{invalid, unconstructed};
use crate::number::{direction, exact, not_negative, positive, vector};
use crate::{Number, Options, Result};

impl Shape {
    /// The box between two opposite corners, with its edges along the axes.
    pub fn cuboid(corner: [impl Number; 3], opposite: [impl Number; 3]) -> Result<Self> {
        let (a, b) = (vector(corner)?, vector(opposite)?);
        if (0..3).any(|i| a[i] == b[i]) {
            return Err(invalid("a cuboid's corners must differ in every coordinate"));
        }
        let sides = (0..3).flat_map(|i| {
            let (low, high) = ((&a[i]).min(&b[i]).clone(), (&a[i]).max(&b[i]).clone());
            [HalfSpace { normal: -&Vector::axis(i), offset: -low }, HalfSpace { normal: Vector::axis(i), offset: high }]
        });
        Self::checked("cuboid", Primitive::Polytope(sides.collect()))
    }

    /// A ball.
    pub fn sphere(centre: [impl Number; 3], radius: impl Number) -> Result<Self> {
        let radius = positive("radius", radius)?;
        let axes = from_fn(|i| &Vector::axis(i) * &radius);
        Self::checked("sphere", Primitive::Ellipsoid { centre: vector(centre)?, axes })
    }

    /// An ellipsoid with these radii along the axes.
    pub fn ellipsoid(centre: [impl Number; 3], radii: [impl Number; 3]) -> Result<Self> {
        let radii = all(radii, positive)?;
        let axes = from_fn(|i| &Vector::axis(i) * &radii[i]);
        Self::checked("ellipsoid", Primitive::Ellipsoid { centre: vector(centre)?, axes })
    }

    /// A right circular cylinder from `base` to `base + height`.
    pub fn cylinder(base: [impl Number; 3], height: [impl Number; 3], radius: impl Number) -> Result<Self> {
        let radius = positive("radius", radius)?;
        Self::round("cylinder", vector(base)?, vector(height)?, [radius.clone(), radius])
    }

    /// A right circular cone, with its radii at `base` and at `base + height`. One may be zero.
    pub fn cone(base: [impl Number; 3], height: [impl Number; 3], radii: [impl Number; 2]) -> Result<Self> {
        let (base, height, [bottom, top]) = (vector(base)?, vector(height)?, all(radii, not_negative)?);
        match bottom.is_zero() {
            true => Self::round("cone", &base + &height, -&height, [top, bottom]),
            false => Self::round("cone", base, height, [bottom, top]),
        }
    }

    /// The ruled solid between an ellipse about the origin at `z = 0` and one at `z = height`. Each is given by its
    /// radii along `x` and `y`, and those of the top may be zero.
    pub fn general_cone(bottom: [impl Number; 2], top: [impl Number; 2], height: impl Number) -> Result<Self> {
        let ellipse = |radii: [Rational; 2]| from_fn(|i| &Vector::axis(i) * &radii[i]);
        let (axes, top) = (ellipse(all(bottom, positive)?), ellipse(all(top, not_negative)?));
        Self::checked("general_cone", Primitive::Cone { base: Vector::default(), height: upward(height)?, axes, top })
    }

    /// The paraboloid over a circle about the origin at `z = 0`, with its vertex at `z = height`.
    pub fn paraboloid(radius: impl Number, height: impl Number) -> Result<Self> {
        let (radius, base, major) = (positive("radius", radius)?, Vector::default(), Vector::axis(0));
        let (radii, height) = ([radius.clone(), radius], upward(height)?);
        Self::checked("paraboloid", Primitive::Dome { base, height, major, radii, asymptote: None })
    }

    /// The convex hull of the balls about `base` and `base + height`. One radius may be zero.
    pub fn capsule(base: [impl Number; 3], height: [impl Number; 3], radii: [impl Number; 2]) -> Result<Self> {
        let (base, height, radii) = (vector(base)?, vector(height)?, all(radii, not_negative)?);
        Self::checked("capsule", Primitive::Particle { base, height, radii })
    }

    /// The points within `tube` of the circle with this `radius` about `axis`. The tube may reach or pass the axis.
    pub fn torus(
        centre: [impl Number; 3],
        axis: [impl Number; 3],
        radius: impl Number,
        tube: impl Number,
    ) -> Result<Self> {
        let (radius, tube) = (positive("radius", radius)?, positive("tube's radius", tube)?);
        Self::checked(
            "torus",
            Primitive::Torus { centre: vector(centre)?, axis: direction("axis", axis)?, radius, tube },
        )
    }

    /// The points `p` with `normal · p <= offset`. A result must be bounded, though its operands need not be.
    pub fn half_space(normal: [impl Number; 3], offset: impl Number) -> Result<Self> {
        let side = HalfSpace { normal: direction("normal", normal)?, offset: offset.to_rational()? };
        Self::checked("half_space", Primitive::Half(side))
    }

    /// The points at which a polynomial of degree two or less is not positive. The coefficients are those of
    /// `x², y², z², xy, yz, zx, x, y, z, 1`. A result must be bounded, though its operands need not be.
    ///
    /// Where it is a cylinder, a cone, a sphere or a pair of planes within half the tolerance, it becomes that. A cone has
    /// both its sheets: a [half-space](Self::half_space) through its apex chooses one.
    ///
    /// ```
    /// use selvedge::Shape;
    ///
    /// // What is above the saddle z = xy, in a cube about its middle.
    /// let above = Shape::quadric([0, 0, 0, 1, 0, 0, 0, 0, -1, 0])? & Shape::cuboid([-1; 3], [1; 3])?;
    /// assert!((above.evaluate()?.volume() - 4.0).abs() < 1e-9);
    /// # Ok::<(), selvedge::Error>(())
    /// ```
    pub fn quadric(coefficients: [impl Number; 10]) -> Result<Self> {
        let quadric = Quadric::new(exact(coefficients)?);
        if quadric.is_flat() && quadric.linear.is_zero() {
            return Err(invalid("a quadric needs a term with a coordinate"));
        }
        Ok(Self::of_tree(alone("quadric", Primitive::Quadric(quadric.into())), Vec::new()))
    }

    /// An ellipse revolved about `axis`, with its centre at `radius` from it. Its `radii` are across the axis and along
    /// it. It may reach or pass the axis, and only what is on the near side counts: so a negative radius gives a lemon.
    pub fn elliptic_torus(
        centre: [impl Number; 3],
        axis: [impl Number; 3],
        radius: impl Number,
        radii: [impl Number; 2],
    ) -> Result<Self> {
        let ([minor, along], axis, radius) = (all(radii, positive)?, direction("axis", axis)?, radius.to_rational()?);
        let major = Rounding::new(0.0).resized(&axis, &along);
        Self::checked(
            "elliptic_torus",
            Primitive::EllipticTorus { centre: vector(centre)?, axis, radius, major, minor },
        )
    }

    /// The inside of a closed mesh, whose triangles name points by their places. The triangles may wind either way,
    /// and a point is inside if a ray from it crosses an odd number of them.
    /// Gaps within the tolerance are closed when it is evaluated, and a wider one is an error then.
    pub fn polyhedron(
        points: impl IntoIterator<Item = [impl Number; 3]>,
        triangles: impl IntoIterator<Item = [usize; 3]>,
    ) -> Result<Self> {
        Self::of_mesh(points, triangles, |points, triangles| Primitive::Mesh { points, triangles })
    }

    /// Like [`Shape::polyhedron`], for triangles that all wind the same way seen from outside. It holds the points
    /// whose winding number is not zero: shells that overlap or repeat unite, and a reversed shell inside another is a
    /// void. If neighbouring triangles wind opposite ways, it is filled by parity, with a warning.
    pub fn oriented_polyhedron(
        points: impl IntoIterator<Item = [impl Number; 3]>,
        triangles: impl IntoIterator<Item = [usize; 3]>,
    ) -> Result<Self> {
        Self::of_mesh(points, triangles, |points, triangles| Primitive::OrientedMesh { points, triangles })
    }

    fn of_mesh(
        points: impl IntoIterator<Item = [impl Number; 3]>,
        triangles: impl IntoIterator<Item = [usize; 3]>,
        mesh: fn(Vec<Vector>, Vec<[usize; 3]>) -> Primitive,
    ) -> Result<Self> {
        let points = points.into_iter().map(vector).collect::<Result<Vec<_>>>()?;
        let triangles: Vec<_> = triangles.into_iter().collect();
        match triangles.iter().flatten().find(|&&index| index >= points.len()) {
            Some(index) => Err(invalid(format!("a triangle names point {index}, and there are only {}", points.len()))),
            None if triangles.len() < 4 => Err(invalid("a polyhedron has at least four triangles")),
            None => Ok(Self::of_tree(alone("polyhedron", mesh(points, triangles)), Vec::new())),
        }
    }

    /// A tube along a polyline, whose corners are rounded by arcs of the radius `bend`. The radius of its `bore` may
    /// be zero.
    pub fn pipe(
        path: impl IntoIterator<Item = [impl Number; 3]>,
        radius: impl Number,
        bore: impl Number,
        bend: impl Number,
    ) -> Result<Self> {
        let (outer, inner) = (positive("radius", radius)? * 2u32, not_negative("bore", bore)? * 2u32);
        let bend = positive("bend's radius", bend)?;
        if inner >= outer || bend < outer.clone() / 2u32 {
            return Err(invalid("a pipe's radius must be above that of its bore, and not above that of its bends"));
        }
        let corner =
            |at| Ok(PipePoint { at: vector(at)?, outer: outer.clone(), inner: inner.clone(), bend: bend.clone() });
        Self::checked("pipe", Primitive::Pipe(path.into_iter().map(corner).collect::<Result<_>>()?))
    }

    /// A profile in the plane of `x` and `y`, swept from `z = 0` to `z = height`.
    pub fn extrusion(profile: &Profile, height: impl Number) -> Result<Self> {
        let (base, axes, height) = (Vector::default(), from_fn(Vector::axis), upward(height)?);
        if !profile.is_drawn() {
            return Self::swept("extrusion", || {
                selvedge_construct::extrude(&profile.figure(), &height, &[1.into(), 1.into()])
            });
        }
        Self::checked("extrusion", Primitive::Extrusion { base, height, axes, profile: profile.closed()? })
    }

    /// A profile of lines and arcs in the plane of `x` and `z`, turned right-handedly about `z` by up to 360°.
    pub fn revolution(profile: &Profile, degrees: f64) -> Result<Self> {
        if !(degrees > 0.0 && degrees <= 360.0) {
            return Err(invalid("the angle must be above 0 and at most 360 degrees"));
        }
        if !profile.is_drawn() {
            let (figure, tolerance) = (profile.figure(), Options::new().tolerance);
            let half = |side: i8| {
                let figure = figure.clone().mapped(&Affine::scaling(&Vector::new(side, 1, 1)));
                let turn = Turn { start: if side > 0 { 0.0 } else { 180.0 }, degrees, steps: None };
                let figure = if figure.rough_x_range()[1] > 0.0 { figure } else { Default::default() };
                Self::swept("revolution", || selvedge_construct::revolve("revolution".into(), &figure, turn, tolerance))
            };
            return Ok(half(1)? | half(-1)?);
        }
        let (base, axis, radial) = (Vector::default(), Vector::axis(2), Vector::axis(0));
        let (angle, profile) = (degrees.to_radians().to_rational()?, profile.closed()?);
        Self::checked("revolution", Primitive::Revolution { base, axis, radial, angle, profile })
    }

    fn swept(name: &str, sweep: impl FnOnce() -> selvedge_construct::Result<Csg>) -> Result<Self> {
        let csg = Options::new().run(|_| sweep().map_err(|error| unconstructed(name, error)))?;
        Ok(Self::of_tree(csg, Vec::new()).named(name))
    }

    fn round(name: &str, base: Vector, height: Vector, radii: [Rational; 2]) -> Result<Self> {
        Self::checked(name, Primitive::round_cone(base, height, radii).ok_or_else(|| invalid("the height is zero"))?)
    }

    fn checked(name: &str, primitive: Primitive) -> Result<Self> {
        let csg = alone(name, primitive);
        match Options::new().run(|_| Ok(selvedge_brep::fault(&csg)))? {
            Some(fault) => Err(invalid(fault)),
            None => Ok(Self::of_tree(csg, Vec::new())),
        }
    }
}

fn alone(name: &str, primitive: Primitive) -> Csg {
    Csg::alone(name.into(), primitive, Affine::identity())
}

fn upward(height: impl Number) -> Result<Vector> {
    Ok(Vector::new(0, 0, positive("height", height)?))
}

/// Radii that each pass a test.
fn all<const N: usize>(radii: [impl Number; N], test: fn(&str, Rational) -> Result<Rational>) -> Result<[Rational; N]> {
    let radii = exact(radii)?;
    radii.iter().try_for_each(|radius| test("radius", radius.clone()).map(drop))?;
    Ok(radii)
}
