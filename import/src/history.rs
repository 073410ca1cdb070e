//! Compares a result with the boundaries that it came from: which faces came from which, and whether nothing is lost.

use std::collections::BTreeSet;
use std::sync::Arc;

use nalgebra::Affine3;
use selvedge_brep::topology::FaceId;
use selvedge_brep::{Boxes, Brep, MassProperties};
use selvedge_kernel::meter::checkpoint;

use crate::guide::{Region, Trace, region};
use crate::rough::{Face, Rough};
use crate::{Vec3, extent, grown, place};

/// The places along an edge that are tried against a face of the result.
const STEPS: u32 = 16;

/// One use of a boundary in a tree.
#[derive(Clone)]
pub struct Input {
    /// Its place among the tree's leaves.
    pub leaf: usize,
    pub(crate) rough: Arc<Rough>,
    /// To the tree's coordinates. The lengths here are before that.
    pub(crate) map: Affine3<f64>,
    pub(crate) moved: f64,
    pub(crate) tolerance: f64,
}

/// A face of the result, with a point inside it and its normal there, in the input's coordinates.
struct Outcome {
    id: FaceId,
    point: Vec3,
    normal: Vec3,
}

impl Input {
    /// The tag of each of its faces, in their order.
    pub fn tags(&self) -> Vec<u64> {
        let all = BTreeSet::from_iter(self.rough.faces.iter().map(|face| (face.source, face.tag)));
        all.into_iter().map(|(_, tag)| tag).collect()
    }

    /// How far an edge of the result may be from the input's.
    fn slack(&self) -> f64 {
        let [low, high] = self.rough.extent();
        4.0 * (self.rough.gap.0 + self.moved) + 1e-7 * (high - low).norm()
    }

    /// Points of a face that are just inside its edges.
    fn rim<'a>(
        &'a self,
        face: &'a Face,
        (region, traces): &'a (Region, Vec<Trace>),
        slack: f64,
    ) -> impl Iterator<Item = Vec3> + 'a {
        let shares = (0..STEPS).map(|step| (0.47 + 0.618_033_988_749_895 * f64::from(step)).fract());
        let points = shares.flat_map(move |share| {
            face.coedges.iter().map(move |&(edge, forward)| {
                let [point, along] = self.rough.edges[edge].course.at(share);
                face.form.foot(
                    &(point
                        + face.form.normal(&point).cross(&along)
                            * if forward == face.outward { slack } else { -slack }),
                )
            })
        });
        points.filter(|point| region.holds(traces, point))
    }

    /// The pairs of one of its faces, by its place, and a face of the result that has some of that. They are in order.
    /// The result knows it as this leaf.
    pub fn history(&self, brep: &Brep, leaf: usize) -> Vec<(usize, FaceId)> {
        let (back, slack) = (self.map.try_inverse().unwrap_or_default(), self.slack());
        let outcome = |id: FaceId| {
            let [point, normal] = brep.sample(id).map(Vec3::from);
            Outcome {
                id,
                point: place(&back, &point),
                normal: self.map.matrix().fixed_view::<3, 3>(0, 0).tr_mul(&normal).normalize(),
            }
        };
        let own = brep.faces.iter().filter(|(_, face)| face.primitives.contains(&leaf));
        let (outcomes, mut pairs) = (Vec::from_iter(own.map(|(id, _)| outcome(id))), BTreeSet::new());
        let boxes = Boxes::new(outcomes.iter().map(|outcome| brep.rough_box_of(outcome.id)));
        for face in &self.rough.faces {
            checkpoint();
            let polygon = region(&self.rough, face, slack);
            let ends = grown(polygon.0.bounds, slack + self.tolerance);
            let corners =
                Vec::from_iter((0..8).map(|corner| place(&self.map, &Vec3::from_fn(|i, _| ends[corner >> i & 1][i]))));
            for Outcome { id, point, normal } in boxes.meeting(extent(&corners)).map(|index| &outcomes[index]) {
                let (distance, own) = face.form.level(point);
                let reach = (point - face.form.origin).norm() / (ends[1] - ends[0]).norm();
                let is_on = distance.abs() <= self.tolerance * reach.max(1.0) && own.cross(normal).norm() <= 0.01;
                let is_there = |at: Vec3| {
                    let at = place(&self.map, &at);
                    brep.is_over(*id, &at, 4.0 * self.tolerance * self.stretch())
                };
                let is_within = || {
                    distance.abs() <= self.tolerance
                        && face.form.is_near(point, self.tolerance)
                        && polygon.0.holds(&polygon.1, &face.form.foot(point))
                };
                if is_on && (is_within() || self.rim(face, &polygon, slack).any(is_there)) {
                    pairs.insert((face.source, *id));
                }
            }
        }
        pairs.into_iter().collect()
    }

    fn stretch(&self) -> f64 {
        self.map.matrix().fixed_view::<3, 3>(0, 0).column_iter().map(|column| column.norm()).fold(0.0, f64::max)
    }

    /// Compares the result of this boundary alone with its volume and its faces. Returns what differs.
    pub fn check(&self, brep: &Brep, leaf: usize, mass: &MassProperties) -> Result<(), String> {
        let (rough, slack) = (&self.rough, self.slack());
        let volume = rough.volume * self.map.matrix().determinant().abs();
        // The curves of an exact boundary are less smooth in their parameters, and its faces are counted too.
        let share = if rough.is_exact { 1e-4 } else { 1e-6 };
        if (mass.volume - volume).abs() > slack * self.stretch() * mass.area + share * volume {
            return Err(format!(
                "its exact solid has the volume {:.9e} mm3, and its faces enclose {volume:.9e} mm3",
                mass.volume
            ));
        }
        if rough.is_exact && brep.faces.len() != rough.faces.len() {
            return Err(format!(
                "its {} faces became {}, as it has details below what doubles tell apart",
                rough.faces.len(),
                brep.faces.len()
            ));
        } else if rough.bodies > 1 || rough.is_exact {
            // Several bodies may lose the faces in which they touch.
            return Ok(());
        }
        let found = BTreeSet::from_iter(self.history(brep, leaf).into_iter().map(|(face, _)| face));
        let is_wide = |face: &Face| {
            let polygon = region(&self.rough, face, slack);
            face.coedges.is_empty() || self.rim(face, &polygon, slack + 2.0 * self.tolerance).next().is_some()
        };
        match rough.faces.iter().find(|face| !found.contains(&face.source) && is_wide(face)) {
            Some(face) => Err(format!("face #{} is missing from its exact solid", face.tag)),
            None => Ok(()),
        }
    }
}
