//! The faces that share one surface, which move together, and the measure of how far they move.

use std::cmp::Reverse;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::distance::distance;
use super::mates::{Mates, Member};
use crate::geometry::space::{Bounds, Region, Ring, Volume};
use crate::geometry::surface::Surface;
use crate::prepare::draft::{Draft, Role};

pub(super) struct Group {
    pub(super) surface: Arc<Surface>,
    /// Empty once the group has joined another.
    pub(super) members: SmallVec<[Member; 2]>,
    pub(super) fixed: bool,
    /// The members' bounds, grown by the tolerance.
    pub(super) bounds: Bounds,
    /// The same by the distance from the foci.
    ring: Ring,
}

impl Group {
    pub(super) fn region(&self) -> Region {
        Region { bounds: self.bounds, ring: self.ring }
    }

    fn extend(&mut self, region: &Region) {
        Region { bounds: self.bounds, ring: self.ring } = self.region().union(region);
    }
}

/// A face's new surface.
pub(super) struct Move {
    pub(super) member: Member,
    pub(super) surface: Arc<Surface>,
    pub(super) distance: f64,
}

pub(super) struct Groups<'a> {
    pub(super) draft: &'a Draft,
    pub(super) list: Vec<Group>,
    pub(super) tolerance: f64,
    /// Where the bounded bodies are, and so where a half-space matters.
    scene: Bounds,
}

impl<'a> Groups<'a> {
    /// One group for each distinct surface: the fixed ones first, and then by falling size.
    pub(super) fn new(draft: &'a Draft, mates: &Mates) -> Self {
        let mut list: Vec<Group> = Vec::new();
        let mut known: FxHashMap<_, SmallVec<[usize; 1]>> = FxHashMap::default();
        for member in draft.real_faces() {
            let face = draft.face(member);
            let sheets = known.entry(&face.surface.form).or_default();
            let group =
                sheets.iter().copied().find(|&group| list[group].surface.shares_sheet(&face.surface)).unwrap_or_else(
                    || {
                        sheets.push(list.len());
                        list.push(Group {
                            surface: face.surface.clone(),
                            members: SmallVec::new(),
                            fixed: false,
                            bounds: Bounds::EMPTY,
                            ring: Region::EMPTY.ring,
                        });
                        list.len() - 1
                    },
                );
            let group = &mut list[group];
            group.members.push(member);
            group.fixed |= face.role != Role::Free;
            group.extend(&mates.region(draft, member));
        }
        list.sort_by_cached_key(|group| Reverse((group.fixed, (group.bounds.diagonal() as f32).to_bits())));
        Self { draft, list, tolerance: mates.tolerance, scene: mates.scene }
    }

    /// How far a member's face is from a surface, if that is within what its leaf has left of the tolerance.
    fn distance(&self, member: Member, target: &Surface) -> Option<f64> {
        let drift = self.draft.drift[self.draft.bodies[member[0]].leaf];
        distance(self.draft.face(member), target, &self.scene, self.tolerance - drift)
    }

    /// How far a group's faces are from a surface, if that is within the tolerance.
    pub(super) fn deviation(&self, group: usize, target: &Surface) -> Option<f64> {
        self.list[group]
            .members
            .iter()
            .try_fold(0.0, |furthest: f64, &member| Some(furthest.max(self.distance(member, target)?)))
    }

    /// The surface that a group has once it goes to another, if it is there already or may go that far.
    pub(super) fn destination(&self, group: usize, target: Surface) -> Option<Arc<Surface>> {
        if self.list[group].surface.form == target.form {
            return Some(self.list[group].surface.clone());
        }
        (!self.list[group].fixed && self.deviation(group, &target).is_some()).then(|| Arc::new(target))
    }

    /// Moves a group to a surface, if it is there already or may go that far.
    pub(super) fn try_move(&mut self, group: usize, target: Surface) -> bool {
        self.destination(group, target).map(|surface| self.list[group].surface = surface).is_some()
    }

    pub(super) fn join(&mut self, group: usize, target: usize) {
        let members = std::mem::take(&mut self.list[group].members);
        self.list[target].members.extend(members);
        self.list[target].fixed |= self.list[group].fixed;
        let region = self.list[group].region();
        self.list[target].extend(&region);
    }

    pub(super) fn into_moves(self) -> Vec<Move> {
        let members = self.list.iter().flat_map(|group| group.members.iter().map(|&member| (member, &group.surface)));
        let moved = members.filter(|(member, surface)| self.draft.face(*member).surface.form != surface.form);
        let measured = |(member, surface): (Member, &Arc<Surface>)| Move {
            member,
            surface: surface.clone(),
            distance: self.distance(member, surface).unwrap_or(self.tolerance),
        };
        moved.map(measured).collect()
    }
}
