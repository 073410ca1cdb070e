//! The linear program of one box, and the rigorous bound that any multipliers give.
//!
//! Each variable is written `middle + radius * ξ` with `ξ` in `[-1, 1]`, so the polytope is always the same and only
//! the system's rows change. Their rounding errors go into their two ends, which makes them thick hyperplanes. So does
//! a product that has become too small to matter, and its part of the polytope is then left out.

use smallvec::{SmallVec, smallvec};

use super::quadratic::{Constraint, Quadratic, Term};
use crate::number::{Enclosure, Interval};

/// A term is thickness if it is this small beside its row's largest.
const NEGLIGIBLE: f64 = 1e-7;
/// The same for a product, whose part of the polytope costs more than a step of the search that is only this good.
const NEGLIGIBLE_PRODUCT: f64 = 1e-3;

/// `low <= Σ entry * unknown <= high`.
pub(super) struct Row {
    pub entries: SmallVec<[(usize, f64); 3]>,
    pub low: f64,
    pub high: f64,
}

impl Row {
    #[inline]
    pub fn value(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, entry)| entry * point[column]).sum()
    }
}

/// The unknowns are the variables' `ξ` and then their products. The first rows are the range of each.
pub(super) struct Program {
    pub columns: usize,
    pub rows: Vec<Row>,
}

/// A weight for each of some rows.
pub(super) type Multipliers = Vec<(usize, f64)>;

/// A constraint in the `ξ` and the products, unless it overflows or holds everywhere. It is scaled so that its largest entry is about 1.
fn row(system: &Quadratic, constraint: &Constraint, ranges: &[Interval]) -> Option<Row> {
    let (mut constant, mut terms) = (Interval::exact(0.0), Vec::with_capacity(3 * constraint.terms.len()));
    for &(term, coefficient) in &constraint.terms {
        match term {
            Term::Constant => constant = constant.add(&coefficient),
            Term::Variable(i) => {
                constant = constant.add(&coefficient.scale(ranges[i].mid()));
                terms.push((i, coefficient.scale(ranges[i].radius())));
            }
            Term::Product(product) => {
                let [i, j] = system.products[product];
                let [at_middle, by_radius] =
                    [ranges[i].mid(), ranges[i].radius()].map(|factor| coefficient.scale(factor));
                constant = constant.add(&at_middle.scale(ranges[j].mid()));
                terms.push((i, by_radius.scale(ranges[j].mid())));
                terms.push((j, at_middle.scale(ranges[j].radius())));
                terms.push((ranges.len() + product, by_radius.scale(ranges[j].radius())));
            }
        }
    }
    terms.sort_by_key(|&(column, _)| column);
    terms.dedup_by(|later, earlier| {
        earlier.1 = if later.0 == earlier.0 { earlier.1.add(&later.1) } else { earlier.1 };
        later.0 == earlier.0
    });
    let exponent = terms.iter().map(|(_, entry)| entry.log2()).max().unwrap_or(0).max(constant.log2() - 30).max(-900);
    let (mut rest, mut entries, mut reach) = (constant.shift(-exponent).neg(), SmallVec::new(), 0.0);
    for (column, entry) in terms.into_iter().map(|(column, entry)| (column, entry.shift(-exponent))) {
        let least = if column < ranges.len() { NEGLIGIBLE } else { NEGLIGIBLE_PRODUCT };
        let kept = if entry.mid().abs() > least { entry.mid() } else { 0.0 };
        rest = rest.add(&Interval::rounded(0.0, (entry.mid() - kept).abs() + entry.radius()));
        entries.extend((kept != 0.0).then_some((column, kept)));
        reach += kept.abs();
    }
    let high = if constraint.is_equation { rest.high() } else { 2.0 * rest.high().max(reach) + 1.0 };
    let binds = constraint.is_equation || rest.low() > -reach;
    (binds && (high - rest.low()).is_finite()).then_some(Row { entries, low: rest.low(), high })
}

impl Program {
    pub fn new(system: &Quadratic, ranges: &[Interval], with_inequalities: bool) -> Self {
        let mut own: Vec<_> = system
            .constraints
            .iter()
            .filter(|constraint| constraint.is_equation || with_inequalities)
            .filter_map(|constraint| row(system, constraint, ranges))
            .collect();
        let (mut columns, mut places) = (ranges.len(), vec![None; system.products.len()]);
        let mut used = Vec::new();
        for (column, _) in own.iter_mut().flat_map(|row| &mut row.entries).filter(|(column, _)| *column >= ranges.len())
        {
            let product = *column - ranges.len();
            *column = *places[product].get_or_insert_with(|| {
                used.push(system.products[product]);
                columns += 1;
                columns - 1
            });
        }
        let range = |column, low| Row { entries: smallvec![(column, 1.0)], low, high: 1.0 };
        let mut rows: Vec<_> = (0..ranges.len()).map(|column| range(column, -1.0)).collect();
        let mut squares = vec![None; ranges.len()];
        for (&[i, j], column) in used.iter().zip(ranges.len()..) {
            squares[i] = squares[i].or((i == j).then_some(column));
            rows.push(range(column, if i == j { 0.0 } else { -1.0 }));
        }
        rows.append(&mut own);
        // Each of these is a product of two factors that are not negative, or a square; and at most 4.
        for (&[i, j], column) in used.iter().zip(ranges.len()..) {
            for a in [1.0, -1.0] {
                if i == j {
                    rows.push(Row { entries: smallvec![(column, 1.0), (i, 2.0 * a)], low: -1.0, high: 3.0 });
                    continue;
                }
                rows.extend([1.0, -1.0].map(|b| Row {
                    entries: smallvec![(column, a * b), (i, a), (j, b)],
                    low: -1.0,
                    high: 3.0,
                }));
                if let (Some(first), Some(second)) = (squares[i], squares[j]) {
                    rows.push(Row {
                        entries: smallvec![(column, 2.0 * a), (first, 1.0), (second, 1.0)],
                        low: 0.0,
                        high: 4.0,
                    });
                }
            }
        }
        Self { columns, rows }
    }

    /// A lower bound of `weight` times one unknown, at every solution in the box. The objective is the weighted sum of
    /// the rows, which their ends bound, and a remainder, which is small and is bounded by the unknowns' size of 1.
    pub fn bound(&self, column: usize, weight: f64, multipliers: &Multipliers) -> f64 {
        let (mut remainder, mut sum) = (vec![Interval::exact(0.0); self.columns], Interval::exact(0.0));
        if let Some(entry) = remainder.get_mut(column) {
            *entry = Interval::exact(weight);
        }
        for &(row, multiplier) in multipliers {
            let (Row { entries, low, high }, factor) = (&self.rows[row], Interval::exact(multiplier));
            sum = sum.add(&factor.scale(if multiplier > 0.0 { *low } else { *high }));
            entries.iter().for_each(|&(column, entry)| remainder[column] = remainder[column].sub(&factor.scale(entry)));
        }
        let slack: f64 = remainder.iter().map(|entry| entry.mid().abs() + entry.radius()).sum();
        sum.add(&Interval::rounded(0.0, slack * (1.0 + 1e-9))).low()
    }
}
