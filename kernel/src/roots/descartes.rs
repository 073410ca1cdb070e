//! Isolates real roots by Descartes' rule of signs, on enclosed coefficients.
//!
//! The sign changes of a polynomial, moved from an interval to the positive axis, bound its roots there and have
//! their parity. Bisection ends for simple roots, because a small enough interval has at most one change. Whatever
//! the enclosures leave uncertain counts as a change, and the number of splits is limited, so too little precision
//! ends in `None`. Where bisection makes no progress, Newton's method for a multiple root leaps to the cluster, as in
//! Sagraloff and Mehlhorn's ANewDsc.

use super::newton::{Bracket, value_and_slope};
use crate::meter::checkpoint;
use crate::number::{Enclosure, Precision, Sign};
use crate::polynomial::{Coefficients, horner};

/// An exact number at which the polynomial's sign is certain.
#[derive(Clone)]
struct Post<T> {
    at: T,
    sign: Sign,
}

/// What the intervals that an interval came from have shown.
#[derive(Clone, Copy, Default)]
struct History {
    changes: u32,
    /// For how many steps the number of sign changes has stayed the same.
    stalled: u32,
    /// By how many bits beyond the least the next leap tries to narrow the interval.
    leap: i64,
}

/// One bracket for each real root, in rising order, up to `most` of them.
pub(super) fn isolate<P: Precision>(p: P, coefficients: &[P::Real], most: usize) -> Option<Vec<Bracket<P::Real>>> {
    let post = |at: P::Real| Post::new(coefficients, &at);
    let exponent = root_bound(coefficients)?;
    let bound = p.exact(1.0).shift(exponent);
    let origin = [0.013_7, -0.031_1].into_iter().find_map(|near| post(p.exact(near).shift(exponent.min(0))))?;
    let mut pending = [(origin.clone(), post(bound.clone())?), (post(bound.neg())?, origin)]
        .map(|ends| (ends, History::default()))
        .to_vec();
    let mut brackets = Vec::new();
    let mut splits_left = p.bits() as usize + 4 * coefficients.len();
    while let Some(((low, high), past)) = pending.pop().filter(|_| brackets.len() < most) {
        if coefficients.len() > 16 {
            checkpoint();
        }
        let changes = most_sign_changes(coefficients, &low.at, &high.at);
        if changes <= 1 {
            if low.sign != high.sign {
                brackets.push(Bracket { low: low.at, high: high.at, rising: high.sign == Sign::Positive });
            }
            continue;
        }
        splits_left = splits_left.checked_sub(1)?;
        let mut history =
            History { changes, stalled: if changes == past.changes { past.stalled + 1 } else { 0 }, ..past };
        if history.stalled >= 3 {
            if let Some(ends) = leap(coefficients, [&low, &high], changes, 3 + past.leap) {
                pending.push((ends, History { leap: 2 * past.leap + 3, ..history }));
                continue;
            }
            history.leap /= 2;
        }
        let inside = |post: &Post<P::Real>| low.at.below(&post.at) && post.at.below(&high.at);
        let middle =
            [0.503_1, 0.37].into_iter().find_map(|share| post(split(&low.at, &high.at, share)).filter(inside))?;
        pending.extend([((middle.clone(), high), history), ((low, middle), history)]);
    }
    Some(brackets)
}

impl<T: Enclosure> Post<T> {
    fn new(coefficients: &[T], near: &T) -> Option<Self> {
        let at = near.centre();
        horner(coefficients, &at).sign().map(|sign| Self { at, sign })
    }
}

/// A part of an interval that is shorter by about `bits` and has all its roots, if they form one cluster.
fn leap<T: Enclosure>(
    coefficients: &[T],
    [low, high]: [&Post<T>; 2],
    roots: u32,
    bits: i64,
) -> Option<(Post<T>, Post<T>)> {
    let (value, slope) = value_and_slope(coefficients, &low.at);
    let (cluster, reach) = (low.at.sub(&value.div(&slope)?.scale(roots.into())), high.at.sub(&low.at).shift(-bits - 1));
    let [first, last] = [cluster.sub(&reach), cluster.add(&reach)].map(|end| end.centre());
    (low.at.below(&last) && first.below(&high.at)).then_some(())?;
    let first = if low.at.below(&first) { Some(Post::new(coefficients, &first)?) } else { None };
    let last = if last.below(&high.at) { Some(Post::new(coefficients, &last)?) } else { None };
    let is_empty = |a: &Post<T>, b: &Post<T>| a.sign == b.sign && most_sign_changes(coefficients, &a.at, &b.at) <= 1;
    let clear = first.as_ref().is_none_or(|first| is_empty(low, first))
        && last.as_ref().is_none_or(|last| is_empty(last, high));
    let ends = (first.unwrap_or_else(|| low.clone()), last.unwrap_or_else(|| high.clone()));
    (clear && ends.0.at.below(&ends.1.at)).then_some(ends)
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
