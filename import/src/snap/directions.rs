//! Gives normals and axes rational directions that are exactly parallel or square where they are meant to be.
//!
//! Once a direction is a rational unit vector, tangency along it is a linear equation. Not all can be: one that is square
//! to two others is what it is. So they are chosen outwards from those that most depend on.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use petgraph::unionfind::UnionFind;
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::Vector;
use selvedge_model::rounding::frame_about;

use super::numbers::{across, direction, normalised, ratio, towards, unit};
use crate::Vec3;

/// How much a direction's length matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Length {
    Any,
    /// It is a unit vector unless two others fix it.
    Wished,
    Unit,
}

struct Node {
    rough: Vec3,
    /// The angle by which it may turn to keep a contact. For any other reason, it turns by a fifth of that.
    slack: f64,
    length: Length,
}

/// A direction on a cone: the normal along a ruling, or that ruling.
pub(super) struct Lean {
    pub(super) target: usize,
    pub(super) axis: usize,
    pub(super) radial: usize,
    pub(super) slope: usize,
    pub(super) is_ruling: bool,
}

struct Slope {
    rough: f64,
    slack: f64,
    /// Whether the sine and the cosine of its angle have to be rational.
    is_unit: bool,
}

#[derive(Default)]
pub(super) struct Directions {
    nodes: Vec<Node>,
    parallels: Vec<[usize; 2]>,
    /// Each with whether a contact depends on it.
    squares: Vec<([usize; 2], bool)>,
    leans: Vec<Lean>,
    slopes: Vec<Slope>,
}

/// The directions and slopes, exactly.
pub(super) struct Settled {
    pub(super) directions: Vec<Vector>,
    pub(super) slopes: Vec<Rational>,
    /// For each direction, a unit vector that is square to it, if one is known.
    pub(super) sides: Vec<Option<Vector>>,
}

/// Nodes that are parallel.
struct Class {
    node: Node,
    /// The needed ones first.
    squares: Vec<(Reverse<bool>, usize)>,
    exact: Option<Vector>,
}

impl Directions {
    pub(super) fn add(&mut self, rough: Vec3, slack: f64) -> usize {
        self.nodes.push(Node { rough, slack: slack.clamp(1e-14, 1e-3), length: Length::Any });
        self.nodes.len() - 1
    }

    pub(super) fn add_slope(&mut self, rough: f64, slack: f64) -> usize {
        let is_near = |own: &Slope| (own.rough - rough).abs() <= 0.2 * slack.min(1e-3) * (1.0 + rough * rough);
        self.slopes.iter().position(is_near).unwrap_or_else(|| {
            self.slopes.push(Slope { rough, slack, is_unit: false });
            self.slopes.len() - 1
        })
    }

    pub(super) fn require_unit_slope(&mut self, slope: usize) {
        self.slopes[slope].is_unit = true;
    }

    pub(super) fn require(&mut self, node: usize, length: Length) {
        self.nodes[node].length = self.nodes[node].length.max(length);
    }

    fn slack(&self, [a, b]: [usize; 2]) -> f64 {
        self.nodes[a].slack.max(self.nodes[b].slack)
    }

    pub(super) fn parallel(&mut self, pair @ [a, b]: [usize; 2]) {
        self.parallels
            .extend((self.nodes[a].rough.cross(&self.nodes[b].rough).norm() <= self.slack(pair)).then_some(pair));
    }

    pub(super) fn square(&mut self, pair @ [a, b]: [usize; 2], is_needed: bool) {
        let slack = self.slack(pair) * if is_needed { 1.0 } else { 0.2 };
        self.squares
            .extend((self.nodes[a].rough.dot(&self.nodes[b].rough).abs() <= slack).then_some((pair, is_needed)));
    }

    pub(super) fn lean(&mut self, lean: Lean) {
        self.leans.push(lean);
    }

