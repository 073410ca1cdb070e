//! The surface of a face, with the coordinates in which the face is cut and traced.
//!
//! They are angles about an axis and along a section, or else the coordinates over which the surface is a graph. The
//! first is negated where needed, so that a face is always on the left of its loops.

mod net;
mod polar;
mod round;
mod sector;

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix3x2;
pub(super) use net::Patch;
use selvedge_kernel::polynomial::Axis;

use self::polar::Coordinates;
use super::{Frame, Surface, Vec2};
use crate::boundary::topology::{Brep, FaceId};
use crate::derive::track::Station;
use crate::geometry::space::Vec3;
use crate::geometry::surface::Outline;

/// A parameter of a curve, and its coordinates on a carrier.
pub(super) type Footing = (f64, Vec2);

#[derive(Clone)]
pub(super) struct Carrier {
    /// Absent for a plane.
    embedding: Option<Coordinates>,
    /// The surface, if it is elementary. Its parameters are then the embedding's.
    elementary: Option<Surface>,
    /// The degrees of the exact chart.
    degrees: [usize; 2],
    /// The factor of the first coordinate: 1 or -1.
    sense: f64,
    resolution: f64,
    pub(super) periodic: [bool; 2],
    /// The surface's own angle stays between these, if its face has been cut there.
    sector: Option<[f64; 2]>,
    /// The second coordinate stays between these, where the surface is singular.
    limits: [f64; 2],
    /// The point that each limit is, if it is a single one.
    pub(super) poles: [Option<(f64, Vec3)>; 2],
}

impl Carrier {
    /// `boundary` has the samples of each of the face's edges, and `detail` is the size of its smallest edge.
    pub(super) fn new(brep: &Brep, id: FaceId, boundary: &[&[Station]], detail: f64, resolution: f64) -> Self {
        let face = &brep.faces[id];
        let mut carrier = Self {
            embedding: None,
            elementary: None,
            degrees: [Axis::U, Axis::V]
                .map(|axis| brep.charted(face).map_or(1, |charted| charted.sheet.chart.map.degree(axis))),
            sense: 1.0,
            resolution,
            periodic: [false; 2],
            sector: None,
            limits: [f64::NEG_INFINITY, f64::INFINITY],
            poles: [None; 2],
        };
        let outward = if face.mirrored { -1.0 } else { 1.0 };
        let Some(exact) = brep.embedding(face) else {
            let [u, v] = brep.plane_axes(id);
            carrier.elementary = Some(Surface::Plane(Frame::new(boundary[0][0].1, u.cross(&v) * outward, u)));
            return carrier;
        };
        if let Some(plane) = round::tangent_plane(brep, id, exact, boundary, resolution) {
            carrier.elementary = Some(Surface::Plane(Frame::new(plane.origin, plane.z * outward, plane.x)));
            return carrier;
        }
        let (embedding, elementary) = round::recognise(brep, id, exact, boundary, resolution);
        let elementary = elementary.filter(|surface| round::can_show(surface, detail));
        let embedding = Coordinates::new(embedding, boundary);
        let inside = carrier.find_singularities(&embedding, boundary);
        let [by_u, by_v] = embedding.tangents(inside);
        let normal = exact.normal(exact.locate(&embedding.point(inside))).unwrap_or_default();
        carrier.sense = if by_u.cross(&by_v).dot(&normal) < 0.0 { -outward } else { outward };
        Self { embedding: Some(embedding), elementary, ..carrier }
    }

