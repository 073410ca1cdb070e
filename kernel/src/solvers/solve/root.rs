//! One point of a representation: its digits, and the exact signs of expressions there.
//!
//! Enclosures settle a sign that is not zero, and a gcd settles whether a value is zero. What is left involves two
//! algebraic numbers: one part of a complex value, or a difference between systems. A root bound settles that.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use rug::Integer;

use super::Representation;
use crate::meter::{Rung, count};
use crate::number::{Ball, Bits, Complex, Enclosure, Precision, Sign, decimal};
use crate::polynomial::{Complexes, Multi, Poly, horner};
use crate::roots::ComplexRoot;

/// A point with real coordinates.
#[derive(Clone, Debug)]
pub struct RealRoot(Root);

/// A point with complex coordinates.
#[derive(Clone, Debug)]
pub struct Root {
    representation: Representation,
    parameter: ComplexRoot,
}

/// An exponent such that `a(s) b(t) ± c(s) d(t)` is zero or at least 2 to that power in size, where `s` and `t` are
/// roots of the two representations' polynomials.
///
/// This is Liouville's argument. The product of the values that are not zero, over all pairs of roots, is an integer
/// once the leading coefficients clear it, and Mahler's measure bounds every other factor.
fn root_bound(first: (&Representation, [&Poly; 2]), second: (&Representation, [&Poly; 2])) -> i64 {
    let length = |poly: &Poly| i64::from(poly.bits()) + i64::from((poly.degree() + 1).ilog2()) + 1;
    let share = |(roots, [a, b]): (&Representation, [&Poly; 2]), others: usize| {
        let degree = a.degree().max(b.degree()) as i64;
        others as i64 * (roots.count() as i64 * (length(a).max(length(b)) + 1) + degree * length(roots.polynomial()))
    };
    -share(first, second.0.count()) - share(second, first.0.count())
}

/// Tries a filter at two precisions.
fn filter<T>(filter: impl FnMut(Bits) -> Option<T>) -> Option<T> {
    (0..2).map(Bits).find_map(filter).inspect(|_| count(Rung::Interval))
}

/// The sign of a number that is zero or at least `2^bound` in size.
fn bounded_sign(bound: i64, enclose: impl Fn(Bits) -> Ball) -> Sign {
    count(Rung::Rur);
    Bits(0).persist(|bits| {
        let value = enclose(bits);
        value.sign().or((value.log2() < bound).then_some(Sign::Zero))
    })
}

impl RealRoot {
    /// The same point, among the complex ones.
    pub fn as_complex(&self) -> &Root {
        &self.0
    }

    /// The value of the representation's `t`.
    pub fn parameter(&self, bits: Bits) -> Ball {
        self.0.parameter.enclose(bits).re
    }

    fn at(&self, bits: Bits, poly: &Poly) -> Ball {
        horner(&poly.enclose(bits), &self.parameter(bits)).shift(poly.bits().into())
    }

    fn fraction(&self, axis: usize) -> [&Poly; 2] {
        [&self.0.representation.numerators()[axis], self.0.representation.denominator()]
    }

    /// The coordinates at a working precision, if that precision keeps their denominator from zero.
    pub fn enclose(&self, bits: Bits) -> Option<Vec<Ball>> {
        let denominator = self.at(bits, self.0.representation.denominator());
        denominator.sign()?;
        self.0.representation.numerators().iter().map(|numerator| self.at(bits, numerator).div(&denominator)).collect()
    }

    /// The coordinates, each to so many significant digits. An exact zero is `0`.
    pub fn decimals(&self, digits: u32) -> Vec<String> {
        let mut levels = BTreeMap::new();
        let mut coordinate = |axis: usize| match self.0.is_on(self.0.representation.split_by_coordinate(axis)) {
            true => "0".into(),
            false => decimal(digits, |bits| {
                Some(levels.entry(bits.0).or_insert_with(|| self.enclose(bits)).as_ref()?[axis].clone())
            }),
        };
        (0..self.0.representation.form().len()).map(&mut coordinate).collect()
    }

    fn sign_in_t(&self, poly: &Poly) -> Sign {
        if self.0.annuls(poly) { Sign::Zero } else { Bits(0).persist(|bits| self.at(bits, poly).sign()) }
    }

    /// The exact sign of a polynomial at this point.
    pub fn sign(&self, poly: &Multi) -> Sign {
        filter(|bits| poly.value(bits, &self.enclose(bits)?).sign()).unwrap_or_else(|| {
            let numerator = self.0.representation.compose(&poly.primitive(), poly.degree());
            self.sign_in_t(&numerator) * self.sign_in_t(self.0.representation.denominator()).pow(poly.degree() as usize)
        })
    }

