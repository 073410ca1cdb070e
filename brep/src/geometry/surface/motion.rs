//! The images of surfaces, and of what bounds them, under an invertible affine map.

use std::array::from_fn;
use std::iter::repeat_n;
use std::sync::Arc;

use rug::Integer;
use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::Form;

use super::{Geometry, Surface, homogeneous_rows, inverse_rows};
use crate::csg::Affine;
use crate::geometry::space::Extent;

pub(crate) struct Motion<'a> {
    pub(crate) map: &'a Affine,
    inverse: [[Integer; 4]; 4],
    pub(crate) is_identity: bool,
}

impl<'a> Motion<'a> {
    pub(crate) fn new(map: &'a Affine) -> Self {
        Self {
            map,
            inverse: inverse_rows(&homogeneous_rows(map)).expect("a motion is invertible"),
            is_identity: map.is_identity(),
        }
    }

    pub(crate) fn surface(&self, surface: &Arc<Surface>) -> Arc<Surface> {
        let image = match &surface.geometry {
            _ if self.is_identity => return surface.clone(),
            Geometry::Plane(plane) => Surface::plane(from_fn(|j| {
                plane.coefficients.iter().zip(&self.inverse).map(|(factor, row)| factor * &row[j]).sum()
            })),
            Geometry::Curved(curved) => Surface::curved(curved.shape.clone(), self.map.after(&curved.frame)),
        };
        Arc::new(image.expect("the map is invertible"))
    }

    /// The normalised form of a zero set's image, and the sign that it has where the given form was positive.
    pub(crate) fn form(&self, form: &Form) -> (Arc<Form>, Sign) {
        let coordinates = self.inverse.clone().map(Form::linear);
        let terms = form.terms().iter().map(|(powers, factor)| {
            let factors = coordinates.iter().zip(powers).flat_map(|(linear, &power)| repeat_n(linear, power.into()));
            factors
                .cloned()
                .reduce(|product, linear| &product * &linear)
                .map_or(form.clone(), |term| term.times(factor))
        });
        let (image, sign) = terms.reduce(|sum, term| &sum + &term).unwrap_or_else(|| form.clone()).normalised();
        (Arc::new(image), sign)
    }

    pub(crate) fn extent(&self, extent: &Extent) -> Extent {
        if self.is_identity { extent.clone() } else { extent.mapped(self.map) }
    }
}
