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

unsafe fn document(items: *const Item, count: usize) -> Outcome<Document> {
    let mut document = Document::new();
    for &Item { solid, name, color } in unsafe { slice("items", items, count) }? {
        let name = if name.is_null() { "solid" } else { unsafe { text("name", name) }? };
        document.add(name, &*find(solid)?, unsafe { array("color", color) }.ok());
    }
    Ok(document)
}

/// Writes solids to one file. `format` is "step", "stl", "text-stl", "obj", "3mf", "glb", "json" or "png", or null for
/// the one that the path's extension names. An old file is replaced only by a complete one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_write_file(
    items: *const Item,
    count: usize,
    path: *const c_char,
    format: *const c_char,
    options: Handle,
) -> Status {
    guard(|| {
        let format = if format.is_null() { None } else { Some(unsafe { text("format", format) }?.parse::<Format>()?) };
        let (document, path, options) =
            unsafe { (document(items, count)?, arguments::path(path)?, settings(options)?) };
        work(|| document.write_with(path, format, &options))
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
    let write = || {
        let (document, format) = unsafe { (document(items, count)?, text("format", format)?.parse()?) };
        let (options, mut arena) = (settings(options)?, Arena::default());
        let (data, size) = arena.keep(work(|| document.to_bytes_with(format, &options))?.into_iter().chain([0]));
        Ok(Bytes { handle: register(arena), data, size: size - 1 })
    };
    unsafe { answer(result, write) }
}
