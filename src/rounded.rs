//! A solid in doubles, in the form that CAD kernels expect. [`Solid::rounded`](crate::Solid::rounded) makes it.
//!
//! Nothing in it is smaller than a stated uncertainty, each edge has two uses and two ends, and each face is one region
//! of its surface's parameters, with seams where it wraps round. Entities name each other by their places in the lists.
//! Curves and surfaces have the parameters that STEP gives them.
//!
//! [`Shape::from_rounded`](crate::Shape::from_rounded) takes the same form from a host, which need not keep those rules.

use selvedge_brep::rounded as inner;
use selvedge_brep::topology::FaceId;

/// A rounded solid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rounded {
    /// The connected pieces of material. There is none if all of the solid is thinner than the uncertainty.
    pub bodies: Vec<Body>,
    /// The faces.
    pub faces: Vec<Face>,
    /// The edges.
    pub edges: Vec<Edge>,
    /// The vertices.
    pub vertices: Vec<[f64; 3]>,
    /// No gap that was found between a vertex, a curve and a surface, or from those to the exact ones, is wider.
    pub uncertainty: f64,
    /// What was collapsed or split, for people to read. It is empty if nothing was.
    pub changes: String,
}

/// A connected piece of material. Each shell lists its faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// The shell around it.
    pub outer: Vec<usize>,
    /// The shells of its cavities.
    pub voids: Vec<Vec<usize>>,
}

/// A region of a surface.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face {
    /// The surface.
    pub surface: Surface,
    /// Whether the cross product of the surface's derivatives points out of the material.
    pub same_sense: bool,
    /// The outer loop and then the holes, with the face on their left when seen from outside. Where a loop passes
    /// through a pole of the surface, its traces leave a gap along that pole.
    pub loops: Vec<Vec<Coedge>>,
    /// The index of the exact face that this is, or is a piece of. In a host's solid, any tag that the host likes.
    pub source: usize,
}

/// One face's use of an edge. A seam is used twice by one face.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coedge {
    /// The edge.
    pub edge: usize,
    /// Whether it runs in the edge's direction.
    pub forward: bool,
    /// The surface's parameters as a function of the curve's. A plane has none.
    pub trace: Option<Spline<2>>,
}

/// A piece of a curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The curve.
    pub curve: Curve,
    /// The curve's parameters at the ends, rising.
    pub range: [f64; 2],
    /// The vertices at the ends, which may be the same.
    pub vertices: [usize; 2],
}

/// An origin and right-handed orthonormal axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The origin.
    pub origin: [f64; 3],
    /// The first axis.
    pub x: [f64; 3],
    /// The third axis.
    pub z: [f64; 3],
}

/// A curve in space, with the parameter `t`. A conic is given by its first two coordinates in a frame.
#[derive(Clone, Debug, PartialEq)]
pub enum Curve {
    /// A point, plus `t` times a unit vector.
    Line([f64; 3], [f64; 3]),
    /// `r (cos t, sin t)`.
    Circle(Frame, f64),
    /// `(a cos t, b sin t)`, where `a > b`.
    Ellipse(Frame, [f64; 2]),
    /// `(a cosh t, b sinh t)`.
    Hyperbola(Frame, [f64; 2]),
    /// `f (t², 2 t)`.
    Parabola(Frame, f64),
    /// An approximation of any other curve.
    Spline(Spline<3>),
}

/// A surface. A round one is a profile `(ρ, z)` in `v`, turned through the angle `u` about its frame's `z`.
#[derive(Clone, Debug, PartialEq)]
pub enum Surface {
    /// `(u, v, 0)` in the frame.
    Plane(Frame),
    /// `(r, v)`.
    Cylinder(Frame, f64),
    /// `(r + v tan α, v)`, for the radius `r` and the acute angle `α`, in radians.
    Cone(Frame, f64, f64),
    /// `r (cos v, sin v)`.
    Sphere(Frame, f64),
    /// `(a + b cos v, b sin v)`, where `ρ` is not negative.
    Torus(Frame, [f64; 2]),
    /// Any other surface, exact but for the rounding of its numbers.
    Spline(Net),
}

/// A clamped polynomial B-spline curve in `N` dimensions.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline<const N: usize> {
    /// The degree.
    pub degree: usize,
    /// The knots, each repeated by its multiplicity.
    pub knots: Vec<f64>,
    /// The control points.
    pub points: Vec<[f64; N]>,
}

