//! Groups of regions: instances, Booleans above them, air and fusing.

use std::f64::consts::PI;

use serde_json::json;

use crate::run::{assert_close, run};

#[test]
fn copies_of_one_size_are_evaluated_once_and_moved_into_place() {
    let more = "put top comb tree {u {l brick.r {2 0 0 0  0 2 0 0  0 0 2 0  0 0 0 1}} {l brick.r {0 1 0 5  1 0 0 0  0 0 1 0  0 0 0 0.5}}}
        attr set brick.r region_id 12 color 1/2/3";
    let parts = run(more, "eval - top --json").parts();
    let copy = &parts[1];
    assert_eq!(
        (&copy["path"], &copy["region_id"], &copy["color"]),
        (&json!("/top/brick.r"), &json!(12), &json!([1, 2, 3]))
    );
    assert_eq!(copy["placement"], json!([0., 2., 0., 10., 2., 0., 0., 0., 0., 0., 2., 0., 0., 0., 0., 1.]));
    assert!(parts[0]["seconds"] != 0.0 && copy["seconds"] == 0.0);
    assert_close(&copy["volume"], 192.0);
    assert_close(&copy["area"], 208.0);
    assert_close(&copy["centroid"][0], 13.0);
    assert_close(&copy["inertia"][0][0], 192.0 * (16.0 + 64.0) / 12.0);
}

#[test]
fn the_tolerance_is_in_the_millimetres_of_the_top_object() {
    // The pocket leaves a floor of 0.0004 in the region, and the speck is too small to be valid there.
    let more = "put tray comb region yes tree {- {l brick} {l rod {1 0 0 0  0 1 0 0  0 0 1 0.0004  0 0 0 1}}}
        put speck sph V {0 0 0} A {1e-4 0 0} B {0 1e-4 0} C {0 0 1e-4}
        put both comb tree {u {l tray} {l speck}}
        put top comb tree {u {l both} {l both {1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.001}}}
        put half comb tree {l tray {1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 2}}";
    let parts = run(more, "eval - top half --json -o all.step").parts();
    assert_close(&parts[0]["volume"], 24.0 - PI);
    assert_close(&parts[1]["volume"], 0.0);
    assert_close(&parts[2]["volume"], 1e9 * (24.0 - PI / 4.0 * 3.9996));
    assert_close(&parts[3]["volume"], 4e-3 / 3.0 * PI);
    for (part, snapped) in [(0, 4e-4), (2, 0.0), (4, 2e-4)] {
        assert_close(&parts[part]["snapped"], snapped);
        assert_eq!(parts[part]["uncertainty"], 1e-5);
    }
}

#[test]
fn a_copy_that_is_stretched_within_rounding_has_the_area_of_its_true_image() {
    let more = "put ring tor V {0 0 0} H {0 0 1} r_a 3 r_h 1
        put cone tgc V {0 0 0} H {0 0 4} A {3 0 0} B {0 3 0} C {0 0 0} D {0 0 0}
        put all comb tree {u {u {l brick.r} {l bored.r}} {u {l cone} {l ring}}}
        put top comb tree {l all {0 -1 0 0  0 0 1.000009 0  1 0 0 0  0 0 0 1}}";
    let (parts, k) = (run(more, "eval - top --json").parts(), 1.000009);
    // A tube whose section is an ellipse with nearly equal axes has their mean as its radius.
    let areas = [
        12.0 + 40.0 * k,
        12.0 - PI / 2.0 + (40.0 + 4.0 * PI) * k,
        3.0 * PI * (3.0 + f64::hypot(3.0, 4.0 * k)),
        12.0 * PI * PI * (1.0 + k) / 2.0,
    ];
    assert_eq!(parts.len(), areas.len());
    for (part, area) in parts.iter().zip(areas) {
        assert_close(&part["area"], area);
        assert_eq!(part["warnings"], json!([]));
    }
}

#[test]
fn a_stretched_copy_is_evaluated_in_place() {
    let part =
        &run("put top comb tree {l brick.r {3 0 0 0  0 1 0 0  0 0 1 0  0 0 0 1}}", "eval - top --json").parts()[0];
    assert_close(&part["volume"], 72.0);
    assert_close(&part["area"], 2.0 * (18.0 + 12.0 + 24.0));
}

#[test]
fn a_subtraction_above_regions_cuts_each_of_them() {
    let more = "put top comb tree {- {u {l brick.r} {l brick.r {1 0 0 0  0 1 0 0  0 0 1 2  0 0 0 1}}} {l rod.r}}";
    let volumes = run(more, "eval - top --json").column("volume");
    assert_eq!(volumes.len(), 2);
    assert_close(&volumes[0], 24.0 - PI);
    assert_close(&volumes[1], 24.0 - PI / 2.0);
}

#[test]
fn fusing_fills_a_bore_with_its_rod_unless_that_is_air() {
    let more = "put top comb tree {u {l bored.r} {l rod.r}}\nattr set rod.r aircode 1";
    let filled = run(more, "eval - top --json --fuse --air");
    assert_eq!((filled.column("name"), filled.column("faces")), (vec![json!("top")], vec![json!(6)]));
    assert_close(&run(more, "eval - top --json --fuse").parts()[0]["volume"], 24.0 - PI);
}

#[test]
fn regions_come_once_each_and_air_only_on_request() {
    let more = "put top comb tree {u {l brick.r} {l brick.r}}\nattr set rod.r aircode 1";
    let without = run(more, "eval - --json --regions");
    assert_eq!(without.column("path"), ["/brick.r", "/bored.r"]);
    assert!(without.stderr.contains("--air"));
    assert_eq!(run(more, "eval - --json --regions --air").column("name"), ["brick.r", "rod.r", "bored.r"]);
}
