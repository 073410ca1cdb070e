//! A file of parts on the disk.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::{Format, Item, Omission, Staged, Writer};

/// An unfinished file of parts. Dropping it leaves the disk as it was.
pub struct Document {
    path: PathBuf,
    format: Format,
    writer: Writer<Staged>,
}

impl Document {
    /// Starts a file.
    pub fn create(path: &Path, format: Format) -> io::Result<Self> {
        let title = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self { path: path.into(), format, writer: Writer::new(format, &title, Staged::create(path)?)? })
    }

    /// Adds a part, and returns the files that will hold it.
    pub fn add(&mut self, item: &Item) -> Result<Vec<PathBuf>, Omission> {
        self.writer.add(item)?;
        let colours = (self.format == Format::Obj && item.color.is_some()).then(|| self.path.with_extension("mtl"));
        Ok([self.path.clone()].into_iter().chain(colours).collect())
    }

    /// Completes the file, and puts it in its place.
    pub fn commit(self) -> io::Result<()> {
        let (mut file, colours) = self.writer.finish()?;
        if let Some(text) = colours {
            file.flush()?;
            let mut second = Staged::create(&self.path.with_extension("mtl"))?;
            second.write_all(text.as_bytes())?;
            second.commit()?;
        }
        file.commit()
    }
}
