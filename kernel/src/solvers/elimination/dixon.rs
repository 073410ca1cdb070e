//! Dixon's resultant of three polynomials in two of their variables.
//!
//! The determinant of the rows `f(s, t)`, `f(a, t)` and `f(a, b)` is divisible by `(a - s)(b - t)`. The quotient is a
//! bilinear form in the monomials of `s` and `t` and those of `a` and `b`, and vanishes at a common root.

use crate::polynomial::{Exponents, Multi};
use crate::resultant::{Interpolation, determinant};

/// `(f(new) - f(old)) / (new - old)`, where `new` does not occur in `f`.
fn divided_difference(poly: &Multi, old: usize, new: usize) -> Multi {
    let terms = poly.terms().flat_map(|(exponents, coefficient)| {
        (0..exponents[old]).map(move |power| {
            let mut term = exponents.clone();
            (term[old], term[new]) = (power, exponents[old] - 1 - power);
            (term, coefficient.clone())
        })
    });
    Multi::new(poly.variables(), terms)
}

/// The matrix, of order `2 m n` for degrees up to `m` and `n` in the two variables. At a common root, the monomials
/// `s^i t^j` with `i < m` and `j < 2 n`, in lexicographic order, are a combination of its rows that vanishes.
pub fn dixon_matrix(polys: &[Multi; 3], [s, t]: [usize; 2]) -> Vec<Vec<Multi>> {
    let variables = polys[0].variables();
    let [m, n] = [s, t].map(|variable| polys.iter().map(|poly| poly.degree_in(variable) as usize).max().unwrap_or(0));
    let (a, b) = (variables, variables + 1);
    let first = polys
        .each_ref()
        .map(|poly| poly.map_exponents(variables + 2, |old| old.iter().copied().chain([0, 0]).collect()));
    let at_a = |old: &Exponents| {
        let mut new = old.clone();
        new.swap(s, a);
        new
    };
    let second = first.each_ref().map(|poly| divided_difference(poly, s, a));
    let third = first.each_ref().map(|poly| divided_difference(&poly.map_exponents(variables + 2, at_a), t, b));
    let mut form = Multi::new(variables + 2, []);
    for [i, j, k] in [[0, 1, 2], [1, 2, 0], [2, 0, 1]] {
        form += &(&third[i] * &(&(&first[j] * &second[k]) - &(&first[k] * &second[j])));
    }
    let mut rows = vec![vec![Multi::new(variables, []); 2 * m * n]; 2 * m * n];
    for (exponents, coefficient) in form.terms() {
        let mut rest = exponents.clone();
        let [s, t, a, b] = [s, t, a, b].map(|variable| std::mem::take(&mut rest[variable]) as usize);
        rows[s * 2 * n + t][a * n + b] += &Multi::new(variables, [(rest[..variables].into(), coefficient.clone())]);
    }
    rows
}

/// The resultant for the polynomials' common bidegree. Both variables must occur. It is zero if there is always a
/// common root, as there is at infinity when all three lack the same corner term.
pub fn dixon(polys: &[Multi; 3], variables: [usize; 2], method: Interpolation) -> Multi {
    determinant(&dixon_matrix(polys, variables), method)
}
