//! Questions about everything below each object, answered for all at once and without unfolding any.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Definition, Object};

/// What could make an object's shape depend on where it is used.
#[derive(Debug)]
pub(crate) struct Survey {
    /// Whether each lies on a cycle, which is cut at a place that depends on the path.
    pub(crate) cyclic: Vec<bool>,
    /// Whether each holds a solid with a plain length, which not every scaling reaches.
    pub(crate) has_lengths: Vec<bool>,
    /// All objects. Each comes after its members, unless they share a cycle.
    pub(crate) upward: Vec<usize>,
}

impl Survey {
    pub(super) fn new(objects: &[Object]) -> Self {
        let targets = |id: usize| objects[id].members().iter().filter_map(|member| member.target);
        let mut uses = DiGraph::<(), ()>::new();
        for _ in objects {
            uses.add_node(());
        }
        uses.extend_with_edges((0..objects.len()).flat_map(|id| targets(id).map(move |to| (id as u32, to as u32))));
        let unknown = vec![false; objects.len()];
        let mut survey = Self { cyclic: unknown.clone(), has_lengths: unknown, upward: Vec::new() };
        for component in kosaraju_scc(&uses) {
            let ids = || component.iter().copied().map(NodeIndex::index);
            let has_lengths = ids().any(|id| match &objects[id].definition {
                Definition::Template(template) => template.has_lengths(),
                _ => targets(id).any(|target| survey.has_lengths[target]),
            });
            for id in ids() {
                survey.cyclic[id] = component.len() > 1 || targets(id).any(|target| target == id);
                survey.has_lengths[id] = has_lengths;
                survey.upward.push(id);
            }
        }
        survey
    }
}
