//! Evaluates a small change to an earlier result only in a window around the change.
//!
//! Outside the new operands' box, a union or a difference is the earlier solid. If the window about that box holds no
//! edge of it and no curved face, then its walls cut nothing but plane faces. So what is found inside can be put into
//! the earlier boundary as it is: new faces and edges, and holes in those plane faces.

mod splice;

use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::polynomial::Form;

use crate::boundary::topology::{Brep, EdgeId, FaceId};
use crate::csg::{Csg, Node, Operator, Primitive, Vector};
use crate::geometry::space::Bounds;
use crate::prepare::draft::{Body, Draft, Earlier};

/// The earlier result has at least this many faces for each new leaf. Otherwise little would be saved.
const LEAST_FACES: usize = 8;

pub(super) struct Edit<'a> {
    whole: &'a Csg,
    earlier: &'a Earlier,
    old: &'a Brep,
    window: Bounds,
    /// The old faces that may meet the window.
    hosts: Vec<FaceId>,
    /// The tree as it is in the window.
    pub(super) local: Csg,
    /// The leaves of the whole tree that are those of the local one.
    leaves: Vec<usize>,
}

/// The earlier result that a tree begins with, if all the rest only adds to it or takes from it.
fn edited(csg: &Csg) -> Option<&Earlier> {
    let Primitive::Settled(first) = &*csg.leaves.first()?.primitive else { return None };
    let earlier = Earlier::of(first);
    let is_unmoved = csg.leaves.get(..earlier.draft.roots.len())?.iter().enumerate().all(|(index, leaf)| {
        matches!(&*leaf.primitive, Primitive::Settled(own) if own.leaf == index && Arc::ptr_eq(&own.draft, &first.draft))
            && leaf.placement.is_identity()
    });
    let mut node = csg.nodes.len().checked_sub(1)?;
    while node >= earlier.nodes.len() {
        let Node::Operation(Operator::Union | Operator::Difference | Operator::Xor, left, _) = csg.nodes[node] else {
            return None;
        };
        node = left;
    }
    (is_unmoved && node + 1 == earlier.nodes.len() && csg.nodes.starts_with(&earlier.nodes)).then_some(earlier)
}

/// The tree with only some of its leaves, which rise. The others are empty.
fn with_leaves(csg: &Csg, leaves: &[usize]) -> Csg {
    let (mut nodes, mut copies) = (Vec::new(), Vec::<Option<usize>>::with_capacity(csg.nodes.len()));
    for node in &csg.nodes {
        let mut add = |node: Node| {
            nodes.push(node);
            nodes.len() - 1
        };
        copies.push(match *node {
            Node::Empty => None,
            Node::Leaf(leaf) => leaves.binary_search(&leaf).ok().map(|leaf| add(Node::Leaf(leaf))),
            Node::Operation(operator, left, right) => match (operator, copies[left], copies[right]) {
                (_, Some(left), Some(right)) => Some(add(Node::Operation(operator, left, right))),
                (Operator::Intersection, ..) | (Operator::Difference, None, _) => None,
                (_, left, right) => left.or(right),
            },
        });
    }
    match copies.last().copied().flatten() {
        Some(root) => nodes.truncate(root + 1),
        None => nodes.clear(),
    }
    Csg { nodes, leaves: leaves.iter().map(|&leaf| csg.leaves[leaf].clone()).collect(), ..Csg::default() }
}

fn bounds_of<'a>(bodies: impl Iterator<Item = &'a Body>) -> Bounds {
    Bounds::union_of(bodies.map(|body| body.extent.as_ref().map_or(Bounds::ALL, |extent| extent.bounds)))
}

/// A box with short numbers that has a margin around another.
fn window_around(bounds: &Bounds, tolerance: f64) -> Bounds {
    let step =
        libm::ldexp(1.0, 1 + libm::ilogb((bounds.diagonal() / 512.0).max(4.0 * tolerance).max(1e-9 * bounds.reach())));
    let end = |ends: [f64; 3], steps: f64| ends.map(|end| ((end / step).round() + steps) * step);
    Bounds { low: end(bounds.low, -2.0), high: end(bounds.high, 2.0) }
}

fn bounds_of_edge(brep: &Brep, id: EdgeId) -> Bounds {
    let edge = &brep.edges[id];
    match edge.ends.filter(|_| edge.path.iter().all(|&(sheet, half)| brep.sheets[sheet].sheet.is_straight(half.arc())))
    {
        Some(ends) => Bounds::union_of(ends.map(|end| Bounds::around(brep.vertices[end].point.rough()))),
        None => edge
            .coedges
            .iter()
            .fold(Bounds::ALL, |common, &coedge| common.intersection(&brep.faces[brep.coedges[coedge].face].bounds)),
    }
}