    /// Sets the periods, limits and poles. Returns the embedding's coordinates of a regular point within the limits.
    fn find_singularities(&mut self, embedding: &Coordinates, boundary: &[&[Station]]) -> [f64; 2] {
        let levels = boundary.iter().copied().flatten().map(|(_, point)| embedding.locate(point)[1]);
        let [low, high] = range(levels);
        let pole = |level: f64| Some((level, embedding.point([0.0, level]).lerp(&embedding.point([PI, level]), 0.5)));
        match embedding.outline {
            Outline::Ruled(slopes) => {
                self.periodic[0] = true;
                for level in slopes.into_iter().filter(|&slope| slope != 0.0).map(|slope| -1.0 / slope) {
                    match level < 0.5 * (low + high) {
                        true => self.limits[0] = self.limits[0].max(level),
                        false => self.limits[1] = self.limits[1].min(level),
                    }
                }
                let is_apex = |level: &f64| {
                    let widths = [0, 1].map(|i| (1.0 + slopes[i] * level) * embedding.axes.column(i).norm());
                    widths.iter().all(|width| width.abs() < self.resolution)
                };
                self.poles = self.limits.map(|level| Some(level).filter(is_apex).and_then(pole));
                [0.7, 0.5 * (low + high)]
            }
            Outline::Torus(ring, section) => {
                let (width, outermost) = (section.row(0).norm(), section[(0, 1)].atan2(section[(0, 0)]));
                self.periodic = [true, (ring - width) * embedding.axes.column(0).norm() > 0.5 * self.resolution];
                if !self.periodic[1] {
                    let half = (-ring / width).clamp(-1.0, 1.0).acos();
                    self.limits = [outermost - half, outermost + half];
                    self.poles = self.limits.map(pole);
                }
                [0.7, outermost]
            }
            Outline::TwoSheets(_) if embedding.is_polar => {
                (self.periodic[0], self.limits[0], self.poles[0]) = (true, 0.0, pole(0.0));
                [0.7; 2]
            }
            _ => {
                self.periodic[0] = matches!(embedding.outline, Outline::OneSheet(_));
                [0.372, 0.5]
            }
        }
    }

    /// The surface, if it is a plane.
    pub(super) fn plane(&self) -> Option<&Frame> {
        if let Some(Surface::Plane(frame)) = &self.elementary { Some(frame) } else { None }
    }

    /// Whether points that are close in space are always close on the surface too.
    pub(super) fn is_one_sided(&self) -> bool {
        self.plane().is_some() || self.sector.is_some()
    }

    /// Coordinates with this first natural coordinate of the exact surface.
    pub(super) fn beside_fold(&self, side: f64) -> Vec2 {
        Vec2::new(side * self.sense, 0.0)
    }

    pub(super) fn point(&self, at: &Vec2) -> Vec3 {
        match (&self.embedding, &self.elementary) {
            (Some(embedding), _) => embedding.point([at.x * self.sense, at.y]),
            (None, plane) => plane.as_ref().map_or_else(Vec3::zeros, |plane| plane.point(at)),
        }
    }

    /// The unit normal at a point of the surface, to either side. It is zero at a singular point.
    pub(super) fn normal_at(&self, point: &Vec3) -> Vec3 {
        let Some(embedding) = &self.embedding else { return self.plane().map_or_else(Vec3::zeros, |plane| plane.z) };
        embedding.normal(embedding.locate(point)).unwrap_or_default()
    }

    pub(super) fn is_pole(&self, point: &Vec3) -> bool {
        self.poles.iter().flatten().any(|(_, pole)| (point - pole).norm() <= 3.0 * self.resolution)
    }

    /// Which pole a point with these coordinates is at, if any: 0 for the lower and 1 for the upper.
    pub(super) fn pole_at(&self, point: &Vec3, at: &Vec2) -> Option<usize> {
        let side = usize::from((at.y - self.limits[0]).abs() > (at.y - self.limits[1]).abs());
        self.poles[side].filter(|(_, pole)| (point - pole).norm() <= 3.0 * self.resolution).map(|_| side)
    }

