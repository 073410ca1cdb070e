//! BRL-CAD databases, as shapes.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;

use selvedge_io::{Assembly, Database, Identity};

use crate::{Error, Options, Result, Shape, Transform};

/// A BRL-CAD database in any of its four encodings, which are told apart by content.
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
pub struct Model(Database);

/// What makes one part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// Each path down to a region, in its place, with the Booleans above it applied.
    #[default]
    Instances,
    /// Each region once, in its own coordinates.
    Regions,
    /// Each chosen object as a whole.
    Fused,
}

/// Which parts of a model are wanted.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Selection(selvedge_io::Selection);

impl Selection {
    /// Every instance of a region under the top-level objects, but for those of air.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an object to start from, in place of the top-level ones.
    pub fn object(mut self, name: &str) -> Self {
        self.0.objects.push(name.into());
        self
    }

    /// What makes one part.
    pub fn grouping(mut self, grouping: Grouping) -> Self {
        self.0.grouping = match grouping {
            Grouping::Instances => selvedge_io::Grouping::Instances,
            Grouping::Regions => selvedge_io::Grouping::Regions,
            Grouping::Fused => selvedge_io::Grouping::Fused,
        };
        self
    }

    /// Whether regions of air count.
    pub fn air(mut self, air: bool) -> Self {
        self.0.air = air;
        self
    }

    /// The tolerance that the parts will be evaluated with. It scales BRL-CAD's tests of a primitive's validity.
    pub fn tolerance(mut self, tolerance: f64) -> Self {
        self.0.tolerance = tolerance;
        self
    }
}

/// One solid of a model, not yet evaluated.
#[derive(Clone, Debug)]
pub struct Part {
    name: String,
    path: String,
    color: Option<[u8; 3]>,
    identity: Identity,
    shape: Result<Shape>,
}

impl Part {
    /// The name of its region.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names from the top object down to it, each after a slash.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its red, green and blue, if it has a colour.
    pub fn color(&self) -> Option<[u8; 3]> {
        self.color
    }

    /// Its region's number, or 0.
    pub fn region_id(&self) -> i64 {
        self.identity.region_id
    }

    /// Its material's number, or 0.
    pub fn material_id(&self) -> i64 {
        self.identity.material_id
    }

    /// Its shape, in its place. A corrupt object is an error only here, for the parts that use it.
    pub fn shape(&self) -> Result<Shape> {
        self.shape.clone()
    }
}

fn unreadable(error: selvedge_io::Error) -> Error {
    Error::Read(error.to_string())
}

impl Model {
    /// Reads a file. One that is partly sound is no error: see [`Self::warnings`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        // To the reader, a lone dash is standard input.
        let path = if path.as_ref() == Path::new("-") { Path::new("./-") } else { path.as_ref() };
        Options::new().run(|_| Database::open(path).map(Self).map_err(unreadable))
    }

    /// Reads a database from memory. `name` stands for it in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        Options::new().run(|_| Database::parse(name, bytes).map(Self).map_err(unreadable))
    }

    /// Its title.
    pub fn title(&self) -> &str {
        self.0.title()
    }

    /// What could not be read, each with its place and cause.
    pub fn warnings(&self) -> Vec<String> {
        self.0.damage().iter().chain(self.0.warnings()).map(ToString::to_string).collect()
    }

    /// Lists parts, in the order of the tree. A missing member is empty: inside a region it gives that solid a
    /// warning, and above the regions it is a part of its own, whose shape is the error.
    pub fn parts(&self, selection: &Selection) -> Result<Vec<Part>> {
        Options::new().tolerance(selection.0.tolerance).run(|_| {
            let (assembly, mut regions) = (Assembly::new(&self.0, &selection.0).map_err(unreadable)?, HashMap::new());
            let mut shape = |part: &selvedge_io::Part| {
                let lower =
                    || assembly.lower(part).map(|tree| Shape::of_tree(tree.csg, tree.notices)).map_err(unreadable);
                let Some(region) = part.shape() else { return lower() };
                Ok(regions.entry(region).or_insert_with(lower).clone()?.transformed(&Transform(part.motion())))
            };
            let sound = assembly.parts().iter().map(|part| Part {
                name: part.name.into(),
                path: assembly.path(part),
                color: part.color,
                identity: part.identity.cloned().unwrap_or_default(),
                shape: shape(part),
            });
            let is_fused = selection.0.grouping == selvedge_io::Grouping::Fused;
            let lost = assembly.faults().into_iter().filter(|_| !is_fused).map(|fault| {
                let (name, shape) = (fault.object.clone().unwrap_or_default(), Err(Error::Read(fault.to_string())));
                Part { path: format!("/{name}"), name, color: None, identity: Identity::default(), shape }
            });
            Ok(sound.chain(lost).collect())
        })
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
