//! Exact points that are named by what defines them, and so need no long numbers until a question is close.

use std::array::from_fn;
use std::cmp::Ordering;
use std::sync::Arc;

use rug::Integer;
use selvedge_degeneracy::planes::{Corner, enclose_exact, is_narrow};
use selvedge_degeneracy::{RationalPoints, SpacePoint};
use selvedge_kernel::meter::count_closed_form;
use selvedge_kernel::number::{Double, Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::Form;

use crate::geometry::space::Bounds;
use crate::geometry::space::enclosed::Enclosed;
use crate::geometry::triangles::Triangles;
use crate::prepare::scene::Scene;

/// The name of a point. One point may have several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    /// Where three surfaces meet, in rising order.
    Corner([u32; 3]),
    /// A point of a body's mesh.
    Point { body: u32, index: u32 },
    /// Where an edge of a body's mesh, between two points in rising order, crosses a plane.
    Crossing { body: u32, ends: [u32; 2], plane: u32 },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub(crate) place: Place,
    pub(crate) rough: Enclosed,
}

pub(super) fn shape_of(scene: &Scene, body: u32) -> &Arc<Triangles> {
    &scene.bodies[body as usize].mesh().expect("only a mesh has points").shape
}

fn corner_of(scene: &Scene, [a, b, c]: [u32; 3]) -> Corner<'_> {
    Corner::new([&*scene.forms[a as usize], &scene.forms[b as usize], &scene.forms[c as usize]])
}

/// A plane's value at homogeneous coordinates.
fn exact_value(plane: &Form, point: &[Integer; 4]) -> Integer {
    let coordinate = |powers: &[u8; 4]| &point[powers.iter().position(|&power| power == 1).unwrap_or(3)];
    plane.terms().iter().fold(Integer::ZERO, |sum, (powers, factor)| sum + factor * coordinate(powers))
}

impl Place {
    #[inline]
    pub(super) fn corner([a, b, c]: [u32; 3]) -> Self {
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        Self::Corner([low, a ^ b ^ c ^ low ^ high, high])
    }

    /// The homogeneous coordinates, of which the last is positive.
    fn exact(self, scene: &Scene) -> [Integer; 4] {
        let point = match self {
            Self::Corner(planes) => corner_of(scene, planes).exact(),
            Self::Point { body, index } => shape_of(scene, body).homogeneous(index),
            Self::Crossing { body, ends, plane } => {
                let [a, b] = ends.map(|end| shape_of(scene, body).homogeneous(end));
                let [from, to] = [&a, &b].map(|end| exact_value(&scene.forms[plane as usize], end));
                from_fn(|i| Integer::from(&a[i] * &to) - &b[i] * &from)
            }
        };
        if point[3].is_negative() { point.map(|coordinate| -coordinate) } else { point }
    }
}

impl Spot {
    /// The common point of three planes, which have one.
    pub(super) fn corner(scene: &Scene, planes: [u32; 3]) -> Self {
        Self { place: Place::corner(planes), rough: corner_of(scene, planes).point() }
    }

    pub(super) fn point(scene: &Scene, body: u32, index: u32) -> Self {
        Self { place: Place::Point { body, index }, rough: shape_of(scene, body).enclosed(index) }
    }

    /// Where an edge of a mesh crosses a plane, which has its ends on its two sides.
    pub(super) fn crossing(scene: &Scene, body: u32, [a, b]: [u32; 2], plane: u32) -> Self {
        let place = Place::Crossing { body, ends: [a.min(b), a.max(b)], plane };
        let [a, b] = [a, b].map(|end| shape_of(scene, body).enclosed(end));
        let form = &scene.forms[plane as usize];
        let [from, to] = [&a, &b].map(|end| form.value(Double, end));
        let quick = from.div(&from.sub(&to)).map(|share| from_fn(|i| a[i].add(&b[i].sub(&a[i]).mul(&share))));
        let is_usable = |point: &Enclosed| point.iter().all(|coordinate| coordinate.is_tight());
        Self { place, rough: quick.filter(is_usable).unwrap_or_else(|| enclose_exact(&place.exact(scene))) }
    }

    #[inline]
    pub(super) fn bounds(&self) -> Bounds {
        Bounds::around(&self.rough)
    }

    /// The sign of a plane's form.
    #[inline]
    pub(crate) fn side(&self, scene: &Scene, plane: u32) -> Sign {
        match self.place {
            Place::Corner(planes) if planes.contains(&plane) => Sign::Zero,
            Place::Crossing { plane: own, .. } if own == plane => Sign::Zero,
            _ => {
                let form = &*scene.forms[plane as usize];
                form.value(Double, &self.rough).sign().unwrap_or_else(|| self.exact_side(scene, form))
            }
        }
    }

    fn exact_side(&self, scene: &Scene, form: &Form) -> Sign {
        if let Place::Corner(planes) = self.place {
            let corner = corner_of(scene, planes);
            let side = corner.side(form);
            return if side == Sign::Zero { side } else { side * corner.orientation() };
        }
        count_closed_form();
        exact_value(form, &self.place.exact(scene)).cmp0().into()
    }

    /// The order of two points on a line that moves along this axis.
    #[inline]
    pub(super) fn compare(&self, other: &Self, axis: usize, scene: &Scene) -> Ordering {
        self.rough[axis].compare(&other.rough[axis]).unwrap_or_else(|| self.compare_closely(other, axis, scene))
    }

    fn compare_closely(&self, other: &Self, axis: usize, scene: &Scene) -> Ordering {
        let is_at = |point: &Self, place: Place| matches!(place, Place::Corner(planes) if planes.iter().all(|&plane| point.side(scene, plane) == Sign::Zero));
        if self.place == other.place || is_at(self, other.place) || is_at(other, self.place) {
            return Ordering::Equal;
        }
        count_closed_form();
        let [a, b] = [self, other].map(|spot| spot.place.exact(scene));
        Integer::from(&a[axis] * &b[3]).cmp(&Integer::from(&b[axis] * &a[3]))
    }

    pub(super) fn enclose<P: Precision>(&self, p: P, scene: &Scene) -> [P::Real; 3] {
        let exact = (p.bits() > Double.bits()).then(|| self.place.exact(scene));
        from_fn(|i| match &exact {
            Some(exact) => p.ratio(&exact[i], &exact[3]),
            None => p.pick(|| self.rough[i], |_| unreachable!("balls are longer than doubles")),
        })
    }

    /// The same point, which no longer needs the scene.
    pub(crate) fn detached(&self, scene: &Scene) -> SpacePoint {
        match self.place {
            Place::Corner(planes) => {
                let rough = if is_narrow(&self.rough) { self.rough } else { corner_of(scene, planes).point() };
                SpacePoint::corner(planes.map(|plane| scene.forms[plane as usize].clone()), rough)
            }
            Place::Point { body, index } => SpacePoint::listed(shape_of(scene, body).clone(), index, self.rough),
            Place::Crossing { .. } => {
                let exact = self.place.exact(scene);
                let rough = enclose_exact(&exact);
                SpacePoint::listed(Arc::new(exact), 0, rough)
            }
        }
    }
}
