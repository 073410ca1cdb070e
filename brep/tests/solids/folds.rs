//! Contacts along a line on which a general cone or an extruded curve meets itself.

use std::f64::consts::PI;

use selvedge_model::csg::{Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::{Outcome, assert_close};

/// Checks the number of solids and the volume, upright and turned.
#[track_caller]
fn assert_solids(model: Model, solids: usize, volume: f64) {
    for model in [model.clone(), model.placed(&rotation([4, 1, -2, 3]))] {
        let outcome = Outcome::of(&model, 0.0).unwrap();
        assert_eq!(outcome.counts()[0], solids);
        assert_close(outcome.mass.volume, volume);
    }
}

/// `x = 3 t², y = t³` for `t` from -1 to 1, closed by a line and extruded to `z = 1`. Its area is 12/5.
fn cusp() -> Model {
    let points = [[3, -1], [-1, 1], [-1, -1], [3, 1]].map(|point| point.map(exact)).into();
    let profile =
        Profile { points, segments: vec![Segment::Bezier(vec![0, 1, 2, 3]), Segment::Line { start: 3, end: 0 }] };
    Primitive::Extrusion { base: Vector::default(), height: Vector::axis(2), axes: [0, 1].map(Vector::axis), profile }
        .into()
}

#[test]
fn a_chisel_hollowed_by_a_thinner_one_with_the_same_edge() {
    assert_solids(chisel() - chisel().stretched([1.0, 0.5, 1.0]), 2, PI / 4.0);
}

#[test]
fn a_chisel_with_a_wedge_cut_out_up_to_its_edge() {
    let wedge = half([0, 8, 1], 1) & half([0, -8, 1], 1) & block([-0.5, -1.0, -1.0], [0.5, 1.0, 2.0]);
    assert_solids(chisel() - wedge, 1, PI / 2.0 - 1.0 / 8.0);
}

#[test]
fn two_chisels_edge_to_edge_under_a_plate() {
    let above = chisel().stretched([1.0, 0.5, -1.0]).moved([0, 0, 2]);
    assert_solids(chisel() | above.clone(), 2, 0.75 * PI);
    assert_solids((block([-2, -2, 1], [2, 2, 2]) - above) | chisel(), 2, 16.0 + 0.25 * PI);
}

#[test]
fn a_curve_that_ends_on_one_side_of_a_chisels_edge() {
    // The plane holds the edge, and is tangent to one side of the chisel at x = ±0.6.
    let (whole, cut) = (chisel() | block([-2, -2, -1], [2, 2, 0]), half([0, 5, 4], 4));
    let [within, beyond] =
        [whole.clone() & cut.clone(), whole - cut].map(|part| Outcome::of(&part, 0.0).unwrap().mass.volume);
    assert_close(within + beyond, 16.0 + PI / 2.0);
}

#[test]
fn a_cusp_inside_a_cusp() {
    assert_solids(cusp() - cusp().stretched([1.0, 0.5, 1.0]), 2, 1.2);
}

#[test]
fn a_cusp_between_two_rods_that_are_tangent_to_it() {
    // Near the cusp, the curve y = ±(x/3)^1.5 is further from its tangent than the rods are.
    let rods = rod([0, 1, 0], 2, 1, 1) | rod([0, -1, 0], 2, 1, 1);
    let [both, common] = [cusp() | rods.clone(), cusp() & rods].map(|part| Outcome::of(&part, 0.0).unwrap());
    assert_eq!(common.counts()[0], 2);
    assert_close(both.mass.volume + common.mass.volume, 2.4 + 2.0 * PI);
}
