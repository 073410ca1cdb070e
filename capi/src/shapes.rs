//! Primitives, maps and Booleans.

use std::ffi::c_char;

use selvedge::{Profile, Shape, Solid, Transform};

use crate::arguments::{answer, array, slice, text, texts};
use crate::handles::{Handle, find, register};
use crate::status::{Outcome, Status, invalid};

/// A solid is an operand too.
pub fn operand(handle: Handle) -> Outcome<Shape> {
    match find::<Solid>(handle) {
        Ok(solid) => Ok(solid.shape()),
        Err(_) => Ok(Shape::clone(&*find(handle)?)),
    }
}

unsafe fn make(shape: *mut Handle, build: impl FnOnce() -> Outcome<Shape>) -> Status {
    unsafe { answer(shape, || build().map(register)) }
}

/// Takes the numbers of each verb from the front of the list.
pub unsafe fn profile(verbs: *const c_char, numbers: *const f64, count: usize) -> Outcome<Profile> {
    let (mut profile, mut rest) = (Profile::new(), unsafe { slice("numbers", numbers, count) }?);
    for verb in unsafe { text("verbs", verbs) }?.chars() {
        let mut take = |count: usize| rest.split_off(..count).ok_or_else(|| invalid("the verbs need more numbers"));
        let mut points = |count: usize| take(2 * count).map(|numbers| numbers.as_chunks::<2>().0.to_vec());
        profile = match verb {
            'M' => profile.move_to(points(1)?[0]),
            'L' => profile.line_to(points(1)?[0]),
            'A' => profile.arc_to(points(1)?[0], take(1)?[0]),
            'O' => profile.circle(points(1)?[0], take(1)?[0]),
            '2'..='8' => profile.bezier_to(points(verb as usize - '0' as usize)?),
            _ => return Err(invalid(format!("{verb:?} is not a verb of a profile"))),
        }?;
    }
    if rest.is_empty() { Ok(profile) } else { Err(invalid("the verbs leave numbers over")) }
}

pub fn rows<T>(entries: &[T]) -> [[&T; 4]; 3] {
    std::array::from_fn(|i| std::array::from_fn(|j| &entries[4 * i + j]))
}

/// The set without points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_empty(shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::empty())) }
}

/// The box between two opposite corners. Here and below, a point or a direction is three doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_cuboid(corner: *const f64, opposite: *const f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::cuboid(array("corner", corner)?, array("opposite", opposite)?)?)) }
}

/// A ball.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_sphere(centre: *const f64, radius: f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::sphere(array("centre", centre)?, radius)?)) }
}

/// An ellipsoid with three radii along the axes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_ellipsoid(centre: *const f64, radii: *const f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::ellipsoid(array("centre", centre)?, array("radii", radii)?)?)) }
}

/// A right circular cylinder from `base` to `base + height`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_cylinder(
    base: *const f64,
    height: *const f64,
    radius: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::cylinder(array("base", base)?, array("height", height)?, radius)?)) }
}

/// A right circular cone, with its radii at `base` and at `base + height`. One may be zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_cone(
    base: *const f64,
    height: *const f64,
    bottom: f64,
    top: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::cone(array("base", base)?, array("height", height)?, [bottom, top])?)) }
}

/// The ruled solid between an ellipse about the origin at z = 0 and one at z = `height`. Each is given by its two
/// radii along x and y, and those of the top may be zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_general_cone(
    bottom: *const f64,
    top: *const f64,
    height: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::general_cone(array("bottom", bottom)?, array("top", top)?, height)?)) }
}

/// The paraboloid over a circle about the origin at z = 0, with its vertex at z = `height`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_paraboloid(radius: f64, height: f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::paraboloid(radius, height)?)) }
}

/// The convex hull of the balls about `base` and `base + height`. One radius may be zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_capsule(
    base: *const f64,
    height: *const f64,
    bottom: f64,
    top: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::capsule(array("base", base)?, array("height", height)?, [bottom, top])?)) }
}

/// The points within `tube` of the circle with this `radius` about `axis`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_torus(
    centre: *const f64,
    axis: *const f64,
    radius: f64,
    tube: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::torus(array("centre", centre)?, array("axis", axis)?, radius, tube)?)) }
}

/// The points whose scalar product with `normal` is at most `offset`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_half_space(normal: *const f64, offset: f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::half_space(array("normal", normal)?, offset)?)) }
}

/// The points at which a polynomial is not positive. Its ten coefficients are those of xx, yy, zz, xy, yz, zx, x, y, z and 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_quadric(coefficients: *const f64, shape: *mut Handle) -> Status {
    unsafe { make(shape, || Ok(Shape::quadric(array("coefficients", coefficients)?)?)) }
}

/// An ellipse revolved about `axis`, with its centre at `radius` from it and its two `radii` across the axis and along it.
/// Only what is on the near side of the axis counts, so a negative radius gives a lemon.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_elliptic_torus(
    centre: *const f64,
    axis: *const f64,
    radius: f64,
    radii: *const f64,
    shape: *mut Handle,
) -> Status {
    unsafe {
        make(shape, || {
            Ok(Shape::elliptic_torus(array("centre", centre)?, array("axis", axis)?, radius, array("radii", radii)?)?)
        })
    }
}

