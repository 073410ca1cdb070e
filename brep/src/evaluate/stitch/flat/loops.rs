//! Walks the edges on one side of one plane into loops, and finds the loop around each hole.

use std::array::from_fn;
use std::ops::Range;

use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Double, Enclosure, Precision, Sign};
use selvedge_kernel::{certify, certify_somewhere};
use smallvec::SmallVec;

use crate::boundary::topology::{Brep, EdgeId, Exit, Support, VertexId, exit_from};
use crate::geometry::space::{Bounds, BoxTree, generic_direction};

/// A side of a face that is not yet in a loop.
#[derive(Clone)]
pub(super) struct Side {
    pub(super) ends: [VertexId; 2],
    pub(super) edge: EdgeId,
    pub(super) forward: bool,
    /// Its darts, one for each leaf.
    pub(super) darts: Range<u32>,
}

/// The numbers of some sides, in turn.
pub(super) type Walk = SmallVec<[u32; 4]>;

/// All the sides that one plane has with one facing, sorted by the vertices at which they start.
pub(super) struct Sides<'a> {
    pub(super) brep: &'a Brep,
    pub(super) support: &'a Support,
    pub(super) facing: Sign,
    pub(super) list: &'a [Side],
}

fn between<T: Enclosure>(from: &[T; 3], to: &[T; 3]) -> [T; 3] {
    from_fn(|i| to[i].sub(&from[i]))
}

impl Sides<'_> {
    fn point(&self, vertex: VertexId) -> &SpacePoint {
        &self.brep.vertices[vertex].point
    }

    pub(super) fn corners(&self, side: u32) -> [&SpacePoint; 2] {
        self.list[side as usize].ends.map(|end| self.point(end))
    }

    pub(super) fn bounds(&self, walk: &Walk) -> Bounds {
        Bounds::union_of(walk.iter().map(|&side| Bounds::around(self.point(self.list[side as usize].ends[0]).rough())))
    }

    /// The closed walks with the faces on their left, unless the sides do not close.
    pub(super) fn walks(&self) -> Option<SmallVec<[Walk; 1]>> {
        let (mut walked, mut walks) = (SmallVec::<[bool; 16]>::from_elem(false, self.list.len()), SmallVec::new());
        for first in 0..self.list.len() {
            let (mut walk, mut side) = (Walk::new(), first);
            while !std::mem::replace(&mut walked[side], true) {
                walk.push(side as u32);
                side = self.next(side)?;
            }
            (side == first).then_some(())?;
            walks.extend((!walk.is_empty()).then_some(walk));
        }
        Some(walks)
    }

    /// The side that follows one is the first that a turn to the right from its reverse meets. That reverse is the last.
    fn next(&self, side: usize) -> Option<usize> {
        let Side { ends: [from, at], edge, .. } = self.list[side];
        let first = self.list.partition_point(|other| other.ends[0] < at);
        let leaving = first..first + self.list[first..].iter().take_while(|other| other.ends[0] == at).count();
        if leaving.len() < 2 {
            return leaving.last();
        }
        let leaving = leaving.filter(|&other| self.list[other].edge != edge);
        certify_somewhere!(|draw| generic_direction(draw), |p, start| {
            let centre = self.point(at).enclose(p)?;
            let (normal, _) = self.support.plane_at(p, &centre);
            let is_right = |a: &[_; 3], b: &[_; 3]| Some(dot(&cross(a, b), &normal).sign()? != self.facing);
            // Directions are ordered from one that is along none of them, so only those within half a turn are compared.
            let start = from_fn(|i| p.exact(start[i]));
            let heading = |end: VertexId| {
                let step = between(&centre, &self.point(end).enclose(p)?);
                Some((is_right(&start, &step)?, step))
            };
            let precedes = |a: &(bool, _), b: &(bool, _)| if a.0 == b.0 { is_right(&a.1, &b.1) } else { Some(a.0) };
            let (back, mut best) = (heading(from)?, None);
            for other in leaving.clone() {
                let own = heading(self.list[other].ends[1])?;
                let is_later = precedes(&back, &own)?;
                best = match best {
                    Some((_, was_later, _)) if was_later && !is_later => best,
                    Some((_, was_later, ref rival)) if was_later == is_later && precedes(rival, &own)? => best,
                    _ => Some((other, is_later, own)),
                };
            }
            Some(best.map(|(other, ..)| other))
        })
    }

    /// Whether a walk goes round its face, and not round a hole or along a slit.
    pub(super) fn is_outer(&self, walk: &Walk) -> bool {
        let is_slit = || {
            let mut edges: Vec<_> = walk.iter().map(|&side| self.list[side as usize].edge).collect();
            edges.sort_unstable();
            edges.chunks(2).all(|pair| matches!(pair, [a, b] if a == b))
        };
        match self.area(Double, walk) {
            Some(sign) => sign == self.facing,
            None => !is_slit() && certify!(|p| self.area(p, walk)) == self.facing,
        }
    }

    fn area<P: Precision>(&self, p: P, walk: &Walk) -> Option<Sign> {
        let hub = self.corners(walk[0])[0].enclose(p)?;
        let ((normal, _), mut sum) = (self.support.plane_at(p, &hub), p.exact(0.0));
        for &side in walk.iter().skip(1) {
            let [start, end] = self.corners(side).map(|end| Some(between(&hub, &end.enclose(p)?)));
            sum = sum.add(&dot(&cross(&start?, &end?), &normal));
        }
        sum.sign()
    }

    /// The innermost of some outer walks around a segment. If the segment is an `edge`, no walk that has it counts.
    pub(super) fn around(
        &self,
        outers: &[&Walk],
        boxes: &BoxTree,
        ends: [&SpacePoint; 2],
        edge: Option<EdgeId>,
    ) -> Option<usize> {
        let [from, to] = ends.map(|end| Bounds::around(end.rough()));
        let mut near = boxes.passing(|bounds| bounds.meets(&from) && bounds.meets(&to));
        if near.len() > 1 {
            near.retain(|outer| outers[*outer].iter().all(|&side| Some(self.list[side as usize].edge) != edge));
        }
        if near.len() < 2 {
            return near.first().copied();
        }
        certify_somewhere!(|draw| draw, |p, &draw| {
            let (start, end, share) = (ends[0].enclose(p)?, ends[1].enclose(p)?, 0.5 + 0.5 * generic_direction(draw).x);
            let point = from_fn(|i| start[i].add(&end[i].sub(&start[i]).scale(share)));
            let ((normal, _), mut best) = (self.support.plane_at(p, &point), None);
            for &outer in &near {
                let sides = outers[outer].iter().map(|&side| self.corners(side));
                if let Exit::After(distance) = exit_from(p, draw, [&normal, &point], sides)? {
                    best = match best {
                        Some((_, ref least)) if distance.compare(least)?.is_gt() => best,
                        _ => Some((outer, distance)),
                    };
                }
            }
            Some(best.map(|(outer, _)| outer))
        })
    }
}
