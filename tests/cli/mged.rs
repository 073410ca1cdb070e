//! MGED's scripts, against closed forms.

use std::f64::consts::PI;

use crate::run::{Run, assert_close, weigh};

fn script(text: &str, options: &str) -> Run {
    weigh(&[("model", text)], options)
}

/// Each solid in millimetres, and again in centimetres.
fn assert_solids(before: &str, cases: &[(&str, f64, Option<[f64; 3]>)]) {
    for (unit, scale) in [("mm", 1.0f64), ("cm", 10.0)] {
        let solids = cases.iter().enumerate().map(|(index, (solid, ..))| format!("in s{index} {solid}\n"));
        let done = script(&format!("units {unit}\n{before}{}", String::from_iter(solids)), "--json");
        for (index, (_, volume, centroid)) in cases.iter().enumerate() {
            done.assert_has(&format!("s{index}"), volume * scale.powi(3), centroid.map(|at| at.map(|x| x * scale)));
        }
    }
}

#[test]
fn polyhedra_have_their_corners_in_the_order_of_the_prompts() {
    let (square, tetrahedron) = ("0 0 0 2 0 0 2 2 0 0 2 0", "0 0 0 4 0 0 0 4 0 0 0 6");
    let cases = [
        (&*format!("arb4 {tetrahedron}"), 16.0, Some([1.0, 1.0, 1.5])),
        (&format!("arb5 {square} 1 1 3"), 4.0, Some([1.0, 1.0, 0.75])),
        (&format!("arb6 {square} 1 0 3 1 2 3"), 6.0, Some([1.0, 1.0, 1.0])),
        ("arb7 0 0 0 2 0 0 2 2 0 0 1 0 0 0 3 2 0 3 2 1 3", 6.0, None),
        (&format!("arb8 {square} 1 0 3 3 0 3 3 2 3 1 2 3"), 12.0, Some([1.5, 1.0, 1.5])),
        ("rpp 1 2 3 5 -4 -1", 6.0, Some([1.5, 4.0, -2.5])),
        ("orpp 2 4 6", 48.0, Some([1.0, 2.0, 3.0])),
        ("box 1 1 1  0 0 2  3 4 0  -4 3 0", 50.0, Some([0.5, 4.5, 2.0])),
        ("raw 0 0 0  0 0 3  6 0 0  0 2 0", 18.0, Some([2.0, 1.0, 1.0])),
        ("arbn 4  -1 0 0 0  0 -1 0 0  0 0 -1 0  3 3 2 12", 16.0, Some([1.0, 1.0, 1.5])),
        (
            "ars 4 4  0 0 -3  1 1 0 -1 1 0 -1 -1 0 1 -1 0  1 1 2 -1 1 2 -1 -1 2 1 -1 2  0 0 5",
            16.0,
            Some([0.0, 0.0, 1.0]),
        ),
        (&format!("bot 4 4 2 2 {tetrahedron} 0 2 1 0 1 3 0 3 2 1 2 3"), 16.0, Some([1.0, 1.0, 1.5])),
    ];
    assert_solids("", &cases);
}

#[test]
fn curved_solids_have_their_closed_forms() {
    let cases = [
        ("sph 1 2 3 3", 36.0 * PI, Some([1.0, 2.0, 3.0])),
        ("ell 1 2 3  1 0 0  0 2 0  0 0 3", 8.0 * PI, Some([1.0, 2.0, 3.0])),
        ("ell1 1 2 3  1 1 1  3", 12.0 * PI * 3f64.sqrt(), Some([1.0, 2.0, 3.0])),
        ("ellg 0 0 0  6 0 0  10", 320.0 / 3.0 * PI, Some([3.0, 0.0, 0.0])),
        ("ellg 0 0 0  2 2 0  6", 28.0 * PI, Some([1.0, 1.0, 0.0])),
        ("rcc 1 0 0  2 4 4  2", 24.0 * PI, Some([2.0, 2.0, 2.0])),
        ("rcc 0 0 0  1 2 3  2", 4.0 * PI * 14f64.sqrt(), Some([0.5, 1.0, 1.5])),
        ("trc 0 0 0  0 0 3  2 1", 7.0 * PI, Some([0.0, 0.0, 33.0 / 28.0])),
        ("rec 0 0 0  0 0 4  2 0 0  0 3 0", 24.0 * PI, Some([0.0, 0.0, 2.0])),
        ("tec 0 0 0  0 0 3  4 0 0  0 2 0  2", 14.0 * PI, Some([0.0, 0.0, 33.0 / 28.0])),
        ("tgc 0 0 0  0 0 6  2 0 0  0 1 0  1 3", 17.0 * PI, None),
        ("tor 1 2 3  0 1 1  4 1", 8.0 * PI * PI, Some([1.0, 2.0, 3.0])),
        ("eto 1 2 3  0 0 1  5  2 0 0  1", 20.0 * PI * PI, Some([1.0, 2.0, 3.0])),
        ("part 0 0 0  0 0 4  3 3", 72.0 * PI, Some([0.0, 0.0, 2.0])),
        ("rpc 0 0 0  0 0 2  0 5 0  3", 40.0, Some([0.0, 2.0, 1.0])),
        ("rhc 0 0 0  0 0 1  0 2 0  4 3", 20.0 - 9.0 * 3f64.ln(), None),
        ("epa 0 0 0  0 0 6  3 4 0  2", 30.0 * PI, Some([0.0, 0.0, 2.0])),
        ("ehy 0 0 0  0 0 3  4 0 0  2 1", 9.6 * PI, None),
        ("hyp 0 0 0  0 0 4  3 0 0  2 .5", 12.0 * PI, Some([0.0, 0.0, 2.0])),
        ("pipe 3  0 0 0 1 2 3  10 0 0 1 2 3  10 10 0 1 2 3", 0.75 * PI * (14.0 + 1.5 * PI), None),
    ];
    assert_solids("", &cases);
}

