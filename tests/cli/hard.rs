//! Small scenes that are hard to mesh or to round. `.ci/run` also has Open CASCADE read the STEP of each.

use std::path::Path;

use crate::run::{finish, start, stl_volume};

#[test]
fn each_has_a_mesh_and_a_step_file() {
    let scenes = Vec::from_iter(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/hard").read_dir().unwrap());
    assert!(!scenes.is_empty());
    for path in scenes.into_iter().map(|entry| entry.unwrap().path()) {
        let folder = tempfile::tempdir().unwrap();
        let child = start(folder.path(), "eval - --json --verify -o part.step -o part.stl");
        let [part] = finish(child, &std::fs::read_to_string(&path).unwrap()).parts().try_into().unwrap();
        assert_eq!(part["status"], "ok", "{path:?}: {part}");
        let share = stl_volume(&folder.path().join("part.stl")) / part["volume"].as_f64().unwrap();
        assert!((share - 1.0).abs() < 0.05, "{path:?}: the mesh has {share} of the volume");
        assert!(std::fs::read_to_string(folder.path().join("part.step")).unwrap().contains("CLOSED_SHELL"), "{path:?}");
    }
}

#[test]
fn a_sliver_along_a_meridian_does_not_become_the_whole_torus() {
    let model = "title {A sliver at the start of a bend}
units mm
put p0 epa V {-0.01 0.01 0} H {0 0 0.02} A {1 0 0} r_1 0.02 r_2 0.01
put p1 pipe V0 {0 0.01 -0.01} O0 0.02 I0 0 R0 0.02 V1 {0 0.01 0.02} O1 0.02 I1 0 R1 0.02 \
V2 {0 -0.02 0.02} O2 0.02 I2 0 R2 0.02
put p2 ell V {0 0 1000000} A {0 0 1000000} B {0 2000000 0} C {-3000000 0 0}
put r comb region yes tree {- {- {l p0} {l p1}} {l p2}}
";
    let folder = tempfile::tempdir().unwrap();
    let [part] = finish(start(folder.path(), "eval - --json -o part.step"), model).parts().try_into().unwrap();
    assert_eq!(part["status"], "ok");
    assert!(part["warnings"].to_string().contains("too thin for STEP"), "{part}");
}
