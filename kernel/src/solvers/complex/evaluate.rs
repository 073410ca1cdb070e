//! The value of a polynomial at an exact complex point, with a bound on its error.
//!
//! Long values come from division by the real quadratic that vanishes at the point, which takes half the products of
//! Horner's rule. The computed quotient is exact for slightly changed coefficients, and the changes add up to less
//! than `64 (n + 2)² Σ |a_k| |z|^k` rounding units.

use rug::{Assign, Float};

use crate::meter::checkpoint;
use crate::number::Wide;
use crate::polynomial::{ComplexPoly, Poly};

/// An exact point, with its nearest short one.
#[derive(Clone, Debug)]
pub(super) struct Centre {
    pub parts: [Float; 2],
    pub rough: Wide,
}

impl Centre {
    pub fn new(parts: [Float; 2]) -> Self {
        Self { rough: Wide::from_floats(parts.each_ref()), parts }
    }

    pub fn bits(&self) -> u32 {
        self.parts[0].prec()
    }

    /// The point moved, and long enough to keep the leading bits of the step.
    pub fn moved(&self, step: Wide) -> Self {
        if step.is_zero() {
            return self.clone();
        }
        let bits = (self.rough.rough_log2() - step.rough_log2()).max(0) as u32 + 60;
        let steps = step.to_floats();
        Self::new([0, 1].map(|i| Float::with_val(bits, &self.parts[i] + &steps[i])))
    }

    /// The difference, with a relative error below 2^-36.
    #[inline]
    pub fn minus(&self, other: &Self) -> Wide {
        let rough = self.rough - other.rough;
        if rough.rough_log2() + 12 > self.rough.rough_log2() { rough } else { self.minus_close(other) }
    }

    fn minus_close(&self, other: &Self) -> Wide {
        let parts = [0, 1].map(|i| Float::with_val(f64::MANTISSA_DIGITS, &self.parts[i] - &other.parts[i]));
        Wide::from_floats(parts.each_ref())
    }
}

/// A polynomial of positive degree, in each form that evaluation needs.
#[derive(Debug)]
pub(super) struct Evaluator {
    pub poly: ComplexPoly,
    pub rough: Vec<Wide>,
    sizes: Vec<Wide>,
    /// The real and the imaginary parts of the coefficients, exactly.
    parts: [Vec<Float>; 2],
}

impl Evaluator {
    pub fn new(poly: ComplexPoly) -> Self {
        let rough: Vec<_> = (0..=poly.degree()).map(|power| Wide::from_integers(poly.coefficient(power))).collect();
        let exact =
            |part: &Poly| part.coefficients().iter().map(|c| Float::with_val(c.significant_bits().max(1), c)).collect();
        Self { sizes: rough.iter().map(|c| c.size()).collect(), rough, parts: [&poly.re, &poly.im].map(exact), poly }
    }

    pub fn degree(&self) -> usize {
        self.rough.len() - 1
    }

    /// The value, the derivative, and the logarithm of a bound on the value's error.
    pub fn rough_value(&self, z: Wide) -> (Wide, Wide, f64) {
        let (mut value, mut slope, mut total, size) = (Wide::ZERO, Wide::ZERO, Wide::ZERO, z.size());
        for (&coefficient, &weight) in self.rough.iter().zip(&self.sizes).rev() {
            (value, slope, total) = (value * z + coefficient, slope * z + value, total * size + weight);
        }
        (value, slope, total.log2() + (self.rough.len() as f64).log2() - 50.0)
    }

    /// The logarithm of a bound on the error of [`Self::value`], plus its number of bits.
    pub fn noise(&self, z: Wide) -> f64 {
        let size = z.size();
        let total = self.sizes.iter().rev().fold(Wide::ZERO, |total, &weight| total * size + weight);
        total.log2() + 2.0 * (self.degree() as f64 + 2.0).log2() + 6.0
    }

    /// The value, and the derivative if it is asked for.
    pub fn value(&self, z: &Centre, bits: u32, with_slope: bool) -> [[Float; 2]; 2] {
        checkpoint();
        let [[re, im], [slope_re, slope_im]] = real_value(&self.parts[0], z, bits, with_slope);
        if self.parts[1].is_empty() {
            return [[re, im], [slope_re, slope_im]];
        }
        let [value, slope] = real_value(&self.parts[1], z, bits, with_slope);
        [[re - &value[1], im + &value[0]], [slope_re - &slope[1], slope_im + &slope[0]]]
    }
}

/// Synthetic division by `x² - sum x + product`, which keeps the last two digits.
pub(super) struct Division<'a> {
    sum: &'a Float,
    product: &'a Float,
    pub last: Float,
    pub before: Float,
    scratch: Float,
}

impl<'a> Division<'a> {
    pub fn new(sum: &'a Float, product: &'a Float) -> Self {
        let [last, before, scratch] = [(); 3].map(|()| Float::new(sum.prec()));
        Self { sum, product, last, before, scratch }
    }

    pub fn push(&mut self, coefficient: &Float) {
        self.before *= self.product;
        self.scratch.assign(self.sum * &self.last);
        self.scratch -= &self.before;
        self.before.assign(&self.scratch + coefficient);
        std::mem::swap(&mut self.last, &mut self.before);
    }

    /// The value of the dividend so far, at a root of the divisor.
    fn value(&self, [x, y]: &[Float; 2]) -> [Float; 2] {
        [&self.last - self.before.clone() * x, self.before.clone() * y]
    }
}

fn real_value(coefficients: &[Float], z: &Centre, bits: u32, with_slope: bool) -> [[Float; 2]; 2] {
    let [x, y] = &z.parts;
    if y.is_zero() {
        let (mut value, mut slope) = (Float::new(bits), Float::new(bits));
        for coefficient in coefficients.iter().rev() {
            if with_slope {
                slope *= x;
                slope += &value;
            }
            value *= x;
            value += coefficient;
        }
        return [value, slope].map(|part| [part, Float::new(bits)]);
    }
    let (sum, product) = (Float::with_val(bits, x) << 1, Float::with_val(bits, x * x + y * y));
    let (mut first, mut second) = (Division::new(&sum, &product), Division::new(&sum, &product));
    for (power, coefficient) in coefficients.iter().enumerate().rev() {
        first.push(coefficient);
        if with_slope && power >= 2 {
            second.push(&first.last);
        }
    }
    let [re, im] = second.value(&z.parts).map(|part| (part * y) << 1);
    [first.value(&z.parts), [&first.before - im, re]]
}
