//! The standard surface of one face and the standard curve of one edge, without rounding the rest.

use nalgebra::{Affine3, Point3};

use super::fit::conic_through;
use super::{Curve, Frame, Surface};
use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::derive::track::Track;
use crate::geometry::space::Vec3;
use crate::geometry::surface::Outline;

/// What is round to this share of its size is taken for round.
const ROUND: f64 = 1e-9;

fn about(origin: Vec3, axis: Vec3) -> Frame {
    Frame::new(origin, axis, Vec3::ith(axis.iamin(), 1.0))
}

impl Brep {
    /// The plane, round cylinder, round cone, sphere or torus that a face's image is on, if it is on one. A plane's axis
    /// is its outward normal, and a cone opens along its axis from its apex.
    pub fn elementary(&self, id: FaceId, map: &Affine3<f64>) -> Option<Surface> {
        let (linear, place) = (map.matrix().fixed_view::<3, 3>(0, 0), |at: Vec3| (map * Point3::from(at)).coords);
        let Some(embedding) = self.embedding(&self.faces[id]) else {
            let [point, normal] = self.sample(id).map(Vec3::from);
            return Some(Surface::Plane(about(place(point), linear.try_inverse()?.tr_mul(&normal))));
        };
        let (origin, [a, b, c]) = (place(embedding.origin), [0, 1, 2].map(|i| linear * embedding.axes.column(i)));
        let are_round = |a: Vec3, b: Vec3| {
            (a.norm() - b.norm()).abs() <= ROUND * a.norm() && a.dot(&b).abs() <= ROUND * a.norm_squared()
        };
        let is_upright = are_round(a, b) && a.cross(&b).normalize().cross(&c.normalize()).norm() <= ROUND;
        match embedding.outline {
            Outline::Sphere if is_upright && are_round(a, c) => {
                Some(Surface::Sphere(about(origin, Vec3::z()), a.norm()))
            }
            Outline::Ruled([0.0, 0.0]) => {
                let [a, b] = [a, b].map(|across| across - c * (across.dot(&c) / c.norm_squared()));
                are_round(a, b).then(|| Surface::Cylinder(about(origin, c), a.norm()))
            }
            Outline::Ruled([m, n]) if is_upright && m == n => {
                let (apex, point) = (origin - c / m, place(self.sample(id)[0].into()));
                let axis = c * c.dot(&(point - apex)).signum();
                Some(Surface::Cone(about(apex, axis), 0.0, libm::atan2(m.abs() * a.norm(), c.norm())))
            }
            Outline::Torus(ring, section) if is_upright => {
                let [x, y] = [0, 1].map(|i| Vec3::new(section[(0, i)] * a.norm(), section[(1, i)] * c.norm(), 0.0));
                are_round(x, y).then(|| Surface::Torus(about(origin, c), [ring * a.norm(), x.norm()]))
            }
            _ => None,
        }
    }

    /// The line or conic that an edge's image is on, if it is on one, and its range there.
    pub fn conic(&self, id: EdgeId, map: &Affine3<f64>) -> Option<(Curve, [f64; 2])> {
        let track = Track::new(self, &self.edges[id], |vertex| self.vertices[vertex].position().into());
        let (stations, step) = track.spread();
        // A leap counts as straight, so no conic is taken on trust across it.
        let steps = stations.windows(2).flat_map(|pair| {
            let [start, end] = [pair[0].1, pair[1].1];
            ((end - start).norm() > step).then(|| start.lerp(&end, 0.5)).into_iter().chain([end])
        });
        let steps = [stations[0].1].into_iter().chain(steps);
        let points = Vec::from_iter(steps.map(|at| (map * Point3::from(at)).coords));
        let (start, along) = (points[0], points[points.len() - 1] - points[0]);
        let size = points.iter().map(|point| (point - start).norm()).fold(0.0, f64::max);
        let slack = ROUND * size + 1e-13 * start.amax();
        if track.is_straight() || points.iter().all(|point| (point - start).cross(&along).norm() < slack * along.norm())
        {
            return Some((Curve::Line(start, along.try_normalize(0.0)?), [0.0, along.norm()]));
        }
        conic_through(&points, slack).map(|(curve, range, _)| (curve, range))
    }
}
