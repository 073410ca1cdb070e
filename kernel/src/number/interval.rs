//! Enclosures in hardware doubles, as a midpoint and a radius.
//!
//! The rounding mode is never changed: each operation adds a bound on its own rounding error to the radius. Overflow
//! ends in an infinite or NaN radius, which makes every later sign uncertain.

use rug::Integer;

use super::{Dyadic, Enclosure, Sign};

/// Covers the rounding of the few operations that compute a radius.
const INFLATE: f64 = 1.0 + 8.0 * f64::EPSILON;
/// Covers underflow, and keeps radii clear of the slow subnormal range.
const FLOOR: f64 = 1e-290;

/// The numbers within `radius` of `mid`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    mid: f64,
    radius: f64,
}

impl Interval {
    /// A single number.
    #[inline]
    pub const fn exact(value: f64) -> Self {
        Self { mid: value, radius: 0.0 }
    }

    /// Encloses the numbers within `radius` of one that was rounded to nearest to give `mid`.
    #[inline]
    pub fn rounded(mid: f64, radius: f64) -> Self {
        Self { mid, radius: (radius + mid.abs() * (0.5 * f64::EPSILON)) * INFLATE + FLOOR }
    }

    /// Encloses `value / 2^scale`.
    pub fn from_integer(value: &Integer, scale: i64) -> Self {
        if value.is_zero() {
            return Self::exact(0.0);
        }
        let (mantissa, exponent) = value.to_f64_exp();
        let truncated = if exponent > f64::MANTISSA_DIGITS { f64::EPSILON } else { 0.0 };
        Self { mid: mantissa, radius: truncated }.shift(i64::from(exponent) - scale)
    }

    /// The scalar product of two short vectors, with one bound for all its roundings.
    #[doc(hidden)]
    #[inline]
    pub fn fused<const N: usize>(a: &[Self; N], b: &[Self; N]) -> Self {
        const { assert!(N <= 4, "INFLATE covers no more roundings") };
        let (mut mid, mut size, mut radius) = (0.0, 0.0, 0.0);
        for (a, b) in a.iter().zip(b) {
            let product = a.mid * b.mid;
            (mid, size) = (mid + product, size + product.abs());
            radius += a.mid.abs() * b.radius + a.radius * (b.mid.abs() + b.radius);
        }
        // A term goes through its product and at most N - 1 sums, of which `rounded` covers the last.
        Self::rounded(mid, radius + size * ((N - 1) as f64 * 0.5 * f64::EPSILON))
    }

    /// The midpoint.
    #[inline]
    pub fn mid(self) -> f64 {
        self.mid
    }

    /// The radius, which is infinite after an overflow.
    #[inline]
    pub fn radius(self) -> f64 {
        if self.radius.is_nan() { f64::INFINITY } else { self.radius }
    }

    /// A lower bound.
    #[inline]
    pub fn low(self) -> f64 {
        (self.mid - self.radius).next_down().max(f64::NEG_INFINITY)
    }

    /// An upper bound.
    #[inline]
    pub fn high(self) -> f64 {
        (self.mid + self.radius).next_up().min(f64::INFINITY)
    }

    /// Whether the enclosure is narrow enough to be worth caching as a number's first filter.
    pub fn is_tight(self) -> bool {
        self.radius <= 1e-11 * (self.mid.abs() + 1e-3)
    }
}

/// `2^exponent`, which is zero or infinite out of range.
#[inline]
pub(super) fn power_of_two(exponent: i64) -> f64 {
    match exponent {
        ..-1022 => 0.0,
        1024.. => f64::INFINITY,
        _ => f64::from_bits(((exponent + 1023) as u64) << 52),
    }
}

/// The least `e` with `size < 2^e`, for a size in the normal range.
#[inline]
pub(super) fn exponent_of(size: f64) -> i64 {
    ((size.to_bits() >> 52) & 0x7ff) as i64 - 1022
}

impl Enclosure for Interval {
    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.mid + other.mid, self.radius + other.radius)
    }

    #[inline]
    fn sub(&self, other: &Self) -> Self {
        Self::rounded(self.mid - other.mid, self.radius + other.radius)
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let radius = self.mid.abs() * other.radius + self.radius * (other.mid.abs() + other.radius);
        Self::rounded(self.mid * other.mid, radius)
    }

    #[inline]
    fn sum_of_products(a: &[Self; 3], b: &[Self; 3]) -> Self {
        Self::fused(a, b)
    }

    #[inline]
    fn div(&self, other: &Self) -> Option<Self> {
        other.sign()?;
        let mid = self.mid / other.mid;
        let spread = self.radius + (mid.abs() + FLOOR) * other.radius + f64::MIN_POSITIVE;
        Some(Self::rounded(mid, spread / (other.mid.abs() - other.radius)))
    }

    #[inline]
    fn sqrt(&self) -> Option<Self> {
        let mid = self.mid.sqrt();
        (self.mid > self.radius).then(|| Self::rounded(mid, self.radius / mid))
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { mid: -self.mid, radius: self.radius }
    }

    #[inline]
    fn scale(&self, factor: f64) -> Self {
        Self::rounded(self.mid * factor, self.radius * factor.abs())
    }

    #[inline]
    fn shift(&self, exponent: i64) -> Self {
        let factor = power_of_two(exponent.max(-1000));
        let (mid, radius) = (self.mid * factor, self.radius * factor);
        if exponent < -1000 { Self::rounded(0.0, mid.abs() + radius) } else { Self::rounded(mid, radius) }
    }

    #[inline]
    fn sign(&self) -> Option<Sign> {
        (self.mid.abs() > self.radius).then(|| Sign::positive_if(self.mid > 0.0))
    }

    #[inline]
    fn centre(&self) -> Self {
        if self.mid.is_finite() { Self::exact(self.mid) } else { *self }
    }

    #[inline]
    fn hull(&self, other: &Self) -> Self {
        let half_gap = 0.5 * (self.mid - other.mid).abs();
        Self::rounded(0.5 * (self.mid + other.mid), half_gap + self.radius().max(other.radius()))
    }

    #[inline]
    fn log2(&self) -> i64 {
        exponent_of(self.mid.abs() + self.radius)
    }

    #[inline]
    fn to_interval(&self) -> Interval {
        *self
    }

    fn to_dyadic(&self) -> Dyadic {
        Dyadic::Double(self.mid)
    }
}
