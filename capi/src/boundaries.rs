//! A host kernel's solids as shapes, and what becomes of their faces.

use std::ffi::c_int;

use selvedge::{Shape, Solid, rounded};

use crate::arguments::{answer, slice};
use crate::handles::{Arena, Handle, Indices, find, register};
use crate::rounded::{
    Basis, Curve, CurveKind, Frame, Rounded, RoundedBody, RoundedEdge, RoundedFace, RoundedLoop, Surface, SurfaceKind,
};
use crate::runtime::brief;
use crate::status::{Failure, Outcome, Status, invalid};

/// What has become of one face of an operand from selvedge_from_rounded() or from a STEP file.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Descent {
    /// The primitive that is its body.
    pub primitive: usize,
    /// The `source` that the host gave it, or the number of its instance in the file.
    pub tag: u64,
    /// The faces of the exact topology that have some of it, in order. There is none if it is gone.
    pub faces: Indices,
}

/// Which faces of a solid came from which faces of its operands.
#[repr(C)]
pub struct History {
    pub handle: Handle,
    /// One for each face of the operands that were boundaries, in their order.
    pub descents: *const Descent,
    pub descent_count: usize,
    /// For each face of the exact topology, the places in `descents` of the faces that it came from.
    pub sources: *const Indices,
    pub face_count: usize,
}

/// C lets an enum hold any number, so one must pass this before it is read as an enum.
unsafe fn check_kind<T>(kind: *const T, last: c_int) -> Outcome {
    const { assert!(size_of::<T>() == size_of::<c_int>()) };
    let number = unsafe { kind.cast::<c_int>().read() };
    if (0..=last).contains(&number) { Ok(()) } else { Err(invalid(format!("there is no kind {number}"))) }
}

/// Converts each item of an array. A failure names the item.
unsafe fn each<T, U>(
    what: &str,
    items: *const T,
    count: usize,
    convert: unsafe fn(&T) -> Outcome<U>,
) -> Outcome<Vec<U>> {
    let convert = |(index, item)| {
        unsafe { convert(item) }.map_err(|Failure(status, cause)| Failure(status, format!("{what} {index}: {cause}")))
    };
    unsafe { slice(&format!("the {what} array"), items, count) }?.iter().enumerate().map(convert).collect()
}

fn frame(Frame { origin, x, z }: Frame) -> rounded::Frame {
    rounded::Frame { origin, x, z }
}

/// Its knots, and the number of its control points.
unsafe fn basis(Basis { degree, knots, knot_count }: Basis) -> Outcome<(Vec<f64>, usize)> {
    if knot_count / 2 <= degree {
        return Err(invalid(format!("{knot_count} knots are too few for the degree {degree}")));
    }
    Ok((unsafe { slice("knots", knots, knot_count) }?.to_vec(), knot_count - degree - 1))
}

unsafe fn curve(curve: &Curve) -> Outcome<rounded::Curve> {
    unsafe { check_kind(&raw const curve.kind, CurveKind::Spline as c_int) }?;
    let (axes, numbers) = (frame(curve.frame), curve.numbers);
    Ok(match curve.kind {
        CurveKind::Line => rounded::Curve::Line(axes.origin, axes.z),
        CurveKind::Circle => rounded::Curve::Circle(axes, numbers[0]),
        CurveKind::Ellipse => rounded::Curve::Ellipse(axes, numbers),
        CurveKind::Hyperbola => rounded::Curve::Hyperbola(axes, numbers),
        CurveKind::Parabola => rounded::Curve::Parabola(axes, numbers[0]),
        CurveKind::Spline => {
            let (knots, count) = unsafe { basis(curve.basis) }?;
            let points = unsafe { slice("points", curve.points.cast(), count) }?.to_vec();
            rounded::Curve::Spline(rounded::Spline { degree: curve.basis.degree, knots, points })
        }
    })
}

