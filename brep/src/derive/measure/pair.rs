//! Numbers of about 32 digits, each the sum of two doubles.
//!
//! Sums and products are those that Joldes, Muller and Popescu analyse as double-word arithmetic. Each is wrong by
//! less than `2^-103` of its result.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

use rug::{Float, Rational};
use selvedge_kernel::number::{Ball, Bits, Enclosure};

/// The number `high + low`, of which `high` is the nearest double.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Pair {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl Pair {
    /// 2π.
    pub(super) const TURN: Self = Self { high: std::f64::consts::TAU, low: 2.449_293_598_294_706_4e-16 };

    /// The exact sum.
    #[inline]
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let share = high - a;
        Self { high, low: (a - (high - share)) + (b - share) }
    }

    /// The exact sum, where the second term is the smaller.
    #[inline]
    fn ordered_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self { high, low: b - (high - a) }
    }

    /// The exact product. Dekker's halves give it without a fused multiplication, which not every processor has.
    #[inline]
    fn product(a: f64, b: f64) -> Self {
        let [[a_high, a_low], [b_high, b_low]] = [a, b].map(|x| {
            let spread = 134_217_729.0 * x;
            let high = spread - (spread - x);
            [high, x - high]
        });
        let high = a * b;
        Self { high, low: (a_high * b_high - high + a_high * b_low + a_low * b_high) + a_low * b_low }
    }

    pub(super) fn of_float(mut value: Float) -> Self {
        let high = value.to_f64();
        value -= high;
        Self { high, low: value.to_f64() }
    }

    pub(super) fn of_rational(value: &Rational) -> Self {
        Self::of_float(Float::with_val(128, value))
    }

    pub(super) fn to_rational(self) -> Rational {
        let exact = |part: f64| Rational::from_f64(part).unwrap_or_default();
        if self.low == 0.0 { exact(self.high) } else { exact(self.high) + exact(self.low) }
    }

    pub(super) fn enclose(self, bits: Bits) -> Ball {
        Ball::exact(self.high, bits).add(&Ball::exact(self.low, bits))
    }

    pub(super) fn sqrt(self) -> Self {
        let root = self.high.sqrt();
        if root > 0.0 { Self::sum(root, (self - Self::product(root, root)).high / (2.0 * root)) } else { root.into() }
    }

    /// For an angle of at most a half turn: Taylor's series at an eighth of it, and three doublings.
    pub(super) fn sin_cos(self) -> (Self, Self) {
        static RATIOS: LazyLock<[Pair; 11]> =
            LazyLock::new(|| std::array::from_fn(|k| Pair::from(1.0) / Pair::from(((2 * k + 2) * (2 * k + 3)) as f64)));
        let (one, eighth) = (Self::from(1.0), self * 0.125);
        let square = eighth * eighth;
        let sine = eighth * RATIOS.iter().rev().fold(one, |tail, &ratio| one - square * ratio * tail);
        let double = |(sine, cosine): (Self, Self), _| (sine * cosine * 2.0, one - sine * sine * 2.0);
        (0..3).fold((sine, (one - sine * sine).sqrt()), double)
    }

    /// The angle in doubles, and the small turn that is left after it.
    pub(super) fn atan2(self, x: Self) -> Self {
        let angle = Self::from(self.high.atan2(x.high));
        let (sine, cosine) = angle.sin_cos();
        angle + (self * cosine - x * sine) / (x * cosine + self * sine)
    }
}

impl From<f64> for Pair {
    #[inline]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Neg for Pair {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Add for Pair {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (highs, lows) = (Self::sum(self.high, other.high), Self::sum(self.low, other.low));
        let most = Self::ordered_sum(highs.high, highs.low + lows.high);
        Self::ordered_sum(most.high, most.low + lows.low)
    }
}

impl Sub for Pair {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Pair {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let highs = Self::product(self.high, other.high);
        Self::ordered_sum(highs.high, highs.low + (self.high * other.low + self.low * other.high))
    }
}

impl Mul<f64> for Pair {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        let highs = Self::product(self.high, factor);
        Self::ordered_sum(highs.high, highs.low + self.low * factor)
    }
}

impl Div for Pair {
    type Output = Self;

    #[inline]
    fn div(self, divisor: Self) -> Self {
        let rough = self.high / divisor.high;
        Self::ordered_sum(rough, (self - divisor * rough).high / divisor.high)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn every_operation_agrees_with_mpfr() {
        let long = |pair: Pair| Float::with_val(300, pair.high) + pair.low;
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for _ in 0..2000 {
            let [a, b] = [(); 2].map(|()| Pair::from(random.random_range(-9.0..9.0)) / Pair::from(2.9));
            let (x, y, (sine, cosine)) = (long(a), long(b), a.sin_cos());
            let results = [
                (a + b, x.clone() + &y),
                (a - b, x.clone() - &y),
                (a * b, x.clone() * &y),
                (a / b, x.clone() / &y),
                ((a * a).sqrt(), x.clone().abs()),
                (sine + 2.0.into(), x.clone().sin() + 2),
                (cosine + 2.0.into(), x.clone().cos() + 2),
                (a.atan2(b), x.clone().atan2(&y)),
            ];
            for (index, (found, exact)) in results.into_iter().enumerate() {
                let error = (long(found) / exact - 1u32).to_f64().abs();
                assert!(error < 4e-31, "operation {index} on {a:?} and {b:?} is off by {error}");
            }
        }
    }
}
