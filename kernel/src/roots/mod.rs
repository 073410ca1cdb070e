//! Roots of one polynomial: their isolation, and exact algebraic numbers, real and complex.

mod algebraic;
mod descartes;
mod newton;
mod rolle;

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

#[cfg(feature = "solvers")]
pub use crate::solvers::complex::{ComplexRoot, Iteration, complex_roots};
#[cfg(feature = "solvers")]
pub use crate::solvers::sturm::Sturm;
pub(crate) use algebraic::Deferred;
pub use algebraic::{Algebraic, real_roots};

use crate::number::{Double, Enclosure, Precision, Sign};
use newton::Bracket;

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
        _ => Some(brackets(p, coefficients, 0..usize::MAX)?.iter().map(Bracket::enclosure).collect()),
    }
}

/// Narrow brackets of the real roots with these numbers, for a degree of 3 or more.
fn brackets<P: Precision>(p: P, coefficients: &[P::Real], wanted: Range<usize>) -> Option<Roots<Bracket<P::Real>>> {
    let is_rough = p.bits() == Double.bits();
    let by_rolle = || {
        let size = if is_rough { 0 } else { coefficients.iter().map(Enclosure::log2).max()? };
        let rough = |term: &P::Real| if is_rough { term.to_interval() } else { term.shift(-size).to_interval() };
        let rough: SmallVec<[_; rolle::LONGEST]> = coefficients.iter().map(rough).collect();
        let found = rolle::brackets(&rough, |index| wanted.contains(&index))?;
        let found = found.iter().map(|bracket| bracket.map(|&end| p.exact(end)));
        Some(found.map(|bracket| if is_rough { bracket } else { bracket.refine(p, coefficients) }).collect())
    };
    (coefficients.len() <= rolle::LONGEST).then(by_rolle).flatten().or_else(|| {
        let found = descartes::isolate(p, coefficients, wanted.end)?;
        Some(found.into_iter().skip(wanted.start).map(|bracket| bracket.refine(p, coefficients)).collect())
    })
}

/// Encloses one real root, by its number from below. An answer proves that it and those below are simple.
pub fn enclose_root<P: Precision>(p: P, coefficients: &[P::Real], index: usize) -> Option<P::Real> {
    match coefficients.len() {
        ..=3 => enclose_roots(p, coefficients)?.into_iter().nth(index),
        _ => brackets(p, coefficients, index..index + 1)?.first().map(Bracket::enclosure),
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
