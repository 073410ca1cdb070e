//! Moves the points of a mesh: to flatten the facets that rounding has creased, and onto the planes that it mates with.
//!
//! A triangle's plane cannot move on its own. So some triangles, and the nearly flat facet around each, are given a
//! plane, and each corner goes to the nearest point on the planes of the triangles around it. A corner gives up the
//! planes that it cannot reach within the tolerance, so the mesh stays closed in any case.

use std::cell::{OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use super::distance::{MOST_TILT, beyond_rounding};
use super::mates::{Mates, Member};
use crate::csg::{Csg, Primitive, Vector};
use crate::geometry::space::{Bounds, Vec3};
use crate::geometry::surface::{Plane, Surface};
use crate::geometry::triangles::Triangles;
use crate::parallel;
use crate::prepare::draft::{Body, Draft};

/// Triangles are one facet if they are flat to this share of their size, as single precision leaves them.
const FLATNESS: f64 = 1e-5;

/// Points with their new places.
type Moves = Vec<(u32, Vector)>;

/// One mesh, and the planes that some of its triangles are to lie on.
struct Facets<'a> {
    draft: &'a Draft,
    body: usize,
    shape: &'a Triangles,
    /// The corners of all triangles, by their points.
    around: OnceCell<Vec<u32>>,
    /// The triangles' own planes, as far as they have been asked for.
    own: RefCell<FxHashMap<usize, Arc<Surface>>>,
    planes: BTreeMap<usize, Arc<Surface>>,
    budget: f64,
}

/// Flattens the creased facets of each mesh of the input, if all of them can be.
pub(super) fn flatten(draft: &mut Draft, csg: &Csg, tolerance: f64) {
    let is_new = |body: &Body| !matches!(*csg.leaves[body.leaf].primitive, Primitive::Settled(_));
    let meshes: Vec<_> = (0..draft.bodies.len())
        .filter(|&body| draft.bodies[body].mesh().is_some() && is_new(&draft.bodies[body]))
        .collect();
    let is_worth = draft.bodies.iter().filter_map(Body::mesh).any(|mesh| mesh.shape.is_large());
    let found =
        parallel::map_if(is_worth, meshes.len(), |index| Facets::new(draft, meshes[index], tolerance)?.flattening());
    for (body, moves) in meshes.into_iter().zip(found).filter_map(|(body, moves)| Some((body, moves?))) {
        apply(draft, body, moves, tolerance);
    }
}

