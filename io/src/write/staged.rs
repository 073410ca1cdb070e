//! A file that is written beside its target under a hidden name, and takes the target's place only when complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

/// The temporary files that exist now. It is `None` once they have been abandoned.
static STAGED: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn staged() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    STAGED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every unfinished file and lets no other be started: for a process that is about to exit without unwinding.
pub fn abandon_staged_files() {
    for path in staged().take().into_iter().flatten() {
        // Nothing more can be done about a file that will not go.
        let _ = fs::remove_file(path);
    }
}

/// An unfinished file. Dropping it leaves the target as it was, and nothing else behind.
pub struct Staged {
    file: BufWriter<File>,
    temporary: Registered,
    target: PathBuf,
    replaces: bool,
}

struct Registered(TempPath);

impl Drop for Registered {
    fn drop(&mut self) {
        if let Some(paths) = staged().as_mut() {
            // The file goes first, so that it is never both present and unlisted.
            let _ = fs::remove_file(&self.0);
            paths.retain(|path| *path != *self.0);
        }
    }
}

impl Staged {
    /// Starts a file. If `target` exists, a link is followed and the permissions carry over.
    pub fn create(target: &Path) -> io::Result<Self> {
        let old = fs::metadata(target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file() || old.permissions().readonly()) {
            return Err(io::Error::other("it exists, and is not a file that may be written"));
        }
        let target = if old.is_some() { fs::canonicalize(target)? } else { std::path::absolute(target)? };
        let mut staged = staged();
        let paths = staged.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let folder = target.parent().unwrap_or(&target);
        let made = tempfile::Builder::new().prefix(".selvedge-").make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = made.into_parts();
        if let Some(old) = &old {
            file.set_permissions(old.permissions())?;
        }
        paths.push(temporary.to_path_buf());
        Ok(Self { file: BufWriter::new(file), temporary: Registered(temporary), target, replaces: old.is_some() })
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        let file = self.file.into_inner()?;
        if self.replaces {
            // A crash must not leave the old name on contents that never reached the disk.
            file.sync_data()?;
        }
        drop(file);
        fs::rename(&self.temporary.0, &self.target)
    }
}

impl Write for Staged {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Staged {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
