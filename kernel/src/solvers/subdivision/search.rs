//! The stack of boxes: each is reduced, and then kept, dropped or cut in two.
//!
//! A side that is short enough is neither reduced nor cut, and every cut shortens one that is not, so the search ends.

use std::rc::Rc;

use super::frame::Frame;
use super::program::Program;
use super::quadratic::Side;
use super::simplex::Simplex;
use super::unique::Prover;
use super::{Cover, MOST_COLUMNS, Options, Order, Problem, Solver, Uncovered, reference};
use crate::meter::checkpoint;
use crate::number::{Double, Enclosure, Interval, Precision};

pub(super) struct Search<'a> {
    /// That of the box in hand.
    pub frame: Rc<Frame>,
    pub options: &'a Options,
    /// A side that is no longer than this is not reduced.
    pub floor: f64,
    pub cover: Cover,
}

fn width([low, high]: Side) -> f64 {
    high - low
}

fn longest(sides: &[Side]) -> Option<usize> {
    (0..sides.len()).rev().max_by(|&a, &b| width(sides[a]).total_cmp(&width(sides[b])))
}

pub(super) fn run(problem: &Problem, options: &Options) -> Result<Cover, Uncovered> {
    let outward = |end: &rug::Rational, round: fn(Interval) -> f64| match end.to_f64() {
        exact if *end == exact => exact,
        _ => round(Double.ratio(end.numer(), end.denom())),
    };
    let whole: Vec<_> =
        problem.sides.iter().map(|[low, high]| [outward(low, Interval::low), outward(high, Interval::high)]).collect();
    if let Some(&[low, high]) = whole.iter().find(|&&side| !width(side).is_finite()) {
        return Err(Uncovered::TooNarrow(high.max(-low)));
    }
    let frame = Rc::new(Frame::original(problem, &whole));
    if frame.system.columns() > MOST_COLUMNS {
        return Err(Uncovered::TooLarge(frame.system.columns()));
    }
    let mut search = Search { frame: frame.clone(), options, floor: options.width, cover: Cover::default() };
    let (mut prover, mut stack) = (Prover::new(problem, options.width), vec![(whole, frame)]);
    while let Some((mut sides, frame)) = stack.pop() {
        search.frame = frame;
        if search.reduce(&mut sides).is_none() {
            continue;
        }
        let Some(axis) = longest(&sides).filter(|&axis| width(sides[axis]) > options.width) else {
            let found = match prover.examine(&search.frame, sides) {
                Some(mut own) if prover.applies() && !own.unique => {
                    search.reframe(problem, &own.sides);
                    search.narrow(&mut own.sides).and_then(|()| prover.examine(&search.frame, own.sides))
                }
                found => found,
            };
            search.cover.boxes.extend(found);
            if search.cover.boxes.len() > options.most_boxes {
                return Err(Uncovered::TooManyBoxes(options.most_boxes));
            }
            continue;
        };
        // The cut leaves whole numbers of widths, and misses the middle, where solutions so often are.
        let [low, high] = sides[axis];
        let parts = (width(sides[axis]) / options.width * 1.001).ceil().min(255.0);
        let cut = low + (high - low) * ((parts / 2.0).floor() / parts * 0.999_9);
        if !(low < cut && cut < high)
            || options.width < 32.0 * f64::EPSILON * cut.abs() && width(sides[axis]) < 1e-12 * cut.abs()
        {
            return Err(Uncovered::TooNarrow(cut));
        }
        search.cover.bisections += 1;
        search.reframe(problem, &sides);
        let mut upper = sides.clone();
        (upper[axis][0], sides[axis][1]) = (cut, cut);
        stack.extend([upper, sides].map(|half| (half, search.frame.clone())));
    }
    Ok(search.cover)
}

impl Search<'_> {
    /// Takes a new frame if a box has become too small for its own.
    fn reframe(&mut self, problem: &Problem, sides: &[Side]) {
        if sides.iter().all(|&side| width(side) < self.frame.least_width) {
            let frame = Frame::around(problem, sides);
            if frame.system.columns() <= MOST_COLUMNS {
                self.frame = frame.into();
            }
        }
    }

    /// Goes on reducing a box that is narrow enough for the answer, but was too wide for a proof.
    fn narrow(&mut self, sides: &mut [Side]) -> Option<()> {
        self.floor = self.options.width / 1024.0;
        let outcome = self.reduce(sides);
        self.floor = self.options.width;
        outcome
    }

    /// `None` if the box is proved empty.
    fn reduce(&mut self, sides: &mut [Side]) -> Option<()> {
        loop {
            let axes = match self.options.order {
                Order::LongestWhileEffective => Vec::from_iter(longest(sides)),
                _ => (0..sides.len()).collect(),
            };
            // Inequalities bring many products and seldom bind, so they wait until the equations alone stall.
            let is_mixed = [true, false]
                .iter()
                .all(|&kind| self.frame.system.constraints.iter().any(|own| own.is_equation == kind));
            let cheap = is_mixed && self.reduce_each(sides, axes.clone(), false)?;
            if !(cheap || self.reduce_each(sides, axes, true)?) || self.options.order == Order::AllOnce {
                return Some(());
            }
        }
    }

    /// Reduces some sides over one polytope, and says whether any was halved.
    pub fn reduce_each(&mut self, sides: &mut [Side], mut axes: Vec<usize>, with_inequalities: bool) -> Option<bool> {
        axes.retain(|&axis| width(sides[axis]) > self.floor);
        let ranges = self.frame.system.ranges(&self.frame.inward(sides));
        let program = Program::new(&self.frame.system, &ranges, with_inequalities);
        let mut simplex =
            match (self.options.solver == Solver::WarmSimplex || axes.is_empty()).then(|| Simplex::new(&program)) {
                Some(Err(multipliers)) if program.bound(0, 0.0, &multipliers) > 0.0 => {
                    self.cover.reductions += 1;
                    return None;
                }
                found => found.and_then(Result::ok),
            };
        let mut effective = false;
        for axis in axes {
            checkpoint();
            self.cover.reductions += 1;
            let before = width(sides[axis]);
            for (end, weight) in [1.0, -1.0].into_iter().enumerate() {
                let multipliers = match self.options.solver {
                    Solver::WarmSimplex => simplex.as_mut().and_then(|simplex| simplex.minimise(axis, weight)),
                    Solver::GoodLp => reference::minimise(&program, axis, weight),
                };
                let Some(bound) = multipliers.map(|multipliers| program.bound(axis, weight, &multipliers)) else {
                    continue;
                };
                let at = Interval::exact(ranges[axis].radius()).scale(bound * weight).add(&ranges[axis].centre());
                let (at, [low, high]) = (self.frame.outward(axis, at), sides[axis]);
                sides[axis][end] = [at.low().max(low), at.high().min(high)][end];
                if width(sides[axis]) < 0.0 {
                    return None;
                }
            }
            effective |= width(sides[axis]) <= 0.5 * before;
        }
        Some(effective)
    }
}
