//! Dense interpolation, with one value for each term that the degrees allow.
//!
//! The nodes are the exponents themselves, moved to a random origin. That set is closed downwards, so Newton's
//! divided differences can be taken along one axis after another, and then expanded along one after another.

use std::collections::BTreeMap;

use super::Degrees;
use crate::meter::checkpoint;
use crate::modular::{Field, trimmed};
use crate::polynomial::Exponents;

pub(crate) struct Grid {
    /// In lexicographic order.
    pub terms: Vec<Exponents>,
    /// Each line of terms along an axis, with that axis.
    lines: Vec<(usize, Vec<usize>)>,
}

impl Grid {
    /// `None` if there would be more than so many terms.
    pub fn new(degrees: &Degrees, most: usize) -> Option<Self> {
        let mut terms = vec![Exponents::new()];
        for &degree in &degrees.each {
            checkpoint();
            let extend = |term: Exponents| {
                (0..=degree.min(degrees.total - term.iter().sum::<u32>()))
                    .map(move |power| term.iter().copied().chain([power]).collect())
            };
            terms = Some(terms.into_iter().flat_map(extend).collect::<Vec<_>>()).filter(|terms| terms.len() <= most)?;
        }
        let mut lines = BTreeMap::<_, Vec<_>>::new();
        for axis in (0..degrees.each.len()).filter(|&axis| degrees.each[axis] > 0) {
            for (index, mut term) in terms.iter().cloned().enumerate() {
                term[axis] = 0;
                lines.entry((axis, term)).or_default().push(index);
            }
        }
        Some(Self { terms, lines: lines.into_iter().map(|((axis, _), line)| (axis, line)).collect() })
    }

    /// The coefficients of the terms. The points are visited in their order.
    pub fn interpolate(&self, field: Field, mut value: impl FnMut(&[u64]) -> u64) -> Vec<u64> {
        let origin: Vec<_> = field.arbitrary(7).take(self.terms[0].len()).collect();
        let mut at = |term: &Exponents| {
            checkpoint();
            value(&term.iter().zip(&origin).map(|(&step, &start)| field.add(start, step.into())).collect::<Vec<_>>())
        };
        let mut values: Vec<_> = self.terms.iter().map(&mut at).collect();
        let steps = Steps::new(field, self.lines.iter().map(|(_, line)| line.len()).max().unwrap_or(0));
        for expanding in [false, true] {
            for (axis, line) in &self.lines {
                let mut own: Vec<_> = line.iter().map(|&index| values[index]).collect();
                if expanding {
                    steps.expand(&mut own, origin[*axis])
                } else {
                    steps.divide_differences(&mut own)
                }
                line.iter().zip(own).for_each(|(&index, value)| values[index] = value);
            }
        }
        values
    }
}

/// Newton's interpolation at nodes that rise in steps of 1.
pub(crate) struct Steps {
    field: Field,
    inverse_factorials: Vec<u64>,
}

impl Steps {
    pub fn new(field: Field, count: usize) -> Self {
        let mut inverse = field.inverse((1..=count as u64).fold(1, |product, factor| field.mul(product, factor)));
        let mut inverse_factorials = vec![0; count];
        for order in (0..count).rev() {
            inverse = field.mul(inverse, order as u64 + 1);
            inverse_factorials[order] = inverse;
        }
        Self { field, inverse_factorials }
    }

    /// The polynomial with these values.
    pub fn polynomial(&self, mut values: Vec<u64>, first_node: u64) -> Vec<u64> {
        self.divide_differences(&mut values);
        self.expand(&mut values, first_node);
        trimmed(values)
    }

    /// The difference of order `k`, over `k!`, is `Σ (-1)^(k-j) values[j] / (j! (k-j)!)`.
    fn divide_differences(&self, values: &mut [u64]) {
        let (field, factors) = (self.field, &self.inverse_factorials[..values.len()]);
        let alternate = |index: usize, value| if index % 2 == 1 { field.neg(value) } else { value };
        let scaled: Vec<_> = (0..values.len()).map(|j| alternate(j, field.mul(values[j], factors[j]))).collect();
        values
            .iter_mut()
            .enumerate()
            .for_each(|(k, value)| *value = alternate(k, field.dot(&scaled, factors[..=k].iter().rev())));
    }

    /// From divided differences to coefficients.
    fn expand(&self, values: &mut [u64], first_node: u64) {
        let mut higher = Vec::new();
        for step in (0..values.len() - 1).rev() {
            higher.clear();
            higher.extend(&values[step + 1..]);
            self.field.add_scaled(
                &mut values[step..],
                self.field.neg(self.field.add(first_node, step as u64)),
                &higher,
            );
        }
    }
}
