//! Evaluates a sparse polynomial by Horner's rule, at values from any ring.

use rug::Rational;
use rustc_hash::FxHashMap;

use super::{Exponents, Multi, Poly};
use crate::meter::checkpoint;
use crate::number::{Complex, Enclosure, Precision};

/// The operations on one kind of value.
pub(crate) trait Ring {
    type Element: Clone;

    fn constant(&self, value: &Rational) -> Self::Element;
    fn add(&self, a: Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
}

/// Real enclosures.
struct Reals<P>(P);

impl<P: Precision> Ring for Reals<P> {
    type Element = P::Real;

    fn constant(&self, value: &Rational) -> P::Real {
        if value.is_integer() { self.0.integer(value.numer(), 0) } else { self.0.ratio(value.numer(), value.denom()) }
    }

    fn add(&self, a: P::Real, b: &P::Real) -> P::Real {
        a.add(b)
    }

    fn mul(&self, a: &P::Real, b: &P::Real) -> P::Real {
        a.mul(b)
    }
}

/// Complex enclosures.
pub(crate) struct Complexes<P>(pub P);

impl<P: Precision> Ring for Complexes<P> {
    type Element = Complex<P::Real>;

    fn constant(&self, value: &Rational) -> Self::Element {
        Complex::real(self.0, Reals(self.0).constant(value))
    }

    fn add(&self, a: Self::Element, b: &Self::Element) -> Self::Element {
        a.add(b)
    }

    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element {
        a.mul(b)
    }
}

/// Polynomials in one variable. Constants must be integers.
pub(crate) struct Polys;

impl Ring for Polys {
    type Element = Poly;

    fn constant(&self, value: &Rational) -> Poly {
        Poly::new([value.numer()])
    }

    fn add(&self, a: Poly, b: &Poly) -> Poly {
        &a + b
    }

    fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        a * b
    }
}

/// Polynomials in this many variables.
struct Multis(usize);

impl Ring for Multis {
    type Element = Multi;

    fn constant(&self, value: &Rational) -> Multi {
        Multi::constant(self.0, value)
    }

    fn add(&self, mut a: Multi, b: &Multi) -> Multi {
        a += b;
        a
    }

    fn mul(&self, a: &Multi, b: &Multi) -> Multi {
        a * b
    }
}

struct Horner<'a, R: Ring> {
    ring: &'a R,
    values: &'a [R::Element],
    powers: FxHashMap<(usize, u32), R::Element>,
}

impl<R: Ring> Horner<'_, R> {
    fn times_power(&mut self, factor: R::Element, variable: usize, exponent: u32) -> R::Element {
        if exponent <= 1 {
            return if exponent == 0 { factor } else { self.ring.mul(&factor, &self.values[variable]) };
        }
        if !self.powers.contains_key(&(variable, exponent)) {
            checkpoint();
            let half = self.times_power(self.values[variable].clone(), variable, exponent / 2 - 1);
            let power = self.times_power(self.ring.mul(&half, &half), variable, exponent % 2);
            self.powers.insert((variable, exponent), power);
        }
        self.ring.mul(&factor, &self.powers[&(variable, exponent)])
    }

    /// The sum of falling terms that agree in the earlier variables, without those.
    fn sum(&mut self, terms: &[(&Exponents, &Rational)], variable: usize) -> R::Element {
        if variable == self.values.len() {
            return self.ring.constant(terms[0].1);
        }
        let mut partial: Option<(R::Element, u32)> = None;
        for group in terms.chunk_by(|a, b| a.0[variable] == b.0[variable]) {
            let (mut sum, exponent) = (self.sum(group, variable + 1), group[0].0[variable]);
            if let Some((higher, previous)) = partial {
                sum = self.ring.add(self.times_power(higher, variable, previous - exponent), &sum);
            }
            partial = Some((sum, exponent));
        }
        let (sum, exponent) = partial.expect("a group has a term");
        self.times_power(sum, variable, exponent)
    }
}

impl Multi {
    pub(crate) fn evaluate<R: Ring>(&self, ring: &R, values: &[R::Element]) -> R::Element {
        assert_eq!(values.len(), self.variables(), "each variable has one value");
        if self.is_zero() {
            return ring.constant(&Rational::new());
        }
        Horner { ring, values, powers: FxHashMap::default() }.sum(&self.terms().rev().collect::<Vec<_>>(), 0)
    }

    /// The value at a point.
    pub fn value<P: Precision>(&self, p: P, point: &[P::Real]) -> P::Real {
        self.evaluate(&Reals(p), point)
    }

    /// The polynomial with another in the place of each variable.
    pub fn substitute(&self, values: &[Self]) -> Self {
        self.evaluate(&Multis(values.first().map_or(0, Self::variables)), values)
    }
}
