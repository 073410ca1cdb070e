//! A surface that is known exactly.

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::csg::Vector;

/// A polynomial in `N` variables, as its coefficients with their powers.
pub type Terms<const N: usize> = Vec<(Integer, [u32; N])>;

/// One sheet of an algebraic surface.
#[derive(Debug)]
pub struct Algebraic {
    /// The polynomial in `x`, `y` and `z` that vanishes on it.
    pub equation: Terms<3>,
    /// Its homogeneous coordinates `x`, `y`, `z` and `w`, as the evaluator charts them.
    pub chart: [Terms<2>; 4],
}

fn monomial(point: &Vector, powers: [u32; 3]) -> Rational {
    point.0.iter().zip(powers).map(|(coordinate, power)| coordinate.clone().pow(power)).product()
}

impl Algebraic {
    /// That of its equation.
    pub fn degree(&self) -> u32 {
        self.equation.iter().map(|(_, powers)| powers.iter().sum()).max().unwrap_or(0)
    }

    /// The value of its equation at a point.
    pub fn value(&self, point: &Vector) -> Rational {
        self.equation.iter().map(|(factor, powers)| monomial(point, *powers) * factor).sum()
    }

    /// The gradient of its equation at a point.
    pub fn gradient(&self, point: &Vector) -> Vector {
        let slope = |axis: usize| {
            let term = |&(ref factor, mut powers): &(Integer, [u32; 3])| {
                let power = powers[axis];
                powers[axis] = power.saturating_sub(1);
                monomial(point, powers) * factor * power
            };
            self.equation.iter().map(term).sum()
        };
        Vector([0, 1, 2].map(slope))
    }
}
