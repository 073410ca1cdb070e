//! Real algebraic numbers: a simple root of an integer polynomial, refined lazily.
//!
//! The polynomial need not be minimal. An enclosure depends only on the precision asked for, never on what was asked
//! before, so results do not depend on the order in which threads get to a number.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Mutex, PoisonError};

use rug::{Integer, Rational};

use super::newton::Bracket;
use super::{brackets, quadratic_roots};
use crate::meter::{Rung, count, count_closed_form, count_exact};
use crate::number::{Ball, Bits, Double, Dyadic, Enclosure, Interval, Precision, Sign};
use crate::polynomial::fingerprint::Fingerprint;
use crate::polynomial::{Poly, horner};
use crate::{attempt, certify};

/// An exact real algebraic number. Clones share their refinements.
#[derive(Clone, Debug)]
pub struct Algebraic(Arc<Number>);

#[derive(Debug)]
struct Number {
    rough: Interval,
    exact: Exact,
}

#[derive(Debug)]
enum Exact {
    /// Not reduced. The denominator is positive.
    Fraction {
        numerator: Integer,
        denominator: Integer,
    },
    /// Root 0 or 1 of an irreducible quadratic.
    Quadratic {
        poly: Arc<Poly>,
        discriminant: Integer,
        index: usize,
    },
    /// `levels[k]` is `first`, refined through each precision up to `Bits(k)`.
    Isolated {
        poly: Arc<Poly>,
        first: Box<Bracket<Dyadic>>,
        levels: Mutex<Vec<Bracket<Ball>>>,
    },
    Deferred(Arc<dyn Deferred>),
}

/// A number that can be enclosed without its polynomial, which costs far more.
pub(crate) trait Deferred: Debug + Send + Sync + RefUnwindSafe {
    /// The number in a ball that depends on the precision alone.
    fn enclose(&self, bits: Bits) -> Ball;

    /// The same number, with its polynomial.
    fn exact(&self) -> &Algebraic;
}

impl Exact {
    fn enclose<P: Precision>(&self, p: P) -> Option<P::Real> {
        match self {
            Self::Fraction { numerator, denominator } => Some(p.ratio(numerator, denominator)),
            Self::Quadratic { poly, discriminant, index } => {
                let discriminant = p.integer(discriminant, 2 * i64::from(poly.bits()));
                quadratic_roots(&poly.enclose(p), &discriminant)?.into_iter().nth(*index)
            }
            Self::Isolated { poly, first, levels } => Some(p.pick(
                || first.map(|end| end.enclose(Double)).enclosure(),
                |bits| {
                    let mut levels = levels.lock().unwrap_or_else(PoisonError::into_inner);
                    for next in (levels.len() as u32..=bits.0).map(Bits) {
                        let start = levels.last().map_or_else(|| (**first).clone(), |last| last.map(Ball::to_dyadic));
                        levels.push(start.map(|end| end.enclose(next)).refine(next, &poly.enclose(next)));
                    }
                    levels[bits.0 as usize].enclosure()
                },
            )),
            Self::Deferred(number) => p.try_pick(|| None, |bits| Some(number.enclose(bits))),
        }
    }
}

impl Algebraic {
    fn new(exact: Exact) -> Self {
        let tight = |interval: &Interval| interval.is_tight() || !interval.mid().is_finite();
        let rough = exact
            .enclose(Double)
            .filter(|rough| rough.is_tight())
            .unwrap_or_else(|| Bits::escalate(|bits| exact.enclose(bits).map(|ball| ball.to_interval()).filter(tight)));
        Self(Arc::new(Number { rough, exact }))
    }

    /// A number that is in a narrow interval.
    pub(crate) fn deferred(rough: Interval, number: Arc<dyn Deferred>) -> Self {
        Self(Arc::new(Number { rough, exact: Exact::Deferred(number) }))
    }

    fn undeferred(&self) -> Option<&Self> {
        if let Exact::Deferred(number) = &self.0.exact { Some(number.exact()) } else { None }
    }

    /// A fraction, whose denominator is not zero.
    pub fn fraction(numerator: Integer, denominator: Integer) -> Self {
        let (numerator, denominator) =
            if denominator.is_negative() { (-numerator, -denominator) } else { (numerator, denominator) };
        Self::new(Exact::Fraction { numerator, denominator })
    }

