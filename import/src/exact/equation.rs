//! The equation of an exact surface.

use rug::ops::Pow;
use rug::{Integer, Rational};
use selvedge_model::boundary::Algebraic;
use selvedge_model::csg::Vector;

fn monomial(point: &Vector, powers: [u32; 3]) -> Rational {
    point.0.iter().zip(powers).map(|(coordinate, power)| coordinate.clone().pow(power)).product()
}

/// The highest sum of powers.
pub(super) fn degree(surface: &Algebraic) -> u32 {
    surface.equation.iter().map(|(_, powers)| powers.iter().sum()).max().unwrap_or(0)
}

/// The value at a point.
pub(super) fn value(surface: &Algebraic, point: &Vector) -> Rational {
    surface.equation.iter().map(|(factor, powers)| monomial(point, *powers) * factor).sum()
}

/// The gradient at a point.
pub(super) fn gradient(surface: &Algebraic, point: &Vector) -> Vector {
    let slope = |axis: usize| {
        let term = |&(ref factor, mut powers): &(Integer, [u32; 3])| {
            let power = powers[axis];
            powers[axis] = power.saturating_sub(1);
            monomial(point, powers) * factor * power
        };
        surface.equation.iter().map(term).sum()
    };
    Vector([0, 1, 2].map(slope))
}
