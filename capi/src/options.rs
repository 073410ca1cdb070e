//! The settings of long calls, their progress and their cancellation.

use std::ffi::{c_char, c_void};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use selvedge::{Canceller, OnOverlap};

use crate::arguments::{answer, slice, text};
use crate::handles::{Handle, find, register};
use crate::status::{Outcome, Status, c_string, guard, invalid};

/// Hears that `done` of the `total` steps of a stage are over. The library's threads call it, one at a time. It must
/// return, and may call no function that takes `options` but selvedge_options_cancel().
pub type Progress = Option<unsafe extern "C" fn(stage: *const c_char, done: usize, total: usize, user: *mut c_void)>;

struct Options {
    settings: Mutex<selvedge::Options>,
    canceller: Canceller,
}

/// The settings as they are now.
pub fn settings(options: Handle) -> Outcome<selvedge::Options> {
    match options {
        0 => Ok(selvedge::Options::new()),
        _ => Ok(find::<Options>(options)?.settings.lock().unwrap_or_else(PoisonError::into_inner).clone()),
    }
}

fn change(options: Handle, change: impl FnOnce(selvedge::Options) -> Outcome<selvedge::Options>) -> Outcome {
    let options = find::<Options>(options)?;
    let mut settings = options.settings.lock().unwrap_or_else(PoisonError::into_inner);
    let changed = change(settings.clone())?;
    changed.check()?;
    *settings = changed;
    Ok(())
}

/// Makes options that hold the defaults.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_options_new(options: *mut Handle) -> Status {
    let canceller = Canceller::new();
    let settings = Mutex::new(selvedge::Options::new().canceller(canceller.clone()));
    unsafe { answer(options, || Ok(register(Options { settings, canceller }))) }
}

/// Sets one option for later calls.
///
///   "tolerance"   The furthest that snapping may move a surface; default 0.0005.
///   "verify"      If not 0, compare the boundary with the tree along many lines.
///   "strict"      If not 0, a model's invalid primitive or missing member is an error.
///   "chord"       The largest distance of a mesh from the surface; default a thousandth of the diagonal.
///   "angle"       The most degrees that the surface turns along a side of a triangle, from 1 to 90.
///   "size"        The longest side of a triangle.
///   "resolution"  What is smaller is collapsed in STEP, selvedge_rounded() and conformal meshes; default 1e-5.
///   "earlier"     If not 0, a conformal model gives each overlap to the earlier part, and does not fail.
///   "timeout"     The seconds that each call may take.
///   "memory"      The bytes by which the whole process's resident memory may grow during each call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_options_set(options: Handle, name: *const c_char, value: f64) -> Status {
    let set = |old: selvedge::Options| {
        Ok(match unsafe { text("name", name) }? {
            "tolerance" => old.tolerance(value),
            "verify" => old.verify(value != 0.0),
            "strict" => old.strict(value != 0.0),
            "chord" => old.chord(value),
            "angle" => old.angle(value),
            "size" => old.size(value),
            "earlier" => old.overlaps(if value != 0.0 { OnOverlap::Earlier } else { OnOverlap::Error }),
            "resolution" => old.resolution(value),
            "timeout" if value >= 0.0 => old.timeout(Duration::try_from_secs_f64(value).unwrap_or(Duration::MAX)),
            "timeout" => return Err(invalid("the timeout must be a number, 0 or more")),
            "memory" if value >= 0.0 => old.memory(value as usize),
            "memory" => return Err(invalid("the memory must be a number of bytes, 0 or more")),
            other => return Err(invalid(format!("there is no option {other:?}"))),
        })
    };
    guard(|| change(options, set))
}

/// Sets one option of pictures, from several numbers.
///
///   "view"    From where to look: an azimuth and an elevation in degrees, or a direction; default 35 and 25.
///   "pixels"  The width and the height, each from 16 to 4,096.
///   "cut"     a, b, c and d: the solids are opened along the plane a x + b y + c z = d.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_options_picture(
    options: Handle,
    name: *const c_char,
    values: *const f64,
    count: usize,
) -> Status {
    let set = |old: selvedge::Options| match unsafe { (text("name", name)?, slice("values", values, count)?) } {
        ("view", &[azimuth, elevation]) => Ok(old.view(azimuth, elevation)),
        ("view", &[x, y, z]) => Ok(old.view_from([x, y, z])),
        ("pixels", &[width, height]) => Ok(old.pixels(width as u32, height as u32)),
        ("cut", &[a, b, c, d]) => Ok(old.cut([a, b, c], d)),
        (other, _) => Err(invalid(format!("there is no option {other:?} of {count} numbers"))),
    };
    guard(|| change(options, set))
}

/// Sets the function that hears of the progress of later calls, and its last argument. Null sets none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_options_on_progress(
    options: Handle,
    listener: Progress,
    user: *mut c_void,
) -> Status {
    let user = Mutex::new(user.expose_provenance());
    let tell = move |progress: selvedge::Progress| {
        let (Some(listener), Ok(user)) = (listener, user.lock()) else { return };
        let stage = c_string(progress.stage);
        unsafe { listener(stage.as_ptr(), progress.done, progress.total, std::ptr::with_exposed_provenance_mut(*user)) }
    };
    guard(|| change(options, |old| Ok(old.on_progress(tell))))
}

/// Makes running and later calls with these options end with SELVEDGE_STATUS_CANCELLED.
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_options_cancel(options: Handle) -> Status {
    guard(|| find::<Options>(options).map(|options| options.canceller.cancel()))
}
