//! Sends parts to the paths given with `-o`: a file for each part, or one file for all.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use selvedge_brep::Meter;
use selvedge_io::{Document, Error, Format, Item, Need, Omission, Part, file_stems};

use super::job::Finished;
use crate::cli::{Refusal, console, witness};

const NAME: &str = "{name}";

/// What became of one part.
#[derive(Default)]
pub struct Receipt {
    pub files: Vec<String>,
    pub warnings: Vec<String>,
    pub error: Option<selvedge_brep::Error>,
}

impl Receipt {
    /// A part whose content lacks what a format needs has had its error already.
    fn takes(item: &Item, format: Format) -> bool {
        match format.need() {
            Need::Mesh => item.content.mesh.is_some(),
            Need::Rounded => item.content.rounded.is_some(),
            Need::Exact => item.content.exact.is_some(),
        }
    }

    fn note(&mut self, path: &Path, result: Result<Vec<PathBuf>, Omission>) {
        match result {
            Ok(paths) => self.files.extend(paths.iter().map(|path| path.display().to_string())),
            Err(omission @ Omission::Vanishes(_)) => self.warnings.push(omission.to_string()),
            Err(omission) => {
                self.fail(selvedge_brep::Error::Failed(format!("cannot write {}: {omission}", path.display())))
            }
        }
    }

    fn fail(&mut self, error: impl Into<selvedge_brep::Error>) {
        self.error.get_or_insert(error.into());
    }
}

/// The files that hold one part each. Any thread may write them.
pub struct Output {
    patterns: Vec<(String, Format)>,
    stems: Vec<String>,
    /// Of these files and the shared ones.
    formats: Vec<Format>,
}

struct SharedFile {
    path: PathBuf,
    format: Format,
    /// A file that fails is dropped at once, which removes it.
    document: io::Result<Document>,
    added: usize,
    missing: usize,
}

/// The files that hold all the parts, which are added in order.
pub struct SharedFiles(Vec<SharedFile>);

impl Output {
    /// Checks the paths, so that a wrong one is refused before any part is evaluated.
    pub fn new(paths: &[PathBuf], text_stl: bool, parts: &[Part]) -> Result<(Self, SharedFiles), Refusal> {
        if !paths.is_empty() {
            ctrlc::set_handler(|| witness::leave(130))?;
        }
        let (mut patterns, mut shared, mut formats) = (Vec::new(), Vec::new(), Vec::new());
        for path in paths {
            let refuse = |cause: String| Error::Write { path: path.clone(), cause: io::Error::other(cause) };
            let format = Format::of(path).ok_or_else(|| {
                let known = Format::EXTENSIONS.map(|(extension, _)| format!(".{extension}")).join(", ");
                refuse(format!("its extension names no format; use {known}"))
            })?;
            let format = if format == Format::Stl && text_stl { Format::TextStl } else { format };
            let folder = path.ancestors().skip(1).find(|folder| !has_name(folder)).unwrap_or(Path::new(""));
            if !folder.as_os_str().is_empty() && !folder.is_dir() {
                return Err(refuse(format!("there is no folder {}", folder.display())).into());
            }
            formats.push(format);
            if has_name(path) {
                let pattern = path.to_str().ok_or_else(|| refuse(format!("a path with {NAME} must be UTF-8")))?;
                patterns.push((pattern.into(), format));
            } else {
                let document = Ok(Document::create(path, format).map_err(|cause| refuse(cause.to_string()))?);
                shared.push(SharedFile { path: path.clone(), format, document, added: 0, missing: 0 });
            }
        }
        let names: Vec<_> = parts.iter().map(|part| part.name).filter(|_| !patterns.is_empty()).collect();
        Ok((Self { patterns, stems: file_stems(&names), formats }, SharedFiles(shared)))
    }

    pub fn needs(&self, need: Need) -> bool {
        self.formats.iter().any(|format| format.need() == need)
    }

    pub fn meshes_only_for_pictures(&self) -> bool {
        self.formats.iter().all(|&format| format == Format::Png || format.need() != Need::Mesh)
    }

    pub fn has_shared_files(&self) -> bool {
        self.formats.len() > self.patterns.len()
    }

    /// Writes the files of the part with this index.
    pub fn write(&self, index: usize, item: &Item, meter: &Meter) -> Receipt {
        let (mut receipt, alone) = (Receipt::default(), Item { groups: Vec::new(), ..item.clone() });
        for (pattern, format) in self.patterns.iter().filter(|(_, format)| Receipt::takes(item, *format)) {
            let path = PathBuf::from(pattern.replace(NAME, &self.stems[index]));
            let has_own_folder = Path::new(pattern).parent().is_some_and(has_name);
            match meter.run(|| write_one(&path, has_own_folder, *format, &alone)) {
                Ok(result) => receipt.note(&path, result),
                Err(interrupt) => receipt.fail(interrupt),
            }
        }
        receipt
    }
}

fn has_name(path: &Path) -> bool {
    path.to_string_lossy().contains(NAME)
}

fn write_one(path: &Path, make_folder: bool, format: Format, item: &Item) -> Result<Vec<PathBuf>, Omission> {
    if let Some(folder) = path.parent().filter(|_| make_folder) {
        std::fs::create_dir_all(folder)?;
    }
    let mut document = Document::create(path, format)?;
    let paths = document.add(item)?;
    document.commit()?;
    Ok(paths)
}

impl SharedFiles {
    pub fn add(&mut self, Finished { report, item, time }: &mut Finished) {
        let meter = Meter::new(*time);
        let (mut receipt, item, is_done) = (Receipt::default(), item.as_ref(), report.is_done());
        for file in &mut self.0 {
            let Ok(document) = &mut file.document else { continue };
            match item.filter(|item| Receipt::takes(item, file.format)).map(|item| meter.run(|| document.add(item))) {
                None => file.missing += usize::from(!is_done),
                Some(Err(interrupt)) => {
                    file.missing += 1;
                    receipt.fail(interrupt);
                }
                Some(Ok(Err(Omission::Io(error)))) => file.document = Err(error),
                Some(Ok(result)) => {
                    *(if result.is_ok() { &mut file.added } else { &mut file.missing }) += 1;
                    receipt.note(&file.path, result);
                }
            }
        }
        report.add_receipt(receipt);
    }

    /// Puts the files in place, but for those that hold no part. Returns whether that went well.
    ///
    /// Some formats do their work only now, as a picture is drawn. They have the time limit again for each part.
    pub fn commit(self, time: Option<Duration>) -> bool {
        let mut sound = true;
        for SharedFile { path, document, added, missing, .. } in self.0 {
            let meter = Meter::new(time.map(|time| time.saturating_mul(added.try_into().unwrap_or(u32::MAX))));
            let stopped = |interrupt| io::Error::other(selvedge_brep::Error::from(interrupt));
            if added == 0 && document.is_ok() {
                console::tell("warning", format_args!("{} is not written: it would hold no part", path.display()));
            } else if let Err(cause) = document.and_then(|document| meter.run(|| document.commit()).map_err(stopped)?) {
                console::tell("error", Error::Write { path, cause });
                sound = false;
            } else if missing > 0 {
                console::tell("warning", format_args!("parts missing from {}: {missing}", path.display()));
            }
        }
        sound
    }
}
