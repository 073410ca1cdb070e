//! What member matrices do to primitives.

use std::sync::Arc;

use selvedge_model::csg::{Affine, Leaf, Primitive, Vector};

use crate::scene::{BALL, group, lower, ratio, region};

const RING: &str = "put ring tor V {1 0 0} H {0 0 1} r_a 5 r_h 1\n";

fn placed(solid: &str, matrix: &str) -> Result<Leaf, String> {
    let lowered = lower(format!("{BALL}{RING}{}", region("r", &format!("l {solid} {{{matrix}}}"))), "r").unwrap();
    lowered.csg.leaves().first().cloned().ok_or_else(|| lowered.warnings[0].message.clone())
}

fn ring(centre: i32, axis: i32) -> Primitive {
    Primitive::Torus {
        centre: Vector::new(centre, 0, 0),
        axis: Vector::new(0, 0, axis),
        radius: 5.into(),
        tube: 1.into(),
    }
}

#[test]
fn the_matrix_nearest_the_primitive_acts_first_and_uses_share_the_primitive() {
    let inner = group("g", "l ball {1 0 0 1  0 1 0 0  0 0 1 0  0 0 0 1}");
    let outer = region("r", "u {l g {0 -1 0 0  1 0 0 0  0 0 1 3  0 0 0 0.5}} {l ball}");
    let csg = lower(format!("{BALL}{inner}{outer}"), "r").unwrap().csg;
    assert_eq!(csg.leaves()[0].placement.origin, Vector::new(0, 2, 6));
    assert!(Arc::ptr_eq(&csg.leaves()[0].primitive, &csg.leaves()[1].primitive));
}

#[test]
fn an_integer_rotation_over_its_denominator_is_an_exact_placement() {
    let leaf = placed("ring", "3 -4 0 0  4 3 0 0  0 0 5 0  0 0 0 5").unwrap();
    assert_eq!((&*leaf.primitive, &leaf.placement.axes[0]), (&ring(1, 1), &Vector::new(ratio(3, 5), ratio(4, 5), 0)));
}

#[test]
fn a_six_digit_rotation_and_a_scale_in_the_last_entry_are_placements() {
    let leaf = placed("ring", "0.707107 -0.707107 0 0  0.707107 0.707107 0 0  0 0 -1 0  1e-9 0 0 0.5").unwrap();
    assert_eq!((&*leaf.primitive, &leaf.placement.axes[2]), (&ring(1, 1), &Vector::new(0, 0, -2)));
}

#[test]
fn a_scale_in_the_linear_part_misses_the_radii_of_a_torus_but_stretches_an_ellipsoid() {
    let leaf = placed("ring", "2 0 0 0  0 2 0 0  0 0 2 0  0 0 0 1").unwrap();
    assert_eq!((&*leaf.primitive, leaf.placement), (&ring(2, 2), Affine::identity().into()));
    assert_eq!(placed("ball", "2 0 0 0  0 3 0 0  0 0 4 0  0 0 0 1").unwrap().placement.determinant(), 24);
}

#[test]
fn validity_is_judged_after_the_matrix() {
    let speck = "put speck ell V {0 0 0} A {1e-4 0 0} B {0 1e-4 0} C {0 0 1e-4}\n";
    let grown = region("r", "l speck {1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.001}");
    assert_eq!(lower(format!("{speck}{grown}"), "r").unwrap().csg.leaves().len(), 1);
    assert!(placed("ball", "1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 10000").unwrap_err().contains("shorter"));
    assert!(placed("ball", "1.2 -1.6 0 0  0.8 0.6 0 0  0 0 1 0  0 0 0 1").unwrap_err().contains("perpendicular"));
}

#[test]
fn singular_sheared_and_perspective_matrices_empty_their_member() {
    let cases = [
        ("1 0 0 0  0 1 0 0  0 0 0 0  0 0 0 1", "line 3: 'r': member 'ring' has a matrix that is singular"),
        ("1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0", "singular"),
        ("1 1 0 0  0 1 0 0  0 0 1 0  0 0 0 1", "shear"),
        ("1 0 0 0  0 1 0 0  0 0 1 0  0.1 0 0 1", "perspective"),
    ];
    for (matrix, cause) in cases {
        assert!(placed("ring", matrix).unwrap_err().contains(cause), "{matrix}");
    }
}
