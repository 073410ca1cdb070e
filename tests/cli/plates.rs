//! Bots in the plate modes, against closed forms.

use std::f64::consts::{PI, TAU};

use nalgebra::{Rotation3, Vector3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

use crate::run::{assert_close, run};

type Point = [f64; 3];

const SQUARE: [Point; 4] = [[0., 0., 0.], [10., 0., 0.], [10., 10., 0.], [0., 10., 0.]];
const HALVES: [[usize; 3]; 2] = [[0, 1, 2], [0, 2, 3]];

/// The words of a plate. `rest` may replace its thicknesses, its modes and its orientation.
fn bot(points: &[Point], triangles: &[[usize; 3]], thickness: f64, rest: &str) -> String {
    let thicknesses = format!("{thickness} ").repeat(triangles.len());
    let points: String = points.iter().map(|[x, y, z]| format!("{{{x} {y} {z}}} ")).collect();
    let triangles: String = triangles.iter().map(|[a, b, c]| format!("{{{a} {b} {c}}} ")).collect();
    format!("bot mode plate orient no V {{{points}}} F {{{triangles}}} T {{{thicknesses}}} {rest}")
}

fn plate(points: &[Point], triangles: &[[usize; 3]], thickness: f64, rest: &str) -> Value {
    let part =
        run(&format!("put s {}", bot(points, triangles, thickness, rest)), "eval - s --json --verify").named("s");
    assert!(["ok", "empty"].contains(&part["status"].as_str().unwrap()), "{part}");
    part
}

/// The modes that put all the material behind the triangles.
fn behind(triangles: &[[usize; 3]]) -> String {
    format!("fm {}", "ff".repeat(triangles.len().div_ceil(8)))
}

fn area(points: &[Point], triangles: &[[usize; 3]]) -> f64 {
    let corners = triangles.iter().map(|corners| corners.map(|corner| Vector3::from(points[corner])));
    corners.map(|[a, b, c]| (b - a).cross(&(c - a)).norm() / 2.0).sum()
}

/// A surface over the unit square. Where it closes, its points are repeated.
fn grid(count: usize, mut place: impl FnMut(f64, f64) -> Point) -> (Vec<Point>, Vec<[usize; 3]>) {
    let share = |index: usize| index as f64 / count as f64;
    let points = (0..(count + 1).pow(2)).map(|i| place(share(i % (count + 1)), share(i / (count + 1)))).collect();
    let firsts = (0..count * count).map(|i| i + i / count);
    (points, firsts.flat_map(|i| [[i, i + 1, i + count + 2], [i, i + count + 2, i + count + 1]]).collect())
}

fn cube() -> (Vec<Point>, Vec<[usize; 3]>) {
    let points = (0..8).map(|i| [1, 2, 4].map(|bit| if i & bit == 0 { 0.0 } else { 10.0 })).collect();
    let sides = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    (points, sides.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect())
}

#[track_caller]
fn assert_one_body(part: &Value, volume: f64, slack: f64) {
    assert_eq!((&part["solids"], &part["shells"]), (&1.into(), &1.into()), "{part}");
    assert!((part["volume"].as_f64().unwrap() / volume - 1.0).abs() <= slack, "{} is not {volume}", part["volume"]);
}

#[test]
fn a_flat_plate_has_its_area_times_its_thickness_and_says_that_it_is_an_interpretation() {
    let turn = Rotation3::from_euler_angles(0.3, 0.5, 0.7);
    for points in [SQUARE, SQUARE.map(|point| (turn * Vector3::from(point)).into())] {
        for (triangles, rest) in [(HALVES, ""), ([[0, 1, 2], [0, 3, 2]], "mode plate_nocos"), (HALVES, "fm 03")] {
            let part = plate(&points, &triangles, 0.5, rest);
            assert_one_body(&part, 50.0, 1e-10);
            assert_eq!(part["faces"], 6);
            let [warning] = &part["warnings"].as_array().unwrap()[..] else { panic!("{part}") };
            assert!(warning.as_str().unwrap().contains("interpretation"));
        }
    }
}

#[test]
fn each_triangle_has_its_own_thickness_and_mode() {
    assert_one_body(&plate(&SQUARE, &HALVES, 1.0, "T1 3"), 200.0, 1e-12);
    assert_close(&plate(&SQUARE, &HALVES, 1.0, "T1 0")["volume"], 50.0);
    assert_eq!(plate(&SQUARE, &HALVES, 0.0, "")["status"], "empty");
    for (rest, height) in [("", 0.0), ("fm 03 orient rh", -1.0), ("fm 03 orient lh", 1.0), ("fm1 append", -0.5)] {
        let part = plate(&SQUARE, &HALVES, 2.0, rest);
        assert_one_body(&part, 200.0, 1e-12);
        assert_close(&part["centroid"][2], height);
    }
}

#[test]
fn folds_are_mitred_and_a_closed_plate_is_filled_inward() {
    let (points, mut triangles) = cube();
    let centred = plate(&points, &triangles, 1.0, "");
    assert_close(&centred["volume"], 11f64.powi(3) - 9f64.powi(3));
    assert_eq!((&centred["faces"], &centred["solids"], &centred["shells"]), (&12.into(), &1.into(), &2.into()));
    for turned in [0, 5, 12] {
        triangles[..turned].iter_mut().for_each(|corners| corners.reverse());
        assert_close(&plate(&points, &triangles, 1.0, &behind(&triangles))["volume"], 1000.0 - 512.0);
    }
}

#[test]
fn a_plate_that_is_thicker_than_its_box_fills_it() {
    let (points, triangles) = cube();
    assert_one_body(&plate(&points, &triangles, 14.0, ""), 24f64.powi(3), 1e-12);
    assert_one_body(&plate(&points, &triangles, 7.0, &behind(&triangles)), 1000.0, 1e-12);
}

#[test]
fn a_thin_curved_plate_is_one_body_of_about_its_area_times_its_thickness() {
    let round = |radius: f64, angle: f64, z: f64| [radius * angle.cos(), radius * angle.sin(), z];
    let surfaces: [&dyn Fn(f64, f64) -> Point; 5] = [
        &|u, v| round(100.0, TAU * u, 300.0 * v),
        &|u, v| round(100.0 * (0.9 * PI * v).sin(), TAU * u, 100.0 * (0.9 * PI * v).cos()),
        &|u, v| [100.0 * u, 100.0 * v, 150.0 * (u - 0.5) * (v - 0.5)],
        &|u, v| round(20.0 * v, TAU * u, 100.0 * v),
        // This has one side only.
        &|u, v| round(100.0 + 40.0 * (v - 0.5) * (PI * u).cos(), TAU * u, 40.0 * (v - 0.5) * (PI * u).sin()),
    ];
    for (index, surface) in surfaces.into_iter().enumerate() {
        let (points, triangles) = grid(12, surface);
        for rest in [String::new(), behind(&triangles)].iter().take(if index < 4 { 2 } else { 1 }) {
            assert_one_body(&plate(&points, &triangles, 0.1, rest), 0.1 * area(&points, &triangles), 0.01);
        }
    }
}

#[test]
fn sharp_folds_ribs_and_cracks_are_joined() {
    let with = |more: &[Point]| [&SQUARE, more].concat();
    let (knife, fold) = (with(&[[0., 10., 1.], [10., 10., 1.]]), [[0, 2, 1], [0, 3, 2], [0, 1, 5], [0, 5, 4]]);
    // The material is on the outer side of the fold, so the two prisms alone would only touch.
    assert_one_body(&plate(&knife, &fold, 0.01, "fm 0f orient lh"), 0.01 * area(&knife, &fold), 1e-3);

    let (ribbed, rib) = (with(&[[5., 5., 8.]]), [[0, 1, 2], [0, 2, 3], [0, 2, 4]]);
    for rest in ["", "fm 07"] {
        assert_one_body(&plate(&ribbed, &rib, 0.01, rest), 0.01 * area(&ribbed, &rib), 0.01);
    }

    // A second point beside the first, one that is nearly on the diagonal, and a triangle without area.
    let cracked = with(&[[0., 1e-5, 0.], [3., 3.00001, 0.]]);
    let part = plate(&cracked, &[[0, 1, 2], [4, 5, 3], [5, 2, 3], [0, 2, 5], [2, 1, 0]], 1.0, "");
    assert_one_body(&part, 100.0, 1e-12);
    assert_eq!(part["faces"], 6);
}

#[test]
fn no_matrix_changes_a_thickness_and_a_mirror_keeps_the_side() {
    for (matrix, volume, height) in [
        ("1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.5", 800.0, -1.0),
        ("1 0 0 0  0 1 0 0  0 0 -1 0  0 0 0 1", 200.0, 1.0),
        ("3 0 0 0  0 1 0 0  0 0 -2 0  0 0 0 1", 600.0, 1.0),
    ] {
        let more = format!(
            "put s {}\nput r comb region yes tree {{l s}}\nput top comb tree {{l r {{{matrix}}}}}",
            bot(&SQUARE, &HALVES, 2.0, "fm 03 orient rh")
        );
        let part = run(&more, "eval - top --json").named("r");
        assert_close(&part["volume"], volume);
        assert_close(&part["centroid"][2], height);
    }
}

#[test]
fn crumpled_plates_of_any_thickness_are_one_piece() {
    let mut random = ChaCha8Rng::seed_from_u64(19);
    for round in 0..12 {
        let (height, thickness) = ([2.0, 15.0, 60.0][round % 3], [0.02, 4.0][round / 3 % 2]);
        let mut noise = |size: f64| (random.random_range(-size..size) * 100.0).round() / 100.0;
        let (points, triangles) = grid(4, |u, v| [40.0 * u + noise(3.0), 40.0 * v + noise(3.0), noise(height)]);
        let part = plate(&points, &triangles, thickness, ["", "fm ffffffff", "fm 9c3a51e7"][round / 4]);
        assert_eq!(part["solids"], 1, "round {round}");
        if thickness < 1.0 {
            assert_one_body(&part, thickness * area(&points, &triangles), 0.02);
        }
    }
}
