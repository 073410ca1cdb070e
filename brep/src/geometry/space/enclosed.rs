//! Vectors of intervals, from which every bound is made.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Interval};

use super::Vec3;

/// A point or a direction, of which each coordinate is enclosed.
pub(crate) type Enclosed = [Interval; 3];

/// Encloses a number that was rounded to this double, in either direction.
#[inline]
pub(crate) fn once_rounded(value: f64) -> Interval {
    Interval::rounded(value, 0.5 * f64::EPSILON * value.abs())
}

/// The same for each coordinate.
pub(crate) fn around(vector: &Vec3) -> Enclosed {
    from_fn(|i| once_rounded(vector[i]))
}

#[inline]
pub(crate) fn exactly(vector: &Vec3) -> Enclosed {
    from_fn(|i| Interval::exact(vector[i]))
}

#[inline]
pub(crate) fn middle(vector: &Enclosed) -> Vec3 {
    vector.map(Interval::mid).into()
}

#[inline]
pub(crate) fn ends(interval: Interval) -> [f64; 2] {
    [interval.low(), interval.high()]
}

pub(crate) fn times(vector: &Enclosed, factor: Interval) -> Enclosed {
    vector.map(|coordinate| coordinate.mul(&factor))
}

pub(crate) fn plus(a: &Enclosed, b: &Enclosed) -> Enclosed {
    from_fn(|i| a[i].add(&b[i]))
}

/// The vector of length 1 in the same direction, unless the vector may be zero.
pub(crate) fn unit(vector: &Enclosed) -> Option<Enclosed> {
    Some(times(vector, Interval::exact(1.0).div(&dot(vector, vector).sqrt()?)?))
}

/// An upper bound of the length.
#[inline]
pub(crate) fn longest(vector: &Enclosed) -> f64 {
    dot(vector, vector).high().sqrt().next_up()
}

/// An upper bound of the sum of some vectors' distances from their midpoints.
pub(super) fn spread<'a>(vectors: impl IntoIterator<Item = &'a Enclosed>) -> f64 {
    vectors.into_iter().flatten().fold(0.0, |sum, coordinate| (sum + coordinate.radius()).next_up())
}
