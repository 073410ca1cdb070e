//! Makes each face's triangles end exactly on its edges' polylines, and joins the faces.

use std::collections::BTreeMap;

use super::{Fineness, Mesh};
use crate::Error;
use crate::space::Vec3;

/// The triangles of one face. Its own points are numbered after the shared ones.
pub(super) struct Patch {
    added: Vec<Vec3>,
    triangles: Vec<[usize; 3]>,
}

impl Patch {
    /// Where rounding merged points or segments of the outline in the layout, the triangles end beside the outline
    /// and not on it. The difference is a set of closed cracks without width, and fans of triangles fill them.
    pub(super) fn sealed(
        shared: &[Vec3],
        added: Vec<Vec3>,
        mut triangles: Vec<[usize; 3]>,
        outline: impl Iterator<Item = [usize; 2]>,
        mirrored: bool,
        fineness: Fineness,
    ) -> Result<Self, Error> {
        let distinct = |[a, b, c]: &[usize; 3]| a != b && b != c && c != a;
        triangles.retain(distinct);
        let mut sides: Vec<_> =
            outline.chain(triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]])).collect();
        sides.sort_unstable_by_key(|&[a, b]| [a.min(b), a.max(b)]);
        let mut open: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for uses in sides.chunk_by(|a, b| a == b || *a == [b[1], b[0]]).filter(|uses| uses[0][0] != uses[0][1]) {
            let ([a, b], along) = (uses[0], uses.iter().filter(|side| **side == uses[0]).count());
            let (from, to) = if 2 * along > uses.len() { (a, b) } else { (b, a) };
            (0..(2 * along).abs_diff(uses.len())).for_each(|_| open.entry(from).or_default().push(to));
        }

        let point = |index: usize| shared.get(index).unwrap_or_else(|| &added[index - shared.len()]);
        while let Some(&first) = open.keys().next() {
            let mut crack = vec![first];
            while let Some(next) = open.get_mut(&crack[crack.len() - 1]).and_then(Vec::pop) {
                crack.push(next);
                // The walk is cut into simple cycles as it goes, so that each fan stays in one crack.
                let Some(start) = crack[..crack.len() - 1].iter().position(|&earlier| earlier == next) else {
                    continue;
                };
                let mut cycle = crack.split_off(start + 1);
                while cycle.len() >= 3 {
                    let corners = |i: usize| [i, i + 1, i + 2].map(|i| cycle[i % cycle.len()]);
                    let height = |i: usize| thickness(corners(i).map(point));
                    let ear = (0..cycle.len()).min_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0);
                    if height(ear) > fineness.chord {
                        return Err(Error::Failed("the triangles of a face do not reach its edges".into()));
                    }
                    triangles.push(corners(ear));
                    cycle.remove((ear + 1) % cycle.len());
                }
            }
            open.remove(&first);
        }
        if mirrored {
            triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        Ok(Self { added, triangles })
    }
}

/// The least height of a triangle.
fn thickness([a, b, c]: [&Vec3; 3]) -> f64 {
    let longest = (b - a).norm().max((c - b).norm()).max((a - c).norm());
    (b - a).cross(&(c - a)).norm() / longest.max(f64::MIN_POSITIVE)
}

/// The mesh of all patches, without the points that none uses.
pub(super) fn assemble(shared: Vec<Vec3>, patches: Vec<Patch>) -> Mesh {
    let (mut mesh, mut numbers) = (Mesh::default(), vec![None; shared.len()]);
    for Patch { added, triangles } in patches {
        numbers.truncate(shared.len());
        numbers.resize(shared.len() + added.len(), None);
        for triangle in triangles {
            let triangle = triangle.map(|index| {
                *numbers[index].get_or_insert_with(|| {
                    mesh.points.push((*shared.get(index).unwrap_or_else(|| &added[index - shared.len()])).into());
                    mesh.points.len() as u32 - 1
                })
            });
            mesh.triangles.push(triangle);
        }
    }
    mesh
}
