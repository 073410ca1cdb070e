//! Numbers that carry a running bound of their error, to first order (Higham, *Accuracy and Stability of Numerical
//! Algorithms*, section 3.3). So whatever cancels in a closed form shows in its error.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Integer;
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval};
use selvedge_kernel::point::Point;

use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::Real;

/// A value, and how far it may be from the true one.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Known<T> {
    pub(super) value: T,
    pub(super) error: f64,
}

pub(super) type Triple<T> = [Known<T>; 3];

impl<T: Real> Known<T> {
    #[inline]
    fn rounded(value: T, error: f64) -> Self {
        Self { value, error: error + 0.5 * T::ROUNDING * value.size() }
    }

    #[inline]
    pub(super) fn exact(value: f64) -> Self {
        Self { value: value.into(), error: 0.0 }
    }

    /// A constant that is right to the last digit of a pair.
    #[inline]
    pub(super) fn constant(value: Pair) -> Self {
        Self::rounded(T::of_pair(value), 0.0)
    }

    pub(super) fn ratio(numerator: &Integer, denominator: &Integer) -> Self {
        let [above, below] = [numerator, denominator].map(Integer::significant_bits);
        let power = libm::ldexp(1.0, above as i32 - below as i32);
        let value = T::of_integer(numerator, above) / T::of_integer(denominator, below) * power;
        Self::rounded(value, 2.0 * T::ROUNDING * value.size())
    }

    /// The coordinates of a point of a chart.
    pub(super) fn of_point(point: &Point) -> [Self; 2] {
        let is_sharp = |at: &[Interval; 2]| {
            !T::IS_LONG && at[0].radius() + at[1].radius() <= 4e-15 * (at[0].mid().abs() + at[1].mid().abs())
        };
        if let Some(at) = point.enclose(Double).filter(is_sharp) {
            return at.map(|x| Self { value: x.mid().into(), error: x.radius() });
        }
        Bits::escalate(|p| point.enclose(p)).map(|x| {
            Self::rounded(T::of_pair(Pair::of_float(x.mid().clone())), x.sub(&x.centre()).to_interval().radius())
        })
    }

    pub(super) fn rough(self) -> f64 {
        self.value.rough()
    }

    /// An upper bound of the size.
    pub(super) fn most(self) -> f64 {
        self.value.size() + self.error
    }

    pub(super) fn abs(self) -> Self {
        if self.rough() < 0.0 { -self } else { self }
    }

    pub(super) fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        Self::rounded(root, self.error / root.size())
    }

    /// The angle of the direction with this sine and that cosine, between a half turn either way.
    pub(super) fn atan2(self, cosine: Self) -> Self {
        let (angle, length) = (self.value.atan2(cosine.value), self.rough().hypot(cosine.rough()));
        Self::rounded(angle, (self.error + cosine.error) / length + T::ROUNDING * angle.size())
    }
}

impl<T: Real> Add for Known<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::rounded(self.value + other.value, self.error + other.error)
    }
}

impl<T: Real> Sub for Known<T> {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::rounded(self.value - other.value, self.error + other.error)
    }
}

impl<T: Real> Neg for Known<T> {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { value: -self.value, error: self.error }
    }
}

impl<T: Real> Mul for Known<T> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::rounded(self.value * other.value, self.error * other.most() + other.error * self.value.size())
    }
}

impl<T: Real> Mul<f64> for Known<T> {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::rounded(self.value * factor, self.error * factor.abs())
    }
}

impl<T: Real> Div for Known<T> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let value = self.value / divisor.value;
        let least = (divisor.value.size() - divisor.error).max(0.0);
        Self::rounded(value, (self.error + value.size() * divisor.error) / least)
    }
}

impl<T: Real> Div<f64> for Known<T> {
    type Output = Self;

    #[inline]
    fn div(self, divisor: f64) -> Self {
        Self::rounded(self.value / divisor.into(), self.error / divisor.abs())
    }
}

impl<T: Real> Sum for Known<T> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or_default()
    }
}

#[inline]
pub(super) fn plus<T: Real, const N: usize>(a: &[Known<T>; N], b: &[Known<T>; N]) -> [Known<T>; N] {
    from_fn(|i| a[i] + b[i])
}
