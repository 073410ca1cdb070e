//! The rational univariate representation of a point, by subresultants.
//!
//! Both coordinates are rational functions of one algebraic number. A polynomial vanishes at the point exactly when
//! its composition with them vanishes at that number, which a gcd decides.

use std::sync::Arc;

use rug::Integer;

use super::{CurvePair, Height, Point};
use crate::certify;
use crate::meter::{Rung, count};
use crate::number::{Enclosure, only};
use crate::polynomial::{Axis, Poly, Poly2, subresultants};
use crate::roots::{Algebraic, real_roots};

/// A numerator and a denominator, which does not vanish at the root.
type Fraction = [Poly; 2];

/// A point as rational functions of one real algebraic number.
#[derive(Debug)]
pub struct Rur {
    root: Algebraic,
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
        let u = constant(&root);
        match (&point.0.v, u) {
            (Height::Number(v), Some(u)) => Self { root: v.clone(), u, v: constant(v).unwrap_or_else(identity) },
            _ => match point.height_polynomial() {
                linear if linear.degree(Axis::V) == 1 => Self { root, u: identity(), v: solved(&linear) },
                height => Self::by_shear(point, &height),
            },
        }
    }

    /// Takes `t = u + k v` as the root. The point is a simple solution of its two polynomials, so their gcd at `t` is
    /// linear unless another solution has the same `t`, which only finitely many `k` allow.
    fn by_shear(point: &Point, height: &Poly2) -> Self {
        let abscissa = point.u().polynomial();
        let abscissa = Poly2::in_u(abscissa.divide(&abscissa.gcd(&height.content())));
        let separating = |k: i32| {
            let [f, g] = [&abscissa, height].map(|poly| Arc::new(shear(poly, k)));
            let pair = (g.degree(Axis::V) > 0).then(|| CurvePair::new(f, g))?;
            let candidates = real_roots(pair.resultant()?);
            let root = certify!(|p| {
                let [u, v] = point.enclose(p)?;
                let t = u.add(&v.scale(k.into()));
                only(candidates.iter().filter(|candidate| candidate.enclose(p).meets(&t)))
            });
            let v = solved(&*pair.gcd_at(root, true).filter(|gcd| gcd.degree(Axis::V) == 1)?);
            let u = [&(&Poly::new([0, 1]) * &v[1]) - &(&Poly::new([k]) * &v[0]), v[1].clone()];
            Some(Self { root: root.clone(), u, v })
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
            count(Rung::Rur);
        }
        self.root.is_root_of(&composed)
    }

    /// Finitely many numbers that include every real root `t` of `Σ coefficients[i] t^i`, with the coefficients taken
    /// at the point. `None` if all of them vanish there.
    pub fn candidate_roots(&self, coefficients: &[&Poly2]) -> Option<Vec<Algebraic>> {
        count(Rung::Rur);
        let relation = Poly2::new(self.compose(coefficients));
        if relation.rows().iter().all(|row| self.root.is_root_of(row)) {
            return None;
        }
        if let Some((numerator, denominator)) = self.root.as_fraction() {
            return Some(real_roots(&relation.at_rational(numerator, denominator)));
        }
        // Without its content the relation vanishes at no conjugate of the root, so the resultant is not zero.
        let content = relation.content();
        let relation = relation.map_rows(|row| row.divide(&content)).primitive().transposed();
        let chain = subresultants(&Poly2::in_v(&self.root.polynomial()), &relation);
        Some(real_roots(&chain.first()?.row(0).clone().primitive()))
    }
}

/// The polynomial at `(u - k v, v)`.
fn shear(poly: &Poly2, k: i32) -> Poly2 {
    let sheared_u = Poly2::new([Poly::new([0, 1]), Poly::new([Integer::from(-k)])]);
    (0..=poly.degree(Axis::U))
        .rev()
        .fold(Poly2::default(), |sum, i| &(&sum * &sheared_u) + &Poly2::in_v(&poly.column(i)))
}
