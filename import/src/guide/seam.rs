//! How the two regions of a trace bound the material.

use super::trace::Trace;
use crate::Vec3;
use crate::form::{Crease, Form};

#[derive(Clone, Copy)]
pub(super) enum Wedge {
    Convex,
    Concave,
    /// The left one is inside the separator or outside it, and the right one on the other side.
    Smooth {
        separator: usize,
        is_left_inside: bool,
    },
    /// Both are on one side of the separator.
    Knife {
        separator: usize,
        is_inside: bool,
    },
    /// The one on this `side` ends at a crease. The separator hides the other side of that, and `is_filled` takes its place.
    Creased {
        separator: usize,
        is_inside: bool,
        side: usize,
        is_filled: bool,
        is_convex: bool,
    },
}

pub(super) struct Seam {
    /// On its left and on its right.
    pub(super) regions: [usize; 2],
    pub(super) wedge: Wedge,
}

impl Seam {
    pub(super) fn separator(&self) -> Option<usize> {
        match self.wedge {
            Wedge::Smooth { separator, .. } | Wedge::Knife { separator, .. } | Wedge::Creased { separator, .. } => {
                Some(separator)
            }
            Wedge::Convex | Wedge::Concave => None,
        }
    }
}

/// A region's form, and whether the material is inside that.
type Bank<'a> = (&'a Form, bool);

fn sign(is_positive: bool) -> f64 {
    if is_positive { 1.0 } else { -1.0 }
}

impl Wedge {
    /// That of two regions along a trace.
    pub(super) fn new(trace: &Trace, banks: [Bank; 2], separator: Option<(usize, &Form)>) -> Self {
        let [point, along] = trace.centre();
        let [left, right] = banks.map(|(form, outward)| form.normal(&point) * sign(outward));
        match separator.map(|(wall, form)| (wall, form.normal(&point).dot(&left.cross(&along)) < 0.0)) {
            Some((separator, is_left_inside)) if left.dot(&right) > 0.0 => Self::Smooth { separator, is_left_inside },
            Some((separator, is_inside)) => Self::Knife { separator, is_inside },
            None if left.cross(&right).dot(&along) > 0.0 => Self::Convex,
            None => Self::Concave,
        }
    }

    /// The same along a crease of the one on some side. `between` gives a plane between the two sides of that.
    pub(super) fn creased(
        trace: &Trace,
        banks: [Bank; 2],
        (side, crease): (usize, &Crease),
        between: impl FnOnce() -> Option<(usize, Form)>,
    ) -> Option<Self> {
        let ([point, along], (form, outward)) = (trace.centre(), banks[side]);
        let is_filled = outward == crease.is_convex;
        // The face is on the side from which its loops lead away from the crease.
        let across = crease.inward.cross(&along) * sign((side == 0) != is_filled);
        let mut normals: [Vec3; 2] = banks.map(|(form, _)| form.normal(&point));
        normals[side] = form.normal(&(point + (crease.inward + across * 1e-3) * (40.0 * trace.play())));
        let [left, right] = [0, 1].map(|own| normals[own] * sign(banks[own].1));
        let is_convex = left.cross(&right).dot(&along) > 0.0;
        let other = normals[1 - side].cross(&along).normalize();
        let other = other * other.dot(&crease.inward).signum();
        if form.is_entered(&point, &other, trace.play()) == crease.is_convex {
            // The other wall hides that side itself.
            return Some(if is_convex { Self::Convex } else { Self::Concave });
        }
        let (separator, plane) = between()?;
        Some(Self::Creased { separator, is_inside: plane.axis().dot(&across) < 0.0, side, is_filled, is_convex })
    }
}
