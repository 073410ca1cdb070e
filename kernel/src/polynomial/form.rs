//! Homogeneous polynomials in `x`, `y`, `z` and `w`: the equations of surfaces, where `w = 1`.

use std::array::from_fn;
use std::cmp::Reverse;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Sub};

use rug::Integer;

use super::Coefficients;
use crate::number::vector::dot;
use crate::number::{Ball, Enclosure, Interval, Precision, Sign};

/// The powers of `x`, `y`, `z` and `w` in a term.
pub(super) type Powers = [u8; 4];

/// A homogeneous polynomial. Its terms are sorted, and none is zero.
#[derive(Clone, Debug)]
pub struct Form {
    terms: Vec<(Powers, Integer)>,
    rough: Rough,
    scale: i64,
}

/// The coefficients in doubles, divided by `2^scale`.
#[derive(Clone, Debug)]
enum Rough {
    /// Those of `x`, `y`, `z` and `w`, in a form of degree 1.
    Plane([Interval; 4]),
    /// One for each term.
    Terms(Vec<Interval>),
}

/// The first variable that a term has.
pub(super) fn first_variable(powers: Powers) -> usize {
    powers.iter().position(|&power| power > 0).unwrap_or(3)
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
        if terms.capacity() > terms.len() {
            // A copy, since an allocator may leave a block that shrinks where it is.
            let mut fitted = Vec::with_capacity(terms.len());
            fitted.append(&mut terms);
            terms = fitted;
        }
        Self::of_sorted(terms)
    }

    fn of_sorted(terms: Vec<(Powers, Integer)>) -> Self {
        let scale = terms.iter().map(|(_, coefficient)| coefficient.significant_bits()).max().unwrap_or(0).into();
        let enclosed = terms.iter().map(|(_, coefficient)| Interval::from_integer(coefficient, scale));
        let rough = if terms.first().is_some_and(|(powers, _)| powers.iter().sum::<u8>() == 1) {
            let mut dense = [Interval::exact(0.0); 4];
            terms.iter().zip(enclosed).for_each(|((powers, _), value)| dense[first_variable(*powers)] = value);
            Rough::Plane(dense)
        } else {
            Rough::Terms(enclosed.collect())
        };
        Self { terms, rough, scale }
    }

    /// The linear form with these coefficients of `x`, `y`, `z` and `w`.
    pub fn linear(coefficients: [Integer; 4]) -> Self {
        let mut terms = Vec::with_capacity(coefficients.iter().filter(|factor| !factor.is_zero()).count());
        let present = coefficients.into_iter().enumerate().filter(|(_, factor)| !factor.is_zero());
        terms.extend(present.map(|(i, factor)| (from_fn(|j| u8::from(i == j)), factor)));
        Self::of_sorted(terms)
    }

    /// For degree 1: the coefficients of `x`, `y`, `z` and `w`, divided by two to the power that comes with them.
    #[doc(hidden)]
    #[inline]
    pub fn rough_plane(&self) -> Option<(&[Interval; 4], i64)> {
        if let Rough::Plane(coefficients) = &self.rough { Some((coefficients, self.scale)) } else { None }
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

    /// The form with other forms, which have one degree, in the place of its variables.
    #[doc(hidden)]
    pub fn substitute(&self, variables: &[Self; 4]) -> Self {
        let (mut sum, mut rest) = (Vec::new(), &self.terms[..]);
        for (index, variable) in variables.iter().enumerate() {
            // The terms are sorted, so those that begin with this variable are a run.
            let run;
            (run, rest) = rest.split_at(rest.partition_point(|(powers, _)| powers[index] > 0));
            if !run.is_empty() {
                let lowered =
                    |(powers, term): &(Powers, Integer)| (from_fn(|i| powers[i] - u8::from(i == index)), term.clone());
                sum.extend(products(
                    &Self::of_sorted(run.iter().map(lowered).collect()).substitute(variables),
                    variable,
                ));
            }
        }
        sum.extend(rest.iter().cloned());
        Self::new(sum)
    }

    /// The one multiple with coprime coefficients and a positive first term, and the sign of the factor.
    pub fn normalised(mut self) -> (Self, Sign) {
        let sign = Sign::positive_if(self.terms.first().is_none_or(|(_, first)| first.is_positive()));
        let content =
            self.terms.iter().fold(
                Integer::ZERO,
                |content, (_, coefficient)| if content == 1 { content } else { content.gcd(coefficient) },
            );
        let divisor = if sign == Sign::Positive { content } else { -content };
        if divisor == 1 {
            return (self, sign);
        }
        self.terms.iter_mut().for_each(|(_, coefficient)| coefficient.div_exact_mut(&divisor));
        (Self::of_sorted(self.terms), sign)
    }

    #[inline]
    fn term<P: Precision>(&self, p: P, index: usize, powers: Powers, at: &[P::Real; 3]) -> P::Real {
        let rough = || match &self.rough {
            Rough::Plane(dense) => dense[first_variable(self.terms[index].0)],
            Rough::Terms(each) => each[index],
        };
        let mut product = p.pick(rough, |bits| Ball::from_scaled(&self.terms[index].1, self.scale, bits));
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
        if let Rough::Plane([a, b, c, d]) = &self.rough
            && let Some(value) = p.try_pick(
                || Some(Interval::fused(&[*a, *b, *c], &at.each_ref().map(Enclosure::to_interval)).add(d)),
                |_| None,
            )
        {
            return value;
        }
        self.sum_of_terms(p, at)
    }

    fn sum_of_terms<P: Precision>(&self, p: P, at: &[P::Real; 3]) -> P::Real {
        let terms = self.terms.iter().enumerate().map(|(index, (powers, _))| self.term(p, index, *powers, at));
        terms.reduce(|sum, term| sum.add(&term)).unwrap_or_else(|| p.exact(0.0))
    }

    /// The polynomial in `t` that is left on the line `origin + t direction`, times the same factor.
    pub fn along<P: Precision>(&self, p: P, origin: &[P::Real; 3], direction: &[P::Real; 3]) -> Coefficients<P::Real> {
        if self.rough_plane().is_some() {
            return [self.value(p, origin), dot(&self.gradient(p, origin), direction)].into_iter().collect();
        }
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
            if let Some(slope) = p.try_pick(|| Some(self.rough_plane()?.0[axis]), |_| None) {
                return slope;
            }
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
        const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
        // The leading digits of the coefficients tell forms apart as well as all of them do.
        let rough = match &self.rough {
            Rough::Plane(dense) => &dense[..],
            Rough::Terms(each) => each,
        };
        let mix = |mixed: u64, term: &Interval| {
            (mixed ^ term.mid().to_bits().swap_bytes()).wrapping_mul(MIXER).rotate_left(31)
        };
        state.write_u64(rough.iter().fold(self.scale as u64, mix));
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
        Form::new(products(self, other))
    }
}

/// The product of each term of one form with each of another.
fn products(first: &Form, second: &Form) -> Vec<(Powers, Integer)> {
    let mut terms = Vec::with_capacity(first.terms.len() * second.terms.len());
    for (left, a) in &first.terms {
        terms.extend(second.terms.iter().map(|(right, b)| (from_fn(|i| left[i] + right[i]), Integer::from(a * b))));
    }
    terms
}
