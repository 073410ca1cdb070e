//! Unfolds a shape into the evaluator's tree, in which each leaf carries its whole placement.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use rug::Rational;
use selvedge_brep::Warning;
use selvedge_brep::csg::{Affine, Csg, Leaf, Operator};
use selvedge_io::PLACEMENT_BITS;
use selvedge_kernel::meter::checkpoint;

use super::{Content, Shape};
use crate::error::invalid;
use crate::{Error, Result};

/// Primitives, operations, maps and names, counting each use.
const MOST_NODES: u64 = 4_000_000;

pub(crate) struct Flat {
    pub(crate) csg: Csg,
    warnings: Vec<Warning>,
}

impl Flat {
    /// What the model's reader said and then the evaluator, each once. With `strict`, an invalid member is an error.
    pub(crate) fn warnings(&self, later: &[Warning], strict: bool) -> Result<Vec<String>> {
        let (all, mut seen) = (self.warnings.iter().chain(later), HashSet::new());
        if let Some(fault) = all.clone().find(|warning| strict && warning.invalid) {
            return Err(Error::Invalid(fault.message.clone()));
        }
        Ok(all.map(|warning| &warning.message).filter(|&message| seen.insert(message)).cloned().collect())
    }
}

enum Step<'a> {
    Visit(&'a Shape, Rc<Affine>, Option<&'a Arc<str>>),
    Apply(Operator),
}

impl Shape {
    pub(crate) fn flatten(&self) -> Result<Flat> {
        if self.0.size > MOST_NODES {
            return Err(invalid(format!("the shape expands past the limit of {MOST_NODES} nodes")));
        }
        let (mut csg, mut warnings, mut values) = (Csg::default(), Vec::new(), Vec::new());
        let mut pending = vec![Step::Visit(self, Rc::new(Affine::identity()), None)];
        while let Some(step) = pending.pop() {
            checkpoint();
            let (shape, map, name) = match step {
                Step::Visit(shape, map, name) => (shape, map, name),
                Step::Apply(operator) => {
                    let (right, left) = values.pop().zip(values.pop()).expect("both operands came before");
                    values.push(csg.combine(operator, left, right));
                    continue;
                }
            };
            match &shape.0.content {
                Content::Tree(tree, notices) => {
                    values.push(csg.graft(tree, |leaf| Leaf {
                        name: name.unwrap_or(&leaf.name).clone(),
                        primitive: leaf.primitive.clone(),
                        placement: map.after(&leaf.placement),
                    }));
                    warnings.extend(notices.iter().map(|n| Warning { message: n.message.clone(), invalid: n.invalid }));
                }
                Content::Placed(inner, shape) => pending.push(Step::Visit(shape, Rc::new(product(&map, inner)?), name)),
                Content::Named(own, shape) => pending.push(Step::Visit(shape, map, name.or(Some(own)))),
                Content::Operation(operator, [left, right]) => {
                    let (right, left) = (Step::Visit(right, map.clone(), name), Step::Visit(left, map, name));
                    pending.extend([Step::Apply(*operator), right, left]);
                }
            }
        }
        Ok(Flat { csg, warnings })
    }
}

fn product(outer: &Affine, inner: &Affine) -> Result<Affine> {
    let map = outer.after(inner);
    let is_long =
        |entry: &Rational| entry.numer().significant_bits().max(entry.denom().significant_bits()) > PLACEMENT_BITS;
    if map.axes.iter().chain([&map.origin]).flat_map(|column| &column.0).any(is_long) {
        return Err(invalid(format!("a product of maps passes the limit of {PLACEMENT_BITS} bits an entry")));
    }
    Ok(map)
}
