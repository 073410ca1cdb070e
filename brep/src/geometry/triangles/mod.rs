//! A closed mesh with exact points, at about two hundred bytes a triangle. No triangle has a plane until it is asked.
//!
//! Side `3 t + i` runs from corner `i` of triangle `t` to the next corner.

mod clearance;

use std::array::from_fn;
use std::sync::{Arc, OnceLock};

use rug::Integer;
use selvedge_degeneracy::RationalPoints;
use selvedge_kernel::number::vector::cross;
use selvedge_kernel::number::{Enclosure, Precision};

use crate::csg::Vector;
use crate::geometry::space::enclosed::{Enclosed, around, once_rounded};
use crate::geometry::space::{Bounds, BoxTree, Vec3, order_by_place};
use crate::geometry::surface::{Surface, clear_denominators};
use crate::parallel;

#[derive(Debug)]
pub(crate) struct Triangles {
    pub(crate) points: Vec<Vector>,
    pub(crate) rough: Vec<Vec3>,
    /// No coordinate is further than this from its double.
    noise: f64,
    /// The points of each triangle, counter-clockwise about its normal. Triangles that are close in the list are close
    /// in space, unless they are few.
    pub(crate) corners: Vec<[u32; 3]>,
    /// For each side, the next of those that lie on its edge.
    rings: Arc<[u32]>,
    boxes: OnceLock<BoxTree>,
}

/// The points at which a side starts and ends.
#[inline]
pub(crate) fn ends_of(corners: &[[u32; 3]], side: usize) -> [u32; 2] {
    let (triangle, first) = (&corners[side / 3], side % 3);
    [triangle[first], triangle[if first == 2 { 0 } else { first + 1 }]]
}

/// For each side, the next higher one on its edge, and for the highest the lowest.
pub(crate) fn rings(corners: &[[u32; 3]]) -> Vec<u32> {
    let count = corners.iter().flatten().max().map_or(0, |&last| last as usize + 1);
    let edge = |side: usize| {
        let [a, b] = ends_of(corners, side);
        (a.min(b) as usize, a.max(b))
    };
    let sides = 0..3 * corners.len();
    let mut starts = vec![0u32; count + 1];
    sides.clone().for_each(|side| starts[edge(side).0] += 1);
    (0..count).for_each(|point| starts[point + 1] += starts[point]);
    let (mut sorted, mut rings) = (vec![0u64; sides.len()], vec![0; sides.len()]);
    for side in sides {
        let (low, high) = edge(side);
        starts[low] -= 1;
        sorted[starts[low] as usize] = u64::from(high) << 32 | side as u64;
    }
    for ends in starts.windows(2) {
        let fan = &mut sorted[ends[0] as usize..ends[1] as usize];
        fan.sort_unstable();
        for ring in fan.chunk_by(|a, b| a >> 32 == b >> 32) {
            ring.windows(2).for_each(|pair| rings[pair[0] as u32 as usize] = pair[1] as u32);
            rings[ring[ring.len() - 1] as u32 as usize] = ring[0] as u32;
        }
    }
    rings
}

/// The sides on the edge of one, from that one on.
pub(crate) fn ring(rings: &[u32], side: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(side), move |&last| Some(rings[last] as usize).filter(|&next| next != side))
}

/// The plane of a triangle, unless it has no area.
pub(crate) fn plane_of(corners: [&Vector; 3]) -> Option<Surface> {
    let (coordinates, denominator) = clear_denominators(corners.iter().flat_map(|corner| &corner.0));
    Surface::spanned([0, 3, 6].map(|first| &coordinates[first..first + 3]), &denominator)
}

fn noise_of(rough: &[Vec3]) -> f64 {
    f64::EPSILON * rough.iter().fold(1e-200, |reach, point| point.amax().max(reach))
}

impl Triangles {
    /// Triangles without area are left out. `rough` are the points in doubles.
    pub(crate) fn new(points: Vec<Vector>, rough: Vec<Vec3>, mut corners: Vec<[u32; 3]>) -> Self {
        let noise = noise_of(&rough);
        corners.retain(|triangle| {
            let [a, b, c] = triangle.map(|corner| rough[corner as usize]);
            let (u, v) = (b - a, c - a);
            u.cross(&v).amax() > 64.0 * noise * (u.amax().max(v.amax()) + noise) + f64::MIN_POSITIVE
                || plane_of(triangle.map(|corner| &points[corner as usize])).is_some()
        });
        if corners.len() > 32 {
            let middle = |triangle: &[u32; 3]| triangle.iter().map(|&corner| rough[corner as usize].push(0.0)).sum();
            let order = order_by_place(corners.iter().map(middle).zip(0..));
            corners = order.into_iter().map(|index| corners[index as usize]).collect();
        }
        Self { points, rough, noise, rings: rings(&corners).into(), corners, boxes: OnceLock::new() }
    }

    /// The same triangles on other points, which leave each some area. `mirrored` reverses them.
    pub(crate) fn on_points(&self, points: Vec<Vector>, mirrored: bool) -> Self {
        let rough: Vec<_> = points.iter().map(Vector::to_f64).collect();
        let corners: Vec<_> =
            self.corners.iter().map(|&[a, b, c]| if mirrored { [a, c, b] } else { [a, b, c] }).collect();
        let rings = if mirrored { rings(&corners).into() } else { self.rings.clone() };
        Self { points, noise: noise_of(&rough), rough, corners, rings, boxes: OnceLock::new() }
    }

