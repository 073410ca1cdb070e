//! Cuts each face on a general cone that narrows to a straight edge, along the rulings through that edge's tips.
//!
//! Beside the edge, the two sides of the cone are too close for doubles to tell apart, and at a tip it has no tangent
//! plane. Each sector between the rulings is free of both troubles. The rulings are followed in the exact chart, a hair
//! beyond their place, so that every crossing is a plain one. Collapsing then removes the slivers that this leaves.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::{FRAC_PI_2, TAU};

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::certify;
use selvedge_kernel::number::{Bits, Double, Dyadic, Enclosure, Precision};
use selvedge_kernel::polynomial::Axis;

use super::{Course, Graph, Left, Side, Wire};
use crate::boundary::sheet::Sheet;
use crate::boundary::topology::Charted;
use crate::boundary::topology::{Brep, CoedgeId, FaceId};
use crate::geometry::space::Vec3;

/// A line of the chart, and its angle on the surface. The sector with the same number begins there.
struct Ruling {
    level: Dyadic,
    angle: f64,
}

/// Where a side crosses a ruling.
struct Passage {
    ruling: usize,
    arc: usize,
    point: Vec3,
    /// The sectors before and after it, in the side's direction.
    sectors: [usize; 2],
    /// The vertex that it becomes.
    vertex: usize,
    /// Whether its side runs against the wire. On the straight edge, both sides come to the vertex in one region.
    is_against: bool,
}

/// How a side runs through the sectors.
struct Route {
    first_sector: usize,
    passages: Vec<Passage>,
}

impl Graph<'_> {
    /// `coedges` has the exact coedge of each side, and no wire has been cut yet.
    pub(super) fn cut_at_tips(&mut self, coedges: &[CoedgeId]) {
        let rulings: BTreeMap<_, _> = (0..self.regions.len()).filter_map(|i| Some((i, self.rulings(i)?))).collect();
        let mut routes = BTreeMap::new();
        for (&region, rulings) in &rulings {
            for side in Vec::from_iter(self.sides(region)) {
                let mut route = route(self.brep, coedges[side], rulings);
                for passage in &mut route.passages {
                    (passage.vertex, passage.is_against) = (self.add_point(passage.point), side % 2 == 1);
                }
                routes.insert(side, route);
            }
        }
        let mut wires: Vec<_> = routes.keys().map(|side| side / 2).collect();
        wires.dedup();
        let mut sectors: HashMap<Side, usize> = wires.into_iter().flat_map(|wire| self.follow(wire, &routes)).collect();
        for (region, rulings) in rulings {
            let own = routes
                .iter()
                .filter(|(side, _)| self.brep.coedges[coedges[**side]].face == self.regions[region].source);
            let passages = own.flat_map(|(_, route)| &route.passages).collect();
            self.join_along(region, passages, &rulings, &mut sectors);
            self.share_out(region, &rulings, &sectors);
        }
    }

    /// The rulings at which a region is to be cut, by rising angle.
    fn rulings(&self, region: usize) -> Option<Vec<Ruling>> {
        let points = self.sides(region).flat_map(|side| &self.wires[side / 2].samples).map(|(_, point)| point);
        let flat = self.carriers[region].flat_axes(points)?;
        let twist = charted(self.brep, self.regions[region].source).sheet.chart.twist;
        let mut rulings = Vec::new();
        for u in twist.quarter_turns() {
            let quarter = (twist.angle(0, u.enclose(Double).mid()) / FRAC_PI_2).round().rem_euclid(4.0);
            if flat[1 - quarter as usize % 2] {
                let level = u.enclose(Bits(0)).add(&Bits(0).exact(0.731).shift(-90)).to_dyadic();
                rulings.push(Ruling { level, angle: quarter * FRAC_PI_2 });
            }
        }
        rulings.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        Some(rulings)
    }

    /// Cuts a wire at the passages of both its sides. Returns the sector of each piece of a side that has a route.
    fn follow(&mut self, wire: usize, routes: &BTreeMap<Side, Route>) -> Vec<(Side, usize)> {
        let own = || (2 * wire..2 * wire + 2).filter_map(|side| Some((side, routes.get(&side)?)));
        let mut cuts = Vec::new();
        for (side, route) in own() {
            let mut passages: Vec<_> = route.passages.iter().collect();
            if side % 2 == 1 {
                passages.reverse();
            }
            let points: Vec<_> = passages.iter().map(|passage| passage.point).collect();
            let parameters = self.wires[wire].parameters_in_order(&points, self.resolution);
            cuts.extend(parameters.into_iter().zip(passages.iter().map(|passage| passage.vertex)));
        }
        let (first_new, is_closed) = (self.wires.len(), self.wires[wire].ends.is_none());
        if !cuts.is_empty() {
            self.split(wire, cuts);
        }
        let mut sectors = Vec::new();
        for (side, route) in own() {
            let mut pieces: Vec<Side> =
                [wire].into_iter().chain(first_new..self.wires.len()).map(|piece| 2 * piece + side % 2).collect();
            if side % 2 == 1 {
                pieces.reverse();
            }
            let entered = |piece: Side| {
                let [start, _] = self.ends(piece)?;
                Some(route.passages.iter().find(|passage| passage.vertex == start)?.sectors[1])
            };
            let last = pieces.iter().rev().filter(|_| is_closed).find_map(|&piece| entered(piece));
            let mut sector = last.unwrap_or(route.first_sector);
            for piece in pieces {
                sector = entered(piece).unwrap_or(sector);
                sectors.push((piece, sector));
            }
        }
        sectors
    }

    /// Makes a wire of each stretch of a ruling that is inside a region, and leads the loops along it.
    fn join_along(
        &mut self,
        region: usize,
        mut passages: Vec<&Passage>,
        rulings: &[Ruling],
        sectors: &mut HashMap<Side, usize>,
    ) {
        let arrangement = &charted(self.brep, self.regions[region].source).sheet.arrangement;
        // The face has both sides of an arc only where it is one face above and below a contact.
        let mirrored = self.brep.faces[self.regions[region].source].mirrored;
        let is_above = |passage: &Passage| (passage.sectors[1] == passage.ruling) != mirrored;
        passages.sort_by(|a, b| {
            a.ruling.cmp(&b.ruling).then_with(|| match a.arc == b.arc {
                true => is_above(a).cmp(&is_above(b)),
                false => certify!(|p| {
                    let level = rulings[a.ruling].level.enclose(p);
                    arrangement.point_at(p, a.arc, &level)?[1].compare(&arrangement.point_at(p, b.arc, &level)?[1])
                }),
            })
        });
        let arriving: HashMap<_, _> =
            self.sides(region).filter_map(|side| Some(((self.ends(side)?[1], side % 2 == 1), side))).collect();
        let (mut order, mut next) = (Vec::from_iter(self.sides(region)), self.links(region));
        for pair in passages.chunks_exact(2) {
            let (up, course) = (2 * self.wires.len(), Course::Segment([pair[0].point, pair[1].point]));
            self.wires.push(Wire::new(course, [0.0, 1.0], Some([pair[0].vertex, pair[1].vertex]), self.resolution));
            self.lefts.extend([Left { region, fold: None }; 2]);
            for (passage, leaving) in pair.iter().zip([up, up + 1]) {
                let onward = next.insert(arriving[&(passage.vertex, passage.is_against)], leaving);
                next.extend(onward.map(|onward| (leaving ^ 1, onward)));
                sectors.insert(leaving, passage.sectors[0]);
                order.push(leaving);
            }
        }
        self.relink(region, order, next);
    }

    /// Moves the loops of each sector to a region of their own.
    fn share_out(&mut self, region: usize, rulings: &[Ruling], sectors: &HashMap<Side, usize>) {
        let loops = std::mem::take(&mut self.regions[region].loops);
        for (sector, ruling) in rulings.iter().enumerate() {
            let own: Vec<_> = loops.iter().filter(|walk| sectors[&walk[0]] == sector).cloned().collect();
            own.iter().flatten().for_each(|&side| self.lefts[side].fold = None);
            let part = self.add_region(region, own);
            self.carriers[part].confine([ruling.angle, ruling.angle + TAU / rulings.len() as f64]);
        }
        self.carriers[region].confine([0.0; 2]);
    }
}

