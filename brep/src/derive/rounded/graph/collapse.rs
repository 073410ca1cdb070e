//! Removes what is smaller than the resolution, and the contacts of a face with itself.
//!
//! Close vertices are welded, and each wire is cut where it passes close to a vertex of one of its faces. A narrow
//! face then lies between wires that have the same ends, and taking two such sides out of its loops joins the faces
//! beyond them. Every step keeps each wire between exactly two sides.

use std::collections::{BTreeMap, BTreeSet};

use selvedge_kernel::meter::checkpoint;

use super::{Graph, Side};
use crate::geometry::space::{Bounds, BoxTree, weld};
use crate::parallel;

/// A cut brings a vertex to a further face, where it can cause more. Each round follows that one step.
const MOST_ROUNDS: usize = 16;

impl Graph<'_> {
    pub(in crate::derive::rounded) fn collapse(&mut self) {
        let poles = self.weld_points();
        let mut pending: BTreeSet<_> = (0..self.regions.len()).collect();
        let is_calm = parallel::map(self.regions.len(), |region| self.is_calm(region, &poles[region]));
        for round in 0..MOST_ROUNDS {
            for region in std::mem::take(&mut pending) {
                // A region stays calm until one of its wires changes, or a short wire merges two points.
                if round == 0 && is_calm[region] && !pending.contains(&region) && self.changes.short_edges == 0 {
                    continue;
                }
                checkpoint();
                let mut changed = self.drop_short_wires(region);
                if round + 1 < MOST_ROUNDS {
                    changed.extend(self.cut_at_near_points(region, &poles[region]));
                }
                changed.extend(self.close_slits(region));
                if changed.is_empty() && 2 * round < MOST_ROUNDS {
                    changed.extend(self.cut_at_grazes(region));
                }
                pending.extend(changed.iter().flat_map(|&side| [side, side ^ 1]).map(|side| self.lefts[side].region));
            }
        }
    }

    /// Whether a round would leave a region as it is. Most are so, and all threads can tell that at once.
    fn is_calm(&self, region: usize, poles: &[usize]) -> bool {
        if self.sides(region).any(|side| self.is_short(side)) || !self.near_points(region, poles).is_empty() {
            return false;
        }
        let pairs = self.near_pairs(region);
        !pairs.iter().any(|&[a, b]| self.coincide(a, b)) && self.grazes(region, || pairs).is_empty()
    }

    /// Returns the points at each region's poles. They come first, so that they stay where they are.
    fn weld_points(&mut self) -> Vec<Vec<usize>> {
        let poles = self.carriers.iter().flat_map(|carrier| carrier.poles).flatten().map(|(_, point)| point);
        let count = poles.clone().count();
        self.points.splice(..0, poles);
        let boxes = self.points.iter().map(|point| Bounds::of_points([point]).grown(0.5 * self.resolution));
        let firsts = weld(&BoxTree::new(boxes), self.points.len());
        self.wires.iter_mut().flat_map(|wire| &mut wire.ends).flatten().for_each(|end| *end = firsts[*end + count]);
        let mut firsts = firsts.into_iter();
        self.carriers
            .iter()
            .map(|carrier| firsts.by_ref().take(carrier.poles.iter().flatten().count()).collect())
            .collect()
    }

    fn is_short(&self, side: Side) -> bool {
        let samples = &self.wires[side / 2].samples;
        samples.iter().all(|(_, point)| (point - samples[0].1).amax() <= 2.0 * self.resolution)
    }

    fn drop_short_wires(&mut self, region: usize) -> Vec<Side> {
        let short: BTreeSet<_> = self.sides(region).filter(|&side| self.is_short(side)).map(|side| side & !1).collect();
        for &side in &short {
            self.changes.short_edges += 1;
            if let Some([start, end]) = self.ends(side).filter(|[start, end]| start != end) {
                let ends = self.wires.iter_mut().flat_map(|wire| &mut wire.ends).flatten();
                ends.filter(|point| **point == start.max(end)).for_each(|point| *point = start.min(end));
            }
            for side in [side, side ^ 1] {
                self.replace(side, &[]);
                self.changes.narrow_faces += usize::from(self.regions[self.lefts[side].region].loops.is_empty());
            }
        }
        short.into_iter().collect()
    }

    fn cut_at_near_points(&mut self, region: usize, poles: &[usize]) -> Vec<Side> {
        let cuts = self.near_points(region, poles);
        let sides = cuts.keys().map(|wire| 2 * wire).collect();
        self.split_all(cuts.into_iter().collect());
        sides
    }

    /// For each wire of a region, where it passes close to the region's other points.
    fn near_points(&self, region: usize, poles: &[usize]) -> BTreeMap<usize, Vec<(f64, usize)>> {
        let ends = self.sides(region).filter_map(|side| self.ends(side)).map(|[start, _]| start);
        let points = Vec::from_iter(ends.chain(poles.iter().copied()).collect::<BTreeSet<_>>());
        let tree =
            BoxTree::new(points.iter().map(|&point| Bounds::of_points([&self.points[point]]).grown(self.resolution)));
        let mut cuts = BTreeMap::new();
        for side in self.sides(region) {
            let wire = &self.wires[side / 2];
            let near = tree.meeting(&wire.bounds()).into_iter().map(|index| points[index]);
            let cut = |point: usize| {
                let (along, _) = wire.station_near(&self.points[point], self.resolution)?;
                (wire.ends.is_none() || !wire.range().contains(&along)).then_some((along, point))
            };
            // The two poles of a horn torus are one point, so a wire that ends at one may pass the other.
            let cut_again = |point: usize| {
                let is_horn = matches!(poles, &[low, high] if low == point && high == point);
                Some((is_horn.then(|| wire.passing_again(&self.points[point], self.resolution))??, point))
            };
            let is_end = |point: usize| wire.ends.is_some_and(|ends| ends.contains(&point));
            let found: Vec<_> =
                near.filter_map(|point| if is_end(point) { cut_again(point) } else { cut(point) }).collect();
            cuts.extend((!found.is_empty()).then_some((side / 2, found)));
        }
        cuts
    }

    /// The pairs of a region's sides that may come within the resolution of each other.
    pub(super) fn near_pairs(&self, region: usize) -> Vec<[Side; 2]> {
        let sides: Vec<_> = self.sides(region).collect();
        let boxes = sides.iter().map(|side| self.wires[side / 2].bounds().grown(self.resolution));
        BoxTree::new(boxes).pairs().map(|pair| pair.map(|index| sides[index])).collect()
    }

    fn close_slits(&mut self, region: usize) -> Vec<Side> {
        let (mut touched, mut changed) = (BTreeSet::new(), Vec::new());
        for [a, b] in self.near_pairs(region) {
            if !touched.contains(&(a / 2)) && !touched.contains(&(b / 2)) && self.coincide(a, b) {
                touched.extend([a / 2, b / 2]);
                let [kept, lost] = if self.wires[b / 2].course.is_straight() { [b, a] } else { [a, b] };
                changed.extend([kept, lost]);
                self.cancel(kept, lost);
            }
        }
        changed
    }

    /// Whether two sides of one region run against each other all the way, on one sheet of its surface.
    fn coincide(&self, a: Side, b: Side) -> bool {
        let follows = |own: Side, other: Side| {
            let near = |(_, point): &(_, _)| self.wires[other / 2].station_near(point, 2.0 * self.resolution).is_some();
            self.wires[own / 2].samples.iter().all(near)
        };
        let same_sheet = || {
            let (carrier, samples) = (&self.carriers[self.lefts[a].region], &self.wires[a / 2].samples);
            let point = samples[samples.len() / 2].1;
            let beside =
                self.wires[b / 2].station_near(&point, 2.0 * self.resolution).map_or(point, |(_, point)| point);
            let [first, second] = [(a, point), (b, beside)]
                .map(|(side, point)| carrier.locate(&point, &self.lefts[side].fold.unwrap_or_default()));
            carrier.is_one_sided()
                || ([a, b].iter().all(|&side| self.lefts[side].fold.is_none()) && (first.x - second.x).cos() > 0.99)
        };
        self.ends(a) == self.ends(b ^ 1) && follows(a, b) && follows(b, a) && same_sheet()
    }

    /// Takes two sides out of their region. The wire of the first is then between the regions beyond them.
    fn cancel(&mut self, kept: Side, lost: Side) {
        let region = &mut self.regions[self.lefts[kept].region];
        let mut after = |side: Side| {
            let index = region.loops.iter().position(|walk| walk.contains(&side))?;
            let mut walk = region.loops.remove(index);
            let place = walk.iter().position(|&other| other == side)?;
            walk.rotate_left(place);
            Some(walk.split_off(1))
        };
        let first = after(kept).unwrap_or_default();
        let walks = match after(lost) {
            Some(second) => vec![[first, second].concat()],
            None => first.split(|&side| side == lost).map(<[Side]>::to_vec).collect(),
        };
        region.loops.extend(walks.into_iter().filter(|walk| !walk.is_empty()));
        region.is_cut = true;
        let [own, other] = [kept, lost].map(|side| &self.wires[side / 2].course);
        self.changes.narrow_faces += usize::from(!own.is_same(other));
        if lost != kept ^ 1 {
            self.replace(lost ^ 1, &[kept]);
            self.lefts[kept] = self.lefts[lost ^ 1];
        }
    }
}
