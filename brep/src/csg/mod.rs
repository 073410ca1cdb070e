//! The evaluator's input: a tree of Booleans over placed primitives, with exact rational numbers.

mod affine;
mod primitive;
mod vector;

use std::sync::Arc;

pub use affine::Affine;
pub use primitive::{HalfSpace, PipePoint, Primitive, Profile, Segment};
pub use vector::Vector;

pub use crate::draft::Settled;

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
    pub placement: Affine,
}

/// A node of one [`Csg`]. It is not `Copy`, because a node is the operand of one operation at most.
#[derive(Debug)]
pub struct NodeId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Empty,
    Leaf(usize),
    Operation(Operator, usize, usize),
}

/// A CSG tree, built from the leaves up. The node added last is the root, and a tree without nodes is empty.
///
/// The nodes lie in one array, so no depth overflows the stack when a tree is cloned, hashed or dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Csg {
    pub(crate) nodes: Vec<Node>,
    pub(crate) leaves: Vec<Leaf>,
}

impl Csg {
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
        self.push(Node::Operation(operator, left.0, right.0))
    }

    /// Adds a whole tree, with each of its leaves as `change` gives it.
    pub fn graft(&mut self, tree: &Self, change: impl FnMut(&Leaf) -> Leaf) -> NodeId {
        if tree.nodes.is_empty() {
            return self.empty();
        }
        let (nodes, leaves) = (self.nodes.len(), self.leaves.len());
        self.leaves.extend(tree.leaves.iter().map(change));
        self.nodes.extend(tree.nodes.iter().map(|node| match *node {
            Node::Empty => Node::Empty,
            Node::Leaf(leaf) => Node::Leaf(leaves + leaf),
            Node::Operation(operator, left, right) => Node::Operation(operator, nodes + left, nodes + right),
        }));
        NodeId(self.nodes.len() - 1)
    }

    /// Why the first leaf that describes no solid does not, if there is one. Nothing is snapped for this.
    pub fn fault(&self) -> Option<String> {
        match crate::draft::Draft::new(self, 0.0) {
            Ok(draft) => draft.warnings.into_iter().find(|warning| warning.invalid).map(|warning| warning.message),
            Err(error) => Some(error.to_string()),
        }
    }

    /// The leaves, in the order in which they were added.
    pub fn leaves(&self) -> &[Leaf] {
        &self.leaves
    }

    fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }
}
