//! Short fractions near a number.

use std::array::from_fn;

use rug::{Integer, Rational};

/// The first convergent of a continued fraction that is within `error` of the value.
pub fn simplest_near(value: &Rational, error: f64) -> Rational {
    let (mut rest, mut previous, mut current) =
        (value.clone(), [Integer::ZERO, Integer::from(1)], [Integer::from(1), Integer::ZERO]);
    loop {
        let (fraction, whole) = rest.fract_floor(Integer::new());
        let next = from_fn(|i| Integer::from(&whole * &current[i]) + &previous[i]);
        previous = std::mem::replace(&mut current, next);
        let convergent = Rational::from((&current[0], &current[1]));
        if fraction.is_zero() || Rational::from(&convergent - value).abs() <= error {
            return convergent;
        }
        rest = fraction.recip();
    }
}
