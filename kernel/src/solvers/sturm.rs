//! Filtered Sturm sequences, which count real roots without isolating them.
//!
//! The exact sequence has long coefficients, and only its signs matter. So it is computed in doubles and in two
//! lengths of balls first, and over the integers only when a sign stays uncertain. Each form is built at most once.

use std::sync::OnceLock;

use rug::{Integer, Rational};

use crate::meter::{Rung, checkpoint, count};
use crate::number::{Ball, Bits, Double, Enclosure, Interval, Precision, Sign};
use crate::polynomial::{Coefficients, Poly, differentiate, horner};

/// `None` if a leading coefficient may be zero.
type Chain<T> = OnceLock<Option<Vec<Coefficients<T>>>>;

/// The Sturm sequence of a polynomial that is not zero.
///
/// ```
/// use selvedge_kernel::{polynomial::Poly, roots::Sturm};
///
/// let sturm = Sturm::new(Poly::new([0, -2, 0, 1]));
/// assert_eq!(sturm.count(None, None), 3);
/// assert_eq!(sturm.count(Some(&0.into()), Some(&2.into())), 1);
/// ```
#[derive(Debug)]
pub struct Sturm {
    poly: Poly,
    rough: Chain<Interval>,
    fine: [Chain<Ball>; 2],
    exact: OnceLock<Vec<Poly>>,
}

impl Sturm {
    /// Nothing is computed yet.
    pub fn new(poly: Poly) -> Self {
        Self { poly, rough: OnceLock::new(), fine: Default::default(), exact: OnceLock::new() }
    }

    /// The number of distinct real roots above `low`, up to and including `high`. `None` is infinite.
    pub fn count(&self, low: Option<&Rational>, high: Option<&Rational>) -> usize {
        self.variations(low, Sign::Negative).saturating_sub(self.variations(high, Sign::Positive))
    }

    /// The sign changes at a number, or else at the infinity on one side. A filter succeeds only if the polynomial is
    /// square-free and no degree is skipped, and its sequence is then the exact one up to positive factors.
    fn variations(&self, at: Option<&Rational>, side: Sign) -> usize {
        let fine = |level: usize| self.filter(Bits(level as u32), &self.fine[level], at, side);
        let filtered = self.filter(Double, &self.rough, at, side).or_else(|| (0..2).find_map(fine));
        count(if filtered.is_some() { Rung::Interval } else { Rung::Sturm });
        let mut signs = filtered.unwrap_or_else(|| {
            let sign = |link: &Poly| match at {
                Some(at) => link.homogeneous_value(at.numer(), at.denom(), link.degree()).cmp0().into(),
                None => Sign::from(link.leading().cmp0()) * side.pow(link.degree()),
            };
            self.exact
                .get_or_init(|| exact_chain(&self.poly))
                .iter()
                .map(sign)
                .filter(|&sign| sign != Sign::Zero)
                .collect()
        });
        signs.dedup();
        signs.len().saturating_sub(1)
    }

    fn filter<P: Precision>(
        &self,
        p: P,
        chain: &Chain<P::Real>,
        at: Option<&Rational>,
        side: Sign,
    ) -> Option<Vec<Sign>> {
        let at = at.map(|at| p.ratio(at.numer(), at.denom()));
        let sign = |link: &Coefficients<P::Real>| match &at {
            Some(at) => horner(link, at).sign(),
            None => Some(link.last()?.sign()? * side.pow(link.len() - 1)),
        };
        chain.get_or_init(|| enclosed_chain(self.poly.enclose(p))).as_ref()?.iter().map(sign).collect()
    }
}

fn enclosed_chain<T: Enclosure>(poly: Coefficients<T>) -> Option<Vec<Coefficients<T>>> {
    let mut chain = vec![differentiate(&poly)];
    chain.insert(0, poly);
    while let [.., dividend, divisor] = &chain[..]
        && divisor.len() > 1
    {
        checkpoint();
        let mut rest = dividend.clone();
        for offset in [1, 0] {
            let digit = rest.pop()?.div(divisor.last()?)?;
            rest[offset..].iter_mut().zip(divisor).for_each(|(rest, term)| *rest = rest.sub(&digit.mul(term)));
        }
        chain.push(rest.iter().map(T::neg).collect());
    }
    Some(chain)
}

/// The sequence of the square-free part, each link divided by its content.
fn exact_chain(poly: &Poly) -> Vec<Poly> {
    let distinct = poly.divide(&poly.gcd(&poly.derivative()));
    let mut chain = vec![distinct.clone(), distinct.derivative()];
    while let [.., dividend, divisor] = &chain[..]
        && divisor.degree() > 0
    {
        checkpoint();
        let (mut rest, scale) = (-dividend, Poly::new([divisor.leading().clone().abs()]));
        while rest.degree() >= divisor.degree() {
            let digit = rest.leading() * divisor.leading().clone().signum();
            let term = Poly::new(vec![Integer::ZERO; rest.degree() - divisor.degree()].into_iter().chain([digit]));
            rest = &(&rest * &scale) - &(&term * divisor);
        }
        chain.push(if rest.leading().is_negative() { -&rest.primitive() } else { rest.primitive() });
    }
    chain
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::meter::Meter;
    use crate::roots::real_roots;

    #[test]
    fn counts_agree_with_isolation_and_both_rungs_are_used() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(6);
        let meter = Meter::new(None);
        let check = || {
            for _ in 0..300 {
                let factor = |_| Poly::new([random.random_range(-4..5), random.random_range(-3..4), 1]);
                let poly = (0..4).map(factor).fold(Poly::new([1, -2]), |product, factor| &product * &factor);
                let [low, high] = [-6..1, 1..7].map(|range| Rational::from((random.random_range(range), 2)));
                let (roots, sturm) = (real_roots(&poly), Sturm::new(poly));
                let [above_low, above_high] = [&low, &high]
                    .map(|end| roots.iter().filter(|root| root.compare(&end.clone().into()).is_gt()).count());
                assert_eq!(
                    [sturm.count(None, None), meter.enter(|| sturm.count(Some(&low), Some(&high)))],
                    [roots.len(), above_low - above_high]
                );
            }
        };
        Meter::new(None).run(check).unwrap();
        assert!(meter.rungs().interval > 50 && meter.rungs().sturm > 50);
    }
}
