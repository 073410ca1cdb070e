//! Gives the entities of a boundary their indices.

use selvedge_brep::Brep;
use selvedge_brep::topology::{CoedgeId, EdgeId, FaceId, LumpId, ShellId, VertexId};
use slotmap::{Key, SecondaryMap, SlotMap};

/// Numbers the keys of one kind from 0.
pub(super) struct Places<K: Key> {
    pub(super) keys: Vec<K>,
    indices: SecondaryMap<K, usize>,
}

impl<K: Key> Places<K> {
    fn new<V>(entities: &SlotMap<K, V>) -> Self {
        Self { keys: entities.keys().collect(), indices: entities.keys().zip(0..).collect() }
    }

    pub(super) fn index(&self, key: K) -> usize {
        self.indices[key]
    }
}

pub(super) struct Numbering {
    pub(super) solids: Places<LumpId>,
    pub(super) shells: Places<ShellId>,
    pub(super) faces: Places<FaceId>,
    pub(super) coedges: Places<CoedgeId>,
    pub(super) edges: Places<EdgeId>,
    pub(super) vertices: Places<VertexId>,
}

impl Numbering {
    pub(super) fn new(brep: &Brep) -> Self {
        Self {
            solids: Places::new(&brep.solids),
            shells: Places::new(&brep.shells),
            faces: Places::new(&brep.faces),
            coedges: Places::new(&brep.coedges),
            edges: Places::new(&brep.edges),
            vertices: Places::new(&brep.vertices),
        }
    }
}
