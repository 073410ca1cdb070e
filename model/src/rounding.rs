//! Keeps numbers short and rational, by moves far below the tolerance.
//!
//! A number that a file prints from a double is noise after some 15 digits, and that noise sets the cost of every
//! exact step. Irrational lengths and directions are rounded at any tolerance. Short numbers never change.

use std::array::from_fn;

use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::csg::{Affine, Primitive, Vector, simplest_near};

/// The precisions that go with one tolerance.
#[derive(Clone, Debug)]
pub struct Rounding {
    /// Lengths are kept to multiples of one over this, unless the tolerance is 0.
    grid: Option<Integer>,
    /// The significant digits of an irrational number.
    digits: i32,
}

/// The square root, if it is rational.
pub fn rational_sqrt(square: &Rational) -> Option<Rational> {
    (square.numer().is_perfect_square() && square.denom().is_perfect_square())
        .then(|| (square.numer().clone().sqrt(), square.denom().clone().sqrt()).into())
}

/// Two unit vectors that complete a rational unit vector to a right-handed orthonormal frame, which ends with it.
pub fn frame_about(unit: &Vector) -> [Vector; 3] {
    // The reflection that takes the nearest coordinate axis to the vector's negative keeps the numbers as short.
    let nearest = unit.to_f64().iamax();
    let sign = unit[nearest].clone().signum();
    let mirror = &(&Vector::axis(nearest) * &sign) + unit;
    let first = (nearest + 1) % 3;
    let across = &Vector::axis(first) - &(&mirror * &(&mirror[first] / (unit[nearest].clone().abs() + 1u32)));
    let second = unit.cross(&across);
    [across, second, unit.clone()]
}

