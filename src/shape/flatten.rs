//! Unfolds a shape into the evaluator's tree, in which each leaf carries its whole placement.

use std::collections::HashSet;
use std::rc::Rc;
use std::sync::Arc;

use selvedge_construct::{Confined, confine, confine_together, has_quadrics};
use selvedge_import::{Imported, Input, has_boundaries, import};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::Warning;
use selvedge_model::csg::{Affine, Csg, Leaf, NodeId, Operator, Primitive};
use selvedge_model::limits::PLACEMENT_BITS;
use selvedge_model::zone::Zone;

use super::{Content, Shape};
use crate::error::{failure, invalid, unimported};
use crate::{Error, Options, Result};

/// Primitives, operations, maps and names, counting each use.
const MOST_NODES: u64 = 4_000_000;

#[derive(Clone)]
pub(crate) struct Flat {
    pub(crate) csg: Csg,
    pub(crate) warnings: Vec<Warning>,
    /// The boundaries that it had, once they are exact.
    pub(crate) inputs: Vec<Input>,
}

impl From<Csg> for Flat {
    fn from(csg: Csg) -> Self {
        Self { csg, warnings: Vec::new(), inputs: Vec::new() }
    }
}

impl Flat {
    /// The same tree, cut to a box or to some of a box's sides.
    pub(crate) fn within(mut self, cut: &Zone) -> Self {
        if cut.is(true) {
            return self;
        }
        let (mut csg, sides) = (Csg::default(), cut.half_spaces().unwrap_or_default());
        let mut nodes = vec![csg.graft(&self.csg, Clone::clone)];
        let primitives = match sides.len() {
            0 => vec![Primitive::Several(Vec::new())],
            6 => vec![Primitive::Polytope(sides)],
            _ => sides.into_iter().map(Primitive::Half).collect(),
        };
        nodes.extend(
            primitives
                .into_iter()
                .map(|own| csg.graft(&Csg::alone("box".into(), own, Affine::identity()), Clone::clone)),
        );
        csg.fold(Operator::Intersection, nodes);
        self.csg = csg;
        self
    }

    pub(crate) fn has_quadrics(&self) -> bool {
        has_quadrics(&self.csg)
    }

    pub(crate) fn has_boundaries(&self) -> bool {
        has_boundaries(&self.csg)
    }

    /// What the model's reader said and then the evaluator, each once.
    pub(crate) fn messages(&self, later: &[Warning]) -> Vec<String> {
        let (all, mut seen) = (self.warnings.iter().chain(later), HashSet::new());
        all.map(|warning| &warning.message).filter(|&message| seen.insert(message)).cloned().collect()
    }

    /// The nodes that kept their polygons, each once.
    pub(crate) fn faceted(&self) -> Vec<String> {
        let mut seen = HashSet::new();
        self.warnings
            .iter()
            .filter_map(|warning| warning.faceted.as_ref())
            .filter(|&node| seen.insert(node))
            .cloned()
            .collect()
    }

    /// The snapping distance. The default one gives way to a file whose own numbers are coarser.
    pub(crate) fn tolerance(&self, options: &Options) -> f64 {
        let is_default = options.tolerance == Options::new().tolerance;
        if is_default { options.tolerance.max(self.csg.noise.to_f64()) } else { options.tolerance }
    }

    /// Puts exact solids in the place of its boundaries. Returns how far that has moved a surface.
    pub(crate) fn import(&mut self, options: &Options) -> Result<f64> {
        let all = if self.has_boundaries() {
            import(&[&self.csg], self.tolerance(options)).map_err(unimported)?
        } else {
            Vec::new()
        };
        let Some(Imported { csg, moved, warnings, inputs }) = all.into_iter().next() else { return Ok(0.0) };
        (self.csg, self.inputs) = (csg, inputs);
        self.warnings.extend(warnings);
        Ok(moved)
    }

