//! Joins the triangles of a surface that need not be closed.

use super::Fill;
use super::mending::{Mending, cracks, merge_points};
use crate::csg::Vector;
use crate::geometry::space::nearest_on;
use crate::geometry::triangles::{plane_of, rings};

/// Welds points within the tolerance, drops the triangles that are no wider than it, and splits edges at T-junctions.
/// Each triangle comes with the index of the one that it is a piece of, and winds as that does.
pub fn sew(points: &[Vector], triangles: &[[usize; 3]], tolerance: f64) -> Vec<([usize; 3], usize)> {
    let mending = Mending { points, rough: points.iter().map(Vector::to_f64).collect(), fill: Fill::Parity };
    let (targets, _) = merge_points(points, &mending.rough, |_| true, tolerance);
    let is_wide = |corners: &[u32; 3]| {
        let [a, b, c] = corners.map(|corner| &mending.rough[corner as usize]);
        [([a, b], c), ([b, c], a), ([c, a], b)].iter().all(|&(side, apex)| nearest_on(side, apex).1 > tolerance)
            && plane_of(corners.map(|corner| &points[corner as usize])).is_some()
    };
    let welded = triangles.iter().map(|corners| corners.map(|corner| targets[corner] as u32));
    let mut sewn: Vec<_> = welded.zip(0..).filter(|(corners, _)| is_wide(corners)).collect();
    // A triangle is split along one edge in a round.
    for _ in 0..3 {
        let (mut corners, mut sources): (Vec<_>, Vec<usize>) = sewn.iter().copied().unzip();
        let open = cracks(&corners, &rings(&corners), Fill::Parity);
        let parents = mending.split(&mut corners, &open, tolerance, &mut 0.0);
        if parents.is_empty() {
            break;
        }
        sources.extend(parents.into_iter().map(|parent| sewn[parent].1));
        sewn = corners.into_iter().zip(sources).filter(|(corners, _)| is_wide(corners)).collect();
    }
    sewn.into_iter().map(|(corners, source)| (corners.map(|corner| corner as usize), source)).collect()
}
