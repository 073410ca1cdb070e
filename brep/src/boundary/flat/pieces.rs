//! Finds the candidates of each patch, and has them cut and classified.

use std::ops::Range;

use super::Piece;
use super::candidates::Candidate;
use super::planes::{Near, Planes};
use crate::geometry::space::Bounds;

impl Planes<'_> {
    /// Adds the pieces that some of the patches answer for. Every edge is among those of all, perhaps more than once.
    pub(crate) fn find_pieces(&self, patches: Range<usize>, pieces: &mut Vec<Piece>) {
        for own in patches.filter(|&own| !self.is_charted(self.patches[own].surface)) {
            let near = self.cores.meeting(self.patches[own].bounds());
            let mut take = |candidate: Candidate| {
                let bounds = candidate.ends[0].bounds().union(&candidate.ends[1].bounds());
                if bounds.meets(self.cores.bounds(own)) {
                    self.cut_and_classify(&candidate, &self.among(&near, &bounds), pieces);
                }
            };
            self.find_candidates(own, &near, &mut take);
        }
    }

    /// The patches that are near a box, all of which are in a given list.
    fn among(&self, near: &Near, bounds: &Bounds) -> Near {
        match near.len() {
            ..64 => near.iter().copied().filter(|&patch| self.cores.bounds(patch).meets(bounds)).collect(),
            _ => self.cores.meeting(bounds),
        }
    }
}
