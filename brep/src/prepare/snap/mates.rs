//! Finds the faces of different solids that touch and lie on one surface, within the tolerance.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use selvedge_kernel::meter::checkpoint;

use super::distance::distance;

use super::neighbours::plane_pairs;
use crate::csg::{Csg, Leaf, Primitive};
use crate::geometry::foci::Foci;
use crate::geometry::space::{Bounds, BoxTree, Region};
use crate::prepare::draft::{Draft, Face, Role};

/// A body and one of its faces.
pub(super) type Member = [usize; 2];

/// Two faces that are meant to share a surface.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mate {
    /// The first is of the earlier leaf.
    pub(super) faces: [Member; 2],
    /// How far apart the input has them, or nothing if they share their surface there.
    pub(super) gap: Option<f64>,
    /// Whether its solids are copies of one particle. They have no face to rest on, and both stay.
    pub(super) of_copies: bool,
}

pub(super) struct Mates {
    /// Those that hold already come first, and then the nearest. One that holds between free faces is left out.
    pub(super) list: Vec<Mate>,
    /// For each leaf, the leaves that it moves with: all those of an earlier result, and otherwise itself alone.
    pub(super) units: Vec<Range<usize>>,
    pub(super) scene: Bounds,
    pub(super) tolerance: f64,
    foci: Foci,
}

fn of_one_result(a: &Leaf, b: &Leaf) -> bool {
    match (&*a.primitive, &*b.primitive) {
        (Primitive::Settled(first), Primitive::Settled(second)) => second.follows(first) && a.placement == b.placement,
        _ => false,
    }
}

fn mark_copies(draft: &Draft, csg: &Csg, members: &[Member], list: &mut [Mate]) {
    let leaf = |[body, _]: Member| draft.bodies[body].leaf;
    let is_round = |member: Member| matches!(*csg.leaves[leaf(member)].primitive, Primitive::Particle { .. });
    let mut faces = vec![0; draft.roots.len()];
    members.iter().for_each(|&member| faces[leaf(member)] += 1);
    let mut mated: HashMap<[usize; 2], HashSet<Member>> = HashMap::new();
    for mate in list.iter().filter(|mate| mate.faces.into_iter().all(is_round)) {
        mated.entry(mate.faces.map(leaf)).or_default().extend(mate.faces);
    }
    for mate in list {
        let [a, b] = mate.faces.map(leaf);
        mate.of_copies = faces[a] > 1 && mated.get(&[a, b]).is_some_and(|mated| mated.len() == faces[a] + faces[b]);
    }
}

impl Mates {
    pub(super) fn find(draft: &Draft, csg: &Csg, scene: &Bounds, tolerance: f64) -> Self {
        let mut units = Vec::with_capacity(csg.leaves.len());
        for leaves in csg.leaves.chunk_by(of_one_result) {
            units.extend(std::iter::repeat_n(units.len()..units.len() + leaves.len(), leaves.len()));
        }
        let mut mates = Self { list: Vec::new(), units, scene: *scene, tolerance, foci: draft.foci() };
        if mates.units.first() == mates.units.last() {
            return mates;
        }
        let members: Vec<_> = draft.real_faces().filter(|&member| draft.face(member).role != Role::Joint).collect();
        let curved: Vec<_> =
            members.iter().copied().filter(|&member| draft.face(member).surface.as_curved().is_some()).collect();
        let boxes = BoxTree::new(curved.iter().map(|&member| mates.region(draft, member)));
        let mut list = Vec::new();
        plane_pairs(draft, |member| mates.bounds(draft, member), |pair| list.extend(mates.mate(draft, pair)));
        for (count, pair) in boxes.pairs().enumerate() {
            if count % 1024 == 0 {
                checkpoint();
            }
            list.extend(mates.mate(draft, pair.map(|index| curved[index])));
        }
        list.sort_unstable_by_key(|mate| [mate.faces[1], mate.faces[0]]);
        list.sort_by(|a, b| a.gap.unwrap_or(-1.0).total_cmp(&b.gap.unwrap_or(-1.0)));
        mark_copies(draft, csg, &members, &mut list);
        mates.list = list;
        mates
    }

    /// A face's box, with room for a gap.
    pub(super) fn bounds(&self, draft: &Draft, member: Member) -> Bounds {
        draft.face(member).extent.as_ref().map_or(self.scene, |extent| extent.bounds).grown(self.tolerance)
    }

    /// The same, with its distances from the foci.
    pub(super) fn region(&self, draft: &Draft, member: Member) -> Region {
        let Face { surface, extent, .. } = draft.face(member);
        extent.as_ref().map_or(self.scene.into(), |extent| self.foci.of_face(surface, extent)).grown(self.tolerance)
    }

    pub(super) fn unit(&self, draft: &Draft, [body, _]: Member) -> &Range<usize> {
        &self.units[draft.bodies[body].leaf]
    }

    fn mate(&self, draft: &Draft, faces: [Member; 2]) -> Option<Mate> {
        let [a, b] = faces.map(|member| draft.face(member));
        if self.unit(draft, faces[0]) == self.unit(draft, faces[1]) {
            return None;
        } else if a.surface.form == b.surface.form {
            return (a.role != Role::Free || b.role != Role::Free).then_some(Mate {
                faces,
                gap: None,
                of_copies: false,
            });
        }
        let mut gaps = [(a, b), (b, a)].into_iter().map(|(a, b)| distance(a, &b.surface, &self.scene, self.tolerance));
        Some(Mate { faces, gap: Some(gaps.find_map(|gap| gap)?), of_copies: false })
    }
}
