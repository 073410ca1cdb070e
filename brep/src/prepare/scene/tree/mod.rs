//! The Boolean tree, balanced so that it is also a tree of boxes.
//!
//! A run of one operator is flattened and split again by position. A point then meets only the few operands near it,
//! and a chain of any length is as shallow as its logarithm.

mod values;

use rustc_hash::FxHashMap;
use std::sync::Arc;

use selvedge_kernel::number::Sign;
use selvedge_kernel::polynomial::Form;

use super::halves::Run;
use super::labels::{Label, SOLID};
use crate::csg::{Node, Operator};
use crate::geometry::foci::Foci;
use crate::geometry::space::{Bounds, Region, Volume, widest_axis};
use crate::geometry::surface::Canonical;
use crate::prepare::draft::{self, BodyKind, Draft};

#[derive(Clone, Copy, Debug)]
enum Content {
    Constant(bool),
    Body(usize),
    Operation(Operator, usize, usize),
    /// The tree of one of several parts.
    Part(Label, usize),
    /// Two lists of parts. Only these are above a part.
    Beside(usize, usize),
}

/// What is left of a subtree near some surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subtree {
    Constant(bool),
    Node(usize),
}

/// Each node is false, or does not matter, outside its box. The last node is the root.
#[derive(Debug)]
pub(crate) struct Tree {
    nodes: Vec<(Content, Region)>,
    pub(super) runs: Vec<Run>,
    pub(crate) foci: Arc<Foci>,
}

/// Recurses on a stack that grows as needed, because operators can alternate to any depth.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}

/// Whether an equal body has been seen before. Many copies of one would each be compared with all the others.
fn repeats<'a>(body: &'a draft::Body, seen: &mut FxHashMap<Vec<(&'a Form, Sign)>, &'a draft::Body>) -> bool {
    if !body.is_intersection() || body.faces.iter().any(|face| face.branch.is_some()) {
        return false;
    }
    let sides = body.faces.iter().map(|face| (&*face.surface.form, face.beyond()));
    let first = *seen.entry(sides.collect()).or_insert(body);
    !std::ptr::eq(first, body) && first.faces.iter().zip(&body.faces).all(|(a, b)| a.surface.shares_sheet(&b.surface))
}

/// A region around what is left of one body when a ball, a rod or a cone that goes right through it is taken away.
fn hollowed(draft: &Draft, foci: &Foci, nodes: [usize; 2]) -> Option<Region> {
    let [Node::Leaf(kept), Node::Leaf(removed)] = nodes.map(|node| draft.nodes[node]) else { return None };
    draft.bodies[removed].is_intersection().then_some(())?;
    let (kept, (side, ends)) = (&draft.bodies[kept], draft.bodies[removed].faces.split_first()?);
    let (extent, quadric) =
        kept.extent.as_ref().zip(side.surface.as_curved()).filter(|_| !foci.is_empty() && side.inside)?;
    let inward = |face: &draft::Face| -face.beyond();
    let holds_kept = |end: &draft::Face| {
        let is_alike = |own: &draft::Face| own.surface.form == end.surface.form && inward(own) == inward(end);
        end.surface.as_plane().is_some()
            && (end.surface.sign_over(extent) == Some(inward(end))
                || (kept.is_intersection() && kept.faces.iter().any(is_alike)))
    };
    let is_quadric = matches!(quadric.shape, Canonical::Sphere | Canonical::Ruled { .. });
    (is_quadric && ends.iter().all(holds_kept)).then(|| foci.outside(quadric, extent))
}

impl Tree {
    pub(super) fn new(draft: &Draft, root: usize, foci: &Arc<Foci>) -> Self {
        let mut tree = Self::bare(foci);
        let root = tree.add(draft, root);
        tree.nodes.push(tree.nodes[root]);
        tree
    }

    /// The tree of several parts, each with the label that goes with its place in the list.
    pub(super) fn of_parts(draft: &Draft, roots: &[usize], foci: &Arc<Foci>) -> Self {
        let mut tree = Self::bare(foci);
        let part = |(&root, label)| {
            let node = tree.add(draft, root);
            tree.push(Content::Part(label, node), tree.nodes[node].1)
        };
        let mut parts: Vec<_> = roots.iter().zip(SOLID..).map(part).collect();
        tree.balance(&mut parts, &|tree, left, right| {
            tree.push(Content::Beside(left, right), tree.nodes[left].1.union(&tree.nodes[right].1))
        });
        tree
    }

