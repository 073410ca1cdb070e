//! Models that are read from files, and their parts.

mod assembly;
mod listing;
mod reading;
mod selection;

use std::fmt;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

pub use assembly::{Assembly, Part};
pub use listing::Entry;
pub use reading::{Boolean, Facets, Reading};
pub use selection::{Grouping, Selection};
use selvedge_brep::meeting_boxes;
use selvedge_io::Distinct;
use selvedge_model::csg::Operator;
use selvedge_model::zone::Vec3;
use selvedge_model::{Census, Graph, Lowered, Suspect};

use crate::error::{invalid, unreadable};
use crate::shape::Flat;
use crate::{Options, Result, Shape};

/// The named objects of a file, whose format is told by its content: a BRL-CAD database or MGED script, a STEP
/// file, an OpenSCAD design, a mesh, or a model of OpenMC, MCNP or GDML.
///
/// A file whose name ends in `.scad` is flattened by running the `openscad` program.
///
/// ```
/// use selvedge::{Model, Selection};
///
/// let text = "put ball sph V {0 0 0} A {3 0 0} B {0 3 0} C {0 0 3}\nput ball.r comb region yes tree {l ball}";
/// let model = Model::from_bytes("ball.asc", text.as_bytes())?;
/// for part in model.parts(&Selection::new())? {
///     let solid = part.shape()?.evaluate()?;
///     assert_eq!((part.path(), solid.volume().round()), ("/ball.r", 113.0));
/// }
/// # Ok::<(), selvedge::Error>(())
/// ```
#[derive(Clone)]
pub struct Model(Arc<Graph>);

impl Model {
    fn read(read: impl FnOnce() -> Result<Graph, selvedge_model::Error>) -> Result<Self> {
        Options::new().run(|_| read().map(|graph| Self(graph.into())).map_err(unreadable))
    }