/// A clamped rational B-spline surface.
#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    /// In `u` and in `v`.
    pub degrees: [usize; 2],
    /// In `u` and in `v`, each repeated by its multiplicity.
    pub knots: [Vec<f64>; 2],
    /// For each control index in `u`, the points along `v`: `x`, `y` and `z`, and then a positive weight.
    pub points: Vec<Vec<[f64; 4]>>,
}

fn each<T, U>(items: Vec<T>, convert: impl FnMut(T) -> U) -> Vec<U> {
    items.into_iter().map(convert).collect()
}

impl Body {
    /// The one with these shells.
    pub fn new(outer: Vec<usize>, voids: Vec<Vec<usize>>) -> Self {
        Self { outer, voids }
    }
}

impl Face {
    /// A host's face, with a tag of its own. The loops may come in any order.
    pub fn new(surface: Surface, same_sense: bool, loops: Vec<Vec<Coedge>>, tag: usize) -> Self {
        Self { surface, same_sense, loops, source: tag }
    }
}

impl Coedge {
    /// One without a trace, which an operand does not need.
    pub fn new(edge: usize, forward: bool) -> Self {
        Self { edge, forward, trace: None }
    }
}

impl Edge {
    /// A host's edge. Its curve only has to be near its faces.
    pub fn new(curve: Curve, range: [f64; 2], vertices: [usize; 2]) -> Self {
        Self { curve, range, vertices }
    }
}

impl Rounded {
    /// A host's solid.
    pub fn new(bodies: Vec<Body>, faces: Vec<Face>, edges: Vec<Edge>, vertices: Vec<[f64; 3]>) -> Self {
        Self { bodies, faces, edges, vertices, uncertainty: 0.0, changes: String::new() }
    }

    pub(crate) fn of(part: inner::Rounded, index: impl Fn(FaceId) -> usize) -> Self {
        let coedge = |inner::Coedge { edge, forward, trace }| Coedge { edge, forward, trace: trace.map(spline) };
        Self {
            bodies: each(part.solids, |inner::Lump { outer, voids }| Body { outer, voids }),
            faces: each(part.faces, |face| Face {
                surface: surface(face.surface),
                same_sense: face.same_sense,
                loops: each(face.loops, |walk| each(walk, coedge)),
                source: index(face.source),
            }),
            edges: each(part.edges, |edge| Edge { curve: curve(edge.curve), range: edge.range, vertices: edge.ends }),
            vertices: each(part.vertices, Into::into),
            uncertainty: part.uncertainty,
            changes: part.changes.to_string(),
        }
    }
}

pub(crate) fn frame(inner::Frame { origin, x, z }: inner::Frame) -> Frame {
    Frame { origin: origin.into(), x: x.into(), z: z.into() }
}

fn spline<const N: usize>(inner::Spline { degree, knots, points }: inner::Spline<N>) -> Spline<N> {
    Spline { degree, knots, points: each(points, Into::into) }
}

pub(crate) fn curve(curve: inner::Curve) -> Curve {
    match curve {
        inner::Curve::Line(origin, direction) => Curve::Line(origin.into(), direction.into()),
        inner::Curve::Circle(axes, radius) => Curve::Circle(frame(axes), radius),
        inner::Curve::Ellipse(axes, radii) => Curve::Ellipse(frame(axes), radii),
        inner::Curve::Hyperbola(axes, radii) => Curve::Hyperbola(frame(axes), radii),
        inner::Curve::Parabola(axes, focus) => Curve::Parabola(frame(axes), focus),
        inner::Curve::Spline(curve) => Curve::Spline(spline(curve)),
    }
}

pub(crate) fn surface(surface: inner::Surface) -> Surface {
    match surface {
        inner::Surface::Plane(axes) => Surface::Plane(frame(axes)),
        inner::Surface::Cylinder(axes, radius) => Surface::Cylinder(frame(axes), radius),
        inner::Surface::Cone(axes, radius, angle) => Surface::Cone(frame(axes), radius, angle),
        inner::Surface::Sphere(axes, radius) => Surface::Sphere(frame(axes), radius),
        inner::Surface::Torus(axes, radii) => Surface::Torus(frame(axes), radii),
        inner::Surface::Spline(inner::Net { degrees, knots, points }) => {
            let points = each(points, |row| each(row, |(point, weight)| point.push(weight).into()));
            Surface::Spline(Net { degrees, knots, points })
        }
    }
}
