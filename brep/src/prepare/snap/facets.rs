//! Moves the points of a mesh: to flatten the facets that rounding has creased, and onto the planes that it mates with.
//!
//! A triangle's plane cannot move on its own. So some triangles, and the nearly flat facet around each, are given a
//! plane, and each corner goes to the nearest point on the planes of the triangles around it. A corner gives up the
//! planes that it cannot reach within the tolerance, so the mesh stays closed in any case.

use std::collections::{BTreeMap, HashMap};

use selvedge_kernel::meter::checkpoint;
use smallvec::SmallVec;

use super::distance::{beyond_rounding, distance};
use super::groups::Member;
use super::mates::Mates;
use crate::csg::{Csg, Primitive, Vector};
use crate::geometry::space::Bounds;
use crate::geometry::surface::{Plane, Surface};
use crate::prepare::draft::{BodyKind, Draft};

/// Triangles are one facet if they are flat to this share of their size, as single precision leaves them.
const FLATNESS: f64 = 1e-5;

/// Points with their new places.
type Moves = Vec<(usize, Vector)>;

/// One mesh, and the planes that some of its triangles are to lie on.
struct Facets<'a> {
    draft: &'a Draft,
    body: usize,
    points: &'a [Vector],
    triangles: &'a [[usize; 3]],
    /// The triangles at each point.
    around: Vec<SmallVec<[usize; 6]>>,
    /// The triangles across the edges of each.
    beside: Vec<SmallVec<[usize; 3]>>,
    planes: BTreeMap<usize, &'a Surface>,
    budget: f64,
}

/// Flattens the creased facets of each mesh of the input, if all of them can be.
pub(super) fn flatten(draft: &mut Draft, csg: &Csg, tolerance: f64) {
    for body in 0..draft.bodies.len() {
        if !matches!(*csg.leaves[draft.bodies[body].leaf].primitive, Primitive::Settled(_))
            && let Some(moves) = Facets::new(draft, body, tolerance).and_then(Facets::flattening)
        {
            apply(draft, body, moves, tolerance);
        }
    }
}

/// Puts the triangles of each mesh on the planes of their mates.
pub(super) fn mate(draft: &mut Draft, mates: &Mates) {
    let mut by_mesh: BTreeMap<usize, Vec<(usize, Member)>> = BTreeMap::new();
    for [[body, triangle], other] in mates.list.iter().flat_map(|mate| [mate.faces, [mate.faces[1], mate.faces[0]]]) {
        if matches!(draft.bodies[body].kind, BodyKind::Mesh { .. }) && !draft.bodies[other[0]].faces.is_empty() {
            by_mesh.entry(body).or_default().push((triangle, other));
        }
    }
    for (body, pairs) in by_mesh {
        let is_open = |&(triangle, other): &(usize, Member)| {
            draft.face([body, triangle]).surface.form != draft.face(other).surface.form
        };
        if pairs.iter().any(is_open)
            && let Some(moves) = Facets::new(draft, body, mates.tolerance).map(|facets| facets.mating(&pairs))
        {
            apply(draft, body, moves, mates.tolerance);
        }
    }
}

fn apply(draft: &mut Draft, body: usize, mut moves: Moves, tolerance: f64) {
    let BodyKind::Mesh { points, .. } = &draft.bodies[body].kind else { return };
    moves.retain(|(point, place)| *place != points[*point]);
    let furthest = moves.iter().map(|(point, place)| (place - &points[*point]).to_f64().norm()).fold(0.0, f64::max);
    let size = moves.iter().map(|(_, place)| place.to_f64().amax()).fold(0.0, f64::max);
    if !moves.is_empty() && draft.bodies[body].move_points(moves) {
        draft.add_drift(draft.bodies[body].leaf, beyond_rounding(furthest, size, tolerance));
    }
}

/// The point nearest `start` on as many of the planes as are within reach of it, taken in order.
fn nearest_on<'a>(start: &Vector, planes: impl Iterator<Item = &'a Plane>, reach: f64) -> Vector {
    let (mut point, mut held) = (start.clone(), Vec::<Vector>::new());
    for plane in planes {
        let normal = plane.exact_normal();
        let free =
            held.iter().fold(normal.clone(), |free, held| &free - &(held * &(free.dot(held) / held.norm_squared())));
        if !free.is_zero() {
            let next = &point - &(&free * &(plane.value(&point) / free.dot(&normal)));
            if (&next - start).to_f64().norm() <= reach {
                point = next;
                held.push(free);
            }
        }
    }
    point
}

