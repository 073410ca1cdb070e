//! A file that is written beside its target, and takes the target's place only when complete.
//!
//! Where the system allows it, the file has no name until then, so nothing is left however the process ends. Elsewhere
//! it has a hidden one.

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
    /// Absent while the file has no name.
    temporary: Option<Registered>,
    target: PathBuf,
    replaces: bool,
}

struct Registered(TempPath);

impl Registered {
    /// Makes a file under a new hidden name beside a target.
    fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        let mut staged = staged();
        let paths = staged.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let (made, path) = tempfile::Builder::new().prefix(".selvedge-").make_in(folder(target), make)?.into_parts();
        paths.push(path.to_path_buf());
        Ok((made, Self(path)))
    }
}

fn folder(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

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
        let (file, temporary) = match nameless::create(folder(&target)) {
            Some(file) => (file, None),
            None => {
                Registered::beside(&target, |path| File::create_new(path)).map(|(file, name)| (file, Some(name)))?
            }
        };
        if let Some(old) = &old {
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file: BufWriter::new(file), temporary, target, replaces: old.is_some() })
    }

    /// Starts, fills and commits a file.
    pub fn write_whole(target: &Path, contents: &[u8]) -> io::Result<()> {
        let mut file = Self::create(target)?;
        file.write_all(contents)?;
        file.commit()
    }

    /// Puts the file in its place.
    pub fn commit(self) -> io::Result<()> {
        let file = self.file.into_inner()?;
        if self.replaces {
            // A crash must not leave the old name on contents that never reached the disk.
            file.sync_data()?;
        }
        let named = || Registered::beside(&self.target, |path| nameless::link(&file, path)).map(|((), name)| name);
        let temporary = self.temporary.map_or_else(named, Ok)?;
        drop(file);
        fs::rename(&temporary.0, &self.target)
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

#[cfg(target_os = "linux")]
mod nameless {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    use super::{File, Path, PathBuf, io};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    /// A file in a folder, if it can have no name now and get one later.
    pub fn create(folder: &Path) -> Option<File> {
        let file = open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from_raw_mode(0o666)).ok()?;
        Some(file.into()).filter(|file| handle(file).exists())
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use super::{File, Path, io};

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
