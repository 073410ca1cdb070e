//! The integrals over a piece of the boundary, with an estimate of their error.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::Add;

use nalgebra::Vector4;

use super::pair::Pair;
use super::real::Real;

/// One size for each of the area, the volume, any first moment and any second moment.
pub(super) type Sizes = Vector4<f64>;

/// The coordinates that are multiplied in each second moment.
pub(super) const PRODUCTS: [[usize; 2]; 6] = [[0, 0], [1, 1], [2, 2], [1, 2], [2, 0], [0, 1]];

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments<T> {
    /// The area, the volume, the three first moments, and the six second ones.
    pub(super) values: [T; 11],
    pub(super) error: Sizes,
}

impl<T: Real> Moments<T> {
    /// What a piece of the boundary adds at a point, where `flux` is the point times the outward vector area. The
    /// divergence theorem's divisors are left to [`Moments::divided`].
    #[inline]
    pub(super) fn element(point: &[T; 3], area: T, flux: T, error: Sizes) -> Self {
        let ([x, y, z], [xs, ys, zs]) = (*point, point.map(|coordinate| coordinate * flux));
        Self { values: [area, flux, xs, ys, zs, x * xs, y * ys, z * zs, y * zs, z * xs, x * ys], error }
    }

    /// The errors of an element at this distance, from those of its area and its flux.
    #[inline]
    pub(super) fn errors(area: f64, flux: f64, distance: f64) -> Sizes {
        Sizes::new(area, flux, flux * distance, flux * distance * distance)
    }

    #[inline]
    pub(super) fn scaled(&self, factor: T) -> Self {
        Self { values: from_fn(|i| self.values[i] * factor), error: self.error * factor.size() }
    }

    #[inline]
    pub(super) fn sizes(&self) -> Sizes {
        let largest = |values: &[T]| values.iter().fold(0.0, |largest, value| value.size().max(largest));
        Sizes::new(
            self.values[0].size(),
            self.values[1].size(),
            largest(&self.values[2..5]),
            largest(&self.values[5..]),
        )
    }

    pub(super) fn widened(self, error: Sizes) -> Self {
        Self { error: self.error + error, ..self }
    }

    pub(super) fn to_pairs(self) -> Moments<Pair> {
        Moments { values: self.values.map(Into::into), error: self.error }
    }
}

impl Moments<Pair> {
    /// A face's element, from the one that has the orientation of its chart.
    pub(super) fn seen_from_outside(self, is_mirrored: bool) -> Self {
        Self { values: from_fn(|i| if is_mirrored && i > 0 { -self.values[i] } else { self.values[i] }), ..self }
    }

    /// The moments of the solid, from the sum of its elements.
    pub(super) fn divided(self) -> Self {
        let divisors = [1.0, 3.0, 4.0, 4.0, 4.0, 5.0, 5.0, 5.0, 5.0, 5.0, 5.0];
        Self {
            values: from_fn(|i| self.values[i] / divisors[i].into()),
            error: self.error.component_div(&Sizes::new(1.0, 3.0, 4.0, 5.0)),
        }
    }

    /// The solid's moments after it has moved by a vector.
    pub(super) fn moved(&self, shift: &[Pair; 3]) -> Self {
        let (old, mut values) = (&self.values, self.values);
        for i in 0..3 {
            values[2 + i] = old[2 + i] + shift[i] * old[1];
        }
        for (index, [i, j]) in PRODUCTS.into_iter().enumerate() {
            values[5 + index] = old[5 + index] + shift[i] * values[2 + j] + shift[j] * old[2 + i];
        }
        let distance = shift.iter().fold(0.0, |distance, step| step.size().max(distance));
        Self { values, error: moved_error(self.error + self.sizes() * Pair::ROUNDING, distance) }
    }
}

/// What the errors of moments become when they are taken about a point at some distance.
pub(super) fn moved_error(error: Sizes, distance: f64) -> Sizes {
    let first = error[2] + distance * error[1];
    Sizes::new(error[0], error[1], first, error[3] + distance * (error[2] + first))
}

impl<T: Real> Add for Moments<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { values: from_fn(|i| self.values[i] + other.values[i]), error: self.error + other.error }
    }
}

impl<T: Real> Sum for Moments<T> {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}
