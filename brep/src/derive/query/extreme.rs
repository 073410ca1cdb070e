//! Finds where a smooth function is least on a boundary: at a vertex, along an edge, or inside a face.
//!
//! Each edge and each surface is sampled, and every dip is followed down. A dip that is a whole valley either stays inside
//! its face, and then any of its points does, or it crosses an edge.

use std::f64::consts::{PI, TAU};

use nalgebra::Vector2;
use selvedge_kernel::meter::checkpoint;

use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::geometry::space::{Bounds, Vec3, generic_direction, nearest_on};
use crate::geometry::surface::{Canonical, Embedding, Outline};

/// The samples along each coordinate of a surface, and a quarter of those along a curve on it.
const STEPS: usize = 24;

/// A point of a boundary.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    /// Where it is.
    pub at: Vec3,
    /// A face that it is on.
    pub face: FaceId,
    /// The edge along which it was found, if it was.
    edge: Option<EdgeId>,
}

type Vec2 = Vector2<f64>;

/// The point with some natural coordinates. On a sphere they are two angles here.
fn point_at(embedding: &Embedding, at: Vec2) -> Vec3 {
    match embedding.outline {
        Outline::Sphere => embedding.to_space(&Vec3::new(at.x.cos() * at.y.cos(), at.x.sin() * at.y.cos(), at.y.sin())),
        _ => embedding.point(at.into()),
    }
}

/// The corners of a range of those coordinates that holds all of a surface in a box.
fn window(embedding: &Embedding, bounds: &Bounds) -> [Vec2; 2] {
    let Bounds { low, high } =
        Bounds::of_points(&Vec::from_iter(bounds.corners().map(|at| embedding.to_canonical(&at))));
    let ([x, y, z], turn) = ([0, 1, 2].map(|i| [low[i], high[i]]), [0.1, 0.1 + TAU]);
    let [u, v] = match embedding.outline {
        Outline::Sphere => [turn, [-0.5 * PI, 0.5 * PI]],
        Outline::Torus(..) => [turn; 2],
        Outline::Ruled(_) | Outline::OneSheet(_) => [turn, z],
        Outline::Paraboloid | Outline::Saddle | Outline::TwoSheets(_) => [x, y],
        Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) => [x, z],
        Outline::Swept(_) => [[0.0, 1.0], z],
    };
    [0, 1].map(|end| Vec2::new(u[end], v[end]))
}

/// Walks downhill from a place, in steps that shrink to nothing or that reach far beyond the first.
fn descend(value: impl Fn(Vec2) -> f64, mut at: Vec2, first: Vec2) -> Vec2 {
    let (mut least, mut scale) = (value(at), 1.0);
    for _ in 0..2000 {
        let around =
            [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0], [1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let steps = around.map(|step| at + first.component_mul(&Vec2::from(step)) * scale);
        match steps.map(|next| (value(next), next)).into_iter().min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some(next) if next.0 < least => ((least, at), scale) = (next, (scale * 1.5f64).min(1.0)),
            _ if scale < 1e-13 => break,
            _ => scale *= 0.25,
        }
    }
    at
}

/// The places on a surface within a box at which a function has a dip.
fn dips(embedding: &Embedding, bounds: &Bounds, value: &impl Fn(&Vec3) -> f64) -> Vec<Vec3> {
    let ([low, high], count) = (window(embedding, bounds), STEPS + 1);
    let (step, value) = ((high - low) / STEPS as f64, |at: Vec2| value(&point_at(embedding, at)));
    let place = |index: usize| low + step.component_mul(&Vec2::new((index / count) as f64, (index % count) as f64));
    let values = Vec::from_iter((0..count * count).map(|index| value(place(index))));
    let near = |own: usize| own.saturating_sub(1)..=(own + 1).min(STEPS);
    let is_dip = |&index: &usize| {
        near(index / count).all(|row| near(index % count).all(|column| values[index] <= values[row * count + column]))
    };
    (0..count * count).filter(is_dip).map(|index| point_at(embedding, descend(value, place(index), step))).collect()
}

