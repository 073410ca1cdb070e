//! Makes exact what a model records only within the tolerance.
//!
//! Surfaces move, never points, so any outcome is still a valid solid. The steps are greedy and their order is fixed:
//! coincidence, direction, then common axes, radii and tangency. A move is always measured from the input, so chains
//! of moves stay within the tolerance too.

mod coincidence;
mod contacts;
mod directions;
mod equations;
mod groups;
mod round;
mod settle;

use crate::csg::Csg;
use crate::draft::{Draft, Rounding};
use crate::space::Bounds;

/// Snaps a draft's surfaces in place, and brings the extents up to date.
pub(crate) fn snap(draft: &mut Draft, csg: &Csg, tolerance: f64) {
    let bounds = Bounds::union_of(draft.bodies.iter().filter_map(|body| Some(body.extent.as_ref()?.bounds)));
    // Moves are measured in doubles, which cannot vouch for a tolerance below their own precision.
    if tolerance <= 1e-14 * bounds.reach() || bounds.is_empty() {
        return;
    }
    let rounding = Rounding::new(tolerance);
    let mut groups = groups::Groups::new(&draft.bodies, &bounds, tolerance);
    coincidence::merge(&mut groups);
    let mut directions = directions::Directions::new(&rounding);
    let mut rounds = round::find(&mut groups, &mut directions);
    if !rounds.is_empty() {
        directions::align_planes(&mut groups, &mut directions, &rounds);
        contacts::close(&mut groups, &mut rounds, &rounding);
    }
    let moves = groups.into_moves();
    settle::apply(draft, csg, moves);
}
