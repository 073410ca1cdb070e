//! The sign of a real number.

use std::cmp::Ordering;
use std::ops::{Mul, Neg};

/// The sign of a real number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sign {
    /// Below zero.
    Negative,
    /// Exactly zero.
    #[default]
    Zero,
    /// Above zero.
    Positive,
}

impl Sign {
    /// `Positive` for true, and `Negative` for false.
    pub fn positive_if(condition: bool) -> Self {
        if condition { Self::Positive } else { Self::Negative }
    }

    /// The sign of a power of the number.
    pub fn pow(self, exponent: usize) -> Self {
        (0..exponent).fold(Self::Positive, |product, _| product * self)
    }
}

impl From<Ordering> for Sign {
    fn from(order: Ordering) -> Self {
        match order {
            Ordering::Less => Self::Negative,
            Ordering::Equal => Self::Zero,
            Ordering::Greater => Self::Positive,
        }
    }
}

impl From<Sign> for Ordering {
    fn from(sign: Sign) -> Self {
        sign.cmp(&Sign::Zero)
    }
}

impl Neg for Sign {
    type Output = Self;

    fn neg(self) -> Self {
        Self::Zero.cmp(&self).into()
    }
}

impl Mul for Sign {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        match self {
            Self::Negative => -other,
            Self::Zero => Self::Zero,
            Self::Positive => other,
        }
    }
}
