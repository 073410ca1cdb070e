//! The files that hold one conformal mesh of all parts.

use std::io;
use std::path::PathBuf;

use selvedge_io::{Sink, Staged};

use super::Written;
use crate::crew::Crew;
use crate::error::unwritable;
use crate::{Conformal, Error, Result};

/// Each with its unfinished file, unless it goes to memory.
#[derive(Default)]
pub struct Meshes(Vec<(PathBuf, Option<Staged>)>);

impl Meshes {
    pub(super) fn add(&mut self, path: &std::path::Path, sink: Sink) -> io::Result<()> {
        self.0.push((path.into(), (sink == Sink::Disk).then(|| Staged::create(path)).transpose()?));
        Ok(())
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.0.iter().map(|(path, _)| path.clone())
    }

    /// Makes the model of so many parts, which lacks some others, and writes it.
    pub fn commit(
        self,
        [parts, lacking]: [usize; 2],
        crew: &Crew,
        model: impl FnOnce() -> Result<Conformal>,
    ) -> Vec<Written> {
        let made = (parts > 0 && !self.0.is_empty()).then(|| {
            let model = model()?;
            Ok((crew.whole(parts, |options, _| model.shared_mesh(options))?, model))
        });
        let commit = |(path, file): (PathBuf, Option<Staged>)| {
            let mut written = Written::new(path, 0, lacking);
            let outcome = match &made {
                Some(Ok(((mesh, warnings), model))) => {
                    written.parts = mesh.owners.chunk_by(|a, b| a == b).count();
                    written.missing += model.missing().len();
                    written.notes.clone_from(warnings);
                    match file {
                        _ if written.parts == 0 => Ok(()),
                        Some(mut file) => model.encode(mesh, &mut file).and_then(|()| file.commit()),
                        None => {
                            written.contents.push((written.path.clone(), Vec::new()));
                            model.encode(mesh, &mut written.contents[0].1)
                        }
                    }
                }
                Some(Err(error)) => Err(io::Error::other(Error::clone(error))),
                None => Ok(()),
            };
            Written { error: outcome.err().map(|error| unwritable(&written.path, &error)), ..written }
        };
        self.0.into_iter().map(commit).collect()
    }
}
