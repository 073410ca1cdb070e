//! Finds the files that a database names.

use std::path::{Path, PathBuf};

use selvedge_model::quoted;

use crate::read::{is_local, read_plain_file};

/// A file that was there when its database was read.
#[derive(Clone, Debug)]
pub struct Found {
    pub path: PathBuf,
    /// Whether only the last part of its name was heeded.
    pub is_displaced: bool,
}

pub const DISPLACED: &str =
    "its file is named by an absolute path; the one of that name beside the model is read instead";

/// Looks in the database's folder, and then in the current one. An absolute path, which could reach a network and is mostly
/// of another machine, stands for its last part.
pub fn find(name: &str, folder: Option<&Path>) -> Result<Found, String> {
    let folder =
        folder.ok_or_else(|| format!("its file {} cannot be read: this model is not from a disk", quoted(name)))?;
    let (is_displaced, folders) = (!is_local(name), [folder, Path::new("")]);
    let own = if is_displaced { name.rsplit(['/', '\\', ':']).next().unwrap_or_default() } else { name };
    let mut paths = folders[..if is_displaced { 1 } else { 2 }].iter().map(|folder| folder.join(own));
    let path = paths.find(|path| !own.is_empty() && !matches!(path.try_exists(), Ok(false)));
    let advice = if is_displaced { "no absolute path is followed, so put it" } else { "put it" };
    let missing = || format!("its file {} is missing; {advice} beside the model", quoted(name));
    path.map(|path| Found { path, is_displaced }).ok_or_else(missing)
}

impl Found {
    pub fn read(&self) -> Result<Vec<u8>, String> {
        read_plain_file(&self.path)
            .map_err(|error| format!("its file {} cannot be read: {error}", quoted(&self.path.to_string_lossy())))
    }
}
