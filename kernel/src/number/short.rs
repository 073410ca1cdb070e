//! Floating-point numbers of 128 bits that need no allocation: the midpoints of the shortest balls.
//!
//! Each operation rounds to nearest, and says whether that may have changed the result. The error is then less than
//! one unit in the last place.

use rug::{Float, Integer};

use super::interval::power_of_two;

/// The number `± digits * 2^(exponent - 128)`. The highest bit of the digits is set, unless they are zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Short {
    digits: u128,
    pub(super) exponent: i64,
    pub(super) negative: bool,
}

/// A result, and whether it was rounded.
pub(super) type Rounded = (Short, bool);

const TOP: u128 = 1 << 127;

impl Short {
    pub(super) const BITS: u32 = 128;
    const ZERO: Self = Self { digits: 0, exponent: i64::MIN / 8, negative: false };

    /// Rounds `± (high + low / 2^128) * 2^(exponent - 128)`. With `lost`, bits far below the last place are missing.
    #[inline]
    fn round([high, low]: [u128; 2], exponent: i64, negative: bool, lost: bool) -> Rounded {
        let (high, low, exponent) = if high == 0 { (low, 0, exponent - 128) } else { (high, low, exponent) };
        if high == 0 {
            return (Self::ZERO, false);
        }
        let shift = high.leading_zeros();
        let (digits, rest) = (high << shift | low >> 1 >> (127 - shift), low << shift);
        let (digits, carry) = digits.overflowing_add(rest >> 127);
        let exponent = exponent - i64::from(shift) + i64::from(carry);
        (Self { digits: digits | TOP, exponent, negative }, lost || rest != 0)
    }

    /// A finite double.
    #[inline]
    pub(super) fn from_f64(value: f64) -> Self {
        let (field, fraction) = ((value.to_bits() >> 52) & 0x7ff, value.to_bits() & ((1 << 52) - 1));
        let digits = fraction | u64::from(field > 0) << 52;
        Self::round([digits.into(), 0], field.max(1) as i64 - 1075 + 128, value < 0.0, false).0
    }

    #[inline]
    pub(super) fn from_integer(value: &Integer) -> Rounded {
        let limbs = value.as_limbs();
        let width = limbs.first().map_or(64, |limb| 8 * size_of_val(limb));
        let skipped = limbs.len().saturating_sub(256 / width);
        let words = limbs[skipped..].iter().rev().fold([0, 0], |[high, low]: [u128; 2], &limb| {
            [high << width | low >> (128 - width), low << width | u128::from(limb)]
        });
        Self::round(words, 256 + (skipped * width) as i64, value.is_negative(), skipped > 0)
    }

    /// The same number, if it is finite and has this precision.
    pub(super) fn from_float(value: &Float) -> Option<Self> {
        (value.prec() == Self::BITS).then_some(())?;
        if value.is_zero() {
            return Some(Self::ZERO);
        }
        let digits = value.get_significand()?.as_abs().to_u128()?;
        Some(Self { digits, exponent: value.get_exp()?.into(), negative: value.is_sign_negative() })
    }

    pub(super) fn to_float(self) -> Float {
        let size = Float::with_val(Self::BITS, self.digits);
        let size = if self.is_zero() { size } else { size << (self.exponent - 128) as isize };
        if self.negative { -size } else { size }
    }

    /// The nearest double.
    #[inline]
    pub(super) fn to_f64(self) -> f64 {
        if !self.is_zero() && self.exponent.abs() > 900 {
            return self.to_float().to_f64();
        }
        let leading = (self.digits >> 65) as i64 | i64::from(self.digits << 63 != 0);
        (if self.negative { -leading } else { leading }) as f64 * power_of_two(self.exponent - 63)
    }

    #[inline]
    pub(super) fn is_zero(self) -> bool {
        self.digits == 0
    }

    /// The size over `2^exponent`, cut to the length of a double.
    #[inline]
    pub(super) fn mantissa(self) -> f64 {
        (self.digits >> 75) as i64 as f64 * power_of_two(-53)
    }

    #[inline]
    pub(super) fn neg(self) -> Self {
        Self { negative: !self.negative && !self.is_zero(), ..self }
    }

    #[inline]
    pub(super) fn shift(self, exponent: i64) -> Self {
        if self.is_zero() { self } else { Self { exponent: self.exponent + exponent, ..self } }
    }

    #[inline]
    pub(super) fn add(self, other: Self) -> Rounded {
        let in_order = (self.exponent, self.digits) >= (other.exponent, other.digits);
        let (large, small) = if in_order { (self, other) } else { (other, self) };
        // Bits are lost only beyond a gap across which at most one cancels.
        let (high, low, lost) = match large.exponent - small.exponent {
            gap @ ..128 => (small.digits >> gap, small.digits << 1 << (127 - gap), false),
            gap @ ..256 => (0, small.digits >> (gap - 128), true),
            _ => return (large, !small.is_zero()),
        };
        if large.negative != small.negative {
            let words = [large.digits - high - u128::from(low != 0), low.wrapping_neg()];
            return Self::round(words, large.exponent, large.negative, lost);
        }
        match large.digits.overflowing_add(high) {
            (sum, false) => Self::round([sum, low], large.exponent, large.negative, lost),
            // The lowest bit of the low word is zero here.
            (sum, true) => {
                Self::round([TOP | sum >> 1, sum << 127 | low >> 1], large.exponent + 1, large.negative, lost)
            }
        }
    }

    #[inline]
    pub(super) fn mul(self, other: Self) -> Rounded {
        let halves = |word: u128| [word >> 64, word & u128::from(u64::MAX)];
        let ([a, b], [c, d]) = (halves(self.digits), halves(other.digits));
        let ([carry, lowest], [first, second]) = (halves(b * d), [halves(a * d), halves(b * c)]);
        let [carry, next] = halves(carry + first[1] + second[1]);
        let words = [a * c + first[0] + second[0] + carry, next << 64 | lowest];
        Self::round(words, self.exponent + other.exponent, self.negative != other.negative, false)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn assert_rounds((found, rounded): Rounded, exact: &Float) {
        let error = Float::with_val(2000, found.to_float() - exact).abs();
        assert!(error.is_zero() || rounded && error < Float::with_val(2, 1) << (found.exponent - 128) as isize);
        assert!(found.is_zero() || found.digits >= TOP);
        assert_eq!(found.to_f64(), found.to_float().to_f64());
    }

    #[test]
    fn results_are_within_one_place_of_the_exact_ones() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for case in 0..20_000 {
            let [a, b] = [0; 2].map(|_| {
                let tail = random.random::<u128>() >> random.random_range(0..128);
                let digits = [tail, !tail, 0, u128::MAX, tail << 64][random.random_range(0..5)];
                let reach = [1, 70, 150][case % 3];
                Short::round([digits, 0], random.random_range(-reach..=reach), random.random(), false).0
            });
            let [x, y] = [a, b].map(Short::to_float);
            assert_rounds(a.add(b), &Float::with_val(2000, &x + &y));
            assert_rounds(a.mul(b), &Float::with_val(2000, &x * &y));
            assert_rounds((Short::from_float(&x).unwrap(), false), &x);
            let integer = (Integer::from(a.digits) << (case % 300)) - b.digits;
            assert_rounds(Short::from_integer(&integer), &Float::with_val(2000, &integer));
        }
        for value in [0.0, -1.0, 0.1, 5e-324, f64::MIN_POSITIVE, f64::MAX] {
            assert_rounds((Short::from_f64(value), false), &Float::with_val(53, value));
        }
    }
}
