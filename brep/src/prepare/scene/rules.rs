//! Decides what is inside a trimmed solid, from the rule that it follows near a probe and the exact sides of that rule's
//! surfaces.

use std::sync::Arc;

use selvedge_kernel::number::{Double, Precision};
use smallvec::SmallVec;

use super::literal::Literal;
use super::{Patch, Probe, Truth};
use crate::csg::{Rule, Vicinity};
use crate::geometry::space::Bounds;
use crate::prepare::draft::Guided;

/// With more sides than this in doubt, a finer probe is cheaper than trying each case.
const MOST_DOUBTS: u32 = 8;

#[derive(Debug)]
pub(super) struct Rules {
    guided: Arc<Guided>,
    /// The inside of each wall.
    pub(super) walls: Vec<Literal>,
}

/// The one value that a test has for every choice of some bits, if it has one.
fn for_all(doubts: u128, test: impl Fn(u128) -> bool) -> Option<bool> {
    let first = (doubts.count_ones() <= MOST_DOUBTS).then(|| test(0))?;
    choices(doubts).all(|choice| test(choice) == first).then_some(first)
}

fn choices(bits: u128) -> impl Iterator<Item = u128> {
    std::iter::successors(Some(bits), move |&last| (last != 0).then(|| (last - 1) & bits))
}

/// The bits of the values that are true at a place, and of those that are unknown.
fn bits(values: &[Truth], place: usize) -> [u128; 2] {
    let of = |wanted| values.iter().rev().fold(0, |bits, value| bits << 1 | u128::from(value.at(place) == wanted));
    [of(Some(true)), of(None)]
}

impl Rules {
    pub(super) fn new(guided: Arc<Guided>, walls: Vec<Literal>) -> Self {
        Self { guided, walls }
    }

    /// A probe in doubles that knows no curve is only there to rule a crossing out.
    fn vicinity<P: Precision>(&self, probe: &Probe<P>) -> Vicinity {
        let (centre, radius) = self.guided.ball(&probe.bounds);
        self.guided.solid.guide.vicinity(&centre, radius, !probe.along.is_empty() || probe.p.bits() > Double.bits())
    }

    fn sides<P: Precision>(&self, rule: &Rule, probe: &Probe<P>) -> SmallVec<[Truth; 8]> {
        rule.walls.iter().map(|&wall| self.walls[wall as usize].holds(probe)).collect()
    }

    fn follow<P: Precision>(&self, rule: &Rule, probe: &Probe<P>) -> Truth {
        let sides = self.sides(rule, probe);
        Truth::by_place(|place| {
            let [known, doubts] = bits(&sides, place);
            for_all(doubts, |choice| rule.sum(known | choice) > 0)
        })
    }

    pub(super) fn contains<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match self.vicinity(probe) {
            Vicinity::Clear => Truth::everywhere(self.guided.solid.guide.holds(&self.guided.ball(&probe.bounds).0)),
            Vicinity::Ruled(rule) => self.follow(&rule, probe),
            Vicinity::Unknown => Truth::UNKNOWN,
        }
    }

    /// On which sides of the probe's curve the solid has a face on the probe's surface.
    pub(super) fn covers<P: Precision>(&self, probe: &Probe<P>) -> Truth {
        match self.vicinity(probe) {
            Vicinity::Ruled(rule)
                if rule.walls.iter().any(|&wall| probe.own == Some(self.walls[wall as usize].surface)) =>
            {
                self.follow(&rule, probe).changes()
            }
            Vicinity::Unknown => Truth::UNKNOWN,
            _ => Truth::FALSE,
        }
    }

    /// Whether a patch's surface, which holds the probe, matters there for any sides of the others that hold it.
    pub(super) fn touches<P: Precision>(&self, probe: &Probe<P>, patch: &Patch) -> Option<bool> {
        let rule = match self.vicinity(probe) {
            Vicinity::Ruled(rule) => rule,
            Vicinity::Clear => return Some(false),
            Vicinity::Unknown => return None,
        };
        let mask = |test: &dyn Fn(usize) -> bool| {
            rule.walls
                .iter()
                .rev()
                .fold(0u128, |bits, &wall| bits << 1 | u128::from(test(self.walls[wall as usize].surface)))
        };
        let (own, held) = (mask(&|surface| surface == patch.surface), mask(&|surface| probe.is_on(surface)));
        if own == 0 || held.count_ones() > MOST_DOUBTS {
            return Some(own != 0);
        }
        let [known, doubts] = bits(&self.sides(&rule, probe), 0).map(|bits| bits & !held);
        let matters = |sides: u128| (rule.sum(sides) > 0) != (rule.sum(sides ^ own) > 0);
        for_all(doubts, |choice| choices(held).any(|sides| matters(known | choice | sides)))
    }

    pub(super) fn may_touch(&self, bounds: &Bounds, patch: &Patch) -> bool {
        let (centre, radius) = self.guided.ball(bounds);
        self.guided.solid.guide.may_touch(patch.index as usize, &centre, radius)
    }

    pub(super) fn may_meet(&self, patches: [&Patch; 2]) -> bool {
        self.guided.solid.guide.may_meet(patches.map(|patch| patch.index as usize))
    }
}
