//! A zone that holds a tree's points, in which each bounded primitive is known only by its box.

use std::sync::Arc;

use selvedge_brep::{Error, rough_box};
use selvedge_model::csg::{Affine, Csg, Node, Operator, Primitive, Quadric};
use selvedge_model::zone::{Hull, Outline, Vec3, Zone, bounds};

/// Below so many changes between union and intersection, a tree is taken to hold anything.
const MOST_LEVELS: usize = 200;

pub(super) struct Sketch {
    pub(super) zone: Zone,
    /// That of each leaf.
    pub(super) sides: Vec<Zone>,
    /// Whether the zone has the tree's own formula.
    is_faithful: bool,
}

impl Sketch {
    pub(super) fn new(csg: &Csg, tolerance: f64) -> Result<Self, Error> {
        let mut sketch = Self { zone: Zone::constant(false), sides: Vec::new(), is_faithful: true };
        for leaf in &csg.leaves {
            let placed = |quadric: &Quadric| Zone::quadric(leaf.name.clone(), quadric).moved(&leaf.placement);
            sketch.sides.push(match &*leaf.primitive {
                Primitive::Quadric(quadric) => placed(quadric),
                Primitive::Half(half) => placed(&half.into()),
                _ => match rough_box(leaf, tolerance)?.map(Vec3::from) {
                    [low, high] if low.x > high.x => Zone::constant(false),
                    ends => Zone::solid(Arc::default(), Outline { ends, ring: None }, Affine::identity()),
                },
            });
        }
        if let Some(root) = csg.nodes.len().checked_sub(1) {
            sketch.zone = sketch.of(csg, root, true, 0);
        }
        Ok(sketch)
    }

    /// Holds the inside of a node, or else its outside.
    fn of(&mut self, csg: &Csg, node: usize, is_inside: bool, level: usize) -> Zone {
        let is_all = |operator: Operator, is_inside: bool| {
            matches!(operator, Operator::Intersection | Operator::Difference) == is_inside
        };
        let kind = match csg.nodes[node] {
            Node::Empty => return Zone::constant(!is_inside),
            Node::Leaf(leaf) => return if is_inside { self.sides[leaf].clone() } else { !&self.sides[leaf] },
            Node::Operation(operator, ..) if level < MOST_LEVELS && (is_inside || operator != Operator::Xor) => {
                is_all(operator, is_inside)
            }
            Node::Operation(..) => {
                self.is_faithful = false;
                return Zone::constant(true);
            }
        };
        let (mut pending, mut operands) = (vec![(node, is_inside)], Vec::new());
        while let Some((node, is_inside)) = pending.pop() {
            match csg.nodes[node] {
                Node::Operation(operator, left, right)
                    if is_all(operator, is_inside) == kind && (is_inside || operator != Operator::Xor) =>
                {
                    self.is_faithful &= operator != Operator::Xor;
                    pending.extend([(right, is_inside != (operator == Operator::Difference)), (left, is_inside)]);
                }
                _ => operands.push(self.of(csg, node, is_inside, level + 1)),
            }
        }
        Zone::join(kind, operands)
    }

    /// Whether one of some points at this distance is certainly in the tree.
    pub(super) fn reaches(&self, distance: f64) -> bool {
        let turn = |step: u32| {
            let (height, (sine, cosine)) = (f64::from(step) / 32.0 - 0.99, libm::sincos(2.4 * f64::from(step)));
            Vec3::new(cosine, sine, height / (1.0 - height * height).sqrt()).normalize()
        };
        self.is_faithful && (0..64).any(|step| self.zone.within(&[turn(step) * distance], 0.0).is(true))
    }
}

/// What is known of a tree without evaluating it.
pub fn outline(csg: &Csg, tolerance: f64) -> Outline {
    let hull = Sketch::new(csg, tolerance).ok().and_then(|sketch| sketch.zone.enclose(Hull::space(), 0.0));
    let endless = [f64::NEG_INFINITY, f64::INFINITY].map(Vec3::repeat);
    Outline { ends: hull.filter(|hull| !hull.is_open()).map_or(endless, |hull| bounds(hull.points())), ring: None }
}
