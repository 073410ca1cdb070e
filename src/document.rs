//! Writes solids to files and to memory.

use std::collections::HashMap;
use std::io::{self, Cursor};
use std::path::Path;
use std::sync::Arc;

use selvedge_brep::Meter;
use selvedge_io::{Content, Item, Omission, Sink, Writer};

use crate::error::{invalid, unwritable};
use crate::{Conformal, Error, Format, Model, Options, Result, Selection, Solid};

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
/// cannot hold makes the whole an error. Rigid copies of one solid are stored once, in formats that have instances.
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
        let Some(format) = format.map_or_else(|| Format::of(path), Ok)?.inner() else {
            return self.conformal(options)?.write_msh(path, options).map(|_| Vec::new());
        };
        let lost = |error: io::Error| unwritable(path, &error);
        options.run(|meter| {
            let mut file = selvedge_io::Document::create(path, format, &options.camera, Sink::Disk).map_err(lost)?;
            let roundings = self.fill(format, options, meter, lost, |item| file.add(&item).map(drop))?;
            file.commit().map(|_| roundings).map_err(lost)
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
        let Some(format) = format.inner() else {
            return Ok((self.conformal(options)?.msh_bytes(options)?, Vec::new()));
        };
        let lost = |error: io::Error| Error::Failed(error.to_string());
        options.run(|meter| {
            let title = if let [(name, ..)] = &self.parts[..] { name } else { "assembly" };
            let mut writer = Writer::new(format, title, &options.camera, Cursor::new(Vec::new())).map_err(lost)?;
            let add = |item: Item| {
                writer.add(&Item { color: item.color.filter(|_| format != selvedge_io::Format::Obj), ..item })
            };
            let roundings = self.fill(format, options, meter, lost, add)?;
            Ok((writer.finish().map_err(lost)?.0.into_inner(), roundings))
        })
    }

    fn conformal(&self, options: &Options) -> Result<Conformal> {
        let shapes = self.parts.iter().map(|(name, solid, _)| (&**name, solid.shape()));
        Model::of_shapes(shapes)?.assembly(&Selection::new())?.conformal_with(options)
    }

    fn fill(
        &self,
        format: selvedge_io::Format,
        options: &Options,
        meter: &Meter,
        lost: impl Fn(io::Error) -> Error,
        mut add: impl FnMut(Item) -> Result<(), Omission>,
    ) -> Result<Vec<Rounding>> {
        if self.parts.is_empty() {
            return Err(invalid("there is nothing to write: every solid is empty"));
        }
        let (mut roundings, mut known) = (Vec::new(), HashMap::<_, (usize, Arc<Content>)>::new());
        let key = |solid: &Solid| Arc::as_ptr(&solid.0.own);
        let last: HashMap<_, _> = self.parts.iter().map(|(_, solid, _)| key(solid)).zip(0..).collect();
        for (index, (name, solid, color)) in self.parts.iter().enumerate() {
            let make = || match solid.0.own.content(&[format], options, meter) {
                (content, None) => Ok((index, Arc::new(content))),
                (_, Some(Error::Failed(cause))) => Err(Error::Failed(format!("{name}: {cause}"))),
                (_, Some(error)) => Err(error),
            };
            let (first, content) = known.remove(&key(solid)).map_or_else(make, Ok)?;
            known.extend((index < last[&key(solid)]).then(|| (key(solid), (first, content.clone()))));
            roundings.extend(content.rounded.as_ref().map(|rounded| Rounding {
                name: name.clone(),
                changes: rounded.changes.to_string(),
                uncertainty: rounded.uncertainty,
            }));
            let (placement, prototype) = (solid.0.motion.affine(), Some(first));
            add(Item { color: *color, placement, prototype, ..Item::new(name, content) }).map_err(|omission| {
                match omission {
                    Omission::Io(error) => lost(error),
                    other => Error::Failed(format!("{name}: {other}")),
                }
            })?;
        }
        Ok(roundings)
    }
}

impl Solid {
    /// Writes a file, in the format that the path's extension names. [`Document`] has more choices.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let name = path.as_ref().file_stem().unwrap_or_default().to_string_lossy();
        Document::new().add(&name, self, None).write(&path)
    }

    /// The contents of a file.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>> {
        Document::new().add("solid", self, None).to_bytes(format)
    }
}
