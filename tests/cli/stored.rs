//! What a release wrote is still what its version number means.

use serde_json::Value;

use crate::run::{finish, start};

/// The points inside an edge only show its course, and any others may.
fn without_samples(bytes: &[u8]) -> Value {
    let mut file: Value = serde_json::from_slice(bytes).unwrap();
    for brep in file["breps"].as_array_mut().unwrap() {
        for edge in brep["edges"].as_array_mut().unwrap() {
            let points = edge["points"].as_array_mut().unwrap();
            points.drain(1..points.len() - 1);
        }
    }
    file
}

#[test]
fn exact_json_is_as_version_1_stored_it() {
    let folder = tempfile::tempdir().unwrap();
    finish(start(folder.path(), "eval - -o now.json"), include_str!("stored/model.asc"));
    let now = std::fs::read(folder.path().join("now.json")).unwrap();
    assert_eq!(without_samples(&now), without_samples(include_bytes!("stored/version-1.json")));
}
