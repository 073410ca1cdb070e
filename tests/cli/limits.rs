//! A part that needs too much time or memory costs only itself.

use std::fs;

use crate::run::{run_in, stl_volume};

/// At the chord of these tests, its mesh would have tens of millions of triangles.
const GLOBE: &str = "put globe sph V {0 0 0} A {1000 0 0} B {0 1000 0} C {0 0 1000}";

#[test]
fn a_mesh_that_passes_a_limit_costs_only_its_own_part() {
    for (limit, status, cause) in
        [("--timeout 2", "timeout", "time limit"), ("--memory 40", "failed", "limit of 40 MiB")]
    {
        let folder = tempfile::tempdir().unwrap();
        let command = format!("eval - brick.r globe bored.r --json --threads 2 --chord 0.0005 -o all.stl {limit}");
        let done = run_in(folder.path(), GLOBE, &command);
        assert_eq!((done.code, done.column("status")), (Some(1), ["ok", status, "ok"].map(Into::into).into()));
        assert!(done.parts()[1]["error"].as_str().unwrap().contains(cause));
        assert!((stl_volume(&folder.path().join("all.stl")) - (48.0 - std::f64::consts::PI)).abs() < 0.01);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_can_get_no_more_memory_says_so_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("model.asc"), GLOBE).unwrap();
    let script = "ulimit -c 0; ulimit -v 400000; exec \"$0\" eval model.asc --threads 1 --chord 0.0005 -o all.stl";
    let mut shell = std::process::Command::new("sh");
    let done = shell.current_dir(folder.path()).args(["-c", script, env!("CARGO_BIN_EXE_selvedge")]).output().unwrap();
    assert!(!done.status.success() && String::from_utf8_lossy(&done.stderr).contains("out of memory"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
