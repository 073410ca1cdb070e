//! Convex hulls of points and ellipsoids: tight bounds for patches and solids in any position.
//!
//! They are built from intervals and asked in intervals, so they hold what they stand for whatever rounding does.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Interval};
use smallvec::SmallVec;

use super::enclosed::{Enclosed, around, ends, exactly, longest, middle, spread};
use super::{Bounds, Vec3};
use crate::csg::Affine;

/// The image of the unit ball under a linear map, which may be singular, about a centre.
#[derive(Clone, Debug)]
pub(crate) struct Blob<T = Vec3> {
    pub(crate) centre: T,
    pub(crate) axes: [T; 3],
}

impl Blob<Enclosed> {
    pub(crate) fn disc(centre: Enclosed, a: Enclosed, b: Enclosed) -> Self {
        Self { centre, axes: [a, b, exactly(&Vec3::zeros())] }
    }
}

/// The points within `margin` of the convex hull of some points and blobs.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    pub(crate) points: SmallVec<[Vec3; 4]>,
    pub(crate) blobs: Box<[Blob]>,
    pub(crate) margin: f64,
    pub(crate) bounds: Bounds,
}

impl Extent {
    /// The midpoints are kept, and the margin takes up the radii.
    pub(crate) fn new(
        points: impl IntoIterator<Item = Enclosed>,
        blobs: impl IntoIterator<Item = Blob<Enclosed>>,
    ) -> Self {
        let mut extent = Self { points: SmallVec::new(), blobs: Box::default(), margin: 0.0, bounds: Bounds::EMPTY };
        for point in points {
            extent.points.push(middle(&point));
            extent.margin = extent.margin.max(spread([&point]));
            extent.bounds = extent.bounds.union(&Bounds::around(&point));
        }
        let mut kept = SmallVec::<[Blob; 2]>::new();
        for Blob { centre, axes } in blobs {
            kept.push(Blob { centre: middle(&centre), axes: axes.each_ref().map(middle) });
            extent.margin = extent.margin.max(spread(axes.iter().chain([&centre])));
            let widened = |i: usize| centre[i].add(&Interval::rounded(0.0, longest(&axes.map(|axis| axis[i]))));
            extent.bounds = extent.bounds.union(&Bounds::around(&from_fn(widened)));
        }
        extent.blobs = kept[..].into();
        extent
    }

    /// The hull of points whose coordinates are exact, or were rounded once in either direction.
    pub(crate) fn of_points(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(points.into_iter().map(|point| around(&point)), [])
    }

    pub(crate) fn grown(mut self, margin: f64) -> Self {
        self.margin = (self.margin + margin).next_up();
        let Bounds { low, high } = self.bounds.grown(margin);
        self.bounds = Bounds { low: low.map(f64::next_down), high: high.map(f64::next_up) };
        self
    }

    /// The image under an affine map.
    pub(crate) fn mapped(&self, map: &Affine) -> Self {
        let (columns, offset) = (map.axes.each_ref().map(|axis| around(&axis.to_f64())), around(&map.origin.to_f64()));
        let rows: [Enclosed; 3] = from_fn(|i| columns.map(|column| column[i]));
        let turn = |vector: &Vec3| rows.map(|row| dot(&row, &exactly(vector)));
        let place = |point: &Vec3| {
            let turned = turn(point);
            from_fn(|i| turned[i].add(&offset[i]))
        };
        let blobs =
            self.blobs.iter().map(|blob| Blob { centre: place(&blob.centre), axes: blob.axes.each_ref().map(turn) });
        let stretch = longest(&rows.map(|row| Interval::exact(longest(&row))));
        Self::new(self.points.iter().map(place), blobs).grown((self.margin * stretch).next_up())
    }

    /// About the least and greatest scalar product with a direction over the hull, without the margin. It is no bound.
    pub(crate) fn bare_range(&self, direction: &Vec3) -> [f64; 2] {
        let points = self.points.iter().map(|point| (point.dot(direction), 0.0));
        let blobs = self
            .blobs
            .iter()
            .map(|blob| (blob.centre.dot(direction), Vec3::from_fn(|i, _| blob.axes[i].dot(direction)).norm()));
        let widen =
            |[low, high]: [f64; 2], (middle, reach): (f64, f64)| [low.min(middle - reach), high.max(middle + reach)];
        points.chain(blobs).fold([f64::INFINITY, f64::NEG_INFINITY], widen)
    }

    /// Bounds of the scalar product with a direction.
    pub(crate) fn range(&self, direction: &Vec3) -> [f64; 2] {
        ends(self.values(&exactly(direction), Interval::exact(0.0)))
    }

    /// Encloses all values of the function `gradient · point + offset`.
    pub(crate) fn values(&self, gradient: &Enclosed, offset: Interval) -> Interval {
        let (slope, slack) = (middle(gradient), Vec3::from(gradient.map(Interval::radius)));
        let [low, high] = self.bare_range(&slope);
        // Every point and axis is shorter than this in each coordinate. The doubles of a point's value go through four
        // roundings, and those of a blob through fewer than twenty.
        let size = Vec3::from_fn(|i, _| self.bounds.low[i].abs().max(self.bounds.high[i].abs()) + self.margin);
        let (roundings, floor) = if self.blobs.is_empty() { (4.0, 0.0) } else { (20.0, 1e-150) };
        let error = 2.0 * size.dot(&(slack * 2.0 + slope.abs() * (roundings * f64::EPSILON))) + floor;
        let radius = 0.5 * (high - low) + error + self.margin * (slope.norm() + slack.sum());
        Interval::rounded(0.5 * (low + high), radius).add(&offset)
    }

    /// Encloses one of the points that it was made from.
    #[inline]
    pub(crate) fn corner(&self, index: usize) -> Enclosed {
        from_fn(|i| Interval::rounded(self.points[index][i], self.margin))
    }
}
