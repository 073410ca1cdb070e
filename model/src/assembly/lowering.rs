//! Builds the CSG tree of one part.

use std::collections::HashSet;
use std::sync::Arc;

use rug::Rational;

use super::expansion::{Expansion, Node, Position};
use super::{Assembly, Grouping, Part};
use crate::csg::{Affine, HalfSpace, Leaf, NodeId, Operator, Primitive, Vector};
use crate::graph::{Definition, Fault, Lowered, Placed};
use crate::{Error, Placement, Problem, Warning, limits, parallel, quoted};

/// The primitives that one job places.
const RUN: usize = 64;
/// The most primitives that are placed before their turn.
const MOST_WAITING: usize = 8192;

/// A step of a postfix program.
enum Step {
    Push(usize),
    Empty,
    Apply(Operator),
}

/// The tree below `top`, in postfix order, with the links at its ends.
fn postfix(nodes: &[Node], top: usize) -> impl Iterator<Item = Step> {
    let mut pending = vec![(top, false)];
    std::iter::from_fn(move || {
        loop {
            let (index, opened) = pending.pop()?;
            match nodes[index] {
                Node::End(link) => return Some(Step::Push(link)),
                Node::Empty => return Some(Step::Empty),
                Node::Operation(operator, ..) if opened => return Some(Step::Apply(operator)),
                Node::Complement(_) => unreachable!("a combination with a complement is no group"),
                Node::Operation(_, left, right) => pending.extend([(index, true), (right, false), (left, false)]),
            }
        }
    })
}

#[derive(Default)]
struct Builder {
    lowered: Lowered,
    values: Vec<NodeId>,
    told: HashSet<String>,
}

impl Builder {
    fn empty(&mut self) {
        self.values.push(self.lowered.csg.empty());
    }

    fn leaf(&mut self, name: Arc<str>, primitive: Arc<Primitive>, placement: Arc<Affine>) {
        self.values.push(self.lowered.csg.leaf(Leaf { name, primitive, placement }));
    }

    fn tell(&mut self, problem: &Problem, invalid: bool) {
        self.warn(Warning::new(problem.to_string(), invalid));
    }

    fn warn(&mut self, warning: Warning) {
        if self.told.insert(warning.message.clone()) {
            self.lowered.warnings.push(warning);
        }
    }

    fn graft(&mut self, Lowered { csg, warnings }: Lowered, map: &Affine) {
        self.values.push(self.lowered.csg.graft_under(&csg, map));
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }

    fn empty_because(&mut self, problem: &Problem, invalid: bool) {
        self.tell(problem, invalid);
        self.empty();
    }

    fn apply(&mut self, operator: Operator) {
        if let Some((right, left)) = self.values.pop().zip(self.values.pop()) {
            self.values.push(self.lowered.csg.combine(operator, left, right));
        }
    }
}

fn cuboid([low, high]: &[[Rational; 3]; 2]) -> Primitive {
    let below = |i: usize| HalfSpace { normal: Vector::axis(i), offset: high[i].clone() };
    let above = |i: usize| HalfSpace { normal: -&Vector::axis(i), offset: -low[i].clone() };
    Primitive::Polytope((0..3).flat_map(|i| [above(i), below(i)]).collect())
}

impl Assembly {
    /// The CSG tree of a part. Fails if it needs an object that is corrupt, or if it is past a limit.
    pub fn lower(&self, part: &Part) -> Result<Lowered, Error> {
        let mut builder = Builder::default();
        match self.stand_in(part) {
            Some(whole) => self.recipe(whole, &Affine::identity(), &mut builder)?,
            None => self.build_term(part, &mut builder)?,
        }
        if let Some(corners) = &self.selection.within {
            builder.leaf("box".into(), cuboid(corners).into(), Affine::identity().into());
            builder.apply(Operator::Intersection);
        }
        builder.values.into_iter().for_each(|root| builder.lowered.csg.close(root));
        Ok(builder.lowered)
    }

