//! Lays a face flat, with the orientation of its chart and a scale in which Delaunay triangles suit its curvature.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use nalgebra::Vector2;
use selvedge_kernel::certify;
use selvedge_kernel::number::{Double, Enclosure, Interval, Precision};

use super::Fineness;
use super::polyline::Polylines;
use crate::sheet::Singularity;
use crate::space::Vec3;
use crate::stitch::Charted;
use crate::surface::{Embedding, Outline};
use crate::topology::{Brep, FaceId};

pub(super) type Vec2 = Vector2<f64>;

#[derive(Clone, Copy)]
enum Projection<'a> {
    /// Onto two orthonormal vectors from an origin.
    Flat([Vec3; 3]),
    /// The surface's natural coordinates, less their values at the seams.
    Natural(&'a Embedding, Vec2),
    /// A cone near its apex, seen along its axis. With its slope, and the sign of its radius on this nappe.
    Pointed(&'a Embedding, f64, f64),
}

pub(super) struct Layout<'a> {
    pub(super) face: FaceId,
    pub(super) charted: &'a Charted,
    projection: Projection<'a>,
    /// Which coordinates are angles, from 0 to a full turn.
    pub(super) periodic: [bool; 2],
    /// The factors by which coordinates are stretched for triangulation.
    pub(super) scale: Vec2,
}

