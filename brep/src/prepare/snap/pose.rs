//! Takes the turn out of a part whose primitives are all turned by their matrices, so that it snaps as it does upright.
//!
//! The matrix with the shortest numbers is the one that the others are most likely products of. The part is snapped
//! in its coordinates, and then turned back exactly.

use std::array::from_fn;

use nalgebra::{Matrix3, Rotation3, UnitQuaternion};
use rug::{Integer, Rational};

use super::distance::beyond_rounding;
use crate::csg::{Affine, Csg, Leaf, Vector};
use crate::geometry::surface::clear_denominators;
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

/// An exact rotation or mirror within about `error` of a matrix that is nearly one.
pub(super) fn orthogonal_near(matrix: &Matrix3<f64>, error: f64) -> Option<Affine> {
    let handedness = matrix.determinant().signum();
    // Newton's iteration for the polar decomposition.
    let square = |near: Matrix3<f64>, _| near * (Matrix3::identity() * 3.0 - near.tr_mul(&near)) / 2.0;
    let rotation = Rotation3::from_matrix_unchecked((0..3).fold(matrix * handedness, square));
    let parts = UnitQuaternion::from_rotation_matrix(&rotation).coords;
    let parts = parts.iter().map(|part| Rational::from_f64(part / parts[parts.iamax()])).collect::<Option<Vec<_>>>()?;
    let grid = Integer::from(1) << (3 - libm::ilogb(error)).max(0);
    let mut short: Vec<_> = parts.iter().map(|part| simplest_near(part, 0.25 * error)).collect();
    if clear_denominators(short.iter()).1 > grid {
        for (short, part) in short.iter_mut().zip(parts).filter(|(short, _)| !short.is_integer()) {
            *short = (part * &grid).round() / &grid;
        }
    }
    let rotation = Affine::of_quaternion(&short[3], &Vector(from_fn(|i| short[i].clone())));
    Some(if handedness < 0.0 {
        Affine { axes: rotation.axes.each_ref().map(|axis| -axis), ..rotation }
    } else {
        rotation
    })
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
        let mut back = orthogonal_near(&rough, (0.25 * self.skew).max(rounding.error()).max(1e-15))?;
        let pivot = Vector::of_doubles(&bounds.centre())?;
        back.origin = rounding.point(&(&self.turn.point(&pivot) - &back.vector(&pivot)));
        let change = back.rough() - rough;
        let furthest = bounds.corners().map(|corner| (change * (corner - bounds.centre())).norm()).fold(0.0, f64::max);
        let distance = beyond_rounding(furthest, bounds.reach(), tolerance);
        (0..draft.drift.len()).for_each(|leaf| draft.add_drift(leaf, distance));
        (distance <= 0.5 * tolerance && draft.moved <= tolerance).then_some((draft, back))
    }
}
