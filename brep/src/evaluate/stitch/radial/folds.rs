//! Orders the faces about a straight edge along which some of their surfaces are singular.
//!
//! At one inner point of the edge, each face leaves in some direction, and enclosures order those that differ. Where
//! they cannot, the order comes from the exact sign of a surface that has only one branch between the two faces. That is
//! right whether or not the directions are equal, so equality is never asked.

use std::array::from_fn;
use std::sync::Arc;

use selvedge_kernel::arrangement::Locus;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Bits, Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::{Axis, Form, Poly2, RationalMap};

use super::Wing;
use crate::boundary::topology::CoedgeId;
use crate::geometry::space::generic_direction;
use crate::geometry::surface::Canonical;

/// The longest balls that are tried. They fail only where three branches of a swept curve are tangent to another's.
const MOST_BITS: usize = 8192;

/// The mate of each wing.
pub(super) fn pair(wings: &[Wing], forms: &[Arc<Form>]) -> Option<Vec<(CoedgeId, CoedgeId)>> {
    let order = Bits::up_to(MOST_BITS).find_map(|p| Section::new(p, p.0, wings, forms)?.anticlockwise(p.0))?;
    let mate = |(place, &index): (usize, &usize)| {
        // The outside of a wing that runs along the edge is anticlockwise of it.
        let step = if wings[index].direction == Sign::Positive { order.len() - 1 } else { 1 };
        let (own, other) = (&wings[index], &wings[order[(place + step) % order.len()]]);
        (own.direction != other.direction).then_some((own.id, other.id))
    };
    order.iter().enumerate().map(mate).collect()
}

/// The wings at one point of their edge.
struct Section<'a, P: Precision> {
    p: P,
    wings: &'a [Wing<'a>],
    forms: &'a [Arc<Form>],
    point: [P::Real; 3],
    /// The direction of the edge.
    axis: [P::Real; 3],
    /// The direction in which each wing leaves it, give or take a multiple of the axis.
    leaving: Vec<[P::Real; 3]>,
}

fn times<T: Enclosure>(vector: [T; 3], sign: Sign) -> [T; 3] {
    if sign == Sign::Negative { vector.map(|entry| entry.neg()) } else { vector }
}

impl<'a, P: Precision> Section<'a, P> {
    fn new(p: P, draw: u32, wings: &'a [Wing<'a>], forms: &'a [Arc<Form>]) -> Option<Self> {
        let first = wings.iter().find(|wing| wing.is_fold())?;
        let (at, map) = (first.sample(p, draw)?, &first.sheet.chart.map);
        let along = map.tangents(p, &at)[first.sheet.component_of(first.half.arc()).parameter() as usize].clone();
        let axis = times(along, Sign::positive_if(first.half.is_forward() != first.mirrored) * first.direction);
        let point = map.point(p, &at)?;
        let leaving = |wing: &Wing| match wing.is_fold() {
            true => wing.leaving_fold(p, draw, &point),
            false => Some(times(cross(&wing.sheet.form.gradient(p, &point), &axis), wing.facing * wing.direction)),
        };
        let leaving = wings.iter().map(leaving).collect::<Option<_>>()?;
        Some(Self { p, wings, forms, point, axis, leaving })
    }

    /// The wings' numbers, from a direction that `draw` chooses.
    fn anticlockwise(&self, draw: u32) -> Option<Vec<usize>> {
        let start = from_fn(|i| self.p.exact(generic_direction(draw)[i]));
        let mut halves: [Vec<usize>; 2] = Default::default();
        for index in 0..self.wings.len() {
            let half = &mut halves[usize::from(self.turn(&start, &self.leaving[index])? == Sign::Negative)];
            let earlier = half.iter().map(|&other| self.follows(index, other).map(usize::from)).sum::<Option<_>>()?;
            half.insert(earlier, index);
        }
        Some(halves.concat())
    }

    fn turn(&self, from: &[P::Real; 3], to: &[P::Real; 3]) -> Option<Sign> {
        dot(&cross(from, to), &self.axis).sign()
    }

    /// Whether one wing is anticlockwise of another, which is less than half a turn away.
    fn follows(&self, a: usize, b: usize) -> Option<bool> {
        if let Some(turn) = self.turn(&self.leaving[b], &self.leaving[a]) {
            return Some(turn == Sign::Positive);
        }
        let sector = from_fn(|i| self.leaving[a][i].hull(&self.leaving[b][i]));
        let (across, [first, second]) = (cross(&self.axis, &sector), [a, b].map(|index| &self.wings[index]));
        let parts = |&(surface, sign): &(usize, Sign)| second.signs().any(|other| other == (surface, -sign));
        let between: Vec<_> = first.signs().filter(parts).collect();
        let by_third = between.iter().find_map(|&(surface, sign)| {
            Some(dot(&self.forms[surface].gradient(self.p, &self.point), &across).sign()? == sign)
        });
        // The derivatives that tell a swept curve's branches apart are among the surfaces that hold the edge.
        let is_alone = |wing: &Wing| match wing.sheet.chart.shape() {
            _ if !wing.is_fold() => true,
            Some(Canonical::Swept(_)) if between.is_empty() => true,
            _ => self.has_one_branch(&wing.sheet.form, &sector, &across),
        };
        let by_side = |own: &Wing, other: &Wing| {
            let side = Some(own.side_of(other)).filter(|&side| side != Sign::Zero && is_alone(other))?;
            Some((side == other.facing) == (other.direction == Sign::Positive))
        };
        by_third.or_else(|| by_side(first, second)).or_else(|| by_side(second, first).map(|follows| !follows))
    }

    /// Whether a form's terms of the second order are certainly monotone across a sector of directions.
    fn has_one_branch(&self, form: &Form, sector: &[P::Real; 3], across: &[P::Real; 3]) -> bool {
        let [ahead, behind] = [1.0, -1.0].map(|sign| {
            form.along(self.p, &self.point, &from_fn(|i| sector[i].add(&across[i].scale(sign)))).swap_remove(2)
        });
        ahead.compare(&behind).is_some()
    }
}

impl Wing<'_> {
    fn sample<P: Precision>(&self, p: P, draw: u32) -> Option<[P::Real; 2]> {
        let (arrangement, arc) = (&self.sheet.arrangement, self.half.arc());
        arrangement.point_at(p, arc, &arrangement.sample(arc, draw).enclose(p))
    }

    /// The direction in which it leaves a point of its surface's singular line.
    fn leaving_fold<P: Precision>(&self, p: P, draw: u32, point: &[P::Real; 3]) -> Option<[P::Real; 3]> {
        let (chart, own, forward) =
            (&self.sheet.chart, self.sample(p, draw)?, Sign::positive_if(self.half.is_forward()));
        let Locus::Vertical(u) = &self.sheet.component_of(self.half.arc()).locus else {
            let [_, by_v] = chart.map.tangents(p, &chart.invert_on_fold(p, point, &own)?);
            return Some(times(by_v, forward));
        };
        // A swept curve leaves along its first derivative that does not vanish, to the left of the half-arc.
        let [x, y, z, w] = chart.map.coordinates().clone();
        let (mut slopes, mut sign) = ([x, y, z].map(|coordinate| coordinate.derivative(Axis::U)), -forward);
        while slopes.iter().all(|slope| slope.is_zero() || u.is_root_of(slope.row(0))) {
            (slopes, sign) = (slopes.each_ref().map(|slope: &Poly2| slope.derivative(Axis::U)), sign * -forward);
        }
        let [x, y, z] = slopes;
        Some(times(RationalMap::new([x, y, z, w]).point(p, &own)?, sign))
    }
}
