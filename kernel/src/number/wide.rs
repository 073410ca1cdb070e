//! Approximate complex numbers with a double's mantissa and an unlimited exponent.
//!
//! The exponent changes only when the mantissa nears the end of a double's range, so most sums need no alignment.
//! Each operation has a relative error of a few units in the last place, measured in modulus.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::{Float, Integer};

use super::interval::{exponent_of, power_of_two};

/// The number `(re + i im) * 2^exponent`.
#[derive(Clone, Copy, Debug)]
pub struct Wide {
    re: f64,
    im: f64,
    exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self { re: 0.0, im: 0.0, exponent: i64::MIN / 8 };
    pub const ONE: Self = Self { re: 1.0, im: 0.0, exponent: 0 };

    #[inline]
    fn new(re: f64, im: f64, exponent: i64) -> Self {
        if (1e-70..1e70).contains(&(re.abs() + im.abs())) {
            Self { re, im, exponent }
        } else {
            Self::settled(re, im, exponent)
        }
    }

    /// The number with the nearest multiple of 256 as its exponent.
    #[cold]
    fn settled(re: f64, im: f64, exponent: i64) -> Self {
        let size = re.abs() + im.abs();
        if !size.is_normal() {
            return Self::ZERO;
        }
        let settled = (exponent + exponent_of(size) + 128).div_euclid(256) * 256;
        let half = (exponent - settled) / 2;
        let scale = |part: f64| part * power_of_two(half) * power_of_two(exponent - settled - half);
        Self { re: scale(re), im: scale(im), exponent: settled }
    }

    pub fn real(value: f64) -> Self {
        Self::settled(value, 0.0, 0)
    }

    /// The number of modulus `2^log2` in a direction.
    pub fn polar(log2: f64, angle: f64) -> Self {
        let size = log2.fract().exp2();
        Self::settled(size * angle.cos(), size * angle.sin(), log2 as i64)
    }

    fn from_parts([(re, re_exponent), (im, im_exponent)]: [(f64, i64); 2]) -> Self {
        Self::settled(re, 0.0, re_exponent) + Self::settled(0.0, im, im_exponent)
    }

    pub fn from_floats(parts: [&Float; 2]) -> Self {
        Self::from_parts(parts.map(Float::to_f64_exp).map(|(mantissa, exponent)| (mantissa, exponent.into())))
    }

    pub fn from_integers(parts: [&Integer; 2]) -> Self {
        Self::from_parts(parts.map(Integer::to_f64_exp).map(|(mantissa, exponent)| (mantissa, exponent.into())))
    }

    /// The two parts, exactly.
    pub fn to_floats(self) -> [Float; 2] {
        [self.re, self.im]
            .map(|part| Float::with_val(f64::MANTISSA_DIGITS, part) << self.exponent.max(i32::MIN.into()) as i32)
    }

    pub fn is_zero(self) -> bool {
        self.re == 0.0 && self.im == 0.0
    }

    /// The modulus.
    #[inline]
    pub fn size(self) -> Self {
        Self { re: (self.re * self.re + self.im * self.im).sqrt(), im: 0.0, ..self }
    }

    /// Between 1 and √2 times the modulus.
    #[inline]
    pub fn rough_size(self) -> Self {
        Self { re: self.re.abs() + self.im.abs(), im: 0.0, ..self }
    }

    /// The logarithm of the modulus, which for zero is finite and below any other.
    pub fn log2(self) -> f64 {
        self.exponent as f64 + if self.is_zero() { 0.0 } else { self.size().re.log2() }
    }

    /// The logarithm of the modulus, to within 1.
    #[inline]
    pub fn rough_log2(self) -> i64 {
        self.exponent + exponent_of(self.re.abs() + self.im.abs())
    }

    /// The reciprocal, taken as 0 for 0.
    #[inline]
    pub fn inverse(self) -> Self {
        let scale = (self.re * self.re + self.im * self.im).recip();
        Self::new(self.re * scale, -self.im * scale, -self.exponent)
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            return Self::new(self.re + other.re, self.im + other.im, self.exponent);
        }
        let (high, low) = if self.exponent > other.exponent { (self, other) } else { (other, self) };
        let scale = power_of_two(low.exponent - high.exponent);
        Self::new(high.re + low.re * scale, high.im + low.im * scale, high.exponent)
    }
}

impl Neg for Wide {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im, ..self }
    }
}

impl Sub for Wide {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(other.neg())
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let (re, im) = (self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re);
        Self::new(re, im, self.exponent + other.exponent)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        self.mul(other.inverse())
    }
}
