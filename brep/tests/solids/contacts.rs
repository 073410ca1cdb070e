//! One solid for each kind of degeneracy, with exact counts and closed forms.

use std::f64::consts::PI;

use rug::{Integer, Rational};
use selvedge_brep::{Meter, Options, evaluate};
use selvedge_model::csg::{Affine, Vector};

use crate::model::*;
use crate::outcome::{Outcome, assert_close, assert_solid};

fn cube() -> Model {
    block([0; 3], [2; 3])
}

#[test]
fn blocks_side_by_side_are_one_block_whose_faces_know_both() {
    let brep = assert_solid(cube() | block([2, 0, 0], [5, 2, 2]), [1, 1, 6, 12, 8], 20.0).brep;
    let mut sources: Vec<_> = brep.faces.values().map(|face| &face.primitives[..]).collect();
    sources.sort();
    assert_eq!(sources, [&[0][..], &[0, 1], &[0, 1], &[0, 1], &[0, 1], &[1]]);
}

#[test]
fn a_flush_bore_leaves_holes_and_no_skin() {
    let brep = assert_solid(block([-2, -2, 0], [2, 2, 1]) - rod([0; 3], 2, 1, 1), [1, 1, 7, 14, 8], 16.0 - PI).brep;
    assert_eq!(brep.faces.values().filter(|face| face.loops.len() == 2).count(), 3);
}

#[test]
fn touching_solids_have_an_empty_intersection() {
    assert_solid(cube() & block([2, 0, 0], [3, 2, 2]), [0; 5], 0.0);
    assert_solid(ball([0; 3], 1) & ball([2, 0, 0], 1), [0; 5], 0.0);
    assert_solid(ball([0; 3], 1) - ball([0; 3], 1), [0; 5], 0.0);
}

#[test]
fn cubes_that_share_an_edge_or_a_corner() {
    assert_solid(cube() | block([2, 2, 0], [4, 4, 2]), [2, 2, 12, 23, 14], 16.0);
    assert_solid(cube() | block([2; 3], [4; 3]), [2, 2, 12, 24, 15], 16.0);
}

#[test]
fn an_edge_that_rests_on_a_face_is_an_edge_of_that_face() {
    let wedge = tetrahedron([[1, 1, 0], [3, 1, 0], [2, 0, 1], [2, 2, 1]]);
    assert_solid(block([0, 0, -1], [4, 4, 0]) | wedge, [2, 2, 10, 18, 12], 16.0 + 2.0 / 3.0);
}

#[test]
fn edges_that_cross_at_a_point_share_a_vertex() {
    let upper = tetrahedron([[-1, 0, 0], [1, 0, 0], [0, -1, 1], [0, 1, 1]]);
    let lower = tetrahedron([[0, -1, 0], [0, 1, 0], [-1, 0, -1], [1, 0, -1]]);
    assert_solid(upper | lower, [2, 2, 8, 14, 9], 4.0 / 3.0);
}

#[test]
fn a_solid_in_a_void_in_a_solid() {
    let brep = assert_solid(
        (block([-4; 3], [4; 3]) - ball([0; 3], 3)) | ball([0; 3], 1),
        [2, 3, 8, 12, 8],
        512.0 - 104.0 * PI / 3.0,
    )
    .brep;
    let mut nesting: Vec<_> =
        brep.solids.values().map(|solid| (brep.shells[solid.outer].faces.len(), solid.voids.len())).collect();
    nesting.sort();
    assert_eq!(nesting, [(1, 0), (6, 1)]);
}

#[test]
fn a_void_that_touches_every_wall_at_a_point() {
    assert_solid(cube() - ball([1; 3], 1), [1, 2, 7, 12, 8], 8.0 - 4.0 * PI / 3.0);
}

#[test]
fn a_cylinder_tangent_to_the_sides_of_a_block() {
    assert_solid(block([0, -1, 0], [3, 1, 1]) | rod([0; 3], 2, 1, 1), [1, 1, 6, 12, 8], 6.0 + PI / 2.0);
}

#[test]
fn a_cylinder_lying_on_a_face_touches_it_along_an_edge() {
    assert_solid(block([-3, -3, -1], [3, 3, 0]) | rod([-1, 0, 1], 0, 2, 1), [2, 2, 9, 15, 10], 36.0 + 2.0 * PI);
}

#[test]
fn a_bore_tangent_to_the_wall() {
    assert_solid(rod([0; 3], 2, 5, 3) - rod([1, 0, 0], 2, 5, 2), [1, 1, 4, 5, 2], 25.0 * PI);
}

#[test]
fn a_ball_inscribed_in_a_cylinder_parts_it_in_two() {
    assert_solid(rod([0, 0, -2], 2, 4, 1) - ball([0; 3], 1), [2, 2, 6, 3, 0], 8.0 * PI / 3.0);
}

#[test]
fn crossed_rods_meet_in_two_nodes() {
    let steinmetz = assert_solid(rod([-2, 0, 0], 0, 4, 1) & rod([0, -2, 0], 1, 4, 1), [1, 1, 4, 4, 2], 16.0 / 3.0);
    assert_close(steinmetz.mass.area, 16.0);
}

#[test]
fn three_crossed_rods_meet_three_at_a_vertex() {
    let rods = rod([-2, 0, 0], 0, 4, 1) & rod([0, -2, 0], 1, 4, 1) & rod([0, 0, -2], 2, 4, 1);
    assert_solid(rods, [1, 1, 12, 24, 14], 16.0 - 8.0 * 2f64.sqrt());
}

