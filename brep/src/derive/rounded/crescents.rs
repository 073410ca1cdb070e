//! Finds the loops that are too narrow for their polygons to show their sense.
//!
//! Importers tell a face from a hole by the area of a polygon with a fixed number of points on each edge. In a thin
//! crescent, that polygon cuts more off the outer edge than the loop holds. Shorter edges on that side put it right.

use std::collections::BTreeMap;

use super::flat::{Flat, area};
use super::{Curve, Edge, Face};
use crate::parallel;

/// As in Open CASCADE: the sides for a conic, for each span of a spline, and at most.
const SIDES: [usize; 3] = [79, 20, 1200];

/// The edges to cut, each with its number of pieces.
pub(super) fn cuts(faces: &[Face], edges: &[Edge]) -> BTreeMap<usize, usize> {
    let mut cuts = BTreeMap::new();
    for (edge, pieces) in parallel::map_small(faces.len(), |face| cuts_of(&faces[face], edges)).into_iter().flatten() {
        cuts.entry(edge).and_modify(|most| *most = pieces.max(*most)).or_insert(pieces);
    }
    cuts
}

fn cuts_of(face: &Face, edges: &[Edge]) -> Vec<(usize, usize)> {
    let (loops, mut cuts) = (face.flat_loops(edges).into_iter().enumerate(), Vec::new());
    for (index, walk) in loops.filter(|(_, walk)| walk.len() > 1 && !walk.iter().all(Flat::is_straight)) {
        let sense = if face.same_sense == (index == 0) { 1.0 } else { -1.0 };
        let (area, lacks) = (sense * area(&walk), Vec::from_iter(walk.iter().map(|flat| sense * lack(flat))));
        let [lost, gained] = [1.0, -1.0].map(|sign| lacks.iter().map(|lack| (sign * lack).max(0.0)).sum::<f64>());
        let allowed = 0.5 * (area + gained);
        if lost > allowed && allowed > 0.0 {
            let share = allowed / lacks.iter().filter(|&&lack| lack > 0.01 * allowed).count().max(1) as f64;
            for (flat, lack) in walk.iter().zip(lacks).filter(|(_, lack)| *lack > share) {
                cuts.push((flat.coedge.edge, (lack / share).sqrt().ceil() as usize));
            }
        }
    }
    cuts
}

/// How much of the area that a coedge sweeps its polygon lacks.
fn lack(flat: &Flat) -> f64 {
    let ([start, end], origin) = (flat.edge.range, flat.ends()[0]);
    let is_spline = flat.coedge.trace.is_some() || matches!(flat.edge.curve, Curve::Spline(_));
    let sides = match is_spline {
        _ if flat.is_straight() => return 0.0,
        true => (SIDES[1] * flat.spans().len()).min(SIDES[2]),
        false => SIDES[0],
    };
    let corner = |step: usize| flat.evaluate(start + (end - start) * step as f64 / sides as f64)[0] - origin;
    let corners: Vec<_> = (0..=sides).map(corner).collect();
    let doubled: f64 = corners.windows(2).map(|ends| ends[0].perp(&ends[1])).sum();
    flat.swept(&origin) - doubled * if flat.coedge.forward { 0.5 } else { -0.5 }
}
