//! Scenes of several parts, in which each place has the label of the first part that holds it.
//!
//! A face is wherever the label changes. One solid is the case with a single part, so there is one evaluator for both.

use selvedge_kernel::number::Sign;

use crate::csg::{Node, Operator};
use crate::prepare::draft::Draft;

/// One more than the number of a part, or [`NOTHING`].
pub(crate) type Label = u32;

pub(crate) const NOTHING: Label = 0;

/// The label of a solid that is the only part of its scene.
pub(crate) const SOLID: Label = 1;

/// The most parts that a scene can have.
pub(crate) const MOST_PARTS: usize = (1 << 24) - 1;

/// The labels inside and outside a face. They are packed, since a mesh has millions of faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Between([[u8; 3]; 2]);

impl Between {
    pub(crate) fn new(labels: [Label; 2]) -> Self {
        Self(labels.map(Label::to_le_bytes).map(|[a, b, c, _]| [a, b, c]))
    }

    pub(crate) fn labels(self) -> [Label; 2] {
        self.0.map(|[a, b, c]| Label::from_le_bytes([a, b, c, 0]))
    }
}

/// Which faces of a scene are wanted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Division {
    /// The draft's node of each part. One solid has none.
    pub(super) roots: Vec<usize>,
    /// If only what is left of the last part is wanted, as one solid: the label of each leaf's part.
    owners: Option<Vec<Label>>,
}

impl Division {
    /// For a draft whose root is the union, from the left, of so many parts.
    pub(crate) fn new(draft: &Draft, count: usize) -> Self {
        let mut roots = vec![draft.root; count];
        for last in (1..count).rev() {
            let Node::Operation(Operator::Union, left, right) = draft.nodes[roots[last]] else {
                unreachable!("the parts were united from the left")
            };
            (roots[last - 1], roots[last]) = (left, right);
        }
        Self { roots, owners: None }
    }

    /// Keeps only the faces of the last part. Each then names the leaves of the parts beyond it, or else its own.
    pub(crate) fn remainder(self, owners: Vec<Label>) -> Self {
        Self { owners: Some(owners), ..self }
    }

    pub(crate) fn roots(&self) -> &[usize] {
        &self.roots
    }

    pub(crate) fn is_one_solid(&self) -> bool {
        self.roots.is_empty() || self.owners.is_some()
    }

    /// The label that the boundary has for a place.
    #[inline]
    pub(crate) fn shown(&self, label: Label) -> Label {
        if self.owners.is_some() { Label::from(label as usize == self.roots.len()) } else { label }
    }

    /// For the labels behind and before a surface: the sign of its form outside the face, or zero if there is none, and
    /// what the face is between. Of two parts, the earlier is inside.
    #[inline]
    pub(crate) fn face(&self, labels: [Label; 2]) -> (Sign, Between) {
        let [behind, before] = labels.map(|label| self.shown(label));
        match behind.wrapping_sub(1).cmp(&before.wrapping_sub(1)) {
            std::cmp::Ordering::Less => (Sign::Positive, Between::new([behind, before])),
            std::cmp::Ordering::Equal => (Sign::Zero, Between::default()),
            std::cmp::Ordering::Greater => (Sign::Negative, Between::new([before, behind])),
        }
    }

    /// Whether a face with these labels on its sides names a leaf that has a patch there.
    #[inline]
    pub(crate) fn names(&self, leaf: usize, labels: [Label; 2]) -> bool {
        let first = labels.into_iter().filter(|&label| label != NOTHING).min();
        self.owners.as_ref().is_none_or(|owners| Some(owners[leaf]) == first)
    }
}
