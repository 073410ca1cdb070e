//! The inside of one surface or solid, both exactly and in doubles.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxBuildHasher;

use super::rough::{Outline, Rough};
use crate::csg::{Affine, Csg, HalfSpace, Leaf, NodeId, Primitive, Quadric};

#[derive(Debug)]
enum Exact {
    /// Normalised, so that each surface has one.
    Quadric(Quadric),
    Solid(Arc<Csg>, Outline, Affine),
}

/// What a zone is made of. Two are equal if they have the same points for an evident reason, whatever their names.
#[derive(Debug)]
pub struct Side {
    name: Arc<str>,
    exact: Exact,
    pub(super) rough: Rough,
    /// A hash of all but the constant. Parallel planes share it, and so do round surfaces about one centre or axis.
    family: u64,
}

impl Side {
    /// The side of a quadric that is not constant, and whether the quadric is its inside.
    pub(super) fn of_quadric(name: Arc<str>, quadric: &Quadric) -> (Self, bool) {
        let (mut quadric, inside) = quadric.normalised();
        if !inside {
            quadric = quadric.times(Rational::NEG_ONE);
        }
        let family = FxBuildHasher.hash_one((&quadric.matrix, &quadric.linear));
        (Self { name, rough: Rough::of_quadric(&quadric), exact: Exact::Quadric(quadric), family }, inside)
    }

    pub(super) fn of_solid(tree: Arc<Csg>, outline: Outline, placement: Affine) -> Self {
        let family = FxBuildHasher.hash_one((&placement, outline.ends.map(|end| end.map(f64::to_bits))));
        let rough = Rough::of_solid(outline, &placement);
        Self { name: Arc::default(), exact: Exact::Solid(tree, outline, placement), rough, family }
    }

    /// The image under a map that undoes this one, and whether inside is still inside.
    pub(super) fn pulled(&self, [map, inverse]: [&Affine; 2]) -> (Self, bool) {
        match &self.exact {
            Exact::Quadric(quadric) => Self::of_quadric(self.name.clone(), &quadric.pulled(map)),
            Exact::Solid(tree, outline, own) => (Self::of_solid(tree.clone(), *outline, inverse.after(own)), true),
        }
    }

    pub(super) fn half_space(&self, inside: bool) -> Option<HalfSpace> {
        let Exact::Quadric(quadric) = &self.exact else { return None };
        let half = quadric.as_half_space()?;
        Some(if inside { half } else { HalfSpace { normal: -&half.normal, offset: -half.offset } })
    }

    pub(super) fn is_solid(&self) -> bool {
        matches!(self.exact, Exact::Solid(..))
    }

    /// How its inside compares with another's, if one of them evidently holds the other.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (&self.exact, &other.exact) {
            _ if self.family != other.family => None,
            _ if std::ptr::eq(self, other) => Some(Ordering::Equal),
            (Exact::Quadric(a), Exact::Quadric(b)) => {
                (a.matrix == b.matrix && a.linear == b.linear).then(|| b.constant.cmp(&a.constant))
            }
            (Exact::Solid(a, _, first), Exact::Solid(b, _, second)) => {
                (Arc::ptr_eq(a, b) && first == second).then_some(Ordering::Equal)
            }
            _ => None,
        }
    }

    /// Adds its inside or its outside to a tree.
    pub(super) fn add_to(&self, csg: &mut Csg, inside: bool, unmoved: &Arc<Affine>) -> NodeId {
        let mut leaf = |primitive: Primitive| {
            csg.leaf(Leaf { name: self.name.clone(), primitive: primitive.into(), placement: unmoved.clone() })
        };
        let node = match &self.exact {
            Exact::Quadric(quadric) => match self.half_space(inside) {
                Some(half) => return leaf(Primitive::Half(half)),
                None => leaf(Primitive::Quadric(quadric.clone().into())),
            },
            Exact::Solid(tree, _, placement) => csg.graft_under(tree, placement),
        };
        if inside { node } else { !node }
    }
}

impl PartialEq for Side {
    fn eq(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }
}

impl Eq for Side {}

impl Hash for Side {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.family.hash(state);
        if let Exact::Quadric(quadric) = &self.exact {
            quadric.constant.hash(state);
        }
    }
}
