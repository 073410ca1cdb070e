//! Finds the few curves among many with which another may have a common factor.
//!
//! Such a factor shows in their images modulo a prime. For images of degree 1 or 2, which is what planes and quadrics
//! give, it is one of at most two irreducible factors, and those are looked up.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::polynomial::Poly2;
use crate::polynomial::fingerprint::Fingerprint;

/// Below this many curves, trying all is quicker.
const FEW: usize = 24;

/// An index of the first curves of a list, in which a curve may be replaced by one of its factors.
#[derive(Debug, Default)]
pub(super) struct Partners {
    by_factor: HashMap<u64, SmallVec<[usize; 1]>>,
    unfactored: Vec<usize>,
    indexed: usize,
}

impl Partners {
    /// The positions, in rising order, of the `count` curves that may share a factor with `poly`.
    pub(super) fn of<'a>(
        &mut self,
        poly: &Poly2,
        count: usize,
        curve: impl Fn(usize) -> &'a Poly2,
    ) -> SmallVec<[usize; FEW]> {
        let Some(factors) = (count > FEW).then(|| Fingerprint::of_fibre(poly).small_factors()).flatten() else {
            return (0..count).collect();
        };
        for index in std::mem::replace(&mut self.indexed, count)..count {
            match Fingerprint::of_fibre(curve(index)).small_factors() {
                Some(factors) => {
                    factors.into_iter().for_each(|factor| self.by_factor.entry(factor).or_default().push(index))
                }
                None => self.unfactored.push(index),
            }
        }
        let sharing = factors.iter().filter_map(|factor| self.by_factor.get(factor)).flatten();
        let mut partners: SmallVec<_> = sharing.chain(&self.unfactored).copied().collect();
        partners.sort_unstable();
        partners.dedup();
        partners
    }
}