fn ten_to(exponent: u32) -> Integer {
    10u64.checked_pow(exponent).map_or_else(|| Integer::from(10).pow(exponent), Integer::from)
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

fn to_grid(value: &Rational, grid: &Integer) -> Rational {
    if value.denom() <= grid {
        return value.clone();
    }
    let short = || {
        let (grid, denominator) = (grid.to_i64()?, value.denom().to_u128().filter(|&value| value < 1 << 126)?);
        let product = value.numer().to_i128()?.checked_mul(grid.into())?;
        let steps = i64::try_from((product.unsigned_abs() + denominator / 2) / denominator).ok()?;
        Some(Rational::from((steps * product.signum() as i64, grid)))
    };
    short().unwrap_or_else(|| Rational::from(value * grid).round() / grid)
}

impl Rounding {
    /// For a tolerance of 0 or more.
    pub fn new(tolerance: f64) -> Self {
        if tolerance <= 0.0 {
            return Self { grid: None, digits: 20 };
        }
        let decimals = (-libm::log10(tolerance).floor() as i32).max(4);
        Self { grid: Some(ten_to(decimals as u32 + 7)), digits: decimals + 9 }
    }

    /// The relative error of a rounded irrational number.
    pub fn error(&self) -> f64 {
        libm::exp10(-f64::from(self.digits))
    }

    /// A length without its noise.
    pub fn length(&self, value: &Rational) -> Rational {
        self.grid.as_ref().map_or_else(|| value.clone(), |grid| to_grid(value, grid))
    }

    /// A point without its noise.
    pub fn point(&self, point: &Vector) -> Vector {
        Vector(from_fn(|i| self.length(&point[i])))
    }

    /// Vectors whose errors a lever multiplies are kept to two more digits than an irrational number.
    fn fine_grid(&self, size: f64) -> Option<Integer> {
        let decimals = self.digits + 2 - libm::log10(size.max(1e-300)).round() as i32;
        self.grid.as_ref().map(|_| ten_to(decimals.max(0) as u32))
    }

    /// A direction without its noise.
    pub fn direction(&self, direction: &Vector) -> Vector {
        match self.fine_grid(direction.to_f64().amax()).filter(|_| direction.0.iter().any(|entry| !entry.is_integer()))
        {
            Some(grid) => Vector(from_fn(|i| to_grid(&direction[i], &grid))),
            None => direction.clone(),
        }
    }

    /// A plane's normal and offset without their noise.
    pub fn equation(&self, normal: &Vector, offset: &Rational) -> (Vector, Rational) {
        let grid = self.fine_grid(normal.to_f64().amax());
        (self.direction(normal), grid.map_or_else(|| offset.clone(), |grid| to_grid(offset, &grid)))
    }

    /// A placement, which is kept whole if it is an exact similarity.
    pub fn placement(&self, map: &Affine) -> Affine {
        if map.is_translation() {
            return Affine::translation(self.point(&map.origin));
        }
        let [a, b, c] = &map.axes;
        let rounded = Affine { axes: from_fn(|i| self.direction(&map.axes[i])), origin: self.point(&map.origin) };
        let similarity = || {
            [a.dot(b), b.dot(c), c.dot(a)].iter().all(Rational::is_zero) && rational_sqrt(&a.norm_squared()).is_some()
        };
        // The exact turn of a short point is long, and would move against its neighbours if it were rounded.
        let is_long = || map.axes.iter().flat_map(|axis| &axis.0).any(|entry| *entry.denom() > 10_000);
        if rounded != *map && is_long() && (similarity() || rounded.determinant().is_zero()) {
            map.clone()
        } else {
            rounded
        }
    }

    fn long_sqrt(&self, square: &Rational) -> Rational {
        Float::with_val(4 * self.digits as u32 + 32, square).sqrt().to_rational().unwrap_or_default()
    }

    /// The square root of a number that is not negative: exact if it is rational, and otherwise a decimal.
    pub fn sqrt(&self, square: &Rational) -> Rational {
        rational_sqrt(square).unwrap_or_else(|| {
            let bits = f64::from(square.numer().significant_bits()) - f64::from(square.denom().significant_bits());
            let scale = power_of_ten(self.digits - (0.5 * bits * std::f64::consts::LOG10_2).floor() as i32);
            (self.long_sqrt(square) * &scale).round() / scale
        })
    }

    /// The length of a vector.
    pub fn norm(&self, vector: &Vector) -> Rational {
        self.sqrt(&vector.norm_squared())
    }

    /// The vector of this length in the direction of one that is not zero.
    pub fn resized(&self, vector: &Vector, length: &Rational) -> Vector {
        vector * &self.sqrt(&(length.clone().square() / vector.norm_squared()))
    }

    /// A rational unit vector within about `error` of a direction, and exactly along it if there is one. Zero
    /// coordinates stay zero.
    pub fn unit_within(&self, direction: &Vector, error: f64) -> Vector {
        let square = direction.norm_squared();
        if let Some(length) = rational_sqrt(&square) {
            return direction / &length;
        }
        // Every rational point of the plane is the stereographic image of a rational point of the sphere.
        let pole = (0..3).max_by(|&i, &j| direction[i].cmp_abs(&direction[j])).unwrap_or(0);
        let below = self.long_sqrt(&square) + direction[pole].clone().abs();
        let image = |i: usize| {
            simplest_near(&(direction[i].clone().abs() / &below), 0.25 * error) * direction[i].clone().signum()
        };
        let mut unit = Vector(from_fn(|i| if i == pole { Rational::new() } else { image(i) }));
        let square = unit.norm_squared();
        unit.0[pole] = (1u32 - square.clone()) / 2u32 * direction[pole].clone().signum();
        &unit * &(2u32 / (square + 1u32))
    }

    /// A rational unit vector along a direction, to this precision.
    pub fn unit(&self, direction: &Vector) -> Vector {
        self.unit_within(direction, self.error())
    }

    /// The rational unit vector nearest a direction in the plane of two orthonormal ones, unless it is across both.
    pub fn unit_between(&self, direction: &Vector, [a, b]: [&Vector; 2], error: f64) -> Option<Vector> {
        let flat = Some(Vector::new(direction.dot(a), direction.dot(b), 0)).filter(|flat| !flat.is_zero())?;
        let unit = self.unit_within(&flat, error);
        Some(&(a * &unit[0]) + &(b * &unit[1]))
    }
}

impl Primitive {
    /// A right circular cone or cylinder with these radii at its two ends, of which the first is not zero. If the
    /// height's length is irrational, the axis and the ends are still exact, and the radii are good to 20 digits.
    pub fn round_cone(base: Vector, height: Vector, radii: [Rational; 2]) -> Option<Self> {
        let longest = (0..3).max_by(|&i, &j| height[i].cmp_abs(&height[j])).filter(|&i| !height[i].is_zero())?;
        // All heights along one line get the same two directions across it.
        let axis = &height / &height[longest];
        let across = match rational_sqrt(&axis.norm_squared()) {
            Some(length) => {
                let [a, b, _] = frame_about(&(&axis / &length));
                [a, b]
            }
            None => {
                let first = axis.cross(&Vector::axis((longest + 1) % 3));
                [axis.cross(&first), first].map(|side| &side * &Rounding::new(0.0).sqrt(&side.norm_squared().recip()))
            }
        };
        let [axes, top] = radii.map(|radius| across.each_ref().map(|unit| unit * &radius));
        Some(Self::Cone { base, height, axes, top })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_irrational_direction_gets_an_exactly_orthonormal_frame() {
        for direction in [Vector::new(1, 1, 1), Vector::new(0, -3, 1), Vector::new(-7, 2, 0), Vector::new(0, 0, -2)] {
            let [a, b, c] = frame_about(&Rounding::new(0.0005).unit(&direction));
            assert_eq!([a.norm_squared(), c.norm_squared(), a.dot(&c)], [1, 1, 0]);
            assert_eq!(a.cross(&b), c);
            assert!((c.to_f64() - direction.to_f64().normalize()).norm() < 1e-13);
        }
    }

    #[test]
    fn printing_noise_goes_and_short_numbers_stay() {
        let noisy = Rational::from_f64(56.1975).unwrap();
        assert_eq!(Rounding::new(0.0005).length(&noisy), Rational::from((561_975, 10_000)));
        assert_eq!(Rounding::new(0.0).length(&noisy), noisy);
        assert_eq!(Rounding::new(0.0005).length(&Rational::from((1, 3))), Rational::from((1, 3)));
    }
}
