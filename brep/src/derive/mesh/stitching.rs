//! Makes each face's triangles end exactly on its edges' polylines, and joins the faces.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use selvedge_kernel::meter::checkpoint;

use super::manifold::{self, Facet};
use super::polyline::Polylines;
use super::{Fineness, Mesh};
use crate::Error;
use crate::boundary::topology::FaceId;
use crate::geometry::space::{Bounds, BoxTree, Vec3, weld};

/// The triangles of one face. Its own points are numbered after the shared ones.
pub(super) struct Patch {
    pub(super) face: FaceId,
    pub(super) added: Vec<Vec3>,
    pub(super) normals: Vec<Vec3>,
    /// For each corner, its point and its normal.
    pub(super) triangles: Vec<[(usize, usize); 3]>,
}

impl Patch {
    /// Where rounding merged points or segments of the outline in the layout, the triangles end beside the outline
    /// and not on it. The difference is a set of closed cracks without width, which thin triangles fill.
    pub(super) fn sealed(
        mut self,
        shared: &[Vec3],
        outline: impl Iterator<Item = [usize; 2]>,
        mirrored: bool,
        fineness: Fineness,
    ) -> Result<Self, Error> {
        let point = |index: usize| shared.get(index).unwrap_or_else(|| &self.added[index - shared.len()]);
        let triangles: Vec<_> = self.triangles.iter().map(|corners| corners.map(|(point, _)| point)).collect();
        let open = cracks(&outline.collect::<Vec<_>>(), &triangles);
        if !open.is_empty() {
            let bridges = bridge(&open, &point, 0.01 * fineness.chord);
            let fans = fill(cracks(&open, &bridges), &point, fineness.chord)?;
            let normals: HashMap<_, _> = self.triangles.iter().flatten().copied().collect();
            for corners in bridges.into_iter().chain(fans) {
                let any = corners.iter().find_map(|point| normals.get(point)).unwrap_or(&0);
                self.triangles.push(corners.map(|point| (point, *normals.get(&point).unwrap_or(any))));
            }
        }
        self.triangles.retain(|[(a, _), (b, _), (c, _)]| a != b && b != c && c != a);
        if mirrored {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
            self.normals.iter_mut().for_each(Vec3::neg_mut);
        }
        Ok(self)
    }
}

/// The directed sides that further triangles must have, for all to end on the outline.
fn cracks(outline: &[[usize; 2]], triangles: &[[usize; 3]]) -> Vec<[usize; 2]> {
    let reversed = triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]);
    let mut sides: Vec<_> = outline.iter().copied().chain(reversed).filter(|[a, b]| a != b).collect();
    sides.sort_unstable_by_key(|&[a, b]| [a.min(b), a.max(b)]);
    let excess = |uses: &[[usize; 2]]| {
        let ([a, b], along) = (uses[0], uses.iter().filter(|side| **side == uses[0]).count());
        std::iter::repeat_n(if 2 * along > uses.len() { [a, b] } else { [b, a] }, (2 * along).abs_diff(uses.len()))
    };
    sides.chunk_by(|a, b| a == b || *a == [b[1], b[0]]).flat_map(excess).collect()
}

/// Triangles that carry each side of a crack over to the first points within `reach` of its ends. The two shores of
/// a crack, which may be separate loops, then cancel wherever their points are side by side.
fn bridge<'a>(cracks: &[[usize; 2]], point: &impl Fn(usize) -> &'a Vec3, reach: f64) -> Vec<[usize; 3]> {
    let shore: Vec<usize> = cracks.iter().map(|[start, _]| *start).collect::<BTreeSet<_>>().into_iter().collect();
    let tree = BoxTree::new(shore.iter().map(|&index| Bounds::of_points([point(index)]).grown(0.5 * reach)));
    let firsts = weld(&tree, shore.len());
    let first = |index: usize| shore.binary_search(&index).map_or(index, |found| shore[firsts[found]]);
    cracks.iter().flat_map(|&[a, b]| [[a, b, first(b)], [a, first(b), first(a)]]).collect()
}

/// Triangles that close the cracks, each cycle by cutting off its thinnest corner again and again.
fn fill<'a>(
    cracks: Vec<[usize; 2]>,
    point: &impl Fn(usize) -> &'a Vec3,
    widest: f64,
) -> Result<Vec<[usize; 3]>, Error> {
    let (mut open, mut triangles) = (BTreeMap::<usize, Vec<usize>>::new(), Vec::new());
    cracks.into_iter().for_each(|[from, to]| open.entry(from).or_default().push(to));
    while let Some(&first) = open.keys().next() {
        let mut walk = vec![first];
        while let Some(next) = open.get_mut(&walk[walk.len() - 1]).and_then(Vec::pop) {
            checkpoint();
            walk.push(next);
            let Some(start) = walk[..walk.len() - 1].iter().position(|&earlier| earlier == next) else { continue };
            let mut cycle = walk.split_off(start + 1);
            while cycle.len() >= 3 {
                checkpoint();
                let corners = |i: usize| [i, i + 1, i + 2].map(|i| cycle[i % cycle.len()]);
                let height = |i: usize| thickness(corners(i).map(point));
                let ear = (0..cycle.len()).min_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0);
                if height(ear) > widest {
                    return Err(Error::Failed("the triangles of a face do not reach its edges".into()));
                }
                triangles.push(corners(ear));
                cycle.remove((ear + 1) % cycle.len());
            }
        }
        open.remove(&first);
    }
    Ok(triangles)
}

/// The least height of a triangle.
pub(super) fn thickness([a, b, c]: [&Vec3; 3]) -> f64 {
    let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
    (b - a).cross(&(c - a)).norm() / longest.max(f64::MIN_POSITIVE)
}

/// The mesh of all patches.
pub(super) fn assemble(polylines: &Polylines, patches: Vec<Patch>) -> Mesh {
    let (shared, mut points) = (polylines.points.len(), polylines.points.clone());
    let (mut normals, mut facets) = (Vec::new(), Vec::new());
    for patch in patches {
        checkpoint();
        let mut numbers = vec![None; patch.normals.len()];
        let mut number = |normal: usize| {
            *numbers[normal].get_or_insert_with(|| {
                normals.push(patch.normals[normal].map(|x| x as f32 + 0.0).into());
                normals.len() as u32 - 1
            })
        };
        facets.extend(patch.triangles.iter().map(|corners| Facet {
            face: patch.face,
            points: corners.map(|(point, _)| if point < shared { point } else { point - shared + points.len() }),
            normals: corners.map(|(_, normal)| number(normal)),
        }));
        points.extend(patch.added);
    }
    manifold::mesh(polylines, &points, normals, &facets)
}
