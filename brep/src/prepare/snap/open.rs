//! The contacts within the tolerance that snapping leaves open, and the warning about those that show in the result.

use std::collections::HashMap;

use super::distance::samples;
use super::groups::Groups;
use super::mates::{Mate, Mates, Member};
use super::neighbours::Touch;
use super::round::{Round, RoundKind};
use crate::Warning;
use crate::csg::{Affine, Csg};
use crate::geometry::space::{Blob, Bounds, BoxTree, Vec3, nearest_on};
use crate::geometry::surface::Geometry;
use crate::prepare::draft::{Body, BodyKind, Draft, Face};
use crate::prepare::scene::Scene;

/// The most places that a warning names.
const MOST_PLACES: usize = 3;

/// Two faces that come within the tolerance of each other, and do not touch exactly.
#[derive(Clone, Debug)]
pub(super) struct Gap {
    faces: [Member; 2],
    at: Vec3,
    width: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Open {
    gaps: Vec<Gap>,
    tolerance: f64,
}

/// Whether a width is within the tolerance, and more than doubles could make of an exact contact in this box.
fn is_gap(width: f64, bounds: &Bounds, tolerance: f64) -> bool {
    2e-12 * bounds.reach() < width && width <= tolerance
}

/// The near tangencies between spheres and cylinders.
pub(super) fn between_rounds(groups: &Groups, rounds: &[Round]) -> Vec<Gap> {
    let rounds: Vec<_> =
        rounds.iter().filter(|round| matches!(round.kind, RoundKind::Sphere | RoundKind::Cylinder(_))).collect();
    let gap = |[a, b]: [&Round; 2]| {
        let bounds = groups.list[a.group].bounds.intersection(&groups.list[b.group].bounds);
        let axis =
            |round: &Round| if round.kind == RoundKind::Sphere { Vec3::zeros() } else { round.frame[2].to_f64() };
        let foot = |round: &Round, point: Vec3| round.centre + axis(round) * axis(round).dot(&(point - round.centre));
        let across = axis(b).cross(&axis(b).cross(&axis(a)));
        let start = match across.dot(&axis(a)) {
            slope if slope.abs() > 1e-12 => a.centre + axis(a) * (across.dot(&(b.centre - a.centre)) / slope),
            _ => foot(a, if b.kind == RoundKind::Sphere { b.centre } else { bounds.centre() }),
        };
        let (apart, [own, other]) = (foot(b, start) - start, [a, b].map(|round| round.offset([1, 0])));
        let outward = apart.try_normalize(groups.tolerance)?;
        let widths = [(own, own + other), (own, own - other), (-own, other - own)];
        let mut widths = widths.into_iter().map(|(reach, touching)| (reach, (apart.norm() - touching).abs()));
        let (reach, width) = widths.find(|&(_, width)| is_gap(width, &bounds, groups.tolerance))?;
        Some(Gap { faces: [a, b].map(|round| groups.list[round.group].members[0]), at: start + outward * reach, width })
    };
    let boxes = BoxTree::new(rounds.iter().map(|round| groups.list[round.group].region()));
    boxes.pairs().filter_map(|pair| gap(pair.map(|index| rounds[index]))).collect()
}

/// For a body that ends within the tolerance of a face's plane, and not on it: whether that end is its lowest or its
/// highest along the normal, and the gap.
fn nearly_touches(body: &Body, flat: &Face, tolerance: f64) -> Option<(f64, f64)> {
    let (extent, plane) = body.extent.as_ref().zip(flat.surface.as_plane())?;
    let reaches = extent.bare_range(&plane.normal).map(|reach| (reach - plane.offset).abs());
    [-1.0, 1.0].into_iter().zip(reaches).find(|&(_, width)| is_gap(width, &extent.bounds, tolerance))
}

/// Where a body that is all on one side of a plane face nearly touches it: at a corner, an edge, a rim or a tangent.
fn beside_plane(draft: &Draft, mates: &Mates, index: usize, flat: Member) -> Option<Gap> {
    let (body, plane, tolerance) = (&draft.bodies[index], draft.face(flat).surface.as_plane()?, mates.tolerance);
    let (extent, (side, width)) = body.extent.as_ref().zip(nearly_touches(body, draft.face(flat), tolerance))?;
    let tip = |blob: &Blob| {
        let shares = Vec3::from_fn(|i, _| blob.axes[i].dot(&plane.normal)).try_normalize(tolerance).unwrap_or_default();
        blob.centre + (0..3).map(|i| blob.axes[i] * shares[i] * side).sum::<Vec3>()
    };
    let tips = extent.points.iter().copied().chain(extent.blobs.iter().map(tip));
    let mut tips = tips.filter(|tip| (plane.normal.dot(tip) - plane.offset).abs() <= tolerance);
    let first = tips.next()?;
    let last = tips.max_by(|a, b| (a - first).norm().total_cmp(&(b - first).norm())).unwrap_or(first);
    let middle = extent.bounds.grown(tolerance).intersection(&mates.bounds(draft, flat)).centre();
    let at = first + (last - first) * nearest_on([&first, &last], &middle).0;
    let holds = |face: &Face| match &face.surface.geometry {
        Geometry::Plane(plane) => {
            matches!(body.kind, BodyKind::Polytope(_)) && (plane.normal.dot(&at) - plane.offset).abs() <= tolerance
        }
        Geometry::Curved(curved) => curved.embedding.distance(&at) <= tolerance,
    };
    Some(Gap { faces: [[index, body.faces.iter().position(holds)?], flat], at, width })
}

/// Where two faces that nearly share a surface are side by side, and how far apart.
fn between_faces(draft: &Draft, mates: &Mates, faces: [Member; 2]) -> Option<(Vec3, f64)> {
    let [a, b] = faces.map(|member| &draft.face(member).surface);
    let common = mates.bounds(draft, faces[0]).intersection(&mates.bounds(draft, faces[1]));
    let centre = Some(common.centre()).filter(|_| a.form != b.form && !common.is_empty())?;
    if let Some((a, b)) = a.as_plane().zip(b.as_plane()) {
        let at = centre - a.normal * (a.normal.dot(&centre) - a.offset);
        return Some((at, (b.normal.dot(&at) - b.offset).abs()));
    }
    let (a, b) = a.as_curved().zip(b.as_curved())?;
    let at = samples(&a.embedding).min_by(|p, q| (p - centre).norm().total_cmp(&(q - centre).norm()))?;
    Some((at, b.embedding.distance(&at)))
}

impl Open {
    /// Adds the mates that are still apart, and the bodies that nearly touch planes, to some gaps.
    pub(super) fn new(draft: &Draft, mates: &Mates, touches: &[Touch], mut gaps: Vec<Gap>) -> Self {
        let is_there = |&[body, _]: &Member| !draft.bodies[body].faces.is_empty();
        for &Mate { faces, gap, .. } in mates.list.iter().filter(|mate| mate.faces.iter().all(is_there)) {
            gaps.extend(between_faces(draft, mates, faces).map(|(at, width)| Gap {
                faces,
                at,
                width: gap.unwrap_or(width),
            }));
        }
        gaps.extend(touches.iter().filter_map(|touch| beside_plane(draft, mates, touch.body, touch.flat)));
        gaps.retain(|gap| mates.unit(draft, gap.faces[0]) != mates.unit(draft, gap.faces[1]));
        Self { gaps, tolerance: mates.tolerance }
    }

