//! Polynomials in one variable over the Gaussian integers, and their square-free factors.

use std::ops::Mul;

use rug::Integer;

use super::{Multi, Poly};
use crate::modular::{Dice, Field, lift};

/// The polynomial `re + i im`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ComplexPoly {
    /// The real parts of the coefficients.
    pub re: Poly,
    /// Their imaginary parts.
    pub im: Poly,
}

impl From<Poly> for ComplexPoly {
    fn from(re: Poly) -> Self {
        Self { re, im: Poly::default() }
    }
}

impl ComplexPoly {
    /// A multiple of a polynomial in two variables, of which the second stands for `i`.
    pub fn from_multi(poly: &Multi) -> Self {
        let mut parts = [Poly::default(), Poly::default()];
        for (power, row) in poly.to_poly2().rows().iter().enumerate() {
            parts[power % 2].add_scaled(&Integer::from(if power % 4 < 2 { 1 } else { -1 }), row);
        }
        let [re, im] = parts;
        Self { re, im }
    }

    /// The degree, taken as 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.re.degree().max(self.im.degree())
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// The two parts of a coefficient.
    pub fn coefficient(&self, power: usize) -> [&Integer; 2] {
        [self.re.coefficient(power), self.im.coefficient(power)]
    }

    /// The polynomial at `i^quarters` times its variable.
    pub(crate) fn turned(&self, quarters: usize) -> Self {
        let part = |offset: usize| {
            Poly::new((0..=self.degree()).map(|power| {
                let (turn, [re, im]) = ((power * quarters + offset) % 4, self.coefficient(power));
                Integer::from([re, im][turn % 2] * [1, -1, -1, 1][turn])
            }))
        };
        Self { re: part(0), im: part(3) }
    }

    /// The greatest factor with real coefficients, and the rest, which has no real root.
    pub(crate) fn split_real(&self) -> [Self; 2] {
        let real = self.re.gcd(&self.im);
        let rest = Self { re: self.re.divide(&real), im: self.im.divide(&real) };
        [real.into(), rest]
    }

    /// Square-free, pairwise coprime factors of positive degree, each with its multiplicity.
    ///
    /// They are found modulo primes, where `i` has two values that give the two parts. Factors that are square-free
    /// and coprime modulo a prime are so over the rationals, so checking their product is a proof.
    pub fn square_free_factors(&self) -> Vec<(Self, usize)> {
        if self.im.is_zero() {
            return self.re.square_free_factors().into_iter().map(|(factor, count)| (factor.into(), count)).collect();
        }
        let mut dice = Dice::new(self);
        loop {
            let field = dice.field();
            let Some(first) = self.factors_modulo(field, field.imaginary_unit()) else { continue };
            if let [(_, 1)] = first[..] {
                return vec![(self.clone(), 1)];
            }
            if let Some(factors) = self.lift_factors(&mut dice, &first) {
                let powers = factors.iter().flat_map(|(factor, count)| std::iter::repeat_n(factor, *count));
                let product = powers.fold(Self::from(Poly::one()), |product, factor| &product * factor);
                if &product * &self.leading() == self * &product.leading() {
                    return factors;
                }
            }
        }
    }

    fn leading(&self) -> Self {
        let [re, im] = self.coefficient(self.degree()).map(|part| Poly::new([part]));
        Self { re, im }
    }

    /// The monic factors at one value of `i`, unless the degree drops.
    fn factors_modulo(&self, field: Field, unit: u64) -> Option<Vec<(Vec<u64>, usize)>> {
        let poly =
            field.monic(field.combine(field.image(self.re.coefficients()), unit, &field.image(self.im.coefficients())));
        let mut repeated = (poly.len() > self.degree()).then(|| field.gcd(&poly, &field.derivative(&poly)))?;
        let (mut distinct, mut factors, mut count) = (field.quotient(&poly, &repeated), Vec::new(), 0);
        while distinct.len() > 1 {
            let again = field.gcd(&distinct, &repeated);
            count += 1;
            factors.extend((again.len() < distinct.len()).then(|| (field.quotient(&distinct, &again), count)));
            (repeated, distinct) = (field.quotient(&repeated, &again), again);
        }
        Some(factors)
    }

    fn lift_factors(&self, dice: &mut Dice, model: &[(Vec<u64>, usize)]) -> Option<Vec<(Self, usize)>> {
        let shape =
            |factors: &[(Vec<u64>, usize)]| factors.iter().map(|(f, count)| (f.len(), *count)).collect::<Vec<_>>();
        let (numerators, _) = lift(dice, |field| {
            let unit = field.imaginary_unit();
            let at = |unit| self.factors_modulo(field, unit).filter(|factors| shape(factors) == shape(model));
            let (plus, minus) = (at(unit)?, at(field.neg(unit))?);
            let parts = plus.iter().zip(&minus).flat_map(|((a, _), (b, _))| {
                let re = a.iter().zip(b).map(move |(&a, &b)| field.add(a, b));
                re.chain(a.iter().zip(b).map(move |(&a, &b)| field.mul(field.sub(b, a), unit)))
            });
            Some(parts.collect())
        })?;
        let mut numerators = numerators.into_iter();
        let mut part = |length| Poly::new(numerators.by_ref().take(length));
        Some(model.iter().map(|(f, count)| (Self { re: part(f.len()), im: part(f.len()) }, *count)).collect())
    }
}

impl Mul for &ComplexPoly {
    type Output = ComplexPoly;

    fn mul(self, other: Self) -> ComplexPoly {
        ComplexPoly {
            re: &(&self.re * &other.re) - &(&self.im * &other.im),
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}
