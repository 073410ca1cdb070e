//! Zippel's sparse interpolation. The variables are freed one at a time, and a term that vanishes at a random value
//! of the others is taken not to exist. The caller checks the result.

use super::Degrees;
use super::dense::Steps;
use super::residues::monomials;
use crate::meter::checkpoint;
use crate::modular::Field;
use crate::polynomial::Exponents;

/// The coefficients of known terms, from the values at the powers of one point: a transposed Vandermonde system.
/// `None` if two terms have the same value at that point.
pub(super) fn coefficients(
    field: Field,
    terms: &[Exponents],
    base: &[u64],
    value: impl Fn(&[u64]) -> u64,
) -> Option<Vec<u64>> {
    let (nodes, mut point) = (monomials(field, terms, base), vec![1; base.len()]);
    let mut next = |_| {
        checkpoint();
        point.iter_mut().zip(base).for_each(|(x, &factor)| *x = field.mul(*x, factor));
        value(&point)
    };
    let values: Vec<_> = nodes.iter().map(&mut next).collect();
    let master = nodes
        .iter()
        .fold(vec![1], |product, &node| field.combine([&[0], &product[..]].concat(), field.neg(node), &product));
    let (numerator, slope): (Vec<_>, _) =
        ((1..master.len()).map(|power| field.dot(&master[power..], &values)).collect(), field.derivative(&master));
    let coefficient = |&node: &u64| {
        let divisor = Some(field.mul(field.value(&slope, node), node)).filter(|&divisor| divisor != 0)?;
        Some(field.mul(field.value(&numerator, node), field.inverse(divisor)))
    };
    nodes.iter().map(coefficient).collect()
}

/// The terms of a polynomial.
pub(super) fn terms(field: Field, degrees: &Degrees, value: impl Fn(&[u64]) -> u64) -> Option<Vec<Exponents>> {
    let variables = degrees.each.len();
    let [anchor, base] = [8, 9].map(|stream| field.arbitrary(stream).take(variables).collect::<Vec<_>>());
    let mut terms = vec![Exponents::from_elem(0, variables)];
    for (variable, &degree) in degrees.each.iter().enumerate().filter(|(_, degree)| **degree > 0) {
        let at_step = |step: u32| {
            let freed = [field.add(anchor[variable], step.into())];
            coefficients(field, &terms, &base, |point| {
                value(&[&point[..variable], &freed, &anchor[variable + 1..]].concat())
            })
        };
        let (samples, steps) =
            ((0..=degree).map(at_step).collect::<Option<Vec<_>>>()?, Steps::new(field, degree as usize + 1));
        let mut longer = Vec::new();
        for (index, mut term) in terms.into_iter().enumerate() {
            let line = steps.polynomial(samples.iter().map(|sample| sample[index]).collect(), anchor[variable]);
            for (power, _) in (0..).zip(line).filter(|&(_, coefficient)| coefficient != 0) {
                term[variable] = power;
                longer.push(term.clone());
            }
        }
        terms = longer;
    }
    Some(terms)
}
