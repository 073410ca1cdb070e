//! The subresultants of a polynomial and its derivative by `v`, by formulas for the degrees up to 4.
//!
//! They are the minors of Bézout's matrix, taken without the leading coefficient, which divides all of them.

use rug::Integer;

use super::{Axis, Poly, Poly2, subresultants};
use crate::meter::checkpoint;

/// The sum of multiples of products.
fn sum<const N: usize>(terms: [(i32, &Poly); N]) -> Poly {
    let mut sum = Poly::default();
    terms.into_iter().for_each(|(factor, term)| sum.add_scaled(&Integer::from(factor), term));
    sum
}

/// Multiples of the regular [`subresultants`] of a polynomial and its derivative, each over the leading coefficient.
/// The degree in `v` is at least 2. For a square-free polynomial the first is the discriminant.
pub(crate) fn subdiscriminants(poly: &Poly2) -> Vec<Poly2> {
    let chain = match poly.rows() {
        [c, b, a] => vec![vec![sum([(1, &(b * b)), (-4, &(a * c))])]],
        [d, c, b, a] => {
            let (p, q) = (sum([(2, &(b * b)), (-6, &(a * c))]), sum([(1, &(b * c)), (-9, &(a * d))]));
            let r = sum([(2, &(c * c)), (-6, &(b * d))]);
            vec![vec![&(&p * &r) - &(&q * &q)], vec![q, p]]
        }
        [e, d, c, b, a] => {
            // The matrix is symmetric, with the rows (p, q, r), (q, s, t) and (r, t, w).
            let (ae, bd) = (a * e, b * d);
            let (p, q) = (sum([(3, &(b * b)), (-8, &(a * c))]), sum([(2, &(b * c)), (-12, &(a * d))]));
            let (r, s) = (sum([(1, &bd), (-16, &ae)]), sum([(4, &(c * c)), (-8, &bd), (-16, &ae)]));
            let (t, w) = (sum([(2, &(c * d)), (-12, &(b * e))]), sum([(3, &(d * d)), (-8, &(c * e))]));
            checkpoint();
            let minor = |a: &Poly, b: &Poly, c: &Poly, d: &Poly| &(a * b) - &(c * d);
            let (linear, constant, corner) = (minor(&p, &s, &q, &q), minor(&p, &t, &q, &r), minor(&q, &t, &r, &s));
            let determinant = &minor(&w, &linear, &t, &constant) + &(&r * &corner);
            vec![vec![determinant], vec![constant, linear], vec![r, q, p]]
        }
        _ => Vec::new(),
    };
    if !chain.is_empty() && chain.iter().all(|rows| rows.last().is_some_and(|leading| !leading.is_zero())) {
        return chain.into_iter().map(Poly2::new).collect();
    }
    let whole = subresultants(poly, &poly.derivative(Axis::V));
    whole.iter().map(|link| link.map_rows(|row| row.divide(poly.leading()))).collect()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_formulas_agree_with_the_remainder_sequence() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for case in 0..400 {
            let mut row = |_| Poly::new((0..3).map(|_| random.random_range(-9..=9) * random.random_range(0..=1)));
            let poly = Poly2::new((0..2 + case % 4).map(&mut row).chain([Poly::new([2, case % 3])]));
            let leading = Poly2::in_u(poly.leading().clone());
            let found: Vec<_> = subdiscriminants(&poly).iter().map(|link| (link * &leading).primitive()).collect();
            let expected = subresultants(&poly, &poly.derivative(Axis::V));
            assert_eq!(found, expected.into_iter().map(Poly2::primitive).collect::<Vec<_>>(), "case {case}");
        }
    }
}
