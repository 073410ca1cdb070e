//! Output files: their formats, their names, and how they get to the disk whole or not at all.

mod names;
mod staged;
mod stl;

use std::path::Path;

pub use names::file_stems;
pub use staged::{Staged, abandon_staged_files};
pub use stl::{StlFacets, StlWriter};

/// A format that parts can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Binary STL.
    Stl,
}

impl Format {
    /// Each extension, with the format that it chooses.
    pub const EXTENSIONS: [(&str, Self); 1] = [("stl", Self::Stl)];

    /// The format that a path's extension names, in either case.
    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::EXTENSIONS.iter().find(|(known, _)| extension.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
    }
}
