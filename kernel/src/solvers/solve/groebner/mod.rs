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

/// What one prime says of a system.
enum Survey {
    Empty,
    Infinite,
    /// The basis and its staircase.
    Finite(Box<Basis>, Vec<u32>),
}

/// No root can vouch for an empty or an infinite set, so two primes have to agree on those.
fn survey(system: &System, dice: &mut Dice) -> Result<Survey, Refusal> {
    let budget = if system.bezout_bound() > LARGEST_BOUND { TRIAL_WORK } else { usize::MAX };
    let too_large =
        |limit| Refusal::TooLarge { matrix: "multiplication matrix", rows: Size::UpTo(system.bezout_bound()), limit };
    let mut previous = None;
    loop {
        let mut basis = Basis::learn(system, dice.field(), budget)?.ok_or_else(|| too_large(LARGEST_BOUND))?;
        let empty = basis.is_unit();
        if !empty && basis.is_finite() {
            let staircase = basis.staircase(MOST_ROOTS).ok_or_else(|| too_large(MOST_ROOTS))?;
            return Ok(Survey::Finite(Box::new(basis), staircase));
        }
        if previous.replace(empty) == Some(empty) {
            return Ok(if empty { Survey::Empty } else { Survey::Infinite });
        }
    }
}

pub(super) fn solve(system: &System) -> Result<Solutions, Refusal> {
    let mut dice = Dice::new(system);
    loop {
        let roots = match survey(system, &mut dice)? {
            Survey::Empty => return Ok(Solutions::Empty),
            Survey::Infinite => return Ok(Solutions::Infinite),
            Survey::Finite(mut basis, staircase) => represent(system, &mut basis, &staircase, &mut dice)?,
        };
        if let Some(roots) = roots.filter(|roots| is_verified(&mut dice, system, roots)) {
            return Ok(Solutions::Finite(roots));
        }
    }
}

pub(super) fn count(system: &System) -> Result<Option<usize>, Refusal> {
    let (mut dice, mut previous) = (Dice::new(system), None);
    loop {
        let count = match survey(system, &mut dice)? {
            Survey::Empty => return Ok(Some(0)),
            Survey::Infinite => return Ok(None),
            Survey::Finite(mut basis, staircase) => distinct(&mut basis, &staircase, system.variables, &mut dice)?,
        };
        if count.is_some() && std::mem::replace(&mut previous, count) == count {
            return Ok(count);
        }
    }
}

/// The number of values that a form with 54-bit weights takes at the roots.
fn distinct(basis: &mut Basis, staircase: &[u32], variables: usize, dice: &mut Dice) -> Result<Option<usize>, Refusal> {
    let generic = Plan::new(basis, staircase, dice.integers(variables, 1 << 54))?;
    Ok(generic.points(basis.field, basis.coefficients.clone()).map(|(image, _)| image.count()))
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
                count = distinct(basis, staircase, variables, dice)?;
            }
            if count != Some(found) || image.restricted(system, &plan.form).count() < found {
                continue;
            }
        }
        return Ok(lifted(dice, &plan.form, found, |field| Some(plan.points(field, basis.replay(system, field)?)?.0)));
    }
    Ok(None)
}