impl<'a> Layout<'a> {
    pub(super) fn new(brep: &'a Brep, id: FaceId, polylines: &Polylines, fineness: Fineness) -> Self {
        let (face, charted) = (&brep.faces[id], &brep.sheets[brep.faces[id].sheet]);
        let (sheet, chart) = (&charted.sheet, &charted.sheet.chart);
        let samples = face
            .loops
            .iter()
            .flat_map(|walk| &walk.coedges)
            .flat_map(|&coedge| &polylines.samples[brep.coedges[coedge].edge]);
        let points = samples.map(|sample| polylines.points[sample.point]);
        let mut layout = Self {
            face: id,
            charted,
            projection: Projection::Flat(Default::default()),
            periodic: [false; 2],
            scale: Vec2::repeat(1.0),
        };
        let Some(embedding) = chart.embedding() else {
            let [u, v] = chart
                .map
                .tangents(Double, &[Interval::exact(0.0); 2])
                .map(|tangent| Vec3::from(tangent.map(Interval::mid)).normalize());
            layout.projection =
                Projection::Flat([points.clone().next().unwrap_or_default(), u, u.cross(&v).normalize().cross(&u)]);
            return layout;
        };

        let natural: Vec<_> = points.map(|point| embedding.locate(&point)).collect();
        let [low, high] = natural
            .iter()
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], at| [low.min(at[1]), high.max(at[1])]);
        let mut singular = face
            .loops
            .iter()
            .flat_map(|walk| &walk.halves)
            .filter(|half| sheet.singularity(half.arc()) == Some(Singularity::Point));
        if let Outline::Ruled([slope, other]) = embedding.outline {
            let [near, far] = [low, high].map(|z| 1.0 + slope * z);
            let [near, far] = if near.abs() < far.abs() { [near, far] } else { [far, near] };
            if slope == other && (singular.next().is_some() || near.abs() < 0.05 * far.abs()) {
                layout.projection = Projection::Pointed(embedding, slope, far.signum());
                return layout;
            }
        }
        layout.periodic = chart.periodic();
        let apex_levels = singular.map(|half| chart.twist.angle(1, singular_level(charted, half.arc())));
        let seam = |axis: usize, extra: Vec<f64>| {
            if layout.periodic[axis] { widest_gap(natural.iter().map(|at| at[axis]).chain(extra)) } else { 0.0 }
        };
        layout.projection =
            Projection::Natural(embedding, Vec2::new(seam(0, Vec::new()), seam(1, apex_levels.collect())));

        // Along a straight direction the whole face is squeezed to about one step of the curved one.
        let radius = embedding.axes.column(0).norm().max(embedding.axes.column(1).norm());
        let squeezed =
            ((fineness.chord / radius).sqrt().min(0.2) / (high - low)).min(embedding.axes.column(2).norm() / radius);
        layout.scale.y = match embedding.outline {
            Outline::Ruled([m, n]) => squeezed.max((m - n).abs().min(2.0)),
            Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) => squeezed,
            Outline::OneSheet(k) => squeezed.max(k.sqrt().min(1.5)),
            Outline::Torus(ring, section) => (section.amax() / (ring.abs() + section.amax())).sqrt(),
            _ => 1.0,
        };
        layout
    }

    pub(super) fn embedding(&self) -> Option<&'a Embedding> {
        match self.projection {
            Projection::Flat(_) => None,
            Projection::Natural(embedding, _) | Projection::Pointed(embedding, ..) => Some(embedding),
        }
    }

    /// Whether an apex is a single point here, and not a line.
    pub(super) fn is_pointed(&self) -> bool {
        matches!(self.projection, Projection::Pointed(..))
    }

    /// Natural coordinates as flat ones.
    pub(super) fn past_seams(&self, natural: [f64; 2]) -> Vec2 {
        let Projection::Natural(_, seams) = self.projection else { return natural.into() };
        Vec2::from_fn(|i, _| if self.periodic[i] { (natural[i] - seams[i]).rem_euclid(TAU) } else { natural[i] })
    }

    /// The flat coordinates of a point of the face. On a double line it has two, and the one on the side of `near`
    /// is taken.
    pub(super) fn flatten(&self, point: &Vec3, near: impl FnOnce() -> Vec2) -> Vec2 {
        match self.projection {
            Projection::Flat([origin, u, v]) => Vec2::new((point - origin).dot(&u), (point - origin).dot(&v)),
            Projection::Pointed(embedding, slope, nappe) => {
                embedding.to_canonical(point).xy().component_mul(&Vec2::new(1.0, -slope.signum() * nappe))
            }
            Projection::Natural(embedding, seams) => {
                let mut natural = embedding.locate(point);
                if let Outline::Ruled(slopes) = embedding.outline {
                    let (sizes, canonical) =
                        (slopes.map(|slope| 1.0 + slope * natural[1]), embedding.to_canonical(point));
                    if let Some(flat) = (0..2).find(|&i| sizes[i].abs() < 1e-9 * sizes[1 - i].abs()) {
                        let side = near().x + seams.x;
                        let mut unit = [(canonical[1 - flat] / sizes[1 - flat]).clamp(-1.0, 1.0); 2];
                        unit[flat] = (1.0 - unit[flat] * unit[flat]).sqrt().copysign([side.cos(), side.sin()][flat]);
                        natural[0] = unit[1].atan2(unit[0]);
                    }
                }
                self.past_seams(natural)
            }
        }
    }

    /// The point of the surface with these flat coordinates.
    pub(super) fn lift(&self, at: &Vec2) -> Vec3 {
        match self.projection {
            Projection::Flat([origin, u, v]) => origin + u * at.x + v * at.y,
            Projection::Natural(embedding, seams) => embedding.point((at + seams).into()),
            Projection::Pointed(embedding, slope, nappe) => {
                embedding.to_space(&Vec3::new(at.x, -slope.signum() * nappe * at.y, (nappe * at.norm() - 1.0) / slope))
            }
        }
    }

    /// The step between two points, the short way round.
    pub(super) fn step(&self, from: &Vec2, to: &Vec2) -> Vec2 {
        Vec2::from_fn(
            |i, _| if self.periodic[i] { (to[i] - from[i] + PI).rem_euclid(TAU) - PI } else { to[i] - from[i] },
        )
    }

    /// Whether the surface turns so far between two points that their chord says nothing about it.
    pub(super) fn is_long(&self, from: &Vec2, to: &Vec2) -> bool {
        const MOST_ANGLE: f64 = 0.8;
        match self.embedding().map(|embedding| embedding.outline) {
            Some(Outline::Sphere) => (to - from).norm() > 0.5 * MOST_ANGLE * (1.0 + from.norm().min(to.norm())),
            _ => (0..2).any(|i| self.periodic[i] && (to[i] - from[i]).abs() > MOST_ANGLE),
        }
    }

    /// Whether the exact face holds the point with these flat coordinates, in a periodic layout.
    pub(super) fn holds(&self, at: &Vec2) -> bool {
        let Projection::Natural(embedding, seams) = self.projection else { return false };
        let (twist, natural) = (self.charted.sheet.chart.twist, at + seams);
        let v = match embedding.outline {
            Outline::Torus(..) => twist.at_angle(1, natural.y),
            Outline::OneSheet(k) => natural.y / (1.0 + (1.0 + k * natural.y * natural.y).sqrt()),
            _ => natural.y,
        };
        let at = [twist.at_angle(0, natural.x), v];
        certify!(|p| self.charted.face_at(p, &from_fn(|i| p.exact(at[i] + 1e-13 * f64::from(p.bits())))))
            == Some(self.face)
    }
}

/// The `v` of a singular arc.
pub(super) fn singular_level(charted: &Charted, arc: usize) -> f64 {
    certify!(|p| Some(charted.sheet.arrangement.point_at(p, arc, &p.exact(0.0))?[1].to_interval().mid()))
}

/// An angle well inside the widest gap between some angles.
fn widest_gap(angles: impl Iterator<Item = f64>) -> f64 {
    let mut angles: Vec<_> = angles.map(|angle| angle.rem_euclid(TAU)).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(0.0, |gap| gap[0] + 0.47 * (gap[1] - gap[0]))
}
