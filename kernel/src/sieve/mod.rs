//! Finds where two plane curves may meet, by subdivision in doubles.
//!
//! A cell is dropped if either curve misses it, clipped by a step of Newton's method if that gains enough, and otherwise
//! halved. Each step keeps every common point, so the boxes that are left hold them all. About a transversal crossing
//! the clipping converges quadratically. The method is that of Mourrain and Pavone, on Taylor models.

mod model;
mod window;

use smallvec::SmallVec;

use crate::meter::checkpoint;
use crate::number::{Enclosure, Interval};
use crate::polynomial::Poly2;
use model::{Line, Model};
pub use window::Window;
use window::{Grid, Tile};

/// After each run of so many halvings, the caller is asked whether the cell matters.
const RUN: u32 = 12;
/// A cell that has been halved so often is given as it is.
const DEEPEST: u32 = 3 * RUN;

/// A box of the plane.
pub(crate) type Cell = [Interval; 2];

/// The tiles of a window.
pub(crate) struct Sieve(SmallVec<[Tile; 4]>);

/// One curve, on each tile.
pub(crate) struct Trace(Vec<Model>);

impl Sieve {
    pub(crate) fn new(window: &Window) -> Self {
        Self(window.tiles())
    }

    fn trace(&self, grid: &Grid) -> Trace {
        Trace(self.0.iter().map(|tile| tile.place(grid).to_model()).collect())
    }

    pub(crate) fn curve(&self, poly: &Poly2) -> Trace {
        self.trace(&Grid::of(poly))
    }

    /// The line at a constant `u`.
    pub(crate) fn vertical(&self, u: Interval) -> Trace {
        self.trace(&Grid::vertical(u))
    }

    /// A curve that meets the given one where that is singular or runs along `v`.
    pub(crate) fn polar(&self, poly: &Poly2) -> Trace {
        let grid = Grid::of(poly);
        Trace(self.0.iter().map(|tile| tile.place_slope(&grid).to_model()).collect())
    }

    /// Visits boxes that hold every common point in the window, except those in boxes that fail `matters`.
    ///
    /// The answer is `None` if a visit says so, if a box reaches infinity, or if it takes more than `steps`.
    pub(crate) fn search(
        &self,
        [f, g]: [&Trace; 2],
        steps: usize,
        matters: &dyn Fn(&Cell) -> bool,
        visit: &mut dyn FnMut(Cell) -> Option<()>,
    ) -> Option<()> {
        checkpoint();
        let mut search = Search { tile: self.0[0], steps, matters, visit };
        for ((&tile, f), g) in self.0.iter().zip(&f.0).zip(&g.0) {
            search.tile = tile;
            search.descend(&mut Piece { frame: [Stretch::WHOLE; 2], models: [f.clone(), g.clone()] }, 0)?;
        }
        Some(())
    }
}

/// The map from the range -1 to 1 of a cell's variable to its tile's.
#[derive(Clone, Copy)]
struct Stretch {
    centre: Interval,
    radius: Interval,
}

impl Stretch {
    const WHOLE: Self = Self { centre: Interval::exact(0.0), radius: Interval::exact(1.0) };

    fn narrowed(self, [low, high]: [f64; 2]) -> Self {
        let centre = self.centre.add(&self.radius.scale(0.5 * (low + high)));
        Self { centre, radius: self.radius.scale(0.5 * (high - low)) }
    }

    fn range(self) -> Interval {
        self.centre.add(&Interval::rounded(0.0, self.radius.high()))
    }
}

/// A cell, with both curves on it.
#[derive(Clone)]
struct Piece {
    frame: [Stretch; 2],
    models: [Model; 2],
}

impl Piece {
    fn narrow(&mut self, axis: usize, range: [f64; 2]) {
        self.frame[axis] = self.frame[axis].narrowed(range);
        self.models.iter_mut().for_each(|model| model.narrow(axis, range));
    }

    /// The range of each variable that holds the common points, unless there is none. It comes from the combination of
    /// the two in which the other variable has no slope.
    fn confine(&self, lines: &[Line; 2]) -> Option<[[f64; 2]; 2]> {
        let along = |axis: usize| {
            let weights = [lines[1].slopes[1 - axis], -lines[0].slopes[1 - axis]];
            // Curves that run side by side bend alike, and that cancels too.
            let whole = Model::combination(weights, &self.models).map(|model| model.line());
            whole.unwrap_or_else(|| Line::combination(weights, lines)).zeros(axis)
        };
        Some([along(0)?, along(1)?])
    }
}

struct Search<'a> {
    tile: Tile,
    steps: usize,
    matters: &'a dyn Fn(&Cell) -> bool,
    visit: &'a mut dyn FnMut(Cell) -> Option<()>,
}

impl Search<'_> {
    fn cell(&self, frame: [Stretch; 2]) -> Option<Cell> {
        self.tile.to_plane(frame.map(Stretch::range))
    }

    fn report(&mut self, frame: [Stretch; 2]) -> Option<()> {
        let cell = self.cell(frame)?;
        if (self.matters)(&cell) { (self.visit)(cell) } else { Some(()) }
    }

    fn descend(&mut self, piece: &mut Piece, mut depth: u32) -> Option<()> {
        loop {
            self.steps = self.steps.checked_sub(1)?;
            let line = |index: usize| Some(piece.models[index].line()).filter(Line::may_vanish);
            let Some(lines) = line(0).and_then(|first| Some([first, line(1)?])) else { return Some(()) };
            let Some(ranges) = piece.confine(&lines) else { return Some(()) };
            if depth == DEEPEST || lines.iter().all(|line| line.is_final) {
                return self.report([0, 1].map(|axis| piece.frame[axis].narrowed(ranges[axis])));
            }
            let gains = ranges.map(|[low, high]| high - low < 1.2);
            if gains.contains(&true) {
                (0..2).filter(|&axis| gains[axis]).for_each(|axis| piece.narrow(axis, ranges[axis]));
                continue;
            }
            depth += 1;
            if depth.is_multiple_of(RUN) && self.cell(piece.frame).is_some_and(|cell| !(self.matters)(&cell)) {
                return Some(());
            }
            let bend = |axis: usize| lines[0].bends[axis] + lines[1].bends[axis];
            let (axis, mut lower) = (usize::from(bend(1) > bend(0)), piece.clone());
            lower.narrow(axis, [-1.0, 0.0]);
            self.descend(&mut lower, depth)?;
            piece.narrow(axis, [0.0, 1.0]);
        }
    }
}

#[cfg(test)]
mod tests;
