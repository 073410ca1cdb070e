//! Solids that need an orthonormal frame: particles and tori.

use std::array::from_fn;

use rug::Rational;
use selvedge_kernel::number::{Enclosure, Interval};

use super::quadric::{Side, nonzero};
use super::{Builder, Built, Refusal, Role, frame_about, no_volume, rational_sqrt};
use crate::csg::{Affine, Operator, Vector};
use crate::geometry::space::Extent;
use crate::geometry::surface::Canonical;

/// A circular section of this radius.
fn round_section(tube: &Rational) -> [[Rational; 2]; 2] {
    [[tube.clone(), Rational::new()], [Rational::new(), tube.clone()]]
}

impl Side {
    /// The extent of a whole torus.
    pub(super) fn torus_extent(&self) -> Extent {
        let (radius, [width, height]) = self.curved().tube().expect("the side is a torus");
        let outer = radius.add(&Interval::exact(width));
        let sizes = [outer, outer.div(&self.curved().roundness()).expect("the weight is near 1")].map(Interval::high);
        self.hull(&[], &[-height, height].map(|level| self.section(level, sizes)))
    }
}

impl Builder<'_> {
    pub(super) fn ball(&mut self, centre: &Vector, radius: &Rational) -> Built {
        self.ellipsoid(&Affine { axes: from_fn(|i| &Vector::axis(i) * radius), origin: centre.clone() }, Role::Fixed)
    }

    /// The round cone between two circles about the last vector of an orthonormal frame. One radius may be zero.
    pub(super) fn round_frustum(
        &mut self,
        frame: &[Vector; 3],
        mut ends: [(&Vector, &Rational); 2],
        cap_role: Role,
    ) -> Built {
        ends.sort_by(|a, b| b.1.cmp(a.1));
        let [(base, wide), (top, narrow)] = ends;
        if !wide.is_positive() || base == top {
            return Ok(0);
        }
        let frame = Affine { axes: [&frame[0] * wide, &frame[1] * wide, top - base], origin: base.clone() };
        let ratio = Rational::from(narrow / wide);
        self.frustum(&frame, [ratio.clone(), ratio], [Role::Fixed, cap_role])
    }

    /// Two balls and the cone that is tangent to both. If that cone's angle has no rational sine and cosine, it is
    /// rounded, and the distance between the balls follows from it.
    pub(super) fn particle(&mut self, base: &Vector, height: &Vector, radii: &[Rational; 2]) -> Built {
        let (base, height) = (self.rounding.point(base), self.rounding.point(height));
        let radii = radii.each_ref().map(|radius| self.rounding.length(radius));
        if radii.iter().any(Rational::is_negative) {
            return Err(Refusal::Invalid("a radius is negative".into()));
        }
        let shrink = Rational::from(&radii[0] - &radii[1]);
        let slant_squared = height.norm_squared() - shrink.clone().square();
        if !slant_squared.is_positive() {
            return if shrink.is_negative() {
                self.ball(&(&base + &height), &radii[1])
            } else {
                self.ball(&base, &radii[0])
            };
        }
        if radii.iter().all(Rational::is_zero) {
            return Err(no_volume());
        }
        let (mut length, mut slant) = (self.rounding.norm(&height), self.rounding.sqrt(&slant_squared));
        if !shrink.is_zero() && rational_sqrt(&height.norm_squared()).and(rational_sqrt(&slant_squared)).is_none() {
            // A right triangle with one leg fixed is rational for every rational sum of its other two sides.
            let sum = length + slant;
            let difference = shrink.clone().square() / &sum;
            (length, slant) = (Rational::from(&sum + &difference) / 2u32, (sum - difference) / 2u32);
        }
        let frame = frame_about(&self.rounding.unit(&height));
        let centres = [base.clone(), &base + &(&frame[2] * &length)];
        let (sine, cosine) = (shrink / &length, slant / &length);
        let rims =
            [0, 1].map(|i| (&centres[i] + &(&frame[2] * &(sine.clone() * &radii[i])), cosine.clone() * &radii[i]));
        let mut pieces =
            vec![self.round_frustum(&frame, rims.each_ref().map(|(centre, radius)| (centre, radius)), Role::Fixed)?];
        for (centre, radius) in centres.iter().zip(&radii).filter(|(_, radius)| radius.is_positive()) {
            pieces.push(self.ball(centre, radius)?);
        }
        Ok(self.join(Operator::Union, pieces))
    }

    pub(super) fn torus(&mut self, centre: &Vector, axis: &Vector, radius: &Rational, tube: &Rational) -> Built {
        if !radius.is_positive() {
            return Err(no_volume());
        }
        self.ring(centre, axis, radius, round_section(&self.rounding.length(tube)))
    }

    pub(super) fn elliptic_torus(
        &mut self,
        [centre, axis, major]: [&Vector; 3],
        radius: &Rational,
        minor: &Rational,
    ) -> Built {
        let (direction, major) = (nonzero(self.rounding.direction(axis))?, nonzero(self.rounding.point(major))?);
        let rise_squared = major.dot(&direction).square() / direction.norm_squared();
        let major = [major.norm_squared() - &rise_squared, rise_squared]
            .map(|square| self.rounding.length(&self.rounding.sqrt(&square)));
        let (minor, length) = (self.rounding.length(minor), Vector::new(&major[0], &major[1], 0));
        let across = self.rounding.resized(&nonzero(length)?, &minor);
        self.ring(centre, axis, radius, [major, [-across[1].clone(), across[0].clone()]])
    }

    fn ring(&mut self, centre: &Vector, axis: &Vector, radius: &Rational, section: [[Rational; 2]; 2]) -> Built {
        let axes = frame_about(&self.rounding.unit(&nonzero(self.rounding.direction(axis))?));
        let radius = self.rounding.length(radius);
        let width_squared = section[0][0].clone().square() + section[1][0].clone().square();
        let is_beyond_axis = radius.is_negative() && radius.clone().square() >= width_squared;
        if radius.is_zero() || is_beyond_axis || section[1].iter().all(Rational::is_zero) {
            return Err(no_volume());
        }
        let side = self.side(
            Canonical::Torus { radius, section, weight: 1.into() },
            &Affine { axes, origin: self.rounding.point(centre) },
        )?;
        Ok(self.capped(&side, side.torus_extent(), Role::Free, []))
    }
}
