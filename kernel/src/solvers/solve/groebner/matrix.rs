//! The shape of one round of reductions, which serves for every prime.

use crate::meter::checkpoint;
use crate::modular::{Echelon, Field};

/// A monomial times a polynomial: the polynomial's number, and the column of each of its terms.
#[derive(PartialEq)]
pub(super) struct Row {
    pub source: usize,
    pub columns: Vec<u32>,
}

/// Reducer `k` is monic with its leading term in column `k`, and has its other terms further right.
pub(super) struct Matrix {
    pub width: usize,
    pub reducers: Vec<Row>,
    pub rows: Vec<Row>,
}

impl Matrix {
    /// What the reducers leave of each row, in the columns after their own.
    pub fn remainders(&self, field: Field, polys: &[Vec<u64>]) -> impl Iterator<Item = Vec<u64>> {
        let mut sums = vec![0u128; self.width];
        self.rows.iter().map(move |row| {
            if self.width > 500 {
                checkpoint();
            }
            let add = |sums: &mut [u128], row: &Row, factor: u64| {
                for (&column, &coefficient) in row.columns.iter().zip(&polys[row.source]) {
                    sums[column as usize] += u128::from(factor) * u128::from(coefficient);
                }
            };
            sums.fill(0);
            add(&mut sums, row, 1);
            for (column, reducer) in self.reducers.iter().enumerate() {
                if sums[column] != 0 {
                    let factor = field.neg(field.reduce(sums[column]));
                    if factor != 0 {
                        add(&mut sums, reducer, factor);
                    }
                }
            }
            sums[self.reducers.len()..].iter().map(|&sum| if sum == 0 { 0 } else { field.reduce(sum) }).collect()
        })
    }

    /// The reduced echelon form of the remainders, and whether each row added to it.
    pub fn eliminate(&self, field: Field, polys: &[Vec<u64>]) -> (Vec<Vec<u64>>, Vec<bool>) {
        let mut echelon = Echelon::new(field);
        let useful = self.remainders(field, polys).map(|remainder| echelon.insert(remainder).is_some()).collect();
        (echelon.reduced().into_iter().map(|(_, row)| row).collect(), useful)
    }
}
