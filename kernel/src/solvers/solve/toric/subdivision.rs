//! A mixed subdivision of a Minkowski sum, known only through the cell that holds a given point.
//!
//! Each point of each support has a random height. The cell is the lowest way to write the point as a sum of convex
//! combinations, which is a linear program. Its floating-point answer only names a basis. The weights and the reduced
//! costs of that basis are then computed exactly, and all must be positive: that proves the cell right, and the heights
//! and the shift generic there.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};
use rug::Rational;

use crate::modular::Dice;
use crate::polynomial::Exponents;

/// The denominator of the shift.
const GRAIN: i64 = 1_000_003;

pub(super) struct Subdivision<'a> {
    supports: &'a [Vec<Exponents>],
    /// The support, the index in it and the height of each point.
    points: Vec<(usize, usize, i64)>,
    /// A step into the unit simplex, which takes lattice points off the walls of cells.
    shift: Vec<Rational>,
}

impl<'a> Subdivision<'a> {
    /// The first support is the unit simplex. It rises by `steepness` times as much as the others.
    pub fn draw(supports: &'a [Vec<Exponents>], steepness: i64, dice: &mut Dice) -> Self {
        let mut points = Vec::new();
        for (support, members) in supports.iter().enumerate() {
            let rise = |index| if support == 0 && index > 0 { steepness << 24 } else { 0 };
            points.extend((0..members.len()).map(|index| (support, index, rise(index) + dice.integer(1 << 23))));
        }
        let shift = (1..supports.len()).map(|_| (dice.integer(GRAIN / supports.len() as i64).abs(), GRAIN).into());
        Self { supports, points, shift: shift.collect() }
    }

    /// A point's column of the program: which support it is in, and then its coordinates.
    fn column(&self, point: usize) -> impl Iterator<Item = u32> {
        let (support, index, _) = self.points[point];
        (0..self.supports.len())
            .map(move |other| u32::from(other == support))
            .chain(self.supports[support][index].iter().copied())
    }

    /// The points that the solver leaves off their bound of zero.
    fn proposed_basis(&self, target: &[Rational]) -> Option<Vec<usize>> {
        let mut problem = ProblemVariables::new();
        let weights = problem.add_vector(variable().min(0), self.points.len());
        let height: Expression =
            weights.iter().zip(&self.points).map(|(&weight, point)| point.2 as f64 / 65_536.0 * weight).sum();
        let mut sides = vec![Expression::default(); target.len()];
        for (point, &weight) in weights.iter().enumerate() {
            sides
                .iter_mut()
                .zip(self.column(point))
                .filter(|(_, entry)| *entry > 0)
                .for_each(|(side, entry)| side.add_mul(entry, weight));
        }
        let constraints = sides.into_iter().zip(target).map(|(side, value)| side.eq(value.to_f64()));
        let solution = problem.minimise(height).using(microlp).with_all(constraints).solve().ok()?;
        let mut order: Vec<_> = (0..weights.len()).collect();
        order.sort_by(|&a, &b| solution.value(weights[b]).total_cmp(&solution.value(weights[a])));
        order.get(..target.len()).map(<[_]>::to_vec)
    }

    /// The last support that has a single point in the cell of a lattice point, and that point's index. `None` if the
    /// cell is not proved.
    pub fn row_content(&self, lattice_point: &Exponents) -> Option<(usize, usize)> {
        let shifted =
            self.shift.iter().zip(lattice_point).map(|(shift, &coordinate)| Rational::from(shift + coordinate));
        let target: Vec<_> = self.supports.iter().map(|_| Rational::from(1)).chain(shifted).collect();
        let basis = self.proposed_basis(&target)?;
        let columns: Vec<Vec<_>> =
            basis.iter().map(|&point| self.column(point).map(Rational::from).collect()).collect();
        let rows = (0..target.len()).map(|row| columns.iter().map(|column| column[row].clone()).collect()).collect();
        let weights = solve_exactly(rows, target)?;
        let prices = solve_exactly(columns, basis.iter().map(|&point| self.points[point].2.into()).collect())?;
        let is_above = |point: usize| {
            let terms = prices.iter().zip(self.column(point)).filter(|(_, entry)| *entry > 0);
            terms.map(|(price, entry)| Rational::from(price * entry)).sum::<Rational>() < self.points[point].2
        };
        let proved = weights.iter().all(Rational::is_positive)
            && (0..self.points.len()).all(|point| basis.contains(&point) || is_above(point));
        let face =
            |support: usize| basis.iter().map(|&point| self.points[point]).filter(move |point| point.0 == support);
        let (support, index, _) =
            (0..self.supports.len()).rev().find_map(|support| crate::number::only(face(support)))?;
        proved.then_some((support, index))
    }
}

/// Gauss-Jordan elimination on a square system, unless it is singular.
fn solve_exactly(mut rows: Vec<Vec<Rational>>, values: Vec<Rational>) -> Option<Vec<Rational>> {
    rows.iter_mut().zip(values).for_each(|(row, value)| row.push(value));
    for column in 0..rows.len() {
        let found = (column..rows.len()).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let mut pivot = std::mem::take(&mut rows[column]);
        let inverse = pivot[column].clone().recip();
        pivot.iter_mut().filter(|entry| !entry.is_zero()).for_each(|entry| *entry *= &inverse);
        for row in rows.iter_mut().filter(|row| row.get(column).is_some_and(|entry| !entry.is_zero())) {
            let factor = row[column].clone();
            row.iter_mut()
                .zip(&pivot)
                .filter(|(_, term)| !term.is_zero())
                .for_each(|(entry, term)| *entry -= Rational::from(&factor * term));
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}
