//! An arb8 as the intersection of its face planes, or as twelve triangles if it is concave or warped outward.
//!
//! Each test is made in doubles, and again exactly if rounding could have decided it, so no feature is too thin.

use std::cmp::Ordering;

use nalgebra::Vector3;
use rug::Rational;
use selvedge_model::csg::{Primitive, Vector};
use selvedge_model::graph::Fault;

use super::composite;
use super::tolerance::{Tolerance, require};

/// The corners of each face, in the order in which BRL-CAD consults them.
const FACES: [[usize; 4]; 6] = [[3, 2, 1, 0], [4, 5, 6, 7], [4, 7, 3, 0], [2, 6, 5, 1], [1, 5, 4, 0], [7, 6, 2, 3]];

struct Corners<'a> {
    exact: &'a [Vector],
    rough: Vec<Vector3<f64>>,
    /// The longest side of the bounding box, or more.
    size: f64,
    /// A generous bound on the rounding error of a difference of `rough` points.
    doubt: f64,
}

pub fn lower(points: Vec<Vector>, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let corners = Corners::new(&points);
    let mut merged = [0, 1, 2, 3, 4, 5, 6, 7];
    for i in 1..8 {
        merged[i] = (0..i).rev().find(|&j| corners.close(i, j, tolerance.0)).map_or(i, |j| merged[j]);
    }
    let quads = FACES.map(|face| face.map(|corner| merged[corner]));
    let planes: Vec<_> = quads.iter().filter_map(|quad| corners.plane(quad, tolerance.scaled(0.0087))).collect();
    require(planes.len() >= 4, "fewer than four of its faces have an area at this tolerance")?;
    let sides: Vec<_> = planes.iter().map(|&plane| corners.side_of_mean(plane)).collect();
    let outward = |(&[a, b, c], side): (&[usize; 3], &Ordering)| if side.is_gt() { [a, c, b] } else { [a, b, c] };
    let faces: Vec<_> = planes.iter().zip(&sides).map(outward).collect();

    let kept: Vec<_> = (0..8).filter(|&i| merged[i] == i).collect();
    let renumber = |triangle: [usize; 3]| triangle.map(|corner| kept.partition_point(|&i| i < corner));
    let distinct = |mut points: Vec<Vector>| {
        let mut is_kept = (0..8).map(|i| merged[i] == i);
        points.retain(|_| is_kept.next() == Some(true));
        points
    };
    let margin = tolerance.0.max(1e-4 * corners.size);
    if faces.len() == 6 && faces.iter().any(|&face| corners.overhang(face) > margin) {
        let triangles = quads.iter().zip(&faces).flat_map(|(&quad, &face)| corners.split(quad, face, tolerance));
        let triangles = triangles.map(renumber).collect();
        return composite::mesh(distinct(points), triangles);
    }
    require(!sides.contains(&Ordering::Equal), "it is flat, or a face passes through its centre")?;
    require(corners.enclose(&faces), "its faces do not enclose a volume")?;
    Ok(Primitive::Polyhedron { points: distinct(points), faces: faces.into_iter().map(renumber).collect() })
}

impl<'a> Corners<'a> {
    fn new(exact: &'a [Vector]) -> Self {
        let rough: Vec<_> = exact.iter().map(Vector::to_f64).collect();
        let (low, high) = rough.iter().fold((rough[0], rough[0]), |(low, high), p| (low.inf(p), high.sup(p)));
        // The constant term outweighs any underflow in a product of three lengths.
        let doubt = 1e-14 * low.amax().max(high.amax()) + 1e-90;
        Self { exact, size: (high - low).max() + doubt, doubt, rough }
    }

    fn edge(&self, from: usize, to: usize) -> Vector3<f64> {
        self.rough[to] - self.rough[from]
    }

    fn normal(&self, [a, b, c]: [usize; 3]) -> Vector3<f64> {
        self.edge(a, b).cross(&self.edge(a, c))
    }

    fn exact_normal(&self, [a, b, c]: [usize; 3]) -> Vector {
        (&self.exact[b] - &self.exact[a]).cross(&(&self.exact[c] - &self.exact[a]))
    }

    fn close(&self, i: usize, j: usize, limit: f64) -> bool {
        let excess = self.edge(i, j).norm() - limit;
        if excess.abs() > self.doubt {
            return excess < 0.0;
        }
        self.exact[i] == self.exact[j] || (&self.exact[i] - &self.exact[j]).norm_squared() < square(limit)
    }

    /// Whether the third point is on the line through the first two, or nearer to it than `limit`.
    fn collinear(&self, triangle @ [a, b, _]: [usize; 3], limit: f64) -> bool {
        let excess = self.normal(triangle).norm() - limit * self.edge(a, b).norm();
        if excess.is_finite() && excess.abs() > self.doubt * (self.size + limit) && self.size > 1e-60 {
            return excess < 0.0;
        }
        let area = self.exact_normal(triangle).norm_squared();
        area.is_zero() || area < square(limit) * (&self.exact[b] - &self.exact[a]).norm_squared()
    }

