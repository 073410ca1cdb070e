//! Dense polynomials in one variable over the integers.

use std::ops::{Add, Mul, Neg, Sub};

use rug::Integer;

use super::{Coefficients, gather, kronecker};
use crate::number::Precision;

/// A polynomial in one variable. The leading coefficient is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Poly(Vec<Integer>);

impl Poly {
    /// The polynomial with these coefficients, the constant one first.
    pub fn new<T: Into<Integer>>(coefficients: impl IntoIterator<Item = T>) -> Self {
        Self::trimmed(coefficients.into_iter().map(Into::into).collect())
    }

    fn trimmed(mut coefficients: Vec<Integer>) -> Self {
        while coefficients.last().is_some_and(Integer::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The constant 1.
    pub fn one() -> Self {
        Self::new([1])
    }

    /// The coefficients, the constant one first. The zero polynomial has none.
    pub fn coefficients(&self) -> &[Integer] {
        &self.0
    }

    /// The coefficient of a power, which may be above the degree.
    pub fn coefficient(&self, power: usize) -> &Integer {
        static ZERO: Integer = Integer::ZERO;
        self.0.get(power).unwrap_or(&ZERO)
    }

    /// The coefficient of the highest power.
    pub fn leading(&self) -> &Integer {
        self.coefficient(self.degree())
    }

    /// The degree, taken as 0 for the zero polynomial.
    #[inline]
    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The length of the longest coefficient.
    pub fn bits(&self) -> u32 {
        self.0.iter().map(Integer::significant_bits).max().unwrap_or(0)
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        Self(self.0.iter().zip(0u32..).skip(1).map(|(coefficient, power)| (coefficient * power).into()).collect())
    }

    /// A power of the polynomial.
    pub fn pow(&self, exponent: usize) -> Self {
        if exponent == 0 { Self::one() } else { (1..exponent).fold(self.clone(), |product, _| &product * self) }
    }

    /// Adds `factor * other`.
    pub fn add_scaled(&mut self, factor: &Integer, other: &Self) {
        if factor.is_zero() {
            return;
        }
        let mut sum = std::mem::take(&mut self.0);
        sum.reserve_exact(other.0.len().saturating_sub(sum.len()));
        sum.resize(sum.len().max(other.0.len()), Integer::ZERO);
        for (sum, term) in sum.iter_mut().zip(&other.0) {
            *sum += factor * term;
        }
        *self = Self::trimmed(sum);
    }

    /// Adds `a * b`.
    pub(super) fn add_product(&mut self, a: &Self, b: &Self) {
        let shorter = a.0.len().min(b.0.len());
        if shorter == 0 {
            return;
        }
        if shorter >= kronecker::WORTHWHILE_LENGTH {
            let product = Self::new(kronecker::multiply(&a.0, &b.0, a.bits() + b.bits()));
            *self = if self.is_zero() { product } else { &*self + &product };
            return;
        }
        let (mut sum, length) = (std::mem::take(&mut self.0), a.0.len() + b.0.len() - 1);
        sum.reserve_exact(length.saturating_sub(sum.len()));
        sum.resize(sum.len().max(length), Integer::ZERO);
        for (power, a) in a.0.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            for (sum, b) in sum[power..].iter_mut().zip(&b.0) {
                *sum += a * b;
            }
        }
        *self = Self::trimmed(sum);
    }

    /// The positive greatest common divisor of the coefficients and `seed`.
    pub(super) fn content(&self, mut seed: Integer) -> Integer {
        for coefficient in self.0.iter().rev() {
            if seed == 1 {
                break;
            }
            seed.gcd_mut(coefficient);
        }
        seed
    }

    /// Divides by an integer that divides every coefficient.
    pub(super) fn divide_coefficients(&mut self, divisor: &Integer) {
        if *divisor != 1 {
            self.0.iter_mut().for_each(|coefficient| coefficient.div_exact_mut(divisor));
        }
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn primitive(mut self) -> Self {
        let content = self.content(Integer::ZERO);
        let divisor = if self.leading().is_negative() { -content } else { content };
        self.divide_coefficients(&divisor);
        self
    }

    /// The quotient over the integers, if there is no remainder. The divisor is not zero.
    pub fn try_divide(&self, divisor: &Self) -> Option<Self> {
        let Some(length) = (self.0.len() + 1).checked_sub(divisor.0.len()) else {
            return self.is_zero().then(Self::default);
        };
        let mut rest = self.0.clone();
        let mut quotient = vec![Integer::ZERO; length];
        for (power, digit) in quotient.iter_mut().enumerate().rev() {
            let (whole, remainder) = rest.pop()?.div_rem(divisor.leading().clone());
            if !remainder.is_zero() {
                return None;
            }
            for (rest, term) in rest[power..].iter_mut().zip(&divisor.0) {
                *rest -= &whole * term;
            }
            *digit = whole;
        }
        rest.iter().all(Integer::is_zero).then(|| Self::trimmed(quotient))
    }

    /// The quotient by a known divisor.
    pub fn divide(&self, divisor: &Self) -> Self {
        if divisor.degree() == 0 {
            let mut quotient = self.clone();
            quotient.divide_coefficients(divisor.leading());
            return quotient;
        }
        // Only the upper coefficients of the remainder decide the quotient, so the others are never formed.
        let degree = divisor.degree();
        let mut quotient = self.0.get(degree..).unwrap_or_default().to_vec();
        for power in (0..quotient.len()).rev() {
            let (lower, digit) = quotient.split_at_mut(power);
            digit[0].div_exact_mut(divisor.leading());
            for (rest, term) in lower.iter_mut().rev().zip(divisor.0[..degree].iter().rev()) {
                *rest -= &digit[0] * term;
            }
        }
        Self::trimmed(quotient)
    }

    /// The quotient by `1 + x²`, if there is no remainder. Half-angle charts leave this factor everywhere.
    pub fn without_circle_factor(&self) -> Option<Self> {
        if self.is_zero() {
            return Some(Self::default());
        }
        let mut quotient = self.0.get(2..)?.to_vec();
        for power in (2..quotient.len()).rev() {
            let (lower, upper) = quotient.split_at_mut(power);
            lower[power - 2] -= &upper[0];
        }
        let quotient = Self::trimmed(quotient);
        (0..2).all(|power| quotient.coefficient(power) == self.coefficient(power)).then_some(quotient)
    }

    /// `denominator^degree * self(numerator / denominator)`, where `degree` is at least the true one.
    pub fn homogeneous_value(&self, numerator: &Integer, denominator: &Integer, degree: usize) -> Integer {
        let mut power = Integer::from(1);
        let mut sum = self.coefficient(degree).clone();
        for index in (0..degree).rev() {
            power *= denominator;
            sum *= numerator;
            sum += self.coefficient(index) * &power;
        }
        sum
    }

    /// The products `numerator^i * denominator^(degree - i)`, for `i` from 0 to `degree`.
    pub fn homogeneous_powers(numerator: &Self, denominator: &Self, degree: usize) -> Vec<Self> {
        let mut powers = vec![Self::one()];
        for last in 0..degree {
            let highest = &powers[last] * numerator;
            powers = powers.iter().map(|power| power * denominator).chain([highest]).collect();
        }
        powers
    }

    /// The polynomial with `powers[i]` in the place of each `x^i`.
    pub fn substitute(&self, powers: &[Self]) -> Self {
        let mut sum = Self::default();
        for (coefficient, power) in self.0.iter().zip(powers) {
            sum.add_scaled(coefficient, power);
        }
        sum
    }

    /// Enclosures of the coefficients of a positive multiple, scaled so that doubles do not overflow.
    pub fn enclose<P: Precision>(&self, p: P) -> Coefficients<P::Real> {
        let scale = i64::from(self.bits());
        gather(self.degree() + 1, |power| p.integer(self.coefficient(power), scale))
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: Self) -> Poly {
        Poly::new((0..self.0.len().max(other.0.len())).map(|i| self.coefficient(i) + other.coefficient(i)))
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: Self) -> Poly {
        Poly::new((0..self.0.len().max(other.0.len())).map(|i| self.coefficient(i) - other.coefficient(i)))
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        Poly::new(self.0.iter().map(|coefficient| -coefficient))
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: Self) -> Poly {
        let mut product = Poly::default();
        product.add_product(self, other);
        product
    }
}
