//! Meshes, pipes and sweeps.

use std::f64::consts::{FRAC_PI_2, PI};

use selvedge_brep::Error;
use selvedge_model::csg::{Affine, PipePoint, Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome, assert_close, assert_solid, evaluation};

/// The cube from 0 to 2 with mixed winding. Its top is a fan through a point that is `gap` above one of its edges.
fn cube_mesh(gap: Option<f64>) -> Model {
    let mut points: Vec<_> = (0..8).map(|corner| vector([0, 1, 2].map(|axis| 2 * (corner >> axis & 1)))).collect();
    let quads = [[0, 1, 3, 2], [0, 1, 5, 4], [2, 3, 7, 6], [0, 2, 6, 4], [1, 3, 7, 5], [4, 5, 7, 6]];
    let mut triangles: Vec<_> = quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    if let Some(gap) = gap {
        points.push(vector([1.0, 0.0, 2.0 + gap]));
        triangles.splice(10.., [[8, 5, 7], [8, 7, 6], [8, 6, 4]]);
    }
    Primitive::Mesh { points, triangles }.into()
}

#[test]
fn coplanar_triangles_are_one_face() {
    assert_solid(cube_mesh(None), [1, 1, 6, 12, 8], 8.0);
}

#[test]
fn a_mesh_cut_along_its_diagonals_and_tangent_to_a_bore() {
    assert_solid(cube_mesh(None) & half([1, -1, 0], 0), [1, 1, 5, 9, 6], 4.0);
    assert_solid(cube_mesh(None) - rod([1, 1, 0], 2, 2, 1), [4, 4, 20, 32, 16], 8.0 - 2.0 * PI);
}

#[test]
fn a_t_junction_is_closed_and_a_wider_crack_says_what_would_close_it() {
    assert_solid(cube_mesh(Some(0.0)), [1, 1, 6, 12, 8], 8.0);
    assert!((Outcome::of(&cube_mesh(Some(0.0001)), DEFAULT_TOLERANCE).unwrap().mass.volume - 8.0).abs() < 0.001);
    let Err(Error::Failed(message)) = evaluation(&cube_mesh(Some(0.004)), DEFAULT_TOLERANCE).result else {
        panic!("it is open")
    };
    assert!(message.contains("4.000e-3 mm") && message.contains("--tolerance 0.005"), "{message}");
}

#[test]
fn a_hollow_pipe_through_irrational_bends_has_no_ledge() {
    let corners = [[0, 0, 0], [10, 0, 0], [17, 8, 3], [15, 20, 11], [25, 22, 10]];
    let pipe = Primitive::Pipe(
        corners.map(|at| PipePoint { at: vector(at), outer: exact(4), inner: exact(2), bend: exact(3) }).into(),
    );
    let legs: Vec<_> = corners.windows(2).map(|leg| (&vector(leg[1]) - &vector(leg[0])).to_f64()).collect();
    let saved: f64 =
        legs.windows(2).map(|pair| pair[0].angle(&pair[1])).map(|turn| 3.0 * (2.0 * (turn / 2.0).tan() - turn)).sum();
    let outcome = Outcome::of(&pipe.into(), 0.0).unwrap();
    assert_eq!(outcome.counts(), [1, 1, 16, 16, 0]);
    assert_close(outcome.mass.volume, 3.0 * PI * (legs.iter().map(|leg| leg.norm()).sum::<f64>() - saved));
    outcome.mesh(0.02).unwrap();
}

fn profile(points: &[[i32; 2]], segments: impl IntoIterator<Item = Segment>) -> Profile {
    Profile { points: points.iter().map(|point| point.map(exact)).collect(), segments: segments.into_iter().collect() }
}

fn lines(path: &[usize]) -> impl Iterator<Item = Segment> {
    path.windows(2).map(|step| Segment::Line { start: step[0], end: step[1] })
}

fn extruded(profile: Profile) -> Model {
    Primitive::Extrusion { base: Vector::default(), height: vector([1, 0, 2]), axes: [0, 1].map(Vector::axis), profile }
        .into()
}

fn revolved(profile: Profile, angle: f64) -> Model {
    Primitive::Revolution {
        base: Vector::default(),
        axis: Vector::axis(2),
        radial: Vector::axis(0),
        angle: exact(angle),
        profile,
    }
    .into()
}

#[test]
fn an_extruded_l_with_a_round_end_and_a_hole() {
    let arc = Segment::Arc { start: 1, end: 2, radius: exact(2), centre_left: true, clockwise: false };
    let curves = [arc, Segment::Circle { centre: 6, through: 7 }];
    let points = [[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8], [2, 2], [3, 2]];
    assert_solid(
        extruded(profile(&points, lines(&[2, 3, 4, 5, 0, 1]).chain(curves))),
        [1, 1, 9, 20, 12],
        2.0 * (48.0 + PI),
    );
}

#[test]
fn an_extruded_quadratic_bezier_curve() {
    let arch = profile(&[[0, 0], [1, 3], [4, 0]], lines(&[2, 0]).chain([Segment::Bezier(vec![0, 1, 2])]));
    assert_solid(extruded(arch), [1, 1, 4, 6, 4], 8.0);
}

/// A Bézier segment closed by its chord.
fn arch(controls: &[[i32; 2]]) -> Model {
    let last = controls.len() - 1;
    extruded(profile(controls, lines(&[last, 0]).chain([Segment::Bezier((0..=last).collect())])))
}

