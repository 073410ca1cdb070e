//! Walks down from the root universe, carrying the *cut*: what is left of the boundaries of all the cells above.
//!
//! A boundary that misses a cell is dropped from its cut, and the rest is written in the cell's own coordinates. Most
//! uses of a universe then have the same cut, and share one node.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use super::wanted::{Want, Wishes};
use crate::csg::Affine;
use crate::graph::nest::{Cell, Content, Layout, Nest};
use crate::zone::{Hull, Outline, Vec3, Zone, bounds, is_endless};
use crate::{Place, limits};

/// A node, and the map from its coordinates to those of the group that has it.
pub(super) type Use = (usize, Option<Arc<Affine>>);

/// Each comes after those in it.
pub(super) enum Node {
    /// A cell that is not filled, and the points that are left of it.
    Piece(usize, Zone),
    /// The same for a cell that stands in for something that cannot be walked through.
    Fault(Box<Cell>),
    /// One without a name is no level of a path.
    Group(Option<Arc<str>>, Place, Vec<Use>),
}

/// A lattice, the counts of a block of its elements, and their cells: only one, if all are the same. Plain numbers
/// are hashed and compared many at a time.
pub(super) type Pattern = (usize, [i64; 3], Vec<u32>);

/// A cell's zone without what is evidently empty, and a hull about all that is in it.
type Shape = Rc<(Zone, Option<Hull>)>;

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Key {
    Universe(usize),
    Cell(usize),
    Piece(usize),
    Block(Pattern),
}

pub(super) struct Walk<'a> {
    pub(super) nest: &'a Nest,
    pub(super) wishes: Wishes<'a>,
    /// How far a plane may reach into a hull, and still count as flush with it.
    pub(super) slack: f64,
    pub(super) nodes: Vec<Node>,
    /// How many more cuts may be looked at.
    pub(super) allowance: usize,
    known: FxHashMap<(Key, Zone, Want), Option<usize>>,
    /// Of each cell.
    shapes: Vec<Option<Shape>>,
    /// For each universe: a box about all that is in it.
    reaches: Vec<Option<[Vec3; 2]>>,
    /// The universes that are being walked through.
    path: Vec<usize>,
}

/// Recurses on a stack that grows as needed.
pub(super) fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 8 << 20, step)
}

impl<'a> Walk<'a> {
    pub(super) fn new(nest: &'a Nest, wishes: Wishes<'a>, tolerance: f64) -> Self {
        let (shapes, reaches) = (vec![None; nest.cells.len()], vec![None; nest.universes.len()]);
        let (nodes, known, path) = Default::default();
        Self {
            nest,
            wishes,
            slack: Self::slack(tolerance),
            nodes,
            allowance: limits::CUTS,
            known,
            shapes,
            reaches,
            path,
        }
    }

    pub(super) fn slack(tolerance: f64) -> f64 {
        1e-3 * tolerance
    }

    pub(super) fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn group(&mut self, name: Option<Arc<str>>, place: Place, members: Vec<Use>) -> Option<usize> {
        match (&name, &members[..]) {
            (_, []) => None,
            (None, [(only, None)]) => Some(*only),
            _ => Some(self.push(Node::Group(name, place, members))),
        }
    }

    /// The node that `make` gives, the first time that something is met with this cut.
    pub(super) fn once(
        &mut self,
        key: Key,
        cut: &Zone,
        want: &Want,
        make: impl FnOnce(&mut Self) -> Option<usize>,
    ) -> Option<usize> {
        let key = (key, cut.sorted(), want.clone());
        if let Some(&node) = self.known.get(&key) {
            return node;
        }
        checkpoint();
        self.allowance = self.allowance.checked_sub(1)?;
        let node = deeper(|| make(self));
        self.known.insert(key, node);
        node
    }

    pub(super) fn universe(&mut self, index: usize, cut: &Zone, want: &Want) -> Option<usize> {
        let universe = &self.nest.universes[index];
        let want = &self.wishes.enter(want, universe.name.as_deref())?;
        if self.path.contains(&index) || self.path.len() >= limits::UNIVERSE_LEVELS {
            let cause = match self.path.contains(&index) {
                true => "it contains itself".into(),
                false => format!("it is past the limit of {} levels", limits::UNIVERSE_LEVELS),
            };
            let name = universe.name.clone().unwrap_or_else(|| "universe".into());
            return Some(self.push(Node::Fault(Cell::broken(name, universe.place, cause).into())));
        }
        self.once(Key::Universe(index), cut, want, |walk| {
            walk.path.push(index);
            let members = match &universe.layout {
                Layout::Cells(cells) => {
                    cells.iter().filter_map(|&cell| Some((walk.cell(cell, cut, want)?, None))).collect()
                }
                Layout::Lattice(lattice) => Vec::from_iter(walk.lattice(index, lattice, cut, want)),
            };
            walk.path.pop();
            walk.group(universe.name.clone(), universe.place, members)
        })
    }

