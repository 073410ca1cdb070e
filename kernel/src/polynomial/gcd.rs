//! Greatest common divisors and square-free factors.
//!
//! The method is the heuristic gcd of Char, Geddes and Gonnet: evaluate at a large power of two, take the gcd there,
//! and read its digits back. A candidate that divides both inputs is their gcd, once the point is over twice their
//! coefficients, or if it has the degree of their gcd modulo a prime. A wrong candidate comes from a spurious factor of
//! bounded size, so doubling the width terminates.

use rug::Integer;

use super::fingerprint::Fingerprint;
use super::kronecker::{pack, unpack};
use super::{Poly, Poly2};
use crate::meter::checkpoint;

fn widen_until<T>(bits: u32, mut candidate: impl FnMut(u32) -> Option<T>) -> T {
    let mut width = bits + 16;
    loop {
        checkpoint();
        if let Some(found) = candidate(width) {
            return found;
        }
        width *= 2;
    }
}

impl Poly {
    /// The primitive greatest common divisor over the rationals.
    pub fn gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() || self == other {
            return if self.is_zero() { other } else { self }.clone().primitive();
        }
        if self.degree() == 0 || other.degree() == 0 {
            return Self::one();
        }
        let most = Fingerprint::of(self).common_degree(&Fingerprint::of(other));
        if most == Some(0) {
            return Self::one();
        }
        let (lower, higher) = if self.degree() <= other.degree() { (self, other) } else { (other, self) };
        let a = lower.clone().primitive();
        if most == Some(a.degree()) && higher.try_divide(&a).is_some() {
            return a;
        }
        let b = higher.clone().primitive();
        let bits = a.bits().min(b.bits());
        // A factor's coefficients are about as much shorter as its degree is lower.
        let likely =
            most.map_or(bits, |degree| (bits as usize * 3 * degree / (2 * a.degree()) + 32).min(bits as usize) as u32);
        widen_until(likely, |width| {
            let common = pack(a.coefficients(), width).gcd(&pack(b.coefficients(), width));
            Some(Poly::new(unpack(common, width)).primitive())
                .filter(|g| width >= bits + 16 || Some(g.degree()) == most)
                .filter(|g| a.try_divide(g).is_some() && b.try_divide(g).is_some())
        })
    }

    /// Square-free, pairwise coprime factors of positive degree, each with its multiplicity (Musser's algorithm).
    pub fn square_free_factors(&self) -> Vec<(Self, usize)> {
        let mut repeated = self.gcd(&self.derivative());
        if repeated.degree() == 0 {
            return if self.degree() == 0 { Vec::new() } else { vec![(self.clone(), 1)] };
        }
        // `rest` has each root of at least this multiplicity once, and `repeated` as often as it is beyond that.
        let (mut rest, mut factors) = (self.divide(&repeated), Vec::new());
        for multiplicity in 1.. {
            if rest.degree() == 0 {
                break;
            }
            checkpoint();
            let higher = rest.gcd(&repeated);
            if higher.degree() < rest.degree() {
                factors.push((rest.divide(&higher).primitive(), multiplicity));
            }
            (repeated, rest) = (repeated.divide(&higher), higher);
        }
        factors
    }
}

impl Poly2 {
    /// The greatest factor that does not depend on `v`, made primitive.
    pub fn content(&self) -> Poly {
        if self.rows().iter().any(|row| !row.is_zero() && row.degree() == 0) {
            return Poly::one();
        }
        let mut rows = self.rows().iter().filter(|row| !row.is_zero());
        let first = rows.next().cloned().unwrap_or_default();
        rows.fold(first, |content, row| content.gcd(row)).primitive()
    }

    /// The primitive greatest common divisor of any two polynomials, not both zero.
    pub fn full_gcd(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return (self + other).primitive();
        }
        let contents = [self, other].map(Self::content);
        let [a, b] = [(self, &contents[0]), (other, &contents[1])]
            .map(|(poly, content)| poly.map_rows(|row| row.divide(content)).primitive());
        &a.gcd(&b) * &Self::in_u(contents[0].gcd(&contents[1]))
    }

    /// The greatest common divisor of two primitive polynomials without a factor in `u` alone.
    pub fn gcd(&self, other: &Self) -> Self {
        if self == other {
            return self.clone();
        }
        widen_until(self.bits().max(other.bits()), |width| {
            let [a, b] = [self, other].map(|f| Poly::new(f.rows().iter().map(|row| pack(row.coefficients(), width))));
            let content = b.content(a.content(Integer::ZERO));
            let common = a.gcd(&b);
            let rows = common.coefficients().iter().map(|packed| Poly::new(unpack((packed * &content).into(), width)));
            Some(Self::new(rows).primitive()).filter(|g| self.try_divide(g).is_some() && other.try_divide(g).is_some())
        })
    }
}
