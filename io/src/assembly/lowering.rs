//! Builds the CSG tree of one part.

use std::collections::HashSet;
use std::sync::Arc;

use selvedge_brep::csg::{Csg, NodeId, Operator};
use selvedge_kernel::meter::checkpoint;

use super::expansion::{Expansion, Node, Position};
use super::{Assembly, Part, Recipe};
use crate::database::{Body, Samples};
use crate::error::quoted;
use crate::lower::{Fault, Placement};
use crate::{Error, Problem, limits};

/// Something that the user should know about a part.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Notice {
    /// The place and the cause.
    pub message: String,
    /// Whether a faulty member was taken to be the empty set.
    pub invalid: bool,
}

/// The evaluator's input for one part.
#[derive(Debug, Default)]
pub struct Lowered {
    /// [`Part::motion`] takes it to its place in the top object.
    pub csg: Csg,
    /// Each is given once.
    pub notices: Vec<Notice>,
}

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

    fn tell(&mut self, problem: &Problem, invalid: bool) {
        let message = problem.to_string();
        if self.told.insert(message.clone()) {
            self.lowered.notices.push(Notice { message, invalid });
        }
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

impl Assembly<'_> {
    /// The CSG tree of a part. Fails if it needs an object that is corrupt, or if it is past a limit.
    pub fn lower(&self, part: &Part) -> Result<Lowered, Error> {
        let mut builder = Builder::default();
        match &part.recipe {
            Recipe::Shape(shape) => {
                let mut below = Expansion::default();
                below.unfold(self.database, part.object, HashSet::new(), |_| false)?;
                self.build(&below, &Placement::scaling(&shape.factor).into(), &mut builder)?;
            }
            Recipe::InPlace(node) => self.build_in_place(*node, part, &mut builder)?,
        }
        Ok(builder.lowered)
    }

    fn build_in_place(&self, top: usize, part: &Part, builder: &mut Builder) -> Result<(), Problem> {
        // Everything is unfolded first, because the limit is on the whole part.
        let (mut program, mut size) = (Vec::new(), 0);
        for step in postfix(&self.tree.nodes, top) {
            let mut below = Expansion::default();
            if let Step::Push(link) = step
                && let Some(object) = self.solid_object(link)
            {
                let cyclic = self.surveys.get(&object).is_some_and(|survey| survey.cyclic);
                let path = self.tree.ancestry(link).skip(1).take_while(|_| cyclic).filter_map(|link| link.object);
                below.unfold(self.database, object, path.collect(), |_| false)?;
                size += below.links.len();
            }
            if size > limits::MEMBERS {
                let cause = format!("its tree expands past the limit of {} members", limits::MEMBERS);
                return Err(self.database.problem(part.object, cause));
            }
            program.push((step, below));
        }
        for (step, below) in program {
            match step {
                Step::Push(link) => match &self.positions[link] {
                    Position::Nowhere(problem) => self.absent(&self.tree, link, problem, builder)?,
                    Position::At(_) if below.nodes.is_empty() => builder.empty(),
                    Position::At(placement) => self.build(&below, placement, builder)?,
                },
                Step::Empty => builder.empty(),
                Step::Apply(operator) => builder.apply(operator),
            }
        }
        Ok(())
    }

    /// Adds a tree that is unfolded down to its primitives.
    fn build(&self, tree: &Expansion, start: &Arc<Placement>, builder: &mut Builder) -> Result<(), Problem> {
        let positions = tree.positions(self.database, start)?;
        for (node, subtracted) in tree.nodes.iter().zip(tree.subtracted()) {
            checkpoint();
            match *node {
                Node::End(link) => match &positions[link] {
                    Position::At(placement) => {
                        self.leaf(tree.links[link].object.unwrap_or_default(), placement, subtracted, builder)?
                    }
                    Position::Nowhere(problem) => self.absent(tree, link, problem, builder)?,
                },
                Node::Empty => builder.empty(),
                Node::Operation(operator, ..) => builder.apply(operator),
            }
        }
        Ok(())
    }

    /// A member that a damaged file lacks may well have been there, so it cannot be taken for the empty set.
    fn absent(&self, tree: &Expansion, link: usize, problem: &Problem, builder: &mut Builder) -> Result<(), Problem> {
        if let (None, Some((_, member)), [damage, ..]) =
            (tree.links[link].object, tree.links[link].above, self.database.damage())
        {
            let name = quoted(&member.name);
            let cause = format!("member {name} is missing, and the file is damaged at {}", damage.place);
            return Err(Problem { cause, ..problem.clone() });
        }
        builder.empty_because(problem, true);
        Ok(())
    }

    fn leaf(&self, id: usize, placement: &Placement, subtracted: bool, builder: &mut Builder) -> Result<(), Problem> {
        let problem = |cause| self.database.problem(id, cause);
        // To BRL-CAD, a solid without its samples is invalid and cuts nothing. What it would make stays unsupported.
        if let Body::Unsupported { kind, data: Some(Samples::MissingFile(file)) } = &self.database.objects[id].body
            && subtracted
        {
            let cause = format!("this {kind} is invalid, so it is empty: its file {} is missing", quoted(file));
            builder.empty_because(&problem(cause), true);
            return Ok(());
        }
        match self.primitives.leaf(id, placement) {
            Ok(leaf) => {
                builder.values.push(builder.lowered.csg.leaf(leaf));
                if let Some(difference) = self.primitives.difference(id, placement) {
                    builder.tell(&problem(difference.into()), false);
                }
            }
            Err(Fault::Corrupt(problem)) => return Err(problem),
            Err(Fault::Hollow(kind)) => builder.empty_because(&problem(format!("this {kind} has no volume")), false),
            Err(Fault::Invalid(cause)) => {
                let kind =
                    if let Body::Solid(solid) = &self.database.objects[id].body { solid.kind.name() } else { "" };
                builder.empty_because(&problem(format!("this {kind} is invalid, so it is empty: {cause}")), true);
            }
        }
        Ok(())
    }
}
