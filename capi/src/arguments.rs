//! Reads what the caller's pointers lead to, and writes results through them. `name` is the argument's.

use std::ffi::{CStr, c_char};
use std::path::Path;

use crate::status::{Failure, Outcome, Status, guard, invalid};

fn null(name: &str) -> Failure {
    invalid(format!("{name} is null"))
}

pub unsafe fn slice<'a, T>(name: &str, items: *const T, count: usize) -> Outcome<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if items.is_null() => Err(null(name)),
        _ if count > isize::MAX as usize / size_of::<T>() => Err(invalid(format!("{name} cannot have {count} items"))),
        _ => Ok(unsafe { std::slice::from_raw_parts(items, count) }),
    }
}

pub unsafe fn array<T: Copy, const N: usize>(name: &str, items: *const T) -> Outcome<[T; N]> {
    Ok(unsafe { slice(name, items.cast::<[T; N]>(), 1) }?[0])
}

unsafe fn bytes<'a>(name: &str, text: *const c_char) -> Outcome<&'a [u8]> {
    if text.is_null() { Err(null(name)) } else { Ok(unsafe { CStr::from_ptr(text) }.to_bytes()) }
}

pub unsafe fn text<'a>(name: &str, text: *const c_char) -> Outcome<&'a str> {
    str::from_utf8(unsafe { bytes(name, text) }?).map_err(|_| invalid(format!("{name} is not UTF-8")))
}

pub unsafe fn texts<'a>(name: &str, items: *const *const c_char, count: usize) -> Outcome<Vec<&'a str>> {
    unsafe { slice(name, items, count)?.iter().map(|&item| text(&format!("an item of {name}"), item)).collect() }
}

/// Where paths are bytes, they need not be UTF-8.
pub unsafe fn path<'a>(path: *const c_char) -> Outcome<&'a Path> {
    #[cfg(unix)]
    return Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(unsafe {
        bytes("path", path)
    }?)));
    #[cfg(not(unix))]
    return Ok(Path::new(unsafe { text("path", path) }?));
}

/// Runs a function's body, unless its result would have no place.
pub unsafe fn answer<T>(result: *mut T, body: impl FnOnce() -> Outcome<T>) -> Status {
    guard(|| {
        let place = std::ptr::NonNull::new(result).ok_or_else(|| null("the pointer to the result"))?;
        body().map(|value| unsafe { place.write(value) })
    })
}
