//! Closes the cracks of an untidy mesh within a tolerance: welds near points, and splits edges at T-junctions.
//!
//! Only points and edges on a crack are touched. No triangle's plane moves on its own.

use crate::geometry::triangles::{ends_of, ring, rings};
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use selvedge_kernel::meter::checkpoint;

use super::Fill;
use super::repair::{distinct, orient, turn_outward};
use crate::csg::Vector;
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on, weld_where};

type Triangle = [u32; 3];
type Edge = [u32; 2];

/// Maps each point to the first equal one, and each movable point to the first such within the tolerance that stays.
/// Also returns the furthest move.
pub(super) fn merge_points(
    points: &[Vector],
    rough: &[Vec3],
    movable: impl Fn(usize) -> bool,
    tolerance: f64,
) -> (Vec<usize>, f64) {
    // Equal points have equal doubles, and others seldom do.
    let mut by_doubles = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
    let mut by_value = FxHashMap::default();
    let first_like = |(index, point): (usize, &Vector)| {
        let first = *by_doubles.entry(<[f64; 3]>::from(rough[index]).map(f64::to_bits)).or_insert(index);
        if first == index || points[first] == *point { first } else { *by_value.entry(&points[index]).or_insert(index) }
    };
    let mut targets: Vec<usize> = points.iter().enumerate().map(first_like).collect();
    let candidates: Vec<usize> =
        (0..points.len()).filter(|&index| tolerance > 0.0 && targets[index] == index && movable(index)).collect();
    let tree = BoxTree::new(candidates.iter().map(|&index| Bounds::of_points([&rough[index]]).grown(0.5 * tolerance)));
    let distance = |pair: [usize; 2]| (rough[candidates[pair[0]]] - rough[candidates[pair[1]]]).norm();
    let mut moved: f64 = 0.0;
    for (own, first) in weld_where(&tree, candidates.len(), |pair| distance(pair) <= tolerance).into_iter().enumerate()
    {
        targets[candidates[own]] = candidates[first];
        moved = moved.max(distance([own, first]));
    }
    (targets.iter().map(|&target| targets[target]).collect(), moved)
}

/// The edges whose triangles do not pair off, each with one that is left over. For a winding number, the two of a pair
/// run along the edge in opposite directions.
pub(super) fn cracks(triangles: &[Triangle], rings: &[u32], fill: Fill) -> BTreeMap<Edge, usize> {
    let rises = |&side: &usize| ends_of(triangles, side).is_sorted();
    let left_over = |last: usize| {
        let mut sides = ring(rings, rings[last] as usize);
        let (count, rising) =
            sides.clone().fold((0, 0), |(all, rising), side| (all + 1, rising + usize::from(rises(&side))));
        let spare = match fill {
            Fill::Parity if count % 2 == 1 => sides.next()?,
            Fill::Winding if 2 * rising != count => sides.find(|side| rises(side) == (2 * rising > count))?,
            _ => return None,
        };
        let [a, b] = ends_of(triangles, spare);
        Some(([a.min(b), a.max(b)], spare / 3))
    };
    (0..rings.len()).filter(|&side| rings[side] as usize <= side).filter_map(left_over).collect()
}

/// A mesh whose points stay as they are.
pub(super) struct Mending<'a> {
    pub(super) points: &'a [Vector],
    pub(super) rough: Vec<Vec3>,
    pub(super) fill: Fill,
}

