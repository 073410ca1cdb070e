//! Questions about everything below an object, answered without unfolding it.

use std::collections::HashSet;

use crate::Database;
use crate::database::{Body, Kind};

/// The roots and all the objects below them, each once, in the order in which a reader of the tree meets them.
pub fn reachable(database: &Database, roots: &[usize]) -> Vec<usize> {
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    let mut pending: Vec<_> = roots.iter().rev().copied().collect();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            found.push(id);
            pending.extend(database.objects[id].members().iter().rev().filter_map(|member| member.target));
        }
    }
    found
}

/// What could make an object's shape depend on where it is used.
#[derive(Clone, Copy, Default)]
pub struct Survey {
    /// It lies on a cycle, which is cut at a place that depends on the path.
    pub cyclic: bool,
    /// It holds a solid with a plain length, which not every scaling reaches.
    pub has_lengths: bool,
}

impl Survey {
    pub fn new(database: &Database, root: usize) -> Self {
        let below = reachable(database, &[root]);
        let objects = || below.iter().map(|&id| &database.objects[id]);
        let has_length = |kind: &Kind| !kind.maps_truly() && !matches!(kind, Kind::Half | Kind::Arbn);
        Self {
            cyclic: objects().flat_map(|object| object.members()).any(|member| member.target == Some(root)),
            has_lengths: objects().any(|object| matches!(&object.body, Body::Solid(solid) if has_length(&solid.kind))),
        }
    }
}
