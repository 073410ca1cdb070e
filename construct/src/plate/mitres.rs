//! Groups the corners at each point of a plate into fans, and finds the direction in which each fan is thickened.

use nalgebra::Matrix3;
use selvedge_kernel::meter::checkpoint;

use super::sheets::{Sheets, next};
use crate::numbers::Vec3;

/// The longest mitre, in thicknesses. That of a fold of 120° is 2.
const LONGEST: f64 = 2.001;

/// The share by which a triangle may miss its thickness at a corner.
const SLACK: f64 = 0.05;

/// A longer fan is cut within its middle half, so that cutting stays quick.
const FEW: usize = 8;

pub(super) struct Mitres {
    /// The fan of each corner.
    pub(super) fans: Vec<usize>,
    /// For each fan, its point, and the step that rises by about 1 over each of its triangles.
    pub(super) lines: Vec<(usize, Vec3)>,
}

impl Mitres {
    pub(super) fn new(sheets: &Sheets) -> Self {
        let count = sheets.across.len();
        let mut mitres = Self { fans: vec![usize::MAX; count], lines: Vec::new() };
        let onward = |&corner: &usize| sheets.across[corner].map(next);
        // Fans at a rim come first, since those have to be walked from one end.
        let rims = (0..count).filter(|&corner| sheets.across[next(next(corner))].is_none());
        for (first, is_closed) in rims.map(|corner| (corner, false)).chain((0..count).map(|corner| (corner, true))) {
            if mitres.fans[first] == usize::MAX {
                let around = |corner: &usize| onward(corner).filter(|&corner| corner != first);
                mitres.add(sheets, &mut Vec::from_iter(std::iter::successors(Some(first), around)), is_closed);
            }
        }
        mitres
    }

    /// Makes one fan of some corners that follow each other, or else cuts them apart at their sharpest folds.
    fn add(&mut self, sheets: &Sheets, corners: &mut [usize], is_closed: bool) {
        checkpoint();
        let count = corners.len();
        let normal = |index: usize| sheets.normals[corners[index % count] / 3];
        if let Some(step) = if count == 1 { Some(normal(0)) } else { mitre(sheets, corners) } {
            corners.iter().for_each(|&corner| self.fans[corner] = self.lines.len());
            return self.lines.push((sheets.point(corners[0]), step));
        }
        let cuts = match count {
            _ if is_closed => 1..count + 1,
            ..=FEW => 1..count,
            _ => count / 4..count - count / 4,
        };
        let flatness = |&cut: &usize| normal(cut - 1).dot(&normal(cut));
        let sharpest = cuts.min_by(|a, b| flatness(a).total_cmp(&flatness(b))).unwrap_or(1);
        if is_closed {
            corners.rotate_left(sharpest);
            self.add(sheets, corners, false);
        } else {
            let (before, after) = corners.split_at_mut(sharpest);
            self.add(sheets, before, false);
            self.add(sheets, after, false);
        }
    }
}

/// The step that best rises by 1 over each triangle, by least squares with the corners' angles as weights.
///
/// Planes that are nearly parallel hardly settle it, and noise would throw it sideways. So their weakest directions are
/// left out until it leans no further than the normals do.
fn mitre(sheets: &Sheets, corners: &[usize]) -> Option<Vec3> {
    let normals = || corners.iter().map(|&corner| sheets.normals[corner / 3]);
    let first = normals().next()?;
    if normals().all(|normal| (normal - first).amax() < 1e-14) {
        return Some(first);
    }
    let angles = corners.iter().map(|&corner| sheets.along(corner).angle(&-sheets.along(next(next(corner)))));
    let (mut squares, mut sum) = (Matrix3::zeros(), Vec3::zeros());
    for (normal, angle) in normals().zip(angles) {
        squares += normal * normal.transpose() * angle;
        sum += normal * angle;
    }
    let mean = sum.try_normalize(1e-9)?;
    let spread = normals().map(|normal| (normal - mean).norm()).fold(0.0, f64::max);
    let eigen = squares.try_symmetric_eigen(f64::EPSILON, 100)?;
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));
    let share =
        |&i: &usize| eigen.eigenvectors.column(i) * (eigen.eigenvectors.column(i).dot(&sum) / eigen.eigenvalues[i]);
    let ranks = (1..=3).rev().filter(|&rank| eigen.eigenvalues[order[rank - 1]] > 1e-12 * eigen.eigenvalues[order[0]]);
    ranks.map(|rank| order[..rank].iter().map(share).sum::<Vec3>()).find(|step| {
        step.norm() <= LONGEST
            && (step.normalize() - mean).norm() <= spread + 1e-14
            && normals().all(|normal| (normal.dot(step) - 1.0).abs() <= SLACK)
    })
}
