//! Dense polynomials in `u` and `v` over the integers, stored by powers of `v`.

use std::ops::{Add, Mul, Sub};
use std::sync::OnceLock;

use rug::Integer;

use super::{Coefficients, Poly, differentiate, gather, horner};
use crate::number::{Ball, Enclosure, Interval, Precision};

/// One of the two variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// The first, along which the plane is swept.
    U,
    /// The second.
    V,
}

/// A polynomial in two variables. The row of the highest power of `v` is not zero.
#[derive(Clone, Debug, Default)]
pub struct Poly2 {
    rows: Vec<Poly>,
    rough: OnceLock<Rough>,
}

/// The coefficients in doubles, row after row, divided by `2^scale`.
#[derive(Clone, Debug)]
struct Rough {
    scale: i64,
    width: usize,
    coefficients: Vec<Interval>,
}

impl Poly2 {
    /// The polynomial with `rows[j]` as the coefficient of `v^j`.
    pub fn new(rows: impl IntoIterator<Item = Poly>) -> Self {
        let mut rows: Vec<_> = rows.into_iter().collect();
        while rows.last().is_some_and(Poly::is_zero) {
            rows.pop();
        }
        Self { rows, rough: OnceLock::new() }
    }

    /// A polynomial in `u` alone.
    pub fn in_u(poly: Poly) -> Self {
        Self::new([poly])
    }

    /// A polynomial in `v` alone.
    pub fn in_v(poly: &Poly) -> Self {
        Self::new(poly.coefficients().iter().map(|coefficient| Poly::new([coefficient])))
    }

    /// The coefficients of the powers of `v`.
    pub fn rows(&self) -> &[Poly] {
        &self.rows
    }

    /// The coefficient of a power of `v`, which may be above the degree.
    pub fn row(&self, power: usize) -> &Poly {
        static ZERO: OnceLock<Poly> = OnceLock::new();
        self.rows.get(power).unwrap_or_else(|| ZERO.get_or_init(Poly::default))
    }

    /// The coefficient of a power of `u`, as a polynomial in `v`.
    pub fn column(&self, power: usize) -> Poly {
        Poly::new(self.rows.iter().map(|row| row.coefficient(power)))
    }

    /// The coefficient of the highest power of `v`.
    pub fn leading(&self) -> &Poly {
        self.row(self.degree(Axis::V))
    }

    /// The degree in one variable, taken as 0 for the zero polynomial.
    #[inline]
    pub fn degree(&self, axis: Axis) -> usize {
        match axis {
            Axis::U => self.rows.iter().map(Poly::degree).max().unwrap_or(0),
            Axis::V => self.rows.len().saturating_sub(1),
        }
    }

    /// The highest degree of a term.
    pub(crate) fn total_degree(&self) -> usize {
        let rows = self.rows.iter().enumerate().filter(|(_, row)| !row.is_zero());
        rows.map(|(power, row)| power + row.degree()).max().unwrap_or(0)
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.rows.is_empty()
    }

    /// Whether the total degree is at most 1.
    pub fn is_linear(&self) -> bool {
        self.rows.len() <= 2 && self.row(0).degree() <= 1 && self.row(1).degree() == 0
    }

    /// The length of the longest coefficient.
    pub fn bits(&self) -> u32 {
        self.rows.iter().map(Poly::bits).max().unwrap_or(0)
    }

    /// The polynomial with its variables exchanged.
    pub fn transposed(&self) -> Self {
        Self::new((0..=self.degree(Axis::U)).map(|power| self.column(power)))
    }

    /// A partial derivative.
    pub fn derivative(&self, axis: Axis) -> Self {
        match axis {
            Axis::U => self.map_rows(Poly::derivative),
            Axis::V => Self::new(self.rows.iter().zip(0..).skip(1).map(|(row, power)| row * &Poly::new([power]))),
        }
    }

    /// The polynomial with a function applied to each coefficient of `v`.
    pub fn map_rows(&self, function: impl FnMut(&Poly) -> Poly) -> Self {
        Self::new(self.rows.iter().map(function))
    }

