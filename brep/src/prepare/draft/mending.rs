//! Closes the cracks of an untidy mesh within a tolerance: welds near points, and splits edges at T-junctions.
//!
//! Only points and edges on a crack are touched. No triangle's plane moves on its own.

use std::collections::{BTreeMap, HashMap};

use selvedge_kernel::meter::checkpoint;

use super::Fill;
use crate::csg::Vector;
use crate::geometry::space::{Bounds, BoxTree, Vec3, nearest_on, weld_where};

type Triangle = [usize; 3];

/// Maps each point to the first equal one, and each movable point to the first such within the tolerance that stays.
/// Also returns the furthest move.
pub(super) fn merge_points(
    points: &[Vector],
    rough: &[Vec3],
    movable: impl Fn(usize) -> bool,
    tolerance: f64,
) -> (Vec<usize>, f64) {
    let mut firsts = HashMap::new();
    let mut targets: Vec<usize> =
        points.iter().enumerate().map(|(index, point)| *firsts.entry(point).or_insert(index)).collect();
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

fn edges(&[a, b, c]: &Triangle) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn sorted([a, b]: [usize; 2]) -> [usize; 2] {
    [a.min(b), a.max(b)]
}

/// The edges whose triangles do not pair off, each with one that is left over. For a winding number, the two of a pair
/// run along the edge in opposite directions.
pub(super) fn cracks(triangles: &[Triangle], fill: Fill) -> BTreeMap<[usize; 2], usize> {
    let mut uses: Vec<_> = triangles
        .iter()
        .enumerate()
        .flat_map(|(index, triangle)| edges(triangle).map(|edge| (sorted(edge), index, edge[0] < edge[1])))
        .collect();
    uses.sort_unstable();
    let left_over = |uses: &[([usize; 2], usize, bool)]| {
        let rising = uses.iter().filter(|(.., rises)| *rises).count();
        let is_spare = |&&(.., rises): &&(_, _, bool)| match fill {
            Fill::Parity => uses.len() % 2 == 1,
            Fill::Winding => 2 * rising != uses.len() && rises == (2 * rising > uses.len()),
        };
        uses.iter().find(is_spare).map(|&(edge, index, _)| (edge, index))
    };
    uses.chunk_by(|a, b| a.0 == b.0).filter_map(left_over).collect()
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
        let welded = triangles.iter().map(|triangle| triangle.map(|index| targets[index]));
        (welded.filter(|[a, b, c]| a != b && b != c && c != a).collect(), moved)
    }

    /// The closed triangles and the furthest move, or else the edges that are still open.
    pub(super) fn close(
        &self,
        triangles: &[Triangle],
        tolerance: f64,
    ) -> Result<(Vec<Triangle>, f64), Vec<[usize; 2]>> {
        let (triangles, _) = self.welded(triangles, |_| false, 0.0);
        let mut on_crack = vec![false; self.points.len()];
        cracks(&triangles, self.fill).keys().flatten().for_each(|&index| on_crack[index] = true);
        if !on_crack.contains(&true) {
            return Ok((triangles, 0.0));
        }
        let (mut triangles, mut moved) = self.welded(&triangles, |index| on_crack[index], tolerance);
        // A triangle is split along one edge in a round, so three rounds reach all. More follow only while they help.
        let mut fewest = usize::MAX;
        for round in 0.. {
            checkpoint();
            let open = cracks(&triangles, self.fill);
            if open.is_empty() {
                break;
            }
            if (round > 3 && open.len() >= fewest) || !self.split(&mut triangles, &open, tolerance, &mut moved) {
                return Err(open.into_keys().collect());
            }
            fewest = fewest.min(open.len());
        }
        Ok((triangles, moved))
    }

    /// Splits triangles where points of the cracks lie on their open edges. Returns whether any was split.
    fn split(
        &self,
        triangles: &mut Vec<Triangle>,
        open: &BTreeMap<[usize; 2], usize>,
        tolerance: f64,
        moved: &mut f64,
    ) -> bool {
        let mut loose: Vec<usize> = open.keys().flatten().copied().collect();
        loose.sort_unstable();
        loose.dedup();
        let tree = BoxTree::new(loose.iter().map(|&index| Bounds::of_points([&self.rough[index]])));
        let (count, mut done) = (triangles.len(), vec![false; triangles.len()]);
        for (&[start, end], &index) in open {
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
            let apex = triangles[index].iter().sum::<usize>() - start - end;
            let path: Vec<usize> =
                [start].into_iter().chain(junctions.iter().map(|&(_, point)| point)).chain([end]).collect();
            let forward = usize::from(edges(&triangles[index]).contains(&[start, end]));
            triangles[index] = [apex; 3];
            triangles.extend(path.windows(2).map(|step| [step[1 - forward], step[forward], apex]));
        }
        let changed = triangles.len() > count;
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);
        changed
    }

    /// The furthest that the middle of an open edge is from the nearest other open edge.
    pub(super) fn widest_gap(&self, open: &[[usize; 2]]) -> f64 {
        let ends = |edge: &[usize; 2]| edge.map(|index| &self.rough[index]);
        let gap = |edge: &[usize; 2]| {
            checkpoint();
            let middle = (self.rough[edge[0]] + self.rough[edge[1]]) / 2.0;
            let others = open.iter().filter(|other| *other != edge);
            others.map(|other| nearest_on(ends(other), &middle).1).fold(f64::INFINITY, f64::min)
        };
        open.iter().map(gap).fold(0.0, f64::max)
    }
}
