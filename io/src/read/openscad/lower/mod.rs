//! Works out the tree of primitives of a design.
//!
//! Matrices are carried down to the leaves. A node that constructs something does so in its own coordinates, once for all
//! its uses. If that has no curved form, it is done again with the polygons that OpenSCAD itself would use below it.

mod budget;
mod figures;
mod letters;
mod polygons;
mod solids;
mod sweeps;

use std::collections::HashSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use selvedge_construct::{Figure, decimal};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Csg, Vector};
use selvedge_model::rounding::Rounding;
use selvedge_model::{Lowered, Place, Problem, Warning};

use super::arguments::Flaw;
use super::design::{Design, Node, Paint};
use super::node::Dimension;

/// The widest that the default tolerance becomes for a file's few digits.
const MOST_NOISE: f64 = 0.02;

/// Why a node has no geometry.
enum Stop {
    /// It has none with true curves, for this reason.
    NoCurvedForm(&'static str),
    Failed(String),
    /// The same for a node below it.
    Below(Problem),
}

impl From<selvedge_construct::Error> for Stop {
    fn from(error: selvedge_construct::Error) -> Self {
        match error {
            selvedge_construct::Error::NoCurvedForm(reason) => Self::NoCurvedForm(reason),
            selvedge_construct::Error::Failed(cause) => Self::Failed(cause),
        }
    }
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Below(problem)
    }
}

/// What a node's geometry depends on, apart from the node.
#[derive(Clone, Copy)]
struct Setting {
    /// Whether every curve is a polygon.
    is_faceted: bool,
    /// How many times as long a length is in the part, as a power of two that is not below that.
    zoom: i32,
}

impl Setting {
    /// The same below a matrix.
    fn under(self, map: &Affine) -> Self {
        let stretch = map.axes.iter().map(|axis| axis.to_f64().norm()).fold(1e-30, f64::max);
        Self { zoom: (self.zoom + (libm::log2(stretch) - 1e-6).ceil() as i32).clamp(-100, 100), ..self }
    }
}

struct Lowering<'a> {
    design: &'a Design,
    tolerance: f64,
    warnings: Vec<Warning>,
    /// How far a length of the file may be from what was meant, in the part.
    doubt: f64,
    budget: budget::Budget,
    solids: FxHashMap<(usize, bool, i32), Rc<Csg>>,
    figures: FxHashMap<(usize, bool, i32), Figure>,
}

/// The product of two matrices. One whose numbers have grown long is rounded, far below the tolerance.
fn product(outer: &Affine, inner: &Affine) -> Result<Affine, Stop> {
    let map = outer.after(inner);
    let is_long = |vector: &Vector| vector.0.iter().any(|entry| entry.denom().significant_bits() > 400);
    if map.axes.iter().chain([&map.origin]).any(|column| column.to_f64().amax() >= 1e100) {
        return Err(Stop::Failed("the matrices above it scale or move it past the limit of 1e100".into()));
    } else if !map.axes.iter().chain([&map.origin]).any(is_long) {
        return Ok(map);
    }
    let rounding = Rounding::new(1e-6);
    Ok(Affine { axes: map.axes.each_ref().map(|axis| rounding.direction(axis)), origin: rounding.point(&map.origin) })
}

/// The factors that give a box a new size. A side that has none keeps its own, or follows the longest new one.
fn resizing(old: &Vector, new: &Vector, is_auto: [bool; 3], count: usize) -> Affine {
    let factor =
        |i: usize| (i < count && new[i].is_positive() && old[i].is_positive()).then(|| new[i].clone() / &old[i]);
    let longest = (0..count).rev().max_by_key(|&i| &new[i]).and_then(factor);
    let factors = [0, 1, 2]
        .map(|i| factor(i).or(longest.clone().filter(|_| i < count && is_auto[i])).unwrap_or_else(|| 1.into()));
    Affine::scaling(&Vector(factors))
}

