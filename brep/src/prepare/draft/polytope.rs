//! Bounded intersections of half-spaces, and the extents of their faces.

use std::array::from_fn;

use rug::Integer;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::vector::{cross, dehomogenise, dot};
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision, Sign};

use super::{BodyKind, Builder, Built, Face, Refusal, Role, no_volume};
use crate::csg::Vector;
use crate::geometry::space::Extent;
use crate::geometry::surface::{Plane, Surface, clear_denominators};

/// The plane through three points with integer coordinates over one denominator, unless they are collinear. They run
/// counter-clockwise seen from outside.
pub(super) fn plane_through([a, b, c]: [&[Integer]; 3], denominator: &Integer) -> Option<Surface> {
    let [u, v] = [b, c].map(|point| from_fn::<_, 3, _>(|i| Integer::from(&point[i] - &a[i])));
    let [x, y, z] = from_fn(|i| Integer::from(&u[(i + 1) % 3] * &v[(i + 2) % 3]) - &u[(i + 2) % 3] * &v[(i + 1) % 3]);
    let offset = Integer::from(&x * &a[0]) + &y * &a[1] + &z * &a[2];
    Surface::plane([x * denominator, y * denominator, z * denominator, -offset])
}

/// The determinant of three columns of three planes' coefficients.
fn minor(planes: [&Plane; 3], [i, j, k]: [usize; 3]) -> Integer {
    let [a, b, c] = planes.map(|plane| &plane.coefficients);
    let pair = |m: usize, n: usize| Integer::from(&b[m] * &c[n]) - &b[n] * &c[m];
    pair(j, k) * &a[i] + &pair(k, i) * &a[j] + &pair(i, j) * &a[k]
}

fn normal(plane: &Plane) -> [Interval; 3] {
    from_fn(|i| plane.rough[i])
}

/// The exact sign of the determinant of three normals.
fn orientation(planes: [&Plane; 3]) -> Sign {
    let rough = dot(&cross(&normal(planes[0]), &normal(planes[1])), &normal(planes[2])).sign();
    rough.unwrap_or_else(|| minor(planes, [0, 1, 2]).cmp0().into())
}

/// The common point of three planes with independent normals.
fn common_point(planes: [&Plane; 3]) -> [Interval; 3] {
    let duals: [_; 3] = from_fn(|i| cross(&normal(planes[(i + 1) % 3]), &normal(planes[(i + 2) % 3])));
    let offsets = planes.map(|plane| plane.rough[3].neg());
    let rough =
        from_fn(
            |i| if i == 3 { dot(&duals[0], &normal(planes[0])) } else { dot(&offsets, &duals.map(|dual| dual[i])) },
        );
    let tight = |point: &[Interval; 3]| point.iter().all(|coordinate| coordinate.is_tight());
    dehomogenise(&rough).filter(tight).unwrap_or_else(|| {
        let determinant = -minor(planes, [0, 1, 2]);
        [[3, 1, 2], [0, 3, 2], [0, 1, 3]].map(|columns| Double.ratio(&minor(planes, columns), &determinant))
    })
}

/// Gives each face of a polytope its extent, and returns the whole one.
///
/// Every edge lies on the line of two planes, between the other planes that cut that line most tightly. A line that
/// no plane cuts on one side is a direction in which the polytope is open.
pub(crate) fn bound(faces: &mut [Face]) -> Result<Extent, Openness> {
    let planes: Vec<_> = faces.iter().filter_map(|face| face.surface.as_plane()).collect();
    let height = |index: usize, point: &[Interval; 3]| {
        let sign = dot(&normal(planes[index]), point).add(&planes[index].rough[3]).sign();
        sign.map(|sign| sign * Sign::positive_if(faces[index].inside))
    };
    let (mut corners, mut cuts) = (Vec::new(), vec![[false; 2]; planes.len() * planes.len()]);
    let mut last_outside = 0;
    for (j, k) in (0..planes.len()).flat_map(|k| (0..k).map(move |j| (j, k))) {
        if j == 0 && k > 8 {
            checkpoint();
        }
        for i in 0..j {
            let triple = [i, j, k].map(|index| planes[index]);
            let flips = [i, j, k].iter().filter(|&&index| !faces[index].inside).count();
            let turn = orientation(triple) * Sign::Negative.pow(flips);
            if turn == Sign::Zero {
                continue;
            }
            for (line, sign) in [([i, j], turn), ([j, k], turn), ([i, k], -turn)] {
                cuts[line[0] * planes.len() + line[1]][usize::from(sign == Sign::Positive)] = true;
            }
            let point = common_point(triple);
            let mut suspects = [last_outside].into_iter().chain(0..planes.len());
            match suspects.find(|&index| height(index, &point) == Some(Sign::Positive)) {
                Some(outside) => last_outside = outside,
                None => corners.push(point),
            }
        }
    }
    if cuts.iter().any(|[below, above]| below != above) || !cuts.contains(&[true; 2]) {
        return Err(Openness::Unbounded);
    }
    let hull = |corners: &mut dyn Iterator<Item = &[Interval; 3]>| {
        Some(Extent::new(corners.copied(), [])).filter(|extent| !extent.points.is_empty())
    };
    let extents: Vec<_> = (0..planes.len())
        .map(|index| hull(&mut corners.iter().filter(|corner| height(index, corner).is_none())))
        .collect();
    faces.iter_mut().zip(extents).for_each(|(face, extent)| face.extent = extent);
    hull(&mut corners.iter()).ok_or(Openness::Empty)
}

/// Why half-spaces are no polytope.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Openness {
    Unbounded,
    Empty,
}

impl Builder<'_> {
    pub(super) fn polyhedron(&mut self, points: &[Vector], faces: &[[usize; 3]]) -> Built {
        let points: Vec<_> = points.iter().map(|point| self.placement.point(&self.rounding.point(point))).collect();
        let (coordinates, denominator) = clear_denominators(points.iter().flat_map(|point| &point.0));
        let mirrored = !self.placement.is_translation() && self.placement.determinant().is_negative();
        let plane = |&[a, b, c]: &[usize; 3]| {
            let [a, b, c] =
                if mirrored { [a, c, b] } else { [a, b, c] }.map(|index| coordinates.get(3 * index..3 * index + 3));
            plane_through([a?, b?, c?], &denominator)
        };
        let planes = faces.iter().map(plane).collect::<Option<_>>();
        self.polytope(planes.ok_or_else(|| Refusal::Invalid("the points of a face span no plane".into()))?, Role::Free)
    }

    pub(super) fn polytope(&mut self, planes: Vec<Surface>, role: Role) -> Built {
        self.polytope_of(planes.into_iter().map(|plane| Face::new(plane, None, role)).collect())
    }

    pub(super) fn polytope_of(&mut self, mut faces: Vec<Face>) -> Built {
        match bound(&mut faces) {
            Ok(extent) => Ok(self.add(faces, BodyKind::Polytope, Some(extent))),
            Err(Openness::Unbounded) => Err(Refusal::Invalid("its planes do not close".into())),
            Err(Openness::Empty) => Err(no_volume()),
        }
    }
}
