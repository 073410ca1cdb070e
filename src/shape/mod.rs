//! Shapes: trees of Booleans over placed primitives, which share their subtrees.

mod degeneracy;
mod flatten;
mod primitives;
mod profile;

use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};
use std::sync::Arc;

pub use degeneracy::Degeneracy;
pub(crate) use flatten::Flat;
pub use profile::Profile;
use selvedge_brep::csg::{Affine, Csg, Operator};
use selvedge_io::Notice;

use crate::{Number, Options, Result, Solid, Transform};

/// A set of points, described by primitives and regularised Booleans: `|`, `&`, `-`, and `^` for "in exactly one".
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
    Tree(Csg, Vec<Notice>),
    Placed(Box<Affine>, Shape),
    Named(Arc<str>, Shape),
    Operation(Operator, [Shape; 2]),
}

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

    /// Finds the exact boundary.
    pub fn evaluate(&self) -> Result<Solid> {
        self.evaluate_with(&Options::new())
    }

    /// Finds the exact boundary, under these options.
    pub fn evaluate_with(&self, options: &Options) -> Result<Solid> {
        options.run(|meter| Solid::new(self.flatten()?, options, meter))
    }

    pub(crate) fn of_tree(csg: Csg, notices: Vec<Notice>) -> Self {
        Self::new(Content::Tree(csg, notices))
    }

    fn new(content: Content) -> Self {
        let below = match &content {
            Content::Tree(csg, _) => (2 * csg.leaves().len() as u64).saturating_sub(2),
            Content::Placed(_, shape) | Content::Named(_, shape) => shape.0.size,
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
            Content::Placed(_, shape) | Content::Named(_, shape) => pending.push(shape),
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

impl From<Solid> for Shape {
    fn from(solid: Solid) -> Self {
        solid.shape()
    }
}

impl From<&Solid> for Shape {
    fn from(solid: &Solid) -> Self {
        solid.shape()
    }
}

macro_rules! operator {
    ($operator:ident, $trait:ident $method:ident, $assign_trait:ident $assign:ident) => {
        operator!(@ $operator, $trait $method, Shape, &Shape, Solid, &Solid);

        impl<T: Into<Shape>> $assign_trait<T> for Shape {
            fn $assign(&mut self, other: T) {
                *self = $trait::$method(&*self, other);
            }
        }
    };
    (@ $operator:ident, $trait:ident $method:ident, $($left:ty),*) => {$(
        impl<T: Into<Shape>> $trait<T> for $left {
            type Output = Shape;

            fn $method(self, other: T) -> Shape {
                Shape::new(Content::Operation(Operator::$operator, [self.into(), other.into()]))
            }
        }
    )*};
}
operator!(Union, BitOr bitor, BitOrAssign bitor_assign);
operator!(Intersection, BitAnd bitand, BitAndAssign bitand_assign);
operator!(Difference, Sub sub, SubAssign sub_assign);
operator!(Xor, BitXor bitxor, BitXorAssign bitxor_assign);