    /// The numerator and the positive denominator, if the number is known to be rational.
    pub fn as_fraction(&self) -> Option<(&Integer, &Integer)> {
        match &self.0.exact {
            Exact::Fraction { numerator, denominator } => Some((numerator, denominator)),
            _ => None,
        }
    }

    /// A polynomial that has this number as a simple root.
    pub fn polynomial(&self) -> Cow<'_, Poly> {
        match &self.0.exact {
            Exact::Fraction { numerator, denominator } => {
                Cow::Owned(Poly::new([-numerator.clone(), denominator.clone()]))
            }
            Exact::Quadratic { poly, .. } | Exact::Isolated { poly, .. } => Cow::Borrowed(poly),
            Exact::Deferred(number) => number.exact().polynomial(),
        }
    }

    /// That of its polynomial, or 3 for any higher one.
    pub(crate) fn degree(&self) -> usize {
        match self.0.exact {
            Exact::Fraction { .. } => 1,
            Exact::Quadratic { .. } => 2,
            Exact::Isolated { .. } | Exact::Deferred(_) => 3,
        }
    }

    /// The number at a working precision.
    #[inline]
    pub fn enclose<P: Precision>(&self, p: P) -> P::Real {
        p.pick(|| self.0.rough, |bits| self.0.exact.enclose(bits).expect("a ball keeps an integer's sign"))
    }

    /// The exact order of two numbers.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        if let Some(order) = self.0.rough.compare(&other.0.rough) {
            count(Rung::Interval);
            return order;
        }
        if Arc::ptr_eq(&self.0, &other.0) { Ordering::Equal } else { self.compare_close(other) }
    }

    fn compare_close(&self, other: &Self) -> Ordering {
        if let (Some((a, b)), Some((c, d))) = (self.as_fraction(), other.as_fraction()) {
            count_closed_form();
            return Integer::from(a * d).cmp(&Integer::from(c * b));
        }
        if let Some(order) = attempt!(|p| self.enclose(p).compare(&other.enclose(p))) {
            return order;
        }
        match [self, other].map(Self::undeferred) {
            [None, None] => {}
            [a, b] => return a.unwrap_or(self).compare(b.unwrap_or(other)),
        }
        count_exact(self.degree().max(other.degree()));
        let common = self.polynomial().gcd(&other.polynomial());
        let shared = self.is_root_of_factor(&common) && other.is_root_of_factor(&common);
        let slope = common.derivative();
        // Two simple roots of one polynomial are the same root if it is monotone between them.
        certify!(|p| {
            let (a, b) = (self.enclose(p), other.enclose(p));
            let monotone = || shared && horner(&slope.enclose(p), &a.hull(&b)).sign().is_some();
            a.compare(&b).or_else(|| monotone().then_some(Ordering::Equal))
        })
    }

    /// Whether a primitive factor of the number's own polynomial vanishes. Either it or its cofactor does, never both.
    fn is_root_of_factor(&self, factor: &Poly) -> bool {
        let own = self.polynomial();
        if factor.degree() == 0 || factor.degree() == own.degree() {
            return factor.degree() > 0;
        }
        let cofactor = own.divide(factor);
        certify!(|p| self.filter(p, factor).map(|_| false).or_else(|| self.filter(p, &cofactor).map(|_| true)))
    }

    fn filter<P: Precision>(&self, p: P, poly: &Poly) -> Option<Sign> {
        horner(&poly.enclose(p), &self.enclose(p)).sign()
    }

    /// Whether a polynomial is exactly zero at this number.
    pub fn is_root_of(&self, poly: &Poly) -> bool {
        if poly.degree() == 0 {
            return poly.is_zero();
        }
        if self.as_fraction().is_none() && attempt!(|p| self.filter(p, poly)).is_some() {
            return false;
        }
        if let Some(exact) = self.undeferred() {
            return exact.is_root_of(poly);
        }
        count_exact(self.degree());
        match self.as_fraction() {
            Some((numerator, denominator)) => poly.homogeneous_value(numerator, denominator, poly.degree()).is_zero(),
            None => self.is_root_of_factor(&self.polynomial().gcd(poly)),
        }
    }
}

impl From<Rational> for Algebraic {
    fn from(value: Rational) -> Self {
        let (numerator, denominator) = value.into_numer_denom();
        Self::fraction(numerator, denominator)
    }
}

