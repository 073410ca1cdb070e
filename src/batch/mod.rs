//! The driver: evaluates the parts of an assembly side by side, and reports and writes them in order.

mod job;
mod meshes;
mod output;
mod report;

use std::path::PathBuf;

use job::{Finished, Jobs};
pub(crate) use output::{Output, SharedFiles};
use rayon::ThreadPool;
pub use report::{Contents, Findings, Measures, Report, Rungs, Status, Written};
use selvedge_io::{Item, Mark, Sink};

use crate::crew::{Crew, Limits, in_order, thread_count};
use crate::error::invalid;
use crate::{Assembly, Conformal, Degeneracy, Error, Format, Options, Result};

/// The work on the parts of an [`Assembly`], as `selvedge eval` does it.
///
/// Parts are evaluated side by side, and the copies of one only once. Each is reported and written as soon as those
/// before it have been, and then forgotten. A part that fails costs only itself. The options' limits on time and memory
/// are for each part, and their listener hears of the stage `parts`.
///
/// ```
/// use selvedge::{Batch, Model, Options, Selection, Status};
///
/// let text = "put ball sph V {0 0 0} A {3 0 0} B {0 3 0} C {0 0 3}\nput ball.r comb region yes tree {l ball}";
/// let assembly = Model::from_bytes("ball.asc", text.as_bytes())?.assembly(&Selection::new())?;
/// let files = Batch::new(&assembly).output("ball.step", None).in_memory(true).run(&Options::new(), |report| {
///     assert_eq!((report.part.path(), report.status()), ("/ball.r", Status::Ok));
/// })?;
/// assert!(files[0].contents[0].1.starts_with(b"ISO-10303-21;"));
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Batch {
    assembly: Assembly,
    only: Option<Vec<usize>>,
    outputs: Vec<(PathBuf, Option<Format>)>,
    sink: Sink,
    keeps_solids: bool,
    threads: usize,
}

impl Batch {
    /// A batch that measures every part, and writes nothing.
    pub fn new(assembly: &Assembly) -> Self {
        let (only, outputs, sink, keeps_solids, threads) = Default::default();
        Self { assembly: assembly.clone(), only, outputs, sink, keeps_solids, threads }
    }

    /// Takes only the parts with these indices, in this order. Their files are named as if all were taken.
    pub fn only(self, indices: impl IntoIterator<Item = usize>) -> Self {
        Self { only: Some(indices.into_iter().collect()), ..self }
    }

    /// Adds a file for all the parts, or one for each if the path holds `{name}`. Without a format, its extension
    /// names one.
    pub fn output(mut self, path: impl Into<PathBuf>, format: Option<Format>) -> Self {
        self.outputs.push((path.into(), format));
        self
    }

    /// Whether the files are handed over as [`Contents`], and never reach the disk.
    pub fn in_memory(self, in_memory: bool) -> Self {
        Self { sink: if in_memory { Sink::Memory } else { Sink::Disk }, ..self }
    }

    /// Whether each report comes with its solid.
    pub fn keep_solids(self, keeps_solids: bool) -> Self {
        Self { keeps_solids, ..self }
    }

    /// How many threads it starts. At 0, the default, they are as many as the current rayon pool has, or one a core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Does the work, and gives each report to `deliver`, on this thread. Returns what became of the files for all parts.
    ///
    /// It fails if a path or an option is wrong, before any part is evaluated, or if it is cancelled.
    pub fn run(&self, options: &Options, mut deliver: impl FnMut(Report)) -> Result<Vec<Written>> {
        let work = |jobs: &Jobs, _: &Limits, index, pool: &ThreadPool| ((), Some(jobs.run(index, Vec::new(), pool)));
        self.drive(options, work, |()| 0, |(), report| report.into_iter().for_each(&mut deliver))
    }

