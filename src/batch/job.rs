//! The work for one part: lower, evaluate, measure and convert it, or reuse all that from one of its copies.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use dashmap::DashMap;
use rayon::ThreadPool;
use selvedge_brep::{Counts, MassProperties, Mesh, Meter, Normals};
use selvedge_io::{Content, Item, Mark};

use super::output::Output;
use super::report::{Measures, Report};
use crate::crew::Limits;
use crate::solid::{Evaluated, Log, Motion};
use crate::{Assembly, Error, Result, Solid};

/// Freeing a larger boundary takes long enough to leave it to another thread.
const MANY_FACES: usize = 500;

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
        let Report { part, measures, solid, contents, .. } = &self.report;
        let content = self.item.as_ref().map(|item| &item.content);
        let triangles = content.and_then(|content| content.mesh.as_ref()).map_or(0, |mesh| mesh.triangles.len());
        let has_edges =
            solid.is_some() || content.is_some_and(|forms| forms.rounded.is_some() || forms.exact.is_some());
        let edges = measures.filter(|_| has_edges).map_or(0, |measures| measures.edges);
        let bytes: usize = contents.iter().map(|(_, bytes)| bytes.len()).sum();
        size_of::<Self>() + part.path().len() + 50 * triangles + 2000 * edges + bytes
    }
}

/// What the copies of a part need of its boundary.
struct Digest {
    counts: Counts,
    mass: MassProperties,
    normals: Normals,
    content: Arc<Content>,
    /// Why the content lacks a form that some file needs.
    lack: Option<Error>,
    kept: Option<Arc<Evaluated>>,
}

impl Digest {
    fn describe(&self, motion: &Motion, report: &mut Report) -> Result<()> {
        let mass = if self.counts.faces == 0 { self.mass } else { motion.mass(&self.mass, &self.normals) };
        report.measures = Some(Measures::new(self.counts, &mass));
        report.warnings.extend(mass.warning());
        if let Some(rounded) = &self.content.rounded {
            report.uncertainty = Some(rounded.uncertainty);
            let changed = rounded.changes != Default::default();
            report.warnings.extend(changed.then(|| format!("rounded for STEP: {}", rounded.changes)));
        }
        report.solid = self.kept.clone().map(|own| Solid::new(own, &motion.exact));
        self.lack.clone().map_or(Ok(()), Err)
    }
}

struct Outcome {
    result: Result<Digest>,
    log: Log,
    /// The time that it took, which counts against each copy.
    spent: Duration,
}

/// The copies of one prototype.
struct Copies {
    outcome: Arc<OnceLock<Outcome>>,
    /// The one that reports the cost of the evaluation, whichever thread does it.
    first: usize,
    /// How many have yet to start. The entry goes with the last, and the content with it.
    waiting: usize,
}

pub struct Jobs<'a> {
    assembly: &'a Assembly,
    limits: &'a Limits,
    output: &'a Output,
    keeps_solids: bool,
    copies: DashMap<usize, Copies>,
    /// The prototypes that have a copy whose matrix is not quite a rotation.
    stretched: HashSet<usize>,
}

impl<'a> Jobs<'a> {
    /// For the parts with these indices.
    pub fn new(
        assembly: &'a Assembly,
        indices: &[usize],
        limits: &'a Limits,
        output: &'a Output,
        keeps_solids: bool,
    ) -> Self {
        let (copies, mut stretched) = (DashMap::new(), HashSet::new());
        for &first in indices {
            let part = &assembly.0.inner.parts()[first];
            if let Some(key) = part.prototype() {
                copies.entry(key).or_insert_with(|| Copies { outcome: Arc::default(), first, waiting: 0 }).waiting += 1;
                stretched.extend(Motion::new(&part.motion()).is_uneven().then_some(key));
            }
        }
        Self { assembly, limits, output, keeps_solids, copies, stretched }
    }

