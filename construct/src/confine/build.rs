//! Puts the stand-ins of their quadrics into some trees, and cuts each to its room.

use std::array::from_fn;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Csg, HalfSpace, Leaf, Node, NodeId, Operator, Primitive, Quadric, Vector};
use selvedge_model::parallel;
use selvedge_model::rounding::Rounding;
use selvedge_model::zone::{Hull, Vec3, bounds, corners};

use super::normal::Normal;
use super::twins::{Rough, Twin, twins};
use super::{Confined, Plan, short, solids};

/// A box with short numbers, well clear of a hull.
fn room_about(hull: &Hull, tolerance: f64) -> [Vector; 2] {
    let [low, high] = bounds(hull.points());
    let size = |i: usize| (high[i] - low[i]).max(0.02 * (high - low).amax()).max(5000.0 * tolerance);
    [(low, -3), (high, 3)].map(|(end, steps)| Vector(from_fn(|i| short(end[i], size(i), steps))))
}

/// What takes the place of a leaf, and whether that is its inside.
enum Fate {
    Known(Arc<Primitive>, bool),
    /// The place of its quadric among the distinct ones.
    Curved(usize),
}

/// A curved quadric, and where it matters in all the trees that have it.
struct Usage<'a> {
    quadric: &'a Quadric,
    placement: &'a Arc<Affine>,
    /// Points whose hulls hold the trees, and their rooms.
    places: [Vec<Vec3>; 2],
}

impl Usage<'_> {
    fn widen(&mut self, places: [&[Vec3]; 2]) {
        for (own, more) in self.places.iter_mut().zip(places).filter(|(own, more)| own != more) {
            *own = if own.is_empty() { more.into() } else { corners(&bounds(&[own, more].concat())).into() };
        }
    }

    /// The solids that stand for it, whether they are its inside, and how far its surface has moved.
    fn stand_in(&self, number: usize, budget: f64, rounding: &Rounding) -> (Arc<Primitive>, bool, f64) {
        checkpoint();
        let (linear, origin) = (self.placement.rough(), self.placement.origin.to_f64());
        let inverse = linear.try_inverse().unwrap_or_default();
        let stretch = linear.column_iter().map(|axis| axis.norm()).fold(0.0, f64::max);
        let [hull, room] =
            self.places.each_ref().map(|points| Vec::from_iter(points.iter().map(|point| inverse * (point - origin))));
        let normal = Normal::new(self.quadric, &hull, budget / stretch, rounding);
        let (moved, (mut solids, is_inside)) =
            (normal.moved * stretch, solids::solids(normal, &room, number, rounding));
        (Arc::new(if solids.len() == 1 { solids.swap_remove(0) } else { Primitive::Several(solids) }), is_inside, moved)
    }
}

pub(super) fn build(plans: &[&Plan], tolerance: f64) -> Vec<Confined> {
    let (nothing, rounding) = (Arc::new(Primitive::Several(Vec::new())), Rounding::new(tolerance));
    let (mut usages, mut known, mut rooms) = (Vec::<Usage>::new(), FxHashMap::default(), Vec::new());
    for Plan { csg, sketch, hull } in plans {
        let Some(hull) = hull else {
            rooms.push(None);
            continue;
        };
        let ends = room_about(hull, tolerance);
        let room = corners(&ends.each_ref().map(Vector::to_f64));
        let mut fates = Vec::with_capacity(csg.leaves.len());
        for (leaf, side) in csg.leaves.iter().zip(&sketch.sides) {
            checkpoint();
            fates.push(match (&*leaf.primitive, side.within(&room, 0.0)) {
                (Primitive::Quadric(_) | Primitive::Half(_), value) if value.is(true) || value.is(false) => {
                    Fate::Known(nothing.clone(), value.is(false))
                }
                (Primitive::Quadric(quadric), _) => match quadric.as_half_space() {
                    Some(half) => Fate::Known(Arc::new(Primitive::Half(half)), true),
                    None => {
                        let place = *known.entry((quadric, &leaf.placement)).or_insert(usages.len());
                        usages.extend((place == usages.len()).then(|| Usage {
                            quadric,
                            placement: &leaf.placement,
                            places: Default::default(),
                        }));
                        usages[place].widen([hull.points(), &room]);
                        Fate::Curved(place)
                    }
                },
                _ => Fate::Known(leaf.primitive.clone(), true),
            });
        }
        rooms.push(Some((ends, fates)));
    }
    let roughs =
        Vec::from_iter(usages.iter().map(|own| Rough::new(own.quadric, own.placement, bounds(&own.places[0]))));
    let (twins, mut furthest) = (twins(&roughs, 0.25 * tolerance), vec![0.0f64; usages.len()]);
    for (later, twin) in twins.iter().enumerate().filter(|(later, twin)| twin.first != *later) {
        let [hull, room] = std::mem::take(&mut usages[later].places);
        usages[twin.first].widen([&hull, &room]);
        furthest[twin.first] = furthest[twin.first].max(twin.distance);
    }
    let stand_in = |own: usize| {
        (twins[own].first == own).then(|| usages[own].stand_in(own, 0.5 * tolerance - furthest[own], &rounding))
    };
    let stand_ins = parallel::map_small(usages.len(), stand_in);
    let confined = |(Plan { csg, .. }, room): (&Plan, Option<(_, Vec<Fate>)>)| {
        let (empty, mut moved) = (Csg { noise: csg.noise.clone(), ..Csg::default() }, 0.0f64);
        let Some((ends, fates)) = room else { return Confined { csg: empty, moved } };
        let replace = |index: usize| match &fates[index] {
            Fate::Known(primitive, is_inside) => {
                (Leaf { primitive: primitive.clone(), ..csg.leaves[index].clone() }, *is_inside)
            }
            &Fate::Curved(place) => {
                let Twin { first, is_opposite, distance } = twins[place];
                let (primitive, is_inside, own) = stand_ins[first].clone().expect("the first of twins has a stand-in");
                moved = moved.max(distance + own);
                (
                    Leaf {
                        name: csg.leaves[index].name.clone(),
                        primitive,
                        placement: usages[first].placement.clone(),
                    },
                    is_inside != is_opposite,
                )
            }
        };
        Confined { csg: rebuilt(csg, empty, ends, replace), moved }
    };
    plans.iter().copied().zip(rooms).map(confined).collect()
}

/// Fills a tree with the nodes of another and other leaves, and cuts it to a room.
fn rebuilt(csg: &Csg, mut tree: Csg, [low, high]: [Vector; 2], mut replace: impl FnMut(usize) -> (Leaf, bool)) -> Csg {
    let mut nodes = Vec::<Option<NodeId>>::new();
    for node in &csg.nodes {
        let new = match *node {
            Node::Empty => tree.empty(),
            Node::Leaf(index) => {
                let (leaf, is_inside) = replace(index);
                let node = tree.leaf(leaf);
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
    tree
}
