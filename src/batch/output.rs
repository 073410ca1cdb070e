//! Sends parts to a batch's paths: a file for each part, or one file for all.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use selvedge_io::{Document, Format, Item, Need, Omission, Sink};

use super::meshes::Meshes;
use super::report::{Contents, Report, Written};
use crate::error::unwritable;
use crate::{Error, Options, Result};

const NAME: &str = "{name}";

/// A part whose content lacks what a format needs has had its error already.
fn takes(item: &Item, format: Format) -> bool {
    match format.need() {
        Need::Mesh => item.content.mesh.is_some(),
        Need::Rounded => item.content.rounded.is_some(),
        Need::Exact => item.content.exact.is_some(),
    }
}

fn note(report: &mut Report, path: &Path, result: Result<Vec<PathBuf>, Omission>) {
    match result {
        Ok(paths) => report.files.extend(paths),
        Err(omission @ Omission::Vanishes(_)) => report.warnings.push(omission.to_string()),
        Err(Omission::Io(error)) => report.fail(unwritable(path, &error)),
        Err(omission) => report.fail(unwritable(path, &io::Error::other(omission))),
    }
}

/// Runs a step of writing under a time limit.
fn within<T>(options: &Options, time: Option<Duration>, step: impl FnOnce() -> T) -> Result<T> {
    options.run_under(&options.meter(time), |_| Ok(step()))
}

/// The files that hold one part each. Any thread may write them.
pub struct Output {
    patterns: Vec<(String, Format)>,
    sink: Sink,
    /// Of these files and the shared ones.
    pub formats: Vec<Format>,
    /// What each picture shows behind its parts.
    backdrop: Vec<Item>,
}

struct SharedFile {
    path: PathBuf,
    format: Format,
    /// A file that fails is dropped at once, which removes it.
    document: io::Result<Document>,
    parts: usize,
    missing: usize,
}

/// The files that hold all the parts, which are added in order.
pub struct SharedFiles {
    files: Vec<SharedFile>,
    pub meshes: Meshes,
}

impl Output {
    /// Checks the paths, so that a wrong one is refused before any part is evaluated.
    pub fn new(
        paths: &[(PathBuf, Option<crate::Format>)],
        sink: Sink,
        options: &Options,
    ) -> Result<(Self, SharedFiles)> {
        let (mut patterns, mut shared, mut formats) = (Vec::new(), Vec::new(), Vec::new());
        let mut meshes = Meshes::default();
        for (path, format) in paths {
            let refuse = |kind, cause: String| unwritable(path, &io::Error::new(kind, cause));
            let format = format.or(crate::Format::of(path).ok()).map(crate::Format::inner).ok_or_else(|| {
                let known = Vec::from_iter(crate::Format::extensions().map(|(extension, _)| format!(".{extension}")))
                    .join(", ");
                refuse(io::ErrorKind::InvalidInput, format!("its extension names no format; use {known}"))
            })?;
            let folder = path.ancestors().skip(1).find(|folder| !has_name(folder)).unwrap_or(Path::new(""));
            if sink == Sink::Disk && !folder.as_os_str().is_empty() && !folder.is_dir() {
                return Err(refuse(io::ErrorKind::NotFound, format!("there is no folder {}", folder.display())));
            }
            let Some(format) = format else {
                if has_name(path) {
                    return Err(refuse(
                        io::ErrorKind::InvalidInput,
                        "a conformal mesh holds all parts, and has no {name}".into(),
                    ));
                }
                meshes.add(path, sink).map_err(|error| unwritable(path, &error))?;
                continue;
            };
            formats.push(format);
            if has_name(path) {
                let not_text = || refuse(io::ErrorKind::InvalidInput, format!("a path with {NAME} must be UTF-8"));
                patterns.push((path.to_str().ok_or_else(not_text)?.into(), format));
            } else {
                let document = Document::create(path, format, &options.camera, sink);
                let document = Ok(document.map_err(|error| unwritable(path, &error))?);
                shared.push(SharedFile { path: path.clone(), format, document, parts: 0, missing: 0 });
            }
        }
        Ok((Self { patterns, sink, formats, backdrop: Vec::new() }, SharedFiles { files: shared, meshes }))
    }

