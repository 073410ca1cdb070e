//! Decides whether a tree with half-spaces is bounded.
//!
//! Take a cube around all bounded bodies and around a point of every plane, line and corner that the half-spaces
//! form. Every bounded piece of the solid is then inside it, and every unbounded piece crosses its walls.

use rug::Rational;
use selvedge_kernel::meter::{checkpoint, give_up};

use crate::csg::Vector;
use crate::prepare::draft::Draft;

/// Intersects the tree with such a cube, and returns the cube's body.
pub(super) fn enclose(draft: &mut Draft) -> usize {
    let halves = draft.bodies.iter().filter(|body| body.extent.is_none()).flat_map(|body| &body.faces);
    let planes: Vec<_> = halves
        .filter_map(|face| face.surface.as_plane())
        .map(|plane| (plane.exact_normal(), Rational::from(&plane.coefficients[3])))
        .collect();
    let bounded = draft
        .bodies
        .iter()
        .filter_map(|body| body.extent.as_ref())
        .map(|extent| extent.bounds.reach())
        .fold(1.0, f64::max);
    let mut reach = Rational::from_f64(bounded).unwrap_or_default();
    let mut include = |point: Option<Vector>| {
        reach = point.into_iter().flat_map(|point| point.0).map(Rational::abs).fold(reach.clone(), Ord::max);
    };
    for (k, third) in planes.iter().enumerate() {
        include(Some(&third.0 * &(&third.1 / third.0.norm_squared())));
        for (j, second) in planes[..k].iter().enumerate() {
            checkpoint();
            let square_through_origin = (second.0.cross(&third.0), Rational::new());
            for first in planes[..j].iter().chain([&square_through_origin]) {
                include(negated_corner([first, second, third]));
            }
        }
    }
    let corner = &Vector::new(1, 1, 1) * &(reach.ceil() * 2u32);
    if draft.confine([&-&corner, &corner], usize::MAX).is_none() {
        give_up("the half-spaces meet further away than doubles reach");
    }
    draft.bodies.len() - 1
}

/// The negative of the one common point of three planes, if they have one.
fn negated_corner(planes: [&(Vector, Rational); 3]) -> Option<Vector> {
    let duals = [0, 1, 2].map(|i| planes[(i + 1) % 3].0.cross(&planes[(i + 2) % 3].0));
    let determinant = Some(duals[0].dot(&planes[0].0)).filter(|determinant| !determinant.is_zero())?;
    Some(&(0..3).fold(Vector::default(), |sum, i| &sum + &(&duals[i] * &planes[i].1)) / &determinant)
}
