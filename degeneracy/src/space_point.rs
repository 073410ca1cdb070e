//! Hybrid points in space, each the image of a point of some surface's chart.

use std::array::from_fn;
use std::sync::Arc;

use selvedge_kernel::meter::{Rung, count, count_closed_form, give_up};
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval, Precision, only};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Form, Poly2, RationalMap};
use selvedge_kernel::roots::Algebraic;
use selvedge_kernel::{certify, persist};

/// An exact, finite point in space.
#[derive(Clone, Debug)]
pub struct SpacePoint {
    map: Arc<RationalMap>,
    preimage: Point,
    rough: [Interval; 3],
}

impl SpacePoint {
    /// The image of a point, which must be finite.
    pub fn new(map: Arc<RationalMap>, preimage: Point) -> Self {
        let rough = certify!(|p| {
            let image = map.point(p, &preimage.enclose(p)?)?.map(|coordinate| coordinate.to_interval());
            let size = image.iter().map(|coordinate| coordinate.mid().abs()).fold(0.0, f64::max);
            image.iter().all(|coordinate| coordinate.radius() <= 1e-10 * (size + 1e-3)).then_some(image)
        });
        Self { map, preimage, rough }
    }

    /// The image of a point, unless that is at infinity.
    pub fn if_finite(map: &Arc<RationalMap>, preimage: &Point) -> Option<Self> {
        (!preimage.lies_on(&map.coordinates()[3])).then(|| Self::new(map.clone(), preimage.clone()))
    }

    /// The image under an affine map, given as rows that act on homogeneous coordinates.
    pub fn mapped(&self, rows: [Form; 4]) -> Self {
        Self::new(RationalMap::new(rows.map(|row| self.map.pull_back(&row))).into(), self.preimage.clone())
    }

    /// The coordinates in doubles.
    pub fn rough(&self) -> &[Interval; 3] {
        &self.rough
    }

    /// The coordinates at a working precision, if that precision isolates the point.
    pub fn enclose<P: Precision>(&self, p: P) -> Option<[P::Real; 3]> {
        if p.bits() > Double.bits() {
            return self.map.point(p, &self.preimage.enclose(p)?);
        }
        let [x, y, z] = self.rough.map(|coordinate| p.try_pick(|| Some(coordinate), |_: Bits| None));
        Some([x?, y?, z?])
    }

    /// A measure of what an exact question about this point costs: 1 for a rational point.
    pub fn degree(&self) -> usize {
        self.preimage.degree()
    }

    pub(crate) fn size(&self) -> usize {
        self.preimage.size()
    }

    /// Whether the point is exactly on a surface.
    pub fn lies_on(&self, surface: &Form) -> bool {
        if surface.value(Double, &self.rough).sign().is_some() {
            count(Rung::Interval);
            return false;
        }
        self.preimage.lies_on(&self.map.pull_back(surface))
    }

    /// Finitely many numbers that include every real root `t` of `Σ coefficients[i] t^i`, with the coefficients, which
    /// have one degree, taken at this point. `None` if all of them vanish here.
    pub fn candidate_roots(&self, coefficients: &[Form]) -> Option<Vec<Algebraic>> {
        let pulled: Vec<_> = coefficients.iter().map(|form| self.map.pull_back(form)).collect();
        self.preimage.rur().candidate_roots(&pulled.iter().collect::<Vec<_>>())
    }

    /// One exact coordinate.
    pub fn coordinate(&self, axis: usize) -> Algebraic {
        let coordinates = self.map.coordinates();
        let negated = &Poly2::default() - &coordinates[axis];
        let candidates = self.preimage.rur().candidate_roots(&[&negated, &coordinates[3]]);
        let candidates = candidates.unwrap_or_else(|| give_up("internal error: a point in space is at infinity"));
        certify!(|p| {
            let value = &self.enclose(p)?[axis];
            only(candidates.iter().filter(|candidate| candidate.enclose(p).meets(value))).cloned()
        })
    }

    /// Whether two points are exactly the same. `shared` are surfaces that both are known to lie on.
    pub fn coincides(&self, other: &Self, shared: &[&Form]) -> bool {
        if let Some(answer) = self.filter(Double, other, shared) {
            count(Rung::Interval);
            return answer;
        }
        let exact = |point: &Self| point.preimage.exact_values(point.map.coordinates().each_ref());
        if let Some((a, b)) = exact(self).and_then(|own| Some((own, exact(other)?))) {
            count_closed_form();
            return (0..3).all(|axis| a[axis].clone() * &b[3] == b[axis].clone() * &a[3]);
        }
        let size = self.size().max(other.size());
        let filter = |shared: &[&Form]| persist!(size, |p| self.filter(p, other, shared));
        // The exact coordinates of a long point cost far more than a few more equations that hold at it.
        let deflated = || {
            let equations = (size > 1000).then(|| self.shared_degeneracy(other, shared))?;
            filter(&[shared, &equations.iter().collect::<Vec<_>>()].concat())
        };
        let by_coordinates = || (0..3).all(|axis| self.coordinate(axis).compare(&other.coordinate(axis)).is_eq());
        filter(shared).or_else(deflated).unwrap_or_else(by_coordinates)
    }

    /// Three surfaces whose gradients are independent throughout a box have at most one common point in it, by the
    /// mean value theorem. That settles every transversal vertex without algebra.
    fn filter<P: Precision>(&self, p: P, other: &Self, shared: &[&Form]) -> Option<bool> {
        let (a, b) = (self.enclose(p)?, other.enclose(p)?);
        if (0..3).any(|axis| !a[axis].meets(&b[axis])) {
            return Some(false);
        }
        let hull = from_fn(|axis| a[axis].hull(&b[axis]));
        let mut gradients = shared.iter().map(|surface| surface.gradient(p, &hull));
        let first = gradients.find(|gradient| gradient.iter().any(|slope| slope.sign().is_some()))?;
        let mut tangents = gradients.by_ref().map(|gradient| cross(&first, &gradient));
        let tangent = tangents.find(|tangent| tangent.iter().any(|slope| slope.sign().is_some()))?;
        gradients.find_map(|gradient| dot(&tangent, &gradient).sign()).map(|_| true)
    }
}
