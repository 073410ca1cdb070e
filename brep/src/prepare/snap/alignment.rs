//! Turns planes to the axes of the round surfaces beside them.

use super::directions::Directions;
use super::distance::MOST_TILT;
use super::groups::Groups;
use super::round::{Round, RoundKind};
use crate::csg::Vector;
use crate::geometry::space::BoxTree;
use crate::geometry::surface::Surface;
use crate::prepare::draft::rational_sqrt;

/// Turns each plane that is nearly square or parallel to the axis of a round surface beside it, or nearly tangent to
/// a sphere, to a direction in which that can be exact.
pub(super) fn align_planes(groups: &mut Groups, directions: &mut Directions, rounds: &[Round]) {
    let tree = BoxTree::new(rounds.iter().map(|round| groups.list[round.group].bounds));
    for index in 0..groups.list.len() {
        let group = &groups.list[index];
        let Some(plane) = group.surface.as_plane().filter(|_| !group.fixed && !group.members.is_empty()) else {
            continue;
        };
        let slack = (groups.tolerance / group.bounds.diagonal()).min(MOST_TILT);
        let (mut parallel, mut square, mut tangent) = (None, Vec::new(), false);
        for round in tree.meeting(&group.bounds).into_iter().map(|i| &rounds[i]) {
            let gap = plane.offset - plane.normal.dot(&round.centre);
            let (axis, axial) = (directions.list[round.direction].rough, round.kind != RoundKind::Sphere);
            if axial && axis.cross(&plane.normal).norm() <= slack {
                parallel = parallel.or(Some(round.direction));
            } else if !axial || axis.dot(&plane.normal).abs() <= slack {
                square.extend(Some(round.direction).filter(|direction| axial && !square.contains(direction)));
                tangent |= round
                    .offsets(false)
                    .iter()
                    .skip(1)
                    .any(|&offset| (round.offset(offset) - gap).abs() <= groups.tolerance);
            }
        }
        if parallel.is_none() && square.is_empty() && !tangent {
            continue;
        }
        let normal = plane.exact_normal();
        let is_square = || square.iter().all(|&other| directions.list[other].frame[2].dot(&normal).is_zero());
        let direction = match parallel {
            Some(direction) => direction,
            None if is_square() && (!tangent || rational_sqrt(&normal.norm_squared()).is_some()) => continue,
            None => directions.snap(&normal, slack, &square),
        };
        let unit = &directions.list[direction].frame[2];
        if !unit.cross(&normal).is_zero() {
            // The plane turns about its point nearest the middle of its faces.
            let centre = Vector::of_doubles(&group.bounds.centre()).unwrap_or_default();
            let pivot = &centre - &(&normal * &(plane.value(&centre) / normal.norm_squared()));
            let turned = Surface::half_space(unit, &directions.rounding.length(&unit.dot(&pivot)));
            groups.try_move(index, turned.expect("a unit vector is not zero"));
        }
    }
}
