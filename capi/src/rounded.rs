//! A solid in doubles, with the curves and surfaces that a host kernel builds its own from.

use std::ffi::c_char;
use std::ptr::null;

use selvedge::{Solid, rounded};

use crate::arguments::answer;
use crate::handles::{Arena, Handle, Indices, find, register};
use crate::options::settings;
use crate::runtime::work;
use crate::status::Status;

/// An origin and right-handed orthonormal axes.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Frame {
    pub origin: [f64; 3],
    pub x: [f64; 3],
    pub z: [f64; 3],
}

/// One direction of a clamped B-spline. It has `knot_count - degree - 1` control points.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Basis {
    pub degree: usize,
    /// Each is repeated by its multiplicity.
    pub knots: *const f64,
    pub knot_count: usize,
}

/// A curve's point at the parameter t, in its frame. a and b are its `numbers`.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum CurveKind {
    /// (0, 0, t). The frame's x is not set.
    Line = 0,
    /// (a cos t, a sin t, 0).
    Circle = 1,
    /// (a cos t, b sin t, 0), where a > b.
    Ellipse = 2,
    /// (a cosh t, b sinh t, 0).
    Hyperbola = 3,
    /// (a t^2, 2 a t, 0).
    Parabola = 4,
    /// A polynomial B-spline, with no frame. It approximates any other curve.
    Spline = 5,
}

/// A curve in space.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Curve {
    pub kind: CurveKind,
    pub frame: Frame,
    pub numbers: [f64; 2],
    /// Of a spline.
    pub basis: Basis,
    /// Of a spline: three doubles for each control point.
    pub points: *const f64,
}

/// A surface's point at the parameters u and v. A round one is a radius and a height, turned through the angle u
/// about its frame's z. a and b are its `numbers`.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum SurfaceKind {
    /// (u, v, 0) in the frame.
    Plane = 0,
    /// (a, v).
    Cylinder = 1,
    /// (a + v tan b, v).
    Cone = 2,
    /// (a cos v, a sin v).
    Sphere = 3,
    /// (a + b cos v, b sin v), where that radius is not negative.
    Torus = 4,
    /// A rational B-spline, with no frame. It is exact but for the rounding of its numbers.
    Spline = 5,
}

/// A surface.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Surface {
    pub kind: SurfaceKind,
    pub frame: Frame,
    pub numbers: [f64; 2],
    /// Of a spline, in u and in v.
    pub bases: [Basis; 2],
    /// Of a spline: x, y, z and a weight for each control point. The index along v runs faster.
    pub points: *const f64,
}

/// One face's use of an edge. A seam is used twice by one face.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RoundedCoedge {
    pub edge: usize,
    /// Whether it runs in the edge's direction.
    pub forward: bool,
    /// Of the spline that takes the curve's parameter to the surface's.
    pub trace_basis: Basis,
    /// That spline's control points, as two doubles each. It is null on a plane.
    pub trace_points: *const f64,
}

/// Coedges in order, with the face on their left when seen from outside. Where the loop passes through a pole of the
/// surface, their traces leave a gap along that pole.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RoundedLoop {
    pub coedges: *const RoundedCoedge,
    pub coedge_count: usize,
}

/// A region of a surface's parameters.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RoundedFace {
    pub surface: Surface,
    /// Whether the cross product of the surface's derivatives points out of the material.
    pub same_sense: bool,
    /// The outer loop, and then the holes.
    pub loops: *const RoundedLoop,
    pub loop_count: usize,
    /// The face of the exact topology that this is, or is a piece of. In a host's solid, any tag.
    pub source: usize,
}

/// A piece of a curve, with two uses.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RoundedEdge {
    pub curve: Curve,
    /// The curve's parameters at the ends, rising.
    pub range: [f64; 2],
    /// The vertices at the ends, which may be the same.
    pub vertices: [usize; 2],
}

/// A connected piece of material.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct RoundedBody {
    /// The faces of its outer shell, and then those of each cavity.
    pub shells: *const Indices,
    pub shell_count: usize,
}

/// A manifold boundary in doubles, with seams, and with nothing smaller than its uncertainty. One that a host gives
/// to selvedge_from_rounded() need not keep those rules.
#[repr(C)]
pub struct Rounded {
    pub handle: Handle,
    pub bodies: *const RoundedBody,
    pub body_count: usize,
    pub faces: *const RoundedFace,
    pub face_count: usize,
    pub edges: *const RoundedEdge,
    pub edge_count: usize,
    /// Three doubles for each vertex.
    pub vertices: *const f64,
    pub vertex_count: usize,
    /// No gap that was found between a vertex, a curve and a surface, or from those to the exact ones, is wider.
    pub uncertainty: f64,
    /// What was collapsed or split, for people to read. It is empty if nothing was.
    pub changes: *const c_char,
}

const NO_BASIS: Basis = Basis { degree: 0, knots: null(), knot_count: 0 };
const NO_FRAME: Frame = Frame { origin: [0.0; 3], x: [0.0; 3], z: [0.0; 3] };
pub(crate) const NO_CURVE: Curve =
    Curve { kind: CurveKind::Spline, frame: NO_FRAME, numbers: [0.0; 2], basis: NO_BASIS, points: null() };
