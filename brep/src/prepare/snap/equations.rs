//! Linear equations in a position and some sizes, taken one at a time.
//!
//! Each equation is met by changing one more number, a position rather than a size. One that conflicts with the
//! earlier ones is refused.

use rug::Rational;

/// A contact whose numbers would grow longer than this, through a long chain of contacts, is dropped.
pub(super) const MOST_BITS: u32 = 400;

/// `coefficients · values = constant`.
#[derive(Clone, Debug)]
pub(super) struct Equation<const N: usize> {
    pub(super) coefficients: [Rational; N],
    pub(super) constant: Rational,
}

/// Values, and the equations that they meet, in reduced row echelon form.
#[derive(Clone, Debug)]
pub(super) struct System<const N: usize> {
    pub(super) values: [Rational; N],
    /// How many of the first are positions.
    positions: usize,
    rows: Vec<(usize, [Rational; N])>,
}

fn subtract<const N: usize>(row: &mut [Rational; N], pivot: usize, other: &[Rational; N]) {
    let factor = row[pivot].clone();
    if !factor.is_zero() {
        row.iter_mut()
            .zip(other)
            .filter(|(_, other)| !other.is_zero())
            .for_each(|(entry, other)| *entry -= factor.clone() * other);
    }
}

impl<const N: usize> System<N> {
    pub(super) fn new(values: [Rational; N], positions: usize) -> Self {
        Self { values, positions, rows: Vec::new() }
    }

    /// The system with one more equation, unless that conflicts.
    pub(super) fn with(mut self, Equation { mut coefficients, mut constant }: Equation<N>) -> Option<Self> {
        for (coefficient, value) in
            coefficients.iter().zip(&self.values).filter(|(coefficient, _)| !coefficient.is_zero())
        {
            constant -= coefficient.clone() * value;
        }
        for (pivot, row) in &self.rows {
            subtract(&mut coefficients, *pivot, row);
        }
        let largest = [0..self.positions, self.positions..N]
            .map(|range| range.max_by(|&i, &j| coefficients[i].cmp_abs(&coefficients[j])));
        let Some(pivot) = largest.into_iter().flatten().find(|&i| !coefficients[i].is_zero()) else {
            return constant.is_zero().then_some(self);
        };
        let leading = coefficients[pivot].clone();
        let (row, change) = (coefficients.map(|coefficient| coefficient / &leading), constant / &leading);
        for (earlier, other) in &mut self.rows {
            self.values[*earlier] -= change.clone() * &other[pivot];
            subtract(other, pivot, &row);
        }
        self.values[pivot] += change;
        self.rows.push((pivot, row));
        Some(self)
    }
}
