//! Certified arithmetic: enclosures of real numbers, and the ladder of precisions that makes an answer certain.
//!
//! A filter is written once, generic over [`Precision`], and returns `None` when its enclosures are too wide.
//! [`certify!`](crate::certify) runs it in doubles and then in ever longer balls.

mod ball;
mod complex;
mod decimal;
mod dyadic;
mod interval;
mod magnitude;
mod numeral;
mod short;
mod sign;
pub mod vector;
mod wide;

use std::cmp::Ordering;
use std::fmt::Debug;

use rug::Integer;

pub use ball::Ball;
pub use complex::Complex;
pub use decimal::{MOST_DIGITS, decimal};
pub use dyadic::Dyadic;
pub use interval::Interval;
#[doc(hidden)]
pub use numeral::Numeral;
pub use sign::Sign;
pub(crate) use wide::Wide;

use crate::meter::{checkpoint, give_up};

/// A set that is known to contain one real number. Each operation encloses the exact result.
pub trait Enclosure: Clone + Debug {
    /// The sum.
    fn add(&self, other: &Self) -> Self;
    /// The difference.
    fn sub(&self, other: &Self) -> Self;
    /// The product.
    fn mul(&self, other: &Self) -> Self;
    /// The quotient, unless the divisor may be zero.
    fn div(&self, other: &Self) -> Option<Self>;
    /// The square root, if the number is certainly positive.
    fn sqrt(&self) -> Option<Self>;
    /// The negative.
    fn neg(&self) -> Self;
    /// The product with an exact double.
    fn scale(&self, factor: f64) -> Self;
    /// The product with `2^exponent`.
    fn shift(&self, exponent: i64) -> Self;
    /// The sign, if the number is certainly not zero.
    fn sign(&self) -> Option<Sign>;
    /// The midpoint, as an enclosure of no width.
    fn centre(&self) -> Self;
    /// An enclosure of both numbers and all between them.
    fn hull(&self, other: &Self) -> Self;
    /// An exponent `e` such that every number in the enclosure is at most `2^e` in size.
    fn log2(&self) -> i64;
    /// The enclosure in doubles.
    fn to_interval(&self) -> Interval;
    /// The midpoint, as an exact number.
    fn to_dyadic(&self) -> Dyadic;

    /// The sum of the products of two vectors' entries.
    #[doc(hidden)]
    #[inline]
    fn sum_of_products(a: &[Self; 3], b: &[Self; 3]) -> Self {
        a[0].mul(&b[0]).add(&a[1].mul(&b[1])).add(&a[2].mul(&b[2]))
    }

    /// The order of two numbers, if they are certainly different.
    #[inline]
    fn compare(&self, other: &Self) -> Option<Ordering> {
        self.sub(other).sign().map(Ordering::from)
    }

    /// Whether this number is certainly below the other.
    #[inline]
    fn below(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Less)
    }

    /// Whether the two numbers may be equal.
    #[inline]
    fn meets(&self, other: &Self) -> bool {
        self.compare(other).is_none()
    }
}

/// A working precision, with its type of enclosure.
pub trait Precision: Copy {
    /// The enclosures of this precision.
    type Real: Enclosure;

    /// The length of a mantissa.
    fn bits(self) -> u32;

    /// Takes whichever of the two suits this precision.
    fn try_pick(
        self,
        rough: impl FnOnce() -> Option<Interval>,
        fine: impl FnOnce(Bits) -> Option<Ball>,
    ) -> Option<Self::Real>;

    /// Takes whichever of the two suits this precision.
    fn pick(self, rough: impl FnOnce() -> Interval, fine: impl FnOnce(Bits) -> Ball) -> Self::Real;

    /// An exact double.
    #[inline]
    fn exact(self, value: f64) -> Self::Real {
        self.pick(|| Interval::exact(value), |bits| Ball::exact(value, bits))
    }

    /// An enclosure of `value / 2^scale`.
    #[inline]
    fn integer(self, value: &Integer, scale: i64) -> Self::Real {
        self.pick(|| Interval::from_integer(value, scale), |bits| Ball::from_scaled(value, scale, bits))
    }

    /// An enclosure of a fraction whose denominator is not zero.
    fn ratio(self, numerator: &Integer, denominator: &Integer) -> Self::Real {
        let scale = i64::from(denominator.significant_bits());
        let quotient = self.integer(numerator, scale).div(&self.integer(denominator, scale));
        quotient.unwrap_or_else(|| give_up("internal error: a fraction has the denominator zero"))
    }
}

/// The precision of hardware doubles.
#[derive(Clone, Copy, Debug)]
pub struct Double;

/// A multiprecision level: 128 bits, doubled this many times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bits(pub u32);

impl Bits {
    /// The highest level, of 65,536 bits.
    const LAST: u32 = 9;

    /// The highest level for digits and root bounds, of 16,777,216 bits.
    const LAST_FOR_DIGITS: u32 = 17;

