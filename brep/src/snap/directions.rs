//! Gives axes, and the planes near them, directions that are exactly parallel or square to one another.
//!
//! Each direction is a rational unit vector with a rational orthonormal frame, which makes tangency a linear equation.

use rug::Rational;

use super::distance::MOST_TILT;
use super::groups::Groups;
use super::round::{Kind, Round};
use crate::csg::Vector;
use crate::draft::{Rounding, frame_about, rational_sqrt};
use crate::space::{BoxTree, Vec3};
use crate::surface::Surface;

pub(super) struct Direction {
    /// Ends with the direction itself.
    pub(super) frame: [Vector; 3],
    pub(super) rough: Vec3,
}

pub(super) struct Directions<'a> {
    pub(super) list: Vec<Direction>,
    pub(super) rounding: &'a Rounding,
}

impl<'a> Directions<'a> {
    /// Starts with the coordinate axes.
    pub(super) fn new(rounding: &'a Rounding) -> Self {
        let mut directions = Self { list: Vec::new(), rounding };
        for axis in 0..3 {
            directions.add(&Vector::axis(axis));
        }
        directions
    }

    fn add(&mut self, unit: &Vector) -> usize {
        self.list.push(Direction { frame: frame_about(unit), rough: unit.to_f64() });
        self.list.len() - 1
    }

    /// A direction within `slack` radians of this one or its opposite, and exactly square to the `required` ones if
    /// it can be. An earlier direction is preferred, and then one that is square to earlier ones.
    pub(super) fn snap(&mut self, exact: &Vector, slack: f64, required: &[usize]) -> usize {
        let rough =
            (exact / exact.0.iter().max_by(|a, b| a.cmp_abs(b)).expect("there are coordinates")).to_f64().normalize();
        let axis = |index: usize| &self.list[index].frame[2];
        let near = (0..self.list.len()).filter(|&index| self.list[index].rough.cross(&rough).norm() <= slack + 1e-15);
        let mut near = near.filter(|&index| required.iter().all(|&other| axis(index).dot(axis(other)).is_zero()));
        let parallel = near.clone().find(|&index| axis(index).cross(exact).is_zero());
        if let Some(known) = parallel.or_else(|| near.next().filter(|_| slack > 0.0)) {
            return known;
        }
        let square = (0..self.list.len()).filter(|&index| self.list[index].rough.dot(&rough).abs() < slack);
        let mut square = required.iter().copied().chain(square);
        let unit = square.next().and_then(|first| {
            let common = square.find_map(|second| {
                let across = axis(first).cross(axis(second));
                let unit = &across / &rational_sqrt(&across.norm_squared()).filter(Rational::is_positive)?;
                (unit.to_f64().cross(&rough).norm() <= slack).then_some(unit)
            });
            let [a, b, _] = &self.list[first].frame;
            common.or_else(|| self.rounding.unit_between(exact, [a, b], self.rounding.error()))
        });
        let unit = unit.unwrap_or_else(|| self.rounding.unit(exact));
        self.add(&unit)
    }
}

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
            let (axis, axial) = (directions.list[round.direction].rough, round.kind != Kind::Sphere);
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