/// The inside of a closed mesh. A triangle is the places of three points, and may wind either way.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_polyhedron(
    points: *const f64,
    point_count: usize,
    triangles: *const u32,
    triangle_count: usize,
    shape: *mut Handle,
) -> Status {
    unsafe {
        make(shape, || {
            let (points, triangles) = mesh_arrays(points, point_count, triangles, triangle_count)?;
            Ok(Shape::polyhedron(points, triangles)?)
        })
    }
}

/// The points whose winding number in a closed mesh is not zero, so shells that overlap unite. The triangles all wind
/// the same way, seen from outside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_oriented_polyhedron(
    points: *const f64,
    point_count: usize,
    triangles: *const u32,
    triangle_count: usize,
    shape: *mut Handle,
) -> Status {
    unsafe {
        make(shape, || {
            let (points, triangles) = mesh_arrays(points, point_count, triangles, triangle_count)?;
            Ok(Shape::oriented_polyhedron(points, triangles)?)
        })
    }
}

unsafe fn mesh_arrays(
    points: *const f64,
    point_count: usize,
    triangles: *const u32,
    triangle_count: usize,
) -> Outcome<(impl Iterator<Item = [f64; 3]>, impl Iterator<Item = [usize; 3]>)> {
    let points = unsafe { slice("points", points.cast::<[f64; 3]>(), point_count) }?.iter().copied();
    let triangles = unsafe { slice("triangles", triangles.cast::<[u32; 3]>(), triangle_count) }?.iter();
    Ok((points, triangles.map(|corners| corners.map(|index| index as usize))))
}

/// A tube along a polyline, whose corners are rounded by arcs of the radius `bend`. That of its `bore` may be zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_pipe(
    points: *const f64,
    point_count: usize,
    radius: f64,
    bore: f64,
    bend: f64,
    shape: *mut Handle,
) -> Status {
    unsafe {
        make(shape, || {
            let path = slice("points", points.cast::<[f64; 3]>(), point_count)?.iter().copied();
            Ok(Shape::pipe(path, radius, bore, bend)?)
        })
    }
}

/// A profile in the plane of x and y, swept from z = 0 to z = `height`. Each of the `verbs` draws with the next of the
/// `numbers`. Outlines are closed by a line, and the inside follows the even-odd rule.
///
///   M       x y      Start an outline.
///   L       x y      A line.
///   A       x y r    An arc of at most half a circle, which turns left if r is positive.
///   2 to 8  x y ...  A Bezier curve with this many more control points.
///   O       x y r    A whole circle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_extrusion(
    verbs: *const c_char,
    numbers: *const f64,
    number_count: usize,
    height: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::extrusion(&profile(verbs, numbers, number_count)?, height)?)) }
}

/// A profile of lines and arcs in the plane of x and z, turned right-handedly about z by up to 360 degrees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_revolution(
    verbs: *const c_char,
    numbers: *const f64,
    number_count: usize,
    degrees: f64,
    shape: *mut Handle,
) -> Status {
    unsafe { make(shape, || Ok(Shape::revolution(&profile(verbs, numbers, number_count)?, degrees)?)) }
}

/// The image of a shape under an invertible map: the first three rows of a 4 by 4 matrix, as 12 doubles. Here and
/// below, a solid may stand for a shape, and loses nothing by it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_transform(shape: Handle, matrix: *const f64, result: *mut Handle) -> Status {
    unsafe {
        make(result, || Ok(operand(shape)?.transformed(&Transform::from_rows(rows(slice("matrix", matrix, 12)?))?)))
    }
}

/// The same with 12 texts, each a decimal or a fraction such as "-1e-60" or "2/3".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_transform_exact(
    shape: Handle,
    matrix: *const *const c_char,
    result: *mut Handle,
) -> Status {
    unsafe {
        make(result, || Ok(operand(shape)?.transformed(&Transform::from_rows(rows(&texts("matrix", matrix, 12)?))?)))
    }
}

/// A shape, moved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_translate(shape: Handle, offset: *const f64, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(shape)?.translated(array("offset", offset)?)?)) }
}

/// A shape, turned right-handedly about an axis through the origin. The map is exactly a rotation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_rotate(shape: Handle, axis: *const f64, degrees: f64, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(shape)?.rotated(array("axis", axis)?, degrees)?)) }
}

/// A shape with this name for all its primitives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_name(shape: Handle, name: *const c_char, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(shape)?.named(text("name", name)?))) }
}

/// The points in either shape. Booleans only build a tree, and selvedge_evaluate() does the work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_union(left: Handle, right: Handle, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(left)? | operand(right)?)) }
}

/// The points in both shapes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_intersection(left: Handle, right: Handle, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(left)? & operand(right)?)) }
}

/// The points in the left shape and not in the right one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_difference(left: Handle, right: Handle, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(left)? - operand(right)?)) }
}

/// The points in exactly one shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_symmetric_difference(left: Handle, right: Handle, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(operand(left)? ^ operand(right)?)) }
}

/// The points outside a shape.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_complement(shape: Handle, result: *mut Handle) -> Status {
    unsafe { make(result, || Ok(!operand(shape)?)) }
}