impl<'a> Lowering<'a> {
    fn node(&self, id: usize) -> &'a Node {
        &self.design.nodes[id]
    }

    fn problem(&self, node: &Node, cause: &str) -> Problem {
        Problem {
            file: self.design.file.clone(),
            place: Place::Line(node.line),
            object: None,
            cause: format!("{}: {cause}", node.head.word),
        }
    }

    fn warn(&mut self, node: &Node, cause: &str, invalid: bool) {
        self.warnings.push(Warning::new(self.problem(node, cause).to_string(), invalid));
    }

    fn note_facets(&mut self, node: &Node, reason: &str) {
        self.warn(node, &format!("it keeps OpenSCAD's polygons, since {reason}"), false);
        self.warnings.last_mut().into_iter().for_each(|warning| warning.faceted = Some(node.name().to_string()));
    }

    fn flawed<T: Default>(&mut self, node: &Node, flaw: &Flaw) -> Result<T, Stop> {
        match flaw {
            Flaw::Empty(cause) => self.warn(node, &format!("{cause}, so it is empty"), true),
            Flaw::Broken(cause) => return Err(Stop::Failed(cause.clone())),
        }
        Ok(T::default())
    }

    /// The tolerance in a node's own coordinates.
    fn tolerance(&self, setting: Setting) -> f64 {
        libm::ldexp(self.tolerance, -setting.zoom)
    }

    fn facets(&self, setting: Setting) -> Option<u32> {
        self.design.facets.filter(|_| !setting.is_faceted)
    }

    /// Works on a node, unless it is of the other dimension. Each level of a tree takes some of the stack.
    fn enter<T: Default>(
        &mut self,
        id: usize,
        wanted: Dimension,
        zoom: i32,
        work: impl FnOnce(&mut Self, &'a Node) -> Result<T, Stop>,
    ) -> Result<T, Problem> {
        checkpoint();
        let node = self.node(id);
        if node.dimension.is_some_and(|own| own != wanted) {
            let cause =
                if wanted == Dimension::Space { "a plane figure among solids" } else { "a solid among plane figures" };
            self.warn(node, &format!("{cause} counts as empty"), false);
            return Ok(T::default());
        }
        self.doubt = self.doubt.max(libm::ldexp(node.head.doubt, zoom));
        stacker::maybe_grow(256 << 10, 4 << 20, || work(self, node)).map_err(|stop| match stop {
            Stop::NoCurvedForm(cause) => self.problem(node, cause),
            Stop::Failed(cause) => self.problem(node, &cause),
            Stop::Below(problem) => problem,
        })
    }

    /// What `make` gives with true curves, or else with polygons.
    fn curved_or_faceted<T>(
        &mut self,
        id: usize,
        setting: Setting,
        make: impl Fn(&mut Self, Setting) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let told = self.warnings.len();
        match make(self, setting) {
            Err(Stop::NoCurvedForm(reason)) if !setting.is_faceted => {
                // What was worked out below it, and said about that, is not used after all.
                let warnings = self.warnings.split_off(told);
                if warnings.iter().any(|warning| warning.faceted.is_some()) {
                    self.solids.clear();
                    self.figures.clear();
                }
                self.warnings.extend(warnings.into_iter().filter(|warning| warning.faceted.is_none()));
                self.note_facets(self.node(id), reason);
                self.budget.reserve(self.design, id, None).map_err(Stop::Failed)?;
                make(self, Setting { is_faceted: true, ..setting })
            }
            result => result,
        }
    }
}

/// The tree of a design, or of what has one paint.
pub(super) fn part(design: &Design, paint: Option<Paint>, tolerance: f64) -> Result<Lowered, Problem> {
    let (warnings, doubt, budget, solids, figures) = Default::default();
    let mut lowering = Lowering { design, tolerance, warnings, doubt, budget, solids, figures };
    let whole = |cause: String| Problem { file: design.file.clone(), place: Place::Line(1), object: None, cause };
    if design.nodes[design.root].dimension == Some(Dimension::Plane) {
        return Err(whole("the design is a plane figure and no solid; give it a thickness with linear_extrude".into()));
    }
    lowering.budget.reserve(design, design.root, design.facets).map_err(whole)?;
    let (mut csg, setting) = (Csg::default(), Setting { is_faceted: design.facets.is_none(), zoom: 0 });
    lowering.solid(design.root, &Affine::identity().into(), setting, paint, &mut csg)?;
    // Two faces that meet are each placed by a sum of such lengths.
    csg.noise = decimal((3.0 * lowering.doubt).min(MOST_NOISE));
    let mut seen = HashSet::new();
    lowering.warnings.retain(|warning| seen.insert(warning.message.clone()));
    Ok(Lowered { csg, warnings: lowering.warnings })
}
