//! What a host asks of a solid, its faces and its edges. The answers are in doubles, from the exact boundary.

use selvedge::Solid;

use crate::arguments::{answer, array};
use crate::handles::{Arena, Handle, find, register};
use crate::options::settings;
use crate::rounded::{self, Curve, Surface};
use crate::runtime::{brief, work};
use crate::shapes::operand;
use crate::status::{Outcome, Status};
use crate::topology::found;

/// The smallest box along the axes about a solid. For an empty one, `low` is INFINITY and `high` is -INFINITY.
#[repr(C)]
pub struct Bounds {
    pub low: [f64; 3],
    pub high: [f64; 3],
}

/// The point of a solid's boundary that is nearest to another. An empty solid's is at the distance INFINITY.
#[repr(C)]
pub struct Nearest {
    pub distance: f64,
    /// Where other points are nearly as near, it has fewer digits than the distance has.
    pub at: [f64; 3],
    /// A face that it is on, or SIZE_MAX if the solid is empty.
    pub face: usize,
}

/// A place at which a ray goes into a solid's interior, or out of it.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Hit {
    /// How far along the ray it is.
    pub distance: f64,
    pub at: [f64; 3],
    /// At an edge or a vertex, it is one of the faces there.
    pub face: usize,
    /// Whether the ray goes in.
    pub enters: bool,
}

/// The hits of a ray, in order.
#[repr(C)]
pub struct Hits {
    pub handle: Handle,
    pub items: *const Hit,
    pub count: usize,
}

/// The surface of a face, if it is a plane, a round cylinder or cone, a sphere or a torus to nine digits.
#[repr(C)]
pub struct FaceSurface {
    /// If not, the rest means nothing.
    pub found: bool,
    /// A plane's z is its outward normal. A cone's origin is its apex, and it opens along z.
    pub surface: Surface,
}

/// The curve of an edge, if it is a line or a conic to nine digits.
#[repr(C)]
pub struct EdgeCurve {
    /// If not, the rest means nothing.
    pub found: bool,
    pub curve: Curve,
    /// The rising parameters at the edge's start and its end.
    pub range: [f64; 2],
}

fn of_solid<T: Send>(solid: Handle, question: impl FnOnce(&Solid) -> selvedge::Result<T> + Send) -> Outcome<T> {
    let solid = find::<Solid>(solid)?;
    brief(|| question(&solid))
}

fn of_face<T: Send>(
    solid: Handle,
    face: usize,
    question: impl FnOnce(selvedge::Face) -> selvedge::Result<T> + Send,
) -> Outcome<T> {
    let solid = find::<Solid>(solid)?;
    let face = found(solid.face(face), "face", face)?;
    brief(|| question(face))
}

fn of_edge<T: Send>(
    solid: Handle,
    edge: usize,
    question: impl FnOnce(selvedge::Edge) -> selvedge::Result<T> + Send,
) -> Outcome<T> {
    let solid = find::<Solid>(solid)?;
    let edge = found(solid.edge(edge), "edge", edge)?;
    brief(|| question(edge))
}

/// Gives the smallest box along the axes about a solid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_bounds(solid: Handle, result: *mut Bounds) -> Status {
    let enclose = || {
        let [low, high] = of_solid(solid, Solid::bounds)?.unwrap_or([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]]);
        Ok(Bounds { low, high })
    };
    unsafe { answer(result, enclose) }
}

/// Gives the nearest point of a solid's boundary, from inside or outside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_nearest(solid: Handle, point: *const f64, result: *mut Nearest) -> Status {
    let search = || {
        let point = unsafe { array("point", point) }?;
        Ok(match of_solid(solid, |solid| solid.nearest(point))? {
            Some(selvedge::Nearest { distance, at, face, .. }) => Nearest { distance, at, face },
            None => Nearest { distance: f64::INFINITY, at: [f64::NAN; 3], face: usize::MAX },
        })
    };
    unsafe { answer(result, search) }
}

/// Tells where a ray goes into and out of a solid's interior. Where the ray only touches it, there is no hit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_hits(
    solid: Handle,
    origin: *const f64,
    direction: *const f64,
    result: *mut Hits,
) -> Status {
    let shoot = || {
        let (origin, direction) = unsafe { (array("origin", origin)?, array("direction", direction)?) };
        let (hits, mut arena) = (of_solid(solid, |solid| solid.hits(origin, direction))?, Arena::default());
        let hit = |selvedge::Hit { distance, at, face, enters, .. }| Hit { distance, at, face, enters };
        let (items, count) = arena.keep(hits.into_iter().map(hit));
        Ok(Hits { handle: register(arena), items, count })
    };
    unsafe { answer(result, shoot) }
}

/// Writes two solids to `pieces`: what a solid has inside a tool, and what it has outside. For a plane, the tool is
/// a half-space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_split(solid: Handle, tool: Handle, options: Handle, pieces: *mut Handle) -> Status {
    let split = || {
        let (solid, tool, options) = (find::<Solid>(solid)?, operand(tool)?, settings(options)?);
        Ok(work(|| solid.split_with(tool, &options))?.map(register))
    };
    unsafe { answer(pieces.cast::<[Handle; 2]>(), split) }
}

/// Gives the area of a face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_face_area(solid: Handle, face: usize, area: *mut f64) -> Status {
    unsafe { answer(area, || of_face(solid, face, |face| face.area())) }
}

/// Writes three doubles to `normal`: the outward unit normal at the point of a face's surface that is nearest to one.
/// They are 0 at an apex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_face_normal(
    solid: Handle,
    face: usize,
    point: *const f64,
    normal: *mut f64,
) -> Status {
    let erect = || {
        let point = unsafe { array("point", point) }?;
        Ok(of_face(solid, face, |face| face.normal_at(point))?.unwrap_or_default())
    };
    unsafe { answer(normal.cast::<[f64; 3]>(), erect) }
}

/// Gives the elementary surface of a face. selvedge_face_geometry() describes any face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_face_surface(solid: Handle, face: usize, result: *mut FaceSurface) -> Status {
    let describe = || {
        // Only a spline would point into the arena.
        let surface = of_face(solid, face, |face| face.surface())?;
        let surface = surface.map(|surface| rounded::surface(&mut Arena::default(), surface));
        Ok(FaceSurface { found: surface.is_some(), surface: surface.unwrap_or(rounded::NO_SURFACE) })
    };
    unsafe { answer(result, describe) }
}

/// Gives the length of an edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_edge_length(solid: Handle, edge: usize, length: *mut f64) -> Status {
    unsafe { answer(length, || of_edge(solid, edge, |edge| edge.length())) }
}

/// Gives the line or conic of an edge. selvedge_edge_polyline() follows any edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_edge_curve(solid: Handle, edge: usize, result: *mut EdgeCurve) -> Status {
    let describe = || {
        Ok(match of_edge(solid, edge, |edge| edge.curve())? {
            // Only a spline would point into the arena.
            Some((curve, range)) => {
                EdgeCurve { found: true, curve: rounded::curve(&mut Arena::default(), curve), range }
            }
            None => EdgeCurve { found: false, curve: rounded::NO_CURVE, range: [0.0; 2] },
        })
    };
    unsafe { answer(result, describe) }
}
