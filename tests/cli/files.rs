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
    let (folder, formats) = (tempfile::tempdir().unwrap(), ["step", "stl", "obj", "3mf", "glb", "json", "png"]);
    let paths = formats.map(|format| format!("-o all.{format}")).join(" ");
    let bytes = [1, 4].map(|threads| {
        run_in(folder.path(), MIRRORED, &format!("eval - --threads {threads} {paths}"));
        formats.map(|format| fs::read(folder.path().join(format!("all.{format}"))).unwrap())
    });
    assert!(bytes[0] == bytes[1]);
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_grow_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let names = ["all.step", "all.3mf", "all.obj", "all.png", "bored.r.glb"];
    names.iter().for_each(|name| fs::write(folder.path().join(name), "old").unwrap());
    fs::write(folder.path().join("model.asc"), crate::run::STOCK).unwrap();
    let script = "trap '' XFSZ; ulimit -f 4; exec \"$0\" eval model.asc bored.r --chord 1e-5 -o all.step -o all.3mf -o all.obj -o all.png -o {name}.glb";
    let mut shell = std::process::Command::new("sh");
    let done = shell.current_dir(folder.path()).args(["-c", script, env!("CARGO_BIN_EXE_selvedge")]).output().unwrap();
    assert_eq!(
        (done.status.code(), String::from_utf8_lossy(&done.stderr).matches("cannot write").count()),
        (Some(1), 5)
    );
    assert!(names.iter().all(|name| fs::read(folder.path().join(name)).unwrap() == b"old"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 6);
}

/// Sends a signal to a run whose file is unfinished. Gives its exit status and its messages.
#[cfg(unix)]
fn signalled(signal: &str) -> (Option<i32>, String) {
    use std::io::{Read, Write};

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("all.step"), "old").unwrap();
    // The reports overfill the pipe, so the run waits with its file unfinished.
    let tree = (0..12).map(|level| format!("put g{} comb tree {{u {{l g{level}}} {{l g{level}}}}}\n", level + 1));
    let model = format!("{}put g0 comb tree {{l brick.r}}\n{}", crate::run::STOCK, tree.collect::<String>());
    let mut child = crate::run::start(folder.path(), "eval - g12 --json -o all.step");
    child.stdin.take().unwrap().write_all(model.as_bytes()).unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    std::process::Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
    let code = child.wait().unwrap().code();
    let messages = std::io::read_to_string(child.stderr.take().unwrap()).unwrap();
    assert_eq!(fs::read(folder.path().join("all.step")).unwrap(), b"old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    (code, messages)
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_the_old_file_and_nothing_else() {
    assert_eq!(signalled("INT"), (Some(130), String::new()));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_is_killed_says_so_and_leaves_the_old_file_and_nothing_else() {
    let (code, messages) = signalled("KILL");
    assert!(code.is_none() && messages.contains("ran out of memory, or was killed"), "{messages}");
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
