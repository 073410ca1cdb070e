//! The rational univariate representation of finitely many points.

use std::sync::{Arc, OnceLock};

use rug::Rational;

use super::image::{Image, lifted};
use super::{RealRoot, Root};
use crate::modular::Dice;
use crate::number::{Bits, Enclosure, Precision, Sign, only};
use crate::point::Point;
use crate::polynomial::{Multi, Poly, Polys};
use crate::roots::{Iteration, complex_roots};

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

    /// The same points and form, with a multiple of the polynomial's derivative as the denominator. All degrees are
    /// then below the number of points, and the coefficients are short.
    pub fn reduced(&self) -> Self {
        let mut dice = Dice::new(self.polynomial());
        loop {
            if let Some(reduced) = lifted(&mut dice, self.form(), self.count(), |field| Image::of(field, self)) {
                let [own, new] = [self, &reduced].map(Self::denominator);
                let mut differences =
                    self.numerators().iter().zip(reduced.numerators()).map(|(a, b)| &(a * new) - &(b * own));
                if self.denominator() == new
                    || differences.all(|difference| difference.try_divide(self.polynomial()).is_some())
                {
                    return reduced;
                }
            }
        }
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

    /// The real points, by rising `t`. A point is real exactly if its `t` is.
    pub fn real_roots(&self) -> Vec<RealRoot> {
        let mut roots: Vec<_> = self.roots().iter().filter_map(Root::to_real).collect();
        roots.sort_by(|a, b| Bits(0).persist(|bits| a.parameter(bits).compare(&b.parameter(bits))));
        roots
    }

    /// All the points.
    pub fn roots(&self) -> Vec<Root> {
        let parameters = complex_roots(&self.polynomial().clone().into(), Iteration::default());
        parameters.into_iter().map(|(parameter, _)| Root::new(self.clone(), parameter)).collect()
    }

    /// The real points in a closed box, given by the two ends of each side.
    pub fn real_roots_in(&self, sides: &[[Rational; 2]]) -> Vec<RealRoot> {
        let variables = self.form().len();
        let side_of = |root: &RealRoot, axis: usize, end: &Rational| {
            root.sign(&(&Multi::variable(variables, axis) - &Multi::constant(variables, end)))
        };
        let inside = |root: &RealRoot| {
            sides.iter().enumerate().all(|(axis, [low, high])| {
                side_of(root, axis, low) != Sign::Negative && side_of(root, axis, high) != Sign::Positive
            })
        };
        self.real_roots().into_iter().filter(inside).collect()
    }

    /// Converts a hybrid point, if it is among these points of the plane.
    pub fn find(&self, point: &Point) -> Option<RealRoot> {
        let &[a, b] = self.form() else { return None };
        let [u, v] = [0, 1].map(|axis| Multi::variable(2, axis));
        let t = [&u.scaled(&a.into()) + &v.scaled(&b.into())];
        let in_t = |poly: &Poly| Multi::from(poly).substitute(&t);
        let gaps = [u, v]
            .into_iter()
            .zip(self.numerators())
            .map(|(x, numerator)| &(&x * &in_t(self.denominator())) - &in_t(numerator));
        let among = std::iter::once(in_t(self.polynomial())).chain(gaps).all(|poly| point.lies_on(&poly.to_poly2()));
        let roots = among.then(|| self.real_roots())?;
        Some(Bits::escalate(|p| {
            let [u, v] = point.enclose(p)?;
            let t = u.mul(&p.integer(&a.into(), 0)).add(&v.mul(&p.integer(&b.into(), 0)));
            only(roots.iter().filter(|root| root.parameter(p).meets(&t))).cloned()
        }))
    }
}