    /// The classes, of which the first three are the coordinate axes, and that of each node.
    fn classes(&self) -> (Vec<Class>, Vec<usize>) {
        let mut joined = UnionFind::new(self.nodes.len());
        self.parallels.iter().for_each(|&[a, b]| _ = joined.union(a, b));
        let mut order = Vec::from_iter(0..self.nodes.len());
        order.sort_by(|&a, &b| self.nodes[a].slack.total_cmp(&self.nodes[b].slack));
        let class = |rough, slack, exact| Class {
            node: Node { rough, slack, length: Length::Any },
            squares: Vec::new(),
            exact,
        };
        let mut classes = Vec::from_iter((0..3).map(|i| class(Vec3::ith(i, 1.0), 0.0, Some(Vector::axis(i)))));
        let key =
            |rough: &Vec3, change: f64| (rough.dot(&Vec3::new(0.71, 0.53, 0.37)).abs() + change).max(0.0).to_bits();
        let mut sorted = BTreeMap::from_iter((0..3).map(|i| ((key(&Vec3::ith(i, 1.0), 0.0), i), ())));
        let (mut of_set, mut of_node) = (vec![None; self.nodes.len()], vec![0; self.nodes.len()]);
        for index in order {
            let Node { rough, slack, length } = self.nodes[index];
            let found = *of_set[joined.find_mut(index)].get_or_insert_with(|| {
                let near = sorted
                    .range((key(&rough, -slack), 0)..=(key(&rough, slack), usize::MAX))
                    .map(|((_, own), ())| *own);
                let turns = near.map(|own| (classes[own].node.rough.cross(&rough).norm(), own));
                turns
                    .filter(|(turn, _)| *turn <= 0.2 * slack)
                    .min_by(|a, b| a.0.total_cmp(&b.0))
                    .map_or(classes.len(), |(_, own)| own)
            });
            if found == classes.len() {
                classes.push(class(rough, slack, None));
                sorted.insert((key(&rough, 0.0), found), ());
            }
            (classes[found].node.length, of_node[index]) = (classes[found].node.length.max(length), found);
        }
        for &(pair, is_needed) in &self.squares {
            let [a, b] = pair.map(|node| of_node[node]);
            [[a, b], [b, a]]
                .into_iter()
                .for_each(|[own, other]| classes[own].squares.push((Reverse(is_needed), other)));
        }
        for Class { node, squares, .. } in &mut classes {
            squares.extend((0..3).filter(|&i| node.rough[i].abs() <= 0.2 * node.slack).map(|i| (Reverse(false), i)));
            squares.sort_unstable();
            squares.dedup();
        }
        (classes, of_node)
    }

