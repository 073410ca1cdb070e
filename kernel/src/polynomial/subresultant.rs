//! Subresultants in `v` of two polynomials in `u` and `v`.
//!
//! Wherever neither leading coefficient vanishes, the gcd of the two polynomials at a value of `u` is the first
//! subresultant whose own leading coefficient does not vanish there.

use super::{Axis, Poly, Poly2};
use crate::meter::checkpoint;

/// The regular subresultants, up to sign, by rising degree in `v` and below the degrees of both inputs.
///
/// The first has degree 0, and is the resultant, exactly when the inputs have no common factor that involves `v`.
pub fn subresultants(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let (f, g) = if f.degree(Axis::V) >= g.degree(Axis::V) { (f, g) } else { (g, f) };
    match (f.degree(Axis::V), g.degree(Axis::V)) {
        (degree, 0) => vec![Poly2::in_u(g.row(0).pow(degree))],
        (2, 2) => of_quadratics(f, g),
        _ => by_remainders(f, g),
    }
}

/// Bézout's formula, for the square-root path that quadrics take on planes, cylinders and cones.
fn of_quadratics(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let minor = |i, j| &(f.row(i) * g.row(j)) - &(f.row(j) * g.row(i));
    let (constant, linear) = (minor(2, 0), minor(2, 1));
    let resultant = Poly2::in_u(&constant.pow(2) - &(&linear * &minor(1, 0)));
    let first = (!linear.is_zero()).then(|| Poly2::new([constant, linear]));
    Some(resultant).filter(|resultant| !resultant.is_zero()).into_iter().chain(first).collect()
}

/// The subresultant remainder sequence, with Lazard's formula across gaps in degree. The degree falls at each step.
fn by_remainders(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let mut chain = Vec::new();
    let mut principal = g.leading().pow(f.degree(Axis::V) - g.degree(Axis::V));
    let mut next = f.pseudo_remainder(g);
    while !next.is_zero() {
        checkpoint();
        let previous = chain.last().unwrap_or(g);
        let gap = previous.degree(Axis::V) - next.degree(Axis::V);
        let regular =
            (1..gap).fold(next.clone(), |scaled, _| scaled.map_rows(|row| (row * next.leading()).divide(&principal)));
        next = match next.degree(Axis::V) {
            0 => Poly2::default(),
            _ => {
                let divisor: Poly = &principal.pow(gap) * previous.leading();
                previous.pseudo_remainder(&next).map_rows(|row| row.divide(&divisor))
            }
        };
        principal = regular.leading().clone();
        chain.push(regular);
    }
    chain.reverse();
    chain
}
