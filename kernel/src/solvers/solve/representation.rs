//! The rational univariate representation of finitely many points.

use std::sync::{Arc, OnceLock};

use crate::polynomial::{Multi, Poly, Polys};

/// The points `(numerators(t) / denominator(t))`, one for each root `t` of a square-free polynomial.
#[derive(Clone, Debug)]
pub struct Representation(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    form: Vec<i64>,
    polynomial: Poly,
    /// The numerators, and last the denominator.
    projective: Vec<Poly>,
    /// The polynomial, split by each numerator.
    splits: Vec<OnceLock<[Poly; 2]>>,
}

impl Representation {
    pub(super) fn new(form: Vec<i64>, polynomial: Poly, denominator: Poly, mut numerators: Vec<Poly>) -> Self {
        let splits = vec![OnceLock::new(); numerators.len()];
        numerators.push(denominator);
        Self(Arc::new(Parts { form, polynomial: polynomial.primitive(), projective: numerators, splits }))
    }

    pub(super) fn origin(variables: usize) -> Self {
        Self::new(vec![1; variables], Poly::new([0, 1]), Poly::one(), vec![Poly::default(); variables])
    }

    /// The weights of the linear form in the coordinates whose value at each point is `t`.
    pub fn form(&self) -> &[i64] {
        &self.0.form
    }

    /// The polynomial in `t`.
    pub fn polynomial(&self) -> &Poly {
        &self.0.polynomial
    }

    /// The common denominator, which is not zero at any root.
    pub fn denominator(&self) -> &Poly {
        &self.0.projective[self.0.form.len()]
    }

    /// The numerator of each coordinate.
    pub fn numerators(&self) -> &[Poly] {
        &self.0.projective[..self.0.form.len()]
    }

    /// The number of points, over the complex numbers.
    pub fn count(&self) -> usize {
        self.0.polynomial.degree()
    }

    /// The numerator of a polynomial with integer coefficients at the points, over a power of the denominator.
    pub(super) fn compose(&self, poly: &Multi, degree: u32) -> Poly {
        poly.homogenised(degree).evaluate(&Polys, &self.0.projective)
    }

    /// The factor of the polynomial at whose roots another vanishes, and the rest.
    pub(super) fn split_by(&self, other: &Poly) -> [Poly; 2] {
        let common = self.polynomial().gcd(other);
        let rest = self.polynomial().divide(&common);
        [common, rest]
    }

    pub(super) fn split_by_coordinate(&self, axis: usize) -> &[Poly; 2] {
        self.0.splits[axis].get_or_init(|| self.split_by(&self.numerators()[axis]))
    }

    /// Whether a polynomial is exactly zero at every point.
    pub fn satisfies(&self, poly: &Multi) -> bool {
        self.compose(&poly.primitive(), poly.degree()).try_divide(self.polynomial()).is_some()
    }
}
