//! Compares a result with the boundaries that it came from: which faces came from which, and whether nothing is lost.

use std::cell::{LazyCell, OnceCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use nalgebra::Affine3;
use selvedge_brep::topology::FaceId;
use selvedge_brep::{Boxes, Brep, MassProperties, SurfaceKind};
use selvedge_kernel::meter::checkpoint;

use crate::form::axes_about;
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
    /// What messages call it.
    pub label: String,
    pub(crate) rough: Arc<Rough>,
    /// To the tree's coordinates. The lengths here are before that.
    pub(crate) map: Affine3<f64>,
    pub(crate) moved: f64,
    pub(crate) tolerance: f64,
}

/// A face of the result, with points inside it and its normals there, in the input's coordinates.
struct Outcome {
    id: FaceId,
    first: [Vec3; 2],
    /// For when the first does not settle the matter.
    more: OnceCell<Vec<[Vec3; 2]>>,
}

/// Whether a face holds the points at a distance on four sides of one.
fn is_clear((region, traces): &(Region, Vec<Trace>), point: &Vec3, distance: f64) -> bool {
    let axes = axes_about(&region.form.normal(point), None);
    let mut steps = (0..2).flat_map(|i| [distance, -distance].map(|step| axes.column(i) * step));
    steps.all(|step| region.holds(traces, &region.form.foot(&(point + step))))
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
        let pulled = |[point, normal]: [[f64; 3]; 2]| {
            let linear = self.map.matrix().fixed_view::<3, 3>(0, 0);
            [place(&back, &point.into()), linear.tr_mul(&Vec3::from(normal)).normalize()]
        };
        let outcome = |id: FaceId| Outcome { id, first: pulled(brep.sample(id)), more: OnceCell::new() };
        let mut doubtful = Vec::new();
        let own = brep.faces.iter().filter(|(_, face)| face.primitives.contains(&leaf));
        let (outcomes, mut pairs) = (Vec::from_iter(own.map(|(id, _)| outcome(id))), BTreeSet::new());
        let boxes = Boxes::new(outcomes.iter().map(|outcome| brep.rough_box_of(outcome.id)));
        for face in &self.rough.faces {
            checkpoint();
            let (polygon, points) = (region(&self.rough, face, slack), LazyCell::new(|| self.rough.samples(face)));
            let ends = grown(polygon.0.bounds, slack + self.tolerance);
            let corners =
                Vec::from_iter((0..8).map(|corner| place(&self.map, &Vec3::from_fn(|i, _| ends[corner >> i & 1][i]))));
            for Outcome { id, first, more } in boxes.meeting(extent(&corners)).map(|index| &outcomes[index]) {
                let is_on = |point: &Vec3| {
                    let reach = (point - face.form.origin).norm() / (ends[1] - ends[0]).norm();
                    face.form.level(point).0.abs() <= self.tolerance * reach.max(1.0)
                };
                let is_there =
                    |at: Vec3| brep.is_over(*id, &place(&self.map, &at), 4.0 * self.tolerance * self.stretch());
                if !is_on(&first[0]) {
                    // A narrow face may have become part of a flat one whose far end is off its own surface.
                    let is_flush = |point: &Vec3| {
                        first[1].dot(&(point - first[0])).abs() <= self.tolerance
                            && face.form.normal(point).cross(&first[1]).norm() <= 0.01
                    };
                    if brep.surface_kind(*id) == SurfaceKind::Plane
                        && points.iter().all(is_flush)
                        && self.rim(face, &polygon, slack).any(is_there)
                    {
                        pairs.insert((face.source, *id));
                    }
                    continue;
                }
                let more =
                    std::iter::once_with(|| more.get_or_init(|| brep.samples(*id).into_iter().map(pulled).collect()));
                let is_along = |[point, normal]: &&[Vec3; 2]| {
                    is_on(point) && face.form.level(point).1.cross(normal).norm() <= 0.01
                };
                let samples = [first].into_iter().chain(more.flatten()).filter(is_along);
                let holds = |point: &Vec3| polygon.0.holds(&polygon.1, &face.form.foot(point));
                let is_within = |[point, _]: &&[Vec3; 2]| {
                    face.form.level(point).0.abs() <= self.tolerance
                        && face.form.is_near(point, self.tolerance)
                        && holds(point)
                };
                // A sliver of the result may reach over an edge, onto a face that it has nothing else of.
                if samples.clone().filter(is_within).any(|[point, _]| is_clear(&polygon, point, slack))
                    || (samples.clone().next().is_some() && self.rim(face, &polygon, slack).any(is_there))
                {
                    pairs.insert((face.source, *id));
                } else if samples.clone().any(|sample| is_within(&sample)) {
                    doubtful.push((face.source, *id));
                }
            }
        }
        // Faces that are thinner than the slack have only such evidence.
        let settled = BTreeSet::from_iter(pairs.iter().map(|(_, id)| *id));
        pairs.extend(doubtful.into_iter().filter(|(_, id)| !settled.contains(id)));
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
        // A face within the tolerance of another surface may have become part of the face on that.
        let is_apart = |point: &Vec3| {
            let at = place(&self.map, point);
            let far = brep.nearest(&at).map_or(f64::INFINITY, |foot| (foot.at - at).norm());
            far > (slack + self.tolerance) * self.stretch()
        };
        let is_lost = |face: &Face| {
            let (polygon, inset) = (region(&self.rough, face, slack), slack + 2.0 * self.tolerance);
            let mut inner = self.rim(face, &polygon, inset).filter(|point| is_clear(&polygon, point, 0.5 * inset));
            face.coedges.is_empty() || inner.any(|point| is_apart(&point))
        };
        match rough.faces.iter().find(|face| !found.contains(&face.source) && is_lost(face)) {
            Some(face) => Err(format!("face #{} is missing from its exact solid", face.tag)),
            None => Ok(()),
        }
    }
}
