//! The places in a model of cells that may be in two cells or in none, each once for each different way in which it is cut.
//!
//! Such a fault belongs to one universe. So a second nest is made, whose universes hold those places where the first has
//! its materials, and the ordinary walk finds where they end up and how often.

mod mothers;
mod pairs;

use std::sync::Arc;

use super::Pieces;
use super::walk::{Node, Walk};
use crate::assembly::{Grouping, Selection};
use crate::csg::Affine;
use crate::graph::nest::{Cell, Content, Layout, Matter, Nest};
use crate::zone::{Hull, Vec3, Zone, bounds, is_endless};
use crate::{Error, Graph, Place};

/// Finds the pairs of boxes that meet, each with the lower index first.
pub type Meeting<'a> = &'a dyn Fn(&[[Vec3; 2]]) -> Vec<[usize; 2]>;

/// What may be wrong. Names are paths from a universe.
#[derive(Debug)]
pub enum Suspicion {
    /// Two cells share points.
    Overlap([String; 2]),
    /// A daughter has points outside its mother.
    Protrusion([String; 2]),
    /// Some points are in none of these cells, which are all that a universe has. A lattice lists none.
    Gap(Vec<(String, Zone)>),
    /// A cell could not be read, for this reason.
    Broken(String, String),
}

/// The copies of one suspicion that are cut alike.
#[derive(Debug)]
pub struct Suspect {
    /// Its other cuts share it.
    pub suspicion: Arc<Suspicion>,
    /// The points in doubt, in the coordinates of its universe. For a gap, those that the cells have to fill.
    pub zone: Zone,
    /// A box about the points in doubt, as far as they are near the surfaces.
    pub bounds: [Vec3; 2],
    /// The path of its universe at the first copy.
    pub path: String,
    /// The map from there to the top object.
    pub motion: Affine,
    /// How many copies there are, up to `u64::MAX`.
    pub count: u64,
}

/// The nest of the suspicions, as it is being made.
struct Doubts<'a> {
    source: &'a Nest,
    nest: Nest,
    /// Those of the cells that were added.
    suspicions: Vec<Option<Arc<Suspicion>>>,
    meeting: Meeting<'a>,
    slack: f64,
}

fn uncovered(cells: &[(String, Zone)]) -> Zone {
    Zone::all(cells.iter().map(|(_, zone)| !zone))
}

impl Doubts<'_> {
    fn add(&mut self, place: Place, zone: Zone, content: Content, suspicion: Option<Suspicion>) -> usize {
        self.nest.cells.push(Cell::new(None, place, zone, content));
        self.suspicions.push(suspicion.map(Arc::new));
        self.nest.cells.len() - 1
    }

    fn suspect(&mut self, place: Place, zone: Zone, suspicion: Suspicion) -> usize {
        self.add(place, zone, Content::Matter(Matter::default()), Some(suspicion))
    }

    /// Puts the suspicions of a universe in the place of its materials.
    fn replace(&mut self, index: usize, gaps: bool) {
        let (source, place) = (self.source, self.source.universes[index].place);
        let is_kept = |&cell: &usize| !matches!(source.cells[cell].content, Content::Matter(_));
        let cells = match &source.universes[index].layout {
            Layout::Cells(cells) => cells,
            Layout::Lattice(_) => {
                let gap = gaps.then(|| self.suspect(place, Zone::constant(true), Suspicion::Gap(Vec::new())) as u32);
                let Layout::Lattice(lattice) = &mut self.nest.universes[index].layout else { return };
                for entry in lattice.entries.iter_mut().chain([&mut lattice.outer]) {
                    *entry = entry.map_or(gap, |cell| Some(cell).filter(|&cell| is_kept(&(cell as usize))));
                }
                return;
            }
        };
        let is_sound = |&cell: &usize| !matches!(source.cells[cell].content, Content::Broken(_));
        let (mut own, sound) = (
            Vec::from_iter(cells.iter().copied().filter(is_kept)),
            Vec::from_iter(cells.iter().copied().filter(is_sound)),
        );
        let named = match source.has_mothers {
            true => self
                .mother(index)
                .map(|(name, solid)| vec![(name.into(), solid.clone())])
                .filter(|_| index == source.root),
            false => Some(Vec::from_iter(
                sound
                    .iter()
                    .map(|&cell| &source.cells[cell])
                    .map(|cell| (cell.name.as_deref().unwrap_or_default().into(), cell.zone.clone())),
            )),
        };
        own.extend(if source.has_mothers {
            self.daughters(index)
        } else {
            self.pairs(place, named.as_deref().unwrap_or_default())
        });
        // The space of a cell that could not be read would look like a gap.
        if let Some(named) =
            named.filter(|named| gaps && sound.len() == cells.len() && uncovered(named).hull(self.slack).is_some())
        {
            own.push(self.suspect(place, Zone::constant(true), Suspicion::Gap(named)));
        }
        self.nest.universes[index].layout = Layout::Cells(own);
    }

    /// Takes out the cells that are filled with no suspicion, so that the walk passes them by.
    fn trim(&mut self) {
        let Nest { universes, cells, .. } = &mut self.nest;
        let (mut users, mut pending) = (vec![Vec::new(); universes.len()], Vec::new());
        for (index, universe) in universes.iter().enumerate() {
            for cell in universe.cells() {
                match cells[cell].content {
                    Content::Fill(inner, _) => users[inner].push(index),
                    _ => pending.push(index),
                }
            }
        }
        let mut is_suspect = vec![false; universes.len()];
        while let Some(index) = pending.pop() {
            pending.extend(
                (!std::mem::replace(&mut is_suspect[index], true)).then_some(&users[index]).into_iter().flatten(),
            );
        }
        let is_kept = |cell: usize| !matches!(cells[cell].content, Content::Fill(inner, _) if !is_suspect[inner]);
        for universe in universes {
            match &mut universe.layout {
                Layout::Cells(own) => own.retain(|&cell| is_kept(cell)),
                Layout::Lattice(lattice) => {
                    let entries = lattice.entries.iter_mut().chain([&mut lattice.outer]);
                    entries.for_each(|entry| *entry = entry.filter(|&cell| is_kept(cell as usize)));
                }
            }
        }
    }
}

