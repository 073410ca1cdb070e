//! The formats of output.

use std::path::Path;
use std::str::FromStr;

use crate::error::invalid;
use crate::{Error, Result};

/// A format that solids can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// STEP AP214.
    Step,
    /// Binary STL.
    Stl,
    /// STL as text.
    TextStl,
    /// Wavefront OBJ. Its colours go in a second file, so in memory it has none.
    Obj,
    /// The 3D Manufacturing Format.
    ThreeMf,
    /// Binary glTF 2.0.
    Glb,
    /// The exact boundary as JSON.
    Json,
    /// A shaded picture with the true edges.
    Png,
    /// Gmsh 4.1: the triangles of a [conformal](crate::Conformal) model.
    Msh,
}

impl Format {
    const ALL: [Self; 9] =
        [Self::Step, Self::Stl, Self::TextStl, Self::Obj, Self::ThreeMf, Self::Glb, Self::Json, Self::Png, Self::Msh];

    /// The format that a path's extension names, in either case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        path.as_ref().extension().unwrap_or_default().to_string_lossy().parse()
    }

    pub(crate) fn extensions() -> impl Iterator<Item = (&'static str, Option<selvedge_io::Format>)> + Clone {
        selvedge_io::Format::EXTENSIONS.into_iter().map(|(name, format)| (name, Some(format))).chain([("msh", None)])
    }

    /// Absent for the format that takes all parts at once.
    pub(crate) fn inner(self) -> Option<selvedge_io::Format> {
        Some(match self {
            Self::Step => selvedge_io::Format::Step,
            Self::Stl => selvedge_io::Format::Stl,
            Self::TextStl => selvedge_io::Format::TextStl,
            Self::Obj => selvedge_io::Format::Obj,
            Self::ThreeMf => selvedge_io::Format::ThreeMf,
            Self::Glb => selvedge_io::Format::Glb,
            Self::Json => selvedge_io::Format::Json,
            Self::Png => selvedge_io::Format::Png,
            Self::Msh => return None,
        })
    }
}

/// Reads a file's extension in either case and without its dot, or `text-stl`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = Self::extensions().chain([("text-stl", Some(selvedge_io::Format::TextStl))]);
        let inner = names.clone().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|(_, format)| format);
        Self::ALL.into_iter().find(|format| Some(format.inner()) == inner).ok_or_else(|| {
            invalid(format!(
                "{name:?} names no format; use {}",
                Vec::from_iter(names.map(|(known, _)| known)).join(", ")
            ))
        })
    }
}