    fn bare(foci: &Arc<Foci>) -> Self {
        Self { nodes: Vec::new(), runs: Vec::new(), foci: foci.clone() }
    }

    pub(crate) fn bounds(&self) -> Bounds {
        self.nodes.last().map_or(Bounds::EMPTY, |root| root.1.bounds)
    }

    fn push(&mut self, content: Content, bounds: Region) -> usize {
        self.nodes.push((content, bounds));
        self.nodes.len() - 1
    }

    fn combine(&mut self, operator: Operator, left: usize, right: usize) -> usize {
        let (a, b) = (self.nodes[left].1, self.nodes[right].1);
        let bounds = match operator {
            Operator::Union | Operator::Xor => a.union(&b),
            Operator::Intersection => a.intersection(&b),
            Operator::Difference => a,
        };
        self.push(Content::Operation(operator, left, right), bounds)
    }

    fn add(&mut self, draft: &Draft, node: usize) -> usize {
        match draft.nodes[node] {
            Node::Leaf(body) if !draft.bodies[body].has_vanished() => self.push(
                Content::Body(body),
                draft.bodies[body].extent.as_ref().map_or(Bounds::ALL.into(), |extent| self.foci.of_extent(extent)),
            ),
            Node::Empty | Node::Leaf(_) => self.push(Content::Constant(false), Region::EMPTY),
            Node::Operation(Operator::Difference, ..) => {
                let (mut kept, mut removed) = (node, Vec::new());
                while let Node::Operation(Operator::Difference, left, right) = draft.nodes[kept] {
                    removed.push(right);
                    kept = left;
                }
                let hollows = removed.iter().filter_map(|&removed| hollowed(draft, &self.foci, [kept, removed]));
                let left = hollows.fold(Bounds::ALL.into(), |left: Region, hollowed| left.intersection(&hollowed));
                let (kept, removed) = deeper(|| (self.add(draft, kept), self.add_run(draft, Operator::Union, removed)));
                self.push(
                    Content::Operation(Operator::Difference, kept, removed),
                    self.nodes[kept].1.intersection(&left),
                )
            }
            Node::Operation(operator, ..) => deeper(|| self.add_run(draft, operator, vec![node])),
        }
    }

    fn add_run(&mut self, draft: &Draft, operator: Operator, mut pending: Vec<usize>) -> usize {
        let (mut operands, mut seen) = (Vec::new(), FxHashMap::default());
        while let Some(node) = pending.pop() {
            match draft.nodes[node] {
                Node::Operation(inner, left, right) if inner == operator => pending.extend([right, left]),
                Node::Leaf(body)
                    if operands.len() > 32 && operator != Operator::Xor && repeats(&draft.bodies[body], &mut seen) => {}
                _ => operands.push(self.add(draft, node)),
            }
        }
        let half = |&node: &usize| match self.nodes[node].0 {
            Content::Body(body) if matches!(draft.bodies[body].kind, BodyKind::Half) => Some(body),
            _ => None,
        };
        let bodies: Vec<_> = operands.iter().filter_map(half).collect();
        if bodies.len() > 1 && operator != Operator::Xor {
            self.runs.push(Run { bodies, inside: operator == Operator::Intersection });
        }
        self.balance(&mut operands, &|tree, left, right| tree.combine(operator, left, right))
    }

    /// Puts constants in the place of some bodies.
    pub(super) fn replace(&mut self, value: impl Fn(usize) -> Option<bool>) {
        for (content, _) in &mut self.nodes {
            if let Content::Body(body) = *content {
                *content = value(body).map_or(*content, Content::Constant);
            }
        }
    }

    fn balance(&mut self, operands: &mut [usize], join: &impl Fn(&mut Self, usize, usize) -> usize) -> usize {
        if let [only] = operands {
            return *only;
        }
        let centre = |&node: &usize| self.nodes[node].1.place();
        let axis = widest_axis(operands.iter().step_by(operands.len() / 24 + 1).map(centre));
        let middle = operands.len() / 2;
        operands.select_nth_unstable_by(middle, |a, b| centre(a)[axis].total_cmp(&centre(b)[axis]));
        let (low, high) = operands.split_at_mut(middle);
        let (left, right) = (self.balance(low, join), self.balance(high, join));
        join(self, left, right)
    }