    /// Reads a file. One that is partly sound is no error: see [`Self::warnings`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &Reading::new())
    }

    /// The same, in this way.
    pub fn open_with(path: impl AsRef<Path>, reading: &Reading) -> Result<Self> {
        Self::read(|| reading.0.open(path.as_ref()))
    }

    /// Reads a model from memory. `name` stands for it in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with(name, bytes, &Reading::new())
    }

    /// The same, in this way.
    pub fn from_bytes_with(name: &str, bytes: &[u8], reading: &Reading) -> Result<Self> {
        Self::read(|| reading.0.parse(name, bytes))
    }

    /// Reads a stream to its end. `name` stands for it in messages.
    pub fn from_reader(name: &str, stream: impl Read) -> Result<Self> {
        Self::from_reader_with(name, stream, &Reading::new())
    }

    /// The same, in this way.
    pub fn from_reader_with(name: &str, stream: impl Read, reading: &Reading) -> Result<Self> {
        Self::read(|| reading.0.receive(name, stream))
    }

    /// The model whose one part is a Boolean of some models, each taken [whole](Self::whole). It is named after that.
    pub fn combine<'a>(boolean: Boolean, models: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let graphs: Vec<_> = models.into_iter().map(|model| model.0.clone()).collect();
        let (name, operator) = match boolean {
            _ if graphs.is_empty() => return Err(invalid("there is no model to combine")),
            Boolean::Union => ("union", Operator::Union),
            Boolean::Intersection => ("intersection", Operator::Intersection),
            Boolean::Difference => ("difference", Operator::Difference),
        };
        Ok(Self(selvedge_model::combine(name, operator, graphs).into()))
    }

    /// The model whose parts are some shapes, in this order. A name that is repeated gets `~2`, `~3` and so on.
    pub fn of_shapes<'a>(shapes: impl IntoIterator<Item = (&'a str, impl Into<Shape>)>) -> Result<Self> {
        let (shapes, mut names) =
            (Vec::from_iter(shapes.into_iter().map(|(name, shape)| (name, shape.into()))), Distinct::default());
        let mut part = |(name, shape): &(&str, Shape)| {
            let Flat { csg, warnings, .. } = shape.flatten()?;
            Ok((names.take(name).into(), Lowered { csg, warnings }))
        };
        Options::new()
            .run(|_| Ok(Self(selvedge_model::gather(shapes.iter().map(&mut part).collect::<Result<_>>()?).into())))
    }

    /// Its title.
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// What could not be read, each with its place and cause. The [damage](Self::damage) comes first.
    pub fn warnings(&self) -> Vec<String> {
        self.0.damage.iter().chain(&self.0.warnings).map(ToString::to_string).chain(self.0.notes.clone()).collect()
    }

    /// The places at which the file is cut short or garbled, so that objects may have been lost.
    pub fn damage(&self) -> Vec<String> {
        self.0.damage.iter().map(ToString::to_string).collect()
    }

    /// The objects with these names or paths, or else the top-level ones, each followed by its members down to `depth`
    /// levels. A combination's members are given once, so the listing is no longer than the file.
    pub fn listing(&self, objects: &[String], depth: usize) -> Result<Vec<Entry<'_>>> {
        Ok(self.0.listing(objects, depth).map_err(unreadable)?.into_iter().map(Entry).collect())
    }

    /// How many parts a selection has, up to `u64::MAX`. Without paths and exclusions, none is listed for this.
    pub fn count(&self, selection: &Selection) -> Result<u64> {
        selection.run(|inner| selvedge_model::count_parts(&self.0, inner))
    }

    /// Chooses parts.
    pub fn assembly(&self, selection: &Selection) -> Result<Assembly> {
        selection.run(|inner| selvedge_model::Assembly::new(&self.0, inner)).map(Assembly::new)
    }

    pub(crate) fn census(&self, selection: &Selection) -> Result<(Assembly, Census)> {
        selection.run(|inner| Census::take(&self.0, inner)).map(|(parts, census)| (Assembly::new(parts), census))
    }

    /// The parts of a selection, which are cut to its box only if they are cells. The others keep their prototypes.
    pub(crate) fn uncut(&self, selection: &Selection) -> Result<Assembly> {
        let within = selection.0.within.clone().filter(|_| self.0.has_cells());
        self.assembly(&Selection(selvedge_model::Selection { within, ..selection.0.clone() }))
    }

    /// The places that may be in two cells or in none, if the selection is a whole model of those.
    pub(crate) fn suspects(&self, selection: &Selection, gaps: bool) -> Result<Option<Vec<Suspect>>> {
        let meeting = |boxes: &[[Vec3; 2]]| meeting_boxes(boxes.iter().map(|ends| ends.map(Into::into)));
        selection.run(|inner| selvedge_model::suspects(&self.0, inner, gaps, &meeting))
    }

    /// The name and the bytes of its own table of densities.
    pub(crate) fn densities(&self) -> Option<&(String, Vec<u8>)> {
        self.0.densities.as_ref()
    }

    /// Lists parts, in the order of the tree. A missing member is empty: inside a region it gives that solid a
    /// warning, and above the regions it is a part of its own, whose shape is the error.
    pub fn parts(&self, selection: &Selection) -> Result<Vec<Part>> {
        let (assembly, is_fused) = (self.assembly(selection)?, selection.0.grouping == selvedge_model::Grouping::Fused);
        let lost = assembly.0.inner.faults().into_iter().filter(|_| !is_fused).map(Part::lost);
        Ok(assembly.parts().chain(lost).collect())
    }

    /// The union of all its top-level objects, without their air. A model that is [damaged](Self::damage) has none.
    pub fn whole(&self) -> Result<Shape> {
        let lowered = Selection::new().run(|inner| selvedge_model::lower_whole(&self.0, inner.tolerance, false))?;
        Ok(Shape::of_tree(lowered.csg, lowered.warnings))
    }

    /// One object as a whole, without its air.
    pub fn shape(&self, object: &str) -> Result<Shape> {
        let parts = self.parts(&Selection::new().object(object).grouping(Grouping::Fused))?;
        parts.first().map_or_else(|| Ok(Shape::empty()), Part::shape)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Model").field("title", &self.title()).finish_non_exhaustive()
    }
}
