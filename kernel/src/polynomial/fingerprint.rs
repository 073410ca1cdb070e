//! Images of polynomials modulo one prime: a cheap proof that two of them have no common factor.

use smallvec::SmallVec;

use super::{Poly, Poly2};
use crate::modular::Field;

/// It fits 32 bits, for which GMP finds residues fastest.
const PRIME: u64 = 4_294_967_291;
const FIELD: Field = Field::new(PRIME);
/// Where a polynomial in two variables is cut. Any value is correct; a rare one is seldom unlucky.
const ABSCISSA: u64 = 2_654_435_761;

/// A polynomial modulo the prime. It is empty if the degree dropped, and then proves nothing.
#[derive(Clone, Debug)]
pub(crate) struct Fingerprint(SmallVec<[u64; 9]>);

fn residues(poly: &Poly) -> impl DoubleEndedIterator<Item = u64> {
    poly.coefficients().iter().map(|coefficient| coefficient.mod_u(PRIME as u32).into())
}

impl Fingerprint {
    fn new(residues: impl Iterator<Item = u64>) -> Self {
        let residues: SmallVec<_> = residues.collect();
        Self(if residues.last() == Some(&0) { SmallVec::new() } else { residues })
    }

    pub(crate) fn of(poly: &Poly) -> Self {
        Self::new(residues(poly))
    }

    /// The image in `v` at one fixed `u`.
    pub(crate) fn of_fibre(poly: &Poly2) -> Self {
        Self::new(
            poly.rows()
                .iter()
                .map(|row| residues(row).rev().fold(0, |sum, term| FIELD.reduce((sum * ABSCISSA + term).into()))),
        )
    }

    /// True only if the originals have no common factor of positive degree.
    pub(crate) fn proves_coprime(&self, other: &Self) -> bool {
        self.common_degree(other) == Some(0)
    }

    /// An upper bound of the degree of the originals' gcd, which is seldom above it.
    pub(crate) fn common_degree(&self, other: &Self) -> Option<usize> {
        if self.0.is_empty() || other.0.is_empty() {
            return None;
        }
        let (mut a, mut b) = (self.0.clone(), other.0.clone());
        while b.len() > 1 {
            while a.len() >= b.len() {
                let (top, leading, offset) = (FIELD.neg(a[a.len() - 1]), b[b.len() - 1], a.len() - b.len());
                a.iter_mut().for_each(|term| *term = FIELD.mul(*term, leading));
                a[offset..]
                    .iter_mut()
                    .zip(&b)
                    .for_each(|(term, other)| *term = FIELD.reduce((*term + top * other).into()));
                while a.last() == Some(&0) {
                    a.pop();
                }
            }
            std::mem::swap(&mut a, &mut b);
        }
        Some(if b.is_empty() { a.len() - 1 } else { 0 })
    }

    /// For degree 1 or 2, a number that stands for each irreducible factor.
    pub(crate) fn small_factors(&self) -> Option<[u64; 2]> {
        let inverse = FIELD.inverse(*self.0.last()?);
        match self.0[..] {
            [constant, _] => Some([FIELD.mul(constant, inverse); 2]),
            [constant, linear, _] => {
                let (product, mean) =
                    (FIELD.mul(constant, inverse), FIELD.mul(FIELD.mul(linear, inverse), PRIME.div_ceil(2)));
                let square = FIELD.sub(FIELD.mul(mean, mean), product);
                // The prime is 3 modulo 4, so this is a square root if there is one.
                let root = FIELD.pow(square, (PRIME + 1) / 4);
                Some(match FIELD.mul(root, root) == square {
                    true => [FIELD.add(mean, root), FIELD.sub(mean, root)],
                    false => [square << 32 | mean; 2],
                })
            }
            _ => None,
        }
    }

    /// True only if the original has no repeated factor of positive degree.
    pub(crate) fn proves_square_free(&self) -> bool {
        let derivative = Self::new(self.0.iter().zip(0..).skip(1).map(|(term, power)| FIELD.mul(*term, power)));
        self.0.len() == 1 || self.proves_coprime(&derivative)
    }
}
