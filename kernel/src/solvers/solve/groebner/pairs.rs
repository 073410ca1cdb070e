//! The critical pairs that are still to be reduced, pruned by the criteria of Gebauer and Möller.

use super::monomials::{Monomial, Monomials};

/// A polynomial of the basis: its leading monomial, and its number among all the polynomials.
#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    pub lead: Monomial,
    pub source: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub lcm: Monomial,
    pub members: [Member; 2],
}

#[derive(Default)]
pub(super) struct Pairs {
    /// No leading monomial divides another.
    pub members: Vec<Member>,
    pub pending: Vec<Pair>,
}

impl Pairs {
    /// Adds a polynomial whose leading monomial no member's divides.
    pub fn insert(&mut self, table: &mut Monomials, new: Member) {
        self.pending.retain(|pair| {
            !table.divides(new.lead, pair.lcm)
                || pair.members.iter().any(|old| table.lcm(old.lead, new.lead) == pair.lcm)
        });
        let mut pairs: Vec<_> =
            self.members.iter().map(|&old| Pair { lcm: table.lcm(old.lead, new.lead), members: [old, new] }).collect();
        let overlaps = |pair: &Pair| {
            table.degree(pair.lcm) < pair.members.iter().map(|member| table.degree(member.lead)).sum::<u32>()
        };
        pairs.sort_by_key(|pair| (table.degree(pair.lcm), overlaps(pair)));
        let mut minimal: Vec<Pair> = Vec::new();
        for pair in pairs {
            if !minimal.iter().any(|earlier| table.divides(earlier.lcm, pair.lcm)) {
                minimal.push(pair);
            }
        }
        self.pending.extend(minimal.into_iter().filter(overlaps));
        self.members.retain(|old| !table.divides(new.lead, old.lead));
        self.members.push(new);
    }
}
