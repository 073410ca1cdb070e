//! Lays a face flat, with the orientation of its chart and a scale in which Delaunay triangles suit its curvature.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use nalgebra::{Matrix2, Vector2};
use selvedge_kernel::certify;
use selvedge_kernel::number::Precision;

use super::Fineness;
use super::demands::Demands;
use super::polyline::Polylines;
use crate::boundary::sheet::{Singularity, is_folded};
use crate::boundary::topology::Charted;
use crate::boundary::topology::{Brep, FaceId};
use crate::geometry::space::Vec3;
use crate::geometry::surface::{Embedding, Outline};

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

/// Where a torus meets its axis, or all but does. Its layout runs from one such level of the section to the other.
pub(super) struct Poles {
    pub(super) levels: [f64; 2],
    /// How far from the section's outermost point it is clear of the axis.
    clear: f64,
}

impl Poles {
    /// Also returns the section's angle at the flat coordinate 0.
    fn new(embedding: &Embedding, ring: f64, section: &Matrix2<f64>, fineness: Fineness) -> Option<(Self, f64)> {
        let width = section.row(0).norm();
        let near = (1e-6 * width).min(0.01 * fineness.chord / embedding.axes.norm());
        let [half, clear] = [0.0, near].map(|radius| ((radius - ring) / width).clamp(-1.0, 1.0).acos());
        let start = section[(0, 1)].atan2(section[(0, 0)]) - PI;
        (ring < width + near).then_some((Self { levels: [PI - half, PI + half], clear }, start))
    }

    pub(super) fn holds(&self, level: f64) -> bool {
        (level - PI).abs() >= self.clear
    }

    /// The pole that a level is at, when it is reached from another.
    pub(super) fn level(&self, level: f64, from: f64) -> f64 {
        self.levels[usize::from(level + TAU * ((from - level) / TAU).round() > PI)]
    }
}

pub(super) struct Layout<'a> {
    pub(super) face: FaceId,
    /// Absent for a polygon.
    pub(super) charted: Option<&'a Charted>,
    projection: Projection<'a>,
    /// Which coordinates are angles, from 0 to a full turn.
    pub(super) periodic: [bool; 2],
    pub(super) poles: Option<Poles>,
    /// The factors by which coordinates are stretched for triangulation.
    pub(super) scale: Vec2,
    pub(super) demands: Demands,
}

