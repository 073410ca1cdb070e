//! Guesses at the axes in which a part was drawn.

use nalgebra::Matrix3;

use super::quantity::{Item, Reading};
use crate::geometry::space::Vec3;

const MOST_DIRECTIONS: usize = 10;
/// The directions in a plane of the lattice that a second direction is tried as.
const SLOPES: [[f64; 2]; 4] = [[1.0, 0.0], [1.0, 1.0], [2.0, 1.0], [2.0, -1.0]];

/// The first few directions of which no two are nearly parallel, as unit vectors.
fn distinct(directions: impl Iterator<Item = Vec3>, shortest: f64) -> Vec<Vec3> {
    let mut found: Vec<Vec3> = Vec::new();
    for unit in directions.filter_map(|direction| direction.try_normalize(shortest)) {
        if found.iter().all(|other| other.cross(&unit).norm() > 0.05) {
            found.push(unit);
        }
        if found.len() == MOST_DIRECTIONS {
            break;
        }
    }
    found
}

fn pairs<T: Copy>(list: Vec<T>) -> impl Iterator<Item = [T; 2]> {
    (0..list.len()).flat_map(move |j| list[..j].iter().map(|&earlier| [earlier, list[j]]).collect::<Vec<_>>())
}

/// A frame that has an axis, and in which another direction has this slope about it.
fn frame(axis: Vec3, other: Vec3, [run, rise]: [f64; 2]) -> Matrix3<f64> {
    let second = axis.cross(&other).normalize();
    let first = (second.cross(&axis) * run - second * rise).normalize();
    least_turn([first, axis.cross(&first), axis])
}

/// The same axes in the order and with the signs that turn least, so that a turn about a coordinate axis stays one.
fn least_turn(axes: [Vec3; 3]) -> Matrix3<f64> {
    let orders = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [2, 1, 0], [1, 0, 2]];
    let frames = orders.map(|order| Matrix3::from_fn(|i, j| axes[order[j]][i] * axes[order[j]][j].signum()));
    frames.into_iter().max_by(|a, b| a.trace().total_cmp(&b.trace())).expect("there are orders")
}

/// Rotations whose columns may be the part's axes: from the axes of its primitives if two are square, and otherwise
/// also from the lines between its points.
pub(super) fn guesses(readings: &[Reading], tolerance: f64) -> Vec<Matrix3<f64>> {
    let items = || readings.iter().flat_map(|reading| &reading.items);
    let axes = items().filter_map(|item| match *item {
        Item::Vector(along) | Item::Direction { along, .. } | Item::Axis { along, .. } => Some(along),
        _ => None,
    });
    let axes = distinct(axes, 0.0);
    let is_square = |[a, b]: &[Vec3; 2]| a.dot(b).abs() < 1e-3;
    let square = pairs(axes.clone()).filter(is_square).take(4);
    let square: Vec<_> = square.map(|[a, b]| frame(a, b, SLOPES[0])).collect();
    if !square.is_empty() {
        return square;
    }
    let within = readings.iter().flat_map(|reading| pairs(reading.points().take(6).collect()));
    let between = pairs(readings.iter().filter_map(|reading| reading.points().next()).take(6).collect());
    let lines = distinct(within.chain(between).map(|[a, b]| b - a), 100.0 * tolerance);
    let normals = items().filter_map(|item| if let Item::Plane { normal, .. } = item { Some(*normal) } else { None });
    let others = distinct(lines.into_iter().chain(normals).chain([Vec3::x(), Vec3::y()]), 0.0);
    match axes.first() {
        Some(&axis) => {
            let across = axes[1..].iter().chain(&others).filter(|other| axis.cross(other).norm() > 0.05);
            across.flat_map(|&other| SLOPES.map(|slope| frame(axis, other, slope))).collect()
        }
        // Square edges are the axes of a box, or the diagonals of one of its faces.
        None => {
            let frames = |[a, b]: [Vec3; 2]| [0, 1].map(|slope| frame(a.cross(&b).normalize(), a, SLOPES[slope]));
            pairs(others).filter(is_square).take(8).flat_map(frames).collect()
        }
    }
}