#[test]
fn a_mitre_is_one_smooth_ellipse() {
    let elbow = (rod([-2, 0, 0], 0, 5, 1) & half([-1, 1, 0], 0)) | (rod([0, -2, 0], 1, 5, 1) & half([1, -1, 0], 0));
    assert_solid(elbow, [1, 1, 4, 3, 0], 6.0 * PI);
}

#[test]
fn vivianis_curve_has_a_node() {
    assert_solid(ball([0; 3], 2) & rod([1, 0, -3], 2, 6, 1), [1, 1, 3, 2, 1], 16.0 * (3.0 * PI - 4.0) / 9.0);
}

#[test]
fn three_surfaces_through_one_circle() {
    assert_solid(rod([0; 3], 2, 2, 3) | cone([0, 0, 2], 2, 3, [3, 0]), [1, 1, 3, 2, 1], 27.0 * PI);
}

#[test]
fn a_plane_through_the_apex() {
    assert_solid(cone([0; 3], 2, 4, [3, 0]) & half([1, 0, 0], 0), [1, 1, 3, 4, 3], 6.0 * PI);
}

#[test]
fn cones_tip_to_tip_are_patches_of_one_surface() {
    assert_solid(cone([0, 0, -1], 2, 1, [1, 0]) | cone([0, 0, 2], 2, -2, [2, 0]), [2, 2, 4, 2, 1], 3.0 * PI);
}

#[test]
fn an_apex_on_an_edge_cuts_the_edge() {
    assert_solid(cube() | cone([1, 0, 4], 2, -2, [1, 0]), [2, 2, 8, 14, 9], 8.0 + 2.0 * PI / 3.0);
}

#[test]
fn a_fillet_tangent_to_a_plane_and_a_cylinder() {
    let fillet = rod([0; 3], 2, 1, 2) - ring([0, 0, 1], 2, 2, 1);
    let volume = 9.0 * PI + 3.0 * PI + 4.0 * PI - 2.0 * PI * (PI / 2.0 - 1.0 / 3.0) - PI;
    assert_solid(rod([0, 0, -1], 2, 1, 3) | rod([0; 3], 2, 3, 1) | fillet, [1, 1, 6, 5, 0], volume);
}

#[test]
fn tori_tangent_along_a_circle() {
    assert_solid(ring([0; 3], 2, 3, 1) | ring([0, 0, 2], 2, 3, 1), [2, 2, 2, 1, 0], 12.0 * PI * PI);
}

#[test]
fn a_villarceau_section() {
    assert_solid(ring([0; 3], 2, 5, 3) & half([3, 0, 4], 0), [1, 1, 3, 4, 2], 45.0 * PI * PI);
}

#[test]
fn a_miss_of_1e_minus_60_is_on_the_side_that_it_is_on() {
    let tiny = Rational::from((1, Integer::from(Integer::u_pow_u(10, 60))));
    for (step, touching, inside) in [(-1, [1, 1, 2, 1, 0], [1, 2, 2, 0, 0]), (1, [2, 2, 2, 0, 0], [1, 1, 2, 1, 0])] {
        let nudged = |model: Model| model.placed(&Affine::translation(Vector::new(tiny.clone() * step, 0, 0)));
        for (model, counts) in [
            (ball([0; 3], 2) | nudged(ball([3, 0, 0], 1)), touching),
            (ball([0; 3], 2) - nudged(ball([1, 0, 0], 1)), inside),
        ] {
            let outcome = Outcome::of(&model.placed(&rotation([1, 2, 3, 4])), 0.0).unwrap();
            assert_eq!(outcome.counts(), counts);
            outcome.mesh(0.01).unwrap();
        }
    }
}

#[test]
fn a_curve_that_just_misses_its_node_is_measured_through_the_kink() {
    let nudge = Affine::translation(Vector::new(0, exact(1e-20), 0));
    for step in 1..60 {
        // Turning one rod about its own axis moves the kink along the arcs of its chart.
        let spun = rod([0, 0, -2], 2, 4, 1).placed(&rotation([61, 0, 0, step]));
        let steinmetz = spun & rod([-2, 0, 0], 0, 4, 1).placed(&nudge);
        assert_close(Outcome::of(&steinmetz, 0.0).unwrap().mass.volume, 16.0 / 3.0);
    }
}

#[test]
fn only_a_degeneracy_reaches_the_exact_rung() {
    let rungs = |model: Model| {
        let meter = Meter::new(None);
        evaluate(&model.csg(), &Options { tolerance: 0.0, verify: false }, &meter).result.unwrap();
        meter.rungs()
    };
    let generic = rungs(ball([0; 3], 5) & ball([2, 3, 6], 5));
    assert!(generic.interval > 0 && generic.rur == 0, "{generic:?}");
    // This tangency is at a rational point, and so needs no representation.
    assert_eq!(rungs(ball([0; 3], 2) & rod([1, 0, -3], 2, 6, 1)).rur, 0);
    // Three surfaces share a circle, which a torus crosses at roots of a quartic.
    let lens = ball([0; 3], 2) & ball([2, 0, 0], 2) & half([1, 0, 0], 1);
    let crossed = rungs(lens - ring([1.0, 0.3, 0.1], 1, 1.7, 0.4));
    assert!(crossed.sturm > 0 && crossed.rur > 0, "{crossed:?}");
}
