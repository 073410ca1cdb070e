//! Models of cells within cells, as radiation transport has them: what fills a cell is cut to it, and may be a lattice.

use std::sync::Arc;

use super::Identity;
use crate::csg::{Affine, Vector};
use crate::zone::Zone;
use crate::{Place, Warning};

/// What a cell is made of.
#[derive(Clone, Debug, Default)]
pub struct Matter {
    /// Its codes. Void counts as air.
    pub identity: Identity,
    /// Its colour.
    pub color: Option<[u8; 3]>,
    /// In g/cm³, if the model gives it.
    pub density: Option<f64>,
}

/// What is in a cell.
#[derive(Clone, Debug)]
pub enum Content {
    /// One material, so that each use of the cell is a part.
    Matter(Matter),
    /// A universe, under an invertible map from its coordinates to the cell's.
    Fill(usize, Arc<Affine>),
    /// It is unknown, for this reason.
    Broken(String),
}

/// A set of points, and what is in it.
#[derive(Clone, Debug)]
pub struct Cell {
    /// A filled cell without one is no level of a path.
    pub name: Option<Arc<str>>,
    /// Where the file defines it.
    pub place: Place,
    /// Its points, in the coordinates of its universe.
    pub zone: Zone,
    /// What is there.
    pub content: Content,
    /// What each of its parts is told.
    pub warnings: Vec<Warning>,
}

impl Cell {
    /// A cell without warnings.
    pub fn new(name: Option<Arc<str>>, place: Place, zone: Zone, content: Content) -> Self {
        Self { name, place, zone, content, warnings: Vec::new() }
    }

    /// A cell that could not be read.
    pub fn broken(name: Arc<str>, place: Place, cause: String) -> Self {
        Self::new(Some(name), place, Zone::constant(true), Content::Broken(cause))
    }
}

/// Copies of one element at all whole multiples of up to three steps. Each holds a cell, which is cut to it.
#[derive(Clone, Debug)]
pub struct Lattice {
    /// Where the element with the indices 0 has its origin.
    pub origin: Vector,
    /// They are independent, but for those that are zero. Along those, the only index is 0.
    pub steps: [Vector; 3],
    /// In its own coordinates.
    pub element: Zone,
    /// The least indices of the elements that are listed.
    pub first: [i64; 3],
    /// How many are listed along each step.
    pub counts: [i64; 3],
    /// The cell of each, if it has one, with the first index running fastest.
    pub entries: Vec<Option<u32>>,
    /// The cell of all the others.
    pub outer: Option<u32>,
}

/// How a universe is divided.
#[derive(Clone, Debug)]
pub enum Layout {
    /// Into these cells.
    Cells(Vec<usize>),
    /// Into the elements of a lattice.
    Lattice(Box<Lattice>),
}

/// What can fill a cell.
#[derive(Clone, Debug)]
pub struct Universe {
    /// One without a name is no level of a path, and only universes with names fill its cells.
    pub name: Option<Arc<str>>,
    /// Where the file defines it.
    pub place: Place,
    /// Its cells.
    pub layout: Layout,
}

/// A whole model. Cells and universes name each other by their places in these lists.
#[derive(Clone, Debug, Default)]
pub struct Nest {
    /// The universe that fills no cell. It has a name.
    pub root: usize,
    /// They may contain themselves, which is then a fault.
    pub universes: Vec<Universe>,
    /// Those of all universes.
    pub cells: Vec<Cell>,
    /// Whether daughters displace their mother, and are not cut to it. A universe's first cell is then its mother, unless
    /// it is an assembly, and the first factor of that cell's zone is the mother's whole solid.
    pub has_mothers: bool,
}

impl Universe {
    /// Its cells, each once.
    pub(crate) fn cells(&self) -> Vec<usize> {
        match &self.layout {
            Layout::Cells(cells) => cells.clone(),
            Layout::Lattice(lattice) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let runs = lattice.entries.chunk_by(|a, b| a == b).map(|run| run[0]).chain([lattice.outer]);
                runs.flatten().filter(|&cell| seen.insert(cell)).map(|cell| cell as usize).collect()
            }
        }
    }
}
