//! The conformal model of some parts: their shared faces, their neighbours, and one mesh for all.

use std::ffi::c_char;

use selvedge::Conformal;

use crate::arguments::{self, answer, array};
use crate::handles::{Arena, Handle, Indices, Texts, find, register};
use crate::models::assembly;
use crate::options::settings;
use crate::runtime::{brief, work};
use crate::status::{Failure, Status};

/// Stands for no part, and for no body.
pub const SELVEDGE_NO_PART: isize = -1;

/// A part that a conformal model lacks.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Missing {
    pub part: usize,
    pub status: Status,
    pub message: *const c_char,
}

/// Parts in which a face between two exists once. They are named by their places in their list.
#[repr(C)]
pub struct ConformalModel {
    pub handle: Handle,
    pub missing: *const Missing,
    pub missing_count: usize,
}

/// One face of a conformal model.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SharedFace {
    /// The part behind it. Of two, this is the earlier.
    pub inner: usize,
    /// The part before it, or SELVEDGE_NO_PART.
    pub outer: isize,
    /// The name of what it lies on, as in the exact JSON.
    pub kind: *const c_char,
    pub area: f64,
}

#[repr(C)]
pub struct SharedFaces {
    pub handle: Handle,
    pub items: *const SharedFace,
    pub count: usize,
}

/// A part that has faces in common with another, and the area of those.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub part: usize,
    pub area: f64,
}

#[repr(C)]
pub struct Neighbours {
    pub handle: Handle,
    pub items: *const Neighbour,
    pub count: usize,
}

/// The triangles of one face.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct MeshFace {
    /// Counter-clockwise when seen from before them.
    pub triangles: *const [u32; 3],
    pub triangle_count: usize,
    /// The body behind them.
    pub inner: usize,
    /// The body before them, or SELVEDGE_NO_PART.
    pub outer: isize,
}

/// Triangles that close about each body, and of which no two cross.
#[repr(C)]
pub struct ConformalMesh {
    pub handle: Handle,
    pub points: *const [f64; 3],
    pub point_count: usize,
    pub faces: *const MeshFace,
    pub face_count: usize,
    /// The part that each connected body is of.
    pub bodies: Indices,
    pub warnings: *const *const c_char,
    pub warning_count: usize,
}

struct ConformalParts {
    model: Conformal,
    _arena: Arena,
}

fn signed(place: Option<usize>) -> isize {
    place.map_or(SELVEDGE_NO_PART, |place| place as isize)
}

/// Evaluates the parts of a list from selvedge_model_select() together. It fails if two overlap, unless the option
/// "earlier" is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal(parts: Handle, options: Handle, conformal: *mut ConformalModel) -> Status {
    let make = || {
        let (assembly, options, mut arena) = (assembly(parts)?, settings(options)?, Arena::default());
        let model = work(|| assembly.conformal_with(&options))?;
        let (missing, missing_count) = arena.each(model.missing(), |arena, (part, error)| {
            let Failure(status, message) = error.clone().into();
            Missing { part: *part, status, message: arena.text(&message) }
        });
        Ok(ConformalModel { handle: register(ConformalParts { model, _arena: arena }), missing, missing_count })
    };
    unsafe { answer(conformal, make) }
}

/// Lists every face.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_faces(conformal: Handle, faces: *mut SharedFaces) -> Status {
    let list = || {
        let (own, mut arena) = (find::<ConformalParts>(conformal)?, Arena::default());
        let (items, count) = arena.each(work(|| own.model.faces())?, |arena, face| SharedFace {
            inner: face.inner,
            outer: signed(face.outer),
            kind: arena.text(face.kind.name()),
            area: face.area,
        });
        Ok(SharedFaces { handle: register(arena), items, count })
    };
    unsafe { answer(faces, list) }
}

/// Lists the parts that share a face with one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_neighbours(
    conformal: Handle,
    part: usize,
    neighbours: *mut Neighbours,
) -> Status {
    let list = || {
        let (own, mut arena) = (find::<ConformalParts>(conformal)?, Arena::default());
        let found = work(|| own.model.neighbours(part))?.iter().map(|own| Neighbour { part: own.part, area: own.area });
        let (items, count) = arena.keep(found);
        Ok(Neighbours { handle: register(arena), items, count })
    };
    unsafe { answer(neighbours, list) }
}

/// Gives the volume of a part, without what earlier ones have taken from it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_volume(conformal: Handle, part: usize, volume: *mut f64) -> Status {
    unsafe { answer(volume, || find::<ConformalParts>(conformal).and_then(|own| work(|| own.model.volume(part)))) }
}

/// Gives the part that holds a point, or SELVEDGE_NO_PART. On a face between two, it is the earlier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_part_at(conformal: Handle, point: *const f64, part: *mut isize) -> Status {
    let locate = || {
        let (own, point) = (find::<ConformalParts>(conformal)?, unsafe { array::<f64, 3>("point", point) }?);
        brief(|| own.model.part_at(point)).map(signed)
    };
    unsafe { answer(part, locate) }
}

/// Makes one mesh for all parts, under the options "chord", "angle", "size" and "resolution".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_mesh(
    conformal: Handle,
    options: Handle,
    mesh: *mut ConformalMesh,
) -> Status {
    let make = || {
        let (own, options, mut arena) = (find::<ConformalParts>(conformal)?, settings(options)?, Arena::default());
        let mesh = work(|| own.model.mesh_with(&options))?;
        let (faces, face_count) = arena.each(mesh.faces, |arena, face| {
            let (triangles, triangle_count) = arena.keep(face.triangles);
            MeshFace { triangles, triangle_count, inner: face.inner, outer: signed(face.outer) }
        });
        let ((points, point_count), bodies) = (arena.keep(mesh.points), arena.indices(mesh.bodies));
        let (warnings, warning_count) = arena.each(&mesh.warnings, |arena, warning| arena.text(warning));
        Ok(ConformalMesh {
            handle: register(arena),
            points,
            point_count,
            faces,
            face_count,
            bodies,
            warnings,
            warning_count,
        })
    };
    unsafe { answer(mesh, make) }
}

/// Writes that mesh in Gmsh's format, and gives its warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_conformal_write(
    conformal: Handle,
    path: *const c_char,
    options: Handle,
    warnings: *mut Texts,
) -> Status {
    let write = || {
        let (own, path, options) =
            (find::<ConformalParts>(conformal)?, unsafe { arguments::path(path) }?, settings(options)?);
        work(|| own.model.write_msh(path, &options)).map(Texts::new)
    };
    unsafe { answer(warnings, write) }
}
