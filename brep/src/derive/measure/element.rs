//! Chooses how a face that is no polygon is integrated: at first, and again when its error matters.

use super::moments::{Moments, Sizes};
use super::origin::{self, Origin};
use super::pair::Pair;
use super::real::Real;
use super::{closed, face};
use crate::boundary::topology::{Brep, FaceId};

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
pub(super) fn first(brep: &Brep, id: FaceId, origin: &Origin) -> Moments<Pair> {
    let is_sound = |element: &Moments<Pair>| {
        let (area, bounds) = (element.values[0].size(), &brep.faces[id].bounds);
        let distance = (bounds.centre() - origin::rough(origin)).norm() + bounds.diagonal();
        element.error <= Moments::<f64>::errors(area, area * distance, distance) * MOST_LOSS
    };
    let closed = closed::moments::<f64>(brep, id, origin).and_then(|short| match is_sound(&short) {
        true => Some(short),
        false => closed::moments::<Pair>(brep, id, origin).filter(is_sound),
    });
    closed.unwrap_or_else(|| face::moments::<f64>(brep, id, origin, None))
}

/// The better of an element and a new one, which is only made if the error is not tolerated.
pub(super) fn again(
    brep: &Brep,
    id: FaceId,
    origin: &Origin,
    old: Moments<Pair>,
    tolerance: Sizes,
    method: Method,
) -> Moments<Pair> {
    if old.error <= tolerance {
        return old;
    }
    let new = match method {
        Method::LongClosedForm => closed::moments::<Pair>(brep, id, origin).unwrap_or(old),
        Method::Quadrature => face::moments::<f64>(brep, id, origin, Some(tolerance)),
        Method::LongQuadrature => face::moments::<Pair>(brep, id, origin, Some(tolerance)),
    };
    let excess = |moments: &Moments<Pair>| moments.error.component_div(&tolerance).fold(0.0, f64::max);
    if excess(&new) <= excess(&old) && new.error.sum().is_finite() { new } else { old }
}