    /// The coordinates of the point of the surface that is nearest one almost on it. Of several, it gives those next
    /// to `near`.
    pub(super) fn locate(&self, point: &Vec3, near: &Vec2) -> Vec2 {
        let Some(embedding) = &self.embedding else { return self.plane().map_or(*near, |plane| plane.flatten(point)) };
        if let Some(at) = self.locate_in_sector(point) {
            return Vec2::new(at.x * self.sense, at.y);
        }
        let near = Vec2::new(near.x * self.sense, near.y);
        let mut at = Vec2::from(embedding.locate_beside(point, near.x));
        let is_torus = matches!(embedding.outline, Outline::Torus(..));
        for axis in (0..2).filter(|&axis| self.periodic[axis] || is_torus) {
            at[axis] += TAU * ((near[axis] - at[axis]) / TAU).round();
        }
        let miss = |at: &Vec2| point - embedding.point((*at).into());
        let on_axis = |at: &Vec2| (miss(at) - miss(&(at + Vec2::x() * PI))).norm() < 0.01 * self.resolution;
        if self.pole_at(point, &at).is_some() || (self.poles[0].is_some() && on_axis(&at)) {
            at.x = near.x;
        } else if miss(&at).norm() > 1e-3 * self.resolution {
            at = polished(embedding, point, at, 1e-3 * self.resolution);
            // Beside a fold, the point is as near to the other sheet.
            if matches!(embedding.outline, Outline::Ruled([m, n]) if m != n) {
                let beside = polished(embedding, point, Vec2::new(near.x, at.y), 1e-3 * self.resolution);
                if miss(&beside).norm() < miss(&at).norm() + 0.3 * self.resolution {
                    at = beside;
                    at.x += TAU * ((near.x - at.x) / TAU).round();
                }
            }
        }
        Vec2::new(at.x * self.sense, at.y.clamp(self.limits[0], self.limits[1]))
    }

    /// The coordinates along a curve, without jumps, at some stations and wherever else an angle turns fast. They
    /// are found outwards from the middle, since the ends may be singular. `side` tells the sides of a fold apart.
    pub(super) fn trace(&self, curve: &dyn Fn(f64) -> Vec3, stations: &[Station], side: Option<Vec2>) -> Vec<Footing> {
        if let &[start, end] = stations {
            let middle = 0.5 * (start.0 + end.0);
            return self.trace(curve, &[start, (middle, curve(middle)), end], side);
        }
        let clearance =
            |point: &Vec3| (point - stations[0].1).norm().min((point - stations[stations.len() - 1].1).norm());
        let middle =
            (0..stations.len()).max_by(|&a, &b| clearance(&stations[a].1).total_cmp(&clearance(&stations[b].1)));
        let middle = middle.unwrap_or(0);
        let level = Some(0.5 * (self.limits[0] + self.limits[1])).filter(|level| level.is_finite());
        let start = self.locate(&stations[middle].1, &side.unwrap_or(Vec2::new(0.0, level.unwrap_or(0.0))));
        let outwards = |mut pending: Vec<Station>| {
            let (mut footings, mut last) = (vec![(stations[middle].0, start)], stations[middle].1);
            while let Some(&(along, point)) = pending.last() {
                let (from, near) = footings[footings.len() - 1];
                let (at, halfway) = (self.locate(&point, &near), 0.5 * (from + along));
                let turns = (0..2).any(|axis| self.periodic[axis] && (at[axis] - near[axis]).abs() > 0.5);
                if turns && (point - last).norm() > self.resolution && halfway != from && halfway != along {
                    pending.push((halfway, curve(halfway)));
                } else {
                    footings.push((along, at));
                    last = point;
                    pending.pop();
                }
            }
            footings
        };
        let mut footings = outwards(stations[..middle].to_vec());
        footings.reverse();
        footings.pop();
        footings.extend(outwards(stations[middle + 1..].iter().rev().copied().collect()));
        footings
    }
}

/// A stretched surface magnifies a point's distance from it, which Gauss-Newton steps undo.
fn polished(embedding: &Coordinates, point: &Vec3, mut at: Vec2, enough: f64) -> Vec2 {
    let miss = |at: &Vec2| point - embedding.point((*at).into());
    for _ in 0..12 {
        let (before, slopes) = (miss(&at), Matrix3x2::from_columns(&embedding.tangents(at.into())));
        let Some(inverse) = slopes.tr_mul(&slopes).try_inverse() else { break };
        let step = inverse * slopes.tr_mul(&before);
        let Some(step) = [1.0, 0.3, 0.03]
            .map(|share| step * share)
            .into_iter()
            .find(|step| miss(&(at + step)).norm() < before.norm())
        else {
            break;
        };
        at += step;
        if (slopes * step).norm() < enough {
            break;
        }
    }
    at
}

/// The least and the greatest of some numbers.
pub(super) fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
