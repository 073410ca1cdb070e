//! Brackets the real roots of a polynomial of low degree in doubles, between those of its derivative.
//!
//! Between two neighbouring roots of the derivative the polynomial is monotone, so it has a root there exactly if its
//! signs differ. Plain Newton steps find that root, and two certain signs prove it. A derivative with a repeated root
//! gets no answer.

use smallvec::{SmallVec, smallvec};

use super::descartes::root_bound;
use super::newton::Bracket;
use super::quadratic_roots;
use crate::number::{Enclosure, Interval, Sign};
use crate::polynomial::horner;

/// The most coefficients for which this is quicker than Descartes' rule.
pub(super) const LONGEST: usize = 9;

type Brackets = SmallVec<[Bracket<f64>; 4]>;

/// A number with no root between it and the nearest root of the derivative, or beyond all roots.
#[derive(Clone, Copy)]
struct Post {
    at: f64,
    positive: bool,
    /// About how far the next root is, if that is near.
    reach: f64,
}

/// Narrow brackets of the real roots in rising order, for those whose numbers are `wanted`. The degree is at least 3.
pub(super) fn brackets(coefficients: &[Interval], wanted: impl Fn(usize) -> bool) -> Option<Brackets> {
    let bound = Interval::exact(1.0).shift(root_bound(coefficients)?).mid();
    let stretches = stretches(coefficients, Some(bound).filter(|bound| bound.is_finite())?)?;
    let chosen = stretches.into_iter().enumerate().filter(|(index, _)| wanted(*index));
    chosen.map(|(_, ends)| solve(coefficients, ends)).collect()
}

/// The posts on both sides of each root. All roots, also those of the derivatives, are smaller than `bound`.
fn stretches(coefficients: &[Interval], bound: f64) -> Option<SmallVec<[[Post; 2]; 4]>> {
    let mut slope = [Interval::exact(0.0); LONGEST];
    let slope = &mut slope[..coefficients.len() - 1];
    slope
        .iter_mut()
        .zip(&coefficients[1..])
        .zip(1..)
        .for_each(|((to, from), power)| *to = from.scale(f64::from(power)));
    let turns: SmallVec<[Interval; 4]> = match &*slope {
        [c, b, a] => {
            let discriminant = b.mul(b).sub(&a.mul(c).scale(4.0));
            match discriminant.sign()? {
                Sign::Positive => quadratic_roots(slope, &discriminant)?.into_iter().collect(),
                _ => smallvec![],
            }
        }
        _ => {
            let turn = |ends| solve(slope, ends).map(|bracket| bracket.map(|&end| Interval::exact(end)).enclosure());
            stretches(slope, bound)?.into_iter().map(turn).collect::<Option<_>>()?
        }
    };
    let rising = coefficients.last()?.sign()? == Sign::Positive;
    let outer = |at: f64, positive: bool| Post { at, positive, reach: f64::INFINITY };
    let (mut last, mut stretches) = (outer(-bound, rising == (coefficients.len() % 2 == 1)), SmallVec::new());
    for turn in &turns {
        let (value, at) = (horner(coefficients, turn), turn.mid());
        let reach = (2.0 * value.mid() / rough_value(slope, at)[1]).abs().sqrt();
        let post = Post { at, positive: value.sign().filter(|_| last.at < at)? == Sign::Positive, reach };
        stretches.extend((last.positive != post.positive).then_some([last, post]));
        last = post;
    }
    stretches.extend((last.positive != rising).then_some([last, outer(bound, rising)]));
    Some(stretches)
}

/// The value and the slope from the midpoints, and about how uncertain that value is.
#[inline]
fn rough_value(coefficients: &[Interval], x: f64) -> [f64; 3] {
    coefficients.iter().rev().fold([0.0; 3], |[value, slope, noise], term| {
        let next = value * x + term.mid();
        [next, slope * x + value, noise * x.abs() + (term.radius() + f64::EPSILON * next.abs())]
    })
}

/// A narrow bracket of the only root between two posts.
fn solve(coefficients: &[Interval], [first, last]: [Post; 2]) -> Option<Bracket<f64>> {
    let (mut low, mut high) = (first.at, last.at);
    let mut x = if first.reach < last.reach { low + first.reach } else { high - last.reach };
    for _ in 0..48 {
        if !(low < x && x < high) {
            x = 0.5 * (low + high);
        }
        let [value, slope, noise] = rough_value(coefficients, x);
        let next = x - value / slope;
        if value.abs() <= 2.0 * noise || next == x {
            let reach = (noise / slope).abs() + f64::EPSILON * x.abs() + 1e-280;
            let end = |direction: f64, positive: bool| {
                let has_sign =
                    |at: &f64| horner(coefficients, &Interval::exact(*at)).sign() == Some(Sign::positive_if(positive));
                [1.5, 6.0, 48.0].into_iter().map(|factor| next + direction * factor * reach).find(has_sign)
            };
            let (low, high) = (end(-1.0, first.positive)?, end(1.0, last.positive)?);
            return (first.at <= low && high <= last.at).then_some(Bracket { low, high, rising: last.positive });
        }
        *(if (value > 0.0) == last.positive { &mut high } else { &mut low }) = x;
        x = next;
    }
    None
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::number::Double;
    use crate::polynomial::Poly;

    #[test]
    fn planted_roots_are_bracketed_and_repeated_ones_refused() {
        let (mut random, mut answers) = (ChaCha8Rng::seed_from_u64(1), 0);
        for case in 0..2000 {
            let size = [3, 1000, 1_000_000][case % 3];
            let mut roots: Vec<i32> =
                (0..random.random_range(1..=6)).map(|_| random.random_range(-size..=size)).collect();
            roots.sort_unstable();
            let complex = if roots.len() < 3 || case % 2 == 0 { Poly::new([size, 1, 3]) } else { Poly::new([-5]) };
            let poly = roots.iter().fold(complex, |product, root| &product * &Poly::new([-root, 1]));
            let Some(found) = brackets(&poly.enclose(Double), |_| true) else { continue };
            assert!(found.len() == roots.len() && roots.is_sorted_by(|a, b| a < b));
            assert!(
                found.iter().zip(roots).all(|(bracket, root)| (bracket.low..bracket.high).contains(&f64::from(root)))
            );
            answers += 1;
        }
        assert!(answers > 1300);
    }
}
