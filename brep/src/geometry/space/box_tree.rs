//! Finds, among many boxes, those that pass a test.
//!
//! Each node is halved along its longest side. An R-tree's bulk load cuts the axes in turn, and its nodes overlap
//! badly on a row or a sheet of boxes, which is what models are made of.

use smallvec::SmallVec;

use super::{Bounds, Vec3};
use crate::parallel;

type Found = SmallVec<[usize; 16]>;

/// Up to this many boxes, a scan beats a tree.
const FEW: usize = 32;
const LEAF: usize = 6;
const BLOCK: usize = 2048;

/// A fixed list of boxes.
#[derive(Debug)]
pub(crate) struct BoxTree {
    boxes: Vec<Bounds>,
    /// The boxes that are not empty. Node 1 has them all, and nodes `2 n` and `2 n + 1` have the halves of node `n`.
    order: Vec<usize>,
    /// The box of each node, if there is a tree.
    hulls: Vec<Bounds>,
}

impl BoxTree {
    pub(crate) fn new(boxes: impl IntoIterator<Item = Bounds>) -> Self {
        let mut tree = Self { boxes: boxes.into_iter().collect(), order: Vec::new(), hulls: Vec::new() };
        if tree.boxes.len() > FEW {
            let occupied = tree.boxes.iter().zip(0..).filter(|(bounds, _)| !bounds.is_empty());
            let mut centres: Vec<_> = occupied.map(|(bounds, index)| (bounds.centre(), index)).collect();
            tree.hulls = vec![Bounds::EMPTY; 2 * centres.len().div_ceil(LEAF).next_power_of_two()];
            tree.split(1, &mut centres);
            tree.order = centres.iter().map(|&(_, index)| index).collect();
        }
        tree
    }

    fn split(&mut self, node: usize, centres: &mut [(Vec3, usize)]) -> Bounds {
        self.hulls[node] = if centres.len() <= LEAF {
            Bounds::union_of(centres.iter().map(|&(_, index)| self.boxes[index]))
        } else {
            let spread = Bounds::of_points(centres.iter().map(|(centre, _)| centre));
            let (axis, half) = ((Vec3::from(spread.high) - Vec3::from(spread.low)).imax(), centres.len() / 2);
            centres.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (lower, upper) = centres.split_at_mut(half);
            self.split(2 * node, lower).union(&self.split(2 * node + 1, upper))
        };
        self.hulls[node]
    }

    pub(crate) fn bounds(&self, index: usize) -> &Bounds {
        &self.boxes[index]
    }

    /// The indices, in rising order, of the boxes that pass. A box that contains one that passes must pass too.
    pub(crate) fn passing(&self, test: impl Fn(&Bounds) -> bool) -> Found {
        if self.hulls.is_empty() {
            return (0..self.boxes.len()).filter(|&index| test(&self.boxes[index])).collect();
        }
        let mut found = Found::new();
        self.search(1, &self.order, &test, &mut found);
        found.sort_unstable();
        found
    }

    fn search(&self, node: usize, members: &[usize], test: &impl Fn(&Bounds) -> bool, found: &mut Found) {
        if !test(&self.hulls[node]) {
            return;
        }
        if members.len() <= LEAF {
            return found.extend(members.iter().copied().filter(|&index| test(&self.boxes[index])));
        }
        let (lower, upper) = members.split_at(members.len() / 2);
        self.search(2 * node, lower, test, found);
        self.search(2 * node + 1, upper, test, found);
    }

    pub(crate) fn meeting(&self, bounds: &Bounds) -> Found {
        self.passing(|other| other.meets(bounds))
    }

    /// Each pair of boxes that meet, once, with the lower index first.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        let earlier =
            |j: usize| self.meeting(&self.boxes[j]).into_iter().take_while(move |&i| i < j).map(move |i| [i, j]);
        // A block at a time, since all the pairs of a heap of boxes would not fit in memory.
        let block = move |first: usize| {
            parallel::map_small(BLOCK.min(self.boxes.len() - first), |j| {
                SmallVec::<[_; 3]>::from_iter(earlier(first + j))
            })
        };
        (0..self.boxes.len()).step_by(BLOCK).flat_map(block).flatten()
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    fn cube(corner: [u32; 3], size: u32) -> Bounds {
        Bounds { low: corner.map(f64::from), high: corner.map(|start| f64::from(start + size)) }
    }

    #[test]
    fn finds_what_a_scan_finds() {
        let scattered = |i: u32| match i % 17 {
            3 => Bounds::EMPTY,
            5 if i > 90 => Bounds::ALL,
            _ => cube([i * 7 % 23, i * i % 19, i % 3], i % 4),
        };
        for count in 0..130 {
            let boxes: Vec<_> = (0..count).map(scattered).collect();
            let all = (0..boxes.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
            let meeting: Vec<_> = all.filter(|&[i, j]| boxes[i].meets(&boxes[j])).collect();
            assert_eq!(Vec::from_iter(BoxTree::new(boxes).pairs()), meeting);
        }
        assert!(BoxTree::new([Bounds::EMPTY; 100]).meeting(&Bounds::ALL).is_empty());
    }

    #[test]
    fn a_search_in_a_row_of_corners_looks_at_few_boxes() {
        let (tree, looks) = (BoxTree::new((0..40_000).map(|i| cube([i / 4, i % 2, i / 2 % 2], 0))), Cell::new(0));
        let found = tree.passing(|bounds| {
            looks.set(looks.get() + 1);
            bounds.meets(&cube([7_000, 1, 0], 0))
        });
        assert_eq!(found[..], [28_001]);
        assert!(looks.get() < 60, "{looks:?}");
    }
}
