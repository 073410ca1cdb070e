//! The exact convex hull of points, by Quickhull (Barber, Dobkin and Huhdanpaa).
//!
//! A point is added only if it is strictly beyond a triangle, so no triangle is flat. Each step takes one point out of
//! the lists for good. Coplanar triangles are joined at the end.

use std::array::from_fn;
use std::cell::OnceCell;
use std::cmp::Ordering;

use rug::Integer;
use rustc_hash::{FxHashMap, FxHashSet};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Stock, Vector};

use crate::numbers::Vec3;

struct Triangle {
    corners: [usize; 3],
    /// The triangle across the side from each corner to the next.
    across: [usize; 3],
    normal: Vec3,
    /// Bounds the error of a height, for each unit of distance from the first corner.
    noise: [f64; 2],
    plane: OnceCell<[Integer; 4]>,
    /// Some of the points that are beyond it.
    beyond: Vec<usize>,
    is_buried: bool,
}

struct Hull<'a> {
    points: Vec<&'a Vector>,
    rough: Vec<Vec3>,
    reach: f64,
    whole: Vec<OnceCell<[Integer; 4]>>,
    triangles: Vec<Triangle>,
}

impl Hull<'_> {
    /// A point in homogeneous coordinates.
    fn whole(&self, index: usize) -> &[Integer; 4] {
        self.whole[index].get_or_init(|| {
            let point = self.points[index];
            let common = Integer::from(point[0].denom().lcm_ref(point[1].denom())).lcm(point[2].denom());
            let [x, y, z] = from_fn(|i| Integer::from(common.div_exact_ref(point[i].denom())) * point[i].numer());
            [x, y, z, common]
        })
    }

    fn triangle(&self, corners: [usize; 3]) -> Triangle {
        let [u, v] = [1, 2].map(|i| self.rough[corners[i]] - self.rough[corners[0]]);
        let step = 64.0 * f64::EPSILON * self.reach;
        let noise =
            [step * (u.amax() + step) * (v.amax() + step) + f64::MIN_POSITIVE, step * (u.amax() + v.amax() + step)];
        Triangle {
            corners,
            across: [0; 3],
            normal: u.cross(&v),
            noise,
            plane: OnceCell::new(),
            beyond: Vec::new(),
            is_buried: false,
        }
    }

    fn height(&self, triangle: &Triangle, point: usize) -> f64 {
        triangle.normal.dot(&(self.rough[point] - self.rough[triangle.corners[0]]))
    }

    fn side(&self, triangle: &Triangle, point: usize) -> Ordering {
        let (height, distance) =
            (self.height(triangle, point), (self.rough[point] - self.rough[triangle.corners[0]]).amax());
        if height.abs() > triangle.noise[0] + triangle.noise[1] * distance {
            return height.total_cmp(&0.0);
        }
        let plane = triangle.plane.get_or_init(|| {
            let [a, b, c] = triangle.corners.map(|corner| self.whole(corner));
            let [u, v] = [b, c].map(|end| from_fn::<_, 3, _>(|i| Integer::from(&end[i] * &a[3]) - &a[i] * &end[3]));
            let [x, y, z] =
                from_fn(|i| Integer::from(&u[(i + 1) % 3] * &v[(i + 2) % 3]) - &u[(i + 2) % 3] * &v[(i + 1) % 3]);
            let offset = Integer::from(&x * &a[0]) + &y * &a[1] + &z * &a[2];
            [x * &a[3], y * &a[3], z * &a[3], -offset]
        });
        plane.iter().zip(self.whole(point)).fold(Integer::new(), |sum, (factor, value)| sum + factor * value).cmp0()
    }

    /// Four points that span space, of which the last is below the others' triangle.
    fn first_corners(&self) -> Option<[usize; 4]> {
        let best = |score: &dyn Fn(usize) -> f64, fits: &dyn Fn(usize) -> bool| {
            let mut all = 0..self.points.len();
            all.clone()
                .max_by(|&i, &j| score(i).total_cmp(&score(j)))
                .filter(|&i| fits(i))
                .or_else(|| all.find(|&i| fits(i)))
        };
        let a = best(&|i| self.rough[i].sum(), &|_| true)?;
        let b = best(&|i| (self.rough[i] - self.rough[a]).norm_squared(), &|i| i != a)?;
        let is_aside =
            |i: usize| !(self.points[b] - self.points[a]).cross(&(self.points[i] - self.points[a])).is_zero();
        let c = best(
            &|i| (self.rough[b] - self.rough[a]).cross(&(self.rough[i] - self.rough[a])).norm_squared(),
            &is_aside,
        )?;
        let base = self.triangle([a, b, c]);
        let d = best(&|i| self.height(&base, i).abs(), &|i| self.side(&base, i).is_ne())?;
        Some(if self.side(&base, d).is_lt() { [a, b, c, d] } else { [a, c, b, d] })
    }

    /// Gives each point to the first of the triangles from `first` on that it is beyond.
    fn share(&mut self, points: impl IntoIterator<Item = usize>, first: usize) {
        for point in points {
            if let Some(own) = (first..self.triangles.len()).find(|&own| self.side(&self.triangles[own], point).is_gt())
            {
                self.triangles[own].beyond.push(point);
            }
        }
    }

    /// Replaces the triangles that a point is beyond, starting from one of them, by a cone from it.
    fn add(&mut self, apex: usize, seen: usize) {
        let (mut pending, mut horizon, mut loose) = (vec![seen], Vec::new(), Vec::new());
        self.triangles[seen].is_buried = true;
        while let Some(own) = pending.pop() {
            loose.extend(std::mem::take(&mut self.triangles[own].beyond).into_iter().filter(|&point| point != apex));
            let Triangle { corners, across, .. } = self.triangles[own];
            for (side, next) in across.into_iter().enumerate() {
                if self.triangles[next].is_buried {
                } else if self.side(&self.triangles[next], apex).is_gt() {
                    self.triangles[next].is_buried = true;
                    pending.push(next);
                } else {
                    horizon.push((corners[side], corners[(side + 1) % 3], next));
                }
            }
        }
        let first = self.triangles.len();
        let starting: FxHashMap<_, _> = horizon.iter().map(|side| side.0).zip(first..).collect();
        self.triangles.extend(Vec::from_iter(horizon.iter().map(|&(start, end, _)| self.triangle([start, end, apex]))));
        for (&(_, end, outer), own) in horizon.iter().zip(first..) {
            let side = self.triangles[outer].corners.iter().position(|&corner| corner == end).unwrap_or(0);
            self.triangles[outer].across[side] = own;
            self.triangles[own].across[..2].copy_from_slice(&[outer, starting[&end]]);
            self.triangles[starting[&end]].across[2] = own;
        }
        self.share(loose, first);
    }

    /// The corners of each face, without those that lie within an edge.
    fn faces(&self) -> Vec<Vec<usize>> {
        let (mut owners, mut faces) = (vec![usize::MAX; self.triangles.len()], Vec::new());
        let mut uses = vec![0; self.points.len()];
        for seed in (0..owners.len()).filter(|&seed| !self.triangles[seed].is_buried) {
            if owners[seed] != usize::MAX {
                continue;
            }
            let (mut pending, mut rim) = (vec![seed], FxHashMap::default());
            owners[seed] = seed;
            while let Some(own) = pending.pop() {
                let Triangle { corners, across, .. } = self.triangles[own];
                for (side, next) in across.into_iter().enumerate() {
                    let apex = self.triangles[next].corners.into_iter().find(|corner| !corners.contains(corner));
                    if owners[next] == usize::MAX
                        && apex.is_some_and(|apex| self.side(&self.triangles[seed], apex).is_eq())
                    {
                        owners[next] = seed;
                        pending.push(next);
                    } else if owners[next] != seed {
                        rim.insert(corners[side], corners[(side + 1) % 3]);
                    }
                }
            }
            let face: Vec<_> =
                std::iter::successors(rim.keys().min().copied(), |last| Some(rim[last])).take(rim.len()).collect();
            face.iter().for_each(|&corner| uses[corner] += 1);
            faces.push(face);
        }
        faces.iter_mut().for_each(|face| face.retain(|&corner| uses[corner] > 2));
        faces
    }
}

