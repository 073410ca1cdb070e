//! Sides of surfaces in doubles: whether some points' hull is on one, and how much of a hull can be.

use std::array::from_fn;

use nalgebra::Matrix3;

use super::hull::{Hull, Vec3, range};
use crate::csg::{Affine, Quadric};

/// The relative error that is allowed for in a sum of terms.
const ERROR: f64 = 1e-14;

/// `a u² + b u`, for one coordinate `u`.
#[derive(Clone, Copy, Debug)]
struct Term(f64, f64);

impl Term {
    fn at(self, u: f64) -> f64 {
        (self.0 * u + self.1) * u
    }

    /// A bound below its value, for a coordinate that is not quite exact.
    fn below(self, u: f64) -> f64 {
        self.at(u) - ERROR * Self(self.0.abs(), self.1.abs()).at(u.abs())
    }

    fn least(self, [low, high]: [f64; 2]) -> f64 {
        let turn = if self.0 > 0.0 { (-0.5 * self.1 / self.0).clamp(low, high) } else { low };
        self.below(low).min(self.below(high)).min(self.below(turn))
    }

    /// The part of a range in which it can be at most `limit`.
    fn narrow(self, [low, high]: [f64; 2], limit: f64) -> [f64; 2] {
        let Self(a, b) = self;
        let discriminant = b * b + 4.0 * a * limit + a.signum() * ERROR * (b * b + (4.0 * a * limit).abs());
        if a == 0.0 && b != 0.0 {
            return if b > 0.0 { [low, high.min(limit / b)] } else { [low.max(limit / b), high] };
        } else if a == 0.0 || discriminant <= 0.0 {
            return [low, high];
        }
        let half = -0.5 * (b + discriminant.sqrt().copysign(b));
        let (first, last) = ((half / a).min(-limit / half), (half / a).max(-limit / half));
        match a > 0.0 {
            true => [low.max(first), high.min(last)],
            false => [if low > first { low.max(last) } else { low }, if high < last { high.min(first) } else { high }],
        }
    }
}

/// A quadric in its principal axes.
#[derive(Clone, Debug)]
pub(super) struct Curved {
    axes: [Vec3; 3],
    terms: [Term; 3],
    constant: f64,
    /// A bound on the products of different coordinates, which are left out.
    skew: f64,
}

impl Curved {
    fn signed(&self, inside: bool) -> Self {
        let sign = if inside { 1.0 } else { -1.0 };
        Self { terms: self.terms.map(|Term(a, b)| Term(sign * a, sign * b)), constant: sign * self.constant, ..*self }
    }

    /// A bound below all that is not one of the terms.
    fn floor(&self, ranges: &[[f64; 2]; 3]) -> f64 {
        let reach = ranges.as_flattened().iter().fold(0.0, |most: f64, end| most.max(end.abs()));
        self.constant - ERROR * self.constant.abs() - self.skew * reach * reach
    }

    /// Whether it is positive all over the hull of some points. The concave terms are least together at one of them.
    fn is_positive(&self, points: &[Vec3]) -> bool {
        let ranges = self.axes.each_ref().map(|axis| range(points, axis));
        let least = |point: &Vec3| {
            let own = |i: usize| if self.terms[i].0 > 0.0 { ranges[i] } else { range(&[*point], &self.axes[i]) };
            (0..3).map(|i| self.terms[i].least(own(i))).sum::<f64>()
        };
        let floor = self.floor(&ranges);
        points.iter().all(|point| least(point) + floor > 0.0)
    }

    fn contract(&self, hull: &mut Hull) -> Option<()> {
        (!self.is_positive(hull.points())).then_some(())?;
        let ranges = self.axes.each_ref().map(|axis| range(hull.points(), axis));
        let (least, floor): ([_; 3], _) = (from_fn(|i| self.terms[i].least(ranges[i])), self.floor(&ranges));
        for i in 0..3 {
            let [low, high] = self.terms[i].narrow(ranges[i], -(floor + least[(i + 1) % 3] + least[(i + 2) % 3]));
            // A cut that gains little would only add corners.
            let gain = 0.01 * (high - low).abs().min(high.abs().max(low.abs()));
            if low > ranges[i][0] + gain {
                hull.clip(&-self.axes[i], -low + 1e3 * ERROR * low.abs(), 0.0)?;
            }
            if high < ranges[i][1] - gain {
                hull.clip(&self.axes[i], high + 1e3 * ERROR * high.abs(), 0.0)?;
            }
        }
        Some(())
    }
}

/// What is known of a solid without looking into it, in its own coordinates.
#[derive(Clone, Copy, Debug)]
pub struct Outline {
    /// The corners of a box about it. They may be infinite.
    pub ends: [Vec3; 2],
    /// For a torus about `z` at the origin: its radius, and half the width and half the height of its section.
    pub ring: Option<[f64; 3]>,
}