fn charted(brep: &Brep, face: FaceId) -> &Charted {
    &brep.sheets[brep.faces[face].sheet()]
}

fn route(brep: &Brep, coedge: CoedgeId, rulings: &[Ruling]) -> Route {
    let (sheet, halves) = (&charted(brep, brep.coedges[coedge].face).sheet, brep.halves_of(coedge));
    let arrangement = &sheet.arrangement;
    let mut passages = Vec::new();
    for &half in halves.iter().filter(|half| sheet.component_of(half.arc()).parameter() == Axis::U) {
        let mut crossed: Vec<_> =
            (0..rulings.len()).filter_map(|ruling| passage(sheet, half, rulings, ruling)).collect();
        crossed.sort_by_key(|passage| rulings[passage.ruling].level.to_rational());
        if !half.is_forward() {
            crossed.reverse();
        }
        passages.extend(crossed);
    }
    // Without a passage, any point of the side tells its sector.
    let first_sector = passages.first().map(|passage| passage.sectors[0]).unwrap_or_else(|| {
        let (arc, sample) = (halves[0].arc(), arrangement.sample(halves[0].arc(), 0));
        let is_beyond = |ruling: &usize| {
            let level = &rulings[*ruling].level;
            certify!(|p| arrangement.point_at(p, arc, &sample.enclose(p))?[0].compare(&level.enclose(p))).is_gt()
        };
        let by_level = |ruling: &usize| rulings[*ruling].level.to_rational();
        let all = 0..rulings.len();
        all.clone().filter(is_beyond).max_by_key(by_level).or(all.max_by_key(by_level)).unwrap_or(0)
    });
    Route { first_sector, passages }
}

fn passage(sheet: &Sheet, half: HalfArc, rulings: &[Ruling], ruling: usize) -> Option<Passage> {
    let (arrangement, arc, level) = (&sheet.arrangement, half.arc(), &rulings[ruling].level);
    certify!(|p| arrangement.spans(p, arc, &[level.enclose(p), p.exact(0.0)])).then(|| {
        let point = Bits::escalate(|p| {
            let point = sheet.chart.map.point(p, &arrangement.point_at(p, arc, &level.enclose(p))?)?;
            let point = point.map(|coordinate| coordinate.to_interval());
            point.iter().all(|x| x.radius() <= 1e-14 * (1e-6 + x.mid().abs())).then(|| point.map(|x| x.mid()).into())
        });
        let before = (ruling + rulings.len() - 1) % rulings.len();
        let sectors = if half.is_forward() { [before, ruling] } else { [ruling, before] };
        Passage { ruling, arc, point, sectors, vertex: 0, is_against: false }
    })
}
