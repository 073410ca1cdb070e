//! Isolates real roots by Descartes' rule of signs, on enclosed coefficients.
//!
//! The sign changes of a polynomial, moved from an interval to the positive axis, bound its roots there and have
//! their parity. Bisection ends for simple roots, because a small enough interval has at most one change. Whatever
//! the enclosures leave uncertain counts as a change, and the number of splits is limited, so too little precision
//! ends in `None`. Where bisection makes no progress, Newton's method for a multiple root leaps to the cluster, as in
//! Sagraloff and Mehlhorn's ANewDsc. Balls only expand a long polynomial about an interval, and doubles go on from there
//! as far as they can.

use super::newton::{Bracket, split, value_and_slope};
use crate::meter::checkpoint;
use crate::number::{Double, Enclosure, Interval, Precision, Sign};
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

/// An interval that may hold roots.
struct Piece<T> {
    ends: [Post<T>; 2],
    /// Whether it is known to hold exactly one.
    isolating: bool,
    history: History,
}

impl<T> Piece<T> {
    fn new(ends: [Post<T>; 2], history: History) -> Self {
        Self { ends, isolating: false, history }
    }
}

/// One bracket for each real root, in rising order, up to `most` of them.
pub(super) fn isolate<P: Precision>(p: P, coefficients: &[P::Real], most: usize) -> Option<Vec<Bracket<P::Real>>> {
    let post = |at: P::Real| Post::new(coefficients, &at);
    let exponent = root_bound(coefficients)?;
    let bound = p.exact(1.0).shift(exponent);
    let origin = [0.013_7, -0.031_1].into_iter().find_map(|near| post(p.exact(near).shift(exponent.min(0))))?;
    let halves = [[origin.clone(), post(bound.clone())?], [post(bound.neg())?, origin]];
    let pieces = Search::new(p, coefficients, halves.map(|ends| Piece::new(ends, History::default())));
    let bracket = |Piece { ends: [low, high], isolating, .. }: Piece<P::Real>| {
        isolating.then_some(Bracket { low: low.at, high: high.at, rising: high.sign == Sign::Positive })
    };
    pieces.take(most).map(bracket).collect()
}

/// Gives, in rising order, the isolating pieces and those that this precision cannot split.
struct Search<'a, P: Precision> {
    p: P,
    coefficients: &'a [P::Real],
    /// The lowest is last.
    pending: Vec<Piece<P::Real>>,
    splits_left: usize,
}

impl<'a, P: Precision> Search<'a, P> {
    fn new(p: P, coefficients: &'a [P::Real], pending: impl Into<Vec<Piece<P::Real>>>) -> Self {
        Self { p, coefficients, pending: pending.into(), splits_left: p.bits() as usize + 4 * coefficients.len() }
    }

    /// Replaces a piece by its parts that may hold roots, if it can.
    fn divide(&mut self, Piece { ends: [low, high], history: past, .. }: &Piece<P::Real>) -> Option<()> {
        let coefficients = self.coefficients;
        self.splits_left = self.splits_left.checked_sub(1)?;
        let (local, from_high) = expand(coefficients, &low.at, &high.at);
        if self.p.bits() > Double.bits()
            && coefficients.len() > 6
            && self.divide_in_doubles(&local, [low, high], from_high).is_some()
        {
            return Some(());
        }
        let changes = most_sign_changes(local);
        if changes <= 1 {
            self.splits_left += 1;
            let root = || Piece { ends: [low.clone(), high.clone()], isolating: true, history: *past };
            self.pending.extend((low.sign != high.sign).then(root));
            return Some(());
        }
        let mut history =
            History { changes, stalled: if changes == past.changes { past.stalled + 1 } else { 0 }, ..*past };
        if history.stalled >= 3 {
            if let Some(ends) = leap(coefficients, [low, high], changes, 3 + past.leap) {
                self.pending.push(Piece::new(ends, History { leap: 2 * past.leap + 3, ..history }));
                return Some(());
            }
            history.leap /= 2;
        }
        let inside = |post: &Post<P::Real>| low.at.below(&post.at) && post.at.below(&high.at);
        let post = |share| Post::new(coefficients, &split(&low.at, &high.at, share)).filter(inside);
        let middle = [0.503_1, 0.37].into_iter().find_map(post)?;
        self.pending
            .extend([[middle.clone(), high.clone()], [low.clone(), middle]].map(|ends| Piece::new(ends, history)));
        Some(())
    }

