//! The work for one part: lower, evaluate, measure and convert it, or reuse all that from another copy of its region.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use selvedge_brep::{Brep, Counts, Detail, Error, MassProperties, Mesh, Meter, Normals, Options, Rungs, evaluate};
use selvedge_io::{Assembly, Content, Item, Mark, Need, PICTURE_ANGLE, Part};

use super::motion::Motion;
use super::output::Output;
use super::report::Report;
use crate::cli::limits::Limits;

/// Freeing a larger boundary takes long enough to leave it to another thread.
const MANY_FACES: usize = 500;

pub struct Settings {
    pub tolerance: f64,
    pub verify: bool,
    pub strict: bool,
    pub limits: Limits,
    pub detail: Detail,
    /// Of STEP files.
    pub resolution: f64,
}

/// A part whose work is over.
pub struct Finished {
    pub report: Report,
    /// Kept only for files that hold all the parts.
    pub item: Option<Item>,
    /// What is left of its time, to add it to those.
    pub time: Option<Duration>,
}

impl Finished {
    /// Roughly how many bytes it holds.
    pub fn weight(&self) -> usize {
        let content = self.item.as_ref().map(|item| &item.content);
        let triangles = content.and_then(|content| content.mesh.as_ref()).map_or(0, |mesh| mesh.triangles.len());
        let edges = content
            .filter(|content| content.rounded.is_some() || content.exact.is_some())
            .map_or(0, |_| self.report.edges);
        size_of::<Self>() + self.report.path.len() + 50 * triangles + 2000 * edges
    }
}

/// What is kept of a B-rep.
struct Solid {
    counts: Counts,
    mass: MassProperties,
    normals: Normals,
    content: Arc<Content>,
    /// Why the content lacks a form that some file needs.
    lack: Option<Error>,
}

impl Solid {
    fn describe(&self, motion: &Motion, report: &mut Report) {
        let mass = motion.mass(&self.mass, &self.normals);
        report.set_solid(self.counts, mass);
        report.warnings.extend(mass.warning());
        if let Some(rounded) = &self.content.rounded {
            report.uncertainty = Some(rounded.uncertainty);
            let changed = rounded.changes != Default::default();
            report.warnings.extend(changed.then(|| format!("rounded for STEP: {}", rounded.changes)));
        }
        self.lack.iter().for_each(|error| report.set_error(error));
    }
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
    /// The time that it took, which counts against each copy.
    spent: Duration,
}

/// A region with one or more copies of one size.
struct Shape {
    outcome: Arc<OnceLock<Outcome>>,
    /// The copy that reports the cost of the evaluation, whichever thread does it.
    first: usize,
    /// How many copies have yet to start. The entry goes with the last, and the content with it.
    waiting: usize,
}

pub struct Jobs<'a> {
    assembly: &'a Assembly<'a>,
    settings: Settings,
    output: &'a Output,
    shapes: DashMap<usize, Shape>,
    /// The shapes that have a copy whose matrix is not quite a rotation.
    stretched: HashSet<usize>,
}

impl<'a> Jobs<'a> {
    pub fn new(assembly: &'a Assembly<'a>, settings: Settings, output: &'a Output) -> Self {
        let (shapes, mut stretched) = (DashMap::new(), HashSet::new());
        for (first, part) in assembly.parts().iter().enumerate() {
            if let Some(key) = part.shape() {
                shapes.entry(key).or_insert_with(|| Shape { outcome: Arc::default(), first, waiting: 0 }).waiting += 1;
                stretched.extend(Motion::new(&part.motion()).is_uneven().then_some(key));
            }
        }
        Self { assembly, settings, output, shapes, stretched }
    }

    /// Does all the work for the part with this index. Whatever goes wrong ends up in its report.
    pub fn run(&self, index: usize, marks: Vec<Mark>) -> Finished {
        let part = &self.assembly.parts()[index];
        let mut finished = Finished { report: Report::new(part, self.assembly.path(part)), item: None, time: None };
        if let Err(error) = Meter::new(None).run(|| self.fill(index, part, marks, &mut finished)) {
            finished.report.set_error(&error.into());
        }
        finished
    }

