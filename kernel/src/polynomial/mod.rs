//! Polynomials with integer coefficients: in one variable, in two, homogeneous in four, and sparse in any number.

mod bivariate;
mod discriminant;
pub(crate) mod fingerprint;
mod form;
mod gaussian;
mod gcd;
mod kronecker;
mod map;
mod multivariate;
mod ring;
mod subresultant;
mod univariate;

pub use bivariate::{Axis, Poly2};
pub(crate) use discriminant::subdiscriminants;
pub use form::Form;
pub use gaussian::ComplexPoly;
pub use map::RationalMap;
pub use multivariate::{Exponents, Multi};
pub(crate) use ring::{Complexes, Polys, Ring};
pub(crate) use subresultant::lowest_subresultant;
pub use subresultant::subresultants;
pub use univariate::Poly;

use smallvec::SmallVec;

use crate::number::Enclosure;

/// Enclosures of a polynomial's coefficients, the constant one first.
pub type Coefficients<T> = SmallVec<[T; 5]>;

/// The coefficients with these numbers. A plain loop is quicker here than collecting an iterator.
#[inline]
fn gather<T>(count: usize, mut coefficient: impl FnMut(usize) -> T) -> Coefficients<T> {
    let mut coefficients = Coefficients::with_capacity(count);
    for power in 0..count {
        coefficients.push(coefficient(power));
    }
    coefficients
}

/// The value of a polynomial with at least one coefficient.
#[inline]
pub fn horner<T: Enclosure>(coefficients: &[T], x: &T) -> T {
    let (leading, rest) = coefficients.split_last().expect("a polynomial has a coefficient");
    rest.iter().rev().fold(leading.clone(), |sum, coefficient| sum.mul(x).add(coefficient))
}

/// The derivative of a polynomial with at least one coefficient.
pub fn differentiate<T: Enclosure>(coefficients: &[T]) -> Coefficients<T> {
    let skipped = usize::from(coefficients.len() > 1);
    coefficients.iter().enumerate().skip(skipped).map(|(power, coefficient)| coefficient.scale(power as f64)).collect()
}

#[cfg(test)]
mod tests;
