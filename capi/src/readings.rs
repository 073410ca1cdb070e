//! How a file is to be read.

use std::ffi::c_char;
use std::sync::{Mutex, PoisonError};

use crate::arguments::{answer, text};
use crate::handles::{Handle, find, register};
use crate::status::{Outcome, Status, guard, invalid};

#[derive(Default)]
struct Reading(Mutex<selvedge::Reading>);

/// The reading as it is now.
pub fn way(reading: Handle) -> Outcome<selvedge::Reading> {
    match reading {
        0 => Ok(selvedge::Reading::new()),
        _ => Ok(find::<Reading>(reading)?.0.lock().unwrap_or_else(PoisonError::into_inner).clone()),
    }
}

/// Makes the default way of reading a file. Where a reading is asked for, 0 stands for this one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_reading_new(reading: *mut Handle) -> Status {
    unsafe { answer(reading, || Ok(register(Reading::default()))) }
}

/// Gives a reading one text.
///
///   "facets"  An OpenSCAD curve whose $fn is from 1 to this number is the polygon as drawn; default "16". "all" keeps
///             every polygon.
///   "define"  Adds an assignment for a .scad file, such as "width=20".
///   "unit"    That of a mesh file: "um", "mm", "cm", "m", "in", "ft" or a number of millimetres.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_reading_text(reading: Handle, name: *const c_char, value: *const c_char) -> Status {
    guard(|| {
        let reading = find::<Reading>(reading)?;
        let mut kept = reading.0.lock().unwrap_or_else(PoisonError::into_inner);
        *kept = match unsafe { (text("name", name)?, text("value", value)?) } {
            ("facets", facets) => kept.clone().facets(facets.parse()?),
            ("define", assignment) => kept.clone().define(assignment)?,
            ("unit", unit) => kept.clone().unit(unit)?,
            (other, _) => return Err(invalid(format!("a reading has no text {other:?}"))),
        };
        Ok(())
    })
}
