//! Linear equations in a round surface's five numbers, taken one at a time.
//!
//! Each equation is met by changing one more number, a position rather than a size. One that conflicts with the
//! earlier ones is refused.

use rug::Rational;

/// `coefficients · values = constant`.
#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub(super) coefficients: [Rational; 5],
    pub(super) constant: Rational,
}

/// Values, and the equations that they meet, in reduced row echelon form.
#[derive(Clone, Debug)]
pub(super) struct System {
    pub(super) values: [Rational; 5],
    rows: Vec<(usize, [Rational; 5])>,
}

fn subtract(row: &mut [Rational; 5], pivot: usize, other: &[Rational; 5]) {
    let factor = row[pivot].clone();
    if !factor.is_zero() {
        row.iter_mut()
            .zip(other)
            .filter(|(_, other)| !other.is_zero())
            .for_each(|(entry, other)| *entry -= factor.clone() * other);
    }
}

impl System {
    pub(super) fn new(values: [Rational; 5]) -> Self {
        Self { values, rows: Vec::new() }
    }

    /// The system with one more equation, unless that conflicts.
    pub(super) fn with(mut self, Equation { mut coefficients, mut constant }: Equation) -> Option<Self> {
        for (coefficient, value) in
            coefficients.iter().zip(&self.values).filter(|(coefficient, _)| !coefficient.is_zero())
        {
            constant -= coefficient.clone() * value;
        }
        for (pivot, row) in &self.rows {
            subtract(&mut coefficients, *pivot, row);
        }
        let position = (0..3).max_by(|&i, &j| coefficients[i].cmp_abs(&coefficients[j]));
        let Some(pivot) = position.into_iter().chain([4, 3]).find(|&i| !coefficients[i].is_zero()) else {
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
