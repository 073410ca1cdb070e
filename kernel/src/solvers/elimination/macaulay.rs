//! Macaulay's resultant of `n + 1` polynomials in `n` of their variables, as a quotient of two determinants.

use std::collections::BTreeMap;

use crate::modular::{Echelon, Field, Threads};
use crate::polynomial::{Exponents, Multi};
use crate::resultant::dense::Grid;
use crate::resultant::{Degrees, Interpolation, recover};

/// The monomials up to a total degree, in lexicographic order.
pub(crate) fn monomials(variables: usize, degree: u32) -> Vec<Exponents> {
    Grid::new(&Degrees { each: vec![degree; variables], total: degree }, usize::MAX)
        .map_or_else(Vec::new, |grid| grid.terms)
}

/// Row `k` is a multiple of the first polynomial `i` whose `x_i^(d_i)` divides monomial `k`. The last `x_i` is 1.
struct Matrix {
    /// The column and the number of each entry.
    rows: Vec<Vec<(usize, usize)>>,
    /// The rows that the other such powers would give.
    spare: Vec<Vec<(usize, usize)>>,
    /// The monomials that two such powers divide. Their minor is the extraneous factor.
    doubled: Vec<usize>,
    /// The resultant's total degree in the coefficients.
    degree: usize,
    columns: Vec<Exponents>,
    entries: Vec<Multi>,
    /// The resultant's degrees in the other variables.
    bounds: Degrees,
}

impl Matrix {
    /// The resultant after `shift * x_i^(d_i)` is added to each polynomial, unless the minor vanishes.
    fn quotient(&self, field: Field, entries: &[u64], shift: u64) -> Option<u64> {
        let row = |k: usize| {
            let mut row = vec![0; self.rows.len()];
            self.rows[k].iter().for_each(|&(column, entry)| row[column] = entries[entry]);
            row[k] = field.add(row[k], shift);
            row
        };
        let part = |row: Vec<u64>| self.doubled.iter().map(|&column| row[column]).collect();
        let minor = Echelon::determinant(field, self.doubled.iter().map(|&k| part(row(k))));
        (minor != 0)
            .then(|| field.mul(Echelon::determinant(field, (0..self.rows.len()).map(row)), field.inverse(minor)))
    }

    /// Where the minor vanishes, the resultant is still a polynomial in the shift, and is extrapolated (Canny).
    fn resultant(&self, field: Field, entries: &[u64]) -> u64 {
        self.quotient(field, entries, 0).unwrap_or_else(|| {
            let samples = (1..).filter_map(|shift| Some((shift, self.quotient(field, entries, shift)?)));
            let (nodes, values): (Vec<_>, Vec<_>) = samples.take(self.degree + 1).unzip();
            let weights = field.barycentric_weights(&nodes).into_iter().zip(&nodes);
            let shares: Vec<_> = weights.map(|(weight, &node)| field.mul(weight, field.inverse(node))).collect();
            field.mul(
                field.dot(&shares, &values),
                field.inverse(field.reduce(shares.iter().map(|&share| u128::from(share)).sum())),
            )
        })
    }
}

/// `None` if a polynomial has no eliminated variable.
fn matrix(polys: &[Multi], eliminated: &[usize]) -> Option<Matrix> {
    assert_eq!(polys.len(), eliminated.len() + 1, "there is one polynomial more than variables to eliminate");
    let variables = polys[0].variables();
    let split = |poly: &Multi| {
        let mut parts = BTreeMap::<Exponents, Multi>::new();
        for (exponents, coefficient) in poly.terms() {
            let mut rest = exponents.clone();
            let monomial = eliminated.iter().map(|&variable| std::mem::take(&mut rest[variable])).collect();
            *parts.entry(monomial).or_insert_with(|| Multi::new(variables, [])) +=
                &Multi::new(variables, [(rest, coefficient.clone())]);
        }
        parts
    };
    let parts: Vec<_> = polys.iter().map(split).collect();
    let degrees: Vec<u32> =
        parts.iter().map(|part| part.keys().map(|monomial| monomial.iter().sum()).max().unwrap_or(0)).collect();
    if degrees.contains(&0) {
        return None;
    }
    let top = degrees.iter().sum::<u32>() - eliminated.len() as u32;
    let columns = monomials(eliminated.len(), top);
    let shares: Vec<_> = degrees.iter().map(|degree| degrees.iter().product::<u32>() / degree).collect();
    let (mut rows, mut spare, mut doubled) = (Vec::new(), Vec::new(), Vec::new());
    for (k, monomial) in columns.iter().enumerate() {
        let powers: Exponents = monomial.iter().copied().chain([top - monomial.iter().sum::<u32>()]).collect();
        let divisors: Vec<_> = (0..polys.len()).filter(|&i| powers[i] >= degrees[i]).collect();
        for &own in &divisors {
            let (mut multiplier, first_entry) = (powers.clone(), parts[..own].iter().map(BTreeMap::len).sum());
            multiplier[own] -= degrees[own];
            let column = |term: &Exponents| {
                let product = || term.iter().zip(&multiplier).map(|(a, b)| a + b);
                columns.partition_point(|column| column.iter().copied().lt(product()))
            };
            let list = if own == divisors[0] { &mut rows } else { &mut spare };
            list.push(parts[own].keys().map(column).zip(first_entry..).collect());
        }
        doubled.extend((divisors.len() > 1).then_some(k));
    }
    let bounds = Degrees::of_product(variables, shares.iter().copied().zip(parts.iter().map(BTreeMap::values)));
    let entries = parts.iter().flat_map(BTreeMap::values).cloned().collect();
    Some(Matrix { rows, spare, doubled, degree: shares.iter().sum::<u32>() as usize, columns, entries, bounds })
}

/// The matrix in full, and the monomial of each column. At a common root, those monomials are in its kernel. After the
/// square matrix come the other multiples of the polynomials that fit, for when its extraneous factor vanishes.
pub(crate) fn macaulay_matrix(polys: &[Multi], eliminated: &[usize]) -> Option<(Vec<Vec<Multi>>, Vec<Exponents>)> {
    let Matrix { rows, spare, columns, entries, .. } = matrix(polys, eliminated)?;
    let filled = |sparse: &Vec<(usize, usize)>| {
        let mut row = vec![Multi::new(polys[0].variables(), []); columns.len()];
        sparse.iter().for_each(|&(column, entry)| row[column] = entries[entry].clone());
        row
    };
    Some((rows.iter().chain(&spare).map(filled).collect(), columns))
}

/// The resultant for the polynomials' total degrees in the eliminated variables, each of which must be positive. It
/// vanishes exactly where they have a common root, which may be at infinity.
pub fn macaulay(polys: &[Multi], eliminated: &[usize], method: Interpolation) -> Multi {
    let matrix = matrix(polys, eliminated).expect("each polynomial has an eliminated variable");
    recover(&matrix.entries, &matrix.bounds, method, (Threads::All, None), |field, entries| {
        matrix.resultant(field, entries)
    })
}
