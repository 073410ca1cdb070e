//! Cuts the curves of a basis into arcs.
//!
//! Each pair of components gives its own copies of their common points. Two copies on one branch are the same point
//! exactly when their parameters are equal, so sorting along each branch finds all that must be merged.

use std::cmp::Ordering;

use petgraph::unionfind::UnionFind;
use smallvec::{SmallVec, smallvec};

use super::curve::Position;
use super::{Arc, Arrangement, Basis, Branch, Component, Curve, Locus, Owner, Place, Vertex};
use crate::meter::checkpoint;
use crate::point::{CurvePair, Point, points_above};

/// The copies of vertices, before equal ones are merged.
struct Builder<'a> {
    components: &'a [Component],
    periodic: [bool; 2],
    places: Vec<Place>,
    equal: UnionFind<usize>,
    /// For each component and critical fibre, the copy of its lowest point. The others follow.
    fibres: Vec<SmallVec<[usize; 4]>>,
    /// For each component, the copies inside its branches.
    stations: Vec<Vec<(Branch, usize)>>,
}

impl Arrangement {
    /// Arranges a basis. `periodic` says for `u` and for `v` whether the two infinities are joined.
    ///
    /// A caller that needs only part of the plane saves work through `pairs`, which lists the pairs of components to
    /// intersect, and `keep`, which says whether a common point of such a pair matters. Arcs cross without a vertex
    /// where these leave one out. `keep` also judges the isolated points.
    pub fn new(
        basis: Basis,
        periodic: [bool; 2],
        pairs: impl FnOnce(&[Component]) -> Vec<[usize; 2]>,
        keep: impl Fn([&Component; 2], &Point) -> bool,
    ) -> Self {
        Self::build(basis, periodic, pairs, keep, false)
    }

    /// Arranges a basis in the plane. A curve without arcs stays a component, so every isolated point is a vertex.
    pub fn with_isolated_points(basis: Basis, pairs: impl FnOnce(&[Component]) -> Vec<[usize; 2]>) -> Self {
        Self::build(basis, [false; 2], pairs, |_, _| true, true)
    }

    fn build(
        basis: Basis,
        periodic: [bool; 2],
        pairs: impl FnOnce(&[Component]) -> Vec<[usize; 2]>,
        keep: impl Fn([&Component; 2], &Point) -> bool,
        with_points: bool,
    ) -> Self {
        let verticals = basis.verticals.into_iter().map(|(u, owners)| Component { locus: Locus::Vertical(u), owners });
        let mut isolated = Vec::new();
        let curves = basis.factors.into_iter().filter_map(|factor| {
            checkpoint();
            let curve = Curve::new(factor.poly);
            let points: Vec<_> = curve.isolated_points().cloned().collect();
            let stays = curve.has_arcs() || (with_points && !points.is_empty());
            let component = Component { locus: Locus::Curve(curve), owners: factor.owners };
            let kept = points.into_iter().filter(|point| keep([&component; 2], point));
            isolated.extend(kept.map(|point| (component.owners[0], point)));
            stays.then_some(component)
        });
        let components: Vec<_> = verticals.chain(curves).collect();

        let mut crossings = Vec::new();
        for pair in pairs(&components) {
            let [a, b] = pair.map(|index| &components[index]);
            let kept = common_points(a, b).into_iter().filter(|point| keep([a, b], point));
            crossings.extend(kept.map(|point| (pair, point)));
        }
        Self::from_crossings(components, periodic, crossings, isolated)
    }

    /// Cuts the components at their critical fibres, and at these common points of pairs of them.
    pub(super) fn from_crossings(
        components: Vec<Component>,
        periodic: [bool; 2],
        crossings: Vec<([usize; 2], Point)>,
        isolated: Vec<(Owner, Point)>,
    ) -> Self {
        let mut builder = Builder::new(&components, periodic);
        for (pair, point) in crossings {
            checkpoint();
            builder.add_crossing(pair, point);
        }
        let arcs = (0..components.len()).flat_map(|component| builder.cut(component)).collect();
        let (vertices, arcs) = builder.merge(arcs);
        Self { components, vertices, arcs, isolated }
    }
}

pub(super) fn common_points(a: &Component, b: &Component) -> SmallVec<[Point; 2]> {
    match (&a.locus, &b.locus) {
        (Locus::Vertical(_), Locus::Vertical(_)) => smallvec![],
        (Locus::Vertical(u), Locus::Curve(curve)) | (Locus::Curve(curve), Locus::Vertical(u)) => {
            points_above(u, curve.polynomial())
        }
        (Locus::Curve(f), Locus::Curve(g)) => {
            checkpoint();
            CurvePair::intersect(f.polynomial(), g.polynomial())
        }
    }
}

impl<'a> Builder<'a> {
    fn new(components: &'a [Component], periodic: [bool; 2]) -> Self {
        let stations = vec![Vec::new(); components.len()];
        let mut builder =
            Self { components, periodic, places: Vec::new(), equal: UnionFind::new(0), fibres: Vec::new(), stations };
        for component in components {
            let mut firsts = SmallVec::new();
            if let Locus::Curve(curve) = &component.locus {
                for fibre in &curve.fibres {
                    firsts.push(builder.places.len());
                    for point in &fibre.points {
                        builder.add(Place::Finite(point.clone()));
                    }
                }
            }
            builder.fibres.push(firsts);
        }
        builder
    }

