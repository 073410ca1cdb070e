//! Polynomials in one variable modulo a prime: lists of residues, the constant one first and the last not zero.

use std::mem::replace;

use rug::Integer;

use super::Field;

/// The list without its leading zeros.
pub fn trimmed(mut poly: Vec<u64>) -> Vec<u64> {
    poly.truncate(poly.iter().rposition(|&term| term != 0).map_or(0, |last| last + 1));
    poly
}

impl Field {
    pub fn image(self, coefficients: &[Integer]) -> Vec<u64> {
        trimmed(coefficients.iter().map(|coefficient| self.residue(coefficient)).collect())
    }

    pub fn value(self, poly: &[u64], at: u64) -> u64 {
        poly.iter().rev().fold(0, |sum, &term| self.reduce(u128::from(sum) * u128::from(at) + u128::from(term)))
    }

    pub fn monic(self, mut poly: Vec<u64>) -> Vec<u64> {
        if let Some(&leading) = poly.last() {
            self.scale(&mut poly, self.inverse(leading));
        }
        poly
    }

    pub fn derivative(self, poly: &[u64]) -> Vec<u64> {
        poly.iter().zip(0..).skip(1).map(|(&term, power)| self.mul(term, power)).collect()
    }

    /// `a + factor * b`.
    pub fn combine(self, mut a: Vec<u64>, factor: u64, b: &[u64]) -> Vec<u64> {
        a.resize(a.len().max(b.len()), 0);
        self.add_scaled(&mut a, factor, b);
        trimmed(a)
    }

    /// One coefficient of a product.
    #[inline]
    fn product_term(self, a: &[u64], b: &[u64], power: usize) -> u64 {
        let first = (power + 1).saturating_sub(b.len()).min(a.len());
        self.dot(&a[first..], b[..b.len().min(power + 1)].iter().rev())
    }

    pub fn product(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let length = if a.is_empty() || b.is_empty() { 0 } else { a.len() + b.len() - 1 };
        (0..length).map(|power| self.product_term(a, b, power)).collect()
    }

    /// The quotient by a divisor that is not zero.
    pub fn quotient(self, a: &[u64], divisor: &[u64]) -> Vec<u64> {
        let (&leading, lower) = divisor.split_last().expect("the divisor is not zero");
        let inverse = self.inverse(leading);
        let mut digits = a.get(lower.len()..).unwrap_or_default().to_vec();
        for power in (0..digits.len()).rev() {
            digits[power] =
                self.mul(self.sub(digits[power], self.dot(&digits[power + 1..], lower.iter().rev())), inverse);
        }
        digits
    }

    /// The first `length` terms of `a - b c`.
    fn less_product(self, a: &[u64], b: &[u64], c: &[u64], length: usize) -> Vec<u64> {
        let term = |power| self.sub(a.get(power).copied().unwrap_or(0), self.product_term(b, c, power));
        trimmed((0..length).map(term).collect())
    }

    pub fn remainder(self, a: &[u64], divisor: &[u64]) -> Vec<u64> {
        self.less_product(a, &self.quotient(a, divisor), divisor, a.len().min(divisor.len() - 1))
    }

    pub fn product_modulo(self, a: &[u64], b: &[u64], modulus: &[u64]) -> Vec<u64> {
        self.remainder(&self.product(a, b), modulus)
    }

    /// The monic greatest common divisor.
    pub fn gcd(self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let rest = self.remainder(&a, &b);
            a = replace(&mut b, rest);
        }
        self.monic(a)
    }

    /// The inverse of `a`, if it is coprime to a modulus of positive degree.
    pub fn inverse_modulo(self, a: &[u64], modulus: &[u64]) -> Option<Vec<u64>> {
        let (mut previous, mut current) = ([modulus.to_vec(), vec![]], [self.remainder(a, modulus), vec![1]]);
        while current[0].len() > 1 {
            let quotient = self.quotient(&previous[0], &current[0]);
            let lengths = [current[0].len() - 1, quotient.len() + current[1].len() - 1];
            let next = [0, 1].map(|i| self.less_product(&previous[i], &quotient, &current[i], lengths[i]));
            previous = replace(&mut current, next);
        }
        let [constant, mut cofactor] = current;
        self.scale(&mut cofactor, self.inverse(*constant.first()?));
        Some(cofactor)
    }

    /// The monic polynomial of least degree whose recurrence the sequence obeys (Berlekamp and Massey).
    pub fn recurrence(self, sequence: &[u64]) -> Vec<u64> {
        let (mut current, mut previous) = (vec![1], vec![1]);
        let (mut gap, mut inverse) = (1, 1);
        for known in 1..=sequence.len() {
            let discrepancy = self.dot(&current, sequence[..known].iter().rev());
            if discrepancy != 0 {
                let replaced = (gap + previous.len() > current.len()).then(|| current.clone());
                current.resize(current.len().max(gap + previous.len()), 0);
                self.add_scaled(&mut current[gap..], self.neg(self.mul(discrepancy, inverse)), &previous);
                if let Some(replaced) = replaced {
                    (previous, gap, inverse) = (replaced, 0, self.inverse(discrepancy));
                }
            }
            gap += 1;
        }
        current.reverse();
        current
    }

    /// For each of some distinct nodes, the inverse of the product of its differences from the others.
    pub fn barycentric_weights(self, nodes: &[u64]) -> Vec<u64> {
        let product =
            |a: u64| nodes.iter().filter(|&&b| b != a).fold(1, |product, &b| self.mul(product, self.sub(a, b)));
        nodes.iter().map(|&node| self.inverse(product(node))).collect()
    }
}
