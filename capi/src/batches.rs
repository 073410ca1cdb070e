//! Evaluates and writes all the parts of a selection, as the command line does.

use std::ffi::{c_char, c_void};
use std::path::Path;

use selvedge::{Batch, Contents, Error, Format, Written};

use crate::arguments::{self, answer, slice, text};
use crate::handles::{Arena, Handle, register, selvedge_free};
use crate::models::assembly;
use crate::options::settings;
use crate::runtime::with_own_threads;
use crate::solids::Measures;
use crate::status::{Failure, Outcome, Status, invalid};

/// A flag of selvedge_run() and selvedge_model_overlaps(): the files are handed over, and never reach the disk.
pub const SELVEDGE_IN_MEMORY: u32 = 1;

/// A flag of selvedge_run(): each report comes with its solid.
pub const SELVEDGE_KEEP_SOLIDS: u32 = 2;

/// A file for all the parts, or one for each if the path holds "{name}".
#[repr(C)]
pub struct Output {
    pub path: *const c_char,
    /// As for selvedge_write_file(), or null for the one that the extension names.
    pub format: *const c_char,
}

/// A file that was written.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct File {
    pub path: *const c_char,
    /// Its contents if it was written to memory, and otherwise null.
    pub data: *const u8,
    pub size: usize,
}

/// The files for all the parts. One that would hold no part is not written.
#[repr(C)]
pub struct Files {
    pub handle: Handle,
    pub items: *const File,
    pub count: usize,
}

/// What became of one part. It lasts until the function that is given it returns. Later versions may add fields at its end.
#[repr(C)]
pub struct Report {
    /// Its place in the list of parts.
    pub index: usize,
    /// Why it has no solid, or is missing from a file.
    pub status: Status,
    /// The cause of that, or null.
    pub message: *const c_char,
    /// In its place. All are 0 unless it has a solid.
    pub measures: Measures,
    pub volume_error: f64,
    pub body_count: usize,
    pub shell_count: usize,
    pub face_count: usize,
    pub edge_count: usize,
    pub vertex_count: usize,
    /// With SELVEDGE_KEEP_SOLIDS, its solid if it has one, which the caller has to free. Otherwise 0.
    pub solid: Handle,
    pub warnings: *const *const c_char,
    pub warning_count: usize,
    /// The files that hold it. Only those that hold it alone have contents.
    pub files: *const File,
    pub file_count: usize,
    /// The nodes of an OpenSCAD design that kept their polygons for want of a curved form.
    pub faceted: *const *const c_char,
    pub faceted_count: usize,
}

/// Hears of each part in turn, on the thread that called selvedge_run(). It may call any function.
pub type Listener = Option<unsafe extern "C" fn(report: *const Report, user: *mut c_void)>;

fn file(arena: &mut Arena, path: &Path, contents: &[Contents]) -> File {
    let bytes = contents.iter().find(|(own, _)| own == path).map(|(_, bytes)| bytes);
    let (data, size) = bytes.map_or((std::ptr::null(), 0), |bytes| arena.keep(bytes.iter().copied()));
    File { path: arena.text(&path.to_string_lossy()), data, size }
}

/// Each path, with its format if that is given.
pub unsafe fn destinations<'a>(outputs: *const Output, count: usize) -> Outcome<Vec<(&'a Path, Option<Format>)>> {
    let destination = |&Output { path, format }| {
        let format = if format.is_null() { None } else { Some(unsafe { text("format", format) }?.parse()?) };
        Ok((unsafe { arguments::path(path) }?, format))
    };
    unsafe { slice("outputs", outputs, count) }?.iter().map(destination).collect()
}

/// The files that hold any part. It fails if one is lost.
pub fn all_files(arena: &mut Arena, written: &[Written]) -> Outcome<(*const File, usize)> {
    written.iter().find_map(|file| file.error.clone()).map_or(Ok::<_, Error>(()), Err)?;
    let all = written.iter().filter(|written| written.parts > 0).flat_map(|written| {
        let others = written.contents.iter().skip(1).map(|(path, _)| path);
        [&written.path].into_iter().chain(others).map(|path| (path, &written.contents))
    });
    Ok(arena.each(all, |arena, (path, contents)| file(arena, path, contents)))
}

impl Report {
    fn new(report: selvedge::Report, arena: &mut Arena) -> Self {
        let (found, failure) = (report.measures.unwrap_or_default(), report.error.map(Failure::from));
        let (warnings, warning_count) = arena.each(&report.warnings, |arena, warning| arena.text(warning));
        let (files, file_count) = arena.each(&report.files, |arena, path| file(arena, path, &report.contents));
        let (faceted, faceted_count) = arena.each(&report.faceted, |arena, node| arena.text(node));
        let selvedge::Measures { volume, area, centroid, inertia, .. } = found;
        Self {
            index: report.index,
            status: failure.as_ref().map_or(Status::Ok, |failure| failure.0),
            message: failure.map_or(std::ptr::null(), |failure| arena.text(&failure.1)),
            measures: Measures { volume, area, centroid, inertia, snapped: report.snapped },
            volume_error: found.volume_error,
            body_count: found.bodies,
            shell_count: found.shells,
            face_count: found.faces,
            edge_count: found.edges,
            vertex_count: found.vertices,
            solid: report.solid.map_or(0, register),
            warnings,
            warning_count,
            files,
            file_count,
            faceted,
            faceted_count,
        }
    }
}

/// Evaluates the parts of a list from selvedge_model_select() side by side, the copies of one only once, and writes
/// them. The options' limits are for each part, and a part that fails costs only itself. `listener` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_run(
    parts: Handle,
    outputs: *const Output,
    output_count: usize,
    flags: u32,
    options: Handle,
    listener: Listener,
    user: *mut c_void,
    files: *mut Files,
) -> Status {
    let run = || {
        if flags & !(SELVEDGE_IN_MEMORY | SELVEDGE_KEEP_SOLIDS) != 0 {
            return Err(invalid(format!("{flags} holds an unknown flag")));
        }
        let (mut batch, options) = (Batch::new(&assembly(parts)?), settings(options)?);
        for (path, format) in unsafe { destinations(outputs, output_count) }? {
            batch = batch.output(path, format);
        }
        let batch = batch.in_memory(flags & SELVEDGE_IN_MEMORY != 0).keep_solids(flags & SELVEDGE_KEEP_SOLIDS != 0);
        let tell = |report| {
            let mut arena = Arena::default();
            let report = Report::new(report, &mut arena);
            match listener {
                Some(listener) => unsafe { listener(&report, user) },
                None => _ = selvedge_free(report.solid),
            }
        };
        let (written, mut arena) =
            (with_own_threads(|count| batch.threads(count).run(&options, tell))?, Arena::default());
        let (items, count) = all_files(&mut arena, &written)?;
        Ok(Files { handle: register(arena), items, count })
    };
    unsafe { answer(files, run) }
}