pub(crate) const NO_SURFACE: Surface =
    Surface { kind: SurfaceKind::Spline, frame: NO_FRAME, numbers: [0.0; 2], bases: [NO_BASIS; 2], points: null() };

pub fn frame(rounded::Frame { origin, x, z }: rounded::Frame) -> Frame {
    Frame { origin, x, z }
}

fn basis(arena: &mut Arena, degree: usize, knots: Vec<f64>) -> Basis {
    let (knots, knot_count) = arena.keep(knots);
    Basis { degree, knots, knot_count }
}

fn spline<const N: usize>(arena: &mut Arena, spline: rounded::Spline<N>) -> (Basis, *const f64) {
    (basis(arena, spline.degree, spline.knots), arena.keep(spline.points).0.cast())
}

pub fn curve(arena: &mut Arena, curve: rounded::Curve) -> Curve {
    let (kind, frame, numbers) = match curve {
        rounded::Curve::Line(origin, z) => (CurveKind::Line, Frame { origin, x: [0.0; 3], z }, [0.0; 2]),
        rounded::Curve::Circle(axes, radius) => (CurveKind::Circle, frame(axes), [radius; 2]),
        rounded::Curve::Ellipse(axes, radii) => (CurveKind::Ellipse, frame(axes), radii),
        rounded::Curve::Hyperbola(axes, radii) => (CurveKind::Hyperbola, frame(axes), radii),
        rounded::Curve::Parabola(axes, focus) => (CurveKind::Parabola, frame(axes), [focus, 0.0]),
        rounded::Curve::Spline(curve) => {
            let (basis, points) = spline(arena, curve);
            return Curve { basis, points, ..NO_CURVE };
        }
    };
    Curve { kind, frame, numbers, basis: NO_BASIS, points: null() }
}

pub fn surface(arena: &mut Arena, surface: rounded::Surface) -> Surface {
    let (kind, axes, numbers) = match surface {
        rounded::Surface::Plane(axes) => (SurfaceKind::Plane, axes, [0.0; 2]),
        rounded::Surface::Cylinder(axes, radius) => (SurfaceKind::Cylinder, axes, [radius, 0.0]),
        rounded::Surface::Cone(axes, radius, angle) => (SurfaceKind::Cone, axes, [radius, angle]),
        rounded::Surface::Sphere(axes, radius) => (SurfaceKind::Sphere, axes, [radius, 0.0]),
        rounded::Surface::Torus(axes, radii) => (SurfaceKind::Torus, axes, radii),
        rounded::Surface::Spline(rounded::Net { degrees, knots: [in_u, in_v], points }) => {
            let bases = [basis(arena, degrees[0], in_u), basis(arena, degrees[1], in_v)];
            let points = arena.keep(points.into_iter().flatten()).0.cast();
            return Surface { bases, points, ..NO_SURFACE };
        }
    };
    Surface { kind, frame: frame(axes), numbers, bases: [NO_BASIS; 2], points: null() }
}

fn face(arena: &mut Arena, face: rounded::Face) -> RoundedFace {
    let (loops, loop_count) = arena.each(face.loops, |arena, walk| {
        let (coedges, coedge_count) = arena.each(walk, |arena, coedge| {
            let (trace_basis, trace_points) = coedge.trace.map_or((NO_BASIS, null()), |trace| spline(arena, trace));
            RoundedCoedge { edge: coedge.edge, forward: coedge.forward, trace_basis, trace_points }
        });
        RoundedLoop { coedges, coedge_count }
    });
    RoundedFace {
        surface: surface(arena, face.surface),
        same_sense: face.same_sense,
        loops,
        loop_count,
        source: face.source,
    }
}

fn view(part: rounded::Rounded) -> Rounded {
    let mut arena = Arena::default();
    let (bodies, body_count) = arena.each(part.bodies, |arena, body| {
        let (shells, shell_count) = arena.each([body.outer].into_iter().chain(body.voids), Arena::indices);
        RoundedBody { shells, shell_count }
    });
    let (faces, face_count) = arena.each(part.faces, face);
    let (edges, edge_count) = arena.each(part.edges, |arena, edge| RoundedEdge {
        curve: curve(arena, edge.curve),
        range: edge.range,
        vertices: edge.vertices,
    });
    let ((vertices, vertex_count), changes) = (arena.keep(part.vertices), arena.text(&part.changes));
    let (handle, vertices, uncertainty) = (register(arena), vertices.cast(), part.uncertainty);
    Rounded {
        handle,
        bodies,
        body_count,
        faces,
        face_count,
        edges,
        edge_count,
        vertices,
        vertex_count,
        uncertainty,
        changes,
    }
}

/// Gives a solid in the form that CAD kernels expect.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_rounded(solid: Handle, options: Handle, result: *mut Rounded) -> Status {
    let round = || {
        let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
        work(|| solid.rounded_with(&options)).map(view)
    };
    unsafe { answer(result, round) }
}
