//! Finds points in an arrangement, and cuts its arcs at new ones.

use std::cmp::Ordering;

use smallvec::smallvec;

use super::curve::Position;
use super::{Arc, Arrangement, Basis, Branch, HalfArc, Locus, Place, Vertex};
use crate::number::{Enclosure, Precision, only};
use crate::point::{CurvePair, Point, points_above};
use crate::polynomial::Poly2;

impl Arrangement {
    /// Whether the enclosures prove that a point is off a component.
    pub fn misses<P: Precision>(&self, p: P, component: usize, at: &[P::Real; 2]) -> bool {
        match &self.components[component].locus {
            Locus::Vertical(u) => !u.enclose(p).meets(&at[0]),
            Locus::Curve(curve) => curve.polynomial().value(p, at).sign().is_some(),
        }
    }

    /// Whether a point's parameter is strictly inside an arc's range, if the enclosures tell.
    pub fn spans<P: Precision>(&self, p: P, arc: usize, at: &[P::Real; 2]) -> Option<bool> {
        let parameter = &at[self.components[self.arcs[arc].component].parameter() as usize];
        let [low, high] = self.range(p, arc)?;
        let after = low.map_or(Some(true), |low| low.compare(parameter).map(Ordering::is_lt));
        let before = high.map_or(Some(true), |high| high.compare(parameter).map(Ordering::is_gt));
        if after == Some(false) || before == Some(false) { Some(false) } else { after.and(before) }
    }

    /// The component and branch of a point that is known to be on one of these components, if the enclosures tell.
    pub fn branch_through<P: Precision>(
        &self,
        p: P,
        components: impl IntoIterator<Item = usize>,
        at: &[P::Real; 2],
    ) -> Option<(usize, Branch)> {
        let component = only(components.into_iter().filter(|&component| !self.misses(p, component, at)))?;
        match &self.components[component].locus {
            Locus::Vertical(_) => Some((component, Branch::default())),
            Locus::Curve(curve) => Some((component, curve.branch_through(p, at)?)),
        }
    }

    /// The side of the nearest arc that faces a point along its line of constant `u`, looking down first.
    /// The outer answer is `None` unless the enclosures tell, and the inner one if that line meets no arc. `arcs`
    /// include all that it may meet.
    pub fn facing_side<P: Precision>(
        &self,
        p: P,
        at: &[P::Real; 2],
        arcs: impl IntoIterator<Item = usize>,
    ) -> Option<Option<HalfArc>> {
        let mut nearest: [Option<(P::Real, usize)>; 2] = [None, None];
        for arc in arcs {
            if let Locus::Vertical(u) = &self.components[self.arcs[arc].component].locus {
                u.enclose(p).compare(&at[0])?;
            } else if self.spans(p, arc, at)? {
                let [_, height] = self.point_at(p, arc, &at[0])?;
                let side = height.compare(&at[1])?;
                let best = &mut nearest[usize::from(side.is_gt())];
                if best.as_ref().map_or(Some(true), |(other, _)| Some(other.compare(&height)? == side))? {
                    *best = Some((height, arc));
                }
            }
        }
        let [below, above] = nearest;
        Some(below.map(|(_, arc)| HalfArc::new(arc, true)).or(above.map(|(_, arc)| HalfArc::new(arc, false))))
    }

    /// Every common point of a component and another curve, unless the two overlap.
    pub fn crossings(&self, component: usize, other: &Poly2) -> Option<Vec<Point>> {
        let Basis { verticals, factors, .. } = Basis::new([other]);
        let mut points = Vec::new();
        match &self.components[component].locus {
            Locus::Vertical(u) if verticals.iter().any(|(other, _)| other.compare(u).is_eq()) => return None,
            Locus::Vertical(u) => points.extend(factors.iter().flat_map(|factor| points_above(u, &factor.poly))),
            Locus::Curve(curve) => {
                points.extend(verticals.iter().flat_map(|(u, _)| points_above(u, curve.polynomial())));
                for factor in &factors {
                    points.extend(CurvePair::new(curve.polynomial().clone(), factor.poly.clone()).points()?);
                }
            }
        }
        Some(points)
    }

    /// Whether a point is exactly on a component.
    pub fn holds(&self, component: usize, point: &Point) -> bool {
        match &self.components[component].locus {
            Locus::Vertical(u) => u.compare(point.u()).is_eq(),
            Locus::Curve(curve) => point.lies_on(curve.polynomial()),
        }
    }

    /// Makes a point of a component a vertex, and returns that, unless the point is an isolated one.
    ///
    /// An arc that is cut keeps its number for the first piece, and the second becomes the last arc. The cut arc is
    /// returned too.
    pub fn insert(&mut self, component: usize, point: &Point) -> Option<(usize, Option<usize>)> {
        let (branch, vertical) = match &self.components[component].locus {
            Locus::Vertical(_) => (Branch::default(), true),
            Locus::Curve(curve) => match curve.locate(point) {
                Position::On(branch) => (branch, false),
                Position::Critical { .. } => return self.vertex_at(component, point).map(|vertex| (vertex, None)),
            },
        };
        let order = |end: usize, infinite: Ordering| match (&self.vertices[end].place, vertical) {
            (Place::Finite(other), true) => other.compare_heights(point),
            (place, false) => place.u().map_or(infinite, |u| u.compare(point.u())),
            _ => infinite,
        };
        let on_branch = |&arc: &usize| self.arcs[arc].component == component && self.arcs[arc].branch == branch;
        let (arc, last) = (0..self.arcs.len()).filter(on_branch).find_map(|arc| {
            let [start, end] = self.arcs[arc].ends;
            let last = order(end, Ordering::Greater);
            (last.is_ge() && order(start, Ordering::Less).is_lt()).then_some((arc, last))
        })?;
        let end = self.arcs[arc].ends[1];
        if last.is_eq() {
            return Some((end, None));
        }
        let vertex = self.vertices.len();
        self.vertices.push(Vertex {
            place: Place::Finite(point.clone()),
            components: smallvec![component],
            critical: false,
        });
        self.arcs[arc].ends[1] = vertex;
        self.arcs.push(Arc { component, branch, ends: [vertex, end] });
        Some((vertex, Some(arc)))
    }

    fn vertex_at(&self, component: usize, point: &Point) -> Option<usize> {
        let same = |other: &Point| other.u().compare(point.u()).is_eq() && other.compare_heights(point).is_eq();
        self.vertices
            .iter()
            .position(|vertex| vertex.components.contains(&component) && vertex.place.point().is_some_and(same))
    }
}
