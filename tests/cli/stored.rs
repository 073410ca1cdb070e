//! What a release wrote is still what its version number means.

use serde_json::{Value, json};

use crate::run::{finish, start};

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn sorted(items: impl Iterator<Item = Value>) -> Value {
    let mut items: Vec<_> = items.collect();
    items.sort_by_cached_key(Value::to_string);
    items.into()
}

/// A B-rep with each reference replaced by what it refers to, since the order of its lists means nothing.
fn resolved(brep: &Value) -> Value {
    let get = |kind: &str, index: &Value| &brep[kind][index.as_u64().unwrap() as usize];
    let uses = |walk: &Value, coedge: &Value| list(&walk["coedges"]).contains(coedge);
    let face_of = |coedge: &Value| {
        list(&brep["faces"]).iter().find(|face| list(&face["loops"]).iter().any(|walk| uses(walk, coedge))).unwrap()
    };
    let coedge = |index: &Value| {
        let (coedge, edge) = (get("coedges", index), get("edges", &get("coedges", index)["edge"]));
        let ends = edge["ends"].as_array().into_iter().flatten().map(|end| get("vertices", end));
        // The points inside an edge only show its course, and any others may.
        let points = [list(&edge["points"]).first(), list(&edge["points"]).last()];
        let mut ends: Vec<_> = ends.zip(points).collect();
        if coedge["forward"] == false {
            ends.reverse();
        }
        json!([ends, get("surfaces", &face_of(&coedge["mate"])["surface"])["equation"]])
    };
    let walk = |walk: &Value| {
        let coedges: Vec<_> = list(&walk["coedges"]).iter().map(coedge).collect();
        let steps = coedges.iter().zip(coedges.iter().cycle().skip(1)).map(|step| json!(step));
        json!([sorted(steps), walk["apex"].is_u64().then(|| get("vertices", &walk["apex"]))])
    };
    let face = |index: &Value| {
        let mut face = get("faces", index).clone();
        face["surface"] = get("surfaces", &face["surface"]).clone();
        face["loops"] = sorted(list(&face["loops"]).iter().map(walk));
        face
    };
    let shell = |index: &Value| sorted(list(get("shells", index)).iter().map(face));
    let solid = |solid: &Value| json!([shell(&solid["outer"]), sorted(list(&solid["voids"]).iter().map(shell))]);
    let sizes: Vec<_> = brep.as_object().unwrap().iter().map(|(kind, items)| (kind, list(items).len())).collect();
    json!([sizes, sorted(list(&brep["solids"]).iter().map(solid))])
}

fn meaning(bytes: &[u8]) -> Value {
    let mut file: Value = serde_json::from_slice(bytes).unwrap();
    file["breps"] = list(&file["breps"]).iter().map(resolved).collect();
    file
}

#[test]
fn exact_json_is_as_version_1_stored_it() {
    let folder = tempfile::tempdir().unwrap();
    finish(start(folder.path(), "eval - -o now.json"), include_str!("stored/model.asc"));
    let now = std::fs::read(folder.path().join("now.json")).unwrap();
    assert_eq!(meaning(&now), meaning(include_bytes!("stored/version-1.json")));
}
