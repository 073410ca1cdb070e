//! Hybrid points in space: images of the points of some surface's chart, and rational points that need no chart.

use std::array::from_fn;
use std::fmt::Debug;
use std::iter::repeat_n;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rug::Integer;
use selvedge_kernel::meter::{Rung, count, count_closed_form, give_up};
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval, Precision, Sign, only};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Form, Poly, Poly2, RationalMap};
use selvedge_kernel::roots::{Algebraic, real_roots};
use selvedge_kernel::{certify, persist};

use crate::planes::{Corner, enclose_exact};

/// An exact, finite point in space.
#[derive(Clone, Debug)]
pub struct SpacePoint {
    definition: Definition,
    rough: [Interval; 3],
}

/// A list of exact points.
pub trait RationalPoints: Debug + Send + Sync + RefUnwindSafe {
    /// The homogeneous coordinates of one of them.
    fn homogeneous(&self, index: u32) -> [Integer; 4];
}

/// The list of one point.
impl RationalPoints for [Integer; 4] {
    fn homogeneous(&self, _: u32) -> [Integer; 4] {
        self.clone()
    }
}

#[derive(Clone, Debug)]
enum Definition {
    Image(Arc<RationalMap>, Point),
    Corner([Arc<Form>; 3]),
    Listed(Arc<dyn RationalPoints>, u32),
}

fn corner_of(planes: &[Arc<Form>; 3]) -> Corner<'_> {
    Corner::new(planes.each_ref().map(|plane| &**plane))
}

/// A form's value at homogeneous coordinates.
fn exact_value(form: &Form, point: &[Integer; 4]) -> Integer {
    let term = |(powers, factor): &([u8; 4], Integer)| {
        let factors = point.iter().zip(powers).flat_map(|(coordinate, &power)| repeat_n(coordinate, power.into()));
        factors.fold(factor.clone(), |product, coordinate| product * coordinate)
    };
    form.terms().iter().map(term).sum()
}

impl SpacePoint {
    /// The image of a point, which must be finite.
    pub fn new(map: Arc<RationalMap>, preimage: Point) -> Self {
        let rough = certify!(|p| {
            let image = map.point(p, &preimage.enclose(p)?)?.map(|coordinate| coordinate.to_interval());
            let size = image.iter().map(|coordinate| coordinate.mid().abs()).fold(0.0, f64::max);
            image.iter().all(|coordinate| coordinate.radius() <= 1e-10 * (size + 1e-3)).then_some(image)
        });
        Self { definition: Definition::Image(map, preimage), rough }
    }

    /// The one common point of three planes, which is in these narrow intervals.
    #[doc(hidden)]
    pub fn corner(planes: [Arc<Form>; 3], rough: [Interval; 3]) -> Self {
        Self { definition: Definition::Corner(planes), rough }
    }

    /// A point of a list, which is in these narrow intervals.
    #[doc(hidden)]
    pub fn listed(list: Arc<dyn RationalPoints>, index: u32, rough: [Interval; 3]) -> Self {
        Self { definition: Definition::Listed(list, index), rough }
    }

    /// The homogeneous coordinates, if the point is known to be rational.
    fn exact(&self) -> Option<[Integer; 4]> {
        match &self.definition {
            Definition::Image(map, preimage) => preimage.exact_values(map.coordinates().each_ref()),
            Definition::Corner(planes) => Some(corner_of(planes).exact()),
            Definition::Listed(list, index) => Some(list.homogeneous(*index)),
        }
    }

    /// The homogeneous coordinates of a corner of three planes, if they are short.
    #[doc(hidden)]
    pub fn short(&self) -> Option<[i128; 4]> {
        if let Definition::Corner(planes) = &self.definition { corner_of(planes).short() } else { None }
    }

    /// Answers a question from the point's chart, or from its homogeneous coordinates if it has none.
    fn ask<T>(&self, charted: impl FnOnce(&RationalMap, &Point) -> T, plain: impl FnOnce([Integer; 4]) -> T) -> T {
        match &self.definition {
            Definition::Image(map, preimage) => charted(map, preimage),
            Definition::Corner(planes) => plain(corner_of(planes).exact()),
            Definition::Listed(list, index) => plain(list.homogeneous(*index)),
        }
    }

