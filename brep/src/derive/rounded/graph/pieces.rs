//! Sorts a region's loops into outer ones and their holes.

use super::{Graph, Side};
use crate::derive::rounded::Vec2;
use crate::derive::track::Station;

/// A connected part of a region.
pub(crate) struct Piece {
    /// The outer loop comes first.
    pub(crate) loops: Vec<Vec<Side>>,
    /// Points along the outer loop, in the carrier's coordinates. Left out where nothing needs them.
    pub(crate) outline: Vec<Vec2>,
}

/// The most times that a narrow loop's steps are halved to find its sense.
const MOST_HALVINGS: usize = 5;

pub(crate) fn pieces(graph: &Graph, index: usize) -> Vec<Piece> {
    let region = &graph.regions[index];
    if region.loops.len() == 1 && graph.carriers[index].plane().is_some() {
        return vec![Piece { loops: region.loops.clone(), outline: Vec::new() }];
    }
    let has_pieces = region.is_cut && region.loops.len() > 1;
    let measured = |walk: &Vec<Side>| {
        let (area, outline) = if has_pieces { refined(graph, walk) } else { outlined(graph, walk, 0) };
        (area, walk.clone(), outline)
    };
    let mut loops: Vec<_> = region.loops.iter().map(measured).collect();
    loops.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut pieces: Vec<Piece> = Vec::new();
    for (area, walk, outline) in loops {
        let probes: Vec<_> = outline.iter().step_by(outline.len().div_ceil(7)).collect();
        let hits = |piece: &Piece| probes.iter().filter(|probe| contains(&piece.outline, probe)).count();
        if pieces.is_empty() || (has_pieces && area > 0.0) {
            pieces.push(Piece { loops: vec![walk], outline });
        } else if let [only] = &mut pieces[..] {
            only.loops.push(walk);
        } else if let Some(around) = pieces.iter_mut().max_by_key(|piece| hits(piece)) {
            // Of nested pieces that all hold it, that is the last, and so the innermost.
            around.loops.push(walk);
        }
    }
    pieces
}

/// A polygon along a loop, with its wires' steps halved so often, and its area.
fn outlined(graph: &Graph, walk: &[Side], halvings: usize) -> (f64, Vec<Vec2>) {
    let points = |&side: &Side| {
        let wire = &graph.wires[side / 2];
        let (point, mut stations) = (|along: f64| wire.course.point(along), wire.samples.clone());
        for _ in 0..halvings {
            let middle = |ends: &[Station]| (0.5 * (ends[0].0 + ends[1].0), point(0.5 * (ends[0].0 + ends[1].0)));
            stations =
                stations.windows(2).flat_map(|ends| [ends[0], middle(ends)]).chain(stations.last().copied()).collect();
        }
        let mut points: Vec<_> = graph.trace(side, point, &stations).into_iter().map(|(_, at)| at).collect();
        if side % 2 == 1 {
            points.reverse();
        }
        points
    };
    let outline: Vec<_> = walk.iter().flat_map(points).collect();
    (area(&outline), outline)
}

/// The same, fine enough for the area to have the loop's own sign. Each halving takes three quarters off its error.
fn refined(graph: &Graph, walk: &[Side]) -> (f64, Vec<Vec2>) {
    let (mut coarse, mut outline) = outlined(graph, walk, 0);
    let bends: f64 = outline.windows(3).map(|corner| area(corner).abs()).sum();
    let mut estimate = coarse;
    for halvings in (1..=MOST_HALVINGS).take_while(move |_| coarse.abs() < bends) {
        let (last, fine) = (estimate, outlined(graph, walk, halvings));
        (estimate, coarse, outline) = (fine.0 + (fine.0 - coarse) / 3.0, fine.0, fine.1);
        if (estimate - last).abs() < 0.3 * estimate.abs() {
            break;
        }
    }
    (estimate, outline)
}

fn sides(polygon: &[Vec2]) -> impl Iterator<Item = (&Vec2, &Vec2)> {
    polygon.iter().zip(polygon.iter().cycle().skip(1))
}

fn area(polygon: &[Vec2]) -> f64 {
    sides(polygon).map(|(a, b)| 0.5 * (a - polygon[0]).perp(&(b - polygon[0]))).sum()
}

fn contains(polygon: &[Vec2], point: &Vec2) -> bool {
    let passes = |&(a, b): &(&Vec2, &Vec2)| {
        (a.y > point.y) != (b.y > point.y) && ((b - a).perp(&(point - a)) > 0.0) == (b.y > a.y)
    };
    sides(polygon).filter(passes).count() % 2 == 1
}
