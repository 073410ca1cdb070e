//! The parts of a selection with all their places, in a form that need not list them.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::cells::Pieces;
use super::{Assembly, Grouping, Selection};
use crate::{Error, Graph};

/// One use of a node in a later one.
#[derive(Clone, Copy, Debug)]
pub struct Placing {
    /// The node.
    pub node: usize,
    /// The linear part of its map.
    pub linear: Matrix3<f64>,
    /// Where its origin goes.
    pub offset: Vector3<f64>,
}

/// Nodes that share their members. The first are the parts of an assembly, and the last holds every instance.
pub struct Census {
    /// The members of the nodes after the parts.
    pub groups: Vec<Vec<Placing>>,
    /// Whether the model is one of cells.
    pub has_cells: bool,
}

impl Placing {
    fn unmoved(node: usize) -> Self {
        Self { node, linear: Matrix3::identity(), offset: Vector3::zeros() }
    }
}

impl Census {
    /// The parts that have to be evaluated, and where they go. Only a model of cells has more instances than those.
    pub fn take(graph: &Arc<Graph>, selection: &Selection) -> Result<(Assembly, Self), Error> {
        let is_plain = selection.grouping == Grouping::Instances && selection.for_pieces().excluded.is_empty();
        let Some(pieces) = is_plain.then(|| Pieces::new(graph, selection)).transpose()?.flatten() else {
            let assembly = Assembly::new(graph, selection)?;
            let groups = vec![(0..assembly.parts.len()).map(Placing::unmoved).collect()];
            return Ok((assembly, Self { groups, has_cells: graph.nest.is_some() }));
        };
        let distinct = Arc::new(pieces.distinct());
        let assembly = Assembly::listed(&distinct, &selection.for_pieces())?;
        let mut parts = vec![None; distinct.objects.len()];
        assembly.parts.iter().enumerate().for_each(|(index, part)| parts[part.object] = Some(index));
        let (mut parts, mut numbers, mut groups) = (parts.into_iter(), Vec::<Option<usize>>::new(), Vec::new());
        for members in pieces.members() {
            let Some(members) = members else {
                numbers.push(parts.next().flatten());
                continue;
            };
            let placings = members.iter().filter_map(|(node, map)| {
                let unmoved = Placing::unmoved(numbers[*node]?);
                Some(map.as_ref().map_or(unmoved, |map| Placing {
                    linear: map.rough(),
                    offset: map.origin.to_f64(),
                    ..unmoved
                }))
            });
            groups.push(placings.collect());
            numbers.push(Some(assembly.parts.len() + groups.len() - 1));
        }
        groups.push(numbers.last().into_iter().flatten().copied().map(Placing::unmoved).collect());
        Ok((assembly.warned(pieces.warnings), Self { groups, has_cells: true }))
    }
}
