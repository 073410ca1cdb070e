//! A general cone whose sections flatten to a line, between the rulings through the tips of that line.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::Carrier;
use crate::derive::rounded::Vec2;
use crate::geometry::space::Vec3;
use crate::geometry::surface::{Embedding, Outline};

/// A section is flat where one axis is less than this share of the other.
const FLAT: f64 = 0.01;

/// The semi-axes of the section at a level, in millimetres and with their signs.
fn semi_axes(embedding: &Embedding, slopes: [f64; 2], level: f64) -> [f64; 2] {
    [0, 1].map(|i| (1.0 + slopes[i] * level) * embedding.axes.column(i).norm())
}

impl Carrier {
    /// Whether each axis of a general cone's sections all but vanishes at one of some points, if either does.
    pub(in crate::derive::rounded) fn flat_axes<'a>(
        &self,
        points: impl Iterator<Item = &'a Vec3>,
    ) -> Option<[bool; 2]> {
        let embedding = self.embedding.as_ref()?;
        let Outline::Ruled(slopes) = embedding.outline else { return None };
        let levels = super::range(points.map(|point| embedding.to_canonical(point).z));
        let sizes = levels.map(|level| slopes.map(|slope| (1.0 + slope * level).abs()));
        let flat = [0, 1].map(|i| sizes.iter().any(|sizes| sizes[i] < FLAT * sizes[1 - i]));
        (self.elementary.is_none() && slopes[0] != slopes[1] && flat != [false; 2]).then_some(flat)
    }

    /// Keeps to a range of the surface's angle, from one multiple of a right angle to the next or the next but one.
    pub(in crate::derive::rounded) fn confine(&mut self, angles: [f64; 2]) {
        (self.sector, self.periodic[0]) = (Some(angles), false);
    }

    /// The natural coordinates of the sector's point that is nearest a given one, in its section.
    pub(super) fn locate_in_sector(&self, point: &Vec3) -> Option<Vec2> {
        let ([first, last], embedding) = (self.sector?, self.embedding.as_ref()?);
        let Outline::Ruled(slopes) = embedding.outline else { return None };
        let (canonical, middle) = (embedding.to_canonical(point), 0.5 * (first + last));
        let level = canonical.z.clamp(self.limits[0], self.limits[1]);
        // On a limit, one axis has no sign.
        let step = (0.5 * (self.limits[1] - self.limits[0])).min(1.0);
        let inner = semi_axes(embedding, slopes, level.max(self.limits[0] + step).min(self.limits[1] - step));
        let [(x, x_sign), (y, y_sign)] = [(0, middle.cos()), (1, middle.sin())].map(|(i, towards)| {
            let along = canonical[i] * embedding.axes.column(i).norm() * inner[i].signum();
            let sign = if towards.abs() > 0.5 { towards.signum() } else { along.signum() };
            ((along * sign).max(0.0), sign)
        });
        let angle = nearest_on_ellipse(semi_axes(embedding, slopes, level).map(f64::abs), [x, y]);
        let angle = (y_sign * angle.sin()).atan2(x_sign * angle.cos());
        Some(Vec2::new((angle + TAU * ((middle - angle) / TAU).round()).clamp(first, last), level))
    }
}

/// For a point of the first quadrant, the angle of the nearest point there. The distance falls up to that angle and
/// rises after it.
fn nearest_on_ellipse([a, b]: [f64; 2], [x, y]: [f64; 2]) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let (sin, cos) = (0.5 * (low + high)).sin_cos();
        let is_falling = a * sin * (a * cos - x) > b * cos * (b * sin - y);
        *(if is_falling { &mut low } else { &mut high }) = 0.5 * (low + high);
    }
    0.5 * (low + high)
}
