//! Shifts planes onto the round surfaces that they nearly touch.
//!
//! A circle can move to three tangents at most. The planes that are left over come to it, if nothing else holds them.

use rug::Rational;

use super::groups::Groups;
use super::round::Round;
use crate::geometry::space::BoxTree;
use crate::geometry::surface::{Plane, Surface};
use crate::prepare::draft::rational_sqrt;

pub(super) fn shift_planes(groups: &mut Groups, rounds: &[Round]) {
    let tree = BoxTree::new(rounds.iter().map(|round| groups.list[round.group].bounds));
    for index in 0..groups.list.len() {
        let group = &groups.list[index];
        let Some(plane) = group.surface.as_plane().filter(|_| !group.fixed && !group.members.is_empty()) else {
            continue;
        };
        let near = tree.meeting(&group.bounds);
        let offsets: Vec<_> = near.iter().flat_map(|&i| offsets(&rounds[i], plane, groups.tolerance)).collect();
        let own = -Rational::from(&plane.coefficients[3]);
        let nearest = offsets.iter().min_by_key(|&offset| Rational::from(offset - &own).abs());
        if let Some(offset) = nearest.filter(|&offset| *offset != own)
            && !near.iter().any(|&i| rounds[i].has_rim_on(plane))
            && let Some(shifted) = Surface::half_space(&plane.exact_normal(), offset)
        {
            groups.try_move(index, shifted);
        }
    }
}

/// The constants with which a plane's equation would pass through a mark of a round surface that it nearly does.
fn offsets(round: &Round, plane: &Plane, tolerance: f64) -> Vec<Rational> {
    let is_near = |mark: &&_| round.gap(plane, **mark) <= tolerance;
    if !round.offsets(false).iter().chain(round.offsets(true)).any(|mark| is_near(&mark)) {
        return Vec::new();
    }
    let normal = plane.exact_normal();
    let (centre, length) = (normal.dot(&round.exact_centre()), rational_sqrt(&normal.norm_squared()));
    let offset =
        |&mark| Some(round.exact_offset(mark) * length.clone().or((mark == [0, 0]).then(Rational::new))? + &centre);
    round.marks(&normal).iter().filter(is_near).filter_map(offset).collect()
}
