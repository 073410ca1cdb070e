//! What a batch tells about each part, and about its files.

use std::path::PathBuf;

use selvedge_brep::{Counts, MassProperties};

use crate::solid::Log;
use crate::{Degeneracy, Error, Part, Solid};

/// How the work on a part ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It has a solid, which is in every file that can hold it.
    Ok,
    /// It has no points.
    Empty,
    /// It reaches to infinity.
    Unbounded,
    /// It holds a primitive that cannot be evaluated.
    Unsupported,
    /// Its time limit passed.
    Timeout,
    /// Anything else.
    Failed,
}

impl Status {
    /// The name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Empty => "empty",
            Self::Unbounded => "unbounded",
            Self::Unsupported => "unsupported",
            Self::Timeout => "timeout",
            Self::Failed => "failed",
        }
    }

    pub(crate) fn of(error: &Error) -> Self {
        match error {
            Error::Unbounded => Self::Unbounded,
            Error::Unsupported(_) => Self::Unsupported,
            Error::Timeout => Self::Timeout,
            _ => Self::Failed,
        }
    }
}

/// The measures and counts of a part in its place. They mean what the methods of [`Solid`] do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is named after its method")]
pub struct Measures {
    pub volume: f64,
    pub volume_error: f64,
    pub area: f64,
    pub centroid: [f64; 3],
    pub inertia: [[f64; 3]; 3],
    pub bodies: usize,
    pub shells: usize,
    pub faces: usize,
    pub edges: usize,
    pub vertices: usize,
}

impl Measures {
    pub(crate) fn new(Counts { solids, shells, faces, edges, vertices }: Counts, mass: &MassProperties) -> Self {
        let MassProperties { volume, area, centroid, inertia, error } = *mass;
        Self {
            volume,
            volume_error: error.volume,
            area,
            centroid,
            inertia,
            bodies: solids,
            shells,
            faces,
            edges,
            vertices,
        }
    }
}

/// How many questions each method settled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rungs {
    /// Enclosures.
    pub interval: u64,
    /// Arithmetic on rational numbers and on roots of quadratics.
    pub closed: u64,
    /// The isolation of a polynomial's real roots.
    pub sturm: u64,
    /// A rational univariate representation.
    pub rur: u64,
}

impl Rungs {
    pub(crate) fn new(selvedge_brep::Rungs { interval, sturm, rur }: selvedge_brep::Rungs, closed: u64) -> Self {
        Self { interval, closed, sturm, rur }
    }
}

/// A file that was written to memory, with the path that it would have had.
pub type Contents = (PathBuf, Vec<u8>);

/// What became of one part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The part.
    pub part: Part,
    /// Its place among the parts of its assembly.
    pub index: usize,
    /// Why it has no solid, or is missing from a file.
    pub error: Option<Error>,
    /// Absent unless it was evaluated. An empty part's are all 0.
    pub measures: Option<Measures>,
    /// Its solid, if the batch [keeps](crate::Batch::keep_solids) them.
    pub solid: Option<Solid>,
    /// The time that evaluating took, before measuring and writing. Of several copies, only the first has any.
    pub seconds: f64,
    /// The questions of that evaluation.
    pub rungs: Rungs,
    /// The furthest that snapping moved a surface.
    pub snapped: f64,
    /// The uncertainty that STEP states for it.
    pub uncertainty: Option<f64>,
    /// What was wrong with the input, which measures are in doubt, and what a format changed.
    pub warnings: Vec<String>,
    /// The nodes of an OpenSCAD design that kept their polygons for want of a curved form.
    pub faceted: Vec<String>,
    /// The files that hold it.
    pub files: Vec<PathBuf>,
    /// The files that hold it alone, if the batch writes to memory.
    pub contents: Vec<Contents>,
}

impl Report {
    pub(crate) fn new(part: Part, index: usize, log: &Log, is_first: bool) -> Self {
        let (error, measures, solid, uncertainty, files, contents) = Default::default();
        let cost = (log.seconds, Rungs::new(log.rungs, log.closed_forms));
        let (seconds, rungs) = if is_first { cost } else { Default::default() };
        let (snapped, warnings, faceted) = (log.snapped, log.warnings.clone(), log.faceted.clone());
        Self {
            part,
            index,
            error,
            measures,
            solid,
            seconds,
            rungs,
            snapped,
            uncertainty,
            warnings,
            faceted,
            files,
            contents,
        }
    }

    /// How its work ended.
    pub fn status(&self) -> Status {
        let is_empty = self.measures.is_none_or(|measures| measures.faces == 0);
        self.error.as_ref().map_or(if is_empty { Status::Empty } else { Status::Ok }, Status::of)
    }

    /// Only the first error is kept.
    pub(super) fn fail(&mut self, error: Error) {
        self.error.get_or_insert(error);
    }
}

/// What the search for degeneracies found in one part.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The part.
    pub part: Part,
    /// Its degeneracies, in their places.
    pub degeneracies: Result<Vec<Degeneracy>, Error>,
    /// What was wrong with the input.
    pub warnings: Vec<String>,
    /// What became of its solid, if the batch has files to draw it in.
    pub drawing: Option<Report>,
}

impl Findings {
    /// How the search ended.
    pub fn status(&self) -> Status {
        self.degeneracies.as_ref().map_or_else(Status::of, |_| Status::Ok)
    }
}

/// What became of one file for all the parts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Written {
    /// Its path.
    pub path: PathBuf,
    /// How many parts it holds. A file that would hold none is not written.
    pub parts: usize,
    /// How many parts that are not empty it lacks.
    pub missing: usize,
    /// Why it is lost.
    pub error: Option<Error>,
    /// It and any file that goes with it, if the batch writes to memory.
    pub contents: Vec<Contents>,
    /// The [warnings](crate::ConformalMesh::warnings) of a conformal mesh.
    pub notes: Vec<String>,
}

impl Written {
    pub(crate) fn new(path: PathBuf, parts: usize, missing: usize) -> Self {
        Self { path, parts, missing, error: None, contents: Vec::new(), notes: Vec::new() }
    }

    /// What the user should know of a file that is not lost, if it lacks any part.
    pub fn warning(&self) -> Option<String> {
        match (&self.error, self.parts, self.missing) {
            (None, 0, _) => Some(format!("{} is not written: it would hold no part", self.path.display())),
            (None, _, missing @ 1..) => Some(format!("parts missing from {}: {missing}", self.path.display())),
            _ => None,
        }
    }
}
