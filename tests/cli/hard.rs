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
