//! Homogeneous polynomials in `x`, `y`, `z` and `w`: the equations of surfaces, where `w = 1`.

use std::array::from_fn;
use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Sub};

use rug::Integer;

use super::Coefficients;
use crate::number::{Ball, Enclosure, Interval, Precision, Sign};

/// The powers of `x`, `y`, `z` and `w` in a term.
pub(super) type Powers = [u8; 4];

/// A homogeneous polynomial. Its terms are sorted, and none is zero.
#[derive(Clone, Debug)]
pub struct Form {
    terms: Vec<(Powers, Integer)>,
    /// The coefficients in doubles, divided by `2^scale`.
    rough: Vec<Interval>,
    scale: i64,
}

impl Form {
    fn new(mut terms: Vec<(Powers, Integer)>) -> Self {
        terms.sort_by_key(|(powers, _)| Reverse(*powers));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        let scale = terms.iter().map(|(_, coefficient)| coefficient.significant_bits()).max().unwrap_or(0).into();
        let rough = terms.iter().map(|(_, coefficient)| Interval::from_integer(coefficient, scale)).collect();
        Self { terms, rough, scale }
    }

    /// The linear form with these coefficients of `x`, `y`, `z` and `w`.
    pub fn linear(coefficients: [Integer; 4]) -> Self {
        Self::new(coefficients.into_iter().enumerate().map(|(i, c)| (from_fn(|j| u8::from(i == j)), c)).collect())
    }

    /// The degree of every term.
    pub fn degree(&self) -> usize {
        self.terms.first().map_or(0, |(powers, _)| powers.iter().map(|&power| usize::from(power)).sum())
    }

    /// Each term's powers of `x`, `y`, `z` and `w`, and its coefficient.
    pub fn terms(&self) -> &[(Powers, Integer)] {
        &self.terms
    }

    /// The product with an integer.
    pub fn times(&self, factor: &Integer) -> Self {
        Self::new(self.terms.iter().map(|(powers, coefficient)| (*powers, (coefficient * factor).into())).collect())
    }

    /// The partial derivative by `x`, `y` or `z`.
    pub fn derivative(&self, axis: usize) -> Self {
        let involved = self.terms.iter().filter(|(powers, _)| powers[axis] > 0);
        let lowered = |(powers, term): &(Powers, Integer)| {
            (from_fn(|i| powers[i] - u8::from(i == axis)), Integer::from(term * powers[axis]))
        };
        Self::new(involved.map(lowered).collect())
    }

    /// The one multiple with coprime coefficients and a positive first term, and the sign of the factor.
    pub fn normalised(mut self) -> (Self, Sign) {
        let sign = Sign::positive_if(self.terms.first().is_none_or(|(_, first)| first.is_positive()));
        let content = self.terms.iter().fold(Integer::ZERO, |content, (_, coefficient)| content.gcd(coefficient));
        let divisor = if sign == Sign::Positive { content } else { -content };
        if divisor == 1 {
            return (self, sign);
        }
        self.terms.iter_mut().for_each(|(_, coefficient)| coefficient.div_exact_mut(&divisor));
        (Self::new(self.terms), sign)
    }

    #[inline]
    fn term<P: Precision>(&self, p: P, index: usize, powers: Powers, at: &[P::Real; 3]) -> P::Real {
        let mut product =
            p.pick(|| self.rough[index], |bits| Ball::from_integer(&self.terms[index].1, bits).shift(-self.scale));
        for (coordinate, power) in at.iter().zip(powers) {
            for _ in 0..power {
                product = product.mul(coordinate);
            }
        }
        product
    }

    /// The value at a point, times a fixed positive factor.
    #[inline]
    pub fn value<P: Precision>(&self, p: P, at: &[P::Real; 3]) -> P::Real {
        let terms = self.terms.iter().enumerate().map(|(index, (powers, _))| self.term(p, index, *powers, at));
        terms.reduce(|sum, term| sum.add(&term)).unwrap_or_else(|| p.exact(0.0))
    }

    /// The polynomial in `t` that is left on the line `origin + t direction`, times the same factor.
    pub fn along<P: Precision>(&self, p: P, origin: &[P::Real; 3], direction: &[P::Real; 3]) -> Coefficients<P::Real> {
        let mut sum: Coefficients<_> = (0..=self.degree()).map(|_| p.exact(0.0)).collect();
        for (index, (powers, _)) in self.terms.iter().enumerate() {
            let mut product = Coefficients::from_elem(self.term(p, index, [0; 4], origin), 1);
            for axis in (0..3).flat_map(|axis| std::iter::repeat_n(axis, powers[axis].into())) {
                let mut carry = p.exact(0.0);
                for coefficient in &mut product {
                    (*coefficient, carry) =
                        (coefficient.mul(&origin[axis]).add(&carry), coefficient.mul(&direction[axis]));
                }
                product.push(carry);
            }
            sum.iter_mut().zip(&product).for_each(|(sum, term)| *sum = sum.add(term));
        }
        sum
    }

    /// The gradient at a point, times the same factor.
    pub fn gradient<P: Precision>(&self, p: P, at: &[P::Real; 3]) -> [P::Real; 3] {
        from_fn(|axis| {
            let involved = self.terms.iter().enumerate().filter(|(_, (powers, _))| powers[axis] > 0);
            let terms = involved.map(|(index, (powers, _))| {
                let lowered = from_fn(|i| powers[i] - u8::from(i == axis));
                self.term(p, index, lowered, at).scale(powers[axis].into())
            });
            terms.reduce(|sum, term| sum.add(&term)).unwrap_or_else(|| p.exact(0.0))
        })
    }
}

impl PartialEq for Form {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}

impl Eq for Form {}

impl Hash for Form {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The leading digits of the coefficients tell forms apart as well as all of them do.
        state.write_u64(
            self.rough.iter().fold(0, |mixed, term| (mixed ^ term.mid().to_bits()).rotate_left(23).wrapping_mul(31)),
        );
    }
}

impl Add for &Form {
    type Output = Form;

    fn add(self, other: Self) -> Form {
        Form::new(self.terms.iter().chain(&other.terms).cloned().collect())
    }
}

impl Sub for &Form {
    type Output = Form;

    fn sub(self, other: Self) -> Form {
        let negated = other.terms.iter().map(|(powers, coefficient)| (*powers, (-coefficient).into()));
        Form::new(self.terms.iter().cloned().chain(negated).collect())
    }
}

impl Mul for &Form {
    type Output = Form;

    fn mul(self, other: Self) -> Form {
        let products = self.terms.iter().flat_map(|(left, a)| {
            other.terms.iter().map(move |(right, b)| (from_fn(|i| left[i] + right[i]), Integer::from(a * b)))
        });
        Form::new(products.collect())
    }
}
