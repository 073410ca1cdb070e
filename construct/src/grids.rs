//! The closed meshes of height fields and of voxels, on whole numbers.
//!
//! A flat face is cut into strips that are one cell wide. A strip has a corner wherever anything else has one, so the mesh
//! has no T-junctions.

use std::array::from_fn;

use rustc_hash::{FxHashMap, FxHashSet};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Primitive, Vector};

use crate::polygons::strip;

type Point = [usize; 3];

/// Triangles that wind counter-clockwise from outside, up to a limit.
struct Skin {
    numbers: FxHashMap<Point, usize>,
    points: Vec<Vector>,
    triangles: Vec<[usize; 3]>,
    most: usize,
}

impl Skin {
    fn new(most: usize) -> Self {
        Self { numbers: FxHashMap::default(), points: Vec::new(), triangles: Vec::new(), most }
    }

    fn add(&mut self, triangles: impl IntoIterator<Item = [Point; 3]>) -> Option<()> {
        checkpoint();
        for corners in triangles.into_iter().filter(|[a, b, c]| a != b && b != c && c != a) {
            self.triangles.push(corners.map(|at| {
                *self.numbers.entry(at).or_insert_with(|| {
                    self.points.push(Vector(at.map(Into::into)));
                    self.points.len() - 1
                })
            }));
        }
        (self.triangles.len() <= self.most).then_some(())
    }

    fn finish(mut self) -> Primitive {
        self.points.shrink_to_fit();
        self.triangles.shrink_to_fit();
        Primitive::OrientedMesh { points: self.points, triangles: self.triangles }
    }
}

/// What is between height 0 and a surface over `size` samples, or nothing if that has more than `most` triangles.
///
/// A cell is cut from its least corner to its greatest if `rises` says so, and otherwise along its other diagonal.
pub fn terrain(
    size: [usize; 2],
    height: impl Fn([usize; 2]) -> usize,
    rises: impl Fn([usize; 2]) -> bool,
    most: usize,
) -> Option<Primitive> {
    let mut skin = Skin::new(most);
    let (top, foot) = (|[x, y]: [usize; 2]| [x, y, height([x, y])], |[x, y]: [usize; 2]| [x, y, 0]);
    let [right, back] = size.map(|count| count.saturating_sub(1));
    if right == 0 || back == 0 {
        return Some(skin.finish());
    }
    let is_corner = |&[x, y]: &[usize; 2]| x == 0 || y == 0 || x == right || y == back || height([x, y]) == 0;
    for y in 0..back {
        let halves = |x: usize| {
            let [a, b, c, d] = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
            if rises(a) { [[a, c, d], [a, b, c]] } else { [[a, b, d], [b, c, d]] }
        };
        let row: Vec<_> = (0..right).flat_map(halves).collect();
        for run in row.split(|triangle| triangle.iter().all(|&at| height(at) == 0)) {
            skin.add(run.iter().map(|triangle| triangle.map(top)))?;
            let [front, rear] = [y, y + 1].map(|line| {
                let mut own = Vec::from_iter(run.iter().flatten().copied().filter(|at| at[1] == line && is_corner(at)));
                own.sort_unstable();
                own.dedup();
                own
            });
            skin.add(strip(&rear, &front, |at| at[0]).into_iter().map(|triangle| triangle.map(foot)))?;
        }
    }
    let across = (0..right).flat_map(|x| [[[x, 0], [x + 1, 0]], [[x + 1, back], [x, back]]]);
    let along = (0..back).flat_map(|y| [[[right, y], [right, y + 1]], [[0, y + 1], [0, y]]]);
    skin.add(across.chain(along).flat_map(|[a, b]| [[foot(a), foot(b), top(b)], [foot(a), top(b), top(a)]]))?;
    Some(skin.finish())
}

/// Faces of voxels that are in a row and look the same way.
struct Run {
    /// The least corner of the first.
    start: Point,
    length: usize,
    /// The axes along the row and across it.
    axes: [usize; 2],
    /// Whether the outward normal is the product of those two.
    is_right_handed: bool,
}

impl Run {
    fn point(&self, along: usize, across: usize) -> Point {
        let mut at = self.start;
        at[self.axes[0]] += along;
        at[self.axes[1]] += across;
        at
    }
}

/// The union of the unit cubes that are full, or nothing if that has more than `most` triangles.
pub fn voxels(size: [usize; 3], is_full: impl Fn(Point) -> bool, most: usize) -> Option<Primitive> {
    let mut runs = Vec::new();
    for (normal, axes) in [(0, [1, 2]), (1, [0, 2]), (2, [0, 1])] {
        for (layer, row) in (0..=size[normal]).flat_map(|layer| (0..size[axes[1]]).map(move |row| (layer, row))) {
            checkpoint();
            let at =
                |layer, along| from_fn(|i| if i == normal { layer } else { [along, row][usize::from(i == axes[1])] });
            let sides =
                |along| [layer > 0 && is_full(at(layer - 1, along)), layer < size[normal] && is_full(at(layer, along))];
            let mut along = 0;
            for same in Vec::from_iter((0..size[axes[0]]).map(sides)).chunk_by(PartialEq::eq) {
                let ([below, above], length) = (same[0], same.len());
                if below != above {
                    runs.push(Run { start: at(layer, along), length, axes, is_right_handed: below != (normal == 1) });
                }
                along += length;
            }
            if 2 * runs.len() > most {
                return None;
            }
        }
    }
    let ends = |run: &Run| [(0, 0), (0, 1), (run.length, 0), (run.length, 1)].map(|(u, v)| run.point(u, v));
    let (corners, mut skin) = (FxHashSet::from_iter(runs.iter().flat_map(ends)), Skin::new(most));
    for run in &runs {
        let side = |across| (0..=run.length).map(move |along| run.point(along, across));
        let [right, left] = [!run.is_right_handed, run.is_right_handed]
            .map(|is_far| Vec::from_iter(side(is_far.into()).filter(|at| corners.contains(at))));
        skin.add(strip(&right, &left, |at| at[run.axes[0]]))?;
    }
    Some(skin.finish())
}