    fn fill(&self, index: usize, part: &Part, marks: Vec<Mark>, Finished { report, item, time }: &mut Finished) {
        let (cell, first) = part.shape().and_then(|key| self.claim(key)).unwrap_or((Arc::default(), index));
        let motion = Motion::new(&part.motion());
        let outcome = || self.settings.limits.apply(|meter| self.outcome(part, meter));
        let Outcome { result, log, spent } = cell.get_or_init(outcome);
        (report.snapped, report.warnings) = (log.snapped, log.warnings.clone());
        if index == first {
            (report.seconds, report.rungs) = (log.seconds, log.rungs.into());
        }
        match result {
            Ok(Some(solid)) => solid.describe(&motion, report),
            Ok(None) => report.set_empty(),
            Err(error) => report.set_error(error),
        }
        let content = match result {
            Ok(Some(solid)) => solid.content.clone(),
            _ if marks.is_empty() => return,
            _ => Arc::new(Content { mesh: Some(Mesh::default()), ..Content::default() }),
        };
        let placed = Item {
            name: part.name.into(),
            groups: if self.output.has_shared_files() { self.assembly.groups(part) } else { Vec::new() },
            color: part.color,
            placement: motion.affine(),
            shape: part.shape(),
            content,
            marks,
        };
        // A part whose time is over has had its error, and the forms that it did reach are still written.
        let (start, limit) = (Instant::now(), self.settings.limits.time);
        let left = limit.map(|limit| if report.is_done() { limit.saturating_sub(*spent) } else { limit });
        report.add_receipt(self.output.write(index, &placed, &Meter::new(left)));
        *time = left.map(|left| left.saturating_sub(start.elapsed()));
        *item = self.output.has_shared_files().then_some(placed);
    }

    /// Takes one copy's share of a shape. No guard of the map outlives this call.
    fn claim(&self, key: usize) -> Option<(Arc<OnceLock<Outcome>>, usize)> {
        let share = self.shapes.get_mut(&key).map(|mut shape| {
            shape.waiting -= 1;
            (shape.outcome.clone(), shape.first)
        });
        self.shapes.remove_if(&key, |_, shape| shape.waiting == 0);
        share
    }

    fn outcome(&self, part: &Part, meter: &Meter) -> Outcome {
        let (start, mut log) = (Instant::now(), Log::default());
        let brep = guarded(|| self.brep(part, meter, &mut log));
        (log.seconds, log.rungs) = (start.elapsed().as_secs_f64(), meter.rungs());
        let solid = |(brep, names): (Brep, _)| (!brep.is_empty()).then(|| self.solid(part, brep, names, meter));
        Outcome { result: brep.and_then(|brep| guarded(|| solid(brep).transpose())), log, spent: start.elapsed() }
    }

    /// A form that cannot be made costs only the files that need it.
    fn solid(&self, part: &Part, brep: Brep, names: Vec<String>, meter: &Meter) -> Result<Solid, Error> {
        let (counts, mass, Settings { detail, resolution, .. }) = (brep.counts(), brep.measure(meter)?, &self.settings);
        let is_stretched = part.shape().is_some_and(|key| self.stretched.contains(&key));
        let normals = if is_stretched { brep.normals(meter)? } else { Normals::unknown() };
        let angle = detail.angle.or(self.output.meshes_only_for_pictures().then_some(PICTURE_ANGLE));
        let detail = Detail { angle, ..*detail };
        let mesh = self.output.needs(Need::Mesh).then(|| brep.mesh(detail, meter)).transpose();
        let rounded = self.output.needs(Need::Rounded).then(|| brep.rounded(*resolution, &mass, meter)).transpose();
        let geometry = self.output.needs(Need::Exact).then(|| brep.exact_geometry(meter)).transpose();
        let lack = mesh.as_ref().err().or(rounded.as_ref().err()).or(geometry.as_ref().err()).cloned();
        let brep = Arc::new(brep);
        let exact = geometry.unwrap_or_default().map(|geometry| (brep.clone(), geometry, names));
        if counts.faces > MANY_FACES && rayon::current_num_threads() > 1 {
            rayon::spawn(move || drop(brep));
        }
        let content = Content { mesh: mesh.unwrap_or_default(), rounded: rounded.unwrap_or_default(), exact };
        Ok(Solid { counts, mass, normals, content: content.into(), lack })
    }

    /// Comes with the name of each leaf.
    fn brep(&self, part: &Part, meter: &Meter, log: &mut Log) -> Result<(Brep, Vec<String>), Error> {
        let lowered = meter.run(|| self.assembly.lower(part))?.map_err(|error| Error::Failed(error.to_string()))?;
        self.note(lowered.notices.into_iter().map(|notice| (notice.message, notice.invalid)), log)?;
        let options = Options { tolerance: self.settings.tolerance, verify: self.settings.verify };
        let evaluation = evaluate(&lowered.csg, &options, meter);
        log.snapped = evaluation.snapped;
        self.note(evaluation.warnings.into_iter().map(|warning| (warning.message, warning.invalid)), log)?;
        Ok((evaluation.result?, lowered.csg.leaves().iter().map(|leaf| leaf.name.to_string()).collect()))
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