    /// The same by a search in doubles, in the polynomial that is moved from the piece to the interval from 0 to 1.
    fn divide_in_doubles(
        &mut self,
        local: &[P::Real],
        [low, high]: [&Post<P::Real>; 2],
        from_high: bool,
    ) -> Option<()> {
        let size = local.iter().map(Enclosure::log2).max()?;
        let rough: Vec<_> = local.iter().map(|term| term.shift(-size).to_interval()).collect();
        let [near, far] = if from_high { [high, low] } else { [low, high] };
        let ends = [(0.0, near.sign), (1.0, far.sign)].map(|(at, sign)| Post { at: Interval::exact(at), sign });
        // The true image of a post is only enclosed. Where the sign is certain on all that, its middle serves as well.
        let image = |post: &Post<Interval>| match post.at.mid() {
            0.0 => Some(near.clone()),
            1.0 => Some(far.clone()),
            share => {
                let at = near.at.add(&far.at.sub(&near.at).scale(share));
                horner(self.coefficients, &at).sign().map(|sign| Post { at: at.centre(), sign })
            }
        };
        let mut parts = Vec::new();
        for Piece { ends: [first, last], isolating, .. } in
            Search::new(Double, &rough, [Piece::new(ends, History::default())])
        {
            (isolating || last.at.mid() - first.at.mid() < 1.0).then_some(())?;
            let ends = if from_high { [image(&last)?, image(&first)?] } else { [image(&first)?, image(&last)?] };
            ends[0].at.below(&ends[1].at).then_some(())?;
            parts.push(Piece { ends, isolating, history: History::default() });
        }
        if !from_high {
            parts.reverse();
        }
        self.pending.extend(parts);
        Some(())
    }
}

impl<P: Precision> Iterator for Search<'_, P> {
    type Item = Piece<P::Real>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let piece = self.pending.pop()?;
            if self.coefficients.len() > 16 {
                checkpoint();
            }
            if piece.isolating || self.divide(&piece).is_none() {
                return Some(piece);
            }
        }
    }
}

impl<T: Enclosure> Post<T> {
    fn new(coefficients: &[T], near: &T) -> Option<Self> {
        let at = near.centre();
        horner(coefficients, &at).sign().map(|sign| Self { at, sign })
    }
}

/// A part of an interval that is shorter by about `bits` and has all its roots, if they form one cluster.
fn leap<T: Enclosure>(coefficients: &[T], [low, high]: [&Post<T>; 2], roots: u32, bits: i64) -> Option<[Post<T>; 2]> {
    let (value, slope) = value_and_slope(coefficients, &low.at);
    let (cluster, reach) = (low.at.sub(&value.div(&slope)?.scale(roots.into())), high.at.sub(&low.at).shift(-bits - 1));
    let [first, last] = [cluster.sub(&reach), cluster.add(&reach)].map(|end| end.centre());
    (low.at.below(&last) && first.below(&high.at)).then_some(())?;
    let first = if low.at.below(&first) { Some(Post::new(coefficients, &first)?) } else { None };
    let last = if last.below(&high.at) { Some(Post::new(coefficients, &last)?) } else { None };
    let is_empty =
        |a: &Post<T>, b: &Post<T>| a.sign == b.sign && most_sign_changes(expand(coefficients, &a.at, &b.at).0) <= 1;
    let clear = first.as_ref().is_none_or(|first| is_empty(low, first))
        && last.as_ref().is_none_or(|last| is_empty(last, high));
    let ends = [first.unwrap_or_else(|| low.clone()), last.unwrap_or_else(|| high.clone())];
    (clear && ends[0].at.below(&ends[1].at)).then_some(ends)
}

/// An exponent `e` such that every root is less than `2^e` in size (Fujiwara's bound).
pub(super) fn root_bound<T: Enclosure>(coefficients: &[T]) -> Option<i64> {
    let (leading, rest) = coefficients.split_last()?;
    let mut exponent = -64;
    for (distance, coefficient) in (1..).zip(rest.iter().rev()) {
        exponent = exponent.max(coefficient.div(leading)?.log2().div_euclid(distance) + 1);
    }
    Some(exponent + 2)
}

/// The polynomial moved from an interval to that from 0 to 1, and whether 0 stands for the high end. Expanding about the
/// end nearer zero cancels least.
fn expand<T: Enclosure>(coefficients: &[T], low: &T, high: &T) -> (Coefficients<T>, bool) {
    let from_high = low.log2() > high.log2();
    let (near, far) = if from_high { (high, low) } else { (low, high) };
    let mut moved: Coefficients<T> = coefficients.iter().cloned().collect();
    taylor_shift(&mut moved, |term| term.mul(near));
    let width = far.sub(near);
    let mut power = width.clone();
    for coefficient in &mut moved[1..] {
        *coefficient = coefficient.mul(&power);
        power = power.mul(&width);
    }
    (moved, from_high)
}

/// A bound of the number of roots between 0 and 1.
fn most_sign_changes<T: Enclosure>(mut moved: Coefficients<T>) -> u32 {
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
