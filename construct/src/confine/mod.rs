//! Gives a tree with quadrics a bounded one in its place, which has the same points.
//!
//! A box is found that holds the tree's points: its *room*. Each quadric becomes ordinary solids that are the same within
//! the room, and the whole is cut to it. The leaves keep their numbers, and the room is one more.

mod normal;
mod outline;
mod solids;

use std::array::from_fn;
use std::sync::Arc;

use normal::Normal;
use outline::Sketch;
pub use outline::outline;
use rug::Rational;
use rug::ops::Pow;
use rustc_hash::FxHashMap;
use selvedge_brep::Error;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Csg, HalfSpace, Leaf, Node, NodeId, Operator, Primitive, Quadric, Vector};
use selvedge_model::rounding::Rounding;
use selvedge_model::zone::{Hull, Vec3, bounds, corners, is_endless};

use crate::extent::extent;

/// Where no cheap argument bounds a tree, it is evaluated out to so many times the distance of its surfaces.
const HORIZON: f64 = 1000.0;

/// A tree without quadrics.
#[derive(Debug)]
pub struct Confined {
    /// Its last leaf is the room.
    pub csg: Csg,
    /// The furthest that a surface has moved to become a simpler kind.
    pub moved: f64,
}

/// A short number near a value, on a grid that is fine beside `size`, and then so many steps of the grid further.
fn short(value: f64, size: f64, steps: i32) -> Rational {
    let step = Rational::from(10).pow(libm::log10(size.max(1e-9 * value.abs()).max(1e-30) / 50.0).floor() as i32);
    (Rational::from_f64((value / step.to_f64()).round()).unwrap_or_default() + steps) * step
}

/// Whether a tree has to be confined before it is evaluated.
pub fn has_quadrics(csg: &Csg) -> bool {
    csg.leaves.iter().any(|leaf| matches!(*leaf.primitive, Primitive::Quadric(_)))
}

/// The bounded tree that has the points of one with quadrics. Its surfaces move by half the tolerance at most.
pub fn confine(csg: &Csg, tolerance: f64) -> Result<Confined, Error> {
    let sketch = Sketch::new(csg, tolerance)?;
    let horizon = HORIZON * sketch.zone.scale().max(1.0);
    if is_endless(0.1 * horizon) {
        return Err(Error::Failed("a surface beside a quadric is past the limit of 1e11 mm from the origin".into()));
    }
    let build = |hull: Option<Hull>| build(csg, &sketch, hull, tolerance);
    let mut hull = match sketch.zone.enclose(Hull::space(), 0.0) {
        Some(hull) if hull.points().iter().any(|point| point.amax() > horizon) => hull,
        hull => return Ok(build(hull)),
    };
    if sketch.reaches(10.0 * horizon) {
        return Err(Error::Unbounded);
    }
    let is_left = hull.clip_to_box(&[-horizon, horizon].map(Vec3::repeat)).is_some();
    let wide = build(is_left.then(|| hull.clone()));
    match extent(&wide.csg, tolerance).map_err(|error| Error::Failed(error.to_string()))? {
        Some((ends, _)) if ends.iter().any(|end| end.amax() > 0.9 * horizon) => Err(Error::Unbounded),
        Some(([low, high], error)) => {
            let spare = Vec3::repeat(error + 2.0 * tolerance + 1e-3 * (high - low).norm());
            Ok(build(hull.clip_to_box(&[low - spare, high + spare]).map(|()| hull)))
        }
        None if is_left => Ok(build(None)),
        None => Err(Error::Unbounded),
    }
}

/// A box with short numbers, well clear of a hull.
fn room_about(hull: &Hull, tolerance: f64) -> [Vector; 2] {
    let [low, high] = bounds(hull.points());
    let size = |i: usize| (high[i] - low[i]).max(0.02 * (high - low).amax()).max(5000.0 * tolerance);
    [(low, -3), (high, 3)].map(|(end, steps)| Vector(from_fn(|i| short(end[i], size(i), steps))))
}

fn build(csg: &Csg, sketch: &Sketch, hull: Option<Hull>, tolerance: f64) -> Confined {
    let (nothing, rounding) = (Arc::new(Primitive::Several(Vec::new())), Rounding::new(tolerance));
    let mut confined = Confined { csg: Csg { noise: csg.noise.clone(), ..Csg::default() }, moved: 0.0 };
    let Some(hull) = hull else { return confined };
    let [low, high] = room_about(&hull, tolerance);
    let room = corners(&[low.to_f64(), high.to_f64()]);
    let mut known = FxHashMap::default();
    let mut replace = |index: usize| {
        checkpoint();
        let (leaf, side) = (&csg.leaves[index], &sketch.sides[index]);
        let quadric: &Quadric = match (&*leaf.primitive, side.within(&room, 0.0)) {
            (Primitive::Quadric(_) | Primitive::Half(_), value) if value.is(true) || value.is(false) => {
                return (nothing.clone(), value.is(false));
            }
            (Primitive::Quadric(quadric), _) => quadric,
            _ => return (leaf.primitive.clone(), true),
        };
        let number = known.len();
        let solids = || {
            if let Some(half) = quadric.as_half_space() {
                return (Arc::new(Primitive::Half(half)), true);
            }
            let (linear, origin) = (leaf.placement.rough(), leaf.placement.origin.to_f64());
            let inverse = linear.try_inverse().unwrap_or_default();
            let stretch = linear.column_iter().map(|axis| axis.norm()).fold(0.0, f64::max);
            let own = |points: &[Vec3]| Vec::from_iter(points.iter().map(|point| inverse * (point - origin)));
            let normal = Normal::new(quadric, &own(hull.points()), 0.5 * tolerance / stretch, &rounding);
            confined.moved = confined.moved.max(normal.moved * stretch);
            let (mut solids, is_inside) = solids::solids(normal, &own(&room), number, &rounding);
            (Arc::new(if solids.len() == 1 { solids.swap_remove(0) } else { Primitive::Several(solids) }), is_inside)
        };
        known.entry((quadric, &leaf.placement)).or_insert_with(solids).clone()
    };
    let (tree, mut nodes) = (&mut confined.csg, Vec::<Option<NodeId>>::new());
    for node in &csg.nodes {
        let new = match *node {
            Node::Empty => tree.empty(),
            Node::Leaf(index) => {
                let (primitive, is_inside) = replace(index);
                let node = tree.leaf(Leaf { primitive, ..csg.leaves[index].clone() });
                if is_inside { node } else { !node }
            }
            Node::Operation(operator, left, right) => {
                let [left, right] = [left, right].map(|own| nodes[own].take().expect("a node is used once"));
                tree.combine(operator, left, right)
            }
        };
        nodes.push(Some(new));
    }
    let walls = (0..3).flat_map(|i| {
        let normal = Vector::axis(i);
        [HalfSpace { normal: -&normal, offset: -low[i].clone() }, HalfSpace { normal, offset: high[i].clone() }]
    });
    let (primitive, placement) = (Primitive::Polytope(walls.collect()).into(), Affine::identity().into());
    let room = tree.leaf(Leaf { name: "room".into(), primitive, placement });
    tree.fold(Operator::Intersection, [room].into_iter().chain(nodes.pop().flatten()).collect());
    confined
}
