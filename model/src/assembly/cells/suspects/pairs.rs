//! The pairs of cells of one universe that are not evidently apart.

use rustc_hash::FxHashMap;

use super::{Doubts, Suspicion};
use crate::zone::{Hull, Vec3, Zone, bounds, corners};
use crate::{Place, parallel};

/// A cell with more factors than this, such as the space about many others, gives each pair only those that are near.
const MANY_FACTORS: usize = 32;

const NOWHERE: [Vec3; 2] = [Vec3::new(1.0, 1.0, 1.0), Vec3::new(0.0, 0.0, 0.0)];

pub(super) fn box_about(zone: &Zone, slack: f64) -> [Vec3; 2] {
    zone.enclose(Hull::space(), slack).map_or(NOWHERE, |hull| bounds(hull.points()))
}

impl Doubts<'_> {
    /// For each of some other cells, the factors of a zone that can be false in its box.
    fn factors_near(&self, zone: &Zone, boxes: Vec<[Vec3; 2]>) -> Vec<Zone> {
        let (count, factors) = (boxes.len(), zone.factors());
        let holes = parallel::map_small(factors.len(), |index| box_about(&!&factors[index], 0.0));
        let mut near = vec![Vec::new(); count];
        for [other, hole] in
            (self.meeting)(&[boxes, holes].concat()).into_iter().filter(|&[a, b]| a < count && count <= b)
        {
            near[other].push(factors[hole - count].clone());
        }
        near.into_iter().map(Zone::all).collect()
    }

    /// Adds a cell for each pair, and returns those.
    pub(super) fn pairs(&mut self, place: Place, cells: &[(String, Zone)]) -> Vec<usize> {
        let slack = self.slack;
        let boxes = parallel::map_small(cells.len(), |cell| box_about(&cells[cell].1, slack));
        let (pairs, mut others) = ((self.meeting)(&boxes), FxHashMap::<usize, Vec<usize>>::default());
        let count = |cell: usize| cells[cell].1.factors().len();
        for &[a, b] in pairs.iter().filter(|&&[a, b]| count(a).max(count(b)) > MANY_FACTORS) {
            let [large, other] = if count(a) > count(b) { [a, b] } else { [b, a] };
            others.entry(large).or_default().push(other);
        }
        let mut shortened = FxHashMap::default();
        for (large, others) in others {
            let near = self.factors_near(&cells[large].1, others.iter().map(|&other| boxes[other]).collect());
            shortened.extend(others.into_iter().map(|other| [large, other]).zip(near));
        }
        let common = parallel::map_small(pairs.len(), |index| {
            let [a, b] = pairs[index];
            let both =
                Zone::all([[a, b], [b, a]].map(|pair| shortened.get(&pair).unwrap_or(&cells[pair[0]].1).clone()));
            let within = corners(&[boxes[a][0].sup(&boxes[b][0]), boxes[a][1].inf(&boxes[b][1])]);
            both.within(&within, 0.0).hull(slack).and_then(|_| both.hull(slack)).map(|_| both)
        });
        let found = pairs.into_iter().zip(common).filter_map(|(pair, zone)| Some((pair, zone?)));
        found
            .map(|(pair, zone)| self.suspect(place, zone, Suspicion::Overlap(pair.map(|cell| cells[cell].0.clone()))))
            .collect()
    }
}