    fn add(&mut self, place: Place) -> usize {
        self.places.push(place);
        self.equal.new_set()
    }

    /// The two ends of a branch that runs through infinity: one vertex on a seam, and otherwise two.
    fn add_infinities(&mut self, place: Place, periodic: bool) -> [usize; 2] {
        let first = self.add(place.clone());
        [first, if periodic { first } else { self.add(place) }]
    }

    fn add_crossing(&mut self, pair: [usize; 2], point: Point) {
        let copy = self.add(Place::Finite(point.clone()));
        for component in pair {
            let position = match &self.components[component].locus {
                Locus::Vertical(_) => Position::On(Branch::default()),
                Locus::Curve(curve) => curve.locate(&point),
            };
            match position {
                Position::On(branch) => self.stations[component].push((branch, copy)),
                Position::Critical { fibre, point } => {
                    self.equal.union(copy, self.fibres[component][fibre] + point);
                }
            }
        }
    }

    /// Sorts a component's stations along its branches, and merges the equal ones.
    fn sorted_stations(&mut self, component: usize) -> Vec<(Branch, usize)> {
        let vertical = matches!(self.components[component].locus, Locus::Vertical(_));
        let mut stations = std::mem::take(&mut self.stations[component]);
        let (places, equal) = (&self.places, &mut self.equal);
        let mut order = |a: &(Branch, usize), b: &(Branch, usize)| {
            a.0.cmp(&b.0).then_with(|| {
                let (Place::Finite(first), Place::Finite(second), false) =
                    (&places[a.1], &places[b.1], equal.equiv(a.1, b.1))
                else {
                    return Ordering::Equal;
                };
                let order = if vertical { first.compare_heights(second) } else { first.u().compare(second.u()) };
                if order.is_eq() {
                    equal.union(a.1, b.1);
                }
                order
            })
        };
        stations.sort_by(&mut order);
        stations.dedup_by(|later, earlier| order(earlier, later).is_eq());
        stations
    }

    /// The arcs of one component, between copies.
    fn cut(&mut self, component: usize) -> Vec<Arc> {
        let stations = self.sorted_stations(component);
        let mut stations = stations.iter().peekable();
        let mut arcs = Vec::new();
        for (branch, [mut start, end]) in self.branches(component) {
            while let Some(&(_, station)) = stations.next_if(|(on, _)| *on == branch) {
                arcs.push(Arc { component, branch, ends: [start, station] });
                start = station;
            }
            arcs.push(Arc { component, branch, ends: [start, end] });
        }
        arcs
    }

    /// A component's branches in order, each with its two ends.
    fn branches(&mut self, component: usize) -> Vec<(Branch, [usize; 2])> {
        let curve = match &self.components[component].locus {
            Locus::Vertical(u) => {
                return vec![(Branch::default(), self.add_infinities(Place::Top(u.clone()), self.periodic[1]))];
            }
            Locus::Curve(curve) => curve,
        };
        let most = curve.counts[0].max(curve.counts[curve.fibres.len()]);
        let sides: SmallVec<[_; 2]> = (0..most).map(|_| self.add_infinities(Place::Side, self.periodic[0])).collect();
        let mut seams = vec![None; curve.fibres.len()];
        let mut branches = Vec::new();
        for (strip, &count) in curve.counts.iter().enumerate() {
            for root in 0..count {
                let ends = [0, 1].map(|end| {
                    let index = (strip + end).wrapping_sub(1);
                    let Some(fibre) = curve.fibres.get(index) else { return sides[root][end] };
                    let mut top = || self.add(Place::Top(fibre.u.clone()));
                    match fibre.limits[1 - end][root] {
                        Some(point) => self.fibres[component][index] + point,
                        None => {
                            let vertex = seams[index].unwrap_or_else(&mut top);
                            seams[index] = Some(vertex).filter(|_| self.periodic[1]);
                            vertex
                        }
                    }
                });
                branches.push((Branch { strip, root }, ends));
            }
        }
        branches
    }

    /// Gives each class of copies one vertex, at its cheapest copy.
    fn merge(mut self, mut arcs: Vec<Arc>) -> (Vec<Vertex>, Vec<Arc>) {
        let critical_copies: usize = self.components.iter().map(critical_points).sum();
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut numbers = vec![None; self.places.len()];
        for (copy, place) in self.places.into_iter().enumerate() {
            let critical = copy < critical_copies;
            match *numbers[self.equal.find_mut(copy)].get_or_insert(vertices.len()) {
                new if new == vertices.len() => vertices.push(Vertex { place, components: smallvec![], critical }),
                known if place.point().map(Point::degree) < vertices[known].place.point().map(Point::degree) => {
                    vertices[known].place = place;
                }
                _ => {}
            }
        }
        for arc in &mut arcs {
            for end in &mut arc.ends {
                *end = numbers[self.equal.find_mut(*end)].expect("every copy has a vertex");
                let components = &mut vertices[*end].components;
                if components.last() != Some(&arc.component) {
                    components.push(arc.component);
                }
            }
        }
        (vertices, arcs)
    }
}

fn critical_points(component: &Component) -> usize {
    match &component.locus {
        Locus::Vertical(_) => 0,
        Locus::Curve(curve) => curve.fibres.iter().map(|fibre| fibre.points.len()).sum(),
    }
}