/// Whether two bodies have the same surfaces.
fn is_unchanged(old: &Body, new: &Body) -> bool {
    match old.mesh().zip(new.mesh()) {
        Some((old, new)) => Arc::ptr_eq(&old.shape, &new.shape),
        None => old.faces.iter().map(|face| &face.surface.form).eq(new.faces.iter().map(|face| &face.surface.form)),
    }
}

impl<'a> Edit<'a> {
    /// The edit that a tree is, if it is a small one that stays clear of all edges.
    pub(super) fn of(whole: &'a Csg, tolerance: f64) -> Option<Self> {
        let earlier = edited(whole)?;
        let (old, new): (&Brep, Vec<_>) =
            (earlier.boundary.downcast_ref()?, (earlier.draft.roots.len()..whole.leaves.len()).collect());
        (old.faces.len() >= LEAST_FACES * new.len()).then_some(())?;
        let bounds = bounds_of(Draft::new(&with_leaves(whole, &new), tolerance).ok()?.bodies.iter());
        let window = (bounds.is_finite() && bounds.diagonal() > 1e-100).then(|| window_around(&bounds, tolerance))?;
        let hosts: Vec<_> = old.faces.iter().filter(|(_, face)| face.bounds.meets(&window)).map(|(id, _)| id).collect();
        let is_plain = |&host: &FaceId| {
            let mut coedges = old.faces[host].loops.iter().flat_map(|walk| &walk.coedges);
            old.shape(&old.faces[host]).is_none()
                && coedges.all(|&coedge| !bounds_of_edge(old, old.coedges[coedge].edge).meets(&window))
        };
        hosts.iter().all(is_plain).then_some(())?;
        let near = earlier.draft.bodies.iter().filter(|body| bounds_of([*body].into_iter()).meets(&window));
        let mut leaves: Vec<_> = near.map(|body| body.leaf).chain(new).collect();
        leaves.dedup();
        Some(Self { whole, earlier, old, window, hosts, local: with_leaves(whole, &leaves), leaves })
    }

    fn first_new(&self) -> usize {
        self.leaves.partition_point(|&leaf| leaf < self.earlier.draft.roots.len())
    }

    /// Cuts the snapped draft of the local tree to the window, unless snapping has moved an old surface.
    pub(super) fn confine(&self, local: &mut Draft) -> Option<()> {
        let (old, new) = local.bodies.split_at(local.bodies.partition_point(|body| body.leaf < self.first_new()));
        let originals = |leaf: usize| {
            let (all, leaf) = (&self.earlier.draft.bodies, self.leaves[leaf]);
            all[all.partition_point(|body| body.leaf < leaf)..].iter().take_while(move |body| body.leaf == leaf)
        };
        let stayed = old.iter().all(|body| originals(body.leaf).any(|original| is_unchanged(original, body)));
        let bounds = bounds_of(new.iter());
        let is_within = (0..3).all(|i| self.window.low[i] < bounds.low[i] && bounds.high[i] < self.window.high[i]);
        (stayed && is_within).then_some(())?;
        let corners = [self.window.low, self.window.high]
            .map(|end| Vector(end.map(|x| Rational::from_f64(x).unwrap_or_default())));
        local.confine(corners.each_ref(), self.leaves.len())
    }

    /// The planes of the hosts, which need charts for their holes.
    pub(super) fn planes(&self) -> Vec<Arc<Form>> {
        self.hosts.iter().map(|&host| self.old.form(&self.old.faces[host]).0).collect()
    }

    /// The snapped draft of the whole tree.
    pub(super) fn whole_draft(&self, local: &Draft) -> Draft {
        let mut draft = Draft::clone(&self.earlier.draft);
        let (first, mut built) = (self.earlier.nodes.len(), vec![draft.root]);
        draft.adopt(local, self.first_new());
        for node in &self.whole.nodes[first..] {
            draft.root = match *node {
                Node::Empty => 0,
                Node::Leaf(leaf) => draft.roots[leaf],
                Node::Operation(operator, left, right) => {
                    draft.combine(operator, built[left + 1 - first], built[right + 1 - first])
                }
            };
            built.push(draft.root);
        }
        draft
    }
}
