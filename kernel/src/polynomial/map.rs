//! Rational maps from the plane into space.

use std::array::from_fn;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::form::{Powers, first_variable};
use super::{Axis, Form, Poly, Poly2};
use crate::number::vector::dehomogenise;
use crate::number::{Enclosure, Precision};

/// The map from `(u, v)` to the point with the homogeneous coordinates `[x, y, z, w]`.
#[derive(Debug)]
pub struct RationalMap {
    coordinates: [Poly2; 4],
    products: Mutex<HashMap<Powers, Arc<Poly2>>>,
}

impl RationalMap {
    /// The map with these homogeneous coordinates.
    pub fn new(coordinates: [Poly2; 4]) -> Self {
        Self { coordinates, products: Mutex::default() }
    }

    /// The homogeneous coordinates.
    pub fn coordinates(&self) -> &[Poly2; 4] {
        &self.coordinates
    }

    /// The highest degree of a coordinate in one variable.
    pub fn degree(&self, axis: Axis) -> usize {
        self.coordinates.iter().map(|coordinate| coordinate.degree(axis)).max().unwrap_or(0)
    }

    /// The form with the coordinates in the place of its variables.
    pub fn pull_back(&self, form: &Form) -> Poly2 {
        if let [([0, 0, 0, 0], constant)] = form.terms() {
            return Poly2::in_u(Poly::new([constant]));
        }
        let coefficients = form.terms().iter().map(|(_, coefficient)| coefficient);
        if form.degree() == 1 {
            let coordinates = form.terms().iter().map(|(powers, _)| &self.coordinates[first_variable(*powers)]);
            return Poly2::combination(coefficients.zip(coordinates));
        }
        let products: Vec<_> = form.terms().iter().map(|(powers, _)| self.product(*powers)).collect();
        Poly2::combination(coefficients.zip(products.iter().map(Arc::as_ref)))
    }

    /// Frees the products of coordinates that [`Self::pull_back`] keeps for its next call.
    #[doc(hidden)]
    pub fn forget_products(&self) {
        *self.products.lock().unwrap_or_else(PoisonError::into_inner) = HashMap::new();
    }

    fn product(&self, powers: Powers) -> Arc<Poly2> {
        let products = || self.products.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = products().get(&powers) {
            return known.clone();
        }
        let first = first_variable(powers);
        let rest = from_fn(|i| powers[i] - u8::from(i == first));
        let factor = &self.coordinates[first];
        let product = Arc::new(if rest == [0; 4] { factor.clone() } else { factor * &*self.product(rest) });
        products().insert(powers, product.clone());
        product
    }

    /// Applies a linear functional to each coordinate, and brings the four results to one scale.
    #[inline]
    fn each<T: Enclosure>(&self, functional: impl Fn(&Poly2) -> T) -> [T; 4] {
        let scale = self.coordinates[3].scale();
        self.coordinates.each_ref().map(|coordinate| functional(coordinate).shift(coordinate.scale() - scale))
    }

    /// The homogeneous coordinates of a point's image, times a positive factor.
    #[inline]
    pub fn homogeneous<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> [P::Real; 4] {
        self.each(|coordinate| coordinate.value(p, at))
    }

    /// The image of a point, unless it may be at infinity.
    #[inline]
    pub fn point<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> Option<[P::Real; 3]> {
        dehomogenise(&self.homogeneous(p, at))
    }

    /// The partial derivatives by `u` and by `v`, both times one positive factor.
    pub fn tangents<P: Precision>(&self, p: P, at: &[P::Real; 2]) -> [[P::Real; 3]; 2] {
        let value = self.homogeneous(p, at);
        [Axis::U, Axis::V].map(|axis| {
            let slope = self.each(|coordinate| coordinate.slope(p, at, axis, 1));
            from_fn(|i| slope[i].mul(&value[3]).sub(&value[i].mul(&slope[3])))
        })
    }
}
