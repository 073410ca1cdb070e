//! Chooses how a face that is no polygon is integrated: at first, and again when its error matters.

use super::moments::{Moments, Sizes};
use super::origin::{self, Origin};
use super::pair::Pair;
use super::real::Real;
use super::{closed, face};
use crate::boundary::topology::{Brep, Part};

/// The most that a closed form may lose of what a face of its size and place has. A small face on a large surface loses
/// more, while quadrature stays on the face.
const MOST_LOSS: f64 = 1e-8;

/// The ways to integrate again, from the cheapest.
#[derive(Clone, Copy)]
pub(super) enum Method {
    LongClosedForm,
    Quadrature,
    LongQuadrature,
}

/// A face's element, with an error that is small against its own size.
pub(super) fn first(brep: &Brep, part: Part, origin: &Origin) -> Moments<Pair> {
    let is_sound = |element: &Moments<Pair>| {
        let (area, bounds) = (element.values[0].size(), &part.face.bounds);
        let distance = (bounds.centre() - origin::rough(origin)).norm() + bounds.diagonal();
        element.error <= Moments::<f64>::errors(area, area * distance, distance) * MOST_LOSS
    };
    let closed = closed::moments::<f64>(brep, part, origin).and_then(|short| match is_sound(&short) {
        true => Some(short),
        false => closed::moments::<Pair>(brep, part, origin).filter(is_sound),
    });
    signed(closed.unwrap_or_else(|| face::moments::<f64>(brep, part, origin, None)), part)
}

/// Holes take area away. Their other moments have their signs from the direction of their loops.
fn signed(mut element: Moments<Pair>, part: Part) -> Moments<Pair> {
    if part.is_holes && element.values[0].rough() > 0.0 {
        element.values[0] = -element.values[0];
    }
    element
}

/// The better of an element and a new one, which is only made if the error is not tolerated.
pub(super) fn again(
    brep: &Brep,
    part: Part,
    origin: &Origin,
    old: Moments<Pair>,
    tolerance: Sizes,
    method: Method,
) -> Moments<Pair> {
    if old.error <= tolerance {
        return old;
    }
    let new = match method {
        Method::LongClosedForm => closed::moments::<Pair>(brep, part, origin).unwrap_or(old),
        Method::Quadrature => face::moments::<f64>(brep, part, origin, Some(tolerance)),
        Method::LongQuadrature => face::moments::<Pair>(brep, part, origin, Some(tolerance)),
    };
    let excess = |moments: &Moments<Pair>| moments.error.component_div(&tolerance).fold(0.0, f64::max);
    if excess(&new) <= excess(&old) && new.error.sum().is_finite() { signed(new, part) } else { old }
}
