//! Arithmetic modulo word-size primes, and the way back to the rationals by Chinese remaindering.

mod echelon;
mod lift;
mod polynomial;

use std::hash::{BuildHasher, Hash};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Integer;
use rustc_hash::FxBuildHasher;

pub use echelon::Echelon;
pub use lift::{Remainders, Threads, lift, lift_on};
pub use polynomial::trimmed;

/// So many products of residues can be added in a `u128` before it has to be reduced.
pub const LONGEST_SUM: usize = 1 << 16;

/// The integers modulo a prime below 2^56. Residues are plain numbers below the prime.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    prime: u64,
    one: Multiplier,
    word: Multiplier,
}

/// A residue with its quotient `value * 2^64 / prime`, which makes products with it cheap (Shoup).
#[derive(Clone, Copy, Debug)]
struct Multiplier {
    value: u64,
    quotient: u64,
}

impl Multiplier {
    const fn new(value: u64, prime: u64) -> Self {
        Self { value, quotient: (((value as u128) << 64) / prime as u128) as u64 }
    }

    #[inline]
    fn times(self, word: u64, prime: u64) -> u64 {
        let quotient = ((u128::from(self.quotient) * u128::from(word)) >> 64) as u64;
        let product = self.value.wrapping_mul(word).wrapping_sub(quotient.wrapping_mul(prime));
        product.min(product.wrapping_sub(prime))
    }
}

impl Field {
    pub const fn new(prime: u64) -> Self {
        Self { prime, one: Multiplier::new(1, prime), word: Multiplier::new(prime.wrapping_neg() % prime, prime) }
    }

    pub fn prime(self) -> u64 {
        self.prime
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        self.add(a, self.prime - b)
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn reduce(self, wide: u128) -> u64 {
        self.add(self.word.times((wide >> 64) as u64, self.prime), self.one.times(wide as u64, self.prime))
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The inverse of a residue that is not zero.
    pub fn inverse(self, a: u64) -> u64 {
        let (mut remainders, mut cofactors) = ((self.prime, a), (0, 1));
        while remainders.1 > 1 {
            cofactors = (cofactors.1, cofactors.0 - (remainders.0 / remainders.1) as i64 * cofactors.1);
            remainders = (remainders.1, remainders.0 % remainders.1);
        }
        self.signed(cofactors.1)
    }

    pub fn signed(self, value: i64) -> u64 {
        value.rem_euclid(self.prime as i64) as u64
    }

    pub fn residue(self, value: &Integer) -> u64 {
        let limbs = value.as_limbs().iter().rev();
        let size =
            limbs.fold(0, |high, limb| self.reduce(u128::from(high) << (8 * size_of_val(limb)) | u128::from(*limb)));
        if value.is_negative() { self.neg(size) } else { size }
    }

    /// The sum of products, of which there are at most [`LONGEST_SUM`].
    #[inline]
    pub fn dot<'a>(self, a: impl IntoIterator<Item = &'a u64>, b: impl IntoIterator<Item = &'a u64>) -> u64 {
        self.reduce(a.into_iter().zip(b).map(|(&a, &b)| u128::from(a) * u128::from(b)).sum())
    }

    /// Adds `factor * terms` to `sums`.
    pub fn add_scaled(self, sums: &mut [u64], factor: u64, terms: &[u64]) {
        let factor = Multiplier::new(factor, self.prime);
        sums.iter_mut().zip(terms).for_each(|(sum, &term)| *sum = self.add(*sum, factor.times(term, self.prime)));
    }

    pub fn scale(self, terms: &mut [u64], factor: u64) {
        let factor = Multiplier::new(factor, self.prime);
        terms.iter_mut().for_each(|term| *term = factor.times(*term, self.prime));
    }

    /// A square root of -1. Each prime of [`Dice::field`] has one.
    pub fn imaginary_unit(self) -> u64 {
        self.pow(WITNESS, self.prime / 4)
    }

    /// Arbitrary residues that depend on the prime and the stream alone, so that a thread can draw its own.
    pub fn arbitrary(self, stream: u64) -> impl Iterator<Item = u64> {
        let mut generator = ChaCha8Rng::seed_from_u64(self.prime ^ stream.rotate_right(8));
        std::iter::repeat_with(move || generator.random_range(1..self.prime))
    }
}

/// A quadratic non-residue of every prime that is used.
const WITNESS: u64 = 3;

/// The source of every arbitrary choice. It is seeded with the problem, so that results are reproducible and yet no
/// fixed input meets the same primes as its neighbours.
#[derive(Debug)]
pub struct Dice {
    generator: ChaCha8Rng,
    multiple: u64,
}

impl Dice {
    /// Primes are `k * 2^28 + 1` with `k` in this range.
    const MULTIPLES: std::ops::Range<u64> = 1 << 27..1 << 28;

    pub fn new(problem: impl Hash) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(FxBuildHasher.hash_one(problem));
        Self { multiple: generator.random_range(Self::MULTIPLES), generator }
    }

    /// The field of a new prime. Proth's theorem proves it prime with one power.
    pub fn field(&mut self) -> Field {
        loop {
            self.multiple =
                Some(self.multiple + 1).filter(|k| Self::MULTIPLES.contains(k)).unwrap_or(Self::MULTIPLES.start);
            let candidate = self.multiple << 28 | 1;
            if candidate % 3 == 2
                && [5, 7, 11, 13, 17, 19, 23, 29, 31, 37].iter().all(|&small| !candidate.is_multiple_of(small))
            {
                let field = Field::new(candidate);
                if field.pow(WITNESS, candidate / 2) == candidate - 1 {
                    return field;
                }
            }
        }
    }

    /// An integer that is not zero, of at most this size.
    pub fn integer(&mut self, size: i64) -> i64 {
        self.generator.random_range(1..=size) * if self.generator.random() { 1 } else { -1 }
    }

    pub fn integers(&mut self, count: usize, size: i64) -> Vec<i64> {
        (0..count).map(|_| self.integer(size)).collect()
    }
}

#[cfg(test)]
mod tests;
