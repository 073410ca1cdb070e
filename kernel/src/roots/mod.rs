//! Roots of one polynomial: their isolation, and exact algebraic numbers, real and complex.

mod algebraic;
mod descartes;
mod newton;

use smallvec::{SmallVec, smallvec};

#[cfg(feature = "solvers")]
pub use crate::solvers::complex::{ComplexRoot, Iteration, complex_roots};
#[cfg(feature = "solvers")]
pub use crate::solvers::sturm::Sturm;
pub(crate) use algebraic::Deferred;
pub use algebraic::{Algebraic, real_roots};

use crate::number::{Enclosure, Precision, Sign};

/// Enclosures of roots, in rising order.
pub type Roots<T> = SmallVec<[T; 4]>;

/// Encloses every real root of a polynomial whose coefficients are only enclosed.
///
/// An answer proves that the degree is full and each real root simple. For such a polynomial, narrow enough
/// coefficients give an answer.
pub fn enclose_roots<P: Precision>(p: P, coefficients: &[P::Real]) -> Option<Roots<P::Real>> {
    match coefficients {
        [constant] => constant.sign().map(|_| Roots::new()),
        [b, a] => Some(smallvec![b.div(a)?.neg()]),
        [c, b, a] => {
            let discriminant = b.mul(b).sub(&a.mul(c).scale(4.0));
            match discriminant.sign()? {
                Sign::Positive => Some(quadratic_roots(coefficients, &discriminant)?.into_iter().collect()),
                _ => Some(Roots::new()),
            }
        }
        _ => {
            let brackets = descartes::isolate(p, coefficients, usize::MAX)?;
            Some(brackets.into_iter().map(|bracket| bracket.refine(p, coefficients).enclosure()).collect())
        }
    }
}

/// Encloses one real root, by its number from below. An answer proves that it and those below are simple.
pub fn enclose_root<P: Precision>(p: P, coefficients: &[P::Real], index: usize) -> Option<P::Real> {
    match coefficients.len() {
        ..=3 => enclose_roots(p, coefficients)?.into_iter().nth(index),
        _ => Some(
            descartes::isolate(p, coefficients, index + 1)?.into_iter().nth(index)?.refine(p, coefficients).enclosure(),
        ),
    }
}

/// The two roots in rising order, by the formulas that do not cancel.
fn quadratic_roots<T: Enclosure>(coefficients: &[T], discriminant: &T) -> Option<[T; 2]> {
    let [c, b, a] = coefficients else { return None };
    let (root, falling) = (discriminant.sqrt()?, b.centre().sign() == Some(Sign::Negative));
    let half_sum = if falling { root.sub(b) } else { root.add(b).neg() }.scale(0.5);
    let (far, near) = (half_sum.div(a)?, c.div(&half_sum)?);
    Some(if falling == (a.sign()? == Sign::Positive) { [near, far] } else { [far, near] })
}

#[cfg(test)]
mod tests;
