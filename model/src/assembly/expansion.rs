//! Unfolds the graph of combinations below an object into a tree, with no recursion and no arithmetic.
//!
//! It is cheap, so a tree past the limit is refused before anything costly is spent on it.

use std::collections::HashSet;
use std::sync::Arc;

use selvedge_kernel::meter::checkpoint;

use crate::csg::Operator;
use crate::graph::{Definition, Member, Object, Token};
use crate::{Graph, Placement, Problem, limits, quoted};

/// One use of an object: the end of a path from a root.
#[derive(Clone, Copy)]
pub struct Link {
    /// Absent for a member that is missing.
    pub object: Option<usize>,
    /// The link of the combination that uses it, and its number among the members there. Absent for a root.
    pub above: Option<(usize, usize)>,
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
    Complement(usize),
}

/// Where a link puts its object.
#[derive(Clone)]
pub enum Position {
    At(Arc<Placement>),
    /// It is the empty set, for this reason.
    Nowhere(Arc<Problem>),
}

#[derive(Default)]
pub struct Expansion {
    /// Each comes after the link above it.
    pub links: Vec<Link>,
    pub nodes: Vec<Node>,
    /// For each node, the link whose object it belongs to.
    pub owners: Vec<usize>,
}

/// A combination that is being unfolded.
struct Frame<'a> {
    link: usize,
    object: usize,
    tokens: std::slice::Iter<'a, Token>,
    members: std::iter::Enumerate<std::slice::Iter<'a, Member>>,
}

impl Expansion {
    /// Adds the tree of `root`, down to primitives and the combinations that `stop` picks, and returns its top node.
    /// `path` holds the objects above the root.
    pub fn unfold(
        &mut self,
        graph: &Graph,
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
                    return Err(graph.problem(root, cause));
                }
                let index = self.links.len();
                match link.object.map(|id| (id, &graph.objects[id])) {
                    Some((id, object @ Object { definition: Definition::Combination(combination), .. }))
                        if !stop(object) =>
                    {
                        let (tokens, members) = (combination.tokens.iter(), combination.members.iter().enumerate());
                        if combination.members.is_empty() {
                            values.push(self.push(Node::Empty, index));
                        } else if path.insert(id) {
                            frames.push(Frame { link: index, object: id, tokens, members });
                        } else {
                            link.cyclic = true;
                            values.push(self.push(Node::End(index), index));
                        }
                    }
                    _ => values.push(self.push(Node::End(index), index)),
                }
                self.links.push(link);
            }
            let Some(frame) = frames.last_mut() else { return Ok(self.nodes.len() - 1) };
            match frame.tokens.next() {
                Some(Token::Member) => {
                    let link = |(number, member): (usize, &Member)| (member.target, Some((frame.link, number)));
                    next = frame.members.next().map(link).map(|(object, above)| Link { object, above, cyclic: false });
                }
                Some(&Token::Operation(operator)) => {
                    if let Some((right, left)) = values.pop().zip(values.pop()) {
                        values.push(self.push(Node::Operation(operator, left, right), frame.link));
                    }
                }
                Some(Token::Complement) => {
                    let operand = values.pop();
                    values.extend(operand.map(|operand| self.push(Node::Complement(operand), frame.link)));
                }
                None => {
                    path.remove(&frame.object);
                    frames.pop();
                }
            }
        }
    }

    pub fn push(&mut self, node: Node, owner: usize) -> usize {
        self.owners.push(owner);
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// For each node, whether it is subtracted an odd number of times.
    pub fn subtracted(&self) -> Vec<bool> {
        let mut subtracted = vec![false; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            match *node {
                Node::Operation(operator, left, right) => {
                    subtracted[left] = subtracted[index];
                    subtracted[right] = subtracted[index] != (operator == Operator::Difference);
                }
                Node::Complement(operand) => subtracted[operand] = !subtracted[index],
                Node::End(_) | Node::Empty => {}
            }
        }
        subtracted
    }

    /// The links from this one up to its root.
    pub fn ancestry(&self, link: usize) -> impl Iterator<Item = &Link> {
        std::iter::successors(Some(&self.links[link]), |link| link.above.map(|(above, _)| &self.links[above]))
    }

    /// The names from the root down to a link, each after a slash. Past 256 levels, `...` stands for the rest.
    pub fn path(&self, graph: &Graph, link: usize) -> String {
        const LEVELS: usize = 256;
        let objects = self.ancestry(link).filter_map(|link| link.object).take(LEVELS + 1);
        let mut names: Vec<&str> = objects.map(|id| &*graph.objects[id].name).collect();
        if let Some(name) = names.get_mut(LEVELS) {
            *name = "...";
        }
        names.iter().rev().flat_map(|name| ["/", name]).collect()
    }

    /// The member that a link stands for, unless it is a root.
    pub fn member<'a>(&self, graph: &'a Graph, link: &Link) -> Option<&'a Member> {
        let (above, number) = link.above?;
        graph.objects[self.links[above].object?].members().get(number)
    }

    /// The position of every link, given that of the roots. Fails if a product of matrices is past a limit.
    pub fn positions(&self, graph: &Graph, start: &Arc<Placement>) -> Result<Vec<Position>, Problem> {
        let mut positions: Vec<Position> = Vec::with_capacity(self.links.len());
        for link in &self.links {
            checkpoint();
            let Some(((above, _), member)) = link.above.zip(self.member(graph, link)) else {
                positions.push(Position::At(start.clone()));
                continue;
            };
            let problem = |cause: &str| {
                let user = self.links[above].object.unwrap_or_default();
                graph.problem(user, format!("member {} {cause}", quoted(&member.name)))
            };
            let nowhere = |cause: &str| Position::Nowhere(problem(&format!("{cause}, so it is empty")).into());
            positions.push(match (&positions[above], member.matrix.as_deref().map(|matrix| matrix.placement())) {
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