    /// The sum of integer multiples of polynomials.
    pub fn combination<'a>(terms: impl IntoIterator<Item = (&'a Integer, &'a Self)>) -> Self {
        let mut rows: Vec<Poly> = Vec::new();
        for (factor, term) in terms {
            if factor.is_zero() {
                continue;
            }
            rows.reserve_exact(term.rows.len().saturating_sub(rows.len()));
            rows.resize(rows.len().max(term.rows.len()), Poly::default());
            rows.iter_mut().zip(&term.rows).for_each(|(sum, row)| sum.add_scaled(factor, row));
        }
        Self::new(rows)
    }

    /// The multiple with coprime coefficients and a positive leading one.
    pub fn primitive(self) -> Self {
        let content = self.rows.iter().rev().fold(Integer::ZERO, |content, row| row.content(content));
        let divisor = if self.leading().leading().is_negative() { -content } else { content };
        let mut rows = self.rows;
        rows.iter_mut().for_each(|row| row.divide_coefficients(&divisor));
        Self::new(rows)
    }

    /// The quotient over the integers, if there is no remainder. The divisor is not zero.
    pub fn try_divide(&self, divisor: &Self) -> Option<Self> {
        let mut rest = self.rows.clone();
        let mut quotient = vec![Poly::default(); (rest.len() + 1).checked_sub(divisor.rows.len())?];
        for (power, digit) in quotient.iter_mut().enumerate().rev() {
            *digit = rest.pop()?.try_divide(divisor.leading())?;
            rest[power..].iter_mut().zip(&divisor.rows).for_each(|(rest, row)| *rest = &*rest - &(&*digit * row));
        }
        rest.iter().all(Poly::is_zero).then(|| Self::new(quotient))
    }

    /// The remainder of `leading(divisor)^(difference of degrees + 1) * self` in `v`. The quotient's digits are given
    /// to `digit`, the highest first, each without the powers of that leading coefficient that later steps add.
    fn pseudo_divide(&self, divisor: &Self, mut digit: impl FnMut(Poly)) -> Self {
        let mut rest = self.rows.clone();
        while rest.len() >= divisor.rows.len() {
            let offset = rest.len() - divisor.rows.len();
            let top = rest.pop().unwrap_or_default();
            rest.iter_mut().for_each(|row| *row = &*row * divisor.leading());
            rest[offset..].iter_mut().zip(&divisor.rows).for_each(|(rest, row)| *rest = &*rest - &(&top * row));
            digit(top);
        }
        Self::new(rest)
    }

    /// The pseudo-remainder in `v`.
    pub fn pseudo_remainder(&self, divisor: &Self) -> Self {
        self.pseudo_divide(divisor, drop)
    }

    /// The pseudo-quotient in `v`.
    pub fn pseudo_quotient(&self, divisor: &Self) -> Self {
        let mut digits = Vec::new();
        self.pseudo_divide(divisor, |digit| digits.push(digit));
        Self::new(digits.iter().rev().enumerate().map(|(power, digit)| digit * &divisor.leading().pow(power)))
    }

    /// A non-zero multiple of the polynomial in `v` that is left at `u = numerator / denominator`.
    pub fn at_rational(&self, numerator: &Integer, denominator: &Integer) -> Poly {
        let degree = self.degree(Axis::U);
        Poly::new(self.rows.iter().map(|row| row.homogeneous_value(numerator, denominator, degree)))
    }

    /// The polynomial with `u_powers[i] * v_powers[j]` in the place of each `u^i v^j`.
    pub fn substitute(&self, u_powers: &[Poly], v_powers: &[Poly]) -> Poly {
        let terms = self.rows.iter().zip(v_powers).map(|(row, power)| &row.substitute(u_powers) * power);
        terms.fold(Poly::default(), |sum, term| &sum + &term)
    }

    /// The polynomial with `u_powers[i]` in the place of each `u^i`, and `v_powers[j]`, read in `v`, of each `v^j`.
    pub fn reparametrised(&self, u_powers: &[Poly], v_powers: &[Poly]) -> Self {
        self.map_rows(|row| row.substitute(u_powers)).transposed().map_rows(|row| row.substitute(v_powers)).transposed()
    }

    #[inline]
    fn rough(&self) -> &Rough {
        self.rough.get_or_init(|| {
            let (scale, width) = (i64::from(self.bits()), self.degree(Axis::U) + 1);
            let row = |j| (0..width).map(move |i| Interval::from_integer(self.row(j).coefficient(i), scale));
            let mut coefficients = Vec::with_capacity(width * (self.degree(Axis::V) + 1));
            (0..=self.degree(Axis::V)).for_each(|j| coefficients.extend(row(j)));
            Rough { scale, width, coefficients }
        })
    }

    /// The length of a row, and the coefficients in doubles, row after row.
    pub(crate) fn rough_rows(&self) -> (usize, &[Interval]) {
        (self.rough().width, &self.rough().coefficients)
    }

    /// Every enclosure of this polynomial is divided by 2 to this power, so that doubles do not overflow.
    #[inline]
    pub fn scale(&self) -> i64 {
        self.rough().scale
    }

    #[inline]
    fn coefficient<P: Precision>(&self, p: P, rough: &Rough, i: usize, j: usize) -> P::Real {
        p.pick(
            || rough.coefficients[j * rough.width + i],
            |bits| Ball::from_scaled(self.row(j).coefficient(i), rough.scale, bits),
        )
    }

    /// The polynomial in `v` that is left at `u`.
    #[inline]
    pub fn fibre<P: Precision>(&self, p: P, u: &P::Real) -> Coefficients<P::Real> {
        let rough = self.rough();
        gather(self.degree(Axis::V) + 1, |j| self.row_at(p, rough, j, u))
    }

    #[inline]
    fn row_at<P: Precision>(&self, p: P, rough: &Rough, j: usize, u: &P::Real) -> P::Real {
        let degree = self.rows.get(j).map_or(0, Poly::degree);
        let mut sum = self.coefficient(p, rough, degree, j);
        for i in (0..degree).rev() {
            sum = sum.mul(u).add(&self.coefficient(p, rough, i, j));
        }
        sum
    }

    /// The polynomial in `u` that is left at `v`.
    pub fn level<P: Precision>(&self, p: P, v: &P::Real) -> Coefficients<P::Real> {
        let (rough, degree) = (self.rough(), self.degree(Axis::V));
        let column = |i| {
            let leading = self.coefficient(p, rough, i, degree);
            (0..degree).rev().fold(leading, |sum, j| sum.mul(v).add(&self.coefficient(p, rough, i, j)))
        };
        gather(rough.width, column)
    }

    /// The value at a point.
    #[inline]
    pub fn value<P: Precision>(&self, p: P, [u, v]: &[P::Real; 2]) -> P::Real {
        let (rough, degree) = (self.rough(), self.degree(Axis::V));
        let mut sum = self.row_at(p, rough, degree, u);
        for j in (0..degree).rev() {
            sum = sum.mul(v).add(&self.row_at(p, rough, j, u));
        }
        sum
    }

    /// A partial derivative of any order, at a point.
    pub fn slope<P: Precision>(&self, p: P, [u, v]: &[P::Real; 2], axis: Axis, order: usize) -> P::Real {
        let (section, at) = match axis {
            Axis::U => (self.level(p, v), u),
            Axis::V => (self.fibre(p, u), v),
        };
        horner(&(0..order).fold(section, |section, _| differentiate(&section)), at)
    }
}

impl PartialEq for Poly2 {
    fn eq(&self, other: &Self) -> bool {
        self.rows == other.rows
    }
}

impl Add for &Poly2 {
    type Output = Poly2;

    fn add(self, other: Self) -> Poly2 {
        Poly2::new((0..self.rows.len().max(other.rows.len())).map(|j| self.row(j) + other.row(j)))
    }
}

impl Sub for &Poly2 {
    type Output = Poly2;

    fn sub(self, other: Self) -> Poly2 {
        Poly2::new((0..self.rows.len().max(other.rows.len())).map(|j| self.row(j) - other.row(j)))
    }
}

impl Mul for &Poly2 {
    type Output = Poly2;

    fn mul(self, other: Self) -> Poly2 {
        let mut product = vec![Poly::default(); self.degree(Axis::V) + other.degree(Axis::V) + 1];
        for (power, a) in self.rows.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
            product[power..].iter_mut().zip(&other.rows).for_each(|(sum, b)| sum.add_product(a, b));
        }
        Poly2::new(product)
    }
}
