//! The shapes that copies of a region share.
//!
//! A shape is a region in its own coordinates, grown to the size that its copies have in the top object. So every
//! tolerance, rule and message is in the top object's millimetres, and what is left of a copy's placement is rigid.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;

use super::survey::{Survey, reachable};
use crate::Database;
use crate::lower::{Placement, Primitives};

/// One region at one size.
#[derive(Debug)]
pub struct Shape {
    /// Its place among the shapes of its assembly.
    pub number: usize,
    /// What the region's coordinates are multiplied by. It is negative if the shape has to be mirrored too.
    pub factor: Rational,
}

#[derive(Default)]
pub struct Shapes {
    /// By the object, its size, and whether the copy is mirrored.
    known: HashMap<(usize, Rational, bool), Arc<Shape>>,
    count: usize,
}

impl Shapes {
    /// The shape of an object under a placement, unless the result is no similar copy of the object.
    pub fn of_copy(
        &mut self,
        (database, primitives): (&Database, &Primitives),
        object: usize,
        survey: Survey,
        placement: &Placement,
    ) -> Option<Arc<Shape>> {
        let size = placement.similar_size(survey.has_lengths).filter(|_| !survey.cyclic)?;
        Some(self.find((database, primitives), (object, size, placement.mirrors())))
    }

    fn find(
        &mut self,
        source @ (database, primitives): (&Database, &Primitives),
        key: (usize, Rational, bool),
    ) -> Arc<Shape> {
        if let Some(shape) = self.known.get(&key) {
            return shape.clone();
        }
        let (object, size, mirrored) = key.clone();
        let is_handed = |id| primitives.is_handed(id, size.to_f64());
        let shape = if mirrored && !reachable(database, &[object]).into_iter().any(is_handed) {
            self.find(source, (object, size, false))
        } else {
            self.count += 1;
            Arc::new(Shape { number: self.count - 1, factor: if mirrored { -size } else { size } })
        };
        self.known.entry(key).or_insert(shape).clone()
    }
}
