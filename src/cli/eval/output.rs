//! Sends meshes to the paths given with `-o`: a file for each part, or one file for all.

use std::io;
use std::path::{Path, PathBuf};

use selvedge_brep::Mesh;
use selvedge_io::{Error, Format, Part, Staged, StlFacets, StlWriter, file_stems};

use super::job::Finished;
use super::report::Report;
use crate::cli::console;

const NAME: &str = "{name}";

/// The files that hold one part each. Any thread may write them.
pub struct Output {
    patterns: Vec<String>,
    stems: Vec<String>,
    has_shared_files: bool,
}

/// The files that hold all the parts, which are added in order.
#[derive(Default)]
pub struct SharedFiles {
    /// A file that fails is dropped at once, which removes it.
    files: Vec<(PathBuf, io::Result<StlWriter<Staged>>)>,
    added: usize,
    missing: usize,
}

impl Output {
    /// Checks the paths, so that a wrong one is refused before any part is evaluated.
    pub fn new(paths: &[PathBuf], parts: &[Part]) -> Result<(Self, SharedFiles), Error> {
        let (mut patterns, mut shared) = (Vec::new(), SharedFiles::default());
        for path in paths {
            let refuse = |cause: String| Error::Write { path: path.clone(), cause: io::Error::other(cause) };
            let Some(Format::Stl) = Format::of(path) else {
                let known = Format::EXTENSIONS.map(|(extension, _)| format!(".{extension}")).join(", ");
                return Err(refuse(format!("its extension names no format; use {known}")));
            };
            let folder = path.ancestors().skip(1).find(|folder| !has_name(folder)).unwrap_or(Path::new(""));
            if !folder.as_os_str().is_empty() && !folder.is_dir() {
                return Err(refuse(format!("there is no folder {}", folder.display())));
            }
            if has_name(path) {
                patterns.push(path.to_str().ok_or_else(|| refuse(format!("a path with {NAME} must be UTF-8")))?.into());
            } else {
                let writer = Staged::create(path).and_then(StlWriter::new);
                shared.files.push((path.clone(), Ok(writer.map_err(|cause| refuse(cause.to_string()))?)));
            }
        }
        let names: Vec<_> = parts.iter().map(|part| part.name).filter(|_| !patterns.is_empty()).collect();
        Ok((Self { patterns, stems: file_stems(&names), has_shared_files: !shared.files.is_empty() }, shared))
    }

    /// Writes the files of the part with this index, and returns what the shared files need.
    pub fn write(&self, index: usize, mesh: &Mesh, report: &mut Report) -> Result<Option<StlFacets>, Error> {
        let facets = StlFacets::new(&mesh.points, &mesh.triangles)?;
        if facets.is_empty() {
            report.warnings.push("the part is too small for the single precision of STL, and is not written".into());
            return Ok(None);
        }
        for pattern in &self.patterns {
            let path = PathBuf::from(pattern.replace(NAME, &self.stems[index]));
            let has_own_folder = Path::new(pattern).parent().is_some_and(has_name);
            write_one(&path, has_own_folder, &facets).map_err(|cause| Error::Write { path: path.clone(), cause })?;
            report.files.push(path.display().to_string());
        }
        Ok(self.has_shared_files.then_some(facets))
    }
}

fn has_name(path: &Path) -> bool {
    path.to_string_lossy().contains(NAME)
}

fn write_one(path: &Path, make_folder: bool, facets: &StlFacets) -> io::Result<()> {
    if let Some(folder) = path.parent().filter(|_| make_folder) {
        std::fs::create_dir_all(folder)?;
    }
    let mut writer = StlWriter::new(Staged::create(path)?)?;
    writer.append(facets)?;
    writer.finish()?.commit()
}

impl SharedFiles {
    pub fn add(&mut self, Finished { report, facets }: &mut Finished) {
        self.missing += usize::from(!report.is_done());
        let Some(facets) = facets.take() else { return };
        self.added += 1;
        for (path, file) in &mut self.files {
            match file.as_mut().map(|writer| writer.append(&facets)) {
                Ok(Ok(())) => report.files.push(path.display().to_string()),
                Ok(Err(error)) => *file = Err(error),
                Err(_) => {}
            }
        }
    }

    /// Puts the files in place, unless no part gave a mesh. Returns whether that went well.
    pub fn commit(self) -> bool {
        let mut sound = true;
        for (path, file) in self.files {
            if self.added == 0 {
                console::tell("warning", format_args!("{} is not written: no part has a mesh", path.display()));
            } else if let Err(cause) = file.and_then(StlWriter::finish).and_then(Staged::commit) {
                console::tell("error", Error::Write { path, cause });
                sound = false;
            } else if self.missing > 0 {
                console::tell("warning", format_args!("parts missing from {}: {}", path.display(), self.missing));
            }
        }
        sound
    }
}
