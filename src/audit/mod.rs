//! Finds the overlaps and the gaps of an assembly.

mod cells;
mod gaps;
mod output;

use std::path::PathBuf;
use std::sync::Arc;

use selvedge_model::Suspect;
use selvedge_model::zone::Zone;

use crate::crew::Crew;
use crate::error::invalid;
use crate::flaw::{Flaw, FlawKind, Unchecked, overlaps};
use crate::members::Members;
use crate::{Assembly, Error, Format, Model, Options, Result, Selection, Written};

/// What an [`Audit`] has found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The largest first.
    pub flaws: Vec<Flaw>,
    /// How many more are below the least volume.
    pub hidden: usize,
    /// How many contacts snapping has left open, by less than a fiftieth of the tolerance. They are no flaws.
    pub slivers: usize,
    /// The model is known to have no other flaw only if this is empty.
    pub unchecked: Vec<Unchecked>,
    /// What was wrong with the input, each once.
    pub warnings: Vec<String>,
    /// What became of the files.
    pub files: Vec<Written>,
}

impl Verdict {
    fn fail(&mut self, parts: Vec<String>, error: Error) {
        let own = Unchecked { parts, error };
        // The cuts of one universe follow each other.
        self.unchecked.extend((self.unchecked.last() != Some(&own)).then_some(own));
    }
}

#[derive(Clone, Debug)]
enum Subject {
    /// The parts in full, and the box that is left to cut them to.
    Parts(Assembly, Zone),
    Cells(Arc<[Suspect]>),
}

/// The work of `selvedge overlaps`: finds every place that two parts share, and if asked, the space that none has.
///
/// Two parts are snapped as one tree, so faces that are flush within the tolerance are no flaw. A flaw that is placed many
/// times is evaluated and reported once. The options' limits on time and memory are for each pair of parts.
///
/// In a whole model of cells, each universe is checked by itself, void cells count like any other, and no instance is listed.
///
/// ```
/// use selvedge::{Audit, Model, Options, Selection, Shape};
///
/// let (wall, shelf) = (Shape::cuboid([0, 0, 0], [1, 10, 10])?, Shape::cuboid([0.999, 0.0, 4.0], [5.0, 10.0, 5.0])?);
/// let model = Model::of_shapes([("wall", wall), ("shelf", shelf)])?;
/// let verdict = Audit::new(&model, &Selection::new()).run(&Options::new())?;
/// assert_eq!(verdict.flaws[0].parts, ["/wall", "/shelf"]);
/// assert!((verdict.flaws[0].volume - 0.01).abs() < 1e-12);
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Audit {
    model: Model,
    selection: Selection,
    gaps: bool,
    least: f64,
    outputs: Vec<(PathBuf, Option<Format>)>,
    in_memory: bool,
    threads: usize,
}

impl Audit {
    /// An audit of the overlaps of some parts, which writes nothing.
    pub fn new(model: &Model, selection: &Selection) -> Self {
        let (gaps, least, outputs, in_memory, threads) = Default::default();
        Self { model: model.clone(), selection: selection.clone(), gaps, least, outputs, in_memory, threads }
    }

    /// Whether to find the enclosed space that is in no part too, or all such space in the selection's box.
    pub fn gaps(self, gaps: bool) -> Self {
        Self { gaps, ..self }
    }

    /// Leaves out the flaws that are smaller than this.
    pub fn min_volume(self, least: f64) -> Self {
        Self { least, ..self }
    }

    /// Adds a file for the flaws as solids, as a [`Batch`](crate::Batch::output) does for parts. A picture shows them in
    /// red within a faint model.
    pub fn output(mut self, path: impl Into<PathBuf>, format: Option<Format>) -> Self {
        self.outputs.push((path.into(), format));
        self
    }

    /// Whether the files are handed over as [`Contents`](crate::Contents), and never reach the disk.
    pub fn in_memory(self, in_memory: bool) -> Self {
        Self { in_memory, ..self }
    }

    /// As for a [`Batch`](crate::Batch::threads).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    fn subject(&self) -> Result<Subject> {
        Ok(match self.model.suspects(&self.selection, self.gaps)? {
            Some(suspects) => Subject::Cells(suspects.into()),
            None => Subject::Parts(self.model.uncut(&self.selection)?, self.selection.cuboid()),
        })
    }

    /// Does the work. A part or a pair that fails is [unchecked](Verdict::unchecked), and no error here.
    pub fn run(&self, options: &Options) -> Result<Verdict> {
        if self.least.is_nan() || self.least < 0.0 {
            return Err(invalid("the least volume must be a number, 0 or more"));
        }
        let (crew, mut verdict) = (Crew::new(options, self.threads)?, Verdict::default());
        let files = self.open(options)?;
        match self.subject()? {
            Subject::Cells(suspects) => cells::check(&suspects, &crew, &mut verdict)?,
            Subject::Parts(assembly, cuboid) => {
                verdict.warnings.extend(assembly.faults().into_iter().chain(assembly.warnings().iter().cloned()));
                let members = Members::new(&assembly, &Vec::from_iter(0..assembly.parts().len()), cuboid, &crew)?;
                verdict.warnings.extend_from_slice(&members.warnings);
                for (part, error) in &members.failures {
                    verdict.fail(vec![assembly.part(*part).path().into()], error.clone());
                }
                let (flaws, unchecked) = overlaps(&members, &crew)?;
                verdict.flaws.extend(flaws);
                verdict.unchecked.extend(unchecked);
                if self.gaps {
                    gaps::check(&members, &crew, &mut verdict)?;
                }
            }
        }
        verdict.slivers = verdict.flaws.extract_if(.., |flaw| flaw.is_sliver(options)).count();
        let (count, mut seen) = (verdict.flaws.len(), std::collections::HashSet::new());
        verdict.warnings.retain(|warning| seen.insert(warning.clone()));
        verdict.flaws.retain(|flaw| flaw.volume >= self.least);
        verdict.flaws.sort_by(|a, b| b.volume.total_cmp(&a.volume));
        verdict.hidden = count - verdict.flaws.len();
        self.write(files, &crew, &mut verdict)?;
        Ok(verdict)
    }
}