    /// The lowest level with at least this many bits.
    pub fn at_least(bits: u32) -> Self {
        Self(bits.div_ceil(128).next_power_of_two().ilog2())
    }

    /// The levels that have at most this many bits.
    pub fn up_to(bits: usize) -> impl Iterator<Item = Self> {
        (0..=Self::LAST).map(Bits).take_while(move |level| level.bits() as usize <= bits).inspect(|_| checkpoint())
    }

    /// Runs a filter at each level until it answers.
    pub fn escalate<T>(filter: impl FnMut(Bits) -> Option<T>) -> T {
        Self(0).climb(Self::LAST, filter)
    }

    /// Runs a filter from this level up until it answers, to lengths that no geometric predicate is given.
    pub fn persist<T>(self, filter: impl FnMut(Bits) -> Option<T>) -> T {
        self.climb(Self::LAST_FOR_DIGITS, filter)
    }

    fn climb<T>(self, last: u32, mut filter: impl FnMut(Bits) -> Option<T>) -> T {
        let answer = (self.0..=last).find_map(|level| {
            checkpoint();
            filter(Bits(level))
        });
        answer.unwrap_or_else(|| give_up(format!("a sign is still uncertain at {} bits", Bits(last).bits())))
    }
}

impl Precision for Double {
    type Real = Interval;

    fn bits(self) -> u32 {
        f64::MANTISSA_DIGITS
    }

    #[inline]
    fn try_pick(
        self,
        rough: impl FnOnce() -> Option<Interval>,
        _: impl FnOnce(Bits) -> Option<Ball>,
    ) -> Option<Interval> {
        rough()
    }

    #[inline]
    fn pick(self, rough: impl FnOnce() -> Interval, _: impl FnOnce(Bits) -> Ball) -> Interval {
        rough()
    }
}

impl Precision for Bits {
    type Real = Ball;

    fn bits(self) -> u32 {
        128 << self.0
    }

    fn try_pick(self, _: impl FnOnce() -> Option<Interval>, fine: impl FnOnce(Bits) -> Option<Ball>) -> Option<Ball> {
        fine(self)
    }

    fn pick(self, _: impl FnOnce() -> Interval, fine: impl FnOnce(Bits) -> Ball) -> Ball {
        fine(self)
    }
}

/// Calls a closure, so that `?` in a macro's argument leaves that argument alone.
#[doc(hidden)]
#[inline]
pub fn at<P, T>(precision: P, filter: impl FnOnce(P) -> Option<T>) -> Option<T> {
    filter(precision)
}

/// Runs a filter at rising precision until it answers. The caller must know that some precision suffices.
#[macro_export]
macro_rules! certify {
    (|$p:ident| $filter:expr) => {{
        let answer = match $crate::number::at($crate::number::Double, |$p| $filter) {
            Some(answer) => answer,
            None => $crate::number::Bits::escalate(|$p| $filter),
        };
        $crate::meter::count($crate::meter::Rung::Interval);
        answer
    }};
}

/// Runs a filter in doubles and then in the shortest balls. `None`, after two failures, is a suspected degeneracy.
#[macro_export]
macro_rules! attempt {
    (|$p:ident| $filter:expr) => {{
        let answer = $crate::number::at($crate::number::Double, |$p| $filter)
            .or_else(|| $crate::number::at($crate::number::Bits(0), |$p| $filter));
        if answer.is_some() {
            $crate::meter::count($crate::meter::Rung::Interval);
        }
        answer
    }};
}

/// Runs a filter as [`attempt!`] does, and then in longer balls while those cost less than an exact answer about a point
/// whose definition has this many bits.
#[macro_export]
macro_rules! persist {
    ($size:expr, |$p:ident| $filter:expr) => {
        $crate::attempt!(|$p| $filter).or_else(|| {
            let mut levels = $crate::number::Bits::up_to($size / 2).skip(1);
            levels.find_map(|$p| $filter).inspect(|_| $crate::meter::count($crate::meter::Rung::Interval))
        })
    };
}

/// Runs a filter on a sequence of samples, numbered from 0, at rising precision. It answers as long as only finitely
/// many samples are unlucky.
#[macro_export]
macro_rules! certify_somewhere {
    (|$number:ident| $sample:expr, |$p:ident, $at:pat_param| $filter:expr) => {{
        let draw = |$number: u32| $sample;
        let rough = (0..2).find_map(|number| {
            let $at = &draw(number);
            $crate::number::at($crate::number::Double, |$p| $filter)
        });
        let answer = rough.unwrap_or_else(|| {
            $crate::number::Bits::escalate(|$p| {
                let $at = &draw($p.0);
                $filter
            })
        });
        $crate::meter::count($crate::meter::Rung::Interval);
        answer
    }};
}

/// The only item, if there is exactly one. With a complete list of candidates, exclusion proves equality.
pub fn only<T>(candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let mut candidates = candidates.into_iter();
    candidates.next().filter(|_| candidates.next().is_none())
}

#[cfg(test)]
mod tests;