/// The point of a surface that is nearest to one.
pub(super) fn project(embedding: &Embedding, point: &Vec3) -> Vec3 {
    let (start, miss) = (embedding.locate(point), |at: &Vec3| (at - point).norm_squared());
    let found = descend(|at| miss(&embedding.point(at.into())), start.into(), Vec2::repeat(0.1));
    embedding.point(found.into())
}

/// The parameter in a range at which a function with one dip is least, by golden sections.
fn lowest(value: impl Fn(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    let inner = |near: f64, far: f64| {
        let along = near + (far - near) * 0.381_966_011_250_105;
        (along, value(along))
    };
    let (mut left, mut right) = (inner(low, high), inner(high, low));
    for _ in 0..60 {
        if left.1 <= right.1 {
            (high, right) = (right.0, left);
            left = inner(low, high);
        } else {
            (low, left) = (left.0, right);
            right = inner(high, low);
        }
    }
    left.0
}

/// The parameters at which a function has a dip, from its values at some rising ones.
fn dips_along(value: impl Fn(f64) -> f64, samples: &[(f64, f64)]) -> Vec<f64> {
    let beside = |i: usize| [i.saturating_sub(1), (i + 1).min(samples.len() - 1)].map(|other| samples[other]);
    let dips = (0..samples.len()).filter(|&i| beside(i).iter().all(|other| samples[i].1 <= other.1));
    dips.map(|i| lowest(&value, beside(i).map(|end| end.0))).collect()
}

/// The places on a surface within a box that may be nearest to a point.
///
/// A walk downhill stops at an apex, although the way may go on down another line from there. So rulings and meridians are
/// searched as wholes.
fn feet(embedding: &Embedding, bounds: &Bounds, point: &Vec3) -> Vec<Vec3> {
    let ([low, high], miss) = (window(embedding, bounds), |at: &Vec3| (at - point).norm());
    let search = |value: &dyn Fn(f64) -> f64, axis: usize| {
        let places = (0..=4 * STEPS).map(|i| low[axis] + (high - low)[axis] * i as f64 / (4 * STEPS) as f64);
        dips_along(value, &Vec::from_iter(places.map(|at| (at, value(at)))))
    };
    let ruling = |u: f64| {
        let start = embedding.point([u, 0.0]);
        (start, (embedding.point([u, 1.0]) - start).normalize())
    };
    let foot = |u: f64| {
        let (start, along) = ruling(u);
        start + along * along.dot(&(point - start))
    };
    let mut found = vec![project(embedding, point)];
    match embedding.outline {
        Outline::Ruled(_) | Outline::ParabolicCylinder | Outline::HyperbolicCylinder(_) | Outline::Swept(_) => {
            found.extend(search(&|u| miss(&foot(u)), 0).into_iter().map(foot));
        }
        _ => found.extend(dips(embedding, bounds, &miss)),
    }
    match embedding.outline {
        // Near the apex a dip in the distance is narrow, but one in the angle to the point is not.
        Outline::Ruled([m, n]) if m == n && m != 0.0 => {
            let offset = point - embedding.point([0.0, -1.0 / m]);
            let angles = [1.0, -1.0].map(|sign| search(&|u| sign * ruling(u).1.dot(&offset), 0));
            found.extend(angles.concat().into_iter().map(foot));
        }
        Outline::Torus(..) => {
            for u in [0.0, PI].map(|turn| embedding.locate(point)[0] + turn) {
                let at = |v: f64| embedding.point([u, v]);
                found.extend(search(&|v| miss(&at(v)), 1).into_iter().map(at));
            }
        }
        _ => {}
    }
    found
}

impl Brep {
    /// `floor` bounds the function in a box. `inside` has the places that may be least within a face, and `along` that
    /// on a segment.
    fn least(
        &self,
        value: impl Fn(&Vec3) -> f64,
        floor: impl Fn(&Bounds) -> f64,
        inside: impl Fn(FaceId) -> Vec<Vec3>,
        along: impl Fn([Vec3; 2]) -> Vec3,
    ) -> Option<Foot> {
        let mut faces = Vec::from_iter(self.faces.iter().map(|(id, face)| (floor(&face.bounds), id)));
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut best, mut seen) = ((f64::INFINITY, None), rustc_hash::FxHashSet::default());
        for (floor, face) in faces {
            if floor >= best.0 {
                break;
            }
            checkpoint();
            let loops = &self.faces[face].loops;
            let mut places = Vec::from_iter(
                loops.iter().filter_map(|walk| Some((self.vertices[walk.apex?].position().into(), None))),
            );
            let edges = loops.iter().flat_map(|walk| &walk.coedges).map(|&coedge| self.coedges[coedge].edge);
            for edge in edges.filter(|&edge| seen.insert(edge)) {
                let track = self.track(edge);
                if track.is_straight() {
                    places.push((along([0.0, 1.0].map(|end| track.point(end))), Some(edge)));
                    continue;
                }
                let ends = self.edges[edge].ends.into_iter().flatten().map(|end| self.vertices[end].position().into());
                let samples = Vec::from_iter(track.spread().0.iter().map(|(along, at)| (*along, value(at))));
                let dips = dips_along(|along| value(&track.point(along)), &samples);
                places.extend(ends.chain(dips.into_iter().map(|along| track.point(along))).map(|at| (at, Some(edge))));
            }
            let on_edges = places.len();
            places.extend(inside(face).into_iter().map(|at| (at, None)));
            for (index, (at, edge)) in places.into_iter().enumerate() {
                // A chart cannot tell at its seam, so there a place stands for those a hair away.
                let is_held = || {
                    let hair = 1e-9 * self.faces[face].bounds.diagonal();
                    let beside = |draw: u32| {
                        let moved = at + generic_direction(draw) * hair;
                        self.holds(
                            face,
                            &self.embedding(&self.faces[face]).map_or(moved, |own| own.point(own.locate(&moved))),
                        )
                    };
                    self.holds(face, &at).or_else(|| (0..3).find_map(beside)) == Some(true)
                };
                if value(&at) < best.0 && (index < on_edges || is_held()) {
                    best = (value(&at), Some(Foot { at, face, edge }));
                }
            }
        }
        best.1
    }

    /// A point of the boundary that is furthest in a direction, unless there is none.
    pub fn furthest(&self, direction: &Vec3) -> Option<Foot> {
        let value = |at: &Vec3| -direction.dot(at);
        let inside = |id: FaceId| {
            let face = &self.faces[id];
            let bulges = matches!(
                self.shape(face),
                Some(Canonical::Sphere | Canonical::Torus { .. } | Canonical::Paraboloid | Canonical::TwoSheets { .. })
            );
            self.embedding(face).filter(|_| bulges).map_or(Vec::new(), |own| dips(own, &face.bounds, &value))
        };
        let floor = |bounds: &Bounds| bounds.corners().map(|at| value(&at)).fold(f64::INFINITY, f64::min);
        self.least(value, floor, inside, |[a, b]| if value(&a) <= value(&b) { a } else { b })
    }

    /// A point of the boundary that is nearest to one, unless there is none.
    pub fn nearest(&self, point: &Vec3) -> Option<Foot> {
        let value = |at: &Vec3| (at - point).norm();
        let inside = |id: FaceId| match self.embedding(&self.faces[id]) {
            Some(own) => feet(own, &self.faces[id].bounds, point),
            None => {
                let [on, normal] = self.sample(id).map(Vec3::from);
                vec![point - normal * normal.dot(&(point - on))]
            }
        };
        let floor = |bounds: &Bounds| value(&point.sup(&bounds.low.into()).inf(&bounds.high.into()));
        let foot = self.least(value, floor, inside, |[a, b]| a.lerp(&b, nearest_on([&a, &b], point).0))?;
        Some(Foot { at: self.sharpen(foot.face, foot.edge, foot.at, point), ..foot })
    }
}
