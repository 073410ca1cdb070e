//! Finds what matters near one sheet: the tree as it is there, and the patches that may cut the sheet's own.

use std::borrow::Cow;
use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::geometry::space::{Bounds, BoxTree, Extent, Region, Volume};
use crate::prepare::scene::{Patch, Scene, Tree};

/// Another surface that may cut the sheet, with its patches nearby.
pub(super) struct Neighbour<'a> {
    pub(super) surface: usize,
    patches: SmallVec<[&'a Patch; 2]>,
    /// Those of the patches, if they are many.
    boxes: Option<BoxTree>,
    pub(super) bounds: Bounds,
}

pub(super) struct Surroundings<'a> {
    pub(super) scene: &'a Scene,
    pub(super) own: &'a [&'a Patch],
    /// For each own patch, a box that holds all of it that can be on a face.
    pub(super) cores: Vec<Region>,
    /// Those boxes with room to spare. `tree` is right on each own patch inside its box.
    pub(super) boxes: BoxTree<Region>,
    pub(super) bounds: Bounds,
    pub(super) tree: Tree,
    pub(super) neighbours: Vec<Neighbour<'a>>,
    pub(super) has_mesh: bool,
    /// Whether the singular curve of the chart may be on an own patch.
    pub(super) singular: bool,
}

impl<'a> Surroundings<'a> {
    pub(super) fn new(scene: &'a Scene, own: &'a [&'a Patch]) -> Self {
        let (cores, roomy): (Vec<_>, Vec<_>) = own.iter().map(|patch| scene.core(patch).into()).unzip();
        let (whole, boxes) = (roomy.iter().fold(Region::EMPTY, |whole, next| whole.union(next)), BoxTree::new(roomy));
        let bounds = whole.bounds;
        let extent_of = |(index, patch): (usize, &&'a Patch)| {
            patch
                .extent
                .as_ref()
                .map_or_else(|| Cow::Owned(Extent::of_points(boxes.bounds(index).bounds.corners())), Cow::Borrowed)
        };
        let extents: Vec<_> = own.iter().enumerate().map(extent_of).collect();
        let geometry = &own[0].geometry;

        let meets = |other: &Region| other.meets(&whole) && (own.len() == 1 || boxes.any_meets(other));
        // Whether something is clear of an own patch, by one of the surfaces of that patch's body.
        let clear_of = |index: usize, other: Option<&Extent>| {
            other.is_some_and(|other| {
                geometry.sign_over(other).is_some() || scene.bodies[own[index].body].holds_over(other) == Some(false)
            })
        };
        let value = |body: usize| {
            let (extent, near) = (scene.bodies[body].extent.as_ref(), boxes.meeting(&scene.region(body)));
            let over = |&index: &usize| match own[index].body == body {
                true => None,
                false if clear_of(index, extent) => Some(false),
                false => scene.bodies[body].holds_over(&extents[index]),
            };
            let first = near.first().map_or(Some(false), over)?;
            let everywhere = !first || near.len() == own.len();
            (everywhere && near.iter().skip(1).all(|index| over(index) == Some(first))).then_some(first)
        };
        let (tree, mut bodies) = scene.tree.pruned(&meets, &value);

        // An own body that the pruning dropped still bounds its own patch.
        let has_faces = !bodies.is_empty();
        bodies.extend(own.iter().map(|patch| patch.body).filter(|_| has_faces));
        bodies.sort_unstable();
        bodies.dedup();
        let mut neighbours = BTreeMap::new();
        let singular = has_faces && extents.iter().any(|extent| geometry.may_be_singular_in(extent));
        for body in bodies.iter().map(|&body| &scene.bodies[body]) {
            let cuts = |patch: &&Patch| {
                let cuts_own = |&index: &usize| {
                    let is_apart = || patch.body == own[index].body && body.are_apart([own[index], patch]);
                    !((body.is_trimmed() && is_apart())
                        || patch.geometry.sign_over(&extents[index]).is_some()
                        || clear_of(index, patch.extent.as_ref())
                        || (body.is_mesh() && is_apart()))
                };
                patch.surface != own[0].surface && boxes.meeting(&scene.around(patch)).iter().any(cuts_own)
            };
            for patch in body.patches_near(&bounds).into_iter().filter(cuts) {
                let neighbour = neighbours.entry(patch.surface).or_insert_with(|| Neighbour::new(patch.surface));
                neighbour.patches.push(patch);
                neighbour.bounds = neighbour.bounds.union(&patch.range().intersection(&bounds));
            }
            // A singular point cannot be moved off a separator, so its signs there must come from the chart.
            for surface in body.separators(singular).filter(|&surface| surface != own[0].surface) {
                neighbours.entry(surface).or_insert_with(|| Neighbour::new(surface));
            }
        }
        for neighbour in neighbours.values_mut().filter(|neighbour| neighbour.patches.len() > 16) {
            neighbour.boxes = Some(BoxTree::new(neighbour.patches.iter().map(|patch| *patch.range())));
        }
        let has_mesh = bodies.iter().any(|&body| scene.bodies[body].is_mesh());
        Self {
            scene,
            own,
            cores,
            boxes,
            bounds,
            tree,
            neighbours: neighbours.into_values().collect(),
            has_mesh,
            singular,
        }
    }
}

impl Neighbour<'_> {
    fn new(surface: usize) -> Self {
        Self { surface, patches: SmallVec::new(), boxes: None, bounds: Bounds::EMPTY }
    }

    /// Its patches whose boxes meet a box.
    pub(super) fn patches_near(&self, bounds: &Bounds) -> SmallVec<[&Patch; 4]> {
        match &self.boxes {
            Some(boxes) => boxes.meeting(bounds).into_iter().map(|index| self.patches[index]).collect(),
            None => self.patches.iter().copied().filter(|patch| patch.range().meets(bounds)).collect(),
        }
    }
}
