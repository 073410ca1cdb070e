//! The parts under chosen objects: one for each path down to a region, with its placement, colour and codes.

mod cells;
mod census;
mod count;
mod distribution;
mod expansion;
mod lowering;
mod prototypes;
mod selection;
mod whole;

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use cells::Pieces;
pub use cells::{Suspect, Suspicion, suspects};
pub use census::{Census, Placing};
pub use count::count_parts;
use distribution::Term;
use expansion::{Expansion, Position};
use prototypes::{Prototype, Prototypes};
use selection::Choice;
pub use selection::{Grouping, Selection};
pub use whole::{combine, gather, lower_objects, lower_whole};

use crate::csg::{Affine, Primitive};
use crate::graph::{Context, Fault, Identity, Object};
use crate::{Error, Graph, Placement, Problem};

/// One use of a combination above a part.
#[derive(Clone, Debug)]
pub struct Group {
    /// The same for all parts under this use, and for no other.
    pub id: usize,
    /// The combination's name.
    pub name: String,
}

/// One solid to evaluate.
#[derive(Clone, Debug)]
pub struct Part {
    /// The name of its region.
    pub name: Arc<str>,
    /// Its red, green and blue, if it has a colour.
    pub color: Option<[u8; 3]>,
    placement: Arc<Placement>,
    object: usize,
    term: Term,
    /// With the placement of the term's anchor. Without one, the part is lowered in place.
    prototype: Option<(Arc<Prototype>, Arc<Placement>)>,
}

impl Part {
    /// The map from the region's coordinates to those of the top object.
    pub fn placement(&self) -> &Affine {
        &self.placement.affine
    }

    /// A number that the similar copies of one size share. They lower to the same tree.
    pub fn prototype(&self) -> Option<usize> {
        self.prototype.as_ref().map(|(prototype, _)| prototype.number)
    }

    /// The map from the coordinates that the part is lowered in to those of the top object. It only moves, turns and
    /// mirrors, but for the rounding of a matrix in the file.
    pub fn motion(&self) -> Affine {
        let Some((prototype, anchor)) = &self.prototype else { return Affine::identity() };
        let Affine { axes, origin } = &*anchor.affine;
        Affine { axes: axes.each_ref().map(|axis| axis / &prototype.factor), origin: origin.clone() }
    }
}

/// The parts of a selection. None is lowered until it is asked for, and many threads may ask at once.
pub struct Assembly {
    graph: Arc<Graph>,
    selection: Selection,
    /// For each object, its primitive in its own coordinates.
    primitives: Vec<OnceLock<Result<Arc<Primitive>, Fault>>>,
    /// Unfolded down to the regions.
    tree: Expansion,
    positions: Vec<Position>,
    wanted: Vec<bool>,
    warnings: Vec<String>,
    parts: Vec<Part>,
}

impl Assembly {
    /// Lists the parts. Fails for an unknown name or path, or if the tree above the regions is past a limit.
    pub fn new(graph: &Arc<Graph>, selection: &Selection) -> Result<Self, Error> {
        match Pieces::new(graph, selection)? {
            Some(pieces) => Ok(Self::listed(&pieces.graph()?.into(), &selection.for_pieces())?.warned(pieces.warnings)),
            None => Self::listed(graph, selection),
        }
    }