    /// The exact order of two points in one coordinate. They may be roots of different systems.
    pub fn compare(&self, other: &Self, axis: usize) -> Ordering {
        filter(|bits| self.enclose(bits)?[axis].compare(&other.enclose(bits)?[axis])).unwrap_or_else(|| {
            let ([a, b], [c, d]) = (self.fraction(axis), other.fraction(axis));
            let bound = root_bound((&self.0.representation, [a, b]), (&other.0.representation, [c, d]));
            let cross =
                bounded_sign(bound, |p| self.at(p, a).mul(&other.at(p, d)).sub(&self.at(p, b).mul(&other.at(p, c))));
            (cross * self.sign_in_t(b) * other.sign_in_t(d)).into()
        })
    }
}

impl Root {
    pub(super) fn new(representation: Representation, parameter: ComplexRoot) -> Self {
        Self { representation, parameter }
    }

    /// The point as a real one, if every coordinate is real.
    pub fn to_real(&self) -> Option<RealRoot> {
        self.parameter.is_real().then(|| RealRoot(self.clone()))
    }

    fn at(&self, bits: Bits, poly: &Poly) -> Complex<Ball> {
        let (t, constant) =
            (self.parameter.enclose(bits), |value: &Integer| Complex::real(bits, bits.integer(value, 0)));
        poly.coefficients().iter().rev().fold(constant(&Integer::ZERO), |sum, term| sum.mul(&t).add(&constant(term)))
    }

    /// The coordinates at a working precision, if that precision keeps their denominator from zero.
    pub fn enclose(&self, bits: Bits) -> Option<Vec<Complex<Ball>>> {
        let denominator = self.at(bits, self.representation.denominator());
        self.representation.numerators().iter().map(|numerator| self.at(bits, numerator).div(&denominator)).collect()
    }

    fn annuls(&self, poly: &Poly) -> bool {
        self.is_on(&self.representation.split_by(poly))
    }

    /// Whether the first of two factors of the representation's polynomial vanishes. Exactly one of them does.
    fn is_on(&self, factors: &[Poly; 2]) -> bool {
        let constant = factors.iter().position(|factor| factor.degree() == 0);
        constant.unwrap_or_else(|| {
            Bits(0).persist(|bits| factors.iter().position(|factor| self.at(bits, factor).excludes_zero()))
        }) == 1
    }

    /// The exact signs of both parts of a quotient of polynomials, unless its denominator is zero here.
    pub fn sign(&self, numerator: &Multi, denominator: &Multi) -> Option<Complex<Sign>> {
        let signs = |bits| {
            let point = self.enclose(bits)?;
            let value =
                numerator.evaluate(&Complexes(bits), &point).div(&denominator.evaluate(&Complexes(bits), &point))?;
            Some(Complex {
                re: value.re.sign()?,
                im: if self.parameter.is_real() { Sign::Zero } else { value.im.sign()? },
            })
        };
        filter(signs).or_else(|| {
            let degree = numerator.degree().max(denominator.degree());
            let [a, b] = [numerator, denominator].map(|poly| self.representation.compose(&poly.primitive(), degree));
            if self.annuls(&b) {
                return None;
            }
            if self.annuls(&a) {
                return Some(Complex { re: Sign::Zero, im: Sign::Zero });
            }
            // Twice either part of `a(t) b(conj t)` has the form that the bound is for.
            let bound = root_bound((&self.representation, [&a, &b]), (&self.representation, [&a, &b])) - 1;
            let value = |bits| self.at(bits, &a).mul(&self.at(bits, &b).conjugate());
            let im = if self.parameter.is_real() { Sign::Zero } else { bounded_sign(bound, |bits| value(bits).im) };
            Some(Complex { re: bounded_sign(bound, |bits| value(bits).re), im })
        })
    }

    /// Whether two points of one space are the same. They may be roots of different systems.
    pub fn coincides(&self, other: &Self) -> bool {
        let [b, d] = [self, other].map(|root| root.representation.denominator());
        let numerators = self.representation.numerators().iter().zip(other.representation.numerators());
        let cross = |p, a, c| self.at(p, a).mul(&other.at(p, d)).sub(&self.at(p, b).mul(&other.at(p, c)));
        !numerators.clone().any(|(a, c)| cross(Bits(0), a, c).excludes_zero())
            && numerators.into_iter().all(|(a, c)| {
                let bound = root_bound((&self.representation, [a, b]), (&other.representation, [c, d]));
                Bits(0).persist(|bits| {
                    let value = cross(bits, a, c);
                    if value.excludes_zero() { Some(false) } else { (value.log2() + 1 < bound).then_some(true) }
                })
            })
    }
}
