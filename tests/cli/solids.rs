//! Solids whose meaning in BRL-CAD is not the obvious one.

use std::f64::consts::PI;

use serde_json::Value;

use crate::run::{assert_close, run};

const MIRROR: &str = "-1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1";

/// A solid under a matrix: in a region, and as a copy of a region. Both have to agree.
fn placed(definition: &str, matrix: &str) -> Value {
    let more = format!(
        "put s {definition}\nput inner comb region yes tree {{l s {{{matrix}}}}}
        put r comb region yes tree {{l s}}\nput outer comb tree {{u {{l r}} {{l r {{{matrix}}}}}}}"
    );
    let [inner, _, outer] = run(&more, "eval - inner outer --json --verify").parts().try_into().unwrap();
    assert_close(&inner["volume"], outer["volume"].as_f64().unwrap());
    assert_eq!(inner["warnings"], outer["warnings"]);
    outer
}

fn alone(definition: &str) -> Value {
    run(&format!("put s {definition}"), "eval - s --json --verify").parts().remove(0)
}

/// A cube of side 10 whose last corner is at another height.
fn warped(height: f64) -> String {
    let rest = "V1 {0 0 0} V2 {10 0 0} V3 {10 10 0} V4 {0 10 0} V5 {0 0 10} V6 {10 0 10} V7 {10 10 10}";
    format!("arb8 {rest} V8 {{0 10 {height}}}")
}

#[test]
fn an_arb8_with_a_corner_above_its_face_is_twelve_triangles() {
    assert_close(&alone(&warped(14.0))["volume"], 1000.0 + 50.0 * 4.0 / 3.0);
    assert_close(&alone(&warped(6.0))["volume"], 1000.0);
    // The midpoint of two corners has to be a ten-thousandth of the size above the face.
    assert_close(&alone(&warped(10.0019))["volume"], 1000.0);
    assert_close(&alone(&warped(10.0021))["volume"], 1000.0 + 50.0 * 0.0021 / 3.0);
}

#[test]
fn a_warped_face_that_winds_inward_is_cut_along_its_other_diagonal() {
    assert_close(&placed(&warped(14.0), MIRROR)["volume"], 1000.0 + 100.0 * 4.0 / 3.0);
}

#[test]
fn a_pipe_that_turns_straight_back_has_no_bend_there() {
    let pipe = |rest: &str| alone(&format!("pipe V0 {{0 0 0}} O0 2 I0 1 R0 2 {rest}"))["volume"].clone();
    assert_close(&pipe("V1 {10 0 0} V2 {6 0 0}"), 0.75 * PI * 10.0);
    assert_close(&pipe("V1 {2 3 6} V2 {-4 -6 -12} V3 {0 0 0}"), 0.75 * PI * 21.0);
    assert!((pipe("V1 {3 3 3} V2 {1 1 1}").as_f64().unwrap() - 0.75 * PI * 27f64.sqrt()).abs() < 1e-6);
    // From 10 back to -6, a quarter turn of radius 2, and 3 more.
    assert_close(&pipe("V1 {10 0 0} V2 {-8 0 0} V3 {-8 5 0}"), 0.75 * PI * (16.0 + PI + 3.0));
}

#[test]
fn a_scaled_or_mirrored_revolve_is_the_true_image_with_a_warning() {
    let revolve = |angle: f64| {
        format!(
            "revolve V {{0 0 0}} axis {{0 0 1}} R {{1 0 0}} ang {angle} sk_name k
            put k sketch VL {{{{3 0}} {{2 0}}}} SL {{{{carc S 0 E 1 R -1 L 0 O 0}}}}"
        )
    };
    let cases = [
        (PI / 2.0, "1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.5", 8.0, true),
        (PI / 2.0, "2 0 0 0  0 2 0 0  0 0 2 0  0 0 0 1", 8.0, true),
        (PI / 2.0, "1 0 0 0  0 1 0 0  0 0 3 0  0 0 0 1", 3.0, true),
        (PI / 2.0, MIRROR, 1.0, true),
        (2.0 * PI, MIRROR, 1.0, false),
        (PI / 2.0, "0 -1 0 5  1 0 0 0  0 0 1 0  0 0 0 1", 1.0, false),
    ];
    for (angle, matrix, growth, differs) in cases {
        let part = placed(&revolve(angle), matrix);
        assert_close(&part["volume"], 2.0 * PI * angle * growth);
        assert_eq!(part["warnings"].to_string().contains("BRL-CAD differs"), differs, "{matrix}");
    }
    let centroid = &placed(&revolve(PI / 2.0), MIRROR)["centroid"];
    assert!(centroid[0].as_f64() < Some(0.0) && centroid[1].as_f64() > Some(0.0));
}

#[test]
fn a_cline_is_a_tube_with_open_ends_or_a_rod() {
    let cline = |rest: &str| alone(&format!("cline V {{1 2 3}} H {{2 3 6}} R 2 {rest}"));
    let tube = cline("T 0.5");
    assert_close(&tube["volume"], PI * (4.0 - 2.25) * 7.0);
    assert_eq!((&tube["faces"], &tube["warnings"]), (&4.into(), &serde_json::json!([])));
    for solid in ["", "T 0", "T 2", "T 3"] {
        assert_close(&cline(solid)["volume"], PI * 4.0 * 7.0);
    }
    assert_close(&alone("cline V {0 0 0} H {1 1 1} R 1 T 0.25")["volume"], PI * (1.0 - 0.5625) * 3f64.sqrt());
    assert_eq!(alone("cline V {0 0 0} H {0 0 1} R 0 T 0")["status"], "empty");
}

#[test]
fn a_matrix_scales_the_radii_of_a_cline_only_by_its_last_entry() {
    let cline = "cline V {0 0 0} H {0 0 4} R 2 T 1";
    assert_close(&placed(cline, "1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.5")["volume"], 8.0 * 12.0 * PI);
    assert_close(&placed(cline, "2 0 0 0  0 2 0 0  0 0 2 0  0 0 0 1")["volume"], 2.0 * 12.0 * PI);
}

#[test]
fn an_nmg_has_faces_with_holes_in_any_order() {
    let square =
        |low, high, z| format!("{{{low} {low} {z}}} {{{high} {low} {z}}} {{{high} {high} {z}}} {{{low} {high} {z}}} ");
    let points = square(0, 4, 0) + &square(0, 4, 3) + &square(1, 2, 0) + &square(1, 2, 3);
    let wall = |(a, b): (usize, usize)| format!("F {{{{{a} {b} {} {}}}}} ", b + 4, a + 4);
    let walls: String = (0..4).flat_map(|i| [(i, (i + 1) % 4), (8 + (i + 1) % 4, 8 + i)]).map(wall).collect();
    for ends in [
        "F {{3 2 1 0} {8 9 10 11}} F {{4 5 6 7} {15 14 13 12}}",
        "F {{8 9 10 11} {3 2 1 0}} F {{4 5 6 7} 0 {12 13 14 15}}",
    ] {
        let frame = alone(&format!("nmg V {{{points}}} {walls} {ends}"));
        assert_close(&frame["volume"], 45.0);
        assert_eq!((&frame["faces"], &frame["warnings"]), (&10.into(), &serde_json::json!([])));
    }
    assert!(alone(&format!("nmg V {{{points}}} {walls}"))["error"].as_str().unwrap().contains("not closed"));
    assert_eq!(alone("nmg V {{0 0 0}}")["status"], "empty");
}
