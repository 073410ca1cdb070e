//! Writes solids to files and to memory.

use std::ffi::c_char;

use selvedge::{Document, Format};

use crate::arguments::{self, answer, array, slice, text};
use crate::handles::{Arena, Handle, find, register};
use crate::options::settings;
use crate::runtime::work;
use crate::status::{Outcome, Status, guard};

/// A solid to be written. An empty one is left out.
#[repr(C)]
pub struct Item {
    pub solid: Handle,
    /// Its name, or null.
    pub name: *const c_char,
    /// Its red, green and blue, or null.
    pub color: *const u8,
}

/// The contents of a file. A zero byte follows them.
#[repr(C)]
pub struct Bytes {
    pub handle: Handle,
    pub data: *const u8,
    pub size: usize,
}

impl Bytes {
    pub fn new(bytes: Vec<u8>) -> Self {
        let mut arena = Arena::default();
        let (data, size) = arena.keep(bytes.into_iter().chain([0]));
        Self { handle: register(arena), data, size: size - 1 }
    }
}

/// What became of one solid when it was rounded for STEP.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Rounding {
    /// The name of its item.
    pub name: *const c_char,
    /// What was collapsed or split, for people to read. It is empty if nothing was.
    pub changes: *const c_char,
    /// The uncertainty that the file states for it.
    pub uncertainty: f64,
}

/// For STEP, one item for each solid that is not empty. No other format is rounded, so those have none.
#[repr(C)]
pub struct Roundings {
    pub handle: Handle,
    pub items: *const Rounding,
    pub count: usize,
}

/// Lists what rounding did, if the caller has given a place for that.
unsafe fn report(roundings: Vec<selvedge::Rounding>, place: *mut Roundings) {
    let Some(place) = std::ptr::NonNull::new(place) else { return };
    let mut arena = Arena::default();
    let (items, count) = arena.each(roundings, |arena, rounding| Rounding {
        name: arena.text(&rounding.name),
        changes: arena.text(&rounding.changes),
        uncertainty: rounding.uncertainty,
    });
    unsafe { place.write(Roundings { handle: register(arena), items, count }) }
}

unsafe fn document(items: *const Item, count: usize) -> Outcome<Document> {
    let mut document = Document::new();
    for &Item { solid, name, color } in unsafe { slice("items", items, count) }? {
        let name = if name.is_null() { "solid" } else { unsafe { text("name", name) }? };
        document.add(name, &*find(solid)?, unsafe { array("color", color) }.ok());
    }
    Ok(document)
}

/// Writes solids to one file. `format` is "step", "stl", "text-stl", "obj", "3mf", "glb", "json", "png" or "msh", or null for
/// the one that the path's extension names. An old file is replaced only by a complete one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_write_file(
    items: *const Item,
    count: usize,
    path: *const c_char,
    format: *const c_char,
    options: Handle,
) -> Status {
    unsafe { selvedge_write_file_reporting(items, count, path, format, options, std::ptr::null_mut()) }
}

/// The same, and tells what rounding did, unless `roundings` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_write_file_reporting(
    items: *const Item,
    count: usize,
    path: *const c_char,
    format: *const c_char,
    options: Handle,
    roundings: *mut Roundings,
) -> Status {
    guard(|| {
        let format = if format.is_null() { None } else { Some(unsafe { text("format", format) }?.parse::<Format>()?) };
        let (document, path, options) =
            unsafe { (document(items, count)?, arguments::path(path)?, settings(options)?) };
        work(|| document.write_reporting(path, format, &options)).map(|done| unsafe { report(done, roundings) })
    })
}

/// Writes solids to memory. OBJ has no colours here, since those take a second file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_write_memory(
    items: *const Item,
    count: usize,
    format: *const c_char,
    options: Handle,
    result: *mut Bytes,
) -> Status {
    unsafe { selvedge_write_memory_reporting(items, count, format, options, result, std::ptr::null_mut()) }
}

/// The same, and tells what rounding did, unless `roundings` is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_write_memory_reporting(
    items: *const Item,
    count: usize,
    format: *const c_char,
    options: Handle,
    result: *mut Bytes,
    roundings: *mut Roundings,
) -> Status {
    let write = || {
        let (document, format) = unsafe { (document(items, count)?, text("format", format)?.parse()?) };
        let options = settings(options)?;
        let (bytes, done) = work(|| document.to_bytes_reporting(format, &options))?;
        unsafe { report(done, roundings) };
        Ok(Bytes::new(bytes))
    };
    unsafe { answer(result, write) }
}
