//! Short rational numbers near doubles.

use rug::Rational;
use selvedge_model::csg::{Vector, simplest_near};
use selvedge_model::rounding::{Rounding, rational_sqrt};

use crate::Vec3;

/// The angle by which an irrational direction is rounded.
const FINE: f64 = 1e-13;

/// A length without its noise: a decimal of up to six places that is very near, or else one of 14 digits at most.
pub(crate) fn decimal(value: f64) -> Rational {
    let rounded = |places: i32| (value * 10f64.powi(places)).round();
    let most = (13 - libm::log10(value.abs().max(10.0)) as i32).max(0);
    let noise = |places: i32| (1e-4 / 10f64.powi(places)).min(1e-8).max(3e-14 * value.abs());
    let fits = |&places: &i32| (rounded(places) / 10f64.powi(places) - value).abs() <= noise(places);
    let places = [3, 4, 5, 6].into_iter().filter(|&places| places < most).find(fits).unwrap_or(most);
    Rational::from_f64(rounded(places)).unwrap_or_default() / 10u64.pow(places as u32)
}

pub(crate) fn point(rough: &Vec3) -> Vector {
    Vector([0, 1, 2].map(|i| decimal(rough[i])))
}

pub(super) fn exactly(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or_default()
}

/// A ratio of small numbers that is within `slack` of one, or else a finer one.
pub(super) fn ratio(value: f64, slack: f64) -> Rational {
    let near = |error: f64| simplest_near(&exactly(value.abs()), error) * value.signum() as i32;
    Some(near(slack.clamp(FINE, 1e-8))).filter(|short| *short.denom() <= 300).unwrap_or_else(|| near(FINE))
}

/// A direction whose largest coordinate has size 1.
pub(super) fn direction(rough: &Vec3, slack: f64) -> Vector {
    Vector([0, 1, 2].map(|i| ratio(rough[i] / rough.amax(), slack)))
}

/// A unit vector. Coordinates that are zero but for rounding are zero.
pub(super) fn unit(rough: &Vec3, slack: f64) -> Vector {
    let short = direction(rough, slack);
    Rounding::new(0.0).unit_within(&short, FINE)
}

/// The unit vector along one, if that is rational.
pub(super) fn normalised(vector: &Vector) -> Option<Vector> {
    Some(vector / &rational_sqrt(&vector.norm_squared()).filter(Rational::is_positive)?)
}

/// A vector along one whose length is 1, or else very nearly.
pub(crate) fn nearly_normalised(vector: &Vector) -> Vector {
    normalised(vector).unwrap_or_else(|| {
        vector * &simplest_near(&exactly(vector.to_f64().norm().recip()), 1e-16 / vector.to_f64().norm())
    })
}

/// Two directions that are square to one and to each other, and right-handed with it.
pub(crate) fn across(axis: &Vector) -> [Vector; 2] {
    let first = axis.cross(&Vector::axis(axis.to_f64().iamin()));
    let second = axis.cross(&first);
    [first, second]
}

/// A vector or its opposite, whichever is nearer to a direction.
pub(super) fn towards(vector: &Vector, rough: &Vec3) -> Vector {
    if vector.to_f64().dot(rough) < 0.0 { -vector } else { vector.clone() }
}