/// For each node that is used: how often, and the group and the map of its first use.
type Uses<'a> = Vec<(u64, Option<(usize, Option<&'a Affine>)>)>;

fn uses(nodes: &[Node], top: usize) -> Uses<'_> {
    let members = |node: usize| if let Node::Group(.., members) = &nodes[node] { &members[..] } else { &[] };
    let (mut uses, mut pending): (Uses, _) = (vec![(0, None); nodes.len()], vec![(top, None)]);
    while let Some((node, above)) = pending.pop() {
        if uses[node].1.is_none() {
            uses[node].1 = above;
            pending.extend(members(node).iter().rev().map(|(member, map)| (*member, Some((node, map.as_deref())))));
        }
    }
    uses[top].0 = 1;
    for node in (0..=top).rev() {
        members(node).iter().for_each(|&(member, _)| uses[member].0 = uses[member].0.saturating_add(uses[node].0));
    }
    uses
}

/// A finite box about the points of a zone that are not far beyond its surfaces, unless it evidently has none.
fn near_bounds(zone: &Zone, slack: f64) -> Option<[Vec3; 2]> {
    let mut hull: Hull = zone.hull(slack)?;
    if hull.is_open() {
        let finite = hull.points().iter().flatten().filter(|end| !is_endless(**end));
        let reach = 10.0 * finite.fold(zone.scale().max(1.0), |most, end| most.max(end.abs()));
        hull.clip_to_box(&[-reach, reach].map(Vec3::repeat))?;
    }
    Some(bounds(hull.points()))
}

/// The suspects of a whole model of cells. There is no list for any other model, nor for a choice among the cells.
pub fn suspects(
    graph: &Graph,
    selection: &Selection,
    gaps: bool,
    meeting: Meeting,
) -> Result<Option<Vec<Suspect>>, Error> {
    let is_whole =
        selection.objects.is_empty() && selection.excluded.is_empty() && selection.grouping == Grouping::Instances;
    let Some(source) = graph.nest.as_ref().filter(|_| is_whole) else { return Ok(None) };
    let (suspicions, slack) = (vec![None; source.cells.len()], Walk::slack(selection.tolerance));
    let mut doubts = Doubts { source, nest: source.clone(), suspicions, meeting, slack };
    (0..source.universes.len()).for_each(|universe| doubts.replace(universe, gaps));
    doubts.trim();
    let Pieces { nodes, top, .. } = Pieces::of_nest(graph, &doubts.nest, selection)?;
    let uses = top.map_or_else(Vec::new, |top| uses(&nodes, top));
    let suspect = |(index, &(count, _)): (usize, &(u64, _))| {
        let (cell, zone, known) = match &nodes[index] {
            Node::Piece(cell, zone) if count > 0 => (&doubts.nest.cells[*cell], zone, doubts.suspicions[*cell].clone()),
            Node::Fault(cell) if count > 0 => (&**cell, &cell.zone, None),
            _ => return None,
        };
        let suspicion = match &cell.content {
            Content::Broken(cause) => {
                let name = cell.name.as_deref().unwrap_or_default();
                Suspicion::Broken(name.into(), graph.problem_at(cell.place, name, cause).to_string()).into()
            }
            _ => known?,
        };
        let bounds = match &*suspicion {
            Suspicion::Gap(cells) => near_bounds(&Zone::all([zone.clone(), uncovered(cells)]), slack)?,
            _ => near_bounds(zone, slack)?,
        };
        let (mut path, mut motion) = (String::new(), Affine::identity());
        for (group, map) in std::iter::successors(uses[index].1, |(group, _)| uses[*group].1) {
            motion = map.map_or_else(|| motion.clone(), |map| map.after(&motion));
            if let Node::Group(Some(name), ..) = &nodes[group] {
                path = format!("/{name}{path}");
            }
        }
        Some(Suspect { suspicion, zone: zone.clone(), bounds, path, motion, count })
    };
    Ok(Some(uses.iter().enumerate().filter_map(suspect).collect()))
}
