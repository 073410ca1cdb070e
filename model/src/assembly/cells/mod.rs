//! Works out the parts of a model of cells: each cell once for each different way in which the cells above cut it.

mod lattice;
mod suspects;
mod walk;
mod wanted;

use std::collections::HashSet;
use std::sync::Arc;

pub use suspects::{Suspect, Suspicion, suspects};
use walk::{Node, Use, Walk};
use wanted::Wishes;

use super::selection::{Grouping, Selection};
use crate::csg::{Affine, HalfSpace, Vector};
use crate::graph::Object;
use crate::graph::nest::{Content, Nest};
use crate::zone::Zone;
use crate::{Error, Graph, limits};

/// The distinct pieces of the chosen cells, and the groups that place them.
pub(super) struct Pieces<'a> {
    graph: &'a Graph,
    nest: &'a Nest,
    nodes: Vec<Node>,
    /// The node of all parts, if there is any. Regions have none.
    top: Option<usize>,
    pub(super) warnings: Vec<String>,
}

impl Walk<'_> {
    /// Adds each cell that is wanted and not filled, by itself.
    fn regions(&mut self, cut: &Zone) {
        let (nest, start, mut seen) = (self.nest, self.wishes.start(), HashSet::new());
        let mut pending = vec![(nest.root, start.clone())];
        if start.is_none() {
            // What fills no cell counts too.
            let filled = nest
                .cells
                .iter()
                .filter_map(|cell| if let Content::Fill(own, _) = cell.content { Some(own) } else { None });
            let filled = HashSet::<_>::from_iter(filled);
            pending.extend((0..nest.universes.len()).filter(|own| !filled.contains(own)).map(|own| (own, None)));
        }
        let mut chosen = Vec::new();
        while let Some((index, want)) = pending.pop() {
            let universe = &nest.universes[index];
            let want =
                self.wishes.enter(&want, universe.name.as_deref()).filter(|want| seen.insert((index, want.clone())));
            for (cell, want) in want.iter().flat_map(|want| universe.cells().into_iter().map(move |cell| (cell, want)))
            {
                match (&nest.cells[cell].content, self.wishes.enter(want, nest.cells[cell].name.as_deref())) {
                    (Content::Fill(inner, _), Some(want)) => pending.push((*inner, want)),
                    (_, Some(None)) => chosen.push(cell),
                    _ => {}
                }
            }
        }
        chosen.sort_unstable();
        // A volume whose copies have shapes of their own has a cell for each, and the first is as it was declared.
        let mut declared = HashSet::new();
        chosen.retain(|&cell| declared.insert((&nest.cells[cell].name, nest.cells[cell].place)));
        for cell in chosen {
            self.push(Node::Piece(cell, Zone::all([nest.cells[cell].zone.clone(), cut.clone()])));
        }
    }
}

impl<'a> Pieces<'a> {
    /// Gives nothing for a model that has no cells.
    pub(super) fn new(graph: &'a Graph, selection: &'a Selection) -> Result<Option<Self>, Error> {
        graph.nest.as_ref().map(|nest| Self::of_nest(graph, nest, selection)).transpose()
    }

    fn of_nest(graph: &'a Graph, nest: &'a Nest, selection: &'a Selection) -> Result<Self, Error> {
        let (mut walk, cut) =
            (Walk::new(nest, Wishes::new(graph, selection)?, selection.tolerance), selection.cuboid());
        let top = match selection.grouping {
            Grouping::Regions => {
                walk.regions(&cut);
                None
            }
            _ => walk.universe(nest.root, &cut, &walk.wishes.start()),
        };
        if walk.allowance == 0 {
            let cause =
                format!("its cells are cut in more than {} different ways; choose less with --box", limits::CUTS);
            return Err(Error::Unreadable { file: graph.file.clone(), cause });
        } else if let Some(path) = walk.wishes.lost() {
            return Err(Error::UnknownPath { file: graph.file.clone(), path: path.into() });
        }
        Ok(Self { graph, nest, top, warnings: walk.wishes.exclusions.warnings(), nodes: walk.nodes })
    }

