//! Makes every loop simple where a region's boundary comes to one point more than once.
//!
//! The sides are first joined in their order about the point, which parts what a collapsed neck no longer connects.
//! A loop that still returns to the point runs round a hole that touches it. Two bounds of a face may not share a vertex,
//! and importers part a loop that comes to one twice. So the region is cut in two, through the hole.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use selvedge_kernel::meter::checkpoint;

use super::crossings::Survey;
use super::pieces::pieces;
use super::seams::{Opening, Stretch};
use super::wire::on_seam;
use super::{Graph, Side};
use crate::derive::rounded::{Flaw, Vec2};
use crate::parallel;

/// The levels that are tried for a cut, along each coordinate.
const MOST_LEVELS: usize = 6;

impl Graph<'_> {
    /// A cut through a hole joins it to the outer loop, and one more parts the two. So each pinch takes two cuts at most.
    pub(in crate::derive::rounded) fn part_pinches(&mut self) -> Result<(), Flaw> {
        // A cut adds no pinch to a neighbour, though it renames its sides.
        let is_pinched = parallel::map_small(self.regions.len(), |region| !self.pinches(region).is_empty());
        for first in (0..is_pinched.len()).filter(|&region| is_pinched[region]) {
            let pinches = self.pinches(first);
            if pinches.is_empty() {
                continue;
            }
            let mut next = self.links(first);
            for arriving in &pinches {
                // The pieces on the two sides of a cut are apart already.
                if arriving.iter().all(|side| !arriving.contains(&(next[side] ^ 1))) {
                    let leaving: Vec<_> = arriving.iter().map(|side| next[side]).collect();
                    next.extend(self.in_order(arriving, &leaving).into_iter().flatten());
                }
            }
            self.relink(first, self.sides(first).collect(), next);
            let (mut pending, mut cuts) = (self.separate(first), 2 * pinches.iter().map(Vec::len).sum::<usize>());
            while let Some(region) = pending.pop() {
                checkpoint();
                if let Some(lobes) = self.lobes(region) {
                    cuts = cuts.checked_sub(1).ok_or(Flaw::Pinch)?;
                    self.cut_between(region, &lobes).ok_or(Flaw::Pinch)?;
                    pending.extend(self.separate(region));
                }
            }
        }
        Ok(())
    }

    /// Gives each connected piece of a region a region of its own, and returns those.
    fn separate(&mut self, region: usize) -> Vec<usize> {
        let mut pieces = pieces(self, region).into_iter().map(|piece| piece.loops);
        self.regions[region].loops = pieces.next().unwrap_or_default();
        pieces.map(|loops| self.add_region(region, loops)).chain([region]).collect()
    }

    /// The two parts of a loop that comes to one point twice.
    fn lobes(&self, region: usize) -> Option<[Vec<Side>; 2]> {
        let mut pinches = self.pinches(region);
        // Halving a row of holes keeps the work near linear.
        let middle = pinches.len() / 2;
        pinches.rotate_left(middle);
        pinches.iter().find_map(|arriving| {
            self.regions[region].loops.iter().find_map(|walk| {
                let mut visits = (0..walk.len()).filter(|&place| arriving.contains(&walk[place]));
                let (first, second) = (visits.next()? + 1, visits.next()? + 1);
                Some([walk[first..second].to_vec(), [&walk[second..], &walk[..first]].concat()])
            })
        })
    }

    /// Cuts straight from one lobe to the other if it can, and otherwise right across the smaller one.
    fn cut_between(&mut self, region: usize, lobes: &[Vec<Side>; 2]) -> Option<()> {
        let surveys = [0, 1].map(|axis| Survey::new(self, region, axis));
        let extents = lobes.each_ref().map(|lobe| surveys.each_ref().map(|survey| survey.extent(lobe)));
        let [first, second] = extents.map(|[across, along]| (across[1] - across[0]) * (along[1] - along[0]));
        let levels = [0, 1].map(|axis| surveys[axis].levels_within(extents[usize::from(second < first)][axis]));
        let line = |(axis, level): (usize, f64)| {
            Some((axis, level, self.stretches(region, axis, level, surveys[axis].crossings(level, &[]))?))
        };
        let candidates = (0..2 * MOST_LEVELS).filter_map(|i| Some((i % 2, *levels[i % 2].get(i / 2)?)));
        // A cut that ends at a pole would be a spur, joined to no loop there.
        let is_bounded = |(_, _, stretches): &(_, _, Vec<Stretch>)| {
            stretches.iter().flat_map(|stretch| &stretch.ends).all(Option::is_some)
        };
        let lines: Vec<_> = candidates.filter_map(line).filter(is_bounded).collect();

        let length = |axis: usize, level: f64, stretch: &Stretch| {
            let point = |position: f64| self.carriers[region].point(&on_seam(axis, level, position));
            (point(0.5 * (stretch.range[0] + stretch.range[1])) - point(stretch.range[0])).norm()
        };
        let joins = |stretch: &&Stretch| {
            lobes.iter().all(|lobe| stretch.ends.iter().flatten().any(|end| lobe.contains(&end.side)))
        };
        let direct = lines.iter().flat_map(|(axis, level, stretches)| {
            stretches.iter().filter(joins).map(|&stretch| (*axis, *level, vec![stretch]))
        });
        let shortest = |(axis, level, stretches): &(usize, f64, Vec<Stretch>)| {
            stretches.iter().map(|stretch| length(*axis, *level, stretch)).fold(f64::INFINITY, f64::min)
        };
        let cuts: Vec<_> = direct.chain(lines.iter().filter(|line| !line.2.is_empty()).cloned()).collect();
        let clear = cuts.iter().find(|cut| shortest(cut) > 1e3 * self.resolution);
        let (axis, level, stretches) =
            clear.or(cuts.iter().max_by(|a, b| shortest(a).total_cmp(&shortest(b))))?.clone();
        self.open(vec![Opening { region, axis, level, stretches, known: Vec::new() }])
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
                match places.iter_mut().find(|(other, _)| carrier.is_one_sided() || (at - other).amax() < 0.01) {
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
