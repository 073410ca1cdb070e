//! The hybrid point: a point of the plane with algebraic coordinates, refined lazily.
//!
//! A question about a point goes down a ladder only as far as it must. Enclosures settle nearly all. The point itself
//! comes from interval Newton, or from a resultant's isolated root. Its rational univariate representation is built only
//! when the enclosures have failed twice, and then decides exactly.

mod crossing;
mod fibre;
mod rur;
mod shorten;

use std::cmp::Ordering;
use std::sync::{Arc, OnceLock};

pub(crate) use crossing::{Crossings, most_crossings};
pub(crate) use fibre::distinct_points;
pub use fibre::{CurvePair, points_above};
use rug::Integer;

use crossing::Crossing;
use fibre::{SquareFree, truncate};
pub use rur::Rur;

use crate::meter::{Rung, count, count_closed_form};
use crate::number::{Ball, Bits, Double, Enclosure, Interval, Precision, Sign};
use crate::polynomial::{Axis, Poly, Poly2};
use crate::roots::Algebraic;
use crate::{attempt, certify, persist};

/// An exact point of the plane. Clones share their refinements.
#[derive(Clone, Debug)]
pub struct Point(Arc<Coordinates>);

#[derive(Debug)]
struct Coordinates {
    u: Algebraic,
    v: Height,
    rur: OnceLock<Box<Rur>>,
}

#[derive(Debug)]
enum Height {
    Number(Algebraic),
    Root(FibreRoot),
    /// That of a crossing, which is in this interval.
    Crossing(Arc<Crossing>, Interval),
}

/// Real root number `index` of a curve's square-free part at the point's `u`.
#[derive(Debug)]
struct FibreRoot {
    fibre: Arc<SquareFree>,
    index: usize,
    rough: Interval,
}

impl Point {
    /// The point with these coordinates.
    pub fn new(u: Algebraic, v: Algebraic) -> Self {
        Self(Arc::new(Coordinates { u, v: Height::Number(v), rur: OnceLock::new() }))
    }

    fn on_fibre(fibre: &Arc<SquareFree>, index: usize, rough: Interval) -> Self {
        let tight = |interval: &Interval| interval.is_tight() || !interval.mid().is_finite();
        let rough = match rough.is_tight() {
            true => rough,
            false => Bits::escalate(|bits| {
                fibre.with_roots(bits, |roots| roots.get(index).map(Ball::to_interval)).filter(tight)
            }),
        };
        let root = FibreRoot { fibre: fibre.clone(), index, rough };
        Self(Arc::new(Coordinates { u: fibre.u.clone(), v: Height::Root(root), rur: OnceLock::new() }))
    }

    /// The first coordinate.
    pub fn u(&self) -> &Algebraic {
        &self.0.u
    }

    /// The second coordinate at a working precision, if that precision isolates it.
    #[inline]
    pub fn v<P: Precision>(&self, p: P) -> Option<P::Real> {
        let root = match &self.0.v {
            Height::Number(v) => return Some(v.enclose(p)),
            Height::Root(root) => root,
            Height::Crossing(crossing, rough) => return Some(p.pick(|| *rough, |bits| crossing.at(bits)[1].clone())),
        };
        p.try_pick(|| Some(root.rough), |bits| root.fibre.with_roots(bits, |roots| roots.get(root.index).cloned()))
    }

    /// Both coordinates at a working precision, if that precision isolates the point.
    #[inline]
    pub fn enclose<P: Precision>(&self, p: P) -> Option<[P::Real; 2]> {
        Some([self.u().enclose(p), self.v(p)?])
    }

    /// A measure of what an exact question about this point costs: 1 for a rational point.
    pub fn degree(&self) -> usize {
        let of = |number: &Algebraic| if number.as_fraction().is_some() { 1 } else { number.polynomial().degree() };
        match &self.0.v {
            Height::Number(v) => of(self.u()) * of(v),
            Height::Root(root) => of(self.u()) * root.fibre.degree(),
            Height::Crossing(crossing, _) => crossing.degree(),
        }
    }

    /// Roughly how many bits the point's definition has.
    pub fn size(&self) -> usize {
        let height = match &self.0.v {
            Height::Number(v) => v.polynomial().bits(),
            Height::Root(_) => 0,
            Height::Crossing(crossing, _) => return crossing.degree() * crossing.bits(),
        };
        self.degree() * self.u().polynomial().bits().max(height) as usize
    }

    /// The same point in the form that exact questions need.
    fn algebraic(&self) -> &Self {
        if let Height::Crossing(crossing, _) = &self.0.v { crossing.point() } else { self }
    }