    pub(super) fn settle(mut self) -> Settled {
        let (mut classes, of_node) = self.classes();
        for lean in &self.leans {
            self.slopes[lean.slope].is_unit |= classes[of_node[lean.target]].node.length != Length::Any;
        }
        let slope = |&Slope { rough, slack, is_unit }: &Slope| match unit(&Vec3::new(1.0, rough, 0.0), 0.2 * slack) {
            Vector([cos, sin, _]) if is_unit && !cos.is_zero() => sin / cos,
            _ => ratio(rough, 0.2 * slack),
        };
        let slopes = Vec::from_iter(self.slopes.iter().map(slope));
        let mut leans = vec![Vec::new(); classes.len()];
        self.leans.iter().for_each(|lean| leans[of_node[lean.target]].push(lean));
        let leaning = |classes: &[Class], lean: &Lean| {
            let [axis, radial] = [lean.axis, lean.radial]
                .map(|node| Some(towards(classes[of_node[node]].exact.as_ref()?, &self.nodes[node].rough)));
            let (axis, radial, slope) = (axis?, radial?, &slopes[lean.slope]);
            Some(if lean.is_ruling { &axis + &(&radial * slope) } else { &radial - &(&axis * slope) })
        };
        let rank = |classes: &[Class], own: usize| {
            let needed = classes[own].squares.iter().filter(|(needed, _)| needed.0);
            let known = Vec::from_iter(
                needed
                    .clone()
                    .filter(|(_, other)| classes[*other].exact.is_some())
                    .map(|(_, other)| classes[*other].node.rough),
            );
            let is_fixed = known.iter().take(4).any(|a| known.iter().any(|b| a.dot(b).abs() < 1e-3));
            let is_ready = leans[own].iter().any(|lean| leaning(classes, lean).is_some());
            let is_next = is_ready || (is_fixed && leans[own].is_empty());
            (is_next, leans[own].is_empty(), classes[own].node.length, !known.is_empty(), needed.count(), Reverse(own))
        };
        let mut queue = BinaryHeap::from_iter((3..classes.len()).map(|own| rank(&classes, own)));
        while let Some((.., Reverse(own))) = queue.pop() {
            if classes[own].exact.is_some() {
                continue;
            }
            checkpoint();
            let leant =
                leans[own].iter().filter_map(|lean| leaning(&classes, lean)).find(|exact| classes[own].is_near(exact));
            let exact = leant.unwrap_or_else(|| choose(&classes, &classes[own]));
            classes[own].exact = Some(normalised(&exact).unwrap_or_else(|| &exact / &exact[exact.to_f64().iamax()]));
            let leaners =
                self.leans.iter().filter(|lean| [lean.axis, lean.radial].iter().any(|&node| of_node[node] == own));
            let next =
                classes[own].squares.iter().map(|(_, other)| *other).chain(leaners.map(|lean| of_node[lean.target]));
            queue.extend(next.filter(|&other| classes[other].exact.is_none()).map(|other| rank(&classes, other)));
        }
        let exact = |class: usize| classes[class].exact.clone().unwrap_or_default();
        let side = |own: usize| match exact(own) {
            axis if axis.norm_squared() == 1 => frame_about(&axis).into_iter().next(),
            axis => classes[own]
                .squares
                .iter()
                .map(|(_, other)| exact(*other))
                .find(|side| side.dot(&axis).is_zero() && side.norm_squared() == 1),
        };
        let sides = Vec::from_iter((0..classes.len()).map(side));
        let directions =
            of_node.iter().zip(&self.nodes).map(|(&class, node)| towards(&exact(class), &node.rough)).collect();
        Settled { directions, slopes, sides: of_node.iter().map(|&class| sides[class].clone()).collect() }
    }
}

impl Class {
    fn is_near(&self, exact: &Vector) -> bool {
        !exact.is_zero() && exact.direction().cross(&self.node.rough).norm() <= self.node.slack
    }
}

/// A direction that is square to two of a class's settled neighbours, or else to one.
fn choose(classes: &[Class], class: &Class) -> Vector {
    let Node { rough, slack, length } = class.node;
    let known = class.squares.iter().filter_map(|(needed, other)| Some((needed.0, classes[*other].exact.as_ref()?)));
    let known = Vec::from_iter(known.filter(|(_, other)| other.direction().dot(&rough).abs() <= slack));
    for (index, &(_, first)) in known.iter().enumerate() {
        let fits = |is_needed: bool, both: &Vector| {
            let may_be_any = length == Length::Any || (length == Length::Wished && is_needed);
            class.is_near(both) && (may_be_any || normalised(both).is_some())
        };
        let mut crosses =
            known[index + 1..].iter().take(16).map(|&(is_needed, second)| (is_needed, first.cross(second)));
        if let Some((_, both)) = crosses.find(|(is_needed, both)| fits(*is_needed, both)) {
            return both;
        }
        let [a, b] = match first.norm_squared() == 1 {
            true => frame_about(first)
                .map(Some)
                .into_iter()
                .flatten()
                .take(2)
                .collect::<Vec<_>>()
                .try_into()
                .unwrap_or_default(),
            false if length == Length::Unit => continue,
            false => across(first),
        };
        let share = |axis: &Vector| axis.to_f64().dot(&rough) / axis.to_f64().norm_squared();
        let flat =
            if length == Length::Any { direction } else { unit }(&Vec3::new(share(&a), share(&b), 0.0), 0.2 * slack);
        return &(&a * &flat[0]) + &(&b * &flat[1]);
    }
    (if length == Length::Any { direction } else { unit })(&rough, 0.2 * slack)
}