/// An outline in its place.
#[derive(Clone, Debug)]
pub(super) struct Boxed {
    outline: Outline,
    /// The map to its own coordinates.
    rows: Matrix3<f64>,
    shift: Vec3,
}

impl Boxed {
    fn holds(&self, points: &[Vec3], slack: f64) -> Option<bool> {
        let own = |i: usize| range(points, &self.rows.row(i).transpose()).map(|end| end + self.shift[i]);
        let (ranges, [low, high]): ([_; 3], _) = (from_fn(own), &self.outline.ends);
        let slack = |i: usize| slack * self.rows.row(i).norm();
        if (0..3).any(|i| ranges[i][0] >= high[i] - slack(i) || ranges[i][1] <= low[i] + slack(i)) {
            return Some(false);
        }
        let [radius, width, height] = self.outline.ring?;
        let sizes = |[low, high]: [f64; 2]| [low.max(-high).max(0.0), high.max(-low)];
        let [x, y, z] = ranges.map(sizes);
        let across = sizes([0, 1].map(|end| libm::hypot(x[end], y[end]) - radius));
        let [least, most] = [0, 1].map(|end| libm::hypot(across[end] / width, z[end] / height));
        (most < 1.0 - 1e-6 || least > 1.0 + 1e-6).then_some(most < 1.0)
    }

    fn contract(&self, hull: &mut Hull) -> Option<()> {
        (0..3).try_for_each(|i| {
            let row = self.rows.row(i).transpose();
            let ends = self.outline.ends.map(|end| (end[i] - self.shift[i]) / row.norm());
            hull.clip_between(&row.normalize(), ends, 0.0)
        })
    }
}

/// The inside of a surface or of a solid.
#[derive(Clone, Debug)]
pub(super) enum Rough {
    /// The outward unit normal, and the offset.
    Plane(Vec3, f64),
    Curved(Curved),
    Boxed(Boxed),
}

impl Rough {
    /// For a normalised quadric that is not constant.
    pub(super) fn of_quadric(quadric: &Quadric) -> Self {
        let (linear, constant) = (quadric.linear.to_f64(), quadric.constant.to_f64());
        if quadric.is_flat() {
            return Self::Plane(linear.normalize(), -constant / linear.norm());
        }
        let (axes, matrix) = (quadric.principal_axes(), quadric.rough_matrix());
        let axes: [Vec3; 3] = from_fn(|i| axes.column(i).into());
        let terms = axes.map(|axis| Term(axis.dot(&(matrix * axis)), axis.dot(&linear)));
        Self::Curved(Curved { axes, terms, constant, skew: if quadric.is_diagonal() { 0.0 } else { ERROR } })
    }

    pub(super) fn of_solid(outline: Outline, placement: &Affine) -> Self {
        let rows = placement.rough().try_inverse().unwrap_or_else(Matrix3::identity);
        Self::Boxed(Boxed { outline, rows, shift: -rows * placement.origin.to_f64() })
    }

    /// Whether the hull of some points is all inside or all outside, if either is certain. It may pass a plane by `slack`.
    pub(super) fn holds(&self, points: &[Vec3], slack: f64) -> Option<bool> {
        match self {
            Self::Plane(normal, offset) => {
                let [low, high] = range(points, normal);
                (low >= offset - slack || high <= offset + slack).then_some(low < offset - slack)
            }
            Self::Curved(curved) if curved.is_positive(points) => Some(false),
            Self::Curved(curved) => curved.signed(false).is_positive(points).then_some(true),
            Self::Boxed(boxed) => boxed.holds(points, slack),
        }
    }

    /// Shrinks a hull towards its points on one side, or fails if it has none.
    pub(super) fn contract(&self, inside: bool, hull: &mut Hull, slack: f64) -> Option<()> {
        match self {
            Self::Plane(normal, offset) if inside => hull.clip(normal, *offset, slack),
            Self::Plane(normal, offset) => hull.clip(&-normal, -offset, slack),
            Self::Curved(curved) => curved.signed(inside).contract(hull),
            Self::Boxed(boxed) if boxed.holds(hull.points(), slack) == Some(!inside) => None,
            Self::Boxed(boxed) if inside => boxed.contract(hull),
            Self::Boxed(_) => Some(()),
        }
    }

    /// About how far from the origin it is at work, leaving out what only the noise in its numbers puts far away.
    pub(super) fn scale(&self) -> f64 {
        match self {
            Self::Plane(_, offset) => offset.abs(),
            Self::Curved(Curved { terms, constant, .. }) => {
                let real = terms.iter().filter(|Term(a, _)| a.abs() > 1e-9);
                real.map(|Term(a, b)| (b / a).abs() + (constant / a).abs().sqrt()).fold(0.0, f64::max)
            }
            Self::Boxed(Boxed { outline, rows, shift }) => {
                let ends = outline.ends.iter().flatten().filter(|end| end.is_finite());
                ends.fold(shift.amax(), |most, end| most.max(end.abs())) / rows.amax()
            }
        }
    }
}
