//! The work for one part: lower, evaluate, measure and mesh it, or reuse all that from another copy of its region.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use selvedge_brep::{Brep, Counts, Error, MassProperties, Mesh, Meter, Options, Rungs, evaluate};
use selvedge_io::{Assembly, Part, StlFacets};

use super::motion::Motion;
use super::output::Output;
use super::report::Report;

pub struct Settings {
    pub tolerance: f64,
    pub verify: bool,
    pub strict: bool,
    pub timeout: Option<Duration>,
    pub chord: Option<f64>,
    pub meshes: bool,
}

/// A part whose work is over.
pub struct Finished {
    pub report: Report,
    /// Kept only for files that hold all the parts.
    pub facets: Option<StlFacets>,
}

impl Finished {
    /// Roughly how many bytes it holds.
    pub fn weight(&self) -> usize {
        size_of::<Self>() + self.report.path.len() + 50 * self.facets.as_ref().map_or(0, StlFacets::len)
    }
}

/// What is kept of a B-rep.
struct Solid {
    counts: Counts,
    mass: MassProperties,
    mesh: Option<Result<Mesh, Error>>,
}

#[derive(Default)]
struct Log {
    seconds: f64,
    snapped: f64,
    rungs: Rungs,
    warnings: Vec<String>,
}

struct Outcome {
    /// No solid means the empty set.
    result: Result<Option<Solid>, Error>,
    log: Log,
}

/// A region with one or more similar copies.
struct Shape {
    outcome: Arc<OnceLock<Outcome>>,
    /// The copy that reports the cost of the evaluation, whichever thread does it.
    first: usize,
    /// How many copies have yet to start. The entry goes with the last, and the mesh with it.
    waiting: usize,
    /// The scale of the largest copy, for which the mesh has to be fine enough.
    scale: f64,
}

pub struct Jobs<'a> {
    assembly: &'a Assembly<'a>,
    settings: Settings,
    output: &'a Output,
    shapes: DashMap<usize, Shape>,
}

impl<'a> Jobs<'a> {
    pub fn new(assembly: &'a Assembly<'a>, settings: Settings, output: &'a Output) -> Self {
        let shapes = DashMap::new();
        for (first, part) in assembly.parts().iter().enumerate() {
            if let Some(key) = part.shape() {
                let new = || Shape { outcome: Arc::default(), first, waiting: 0, scale: 0.0 };
                let mut shape = shapes.entry(key).or_insert_with(new);
                shape.waiting += 1;
                shape.scale = shape.scale.max(Motion::new(part.placement()).scale());
            }
        }
        Self { assembly, settings, output, shapes }
    }

    /// Does all the work for the part with this index. Whatever goes wrong ends up in its report.
    pub fn run(&self, index: usize) -> Finished {
        let part = &self.assembly.parts()[index];
        let mut finished = Finished { report: Report::new(part, self.assembly.path(part)), facets: None };
        if let Err(error) = guarded(|| self.fill(index, part, &mut finished)) {
            finished.report.set_error(&error);
        }
        finished
    }

    fn fill(&self, index: usize, part: &Part, Finished { report, facets }: &mut Finished) -> Result<(), Error> {
        let (cell, first, scale) = part.shape().and_then(|key| self.claim(key)).unwrap_or((Arc::default(), index, 1.0));
        let motion = if part.shape().is_some() { Motion::new(part.placement()) } else { Motion::identity() };
        let Outcome { result, log } = cell.get_or_init(|| self.outcome(part, scale));
        (report.snapped, report.warnings) = (log.snapped * motion.scale(), log.warnings.clone());
        if index == first {
            (report.seconds, report.rungs) = (log.seconds, log.rungs.into());
        }
        let Some(solid) = result.as_ref().map_err(Error::clone)? else {
            report.set_empty();
            return Ok(());
        };
        report.set_solid(solid.counts, motion.mass(&solid.mass));
        if let Some(mesh) = &solid.mesh {
            let mesh = motion.mesh(mesh.as_ref().map_err(Error::clone)?);
            *facets = self.output.write(index, &mesh, report).map_err(|error| Error::Failed(error.to_string()))?;
        }
        Ok(())
    }

    /// Takes one copy's share of a shape. No guard of the map outlives this call.
    fn claim(&self, key: usize) -> Option<(Arc<OnceLock<Outcome>>, usize, f64)> {
        let share = self.shapes.get_mut(&key).map(|mut shape| {
            shape.waiting -= 1;
            (shape.outcome.clone(), shape.first, shape.scale)
        });
        self.shapes.remove_if(&key, |_, shape| shape.waiting == 0);
        share
    }

    fn outcome(&self, part: &Part, scale: f64) -> Outcome {
        let (start, meter, mut log) = (Instant::now(), Meter::new(self.settings.timeout), Log::default());
        let brep = guarded(|| self.brep(part, &meter, &mut log));
        (log.seconds, log.rungs) = (start.elapsed().as_secs_f64(), meter.rungs());
        let solid = |brep: Brep| {
            let (counts, mass) = (brep.counts(), brep.measure(&meter)?);
            let chord = self.settings.chord.map(|chord| chord / scale);
            Ok(Solid { counts, mass, mesh: self.settings.meshes.then(|| guarded(|| brep.mesh(chord, &meter))) })
        };
        Outcome { result: brep.and_then(|brep| guarded(|| (!brep.is_empty()).then(|| solid(brep)).transpose())), log }
    }

    fn brep(&self, part: &Part, meter: &Meter, log: &mut Log) -> Result<Brep, Error> {
        let lowered = self.assembly.lower(part).map_err(|error| Error::Failed(error.to_string()))?;
        self.note(lowered.notices.into_iter().map(|notice| (notice.message, notice.invalid)), log)?;
        let options = Options { tolerance: self.settings.tolerance, verify: self.settings.verify };
        let evaluation = evaluate(&lowered.csg, &options, meter);
        log.snapped = evaluation.snapped;
        self.note(evaluation.warnings.into_iter().map(|warning| (warning.message, warning.invalid)), log)?;
        evaluation.result
    }

    /// Logs warnings. Under `--strict`, the first about something invalid is an error too.
    fn note(&self, warnings: impl Iterator<Item = (String, bool)>, log: &mut Log) -> Result<(), Error> {
        let mut result = Ok(());
        for (message, invalid) in warnings {
            if invalid && self.settings.strict && result.is_ok() {
                result = Err(Error::Failed(format!("--strict refuses this: {message}")));
            }
            log.warnings.push(message);
        }
        result
    }
}

/// Turns a panic into the failure of one part.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    Meter::new(None).run(work)?
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_failure_with_its_message() {
        let result: Result<(), Error> = guarded(|| panic!("loop {} is open", 3));
        assert!(matches!(result, Err(Error::Failed(message)) if message == "internal error: loop 3 is open"));
    }
}
