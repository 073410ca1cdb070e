//! Sets of points that may be unbounded, as formulas in the sides of surfaces, and cheap reasoning about them.
//!
//! The formulas are exact. The reasoning is in doubles and errs towards knowing nothing, so what it leaves open is
//! settled by the evaluator.

mod cases;
mod enclose;
mod hull;
mod rough;
mod side;
mod simplify;

use std::hash::BuildHasher;
use std::sync::Arc;

pub use hull::{Hull, Vec3, bounds, corners, is_endless, range};
pub use rough::Outline;
use rustc_hash::FxBuildHasher;
pub use side::Side;

use crate::csg::{Affine, Csg, HalfSpace, Leaf, NodeId, Operator, Primitive, Quadric};

/// A formula without complements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Zone {
    /// The inside of a surface or a solid, or else its outside.
    Side(Arc<Side>, bool),
    /// An intersection, or else a union. It has not exactly one operand, and none that is of its own kind.
    Join(bool, Vec<Self>),
}

impl Zone {
    /// All of space, or else nothing.
    pub const fn constant(value: bool) -> Self {
        Self::Join(value, Vec::new())
    }

    /// The inside of a quadric. `name` stands for it on faces.
    pub fn quadric(name: Arc<str>, quadric: &Quadric) -> Self {
        if quadric.is_flat() && quadric.linear.is_zero() {
            return Self::constant(!quadric.constant.is_positive());
        }
        let (side, inside) = Side::of_quadric(name, quadric);
        Self::Side(side.into(), inside)
    }

    /// A tree within an outline, under an invertible map.
    pub fn solid(tree: Arc<Csg>, outline: Outline, placement: Affine) -> Self {
        Self::Side(Side::of_solid(tree, outline, placement).into(), true)
    }

    /// The intersection of some zones, or else their union.
    pub fn join(is_all: bool, zones: impl IntoIterator<Item = Self>) -> Self {
        let mut operands = Vec::new();
        for zone in zones {
            match zone {
                Self::Join(own, inner) if own == is_all => operands.extend(inner),
                _ if zone.is(!is_all) => return zone,
                _ => operands.push(zone),
            }
        }
        if operands.len() == 1 { operands.swap_remove(0) } else { Self::Join(is_all, operands) }
    }

    /// The intersection of some zones.
    pub fn all(zones: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, zones)
    }

    /// Whether it is evidently all of space, or else evidently nothing.
    pub fn is(&self, value: bool) -> bool {
        matches!(self, Self::Join(own, operands) if *own == value && operands.is_empty())
    }

    /// The zones whose intersection it is.
    pub fn factors(&self) -> &[Self] {
        if let Self::Join(true, operands) = self { operands } else { std::slice::from_ref(self) }
    }

    /// Its factors in their order, if all are half-spaces.
    pub fn half_spaces(&self) -> Option<Vec<HalfSpace>> {
        let half = |factor: &Self| if let Self::Side(side, inside) = factor { side.half_space(*inside) } else { None };
        self.factors().iter().map(half).collect()
    }

    /// The same zone with its factors in an order that does not depend on where they came from.
    #[must_use]
    pub fn sorted(&self) -> Self {
        let Self::Join(true, factors) = self else { return self.clone() };
        let mut factors = factors.clone();
        factors.sort_by_cached_key(|factor| FxBuildHasher.hash_one(factor));
        Self::Join(true, factors)
    }

    /// How many sides it has, counting each use, and in how many levels.
    pub fn size(&self) -> [usize; 2] {
        let Self::Join(_, operands) = self else { return [1, 0] };
        operands.iter().map(Self::size).fold([0, 0], |[a, b], [sides, levels]| [a + sides, b.max(levels + 1)])
    }

    /// About how far from the origin its surfaces are at work.
    pub fn scale(&self) -> f64 {
        match self {
            Self::Side(side, _) => side.rough.scale(),
            Self::Join(_, operands) => operands.iter().map(Self::scale).fold(0.0, f64::max),
        }
    }

    /// The points that a map takes into it. A singular map gives none.
    #[must_use]
    pub fn pulled(&self, map: &Affine) -> Self {
        match self {
            Self::Join(_, operands) if operands.is_empty() => self.clone(),
            _ if map.is_identity() => self.clone(),
            _ if map.is_translation() => self.changed([map, &Affine::translation(-&map.origin)]),
            _ => map.inverse().map_or(Self::constant(false), |inverse| self.changed([map, &inverse])),
        }
    }

    /// Its image under a map. A singular map gives none.
    #[must_use]
    pub fn moved(&self, map: &Affine) -> Self {
        match map.is_identity() {
            true => self.clone(),
            false => map.inverse().map_or(Self::constant(false), |inverse| self.changed([&inverse, map])),
        }
    }

    fn changed(&self, maps: [&Affine; 2]) -> Self {
        match self {
            Self::Side(side, inside) => {
                let (side, kept) = side.pulled(maps);
                Self::Side(side.into(), kept == *inside)
            }
            Self::Join(is_all, operands) => Self::Join(*is_all, operands.iter().map(|own| own.changed(maps)).collect()),
        }
    }

    /// Its tree. Unless a solid bounds it, that starts from all of space, which is a quadric.
    pub fn tree(&self) -> Csg {
        let (mut csg, unmoved) = (Csg::default(), Arc::new(Affine::identity()));
        let is_solid = |factor: &Self| matches!(factor, Self::Side(side, true) if side.is_solid());
        let space = (!self.factors().iter().any(is_solid)).then(|| {
            let primitive = Primitive::Quadric(Quadric::space().into()).into();
            csg.leaf(Leaf { name: "space".into(), primitive, placement: unmoved.clone() })
        });
        let own = (!self.is(true)).then(|| self.add_to(&mut csg, &unmoved));
        csg.fold(Operator::Intersection, space.into_iter().chain(own).collect());
        csg
    }

    fn add_to(&self, csg: &mut Csg, unmoved: &Arc<Affine>) -> NodeId {
        match self {
            Self::Side(side, inside) => side.add_to(csg, *inside, unmoved),
            Self::Join(is_all, operands) => {
                let mut nodes: Vec<_> = operands.iter().map(|operand| operand.add_to(csg, unmoved)).collect();
                // What adds up comes first, so that it is one run of its operator.
                nodes.sort_by_key(|node| node.is_complement() == *is_all);
                csg.fold(if *is_all { Operator::Intersection } else { Operator::Union }, nodes)
            }
        }
    }
}

impl std::ops::Not for &Zone {
    type Output = Zone;

    fn not(self) -> Zone {
        match self {
            Zone::Side(side, inside) => Zone::Side(side.clone(), !inside),
            Zone::Join(is_all, operands) => Zone::Join(!is_all, operands.iter().map(|operand| !operand).collect()),
        }
    }
}