    pub(crate) fn len(&self) -> usize {
        self.corners.len()
    }

    #[inline]
    pub(crate) fn ends(&self, side: usize) -> [u32; 2] {
        ends_of(&self.corners, side)
    }

    pub(crate) fn rings(&self) -> &[u32] {
        &self.rings
    }

    /// The next side on the edge of one. It is that side itself where a triangle without area was left out.
    #[inline]
    pub(crate) fn across(&self, side: usize) -> usize {
        self.rings[side] as usize
    }

    #[inline]
    pub(crate) fn rough_corners(&self, triangle: usize) -> [Vec3; 3] {
        let [a, b, c] = self.corners[triangle];
        [self.rough[a as usize], self.rough[b as usize], self.rough[c as usize]]
    }

    pub(crate) fn plane(&self, triangle: usize) -> Surface {
        plane_of(self.corners[triangle].map(|corner| &self.points[corner as usize])).expect("each triangle has an area")
    }

    #[inline]
    pub(crate) fn enclosed(&self, point: u32) -> Enclosed {
        around(&self.rough[point as usize])
    }

    #[inline]
    pub(crate) fn point<P: Precision>(&self, p: P, point: u32) -> [P::Real; 3] {
        let (rough, exact) = (&self.rough[point as usize], &self.points[point as usize]);
        from_fn(|i| p.pick(|| once_rounded(rough[i]), |bits| bits.ratio(exact[i].numer(), exact[i].denom())))
    }

    /// A triangle's first corner, and its normal at any length.
    pub(crate) fn frame<P: Precision>(&self, p: P, triangle: usize) -> [[P::Real; 3]; 2] {
        let [a, b, c] = self.corners[triangle].map(|corner| self.point(p, corner));
        let normal = cross(&from_fn(|i| b[i].sub(&a[i])), &from_fn(|i| c[i].sub(&a[i])));
        [a, normal]
    }

    #[inline]
    pub(crate) fn bounds(&self, triangle: usize) -> Bounds {
        Bounds::of_points(&self.rough_corners(triangle)).grown(2.0 * self.noise)
    }

    pub(crate) fn boxes(&self) -> &BoxTree {
        parallel::once(&self.boxes, || {
            BoxTree::in_order(parallel::map_tiny(self.len(), |triangle| self.bounds(triangle)))
        })
    }

    /// The triangles that a whole line through a box may meet. No box of theirs has a part in the answer.
    pub(crate) fn near_line(&self, from: &Bounds, direction: &Vec3) -> Vec<usize> {
        let (origin, spread) = (from.centre(), from.diagonal() + 16.0 * (self.noise + f64::EPSILON * from.reach()));
        let margin = spread * direction.abs().sum();
        // Two functions vanish on the line, and each bit is for one sign of one of them.
        let sides = self.rough.iter().map(|point| {
            let aside = (point - origin).cross(direction);
            u8::from(aside.x > margin)
                | u8::from(aside.x < -margin) << 1
                | u8::from(aside.y > margin) << 2
                | u8::from(aside.y < -margin) << 3
        });
        let sides: Vec<_> = sides.collect();
        let straddles = |[a, b, c]: [u32; 3]| sides[a as usize] & sides[b as usize] & sides[c as usize] == 0;
        (0..self.len()).filter(|&triangle| straddles(self.corners[triangle])).collect()
    }

    /// Whether a pass over it is worth another thread.
    pub(crate) fn is_large(&self) -> bool {
        self.len() > 2000
    }

    /// Whether the triangle of a side and the one across it are in one plane.
    pub(crate) fn is_flat(&self, side: usize) -> bool {
        let across = self.across(side);
        let points = self.corners[side / 3].map(|corner| corner as usize);
        let apex = self.corners[across / 3][(across + 2) % 3] as usize;
        let [u, v, w] = points.map(|corner| self.rough[corner] - self.rough[apex]);
        let longest = u.amax().max(v.amax()).max(w.amax()) + self.noise;
        if u.cross(&v).dot(&w).abs() > 256.0 * self.noise * longest * longest + f64::MIN_POSITIVE {
            return false;
        }
        let is_level = |axis: usize| points.iter().all(|&corner| self.points[corner][axis] == self.points[apex][axis]);
        (0..3).any(is_level) || {
            let all = points.iter().chain([&apex]).flat_map(|&corner| &self.points[corner].0);
            let (whole, _) = clear_denominators(all);
            let [u, v, w]: [[Integer; 3]; 3] = from_fn(|j| from_fn(|i| (&whole[3 * j + i] - &whole[9 + i]).into()));
            let term = |[i, j, k]: [usize; 3]| (Integer::from(&u[j] * &v[k]) - &u[k] * &v[j]) * &w[i];
            (term([0, 1, 2]) + term([1, 2, 0]) + term([2, 0, 1])).is_zero()
        }
    }
}

impl RationalPoints for Triangles {
    fn homogeneous(&self, index: u32) -> [Integer; 4] {
        let (mut whole, denominator) = clear_denominators(self.points[index as usize].0.iter());
        let [x, y, z] = from_fn(|i| std::mem::take(&mut whole[i]));
        [x, y, z, denominator]
    }
}
