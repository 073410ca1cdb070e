//! Arranges only what matters in a window, and does no algebra for the rest.
//!
//! Subdivision proves that most pairs of curves have no crossing that matters, and interval Newton proves most of the
//! crossings that do. A curve's critical fibres are found only if it may have an arc that matters. The closure of such
//! arcs is compact, so it goes round a periodic `u` or has a point of greatest `u`. There the curve is crossed, is
//! singular or runs along `v`.

use std::cell::OnceCell;

use smallvec::{SmallVec, smallvec};

use super::build::common_points;
use super::{Arrangement, Basis, Component, Curve, Locus};
use crate::meter::checkpoint;
use crate::number::{Double, Enclosure, Interval};
use crate::point::{Crossings, Point, most_crossings};
use crate::polynomial::Axis;
use crate::sieve::{Cell, Sieve, Trace, Window};

/// Where a curve that may go round is cut. Any value is correct.
const GATE: f64 = 0.371_3;

/// How many steps of subdivision cost about as much as a resultant of this degree.
fn steps(degree: usize) -> usize {
    100 + 40 * degree
}

struct Survey<'a, M> {
    window: Window,
    components: &'a [Component],
    sieve: OnceCell<(Sieve, Vec<OnceCell<Trace>>)>,
    matters: M,
}

impl Arrangement {
    /// Arranges the part of a basis that matters. `periodic` and `pairs` are as for [`Self::new`].
    ///
    /// `matters` says whether a box may hold a common point of two components that matters, or a point of one
    /// component, which it is then given twice. Those points are a closed and bounded set in the window. Along a curve
    /// they begin or end only where it is singular, or has a crossing that matters.
    ///
    /// Every curve stays a component, but one that matters nowhere may have no arcs.
    #[doc(hidden)]
    pub fn within(
        basis: Basis,
        periodic: [bool; 2],
        window: Window,
        pairs: impl FnOnce(&[Component]) -> Vec<[usize; 2]>,
        matters: impl Fn([&Component; 2], &[Interval; 2]) -> bool,
    ) -> Self {
        let verticals = basis.verticals.into_iter().map(|(u, owners)| Component { locus: Locus::Vertical(u), owners });
        let curves = basis.factors.into_iter();
        let curves =
            curves.map(|factor| Component { locus: Locus::Curve(Curve::bare(factor.poly)), owners: factor.owners });
        let mut components: Vec<_> = verticals.chain(curves).collect();

        let survey = Survey { window, components: &components, sieve: OnceCell::new(), matters: &matters };
        let (mut crossings, mut needed) = (Vec::new(), vec![false; components.len()]);
        for pair in pairs(&components) {
            for point in survey.crossings(pair) {
                pair.iter().for_each(|&index| needed[index] = true);
                crossings.push((pair, point));
            }
        }
        for (index, needed) in needed.iter_mut().enumerate() {
            *needed = *needed || survey.may_matter_alone(index, periodic[0]);
        }

        let mut isolated = Vec::new();
        for (component, _) in components.iter_mut().zip(needed).filter(|(_, needed)| *needed) {
            if let Locus::Curve(curve) = &mut component.locus {
                checkpoint();
                *curve = Curve::new(curve.polynomial().clone());
            }
            if let Locus::Curve(curve) = &component.locus {
                let kept = |point: &&Point| point.enclose(Double).is_none_or(|at| matters([component; 2], &at));
                isolated.extend(curve.isolated_points().filter(kept).map(|point| (component.owners[0], point.clone())));
            }
        }
        let has_arcs = |&index: &usize| match &components[index].locus {
            Locus::Vertical(_) => true,
            Locus::Curve(curve) => curve.has_arcs(),
        };
        crossings.retain(|(pair, _)| pair.iter().all(has_arcs));
        Self::from_crossings(components, periodic, crossings, isolated)
    }

