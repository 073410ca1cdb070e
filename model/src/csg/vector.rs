//! Exact points and directions in space.

use std::array::from_fn;
use std::ops::{Add, Div, Index, Mul, Neg, Sub};

use nalgebra::Vector3;
use rug::{Integer, Rational};

/// A point or direction with rational coordinates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Vector(pub [Rational; 3]);

/// A short fraction takes one division in hardware.
#[inline]
fn rounded(value: &Rational) -> f64 {
    let short = |part: &Integer| part.to_i64().filter(|part| part.unsigned_abs() < 1 << f64::MANTISSA_DIGITS);
    short(value.numer()).zip(short(value.denom())).map_or_else(|| value.to_f64(), |(a, b)| a as f64 / b as f64)
}

impl Vector {
    /// The vector with these coordinates.
    pub fn new(x: impl Into<Rational>, y: impl Into<Rational>, z: impl Into<Rational>) -> Self {
        Self([x.into(), y.into(), z.into()])
    }

    /// The unit vector along coordinate axis `index`.
    pub fn axis(index: usize) -> Self {
        Self(from_fn(|i| Rational::from(u8::from(i == index))))
    }

    /// The exact value of some doubles, if they are finite.
    pub fn of_doubles(rough: &Vector3<f64>) -> Option<Self> {
        Some(Self([Rational::from_f64(rough.x)?, Rational::from_f64(rough.y)?, Rational::from_f64(rough.z)?]))
    }

    /// The scalar product.
    pub fn dot(&self, other: &Self) -> Rational {
        let terms = self.0.iter().zip(&other.0).filter(|(a, b)| !a.is_zero() && !b.is_zero());
        terms.map(|(a, b)| Rational::from(a * b)).reduce(|sum, term| sum + term).unwrap_or_default()
    }

    /// The vector product.
    pub fn cross(&self, other: &Self) -> Self {
        Self(from_fn(|i| {
            let (j, k) = ((i + 1) % 3, (i + 2) % 3);
            let product = |a: &Rational, b: &Rational| (!a.is_zero() && !b.is_zero()).then(|| Rational::from(a * b));
            match (product(&self[j], &other[k]), product(&self[k], &other[j])) {
                (Some(first), Some(second)) => first - second,
                (first, second) => first.or(second.map(Neg::neg)).unwrap_or_default(),
            }
        }))
    }

    /// The square of the length.
    pub fn norm_squared(&self) -> Rational {
        self.dot(self)
    }

    /// Whether every coordinate is zero.
    pub fn is_zero(&self) -> bool {
        self.0.iter().all(Rational::is_zero)
    }

    /// The unit vector along a vector of any size, rounded, or zero for zero.
    pub fn direction(&self) -> Vector3<f64> {
        let rough = self.to_f64();
        if (1e-100..1e100).contains(&rough.amax()) {
            return rough.normalize();
        }
        match self.0.iter().max_by(|a, b| a.cmp_abs(b)).filter(|largest| !largest.is_zero()) {
            Some(largest) => (self / &largest.as_abs()).to_f64().normalize(),
            None => Vector3::zeros(),
        }
    }

    /// The coordinates as doubles, each within one unit in the last place.
    pub fn to_f64(&self) -> Vector3<f64> {
        Vector3::new(rounded(&self[0]), rounded(&self[1]), rounded(&self[2]))
    }
}

impl Index<usize> for Vector {
    type Output = Rational;

    fn index(&self, index: usize) -> &Rational {
        &self.0[index]
    }
}

impl Add for &Vector {
    type Output = Vector;

    fn add(self, other: Self) -> Vector {
        Vector(from_fn(|i| Rational::from(&self[i] + &other[i])))
    }
}

impl Sub for &Vector {
    type Output = Vector;

    fn sub(self, other: Self) -> Vector {
        Vector(from_fn(|i| Rational::from(&self[i] - &other[i])))
    }
}

impl Neg for &Vector {
    type Output = Vector;

    fn neg(self) -> Vector {
        Vector(from_fn(|i| Rational::from(-&self[i])))
    }
}

impl Mul<&Rational> for &Vector {
    type Output = Vector;

    fn mul(self, factor: &Rational) -> Vector {
        Vector(from_fn(|i| Rational::from(&self[i] * factor)))
    }
}

impl Div<&Rational> for &Vector {
    type Output = Vector;

    fn div(self, divisor: &Rational) -> Vector {
        Vector(from_fn(|i| Rational::from(&self[i] / divisor)))
    }
}
