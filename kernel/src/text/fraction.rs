//! The value of an expression, and the limits on expanding one.

use rug::Rational;

use super::{Place, SyntaxError};
use crate::polynomial::Multi;

const HIGHEST_DEGREE: u32 = 100_000;
const LONGEST_COEFFICIENT: u32 = 4_000_000;
/// For one product: the pairs of terms, and those times the length of a coefficient.
const MOST_PAIRS: u64 = 5_000_000;
const MOST_WORK: u64 = 8_000_000_000;

/// A quotient of polynomials, not reduced.
#[derive(Clone, Debug)]
pub struct Fraction {
    numerator: Multi,
    /// A denominator that is not constant, and where the first such division is.
    denominator: Option<(Multi, Place)>,
}

impl From<Multi> for Fraction {
    fn from(numerator: Multi) -> Self {
        Self { numerator, denominator: None }
    }
}

fn product(a: &Multi, b: &Multi, place: Place) -> Result<Multi, SyntaxError> {
    let (degree, bits) = (a.degree() + b.degree(), a.bits().saturating_add(b.bits()));
    let pairs = a.terms().len() as u64 * b.terms().len() as u64;
    if degree > HIGHEST_DEGREE {
        Err(place.error(format!("the degree passes the limit of {HIGHEST_DEGREE}")))
    } else if bits > LONGEST_COEFFICIENT {
        Err(place.error(format!("a coefficient passes the limit of {LONGEST_COEFFICIENT} bits")))
    } else if pairs > MOST_PAIRS || pairs * u64::from(bits) > MOST_WORK {
        Err(place.error(format!("this is too large to expand: it takes {pairs} products of {bits} bits")))
    } else {
        Ok(a * b)
    }
}

impl Fraction {
    /// The value, unless it divides by a variable.
    pub fn polynomial(&self) -> Result<&Multi, SyntaxError> {
        match self.denominator {
            Some((_, place)) => Err(place.error("this divides by a variable: multiply through by the denominator")),
            None => Ok(&self.numerator),
        }
    }

    /// The numerator, and the denominator, which is not zero.
    pub fn parts(&self) -> [Multi; 2] {
        let one = || Multi::constant(self.numerator.variables(), 1);
        [self.numerator.clone(), self.denominator.as_ref().map_or_else(one, |(denominator, _)| denominator.clone())]
    }

    pub(super) fn as_constant(&self) -> Option<Rational> {
        self.polynomial().ok()?.as_constant()
    }

    pub(super) fn negated(self) -> Self {
        Self { numerator: -&self.numerator, ..self }
    }

    pub(super) fn plus(mut self, mut other: Self, place: Place) -> Result<Self, SyntaxError> {
        if self.denominator.as_ref().map(|own| &own.0) != other.denominator.as_ref().map(|other| &other.0) {
            let [own, others] = [&self, &other]
                .map(|side| Self { numerator: side.parts()[1].clone(), denominator: side.denominator.clone() });
            (self, other) = (self.times(&others, place)?, other.times(&own, place)?);
        }
        self.numerator += &other.numerator;
        Ok(self)
    }

    pub(super) fn times(&self, other: &Self, place: Place) -> Result<Self, SyntaxError> {
        let denominator = match (&self.denominator, &other.denominator) {
            (Some((a, first)), Some((b, _))) => Some((product(a, b, place)?, *first)),
            (a, b) => a.as_ref().or(b.as_ref()).cloned(),
        };
        Ok(Self { numerator: product(&self.numerator, &other.numerator, place)?, denominator })
    }

    pub(super) fn inverse(&self, place: Place) -> Result<Self, SyntaxError> {
        let [numerator, denominator] = self.parts();
        match numerator.as_constant() {
            Some(constant) if constant.is_zero() => Err(place.error("this divides by zero")),
            Some(constant) => Ok(denominator.scaled(&constant.recip()).into()),
            None => Ok(Self { numerator: denominator, denominator: Some((numerator, place)) }),
        }
    }

    pub(super) fn power(&self, exponent: i32, place: Place) -> Result<Self, SyntaxError> {
        match exponent {
            ..0 => self.inverse(place)?.power(-exponent, place),
            0 => Ok(Multi::constant(self.numerator.variables(), 1).into()),
            1 => Ok(self.clone()),
            _ if exponent % 2 == 1 => self.power(exponent - 1, place)?.times(self, place),
            _ => self.power(exponent / 2, place).and_then(|half| half.times(&half, place)),
        }
    }
}
