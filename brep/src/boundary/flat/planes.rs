//! Tells the surfaces that need a chart from the planes that do not, and finds the plane patches near a place.

use std::sync::Arc;

use selvedge_kernel::polynomial::Form;
use smallvec::SmallVec;

use crate::geometry::space::BoxTree;
use crate::parallel;
use crate::prepare::scene::{Body, Patch, Scene};

/// The places of some patches in the list of all.
pub(super) type Near = SmallVec<[usize; 16]>;

pub(crate) struct Planes<'a> {
    pub(super) scene: &'a Scene,
    /// For each surface.
    is_charted: Vec<bool>,
    /// The patches of all planes, charted or not, that can bound the result.
    pub(super) patches: Vec<&'a Patch>,
    /// For each patch, a box around all of it that can matter.
    pub(super) cores: BoxTree,
}

/// Whether a curved body may have more to say about a polygon than its planes do.
fn may_disturb(scene: &Scene, body: &Body, polygon: &Patch) -> bool {
    let may_touch = |patch: &&Patch| {
        let (Some(own), Some(other)) = (&polygon.extent, &patch.extent) else { return true };
        own.bounds.intersection(&other.bounds).meets(&scene.reach[patch.body])
            && polygon.geometry.sign_over(other).is_none()
            && patch.geometry.sign_over(own).is_none()
            && scene.bodies[polygon.body].holds_over(other) != Some(false)
    };
    if body.is_trimmed() {
        return body.patches_near(polygon.bounds()).iter().any(may_touch);
    }
    body.separators(true).next().is_some()
        || body.patches.iter().filter(|patch| patch.geometry.as_curved().is_some()).any(|patch| may_touch(&patch))
}

impl<'a> Planes<'a> {
    /// Some planes may be given, which get charts in any case.
    pub(crate) fn new(scene: &'a Scene, charted: &[Arc<Form>]) -> Self {
        let mut is_charted: Vec<_> =
            scene.forms.iter().map(|form| !scene.has_polygons || charted.contains(form)).collect();
        let mut patches = Vec::new();
        for patch in scene.patches() {
            is_charted[patch.surface] |= patch.rim.is_empty() && !scene.bodies[patch.body].is_mesh();
            patches.extend(patch.geometry.as_plane().map(|_| patch));
        }
        let is_curved = |&body: &usize| scene.bodies[body].is_curved() && !scene.reach[body].is_empty();
        let curved: Vec<_> = (0..scene.bodies.len()).filter(is_curved).collect();
        let open: Vec<_> = patches.iter().filter(|patch| !curved.is_empty() && !is_charted[patch.surface]).collect();
        if !open.is_empty() {
            let boxes = BoxTree::new(curved.iter().map(|&body| scene.reach[body]));
            let disturbed = parallel::map_small(open.len(), |index| {
                let mut near = boxes.meeting(open[index].bounds()).into_iter();
                near.any(|body| may_disturb(scene, &scene.bodies[curved[body]], open[index]))
            });
            open.iter().zip(disturbed).for_each(|(patch, is_disturbed)| is_charted[patch.surface] |= is_disturbed);
        }
        if patches.iter().all(|patch| is_charted[patch.surface]) {
            patches.clear();
        }
        let cores = BoxTree::new(patches.iter().map(|patch| patch.bounds().intersection(&scene.reach[patch.body])));
        Self { scene, is_charted, patches, cores }
    }

    pub(crate) fn is_charted(&self, surface: usize) -> bool {
        self.is_charted[surface]
    }

    pub(crate) fn patch_count(&self) -> usize {
        self.patches.len()
    }
}
