//! The two precisions in which faces are integrated: doubles, and pairs of them where doubles cancel.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Float, Integer};
use selvedge_kernel::number::Interval;

use super::pair::Pair;

pub(super) trait Real:
    Copy
    + Default
    + PartialEq
    + Send
    + Sync
    + From<f64>
    + Into<Pair>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// What a short run of operations loses, as a share of the sizes of its terms.
    const ROUNDING: f64;
    /// Whether it has more digits than a double.
    const IS_LONG: bool;

    fn of_pair(value: Pair) -> Self;
    /// `value / 2^scale`.
    fn of_integer(value: &Integer, scale: u32) -> Self;
    fn rough(self) -> f64;
    fn sqrt(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
    fn atan2(self, x: Self) -> Self;

    #[inline]
    fn size(self) -> f64 {
        self.rough().abs()
    }
}

impl Real for f64 {
    const ROUNDING: f64 = f64::EPSILON;
    const IS_LONG: bool = false;

    #[inline]
    fn of_pair(value: Pair) -> Self {
        value.high
    }

    fn of_integer(value: &Integer, scale: u32) -> Self {
        Interval::from_integer(value, scale.into()).mid()
    }

    #[inline]
    fn rough(self) -> f64 {
        self
    }

    #[inline]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline]
    fn sin_cos(self) -> (Self, Self) {
        self.sin_cos()
    }

    fn atan2(self, x: Self) -> Self {
        self.atan2(x)
    }
}

impl Real for Pair {
    /// This also covers the `2^-100` of an arc that its stretches leave out at each end.
    const ROUNDING: f64 = 2e-30;
    const IS_LONG: bool = true;

    #[inline]
    fn of_pair(value: Pair) -> Self {
        value
    }

    fn of_integer(value: &Integer, scale: u32) -> Self {
        Self::of_float(Float::with_val(128, value) >> scale)
    }

    #[inline]
    fn rough(self) -> f64 {
        self.high
    }

    fn sqrt(self) -> Self {
        self.sqrt()
    }

    fn sin_cos(self) -> (Self, Self) {
        self.sin_cos()
    }

    fn atan2(self, x: Self) -> Self {
        self.atan2(x)
    }
}

#[inline]
pub(super) fn dot<T: Copy + Add<Output = T> + Mul<Output = T>>(a: &[T; 3], b: &[T; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(super) fn cross<T: Copy + Sub<Output = T> + Mul<Output = T>>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline]
pub(super) fn difference<T: Copy + Sub<Output = T>>(a: &[T; 3], b: &[T; 3]) -> [T; 3] {
    from_fn(|i| a[i] - b[i])
}

/// Between the length of a vector and √3 times that.
#[inline]
pub(super) fn size<T: Real>(vector: &[T; 3]) -> f64 {
    vector[0].size() + vector[1].size() + vector[2].size()
}
