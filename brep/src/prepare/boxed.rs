//! Finds the few leaves of two trees that matter where both hold, before anything is snapped.
//!
//! A leaf of one tree can be taken for empty if the other tree is false all over it. Each such step keeps the
//! intersection, so they follow each other freely. Runs of one operator have trees of boxes, so a pair costs what is near it.

use rustc_hash::FxHashSet;
use selvedge_kernel::meter::checkpoint;

use crate::csg::{Affine, Csg, Leaf, Node, NodeId, Operator};
use crate::geometry::space::{Bounds, BoxTree, Extent};
use crate::prepare::draft::{Body, Draft, Face};
use crate::{Error, Warning};

/// The share of the tolerance by which a solid may pass a plane, and still count as flush with it.
const FLUSH: f64 = 1e-3;

/// The least and the greatest corner of a box.
pub type Corners = [[f64; 3]; 2];

#[derive(Debug)]
enum Content {
    Empty,
    Leaf(usize),
    /// One operator on some nodes, from the left, and their boxes.
    Run(Operator, Vec<usize>, BoxTree),
}

/// A tree with a box about each node.
#[derive(Debug)]
pub struct BoxedTree {
    csg: Csg,
    /// Each comes after its operands.
    nodes: Vec<(Content, Bounds)>,
    /// Those of each leaf.
    bodies: Vec<Vec<Body>>,
    slack: f64,
    /// What is wrong with its primitives.
    pub warnings: Vec<Warning>,
}

/// The leaves of a tree that are left, or else all.
type Kept<'a> = Option<&'a FxHashSet<usize>>;

/// A leaf of another tree, in the coordinates of the one that is asked about it.
struct Guest<'a> {
    leaf: &'a Leaf,
    map: &'a Affine,
    inverse: &'a Affine,
    bodies: &'a [Body],
    extents: Vec<Extent>,
    bounds: Bounds,
}

fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, step)
}

fn mapped(bounds: &Bounds, map: &Affine) -> Bounds {
    let is_plain = bounds.is_empty() || map.is_identity();
    match (is_plain, bounds.is_finite()) {
        (true, _) => *bounds,
        (_, true) => Extent::of_points(bounds.corners()).mapped(map).bounds,
        _ => Bounds::ALL,
    }
}

fn moved(extent: &Extent, map: &Affine) -> Extent {
    if map.is_identity() { extent.clone() } else { extent.mapped(map) }
}

/// Each pair of boxes that meet, with the lower index first. A box may be infinite, or inside out if it is empty.
pub fn meeting_boxes(boxes: impl IntoIterator<Item = Corners>) -> Vec<[usize; 2]> {
    BoxTree::new(boxes.into_iter().map(|[low, high]| Bounds { low, high }.intersection(&Bounds::ALL))).pairs().collect()
}

impl BoxedTree {
    /// For a tree without quadrics.
    pub fn new(csg: Csg, tolerance: f64) -> Result<Self, Error> {
        let (Draft { bodies: all, warnings, .. }, mut bodies) =
            (Draft::new(&csg, tolerance)?, vec![Vec::new(); csg.leaves.len()]);
        all.into_iter().filter(|body| !body.has_vanished()).for_each(|body| bodies[body.leaf].push(body));
        let mut tree = Self { csg, nodes: Vec::new(), bodies, slack: FLUSH * tolerance, warnings };
        match tree.csg.nodes.len() {
            0 => tree.nodes.push((Content::Empty, Bounds::EMPTY)),
            count => _ = tree.add(count - 1),
        }
        Ok(tree)
    }

    fn add(&mut self, node: usize) -> usize {
        let new = match self.csg.nodes[node] {
            Node::Empty => (Content::Empty, Bounds::EMPTY),
            Node::Leaf(leaf) => {
                let bounds = |body: &Body| body.extent.as_ref().map_or(Bounds::ALL, |extent| extent.bounds);
                (Content::Leaf(leaf), Bounds::union_of(self.bodies[leaf].iter().map(bounds)))
            }
            Node::Operation(operator, ..) => {
                let (mut pending, mut members) = (vec![node], Vec::new());
                while let Some(node) = pending.pop() {
                    let is_subtracted = operator == Operator::Difference && !members.is_empty();
                    match self.csg.nodes[node] {
                        Node::Operation(own, left, right)
                            if own == if is_subtracted { Operator::Union } else { operator } =>
                        {
                            pending.extend([right, left])
                        }
                        _ => members.push(deeper(|| self.add(node))),
                    }
                }
                let boxes = members.iter().map(|&member| self.nodes[member].1);
                let bounds = match operator {
                    Operator::Union | Operator::Xor => Bounds::union_of(boxes.clone()),
                    Operator::Intersection => {
                        boxes.clone().fold(Bounds::ALL, |common, next| common.intersection(&next))
                    }
                    Operator::Difference => self.nodes[members[0]].1,
                };
                let boxes = BoxTree::new(boxes);
                (Content::Run(operator, members, boxes), bounds)
            }
        };
        self.nodes.push(new);
        self.nodes.len() - 1
    }

