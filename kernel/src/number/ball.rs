//! Multiprecision enclosures: a long midpoint and a short radius.

use std::cmp::Ordering;

use rug::float::Round;
use rug::ops::AssignRound;
use rug::{Float, Integer};

use super::magnitude::Magnitude;
use super::{Bits, Dyadic, Enclosure, Interval, Precision, Sign};

/// The numbers within `radius` of `mid`. A result is as long as its longer operand.
#[derive(Clone, Debug)]
pub struct Ball {
    mid: Float,
    radius: Magnitude,
}

impl Ball {
    /// A single finite number.
    pub fn exact(value: f64, bits: Bits) -> Self {
        Self::from_float(&Float::with_val(f64::MANTISSA_DIGITS, value), bits)
    }

    /// A single number, kept whole even if it is longer than `bits`.
    pub fn from_float(value: &Float, bits: Bits) -> Self {
        Self::rounded(bits.bits().max(value.prec()), value, Magnitude::ZERO)
    }

    /// Encloses an integer.
    pub fn from_integer(value: &Integer, bits: Bits) -> Self {
        Self::rounded(bits.bits(), value, Magnitude::ZERO)
    }

    /// The midpoint.
    pub fn mid(&self) -> &Float {
        &self.mid
    }

    /// An exponent `e` such that the radius is at most `2^e`.
    pub fn radius_log2(&self) -> i64 {
        self.radius.exponent
    }

    /// The ball with `2^exponent` added to its radius.
    pub fn widened(self, exponent: i64) -> Self {
        Self { radius: self.radius.add(Magnitude::power_of_two(exponent)), ..self }
    }

    /// Rounds `value` to nearest, and adds the error to `radius`.
    fn rounded<T>(bits: u32, value: T, radius: Magnitude) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, direction) = Float::with_val_round(bits, value, Round::Nearest);
        let error = mid.get_exp().filter(|_| direction.is_ne()).map(|exponent| i64::from(exponent) - i64::from(bits));
        Self { radius: error.map_or(radius, |error| radius.add(Magnitude::power_of_two(error))), mid }
    }

    fn bits_with(&self, other: &Self) -> u32 {
        self.mid.prec().max(other.mid.prec())
    }

    /// A positive lower bound of the size, if the ball excludes zero.
    fn least(&self) -> Option<Magnitude> {
        Magnitude::below(&self.mid).sub_down(self.radius)
    }

    fn greatest(&self) -> Magnitude {
        Magnitude::above(&self.mid).add(self.radius)
    }
}

impl Enclosure for Ball {
    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.bits_with(other), &self.mid + &other.mid, self.radius.add(other.radius))
    }

    fn sub(&self, other: &Self) -> Self {
        Self::rounded(self.bits_with(other), &self.mid - &other.mid, self.radius.add(other.radius))
    }

    fn mul(&self, other: &Self) -> Self {
        let radius = Magnitude::above(&self.mid).mul(other.radius).add(self.radius.mul(other.greatest()));
        Self::rounded(self.bits_with(other), &self.mid * &other.mid, radius)
    }

    fn div(&self, other: &Self) -> Option<Self> {
        let least = other.least()?;
        let quotient = Magnitude::above(&self.mid).div(Magnitude::below(&other.mid));
        let radius = self.radius.add(quotient.mul(other.radius)).div(least);
        Some(Self::rounded(self.bits_with(other), &self.mid / &other.mid, radius))
    }

    fn sqrt(&self) -> Option<Self> {
        self.sign().filter(|&sign| sign == Sign::Positive)?;
        let root = Self::rounded(self.mid.prec(), self.mid.sqrt_ref(), Magnitude::ZERO);
        let radius = root.radius.add(self.radius.div(root.least()?));
        Some(Self { radius, ..root })
    }

    fn neg(&self) -> Self {
        Self { mid: -self.mid.clone(), radius: self.radius }
    }

    fn scale(&self, factor: f64) -> Self {
        self.mul(&Self::exact(factor, Bits(0)))
    }

    fn shift(&self, exponent: i64) -> Self {
        Self { mid: self.mid.clone() << exponent as isize, radius: self.radius.shift(exponent) }
    }

    fn sign(&self) -> Option<Sign> {
        self.least().map(|_| Sign::positive_if(self.mid.is_sign_positive()))
    }

    fn centre(&self) -> Self {
        Self { mid: self.mid.clone(), radius: Magnitude::ZERO }
    }

    fn hull(&self, other: &Self) -> Self {
        let middle = self.add(other).shift(-1);
        Self { radius: middle.radius.add(self.sub(other).greatest().shift(-1)), mid: middle.mid }
    }

    fn log2(&self) -> i64 {
        self.greatest().exponent.max(i32::MIN.into())
    }

    fn to_interval(&self) -> Interval {
        Interval::rounded(self.mid.to_f64(), self.radius.to_f64())
    }

    fn to_dyadic(&self) -> Dyadic {
        Dyadic::Long(self.mid.clone())
    }
}

impl Dyadic {
    /// The number at a working precision.
    #[inline]
    pub fn enclose<P: Precision>(&self, p: P) -> P::Real {
        match self {
            Self::Double(value) => p.exact(*value),
            Self::Long(value) => {
                p.pick(|| Interval::rounded(value.to_f64(), 0.0), |bits| Ball::from_float(value, bits))
            }
        }
    }
}