    /// For each body, the box in which it can matter: its own, cut by those of all its ancestors.
    pub(super) fn clip(&self, bodies: usize) -> Vec<Region> {
        let mut reach = vec![Region::EMPTY; bodies];
        let mut pending = vec![(self.nodes.len() - 1, Region::from(Bounds::ALL))];
        while let Some((node, context)) = pending.pop() {
            let (content, bounds) = self.nodes[node];
            let context = context.intersection(&bounds);
            match content {
                Content::Constant(_) => {}
                Content::Body(body) => reach[body] = context,
                Content::Operation(_, left, right) | Content::Beside(left, right) => {
                    pending.extend([(left, context), (right, context)])
                }
                Content::Part(_, node) => pending.push((node, context)),
            }
        }
        reach
    }

    /// The tree as it is in some region, and the bodies that are left in it. `meets` says whether a box may meet the
    /// region, and `value` gives a body's value if that is the same throughout.
    pub(crate) fn pruned(
        &self,
        meets: &impl Fn(&Region) -> bool,
        value: &impl Fn(usize) -> Option<bool>,
    ) -> (Self, Vec<usize>) {
        let mut pruned = Self::bare(&self.foci);
        let root = self.prune(self.nodes.len() - 1, meets, value, &mut pruned);
        let root = pruned.node_for(root);
        pruned.nodes.push(pruned.nodes[root]);
        let body =
            |(content, _): &(Content, Region)| if let Content::Body(body) = content { Some(*body) } else { None };
        let bodies = pruned.nodes[..pruned.nodes.len() - 1].iter().filter_map(body).collect();
        (pruned, bodies)
    }

    fn node_for(&mut self, subtree: Subtree) -> usize {
        match subtree {
            Subtree::Node(node) => node,
            Subtree::Constant(value) => self.push(Content::Constant(value), Bounds::ALL.into()),
        }
    }

    /// A subtree that comes out constant leaves no node behind.
    fn prune(
        &self,
        node: usize,
        meets: &impl Fn(&Region) -> bool,
        value: &impl Fn(usize) -> Option<bool>,
        out: &mut Self,
    ) -> Subtree {
        use Subtree::Constant;
        let (content, bounds) = self.nodes[node];
        let (operator, left, right) = match content {
            _ if !meets(&bounds) => return Constant(false),
            Content::Constant(value) => return Constant(value),
            Content::Body(body) => {
                return value(body).map_or_else(|| Subtree::Node(out.push(content, bounds)), Constant);
            }
            Content::Operation(operator, left, right) => (operator, left, right),
            Content::Part(label, node) => {
                let own = self.prune(node, meets, value, out);
                let own = (own != Constant(false)).then(|| out.node_for(own));
                return own.map_or(Constant(false), |own| Subtree::Node(out.push(Content::Part(label, own), bounds)));
            }
            Content::Beside(left, right) => {
                return match [left, right].map(|node| self.prune(node, meets, value, out)) {
                    [Subtree::Node(left), Subtree::Node(right)] => {
                        Subtree::Node(out.push(Content::Beside(left, right), bounds))
                    }
                    [only, Constant(_)] | [_, only] => only,
                };
            }
        };
        let start = out.nodes.len();
        let left = deeper(|| self.prune(left, meets, value, out));
        if let (Operator::Union, Constant(true)) | (Operator::Intersection | Operator::Difference, Constant(false)) =
            (operator, left)
        {
            return left;
        }
        let right = deeper(|| self.prune(right, meets, value, out));
        let constant = match (operator, left, right) {
            (Operator::Union, _, Constant(true)) => true,
            (Operator::Intersection, _, Constant(false)) | (Operator::Difference, _, Constant(true)) => false,
            (Operator::Xor, Constant(a), Constant(b)) => a != b,
            (Operator::Intersection, only, Constant(true)) | (_, only, Constant(false)) => return only,
            (Operator::Intersection, Constant(true), only) | (_, Constant(false), only) => return only,
            _ => {
                let (left, right) = (out.node_for(left), out.node_for(right));
                return Subtree::Node(out.push(Content::Operation(operator, left, right), bounds));
            }
        };
        out.nodes.truncate(start);
        Constant(constant)
    }
}
