//! Convex polyhedra in doubles, which hold a set of points with a little to spare.
//!
//! Each corner is on exactly three planes, so the corners are the triangles of a closed surface. A cut takes some away,
//! and closes the hole with a fan.

use std::array::from_fn;

use nalgebra::Vector3;

/// A point or a direction in doubles.
pub type Vec3 = Vector3<f64>;

/// The half-width of the cube that stands for all of space.
const FAR: f64 = 1e15;

/// The relative error that is allowed for in a corner.
const ERROR: f64 = 1e-12;

/// The least and the greatest scalar product of some points with a direction, with room for their errors.
pub fn range(points: &[Vec3], direction: &Vec3) -> [f64; 2] {
    let size = direction.abs() * ERROR;
    points.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], point| {
        let (value, error) = (point.dot(direction), point.abs().dot(&size));
        [low.min(value - error), high.max(value + error)]
    })
}

/// The least and the greatest corner of the box about some points.
pub fn bounds(points: &[Vec3]) -> [Vec3; 2] {
    let nothing = [f64::INFINITY, f64::NEG_INFINITY].map(Vec3::repeat);
    points.iter().fold(nothing, |[low, high], point| [low.inf(point), high.sup(point)])
}

/// The corners of a box.
pub fn corners([low, high]: &[Vec3; 2]) -> [Vec3; 8] {
    from_fn(|corner| Vec3::from_fn(|i, _| if corner >> i & 1 == 0 { low[i] } else { high[i] }))
}

/// Whether a length is so great that it stands for infinity.
pub fn is_endless(length: f64) -> bool {
    length.abs() > 0.01 * FAR || length.is_nan()
}

/// A convex polyhedron that is not empty.
#[derive(Clone, Debug)]
pub struct Hull {
    /// Outward unit normals, and offsets.
    planes: Vec<(Vec3, f64)>,
    points: Vec<Vec3>,
    /// The planes of each point, in the same turn about each.
    corners: Vec<[usize; 3]>,
}

impl Hull {
    /// All of space.
    pub fn space() -> Self {
        Self::of_box(&[-FAR, FAR].map(Vec3::repeat))
    }

    /// The box between two corners.
    pub fn of_box(ends: &[Vec3; 2]) -> Self {
        let sides = |i: usize| [(Vec3::ith(i, -1.0), -ends[0][i]), (Vec3::ith(i, 1.0), ends[1][i])];
        let planes_of = |corner: usize| {
            let [a, b, c] = from_fn(|i| 2 * i + (corner >> i & 1));
            if corner.count_ones().is_multiple_of(2) { [a, b, c] } else { [a, c, b] }
        };
        Self {
            planes: (0..3).flat_map(sides).collect(),
            points: corners(ends).into(),
            corners: (0..8).map(planes_of).collect(),
        }
    }

    /// Its corners.
    pub fn points(&self) -> &[Vec3] {
        &self.points
    }

    /// Whether it reaches to what stands for infinity.
    pub fn is_open(&self) -> bool {
        self.points.iter().any(|point| is_endless(point.amax()))
    }

    /// Keeps the points with `normal · p <= offset`, for a unit normal. Fails if that leaves no more than `slack`.
    pub fn clip(&mut self, normal: &Vec3, offset: f64, slack: f64) -> Option<()> {
        let size = normal.abs() * ERROR;
        let height = |point: &Vec3| point.dot(normal) - offset;
        let least = |point: &Vec3| height(point) - point.abs().dot(&size);
        let is_cut: Vec<_> = self.points.iter().map(|point| least(point) > 0.0).collect();
        if self.points.iter().all(|point| least(point) >= -slack) {
            return None;
        } else if !is_cut.contains(&true) {
            return Some(());
        }
        let (count, new) = (is_cut.len(), self.planes.len());
        self.planes.push((*normal, offset));
        let edges = |[a, b, c]: [usize; 3]| [[a, b], [b, c], [c, a]];
        for cut in (0..count).filter(|&index| is_cut[index]) {
            for [a, b] in edges(self.corners[cut]) {
                let is_twin = |&kept: &usize| !is_cut[kept] && edges(self.corners[kept]).contains(&[b, a]);
                if let Some(kept) = (0..count).find(is_twin) {
                    let [from, to] = [kept, cut].map(|index| self.points[index]);
                    let share = (height(&from) / (height(&from) - height(&to))).clamp(0.0, 1.0);
                    let between = from + (to - from) * if share.is_nan() { 0.0 } else { share };
                    // Between far corners, a point has lost the digits that its planes still have.
                    let is_near = |point: &Vec3| (point - between).amax() <= 1e-8 * from.amax().max(to.amax());
                    self.points.push(self.meeting([a, b, new]).filter(is_near).unwrap_or(between));
                    self.corners.push([a, b, new]);
                }
            }
        }
        for index in (0..count).rev().filter(|&index| is_cut[index]) {
            self.points.swap_remove(index);
            self.corners.swap_remove(index);
        }
        Some(())
    }

    /// Keeps the points whose scalar product with a unit vector is in a range.
    pub fn clip_between(&mut self, direction: &Vec3, [low, high]: [f64; 2], slack: f64) -> Option<()> {
        self.clip(direction, high, slack)?;
        self.clip(&-direction, -low, slack)
    }

    /// Keeps the points in a box.
    pub fn clip_to_box(&mut self, [low, high]: &[Vec3; 2]) -> Option<()> {
        (0..3).try_for_each(|i| self.clip_between(&Vec3::ith(i, 1.0), [low[i], high[i]], 0.0))
    }

    fn meeting(&self, planes: [usize; 3]) -> Option<Vec3> {
        let planes = planes.map(|index| &self.planes[index]);
        let duals: [_; 3] = from_fn(|i| planes[(i + 1) % 3].0.cross(&planes[(i + 2) % 3].0));
        let determinant = Some(duals[0].dot(&planes[0].0)).filter(|determinant| determinant.abs() > 1e-3)?;
        Some((0..3).map(|i| duals[i] * planes[i].1).sum::<Vec3>() / determinant)
    }
}
