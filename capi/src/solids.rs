//! Evaluation, and the questions about a whole solid.

use std::ffi::c_char;

use selvedge::{Solid, Transform};

use crate::arguments::{answer, array, slice, texts};
use crate::handles::{Arena, Handle, Texts, find, register};
use crate::options::settings;
use crate::runtime::{brief, work};
use crate::shapes::{operand, rows};
use crate::status::{Outcome, Status, invalid};

/// The measures of a solid of unit density. All are 0 for an empty one.
#[repr(C)]
pub struct Measures {
    pub volume: f64,
    pub area: f64,
    pub centroid: [f64; 3],
    /// About the centroid.
    pub inertia: [[f64; 3]; 3],
    /// The furthest that snapping moved a surface.
    pub snapped: f64,
}

/// Where a point is, relative to a solid.
#[repr(C)]
pub enum Location {
    Inside = -1,
    Boundary = 0,
    Outside = 1,
}

/// Closed surfaces of triangles, manifold by index.
#[repr(C)]
pub struct Mesh {
    pub handle: Handle,
    /// Three doubles for each point.
    pub points: *const f64,
    pub point_count: usize,
    /// Three places in `points` for each triangle, counter-clockwise when seen from outside.
    pub triangles: *const u32,
    /// Three places in `normals` for each triangle.
    pub triangle_normals: *const u32,
    pub triangle_count: usize,
    /// Three floats for each outward unit normal of the exact surfaces.
    pub normals: *const f32,
    pub normal_count: usize,
    /// Two places in `points` for each line along an edge of the solid.
    pub lines: *const u32,
    pub line_count: usize,
}

/// Finds the exact, checked boundary of a shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_evaluate(shape: Handle, options: Handle, solid: *mut Handle) -> Status {
    let evaluate = || {
        let (shape, options) = (operand(shape)?, settings(options)?);
        work(|| shape.evaluate_with(&options)).map(register)
    };
    unsafe { answer(solid, evaluate) }
}

/// Asks a solid a question that may be the first to need its measures.
fn measured<T: Send>(solid: Handle, question: impl FnOnce(&Solid) -> T + Send) -> Outcome<T> {
    let solid = find::<Solid>(solid)?;
    brief(|| Ok(question(&solid)))
}

/// Gives a solid's measures.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_measures(solid: Handle, measures: *mut Measures) -> Status {
    let measure = |solid: &Solid| Measures {
        volume: solid.volume(),
        area: solid.area(),
        centroid: solid.centroid(),
        inertia: solid.inertia(),
        snapped: solid.snapped(),
    };
    unsafe { answer(measures, || measured(solid, measure)) }
}

/// Gives a cautious estimate of how far a solid's volume is from that of its exact boundary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_volume_error(solid: Handle, error: *mut f64) -> Status {
    unsafe { answer(error, || measured(solid, Solid::volume_error)) }
}

/// What was wrong with a solid's input or vanished from it, and which measures are in doubt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_warnings(solid: Handle, warnings: *mut Texts) -> Status {
    unsafe { answer(warnings, || Ok(Texts::new(measured(solid, |solid| solid.warnings().to_vec())?.iter()))) }
}

/// The nodes of an OpenSCAD design that kept their polygons in a solid, for want of a curved form.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_faceted(solid: Handle, nodes: *mut Texts) -> Status {
    unsafe { answer(nodes, || Ok(Texts::new(find::<Solid>(solid)?.faceted()))) }
}

fn locate(solid: Handle, point: [impl selvedge::Number + Send; 3], options: Handle) -> Outcome<Location> {
    let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
    Ok(match work(|| solid.classify_with(point, &options))? {
        selvedge::Location::Inside => Location::Inside,
        selvedge::Location::Boundary => Location::Boundary,
        selvedge::Location::Outside => Location::Outside,
    })
}

/// Tells exactly where a point of three doubles is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_classify(
    solid: Handle,
    point: *const f64,
    options: Handle,
    location: *mut Location,
) -> Status {
    unsafe { answer(location, || locate(solid, array("point", point)?, options)) }
}

/// The same for three texts, each a decimal or a fraction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_classify_exact(
    solid: Handle,
    point: *const *const c_char,
    options: Handle,
    location: *mut Location,
) -> Status {
    unsafe {
        answer(location, || texts("point", point, 3).and_then(|at| locate(solid, [at[0], at[1], at[2]], options)))
    }
}

/// Makes a watertight mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_mesh(solid: Handle, options: Handle, mesh: *mut Mesh) -> Status {
    let make = || {
        let (solid, options, mut arena) = (find::<Solid>(solid)?, settings(options)?, Arena::default());
        let mesh = work(|| solid.mesh_with(&options))?;
        let ((points, point_count), (triangles, triangle_count)) =
            (arena.keep(mesh.points), arena.keep(mesh.triangles));
        let ((normals, normal_count), (lines, line_count)) = (arena.keep(mesh.normals), arena.keep(mesh.lines));
        Ok(Mesh {
            points: points.cast(),
            point_count,
            triangles: triangles.cast(),
            triangle_normals: arena.keep(mesh.triangle_normals).0.cast(),
            triangle_count,
            normals: normals.cast(),
            normal_count,
            lines: lines.cast(),
            line_count,
            handle: register(arena),
        })
    };
    unsafe { answer(mesh, make) }
}

/// The image of a solid under 12 doubles, as for selvedge_transform(), but as a solid. A rigid motion or a mirror costs
/// almost nothing, and keeps every index. Under any other map the image is evaluated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_transform_solid(
    solid: Handle,
    matrix: *const f64,
    options: Handle,
    result: *mut Handle,
) -> Status {
    let transform = || {
        let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
        let map = Transform::from_rows(rows(unsafe { slice("matrix", matrix, 12) }?))?;
        work(|| solid.transformed_with(&map, &options)).map(register)
    };
    unsafe { answer(result, transform) }
}

/// One body of a solid, as a solid of its own. This fails if it touches another that comes from the same primitives,
/// unless all faces are flat and a plane parts the two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_body_alone(
    solid: Handle,
    index: usize,
    options: Handle,
    result: *mut Handle,
) -> Status {
    let cut = || {
        let (solid, options) = (find::<Solid>(solid)?, settings(options)?);
        let body = solid.body(index).ok_or_else(|| invalid(format!("there is no body {index}")))?;
        work(|| body.alone_with(&options)).map(register)
    };
    unsafe { answer(result, cut) }
}
