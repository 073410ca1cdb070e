//! Enclosures of complex numbers, as rectangles.

use super::{Enclosure, Precision};

/// A complex number by its two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Complex<T> {
    /// The real part.
    pub re: T,
    /// The imaginary part.
    pub im: T,
}

impl<T: Enclosure> Complex<T> {
    /// A real number.
    pub fn real<P: Precision<Real = T>>(p: P, re: T) -> Self {
        Self { re, im: p.exact(0.0) }
    }

    /// The sum.
    pub fn add(&self, other: &Self) -> Self {
        Self { re: self.re.add(&other.re), im: self.im.add(&other.im) }
    }

    /// The difference.
    pub fn sub(&self, other: &Self) -> Self {
        Self { re: self.re.sub(&other.re), im: self.im.sub(&other.im) }
    }

    /// The product.
    pub fn mul(&self, other: &Self) -> Self {
        Self {
            re: self.re.mul(&other.re).sub(&self.im.mul(&other.im)),
            im: self.re.mul(&other.im).add(&self.im.mul(&other.re)),
        }
    }

    /// The quotient, unless the divisor may be zero.
    pub fn div(&self, other: &Self) -> Option<Self> {
        let norm = other.re.mul(&other.re).add(&other.im.mul(&other.im));
        let product = self.mul(&other.conjugate());
        Some(Self { re: product.re.div(&norm)?, im: product.im.div(&norm)? })
    }

    /// The mirror image in the real axis.
    pub fn conjugate(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.neg() }
    }

    /// Whether the number is certainly not zero.
    pub fn excludes_zero(&self) -> bool {
        self.re.sign().is_some() || self.im.sign().is_some()
    }

    /// An exponent `e` such that both parts are at most `2^e` in size.
    pub fn log2(&self) -> i64 {
        self.re.log2().max(self.im.log2())
    }
}