    /// The recipe for all of a top object, if the part is that and it has one.
    fn stand_in(&self, part: &Part) -> Option<usize> {
        let is_all = self.selection.grouping == Grouping::Fused && self.wanted.iter().all(|&wanted| wanted);
        self.graph.find(self.graph.objects[part.object].whole.as_ref().filter(|_| is_all)?)
    }

    fn recipe(&self, id: usize, map: &Affine, builder: &mut Builder) -> Result<(), Error> {
        let Definition::Recipe(recipe) = &self.graph.objects[id].definition else { unreachable!("it is a recipe") };
        // A member and its operation are two nodes.
        if builder.lowered.csg.nodes.len() > 2 * limits::MEMBERS {
            return Err(self.too_large(id));
        }
        let stretch = map.axes.iter().map(|axis| axis.to_f64().norm()).fold(0.0, f64::max);
        builder.graft(recipe.lower(self.selection.tolerance / stretch, self.selection.air)?, map);
        Ok(())
    }

    fn too_large(&self, id: usize) -> Error {
        self.graph.problem(id, format!("its tree expands past the limit of {} members", limits::MEMBERS)).into()
    }

    /// The object at an end of the tree, unless it counts as empty.
    fn solid_object(&self, link: usize) -> Option<usize> {
        let placed = matches!(self.positions[link], Position::At(_));
        self.tree.links[link].object.filter(|&id| placed && (self.selection.air || !self.graph.objects[id].is_air()))
    }

    /// What a link's placement is in the coordinates that a part is lowered in.
    fn relative(&self, part: &Part, link: usize, placement: &Arc<Placement>) -> Result<Arc<Placement>, Problem> {
        Ok(match &part.prototype {
            None => placement.clone(),
            Some((prototype, _)) if link == part.term.anchor => Placement::scaling(&prototype.factor).into(),
            Some((prototype, anchor)) => {
                let relative = anchor.undone(&prototype.factor).after(placement);
                relative.map_err(|cause| self.graph.problem(part.object, format!("it is refused: {cause}")))?.into()
            }
        })
    }

    fn build_term(&self, part: &Part, builder: &mut Builder) -> Result<(), Error> {
        // Everything is unfolded first, because the limit is on the whole part.
        let (mut program, mut size) = (Vec::new(), 0);
        for step in postfix(&self.tree.nodes, part.term.node) {
            let mut below = Expansion::default();
            if let Step::Push(link) = step
                && let Some(object) = self.solid_object(link)
            {
                let cyclic = self.graph.survey().cyclic[object];
                let path = self.tree.ancestry(link).skip(1).take_while(|_| cyclic).filter_map(|link| link.object);
                below.unfold(&self.graph, object, path.collect(), |_| false)?;
                size += below.links.len();
            }
            if size > limits::MEMBERS {
                return Err(self.too_large(part.object));
            }
            program.push((step, below));
        }
        for (step, below) in program {
            match step {
                Step::Push(link) => match &self.positions[link] {
                    Position::Nowhere(problem) => self.absent(&self.tree, link, problem, builder)?,
                    Position::At(_) if below.nodes.is_empty() => builder.empty(),
                    Position::At(placement) => self.build(&below, &self.relative(part, link, placement)?, builder)?,
                },
                Step::Empty => builder.empty(),
                Step::Apply(operator) => builder.apply(operator),
            }
        }
        Ok(())
    }

