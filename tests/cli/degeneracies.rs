//! `selvedge degeneracies` and `selvedge harness`.

use serde_json::{Value, json};

use crate::run::{assert_close, run, run_in};

const RESTING: &str = "put ball ell V {1 1 5.0001} A {1 0 0} B {0 1 0} C {0 0 1}
put resting.r comb region yes tree {u {l brick} {l ball}}
put moved comb region no tree {l resting.r {1 0 0 10 0 1 0 0 0 0 1 0 0 0 0 1}}
put blob metaball method 1 thresh 1 PL {}
put blob.r comb region yes tree {u {l brick} {l blob}}
";

#[test]
fn each_part_lists_its_degeneracies_where_the_assembly_has_them() {
    let parts = run(RESTING, "degeneracies - bored.r brick.r moved --json").parts();
    let [bored, brick, moved] = [0, 1, 2].map(|part| parts[part]["degeneracies"].as_array().unwrap());
    assert_eq!(bored.len(), 2);
    assert!(bored.iter().all(|found| found["kind"] == "coincident-surfaces" && found["exact"] == true));
    assert!(brick.is_empty());
    assert_eq!((&moved[0]["kind"], &moved[0]["exact"]), (&json!("tangent-at-point"), &json!(false)));
    assert_eq!(moved[0]["primitives"], json!(["brick", "ball"]));
    assert_close(&moved[0]["at"][0], 11.0);
}

#[test]
fn a_part_that_cannot_be_searched_leaves_the_others() {
    let text = run(RESTING, "degeneracies - blob.r resting.r --tolerance 0");
    assert_eq!(text.code, Some(1));
    assert_eq!(text.stdout, "/blob.r: unsupported\n/resting.r: in general position\n");
    assert!(text.stderr.contains("metaball"), "{}", text.stderr);
}

#[test]
fn a_short_harness_run_passes_with_every_kind() {
    let table = run("", "harness --scenes 350");
    assert_eq!(table.code, Some(0), "{}", table.stderr);
    let mut kinds: Vec<_> = table.stdout.lines().skip(1).filter_map(|row| row.split(' ').next()).collect();
    kinds.dedup();
    assert_eq!(kinds.len(), 7 + 1, "{}", table.stdout);
}

#[test]
fn a_sphere_is_planted_to_touch_a_revolved_surface_at_a_point_alone() {
    let table = run("", "harness --kind tangent-at-point --surfaces ellipsoid --scenes 56");
    assert_eq!(table.code, Some(0), "{}", table.stderr);
}

#[test]
fn an_exported_scene_gives_its_expected_answers() {
    let folder = tempfile::tempdir().unwrap();
    let export =
        run_in(folder.path(), "", "harness --kind tangent-at-point --surfaces cone,torus --scenes 9 --export out");
    assert_eq!(export.code, Some(0), "{}", export.stderr);
    let answers = std::fs::read_to_string(folder.path().join("out/expected.jsonl")).unwrap();
    assert_eq!(answers.lines().count(), 9);
    for answer in answers.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let scene = format!("out/{} {} --tolerance 0 --json", answer["file"], answer["region"]).replace('"', "");
        let found = run_in(folder.path(), "", &format!("degeneracies {scene}")).stdout;
        assert_eq!(found.contains("tangent-at-point"), answer["degenerate"] == true, "{scene}");
        assert_close(
            &run_in(folder.path(), "", &format!("eval {scene}")).parts()[0]["volume"],
            answer["volume"].as_f64().unwrap(),
        );
    }
    assert_eq!(run("", "harness --kind singular-point --surfaces plane").code, Some(2));
}
