//! What the copies of a part share.
//!
//! A prototype is a part in the coordinates of its anchor, grown to the size that its copies have in the top object. So
//! every tolerance, rule and message is in the top object's millimetres, and what is left of a placement is rigid.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;

use super::Assembly;
use super::distribution::Term;
use crate::Placement;
use crate::graph::Definition;

/// One term of one object, at one size.
#[derive(Debug)]
pub struct Prototype {
    /// Its place among the prototypes of its assembly.
    pub number: usize,
    /// What the anchor's coordinates are multiplied by. It is negative if they have to be mirrored too.
    pub factor: Rational,
}

/// An anchor's object, a link's distance from the anchor, and how many terms with those two links came before.
type Role = [usize; 3];

#[derive(Default)]
pub struct Prototypes {
    known: HashMap<(Role, Rational), Arc<Prototype>>,
    /// By an object and its size.
    handed: HashMap<(usize, Rational), bool>,
    /// By the anchor and the link.
    earlier: HashMap<[usize; 2], usize>,
}

impl Prototypes {
    /// The prototype of a term whose anchor has this placement, unless the part is no similar copy of one.
    pub fn of(&mut self, assembly: &Assembly, term: Term, placement: &Placement) -> Option<Arc<Prototype>> {
        let (object, survey) = (assembly.tree.links[term.anchor].object?, assembly.graph.survey());
        let mut size = placement.similar_size(survey.has_lengths[object]).filter(|_| !survey.cyclic[object])?;
        let earlier = match term.link == term.anchor {
            true => 0,
            false => *self.earlier.entry([term.anchor, term.link]).and_modify(|count| *count += 1).or_default(),
        };
        let is_handed = || {
            assembly.graph.reachable(&[object], |_| true).into_iter().any(|id| {
                matches!(&assembly.graph.objects[id].definition,
                    Definition::Template(template) if template.is_handed(size.to_f64(), &assembly.context(id)))
            })
        };
        if placement.mirrors() && *self.handed.entry((object, size.clone())).or_insert_with(is_handed) {
            size = -size;
        }
        let (number, role) = (self.known.len(), [object, term.link - term.anchor, earlier]);
        Some(
            self.known.entry((role, size.clone())).or_insert_with(|| Prototype { number, factor: size }.into()).clone(),
        )
    }
}
