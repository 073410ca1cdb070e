//! Where a shape's primitives are not in general position.

use selvedge_brep::Meter;
use selvedge_model::csg::Vector;

use super::{Primitive, Shape};
use crate::error::failure;
use crate::{DegeneracyKind, Options, Result};

/// One place at which real faces of two or more primitives meet in a way that no small move would keep.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Degeneracy {
    /// How they meet.
    pub kind: DegeneracyKind,
    /// A point of the contact, rounded.
    pub at: [f64; 3],
    /// Whose faces meet.
    pub primitives: Vec<Primitive>,
    /// Whether they meet in this way without snapping too.
    pub exact: bool,
}

impl Shape {
    /// Finds every degenerate contact between the primitives. The operators play no part.
    pub fn degeneracies(&self) -> Result<Vec<Degeneracy>> {
        self.degeneracies_with(&Options::new())
    }

    /// Finds every degenerate contact between the primitives, under these options.
    pub fn degeneracies_with(&self, options: &Options) -> Result<Vec<Degeneracy>> {
        options.run(|meter| self.detect(options, meter, &mut Vec::new()))
    }

    /// A part of a model is searched in its own coordinates, as it is evaluated.
    pub(crate) fn detect(
        &self,
        options: &Options,
        meter: &Meter,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Degeneracy>> {
        let (motion, own) = self.as_instance().map_or((None, self), |(motion, own, _)| (Some(motion), own));
        let (mut flat, root) = own.unfold()?;
        flat.import(options)?;
        if flat.has_quadrics() {
            // Quadrics are searched about the shape's own points, and the room about those is none of its primitives.
            flat.csg.close(root);
            flat.confine(options)?;
            flat.csg.leaves.pop();
            flat.csg.nodes.clear();
        }
        let detection = selvedge_brep::degeneracies(&flat.csg, flat.tolerance(options), meter);
        *warnings = flat.messages(&detection.warnings);
        flat.judge(&detection.warnings, options.strict)?;
        let named = |selvedge_brep::Degeneracy { kind, at, primitives, exact }| {
            let primitives = primitives.into_iter().map(|index| Primitive::of(&flat.csg, index)).collect();
            let placed = motion.zip(Vector::of_doubles(&at.into())).map(|(motion, at)| motion.point(&at).to_f64());
            Degeneracy { kind, at: placed.map_or(at, Into::into), primitives, exact }
        };
        Ok(detection.result.map_err(failure)?.into_iter().map(named).collect())
    }
}
