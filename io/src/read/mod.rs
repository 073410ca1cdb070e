//! Gets a file's bytes, tells their format by their content, and hands them to that format's reader.
//!
//! Each format has one folder here, and one line in [`FORMATS`].

mod brlcad;
mod cells;
pub mod densities;
mod exact;
mod gdml;
mod limits;
mod mcnp;
mod mesh;
mod number;
mod objects;
mod openmc;
mod openscad;
mod step;
pub mod text;
mod xml;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use rug::Rational;
use selvedge_model::{Error, Graph, Place, Problem, quoted};

/// What a format may need to be told.
#[derive(Clone, Debug)]
pub struct Reading {
    /// A curve of OpenSCAD whose `$fn` is from 1 to this is the polygon as drawn. Without it, every curve is.
    pub facets: Option<u32>,
    /// Assignments such as `width=20`, for OpenSCAD's `-D`.
    pub definitions: Vec<String>,
    /// The millimetres in one unit of a mesh, in place of 1 or of what its file says.
    pub unit: Option<Rational>,
}

impl Default for Reading {
    fn default() -> Self {
        Self { facets: Some(16), definitions: Vec::new(), unit: None }
    }
}

/// What a reader is given.
struct Source<'a> {
    /// The file's name in messages.
    file: &'a str,
    bytes: &'a [u8],
    /// Where other files that it names may be, if it came from a disk.
    folder: Option<&'a Path>,
    /// Where it is itself, if it was opened by name.
    path: Option<&'a Path>,
    reading: &'a Reading,
}

impl Source<'_> {
    /// Whether the file's name ends in a dot and these letters, in any case.
    fn has_extension(&self, wanted: &str) -> bool {
        Path::new(self.file).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
    }

    /// The file's name without its folder and extension.
    fn stem(&self) -> &str {
        Path::new(self.file).file_stem().and_then(|stem| stem.to_str()).unwrap_or("model")
    }

    /// The bytes of a file that this one names. Its path has to be relative, so that no name can reach a network.
    fn beside(&self, name: &str) -> Result<Vec<u8>, String> {
        let folder =
            self.folder.ok_or_else(|| format!("{} cannot be read: this model is not from a disk", quoted(name)))?;
        if !is_local(name) {
            return Err(format!("{} is not read: only a relative path to a local file is", quoted(name)));
        }
        read_plain_file(&folder.join(name)).map_err(|error| format!("{} cannot be read: {error}", quoted(name)))
    }

    fn problem(&self, place: Place, cause: impl Into<String>) -> Problem {
        Problem { file: self.file.into(), place, object: None, cause: cause.into() }
    }

    fn unreadable(&self, cause: impl ToString) -> Error {
        Error::Unreadable { file: self.file.into(), cause: cause.to_string() }
    }
}

/// One format of input.
struct Reader {
    /// What its files are, and how they start.
    description: &'static str,
    /// Gives nothing for a file of another format.
    read: fn(&Source) -> Option<Result<Graph, Error>>,
}

/// A deck's title may be any text, so it is tried before the formats that are known by their first word.
const FORMATS: [Reader; 8] = [
    exact::READER,
    step::READER,
    openscad::READER,
    gdml::READER,
    openmc::READER,
    mcnp::READER,
    mesh::READER,
    brlcad::READER,
];

impl Reading {
    /// Reads a file. One that is partly sound is no error: see [`Graph::warnings`] and [`Graph::damage`].
    pub fn open(&self, path: &Path) -> Result<Graph, Error> {
        self.load(&path.display().to_string(), read_file(path), Some(path), &FORMATS)
    }

    /// Reads a stream to its end. `file` is its name in messages.
    pub fn receive(&self, file: &str, stream: impl Read) -> Result<Graph, Error> {
        self.load(file, read_stream(stream), None, &FORMATS)
    }

    /// Reads a model from memory. `file` is its name in messages. No other file is looked at but the system's fonts.
    pub fn parse(&self, file: &str, bytes: &[u8]) -> Result<Graph, Error> {
        read(&Source { file, bytes, folder: None, path: None, reading: self }, &FORMATS)
    }

    fn load(
        &self,
        file: &str,
        bytes: std::io::Result<Vec<u8>>,
        path: Option<&Path>,
        formats: &[Reader],
    ) -> Result<Graph, Error> {
        let bytes = bytes.map_err(|cause| Error::Unreadable { file: file.into(), cause: cause.to_string() })?;
        let folder = Some(path.and_then(Path::parent).unwrap_or(Path::new("")));
        read(&Source { file, bytes: &bytes, folder, path, reading: self }, formats)
    }
}

/// Reads a model from memory in the default way.
pub fn parse(file: &str, bytes: &[u8]) -> Result<Graph, Error> {
    Reading::default().parse(file, bytes)
}

fn read(source: &Source, formats: &[Reader]) -> Result<Graph, Error> {
    formats.iter().find_map(|format| (format.read)(source)).unwrap_or_else(|| {
        let cause = match source.bytes {
            [0x1f, 0x8b, ..] | [b'P', b'K', 3, 4, ..] => "the file is compressed; unpack it first".into(),
            bytes if text::first_line(&text::decode(bytes)).is_none() => "the file is empty".into(),
            _ => {
                format!("not {}", Vec::from_iter(formats.iter().rev().map(|format| format.description)).join("; nor "))
            }
        };
        Err(source.unreadable(cause))
    })
}

/// Whether a name is a relative path, and so cannot reach a network.
fn is_local(name: &str) -> bool {
    !name.contains(':') && !name.starts_with(['/', '\\'])
}

/// Refuses a pipe or a device, which might never end.
fn read_plain_file(path: &Path) -> std::io::Result<Vec<u8>> {
    let is_plain = path.metadata().map_or(true, |metadata| metadata.is_file());
    if is_plain { read_file(path) } else { Err(std::io::Error::other("it is no plain file")) }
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
