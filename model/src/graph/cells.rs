//! The objects that stand for cells and universes.

use std::sync::Arc;

use super::nest::{Cell, Content, Layout, Nest};
use super::{Combination, Definition, Graph, Lowered, Matrix, Member, Object, Recipe};
use crate::csg::{Affine, Operator};
use crate::zone::Zone;
use crate::{Error, Place, Warning};

/// A cell, or what is left of it in some place.
#[derive(Debug)]
struct Piece {
    zone: Zone,
    warnings: Vec<Warning>,
    is_void: bool,
}

impl Recipe for Piece {
    fn kind(&self) -> &str {
        if self.is_void { "void cell" } else { "cell" }
    }

    fn lower(&self, _tolerance: f64, _air: bool) -> Result<Lowered, Error> {
        Ok(Lowered { csg: self.zone.tree(), warnings: self.warnings.clone() })
    }
}

impl Object {
    /// The region that has these points of a cell which is not filled.
    pub(crate) fn of_cell(cell: &Cell, zone: Zone) -> Self {
        let (definition, matter) = match &cell.content {
            Content::Matter(matter) => {
                let piece = Piece { zone, warnings: cell.warnings.clone(), is_void: matter.identity.aircode != 0 };
                (Definition::Recipe(Box::new(piece)), matter.clone())
            }
            Content::Broken(cause) => (Definition::Corrupt(cause.clone()), Default::default()),
            Content::Fill(..) => unreachable!("a filled cell is a group"),
        };
        let object = Self::new(cell.name.clone().unwrap_or_default(), cell.place, definition);
        Self { region: Some(matter.identity), color: matter.color, density: matter.density, ..object }
    }

    /// A group of objects that are given by their places, since their names need not be unique.
    pub(crate) fn of_members<'a>(
        name: Arc<str>,
        place: Place,
        members: impl Iterator<Item = (usize, &'a str, Option<Arc<Affine>>)>,
    ) -> Self {
        let member = |(target, name, map): (usize, &str, Option<Arc<Affine>>)| {
            let matrix = map.filter(|map| !map.is_identity()).map(|map| map as Arc<dyn Matrix>);
            (Operator::Union, Member { name: name.into(), target: Some(target), matrix })
        };
        Self::new(name, place, Definition::Combination(Combination::from_list(members.map(member).collect())))
    }
}

impl Nest {
    /// The objects that a cell stands for in a listing, with the map of each. The universes come first among those.
    fn listed(&self, cell: usize) -> Vec<(usize, &str, Option<Arc<Affine>>)> {
        match (&self.cells[cell].name, &self.cells[cell].content) {
            (None, Content::Fill(universe, map)) => self.filling(*universe, map),
            (name, _) => vec![(self.universes.len() + cell, name.as_deref().unwrap_or_default(), None)],
        }
    }

    fn filling(&self, universe: usize, map: &Arc<Affine>) -> Vec<(usize, &str, Option<Arc<Affine>>)> {
        let members = match &self.universes[universe].name {
            Some(name) => vec![(universe, &**name, None)],
            None => self.universes[universe].cells().into_iter().flat_map(|cell| self.listed(cell)).collect(),
        };
        members.into_iter().map(|(target, name, _)| (target, name, Some(map.clone()))).collect()
    }
}

impl Graph {
    /// The graph of a model of cells. Its objects only list the model: a lattice has each of its universes once, and
    /// nothing is cut to what it fills. An [`Assembly`](crate::Assembly) works the parts out from the cells.
    pub fn of_cells(file: &str, nest: Nest) -> Self {
        let universes = nest.universes.iter().enumerate().map(|(index, universe)| {
            let mut members = Vec::from_iter(universe.cells().into_iter().flat_map(|cell| nest.listed(cell)));
            if matches!(universe.layout, Layout::Lattice(_)) {
                members.iter_mut().for_each(|member| member.2 = None);
            }
            let name = universe.name.clone().unwrap_or_default();
            Object { hidden: index != nest.root, ..Object::of_members(name, universe.place, members.into_iter()) }
        });
        let cells = nest.cells.iter().map(|cell| {
            let object = match &cell.content {
                Content::Fill(universe, map) => {
                    let members = if cell.name.is_some() { nest.filling(*universe, map) } else { Vec::new() };
                    Object::of_members(cell.name.clone().unwrap_or_default(), cell.place, members.into_iter())
                }
                _ => Object::of_cell(cell, Zone::constant(false)),
            };
            Object { hidden: true, ..object }
        });
        let mut graph = Self::linked(file, universes.chain(cells).collect());
        graph.nest = Some(nest);
        graph
    }
}
