//! The curves in which other surfaces meet one rational surface, and the questions about them.
//!
//! In the surface's chart each is a polynomial. Curves overlap where those have a common factor, and surfaces are
//! tangent along a curve where one has a repeated factor. The answers cover the finite part of the chart.

use std::sync::Arc;

use selvedge_kernel::arrangement::{Arrangement, Basis, Component, Owner};
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Form, Poly2, RationalMap};

use crate::SpacePoint;

/// One of the other surfaces contains the charted one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overlap {
    /// Its position in the list.
    pub surface: usize,
}

/// The sections of one surface by a list of others, which the questions name by their positions.
#[derive(Debug)]
pub struct Sections {
    map: Arc<RationalMap>,
    equations: Vec<Poly2>,
}

fn has(owners: &[Owner], source: usize) -> bool {
    owners.iter().any(|owner| owner.source == source)
}

/// The sections whose surfaces are tangent to the charted one along a curve of their arrangement, or singular along it.
pub fn tangent_along(curve: &Component) -> impl Iterator<Item = usize> {
    curve.owners().iter().filter(|owner| owner.multiplicity > 1).map(|owner| owner.source)
}

/// Whether several curves of an arrangement pass through a vertex, or one is singular there.
pub fn is_branching(arrangement: &Arrangement, vertex: usize) -> bool {
    match arrangement.vertices[vertex].components[..] {
        [component] => arrangement.is_singular(component, vertex),
        ref components => components.len() > 1,
    }
}

impl Sections {
    /// The sections of the image of `map`.
    pub fn new<'a>(map: &Arc<RationalMap>, surfaces: impl IntoIterator<Item = &'a Form>) -> Result<Self, Overlap> {
        let equations: Vec<_> = surfaces.into_iter().map(|surface| map.pull_back(surface)).collect();
        match equations.iter().position(Poly2::is_zero) {
            Some(surface) => Err(Overlap { surface }),
            None => Ok(Self { map: map.clone(), equations }),
        }
    }

    /// The equation of each section in the chart.
    pub fn into_equations(self) -> Vec<Poly2> {
        self.equations
    }

    fn basis<const N: usize>(&self, surfaces: [usize; N]) -> Basis {
        Basis::new(surfaces.map(|surface| &self.equations[surface]))
    }

    /// The real curves of some sections, cut where they meet each other if `crossed`.
    fn arrange<const N: usize>(&self, surfaces: [usize; N], crossed: bool) -> Arrangement {
        let pairs = |components: &[Component]| {
            let count = if crossed { components.len() } else { 0 };
            (0..count).flat_map(|j| (0..j).map(move |i| [i, j])).collect()
        };
        Arrangement::new(self.basis(surfaces), [false; 2], pairs, |_, _| true)
    }

    /// Whether a surface is tangent to the charted one along a real curve, or is singular along one in it.
    pub fn is_tangent_along_curve(&self, surface: usize) -> bool {
        self.arrange([surface], false).components.iter().any(|curve| tangent_along(curve).next().is_some())
    }

    /// Whether two sections overlap in a real curve, so that three surfaces share it.
    pub fn overlap(&self, surfaces: [usize; 2]) -> bool {
        self.arrange(surfaces, false).components.iter().any(|component| component.owners().len() == 2)
    }

    /// Whether two sections overlap in a curve through this point of the chart.
    pub fn overlap_at(&self, surfaces: [usize; 2], point: &Point) -> bool {
        self.basis(surfaces).has_curve_through(point, |owners| owners.len() == 2)
    }

    /// The real points at which two sections meet, apart from any curve that they share.
    pub fn crossings(&self, surfaces: [usize; 2]) -> Vec<SpacePoint> {
        let (arrangement, [first, second]) = (self.arrange(surfaces, true), surfaces.map(|i| &self.equations[i]));
        let on_both =
            |point: &&Point| point.lies_on(first) && point.lies_on(second) && !self.overlap_at(surfaces, point);
        let crossings = arrangement.vertices.iter().filter(|vertex| {
            let owned = |source| vertex.components.iter().any(|&i| has(arrangement.components[i].owners(), source));
            owned(0) && owned(1)
        });
        let crossings = crossings.filter_map(|vertex| vertex.place.point());
        self.in_space(crossings.chain(arrangement.isolated.iter().map(|(_, point)| point)).filter(on_both))
    }

    /// The real points at which a section, taken without its repeated factors, is singular or isolated. Where both
    /// surfaces are regular, they are tangent there.
    pub fn singular_points(&self, surface: usize) -> Vec<SpacePoint> {
        let arrangement = self.arrange([surface], true);
        let singular = arrangement.vertices.iter().enumerate().filter(|&(index, _)| is_branching(&arrangement, index));
        let singular = singular.filter_map(|(_, vertex)| vertex.place.point());
        self.in_space(singular.chain(arrangement.isolated.iter().map(|(_, point)| point)))
    }

    /// The distinct finite images of some points of the chart.
    fn in_space<'a>(&self, points: impl Iterator<Item = &'a Point>) -> Vec<SpacePoint> {
        let mut images: Vec<SpacePoint> = Vec::new();
        for image in points.filter_map(|point| SpacePoint::if_finite(&self.map, point)) {
            if !images.iter().any(|known| known.coincides(&image, &[])) {
                images.push(image);
            }
        }
        images
    }
}
