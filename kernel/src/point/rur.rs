//! The rational univariate representation of a point, by subresultants.
//!
//! Both coordinates are rational functions of one algebraic number. A polynomial vanishes at the point exactly when
//! its composition with them vanishes at that number, which a gcd decides.

use std::sync::Arc;

use rug::Integer;

use super::shorten::shortened;
use super::{CurvePair, Height, Point};
use crate::certify;
use crate::meter::count_exact;
use crate::number::{Enclosure, only};
use crate::polynomial::{Axis, Poly, Poly2};
use crate::resultant::eliminant;
use crate::roots::{Algebraic, real_roots};

/// A numerator and a denominator, which does not vanish at the root.
type Fraction = [Poly; 2];

/// A point as rational functions of one real algebraic number.
#[derive(Debug)]
pub struct Rur {
    root: Algebraic,
    /// A factor of the root's polynomial that has the root.
    modulus: Poly,
    u: Fraction,
    v: Fraction,
}

fn identity() -> Fraction {
    [Poly::new([0, 1]), Poly::one()]
}

fn constant(number: &Algebraic) -> Option<Fraction> {
    number.as_fraction().map(|(numerator, denominator)| [Poly::new([numerator]), Poly::new([denominator])])
}

/// The root in `v` of a polynomial of degree 1 in `v`.
fn solved(linear: &Poly2) -> Fraction {
    [-linear.row(0), linear.row(1).clone()]
}

impl Rur {
    pub(super) fn of(point: &Point) -> Self {
        let root = point.u().clone();
        if let (Height::Number(v), Some(u)) = (&point.0.v, constant(&root)) {
            let modulus = v.polynomial().into_owned();
            return Self { root: v.clone(), modulus, u, v: constant(v).unwrap_or_else(identity) };
        }
        match shortened(&root.polynomial(), &point.height_polynomial()) {
            (modulus, linear) if linear.degree(Axis::V) == 1 => {
                Self { root, modulus, u: identity(), v: solved(&linear) }
            }
            (modulus, height) => Self::by_shear(point, &Poly2::in_u(modulus), &height),
        }
    }

    /// Takes `t = u + k v` as the root. The point is a simple solution of its two polynomials, so their gcd at `t` is
    /// linear unless another solution has the same `t`, which only finitely many `k` allow.
    fn by_shear(point: &Point, abscissa: &Poly2, height: &Poly2) -> Self {
        let separating = |k: i32| {
            let [f, g] = [abscissa, height].map(|poly| Arc::new(shear(poly, k)));
            let pair = (g.degree(Axis::V) > 0).then(|| CurvePair::new(f, g))?;
            let candidates = real_roots(&pair.resultant()?.clone().primitive());
            let root = certify!(|p| {
                let [u, v] = point.enclose(p)?;
                let t = u.add(&v.scale(k.into()));
                only(candidates.iter().filter(|candidate| candidate.enclose(p).meets(&t)))
            });
            let linear = pair.gcd_at(root, true).filter(|gcd| gcd.degree(Axis::V) == 1)?;
            let (modulus, linear) = shortened(&root.polynomial(), &linear);
            let v = solved(&linear);
            let u = [&(&Poly::new([0, 1]) * &v[1]) - &(&Poly::new([k]) * &v[0]), v[1].clone()];
            Some(Self { root: root.clone(), modulus, u, v })
        };
        (1..).find_map(separating).expect("the range has no end")
    }

    /// The polynomials in terms of the root, all times one factor that is not zero at the root.
    fn compose(&self, polys: &[&Poly2]) -> Vec<Poly> {
        let [u_powers, v_powers] = [(Axis::U, &self.u), (Axis::V, &self.v)].map(|(axis, [numerator, denominator])| {
            let degree = polys.iter().map(|poly| poly.degree(axis)).max().unwrap_or(0);
            Poly::homogeneous_powers(numerator, denominator, degree)
        });
        polys.iter().map(|poly| poly.substitute(&u_powers, &v_powers)).collect()
    }

    /// Whether a polynomial is exactly zero at the point.
    pub fn annuls(&self, poly: &Poly2) -> bool {
        let composed = self.compose(&[poly]).swap_remove(0);
        if composed.degree() == 0 {
            count_exact(self.root.degree());
        }
        self.root.is_root_of(&composed)
    }

    /// Finitely many numbers that include every real root `t` of `Σ coefficients[i] t^i`, with the coefficients taken
    /// at the point. `None` if all of them vanish there.
    pub fn candidate_roots(&self, coefficients: &[&Poly2]) -> Option<Vec<Algebraic>> {
        count_exact(self.root.degree());
        let mut rows = self.compose(coefficients);
        rows.truncate(1 + rows.iter().rposition(|row| !self.root.is_root_of(row))?);
        let relation = Poly2::new(rows);
        if let Some((numerator, denominator)) = self.root.as_fraction() {
            return Some(real_roots(&relation.at_rational(numerator, denominator)));
        }
        // The relation keeps its degree at every root of this modulus, so the resultant is not zero.
        let (modulus, relation) = shortened(&self.modulus, &relation);
        let norm = eliminant(&Poly2::in_v(&modulus), &relation.primitive().transposed());
        Some(real_roots(&norm.primitive()))
    }
}

/// The polynomial at `(u - k v, v)`.
fn shear(poly: &Poly2, k: i32) -> Poly2 {
    let sheared_u = Poly2::new([Poly::new([0, 1]), Poly::new([Integer::from(-k)])]);
    (0..=poly.degree(Axis::U))
        .rev()
        .fold(Poly2::default(), |sum, i| &(&sum * &sheared_u) + &Poly2::in_v(&poly.column(i)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeated_factor_on_which_the_degree_drops_is_removed_whole() {
        let (wanted, other) = (Poly::new([-2, 0, 0, 1]), Poly::new([2, 1, 1]));
        let relation = Poly2::new([&other * &Poly::new([0, 1]), other.clone()]);
        assert_eq!(shortened(&(&wanted * &other.pow(3)), &relation).0, wanted);
    }
}