    /// Adds a tree that is unfolded down to its primitives.
    fn build(&self, tree: &Expansion, start: &Arc<Placement>, builder: &mut Builder) -> Result<(), Error> {
        let positions = tree.positions(&self.graph, start)?;
        let ends = Vec::from_iter(tree.nodes.iter().filter_map(|node| match *node {
            Node::End(link) => Some(link),
            _ => None,
        }));
        builder.lowered.csg.leaves.reserve(ends.len());
        let place = |link: usize| match (tree.links[link].object, &positions[link]) {
            (Some(id), Position::At(placement)) => self.place(id, placement),
            _ => None,
        };
        let mut placed =
            ends.chunks(MOST_WAITING).flat_map(|ends| parallel::map_each(ends.len(), RUN, |index| place(ends[index])));
        for (node, subtracted) in tree.nodes.iter().zip(tree.subtracted()) {
            match *node {
                Node::End(link) => match (&positions[link], placed.next().flatten()) {
                    (Position::At(placement), placed) => {
                        let id = tree.links[link].object.unwrap_or_default();
                        match self.graph.objects[id].definition {
                            Definition::Recipe(_) => self.recipe(id, &placement.affine, builder)?,
                            _ => self.leaf(id, placed, subtracted, builder)?,
                        }
                    }
                    (Position::Nowhere(problem), _) => self.absent(tree, link, problem, builder)?,
                },
                Node::Empty => builder.empty(),
                Node::Operation(operator, ..) => builder.apply(operator),
                Node::Complement(_) => {
                    let operand = builder.values.pop();
                    builder.values.extend(operand.map(|operand| !operand));
                }
            }
        }
        Ok(())
    }

    /// A member that a damaged file lacks may well have been there, so it cannot be taken for the empty set.
    fn absent(&self, tree: &Expansion, link: usize, problem: &Problem, builder: &mut Builder) -> Result<(), Problem> {
        if let (None, Some(member), [damage, ..]) =
            (tree.links[link].object, tree.member(&self.graph, &tree.links[link]), &self.graph.damage[..])
        {
            let name = quoted(&member.name);
            let cause = format!("member {name} is missing, and the file is damaged at {}", damage.place);
            return Err(Problem { cause, ..problem.clone() });
        }
        builder.empty_because(problem, true);
        Ok(())
    }

    /// What an object is under a placement, if it is a template.
    fn place(&self, id: usize, placement: &Placement) -> Option<Result<Placed, Fault>> {
        let Definition::Template(template) = &self.graph.objects[id].definition else { return None };
        Some(template.place(placement, &self.context(id)))
    }

    fn leaf(
        &self,
        id: usize,
        placed: Option<Result<Placed, Fault>>,
        subtracted: bool,
        builder: &mut Builder,
    ) -> Result<(), Problem> {
        let (object, problem) = (&self.graph.objects[id], |cause| self.graph.problem(id, cause));
        let invalid = |kind: &str, cause: &str| problem(format!("this {kind} is invalid, so it is empty: {cause}"));
        match &object.definition {
            Definition::Template(template) => match placed.expect("a template has been placed") {
                Ok(Placed { primitive, placement, difference }) => {
                    builder.leaf(object.name.clone(), primitive, placement);
                    difference.into_iter().for_each(|difference| builder.tell(&problem(difference.into()), false));
                }
                Err(Fault::Invalid(cause)) => builder.empty_because(&invalid(template.kind(), &cause), true),
                Err(Fault::Unreadable { cause, cuts_nothing: true }) if subtracted => {
                    builder.empty_because(&invalid(template.kind(), &cause), true);
                }
                Err(Fault::Unreadable { cause, .. }) => return Err(problem(cause)),
                Err(Fault::Corrupt(problem)) => return Err(problem),
            },
            Definition::Unsupported { kind } => {
                builder.leaf(
                    object.name.clone(),
                    Primitive::Unsupported(kind.clone()).into(),
                    Affine::identity().into(),
                );
            }
            Definition::Hollow(kind) => builder.empty_because(&problem(format!("this {kind} has no volume")), false),
            Definition::Corrupt(cause) => return Err(problem(cause.clone())),
            Definition::Combination(_) | Definition::Recipe(_) => unreachable!("only a primitive is a leaf"),
        }
        Ok(())
    }
}
