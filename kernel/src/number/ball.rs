//! Multiprecision enclosures: a long midpoint and a short radius.

use std::cmp::Ordering;
use std::sync::OnceLock;

use rug::float::Round;
use rug::ops::AssignRound;
use rug::{Float, Integer};

use super::magnitude::Magnitude;
use super::short::{Rounded, Short};
use super::{Bits, Dyadic, Enclosure, Interval, Precision, Sign};

/// The numbers within `radius` of `mid`. A result is as long as its longer operand.
#[derive(Clone, Debug)]
pub struct Ball {
    mid: Middle,
    radius: Magnitude,
}

#[derive(Debug)]
enum Middle {
    /// With its other form, once that has been asked for.
    Short(Short, OnceLock<Box<Float>>),
    Long(Float),
}

impl Clone for Middle {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Short(short, _) => Self::Short(*short, OnceLock::new()),
            Self::Long(long) => Self::Long(long.clone()),
        }
    }
}

impl Ball {
    /// A single finite number.
    pub fn exact(value: f64, bits: Bits) -> Self {
        match bits == Bits(0) && value.is_finite() {
            true => Self::short(Short::from_f64(value), Magnitude::ZERO),
            false => Self::rounded(bits.bits(), value, Magnitude::ZERO),
        }
    }

    /// A single number, kept whole even if it is longer than `bits`.
    pub fn from_float(value: &Float, bits: Bits) -> Self {
        Self::rounded(bits.bits().max(value.prec()), value, Magnitude::ZERO)
    }

    /// Encloses an integer.
    pub fn from_integer(value: &Integer, bits: Bits) -> Self {
        match bits {
            Bits(0) => Self::short_rounded(Short::from_integer(value), Magnitude::ZERO),
            _ => Self::rounded(bits.bits(), value, Magnitude::ZERO),
        }
    }

    /// Encloses `value / 2^scale`.
    pub(crate) fn from_scaled(value: &Integer, scale: i64, bits: Bits) -> Self {
        let Self { mid, radius } = Self::from_integer(value, bits);
        let mid = match mid {
            Middle::Short(short, _) => Middle::Short(short.shift(-scale), OnceLock::new()),
            Middle::Long(long) => Middle::Long(long >> scale as isize),
        };
        Self { mid, radius: radius.shift(-scale) }
    }

    /// The midpoint.
    pub fn mid(&self) -> &Float {
        match &self.mid {
            Middle::Short(short, long) => long.get_or_init(|| Box::new(short.to_float())),
            Middle::Long(long) => long,
        }
    }

    /// An exponent `e` such that the radius is at most `2^e`.
    pub fn radius_log2(&self) -> i64 {
        self.radius.exponent
    }

    /// The ball with `2^exponent` added to its radius.
    pub fn widened(self, exponent: i64) -> Self {
        Self { radius: self.radius.add(Magnitude::power_of_two(exponent)), ..self }
    }

    #[inline]
    fn short(mid: Short, radius: Magnitude) -> Self {
        Self { mid: Middle::Short(mid, OnceLock::new()), radius }
    }

    #[inline]
    fn short_rounded((mid, rounded): Rounded, radius: Magnitude) -> Self {
        let error = || Magnitude::power_of_two(mid.exponent - i64::from(Short::BITS));
        Self::short(mid, if rounded { radius.add(error()) } else { radius })
    }

    /// Rounds `value` to nearest, and adds the error to `radius`.
    fn rounded<T>(bits: u32, value: T, radius: Magnitude) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, direction) = Float::with_val_round(bits, value, Round::Nearest);
        let error = mid.get_exp().filter(|_| direction.is_ne()).map(|exponent| i64::from(exponent) - i64::from(bits));
        let radius = error.map_or(radius, |error| radius.add(Magnitude::power_of_two(error)));
        Short::from_float(&mid).map_or(Self { mid: Middle::Long(mid), radius }, |short| Self::short(short, radius))
    }

    fn bits_with(&self, other: &Self) -> u32 {
        self.mid().prec().max(other.mid().prec())
    }

    /// An upper bound of the midpoint's size.
    #[inline]
    fn above(&self) -> Magnitude {
        match &self.mid {
            Middle::Short(short, _) => Magnitude::above_short(*short),
            Middle::Long(long) => Magnitude::above(long),
        }
    }

    /// A lower bound of the midpoint's size.
    #[inline]
    fn beneath(&self) -> Magnitude {
        match &self.mid {
            Middle::Short(short, _) => Magnitude::below_short(*short),
            Middle::Long(long) => Magnitude::below(long),
        }
    }

    /// A positive lower bound of the size, if the ball excludes zero.
    fn least(&self) -> Option<Magnitude> {
        self.beneath().sub_down(self.radius)
    }

    fn greatest(&self) -> Magnitude {
        self.above().add(self.radius)
    }

    #[inline]
    fn short_sum(sum: Rounded, radii: [Magnitude; 2]) -> Self {
        let radius = sum.1.then(|| Magnitude::of_short_sum(sum.0, radii)).flatten();
        radius.map_or_else(|| Self::short_rounded(sum, radii[0].add(radii[1])), |radius| Self::short(sum.0, radius))
    }
}

