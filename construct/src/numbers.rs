//! The way from doubles to short rational numbers and exact unit vectors.

use std::sync::LazyLock;

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_model::csg::Vector;
use selvedge_model::rounding::Rounding;

/// A point or direction in doubles.
pub type Vec3 = nalgebra::Vector3<f64>;

/// Irrational numbers are kept as they are at the default tolerance.
pub(crate) static ROUNDING: LazyLock<Rounding> = LazyLock::new(|| Rounding::new(0.0005));

pub(crate) fn rounded(value: f64, decimals: i32) -> Rational {
    match u32::try_from(decimals) {
        Ok(digits) => Rational::from(((value * 10f64.powi(decimals)).round() as i64, 10u64.pow(digits))),
        Err(_) => Rational::from_f64(value).unwrap_or_default(),
    }
}

fn decimals(value: f64) -> i32 {
    if value.abs() < 1000.0 { 11 } else { 13 - libm::log10(value.abs()).min(400.0) as i32 }
}

/// A computed length without its noise: to 11 decimals, and to 14 digits at most.
pub fn decimal(value: f64) -> Rational {
    rounded(value, decimals(value))
}

/// The same with the fewest decimals that are within `error`.
pub(crate) fn shortest(value: f64, error: f64) -> Rational {
    let fits = |&digits: &i32| ((value * 10f64.powi(digits)).round() / 10f64.powi(digits) - value).abs() <= error;
    rounded(value, (0..decimals(value)).find(fits).unwrap_or(decimals(value)))
}

pub(crate) fn point(rough: &Vec3) -> Vector {
    Vector([0, 1, 2].map(|i| decimal(rough[i])))
}

/// The point of the unit circle at an angle, to 12 decimals. Angles that mirror each other get mirrored points.
pub fn polar(degrees: f64) -> Vector {
    let turn = degrees.rem_euclid(360.0);
    let within = turn % 90.0;
    let (sin, cos) = libm::sincos(within.min(90.0 - within).to_radians());
    let [x, y] = if within > 45.0 { [sin, cos] } else { [cos, sin] };
    let [x, y] = [[x, y], [-y, x], [-x, -y], [y, -x]][(turn / 90.0) as usize % 4];
    Vector::new(rounded(x, 12), rounded(y, 12), 0)
}

/// The distance below which an operand's features are taken for noise, where its coordinates have this size.
pub(crate) fn slack(tolerance: f64, reach: f64) -> f64 {
    (0.2 * tolerance).max(1e-10 * reach.max(1.0))
}

/// How long a number is. Of two near ones, the shorter was more likely meant.
pub(crate) fn length(value: &Rational) -> u32 {
    value.denom().significant_bits()
}

/// The direction a quarter turn to the left.
pub(crate) fn left_of(direction: &Vector) -> Vector {
    Vector::new(-direction[1].clone(), &direction[0], 0)
}

/// Positive if the second direction is to the left of the first.
pub(crate) fn turn(from: &Vector, to: &Vector) -> Rational {
    Rational::from(&from[0] * &to[1]) - Rational::from(&from[1] * &to[0])
}

/// Gives directions that differ only by noise one rational unit vector, and opposite ones its negative.
#[derive(Default)]
pub(crate) struct Directions(FxHashMap<i64, Vec<(Vec3, Vector)>>);

impl Directions {
    const NOISE: f64 = 2e-9;

    /// It is exactly along the first such direction if that has a rational length.
    pub(crate) fn unit(&mut self, direction: &Vector) -> Vector {
        let rough = direction.direction();
        let key = (rough.dot(&Vec3::new(0.71, 0.53, 0.37)).abs() / Self::NOISE) as i64;
        for (known, unit) in (key - 1..=key + 1).filter_map(|key| self.0.get(&key)).flatten() {
            if (known - rough).norm() <= Self::NOISE {
                return unit.clone();
            } else if (known + rough).norm() <= Self::NOISE {
                return -unit;
            }
        }
        let unit = if direction.is_zero() { Vector::axis(0) } else { ROUNDING.unit_within(direction, 1e-10) };
        self.0.entry(key).or_default().push((rough, unit.clone()));
        unit
    }

    pub(crate) fn near(&mut self, rough: &Vec3) -> Vector {
        self.unit(&Vector::of_doubles(rough).unwrap_or_default())
    }

    /// The one at an angle in the plane.
    pub(crate) fn at(&mut self, angle: f64) -> Vector {
        self.near(&Vec3::new(libm::cos(angle), libm::sin(angle), 0.0))
    }
}