    /// The image of a point, unless that is at infinity.
    pub fn if_finite(map: &Arc<RationalMap>, preimage: &Point) -> Option<Self> {
        (!preimage.lies_on(&map.coordinates()[3])).then(|| Self::new(map.clone(), preimage.clone()))
    }

    /// The image under an affine map, given as rows that act on homogeneous coordinates.
    pub fn mapped(&self, rows: [Form; 4]) -> Self {
        self.ask(
            |map, preimage| {
                Self::new(RationalMap::new(rows.each_ref().map(|row| map.pull_back(row))).into(), preimage.clone())
            },
            |point| {
                let image = rows.each_ref().map(|row| exact_value(row, &point));
                let rough = enclose_exact(&image);
                Self::listed(Arc::new(image), 0, rough)
            },
        )
    }

    /// The coordinates in doubles.
    pub fn rough(&self) -> &[Interval; 3] {
        &self.rough
    }

    /// The coordinates at a working precision, if that precision isolates the point.
    #[inline]
    pub fn enclose<P: Precision>(&self, p: P) -> Option<[P::Real; 3]> {
        if p.bits() > Double.bits() {
            return self.ask(
                |map, preimage| map.point(p, &preimage.enclose(p)?),
                |point| Some(from_fn(|i| p.ratio(&point[i], &point[3]))),
            );
        }
        let [x, y, z] = self.rough.map(|coordinate| p.try_pick(|| Some(coordinate), |_: Bits| None));
        Some([x?, y?, z?])
    }

    /// A measure of what an exact question about this point costs: 1 for a rational point.
    pub fn degree(&self) -> usize {
        if let Definition::Image(_, preimage) = &self.definition { preimage.degree() } else { 1 }
    }

    pub(crate) fn size(&self) -> usize {
        if let Definition::Image(_, preimage) = &self.definition { preimage.size() } else { 0 }
    }

    /// Whether the point is exactly on a surface.
    pub fn lies_on(&self, surface: &Form) -> bool {
        if surface.value(Double, &self.rough).sign().is_some() {
            count(Rung::Interval);
            return false;
        }
        match &self.definition {
            Definition::Corner(planes) if surface.degree() == 1 => {
                planes.iter().any(|plane| std::ptr::eq(&**plane, surface))
                    || corner_of(planes).side(surface) == Sign::Zero
            }
            _ => self.ask(
                |map, preimage| preimage.lies_on(&map.pull_back(surface)),
                |point| {
                    count_closed_form();
                    exact_value(surface, &point).is_zero()
                },
            ),
        }
    }

    /// Finitely many numbers that include every real root `t` of `Σ coefficients[i] t^i`, with the coefficients, which
    /// have one degree, taken at this point. `None` if all of them vanish here.
    pub fn candidate_roots(&self, coefficients: &[Form]) -> Option<Vec<Algebraic>> {
        self.ask(
            |map, preimage| {
                let pulled: Vec<_> = coefficients.iter().map(|form| map.pull_back(form)).collect();
                preimage.rur().candidate_roots(&pulled.iter().collect::<Vec<_>>())
            },
            |point| {
                let poly = Poly::new(coefficients.iter().map(|form| exact_value(form, &point)));
                (!poly.is_zero()).then(|| real_roots(&poly))
            },
        )
    }

    /// One exact coordinate.
    pub fn coordinate(&self, axis: usize) -> Algebraic {
        let candidates = self.ask(
            |map, preimage| {
                let coordinates = map.coordinates();
                preimage.rur().candidate_roots(&[&(&Poly2::default() - &coordinates[axis]), &coordinates[3]])
            },
            |point| Some(vec![Algebraic::fraction(point[axis].clone(), point[3].clone())]),
        );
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
        for (corner, point) in [(self, other), (other, self)] {
            if let Definition::Corner(planes) = &corner.definition {
                return planes.iter().all(|plane| point.lies_on(plane));
            }
        }
        if let Some((a, b)) = self.exact().and_then(|own| Some((own, other.exact()?))) {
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