    pub(super) fn cell(&mut self, index: usize, cut: &Zone, want: &Want) -> Option<usize> {
        let cell = &self.nest.cells[index];
        let want = &self.wishes.enter(want, cell.name.as_deref())?;
        let is_filled = matches!(cell.content, Content::Fill(..));
        if want.is_some() && matches!(cell.content, Content::Matter(_)) {
            return None;
        }
        let (zone, hull) = &*self.shape(index, 0);
        let Some(hull) = hull else {
            // The user should hear of a cell that is empty by itself, but not once for each use.
            return (!is_filled && self.path.len() <= 1).then(|| self.piece(index, Zone::constant(false)))?;
        };
        let cut = Some(cut.given(zone, hull.points(), self.slack)).filter(|cut| !cut.is(false))?;
        self.once(Key::Cell(index), &cut, want, |walk| {
            let zone = if cut.is(true) { zone.clone() } else { walk.cut(zone, hull, &cut)? };
            match &cell.content {
                Content::Matter(_) => walk.piece(index, zone),
                Content::Broken(_) => walk.piece(index, Zone::constant(true)),
                Content::Fill(universe, map) => {
                    let inner = walk.universe(*universe, &zone.pulled(map), want)?;
                    walk.group(
                        cell.name.clone(),
                        cell.place,
                        vec![(inner, Some(map.clone()).filter(|map| !map.is_identity()))],
                    )
                }
            }
        })
    }

    fn piece(&mut self, cell: usize, zone: Zone) -> Option<usize> {
        self.once(Key::Piece(cell), &zone, &None, |walk| Some(walk.push(Node::Piece(cell, zone.clone()))))
    }

    /// The points of a zone within its hull that are in a cut, with as few sides as are evidently needed.
    fn cut(&self, zone: &Zone, hull: &Hull, cut: &Zone) -> Option<Zone> {
        const MOST_COMPARED: usize = 40;
        let both = Zone::all([cut.clone(), zone.clone()]).enclose(hull.clone(), self.slack)?;
        let mut factors = cut.pruned(&both, self.slack).factors().to_vec();
        if (2..MOST_COMPARED).contains(&factors.len()) {
            for index in 0..factors.len() {
                let own = std::mem::replace(&mut factors[index], Zone::constant(true));
                let others = Zone::all(factors.iter().cloned()).enclose(hull.clone(), self.slack)?;
                factors[index] = own.within(others.points(), self.slack);
            }
        }
        let cut = Zone::all(factors);
        let zone =
            zone.pruned(&both, self.slack).given(&cut, cut.enclose(Hull::space(), self.slack)?.points(), self.slack);
        Some(Zone::all([zone, cut])).filter(|both| !both.is(false))
    }

    fn shape(&mut self, index: usize, level: usize) -> Shape {
        if let Some(known) = &self.shapes[index] {
            return known.clone();
        }
        checkpoint();
        let cell = &self.nest.cells[index];
        let zone = cell.zone.within(Hull::space().points(), 0.0);
        let mut hull = zone.enclose(Hull::space(), self.slack);
        let zone = hull.as_ref().map_or(Zone::constant(false), |hull| zone.pruned(hull, self.slack));
        if let Content::Fill(universe, map) = &cell.content {
            let outline = Outline { ends: deeper(|| self.reach(*universe, level)), ring: None };
            let reach = Zone::solid(Arc::default(), outline, Affine::clone(map));
            hull = hull.and_then(|hull| reach.enclose(hull, 0.0));
        }
        self.shapes[index].insert(Rc::new((zone, hull))).clone()
    }

    fn reach(&mut self, universe: usize, level: usize) -> [Vec3; 2] {
        let endless = [f64::NEG_INFINITY, f64::INFINITY].map(Vec3::repeat);
        let Layout::Cells(cells) = &self.nest.universes[universe].layout else { return endless };
        if self.reaches[universe].is_none() && level < limits::UNIVERSE_LEVELS {
            // This is what a universe that contains itself finds.
            self.reaches[universe] = Some(endless);
            let mut ends = Vec::new();
            for &cell in cells {
                ends.extend(self.shape(cell, level + 1).1.iter().flat_map(|hull| bounds(hull.points())));
            }
            let open = |end: f64| if is_endless(end) { end * f64::INFINITY } else { end };
            self.reaches[universe] = Some(bounds(&ends).map(|end| end.map(open)));
        }
        self.reaches[universe].unwrap_or(endless)
    }
}
