//! Makes exact what a model records only within the tolerance.
//!
//! Surfaces move, so any outcome is still a valid solid. The steps are greedy and their order is fixed: the part's own
//! axes and lattice, solids that move as a whole, coincidence, direction, then common axes, radii and tangency, the
//! points of meshes, and last the corners of polytopes. Each leaf's moves are added up, so chains of moves stay within the tolerance too.

mod alignment;
mod coincidence;
mod contacts;
mod corners;
mod directions;
mod distance;
mod equations;
mod facets;
mod groups;
mod lattice;
mod mates;
mod neighbours;
mod open;
mod pose;
mod round;
mod settle;
mod tangents;
mod whole;

pub(crate) use open::Open;

use crate::Error;
use crate::csg::{Affine, Csg};
use crate::prepare::draft::{Draft, Rounding};

/// The snapped draft of a tree, and the contacts that it leaves open.
pub(crate) fn snap(csg: &Csg, tolerance: f64) -> Result<(Draft, Open), Error> {
    let posed = pose::Pose::of(csg, tolerance).and_then(|pose| Some((pose.draft(tolerance)?, pose)));
    let (mut draft, mut back, pose) = match posed {
        Some(((draft, back), pose)) => (draft, back, Some(pose)),
        None => (Draft::new(csg, tolerance)?, Affine::identity(), None),
    };
    let (csg, skew) = pose.as_ref().map_or((csg, 0.0), |pose| (&pose.upright, pose.skew));
    // Moves are measured in doubles, which cannot vouch for a tolerance below their own precision.
    let bounds = draft.bounds();
    let mut open = Open::default();
    if tolerance > 1e-14 * bounds.reach() && !bounds.is_empty() {
        if let Some((restored, inner)) = lattice::restore(&draft, csg, tolerance, skew) {
            (draft, back) = (restored, back.after(&inner));
        }
        open = close(&mut draft, csg, tolerance);
    }
    if !back.is_identity() {
        draft.transform(0..draft.bodies.len(), &back);
    }
    Ok((draft, open.mapped(&back)))
}

/// Snaps a draft's surfaces in place, and brings the extents up to date.
fn close(draft: &mut Draft, csg: &Csg, tolerance: f64) -> Open {
    let bounds = draft.bounds();
    facets::flatten(draft, csg, tolerance);
    // Each of two bodies may still move by the tolerance.
    draft.expose_contacts(3.0 * tolerance);
    let mates = mates::Mates::find(draft, csg, &bounds, tolerance);
    whole::move_units(draft, &mates);

    let mut groups = groups::Groups::new(draft, &mates);
    coincidence::merge(&mut groups);
    coincidence::force(&mut groups, &mates);
    let rounds = close_rounds(&mut groups, &Rounding::new(tolerance));
    let between_rounds = open::between_rounds(&groups, &rounds);
    let moves = groups.into_moves();
    settle::apply(draft, csg, moves);
    facets::mate(draft, &mates);
    if mates.units.first() == mates.units.last() {
        return Open::default();
    }
    let find = |draft: &Draft| neighbours::touches(draft, |member| mates.bounds(draft, member), tolerance);
    let touches = find(draft);
    let touches = if corners::close(draft, csg, &mates, &touches) { find(draft) } else { touches };
    Open::new(draft, &mates, &touches, between_rounds)
}

/// Finds the round surfaces, and makes their contacts with each other and with planes exact.
fn close_rounds(groups: &mut groups::Groups, rounding: &Rounding) -> Vec<round::Round> {
    if groups.list.iter().all(|group| group.surface.as_plane().is_some()) {
        return Vec::new();
    }
    let mut directions = directions::Directions::new(rounding);
    let mut rounds = round::find(groups, &mut directions);
    if !rounds.is_empty() {
        alignment::align_planes(groups, &mut directions, &rounds);
        contacts::close(groups, &mut rounds, rounding);
        tangents::shift_planes(groups, &rounds);
    }
    rounds
}
