//! What a program that reads and writes other files beside ours may share with us.

use std::borrow::Cow;
use std::path::Path;

use selvedge_io::Staged;

use crate::Result;
use crate::error::unwritable;

/// Writes a file. An old one is replaced only by a complete one.
pub fn write_whole(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<()> {
    Staged::write_whole(path.as_ref(), contents.as_ref()).map_err(|error| unwritable(path.as_ref(), &error))
}

/// Removes every unfinished file, and lets no other be started: for a process that is about to exit without unwinding.
pub fn abandon_unfinished() {
    selvedge_io::abandon_staged_files();
}

/// Text in UTF-8, UTF-16 or Windows-1252, with any kind of line ending, as UTF-8 with line feeds.
pub fn decode_text(bytes: &[u8]) -> Cow<'_, str> {
    selvedge_io::decode_text(bytes)
}