    pub(super) fn mapped(mut self, map: &Affine) -> Self {
        self.gaps.iter_mut().for_each(|gap| gap.at = map.rough() * gap.at + map.origin.to_f64());
        self
    }

    /// One warning about all the gaps at which both surfaces have a face of the result, each given by its surface and its box.
    pub(crate) fn warning(
        &self,
        csg: &Csg,
        scene: &Scene,
        faces: impl Iterator<Item = (usize, Bounds)>,
    ) -> Option<Warning> {
        let mut boxes: HashMap<usize, Vec<Bounds>> = HashMap::new();
        for (surface, bounds) in faces.filter(|_| !self.gaps.is_empty()) {
            boxes.entry(surface).or_default().push(bounds);
        }
        let shows = |gap: &&Gap| {
            let place = Bounds::of_points([&gap.at]).grown(2.0 * self.tolerance);
            gap.faces.iter().all(|&[body, face]| {
                let patch = scene.bodies[body].patch(face).filter(|patch| patch.bounds().meets(&place));
                patch.and_then(|patch| boxes.get(&patch.surface)).is_some_and(|all| all.iter().any(|b| b.meets(&place)))
            })
        };
        let leaves = |gap: &Gap| gap.faces.map(|[body, _]| scene.bodies[body].leaf);
        let mut gaps: Vec<_> = self.gaps.iter().filter(shows).collect();
        gaps.sort_by_key(|gap| leaves(gap));
        gaps.dedup_by_key(|gap| leaves(gap));
        let place = |gap: &&Gap| {
            let [a, b] = leaves(gap).map(|leaf| &csg.leaves[leaf].name);
            let [x, y, z] = <[f64; 3]>::from(gap.at).map(|coordinate| (coordinate * 1e4).round() / 1e4 + 0.0);
            format!("{a} and {b} miss by {:.1e} mm at ({x}, {y}, {z})", gap.width)
        };
        let mut places: Vec<_> = gaps.iter().take(MOST_PLACES).map(place).collect();
        places.extend((gaps.len() > MOST_PLACES).then(|| format!("and {} more pairs", gaps.len() - MOST_PLACES)));
        let message = format!("a contact within the tolerance stays open: {}", places.join("; "));
        (!gaps.is_empty()).then_some(Warning::new(message, false))
    }
}