    fn region(&self, node: &Node) -> Option<Object> {
        match node {
            Node::Piece(cell, zone) => Some(Object::of_cell(&self.nest.cells[*cell], zone.clone())),
            Node::Fault(cell) => Some(Object::of_cell(cell, cell.zone.clone())),
            Node::Group(..) => None,
        }
    }

    fn is_void(&self, node: &Node) -> bool {
        let Node::Piece(cell, _) = node else { return false };
        matches!(&self.nest.cells[*cell].content, Content::Matter(matter) if matter.identity.aircode != 0)
    }

    /// How many parts there are, up to `u64::MAX`.
    pub(super) fn count(&self, air: bool) -> u64 {
        let mut counts = Vec::<u64>::with_capacity(self.nodes.len());
        for node in &self.nodes {
            counts.push(match node {
                Node::Group(.., members) => members.iter().fold(0, |sum, member| counts[member.0].saturating_add(sum)),
                _ => (air || !self.is_void(node)).into(),
            });
        }
        self.top.map_or_else(|| counts.iter().sum(), |top| counts[top])
    }

    /// The graph whose objects are the pieces, each by itself.
    pub(super) fn distinct(&self) -> Graph {
        Graph::linked(&self.graph.file, self.nodes.iter().filter_map(|node| self.region(node)).collect())
    }

    /// The members of each node. A piece has none.
    pub(super) fn members(&self) -> impl Iterator<Item = Option<&[Use]>> {
        let nodes = &self.nodes[..self.top.map_or(0, |top| top + 1)];
        nodes.iter().map(|node| if let Node::Group(.., members) = node { Some(&members[..]) } else { None })
    }

    /// The graph that has a path for each part. Fails if they are too many to list.
    pub(super) fn graph(&self) -> Result<Graph, Error> {
        if self.top.is_none() {
            return Ok(self.distinct());
        } else if self.count(true) > limits::MEMBERS as u64 {
            let (count, limit) = (self.count(true), limits::MEMBERS);
            let cause = format!(
                "it has {count} parts, and at most {limit} can be listed; choose fewer with --box or by name, or use `selvedge mass`"
            );
            return Err(Error::Unreadable { file: self.graph.file.clone(), cause });
        }
        let (mut objects, mut numbers) = (Vec::<Object>::new(), Vec::new());
        for node in &self.nodes {
            numbers.push(objects.len());
            let object = match node {
                Node::Group(Some(name), place, members) => {
                    let members =
                        self.named(members).map(|(node, map)| (numbers[node], &*objects[numbers[node]].name, map));
                    Some(Object::of_members(name.clone(), *place, members))
                }
                _ => self.region(node),
            };
            objects.extend(object.map(|object| Object { hidden: Some(numbers.len() - 1) != self.top, ..object }));
        }
        Ok(Graph::linked(&self.graph.file, objects))
    }

    /// Some members, with those of each group that has no name in its place.
    fn named(&self, members: &[Use]) -> impl Iterator<Item = Use> {
        let mut pending = Vec::from_iter(members.iter().rev().cloned());
        std::iter::from_fn(move || {
            loop {
                let (node, outer) = pending.pop()?;
                let Node::Group(None, _, members) = &self.nodes[node] else { return Some((node, outer)) };
                let product = |inner: &Option<Arc<Affine>>| match (&outer, inner) {
                    (Some(outer), Some(inner)) => Some(outer.after(inner).into()),
                    _ => outer.clone().or(inner.clone()),
                };
                pending.extend(members.iter().rev().map(|(node, inner)| (*node, product(inner))));
            }
        })
    }
}

impl Selection {
    /// Its box, or else all of space.
    pub fn cuboid(&self) -> Zone {
        let sides = self.within.iter().flat_map(|[low, high]| {
            let above = |i: usize| HalfSpace { normal: -&Vector::axis(i), offset: -low[i].clone() };
            (0..3).flat_map(move |i| [above(i), HalfSpace { normal: Vector::axis(i), offset: high[i].clone() }])
        });
        Zone::all(sides.map(|side| Zone::quadric("box".into(), &(&side).into())))
    }

    /// What is left to do on the graph of the pieces.
    pub(super) fn for_pieces(&self) -> Self {
        let excluded = self.excluded.iter().filter(|pattern| pattern.contains('/')).cloned().collect();
        Self { objects: Vec::new(), excluded, within: None, ..self.clone() }
    }
}
