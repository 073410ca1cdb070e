//! What `-o` writes, and what it leaves alone.

use std::f64::consts::PI;
use std::fs;

use serde_json::json;

use crate::run::{run_in, stl_volume};

const MIRRORED: &str = "put top comb tree {u {l brick.r} {l brick.r {-1 0 0 -1  0 1 0 0  0 0 1 0  0 0 0 1}}}";

#[test]
fn one_file_holds_all_parts_and_a_mirrored_one_faces_outward() {
    let folder = tempfile::tempdir().unwrap();
    let done = run_in(folder.path(), MIRRORED, "eval - top --json -o all.STL");
    assert_eq!((done.code, done.column("files")), (Some(0), vec![json!(["all.STL"]); 2]));
    assert!((stl_volume(&folder.path().join("all.STL")) - 48.0).abs() < 1e-4);
}

#[test]
fn a_mesh_keeps_to_the_chord_when_a_copy_is_enlarged() {
    let folder = tempfile::tempdir().unwrap();
    let more = "put top comb tree {l rod.r {1 0 0 0  0 1 0 0  0 0 1 0  0 0 0 0.01}}";
    run_in(folder.path(), more, "eval - top --chord 0.01 -o rod.stl");
    assert!((stl_volume(&folder.path().join("rod.stl")) - PI * 1e6).abs() < 0.01 * PI * 100.0 * 400.0);
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let folder = tempfile::tempdir().unwrap();
    let bytes = [1, 4].map(|threads| {
        run_in(folder.path(), MIRRORED, &format!("eval - --threads {threads} -o all.stl"));
        fs::read(folder.path().join("all.stl")).unwrap()
    });
    assert_eq!(bytes[0], bytes[1]);
}

#[test]
fn each_part_gets_a_file_of_its_own_inside_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("out")).unwrap();
    let more = format!("{MIRRORED}\nput ../up comb region yes tree {{l brick}}");
    let done = run_in(folder.path(), &more, "eval - top ../up --json -o out/{name}.stl");
    let files = ["out/brick.r.stl", "out/brick.r~2.stl", "out/_._up.stl"];
    assert_eq!(done.column("files"), files.map(|file| json!([file])));
    assert!(files.iter().all(|file| folder.path().join(file).is_file()));
    assert_eq!([".", "out"].map(|inner| fs::read_dir(folder.path().join(inner)).unwrap().count()), [1, 3]);
}

#[test]
fn an_old_file_survives_a_run_that_makes_no_mesh() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.stl"), "old").unwrap();
    assert_eq!(run_in(folder.path(), "put blob metaball", "eval - blob -o all.stl").code, Some(1));
    assert_eq!(fs::read_to_string(folder.path().join("all.stl")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
