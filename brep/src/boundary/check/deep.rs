//! Compares the boundary with the tree itself, all along some lines.
//!
//! Between two surfaces that a line meets, the tree's value cannot change. So one point in each gap tests the whole
//! line, and a face that is missing, extra or reversed shows however thin the solid is there.

use std::array::from_fn;

use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::{Dyadic, Enclosure, Precision};

use super::Defect;
use super::stops::{gap_of, sides, stops};
use crate::boundary::rays::{Aim, Rays};
use crate::boundary::topology::Brep;
use crate::geometry::space::{Vec3, generic_direction};
use crate::parallel;
use crate::prepare::scene::{Probe, Scene, Truth};

/// The most lines that are aimed at faces, and again at surfaces. In a larger part they are spread evenly.
const MOST_LINES: usize = 200;

pub(crate) fn against_tree(brep: &Brep, scene: &Scene) -> Result<(), Defect> {
    let rays = Rays::through_patches(brep, MOST_LINES);
    let faces: Vec<_> = brep.faces.keys().step_by(brep.faces.len().div_ceil(MOST_LINES).max(1)).collect();
    let polygons = scene.patches().filter(|patch| !patch.rim.is_empty() || scene.bodies[patch.body].is_mesh());
    let polygons = polygons.map(|patch| patch.bounds().intersection(&scene.reach[patch.body]));
    let boxes: Vec<_> = brep.sheets.iter().map(|charted| charted.sheet.bounds).chain(polygons).collect();
    let boxes: Vec<_> = boxes.iter().step_by(boxes.len().div_ceil(MOST_LINES).max(1)).collect();
    let agreements = parallel::stage("verifying", faces.len() + boxes.len(), |line| {
        let aim = |draw: u32| match faces.get(line) {
            Some(&face) => brep.aim_at(face, draw),
            None => {
                let bounds = boxes[line - faces.len()];
                let size = Vec3::from(bounds.high) - Vec3::from(bounds.low);
                Aim::Free(bounds.centre() + size.component_mul(&generic_direction(1000 + draw + line as u32)) * 0.7)
            }
        };
        certify_somewhere!(|draw| (aim(draw), generic_direction(16 * line as u32 + draw)), |p, (aim, direction)| {
            agrees_along(p, scene, &rays, &aim.enclose(p)?, direction)
        })
    });
    if agreements.contains(&false) { Err(Defect::WrongSide) } else { Ok(()) }
}

fn agrees_along<P: Precision>(
    p: P,
    scene: &Scene,
    rays: &Rays,
    origin: &[P::Real; 3],
    direction: &Vec3,
) -> Option<bool> {
    let hits = rays.cast(p, origin, direction)?;
    let Some(labels) = sides(rays, &hits) else { return Some(false) };
    let stops = stops(p, scene, origin, direction, &hits);
    for gap in 0..=stops.len() {
        let distance = Dyadic::between(p, stops.get(gap.wrapping_sub(1)), stops.get(gap), 0)?.enclose(p);
        let probe = Probe::new(p, &scene.forms, from_fn(|i| origin[i].add(&distance.scale(direction[i]))));
        let [[label, _], _] = scene.tree.labels(&probe, &scene.bodies, Truth::TRUE)?;
        if scene.division.shown(label) != labels[gap_of(&hits, &distance)?] {
            return Some(false);
        }
    }
    Some(true)
}