    /// The first three corners of a face that span a plane.
    fn plane(&self, quad: &[usize; 4], limit: f64) -> Option<[usize; 3]> {
        let mut rest = quad.iter().copied().filter(|&corner| corner != quad[0]);
        let second = rest.next()?;
        let spans = |&third: &usize| third != second && !self.collinear([quad[0], second, third], limit);
        Some([quad[0], second, rest.find(spans)?])
    }

    /// On which side of a triangle the mean of the eight stored points lies.
    fn side_of_mean(&self, triangle: [usize; 3]) -> Ordering {
        let height = self.normal(triangle).dot(&(0..8).map(|i| self.edge(triangle[0], i)).sum());
        if height.is_finite() && height.abs() > 16.0 * self.doubt * self.size * self.size {
            return height.total_cmp(&0.0);
        }
        let sum = self.exact.iter().fold(Vector::default(), |sum, point| &sum + &(point - &self.exact[triangle[0]]));
        self.exact_normal(triangle).dot(&sum).cmp0()
    }

    /// The height of each stored point above a plane.
    fn heights(&self, face: [usize; 3]) -> [f64; 8] {
        let rough = self.normal(face);
        let reliable = rough.norm() > 1e6 * self.doubt * self.size && rough.norm().is_finite();
        let normal = if reliable { rough.normalize() } else { Vector::direction(&self.exact_normal(face)) };
        std::array::from_fn(|corner| normal.dot(&self.edge(face[0], corner)))
    }

    /// How far the midpoint of any two stored points reaches outside a face's plane.
    fn overhang(&self, face: [usize; 3]) -> f64 {
        let mut heights = self.heights(face);
        heights.sort_by(f64::total_cmp);
        heights[6].midpoint(heights[7]) - self.doubt
    }

    /// Cuts a face in two. BRL-CAD takes the first diagonal if both halves then wind with the outward normal of the
    /// face's plane. Either diagonal gives a flat face the same solid, so that gets one that lies inside it.
    fn split(&self, quad @ [a, b, c, d]: [usize; 4], plane: [usize; 3], tolerance: Tolerance) -> [[usize; 3]; 2] {
        let heights = self.heights(plane);
        let is_flat = quad.iter().all(|&corner| heights[corner].abs() <= tolerance.0 + self.doubt);
        let normal = if is_flat { self.edge(a, c).cross(&self.edge(b, d)) } else { self.normal(plane) };
        let halves = [[a, b, c], [a, c, d]];
        if halves.iter().all(|&half| self.normal(half).dot(&normal) > 0.0) { halves } else { [[a, b, d], [b, c, d]] }
    }

    /// Whether the planes bound their intersection. If they do not, it holds a ray along the line where two of them
    /// meet; so each such line has to be stopped by other planes at both ends.
    fn enclose(&self, faces: &[[usize; 3]]) -> bool {
        let pairs = || (0..faces.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let rough: Vec<_> = faces.iter().map(|&face| self.normal(face) / (self.size * self.size)).collect();
        let doubt = 100.0 * self.doubt / self.size;
        // A quick proof: three of the normals and the sum of the others are the corners of a simplex about the origin.
        let surrounds_origin = |[a, b, c, d]: [Vector3<f64>; 4]| {
            let volumes = [b.cross(&c).dot(&d), a.cross(&d).dot(&c), a.cross(&b).dot(&d), a.cross(&c).dot(&b)];
            volumes.iter().all(|&volume| volume > doubt) || volumes.iter().all(|&volume| volume < -doubt)
        };
        let triples = pairs().flat_map(|(i, j)| (0..j).map(move |k| [i, j, k]));
        let total: Vector3<f64> = rough.iter().sum();
        if triples
            .map(|triple| triple.map(|i| rough[i]))
            .any(|[a, b, c]| surrounds_origin([a, b, c, total - a - b - c]))
        {
            return true;
        }
        let exact: Vec<_> = faces.iter().map(|&face| self.exact_normal(face)).collect();
        let lines: Vec<_> = pairs().map(|(i, j)| exact[i].cross(&exact[j])).filter(|line| !line.is_zero()).collect();
        let stopped = |line: &Vector, side| exact.iter().any(|normal| normal.dot(line).cmp0() == side);
        !lines.is_empty() && lines.iter().all(|line| stopped(line, Ordering::Less) && stopped(line, Ordering::Greater))
    }
}

fn square(value: f64) -> Rational {
    Rational::from_f64(value).unwrap_or_default().square()
}
