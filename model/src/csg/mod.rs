//! The evaluator's input: a tree of Booleans over placed primitives, with exact rational numbers.

mod affine;
mod compound;
mod fraction;
mod half_space;
mod outline;
mod primitive;
mod quadric;
mod trimmed;
mod vector;

use std::sync::Arc;

use rug::Rational;

pub use affine::Affine;
pub use compound::{Compound, Piece, Round, Seeds, Span, Stock};
pub use fraction::simplest_near;
pub use half_space::HalfSpace;
pub use outline::{Bend, Outline, Side};
pub use primitive::{PipePoint, Primitive, Profile, Segment, Settled};
pub use quadric::{Quadric, principal_axes};
pub use trimmed::{Duty, Guide, Rule, Shared, Standard, Term, Trim, Trimmed, Vicinity, Wall};
pub use vector::Vector;

/// A regularised Boolean operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Inside either operand.
    Union,
    /// Inside both operands.
    Intersection,
    /// Inside the left operand and outside the right one.
    Difference,
    /// Inside exactly one operand.
    Xor,
}

/// One use of a primitive. Its point set is the true affine image of the primitive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Leaf {
    /// The name that messages and faces use for this primitive.
    pub name: Arc<str>,
    /// The solid, in its own coordinates.
    pub primitive: Arc<Primitive>,
    /// An invertible map from the primitive's coordinates to the part's.
    pub placement: Arc<Affine>,
}

/// A node of one [`Csg`]. It is not `Copy`, because a node is the operand of one operation at most.
#[derive(Debug)]
pub struct NodeId {
    index: usize,
    /// Whether it stands for all that is outside the node. De Morgan's laws carry this up to the root.
    complement: bool,
}

impl std::ops::Not for NodeId {
    type Output = Self;

    fn not(self) -> Self {
        Self { complement: !self.complement, ..self }
    }
}

impl NodeId {
    /// Whether it stands for all that is outside a node.
    pub fn is_complement(&self) -> bool {
        self.complement
    }
}

/// What a tree's node is. Numbers are places among the leaves or the earlier nodes.
#[allow(missing_docs, reason = "each variant is what it says")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Empty,
    Leaf(usize),
    Operation(Operator, usize, usize),
}

/// A CSG tree, built from the leaves up. The node added last is the root, and a tree without nodes is empty.
///
/// The nodes lie in one array, so no depth overflows the stack when a tree is cloned, hashed or dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Csg {
    /// Each comes after its operands.
    pub nodes: Vec<Node>,
    /// In the order in which they were added.
    pub leaves: Vec<Leaf>,
    /// How far apart faces that were meant to be flush may be, where a file gives its numbers to few digits.
    pub noise: Rational,
}

impl Csg {
    /// The tree of one primitive.
    pub fn alone(name: Arc<str>, primitive: Primitive, placement: Affine) -> Self {
        let mut csg = Self::default();
        csg.leaf(Leaf { name, primitive: primitive.into(), placement: placement.into() });
        csg
    }

    /// Adds the empty set.
    pub fn empty(&mut self) -> NodeId {
        self.push(Node::Empty)
    }

    /// Adds a placed primitive.
    pub fn leaf(&mut self, leaf: Leaf) -> NodeId {
        self.leaves.push(leaf);
        self.push(Node::Leaf(self.leaves.len() - 1))
    }

    /// Adds an operation on two nodes of this tree.
    pub fn combine(&mut self, operator: Operator, left: NodeId, right: NodeId) -> NodeId {
        let (a, b) = (left.index, right.index);
        let (node, complement) = match (operator, left.complement, right.complement) {
            (_, false, false) => (Node::Operation(operator, a, b), false),
            (Operator::Xor, left, right) => (Node::Operation(operator, a, b), left != right),
            (Operator::Difference, ..) => return self.combine(Operator::Intersection, left, !right),
            (Operator::Union, ..) => return !self.combine(Operator::Intersection, !left, !right),
            (Operator::Intersection, true, true) => (Node::Operation(Operator::Union, a, b), true),
            (Operator::Intersection, false, true) => (Node::Operation(Operator::Difference, a, b), false),
            (Operator::Intersection, true, false) => (Node::Operation(Operator::Difference, b, a), false),
        };
        NodeId { complement, ..self.push(node) }
    }

    /// Adds one operation on some nodes, from the left. Without any, it is the empty set.
    pub fn fold(&mut self, operator: Operator, nodes: Vec<NodeId>) -> NodeId {
        nodes.into_iter().reduce(|left, right| self.combine(operator, left, right)).unwrap_or_else(|| self.empty())
    }

    /// Ends a tree that may hold complements, given the node that was added last.
    ///
    /// A complement that is left is taken from all of space, as two sides of one plane. It can be bounded only if the
    /// tree has a half-space, and then that one's plane serves, so that no new surface takes part in snapping.
    pub fn close(&mut self, root: NodeId) {
        if !root.complement {
            return;
        }
        let known = self.leaves.iter().find_map(|leaf| match &*leaf.primitive {
            Primitive::Half(half) => Some((leaf.clone(), half.clone())),
            _ => None,
        });
        let (leaf, half) = known.unwrap_or_else(|| {
            let half = HalfSpace { normal: Vector::axis(0), offset: 0.into() };
            let primitive = Primitive::Half(half.clone()).into();
            (Leaf { name: "complement".into(), primitive, placement: Affine::identity().into() }, half)
        });
        let opposite = Primitive::Half(HalfSpace { normal: -&half.normal, offset: -half.offset });
        let [one, other] = [leaf.clone(), Leaf { primitive: opposite.into(), ..leaf }].map(|side| self.leaf(side));
        let space = self.combine(Operator::Union, one, other);
        self.combine(Operator::Intersection, space, root);
    }

    /// Adds a whole tree, with each of its leaves as `change` gives it.
    pub fn graft(&mut self, tree: &Self, change: impl FnMut(&Leaf) -> Leaf) -> NodeId {
        if tree.nodes.is_empty() {
            return self.empty();
        }
        let (nodes, leaves) = (self.nodes.len(), self.leaves.len());
        self.leaves.extend(tree.leaves.iter().map(change));
        self.noise = std::mem::take(&mut self.noise).max(tree.noise.clone());
        self.nodes.extend(tree.nodes.iter().map(|node| match *node {
            Node::Empty => Node::Empty,
            Node::Leaf(leaf) => Node::Leaf(leaves + leaf),
            Node::Operation(operator, left, right) => Node::Operation(operator, nodes + left, nodes + right),
        }));
        NodeId { index: self.nodes.len() - 1, complement: false }
    }

    /// Adds the image of a whole tree under a map.
    pub fn graft_under(&mut self, tree: &Self, map: &Affine) -> NodeId {
        let is_unmoved = map.is_identity();
        self.graft(tree, |leaf| match is_unmoved {
            true => leaf.clone(),
            false => Leaf { placement: map.after(&leaf.placement).into(), ..leaf.clone() },
        })
    }

    /// The leaves, in the order in which they were added.
    pub fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId { index: self.nodes.len() - 1, complement: false }
    }
}
