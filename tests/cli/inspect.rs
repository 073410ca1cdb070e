//! `selvedge inspect`: boxes, faces, edges, rays and points against closed forms.

use std::f64::consts::PI;

use serde_json::{Value, json};

use crate::run::{assert_close, run};

const ROUND: &str = "put ball sph V {1 2 3} A {5 0 0} B {0 5 0} C {0 0 5}
put ring tor V {0 0 0} H {0 .6 .8} r_a 5 r_h 1
put cone tgc V {0 0 0} H {0 0 1} A {2 0 0} B {0 2 0} C {1 0 0} D {0 1 0}
put oval tgc V {0 0 0} H {0 0 1} A {2 0 0} B {0 1 0} C {2 0 0} D {0 1 0}
put turned comb tree {l bored.r {0 -1 0 10  1 0 0 0  0 0 1 0  0 0 0 1}}
put nothing comb region yes tree {- {l rod} {l brick}}
put ground half N {0 0 1} d 0
";

fn inspect(arguments: &str) -> Value {
    let run = run(ROUND, &format!("inspect - {arguments} --json"));
    assert_eq!(run.code, Some(0), "{}{}", run.stdout, run.stderr);
    let [part] = run.parts().try_into().unwrap();
    part
}

#[track_caller]
fn assert_all_close<const N: usize>(values: &Value, expected: [f64; N]) {
    assert_eq!(values.as_array().map(Vec::len), Some(N), "{values}");
    expected.into_iter().enumerate().for_each(|(i, expected)| assert_close(&values[i], expected));
}

fn of_type<'a>(list: &'a Value, kind: &str) -> Vec<&'a Value> {
    list.as_array().unwrap().iter().filter(|item| item["type"] == kind).collect()
}

#[test]
fn the_box_is_tight_about_curved_and_placed_parts() {
    for (object, low, high) in [
        ("ball", [-4.0, -3.0, -2.0], [6.0, 7.0, 8.0]),
        ("ring", [-6.0, -5.0, -4.0], [6.0, 5.0, 4.0]),
        ("turned", [7.0, 0.0, 0.0], [10.0, 2.0, 4.0]),
    ] {
        let part = inspect(object);
        assert_all_close(&part["bounds"][0], low);
        assert_all_close(&part["bounds"][1], high);
    }
}

#[test]
fn a_bored_brick_in_its_place_has_its_hole_and_outward_normals() {
    let part = inspect("turned --faces --edges");
    let [hole] = of_type(&part["faces"], "cylinder").try_into().unwrap();
    assert_close(&hole["area"], 4.0 * PI);
    assert_all_close(&hole["radii"], [0.5]);
    assert_close(&hole["origin"][0], 8.5);
    assert_close(&hole["axis"][2].as_f64().unwrap().abs().into(), 1.0);
    assert_eq!([&hole["primitives"], &hole["sources"]], [&json!(["rod"]), &json!([])]);
    let planes = of_type(&part["faces"], "plane");
    let right = planes.iter().find(|face| face["normal"][0].as_f64().unwrap() > 0.5).unwrap();
    assert_close(&right["origin"][0], 10.0);
    assert_close(&right["area"], 8.0);
    let [lines, circles] = ["line", "circle"].map(|kind| of_type(&part["edges"], kind));
    assert_eq!([planes.len(), lines.len(), circles.len()], [6, 12, 2]);
    assert_close(&lines.iter().map(|edge| edge["length"].as_f64().unwrap()).sum::<f64>().into(), 36.0);
    assert_close(&circles[0]["length"], PI);
    assert!(circles[0]["ends"].is_null() && circles[0]["faces"].as_array().unwrap().contains(&hole["index"]));
}

#[test]
fn spheres_tori_and_cones_have_their_numbers() {
    let ball = &inspect("ball --faces")["faces"][0];
    assert_eq!(ball["type"], "sphere");
    assert_all_close(&ball["origin"], [1.0, 2.0, 3.0]);
    assert_close(&ball["area"], 100.0 * PI);
    let ring = &inspect("ring --faces")["faces"][0];
    assert_all_close(&ring["radii"], [5.0, 1.0]);
    assert_close(&ring["area"], 20.0 * PI * PI);
    let part = inspect("cone --faces");
    let [cone] = of_type(&part["faces"], "cone").try_into().unwrap();
    assert_all_close(&cone["origin"], [0.0, 0.0, 2.0]);
    assert_all_close(&cone["axis"], [0.0, 0.0, -1.0]);
    assert_close(&cone["half_angle"], 45.0);
}

#[test]
fn an_elliptic_cylinder_has_no_radius_but_its_rims_have_two() {
    let part = inspect("oval --faces --edges");
    assert!(of_type(&part["faces"], "cylinder")[0].get("radii").is_none());
    let rim = of_type(&part["edges"], "ellipse")[0];
    assert_all_close(&rim["radii"], [2.0, 1.0]);
    // 8 E(3/4), with the complete elliptic integral of the second kind.
    assert_close(&rim["length"], 9.688448220547675);
}

#[test]
fn a_ray_goes_in_and_out_on_both_sides_of_a_hole() {
    let hits = inspect("bored.r --ray -1,1.5,2,7,0,0")["hits"].clone();
    let column = |field: &str| Value::from_iter(hits.as_array().unwrap().iter().map(|hit| hit[field].clone()));
    assert_all_close(&column("distance"), [1.0, 1.5, 2.5, 3.0]);
    assert_eq!(column("enters"), json!([true, false, true, false]));
    assert_all_close(&hits[1]["at"], [0.5, 1.5, 2.0]);
    assert_eq!(inspect("bored.r --ray 1,1.5,9,0,0,-1")["hits"], json!([]));
}

#[test]
fn a_point_is_inside_on_or_outside() {
    for (point, location, distance) in
        [("1,2,6", "inside", 2.0), ("4,6,3", "boundary", 0.0), ("-5,-6,3", "outside", 5.0)]
    {
        let found = inspect(&format!("ball --point {point}"))["point"].clone();
        assert_eq!(found["location"], location);
        assert_close(&found["distance"], distance);
    }
    assert_all_close(&inspect("turned --point 12,1,1")["point"]["nearest"], [10.0, 1.0, 1.0]);
}

#[test]
fn an_empty_part_has_no_box_and_nothing_is_in_it() {
    let part = inspect("nothing --faces --point 1,1,1 --ray 0,0,0,1,1,1");
    let found = json!([part["status"], part["bounds"], part["faces"], part["hits"], part["point"]["location"]]);
    assert_eq!(found, json!(["empty", null, [], [], "outside"]));
}

#[test]
fn the_text_has_each_answer_and_a_failure_stops_no_other_part() {
    let run = run(ROUND, "inspect - ground rod.r --faces --edges --point 1,1.5,5 --ray 1,1.5,9,0,0,-1");
    assert!(run.code == Some(1) && run.stderr.contains("--box"), "{}", run.stderr);
    for words in [
        "/ground: unbounded",
        "box: 0.5:1.5,1:2,0:4 (1 x 1 x 4)",
        "outside, 1 from",
        "radius 0.5; from rod",
        "3.141592654",
    ] {
        assert!(run.stdout.contains(words), "{words} is missing from {}", run.stdout);
    }
}

#[test]
fn bad_points_and_rays_are_bad_usage() {
    for option in ["--point 1,2", "--point 1,2,inf", "--ray 1,2,3", "--ray 1,2,3,0,0,0"] {
        let run = run("", &format!("inspect - {option}"));
        assert!(run.code == Some(2) && run.stderr.contains("it must be"), "{}", run.stderr);
    }
}
