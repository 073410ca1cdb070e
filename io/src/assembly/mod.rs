//! The parts under chosen objects: one for each path down to a region, with its placement, colour and ids.

mod distribution;
mod expansion;
mod groups;
mod lowering;
mod shapes;
mod survey;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use selvedge_brep::csg::Affine;

use distribution::Term;
use expansion::{Expansion, Node, Position};
pub use lowering::{Lowered, Notice};
use shapes::{Shape, Shapes};
use survey::Survey;

use crate::database::{Body, Object};
use crate::lower::{Placement, Primitives};
use crate::{Database, Error, Identity, Problem, limits};

/// What makes one part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    /// Each path down to a region, or to a primitive under no region.
    #[default]
    Instances,
    /// Each region once, in its own coordinates.
    Regions,
    /// Each chosen object as a whole.
    Fused,
}

/// Which parts are wanted.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The objects to start from. None means the top-level ones.
    pub objects: Vec<String>,
    /// What makes one part.
    pub grouping: Grouping,
    /// Whether regions of air count.
    pub air: bool,
    /// The snapping distance in millimetres, which scales BRL-CAD's tests of validity.
    pub tolerance: f64,
}

impl Default for Selection {
    fn default() -> Self {
        Self { objects: Vec::new(), grouping: Grouping::Instances, air: false, tolerance: 0.0005 }
    }
}

#[derive(Clone, Debug)]
enum Recipe {
    /// The part's object alone, as this shape.
    Shape(Arc<Shape>),
    /// This node of the tree above the regions, in the coordinates of its root.
    InPlace(usize),
}

/// One solid to evaluate.
#[derive(Clone, Debug)]
pub struct Part<'a> {
    /// The name of its region.
    pub name: &'a str,
    /// Its red, green and blue, if it has a colour.
    pub color: Option<[u8; 3]>,
    /// Its ids, if it is a region.
    pub identity: Option<&'a Identity>,
    placement: Arc<Placement>,
    object: usize,
    link: usize,
    recipe: Recipe,
}

impl Part<'_> {
    /// The map from the region's coordinates to those of the top object.
    pub fn placement(&self) -> &Affine {
        &self.placement.affine
    }

    /// If the part is a similar copy of its region, a number that all such copies of its size share. They lower to the
    /// same tree. Other parts are lowered in place.
    pub fn shape(&self) -> Option<usize> {
        if let Recipe::Shape(shape) = &self.recipe { Some(shape.number) } else { None }
    }

    /// The map from the coordinates that the part is lowered in to those of the top object. It only moves, turns and
    /// mirrors, but for the rounding of a matrix in the file.
    pub fn motion(&self) -> Affine {
        let (Recipe::Shape(shape), Affine { axes, origin }) = (&self.recipe, self.placement()) else {
            return Affine::identity();
        };
        Affine { axes: axes.each_ref().map(|axis| axis / &shape.factor), origin: origin.clone() }
    }
}

/// The parts of a selection. None is lowered until it is asked for, and many threads may ask at once.
pub struct Assembly<'a> {
    database: &'a Database,
    primitives: Primitives<'a>,
    air: bool,
    /// Unfolded down to the regions.
    tree: Expansion<'a>,
    positions: Vec<Position>,
    /// For the objects at the ends of `tree` that are not roots.
    surveys: HashMap<usize, Survey>,
    parts: Vec<Part<'a>>,
}

impl<'a> Assembly<'a> {
    /// Lists the parts. Fails for an unknown name, or if the tree above the regions is past a limit.
    pub fn new(database: &'a Database, selection: &Selection) -> Result<Self, Error> {
        let mut objects = database.roots(&selection.objects)?;
        if selection.grouping == Grouping::Regions {
            let all = selection.objects.is_empty();
            objects = if all { (0..database.objects.len()).collect() } else { survey::reachable(database, &objects) };
            objects.retain(|&id| database.objects[id].is_region());
        }
        let (mut tree, mut roots) = (Expansion::default(), Vec::new());
        for &object in &objects {
            let link = tree.links.len();
            roots.push(Term { link, node: tree.unfold(database, object, HashSet::new(), Object::is_region)? });
        }
        let is_left_out = |id: usize| !selection.air && is_air(&database.objects[id]);
        let terms = if selection.grouping == Grouping::Fused {
            roots.into_iter().zip(&objects).filter(|&(_, &id)| !is_left_out(id)).map(|(root, _)| root).collect()
        } else {
            let empty: Vec<_> = tree.links.iter().map(|l| l.cyclic || l.object.is_none_or(is_left_out)).collect();
            let tops: Vec<_> = roots.iter().map(|root| root.node).collect();
            distribution::terms(&mut tree, &tops, |link| empty[link]).ok_or_else(|| {
                let limit = limits::DISTRIBUTED_OPERATIONS;
                database.unusable(format!("the Booleans above the regions expand past the limit of {limit} operations"))
            })?
        };
        let origin = Arc::new(Placement::identity());
        let mut assembly = Self {
            database,
            primitives: Primitives::new(database, selection.tolerance),
            air: selection.air,
            positions: tree.positions(database, &origin)?,
            tree,
            surveys: HashMap::new(),
            parts: Vec::new(),
        };
        assembly.survey();
        let (colors, mut shapes) = (assembly.colors(), Shapes::default());
        assembly.parts =
            terms.into_iter().filter_map(|term| assembly.part(term, colors[term.link], &mut shapes)).collect();
        Ok(assembly)
    }

