//! Covers a part of the plane, which may reach infinity, with images of the square from -1 to 1.

use smallvec::{SmallVec, smallvec};

use super::Cell;
use super::model::Model;
use crate::number::{Enclosure, Interval};
use crate::polynomial::Poly2;

/// The part of the plane in which crossings are wanted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Window {
    /// A closed range of each variable, or all its values.
    Ranges([Option<[f64; 2]>; 2]),
    /// The whole plane, for curves that are bounded.
    Everywhere,
}

/// How a variable depends on that of a tile.
#[derive(Clone, Copy)]
pub(super) enum Span {
    Same,
    Reciprocal,
    Moved { centre: f64, radius: f64 },
}

#[derive(Clone, Copy)]
pub(super) enum Tile {
    Product([Span; 2]),
    /// Where this variable is the larger, and beyond 1. The tile has its reciprocal, and the other one over it.
    Beyond(usize),
}

impl Window {
    pub(super) fn tiles(&self) -> SmallVec<[Tile; 4]> {
        let Self::Ranges(ranges) = self else {
            return smallvec![Tile::Product([Span::Same; 2]), Tile::Beyond(0), Tile::Beyond(1)];
        };
        let [across, up] = ranges.map(|range| -> SmallVec<[Span; 2]> {
            match range.filter(|[low, high]| low <= high && low.abs() + high.abs() < 1e100) {
                // The margins are uneven, so that no cell is halved where a model has its planes.
                Some([low, high]) => smallvec![Span::Moved {
                    centre: low + 0.507_3 * (high - low),
                    radius: 0.52 * (high - low) + 1e-12 * (low.abs() + high.abs()) + 1e-200,
                }],
                None => smallvec![Span::Same, Span::Reciprocal],
            }
        });
        across.iter().flat_map(|&u| up.iter().map(move |&v| Tile::Product([u, v]))).collect()
    }
}

impl Tile {
    /// A box that holds the image of a part of the tile, unless that reaches infinity.
    pub(super) fn to_plane(self, part: Cell) -> Option<Cell> {
        let one = Interval::exact(1.0);
        let image = |axis: usize| match self {
            Self::Product(spans) => match spans[axis] {
                Span::Same => Some(part[axis]),
                Span::Reciprocal => one.div(&part[axis]),
                Span::Moved { centre, radius } => Some(part[axis].scale(radius).add(&Interval::exact(centre))),
            },
            Self::Beyond(larger) => if axis == larger { one } else { part[axis] }.div(&part[larger]),
        };
        Some([image(0)?, image(1)?])
    }

    /// A polynomial that has the same zeros in the tile's variables.
    pub(super) fn place(self, grid: &Grid) -> Grid {
        match self {
            Self::Product(spans) => {
                let mut placed = grid.clone();
                (0..2).for_each(|axis| placed.substitute(axis, spans[axis]));
                placed
            }
            Self::Beyond(larger) => {
                let degree = grid.present().map(|([i, j], _)| i + j).max().unwrap_or(0);
                let mut placed = Grid::zero([degree + 1; 2]);
                for (mut powers, term) in grid.present() {
                    powers[larger] = degree - powers[0] - powers[1];
                    placed.terms[powers[1] * (degree + 1) + powers[0]] = term;
                }
                placed
            }
        }
    }

    /// A polynomial that vanishes on the given one's curve where its derivative by `v` does.
    pub(super) fn place_slope(self, grid: &Grid) -> Grid {
        match self {
            // The derivative by the tile's own variable has no reason to vanish at infinity.
            Self::Product(_) => self.place(grid).slope(),
            Self::Beyond(_) => self.place(&grid.slope()),
        }
    }
}

const ZERO: Interval = Interval::exact(0.0);

/// The enclosed coefficients of a polynomial, in a row for each power of the second variable.
#[derive(Clone)]
pub(super) struct Grid {
    width: usize,
    terms: Vec<Interval>,
}

impl Grid {
    pub(super) fn of(poly: &Poly2) -> Self {
        let (width, terms) = poly.rough_rows();
        Self { width, terms: terms.to_vec() }
    }

    pub(super) fn vertical(u: Interval) -> Self {
        Self { width: 2, terms: vec![u.neg(), Interval::exact(1.0)] }
    }

    fn zero([width, height]: [usize; 2]) -> Self {
        Self { width, terms: vec![ZERO; width * height] }
    }

    fn lengths(&self) -> [usize; 2] {
        [self.width, self.terms.len() / self.width]
    }

    /// The terms that are not exactly zero, each with its powers.
    fn present(&self) -> impl Iterator<Item = ([usize; 2], Interval)> {
        let rows = self.terms.chunks_exact(self.width).enumerate();
        let terms = rows.flat_map(|(j, row)| row.iter().enumerate().map(move |(i, &term)| ([i, j], term)));
        terms.filter(|(_, term)| *term != ZERO)
    }

    /// The derivative by the second variable.
    fn slope(&self) -> Self {
        let mut slope = Self::zero([self.width, self.lengths()[1].max(2) - 1]);
        for ([i, j], term) in self.present().filter(|([_, j], _)| *j > 0) {
            slope.terms[(j - 1) * self.width + i] = term.scale(j as f64);
        }
        slope
    }

    fn substitute(&mut self, axis: usize, span: Span) {
        let (lengths, strides) = (self.lengths(), [1, self.width]);
        let length = lengths[axis];
        for line in 0..lengths[1 - axis] {
            let at = |power: usize| line * strides[1 - axis] + power * strides[axis];
            match span {
                Span::Same => {}
                Span::Reciprocal => {
                    (0..length / 2).for_each(|power| self.terms.swap(at(power), at(length - 1 - power)))
                }
                Span::Moved { centre, radius } => {
                    let mut factor = Interval::exact(1.0);
                    for done in 0..length {
                        for power in (done..length - 1).rev() {
                            self.terms[at(power)] = self.terms[at(power)].add(&self.terms[at(power + 1)].scale(centre));
                        }
                        (self.terms[at(done)], factor) = (self.terms[at(done)].mul(&factor), factor.scale(radius));
                    }
                }
            }
        }
    }

    /// The model of a multiple whose largest coefficient is near 1.
    pub(super) fn to_model(&self) -> Model {
        let [width, height] = self.lengths().map(|length| length.max(2));
        let size = self.terms.iter().map(Enclosure::log2).max().unwrap_or(0);
        let (mut terms, mut error) = (smallvec![0.0; width * height], 0.0);
        for ([i, j], term) in self.present() {
            let term = term.shift(-size);
            (terms[j * width + i], error) = (term.mid(), f64::next_up(error + term.radius()));
        }
        Model::new(width, terms, error)
    }
}