    /// Frees what only arcs that are gone needed. Points can then be inserted only on components that have arcs.
    #[doc(hidden)]
    pub fn shrink(&mut self) {
        let mut used = vec![false; self.components.len()];
        self.arcs.iter().for_each(|arc| used[arc.component] = true);
        for (component, _) in self.components.iter_mut().zip(used).filter(|(_, used)| !used) {
            if let Locus::Curve(curve) = &mut component.locus {
                *curve = Curve::bare(curve.polynomial().clone());
            }
        }
        self.components.shrink_to_fit();
        self.vertices.shrink_to_fit();
        self.arcs.shrink_to_fit();
        self.isolated.shrink_to_fit();
    }
}

impl<M: Fn([&Component; 2], &Cell) -> bool> Survey<'_, M> {
    fn sieve(&self) -> &(Sieve, Vec<OnceCell<Trace>>) {
        self.sieve.get_or_init(|| (Sieve::new(&self.window), self.components.iter().map(|_| OnceCell::new()).collect()))
    }

    fn trace(&self, index: usize) -> &Trace {
        let (sieve, traces) = self.sieve();
        traces[index].get_or_init(|| match &self.components[index].locus {
            Locus::Vertical(u) => sieve.vertical(u.enclose(Double)),
            Locus::Curve(curve) => sieve.curve(curve.polynomial()),
        })
    }

    /// Whether subdivision proves that two traces have no common point that matters to these components.
    fn are_apart(&self, traces: [&Trace; 2], components: [&Component; 2], steps: usize) -> bool {
        self.sieve().0.search(traces, steps, &|cell| (self.matters)(components, cell), &mut |_| None).is_some()
    }

    /// The common points of two components that may matter.
    fn crossings(&self, pair: [usize; 2]) -> SmallVec<[Point; 2]> {
        self.without_algebra(pair).unwrap_or_else(|| {
            let [a, b] = pair.map(|index| &self.components[index]);
            let mut points = common_points(a, b);
            points.retain(|point| point.enclose(Double).is_none_or(|at| (self.matters)([a, b], &at)));
            points
        })
    }

    /// The same, if doubles can tell and no formula is quicker.
    fn without_algebra(&self, pair: [usize; 2]) -> Option<SmallVec<[Point; 2]>> {
        let (components, traces) = (pair.map(|index| &self.components[index]), || pair.map(|index| self.trace(index)));
        let [f, g] = match components.map(|component| &component.locus) {
            [Locus::Curve(f), Locus::Curve(g)] => [f, g].map(Curve::polynomial),
            [Locus::Curve(curve), _] | [_, Locus::Curve(curve)] => {
                let degree = curve.polynomial().degree(Axis::V);
                return (degree > 2 && self.are_apart(traces(), components, steps(degree))).then(SmallVec::new);
            }
            _ => return None,
        };
        // Two plane sections of a quadric have two more common points in its chart, which are complex.
        let sections = self.window == Window::Everywhere || (f.degree(Axis::V) == 1 && g.degree(Axis::V) == 1);
        let degree = Some(most_crossings([f, g])).filter(|&degree| degree > if sections { 4 } else { 2 })?;
        let (shared, mut points): (_, SmallVec<[Point; 2]>) = (OnceCell::new(), smallvec![]);
        let mut visit = |cell: Cell| {
            let point = shared.get_or_init(|| Crossings::new(f, g)).only_near(cell)?;
            // Boxes that overlap may hold one point. Two above one `u` would need the resultant anyway.
            let u = point.u().enclose(Double);
            points.iter().all(|other| !other.u().enclose(Double).meets(&u)).then(|| points.push(point))
        };
        self.sieve().0.search(traces(), steps(degree), &|cell| (self.matters)(components, cell), &mut visit)?;
        Some(points)
    }

    /// False only if a component that has no crossing that matters has no such point at all.
    fn may_matter_alone(&self, index: usize, periodic: bool) -> bool {
        let component = &self.components[index];
        let Locus::Curve(curve) = &component.locus else { return true };
        let poly = curve.polynomial();
        if poly.degree(Axis::V) == 1 || poly.degree(Axis::U) == 0 || poly.total_degree() == 2 {
            return true;
        }
        let (sieve, steps) = (&self.sieve().0, steps(most_crossings([poly, poly])));
        let meets = |other: Trace| !self.are_apart([self.trace(index), &other], [component; 2], steps);
        (periodic && meets(sieve.vertical(Interval::exact(GATE)))) || meets(sieve.polar(poly))
    }
}
