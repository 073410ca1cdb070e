//! Merges surfaces that coincide within the tolerance.

use std::collections::HashMap;
use std::mem::discriminant;

use selvedge_kernel::meter::checkpoint;

use super::distance::MOST_TILT;
use super::groups::{Group, Groups};
use super::mates::{Mates, Member};
use crate::geometry::space::{Bounds, BoxTree, Region, Vec3, Volume};
use crate::geometry::surface::{Geometry, Plane, Surface, clear_denominators};
use crate::prepare::draft::{BodyKind, MOST_LOOSE_FACES, Role};

/// The length of a surface's numbers. Of two near surfaces, the shorter is more likely the one that was meant.
fn length(surface: &Surface) -> u32 {
    match &surface.geometry {
        Geometry::Plane(plane) => plane.coefficients.iter().map(|coefficient| coefficient.significant_bits()).sum(),
        Geometry::Curved(curved) => {
            let entries = curved.frame.axes.iter().chain([&curved.frame.origin]).flat_map(|vector| &vector.0);
            clear_denominators(entries).0.iter().map(|entry| entry.significant_bits()).sum()
        }
    }
}

/// The middle of a plane face that may move.
struct Foot {
    point: Vec3,
    normal: Vec3,
    /// How far from it a plane can be that the face fits.
    slack: f64,
}

impl Foot {
    fn of(group: &Group, tolerance: f64) -> Option<Self> {
        let (plane, centre) = (group.surface.as_plane().filter(|_| !group.fixed)?, group.bounds.centre());
        let point = centre - plane.normal * (plane.normal.dot(&centre) - plane.offset);
        Some(Self { point, normal: plane.normal, slack: 2.0 * tolerance + 2.0 * MOST_TILT * group.bounds.diagonal() })
    }

    fn is_near(&self, plane: &Plane) -> bool {
        (plane.normal.dot(&self.point) - plane.offset).abs() <= self.slack
            && plane.normal.dot(&self.normal).abs() >= 1.0 - MOST_TILT
    }
}

/// Joins each group to the first earlier one whose surface it fits.
///
/// Planes merge however far apart their faces are, since a third face may touch both.
pub(super) fn merge(groups: &mut Groups) {
    let curved_bounds =
        groups.list.iter().map(|group| group.surface.as_curved().map_or(Region::EMPTY, |_| group.region()));
    let curved = BoxTree::new(curved_bounds);
    let feet: Vec<_> = groups.list.iter().map(|group| Foot::of(group, groups.tolerance)).collect();
    let free =
        BoxTree::new(feet.iter().map(|foot| {
            foot.as_ref().map_or(Bounds::EMPTY, |foot| Bounds::of_points([&foot.point]).grown(foot.slack))
        }));
    // For each plane that may move, the earlier ones that are near it.
    let mut near = vec![Vec::new(); feet.len()];
    for index in 0..groups.list.len() {
        let (surface, bounds) = (groups.list[index].surface.clone(), groups.list[index].region());
        let candidates: Vec<usize> = match &surface.geometry {
            _ if groups.list[index].fixed => Vec::new(),
            Geometry::Plane(_) => std::mem::take(&mut near[index]),
            Geometry::Curved(own) => {
                let alike = |&other: &usize| {
                    let shape = groups.list[other].surface.as_curved().map(|other| discriminant(&other.shape));
                    other < index && !groups.list[other].members.is_empty() && shape == Some(discriminant(&own.shape))
                };
                curved.meeting(&bounds).into_iter().filter(alike).collect()
            }
        };
        let joined = candidates.into_iter().any(|other| {
            let fits = groups.deviation(index, &groups.list[other].surface).is_some();
            let yields = (!fits || length(&surface) < length(&groups.list[other].surface))
                && groups.try_move(other, (*surface).clone());
            if fits || yields {
                groups.join(index, other);
            }
            fits || yields
        });
        if let Some(plane) = surface.as_plane().filter(|_| !joined) {
            checkpoint();
            let crosses = |bounds: &Bounds| {
                let reach = (Vec3::from(bounds.high) - Vec3::from(bounds.low)).dot(&plane.normal.abs()) / 2.0;
                !bounds.is_empty() && (plane.normal.dot(&bounds.centre()) - plane.offset).abs() <= 1.01 * reach
            };
            let fits = |&later: &usize| later > index && feet[later].as_ref().is_some_and(|foot| foot.is_near(plane));
            free.passing(crosses).into_iter().filter(fits).for_each(|later| near[later].push(index));
        }
    }
}

/// Joins the fixed groups of mates that are still apart, though that may leave a tiny face at a joint of the one that
/// moves. Two surfaces of one solid stay distinct, and meshes have a step of their own.
pub(super) fn force(groups: &mut Groups, mates: &Mates) {
    let draft = groups.draft;
    let is_mesh = |&[body, _]: &Member| matches!(draft.bodies[body].kind, BodyKind::Mesh { .. });
    if mates.list.iter().all(|mate| mate.gap.is_none()) {
        return;
    }
    let members = groups.list.iter().enumerate().flat_map(|(i, group)| group.members.iter().map(move |&m| (m, i)));
    let mut homes: HashMap<_, _> = members.collect();
    let can_move = |member: &Member| {
        let is_folded = || draft.face([member[0], 0]).surface.as_curved().is_some_and(|side| side.shape.is_folded());
        draft.face(*member).role == Role::Free
            || !(!draft.bodies[member[0]].is_intersection()
                || is_folded()
                || draft.bodies[member[0]].faces.len() > MOST_LOOSE_FACES)
    };
    for mate in mates.list.iter().filter(|mate| !mate.of_copies && !mate.faces.iter().any(is_mesh)) {
        checkpoint();
        let [first, second] = mate.faces.map(|member| homes[&member]);
        let units = |group: usize| {
            let fixed = groups.list[group].members.iter().filter(|&&member| draft.face(member).role != Role::Free);
            fixed.map(|&member| mates.unit(draft, member))
        };
        let fits = |&[own, other]: &[usize; 2]| {
            groups.list[own].members.iter().all(can_move)
                && groups.deviation(own, &groups.list[other].surface).is_some()
        };
        if first != second
            && let Some([own, other]) = [[second, first], [first, second]].into_iter().find(fits)
            && !units(first).any(|unit| units(second).any(|other| other == unit))
        {
            homes.extend(groups.list[own].members.iter().map(|&member| (member, other)));
            groups.join(own, other);
        }
    }
}
