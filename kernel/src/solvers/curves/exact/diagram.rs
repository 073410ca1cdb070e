//! The arrangement of plane curves inside a box, as faces, edges and vertices.

use std::collections::BTreeMap;

use rug::Rational;

use super::drawing::{Drawing, Position, plane_walls};
use super::plane_curve;
use crate::arrangement::HalfArc;
use crate::curves::{Untraced, check_box};
use crate::number::Sign;
use crate::point::Point;
use crate::polynomial::Multi;

/// The cells of the open box. Their numbers and incidences are exact, and their points are rounded.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagram {
    /// The points where curves meet or one is singular, isolated points included.
    pub vertices: Vec<Vec<f64>>,
    /// The pieces of curve between those and the walls.
    pub edges: Vec<Edge>,
    /// For each face, the closed polylines that bound it. The face is on their left.
    pub faces: Vec<Vec<Vec<Vec<f64>>>>,
}

/// A smooth piece of curve.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// Its first and last vertex. `None` is a wall, or no end at all for a loop.
    pub ends: [Option<usize>; 2],
    /// The face on its left, and the one on its right.
    pub faces: [usize; 2],
    /// The curves that it lies on.
    pub curves: Vec<usize>,
    /// Its polyline.
    pub points: Vec<Vec<f64>>,
}

/// Arranges polynomials in two variables. They may be singular, tangent, repeated or overlapping.
pub fn arrange(curves: &[Multi], sides: &[[Rational; 2]; 2]) -> Result<Diagram, Untraced> {
    check_box(sides, f64::INFINITY)?;
    let (walls, curves) = (plane_walls(sides), curves.iter().map(plane_curve).collect::<Result<Vec<_>, _>>()?);
    let accuracy = 1e-9 * sides.iter().map(|[low, high]| Rational::from(high - low).to_f64()).fold(f64::MAX, f64::min);
    let mut drawing = Drawing::new(&walls, &curves, sides, None, accuracy);
    let is_inside = |point: &Point| {
        walls.iter().enumerate().all(|(wall, line)| point.sign(line) == Sign::positive_if(wall % 2 == 0))
    };
    let stars = drawing.stars(0..drawing.arrangement.arcs.len());
    let isolated = (0..stars.len())
        .filter(|&vertex| stars[vertex].is_empty())
        .filter_map(|vertex| drawing.singular_point(vertex, 0));
    let mut vertices: Vec<_> =
        isolated.filter(|point| is_inside(point)).map(|point| drawing.coordinates(point)).collect();

    let mut positions: Vec<_> = (0..drawing.arrangement.arcs.len()).map(|arc| drawing.position(arc)).collect();
    drawing.arrangement.retain(|arc| positions[arc] != Position::Outside);
    positions.retain(|&position| position != Position::Outside);
    let stars = drawing.stars(0..positions.len());
    let is_on_wall = |vertex: usize| stars[vertex].iter().any(|half| positions[half.arc()] == Position::OnWall);
    let mut numbers = vec![None; stars.len()];
    for vertex in (0..stars.len()).filter(|&vertex| !is_on_wall(vertex)) {
        if let Some(point) = drawing.singular_point(vertex, stars[vertex].len()) {
            numbers[vertex] = Some(vertices.len());
            vertices.push(drawing.coordinates(point));
        }
    }

    let cells = drawing.arrangement.cells();
    let lines: Vec<_> =
        (0..positions.len()).map(|arc| drawing.points(&(vec![HalfArc::new(arc, true)], false), |_| true)).collect();
    let polyline = |halves: &[HalfArc]| {
        let mut points = Vec::new();
        for half in halves {
            let line = lines[half.arc()].iter().cloned();
            if half.is_forward() { points.extend(line) } else { points.extend(line.rev()) }
        }
        points.dedup();
        points
    };
    let (mut faces, mut face_numbers, mut seen) =
        (Vec::<Vec<_>>::new(), BTreeMap::new(), vec![false; 2 * positions.len()]);
    for &start in stars.iter().flatten().filter(|&&half| cells.left(half) != cells.outer[0].cell) {
        let around = std::iter::successors(Some(start), |&half| Some(cells.next(half)));
        let boundary: Vec<_> = around.take_while(|half| !std::mem::replace(&mut seen[half.index()], true)).collect();
        let face = *face_numbers.entry(cells.left(start)).or_insert(faces.len());
        faces.resize(faces.len().max(face + 1), Vec::new());
        faces[face].extend((!boundary.is_empty()).then(|| polyline(&boundary)));
    }

    let onward = |half: HalfArc| {
        let vertex = drawing.origin(half.twin());
        stars[vertex]
            .iter()
            .copied()
            .find(|&other| other != half.twin() && numbers[vertex].is_none() && !is_on_wall(vertex))
    };
    let edge = |(chain, _): (Vec<HalfArc>, bool)| {
        let (first, last) = (chain[0], chain[chain.len() - 1]);
        let owners = drawing.arrangement.components[drawing.arrangement.arcs[first.arc()].component].owners();
        Edge {
            ends: [first, last.twin()].map(|half| numbers[drawing.origin(half)]),
            faces: [first, first.twin()].map(|half| face_numbers[&cells.left(half)]),
            curves: owners.iter().map(|owner| owner.source - walls.len()).collect(),
            points: polyline(&chain),
        }
    };
    let inner: Vec<_> = (0..positions.len()).filter(|&arc| positions[arc] == Position::Inside).collect();
    Ok(Diagram { vertices, edges: drawing.chains(&inner, onward).into_iter().map(edge).collect(), faces })
}