    /// Searches each part for degeneracies. It is evaluated only if there are files, which must be pictures, and the
    /// degeneracies are marked on those.
    pub fn detect(&self, options: &Options, mut deliver: impl FnMut(Findings)) -> Result<Vec<Written>> {
        let is_other = |(path, format): &&(PathBuf, Option<_>)| format.or(Format::of(path).ok()) != Some(Format::Png);
        if let Some((path, _)) = self.outputs.iter().find(is_other) {
            return Err(invalid(format!("cannot write {}: degeneracies are drawn as .png only", path.display())));
        }
        let work = |jobs: &Jobs, limits: &Limits, index, pool: &ThreadPool| {
            let (part, options) = (self.assembly.part(index), &limits.options);
            let (degeneracies, warnings) = limits.apply(|meter| {
                let mut warnings = Vec::new();
                (options.run_under(meter, |meter| part.shape()?.detect(options, meter, &mut warnings)), warnings)
            });
            let mark = |found: &Degeneracy| Mark { at: found.at, kind: found.kind.name().into() };
            let drawn =
                jobs.has_files().then(|| jobs.run(index, degeneracies.iter().flatten().map(mark).collect(), pool));
            (Findings { part, degeneracies, warnings, drawing: None }, drawn)
        };
        let weight = |findings: &Findings| 200 * (1 + findings.degeneracies.as_ref().map_or(0, Vec::len));
        self.drive(options, work, weight, |findings, drawing| deliver(Findings { drawing, ..findings }))
    }

    /// The parts that have a mesh, as a picture shows them faintly.
    pub(crate) fn drawings(self, options: &Options) -> Result<Vec<Item>> {
        let (batch, mut items) = (self.output("model.png", None).in_memory(true), Vec::new());
        let work = |jobs: &Jobs, _: &Limits, index, pool: &ThreadPool| (jobs.run(index, Vec::new(), pool).item, None);
        batch.drive(options, work, |_| 0, |item, _| items.extend(item.map(|item| Item { is_faint: true, ..item })))?;
        Ok(items)
    }

    fn drive<T: Send>(
        &self,
        options: &Options,
        work: impl Fn(&Jobs, &Limits, usize, &ThreadPool) -> (T, Option<Finished>) + Sync,
        weight: impl Fn(&T) -> usize + Sync,
        mut deliver: impl FnMut(T, Option<Report>),
    ) -> Result<Vec<Written>> {
        options.check()?;
        let count = self.assembly.parts().len();
        let indices = self.only.clone().unwrap_or_else(|| (0..count).collect());
        if let Some(index) = indices.iter().find(|&&index| index >= count) {
            return Err(invalid(format!("there is no part {index}")));
        }
        let ((output, mut files), limits) = (Output::new(&self.outputs, self.sink, options)?, Limits::new(options));
        let (jobs, mut done) = (Jobs::new(&self.assembly, &indices, &limits, &output, self.keeps_solids), 0);
        let (mut solids, mut lacking) = (Vec::new(), 0);
        options.report("parts", 0, indices.len());
        in_order(
            indices.len(),
            thread_count(self.threads)?,
            |place, pool| (!options.is_cancelled()).then(|| work(&jobs, &limits, indices[place], pool)),
            |result| result.as_ref().map_or(0, |(own, job)| weight(own) + job.as_ref().map_or(0, Finished::weight)),
            |result| {
                let Some((own, finished)) = result.filter(|_| !options.is_cancelled()) else { return };
                let add = |Finished { mut report, item, time }| {
                    files.add(item.as_ref(), &limits.options, time, &mut report);
                    match report.measures {
                        Some(measures) if measures.faces > 0 => {
                            solids.push(report.index);
                            report.files.extend(files.meshes.paths());
                        }
                        _ => lacking += usize::from(report.error.is_some()),
                    }
                    report
                };
                deliver(own, finished.map(add));
                done += 1;
                options.report("parts", done, indices.len());
            },
        )?;
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let (mut written, crew) = (files.commit(&limits.options), Crew::new(&limits.options, self.threads)?);
        written.extend(
            files.meshes.commit([solids.len(), lacking], &crew, || Conformal::new(&self.assembly, &solids, &crew)),
        );
        if options.is_cancelled() { Err(Error::Cancelled) } else { Ok(written) }
    }
}
