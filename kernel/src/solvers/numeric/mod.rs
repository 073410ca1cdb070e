//! Solves a system in doubles, through the eigenvalues of its u-resultant (Manocha and Canny).
//!
//! With `u_1` to `u_n` fixed, Macaulay's matrix for the system and `u_0 + u_1 x_1 + ... + u_n x_n` is a matrix
//! polynomial in `u_0`, which loses rank at the roots' values of the form. One such problem gives each coordinate, and
//! one for a random combination says which values belong together. Newton's method then removes what is extraneous.
//!
//! Nothing here is certified. The number of roots is compared with the exact one, so a failure is not silent.

mod eigenvalues;
mod newton;

pub use eigenvalues::MatrixPolynomial;
pub(crate) use eigenvalues::largest_minor;
use nalgebra::{Complex, DMatrix, DVector};
use newton::Rounded;
use rug::Integer;

use crate::meter::checkpoint;
use crate::polynomial::Exponents;
use crate::solve::{Refusal, Size, System};
use crate::solvers::elimination::monomials;

const MOST_COLUMNS: usize = 800;

/// Why there is no numeric solution.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unsolved {
    /// The system is too large.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// Doubles do not tell the roots apart, or lose some.
    #[error("in doubles, {found} of the system's {count} roots could be told apart: solve it exactly")]
    IllConditioned {
        /// The number that were found.
        found: usize,
        /// The exact number.
        count: usize,
    },
}

/// The distinct complex roots, unless there are infinitely many. A root that looks real has no imaginary parts.
pub fn solve(system: &System) -> Result<Option<Vec<Vec<Complex<f64>>>>, Unsolved> {
    let variables = system.variables();
    let degree =
        system.polynomials().iter().rev().take(variables).map(|poly| poly.degree().max(1) - 1).sum::<u32>() + 1;
    let columns = (Integer::from(degree) + variables).binomial(variables as u32);
    if columns > MOST_COLUMNS {
        return Err(
            Refusal::TooLarge { matrix: "Macaulay matrix", rows: Size::UpTo(columns), limit: MOST_COLUMNS }.into()
        );
    }
    let Some(count) = system.count_roots()? else { return Ok(None) };
    if count == 0 || variables == 0 {
        return Ok(Some(vec![Vec::new(); count]));
    }
    let (rounded, mut found) = (Rounded::new(system), 0);
    // Macaulay's degree can be too low when there are curves at infinity.
    for extra in 0..3 {
        let roots = rounded.distinct_roots(candidates(&multiplications(&rounded, variables, degree + extra)));
        if roots.len() == count {
            return Ok(Some(roots));
        }
        found = found.max(roots.len());
    }
    Err(Unsolved::IllConditioned { found, count })
}

/// The rows of the linear form, for 1 and for each variable, on the kernel of the polynomials' rows.
fn multiplications(system: &Rounded, variables: usize, degree: u32) -> Vec<DMatrix<f64>> {
    let columns = monomials(variables, degree);
    let column = |a: &Exponents, b: &[u32]| {
        columns.partition_point(|c| c.iter().copied().lt(a.iter().zip(b).map(|(i, j)| i + j)))
    };
    let mut rows = Vec::new();
    for terms in &system.polynomials {
        let own = terms.iter().map(|(exponents, _)| exponents.iter().sum::<u32>()).max().unwrap_or(0);
        for multiplier in monomials(variables, degree - own) {
            let mut row = DVector::zeros(columns.len());
            terms.iter().for_each(|(exponents, coefficient)| row[column(&multiplier, exponents)] = *coefficient);
            rows.push(row);
        }
    }
    checkpoint();
    let kernel = eigenvalues::complement(DMatrix::from_columns(&rows));
    let lower = monomials(variables, degree - 1);
    let shifted = |term: usize| {
        let step: Vec<_> = (1..=variables).map(|axis| u32::from(axis == term)).collect();
        kernel.select_rows(&lower.iter().map(|monomial| column(monomial, &step)).collect::<Vec<_>>())
    };
    (0..=variables).map(shifted).collect()
}

/// Extends tuples by one coordinate at a time. Each value of a random form claims the tuples that come nearest to it.
fn candidates(shifts: &[DMatrix<f64>]) -> Vec<Vec<Complex<f64>>> {
    let values = |form: DMatrix<f64>| MatrixPolynomial::new(vec![form, -&shifts[0]]).eigenvalues();
    let weight = |axis: usize| 0.5 + (0.377 + 0.618_034 * axis as f64).fract();
    let mut tuples: Vec<_> = values(shifts[1].clone()).into_iter().map(|value| vec![value]).collect();
    let mut form = &shifts[1] * weight(0);
    for (axis, shift) in shifts[1..].iter().enumerate().skip(1) {
        form += shift * weight(axis);
        let sums: Vec<Complex<f64>> =
            tuples.iter().map(|tuple| tuple.iter().enumerate().map(|(i, x)| x * weight(i)).sum()).collect();
        let own = values(shift.clone());
        let nearest = |target: Complex<f64>| {
            checkpoint();
            let pairs = (0..sums.len()).flat_map(|i| own.iter().map(move |&value| (i, value)));
            let mut near: Vec<_> =
                pairs.map(|(i, value)| ((sums[i] + value * weight(axis) - target).norm(), i, value)).collect();
            near.retain(|(gap, ..)| *gap < 0.05 * (1.0 + target.norm()));
            near.sort_by(|a, b| a.0.total_cmp(&b.0));
            near.into_iter().take(2).map(|(_, i, value)| [&tuples[i][..], &[value]].concat())
        };
        tuples = values(form.clone()).into_iter().flat_map(nearest).collect();
    }
    tuples
}

#[cfg(test)]
mod tests;
