//! Gaussian elimination modulo a prime, one row at a time, with one reduction for each entry of a row.

use super::Field;
use crate::meter::checkpoint;

/// Independent rows. Each starts with a 1, at its pivot, and is zero at the pivots of those before it.
#[derive(Debug)]
pub struct Echelon {
    field: Field,
    rows: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    pub fn new(field: Field) -> Self {
        Self { field, rows: Vec::new() }
    }

    fn eliminate(field: Field, row: &mut [u64], others: &[(usize, Vec<u64>)]) {
        if row.len() * others.len() > 1 << 14 {
            checkpoint();
        }
        let mut sums: Vec<u128> = row.iter().map(|&entry| entry.into()).collect();
        for (pivot, other) in others {
            if sums[*pivot] != 0 {
                let factor = u128::from(field.neg(field.reduce(sums[*pivot])));
                sums[*pivot..]
                    .iter_mut()
                    .zip(&other[*pivot..])
                    .for_each(|(sum, &entry)| *sum += factor * u128::from(entry));
            }
        }
        row.iter_mut().zip(sums).for_each(|(entry, sum)| *entry = field.reduce(sum));
    }

    /// Adds a row, unless it depends on the others. Gives its pivot, and the entry that was there.
    pub fn insert(&mut self, mut row: Vec<u64>) -> Option<(usize, u64)> {
        Self::eliminate(self.field, &mut row, &self.rows);
        let pivot = row.iter().position(|&entry| entry != 0)?;
        let entry = row[pivot];
        self.field.scale(&mut row[pivot..], self.field.inverse(entry));
        self.rows.push((pivot, row));
        Some((pivot, entry))
    }

    /// The determinant of a square matrix.
    pub fn determinant(field: Field, rows: impl IntoIterator<Item = Vec<u64>>) -> u64 {
        let (mut echelon, mut product) = (Self::new(field), 1);
        for row in rows {
            let Some((pivot, entry)) = echelon.insert(row) else { return 0 };
            let inversions = echelon.rows.iter().filter(|(other, _)| *other > pivot).count();
            product = field.mul(product, if inversions % 2 == 0 { entry } else { field.neg(entry) });
        }
        product
    }

    /// The rows of the reduced echelon form with their pivots, by rising pivot.
    pub fn reduced(mut self) -> Vec<(usize, Vec<u64>)> {
        for index in (1..self.rows.len()).rev() {
            let (earlier, later) = self.rows.split_at_mut(index);
            Self::eliminate(self.field, &mut earlier[index - 1].1, later);
        }
        self.rows.sort_by_key(|(pivot, _)| *pivot);
        self.rows
    }
}
