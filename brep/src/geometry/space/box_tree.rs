//! Finds, among many boxes, those that pass a test.
//!
//! Each node is halved along its longest side. An R-tree's bulk load cuts the axes in turn, and its nodes overlap
//! badly on a row or a sheet of boxes, which is what models are made of.

use nalgebra::Vector4;
use smallvec::SmallVec;
use std::cell::Cell;

use super::Bounds;
use crate::parallel;

type Found = SmallVec<[usize; 16]>;

/// Up to this many boxes, a scan beats a tree.
const FEW: usize = 32;
const LEAF: usize = 6;
const BLOCK: usize = 2048;

/// A box, or something like one.
pub(crate) trait Volume: Copy + Sync {
    const EMPTY: Self;

    fn is_empty(&self) -> bool;

    fn union(&self, other: &Self) -> Self;

    fn meets(&self, other: &Self) -> bool;

    /// The coordinates by which it is sorted.
    fn place(&self) -> Vector4<f64>;
}

impl Volume for Bounds {
    const EMPTY: Self = Self::EMPTY;

    fn is_empty(&self) -> bool {
        self.is_empty()
    }

    fn union(&self, other: &Self) -> Self {
        self.union(other)
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        self.meets(other)
    }

    fn place(&self) -> Vector4<f64> {
        self.centre().push(0.0)
    }
}

/// A fixed list of boxes.
#[derive(Debug)]
pub(crate) struct BoxTree<T = Bounds> {
    boxes: Vec<T>,
    /// The boxes that are not empty. Node 1 has them all, and nodes `2 n` and `2 n + 1` have the halves of node `n`.
    order: Vec<u32>,
    /// The box of each node, if there is a tree.
    hulls: Vec<T>,
}

/// The axis along which some places differ most.
pub(crate) fn widest_axis(places: impl Iterator<Item = Vector4<f64>>) -> usize {
    let ends = (Vector4::repeat(f64::INFINITY), Vector4::repeat(f64::NEG_INFINITY));
    let (low, high) = places.fold(ends, |(low, high), place| (low.inf(&place), high.sup(&place)));
    (high - low).imax()
}

