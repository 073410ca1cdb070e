//! The objects of a graph, and what a format tells about its own kinds of solid.

use std::fmt::Debug;
use std::sync::{Arc, OnceLock};

use super::{Combination, Member, Token};
use crate::csg::{Affine, Csg, Primitive};
use crate::{Error, Place, Placement, Problem, Warning, parallel};

/// The codes that tell analysis programs what a region is.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Identity {
    /// The region's number.
    pub region_id: i64,
    /// Not zero for a region of air.
    pub aircode: i64,
    /// The material's number.
    pub material_id: i64,
    /// The percentage of the region that is solid.
    pub los: i64,
    /// The material's name.
    pub material_name: Option<String>,
}

/// Why an object gives no primitive.
#[derive(Clone, Debug)]
pub enum Fault {
    /// It breaks a rule of its format, and is the empty set.
    Invalid(String),
    /// Its point set is unknown.
    Corrupt(Problem),
    /// Data that it names cannot be read.
    Unreadable {
        /// What is wrong.
        cause: String,
        /// Whether it counts as invalid where it is subtracted.
        cuts_nothing: bool,
    },
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        Self::Invalid(cause.into())
    }
}

/// What all uses of one template in one assembly share.
pub struct Context<'a> {
    /// The snapping distance, in the top object's millimetres.
    pub tolerance: f64,
    /// A place for the primitive in its own coordinates, so that it is made once.
    pub own: &'a OnceLock<Result<Arc<Primitive>, Fault>>,
}

impl Context<'_> {
    /// The primitive in its own coordinates, which the first to ask for it makes.
    pub fn once(&self, make: impl FnOnce() -> Result<Primitive, Fault>) -> Result<Arc<Primitive>, Fault> {
        parallel::once(self.own, || make().map(Arc::new)).clone()
    }
}

/// One use of a template.
pub struct Placed {
    /// The solid.
    pub primitive: Arc<Primitive>,
    /// Where it goes.
    pub placement: Arc<Affine>,
    /// How the format's own program would differ, if it does.
    pub difference: Option<&'static str>,
}

/// A solid as its file has it. What it becomes may depend on the tolerance and on the matrices above it.
pub trait Template: Debug + Send + Sync {
    /// The format's word for its kind.
    fn kind(&self) -> &str;

    /// What it is under a placement.
    fn place(&self, placement: &Placement, context: &Context) -> Result<Placed, Fault>;

    /// Whether it has a plain length, which [`Placement::divisor`] alone changes.
    fn has_lengths(&self) -> bool {
        false
    }

    /// Whether a mirror does more to it, at this scale, than give its image.
    fn is_handed(&self, _scale: f64, _context: &Context) -> bool {
        false
    }
}

/// In a format without rules of its own, each use of a primitive is its true image.
impl Template for (&'static str, Arc<Primitive>) {
    fn kind(&self) -> &str {
        self.0
    }

    fn place(&self, placement: &Placement, _: &Context) -> Result<Placed, Fault> {
        Ok(Placed { primitive: self.1.clone(), placement: placement.affine.clone(), difference: None })
    }
}

/// A whole tree that its format works out when a part needs it.
pub trait Recipe: Debug + Send + Sync {
    /// The format's word for its kind.
    fn kind(&self) -> &str;

    /// The tree, for a snapping distance in its own millimetres, and for whether air counts.
    fn lower(&self, tolerance: f64, air: bool) -> Result<Lowered, Error>;
}

/// The evaluator's input for one part.
#[derive(Debug, Default)]
pub struct Lowered {
    /// [`Part::motion`](crate::Part::motion) takes it to its place in the top object.
    pub csg: Csg,
    /// Each is given once.
    pub warnings: Vec<Warning>,
}

/// What an object is.
#[derive(Debug)]
pub enum Definition {
    /// Booleans of other objects.
    Combination(Combination),
    /// A solid.
    Template(Box<dyn Template>),
    /// A tree of solids.
    Recipe(Box<dyn Recipe>),
    /// Geometry of this kind, which encloses no volume.
    Hollow(&'static str),
    /// A solid that cannot be evaluated.
    Unsupported {
        /// The format's word for its kind.
        kind: String,
    },
    /// An object that could not be read, and why.
    Corrupt(String),
}

/// A named node of a graph.
#[derive(Debug)]
pub struct Object {
    /// No other object has it, but among the pieces of cells.
    pub name: Arc<str>,
    /// Where the file defines it.
    pub place: Place,
    /// What it is.
    pub definition: Definition,
    /// Whether it is never a top-level object, even if no combination uses it.
    pub hidden: bool,
    /// Its codes, if it is a region: a combination of which each use is one part.
    pub region: Option<Identity>,
    /// Its colour, which passes to all below it that has none.
    pub color: Option<[u8; 3]>,
    /// Whether that colour overrides those below it too.
    pub imposes_color: bool,
    /// Its colour as a part, if no other is in force.
    pub default_color: Option<[u8; 3]>,
    /// A simpler object with the same points, which stands in where all of this one is fused.
    pub whole: Option<Arc<str>>,
    /// A region's density in g/cm³, if its file gives one.
    pub density: Option<f64>,
}

impl Object {
    /// An object that is no region, and has no colour.
    pub fn new(name: Arc<str>, place: Place, definition: Definition) -> Self {
        let (hidden, region, color, imposes_color, default_color, whole, density) = Default::default();
        Self { name, place, definition, hidden, region, color, imposes_color, default_color, whole, density }
    }

    pub(crate) fn members(&self) -> &[Member] {
        match &self.definition {
            Definition::Combination(combination) => &combination.members,
            _ => &[],
        }
    }

    pub(crate) fn is_air(&self) -> bool {
        self.region.as_ref().is_some_and(|identity| identity.aircode != 0)
    }

    /// Whether the things in it are parts of their own. A complement has no such things, so it is taken whole.
    pub(crate) fn is_group(&self) -> bool {
        let is_plain = |tree: &Combination| !tree.tokens.iter().any(|token| matches!(token, Token::Complement));
        self.region.is_none() && matches!(&self.definition, Definition::Combination(tree) if is_plain(tree))
    }
}
