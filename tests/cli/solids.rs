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