unsafe fn surface(surface: &Surface) -> Outcome<rounded::Surface> {
    unsafe { check_kind(&raw const surface.kind, SurfaceKind::Spline as c_int) }?;
    let (axes, numbers) = (frame(surface.frame), surface.numbers);
    Ok(match surface.kind {
        SurfaceKind::Plane => rounded::Surface::Plane(axes),
        SurfaceKind::Cylinder => rounded::Surface::Cylinder(axes, numbers[0]),
        SurfaceKind::Cone => rounded::Surface::Cone(axes, numbers[0], numbers[1]),
        SurfaceKind::Sphere => rounded::Surface::Sphere(axes, numbers[0]),
        SurfaceKind::Torus => rounded::Surface::Torus(axes, numbers),
        SurfaceKind::Spline => {
            let ((in_u, rows), (in_v, columns)) = unsafe { (basis(surface.bases[0])?, basis(surface.bases[1])?) };
            let points = unsafe { slice("points", surface.points.cast(), rows.saturating_mul(columns)) }?;
            rounded::Surface::Spline(rounded::Net {
                degrees: surface.bases.map(|basis| basis.degree),
                knots: [in_u, in_v],
                points: points.chunks(columns).map(<[_]>::to_vec).collect(),
            })
        }
    })
}

unsafe fn walk(walk: &RoundedLoop) -> Outcome<Vec<rounded::Coedge>> {
    let coedges = unsafe { slice("coedges", walk.coedges, walk.coedge_count) }?;
    Ok(coedges.iter().map(|coedge| rounded::Coedge::new(coedge.edge, coedge.forward)).collect())
}

unsafe fn face(face: &RoundedFace) -> Outcome<rounded::Face> {
    let (surface, loops) = unsafe { (surface(&face.surface)?, each("loop", face.loops, face.loop_count, walk)?) };
    Ok(rounded::Face::new(surface, face.same_sense, loops, face.source))
}

unsafe fn edge(edge: &RoundedEdge) -> Outcome<rounded::Edge> {
    Ok(rounded::Edge::new(unsafe { curve(&edge.curve) }?, edge.range, edge.vertices))
}

unsafe fn shell(faces: &Indices) -> Outcome<Vec<usize>> {
    Ok(unsafe { slice("items", faces.items, faces.count) }?.to_vec())
}

unsafe fn body(body: &RoundedBody) -> Outcome<rounded::Body> {
    let mut shells = unsafe { each("shell", body.shells, body.shell_count, shell) }?.into_iter();
    let outer = shells.next().ok_or_else(|| invalid("it has no shell"))?;
    Ok(rounded::Body::new(outer, shells.collect()))
}

unsafe fn boundary(model: &Rounded) -> Outcome<rounded::Rounded> {
    unsafe {
        Ok(rounded::Rounded::new(
            each("body", model.bodies, model.body_count, body)?,
            each("face", model.faces, model.face_count, face)?,
            each("edge", model.edges, model.edge_count, edge)?,
            slice("vertices", model.vertices.cast(), model.vertex_count)?.to_vec(),
        ))
    }
}

/// The union of the bodies of a host's solid, each of which is one primitive. A face's `source` is any tag that the
/// host likes, and its loops may come in any order. Traces, `handle`, `uncertainty` and `changes` are not read.
///
/// The surfaces and the topology are trusted, and the curves only have to be near. They are made exact when the shape
/// is evaluated. A face on a free-form surface then gives SELVEDGE_STATUS_UNSUPPORTED, with its tag in the message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_from_rounded(model: *const Rounded, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || Ok(register(Shape::from_rounded(&boundary(&slice("model", model, 1)?[0])?)?))) }
}

/// Tells what has become of each face of the operands that were boundaries. Those of an earlier result's operands are
/// not among them. Faces are matched in doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_history(solid: Handle, result: *mut History) -> Status {
    let follow = || {
        let (solid, mut arena) = (find::<Solid>(solid)?, Arena::default());
        let mut sources = vec![Vec::new(); solid.faces().count()];
        let (descents, descent_count) =
            arena.each(brief(|| solid.history())?.iter().enumerate(), |arena, (place, own)| {
                own.faces.iter().for_each(|&face| sources[face].push(place));
                let faces = arena.indices(own.faces.iter().copied());
                Descent { primitive: own.source.primitive.index, tag: own.source.tag, faces }
            });
        let (sources, face_count) = arena.each(sources, Arena::indices);
        Ok(History { handle: register(arena), descents, descent_count, sources, face_count })
    };
    unsafe { answer(result, follow) }
}
