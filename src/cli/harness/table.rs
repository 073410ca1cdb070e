//! Sums up the trials, for each kind of degeneracy and each type of surface in it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use selvedge::harness::{Case, Surface, Trial};
use selvedge::{DegeneracyKind, Rungs};

#[derive(Default)]
struct Tally {
    scenes: usize,
    failed: usize,
    seconds: [f64; 2],
    rungs: [u64; 4],
}

impl Tally {
    fn add(&mut self, trial: &Trial) {
        self.scenes += 1;
        self.failed += usize::from(trial.error.is_some());
        self.seconds = [self.seconds[0] + trial.detect_seconds, self.seconds[1] + trial.evaluate_seconds];
        let Rungs { interval, closed, sturm, rur, .. } = trial.rungs;
        self.rungs.iter_mut().zip([interval, closed, sturm, rur]).for_each(|(sum, count)| *sum += count);
    }

    fn write(&self, out: &mut fmt::Formatter, kind: &str, surface: &str) -> fmt::Result {
        let Self { scenes, failed, rungs: [interval, closed, sturm, rur], .. } = self;
        let [detect, evaluate] = self.seconds.map(|seconds| 1e3 * seconds / *scenes as f64);
        writeln!(
            out,
            "{kind:<24} {surface:<19} {scenes:>6} {failed:>6} {detect:>9.1} {evaluate:>11.1} {interval:>10} {closed:>8} {sturm:>8} {rur:>8}"
        )
    }
}

#[derive(Default)]
pub struct Table {
    rows: BTreeMap<(DegeneracyKind, Surface), Tally>,
    total: Tally,
}

impl Table {
    pub fn add(&mut self, case: &Case, trial: &Trial) {
        for &surface in BTreeSet::from_iter(&case.surfaces) {
            self.rows.entry((case.kind, surface)).or_default().add(trial);
        }
        self.total.add(trial);
    }

    pub fn has_failures(&self) -> bool {
        self.total.failed > 0
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            out,
            "{:<24} {:<19} scenes failed detect ms evaluate ms   interval   closed    sturm      rur",
            "kind", "surface"
        )?;
        for ((kind, surface), tally) in &self.rows {
            tally.write(out, kind.name(), surface.name())?;
        }
        self.total.write(out, "all", "all")
    }
}
