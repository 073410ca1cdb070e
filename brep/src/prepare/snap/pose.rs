//! Takes the turn out of a part whose primitives are all turned by their matrices, so that it snaps as it does upright.
//!
//! The matrix with the shortest numbers is the one that the others are most likely products of. The part is snapped
//! in its coordinates, and then turned back exactly.

use nalgebra::Matrix3;
use rug::Rational;

use super::distance::beyond_rounding;
use crate::csg::{Affine, Csg, Leaf, Vector};
use crate::prepare::draft::{Draft, Rounding, simplest_near};

/// How far the axes of a matrix may be from square and equally long. Files give rotations to six digits.
const MOST_SKEW: f64 = 2e-5;

pub(super) struct Pose {
    /// The tree without the turn.
    pub(super) upright: Csg,
    /// Nearly a rotation or a mirror.
    turn: Affine,
    /// How far it is from one, which tells how the file has rounded its numbers.
    pub(super) skew: f64,
}

fn is_orthogonal(map: &Affine) -> bool {
    (0..3).all(|i| (i..3).all(|j| map.axes[i].dot(&map.axes[j]) == u8::from(i == j)))
}

impl Pose {
    /// The pose of a tree, unless it has none or is upright.
    pub(super) fn of(csg: &Csg, tolerance: f64) -> Option<Self> {
        let entries = |leaf: &'_ Leaf| {
            leaf.placement.axes.iter().flat_map(|axis| &axis.0).filter(|entry| !entry.is_zero()).count()
        };
        if tolerance == 0.0 || csg.leaves.len() < 2 || csg.leaves.iter().any(|leaf| entries(leaf) <= 3) {
            return None;
        }
        let digits = |map: &&Affine| {
            map.axes.iter().flat_map(|axis| &axis.0).map(|entry| entry.denom().significant_bits()).max()
        };
        let map = csg.leaves.iter().map(|leaf| &*leaf.placement).min_by_key(digits)?;
        let products = map.rough().tr_mul(&map.rough());
        let square = products.trace() / 3.0;
        let skew = Some((products / square - Matrix3::identity()).amax()).filter(|&skew| skew <= MOST_SKEW)?;
        let scale = match square.sqrt() {
            scale if (scale - 1.0).abs() <= MOST_SKEW => Rational::from(1),
            scale => simplest_near(&Rational::from_f64(scale)?, (2.0 * skew + 1e-15) * scale),
        };
        let scale = Some(scale).filter(Rational::is_positive)?;
        let turn = Affine { axes: map.axes.each_ref().map(|axis| axis / &scale), origin: map.origin.clone() };
        let (inverse, mut upright) = (turn.inverse()?, csg.clone());
        upright.leaves.iter_mut().for_each(|leaf| leaf.placement = inverse.after(&leaf.placement).into());
        Some(Self { upright, turn, skew })
    }

    /// The upright draft and the map that turns it back, if that keeps round surfaces round within the tolerance.
    pub(super) fn draft(&self, tolerance: f64) -> Option<(Draft, Affine)> {
        let mut draft = Draft::new(&self.upright, tolerance).ok()?;
        let (rounding, bounds) = (Rounding::new(tolerance), draft.bounds());
        if bounds.is_empty() || tolerance <= 1e-11 * bounds.reach() + 1e-14 * self.turn.origin.to_f64().amax() {
            return None;
        }
        let is_curved = draft.bodies.iter().flat_map(|body| &body.faces).any(|face| face.surface.as_curved().is_some());
        if is_orthogonal(&self.turn) {
            return Some((draft, self.turn.clone()));
        } else if !is_curved {
            return Some((draft, rounding.placement(&self.turn)));
        }
        let rough = self.turn.rough();
        let mut back = Affine::orthogonal_near(&rough, (0.25 * self.skew).max(rounding.error()).max(1e-15))?;
        let pivot = Vector::of_doubles(&bounds.centre())?;
        back.origin = rounding.point(&(&self.turn.point(&pivot) - &back.vector(&pivot)));
        let change = back.rough() - rough;
        let furthest = bounds.corners().map(|corner| (change * (corner - bounds.centre())).norm()).fold(0.0, f64::max);
        let distance = beyond_rounding(furthest, bounds.reach(), tolerance);
        (0..draft.drift.len()).for_each(|leaf| draft.add_drift(leaf, distance));
        (distance <= 0.5 * tolerance && draft.moved <= tolerance).then_some((draft, back))
    }
}