#[test]
fn a_sketch_is_scaled_by_the_vectors_of_an_extrusion_and_not_by_those_of_a_revolution() {
    let sketch = "db put k sketch V {0 0 0} A {1 0 0} B {0 1 0} VL {{1 0} {3 0} {1 3}} \
                  SL {{line S 0 E 1} {line S 1 E 2} {line S 2 E 0}}\n";
    assert_solids(sketch, &[("extrude 0 0 0  0 0 4  1 0 0  0 1 0  k", 12.0, Some([5.0 / 3.0, 1.0, 2.0]))]);
    let done = script(&format!("units in\n{sketch}in s revolve 0 0 0  0 0 2  3 0 0  90 k"), "--json");
    done.assert_has("s", 2.5 * PI, None);
}

#[test]
fn the_distance_of_a_half_space_is_not_scaled_by_its_normal() {
    let text = "units cm; in b orpp 1 1 1; in h half 0 0 7 .25; in k half 1 1 0 .5; r low u b + h; r corner u b + k";
    let done = script(text, "--json");
    done.assert_has("low", 250.0, None);
    done.assert_has("corner", 250.0, None);
}

#[test]
fn units_scale_later_uses_of_in_and_never_put() {
    let put = "db put p ell V {0 0 0} A {3 0 0} B {0 3 0} C {0 0 3}";
    let done =
        script(&format!("in a orpp 1 1 1\nunits Inches\nin b orpp 1 1 1\n{put}\nunits 2cm\nin c orpp 1 1 1"), "--json");
    for (name, volume) in [("a", 1.0), ("b", 16387.064), ("p", 36.0 * PI), ("c", 8000.0)] {
        done.assert_has(name, volume, None);
    }
}

#[test]
fn each_command_builds_its_own_tree() {
    // Lengths along x: a is 0 to 8, b is 4 to 16, and c is 2 to 5.
    let bars = "in a rpp 0 8 0 1 0 1; in b rpp 4 16 0 1 0 1; in c rpp 2 5 0 1 0 1\n";
    let cases = [
        ("r s u a u b - c", 16.0),
        ("c -r s a u b - c", 13.0),
        ("r s u a - b + c", 2.0),
        ("c -r s a - b + c", 7.0),
        ("c -r s (a - b) + c", 2.0),
        ("c -r s a -(b -c)", 5.0),
        ("r s - a - b", 4.0),
        ("r s u c u b; r s - a", 11.0),
        ("c -r s c u (b - a); comb s - b", 3.0),
        ("c -r s (a u b) - c; g s c", 16.0),
        ("comb -r s u a - c - b; rm s c; r s u c", 5.0),
        ("db put s comb region yes tree {- {l a} {l b}}; r s - c", 2.0),
        ("c -r s (a u b) - a - c", 11.0),
    ];
    for (commands, volume) in cases {
        let done = script(&format!("{bars}{commands}"), "s --json");
        done.assert_has("s", volume, None);
        let is_odd = commands.ends_with("- a - c") || commands.ends_with("g s c");
        assert_eq!(done.stderr.contains("MGED"), is_odd, "{commands}: {}", done.stderr);
    }
}

#[test]
fn the_sample_is_a_wheel_and_a_shaft() {
    let done = script(include_str!("../../data/hand-wheel.mged"), "--json");
    assert_eq!((done.code, &done.named("wheel.r")["status"]), (Some(0), &"ok".into()), "{}", done.stderr);
    // The square reaches 5 mm into the cone.
    assert_close(&done.named("shaft.r")["volume"], 20.0 * PI * 364.0 + 196.0 * 35.0 - 14.0 * 2.25 * PI);
}

#[test]
fn another_command_refuses_the_script_with_nothing_evaluated() {
    let done = script("title t\nin a sph 0 0 0 1\nr a.r u a\n\nkill a\n", "--json");
    assert_eq!((done.code, &*done.stdout), (Some(2), ""));
    assert!(done.stderr.contains("model: line 5: 'kill' is not a command that is read"), "{}", done.stderr);
}

#[test]
fn plates_samples_and_submodels_are_in_the_units_of_the_script() {
    let text = "units cm
        in plate bot 3 1 3 2  0 0 0  4 0 0  0 3 0  0 1 2  1 0.5
        in ebm ebm f bytes 2 2 3
        in vol vol f bytes 2 1 2 65 66 1 2 3
        in dsp dsp f heights 2 2 0 ad 2 0.001
        in again submodel plate 0 {}";
    let done = weigh(&[("model", text), ("bytes", "AB\0C"), ("heights", "\0d\0d\0d\0d")], "--json");
    done.assert_has("plate", 3000.0, Some([40.0 / 3.0, 10.0, -2.5]));
    done.assert_has("again", 3000.0, None);
    // The pixels of an ebm are a millimetre wide in any unit.
    done.assert_has("ebm", 90.0, None);
    done.assert_has("vol", 12_000.0, Some([10.0, 10.0, 15.0]));
    done.assert_has("dsp", 400.0, Some([10.0, 10.0, 0.5]));
}
