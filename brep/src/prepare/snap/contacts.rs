//! Moves each round surface so that its near contacts with planes, and with the round surfaces before it, are exact.
//!
//! Along a suitable direction, a surface has a few marked positions: its centre, and where it or a rim is extreme.
//! Every contact is a pair of marks that nearly agree. Common axes, equal radii and tangency all take this one form.

use std::array::from_fn;
use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::meter::checkpoint;

use super::equations::{Equation, MOST_BITS, System};
use super::groups::{Group, Groups};
use super::round::{Offset, Round, RoundKind};
use crate::csg::Vector;
use crate::geometry::space::{Bounds, BoxTree, Vec3, Volume};
use crate::geometry::surface::{Plane, Surface};
use crate::parallel;
use crate::prepare::draft::{Rounding, frame_about, rational_sqrt};

/// Equations that make sense only together.
struct Contact {
    gap: f64,
    central: bool,
    equations: Vec<Equation<5>>,
}

/// Finds the contacts of one round surface.
struct Search<'a> {
    round: &'a Round,
    tolerance: f64,
    rounding: &'a Rounding,
    found: Vec<Contact>,
}

pub(super) fn close(groups: &mut Groups, rounds: &mut [Round], rounding: &Rounding) {
    let is_plane = |group: &Group| group.surface.as_plane().is_some() && !group.members.is_empty();
    let planes =
        BoxTree::new(groups.list.iter().map(|group| if is_plane(group) { group.bounds } else { Bounds::EMPTY }));
    let earlier = BoxTree::new(rounds.iter().map(|round| groups.list[round.group].region()));
    // Among many concentric surfaces, each takes its centre from the one before it.
    let before = |index: usize| {
        let own = earlier.bounds(index);
        let is_around =
            |&last: &usize| earlier.bounds(last).bounds.meets(&own.bounds) && !earlier.bounds(last).meets(own);
        earlier
            .meeting(own)
            .into_iter()
            .filter(move |&other| other < index)
            .chain(index.checked_sub(1).filter(is_around))
    };
    let plan = |groups: &Groups, rounds: &[Round], index: usize| {
        let group = Some(&groups.list[rounds[index].group]).filter(|group| !group.fixed)?;
        let near = planes.meeting(&group.bounds).into_iter().filter_map(|other| groups.list[other].surface.as_plane());
        let others = before(index).map(|other| &rounds[other]);
        moved(groups, &rounds[index], &near.collect::<Vec<_>>(), others, rounding).map(Box::new)
    };
    // Most surfaces stay, so a plan that was made ahead seldom has to be made again.
    let ahead = parallel::is_shared().then(|| parallel::map_small(rounds.len(), |index| plan(groups, rounds, index)));
    let (mut ahead, mut has_moved) = (ahead.into_iter().flatten(), vec![false; rounds.len()]);
    for index in 0..rounds.len() {
        checkpoint();
        let still_good = ahead.next().filter(|_| !before(index).any(|other| has_moved[other]));
        if let Some(step) = still_good.unwrap_or_else(|| plan(groups, rounds, index)) {
            let group = rounds[index].group;
            (rounds[index], groups.list[group].surface) = *step;
            has_moved[index] = true;
        }
    }
}

/// A round surface with its contacts closed, unless it stays as it is.
fn moved<'a>(
    groups: &Groups,
    old: &Round,
    planes: &[&Plane],
    others: impl Iterator<Item = &'a Round>,
    rounding: &Rounding,
) -> Option<(Round, Arc<Surface>)> {
    let (mut round, group, tolerance) = (old.clone(), &groups.list[old.group], groups.tolerance);
    round.rest_rims_on(planes, tolerance);
    let mut search = Search { round: &round, tolerance, rounding, found: Vec::new() };
    search.with_axis();
    planes.iter().for_each(|plane| search.with_plane(plane));
    others.for_each(|other| search.with_round(other));

    let drift = group.members.iter().map(|&[body, _]| groups.draft.drift[groups.draft.bodies[body].leaf]);
    let budget =
        tolerance - drift.fold(0.0, f64::max) - groups.deviation(old.group, &group.surface).unwrap_or(tolerance);
    let values = solve(&round, search.found, budget, 1e-14 * group.bounds.reach());
    round.set(values);
    (round.values != old.values || round.kind != old.kind).then_some(())?;
    groups.destination(old.group, round.surface()?).map(|surface| (round, surface))
}

