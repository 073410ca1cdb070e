//! Traces a smooth curve in doubles, with a proof for each step.
//!
//! Each component meets a wall, or is a loop and has a turning point in any direction. So the box is split until each
//! cell has no point of the curve, or none of either kind, or a single arc, which gives a start point. From there the
//! component is followed through overlapping tubes, each around a single arc, so it cannot jump to another.
//! Whatever cannot be proved ends the whole attempt in `None`.

mod march;

use std::cell::Cell;

use rug::Rational;

use super::taylor::{Equations, Expansion, Vector, Verdict};
use super::{Trace, clip};
use crate::meter::checkpoint;
use crate::polynomial::Multi;

/// The number of expansions that are allowed for the lowest degrees and for the highest, and the limit on their work.
const EXPANSIONS: [usize; 2] = [40_000, 2_000_000];
const MOST_WORK: usize = 4_000_000_000;
/// A component is followed until it is this share of the box's width outside it. Start points are within half that,
/// and a tube of the march is no longer than the rest, so a component that holds a start point is followed past it.
const MARGIN: f64 = 1.0 / 16.0;
/// Below this share of the box's width, doubles are not asked to resolve anything.
const FINEST: f64 = 1e-11;

/// A box by its centre and its half-widths.
#[derive(Clone)]
struct Cube {
    centre: Vector,
    radii: Vector,
}

impl Cube {
    /// How far out a point is, where the walls are at 1.
    fn gauge(&self, point: &Vector) -> f64 {
        let shares =
            point.iter().zip(&self.centre).zip(&self.radii).map(|((x, centre), radius)| (x - centre).abs() / radius);
        shares.fold(0.0, |most, share| if share <= most { most } else { share })
    }

    fn straddles(&self, axis: usize, wall: f64) -> bool {
        (self.centre[axis] - wall).abs() <= 1.001 * self.radii[axis]
    }
}

struct Tracer {
    equations: Equations,
    sides: Vec<[f64; 2]>,
    whole: Cube,
    accuracy: f64,
    /// Each holds one arc, of a component that has been followed.
    tubes: Vec<Cube>,
    expansions_left: Cell<usize>,
}

pub(super) fn trace(equations: &[Multi], sides: &[[Rational; 2]], accuracy: f64) -> Option<Trace> {
    let sides: Vec<_> = sides.iter().map(|side| side.each_ref().map(Rational::to_f64)).collect();
    let [low, high] = [0, 1].map(|end| Vector::from_iterator(sides.len(), sides.iter().map(|side| side[end])));
    let whole = Cube { centre: (&low + &high) / 2.0, radii: (high - low) / 2.0 };
    // The exact method is quick for low degrees, so it is asked sooner.
    let degree: f64 = equations.iter().map(|poly| f64::from(poly.degree())).product();
    let equations = Equations::new(equations)?;
    let allowed =
        ((degree * degree * 600.0) as usize).clamp(EXPANSIONS[0], EXPANSIONS[1]).min(MOST_WORK / equations.cost());
    let mut pending = vec![whole.clone()];
    let mut tracer = Tracer { equations, sides, whole, accuracy, tubes: Vec::new(), expansions_left: allowed.into() };
    let mut branches = Vec::new();
    while let Some(cell) = pending.pop() {
        match tracer.examine(&cell)? {
            Finding::Nothing => {}
            Finding::Start(point, _) if tracer.tubes.iter().any(|tube| tube.gauge(&point) < 0.97) => {}
            Finding::Start(point, tangent) => {
                let (path, closed) = tracer.follow(point, tangent)?;
                branches.extend(clip(&tracer.sides, path, closed));
            }
            Finding::Unclear => {
                let shares = cell.radii.component_div(&tracer.whole.radii);
                let axis = Some(shares.imax()).filter(|&axis| shares[axis] > FINEST)?;
                pending.extend([0.5, -0.5].map(|side| {
                    let mut half = cell.clone();
                    half.centre[axis] += side * cell.radii[axis];
                    half.radii[axis] *= 0.5;
                    half
                }));
            }
        }
    }
    Some(Trace { branches, singular: Vec::new() })
}

enum Finding {
    Nothing,
    /// A point and a tangent of the only component that can be in the cell.
    Start(Vector, Vector),
    Unclear,
}

impl Verdict {
    fn is_tube(&self) -> bool {
        self.contraction < 0.8 && self.reach < 0.95
    }
}

impl Tracer {
    /// `None` once the work allowed is done.
    fn spend(&self, expansions: usize) -> Option<()> {
        checkpoint();
        self.expansions_left.set(self.expansions_left.get().checked_sub(expansions)?);
        Some(())
    }

    fn expand(&self, cube: &Cube) -> Option<Expansion<'_>> {
        self.spend(1).map(|()| self.equations.expand(&cube.centre, &cube.radii))
    }

    fn converge(&self, start: Vector, radii: &Vector, fixed: usize) -> Option<(Vector, Vector)> {
        self.spend(3).and_then(|()| self.equations.converge(start, radii, fixed, self.accuracy))
    }

    fn examine(&self, cell: &Cube) -> Option<Finding> {
        // The slack covers the rounding of the cells' walls, and of the box's own.
        let cell = Cube {
            centre: cell.centre.clone(),
            radii: cell.radii.zip_map(&cell.centre, |radius, x| radius * 1.0001 + 1e-14 * x.abs()),
        };
        let expansion = self.expand(&cell)?;
        if expansion.is_plainly_excluded() {
            return Some(Finding::Nothing);
        }
        let Some((free, verdict)) = expansion.free_axis().and_then(|free| Some((free, expansion.verdict(free)?)))
        else {
            return Some(Finding::Unclear);
        };
        let shares = cell.radii.component_div(&self.whole.radii);
        let direction =
            Vector::from_fn(shares.len(), |axis, _| (0.3 + (0.211 + 0.618_034 * axis as f64).fract()) * shares[axis]);
        let is_monotone = direction.dot(&verdict.slope).abs() > verdict.wobble * (direction.sum() - direction[free]);
        let is_at_wall =
            || self.sides.iter().enumerate().any(|(axis, side)| side.iter().any(|&wall| cell.straddles(axis, wall)));
        if verdict.excluded || (is_monotone && !is_at_wall()) {
            return Some(Finding::Nothing);
        }
        Some((verdict.contraction < 0.4).then(|| self.start_point(&cell, free)).flatten().unwrap_or(Finding::Unclear))
    }

    /// Looks for a tube around the cell.
    fn start_point(&self, cell: &Cube, free: usize) -> Option<Finding> {
        let is_near = |cube: &Cube| {
            self.whole.gauge(&cube.centre) + cube.radii.component_div(&self.whole.radii).max() < 1.0 + MARGIN
        };
        let (point, tangent) =
            self.converge(cell.centre.clone(), Some(&cell.radii).filter(|_| is_near(cell))?, free)?;
        let mut radii = ((&point - &cell.centre).abs() + &cell.radii)
            .sup(&(tangent.abs() * (1.5 * cell.radii[free]) + &cell.radii * 0.3))
            * 1.001;
        radii[free] = cell.radii[free];
        let tube = Some(Cube { centre: point, radii }).filter(is_near)?;
        self.expand(&tube)?.verdict(free)?.is_tube().then_some(Finding::Start(tube.centre, tangent))
    }
}
