//! Output files: their formats, their names, and how they get to the disk whole or not at all.

mod document;
pub mod drawing;
mod glb;
mod item;
mod json;
mod msh;
mod names;
mod obj;
mod picture;
mod staged;
mod step;
mod stl;
mod three_mf;
mod tree;

pub(crate) use json::VERSION as JSON_VERSION;
use std::io::{self, Seek, Write};

pub use document::{Document, Sink};
pub use item::{Content, Item, Mark};
pub use msh::write_msh;
pub use names::{Distinct, file_stems};
pub use picture::Camera;
pub use staged::{Staged, abandon_staged_files};

/// The angle of a mesh for a picture, in radians. That shows the corners of a coarser one.
pub const PICTURE_ANGLE: f64 = 0.2;

/// A format that parts can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// STEP AP214.
    Step,
    /// Binary STL.
    Stl,
    /// STL as text.
    TextStl,
    /// Wavefront OBJ, with its colours in a second file.
    Obj,
    /// The 3D Manufacturing Format.
    ThreeMf,
    /// Binary glTF 2.0.
    Glb,
    /// The exact boundary as JSON.
    Json,
    /// A shaded picture.
    Png,
}

/// The form of a part that a format stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// [`Content::mesh`].
    Mesh,
    /// [`Content::rounded`].
    Rounded,
    /// [`Content::exact`].
    Exact,
}

impl Format {
    /// Each extension, with the format that it chooses.
    pub const EXTENSIONS: [(&str, Self); 8] = [
        ("step", Self::Step),
        ("stp", Self::Step),
        ("stl", Self::Stl),
        ("obj", Self::Obj),
        ("3mf", Self::ThreeMf),
        ("glb", Self::Glb),
        ("json", Self::Json),
        ("png", Self::Png),
    ];

    /// What it needs of each part.
    pub fn need(self) -> Need {
        match self {
            Self::Step => Need::Rounded,
            Self::Json => Need::Exact,
            Self::Stl | Self::TextStl | Self::Obj | Self::ThreeMf | Self::Glb | Self::Png => Need::Mesh,
        }
    }
}

/// Why a part was not added to a file.
#[derive(Debug, thiserror::Error)]
pub enum Omission {
    /// Nothing of the part is left at the format's precision. The file is unharmed.
    #[error("the part is too small or too thin for {0}, and is not written")]
    Vanishes(&'static str),
    /// The format cannot hold the part. The file is unharmed.
    #[error("{0}")]
    Unfit(&'static str),
    /// The file is lost.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Writes parts one after another in one format.
trait Encoder<W> {
    /// Writes nothing unless it writes the whole part, or the sink fails. So it lets the meter interrupt it only
    /// before it has changed anything.
    fn add(&mut self, item: &Item) -> Result<(), Omission>;

    /// Gives the sink back, with the contents of a second file if the format has one.
    fn finish(self: Box<Self>) -> io::Result<(W, Option<String>)>;
}

/// Writes parts to any sink, one after another.
pub struct Writer<W>(Box<dyn Encoder<W>>);

impl<W: Write + Seek + 'static> Writer<W> {
    /// Starts at the start of a sink. `title` names the whole, and is the file's name without its extension.
    pub fn new(format: Format, title: &str, camera: &Camera, sink: W) -> io::Result<Self> {
        Ok(Self(match format {
            Format::Step => Box::new(step::Step::new(sink, title)?),
            Format::Stl => Box::new(stl::Binary::new(sink)?),
            Format::TextStl => Box::new(stl::Text(sink)),
            Format::Obj => Box::new(obj::Obj::new(sink, title)?),
            Format::ThreeMf => Box::new(three_mf::ThreeMf::new(sink)),
            Format::Glb => Box::new(glb::Glb::new(sink, title)),
            Format::Json => Box::new(json::Json::new(sink)?),
            Format::Png => Box::new(picture::Picture::new(sink, *camera)),
        }))
    }

    /// Adds a part. If the current meter interrupts this, the part is left out and the file is unharmed.
    pub fn add(&mut self, item: &Item) -> Result<(), Omission> {
        self.0.add(item)
    }

    /// Completes the file and gives the sink back. For OBJ with colours, the text of `TITLE.mtl` comes with it.
    pub fn finish(self) -> io::Result<(W, Option<String>)> {
        self.0.finish()
    }
}