/// Takes the contacts that hold already first, so that they go on holding.
fn solve(round: &Round, mut contacts: Vec<Contact>, budget: f64, noise: f64) -> [Rational; 5] {
    contacts
        .sort_by(|a, b| (a.gap > noise, !a.central).cmp(&(b.gap > noise, !b.central)).then(a.gap.total_cmp(&b.gap)));
    let acceptable = |system: &System<5>| {
        let change: [f64; 5] = from_fn(|i| Rational::from(&system.values[i] - &round.values[i]).to_f64().abs());
        let sizes =
            if matches!(round.kind, RoundKind::Cone(_)) { change[3].max(change[4]) } else { change[3] + change[4] };
        let short = system.values.iter().all(|value| value.denom().significant_bits() <= MOST_BITS);
        system.values == round.values || (short && Vec3::from_row_slice(&change[..3]).norm() + sizes <= 0.95 * budget)
    };
    let solved = contacts.into_iter().fold(System::new(round.values.clone(), 3), |system, contact| {
        contact.equations.into_iter().try_fold(system.clone(), System::with).filter(acceptable).unwrap_or(system)
    });
    solved.values
}

impl Round {
    /// The marks along a direction, which are none unless it is exactly along the axis or across it.
    pub(super) fn marks(&self, direction: &Vector) -> &'static [Offset] {
        match self.kind == RoundKind::Sphere || self.frame[2].dot(direction).is_zero() {
            true => self.offsets(false),
            false if self.frame[2].cross(direction).is_zero() => self.offsets(true),
            false => &[],
        }
    }

    /// How far a mark is from a plane.
    pub(super) fn gap(&self, plane: &Plane, mark: Offset) -> f64 {
        (plane.normal.dot(&self.centre) + self.offset(mark) - plane.offset).abs()
    }

    /// Whether this is a cone with a rim on a plane.
    pub(super) fn has_rim_on(&self, plane: &Plane) -> bool {
        let RoundKind::Cone(rims) = &self.kind else { return false };
        let is_on = |rim| plane.value(&(&self.frame[2] * rim)).is_zero();
        plane.exact_normal().cross(&self.frame[2]).is_zero() && rims.iter().any(is_on)
    }

    /// Puts a cone's rims on the planes that are square to its axis there.
    fn rest_rims_on(&mut self, planes: &[&Plane], tolerance: f64) {
        let (RoundKind::Cone(rims), axis) = (&mut self.kind, &self.frame[2]) else { return };
        let rough = axis.to_f64();
        for rim in rims {
            let gap = |plane: &Plane| (plane.offset * plane.normal.dot(&rough).signum() - rim.to_f64()).abs();
            let square =
                planes.iter().filter(|plane| gap(plane) <= tolerance && plane.exact_normal().cross(axis).is_zero());
            if let Some(plane) = square.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
                *rim = -(&plane.coefficients[3] / plane.exact_normal().dot(axis));
            }
        }
    }
}

