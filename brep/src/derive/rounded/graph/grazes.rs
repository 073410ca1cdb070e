//! Puts a vertex where two curves of a region come too close to be told apart, so that collapsing can join them there.

use std::collections::BTreeMap;

use super::{Graph, Side};
use crate::derive::track::Station;

impl Graph<'_> {
    /// Returns a side of each wire that was cut.
    pub(super) fn cut_at_grazes(&mut self, region: usize) -> Vec<Side> {
        let stations = self.grazes(region, || self.near_pairs(region));
        let cuts =
            stations.iter().map(|(side, &(along, point))| (side / 2, vec![(along, self.add_point(point))])).collect();
        self.split_all(cuts);
        stations.into_keys().collect()
    }

    /// Where each wire is to be cut, by its even side. `pairs` gives the sides that may be close.
    pub(super) fn grazes(&self, region: usize, pairs: impl FnOnce() -> Vec<[Side; 2]>) -> BTreeMap<Side, Station> {
        let is_curved = |side: Side| !self.wires[side / 2].course.is_straight();
        if !self.sides(region).any(is_curved) {
            return BTreeMap::new();
        }
        let hairpin = |side: Side| Some((side & !1, self.wires[side / 2].hairpin(self.resolution)?));
        let can_graze = |&[a, b]: &[Side; 2]| a / 2 != b / 2 && (is_curved(a) || is_curved(b));
        let graze = |[a, b]: [Side; 2]| {
            let [own, other] = if is_curved(a) { [a, b] } else { [b, a] };
            Some((own & !1, self.wires[own / 2].graze(&self.wires[other / 2], 0.9 * self.resolution)?))
        };
        let corners = self.regions[region].loops.iter().flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)));
        let tails =
            corners.map(|(&a, &b)| [a, b]).filter(can_graze).filter_map(|[a, b]| Some((a & !1, self.tail(a, b)?)));
        let close = pairs().into_iter().filter(can_graze).filter_map(graze);
        close.chain(tails).chain(self.sides(region).filter_map(hairpin)).collect()
    }

    /// Where a side parts from the next, if they stay close for a long way from their corner. An ordinary tangency
    /// parts much sooner, and is left as it is.
    fn tail(&self, arriving: Side, leaving: Side) -> Option<Station> {
        let ([own, other], corner) =
            ([arriving, leaving].map(|side| &self.wires[side / 2]), self.points[self.ends(arriving)?[1]]);
        let reach = own.reach(&corner).min(other.reach(&corner));
        let close = |share: f64| {
            let station = own.leaving(arriving.is_multiple_of(2), &corner, share * reach)?;
            other.station_near(&station.1, 0.5 * self.resolution).map(|_| station)
        };
        let shares = std::iter::successors(Some(0.01), |share| Some(share * 1.2)).take_while(|&share| share < 0.9);
        shares.filter(|share| share * reach > 100.0 * self.resolution).map_while(close).last()
    }
}