impl Enclosure for Ball {
    fn add(&self, other: &Self) -> Self {
        if let (Middle::Short(a, _), Middle::Short(b, _)) = (&self.mid, &other.mid) {
            return Self::short_sum(a.add(*b), [self.radius, other.radius]);
        }
        Self::rounded(self.bits_with(other), self.mid() + other.mid(), self.radius.add(other.radius))
    }

    fn sub(&self, other: &Self) -> Self {
        if let (Middle::Short(a, _), Middle::Short(b, _)) = (&self.mid, &other.mid) {
            return Self::short_sum(a.add(b.neg()), [self.radius, other.radius]);
        }
        Self::rounded(self.bits_with(other), self.mid() - other.mid(), self.radius.add(other.radius))
    }

    fn mul(&self, other: &Self) -> Self {
        let spread = || self.above().mul(other.radius).add(self.radius.mul(other.greatest()));
        let (Middle::Short(a, _), Middle::Short(b, _)) = (&self.mid, &other.mid) else {
            return Self::rounded(self.bits_with(other), self.mid() * other.mid(), spread());
        };
        let product = a.mul(*b);
        let radius = product.1.then(|| Magnitude::of_short_product([*a, *b], [self.radius, other.radius])).flatten();
        radius.map_or_else(|| Self::short_rounded(product, spread()), |radius| Self::short(product.0, radius))
    }

    fn div(&self, other: &Self) -> Option<Self> {
        let least = other.least()?;
        let radius = self.radius.add(self.above().div(other.beneath()).mul(other.radius)).div(least);
        Some(Self::rounded(self.bits_with(other), self.mid() / other.mid(), radius))
    }

    fn sqrt(&self) -> Option<Self> {
        self.sign().filter(|&sign| sign == Sign::Positive)?;
        let root = Self::rounded(self.mid().prec(), self.mid().sqrt_ref(), Magnitude::ZERO);
        let radius = root.radius.add(self.radius.div(root.least()?));
        Some(Self { radius, ..root })
    }

    fn neg(&self) -> Self {
        match &self.mid {
            Middle::Short(short, _) => Self::short(short.neg(), self.radius),
            Middle::Long(long) => Self { mid: Middle::Long(-long.clone()), radius: self.radius },
        }
    }

    fn scale(&self, factor: f64) -> Self {
        self.mul(&Self::exact(factor, Bits(0)))
    }

    fn shift(&self, exponent: i64) -> Self {
        let radius = self.radius.shift(exponent);
        match &self.mid {
            Middle::Short(short, _) => Self::short(short.shift(exponent), radius),
            Middle::Long(long) => Self { mid: Middle::Long(long.clone() << exponent as isize), radius },
        }
    }

    fn sign(&self) -> Option<Sign> {
        self.least().map(|_| match &self.mid {
            Middle::Short(short, _) => Sign::positive_if(!short.negative),
            Middle::Long(long) => Sign::positive_if(long.is_sign_positive()),
        })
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
        let mid = match &self.mid {
            Middle::Short(short, _) => short.to_f64(),
            Middle::Long(long) => long.to_f64(),
        };
        Interval::rounded(mid, self.radius.to_f64())
    }

    fn to_dyadic(&self) -> Dyadic {
        Dyadic::Long(match &self.mid {
            Middle::Short(short, _) => short.to_float(),
            Middle::Long(long) => long.clone(),
        })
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
