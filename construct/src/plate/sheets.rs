//! Links the triangles of a plate into sheets, and turns each sheet to face outward.
//!
//! Corner `3 t + i` is corner `i` of triangle `t`, and the side with that number runs from it to the next corner.

use std::collections::BTreeMap;

use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::Vector;

use crate::numbers::Vec3;

/// No sheet goes on across an edge of more triangles than this.
const MOST_AT_EDGE: usize = 8;

/// A sheet is flat if it bulges by less than this share of its width.
const FLATNESS: f64 = 1e-3;

pub(super) fn next(corner: usize) -> usize {
    corner - corner % 3 + (corner + 1) % 3
}

pub(super) struct Sheets {
    pub(super) rough: Vec<Vec3>,
    /// Each winds counter-clockwise as seen from outside.
    pub(super) triangles: Vec<[usize; 3]>,
    /// For each side, the one with which its sheet goes on. That runs the other way.
    pub(super) across: Vec<Option<usize>>,
    /// The unit normal of each triangle.
    pub(super) normals: Vec<Vec3>,
}

impl Sheets {
    pub(super) fn new(points: &[Vector], triangles: Vec<[usize; 3]>, is_oriented: bool) -> Self {
        let normal = |&[a, b, c]: &[usize; 3]| (&points[b] - &points[a]).cross(&(&points[c] - &points[a])).direction();
        let mut sheets = Self {
            rough: points.iter().map(Vector::to_f64).collect(),
            across: vec![None; 3 * triangles.len()],
            normals: triangles.iter().map(normal).collect(),
            triangles,
        };
        sheets.edges().into_values().for_each(|sides| sheets.link(sides));
        let turned = sheets.inward_triangles(is_oriented);
        sheets.turn(&turned);
        sheets
    }

    pub(super) fn point(&self, corner: usize) -> usize {
        self.triangles[corner / 3][corner % 3]
    }

    /// The vector along a side.
    pub(super) fn along(&self, side: usize) -> Vec3 {
        self.rough[self.point(next(side))] - self.rough[self.point(side)]
    }

    /// The sides between each two points, of which the lower comes first.
    pub(super) fn edges(&self) -> BTreeMap<[usize; 2], Vec<usize>> {
        let mut edges = BTreeMap::<_, Vec<_>>::new();
        for side in 0..self.across.len() {
            let [start, end] = [side, next(side)].map(|corner| self.point(corner));
            edges.entry([start.min(end), start.max(end)]).or_default().push(side);
        }
        edges
    }

    /// Pairs off the sides of one edge, the flattest pair first.
    fn link(&mut self, mut sides: Vec<usize>) {
        while (2..=MOST_AT_EDGE).contains(&sides.len()) {
            let inward = |side: usize| self.normals[side / 3].cross(&self.along(side)).normalize();
            let pairs = sides.iter().enumerate().flat_map(|(i, &a)| sides[..i].iter().map(move |&b| [a, b]));
            let folded = pairs.map(|[a, b]| (inward(a).dot(&inward(b)), [a, b]));
            let Some((_, [a, b])) = folded.min_by(|x, y| x.0.total_cmp(&y.0)) else { return };
            (self.across[a], self.across[b]) = (Some(b), Some(a));
            sides.retain(|&side| side != a && side != b);
        }
    }

    /// Which triangles have to be turned over.
    fn inward_triangles(&self, is_oriented: bool) -> Vec<bool> {
        let (mut seen, mut turned) = (vec![false; self.triangles.len()], vec![false; self.triangles.len()]);
        for first in 0..self.triangles.len() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            checkpoint();
            let (mut members, mut done) = (vec![first], 0);
            while let Some(&own) = members.get(done) {
                for (side, other) in (3 * own..3 * own + 3).filter_map(|side| Some((side, self.across[side]?))) {
                    if !std::mem::replace(&mut seen[other / 3], true) {
                        turned[other / 3] = turned[own] != (self.point(side) == self.point(other));
                        members.push(other / 3);
                    }
                }
                done += 1;
            }
            if self.faces_inward(&members, &turned, is_oriented) {
                members.iter().for_each(|&member| turned[member] ^= true);
            }
        }
        turned
    }

    /// Whether a sheet would face inward once some of its triangles are turned.
    fn faces_inward(&self, members: &[usize], turned: &[bool], is_oriented: bool) -> bool {
        let area = |own: usize| self.along(3 * own).cross(&self.along(3 * own + 1)).norm() / 2.0;
        let signed = |own: usize| if turned[own] { -area(own) } else { area(own) };
        let middle = |own: usize| self.triangles[own].iter().map(|&point| self.rough[point]).sum::<Vec3>() / 3.0;
        let whole: f64 = members.iter().map(|&own| area(own)).sum();
        let centre = members.iter().map(|&own| middle(own) * area(own)).sum::<Vec3>() / whole;
        let bulge = |&own: &usize| signed(own) * self.normals[own].dot(&(middle(own) - centre)) / whole;
        match members.iter().map(bulge).sum::<f64>() {
            bulge if !is_oriented && bulge.abs() > FLATNESS * whole.sqrt() => bulge < 0.0,
            _ => members.iter().map(|&own| signed(own)).sum::<f64>() < 0.0,
        }
    }

    /// Turns some triangles over. A sheet with one side only is cut where it then disagrees with itself.
    fn turn(&mut self, turned: &[bool]) {
        for own in (0..turned.len()).filter(|&own| turned[own]) {
            self.triangles[own].swap(1, 2);
            self.normals[own] *= -1.0;
        }
        let renumbered = |side: usize| if turned[side / 3] { side + 2 - 2 * (side % 3) } else { side };
        let across = |side: usize| {
            self.across[renumbered(side)].map(renumbered).filter(|&other| self.point(other) != self.point(side))
        };
        self.across = (0..self.across.len()).map(across).collect();
    }
}
