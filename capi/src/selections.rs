//! Which parts of a model are wanted.

use std::ffi::c_char;
use std::sync::{Mutex, PoisonError};

use crate::arguments::{answer, array, text};
use crate::handles::{Handle, find, register};
use crate::status::{Outcome, Status, guard, invalid};

#[derive(Default)]
struct Selection(Mutex<selvedge::Selection>);

/// The selection as it is now.
pub fn chosen(selection: Handle) -> Outcome<selvedge::Selection> {
    match selection {
        0 => Ok(selvedge::Selection::new()),
        _ => Ok(find::<Selection>(selection)?.0.lock().unwrap_or_else(PoisonError::into_inner).clone()),
    }
}

fn change(selection: Handle, change: impl FnOnce(selvedge::Selection) -> Outcome<selvedge::Selection>) -> Status {
    guard(|| {
        let selection = find::<Selection>(selection)?;
        let mut kept = selection.0.lock().unwrap_or_else(PoisonError::into_inner);
        change(kept.clone()).map(|changed| *kept = changed)
    })
}

/// Makes a selection of every instance of a region under the top-level objects, but for those of air. Where a selection
/// is read, 0 stands for this one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_selection_new(selection: *mut Handle) -> Status {
    unsafe { answer(selection, || Ok(register(Selection::default()))) }
}

/// Gives a selection one text.
///
///   "object"    Adds an object to start from, by its name or by a part's path.
///   "exclude"   Adds a pattern for the names of parts and groups to leave out, or for their paths if it has a slash.
///   "grouping"  "instances", "regions" or "fused", as for selvedge_model_parts().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_selection_text(
    selection: Handle,
    name: *const c_char,
    value: *const c_char,
) -> Status {
    change(selection, |old| match unsafe { (text("name", name)?, text("value", value)?) } {
        ("object", object) => Ok(old.object(object)),
        ("exclude", pattern) => Ok(old.exclude(pattern)),
        ("grouping", name) => Ok(old.grouping(name.parse()?)),
        (other, _) => Err(invalid(format!("a selection has no text {other:?}"))),
    })
}

/// Gives a selection one number.
///
///   "air"        If not 0, regions of air count.
///   "tolerance"  The one that the parts will be evaluated with, which scales a format's tests of validity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_selection_set(selection: Handle, name: *const c_char, value: f64) -> Status {
    change(selection, |old| match unsafe { text("name", name) }? {
        "air" => Ok(old.air(value != 0.0)),
        "tolerance" => Ok(old.tolerance(value)),
        other => Err(invalid(format!("a selection has no number {other:?}"))),
    })
}

/// Cuts every part to the box from `low` to `high`, each three doubles in the top object's coordinates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_selection_box(selection: Handle, low: *const f64, high: *const f64) -> Status {
    change(selection, |old| unsafe { Ok(old.within(array("low", low)?, array("high", high)?)?) })
}
