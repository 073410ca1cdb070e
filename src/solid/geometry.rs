//! The geometry of faces, edges and vertices.

use rug::{Integer, Rational};
use selvedge_kernel::number::MOST_DIGITS;

use super::{Edge, Face, Vertex};
use crate::error::invalid;
use crate::{Options, Result, SurfaceKind};

/// A real root of a polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AlgebraicNumber {
    /// The coefficients of a polynomial that has it as a simple root, from the constant one up.
    pub polynomial: Vec<Integer>,
    /// A closed interval that holds it, and no other root.
    pub interval: [Rational; 2],
}

impl Face<'_> {
    /// What it lies on.
    pub fn kind(self) -> SurfaceKind {
        self.data.own.brep.surface_kind(self.id)
    }

    /// The polynomial that vanishes on it and is positive just outside it: coefficients, with powers of `x`, `y`, `z`.
    pub fn equation(self) -> Vec<(Integer, [usize; 3])> {
        self.data.own.brep.equation(self.id, &self.data.motion.exact)
    }

    /// A point inside it, and the outward unit normal there, both rounded.
    pub fn sample(self) -> Result<[[f64; 3]; 2]> {
        let ([point, normal], motion) =
            (Options::new().run(|_| Ok(self.data.own.brep.sample(self.id)))?, &self.data.motion);
        Ok([motion.point(point), motion.normal(normal)])
    }
}

impl Edge<'_> {
    /// Whether it is a piece of a line.
    pub fn is_straight(self) -> bool {
        self.data.own.brep.is_straight(self.id)
    }

    /// Points on it from its start to its end, whose polyline is within `chord` of it. That may be as small as a
    /// billionth of the square root of the solid's area.
    pub fn polyline(self, chord: f64) -> Result<Vec<[f64; 3]>> {
        let least = || {
            let mass = &self.data.measured().mass;
            (1e-9 * mass.area.sqrt()).max(1e-13 * mass.centroid.iter().fold(0.0, |most, x| x.abs().max(most)))
        };
        Options::new().chord(chord).run(|_| match !self.is_straight() && chord < least() {
            true => Err(invalid(format!("a chord of {chord:e} is too fine: the least is {:.1e}", 1.05 * least()))),
            false => Ok(self
                .data
                .own
                .brep
                .polyline(self.id, chord)
                .into_iter()
                .map(|at| self.data.motion.point(at))
                .collect()),
        })
    }
}

impl Vertex<'_> {
    fn placed(self) -> selvedge_brep::topology::Vertex {
        let motion = &self.data.motion;
        if motion.is_identity() { self.stored().clone() } else { self.stored().mapped(&motion.exact) }
    }

    /// The coordinates, rounded.
    pub fn position(self) -> [f64; 3] {
        self.placed().position()
    }

    /// The coordinates to so many significant digits, from 1 to 100,000. Each is off by less than 0.51 units in its
    /// last place, and `0` is exactly zero.
    pub fn decimals(self, digits: u32) -> Result<[String; 3]> {
        self.decimals_with(digits, &Options::new())
    }

    /// The same, under these options.
    pub fn decimals_with(self, digits: u32, options: &Options) -> Result<[String; 3]> {
        if !(1..=MOST_DIGITS).contains(&digits) {
            return Err(invalid(format!("the number of digits must be from 1 to {MOST_DIGITS}")));
        }
        options.run(|_| Ok(self.placed().decimals(digits)))
    }

    /// The coordinates, exactly.
    pub fn exact(self) -> Result<[AlgebraicNumber; 3]> {
        self.exact_with(&Options::new())
    }

    /// The same, under these options. Where quartic surfaces meet, this can cost more than the evaluation did.
    pub fn exact_with(self, options: &Options) -> Result<[AlgebraicNumber; 3]> {
        let public = |selvedge_brep::exact::Number { polynomial, interval }| AlgebraicNumber { polynomial, interval };
        options.run(|_| Ok(self.placed().coordinates().map(public)))
    }
}