    /// The parts, in the order of the tree.
    pub fn parts(&self) -> &[Part<'a>] {
        &self.parts
    }

    /// The names from the top object down to a part, each after a slash. Past 256 levels, `...` stands for the rest.
    pub fn path(&self, part: &Part) -> String {
        const LEVELS: usize = 256;
        let objects = self.tree.ancestry(part.link).filter_map(|link| link.object).take(LEVELS + 1);
        let mut names: Vec<&str> = objects.map(|id| &*self.database.objects[id].name).collect();
        if let Some(name) = names.get_mut(LEVELS) {
            *name = "...";
        }
        names.iter().rev().flat_map(|name| ["/", name]).collect()
    }

    /// The members above the regions that are empty because they are missing, cyclic or badly placed, each once.
    pub fn faults(&self) -> Vec<&Problem> {
        let mut seen = HashSet::new();
        let problems = self.positions.iter().filter_map(|position| match position {
            Position::Nowhere(problem) => Some(&**problem),
            Position::At(_) => None,
        });
        problems.filter(|problem| seen.insert((&problem.object, &problem.cause))).collect()
    }

    /// How many uses of air regions were left out.
    pub fn air_left_out(&self) -> usize {
        let objects = self.tree.links.iter().filter_map(|link| link.object);
        objects.filter(|&id| !self.air && is_air(&self.database.objects[id])).count()
    }

    /// The object at an end of the tree, unless it counts as empty.
    fn solid_object(&self, link: usize) -> Option<usize> {
        let placed = matches!(self.positions[link], Position::At(_));
        self.tree.links[link].object.filter(|&id| placed && (self.air || !is_air(&self.database.objects[id])))
    }

    fn survey(&mut self) {
        for id in self.tree.links.iter().filter(|link| link.above.is_some()).filter_map(|link| link.object) {
            let object = &self.database.objects[id];
            if object.is_region() || !matches!(object.body, Body::Combination(_)) {
                self.surveys.entry(id).or_insert_with(|| Survey::new(self.database, id));
            }
        }
    }

    /// The colour in force at each link. A lower one wins, unless a higher one is marked to be inherited.
    fn colors(&self) -> Vec<Option<[u8; 3]>> {
        let mut states: Vec<(Option<[u8; 3]>, bool)> = Vec::with_capacity(self.tree.links.len());
        for link in &self.tree.links {
            let (color, fixed) = link.above.map_or((None, false), |(above, _)| states[above]);
            states.push(match link.object.map(|id| &self.database.objects[id]) {
                Some(Object { attributes, body: Body::Combination(_), .. }) if !fixed && attributes.color.is_some() => {
                    (attributes.color, attributes.inherit)
                }
                _ => (color, fixed),
            });
        }
        states.into_iter().map(|(color, _)| color).collect()
    }

    fn part(&self, Term { link, node }: Term, color: Option<[u8; 3]>, shapes: &mut Shapes) -> Option<Part<'a>> {
        let (Position::At(placement), Some(id)) = (&self.positions[link], self.tree.links[link].object) else {
            return None;
        };
        let object = &self.database.objects[id];
        let survey = self.surveys.get(&id).copied().unwrap_or_default();
        let uncut = matches!(self.tree.nodes[node], Node::End(end) if end == link);
        let shape = uncut.then(|| shapes.of_copy((self.database, &self.primitives), id, survey, placement)).flatten();
        let identity = object.is_region().then_some(&object.attributes.identity);
        let by_id = || {
            let region_id = identity?.region_id;
            self.database.colors.iter().rfind(|range| range.ids.contains(&region_id)).map(|range| range.color)
        };
        Some(Part {
            name: &object.name,
            color: color.or_else(by_id),
            identity,
            placement: placement.clone(),
            object: id,
            link,
            recipe: shape.map_or(Recipe::InPlace(node), Recipe::Shape),
        })
    }
}

fn is_air(object: &Object) -> bool {
    object.is_region() && object.attributes.identity.aircode != 0
}
