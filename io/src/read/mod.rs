//! Gets a database's bytes, tells its encoding by their content, and hands them to that encoding's reader.

mod bytes;
mod tcl;
pub mod text;
mod v4;
mod v4_ascii;
mod v4_fields;
mod v5;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::database::{Body, Samples};
use crate::{Database, Error, limits};

impl Database {
    /// Reads a file in any of BRL-CAD's four encodings. The path `-` means standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (file, bytes) = if path == Path::new("-") {
            ("standard input".into(), read_stream(std::io::stdin().lock()))
        } else {
            (path.display().to_string(), read_file(path))
        };
        let bytes = bytes.map_err(|cause| Error::Unreadable { file: file.clone(), cause: cause.to_string() })?;
        let mut database = Self::parse(&file, &bytes)?;
        database.look_for_samples(path.parent().unwrap_or(path));
        Ok(database)
    }

    /// Notes the files of samples that are neither in the database's folder nor in the current one. None is opened.
    fn look_for_samples(&mut self, folder: &Path) {
        for object in &mut self.objects {
            if let Body::Unsupported { data: Some(samples), .. } = &mut object.body
                && let Samples::File(name) = samples
                && [folder, Path::new("")].iter().all(|folder| matches!(folder.join(&name).try_exists(), Ok(false)))
            {
                *samples = Samples::MissingFile(std::mem::take(name));
            }
        }
    }

    /// Reads a database from memory. `file` is its name in messages.
    ///
    /// A file that is partly sound is no error: see [`Self::warnings`] and [`Self::damage`].
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Self, Error> {
        let mut database = Self::new(file);
        if bytes.starts_with(&v5::HEADER) {
            v5::read(bytes, &mut database);
        } else if matches!(bytes, [b'I', 0..=9, b'v', b'4', 0, ..]) {
            v4::read(bytes, &mut database);
        } else {
            let text = text::decode(bytes);
            let first = text.lines().map(str::trim_ascii).find(|line| !line.is_empty() && !line.starts_with('#'));
            let words: Vec<_> = first.unwrap_or_default().split_ascii_whitespace().take(3).collect();
            match words[..] {
                ["I", _, "v4"] => v4_ascii::read(&text, &mut database),
                ["title" | "units" | "put" | "attr" | "color", ..] => tcl::read(&text, &mut database),
                _ => return Err(Error::Unreadable { file: file.into(), cause: foreign(bytes, first).into() }),
            }
        }
        database.finish()
    }
}

fn foreign(bytes: &[u8], first_line: Option<&str>) -> &'static str {
    match bytes {
        _ if first_line.is_none() => "the file is empty",
        [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => "the file is compressed; unpack it first",
        _ => "not a BRL-CAD database: it starts with neither a binary header, nor 'I 1 v4', nor 'title' or 'put'",
    }
}

fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return read_stream(file);
    }
    if metadata.len() > limits::FILE_BYTES {
        let cause = format!("the file has {} bytes, and the limit is {} MiB", metadata.len(), limits::FILE_BYTES >> 20);
        return Err(std::io::Error::other(cause));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    file.take(limits::FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn read_stream(mut stream: impl Read) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.by_ref().take(limits::STREAM_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == limits::STREAM_BYTES && stream.read(&mut [0])? > 0 {
        let cause = format!("a stream is past the limit of {} MiB; save it to a file", limits::STREAM_BYTES >> 20);
        return Err(std::io::Error::other(cause));
    }
    Ok(bytes)
}
