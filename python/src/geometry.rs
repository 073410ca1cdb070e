//! Curves, surfaces and a host's solids in doubles, as tuples. `selvedge/_boundaries.py` says what each holds.

use pyo3::prelude::*;
use selvedge::Stroke;
use selvedge::rounded::{Body, Coedge, Curve, Edge, Face, Frame, Net, Rounded, Spline, Surface};

use crate::errors::invalid;

/// The origin, `x` and `z`.
pub type Axes = [[f64; 3]; 3];
/// A kind, its frame and its sizes.
pub type Elementary = (&'static str, Axes, Vec<f64>);
/// A kind, its points, and for an arc its radii, its tilt and its angles.
pub type PlainStroke = (&'static str, Vec<[f64; 2]>, Vec<f64>);

#[derive(FromPyObject)]
enum HostCurve {
    Elementary(String, Axes, Vec<f64>),
    Spline(usize, Vec<f64>, Vec<[f64; 3]>),
}

#[derive(FromPyObject)]
enum HostSurface {
    Elementary(String, Axes, Vec<f64>),
    Spline([usize; 2], [Vec<f64>; 2], Vec<Vec<[f64; 4]>>),
}

#[derive(FromPyObject)]
struct HostFace(HostSurface, bool, Vec<Vec<(usize, bool)>>, usize);

#[derive(FromPyObject)]
struct HostEdge(HostCurve, [f64; 2], [usize; 2]);

/// The bodies, the faces, the edges and the vertices.
#[derive(FromPyObject)]
pub struct Boundary(Vec<(Vec<usize>, Vec<Vec<usize>>)>, Vec<HostFace>, Vec<HostEdge>, Vec<[f64; 3]>);

impl HostCurve {
    fn curve(self) -> PyResult<Curve> {
        Ok(match self {
            Self::Spline(degree, knots, points) => Curve::Spline(Spline { degree, knots, points }),
            Self::Elementary(kind, [origin, x, z], sizes) => match (&*kind, Frame { origin, x, z }, &*sizes) {
                ("line", _, []) => Curve::Line(origin, z),
                ("circle", frame, &[radius]) => Curve::Circle(frame, radius),
                ("ellipse", frame, &[a, b]) => Curve::Ellipse(frame, [a, b]),
                ("hyperbola", frame, &[a, b]) => Curve::Hyperbola(frame, [a, b]),
                ("parabola", frame, &[focus]) => Curve::Parabola(frame, focus),
                _ => return Err(invalid(format!("no curve is a {kind} with {} sizes", sizes.len()))),
            },
        })
    }
}

impl HostSurface {
    fn surface(self) -> PyResult<Surface> {
        Ok(match self {
            Self::Spline(degrees, knots, points) => Surface::Spline(Net { degrees, knots, points }),
            Self::Elementary(kind, [origin, x, z], sizes) => match (&*kind, Frame { origin, x, z }, &*sizes) {
                ("plane", frame, []) => Surface::Plane(frame),
                ("cylinder", frame, &[radius]) => Surface::Cylinder(frame, radius),
                ("cone", frame, &[radius, angle]) => Surface::Cone(frame, radius, angle),
                ("sphere", frame, &[radius]) => Surface::Sphere(frame, radius),
                ("torus", frame, &[ring, tube]) => Surface::Torus(frame, [ring, tube]),
                _ => return Err(invalid(format!("no surface is a {kind} with {} sizes", sizes.len()))),
            },
        })
    }
}

impl Boundary {
    pub fn rounded(self) -> PyResult<Rounded> {
        let Self(bodies, faces, edges, vertices) = self;
        let walk = |uses: Vec<_>| uses.into_iter().map(|(edge, forward)| Coedge::new(edge, forward)).collect();
        let face = |HostFace(surface, same_sense, loops, tag)| {
            Ok(Face::new(surface.surface()?, same_sense, loops.into_iter().map(walk).collect(), tag))
        };
        let edge = |HostEdge(curve, range, ends)| Ok(Edge::new(curve.curve()?, range, ends));
        Ok(Rounded::new(
            bodies.into_iter().map(|(outer, voids)| Body::new(outer, voids)).collect(),
            faces.into_iter().map(face).collect::<PyResult<_>>()?,
            edges.into_iter().map(edge).collect::<PyResult<_>>()?,
            vertices,
        ))
    }
}

pub fn axes(Frame { origin, x, z }: Frame) -> Axes {
    [origin, x, z]
}

pub fn plain_surface(surface: Surface) -> Option<Elementary> {
    Some(match surface {
        Surface::Plane(frame) => ("plane", axes(frame), vec![]),
        Surface::Cylinder(frame, radius) => ("cylinder", axes(frame), vec![radius]),
        Surface::Cone(frame, radius, angle) => ("cone", axes(frame), vec![radius, angle]),
        Surface::Sphere(frame, radius) => ("sphere", axes(frame), vec![radius]),
        Surface::Torus(frame, radii) => ("torus", axes(frame), radii.into()),
        Surface::Spline(_) => return None,
    })
}

pub fn plain_curve(curve: Curve) -> Option<Elementary> {
    Some(match curve {
        Curve::Line(origin, direction) => ("line", [origin, direction, direction], vec![]),
        Curve::Circle(frame, radius) => ("circle", axes(frame), vec![radius]),
        Curve::Ellipse(frame, radii) => ("ellipse", axes(frame), radii.into()),
        Curve::Hyperbola(frame, radii) => ("hyperbola", axes(frame), radii.into()),
        Curve::Parabola(frame, focus) => ("parabola", axes(frame), vec![focus]),
        Curve::Spline(_) => return None,
    })
}

pub fn plain_stroke(stroke: Stroke) -> PyResult<PlainStroke> {
    Ok(match stroke {
        Stroke::Line(ends) => ("line", ends.into(), vec![]),
        Stroke::Arc { centre, radii: [a, b], tilt, angles: [start, end] } => {
            ("arc", vec![centre], vec![a, b, tilt, start, end])
        }
        Stroke::Polyline(points) => ("polyline", points, vec![]),
        other => return Err(invalid(format!("this stroke has no form in Python: {other:?}"))),
    })
}
