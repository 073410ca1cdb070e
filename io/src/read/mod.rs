//! Gets a file's bytes, tells their format by their content, and hands them to that format's reader.
//!
//! Each format has one folder here, and one line in [`FORMATS`].

mod brlcad;
mod limits;
mod number;
pub mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use selvedge_model::{Error, Graph};

/// What a reader is given.
struct Source<'a> {
    /// The file's name in messages.
    file: &'a str,
    bytes: &'a [u8],
    /// Where other files that it names may be, if it came from a disk.
    folder: Option<&'a Path>,
}

/// One format of input.
struct Reader {
    /// What its files are, and how they start.
    description: &'static str,
    /// Gives nothing for a file of another format.
    read: fn(&Source) -> Option<Result<Graph, Error>>,
}

const FORMATS: [Reader; 1] = [brlcad::READER];

/// Reads a file. One that is partly sound is no error: see [`Graph::warnings`] and [`Graph::damage`].
pub fn open(path: &Path) -> Result<Graph, Error> {
    read_from(&path.display().to_string(), read_file(path), path.parent().unwrap_or(path))
}

/// Reads a stream to its end. `file` is its name in messages.
pub fn receive(file: &str, stream: impl Read) -> Result<Graph, Error> {
    read_from(file, read_stream(stream), Path::new(""))
}

/// Reads a model from memory. `file` is its name in messages.
pub fn parse(file: &str, bytes: &[u8]) -> Result<Graph, Error> {
    read(&Source { file, bytes, folder: None })
}

fn read_from(file: &str, bytes: std::io::Result<Vec<u8>>, folder: &Path) -> Result<Graph, Error> {
    let bytes = bytes.map_err(|cause| Error::Unreadable { file: file.into(), cause: cause.to_string() })?;
    read(&Source { file, bytes: &bytes, folder: Some(folder) })
}

fn read(source: &Source) -> Result<Graph, Error> {
    FORMATS.iter().find_map(|format| (format.read)(source)).unwrap_or_else(|| {
        let cause = match source.bytes {
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => "the file is compressed; unpack it first".into(),
            bytes if text::first_line(&text::decode(bytes)).is_none() => "the file is empty".into(),
            _ => format!("not {}", FORMATS.map(|format| format.description).join(", nor ")),
        };
        Err(Error::Unreadable { file: source.file.into(), cause })
    })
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
