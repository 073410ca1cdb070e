//! Shapes: trees of Booleans over placed primitives, which share their subtrees.

mod boundaries;
mod constructions;
mod degeneracy;
mod figures;
mod flatten;
mod primitives;
mod profile;

use std::any::Any;
use std::fmt;
use std::ops::Not;
use std::sync::{Arc, Mutex, Weak};

pub use degeneracy::Degeneracy;
pub use figures::Corners;
pub(crate) use flatten::{Flat, product};
pub use profile::Profile;
use selvedge_model::Warning;
use selvedge_model::csg::{Affine, Csg, Operator};

use crate::{Number, Result, Transform};

/// A set of points, described by primitives and regularised Booleans: `|`, `&`, `-`, `^` for "in exactly one",
/// and `!` for the complement.
///
/// Building and cloning shapes costs almost nothing. The work is done by [`Self::evaluate`], for the whole tree at
/// once, so one large tree is faster than a chain of results.
#[derive(Clone)]
#[must_use]
pub struct Shape(Arc<Node>);

struct Node {
    content: Content,
    /// How many nodes the tree has once nothing is shared.
    size: u64,
}

enum Content {
    Tree(Csg, Vec<Warning>),
    Placed(Box<Affine>, Shape),
    /// A part of a model: what it shares with its copies, and the rigid motion to its place.
    Instance(Box<Affine>, Shape, Arc<Cache>),
    Named(Arc<str>, Shape),
    Complement(Shape),
    Operation(Operator, [Shape; 2]),
}

/// The result that the copies of a part share for as long as one is in use, with the settings that it is for.
pub(crate) type Cache = Mutex<Option<((f64, bool, bool), Weak<dyn Any + Send + Sync>)>>;

/// One use of a primitive in a shape.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Primitive {
    /// Its place among the shape's primitives, from left to right and from 0.
    pub index: usize,
    /// Its name in the model, the one given by [`Shape::named`], or else that of the function that made it.
    pub name: String,
}

impl Primitive {
    pub(crate) fn of(csg: &Csg, index: usize) -> Self {
        Self { index, name: csg.leaves()[index].name.to_string() }
    }
}

impl Shape {
    /// The set without points.
    pub fn empty() -> Self {
        Self::of_tree(Csg::default(), Vec::new())
    }

    /// The image under a map.
    pub fn transformed(&self, transform: &Transform) -> Self {
        Self::new(Content::Placed(Box::new(transform.0.clone()), self.clone()))
    }

    /// The image under [`Transform::translation`].
    pub fn translated(&self, offset: [impl Number; 3]) -> Result<Self> {
        Ok(self.transformed(&Transform::translation(offset)?))
    }

    /// The image under [`Transform::rotation`].
    pub fn rotated(&self, axis: [impl Number; 3], degrees: f64) -> Result<Self> {
        Ok(self.transformed(&Transform::rotation(axis, degrees)?))
    }

    /// The same shape, with this name for all its primitives.
    pub fn named(&self, name: &str) -> Self {
        Self::new(Content::Named(name.into(), self.clone()))
    }

    pub(crate) fn of_tree(csg: Csg, warnings: Vec<Warning>) -> Self {
        Self::new(Content::Tree(csg, warnings))
    }

    pub(crate) fn combined(operator: Operator, operands: [Self; 2]) -> Self {
        Self::new(Content::Operation(operator, operands))
    }

    pub(crate) fn instance(&self, motion: Affine, cache: Arc<Cache>) -> Self {
        Self::new(Content::Instance(motion.into(), self.clone(), cache))
    }

    pub(crate) fn as_instance(&self) -> Option<(&Affine, &Self, &Cache)> {
        if let Content::Instance(motion, own, cache) = &self.0.content { Some((motion, own, cache)) } else { None }
    }

    fn new(content: Content) -> Self {
        let below = match &content {
            Content::Tree(csg, _) => (2 * csg.leaves().len() as u64).saturating_sub(2),
            Content::Placed(_, shape)
            | Content::Instance(_, shape, _)
            | Content::Named(_, shape)
            | Content::Complement(shape) => shape.0.size,
            Content::Operation(_, [left, right]) => left.0.size.saturating_add(right.0.size),
        };
        Self(Arc::new(Node { content, size: below.saturating_add(1) }))
    }
}

impl Default for Shape {
    fn default() -> Self {
        Self::empty()
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Shape").field("nodes", &self.0.size).finish_non_exhaustive()
    }
}

impl Node {
    fn give_operands(&mut self, pending: &mut Vec<Shape>) {
        match std::mem::replace(&mut self.content, Content::Tree(Csg::default(), Vec::new())) {
            Content::Tree(..) => {}
            Content::Placed(_, shape)
            | Content::Instance(_, shape, _)
            | Content::Named(_, shape)
            | Content::Complement(shape) => pending.push(shape),
            Content::Operation(_, operands) => pending.extend(operands),
        }
    }
}

/// A long chain would overflow the stack if each node dropped the next.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = Vec::new();
        self.give_operands(&mut pending);
        while let Some(shape) = pending.pop() {
            if let Some(mut last_use) = Arc::into_inner(shape.0) {
                last_use.give_operands(&mut pending);
            }
        }
    }
}

impl From<&Self> for Shape {
    fn from(shape: &Self) -> Self {
        shape.clone()
    }
}

impl Not for Shape {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(Content::Complement(self))
    }
}

impl Not for &Shape {
    type Output = Shape;

    fn not(self) -> Shape {
        !self.clone()
    }
}

/// Gives the four Booleans to types that convert into shapes.
macro_rules! operands {
    ($($left:ty),*) => {$(
        operands!(@ $left, Union BitOr bitor, Intersection BitAnd bitand, Difference Sub sub, Xor BitXor bitxor);
    )*};
    (@ $left:ty, $($operator:ident $trait:ident $method:ident),*) => {$(
        impl<T: Into<Shape>> std::ops::$trait<T> for $left {
            type Output = Shape;

            fn $method(self, other: T) -> Shape {
                Shape::combined(selvedge_model::csg::Operator::$operator, [self.into(), other.into()])
            }
        }
    )*};
}
pub(crate) use operands;
operands!(Shape, &Shape);

macro_rules! assignments {
    ($($operator:ident $trait:ident $method:ident),*) => {$(
        impl<T: Into<Shape>> std::ops::$trait<T> for Shape {
            fn $method(&mut self, other: T) {
                *self = Self::combined(Operator::$operator, [self.clone(), other.into()]);
            }
        }
    )*};
}
assignments!(
    Union BitOrAssign bitor_assign, Intersection BitAndAssign bitand_assign,
    Difference SubAssign sub_assign, Xor BitXorAssign bitxor_assign
);
