//! Sorts a region's loops into outer ones and their holes.

use super::Vec2;
use super::graph::{Course, Graph, Side};

/// A connected part of a region.
pub(super) struct Piece {
    /// The outer loop comes first.
    pub(super) loops: Vec<Vec<Side>>,
    /// Points along the outer loop, in the carrier's coordinates. Left out where nothing needs them.
    pub(super) outline: Vec<Vec2>,
}

pub(super) fn pieces(graph: &Graph, index: usize) -> Vec<Piece> {
    let region = &graph.regions[index];
    if region.loops.len() == 1 && graph.carriers[index].plane().is_some() {
        return vec![Piece { loops: region.loops.clone(), outline: Vec::new() }];
    }
    let points = |&side: &Side| {
        let mut points: Vec<_> = graph.footings(side).into_iter().map(|(_, at)| at).collect();
        if side % 2 == 1 {
            points.reverse();
        }
        points
    };
    let outlines = region.loops.iter().map(|walk| (walk, walk.iter().flat_map(points).collect::<Vec<_>>()));
    let mut loops: Vec<_> = outlines.map(|(walk, outline)| (area(&outline), walk, outline)).collect();
    loops.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut pieces: Vec<Piece> = Vec::new();
    for (area, walk, outline) in loops {
        let probes: Vec<_> = outline.iter().step_by(outline.len().div_ceil(7)).collect();
        let hits = |piece: &Piece| probes.iter().filter(|probe| contains(&piece.outline, probe)).count();
        let has_seam = walk.iter().any(|side| matches!(graph.wires[side / 2].course, Course::Seam { .. }));
        // The polygon of a narrow loop can have the wrong sense, so its place counts too.
        let is_apart = || region.is_cut && area > 0.0 && pieces.iter().all(|piece| 2 * hits(piece) <= probes.len());
        if pieces.is_empty() || has_seam || is_apart() {
            pieces.push(Piece { loops: vec![walk.clone()], outline });
        } else if let [only] = &mut pieces[..] {
            only.loops.push(walk.clone());
        } else if let Some(around) = pieces.iter_mut().max_by_key(|piece| hits(piece)) {
            around.loops.push(walk.clone());
        }
    }
    pieces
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
