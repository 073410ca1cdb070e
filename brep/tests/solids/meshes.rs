//! Meshes stay within their chord, are manifold where the solid is, and do not depend on the threads.

use std::collections::HashSet;

use nalgebra::Vector3;
use selvedge_brep::csg::{Affine, Vector};

use crate::model::*;
use crate::outcome::Outcome;

/// Checks the corners, and points all over each triangle, against the exact distance from the boundary.
#[track_caller]
fn assert_within_chord(model: Model, distance: impl Fn(Vector3<f64>) -> f64) {
    let outcome = Outcome::of(&model, 0.0).unwrap();
    for chord in [0.05, 0.002] {
        let mesh = outcome.mesh(chord).unwrap();
        let (mut sides, mut furthest) = (HashSet::new(), 0.0f64);
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|index| Vector3::from(mesh.points[index as usize]));
            assert!(distance(a).abs() < 1e-9);
            assert!((0..3).all(|i| sides.insert([triangle[i], triangle[(i + 1) % 3]])), "a side is used twice");
            for (i, j) in (0..=6).flat_map(|i| (0..=6 - i).map(move |j| (f64::from(i), f64::from(j)))) {
                furthest = furthest.max(distance(a + (b - a) * i / 6.0 + (c - a) * j / 6.0).abs());
            }
        }
        assert!(0.25 * chord < furthest && furthest <= chord, "{furthest} against the chord {chord}");
    }
}

#[test]
fn a_ball() {
    assert_within_chord(ball([0; 3], 2), |point| point.norm() - 2.0);
}

#[test]
fn a_ball_with_a_bore_off_its_centre() {
    let distance = |point: Vector3<f64>| (point.norm() - 3.0).max(1.0 - (point.x - 1.5).hypot(point.y));
    assert_within_chord(ball([0; 3], 3) - rod([1.5, 0.0, -4.0], 2, 8, 1), distance);
}

#[test]
fn a_cone_with_a_cross_hole() {
    let distance = |point: Vector3<f64>| {
        (0.8 * point.xy().norm() + 0.6 * point.z - 2.4).max(-point.z).max(0.5 - point.y.hypot(point.z - 1.0))
    };
    assert_within_chord(cone([0; 3], 2, 4, [3, 0]) - rod([-4, 0, 1], 0, 8, 0.5), distance);
}

#[test]
fn a_torus_with_a_notch() {
    let distance = |point: Vector3<f64>| {
        ((point.xy().norm() - 3.0).hypot(point.z) - 1.0).max(1.0 - (point - Vector3::new(3.0, 0.0, 1.0)).norm())
    };
    assert_within_chord(ring([0; 3], 2, 3, 1) - ball([3, 0, 1], 1), distance);
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let plate = (0..12).fold(block([0; 3], [26, 4, 2]), |plate, i| {
        plate - rod([2 * i + 2, 2, 0], 2, 2, 0.7) - ball([2 * i + 2, 2, 2], 1)
    });
    let results = [1, 4].map(|threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let outcome = Outcome::of(&plate, 0.0).unwrap();
            (outcome.counts(), outcome.mass, outcome.mesh(0.01).unwrap())
        })
    });
    assert!(results[0] == results[1]);
}

#[test]
fn a_ledge_too_narrow_for_doubles_is_bridged() {
    let widen =
        Affine { axes: [0, 1, 2].map(|i| &Vector::axis(i) * &(exact(1) + exact(1e-18))), origin: Vector::default() };
    for turn in [[1, 0, 0, 0], [1, 2, 3, 4]] {
        let ledge = rod([0; 3], 2, 2, 1) | (rod([0, 0, 1], 2, 3, 1).placed(&widen) & half([0, 0, -1], -2));
        Outcome::of(&ledge.placed(&rotation(turn)), 0.0).unwrap().mesh(0.01).unwrap();
    }
}