/// Puts the triangles of each mesh on the planes of their mates.
pub(super) fn mate(draft: &mut Draft, mates: &Mates) {
    let mut by_mesh: BTreeMap<usize, Vec<(usize, Member)>> = BTreeMap::new();
    for [[body, triangle], other] in mates.list.iter().flat_map(|mate| [mate.faces, [mate.faces[1], mate.faces[0]]]) {
        if draft.bodies[body].mesh().is_some() && !draft.bodies[other[0]].has_vanished() {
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
    let Some(points) = draft.bodies[body].mesh().map(|mesh| &mesh.shape.points) else { return };
    moves.retain(|(point, place)| *place != points[*point as usize]);
    let furthest =
        moves.iter().map(|(point, place)| (place - &points[*point as usize]).to_f64().norm()).fold(0.0, f64::max);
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

/// False only if a triangle is surely too far from the plane of another to continue it.
fn may_continue([a, b, c]: &[Vec3; 3], [origin, u, v]: &[Vec3; 3]) -> bool {
    let (u, v) = (u - origin, v - origin);
    let (normal, size) = (u.cross(&v), (b - a).abs().sup(&(c - a).abs()).sup(&(c - b).abs()).norm());
    let noise = 64.0 * f64::EPSILON * (origin.amax() + size) * (u.amax() + v.amax()) * (size + u.amax() + v.amax());
    let limit = 1.01 * FLATNESS * size * normal.norm() + noise;
    [a, b, c].into_iter().all(|corner| (corner - origin).dot(&normal).abs() <= limit)
}

impl<'a> Facets<'a> {
    fn new(draft: &'a Draft, body: usize, tolerance: f64) -> Option<Self> {
        let mesh = draft.bodies[body].mesh()?;
        checkpoint();
        let own = mesh.exposed.iter().zip(&draft.bodies[body].faces);
        let own = RefCell::new(own.map(|(&triangle, face)| (triangle as usize, face.surface.clone())).collect());
        let budget = tolerance - draft.drift[draft.bodies[body].leaf];
        Some(Self { draft, body, shape: &mesh.shape, around: OnceCell::new(), own, planes: BTreeMap::new(), budget })
    }

    fn own(&self, triangle: usize) -> Arc<Surface> {
        self.own.borrow_mut().entry(triangle).or_insert_with(|| Arc::new(self.shape.plane(triangle))).clone()
    }

    /// The sides of a triangle that have another across them.
    fn sides(&self, triangle: usize) -> impl Iterator<Item = usize> + use<'a> {
        let shape = self.shape;
        (3 * triangle..3 * triangle + 3).filter(move |&side| shape.across(side) != side)
    }

    /// The triangles at a point.
    fn around(&self, point: u32) -> impl Iterator<Item = usize> + Clone {
        let points = self.shape.corners.as_flattened();
        let corners = self.around.get_or_init(|| {
            let mut corners: Vec<_> =
                points.iter().zip(0..).map(|(&point, corner)| u64::from(point) << 32 | corner).collect();
            corners.sort_unstable();
            corners.iter().map(|&corner| corner as u32).collect()
        });
        let own = &corners[corners.partition_point(|&corner| points[corner as usize] < point)..];
        own.iter().take_while(move |&&corner| points[corner as usize] == point).map(|&corner| corner as usize / 3)
    }

    /// How far a triangle is from a plane, if that is within the budget.
    fn gap(&self, triangle: usize, surface: &Surface) -> Option<f64> {
        let (own, plane) = (self.own(triangle), surface.as_plane()?);
        if own.form == surface.form {
            return Some(0.0);
        }
        let heights = self.shape.rough_corners(triangle).map(|corner| (corner.dot(&plane.normal) - plane.offset).abs());
        let is_level = own.as_plane()?.normal.cross(&plane.normal).norm() <= MOST_TILT;
        Some(heights.into_iter().fold(0.0, f64::max)).filter(|&gap| is_level && gap <= self.budget)
    }

    /// Whether a triangle continues the plane of another.
    fn continues(&self, triangle: usize, other: usize) -> bool {
        let corners = self.shape.rough_corners(triangle);
        may_continue(&corners, &self.shape.rough_corners(other))
            && self
                .gap(triangle, &self.own(other))
                .is_some_and(|gap| gap <= FLATNESS * Bounds::of_points(&corners).diagonal())
    }

    /// Gives the plane of a triangle to all of its facet that has none yet. One that has none keeps its own.
    fn spread(&mut self, seed: usize) {
        let own = self.own(seed);
        let (plane, mut pending) = (self.planes.entry(seed).or_insert(own).clone(), vec![seed]);
        while let Some(triangle) = pending.pop() {
            for next in self.sides(triangle).map(|side| self.shape.across(side) / 3) {
                if !self.planes.contains_key(&next)
                    && (self.continues(next, triangle) || self.continues(next, seed))
                    && self.gap(next, &plane).is_some()
                {
                    self.planes.insert(next, plane.clone());
                    pending.push(next);
                }
            }
        }
    }

    /// The corners of the triangles that are not on the planes that they were given.
    fn corners(&self) -> Vec<u32> {
        let astray = self.planes.iter().filter(|&(&triangle, plane)| self.own(triangle).form != plane.form);
        let mut corners: Vec<_> = astray.flat_map(|(&triangle, _)| self.shape.corners[triangle]).collect();
        corners.sort_unstable();
        corners.dedup();
        corners
    }

    /// The moves that put each creased facet on the plane of its largest triangle, unless a corner has too many.
    fn flattening(mut self) -> Option<Moves> {
        let shape = self.shape;
        let creases = parallel::gather(3 * shape.len(), 6144, |sides, creases| {
            let is_slight = |&side: &usize| {
                may_continue(&shape.rough_corners(shape.across(side) / 3), &shape.rough_corners(side / 3))
            };
            creases.extend(sides.filter(|side| is_slight(side) && !shape.is_flat(*side)));
        });
        let creases = creases.into_iter().filter(|&side| self.continues(shape.across(side) / 3, side / 3));
        let mut seeds: Vec<_> = creases.map(|side| side / 3).collect();
        seeds.dedup();
        seeds.sort_by_cached_key(|&seed| {
            let [a, b, c] = shape.rough_corners(seed);
            std::cmp::Reverse(((b - a).cross(&(c - a)).norm() as f32).to_bits())
        });
        for seed in seeds {
            checkpoint();
            self.spread(seed);
        }
        let placed = |point| Some((point, self.place(point))).filter(|(_, place)| self.misses(point, place) == 0);
        self.corners().into_iter().map(placed).collect()
    }

    /// The moves that put some faces on the planes of their mates. A point prefers its twin in another mesh.
    fn mating(mut self, pairs: &[(usize, Member)]) -> Moves {
        let draft = self.draft;
        let triangle_of =
            |[body, face]: Member| draft.bodies[body].mesh().map_or(face, |mesh| mesh.exposed[face] as usize);
        let pairs = pairs.iter().map(|&(face, other)| (triangle_of([self.body, face]), other));
        // A later mesh will come to this one, which has only to be flat for it.
        let is_final = |[body, _]: Member| body < self.body || draft.bodies[body].mesh().is_none();
        let (settled, later): (Vec<_>, Vec<_>) = pairs.partition(|&(_, other)| is_final(other));
        for &(triangle, other) in &settled {
            if self.gap(triangle, &draft.face(other).surface).is_some() {
                self.planes.entry(triangle).or_insert_with(|| draft.face(other).surface.clone());
            }
        }
        let seeds: Vec<_> =
            self.planes.keys().copied().chain(later.into_iter().map(|(triangle, _)| triangle)).collect();
        seeds.into_iter().for_each(|seed| self.spread(seed));
        let mut twins: HashMap<u32, &Vector> = HashMap::new();
        for (triangle, other) in settled {
            let Some(mesh) = draft.bodies[other[0]].mesh() else { continue };
            let others = mesh.shape.corners[triangle_of(other)];
            for (own, twin) in
                self.shape.corners[triangle].into_iter().flat_map(|own| others.map(|i| (own, i as usize)))
            {
                if (mesh.shape.rough[twin] - self.shape.rough[own as usize]).norm() <= self.budget {
                    twins.entry(own).or_insert(&mesh.shape.points[twin]);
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
    fn planes_at(&self, point: u32) -> Vec<Arc<Surface>> {
        let is_kept = |&triangle: &usize| {
            !self.planes.contains_key(&triangle) && self.sides(triangle).any(|side| self.shape.is_flat(side))
        };
        let given = self.around(point).filter_map(|triangle| self.planes.get(&triangle).cloned());
        given.chain(self.around(point).filter(is_kept).map(|triangle| self.own(triangle))).collect()
    }

    fn place(&self, point: u32) -> Vector {
        checkpoint();
        let planes = self.planes_at(point);
        nearest_on(&self.shape.points[point as usize], planes.iter().filter_map(|plane| plane.as_plane()), self.budget)
    }

    /// How many of its planes a point is off, in a place.
    fn misses(&self, point: u32, place: &Vector) -> usize {
        let planes = self.planes_at(point);
        planes.iter().filter_map(|plane| plane.as_plane()).filter(|plane| !plane.value(place).is_zero()).count()
    }
}