    /// The same, and puts bounded solids in the place of its quadrics.
    pub(crate) fn confine(&mut self, options: &Options) -> Result<f64> {
        let imported = self.import(options)?;
        if !self.has_quadrics() {
            return Ok(imported);
        }
        let Confined { csg, moved } = confine(&self.csg, self.tolerance(options)).map_err(failure)?;
        self.csg = csg;
        Ok(moved.max(imported))
    }

    /// The same for several that are to be snapped as one. Returns their trees, and what is left of the tolerance.
    pub(crate) fn confine_all(flats: &[Self], options: &Options) -> Result<(Vec<Csg>, f64)> {
        let tolerance = flats.iter().map(|flat| flat.tolerance(options)).fold(options.tolerance, f64::max);
        let trees = Vec::from_iter(flats.iter().map(|flat| &flat.csg));
        let imported = if flats.iter().any(Self::has_boundaries) {
            import(&trees, tolerance).map_err(unimported)?
        } else {
            Vec::new()
        };
        let trees = if imported.is_empty() { trees } else { imported.iter().map(|own| &own.csg).collect() };
        let all = confine_together(&trees, tolerance).map_err(failure)?;
        let moved = all.iter().map(|own| own.moved).chain(imported.iter().map(|own| own.moved)).fold(0.0, f64::max);
        Ok((all.into_iter().map(|own| own.csg).collect(), tolerance - moved))
    }

    /// With `strict`, the first of those that is about something invalid is an error.
    pub(crate) fn judge(&self, later: &[Warning], strict: bool) -> Result<()> {
        let fault = self.warnings.iter().chain(later).find(|warning| strict && warning.invalid);
        fault.map_or(Ok(()), |fault| Err(Error::Invalid(fault.message.clone())))
    }
}

enum Step<'a> {
    Visit(&'a Shape, Rc<Affine>, Option<&'a Arc<str>>),
    Apply(Operator),
    Complement,
}

impl Shape {
    pub(crate) fn flatten(&self) -> Result<Flat> {
        let (mut flat, root) = self.unfold()?;
        flat.csg.close(root);
        Ok(flat)
    }

    /// The tree of the shape's own primitives, and its root, which may be a complement.
    pub(super) fn unfold(&self) -> Result<(Flat, NodeId)> {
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
                Step::Complement => {
                    let operand = values.pop().expect("the operand came before");
                    values.push(!operand);
                    continue;
                }
            };
            match &shape.0.content {
                Content::Tree(tree, own) => {
                    let is_unmoved = map.is_identity();
                    values.push(csg.graft(tree, |leaf| Leaf {
                        name: name.unwrap_or(&leaf.name).clone(),
                        primitive: leaf.primitive.clone(),
                        placement: if is_unmoved { leaf.placement.clone() } else { map.after(&leaf.placement).into() },
                    }));
                    warnings.extend_from_slice(own);
                }
                Content::Complement(shape) => pending.extend([Step::Complement, Step::Visit(shape, map, name)]),
                Content::Placed(inner, shape) | Content::Instance(inner, shape, _) => {
                    pending.push(Step::Visit(shape, Rc::new(product(&map, inner)?), name))
                }
                Content::Named(own, shape) => pending.push(Step::Visit(shape, map, name.or(Some(own)))),
                Content::Operation(operator, [left, right]) => {
                    let (right, left) = (Step::Visit(right, map.clone(), name), Step::Visit(left, map, name));
                    pending.extend([Step::Apply(*operator), right, left]);
                }
            }
        }
        Ok((Flat { warnings, ..csg.into() }, values.pop().expect("a shape has a value")))
    }
}

pub(crate) fn product(outer: &Affine, inner: &Affine) -> Result<Affine> {
    let map = outer.after(inner);
    if map.is_too_long() {
        return Err(invalid(format!("a product of maps passes the limit of {PLACEMENT_BITS} bits an entry")));
    }
    Ok(map)
}
