//! Restores the short numbers of a part that was turned or disturbed before it was written down.
//!
//! If there are axes in which every point and vector of the part is on one decimal lattice, but for noise, then that
//! lattice is what was meant. The primitives get its numbers, under one exact rotation, so all their contacts hold
//! again at once, also those that no other step knows. Either every primitive fits, or none changes.

mod fit;
mod frames;
mod quantity;

use std::sync::Arc;

use rug::Rational;

use self::fit::Fit;
use self::quantity::{Quantity, Reading, visit};
use super::distance::{beyond_rounding, distance};
use crate::csg::{Affine, Csg, Leaf, Primitive, Vector};
use crate::geometry::space::Bounds;
use crate::geometry::surface::Motion;
use crate::prepare::draft::{Body, BodyKind, Draft};

/// The bodies of each leaf.
fn by_leaf(draft: &Draft) -> Vec<&[Body]> {
    let mut leaves = vec![&[][..]; draft.roots.len()];
    draft.bodies.chunk_by(|a, b| a.leaf == b.leaf).for_each(|bodies| leaves[bodies[0].leaf] = bodies);
    leaves
}

/// The draft of a tree on its lattice, in the lattice's coordinates, and the map back from those. `skew` is a relative
/// error that the tree's numbers are known to have.
pub(super) fn restore(draft: &Draft, csg: &Csg, tolerance: f64, skew: f64) -> Option<(Draft, Affine)> {
    let scene = &draft.bounds();
    (tolerance > 1e-11 * scene.diagonal() + 1e-13 * scene.reach()).then_some(())?;
    // A result has been snapped already, perhaps to a finer tolerance, and moves only as a whole. So do the others here.
    if csg
        .leaves
        .iter()
        .any(|leaf| matches!(*leaf.primitive, Primitive::Settled(_) | Primitive::Compound(_) | Primitive::Trimmed(_)))
    {
        return None;
    }
    let bodies = by_leaf(draft);
    let used = || (0..bodies.len()).filter(|&leaf| !bodies[leaf].is_empty());
    let readings: Vec<_> = used().map(|leaf| Reading::new(&csg.leaves[leaf], bodies[leaf], scene)).collect();
    let mut fit = Fit::find(&readings, scene, tolerance, skew)?;
    let back = fit.back()?;

    let (mut tidy, mut estimates) = (csg.clone(), vec![0.0; bodies.len()]);
    for (leaf, reading) in used().zip(&readings) {
        (tidy.leaves[leaf], estimates[leaf]) = rewritten(&csg.leaves[leaf], reading, &fit)?;
    }
    let mut restored = Draft::new(&tidy, tolerance).ok()?;
    let motion = Motion::new(&back);
    let pairs = bodies.iter().zip(by_leaf(&restored)).zip(estimates);
    let moves = pairs.map(|((old, new), estimate)| furthest_move([old, new], &motion, estimate, scene, tolerance));
    for (leaf, distance) in moves.collect::<Option<Vec<_>>>()?.into_iter().enumerate() {
        restored.add_drift(leaf, draft.drift[leaf] + beyond_rounding(distance, scene.reach(), tolerance));
    }
    (restored.moved <= tolerance && restored.warnings == draft.warnings).then_some((restored, back))
}

/// How far a leaf's surfaces have moved. A simple solid is measured, and for the others there is an `estimate`.
fn furthest_move(
    [old, new]: [&[Body]; 2],
    back: &Motion,
    estimate: f64,
    scene: &Bounds,
    tolerance: f64,
) -> Option<f64> {
    match (old, new) {
        ([old], [new]) if old.faces.len() == new.faces.len() && !matches!(old.kind, BodyKind::Mesh { .. }) => {
            let real =
                old.faces.iter().zip(&new.faces).filter(|(face, _)| face.extent.is_some() == old.extent.is_some());
            let mut distances = real.map(|(old, new)| distance(old, &back.surface(&new.surface), scene, tolerance));
            let measured = distances.try_fold(0.0, |furthest: f64, distance| Some(furthest.max(distance?)));
            measured.or(Some(estimate).filter(|_| matches!(old.kind, BodyKind::Curved { .. })))
        }
        _ => Some(estimate),
    }
}

/// A leaf with the lattice's numbers, and a generous estimate of how far that moves it.
fn rewritten(leaf: &Leaf, reading: &Reading, fit: &Fit) -> Option<(Leaf, f64)> {
    let (mut leaf, mut items) = (leaf.clone(), reading.items.iter());
    let (mut position, mut size, mut shape, mut fits) = (0.0f64, 0.0f64, 0.0, true);
    let is_placed = !leaf.placement.is_translation();
    let lengths = reading.longest_length();
    let mut rewrite = |quantity: Quantity| {
        let item = items.next().expect("each quantity was read");
        let Some(ideal) = fit.ideal(item) else { return fits = false };
        let exact = fit.exact(item, &ideal);
        match quantity {
            Quantity::Point(point) => (*point, position) = (exact, position.max(ideal.miss)),
            Quantity::Vector(vector) => {
                // It also turns the lengths that are laid out from it.
                shape += ideal.miss * (1.0 + if vector.is_zero() { 0.0 } else { lengths / vector.to_f64().norm() });
                *vector = exact;
            }
            Quantity::Direction(vector) | Quantity::Axis(vector) => (*vector, shape) = (exact, shape + ideal.miss),
            Quantity::Plane(side) => {
                (side.normal, side.offset) = (exact, fit.steps(ideal.offset));
                position = position.max(ideal.miss);
            }
            Quantity::Length(length) => {
                if let Some(short) = fit.length(length.to_f64()) {
                    size = size.max(Rational::from(&short - &*length).to_f64().abs());
                    *length = short;
                }
            }
        }
    };
    if is_placed {
        quantity::visit_placement(Arc::make_mut(&mut leaf.placement), &mut rewrite);
    } else {
        visit(Arc::make_mut(&mut leaf.primitive), &mut rewrite);
        if !leaf.placement.origin.is_zero() {
            Arc::make_mut(&mut leaf.placement).origin = Vector::default();
        }
    }
    // The corners of a pipe also steer its bends and its ends.
    let steering = if matches!(*leaf.primitive, Primitive::Pipe(_)) && !is_placed { 3.0 } else { 1.0 };
    fits.then_some((leaf, steering * position + shape + 2.0 * size))
}