/// The volume of an [`arch`] that does not cross itself or its chord, from its control points' mixed areas.
fn arch_volume(controls: &[[i32; 2]]) -> f64 {
    let choose = |n: usize, k: usize| (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64);
    let n = controls.len() - 1;
    let height = |i: usize| f64::from(controls[i][1] - controls[0][1]);
    let step = |j: usize| f64::from(controls[j + 1][0] - controls[j][0]);
    let weight = |i: usize, j: usize| choose(n, i) * choose(n - 1, j) / choose(2 * n - 1, i + j);
    let under: f64 = (0..=n).flat_map(|i| (0..n).map(move |j| height(i) * step(j) * weight(i, j))).sum();
    (under - height(n) * f64::from(controls[n][0] - controls[0][0])).abs()
}

#[test]
fn extruded_bezier_curves_of_higher_degree() {
    let plain: [&[[i32; 2]]; 5] = [
        &[[0, 0], [1, 3], [4, 2], [6, 0]],
        &[[0, 0], [0, 0], [3, 4], [5, 1]],
        &[[0, 0], [2, 4], [4, 4], [6, 0]],
        &[[0, 0], [0, 0], [0, 0], [2, 5], [4, 0]],
        &[[0, 0], [1, 2], [2, 3], [3, 3], [4, 4], [5, 0]],
    ];
    for controls in plain {
        assert_solid(arch(controls), [1, 1, 4, 6, 4], arch_volume(controls));
    }
}

#[test]
fn a_bezier_face_is_split_where_the_rest_of_its_curve_crosses_it() {
    // Of t² - 3 and t³ - 3 t, which has a node at the square roots of 3.
    let controls = [[-3, 0], [-3, -3], [0, -6], [6, 18]];
    assert_solid(arch(&controls), [1, 1, 5, 9, 6], arch_volume(&controls));
}

#[test]
fn a_bezier_curve_with_a_cusp_or_back_to_its_start() {
    let cusp = [[0, 0], [2, 2], [0, 2], [2, 0]];
    assert_solid(arch(&cusp), [1, 1, 5, 9, 6], arch_volume(&cusp));
    let drop = [[0, 0], [4, 3], [-4, 3], [0, 0]];
    assert_solid(arch(&drop), [1, 1, 3, 3, 2], arch_volume(&drop));
}

#[test]
fn a_bezier_curve_that_crosses_itself_bounds_two_solids() {
    let outcome = Outcome::of(&arch(&[[0, 0], [6, 4], [-2, 4], [4, 0]]), 0.0).unwrap();
    assert_eq!(outcome.counts(), [2, 2, 8, 11, 6]);
    outcome.mesh(0.01).unwrap();
}

#[test]
fn a_rod_through_the_irrational_node_of_a_quartic_bezier_curve() {
    let curl = || arch(&[[21, -16], [21, 26], [24, -6], [25, -4], [7, -1]]);
    let bar = || {
        rod([-40, -10, 1], 0, 80, 10).placed(&Affine {
            axes: [Vector::axis(0), Vector::axis(1), vector([0.0, 0.0, 0.1])],
            origin: vector([0.0, 0.0, 0.9]),
        })
    };
    let [whole, inside, outside] =
        [curl(), curl() & bar(), curl() - bar()].map(|model| Outcome::of(&model, 0.0).unwrap());
    assert_close(inside.mass.volume + outside.mass.volume, whole.mass.volume);
}

#[test]
fn a_sketch_on_both_sides_of_the_axis_starts_half_a_turn_apart() {
    let oblong = || profile(&[[-1, 0], [2, 0], [2, 1], [-1, 1]], lines(&[0, 1, 2, 3, 0]));
    assert_solid(revolved(oblong(), 7.0), [1, 1, 3, 2, 0], 4.0 * PI);
    assert_solid(revolved(oblong(), 1.0), [2, 2, 10, 17, 10], 2.5);
    let disc = profile(&[[1, 0], [3, 0]], [Segment::Circle { centre: 0, through: 1 }]);
    assert_solid(revolved(disc, 1.0), [2, 2, 6, 5, 2], 4.0 * PI / 3.0 + 6.0 * 3f64.sqrt());
}

#[test]
fn a_revolved_triangle_whole_and_in_part() {
    let triangle = || profile(&[[1, 0], [4, 0], [1, 2]], lines(&[0, 1, 2, 0]));
    assert_solid(revolved(triangle(), 7.0), [1, 1, 3, 3, 0], 12.0 * PI);
    assert_solid(revolved(triangle(), FRAC_PI_2), [1, 1, 5, 9, 6], 3.0 * PI);
    assert_solid(revolved(triangle(), 4.0), [1, 1, 5, 9, 6], 24.0);
}

#[test]
fn an_arc_revolved_about_its_chord_is_a_lemon() {
    let arc = Segment::Arc { start: 0, end: 1, radius: exact(5), centre_left: true, clockwise: false };
    let lemon = 2.0 * PI * (2.0 / 3.0 * 64.0 - 3.0 * (25.0 * 0.8f64.asin() - 12.0));
    assert_solid(revolved(profile(&[[0, -4], [0, 4]], [arc]), 7.0), [1, 1, 1, 0, 2], lemon);
}
