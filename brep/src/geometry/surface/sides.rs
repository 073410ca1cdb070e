//! Proves in interval arithmetic that a whole extent is on one side of a surface, where that is cheap.

use std::array::from_fn;

use selvedge_kernel::number::vector::dot;
use selvedge_kernel::number::{Enclosure, Interval, Sign};

use super::{Canonical, Curved, Geometry, Outline, Surface};
use crate::geometry::space::enclosed::{
    Enclosed, around, ends, exactly, longest, middle, once_rounded, plus, times, unit,
};
use crate::geometry::space::{Extent, Vec3};

impl Surface {
    /// The sign of the form throughout an extent, where a cheap bound proves that it has one.
    pub(crate) fn sign_over(&self, extent: &Extent) -> Option<Sign> {
        let outside = match &self.geometry {
            Geometry::Plane(plane) => extent.values(&from_fn(|i| plane.rough[i]), plane.rough[3]).sign(),
            Geometry::Curved(curved) => curved.is_outside(extent).map(Sign::positive_if),
        };
        outside.map(|outside| self.outside * outside)
    }

    /// False only if an extent certainly holds no singular point of the surface.
    pub(crate) fn may_be_singular_in(&self, extent: &Extent) -> bool {
        let Some(curved) = self.as_curved() else { return false };
        match curved.embedding.outline {
            Outline::Ruled(slopes) => curved.semi_axes(slopes, extent).iter().any(|size| size.sign().is_none()),
            _ => curved.shape.meets_axis() || matches!(curved.shape, Canonical::Swept(_)),
        }
    }
}

impl Curved {
    /// Encloses the point with these canonical coordinates.
    pub(crate) fn place(&self, canonical: &Enclosed) -> Enclosed {
        (0..3).fold(around(&self.embedding.origin), |sum, i| plus(&sum, &self.axis(i, canonical[i])))
    }

    /// Encloses a multiple of an axis of the frame.
    pub(crate) fn axis(&self, index: usize, factor: Interval) -> Enclosed {
        times(&around(&self.embedding.axes.column(index).into()), factor)
    }

    /// For a torus: encloses its radius, and bounds half the width and half the height of its section.
    pub(crate) fn tube(&self) -> Option<(Interval, [f64; 2])> {
        let Outline::Torus(radius, section) = self.embedding.outline else { return None };
        Some((once_rounded(radius), [0, 1].map(|i| longest(&around(&section.row(i).transpose().push(0.0))))))
    }

    /// Encloses the factor on the canonical `y` that makes the shape round.
    pub(crate) fn roundness(&self) -> Interval {
        once_rounded(self.shape.weight().to_f64()).sqrt().expect("the weight is near 1")
    }

    fn heights(&self, extent: &Extent) -> Interval {
        let (gradient, offset) = &self.enclosed_inverse[2];
        extent.values(gradient, *offset)
    }

    fn semi_axes(&self, slopes: [f64; 2], extent: &Extent) -> [Interval; 2] {
        let heights = self.heights(extent);
        slopes.map(|slope| once_rounded(slope).mul(&heights).add(&Interval::exact(1.0)))
    }

    /// The first `count` canonical coordinates as functions of a point, with zero for the others.
    fn flattened(&self, count: usize) -> [(Enclosed, Interval); 3] {
        let mut rows = self.enclosed_inverse;
        rows[count..].fill((exactly(&Vec3::zeros()), Interval::exact(0.0)));
        if *self.shape.weight() != 1 {
            let roundness = self.roundness();
            rows[1] = (times(&rows[1].0, roundness), rows[1].1.mul(&roundness));
        }
        rows
    }

    /// Whether the length of the first `count` canonical coordinates is above `outer` throughout an extent, or else
    /// below `inner`, if either can be proved.
    fn is_beyond(&self, extent: &Extent, count: usize, [inner, outer]: [f64; 2]) -> Option<bool> {
        let rows = self.flattened(count);
        let turn = |vector: &Vec3| rows.map(|(gradient, _)| dot(&gradient, &exactly(vector)));
        let place = |point: &Vec3| plus(&turn(point), &rows.map(|(_, offset)| offset));
        let centre = middle(&place(&extent.bounds.centre()));
        if centre.norm() > outer {
            // No length is less than its share in one direction.
            let towards = unit(&exactly(&centre))?;
            let gradient = from_fn(|i| dot(&towards, &rows.map(|(gradient, _)| gradient[i])));
            let least = extent.values(&gradient, dot(&towards, &rows.map(|(_, offset)| offset))).low();
            return (least > outer).then_some(true);
        }
        let stretch = longest(&rows.map(|(gradient, _)| Interval::exact(longest(&gradient))));
        let room = Interval::exact(inner).sub(&Interval::exact(extent.margin).scale(stretch)).low();
        let points = extent.points.iter().map(|point| longest(&place(point)));
        let blobs = extent.blobs.iter().map(|blob| {
            // Gershgorin's discs bound the largest eigenvalue of the axes' products.
            let axes = blob.axes.each_ref().map(turn);
            let size = |value: Interval| Interval::exact(value.high().max(-value.low()));
            let row =
                |axis: &Enclosed| axes.iter().fold(Interval::exact(0.0), |sum, other| sum.add(&size(dot(axis, other))));
            let reach = axes.iter().map(|axis| row(axis).high()).fold(0.0, f64::max).sqrt().next_up();
            (longest(&place(&blob.centre)) + reach).next_up()
        });
        points.chain(blobs).all(|length| length < room).then_some(false)
    }

    /// Whether all of an extent is outside the surface or all of it inside, where a cheap bound proves either.
    fn is_outside(&self, extent: &Extent) -> Option<bool> {
        match self.embedding.outline {
            Outline::Sphere => self.is_beyond(extent, 3, [1.0; 2]),
            Outline::Ruled(slopes) => {
                let [[a, b], [c, d]] = self.semi_axes(slopes, extent).map(ends);
                let (inner, outer) = (a.min(c), b.max(d).max(-a).max(-c));
                // The quartic's double lines reach beyond its ellipses.
                (inner > 0.0 || self.shape.is_developable()).then(|| self.is_beyond(extent, 2, [inner, outer]))?
            }
            _ => {
                let ((radius, [width, height]), [low, high]) = (self.tube()?, ends(self.heights(extent)));
                let [inner, outer] =
                    [(radius.low() - width).next_down(), (radius.high().max(-radius.low()) + width).next_up()];
                (low > height || high < -height || self.is_beyond(extent, 2, [inner, outer]).is_some()).then_some(true)
            }
        }
    }
}
