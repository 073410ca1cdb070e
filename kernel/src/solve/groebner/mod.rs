//! The engine for speed: a Gröbner basis is found modulo one prime, and its arithmetic is replayed modulo the others.
//!
//! Unlike a resultant matrix, it pays nothing for roots at infinity, and any two spheres or tori share a curve of those.

mod basis;
mod matrix;
mod monomials;
mod pairs;

use basis::Basis;
use matrix::Matrix;

use super::image::{Image, is_verified, lifted};
use super::quotient::Quotient;
use super::{MOST_ROOTS, Refusal, Representation, Size, Solutions, System};
use crate::modular::{Dice, Field};

/// A system whose Bézout bound is above this gets only a short trial, in which to show that it is sparse enough.
const LARGEST_BOUND: usize = 1024;
const TRIAL_WORK: usize = 100_000_000;

pub(super) fn solve(system: &System) -> Result<Solutions, Refusal> {
    let mut dice = Dice::new(system);
    let budget = if system.bezout_bound() > LARGEST_BOUND { TRIAL_WORK } else { usize::MAX };
    let too_large = |rows, limit| Refusal::TooLarge { matrix: "multiplication matrix", rows, limit };
    let mut previous = None;
    loop {
        let field = dice.field();
        let Some(mut basis) = Basis::learn(system, field, budget)? else {
            return Err(too_large(Size::UpTo(system.bezout_bound()), LARGEST_BOUND));
        };
        // No root can vouch for an empty or an infinite set, so two primes have to agree on it.
        let verdict = basis.is_unit().then_some(false).or_else(|| (!basis.is_finite()).then_some(true));
        match (verdict, std::mem::replace(&mut previous, verdict)) {
            (Some(false), Some(false)) => return Ok(Solutions::Empty),
            (Some(true), Some(true)) => return Ok(Solutions::Infinite),
            (Some(_), _) => continue,
            (None, _) => {}
        }
        let staircase =
            basis.staircase(MOST_ROOTS).ok_or_else(|| too_large(Size::UpTo(system.bezout_bound()), MOST_ROOTS))?;
        if let Some(roots) =
            represent(system, &mut basis, &staircase, &mut dice)?.filter(|roots| is_verified(&mut dice, system, roots))
        {
            return Ok(Solutions::Finite(roots));
        }
    }
}

/// The reductions that give the quotient algebra for one linear form.
struct Plan {
    form: Vec<i64>,
    matrix: Matrix,
    /// The place in the staircase of each column that has no reducer.
    places: Vec<usize>,
    dimension: usize,
}

impl Plan {
    fn new(basis: &mut Basis, staircase: &[u32], form: Vec<i64>) -> Result<Self, Refusal> {
        let (matrix, places) = basis.normal_forms(staircase, &form)?;
        Ok(Self { form, matrix, places, dimension: staircase.len() })
    }

    fn points(&self, field: Field, mut polys: Vec<Vec<u64>>) -> Option<(Image, bool)> {
        polys.push(self.form.iter().filter(|&&weight| weight != 0).map(|&weight| field.signed(weight)).collect());
        polys.push(vec![1]);
        let in_staircase = |tail: Vec<u64>| {
            let mut row = vec![0; self.dimension];
            self.places.iter().zip(tail).for_each(|(&place, entry)| row[place] = entry);
            row
        };
        let mut products: Vec<_> = self.matrix.remainders(field, &polys).map(in_staircase).collect();
        let elements = products.split_off(self.dimension);
        Quotient { field, products, elements }.points()
    }
}

/// Finds a form with small weights that tells the roots apart, and lifts its representation.
fn represent(
    system: &System,
    basis: &mut Basis,
    staircase: &[u32],
    dice: &mut Dice,
) -> Result<Option<Representation>, Refusal> {
    let (field, variables) = (basis.field, system.variables);
    let mut count = None;
    for attempt in 0..40 {
        let last_variable = (1..=variables).map(|number| i64::from(number == variables)).collect();
        let form = if attempt == 0 { last_variable } else { dice.integers(variables, 2 << attempt) };
        let plan = Plan::new(basis, staircase, form)?;
        let Some((image, generates)) = plan.points(field, basis.coefficients.clone()) else { continue };
        let found = image.count();
        if !generates {
            if count.is_none() {
                let generic = Plan::new(basis, staircase, dice.integers(variables, 1 << 54))?;
                count = generic.points(field, basis.coefficients.clone()).map(|(image, _)| image.count());
            }
            if count != Some(found) || image.restricted(system, &plan.form).count() < found {
                continue;
            }
        }
        return Ok(lifted(dice, &plan.form, found, |field| Some(plan.points(field, basis.replay(system, field)?)?.0)));
    }
    Ok(None)
}
