//! Narrows one isolated root by Newton's method, doubling the precision at each step.

use std::sync::{Arc, Mutex, PoisonError};

use rug::Float;

use super::evaluate::{Centre, Evaluator};
use super::isolate::Disc;
use crate::meter::give_up;
use crate::number::{Ball, Bits, Complex, Precision, Wide};

/// A simple root that is not zero.
#[derive(Debug)]
pub(super) struct Isolated {
    evaluator: Arc<Evaluator>,
    disc: Disc,
    /// Whether the real part is exactly zero, and whether the imaginary part is.
    pub vanishes: [bool; 2],
    /// Each is computed from the disc, so that it does not depend on which were asked for before.
    levels: Mutex<Vec<(Bits, Complex<Ball>)>>,
}

impl Isolated {
    /// If the roots are symmetric about an axis that the disc comes near, the mirror image of its root is too near
    /// to be another.
    pub fn new(evaluator: Arc<Evaluator>, disc: Disc, symmetric: [bool; 2]) -> Self {
        let near = |part: &Float| part.get_exp().is_none_or(|exponent| f64::from(exponent) <= disc.radius + 2.0);
        let vanishes = [0, 1].map(|i| symmetric[i] && near(&disc.centre.parts[i]));
        Self { evaluator, disc, vanishes, levels: Mutex::default() }
    }

    /// For a root of a real polynomial that is not real.
    pub fn is_above_axis(&self) -> bool {
        self.disc.centre.parts[1].is_sign_positive()
    }

    pub fn enclose(&self, bits: Bits) -> Complex<Ball> {
        let mut levels = self.levels.lock().unwrap_or_else(PoisonError::into_inner);
        let known = levels.iter().position(|(level, _)| *level == bits).unwrap_or_else(|| {
            let (centre, error) = self.refine(self.disc.centre.rough.log2() - f64::from(bits.bits()) + 8.0);
            let [re, im] = [0, 1].map(|i| match self.vanishes[i] {
                true => bits.exact(0.0),
                false => Ball::from_float(&centre.parts[i], bits).widened(error.ceil() as i64),
            });
            levels.push((bits, Complex { re, im }));
            levels.len() - 1
        });
        levels[known].1.clone()
    }

    /// A point, and the logarithm of a bound on its distance from the root, which is at most `goal`.
    fn refine(&self, goal: f64) -> (Centre, f64) {
        let Disc { centre: start, radius, steepness, crowding } = &self.disc;
        let on_axis = |parts: [Float; 2]| {
            Centre::new([0, 1].map(|i| if self.vanishes[i] { Float::new(parts[i].prec()) } else { parts[i].clone() }))
        };
        let (mut centre, mut error, mut last) = (on_axis(start.parts.clone()), *radius, false);
        for _ in 0..200 {
            let noise = self.evaluator.noise(centre.rough) - steepness;
            // The point is about twice as good as the last bound, and the step doubles that again.
            let aim = (4.0 * (error + crowding) - crowding - 32.0).max(goal - 4.0);
            let bits = ((noise - aim).max(64.0) as u32 + 2).next_multiple_of(64) - 1;
            let [value, slope] = self.evaluator.value(&centre, bits, !last);
            error = (Wide::from_floats(value.each_ref()).log2() - steepness).max(noise - f64::from(bits)) + 1.1;
            if error <= goal && centre.minus(start).log2() <= radius + 0.9 {
                return (centre, error);
            }
            if last {
                last = false;
                continue;
            }
            let ([a, b], [c, d]) = (&value, &slope);
            let norm = Float::with_val(bits, c * c + d * d);
            let step =
                [Float::with_val(bits, a * c + b * d), Float::with_val(bits, b * c - a * d)].map(|part| part / &norm);
            centre = on_axis([0, 1].map(|i| Float::with_val(bits, &centre.parts[i] - &step[i])));
            last = aim < goal && 2.0 * error + crowding < goal;
        }
        give_up("internal error: Newton's method left an isolating disc")
    }
}
