//! Closed boxes along the coordinate axes.

use std::array::from_fn;

use selvedge_kernel::number::Enclosure;

use super::Vec3;

/// Stands for infinity, so that even the box of all space does not meet the empty one.
const EVERYWHERE: f64 = 1e300;

/// A closed box, which may be empty or all of space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub(crate) low: [f64; 3],
    pub(crate) high: [f64; 3],
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
    pub(crate) const ALL: Self = Self { low: [-EVERYWHERE; 3], high: [EVERYWHERE; 3] };

    #[inline]
    pub(crate) fn around<T: Enclosure>(point: &[T; 3]) -> Self {
        let mut bounds = Self::EMPTY;
        for (i, coordinate) in point.iter().map(T::to_interval).enumerate() {
            // This covers the rounding of both ends, and costs less than stepping to the next double.
            let reach = (coordinate.radius() + f64::EPSILON * coordinate.mid().abs()) * (1.0 + 4.0 * f64::EPSILON)
                + f64::MIN_POSITIVE;
            let (mid, reach) = if reach < f64::INFINITY { (coordinate.mid(), reach) } else { (0.0, f64::INFINITY) };
            (bounds.low[i], bounds.high[i]) = (mid - reach, mid + reach);
        }
        bounds
    }

    pub(crate) fn of_points<'a>(points: impl IntoIterator<Item = &'a Vec3>) -> Self {
        Self::union_of(points.into_iter().map(|point| Self { low: (*point).into(), high: (*point).into() }))
    }

    pub(crate) fn union_of(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes.into_iter().fold(Self::EMPTY, |union, next| union.union(&next))
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        // A plain comparison is one instruction. Like `min`, it passes over another's end that is not a number.
        let (least, greatest) = (
            |own: f64, other: f64| if other < own { other } else { own },
            |own: f64, other: f64| if other > own { other } else { own },
        );
        Self {
            low: from_fn(|i| least(self.low[i], other.low[i])),
            high: from_fn(|i| greatest(self.high[i], other.high[i])),
        }
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        let common = Self {
            low: from_fn(|i| self.low[i].max(other.low[i])),
            high: from_fn(|i| self.high[i].min(other.high[i])),
        };
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub(crate) fn is_empty(&self) -> bool {
        (0..3).any(|i| self.low[i] > self.high[i])
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.low.iter().chain(&self.high).all(|end| end.abs() < EVERYWHERE)
    }

    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..3).fold(true, |meets, i| meets & (self.low[i] <= other.high[i]) & (other.low[i] <= self.high[i]))
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        (0..3).all(|i| self.low[i] <= other.low[i] && other.high[i] <= self.high[i])
    }

    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self { low: self.low.map(|end| end - margin), high: self.high.map(|end| end + margin) }
    }

    /// The centre, with 0 for a coordinate that has no finite range.
    pub(crate) fn centre(&self) -> Vec3 {
        Vec3::from_fn(|i, _| {
            Some(0.5 * (self.low[i] + self.high[i])).filter(|middle| middle.is_finite()).unwrap_or(0.0)
        })
    }

    pub(crate) fn diagonal(&self) -> f64 {
        if self.is_empty() { 0.0 } else { (Vec3::from(self.high) - Vec3::from(self.low)).norm() }
    }

    /// The largest size of a coordinate.
    pub(crate) fn reach(&self) -> f64 {
        if self.is_empty() {
            0.0
        } else {
            self.low.iter().chain(&self.high).fold(0.0, |reach, end| end.abs().max(reach))
        }
    }

    pub(crate) fn corners(&self) -> impl Iterator<Item = Vec3> {
        (0..8).map(|corner| Vec3::from_fn(|i, _| if corner >> i & 1 == 0 { self.low[i] } else { self.high[i] }))
    }
}

/// The points `origin + t direction`, for an origin in a box and each `t` from some start on.
pub(crate) struct Ray {
    from: Bounds,
    /// One over each coordinate of the direction.
    slowness: Vec3,
    start: f64,
}

impl Ray {
    /// No coordinate of the direction is zero.
    pub(crate) fn new(from: Bounds, direction: &Vec3, start: f64) -> Self {
        Self { from, slowness: direction.map(f64::recip), start }
    }

    /// False only if it misses a box.
    #[inline]
    pub(crate) fn may_meet(&self, bounds: &Bounds) -> bool {
        let (mut enter, mut leave) = (self.start, f64::INFINITY);
        for i in 0..3 {
            let gaps = [bounds.low[i] - self.from.high[i], bounds.high[i] - self.from.low[i]];
            let [near, far] = if self.slowness[i] > 0.0 { gaps } else { [gaps[1], gaps[0]] };
            let (near, far) = (near * self.slowness[i], far * self.slowness[i]);
            (enter, leave) = (if near > enter { near } else { enter }, if far < leave { far } else { leave });
        }
        // Each end has been through a difference, a reciprocal and a product. An empty box gives no number.
        enter - 4.0 * f64::EPSILON * enter.abs() <= leave + 4.0 * f64::EPSILON * leave.abs() + f64::MIN_POSITIVE
    }
}
