//! A table that numbers monomials, and compares them in the graded reverse lexicographic order.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::polynomial::Exponents;

pub(super) type Monomial = u32;

pub(super) struct Monomials {
    variables: usize,
    exponents: Vec<u32>,
    degrees: Vec<u32>,
    /// Linear in the exponents, so that a product's key is a sum.
    keys: Vec<u64>,
    numbers: FxHashMap<u64, Monomial>,
}

impl Monomials {
    pub const ONE: Monomial = 0;

    pub fn new(variables: usize) -> Self {
        let mut table = Self {
            variables,
            exponents: Vec::new(),
            degrees: Vec::new(),
            keys: Vec::new(),
            numbers: FxHashMap::default(),
        };
        table.number(&vec![0; variables]);
        table
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn exponents(&self, monomial: Monomial) -> &[u32] {
        &self.exponents[monomial as usize * self.variables..][..self.variables]
    }

    pub fn degree(&self, monomial: Monomial) -> u32 {
        self.degrees[monomial as usize]
    }

    pub fn number(&mut self, exponents: &[u32]) -> Monomial {
        let key = exponents
            .iter()
            .fold(0, |key: u64, &power| key.wrapping_add(power.into()).wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut slot = key;
        while let Some(&known) = self.numbers.get(&slot) {
            if self.exponents(known) == exponents {
                return known;
            }
            slot = slot.wrapping_add(1);
        }
        self.numbers.insert(slot, self.len() as Monomial);
        self.exponents.extend(exponents);
        self.degrees.push(exponents.iter().sum());
        self.keys.push(key);
        self.len() as Monomial - 1
    }

    pub fn variable(&mut self, index: usize) -> Monomial {
        self.number(&(0..self.variables).map(|i| u32::from(i == index)).collect::<Exponents>())
    }

    fn both(&self, a: Monomial, b: Monomial) -> impl Iterator<Item = (u32, u32)> {
        self.exponents(a).iter().copied().zip(self.exponents(b).iter().copied())
    }

    fn combine(&mut self, a: Monomial, b: Monomial, rule: impl Fn(u32, u32) -> u32) -> Monomial {
        self.number(&self.both(a, b).map(|(i, j)| rule(i, j)).collect::<Exponents>())
    }

    #[inline]
    pub fn product(&mut self, a: Monomial, b: Monomial) -> Monomial {
        let known = self.numbers.get(&self.keys[a as usize].wrapping_add(self.keys[b as usize])).copied();
        let right = |&known: &Monomial| self.both(a, b).zip(self.exponents(known)).all(|((i, j), &k)| i + j == k);
        known.filter(right).unwrap_or_else(|| self.combine(a, b, |i, j| i + j))
    }

    pub fn quotient(&mut self, multiple: Monomial, divisor: Monomial) -> Monomial {
        self.combine(multiple, divisor, |i, j| i - j)
    }

    pub fn lcm(&mut self, a: Monomial, b: Monomial) -> Monomial {
        self.combine(a, b, u32::max)
    }

    pub fn divides(&self, divisor: Monomial, multiple: Monomial) -> bool {
        self.both(divisor, multiple).all(|(i, j)| i <= j)
    }

    pub fn compare(&self, a: Monomial, b: Monomial) -> Ordering {
        self.degree(a)
            .cmp(&self.degree(b))
            .then_with(|| self.exponents(b).iter().rev().cmp(self.exponents(a).iter().rev()))
    }
}
