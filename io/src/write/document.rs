//! A file of parts, on the disk or in memory.

use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

use super::{Camera, Format, Item, Omission, Staged, Writer};

/// Where files go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sink {
    /// To their paths.
    #[default]
    Disk,
    /// To the caller.
    Memory,
}

enum Open {
    Disk(Writer<Staged>),
    Memory(Writer<Cursor<Vec<u8>>>),
}

/// An unfinished file of parts. Dropping it leaves the disk as it was.
pub struct Document {
    path: PathBuf,
    format: Format,
    writer: Open,
}

impl Document {
    /// Starts a file.
    pub fn create(path: &Path, format: Format, camera: &Camera, sink: Sink) -> io::Result<Self> {
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        let writer = match sink {
            Sink::Disk => Open::Disk(Writer::new(format, &title, camera, Staged::create(path)?)?),
            Sink::Memory => Open::Memory(Writer::new(format, &title, camera, Cursor::default())?),
        };
        Ok(Self { path: path.into(), format, writer })
    }

    /// Adds a part, and returns the files that will hold it.
    pub fn add(&mut self, item: &Item) -> Result<Vec<PathBuf>, Omission> {
        match &mut self.writer {
            Open::Disk(writer) => writer.add(item)?,
            Open::Memory(writer) => writer.add(item)?,
        }
        let colours = (self.format == Format::Obj && item.color.is_some()).then(|| self.path.with_extension("mtl"));
        Ok([self.path.clone()].into_iter().chain(colours).collect())
    }

    /// Completes the file, and puts it in its place. What goes to memory is returned, with its path.
    pub fn commit(self) -> io::Result<Vec<(PathBuf, Vec<u8>)>> {
        let second = self.path.with_extension("mtl");
        match self.writer {
            Open::Disk(writer) => {
                let (mut file, colours) = writer.finish()?;
                if let Some(text) = colours {
                    file.flush()?;
                    Staged::write_whole(&second, text.as_bytes())?;
                }
                file.commit().map(|()| Vec::new())
            }
            Open::Memory(writer) => {
                let (file, colours) = writer.finish()?;
                let colours = colours.map(|text| (second, text.into_bytes()));
                Ok([(self.path, file.into_inner())].into_iter().chain(colours).collect())
            }
        }
    }
}