    /// The tree itself.
    pub fn csg(&self) -> &Csg {
        &self.csg
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// A box about the tree's image under a map. It is infinite unless boxes show that the tree is bounded.
    pub fn corners(&self, map: &Affine) -> Corners {
        let Bounds { low, high } = mapped(&self.nodes[self.root()].1, map);
        [low, high].map(|ends| ends.map(|end| if end.abs() < Bounds::ALL.high[0] { end } else { end * f64::INFINITY }))
    }

    /// The members of a run that can matter in a box. The first is among them if the run's own box meets that.
    fn near<'a>(
        &self,
        members: &'a [usize],
        boxes: &BoxTree,
        bounds: &Bounds,
    ) -> impl Iterator<Item = usize> + use<'a> {
        boxes.meeting(bounds).into_iter().map(|index| members[index])
    }

    /// The leaves that can matter in a box.
    fn leaves_near(&self, bounds: &Bounds) -> Vec<usize> {
        let (mut pending, mut leaves) = (vec![(self.root(), *bounds)], Vec::new());
        while let Some((node, bounds)) = pending.pop() {
            let (content, own) = &self.nodes[node];
            match (content, bounds.intersection(own)) {
                (_, common) if common.is_empty() => {}
                (Content::Empty, _) => {}
                (Content::Leaf(leaf), _) => leaves.push(*leaf),
                (Content::Run(_, members, boxes), common) => {
                    pending.extend(self.near(members, boxes, &common).map(|member| (member, common)))
                }
            }
        }
        leaves
    }

    /// Whether an extent is all on a face's side or all beyond it, where a cheap bound proves either.
    fn side(&self, face: &Face, extent: &Extent) -> Option<bool> {
        let Some(plane) = face.surface.as_plane() else {
            return face.surface.sign_over(extent).filter(|_| face.branch.is_none()).map(|sign| sign != face.beyond());
        };
        let ([low, high], doubt) = (extent.range(&plane.normal), 1e-15 * (plane.offset.abs() + extent.bounds.reach()));
        let [is_behind, is_before] =
            [high - plane.offset, plane.offset - low].map(|excess| excess + doubt < self.slack);
        (is_behind != is_before).then_some(is_behind == face.inside)
    }

    fn holds(&self, body: &Body, extent: &Extent) -> Option<bool> {
        let mut all = body.is_intersection();
        for face in body.faces.iter().filter(|_| body.is_intersection()) {
            match self.side(face, extent) {
                Some(false) => return Some(false),
                side => all &= side.is_some(),
            }
        }
        all.then_some(true)
    }

    /// The value of a leaf all over a guest, if it evidently has one.
    fn leaf_value(&self, leaf: usize, guest: &Guest) -> Option<bool> {
        let own = &self.csg.leaves[leaf];
        if own.primitive == guest.leaf.primitive && *own.placement == guest.map.after(&guest.leaf.placement) {
            return Some(true);
        }
        let over = |body: &Body, (other, extent): (&Body, &Extent)| {
            let Some(own) = &body.extent else { return self.holds(body, extent) };
            let is_apart = || self.holds(other, &moved(own, guest.inverse)) == Some(false);
            if own.bounds.meets(&extent.bounds) {
                self.holds(body, extent).or_else(|| is_apart().then_some(false))
            } else {
                Some(false)
            }
        };
        let all_are =
            |body: &Body, value| guest.bodies.iter().zip(&guest.extents).all(|other| over(body, other) == Some(value));
        match &self.bodies[leaf][..] {
            [body] if guest.bodies.len() == 1 => over(body, (&guest.bodies[0], &guest.extents[0])),
            // Some bodies of a composite solid are taken away.
            bodies => bodies.iter().all(|body| all_are(body, false)).then_some(false),
        }
    }

    fn value(&self, node: usize, kept: Kept, guest: &Guest) -> Option<bool> {
        let (operator, members, boxes) = match &self.nodes[node] {
            (_, bounds) if !bounds.meets(&guest.bounds) => return Some(false),
            (Content::Leaf(leaf), _) if kept.is_none_or(|kept| kept.contains(leaf)) => {
                return self.leaf_value(*leaf, guest);
            }
            (Content::Leaf(_) | Content::Empty, _) => return Some(false),
            (Content::Run(operator, members, boxes), _) => (*operator, members, boxes),
        };
        let mut is_known = true;
        for member in self.near(members, boxes, &guest.bounds) {
            let is_needed =
                operator == Operator::Intersection || (operator == Operator::Difference && member == members[0]);
            match (deeper(|| self.value(member, kept, guest)), is_needed) {
                (Some(false), true) => return Some(false),
                (Some(true), false) if operator != Operator::Xor => return Some(operator == Operator::Union),
                (value, _) => is_known &= value == Some(is_needed),
            }
        }
        is_known.then_some(matches!(operator, Operator::Intersection | Operator::Difference))
    }

    /// Those of some leaves over which a host is not evidently false. The first map leads to the host's coordinates.
    fn seen_by(&self, leaves: Vec<usize>, host: &Self, kept: Kept, [map, inverse]: [&Affine; 2]) -> FxHashSet<usize> {
        let matters = |&leaf: &usize| {
            checkpoint();
            let bodies = &self.bodies[leaf];
            let extents = bodies.iter().map(|body| Some(moved(body.extent.as_ref()?, map))).collect::<Option<Vec<_>>>();
            extents.is_none_or(|extents| {
                let bounds = Bounds::union_of(extents.iter().map(|extent| extent.bounds));
                let guest = Guest { leaf: &self.csg.leaves[leaf], map, inverse, bodies, extents, bounds };
                host.value(host.root(), kept, &guest) != Some(false)
            })
        };
        leaves.into_iter().filter(matters).collect()
    }

    /// Adds what is left of a node within a box, unless that is nothing.
    fn copy(
        &self,
        node: usize,
        within: &Bounds,
        add: &mut impl FnMut(&mut Csg, usize) -> Option<NodeId>,
        csg: &mut Csg,
    ) -> Option<NodeId> {
        let (operator, members, boxes) = match &self.nodes[node] {
            (_, bounds) if !bounds.meets(within) => return None,
            (Content::Empty, _) => return None,
            (Content::Leaf(leaf), _) => return add(csg, *leaf),
            (Content::Run(operator, members, boxes), _) => (*operator, members, boxes),
        };
        let (start, mut nodes) = ((csg.nodes.len(), csg.leaves.len()), Vec::new());
        for member in self.near(members, boxes, within) {
            let copy = deeper(|| self.copy(member, within, add, csg));
            if copy.is_none()
                && (operator == Operator::Intersection || (operator == Operator::Difference && nodes.is_empty()))
            {
                csg.nodes.truncate(start.0);
                csg.leaves.truncate(start.1);
                return None;
            }
            nodes.extend(copy);
        }
        (!nodes.is_empty()).then(|| csg.fold(operator, nodes))
    }

    /// A tree for the common points of this one and another's image under an invertible map, unless there evidently are none.
    pub fn common(&self, other: &Self, map: &Affine) -> Option<Csg> {
        let inverse = &if map.is_translation() { Affine::translation(-&map.origin) } else { map.inverse()? };
        let [own_box, other_box] = [self, other].map(|tree| tree.nodes[tree.root()].1);
        let (own_near, other_near) = (mapped(&other_box, map), mapped(&own_box, inverse));
        let theirs = other.seen_by(other.leaves_near(&other_near), self, None, [map, inverse]);
        (!theirs.is_empty()).then_some(())?;
        let ours = self.seen_by(self.leaves_near(&own_near), other, Some(&theirs), [inverse, map]);
        let theirs = other.seen_by(theirs.into_iter().collect(), self, Some(&ours), [map, inverse]);
        let mut csg = Csg { noise: self.csg.noise.clone().max(other.csg.noise.clone()), ..Csg::default() };
        let mut add_own = |csg: &mut Csg, leaf| ours.contains(&leaf).then(|| csg.leaf(self.csg.leaves[leaf].clone()));
        let mut add_other = |csg: &mut Csg, leaf: usize| {
            let placed = |leaf: &Leaf| Leaf { placement: map.after(&leaf.placement).into(), ..leaf.clone() };
            theirs.contains(&leaf).then(|| csg.leaf(placed(&other.csg.leaves[leaf])))
        };
        let left = self.copy(self.root(), &own_near, &mut add_own, &mut csg)?;
        let right = other.copy(other.root(), &other_near, &mut add_other, &mut csg)?;
        csg.combine(Operator::Intersection, left, right);
        Some(csg)
    }
}