impl<'a> Layout<'a> {
    pub(super) fn new(brep: &'a Brep, id: FaceId, polylines: &Polylines, fineness: Fineness) -> Self {
        let (face, charted) = (&brep.faces[id], brep.charted(&brep.faces[id]));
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
            poles: None,
            scale: Vec2::repeat(1.0),
            demands: Demands::default(),
        };
        let (Some(sheet), Some(embedding)) = (charted.map(|charted| &charted.sheet), brep.embedding(face)) else {
            let [u, v] = brep.plane_axes(id);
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
        layout.periodic = sheet.chart.periodic();
        let mut seams =
            Vec2::from_fn(
                |axis, _| {
                    if layout.periodic[axis] { widest_gap(natural.iter().map(|at| at[axis])) } else { 0.0 }
                },
            );
        if let Outline::Torus(ring, section) = &embedding.outline
            && let Some((poles, start)) = Poles::new(embedding, *ring, section, fineness)
        {
            (layout.poles, layout.periodic[1], seams.y) = (Some(poles), false, start);
        }
        layout.projection = Projection::Natural(embedding, seams);

        // Along a straight direction the whole face is squeezed to about one step of the curved one.
        let radius = embedding.axes.column(0).norm().max(embedding.axes.column(1).norm());
        let squeezed =
            ((fineness.chord / radius).sqrt().min(0.2) / (high - low)).min(embedding.axes.column(2).norm() / radius);
        // A size asks for steps along that direction too.
        let step = (2.0 * (fineness.chord / radius).sqrt()).min(fineness.size / radius);
        let squeezed = squeezed.max(step * embedding.axes.column(2).norm() / fineness.size);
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

    /// Whether a coordinate is an angle, though it may not go all the way round.
    pub(super) fn is_angle(&self, axis: usize) -> bool {
        self.periodic[axis] || self.poles.is_some()
    }

    /// The unit normal on the side from which the layout is seen, unless the surface is singular there.
    pub(super) fn normal(&self, at: &Vec2) -> Option<Vec3> {
        match self.projection {
            Projection::Flat([_, u, v]) => Some(u.cross(&v)),
            Projection::Natural(embedding, seams) => embedding.normal((at + seams).into()),
            Projection::Pointed(embedding, slope, nappe) => {
                let unit = at.try_normalize(0.0)?;
                let by_u = embedding.axes * Vec3::new(1.0, 0.0, nappe * unit.x / slope);
                let by_v = embedding.axes * Vec3::new(0.0, -slope.signum() * nappe, nappe * unit.y / slope);
                by_u.cross(&by_v).try_normalize(0.0)
            }
        }
    }

    /// The normal at a point, or where that is singular, just beside it on the way to another.
    pub(super) fn normal_towards(&self, at: &Vec2, other: &Vec2) -> Option<Vec3> {
        let beside = at.lerp(other, 1e-4);
        self.normal(at)
            .or_else(|| self.normal(&if self.poles.is_some() { Vec2::new(other.x, beside.y) } else { beside }))
    }

    /// Whether the normal turns too far along a side of this length in space.
    pub(super) fn is_bent(&self, [from, to]: [&Vec2; 2], length: f64, fineness: Fineness) -> bool {
        let turn = || Some(self.normal_towards(from, to)?.angle(&self.normal_towards(to, from)?));
        fineness.angle.is_some_and(|angle| length > 0.01 * fineness.chord && turn().is_some_and(|turn| turn > angle))
    }

    /// Natural coordinates as flat ones.
    pub(super) fn past_seams(&self, natural: [f64; 2]) -> Vec2 {
        let Projection::Natural(_, seams) = self.projection else { return natural.into() };
        Vec2::from_fn(|i, _| if self.is_angle(i) { (natural[i] - seams[i]).rem_euclid(TAU) } else { natural[i] })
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
                self.past_seams(embedding.locate_beside(point, || near().x + seams.x))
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
            _ => (0..2).any(|i| self.is_angle(i) && (to[i] - from[i]).abs() > MOST_ANGLE),
        }
    }

    /// Whether the middle of the straight line between two points is beyond a distance from the surface. On a quartic,
    /// its quarters count too. Other faces may demand less.
    pub(super) fn is_far(&self, [(from, start), (to, end)]: [(Vec2, Vec3); 2], limit: f64) -> bool {
        let Some(embedding) = self.embedding() else { return false };
        // The second bound is looser, but holds on the part of a spindle torus that is beyond its axis too.
        let far = |share: f64| {
            let point = start.lerp(&end, share);
            let limit = limit.min(self.demands.limit(&point));
            embedding.distance(&point) > limit
                && (self.lift(&from.lerp(&to, share)) - point).norm() > limit
                && embedding.closer_distance(&point) > limit
        };
        let quartic = self.is_angle(1) || self.charted.is_some_and(|charted| is_folded(&charted.sheet.chart));
        far(0.5) || (quartic && (far(0.25) || far(0.75)))
    }

    /// Whether the exact face holds the point with these flat coordinates, in a periodic layout.
    pub(super) fn holds(&self, at: &Vec2) -> bool {
        let (Projection::Natural(embedding, seams), Some(charted)) = (self.projection, self.charted) else {
            return false;
        };
        let (twist, natural) = (charted.sheet.chart.twist, at + seams);
        let v = match embedding.outline {
            Outline::Torus(..) => twist.at_angle(1, natural.y),
            Outline::OneSheet(k) => natural.y / (1.0 + (1.0 + k * natural.y * natural.y).sqrt()),
            _ => natural.y,
        };
        let at = [twist.at_angle(0, natural.x), v];
        certify!(|p| charted.face_at(p, &from_fn(|i| p.exact(at[i] + 1e-13 * f64::from(p.bits()))))) == Some(self.face)
    }
}

/// An angle well inside the widest gap between some angles.
fn widest_gap(angles: impl Iterator<Item = f64>) -> f64 {
    let mut angles: Vec<_> = angles.map(|angle| angle.rem_euclid(TAU)).collect();
    angles.sort_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    let widest = angles.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
    widest.map_or(0.0, |gap| gap[0] + 0.47 * (gap[1] - gap[0]))
}
