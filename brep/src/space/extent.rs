//! Convex hulls of points and ellipsoids: tight bounds for patches and solids in any position.

use smallvec::SmallVec;

use super::{Bounds, ROUNDING, Vec3};

/// The image of the unit ball under a linear map, which may be singular, about a centre.
#[derive(Clone, Debug)]
pub(crate) struct Blob {
    pub(crate) centre: Vec3,
    pub(crate) axes: [Vec3; 3],
}

impl Blob {
    pub(crate) fn disc(centre: Vec3, a: Vec3, b: Vec3) -> Self {
        Self { centre, axes: [a, b, Vec3::zeros()] }
    }
}

/// The points within `margin` of the convex hull of some points and blobs. The margin covers rounding.
#[derive(Clone, Debug)]
pub(crate) struct Extent {
    pub(crate) points: SmallVec<[Vec3; 4]>,
    pub(crate) blobs: Vec<Blob>,
    pub(crate) margin: f64,
    pub(crate) bounds: Bounds,
}

impl Extent {
    pub(crate) fn new(points: impl IntoIterator<Item = Vec3>, blobs: impl IntoIterator<Item = Blob>) -> Self {
        let (points, blobs) = (points.into_iter().collect(), blobs.into_iter().collect());
        let mut extent = Self { points, blobs, margin: 0.0, bounds: Bounds::EMPTY };
        for (i, axis) in [Vec3::x(), Vec3::y(), Vec3::z()].iter().enumerate() {
            [extent.bounds.low[i], extent.bounds.high[i]] = extent.bare_range(axis);
        }
        let margin = ROUNDING * extent.bounds.reach() + f64::MIN_POSITIVE;
        extent.grown(margin)
    }

    pub(crate) fn of_points(points: impl IntoIterator<Item = Vec3>) -> Self {
        Self::new(points, [])
    }

    pub(crate) fn grown(mut self, margin: f64) -> Self {
        self.margin += margin;
        self.bounds = self.bounds.grown(margin);
        self
    }

    /// The least and greatest scalar product with a direction over the hull, without the margin.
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
        let ([low, high], margin) = (self.bare_range(direction), self.margin * direction.norm());
        [low - margin, high + margin]
    }
}
