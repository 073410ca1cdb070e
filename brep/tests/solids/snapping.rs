//! Near contacts become exact within the tolerance, and nothing moves further.

use selvedge_model::csg::Primitive;

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome, evaluation};

/// The counts are these after snapping, and others without it.
#[track_caller]
fn assert_snaps(model: Model, counts: [usize; 5]) {
    for model in [model.clone().placed(&rotation([4, 1, -2, 3])), model] {
        assert_eq!(Outcome::of(&model, DEFAULT_TOLERANCE).unwrap().counts(), counts);
        assert_ne!(Outcome::of(&model, 0.0).unwrap().counts(), counts);
        let snapped = evaluation(&model, DEFAULT_TOLERANCE).snapped;
        assert!(0.0 < snapped && snapped <= DEFAULT_TOLERANCE, "{snapped}");
    }
}

#[test]
fn a_bore_that_stops_just_short_goes_through() {
    assert_snaps(block([-2, -2, 0], [2, 2, 1]) - rod([0.0, 0.0, 0.0002], 2, 0.9996, 1), [1, 1, 7, 14, 8]);
}

#[test]
fn nearly_coaxial_rods_of_nearly_one_radius_are_one_rod() {
    assert_snaps(rod([0; 3], 2, 2, 1) | rod([0.0001, 0.0, 2.0], 2, 3, 1.0002), [1, 1, 3, 2, 0]);
}

#[test]
fn a_nearly_round_end_becomes_tangent_to_both_sides() {
    let axes = [[1.0001, 0.0, 0.0], [0.0, 0.9999, 0.00001]].map(vector);
    let end = Primitive::Cone {
        base: vector([0.0, 0.00005, 0.0]),
        height: vector([0.00002, 0.0, 1.0]),
        axes: axes.clone(),
        top: axes,
    };
    assert_snaps(block([0, -1, 0], [3, 1, 1]) | end.into(), [1, 1, 6, 12, 8]);
}

#[test]
fn a_ball_becomes_tangent_to_its_rod() {
    assert_snaps(rod([0; 3], 2, 5, 1) | ball([0.0001, 0.0, 0.0001], 1.0001), [1, 1, 3, 2, 0]);
}

#[test]
fn a_cone_meets_its_cylinder_at_the_rim() {
    assert_snaps(rod([0; 3], 2, 2, 3) | cone([0.0, 0.0001, 2.0001], 2, 3, [2.9998, 1.0]), [1, 1, 4, 3, 0]);
}

#[test]
fn a_bore_becomes_tangent_to_the_wall() {
    assert_snaps(rod([0; 3], 2, 5, 3) - rod([0.6001, 0.8001, 0.0], 2, 5, 2), [1, 1, 4, 5, 2]);
}

#[test]
fn a_fillet_becomes_tangent() {
    let fillet = rod([0; 3], 2, 1, 2) - ring([0.0, 0.0001, 1.0001], 2, 2.0001, 0.9999);
    assert_snaps(rod([0, 0, -1], 2, 1, 3) | rod([0; 3], 2, 3, 1) | fillet, [1, 1, 6, 5, 0]);
}

#[test]
fn a_chain_of_small_steps_moves_nothing_further_than_the_tolerance() {
    let step = |i: i32| block([f64::from(i), 0.0, 0.0], [f64::from(i + 1), 1.0, f64::from(10_000 + 3 * i) / 1e4]);
    let stairs = (1..8).map(step).fold(step(0), |stairs, step| stairs | step);
    let result = evaluation(&stairs, DEFAULT_TOLERANCE);
    let heights = result.result.unwrap().vertices.values().map(|vertex| vertex.position()[2]).fold(0.0, f64::max);
    assert!(result.snapped <= DEFAULT_TOLERANCE && (heights - 1.0021).abs() <= DEFAULT_TOLERANCE);
}

#[test]
fn an_exact_model_does_not_move() {
    let model = (block([0, -1, 0], [3, 1, 1]) | rod([0; 3], 2, 1, 1)) - ball([1, 0, 1], 1);
    assert_eq!(evaluation(&model.placed(&rotation([1, 2, 3, 4])), DEFAULT_TOLERANCE).snapped, 0.0);
}

#[test]
fn a_plate_thinner_than_the_tolerance_vanishes_with_a_warning() {
    let plate = block([0.0; 3], [5.0, 5.0, 0.0001]);
    let snapped = evaluation(&plate, DEFAULT_TOLERANCE);
    assert!(snapped.result.unwrap().is_empty());
    assert!(snapped.warnings[0].message.contains("s0 is thinner"));
    assert_eq!(Outcome::of(&plate, 0.0).unwrap().counts(), [1, 1, 6, 12, 8]);
}
