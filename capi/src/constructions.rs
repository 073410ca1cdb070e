//! Hulls and sums of shapes, and profiles that are made from others.

use std::ffi::c_char;

use selvedge::{Profile, Shape};

use crate::arguments::{answer, text};
use crate::handles::{Handle, find, register};
use crate::options::settings;
use crate::runtime::{brief, work};
use crate::shapes::{operand, profile as drawn};
use crate::status::{Status, invalid};

/// The convex hull of a shape. One that our surfaces cannot bound is SELVEDGE_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_hull(shape: Handle, options: Handle, result: *mut Handle) -> Status {
    let make = || {
        let (shape, options) = (operand(shape)?, settings(options)?);
        work(|| shape.hull_with(&options)).map(register)
    };
    unsafe { answer(result, make) }
}

/// All sums of a point of one shape and a point of another. With a ball about the origin, that rounds the other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_minkowski(
    left: Handle,
    right: Handle,
    options: Handle,
    result: *mut Handle,
) -> Status {
    let make = || {
        let (left, right, options) = (operand(left)?, operand(right)?, settings(options)?);
        work(|| left.minkowski_with(&right, &options)).map(register)
    };
    unsafe { answer(result, make) }
}

/// A plane figure, drawn as for selvedge_extrusion().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile(
    verbs: *const c_char,
    numbers: *const f64,
    number_count: usize,
    profile: *mut Handle,
) -> Status {
    unsafe { answer(profile, || drawn(verbs, numbers, number_count).map(register)) }
}

/// A Boolean of two profiles: "union", "intersection", "difference" or "symmetric_difference".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile_combine(
    boolean: *const c_char,
    left: Handle,
    right: Handle,
    result: *mut Handle,
) -> Status {
    let make = || {
        let (left, right) = (&*find::<Profile>(left)?, &*find::<Profile>(right)?);
        Ok(register(match unsafe { text("boolean", boolean) }? {
            "union" => left | right,
            "intersection" => left & right,
            "difference" => left - right,
            "symmetric_difference" => left ^ right,
            other => return Err(invalid(format!("there is no Boolean {other:?}"))),
        }))
    };
    unsafe { answer(result, make) }
}

/// A profile of lines and arcs with its boundary moved outward, or inward by a negative distance. The `corners` that
/// this opens are "round", "sharp" or "chamfer".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile_offset(
    profile: Handle,
    distance: f64,
    corners: *const c_char,
    options: Handle,
    result: *mut Handle,
) -> Status {
    let make = || {
        let (profile, corners, options) =
            (find::<Profile>(profile)?, unsafe { text("corners", corners) }?.parse()?, settings(options)?);
        work(|| profile.offset_with(distance, corners, &options)).map(register)
    };
    unsafe { answer(result, make) }
}

/// The convex hull of a profile of lines and arcs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile_hull(profile: Handle, options: Handle, result: *mut Handle) -> Status {
    let make = || {
        let (profile, options) = (find::<Profile>(profile)?, settings(options)?);
        work(|| profile.hull_with(&options)).map(register)
    };
    unsafe { answer(result, make) }
}

/// The same as selvedge_extrusion(), for a profile's handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile_extrusion(profile: Handle, height: f64, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || find(profile).and_then(|own| brief(|| Shape::extrusion(&own, height))).map(register)) }
}

/// The same as selvedge_revolution(), for a profile's handle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_profile_revolution(profile: Handle, degrees: f64, shape: *mut Handle) -> Status {
    unsafe { answer(shape, || find(profile).and_then(|own| brief(|| Shape::revolution(&own, degrees))).map(register)) }
}
