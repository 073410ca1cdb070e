//! One body of a solid, as a solid of its own.
//!
//! An operand is a tree, and a body is none. So the solid is cut by a guess at a shape that holds only that body, and the
//! guess is right if the cut makes no new face.

use std::collections::BTreeSet;
use std::sync::Arc;

use selvedge_brep::Meter;
use selvedge_model::csg::{Affine, Csg, Leaf, Node, Primitive};

use super::{Body, Face, Shell, Solid};
use crate::error::failure;
use crate::{Error, Options, Result, Shape};

impl<'a> Body<'a> {
    /// It alone, exactly. This takes a few evaluations.
    ///
    /// It fails if the body touches another that comes from the same primitives, unless all faces are flat and a plane
    /// parts the two.
    pub fn alone(self) -> Result<Solid> {
        self.alone_with(&Options::new())
    }

    /// The same, under these options.
    pub fn alone_with(self, options: &Options) -> Result<Solid> {
        options.run(|meter| Ok(Solid::new(self.cut_out(meter)?, &self.data.motion.exact)))
    }

    fn faces(self) -> impl Iterator<Item = Face<'a>> {
        [self.outer()].into_iter().chain(self.voids()).flat_map(Shell::faces)
    }

    fn cut_out(self, meter: &Meter) -> Result<Arc<super::Evaluated>> {
        let own = &self.data.own;
        if own.brep.solids.len() == 1 {
            return Ok(own.clone());
        }
        let settled = own.tree().settle(&own.source, own.brep.clone());
        let (whole, faces) = (Shape::of_tree(settled.clone(), Vec::new()), self.faces().count());
        let evaluate = |shape: Shape| {
            let flat = shape.flatten()?;
            super::Evaluated::new(flat, &Options::new().tolerance(0.0), meter, true, &mut Default::default())
        };
        let cut = |guess: Shape| -> Result<_> {
            let piece = evaluate(&whole & &guess)?;
            let is_one = piece.brep.solids.len() == 1 && piece.brep.faces.len() == faces;
            Ok((is_one && evaluate(&whole - &guess)?.brep.faces.len() == own.brep.faces.len() - faces).then_some(piece))
        };
        for share in [1e-3, 2e-5] {
            let pieces = own.brep.separator(self.id, share, meter).map_err(failure)?;
            if let Some(piece) = pieces.map(union).map_or(Ok(None), cut)? {
                return Ok(piece.into());
            }
        }
        // Bodies that touch may still be made by different primitives. The one that is left has the same as this.
        let leaves = BTreeSet::from_iter(self.faces().flat_map(|face| &face.stored().primitives));
        let is_same = |piece: &super::Evaluated| {
            let found = piece.brep.faces.values().flat_map(|face| &face.primitives);
            found.filter(|&&leaf| leaf < settled.leaves().len()).collect::<BTreeSet<_>>() == leaves
        };
        let others = BTreeSet::from_iter(own.brep.faces.values().flat_map(|face| &face.primitives));
        let mut guess = settled.clone();
        for node in &mut guess.nodes {
            if matches!(node, Node::Leaf(leaf) if others.contains(leaf) && !leaves.contains(leaf)) {
                *node = Node::Empty;
            }
        }
        let piece = cut(Shape::of_tree(guess, Vec::new()))?.filter(is_same);
        piece.map(Arc::new).ok_or_else(|| {
            Error::Failed(format!(
                "body {} is too close to another to be taken alone; cut it out with a shape",
                self.index()
            ))
        })
    }
}

fn union(pieces: Vec<Primitive>) -> Shape {
    let shape = |piece: Primitive| {
        let mut csg = Csg::default();
        csg.leaf(Leaf { name: "separator".into(), primitive: piece.into(), placement: Affine::identity().into() });
        Shape::of_tree(csg, Vec::new())
    };
    pieces.into_iter().map(shape).fold(Shape::empty(), |all, piece| all | piece)
}
