//! Some polynomials modulo a prime, ready to be evaluated at many points.

use rustc_hash::FxHashMap;

use crate::modular::Field;
use crate::polynomial::{Exponents, Multi};

pub(crate) struct Residues {
    field: Field,
    /// Each monomial that occurs, once.
    monomials: Vec<Exponents>,
    /// For each polynomial, the number and the coefficient of each term.
    polys: Vec<Vec<(usize, u64)>>,
}

/// The value of each monomial at a point.
pub(crate) fn monomials(field: Field, terms: &[Exponents], point: &[u64]) -> Vec<u64> {
    let mut powers = vec![vec![1]; point.len()];
    let mut value = |term: &Exponents| {
        let factors = term.iter().zip(point).zip(&mut powers).filter(|((power, _), _)| **power > 0).map(
            |((&power, &x), known)| {
                while known.len() <= power as usize {
                    known.push(field.mul(known[known.len() - 1], x));
                }
                known[power as usize]
            },
        );
        factors.reduce(|a, b| field.mul(a, b)).unwrap_or(1)
    };
    terms.iter().map(&mut value).collect()
}

impl Residues {
    /// `None` if the prime divides a denominator.
    pub fn new(field: Field, polys: &[Multi]) -> Option<Self> {
        let (mut numbers, mut residues) =
            (FxHashMap::default(), Self { field, monomials: Vec::new(), polys: Vec::new() });
        for poly in polys {
            let terms = poly.terms().map(|(exponents, coefficient)| {
                let number = *numbers.entry(exponents).or_insert_with(|| {
                    residues.monomials.push(exponents.clone());
                    residues.monomials.len() - 1
                });
                if coefficient.is_integer() {
                    return Some((number, field.residue(coefficient.numer())));
                }
                let denominator = Some(field.residue(coefficient.denom())).filter(|&denominator| denominator != 0)?;
                Some((number, field.mul(field.residue(coefficient.numer()), field.inverse(denominator))))
            });
            residues.polys.push(terms.collect::<Option<_>>()?);
        }
        Some(residues)
    }

    pub fn values(&self, point: &[u64]) -> Vec<u64> {
        let monomials = monomials(self.field, &self.monomials, point);
        let value = |terms: &Vec<(usize, u64)>| {
            self.field.dot(terms.iter().map(|(_, c)| c), terms.iter().map(|&(at, _)| &monomials[at]))
        };
        self.polys.iter().map(value).collect()
    }
}