    /// Does all the work for the part with this index. Whatever goes wrong ends up in its report.
    pub fn run(&self, index: usize, marks: Vec<Mark>, pool: &ThreadPool) -> Finished {
        let (inner, options) = (&self.assembly.0.inner, &self.limits.options);
        let (part, motion) = (&inner.parts()[index], Motion::new(&inner.parts()[index].motion()));
        let (cell, first) = part.prototype().and_then(|key| self.claim(key)).unwrap_or((Arc::default(), index));
        let Outcome { result, log, spent } =
            cell.get_or_init(|| self.limits.apply(|meter| self.outcome(index, meter, pool)));
        let mut report = Report::new(self.assembly.part(index), index, log, index == first);
        let describe = |_: &_| result.as_ref().map_err(Clone::clone)?.describe(&motion, &mut report);
        report.error = options.run_under(&Meter::new(None), describe).err();
        let content = match result {
            Ok(digest) if digest.counts.faces > 0 => digest.content.clone(),
            _ if marks.is_empty() => return Finished { report, item: None, time: None },
            _ => Arc::new(Content { mesh: Some(Mesh::default()), ..Content::default() }),
        };
        let item = Item {
            groups: if self.output.has_shared_files() { inner.groups(part) } else { Vec::new() },
            color: part.color,
            material: report.part.material_name().map(|name| (name.into(), report.part.density())),
            placement: motion.affine(),
            prototype: part.prototype(),
            marks,
            ..Item::new(&part.name, content)
        };
        // A part whose time is over has had its error, and the forms that it did reach are still written.
        let left =
            options.timeout.map(|limit| if report.error.is_none() { limit.saturating_sub(*spent) } else { limit });
        let start = Instant::now();
        self.output.write(&item, || self.assembly.stem(index), options, left, &mut report);
        let time = left.map(|left| left.saturating_sub(start.elapsed()));
        Finished { report, item: self.output.has_shared_files().then_some(item), time }
    }

    /// Takes one copy's share of a prototype. No guard of the map outlives this call.
    fn claim(&self, key: usize) -> Option<(Arc<OnceLock<Outcome>>, usize)> {
        let share = self.copies.get_mut(&key).map(|mut copies| {
            copies.waiting -= 1;
            (copies.outcome.clone(), copies.first)
        });
        self.copies.remove_if(&key, |_, copies| copies.waiting == 0);
        share
    }

    fn outcome(&self, index: usize, meter: &Meter, pool: &ThreadPool) -> Outcome {
        let (start, mut log, options) = (Instant::now(), Log::default(), &self.limits.options);
        let result = options.run_under(meter, |meter| {
            let flat = self.assembly.lower(index);
            log.seconds = start.elapsed().as_secs_f64();
            self.digest(index, Evaluated::new(flat?, options, meter, self.keeps_solids, &mut log)?, meter, pool)
        });
        Outcome { result, log, spent: start.elapsed() }
    }

    /// A form that cannot be made costs only the files that need it.
    fn digest(&self, index: usize, own: Evaluated, meter: &Meter, pool: &ThreadPool) -> Result<Digest> {
        let (counts, mass, options) = (own.brep.counts(), own.mass(meter)?, &self.limits.options);
        let prototype = self.assembly.0.inner.parts()[index].prototype();
        let is_stretched = counts.faces > 0 && prototype.is_some_and(|key| self.stretched.contains(&key));
        let normals = if is_stretched { own.normals(meter)? } else { Normals::unknown() };
        let (content, lack) = own.content(if counts.faces > 0 { &self.output.formats } else { &[] }, options, meter);
        let (own, lack) = (Arc::new(own), lack.map(|error| options.explain(error, meter)));
        let kept = self.keeps_solids.then(|| own.clone());
        if counts.faces > MANY_FACES && pool.current_num_threads() > 1 {
            pool.spawn(move || drop(own));
        }
        Ok(Digest { counts, mass, normals, content: content.into(), lack, kept })
    }

    /// Whether the parts are written anywhere.
    pub fn has_files(&self) -> bool {
        !self.output.formats.is_empty()
    }
}