/// Orders some numbered points, so that each half of the list, and each half of that, lies close together.
pub(crate) fn order_by_place(points: impl Iterator<Item = (Vector4<f64>, usize)>) -> Vec<u32> {
    fn halve(points: &mut [(Vector4<f64>, usize)]) {
        if points.len() > LEAF {
            let some = points.iter().step_by(points.len() / 24 + 1);
            let (axis, half) = (widest_axis(some.map(|(point, _)| *point)), points.len() / 2);
            points.select_nth_unstable_by(half, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (lower, upper) = points.split_at_mut(half);
            halve(lower);
            halve(upper);
        }
    }
    let mut points: Vec<_> = points.collect();
    halve(&mut points);
    points.iter().map(|&(_, number)| number as u32).collect()
}

impl<T: Volume> BoxTree<T> {
    pub(crate) fn new(boxes: impl IntoIterator<Item = T>) -> Self {
        let boxes: Vec<_> = boxes.into_iter().collect();
        if boxes.len() <= FEW {
            return Self::for_scanning(boxes);
        }
        let occupied = boxes.iter().zip(0..).filter(|(bounds, _)| !bounds.is_empty());
        let order = order_by_place(occupied.map(|(bounds, index)| (bounds.place(), index)));
        Self::with_order(boxes, order)
    }

    /// For boxes that are [in order](order_by_place) already.
    pub(crate) fn in_order(boxes: Vec<T>) -> Self {
        let order = (0..boxes.len() as u32).collect();
        Self::with_order(boxes, order)
    }

    /// For so few searches that a tree would not pay.
    pub(crate) fn for_scanning(boxes: Vec<T>) -> Self {
        Self { boxes, order: Vec::new(), hulls: Vec::new() }
    }

    fn with_order(boxes: Vec<T>, order: Vec<u32>) -> Self {
        let hulls = vec![T::EMPTY; 2 * order.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { boxes, order: Vec::new(), hulls };
        tree.wrap(1, &order);
        Self { order, ..tree }
    }

    fn wrap(&mut self, node: usize, members: &[u32]) -> T {
        self.hulls[node] = if members.len() <= LEAF {
            members.iter().fold(T::EMPTY, |hull, &index| hull.union(&self.boxes[index as usize]))
        } else {
            let (lower, upper) = members.split_at(members.len() / 2);
            self.wrap(2 * node, lower).union(&self.wrap(2 * node + 1, upper))
        };
        self.hulls[node]
    }

    pub(crate) fn bounds(&self, index: usize) -> &T {
        &self.boxes[index]
    }

    /// The indices, in rising order, of the boxes that pass. A box that contains one that passes must pass too.
    pub(crate) fn passing(&self, test: impl Fn(&T) -> bool) -> Found {
        let mut found = Found::new();
        self.visit(0, &test, &mut |index| found.push(index));
        if !self.hulls.is_empty() {
            found.sort_unstable();
        }
        found
    }

    /// Hands over the same, in any order.
    pub(crate) fn for_each_passing(&self, test: impl Fn(&T) -> bool, mut take: impl FnMut(usize)) {
        self.visit(0, &test, &mut take);
    }

    /// Hands over the boxes that pass, in any order. It may leave out the first `skipped` of the tree's own order.
    fn visit(&self, skipped: usize, test: &impl Fn(&T) -> bool, take: &mut impl FnMut(usize)) {
        if self.hulls.is_empty() {
            (skipped..self.boxes.len()).filter(|&index| test(&self.boxes[index])).for_each(take);
        } else if test(&self.hulls[1]) {
            self.search(1, [0, self.order.len()], skipped, test, take);
        }
    }

    fn search(
        &self,
        node: usize,
        [start, end]: [usize; 2],
        skipped: usize,
        test: &impl Fn(&T) -> bool,
        take: &mut impl FnMut(usize),
    ) {
        if end - start <= LEAF {
            let members = self.order[start..end].iter().map(|&index| index as usize);
            return members.filter(|&index| test(&self.boxes[index])).for_each(take);
        }
        let middle = start + (end - start) / 2;
        if middle > skipped && test(&self.hulls[2 * node]) {
            self.search(2 * node, [start, middle], skipped, test, take);
        }
        if test(&self.hulls[2 * node + 1]) {
            self.search(2 * node + 1, [middle, end], skipped, test, take);
        }
    }

    pub(crate) fn meeting(&self, bounds: &T) -> Found {
        self.passing(|other| other.meets(bounds))
    }

    pub(crate) fn any_meets(&self, bounds: &T) -> bool {
        let is_met = Cell::new(false);
        self.visit(0, &|other| !is_met.get() && other.meets(bounds), &mut |_| is_met.set(true));
        is_met.get()
    }

    /// Whether one of the boxes meets no other.
    pub(crate) fn is_alone(&self, index: usize) -> bool {
        let is_alone = Cell::new(true);
        let test = |other: &T| is_alone.get() && other.meets(&self.boxes[index]);
        self.visit(0, &test, &mut |other| is_alone.set(other == index));
        is_alone.get()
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

impl BoxTree {
    /// The pairs of an own box and one of another tree that are within a margin of each other, and pass a test. Both
    /// trees are [in order](Self::in_order). Within one tree, each pair comes once.
    pub(crate) fn pairs_with(
        &self,
        other: &Self,
        margin: f64,
        test: impl Fn([usize; 2]) -> bool + Sync,
    ) -> Vec<[usize; 2]> {
        let is_same = std::ptr::eq(self, other);
        parallel::gather(self.boxes.len(), 400 * LEAF, |batch, pairs| {
            for first in batch.clone().step_by(LEAF) {
                let own = first..batch.end.min(first + LEAF);
                let hull = Bounds::union_of(self.boxes[own.clone()].iter().copied()).grown(margin);
                other.visit(if is_same { first } else { 0 }, &|bounds| bounds.meets(&hull), &mut |j| {
                    let around = other.boxes[j].grown(margin);
                    let own = own.start..if is_same { own.end.min(j) } else { own.end };
                    pairs.extend(own.filter(|&i| self.boxes[i].meets(&around) && test([i, j])).map(|i| [i, j]));
                });
            }
        })
    }
}

#[cfg(test)]
mod tests {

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
