//! Narrows the bracket of a simple root by Newton's method, with bisection where that stalls.
//!
//! An end moves only to a point with a certain sign, so the bracket always holds the root.

use crate::number::{Enclosure, Precision, Sign};
use crate::polynomial::horner;

/// Two exact numbers with exactly one root between them, where the polynomial changes sign.
#[derive(Clone, Debug)]
pub(super) struct Bracket<T> {
    pub(super) low: T,
    pub(super) high: T,
    /// Whether the polynomial is positive at `high`.
    pub(super) rising: bool,
}

impl<T> Bracket<T> {
    pub(super) fn map<U>(&self, convert: impl Fn(&T) -> U) -> Bracket<U> {
        Bracket { low: convert(&self.low), high: convert(&self.high), rising: self.rising }
    }
}

impl<T: Enclosure> Bracket<T> {
    pub(super) fn enclosure(&self) -> T {
        self.low.hull(&self.high)
    }

    fn surrounds(&self, x: &T) -> bool {
        self.low.below(x) && x.below(&self.high)
    }

    /// Moves the end that has the sign of `value` to `x`, if that sign is certain.
    fn cut(&mut self, x: &T, value: &T) -> bool {
        let Some(sign) = value.sign() else { return false };
        *(if (sign == Sign::Positive) == self.rising { &mut self.high } else { &mut self.low }) = x.clone();
        true
    }

    /// The bracket narrowed about as far as the precision allows.
    pub(super) fn refine<P: Precision<Real = T>>(mut self, p: P, coefficients: &[T]) -> Self {
        let bits = i64::from(p.bits());
        let least_size = self.low.log2().min(self.high.log2()).min(0) - bits;
        let resolution = |x: &T| x.log2().max(least_size) - bits;
        let mut x = split(&self.low, &self.high, 0.5).centre();
        let mut last_step = i64::MAX;
        for _ in 0..4 * bits {
            if !self.surrounds(&x) {
                return self;
            }
            let (value, slope) = value_and_slope(coefficients, &x);
            let step = value.div(&slope);
            let size = step.as_ref().map(T::log2);
            if !self.cut(&x, &value) || size.is_some_and(|size| size <= resolution(&x) + 2) {
                let reach = size.unwrap_or(i64::MIN).max(resolution(&x) + 1) + 1;
                return self.close_in(p, coefficients, &x, reach);
            }
            let newton =
                step.map(|step| x.sub(&step).centre()).filter(|next| self.surrounds(next) && size < Some(last_step));
            last_step = newton.as_ref().and(size).unwrap_or(i64::MAX);
            x = newton.unwrap_or_else(|| split(&self.low, &self.high, 0.5).centre());
        }
        self
    }

    /// Brings both ends as near to `x` as their signs stay certain, starting `2^reach` away.
    fn close_in<P: Precision<Real = T>>(mut self, p: P, coefficients: &[T], x: &T, reach: i64) -> Self {
        for direction in [-1.0, 1.0] {
            for exponent in (reach..).step_by(3).take(p.bits() as usize) {
                let probe = x.add(&p.exact(direction).shift(exponent)).centre();
                if !self.surrounds(&probe) || self.cut(&probe, &horner(coefficients, &probe)) {
                    break;
                }
            }
        }
        self
    }
}

pub(super) fn value_and_slope<T: Enclosure>(coefficients: &[T], x: &T) -> (T, T) {
    let degree = coefficients.len() - 1;
    let mut slope = coefficients[degree].clone();
    let mut value = slope.mul(x).add(&coefficients[degree - 1]);
    for coefficient in coefficients[..degree - 1].iter().rev() {
        slope = slope.mul(x).add(&value);
        value = value.mul(x).add(coefficient);
    }
    (value, slope)
}

/// A number between the two: by their exponents if they lie on one side of zero and many octaves apart.
pub(super) fn split<T: Enclosure>(low: &T, high: &T, share: f64) -> T {
    let octaves = high.log2() - low.log2();
    if octaves.abs() > 4 && low.sign() == high.sign() {
        low.shift(octaves / 2).scale(2.0 * share)
    } else {
        low.add(&high.sub(low).scale(share))
    }
}
