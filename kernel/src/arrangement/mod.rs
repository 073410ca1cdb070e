//! Arrangements of plane algebraic curves: their vertices, the arcs between those, and the cells between the arcs.
//!
//! Nothing is assumed about position: curves may be singular, tangent, overlapping or of constant `u`. Either variable
//! may be periodic, with its two infinities joined in a seam. Only a seam must be generic, which
//! [`Basis::is_generic_at_infinity`] tests.

mod basis;
mod build;
mod cells;
mod curve;
mod locate;
mod partners;
mod within;

pub use basis::{Basis, Owner};
pub use cells::{Cells, HalfArc, OuterRun};
pub use curve::{Branch, Curve};

#[doc(hidden)]
pub use crate::sieve::Window;

use crate::certify;
use crate::number::{Dyadic, Enclosure, Precision};
use crate::point::Point;
use crate::polynomial::Axis;
use crate::roots::{Algebraic, enclose_root};

/// The point set of a component.
#[derive(Debug)]
pub enum Locus {
    /// A line of constant `u`.
    Vertical(Algebraic),
    /// A curve with finitely many points above each `u`.
    Curve(Curve),
}

/// A curve of the basis. Two components meet in finitely many points.
#[derive(Debug)]
pub struct Component {
    /// Its points.
    pub locus: Locus,
    owners: basis::Owners,
}

impl Component {
    /// The input polynomials that vanish on the component.
    pub fn owners(&self) -> &[Owner] {
        &self.owners
    }

    /// The variable that changes along the component's arcs.
    pub fn parameter(&self) -> Axis {
        match self.locus {
            Locus::Vertical(_) => Axis::V,
            Locus::Curve(_) => Axis::U,
        }
    }
}

/// Where a vertex is.
#[derive(Clone, Debug)]
pub enum Place {
    /// At a point of the plane.
    Finite(Point),
    /// At infinite `v`, above this `u`.
    Top(Algebraic),
    /// At infinite `u`.
    Side,
}

impl Place {
    /// The point, if it is finite.
    pub fn point(&self) -> Option<&Point> {
        match self {
            Self::Finite(point) => Some(point),
            _ => None,
        }
    }

    /// The first coordinate, if it is finite.
    pub fn u(&self) -> Option<&Algebraic> {
        match self {
            Self::Finite(point) => Some(point.u()),
            Self::Top(u) => Some(u),
            Self::Side => None,
        }
    }
}

/// An end of arcs.
#[derive(Debug)]
pub struct Vertex {
    /// Where it is.
    pub place: Place,
    /// The components that are known to pass through it.
    pub components: smallvec::SmallVec<[usize; 4]>,
    /// Whether it is on a critical fibre of one of them.
    pub critical: bool,
}

/// A piece of one branch or vertical line, with no vertex inside. It runs towards rising `u`, or else rising `v`.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    /// The component that it is on.
    pub component: usize,
    /// Its branch. Meaningless on a vertical line.
    pub branch: Branch,
    /// Its first and last vertex.
    pub ends: [usize; 2],
}

/// Curves, cut into arcs at their critical fibres and at their crossings.
#[derive(Debug)]
pub struct Arrangement {
    /// The curves.
    pub components: Vec<Component>,
    /// The vertices.
    pub vertices: Vec<Vertex>,
    /// The arcs.
    pub arcs: Vec<Arc>,
    /// The real points that no arc of their own curve reaches, each with that curve's first owner.
    pub isolated: Vec<(Owner, Point)>,
}

impl Arrangement {
    /// Forgets the arcs that fail a test, and the vertices that only they have. The other arcs keep their order.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        self.arcs = (0..self.arcs.len()).filter(|&arc| keep(arc)).map(|arc| self.arcs[arc]).collect();
        let mut old: Vec<_> = std::mem::take(&mut self.vertices).into_iter().map(Some).collect();
        let mut numbers = vec![0; old.len()];
        for end in self.arcs.iter_mut().flat_map(|arc| &mut arc.ends) {
            if let Some(vertex) = old[*end].take() {
                numbers[*end] = self.vertices.len();
                self.vertices.push(vertex);
            }
            *end = numbers[*end];
        }
        if self.arcs.is_empty() {
            self.components = Vec::new();
        }
    }

    /// The parameter at each end of an arc, where `None` is infinite.
    pub fn range<P: Precision>(&self, p: P, arc: usize) -> Option<[Option<P::Real>; 2]> {
        let Arc { component, ends, .. } = self.arcs[arc];
        let [low, high] = ends.map(|end| match (self.components[component].parameter(), &self.vertices[end].place) {
            (Axis::U, place) => Some(place.u().map(|u| u.enclose(p))),
            (Axis::V, Place::Finite(point)) => point.v(p).map(Some),
            (Axis::V, _) => Some(None),
        });
        Some([low?, high?])
    }

    /// A parameter inside an arc. Each `draw` gives another.
    pub fn sample(&self, arc: usize, draw: u32) -> Dyadic {
        certify!(|p| {
            let [low, high] = self.range(p, arc)?;
            Dyadic::between(p, low.as_ref(), high.as_ref(), draw)
        })
    }

    /// The point of an arc at a parameter inside it.
    #[inline]
    pub fn point_at<P: Precision>(&self, p: P, arc: usize, parameter: &P::Real) -> Option<[P::Real; 2]> {
        let Arc { component, branch, .. } = self.arcs[arc];
        Some(match &self.components[component].locus {
            Locus::Vertical(u) => [u.enclose(p), parameter.clone()],
            Locus::Curve(curve) => {
                [parameter.clone(), enclose_root(p, &curve.polynomial().fibre(p, parameter), branch.root)?]
            }
        })
    }

    /// The derivative of an arc by its parameter, at one of its inner points.
    pub fn direction<P: Precision>(&self, p: P, arc: usize, at: &[P::Real; 2]) -> Option<[P::Real; 2]> {
        Some(match &self.components[self.arcs[arc].component].locus {
            Locus::Vertical(_) => [p.exact(0.0), p.exact(1.0)],
            Locus::Curve(curve) => {
                let [by_u, by_v] = [Axis::U, Axis::V].map(|axis| curve.polynomial().slope(p, at, axis, 1));
                [p.exact(1.0), by_u.div(&by_v)?.neg()]
            }
        })
    }

    /// Whether a component is singular at one of its vertices.
    pub fn is_singular(&self, component: usize, vertex: usize) -> bool {
        match (&self.components[component].locus, &self.vertices[vertex]) {
            (Locus::Curve(curve), Vertex { place: Place::Finite(point), critical: true, .. }) => {
                let regular =
                    |axis| crate::attempt!(|p| curve.polynomial().slope(p, &point.enclose(p)?, axis, 1).sign());
                [Axis::U, Axis::V].into_iter().all(|axis| regular(axis).is_none())
                    && [Axis::U, Axis::V].into_iter().all(|axis| point.lies_on(&curve.polynomial().derivative(axis)))
            }
            _ => false,
        }
    }
}

#[cfg(test)]
mod tests;
