//! The points of a rational univariate representation, one by one.

use rug::Rational;

use super::{RealRoot, Representation, Root};
use crate::number::{Bits, Enclosure, Precision, Sign, only};
use crate::point::Point;
use crate::polynomial::{Multi, Poly};
use crate::roots::{Iteration, complex_roots};

impl Representation {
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
