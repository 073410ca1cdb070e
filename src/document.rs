//! Writes solids to files and to memory.

use std::io::{self, Cursor};
use std::path::Path;
use std::str::FromStr;

use selvedge_brep::{Detail, Meter};
use selvedge_io::{Content, Item, Need, Omission, PICTURE_ANGLE, Writer};

use crate::error::{failure, invalid};
use crate::{Error, Options, Result, Solid};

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
}

impl Format {
    const ALL: [Self; 8] =
        [Self::Step, Self::Stl, Self::TextStl, Self::Obj, Self::ThreeMf, Self::Glb, Self::Json, Self::Png];

    fn inner(self) -> selvedge_io::Format {
        match self {
            Self::Step => selvedge_io::Format::Step,
            Self::Stl => selvedge_io::Format::Stl,
            Self::TextStl => selvedge_io::Format::TextStl,
            Self::Obj => selvedge_io::Format::Obj,
            Self::ThreeMf => selvedge_io::Format::ThreeMf,
            Self::Glb => selvedge_io::Format::Glb,
            Self::Json => selvedge_io::Format::Json,
            Self::Png => selvedge_io::Format::Png,
        }
    }
}

/// Reads a file's extension in either case and without its dot, or `text-stl`.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = selvedge_io::Format::EXTENSIONS.into_iter().chain([("text-stl", selvedge_io::Format::TextStl)]);
        let inner = names.clone().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|(_, format)| format);
        Self::ALL.into_iter().find(|format| Some(format.inner()) == inner).ok_or_else(|| {
            invalid(format!(
                "{name:?} names no format; use {}",
                Vec::from_iter(names.map(|(known, _)| known)).join(", ")
            ))
        })
    }
}

/// What became of one solid when it was rounded for STEP.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rounding {
    /// Its name in the document.
    pub name: String,
    /// What was collapsed or split, for people to read. It is empty if nothing was.
    pub changes: String,
    /// The uncertainty that the file states for it.
    pub uncertainty: f64,
}

/// Solids with names and colours, to be written together. Empty ones are left out, and any other that the format
/// cannot hold makes the whole an error.
#[derive(Clone, Debug, Default)]
pub struct Document {
    parts: Vec<(String, Solid, Option<[u8; 3]>)>,
}

impl Document {
    /// A document without solids.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a solid. A colour is red, green and blue, in sRGB.
    pub fn add(&mut self, name: &str, solid: &Solid, color: Option<[u8; 3]>) -> &mut Self {
        self.parts.extend((!solid.is_empty()).then(|| (name.into(), solid.clone(), color)));
        self
    }

    /// Writes a file, in the format that the path's extension names. An old file is replaced only by a complete one.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_with(path, None, &Options::new())
    }

    /// The same under these options, and in another format if one is given.
    pub fn write_with(&self, path: impl AsRef<Path>, format: Option<Format>, options: &Options) -> Result<()> {
        self.write_reporting(path, format, options).map(drop)
    }

    /// The same, and tells what rounding did to each solid that is not empty. Only STEP is rounded, so for any other
    /// format the list is empty.
    pub fn write_reporting(
        &self,
        path: impl AsRef<Path>,
        format: Option<Format>,
        options: &Options,
    ) -> Result<Vec<Rounding>> {
        let path = path.as_ref();
        let format = format.map_or_else(|| path.extension().unwrap_or_default().to_string_lossy().parse(), Ok)?;
        let lost = |error: io::Error| Error::Write { path: path.into(), kind: error.kind(), cause: error.to_string() };
        options.run(|meter| {
            let mut file = selvedge_io::Document::create(path, format.inner()).map_err(lost)?;
            let roundings = self.fill(format, options, meter, lost, |item| file.add(&item).map(drop))?;
            file.commit().map(|()| roundings).map_err(lost)
        })
    }

    /// The contents of a file.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>> {
        self.to_bytes_with(format, &Options::new())
    }

    /// The contents of a file, under these options.
    pub fn to_bytes_with(&self, format: Format, options: &Options) -> Result<Vec<u8>> {
        self.to_bytes_reporting(format, options).map(|(bytes, _)| bytes)
    }

    /// The same, with what [`Self::write_reporting`] tells.
    pub fn to_bytes_reporting(&self, format: Format, options: &Options) -> Result<(Vec<u8>, Vec<Rounding>)> {
        let lost = |error: io::Error| Error::Failed(error.to_string());
        options.run(|meter| {
            let title = if let [(name, ..)] = &self.parts[..] { name } else { "assembly" };
            let mut writer = Writer::new(format.inner(), title, Cursor::new(Vec::new())).map_err(lost)?;
            let add = |item: Item| writer.add(&Item { color: item.color.filter(|_| format != Format::Obj), ..item });
            let roundings = self.fill(format, options, meter, lost, add)?;
            Ok((writer.finish().map_err(lost)?.0.into_inner(), roundings))
        })
    }

    fn fill(
        &self,
        format: Format,
        options: &Options,
        meter: &Meter,
        lost: impl Fn(io::Error) -> Error,
        mut add: impl FnMut(Item) -> Result<(), Omission>,
    ) -> Result<Vec<Rounding>> {
        if self.parts.is_empty() {
            return Err(invalid("there is nothing to write: every solid is empty"));
        }
        let mut roundings = Vec::new();
        for (name, solid, color) in &self.parts {
            let content = content(solid, format, options, meter).map_err(|error| match failure(error) {
                Error::Failed(cause) => Error::Failed(format!("{name}: {cause}")),
                other => other,
            })?;
            roundings.extend(content.rounded.as_ref().map(|rounded| Rounding {
                name: name.clone(),
                changes: rounded.changes.to_string(),
                uncertainty: rounded.uncertainty,
            }));
            add(Item { color: *color, ..Item::new(name, content) }).map_err(|omission| match omission {
                Omission::Io(error) => lost(error),
                other => Error::Failed(format!("{name}: {other}")),
            })?;
        }
        Ok(roundings)
    }
}

/// The form of a solid that a format stores.
fn content(solid: &Solid, format: Format, options: &Options, meter: &Meter) -> Result<Content, selvedge_brep::Error> {
    let (brep, mut content) = (&solid.0.brep, Content::default());
    match format.inner().need() {
        Need::Mesh => {
            let angle = options.detail.angle.or((format == Format::Png).then_some(PICTURE_ANGLE));
            content.mesh = Some(brep.mesh(Detail { angle, ..options.detail }, meter)?);
        }
        Need::Rounded => content.rounded = Some(brep.rounded(options.resolution, &solid.0.mass, meter)?),
        Need::Exact => {
            let names = solid.primitives().map(|primitive| primitive.name).collect();
            content.exact = Some((brep.clone(), brep.exact_geometry(meter)?, names));
        }
    }
    Ok(content)
}