    fn warned(mut self, warnings: Vec<String>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    fn listed(graph: &Arc<Graph>, selection: &Selection) -> Result<Self, Error> {
        let Choice { tree, terms, wanted, warnings } = Choice::new(graph, selection)?;
        let mut assembly = Self {
            graph: graph.clone(),
            selection: selection.clone(),
            primitives: graph.objects.iter().map(|_| OnceLock::new()).collect(),
            positions: tree.positions(graph, &Arc::new(Placement::identity()))?,
            tree,
            wanted,
            warnings,
            parts: Vec::new(),
        };
        let (colors, mut prototypes) = (assembly.colors(), Prototypes::default());
        assembly.parts =
            terms.into_iter().filter_map(|term| assembly.part(term, colors[term.link], &mut prototypes)).collect();
        Ok(assembly)
    }

    /// The parts, in the order of the tree.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The names from the top object down to a part, each after a slash.
    pub fn path(&self, part: &Part) -> String {
        self.tree.path(&self.graph, part.term.link)
    }

    /// A part's codes, if it is a region.
    pub fn identity(&self, part: &Part) -> Option<&Identity> {
        self.graph.objects[part.object].region.as_ref()
    }

    /// A part's density in g/cm³, if its file gives one.
    pub fn density(&self, part: &Part) -> Option<f64> {
        self.graph.objects[part.object].density
    }

    /// The uses of combinations that lead to a part, from the top one down.
    pub fn groups(&self, part: &Part) -> Vec<Group> {
        // Deeper trees are flattened below this level, since importers follow them by recursion.
        const MOST_LEVELS: usize = 64;
        let links: Vec<_> = self.tree.ancestry(part.term.link).filter_map(|link| Some(link.above?.0)).collect();
        let group = |&id: &usize| Some(Group { id, name: self.object(id)?.name.to_string() });
        links.iter().rev().take(MOST_LEVELS).filter_map(group).collect()
    }

    /// The members above the regions that are empty because they are missing, cyclic or badly placed, each once.
    pub fn faults(&self) -> Vec<&Problem> {
        let mut seen = HashSet::new();
        let problems = self.positions.iter().zip(&self.wanted).filter_map(|position| match position {
            (Position::Nowhere(problem), true) => Some(&**problem),
            _ => None,
        });
        problems.filter(|problem| seen.insert((&problem.object, &problem.cause))).collect()
    }

    /// What had no effect in the selection.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How many uses of air regions were left out.
    pub fn air_left_out(&self) -> usize {
        let objects = (0..self.wanted.len()).filter(|&link| self.wanted[link]).filter_map(|link| self.object(link));
        objects.filter(|object| !self.selection.air && object.is_air()).count()
    }

    fn object(&self, link: usize) -> Option<&Object> {
        self.tree.links[link].object.map(|id| &self.graph.objects[id])
    }

    fn context(&self, object: usize) -> Context<'_> {
        Context { tolerance: self.selection.tolerance, own: &self.primitives[object] }
    }

    /// The colour in force at each link. A lower one wins, unless a higher one is imposed.
    fn colors(&self) -> Vec<Option<[u8; 3]>> {
        let mut states: Vec<(Option<[u8; 3]>, bool)> = Vec::with_capacity(self.tree.links.len());
        for (index, link) in self.tree.links.iter().enumerate() {
            let (color, fixed) = link.above.map_or((None, false), |(above, _)| states[above]);
            let own = self.object(index).filter(|object| !fixed && object.color.is_some());
            states.push(own.map_or((color, fixed), |object| (object.color, object.imposes_color)));
        }
        states.into_iter().map(|(color, _)| color).collect()
    }

    fn part(&self, term: Term, color: Option<[u8; 3]>, prototypes: &mut Prototypes) -> Option<Part> {
        let [Position::At(placement), Position::At(anchor)] =
            [term.link, term.anchor].map(|link| &self.positions[link])
        else {
            return None;
        };
        // A box cuts each copy at another place, and a fused selection is no whole term of any object.
        let is_fused = self.selection.grouping == Grouping::Fused;
        let prototype = (self.selection.within.is_none() && !is_fused).then(|| prototypes.of(self, term, anchor));
        let id = self.tree.links[term.link].object?;
        Some(Part {
            name: self.graph.objects[id].name.clone(),
            color: color.or(self.graph.objects[id].default_color),
            placement: placement.clone(),
            object: id,
            term,
            prototype: prototype.flatten().map(|prototype| (prototype, anchor.clone())),
        })
    }
}
