//! Tests the detector and the evaluator on generated degenerate scenes and their near misses.
//!
//! Each [`Case`] comes as a BRL-CAD database with its answers, so it can test another kernel too. This module needs the
//! feature `harness`.
//!
//! ```
//! use selvedge::harness::{Harness, Surface};
//!
//! let harness = Harness::new(0, &[], &[Surface::Plane, Surface::Ellipsoid])?.scenes(7);
//! harness.run(&selvedge::Options::new(), |case| assert!(case.trials.iter().all(|trial| trial.error.is_none())))?;
//! # Ok::<(), selvedge::Error>(())
//! ```

mod generator;
mod recipe;
mod specimen;
mod surface;
mod trial;

use generator::{Generator, SCENES};
pub use surface::Surface;
pub use trial::Trial;

use crate::crew::{Limits, in_order, thread_count};
use crate::error::invalid;
use crate::{DegeneracyKind, Options, Result};

/// One degenerate scene and its six near misses.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// A name for its file, without an extension.
    pub name: String,
    /// The text of a database with one region for each scene.
    pub database: String,
    /// The degeneracy that is planted.
    pub kind: DegeneracyKind,
    /// The types of the surfaces that take part in it.
    pub surfaces: Vec<Surface>,
    /// The names of their primitives.
    pub primitives: Vec<String>,
    /// How each scene went.
    pub trials: Vec<Trial>,
}

/// A run of generated scenes.
#[must_use]
pub struct Harness {
    generator: Generator,
    scenes: usize,
    measures: bool,
    threads: usize,
}

impl Harness {
    /// One case for each of these kinds of degeneracy and each choice of these surfaces. An empty list means all.
    pub fn new(seed: u64, kinds: &[DegeneracyKind], surfaces: &[Surface]) -> Result<Self> {
        let generator = Generator::new(seed, |recipe| {
            (kinds.is_empty() || kinds.contains(&recipe.kind))
                && (surfaces.is_empty() || recipe.surfaces.iter().all(|surface| surfaces.contains(surface)))
        });
        match generator.round() {
            0 => Err(invalid("those surfaces admit none of those kinds of degeneracy")),
            cases => Ok(Self { generator, scenes: cases * SCENES.len(), measures: false, threads: 0 }),
        }
    }

    /// Runs this many scenes instead.
    pub fn scenes(self, scenes: usize) -> Self {
        Self { scenes, ..self }
    }

    /// Whether each solid is measured too.
    pub fn measures(self, measures: bool) -> Self {
        Self { measures, ..self }
    }

    /// As for a [`Batch`](crate::Batch::threads).
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// How many scenes it runs.
    pub fn scene_count(&self) -> usize {
        self.scenes
    }

    /// Gives each case to `deliver`, in order and on this thread. The options' limits are for each scene.
    pub fn run(&self, options: &Options, deliver: impl FnMut(Case)) -> Result<()> {
        options.check()?;
        let limits = Limits::new(options);
        let work = |number: usize, _: &_| {
            let made = self.generator.case(number);
            let trial = |scene| limits.apply(|meter| Trial::new(&made, scene, meter, self.measures));
            let trials = SCENES.iter().take(self.scenes - number * SCENES.len()).map(trial).collect();
            let (kind, surfaces) = (made.recipe.kind, made.recipe.surfaces.clone());
            Case { name: made.name, database: made.database, kind, surfaces, primitives: made.primitives, trials }
        };
        in_order(self.scenes.div_ceil(SCENES.len()), thread_count(self.threads)?, work, |_| 0, deliver)
    }
}
