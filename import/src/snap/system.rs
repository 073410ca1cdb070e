//! Sparse linear equations in positions and sizes, taken one at a time.
//!
//! Each is met by changing one more number, and those that earlier equations tie to it. One that would move a number too
//! far is refused.

use std::collections::{BTreeMap, BTreeSet};

use rug::Rational;
use selvedge_model::csg::Vector;

/// An equation is dropped if it would make a number longer than this.
const MOST_BITS: u32 = 500;

/// A sum of multiples of unknowns, and a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    terms: BTreeMap<usize, Rational>,
    constant: Rational,
}

pub(super) type Point = [Linear; 3];

impl From<Rational> for Linear {
    fn from(constant: Rational) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl Linear {
    #[must_use]
    pub(super) fn plus(mut self, factor: impl Into<Rational>, other: &Self) -> Self {
        let factor = factor.into();
        if !factor.is_zero() {
            for (&unknown, term) in &other.terms {
                *self.terms.entry(unknown).or_default() += Rational::from(term * &factor);
            }
            self.terms.retain(|_, term| !term.is_zero());
            self.constant += factor * &other.constant;
        }
        self
    }
}

pub(super) fn dot(direction: &Vector, point: &Point) -> Linear {
    (0..3).fold(Linear::default(), |sum, i| sum.plus(&direction[i], &point[i]))
}

/// A point after so many steps in a direction.
pub(super) fn shifted(point: &Point, steps: &Linear, direction: &Vector) -> Point {
    std::array::from_fn(|i| point[i].clone().plus(&direction[i], steps))
}

struct Unknown {
    value: Rational,
    first: f64,
    /// How readily it changes.
    weight: f64,
    /// The row that gives it in terms of others.
    row: Option<usize>,
    /// The rows that give others in terms of it.
    uses: Vec<usize>,
}

pub(super) struct System {
    unknowns: Vec<Unknown>,
    /// An unknown, and how it changes with others. Those have later rows or none.
    rows: Vec<(usize, Linear)>,
    budget: f64,
}

impl System {
    /// No number moves further than the budget.
    pub(super) fn new(budget: f64) -> Self {
        Self { unknowns: Vec::new(), rows: Vec::new(), budget }
    }

    /// Adds a number. A short one was more likely meant, and so was a size.
    pub(super) fn unknown(&mut self, value: Rational, is_size: bool) -> Linear {
        let weight = if *value.denom() <= 1_000_000 { 1e-3 } else { 1.0 } * if is_size { 0.1 } else { 1.0 };
        self.unknowns.push(Unknown { first: value.to_f64(), value, weight, row: None, uses: Vec::new() });
        Linear { terms: [(self.unknowns.len() - 1, 1.into())].into(), ..Linear::default() }
    }

    pub(super) fn value(&self, sum: &Linear) -> Rational {
        sum.terms
            .iter()
            .fold(sum.constant.clone(), |all, (&unknown, term)| all + term.clone() * &self.unknowns[unknown].value)
    }

    pub(super) fn point(&self, point: &Point) -> Vector {
        Vector(point.each_ref().map(|coordinate| self.value(coordinate)))
    }

    /// Makes a sum zero from now on, if it can.
    pub(super) fn require(&mut self, mut sum: Linear) -> bool {
        let excess = self.value(&sum);
        while let Some(row) = sum.terms.keys().filter_map(|&unknown| self.unknowns[unknown].row).min() {
            let (unknown, others) = &self.rows[row];
            let factor = sum.terms.remove(unknown).unwrap_or_default();
            sum = sum.plus(factor, others);
        }
        let merit =
            |(&unknown, term): (&usize, &Rational)| (term.to_f64().abs() * self.unknowns[unknown].weight, unknown);
        let Some((_, pivot)) = sum.terms.iter().map(merit).max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return excess.is_zero();
        };
        let leading = -sum.terms.remove(&pivot).unwrap_or_default();
        if !excess.is_zero() && !self.change(pivot, excess / &leading) {
            return false;
        }
        let row = Linear::default().plus(leading.recip(), &Linear { constant: Rational::new(), ..sum });
        row.terms.keys().for_each(|&unknown| self.unknowns[unknown].uses.push(self.rows.len()));
        self.unknowns[pivot].row = Some(self.rows.len());
        self.rows.push((pivot, row));
        true
    }

    fn change(&mut self, unknown: usize, by: Rational) -> bool {
        let (mut changes, mut pending) =
            (BTreeMap::from([(unknown, by)]), BTreeSet::from_iter(&self.unknowns[unknown].uses));
        while let Some(&row) = pending.pop_last() {
            let (own, others) = &self.rows[row];
            let by: Rational =
                others.terms.iter().filter_map(|(other, term)| Some(term.clone() * changes.get(other)?)).sum();
            if !by.is_zero() {
                changes.insert(*own, by);
                pending.extend(&self.unknowns[*own].uses);
            }
        }
        changes.iter_mut().for_each(|(&unknown, by)| *by += &self.unknowns[unknown].value);
        let is_slight = changes.iter().all(|(&unknown, value)| {
            (value.to_f64() - self.unknowns[unknown].first).abs() <= self.budget
                && value.denom().significant_bits() <= MOST_BITS
        });
        changes.into_iter().filter(|_| is_slight).for_each(|(unknown, value)| self.unknowns[unknown].value = value);
        is_slight
    }
}