/// The distinct real roots of a polynomial that is not zero, in rising order.
pub fn real_roots(poly: &Poly) -> Vec<Algebraic> {
    if poly.degree() <= 1 {
        return low_degree_roots(poly);
    }
    let zeros = poly.coefficients().iter().take_while(|coefficient| coefficient.is_zero()).count();
    let mut rest = if zeros == 0 { Cow::Borrowed(poly) } else { Cow::Owned(Poly::new(&poly.coefficients()[zeros..])) };
    while let Some(quotient) = rest.without_circle_factor() {
        rest = Cow::Owned(quotient);
    }
    let counted = |degree: usize| if degree > 2 { count(Rung::Sturm) } else { count_closed_form() };
    // Doubles take long to fail at a repeated root of a high degree.
    let in_doubles = |poly: &Poly| {
        (poly.degree() <= 4 || Fingerprint::of(poly).proves_square_free()).then(|| isolated_roots(Double, poly))?
    };
    let mut roots = match rest.degree() {
        ..=2 => {
            count_closed_form();
            low_degree_roots(&rest)
        }
        degree => in_doubles(&rest).inspect(|_| counted(degree)).unwrap_or_else(|| {
            let factors = rest.square_free_factors();
            counted(factors.iter().map(|(factor, _)| factor.degree()).max().unwrap_or(0));
            let roots = factors.iter().flat_map(|(factor, multiplicity)| match factor.degree() {
                ..=2 => low_degree_roots(factor),
                _ if *multiplicity == 1 => certify!(|p| isolated_roots(p, factor)),
                _ => certify!(|p| isolated_roots(p, factor)).into_iter().map(recognised).collect(),
            });
            roots.collect()
        }),
    };
    roots.extend((zeros > 0).then(|| Rational::new().into()));
    roots.sort_by(Algebraic::compare);
    roots
}

/// The same number, as a fraction if it is a short one. A repeated root is a degeneracy, about which exact questions
/// will be asked, and many of those are at rational places.
fn recognised(root: Algebraic) -> Algebraic {
    let (rough, poly) = (root.0.rough, root.polynomial().into_owned());
    let (mut rest, mut earlier, mut later) = (rough.mid(), [0.0, 1.0], [1.0, 0.0]);
    while later[1] < 1e7 && rest.abs() < 1e7 {
        let digit = rest.floor();
        (earlier, later, rest) = (later, [0, 1].map(|i| digit * later[i] + earlier[i]), (rest - digit).recip());
        let [numerator, denominator] = later.map(|term| Integer::from(term as i64));
        if (later[0] / later[1] - rough.mid()).abs() <= 4.0 * rough.radius()
            && poly.homogeneous_value(&numerator, &denominator, poly.degree()).is_zero()
        {
            let fraction = Algebraic::fraction(numerator, denominator);
            return if fraction.compare(&root).is_eq() { fraction } else { root };
        }
    }
    root
}

fn low_degree_roots(poly: &Poly) -> Vec<Algebraic> {
    match poly.coefficients() {
        [b, a] => vec![Algebraic::fraction((-b).into(), a.clone())],
        [c, b, a] => {
            let discriminant = Integer::from(b.square_ref()) - (Integer::from(a * c) << 2u32);
            let root = |offset: Integer| Algebraic::fraction(offset - b, (a * 2u32).into());
            match discriminant.cmp0() {
                Ordering::Less => Vec::new(),
                Ordering::Equal => vec![root(Integer::ZERO)],
                Ordering::Greater if discriminant.is_perfect_square() => {
                    let offset = discriminant.sqrt();
                    vec![root(-offset.clone()), root(offset)]
                }
                Ordering::Greater => {
                    let poly = Arc::new(poly.clone());
                    let exact =
                        |index| Exact::Quadratic { poly: poly.clone(), discriminant: discriminant.clone(), index };
                    (0..2).map(exact).map(Algebraic::new).collect()
                }
            }
        }
        _ => Vec::new(),
    }
}

fn isolated_roots<P: Precision>(p: P, poly: &Poly) -> Option<Vec<Algebraic>> {
    let brackets = brackets(p, &poly.enclose(p), 0..usize::MAX)?;
    let poly = Arc::new(poly.clone());
    let roots = brackets.into_iter().map(|bracket| {
        let first = Box::new(bracket.map(Enclosure::to_dyadic));
        Algebraic::new(Exact::Isolated { poly: poly.clone(), first, levels: Mutex::default() })
    });
    Some(roots.collect())
}
