//! Follows one real root of a polynomial as its coefficients change, which is far cheaper than isolating it anew.
//!
//! Newton's method starts from the last root, and interval Newton proves that a simple root is where it ends. Descartes'
//! rule about that root bounds how many lie on each side, and the number of all real roots is known. Mostly that leaves
//! one possible count below, which tells whether it is the right root.

use selvedge_kernel::number::{Enclosure, Interval, Sign};
use selvedge_kernel::polynomial::horner;
use smallvec::SmallVec;

/// Encloses the root with `below` of the `count` real roots under it, if that is the one near the guess.
pub(super) fn root_near(coefficients: &[Interval], guess: f64, below: usize, count: usize) -> Option<Interval> {
    let (root, slope) = newton(coefficients, guess)?;
    let at = Interval::exact(root);
    let value = horner(coefficients, &at);
    let reach = 2.0 * (value.mid().abs() + value.radius()) / slope.abs();
    let (around, mut taylor) = (Interval::rounded(root, reach), SmallVec::<[_; 9]>::from_slice(coefficients));
    for lowest in 0..taylor.len() {
        for power in (lowest..taylor.len() - 1).rev() {
            taylor[power] = taylor[power].add(&taylor[power + 1].mul(&around));
        }
    }
    let step = value.div(&taylor[1]).filter(|step| step.mid().abs() + step.radius() < reach)?;
    let signs = taylor[1..].iter().map(Enclosure::sign).collect::<Option<SmallVec<[Sign; 8]>>>()?;
    let most_below = signs.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let most_above = signs.len() - 1 - most_below;
    let mut possible = (most_below % 2..=most_below).step_by(2).filter(|&k| k < count && count - 1 - k <= most_above);
    (possible.next() == Some(below) && possible.next().is_none()).then(|| at.sub(&step))
}

/// A root in doubles and the slope there, if the steps soon become short.
fn newton(coefficients: &[Interval], mut x: f64) -> Option<(f64, f64)> {
    for _ in 0..12 {
        let (mut value, mut slope, mut size) = (0.0, 0.0, 0.0);
        for term in coefficients.iter().rev() {
            (slope, value, size) = (slope * x + value, value * x + term.mid(), size * x.abs() + term.mid().abs());
        }
        if value.abs() <= 4.0 * f64::EPSILON * size {
            return Some((x, slope));
        }
        x -= value / slope;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_accepted_only_under_its_own_number() {
        // (x² - 1)(x² - 4), and (x - 1)(x - 3)(x² + 1).
        let cases = [([4, 0, -5, 0, 1], &[-2.0, -1.0, 1.0, 2.0][..]), ([3, -4, 4, -4, 1], &[1.0, 3.0])];
        for (coefficients, roots) in cases {
            let coefficients = coefficients.map(|term| Interval::exact(term.into()));
            for (own, root) in roots.iter().enumerate() {
                for below in 0..roots.len() {
                    let found = root_near(&coefficients, root + 0.1, below, roots.len());
                    assert!(found.is_none_or(|found| below == own && (found.mid() - root).abs() <= found.radius()));
                    // The third derivative of the second quartic vanishes at 1.
                    assert!(found.is_some() || below != own || roots[0] == 1.0 && own == 0);
                }
            }
        }
    }
}
