//! Compares the boundary with the tree at a few points, on lines that are aimed through bodies.
//!
//! The tree is asked as the draft has it, and each of its bodies by its surfaces alone: no box, no balancing and no
//! pruning has a part in the answer. Boxes only choose where to look. Lines and points are few, so the cost is linear.

use std::array::from_fn;

use selvedge_kernel::number::{Dyadic, Enclosure, Precision};
use selvedge_kernel::{attempt, certify_somewhere};

use super::Defect;
use super::stops::{gap_of, sides, stops};
use crate::boundary::rays::Rays;
use crate::boundary::topology::Brep;
use crate::geometry::space::{Bounds, Vec3, generic_direction};
use crate::geometry::surface::Outline;
use crate::parallel;
use crate::prepare::scene::{Body, Probe, Scene};

/// The lines of the check that every result passes.
pub(crate) const FEW_LINES: usize = 6;
/// The lines of that check when more are asked for.
pub(crate) const MANY_LINES: usize = 48;
/// How many gaps between surfaces are tested on each side of a line's aim.
const GAPS: usize = 2;

pub(crate) fn witnesses(brep: &Brep, scene: &Scene, lines: usize) -> Result<(), Defect> {
    let (rays, suspects) = (Rays::through_patches(brep, lines), suspects(brep, scene, lines));
    let agreements = parallel::map(suspects.len(), |line| {
        let (aim, size) = aim_inside(scene, suspects[line]);
        let number = |draw: u32| 16 * line as u32 + draw;
        certify_somewhere!(|draw| [number(draw), number(draw) + 997].map(generic_direction), |p, [direction, nudge]| {
            // Each draw starts elsewhere, even where the body is too small for doubles to show that.
            let origin = from_fn(|i| p.exact(aim[i]).add(&p.exact(1e-6 * size * nudge[i])));
            agrees_around(p, scene, &rays, &origin, direction, 0.05 * size)
        })
    });
    if agreements.contains(&false) { Err(Defect::WrongSide) } else { Ok(()) }
}

/// The bodies to aim at. A component or a void that is lost leaves primitives without a face, so the choice goes in
/// turn to those that were near the result, to those that boxes ruled out, and to the rest.
fn suspects(brep: &Brep, scene: &Scene, count: usize) -> Vec<usize> {
    let bodies = || {
        scene
            .bodies
            .iter()
            .enumerate()
            .filter(|&(index, body)| scene.horizon != Some(index) && (body.is_mesh() || !body.patches.is_empty()))
    };
    let mut has_face = vec![false; bodies().map(|(_, body)| body.leaf + 1).max().unwrap_or(0)];
    for &leaf in brep.faces.values().flat_map(|face| &face.primitives) {
        if let Some(has_face) = has_face.get_mut(leaf) {
            *has_face = true;
        }
    }
    let mut classes: [Vec<usize>; 3] = Default::default();
    for (index, body) in bodies() {
        classes[if has_face[body.leaf] { 2 } else { usize::from(scene.reach[index].is_empty()) }].push(index);
    }
    // Each class is sampled by the golden ratio, which spreads any number of its first choices evenly.
    let choice = |class: &Vec<usize>, turn: usize| match class.len() <= count {
        true => class.get(turn).copied(),
        false => Some(class[((0.618_033_988_749_895 * turn as f64).fract() * class.len() as f64) as usize]),
    };
    let turns = (0..count).flat_map(|turn| classes.iter().filter_map(move |class| choice(class, turn)));
    turns.take(count).collect()
}

/// A point that is inside a body if one is soon found, and where the body can matter if possible. Also a length that
/// is about the body's size.
fn aim_inside(scene: &Scene, index: usize) -> (Vec3, f64) {
    let (body, reach) = (&scene.bodies[index], scene.reach[index]);
    let own = body.extent.as_ref().map_or(reach, |extent| extent.bounds);
    let within = |bounds: Bounds, draw: u32| {
        let size = Vec3::from(bounds.high) - Vec3::from(bounds.low);
        bounds.centre() + size.component_mul(&generic_direction(500 + draw)) * (0.1 + 0.1 * f64::from(draw))
    };
    let in_reach = (0..4).filter(|_| !reach.is_empty()).map(|draw| within(reach, draw));
    let mut candidates = in_reach.chain(cores(body));
    let is_inside = |point: &Vec3| {
        attempt!(|p| body.contains(&Probe::new(p, &scene.forms, from_fn(|i| p.exact(point[i])))).anywhere())
            == Some(true)
    };
    let size = if reach.is_empty() { own } else { reach }.diagonal();
    (candidates.find(is_inside).unwrap_or_else(|| own.centre()), if size > 0.0 { size } else { 1.0 })
}

/// Points that are likely to be deep in a body: the middle of its hull, and points on the spine of a torus.
fn cores(body: &Body) -> impl Iterator<Item = Vec3> {
    let middle = body.extent.iter().map(|extent| {
        let corners = extent.points.iter().chain(extent.blobs.iter().map(|blob| &blob.centre));
        corners.clone().sum::<Vec3>() / corners.count() as f64
    });
    let embedding = body.patches.first().and_then(|patch| patch.geometry.as_curved()).map(|curved| &curved.embedding);
    let on_spine = move |angle: f64| match embedding?.outline {
        Outline::Torus(radius, _) => Some(embedding?.to_space(&(Vec3::new(angle.cos(), angle.sin(), 0.0) * radius))),
        _ => None,
    };
    middle.chain([0.1, 1.7, 3.3, 4.9].into_iter().filter_map(on_spine))
}

/// Whether the line enters and leaves the boundary in turn, and the tree agrees at its origin, a step to each side of
/// that, and in the gaps nearby.
fn agrees_around<P: Precision>(
    p: P,
    scene: &Scene,
    rays: &Rays,
    origin: &[P::Real; 3],
    direction: &Vec3,
    step: f64,
) -> Option<bool> {
    let hits = rays.cast(p, origin, direction)?;
    let Some(labels) = sides(rays, &hits) else { return Some(false) };
    let label_at = |distance: &P::Real| {
        let point = from_fn(|i| origin[i].add(&distance.scale(direction[i])));
        scene.label_without_boxes(&Probe::new(p, &scene.forms, point))
    };
    let (stops, zero) = (stops(p, scene, origin, direction, &hits), p.exact(0.0));
    let own = stops.partition_point(|stop| stop.below(&zero));
    let gaps = (own.saturating_sub(GAPS)..=stops.len().min(own + GAPS)).filter(|&gap| gap != own);
    let nearby = gaps.filter_map(|gap| Dyadic::between(p, stops.get(gap.wrapping_sub(1)), stops.get(gap), 0));
    for distance in [0.0, step, -step].map(Dyadic::Double).into_iter().chain(nearby).map(|distance| distance.enclose(p))
    {
        if label_at(&distance)? != labels[gap_of(&hits, &distance)?] {
            return Some(false);
        }
    }
    Some(true)
}
