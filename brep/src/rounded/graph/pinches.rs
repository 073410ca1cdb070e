//! Makes every loop simple where a region's boundary comes to one point more than once.
//!
//! The sides are first joined in their order about the point, which parts what a collapsed neck no longer connects.
//! A loop that still returns to the point encloses a hole that touches it, and the hole becomes a loop of its own.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::TAU;

use super::{Graph, Side};
use crate::rounded::Vec2;

impl Graph<'_> {
    pub(in crate::rounded) fn part_pinches(&mut self) {
        for region in 0..self.regions.len() {
            let mut pinches = self.pinches(region);
            if pinches.is_empty() {
                continue;
            }
            let mut next = self.links(region);
            // The pieces on the two sides of a cut are apart already.
            pinches.retain(|sides| sides.iter().all(|side| !sides.contains(&(next[side] ^ 1))));
            for arriving in &pinches {
                let leaving: Vec<_> = arriving.iter().map(|side| next[side]).collect();
                next.extend(self.in_order(arriving, &leaving).into_iter().flatten());
            }
            self.relink(region, self.sides(region).collect(), next);
            let places: HashMap<Side, usize> = pinches
                .iter()
                .enumerate()
                .flat_map(|(place, sides)| sides.iter().map(move |&side| (side, place)))
                .collect();
            let mut simple = Vec::new();
            for walk in &self.regions[region].loops {
                let mut open: Vec<Side> = Vec::new();
                for &side in walk {
                    let earlier = places
                        .get(&side)
                        .and_then(|place| open.iter().position(|other| places.get(other) == Some(place)));
                    open.push(side);
                    simple.extend(earlier.map(|earlier| open.split_off(earlier + 1)));
                }
                simple.push(open);
            }
            self.regions[region].loops = simple;
        }
    }

    /// A side's coordinates, from its end back to its start.
    fn back_from_end(&self, side: Side) -> Vec<(f64, Vec2)> {
        let mut footings = self.footings(side);
        if side.is_multiple_of(2) {
            footings.reverse();
        }
        footings
    }

    /// The sets of sides that arrive at one regular point of the region's coordinates.
    fn pinches(&self, region: usize) -> Vec<Vec<Side>> {
        let (carrier, mut arrivals) = (&self.carriers[region], BTreeMap::<usize, Vec<Side>>::new());
        for (side, [_, end]) in self.sides(region).filter_map(|side| Some((side, self.ends(side)?))) {
            arrivals.entry(end).or_default().push(side);
        }
        let mut pinches = Vec::new();
        for (point, sides) in arrivals.into_iter().filter(|(_, sides)| sides.len() > 1) {
            let mut places: Vec<(Vec2, Vec<Side>)> = Vec::new();
            for (side, at) in sides.into_iter().map(|side| (side, self.back_from_end(side)[0].1)) {
                match places.iter_mut().find(|(other, _)| carrier.plane().is_some() || (at - other).amax() < 0.01) {
                    Some((_, sides)) => sides.push(side),
                    None => places.push((at, vec![side])),
                }
            }
            places.retain(|(at, sides)| sides.len() > 1 && carrier.pole_at(&self.points[point], at).is_none());
            pinches.extend(places.into_iter().map(|(_, sides)| sides));
        }
        pinches
    }

    /// Each arriving side with the next leaving one clockwise, if the two kinds alternate. Tangent sides are told
    /// apart by where they cross a small sphere about the point.
    fn in_order(&self, arriving: &[Side], leaving: &[Side]) -> Option<Vec<(Side, Side)>> {
        let (centre, carrier) =
            (self.points[self.ends(arriving[0])?[1]], &self.carriers[self.lefts[arriving[0]].region]);
        let rays = || arriving.iter().map(|&side| (side, true)).chain(leaving.iter().map(|&side| (side, false)));
        let radius = 0.2 * rays().map(|(side, _)| self.wires[side / 2].reach(&centre)).fold(f64::INFINITY, f64::min);
        let origin = self.back_from_end(arriving[0])[0].1;
        let angle = |(side, arrives): (Side, bool)| {
            let (_, point) = self.wires[side / 2].leaving(side.is_multiple_of(2) == arrives, &centre, radius)?;
            let offset = carrier.locate(&point, &origin) - origin;
            Some((offset.y.atan2(offset.x).rem_euclid(TAU), side, arrives))
        };
        let mut rays = rays().map(angle).collect::<Option<Vec<_>>>()?;
        rays.sort_by(|a, b| b.0.total_cmp(&a.0));
        let first = usize::from(!rays[0].2);
        rays.rotate_left(first);
        rays.chunks(2).map(|pair| (pair[0].2 && !pair[1].2).then_some((pair[0].1, pair[1].1))).collect()
    }
}
