//! Unfolds the graph of combinations below an object into a tree, with no recursion and no arithmetic.
//!
//! It is cheap, so a tree past the limit is refused before anything costly is spent on it.

use std::collections::HashSet;
use std::sync::Arc;

use selvedge_brep::csg::Operator;
use selvedge_kernel::meter::checkpoint;

use crate::database::{Body, Member, Object, Token};
use crate::error::quoted;
use crate::lower::Placement;
use crate::{Database, Problem, limits};

/// One use of an object: the end of a path from a root.
#[derive(Clone, Copy)]
pub struct Link<'a> {
    /// Absent for a member that is missing.
    pub object: Option<usize>,
    /// The link of the combination that uses it, and its entry there. Absent for a root.
    pub above: Option<(usize, &'a Member)>,
    /// Whether the object is already on the path to here.
    pub cyclic: bool,
}

/// A node of an unfolded tree. Its operands come before it.
#[derive(Clone, Copy)]
pub enum Node {
    /// A link that was not unfolded further.
    End(usize),
    Empty,
    Operation(Operator, usize, usize),
}

/// Where a link puts its object.
#[derive(Clone)]
pub enum Position {
    At(Arc<Placement>),
    /// It is the empty set, for this reason.
    Nowhere(Arc<Problem>),
}

#[derive(Default)]
pub struct Expansion<'a> {
    /// Each comes after the link above it.
    pub links: Vec<Link<'a>>,
    pub nodes: Vec<Node>,
}

/// A combination that is being unfolded.
struct Frame<'a> {
    link: usize,
    object: usize,
    tokens: std::slice::Iter<'a, Token>,
    members: std::slice::Iter<'a, Member>,
}

impl<'a> Expansion<'a> {
    /// Adds the tree of `root`, down to primitives and the objects that `stop` picks, and returns its top node.
    /// `path` holds the objects above the root.
    pub fn unfold(
        &mut self,
        database: &'a Database,
        root: usize,
        mut path: HashSet<usize>,
        stop: impl Fn(&Object) -> bool,
    ) -> Result<usize, Problem> {
        let (mut frames, mut values) = (Vec::<Frame>::new(), Vec::new());
        let mut next = Some(Link { object: Some(root), above: None, cyclic: false });
        loop {
            if let Some(mut link) = next.take() {
                if self.links.len() > limits::MEMBERS {
                    let cause = format!("its tree expands past the limit of {} members", limits::MEMBERS);
                    return Err(database.problem(root, cause));
                }
                let index = self.links.len();
                match link.object.map(|id| (id, &database.objects[id])) {
                    Some((id, object @ Object { body: Body::Combination(combination), .. })) if !stop(object) => {
                        let (tokens, members) = (combination.tokens.iter(), combination.members.iter());
                        if combination.members.is_empty() {
                            values.push(self.push(Node::Empty));
                        } else if path.insert(id) {
                            frames.push(Frame { link: index, object: id, tokens, members });
                        } else {
                            link.cyclic = true;
                            values.push(self.push(Node::End(index)));
                        }
                    }
                    _ => values.push(self.push(Node::End(index))),
                }
                self.links.push(link);
            }
            let Some(frame) = frames.last_mut() else { return Ok(self.nodes.len() - 1) };
            match frame.tokens.next() {
                Some(Token::Member) => {
                    let link = |member: &'a Member| (member.target, Some((frame.link, member)));
                    next = frame.members.next().map(link).map(|(object, above)| Link { object, above, cyclic: false });
                }
                Some(&Token::Operation(operator)) => {
                    if let Some((right, left)) = values.pop().zip(values.pop()) {
                        values.push(self.push(Node::Operation(operator, left, right)));
                    }
                }
                None => {
                    path.remove(&frame.object);
                    frames.pop();
                }
            }
        }
    }

    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// For each node, whether it is subtracted an odd number of times.
    pub fn subtracted(&self) -> Vec<bool> {
        let mut subtracted = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Node::Operation(operator, left, right) = *node {
                subtracted[left] = subtracted[index];
                subtracted[right] = subtracted[index] != (operator == Operator::Difference);
            }
        }
        subtracted
    }

    /// The links from this one up to its root.
    pub fn ancestry(&self, link: usize) -> impl Iterator<Item = &Link<'a>> {
        std::iter::successors(Some(&self.links[link]), |link| link.above.map(|(above, _)| &self.links[above]))
    }

    /// The position of every link, given that of the roots. Fails if a product of matrices is past a limit.
    pub fn positions(&self, database: &Database, start: &Arc<Placement>) -> Result<Vec<Position>, Problem> {
        let mut positions: Vec<Position> = Vec::with_capacity(self.links.len());
        for link in &self.links {
            checkpoint();
            let Some((above, member)) = link.above else {
                positions.push(Position::At(start.clone()));
                continue;
            };
            let problem = |cause: &str| {
                let user = self.links[above].object.unwrap_or_default();
                database.problem(user, format!("member {} {cause}", quoted(&member.name)))
            };
            let nowhere = |cause: &str| Position::Nowhere(problem(&format!("{cause}, so it is empty")).into());
            positions.push(match (&positions[above], member.matrix.as_deref().map(Placement::new)) {
                (lost @ Position::Nowhere(_), _) => lost.clone(),
                _ if link.object.is_none() => nowhere("is missing"),
                _ if link.cyclic => nowhere("contains itself"),
                (_, Some(Err(cause))) => nowhere(&format!("has a matrix that {cause}")),
                (same, None) => same.clone(),
                (Position::At(outer), Some(Ok(inner))) => {
                    Position::At(outer.after(&inner).map_err(|cause| problem(&format!("is refused: {cause}")))?.into())
                }
            });
        }
        Ok(positions)
    }
}