    pub fn has_pictures(&self) -> bool {
        self.formats.contains(&Format::Png)
    }

    /// Puts some faint items on every picture.
    pub fn set_backdrop(&mut self, items: Vec<Item>, shared: &mut SharedFiles) {
        self.backdrop = items;
        for file in &mut shared.files {
            file.document.iter_mut().for_each(|document| self.add_backdrop(document, file.format));
        }
    }

    fn add_backdrop(&self, document: &mut Document, format: Format) {
        // An item that has no triangles is left out.
        self.backdrop.iter().filter(|_| format == Format::Png).for_each(|item| drop(document.add(item)));
    }

    pub fn has_shared_files(&self) -> bool {
        self.formats.len() > self.patterns.len()
    }

    /// Writes the files of one part, each within the time.
    pub fn write<'a>(
        &self,
        item: &Item,
        stem: impl Fn() -> &'a str,
        options: &Options,
        time: Option<Duration>,
        report: &mut Report,
    ) {
        for (pattern, format) in self.patterns.iter().filter(|(_, format)| takes(item, *format)) {
            let path = PathBuf::from(pattern.replace(NAME, stem()));
            let write = || -> Result<(Vec<PathBuf>, Vec<Contents>), Omission> {
                let has_own_folder = self.sink == Sink::Disk && Path::new(pattern).parent().is_some_and(has_name);
                path.parent().filter(|_| has_own_folder).map_or(Ok(()), std::fs::create_dir_all)?;
                let mut document = Document::create(&path, *format, &options.camera, self.sink)?;
                self.add_backdrop(&mut document, *format);
                Ok((document.add(&Item { groups: Vec::new(), ..item.clone() })?, document.commit()?))
            };
            match within(options, time, write) {
                Ok(Ok((paths, contents))) => {
                    report.files.extend(paths);
                    report.contents.extend(contents);
                }
                Ok(Err(omission)) => note(report, &path, Err(omission)),
                Err(error) => report.fail(error),
            }
        }
    }
}

fn has_name(path: &Path) -> bool {
    path.to_string_lossy().contains(NAME)
}

impl SharedFiles {
    /// Adds a part to each, within the time.
    pub fn add(&mut self, item: Option<&Item>, options: &Options, time: Option<Duration>, report: &mut Report) {
        let has_failed = report.error.is_some();
        for file in &mut self.files {
            let Ok(document) = &mut file.document else { continue };
            let added =
                item.filter(|item| takes(item, file.format)).map(|item| within(options, time, || document.add(item)));
            match added {
                None => file.missing += usize::from(has_failed),
                Some(Err(error)) => {
                    file.missing += 1;
                    report.fail(error);
                }
                Some(Ok(Err(Omission::Io(error)))) => file.document = Err(error),
                Some(Ok(result)) => {
                    *(if result.is_ok() { &mut file.parts } else { &mut file.missing }) += 1;
                    note(report, &file.path, result);
                }
            }
        }
    }

    /// Puts the files in place, but for those that hold no part.
    ///
    /// Some formats do their work only now, as a picture is drawn. They have the time limit again for each part.
    pub fn commit(&mut self, options: &Options) -> Vec<Written> {
        let commit = |SharedFile { path, document, parts, missing, .. }| {
            let time = options.timeout.map(|time| time.saturating_mul(parts.try_into().unwrap_or(u32::MAX)));
            let result = match document {
                Ok(_) if parts == 0 => Ok(Vec::new()),
                Ok(document) => within(options, time, || document.commit())
                    .unwrap_or_else(|stopped: Error| Err(io::Error::other(stopped))),
                Err(error) => Err(error),
            };
            let error = result.as_ref().err().map(|error| unwritable(&path, error));
            Written { error, contents: result.unwrap_or_default(), ..Written::new(path, parts, missing) }
        };
        self.files.drain(..).map(commit).collect()
    }
}