impl Mending<'_> {
    fn welded(&self, triangles: &[Triangle], movable: impl Fn(usize) -> bool, tolerance: f64) -> (Vec<Triangle>, f64) {
        let (targets, moved) = merge_points(self.points, &self.rough, movable, tolerance);
        let welded = triangles.iter().map(|triangle| triangle.map(|index| targets[index as usize] as u32));
        (welded.filter(|[a, b, c]| a != b && b != c && c != a).collect(), moved)
    }

    /// The closed triangles and the furthest move, or else the edges that are still open.
    pub(super) fn close(&self, triangles: &[Triangle], tolerance: f64) -> Result<(Vec<Triangle>, f64), Vec<Edge>> {
        let (triangles, _) = self.welded(triangles, |_| false, 0.0);
        let mut on_crack = vec![false; self.points.len()];
        cracks(&triangles, &rings(&triangles), self.fill)
            .keys()
            .flatten()
            .for_each(|&index| on_crack[index as usize] = true);
        if !on_crack.contains(&true) {
            return Ok((triangles, 0.0));
        }
        let (mut triangles, mut moved) = self.welded(&triangles, |index| on_crack[index], tolerance);
        // A triangle is split along one edge in a round, so three rounds reach all. More follow only while they help.
        let mut fewest = usize::MAX;
        for round in 0.. {
            checkpoint();
            let open = cracks(&triangles, &rings(&triangles), self.fill);
            if open.is_empty() {
                break;
            }
            if (round > 3 && open.len() >= fewest)
                || self.split(&mut triangles, &open, tolerance, &mut moved).is_empty()
            {
                return Err(open.into_keys().collect());
            }
            triangles.retain(|[a, b, c]| a != b && b != c && c != a);
            fewest = fewest.min(open.len());
        }
        Ok((triangles, moved))
    }

    /// The same, once repeated triangles are dropped and reversed ones turned, unless that does not help.
    pub(super) fn repair(&self, triangles: &[Triangle], tolerance: f64) -> Option<(Vec<Triangle>, f64)> {
        let (triangles, welded) = self.welded(triangles, |_| true, tolerance);
        [true, false].into_iter().find_map(|cancel| {
            let mut triangles = distinct(&triangles, cancel);
            orient(&mut triangles, &self.rough);
            let closed = self.close(&triangles, tolerance - welded).ok().filter(|(closed, _)| !closed.is_empty());
            closed.map(|(triangles, moved)| (triangles, moved + welded))
        })
    }

    /// A closed mesh with the shells that are inside out by mistake turned, if that leaves it closed.
    pub(super) fn turned_outward(&self, triangles: Vec<Triangle>) -> Vec<Triangle> {
        let mut turned = triangles.clone();
        let is_better =
            turn_outward(&mut turned, &self.rough) && cracks(&turned, &rings(&turned), self.fill).is_empty();
        if is_better { turned } else { triangles }
    }

    /// Splits triangles where points of the cracks lie on their open edges. Each shrinks to a point, and its pieces are
    /// added at the end. Returns the triangle that each piece is from.
    pub(super) fn split(
        &self,
        triangles: &mut Vec<Triangle>,
        open: &BTreeMap<Edge, usize>,
        tolerance: f64,
        moved: &mut f64,
    ) -> Vec<usize> {
        let mut loose: Vec<_> = open.keys().flatten().map(|&point| point as usize).collect();
        loose.sort_unstable();
        loose.dedup();
        let tree = BoxTree::new(loose.iter().map(|&index| Bounds::of_points([&self.rough[index]])));
        let (mut parents, mut done) = (Vec::new(), vec![false; triangles.len()]);
        for (edge, &index) in open {
            let [start, end] = edge.map(|point| point as usize);
            let ends = [start, end].map(|index| &self.rough[index]);
            let near = tree.meeting(&Bounds::of_points(ends).grown(tolerance)).into_iter().map(|i| loose[i]);
            let mut junctions: Vec<_> = near.map(|point| (nearest_on(ends, &self.rough[point]), point)).collect();
            junctions.retain(|&((share, distance), point)| {
                let collinear = || {
                    (&self.points[end] - &self.points[start])
                        .cross(&(&self.points[point] - &self.points[start]))
                        .is_zero()
                };
                0.0 < share
                    && share < 1.0
                    && point != start
                    && point != end
                    && if tolerance > 0.0 { distance <= tolerance } else { collinear() }
            });
            if junctions.is_empty() || std::mem::replace(&mut done[index], true) {
                continue;
            }
            junctions.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
            *moved = junctions.iter().fold(*moved, |moved, ((_, distance), _)| moved.max(distance.min(tolerance)));
            let apex = triangles[index].iter().fold(edge[0] ^ edge[1], |rest, corner| rest ^ corner);
            let path: Vec<_> = [edge[0]]
                .into_iter()
                .chain(junctions.iter().map(|&(_, point)| point as u32))
                .chain([edge[1]])
                .collect();
            let forward = usize::from((0..3).any(|side| ends_of(triangles, 3 * index + side) == *edge));
            triangles[index] = [apex; 3];
            triangles.extend(path.windows(2).map(|step| [step[1 - forward], step[forward], apex]));
            parents.extend(path[1..].iter().map(|_| index));
        }
        parents
    }

    /// Of a few hundred open edges, the one whose middle is furthest from any other, and how far that is.
    pub(super) fn widest_gap(&self, open: &[Edge]) -> (f64, [&Vec3; 2]) {
        let ends = |edge: &Edge| edge.map(|index| &self.rough[index as usize]);
        let gap = |edge: &Edge| {
            checkpoint();
            let middle = ends(edge).into_iter().sum::<Vec3>() / 2.0;
            let others = open.iter().filter(|other| *other != edge);
            others.map(|other| nearest_on(ends(other), &middle).1).fold(f64::INFINITY, f64::min)
        };
        let gaps = open.iter().step_by(open.len().div_ceil(500)).map(|edge| (gap(edge), ends(edge)));
        gaps.max_by(|a, b| a.0.total_cmp(&b.0)).expect("an edge is open")
    }
}