    /// The point's rational univariate representation.
    pub fn rur(&self) -> &Rur {
        let point = self.algebraic();
        point.0.rur.get_or_init(|| Box::new(Rur::of(point)))
    }

    /// The values of some polynomials, all times one positive factor, if the point is known to be rational.
    pub fn exact_values<const N: usize>(&self, polys: [&Poly2; N]) -> Option<[Integer; N]> {
        let Height::Number(v) = &self.0.v else { return None };
        let (u, v) = (self.u().as_fraction()?, v.as_fraction()?);
        let [across, up] = [Axis::U, Axis::V].map(|axis| polys.iter().map(|poly| poly.degree(axis)).max().unwrap_or(0));
        Some(polys.map(|poly| {
            Poly::new(poly.rows().iter().map(|row| row.homogeneous_value(u.0, u.1, across)))
                .homogeneous_value(v.0, v.1, up)
        }))
    }

    /// Whether a polynomial is exactly zero at this point.
    pub fn lies_on(&self, poly: &Poly2) -> bool {
        if let Height::Crossing(crossing, _) = &self.0.v {
            return crossing.is_on(poly)
                || attempt!(|p| self.filter(p, poly)).is_none() && crossing.point().lies_on(poly);
        }
        if self.degree() == 1 && matches!(self.0.v, Height::Number(_)) {
            let excluded = self.filter(Double, poly).is_some();
            if excluded {
                count(Rung::Interval)
            } else {
                count_closed_form()
            }
            return !excluded && self.exact_values([poly]).is_some_and(|[value]| value.is_zero());
        }
        persist!(self.size(), |p| self.filter(p, poly)).is_none()
            && self.shares_root_with(poly).unwrap_or_else(|| self.rur().annuls(poly))
    }

    /// The exact answer for a point that has conjugates above its `u`, whose RUR would need a shear. Its height is a
    /// root either of the gcd there or of the cofactor.
    fn shares_root_with(&self, poly: &Poly2) -> Option<bool> {
        let height = self.u().as_fraction().is_none().then(|| self.height_polynomial())?;
        (height.degree(Axis::V) > 1).then_some(())?;
        let rest = truncate(self.u(), &Arc::new(poly.pseudo_remainder(&height)));
        if rest.degree(Axis::V) == 0 {
            return Some(rest.is_zero());
        }
        let Some(common) = CurvePair::new(height.clone(), rest).gcd_at(self.u(), false) else { return Some(false) };
        let cofactor = height.pseudo_quotient(&common);
        Some(certify!(|p| self.filter(p, &common).map(|_| false).or_else(|| self.filter(p, &cofactor).map(|_| true))))
    }

    /// The exact sign of a polynomial at this point.
    pub fn sign(&self, poly: &Poly2) -> Sign {
        if self.lies_on(poly) { Sign::Zero } else { certify!(|p| self.filter(p, poly)) }
    }

    fn filter<P: Precision>(&self, p: P, poly: &Poly2) -> Option<Sign> {
        poly.value(p, &self.enclose(p)?).sign()
    }

    /// A polynomial that, at the point's `u`, has its `v` as a simple root.
    fn height_polynomial(&self) -> Arc<Poly2> {
        match &self.0.v {
            Height::Number(v) => Arc::new(Poly2::in_v(&v.polynomial())),
            Height::Root(root) => root.fibre.polynomial(),
            Height::Crossing(crossing, _) => crossing.point().height_polynomial(),
        }
    }

    /// The exact order in `v` of two points that have the same `u`.
    pub fn compare_heights(&self, other: &Self) -> Ordering {
        if let (Height::Number(a), Height::Number(b)) = (&self.0.v, &other.0.v) {
            return a.compare(b);
        }
        if let Some(order) = persist!(self.size().min(other.size()), |p| self.v(p)?.compare(&other.v(p)?)) {
            return order;
        }
        let (cheap, costly) = if self.degree() <= other.degree() { (self, other) } else { (other, self) };
        let poly = costly.height_polynomial();
        let shared = cheap.lies_on(&poly);
        // Two simple roots of one polynomial are the same root if it is monotone between them.
        certify!(|p| {
            let (a, b) = (self.v(p)?, other.v(p)?);
            let monotone = || shared && poly.slope(p, &[self.u().enclose(p), a.hull(&b)], Axis::V, 1).sign().is_some();
            a.compare(&b).or_else(|| monotone().then_some(Ordering::Equal))
        })
    }
}

#[cfg(test)]
mod tests;
