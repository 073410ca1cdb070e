//! Finds the few planes of a large polytope that a point may be on or beyond.
//!
//! Seen from a point inside, each plane is `pole · x = 1`. A tree of boxes about the poles rules out most at once.

use std::array::from_fn;
use std::cell::Cell;

use selvedge_kernel::number::{Double, Enclosure, Sign};
use selvedge_kernel::polynomial::Form;

use super::Truth;
use crate::geometry::space::enclosed::exactly;
use crate::geometry::space::{Bounds, BoxTree, Extent, Vec3};

/// With fewer planes, asking each is as quick.
const FEWEST: usize = 48;

#[derive(Debug)]
pub(super) struct Poles {
    centre: Vec3,
    boxes: BoxTree,
}

impl Poles {
    /// For the planes of a polytope, each with its sign inside. There are none if doubles cannot find a point inside.
    pub(super) fn new<'a>(sides: impl ExactSizeIterator<Item = (&'a Form, Sign)>, extent: &Extent) -> Option<Self> {
        (sides.len() >= FEWEST).then_some(())?;
        let centre = extent.points.iter().sum::<Vec3>() / extent.points.len() as f64;
        let pole = |(form, inside): (&Form, Sign)| {
            let depth = Some(form.value(Double, &exactly(&centre))).filter(|value| value.sign() == Some(inside))?.neg();
            let [x, y, z] = form.gradient(Double, &exactly(&centre)).map(|slope| slope.div(&depth));
            Some(Bounds::around(&[x?, y?, z?])).filter(Bounds::is_finite)
        };
        Some(Self { centre, boxes: BoxTree::new(sides.map(pole).collect::<Option<Vec<_>>>()?) })
    }

    /// Where a point within a box is inside, given where it is on the inner side of any one plane.
    pub(super) fn hold(&self, around: &Bounds, holds: impl Fn(usize) -> Truth) -> Truth {
        let (step, all) = (around.centre() - self.centre, Cell::new(Truth::TRUE));
        // This also takes up the rounding of the sum below.
        let spread: [f64; 3] = from_fn(|i| {
            around.high[i] - around.low[i] + 16.0 * f64::EPSILON * (around.high[i].abs() + self.centre[i].abs())
        });
        let is_clear = |Bounds { low, high }: &Bounds| {
            let term = |i: usize| (low[i] * step[i]).max(high[i] * step[i]) + high[i].max(-low[i]) * spread[i];
            term(0) + term(1) + term(2) < 1.0 - 1e-12
        };
        let is_open = |poles: &Bounds| all.get() != Truth::FALSE && !is_clear(poles);
        self.boxes.for_each_passing(is_open, |plane| all.set(all.get() & holds(plane)));
        all.get()
    }
}
