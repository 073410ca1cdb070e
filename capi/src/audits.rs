//! Finds the overlaps and gaps of a model's parts, as `selvedge overlaps` does.

use std::ffi::c_char;

use selvedge::{Audit, Model, Verdict};

use crate::arguments::answer;
use crate::batches::{File, Output, SELVEDGE_IN_MEMORY, all_files, destinations};
use crate::handles::{Arena, Handle, find, register};
use crate::options::settings;
use crate::runtime::{with_own_threads, work};
use crate::selections::chosen;
use crate::status::{Failure, Status, invalid};

/// A flag of selvedge_model_overlaps(): also find the enclosed space that is in no part, or all such space in the box.
pub const SELVEDGE_GAPS: u32 = 4;

/// All that two parts share, or one connected space that is in no part. If it is placed many times, this is its largest copy.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Flaw {
    /// "overlap", "protrusion" or "gap".
    pub kind: *const c_char,
    /// Paths: of the two parts, of the daughter and its mother, or of the parts about a gap.
    pub parts: *const *const c_char,
    pub part_count: usize,
    /// It is infinite if the flaw is unbounded.
    pub volume: f64,
    /// An estimate of how thick it is at its point.
    pub depth: f64,
    /// A point that is proved to be inside, unless there is a warning about that.
    pub at: [f64; 3],
    /// How many times it is placed.
    pub count: u64,
    /// The volume of all its copies.
    pub total_volume: f64,
    pub warnings: *const *const c_char,
    pub warning_count: usize,
}

/// Something that could not be checked: a part, a pair of parts, or with no part the search for gaps.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Unchecked {
    pub parts: *const *const c_char,
    pub part_count: usize,
    pub status: Status,
    pub message: *const c_char,
}

/// The flaws of a model, the largest first. It is known to have no other only if nothing is unchecked.
#[repr(C)]
pub struct Flaws {
    pub handle: Handle,
    pub items: *const Flaw,
    pub count: usize,
    pub unchecked: *const Unchecked,
    pub unchecked_count: usize,
    pub warnings: *const *const c_char,
    pub warning_count: usize,
    pub files: *const File,
    pub file_count: usize,
}

struct FlawList {
    flaws: Vec<selvedge::Flaw>,
    _arena: Arena,
}

fn texts(arena: &mut Arena, texts: &[String]) -> (*const *const c_char, usize) {
    arena.each(texts, |arena, text| arena.text(text))
}

impl Flaw {
    fn new(arena: &mut Arena, flaw: &selvedge::Flaw) -> Self {
        let selvedge::Flaw { volume, depth, at, count, total_volume, .. } = *flaw;
        let ((parts, part_count), (warnings, warning_count)) =
            (texts(arena, &flaw.parts), texts(arena, &flaw.warnings));
        Self {
            kind: arena.text(flaw.kind.name()),
            parts,
            part_count,
            volume,
            depth,
            at,
            count,
            total_volume,
            warnings,
            warning_count,
        }
    }
}

impl Unchecked {
    fn new(arena: &mut Arena, own: selvedge::Unchecked) -> Self {
        let ((parts, part_count), Failure(status, message)) = (texts(arena, &own.parts), own.error.into());
        Self { parts, part_count, status, message: arena.text(&message) }
    }
}

/// Finds where the parts of a selection overlap, leaves out what is below `min_volume`, and writes the rest as solids. The
/// flags are SELVEDGE_GAPS and SELVEDGE_IN_MEMORY. A part or a pair that fails is no error here.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_model_overlaps(
    model: Handle,
    selection: Handle,
    min_volume: f64,
    outputs: *const Output,
    output_count: usize,
    flags: u32,
    options: Handle,
    flaws: *mut Flaws,
) -> Status {
    let check = || {
        if flags & !(SELVEDGE_GAPS | SELVEDGE_IN_MEMORY) != 0 {
            return Err(invalid(format!("{flags} holds an unknown flag")));
        }
        let (audit, options) =
            (Audit::new(&*find::<Model>(model)?, &chosen(selection)?).min_volume(min_volume), settings(options)?);
        let audit = audit.gaps(flags & SELVEDGE_GAPS != 0).in_memory(flags & SELVEDGE_IN_MEMORY != 0);
        let audit = unsafe { destinations(outputs, output_count) }?
            .into_iter()
            .fold(audit, |audit, (path, format)| audit.output(path, format));
        let Verdict { flaws, unchecked, warnings, files, .. } =
            with_own_threads(|count| audit.threads(count).run(&options))?;
        let mut arena = Arena::default();
        let ((items, count), (unchecked, unchecked_count)) =
            (arena.each(&flaws, Flaw::new), arena.each(unchecked, Unchecked::new));
        let ((warnings, warning_count), (files, file_count)) =
            (texts(&mut arena, &warnings), all_files(&mut arena, &files)?);
        let handle = register(FlawList { flaws, _arena: arena });
        Ok(Flaws { handle, items, count, unchecked, unchecked_count, warnings, warning_count, files, file_count })
    };
    unsafe { answer(flaws, check) }
}

/// Makes the solid of one flaw in a list, in its place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn selvedge_flaw_solid(
    flaws: Handle,
    index: usize,
    options: Handle,
    solid: *mut Handle,
) -> Status {
    let make = || {
        let (list, options) = (find::<FlawList>(flaws)?, settings(options)?);
        let flaw = list.flaws.get(index).ok_or_else(|| invalid(format!("there is no flaw {index}")))?;
        work(|| flaw.solid_with(&options)).map(register)
    };
    unsafe { answer(solid, make) }
}
