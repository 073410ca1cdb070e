//! Isolates real roots by Descartes' rule of signs, on enclosed coefficients.
//!
//! The sign changes of a polynomial, moved from an interval to the positive axis, bound its roots there and have
//! their parity. Bisection ends for simple roots, because a small enough interval has at most one change. Whatever
//! the enclosures leave uncertain counts as a change, and the number of splits is limited, so too little precision
//! ends in `None`.

use super::newton::Bracket;
use crate::meter::checkpoint;
use crate::number::{Enclosure, Precision, Sign};
use crate::polynomial::{Coefficients, horner};

/// An exact number at which the polynomial's sign is certain.
#[derive(Clone)]
struct Post<T> {
    at: T,
    sign: Sign,
}

/// One bracket for each real root, in rising order, up to `most` of them.
pub(super) fn isolate<P: Precision>(p: P, coefficients: &[P::Real], most: usize) -> Option<Vec<Bracket<P::Real>>> {
    let post = |at: P::Real| {
        let at = at.centre();
        horner(coefficients, &at).sign().map(|sign| Post { at, sign })
    };
    let exponent = root_bound(coefficients)?;
    let bound = p.exact(1.0).shift(exponent);
    let origin = [0.013_7, -0.031_1].into_iter().find_map(|near| post(p.exact(near).shift(exponent.min(0))))?;
    let mut pending = vec![(origin.clone(), post(bound.clone())?), (post(bound.neg())?, origin)];
    let mut brackets = Vec::new();
    let mut splits_left = p.bits() as usize + 4 * coefficients.len();
    while let Some((low, high)) = pending.pop().filter(|_| brackets.len() < most) {
        if coefficients.len() > 16 {
            checkpoint();
        }
        if most_sign_changes(coefficients, &low.at, &high.at) <= 1 {
            if low.sign != high.sign {
                brackets.push(Bracket { low: low.at, high: high.at, rising: high.sign == Sign::Positive });
            }
            continue;
        }
        splits_left = splits_left.checked_sub(1)?;
        let inside = |post: &Post<P::Real>| low.at.below(&post.at) && post.at.below(&high.at);
        let middle =
            [0.503_1, 0.37].into_iter().find_map(|share| post(split(&low.at, &high.at, share)).filter(inside))?;
        pending.push((middle.clone(), high));
        pending.push((low, middle));
    }
    Some(brackets)
}

/// An exponent `e` such that every root is less than `2^e` in size (Fujiwara's bound).
fn root_bound<T: Enclosure>(coefficients: &[T]) -> Option<i64> {
    let (leading, rest) = coefficients.split_last()?;
    let mut exponent = -64;
    for (distance, coefficient) in (1..).zip(rest.iter().rev()) {
        exponent = exponent.max(coefficient.div(leading)?.log2().div_euclid(distance) + 1);
    }
    Some(exponent + 2)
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

fn most_sign_changes<T: Enclosure>(coefficients: &[T], low: &T, high: &T) -> u32 {
    // Expanding about the end nearer zero cancels least.
    let (near, far) = if low.log2() <= high.log2() { (low, high) } else { (high, low) };
    let mut moved: Coefficients<T> = coefficients.iter().cloned().collect();
    taylor_shift(&mut moved, |term| term.mul(near));
    let width = far.sub(near);
    let mut power = width.clone();
    for coefficient in &mut moved[1..] {
        *coefficient = coefficient.mul(&power);
        power = power.mul(&width);
    }
    moved.reverse();
    taylor_shift(&mut moved, T::clone);

    // The longest alternating runs that end in a negative and in a positive sign.
    let (mut negative, mut positive) = (0, 0);
    for coefficient in &moved {
        (negative, positive) = match coefficient.sign() {
            Some(Sign::Positive) => (negative, positive.max(negative + 1)),
            Some(_) => (negative.max(positive + 1), positive),
            None => (negative.max(positive + 1), positive.max(negative + 1)),
        };
    }
    negative.max(positive) - 1
}

fn taylor_shift<T: Enclosure>(coefficients: &mut [T], times_offset: impl Fn(&T) -> T) {
    let degree = coefficients.len() - 1;
    for done in 0..degree {
        for i in (done..degree).rev() {
            coefficients[i] = coefficients[i].add(&times_offset(&coefficients[i + 1]));
        }
    }
}
