//! What `eval` reports about single regions, against closed forms.

use std::f64::consts::PI;

use crate::run::{STOCK, assert_close, finish, run, start};

#[test]
fn a_brick_has_its_counts_and_mass_properties() {
    let done = run("", "eval - brick.r --json --verify");
    let part = &done.parts()[0];
    assert_eq!((done.code, done.stderr.as_str()), (Some(0), ""));
    assert_eq!(["name", "path", "status"].map(|field| &part[field]), ["brick.r", "/brick.r", "ok"]);
    assert_eq!(["solids", "shells", "faces", "edges", "vertices"].map(|field| &part[field]), [1, 1, 6, 12, 8]);
    assert_close(&part["volume"], 24.0);
    assert!(part["volume_error"].as_f64().is_some_and(|error| error > 0.0 && error < 1e-11));
    assert_close(&part["area"], 52.0);
    assert_close(&part["centroid"][1], 1.5);
    assert_close(&part["inertia"][2][2], 24.0 * (4.0 + 9.0) / 12.0);
    assert!(part["rungs"]["rur"].is_u64() && part["seconds"].is_f64() && part.get("error").is_none());
}

#[test]
fn a_bore_flush_with_both_faces_goes_through() {
    let part = &run("", "eval - bored.r --json --tolerance 0").parts()[0];
    assert_close(&part["volume"], 24.0 - PI);
    assert_close(&part["area"], 52.0 - PI / 2.0 + 4.0 * PI);
    assert_eq!(part["faces"], 7);
}

#[test]
fn each_status_is_reported_in_order_and_stops_no_other_part() {
    let more = "put nothing comb region yes tree {- {l brick} {l brick}}
        put open half N {0 0 1} d 0
        put blob metaball
        put broken ell V {0 0 inf} A {1 0 0} B {0 1 0} C {0 0 1}";
    let done = run(more, "eval - --json --threads 3 nothing open blob broken brick.r");
    assert_eq!(done.column("status"), ["empty", "unbounded", "unsupported", "failed", "ok"]);
    assert_eq!((done.code, &done.parts()[0]["volume"]), (Some(1), &0.0.into()));
    assert!(done.parts()[2]["error"].as_str().unwrap().contains("metaball"));
    assert!(done.parts()[3]["error"].as_str().unwrap().contains("line 10: 'broken'"));
    assert_eq!(run(more, "eval - --json nothing").code, Some(0));
}

#[test]
fn a_part_that_runs_out_of_time_says_so() {
    let done = run("", "eval - bored.r --json --timeout 1e-9");
    assert_eq!((done.code, done.column("status")), (Some(1), vec!["timeout".into()]));
}

#[test]
fn a_missing_member_is_a_warning_and_under_strict_an_error() {
    let more = "put r comb region yes tree {- {l brick} {l gone}}\nput g comb tree {u {l brick.r} {l gone}}";
    let lenient = run(more, "eval - r --json");
    assert_eq!((lenient.code, lenient.column("status")), (Some(0), vec!["ok".into()]));
    assert!(lenient.parts()[0]["warnings"][0].as_str().unwrap().contains("'gone' is missing"));
    let strict = run(more, "eval - r --json --strict");
    assert_eq!((strict.code, strict.column("status")), (Some(1), vec!["failed".into()]));
    assert_eq!(["eval - g", "eval - g --strict"].map(|arguments| run(more, arguments).code), [Some(0), Some(1)]);
}

#[test]
fn the_table_has_a_heading_and_a_row_for_each_part() {
    let done = run("", "eval - brick.r");
    let rows: Vec<Vec<_>> = done.stdout.lines().map(|line| line.split_whitespace().collect()).collect();
    assert_eq!((rows.len(), rows[0][0], rows[1][7]), (2, "status", "/brick.r"));
    assert_eq!(rows[1][..6], ["ok", "24", "52", "6", "12", "8"]);
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = tempfile::tempdir().unwrap();
    for (arguments, code) in [("eval - --json", 1), ("eval -", 1), ("ls -", 0), ("eval - --json -o all.stl", 0)] {
        let mut child = start(folder.path(), arguments);
        drop(child.stdout.take());
        let done = finish(child, STOCK);
        assert!(done.code == Some(code) && !done.stderr.contains("panic"), "{arguments}: {}", done.stderr);
    }
    assert!(folder.path().join("all.stl").exists());
}