impl Search<'_> {
    /// The equation that puts a mark at a position along a direction of this length.
    fn equation(&self, direction: &Vector, length: &Rational, mark: Offset, position: Rational) -> Equation<5> {
        let coefficients =
            from_fn(|i| if i < 3 { self.round.frame[i].dot(direction) } else { length.clone() * mark[i - 3] });
        Equation { coefficients, constant: position }
    }

    /// A torus that nearly touches its own axis.
    fn with_axis(&mut self) {
        let gap = self.round.offset([1, -1]).abs();
        if gap <= self.tolerance && matches!(self.round.kind, RoundKind::Torus(_)) && self.round.offsets(true).len() > 1
        {
            let equations = vec![self.equation(&Vector::default(), &1.into(), [1, -1], Rational::new())];
            self.found.push(Contact { gap, central: false, equations });
        }
    }

    fn with_plane(&mut self, plane: &Plane) {
        let gap = |mark: Offset| self.round.gap(plane, mark);
        if !self.round.offsets(false).iter().chain(self.round.offsets(true)).any(|&mark| gap(mark) <= self.tolerance) {
            return;
        }
        let normal = plane.exact_normal();
        let length = rational_sqrt(&normal.norm_squared());
        for &mark in self.round.marks(&normal).iter().filter(|&&mark| gap(mark) <= self.tolerance) {
            if let Some(length) = length.clone().or((mark == [0, 0]).then(Rational::new)) {
                let equations = vec![self.equation(&normal, &length, mark, -Rational::from(&plane.coefficients[3]))];
                self.found.push(Contact { gap: gap(mark), central: mark == [0, 0], equations });
            }
        }
    }

    fn with_round(&mut self, other: &Round) {
        let round = self.round;
        let apart = round.centre - other.centre;
        let spheres = [round, other].map(|round| round.kind == RoundKind::Sphere);
        if spheres == [false; 2] && round.direction != other.direction {
            let across = round.frame[2].cross(&other.frame[2]);
            for direction in [&across, &round.frame[2], &other.frame[2]] {
                self.along(other, direction, &[]);
            }
            return;
        }
        let [a, b, axis] = if spheres[0] { &other.frame } else { &round.frame };
        let sideways = if spheres == [true; 2] { apart } else { apart - axis.to_f64() * axis.to_f64().dot(&apart) };
        let distance = sideways.norm();
        if distance <= self.tolerance {
            for direction in [a, b, axis] {
                self.along(other, direction, &[]);
            }
        } else if self.near_marks(other, [round.offsets(false), other.offsets(false)], distance).next().is_some() {
            // The line of centres gets a rational direction, and the surface is held on it.
            let (exact, error) = (&round.exact_centre() - &other.exact_centre(), 0.05 * self.tolerance / distance);
            if spheres == [true; 2] {
                let [a, b, outward] = frame_about(&self.rounding.unit_within(&exact, error));
                self.along(other, &outward, &[a, b]);
            } else if let Some(outward) = self.rounding.unit_between(&exact, [a, b], error) {
                self.along(other, &outward, &[axis.cross(&outward)]);
                self.along(other, axis, &[]);
            }
        }
    }

    fn near_marks<'a>(
        &'a self,
        other: &'a Round,
        [own, others]: [&'a [Offset]; 2],
        apart: f64,
    ) -> impl Iterator<Item = (f64, [Offset; 2])> {
        let pairs = own.iter().flat_map(move |&mark| others.iter().map(move |&target| [mark, target]));
        let gaps = pairs.map(move |[mark, target]| {
            ((apart + self.round.offset(mark) - other.offset(target)).abs(), [mark, target])
        });
        gaps.filter(|(gap, _)| *gap <= self.tolerance)
    }

    /// The contacts along one direction. Each also holds the two centres level along the directions `held`.
    fn along(&mut self, other: &Round, direction: &Vector, held: &[Vector]) {
        let apart = direction.to_f64().normalize().dot(&(self.round.centre - other.centre));
        let near: Vec<_> =
            self.near_marks(other, [self.round.marks(direction), other.marks(direction)], apart).collect();
        if near.is_empty() {
            return;
        }
        let (centre, length) = (other.exact_centre(), rational_sqrt(&direction.norm_squared()));
        for (gap, [mark, target]) in near {
            let central = [mark, target] == [[0, 0]; 2];
            let Some(length) = length.clone().or(central.then(Rational::new)) else { continue };
            let offset = other.exact_offset(target) * &length;
            let level = held.iter().map(|held| self.equation(held, &length, [0, 0], held.dot(&centre)));
            let equations =
                level.chain([self.equation(direction, &length, mark, direction.dot(&centre) + offset)]).collect();
            self.found.push(Contact { gap, central, equations });
        }
    }
}
