//! Gives each sheet of material that passes through a point or an edge its own copy of it.

use std::collections::{BTreeMap, HashMap, HashSet};

use petgraph::unionfind::UnionFind;
use selvedge_kernel::meter::checkpoint;

use super::Mesh;
use super::polyline::Polylines;
use crate::boundary::topology::FaceId;
use crate::geometry::space::Vec3;

/// A triangle of a face, with the numbers of its points and of its normals.
#[derive(Clone, Copy)]
pub(super) struct Facet {
    pub(super) face: FaceId,
    pub(super) points: [usize; 3],
    pub(super) normals: [u32; 3],
}

/// Looks at the deadline at every so many of the steps of a long loop.
pub(super) fn poll(step: usize) {
    if step.is_multiple_of(4096) {
        checkpoint();
    }
}

/// Side `3 t + i` of the facets starts at corner `i` of facet `t`, which has the same number.
fn next(side: usize) -> usize {
    side - side % 3 + (side + 1) % 3
}

/// The mesh in which each side has one opposite, and the triangles about each point form one fan.
pub(super) fn mesh(polylines: &Polylines, points: &[Vec3], normals: Vec<[f32; 3]>, facets: &[Facet]) -> Mesh {
    let point = |corner: usize| facets[corner / 3].points[corner % 3];
    let pairs = pair_sides(polylines, facets);
    let mut fans = UnionFind::new(3 * facets.len());
    for &[side, opposite] in &pairs {
        poll(side);
        fans.union(side, next(opposite));
        fans.union(next(side), opposite);
    }
    let (mut mesh, mut of_fan, mut copies) =
        (Mesh { normals, ..Mesh::default() }, vec![None; 3 * facets.len()], vec![None; points.len()]);
    let number = |corner: usize| {
        poll(corner);
        *of_fan[fans.find_mut(corner)].get_or_insert_with(|| {
            copies[point(corner)].get_or_insert(mesh.points.len() as u32);
            mesh.points.push(points[point(corner)].into());
            mesh.points.len() as u32 - 1
        })
    };
    let numbers: Vec<u32> = (0..3 * facets.len()).map(number).collect();
    mesh.triangles = numbers.as_chunks().0.to_vec();
    mesh.shading = facets.iter().map(|facet| facet.normals).collect();
    let segments = polylines.samples.values().flat_map(|samples| samples.windows(2));
    mesh.edges = segments.filter_map(|ends| Some([copies[ends[0].point]?, copies[ends[1].point]?])).collect();

    // Two pairs of sides can still join the same two fans. All but the first get a point in their middle.
    let mut middles = BTreeMap::<usize, Vec<([u32; 2], u32)>>::new();
    let same_points = |a: &[usize; 2], b: &[usize; 2]| a.map(point) == b.map(point);
    for group in pairs.chunk_by(same_points).filter(|group| group.len() > 1) {
        let mut seen = HashSet::new();
        for pair in group.iter().filter(|pair| !seen.insert(pair.map(|side| numbers[side]))) {
            for side in *pair {
                let ends = [numbers[side], numbers[next(side)]];
                middles.entry(side / 3).or_default().push((ends, mesh.points.len() as u32));
            }
            mesh.points.push(points[point(pair[0])].lerp(&points[point(pair[1])], 0.5).into());
        }
    }
    middles.into_iter().for_each(|(triangle, middles)| mesh.divide(triangle, &middles));
    mesh
}

/// Each side with its opposite, in the order of their points. Where several have the same ends, each takes the one
/// that is across the material.
fn pair_sides(polylines: &Polylines, facets: &[Facet]) -> Vec<[usize; 2]> {
    let brep = polylines.brep;
    let mut across = HashMap::new();
    for coedge in brep.coedges.values().filter(|coedge| brep.edges[coedge.edge].coedges.len() > 2) {
        for ends in polylines.samples[coedge.edge].windows(2) {
            let ends = if coedge.forward { [ends[0].point, ends[1].point] } else { [ends[1].point, ends[0].point] };
            across.insert((coedge.face, ends), brep.coedges[coedge.mate].face);
        }
    }
    let ends = |side: usize| [side, next(side)].map(|corner| facets[corner / 3].points[corner % 3]);
    let keyed = (0..3 * facets.len()).map(|side| (ends(side), side));
    let mut sides: Vec<_> = keyed.map(|([a, b], side)| ([a.min(b), a.max(b)], a > b, side)).collect();
    sides.sort_unstable();
    let mut pairs = Vec::with_capacity(sides.len() / 2);
    for group in sides.chunk_by_mut(|a, b| a.0 == b.0) {
        let (rising, falling) = group.split_at_mut(group.len() / 2);
        for (index, &(ends, _, side)) in rising.iter().enumerate() {
            poll(side);
            let face = facets[side / 3].face;
            let wanted = *across.get(&(face, ends)).unwrap_or(&face);
            let best = falling[index..].iter().position(|other| facets[other.2 / 3].face == wanted);
            falling.swap(index, index + best.unwrap_or(0));
            pairs.push([side, falling[index].2]);
        }
    }
    pairs
}

impl Mesh {
    /// Cuts a triangle at new points on some of its sides.
    fn divide(&mut self, triangle: usize, middles: &[([u32; 2], u32)]) {
        let mut pieces = vec![triangle];
        for &(ends, middle) in middles {
            let mut sides = pieces.iter().flat_map(|&piece| [0, 1, 2].map(|i| (piece, i)));
            let found = sides.find(|&(piece, i)| [i, (i + 1) % 3].map(|i| self.triangles[piece][i]) == ends);
            let Some((piece, i)) = found else { continue };
            pieces.push(self.triangles.len());
            let mut rest = self.triangles[piece];
            (self.triangles[piece][(i + 1) % 3], rest[i]) = (middle, middle);
            self.triangles.push(rest);
            self.shading.push(self.shading[piece]);
        }
    }
}