fn distinct(points: &[Vector]) -> Vec<&Vector> {
    let mut seen = FxHashSet::default();
    points.iter().filter(|&point| seen.insert(point)).collect()
}

/// The hull of some points, unless they are in one plane.
pub(crate) fn polytope(points: &[Vector]) -> Option<Stock> {
    let points = distinct(points);
    let rough: Vec<_> = points.iter().map(|point| point.to_f64()).collect();
    let reach = rough.iter().fold(0.0, |reach, point| point.amax().max(reach));
    let mut hull = Hull { whole: vec![OnceCell::new(); points.len()], points, rough, reach, triangles: Vec::new() };
    let [a, b, c, d] = hull.first_corners()?;
    let first = [([a, b, c], [1, 2, 3]), ([b, a, d], [0, 3, 2]), ([c, b, d], [0, 1, 3]), ([a, c, d], [0, 2, 1])];
    hull.triangles = first.map(|(corners, across)| Triangle { across, ..hull.triangle(corners) }).into();
    hull.share(0..hull.points.len(), 0);
    let mut next = 0;
    while let Some(triangle) = hull.triangles.get(next) {
        let height = |point: &&usize| hull.height(triangle, **point);
        if let Some(&apex) = triangle.beyond.iter().max_by(|a, b| height(a).total_cmp(&height(b))) {
            checkpoint();
            hull.add(apex, next);
        }
        next += 1;
    }
    let (mut numbers, mut points) = (vec![u32::MAX; hull.points.len()], Vec::new());
    let mut number = |corner: usize| {
        if numbers[corner] == u32::MAX {
            numbers[corner] = points.len() as u32;
            points.push(hull.points[corner].clone());
        }
        numbers[corner]
    };
    let faces = hull.faces().into_iter().map(|face| face.into_iter().map(&mut number).collect()).collect();
    Some(Stock::Convex { points, faces })
}

/// Some of the points, with the same hull.
pub(crate) fn extreme(points: &[Vector]) -> Vec<Vector> {
    match polytope(points) {
        Some(Stock::Convex { points, .. }) => points,
        _ => distinct(points).into_iter().cloned().collect(),
    }
}
