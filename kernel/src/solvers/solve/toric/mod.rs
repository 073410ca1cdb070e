//! The general engine of Ouchi and Keyser's paper on the RUR: sparse resultants and Rojas's toric perturbation.
//!
//! The system is made square, and each polynomial `f` is moved to `f - s f*`. For small `s` that has finitely many
//! simple roots, whose limits include each isolated root and a point on each other component. Limits that are not
//! roots of the original system are removed by substitution.
//!
//! Choices are drawn small, to keep the coefficients short. One is used only if it finds as many roots as a choice
//! of 54-bit numbers does, and is drawn again larger otherwise.

mod matrix;
mod perturbation;
mod subdivision;

use std::collections::BTreeSet;

use matrix::Matrix;
use perturbation::Perturbation;

use super::image::{is_verified, lifted};
use super::{Refusal, Representation, Solutions, System};
use crate::modular::Dice;
use crate::polynomial::{Exponents, Multi};

const GENERIC: i64 = 1 << 54;

/// The mixed volume of the Newton polytopes of `n` polynomials in `n` variables. By Bernstein's theorem it bounds the
/// number of isolated roots without a zero coordinate, and equals it for generic coefficients.
pub fn mixed_volume(polynomials: &[Multi]) -> Result<usize, Refusal> {
    assert!(polynomials.iter().all(|poly| poly.variables() == polynomials.len()), "the system is square");
    if polynomials.iter().any(Multi::is_zero) {
        return Ok(0);
    }
    let supports = polynomials.iter().map(|poly| poly.terms().map(|(exponents, _)| exponents.clone()).collect());
    Ok(Matrix::new(supports.collect(), &mut Dice::new(polynomials))?.linear.len())
}

/// The origin and the unit vectors.
fn simplex(variables: usize) -> impl Iterator<Item = Exponents> {
    (0..=variables).map(move |corner| (1..=variables).map(|axis| u32::from(axis == corner)).collect())
}

struct Toric<'a> {
    system: &'a System,
    matrix: Matrix,
    dice: Dice,
}

impl<'a> Toric<'a> {
    /// Each support gains the origin, so that roots may have zero coordinates. The paper stops there, but then the
    /// point of a component can be at infinity. With the unit vectors too, the perturbation moves every direction.
    fn new(system: &'a System) -> Result<Self, Refusal> {
        let (polys, variables) = (&system.polynomials, system.variables);
        let support = |index: usize| {
            let sources = if polys.len() > variables { polys } else { &polys[index.min(polys.len() - 1)..][..1] };
            let terms = sources.iter().flat_map(Multi::terms).map(|(exponents, _)| exponents.clone());
            terms.chain(simplex(variables)).collect::<BTreeSet<_>>().into_iter().collect()
        };
        let mut dice = Dice::new(system);
        Ok(Self { system, matrix: Matrix::new((0..variables).map(support).collect(), &mut dice)?, dice })
    }

    /// The number of limits that are roots, and whether they move with the perturbation, which isolated roots cannot.
    /// Two primes have to agree.
    fn survey(&mut self) -> (usize, bool) {
        let mut previous = None;
        loop {
            let (field, form) = (self.dice.field(), self.dice.integers(self.system.variables, GENERIC));
            let mut draw =
                || Perturbation::draw(self.system, &self.matrix, form.clone(), GENERIC, &mut self.dice).roots(field);
            let (Some(first), Some(second)) = (draw(), draw()) else { continue };
            let verdict = (first.count(), first.polynomial != second.polynomial);
            if previous.replace(verdict) == Some(verdict) {
                return verdict;
            }
        }
    }

    fn represent(&mut self, mut count: usize) -> Option<Representation> {
        for attempt in 1.. {
            if count == 0 {
                break;
            }
            let size = 1 << attempt.min(54);
            let form = self.dice.integers(self.system.variables, size);
            let choice = Perturbation::draw(self.system, &self.matrix, form.clone(), size, &mut self.dice);
            let roots = lifted(&mut self.dice, &form, count, |field| choice.roots(field));
            if let Some(roots) = roots.filter(|roots| is_verified(&mut self.dice, self.system, roots)) {
                return Some(roots);
            }
            if attempt % 16 == 0 {
                count = self.survey().0;
            }
        }
        None
    }
}

pub(super) fn solve(system: &System) -> Result<Solutions, Refusal> {
    let mut toric = Toric::new(system)?;
    Ok(match toric.survey() {
        (_, true) => Solutions::Infinite,
        (count, false) => toric.represent(count).map_or(Solutions::Empty, Solutions::Finite),
    })
}

pub(super) fn witnesses(system: &System) -> Result<Option<Representation>, Refusal> {
    let mut toric = Toric::new(system)?;
    let (count, _) = toric.survey();
    Ok(toric.represent(count))
}
