//! Sizes with a double's mantissa and an unlimited exponent: the radii of balls.

use rug::Float;

use super::interval::{exponent_of, power_of_two};
use super::short::Short;

const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;

/// The number `mantissa * 2^exponent`, with the mantissa zero or in `[0.5, 1)`. Operations round up unless they say
/// otherwise.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Magnitude {
    pub(super) exponent: i64,
    mantissa: f64,
}

impl Magnitude {
    pub(super) const ZERO: Self = Self { exponent: i64::MIN / 4, mantissa: 0.0 };

    #[inline]
    fn new(value: f64, exponent: i64) -> Self {
        if value <= 0.0 {
            return Self::ZERO;
        }
        let own = exponent_of(value);
        Self { exponent: exponent + own, mantissa: value * power_of_two(-own) }
    }

    #[inline]
    pub(super) fn power_of_two(exponent: i64) -> Self {
        Self::new(1.0, exponent)
    }

    fn of(value: &Float, slack: f64) -> Self {
        let (Some(exponent), Some(significand)) = (value.get_exp(), value.get_significand()) else { return Self::ZERO };
        // The top two limbs hold more bits than a double, whatever the size of a limb.
        let unit = power_of_two(-8 * size_of_val(&significand.as_limbs()[0]) as i64);
        let limbs = significand.as_limbs();
        let mantissa =
            limbs[limbs.len().saturating_sub(2)..].iter().fold(0.0, |lower, &limb| (lower + limb as f64) * unit);
        Self::new(mantissa * slack, exponent.into())
    }

    /// An upper bound of `|value|`.
    pub(super) fn above(value: &Float) -> Self {
        Self::of(value, UP)
    }

    /// A lower bound of `|value|`.
    pub(super) fn below(value: &Float) -> Self {
        Self::of(value, DOWN)
    }

    #[inline]
    pub(super) fn above_short(value: Short) -> Self {
        Self::new(value.mantissa() * UP, value.exponent)
    }

    #[inline]
    pub(super) fn below_short(value: Short) -> Self {
        Self::new(value.mantissa(), value.exponent)
    }

    /// The number over `2^exponent`, unless that is large. It is zero after an underflow.
    #[inline]
    fn over(self, exponent: i64) -> Option<f64> {
        (self.exponent - exponent < 200).then(|| self.mantissa * power_of_two(self.exponent - exponent))
    }

    /// The radius of a sum that was rounded, in one step. Its last place is far above any underflow.
    #[inline]
    pub(super) fn of_short_sum(sum: Short, [a, b]: [Self; 2]) -> Option<Self> {
        Some(Self::new((a.over(sum.exponent)? + b.over(sum.exponent)? + power_of_two(-128)) * UP, sum.exponent))
    }

    /// The same for a product.
    #[inline]
    pub(super) fn of_short_product([x, y]: [Short; 2], [a, b]: [Self; 2]) -> Option<Self> {
        let (a, b) = (a.over(x.exponent)?, b.over(y.exponent)?);
        let radius = x.mantissa() * b + a * (y.mantissa() + b) + power_of_two(-128);
        Some(Self::new(radius * (UP * UP), x.exponent + y.exponent))
    }

    #[inline]
    pub(super) fn add(self, other: Self) -> Self {
        let (large, small) = if self >= other { (self, other) } else { (other, self) };
        Self::new(
            (large.mantissa + small.mantissa * power_of_two(small.exponent - large.exponent)) * UP,
            large.exponent,
        )
    }

    /// A lower bound of the difference, if that bound is positive.
    #[inline]
    pub(super) fn sub_down(self, other: Self) -> Option<Self> {
        let rest = self.mantissa * DOWN - other.mantissa * power_of_two((other.exponent - self.exponent).min(8));
        (rest > 0.0).then(|| Self::new(rest * DOWN, self.exponent))
    }

    #[inline]
    pub(super) fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa * UP, self.exponent + other.exponent)
    }

    pub(super) fn div(self, divisor: Self) -> Self {
        Self::new(self.mantissa / divisor.mantissa * UP, self.exponent - divisor.exponent)
    }

    #[inline]
    pub(super) fn shift(self, exponent: i64) -> Self {
        Self::new(self.mantissa, self.exponent + exponent)
    }

    /// The nearest double, which is zero after an underflow.
    pub(super) fn to_f64(self) -> f64 {
        self.mantissa * power_of_two(self.exponent)
    }
}