impl<'a> Facets<'a> {
    fn new(draft: &'a Draft, body: usize, tolerance: f64) -> Option<Self> {
        let BodyKind::Mesh { points, triangles, .. } = &draft.bodies[body].kind else { return None };
        checkpoint();
        let (mut around, mut beside) = (vec![SmallVec::new(); points.len()], vec![SmallVec::new(); triangles.len()]);
        let mut edges = Vec::with_capacity(3 * triangles.len());
        for (index, &[a, b, c]) in triangles.iter().enumerate() {
            for [start, end] in [[a, b], [b, c], [c, a]] {
                around[start].push(index);
                edges.push(([start.min(end), start.max(end)], index));
            }
        }
        edges.sort_unstable();
        for pair in edges.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            beside[pair[0].1].push(pair[1].1);
            beside[pair[1].1].push(pair[0].1);
        }
        let budget = tolerance - draft.drift[draft.bodies[body].leaf];
        Some(Self { draft, body, points, triangles, around, beside, planes: BTreeMap::new(), budget })
    }

    fn own(&self, triangle: usize) -> &'a Surface {
        &self.draft.face([self.body, triangle]).surface
    }

    fn gap(&self, triangle: usize, plane: &Surface) -> Option<f64> {
        distance(self.draft.face([self.body, triangle]), plane, &Bounds::EMPTY, self.budget)
    }

    /// Whether a triangle continues the plane of its neighbour.
    fn continues(&self, triangle: usize, neighbour: usize) -> bool {
        let size =
            self.draft.face([self.body, triangle]).extent.as_ref().map_or(0.0, |extent| extent.bounds.diagonal());
        self.gap(triangle, self.own(neighbour)).is_some_and(|gap| gap <= FLATNESS * size)
    }

    /// Gives the plane of a triangle to all of its facet that has none yet. One that has none keeps its own.
    fn spread(&mut self, seed: usize) {
        let own = self.own(seed);
        let (plane, mut pending) = (*self.planes.entry(seed).or_insert(own), vec![seed]);
        while let Some(triangle) = pending.pop() {
            for &next in &self.beside[triangle] {
                if !self.planes.contains_key(&next)
                    && (self.continues(next, triangle) || self.continues(next, seed))
                    && self.gap(next, plane).is_some()
                {
                    self.planes.insert(next, plane);
                    pending.push(next);
                }
            }
        }
    }

    /// The corners of the triangles that are not on the planes that they were given.
    fn corners(&self) -> Vec<usize> {
        let astray = self.planes.iter().filter(|&(&triangle, plane)| self.own(triangle).form != plane.form);
        let mut corners: Vec<_> = astray.flat_map(|(&triangle, _)| self.triangles[triangle]).collect();
        corners.sort_unstable();
        corners.dedup();
        corners
    }

    /// The moves that put each creased facet on the plane of its largest triangle, unless a corner has too many.
    fn flattening(mut self) -> Option<Moves> {
        let is_creased = |&triangle: &usize| {
            let is_crease =
                |&next: &usize| self.own(next).form != self.own(triangle).form && self.continues(next, triangle);
            self.beside[triangle].iter().any(is_crease)
        };
        let mut seeds: Vec<_> = (0..self.triangles.len()).filter(is_creased).collect();
        seeds.sort_by_cached_key(|&seed| {
            let [a, b, c] = self.triangles[seed].map(|corner| self.points[corner].to_f64());
            std::cmp::Reverse(((b - a).cross(&(c - a)).norm() as f32).to_bits())
        });
        seeds.into_iter().for_each(|seed| self.spread(seed));
        let placed = |point| Some((point, self.place(point))).filter(|(_, place)| self.misses(point, place) == 0);
        self.corners().into_iter().map(placed).collect()
    }

    /// The moves that put some triangles on the planes of their mates. A point prefers its twin in another mesh.
    fn mating(mut self, pairs: &[(usize, Member)]) -> Moves {
        let draft = self.draft;
        // A later mesh will come to this one, which has only to be flat for it.
        let is_final =
            |[body, _]: Member| body < self.body || !matches!(draft.bodies[body].kind, BodyKind::Mesh { .. });
        let (settled, later): (Vec<_>, Vec<_>) = pairs.iter().copied().partition(|&(_, other)| is_final(other));
        for &(triangle, other) in &settled {
            if self.gap(triangle, &draft.face(other).surface).is_some() {
                self.planes.entry(triangle).or_insert(&draft.face(other).surface);
            }
        }
        let seeds: Vec<_> =
            self.planes.keys().copied().chain(later.into_iter().map(|(triangle, _)| triangle)).collect();
        seeds.into_iter().for_each(|seed| self.spread(seed));

        let mut twins: HashMap<usize, &Vector> = HashMap::new();
        for (triangle, [body, other]) in settled {
            let BodyKind::Mesh { points, triangles, .. } = &draft.bodies[body].kind else { continue };
            for (own, twin) in self.triangles[triangle].into_iter().flat_map(|own| triangles[other].map(|i| (own, i))) {
                if (points[twin].to_f64() - self.points[own].to_f64()).norm() <= self.budget {
                    twins.entry(own).or_insert(&points[twin]);
                }
            }
        }
        let placed = |point| {
            let nearest = self.place(point);
            let twin = twins.get(&point).filter(|twin| self.misses(point, twin) <= self.misses(point, &nearest));
            (point, twin.map_or(nearest, |&twin| twin.clone()))
        };
        self.corners().into_iter().map(placed).collect()
    }

    /// The planes that a point should be on: those that were given, and then those of the other flat facets.
    fn planes_at(&self, point: usize) -> impl Iterator<Item = &'a Plane> {
        let is_kept = |&&triangle: &&usize| {
            !self.planes.contains_key(&triangle)
                && self.beside[triangle].iter().any(|&other| self.own(other).form == self.own(triangle).form)
        };
        let given = self.around[point].iter().filter_map(|triangle| self.planes.get(triangle).copied());
        let kept = self.around[point].iter().filter(is_kept).map(|&triangle| self.own(triangle));
        given.chain(kept).filter_map(Surface::as_plane).collect::<Vec<_>>().into_iter()
    }

    fn place(&self, point: usize) -> Vector {
        checkpoint();
        nearest_on(&self.points[point], self.planes_at(point), self.budget)
    }

    /// How many of its planes a point is off, in a place.
    fn misses(&self, point: usize, place: &Vector) -> usize {
        self.planes_at(point).filter(|plane| !plane.value(place).is_zero()).count()
    }
}
