//! Finds the triangles of a mesh that nothing cuts or touches, so that they can pass into the result as they are.
//!
//! The tree's value beside a triangle changes only where something else meets it. So it is the same all over a
//! connected run of untouched triangles, and one question settles them all.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use crate::geometry::space::Bounds;
use crate::geometry::triangles::Triangles;
use crate::parallel;
use crate::prepare::draft::Body;

/// Stands for the facet and the seed of a triangle that is touched.
pub(crate) const TOUCHED: u32 = u32::MAX;

/// The lists are empty if every triangle is touched.
#[derive(Debug, Default)]
pub(crate) struct Passage {
    /// For each triangle, the first of those that are joined to it in its plane.
    pub(crate) facets: Vec<u32>,
    /// For each triangle, the first of the untouched ones that are joined to it at all.
    pub(crate) seeds: Vec<u32>,
    /// The faces from this one on are those of seeds, and of the untouched triangles that border on touched ones.
    pub(super) first_passed: Option<usize>,
}

/// For each untouched triangle, the first that can be reached from it across some of the sides.
fn flood(shape: &Triangles, touched: &[bool], is_open: impl Fn(usize) -> bool) -> Vec<u32> {
    let (mut firsts, mut pending) = (vec![TOUCHED; shape.len()], Vec::new());
    checkpoint();
    for first in 0..shape.len() {
        if touched[first] || firsts[first] != TOUCHED {
            continue;
        }
        firsts[first] = first as u32;
        pending.push(first);
        while let Some(triangle) = pending.pop() {
            for side in 3 * triangle..3 * triangle + 3 {
                let next = shape.across(side) / 3;
                if firsts[next] == TOUCHED && !touched[next] && is_open(side) {
                    firsts[next] = first as u32;
                    pending.push(next);
                }
            }
        }
    }
    firsts
}

impl Passage {
    /// Those of the meshes that reach anywhere, by their bodies.
    pub(super) fn of_meshes(bodies: &mut [Body], reach: &[Bounds]) -> FxHashMap<usize, Self> {
        let is_worth = bodies.iter().filter_map(Body::mesh).any(|mesh| mesh.shape.is_large());
        let meshes =
            bodies.iter_mut().enumerate().filter(|(index, body)| body.mesh().is_some() && !reach[*index].is_empty());
        parallel::map_mut(is_worth, meshes, |(index, body)| (*index, Self::new(body))).into_iter().collect()
    }

    /// The triangles that are exposed already count as touched. The rest of those that are touched get faces too.
    fn new(body: &mut Body) -> Self {
        let Some(mesh) = body.mesh().filter(|mesh| mesh.exposed.len() < mesh.shape.len()) else {
            return Self::default();
        };
        let (shape, mut touched) = (mesh.shape.clone(), mesh.shape.tangled());
        mesh.exposed.iter().for_each(|&triangle| touched[triangle as usize] = true);
        // A face is maximal, so it is touched as a whole.
        let mut pending: Vec<_> = (0..shape.len()).filter(|&triangle| touched[triangle]).collect();
        let mut border = Vec::new();
        while let Some(triangle) = pending.pop() {
            for side in 3 * triangle..3 * triangle + 3 {
                let next = shape.across(side) / 3;
                if !touched[next] {
                    touched[next] = shape.is_flat(side);
                    if touched[next] { &mut pending } else { &mut border }.push(next);
                }
            }
        }
        body.expose((0..shape.len()).filter(|&triangle| touched[triangle]));
        let first_passed = Some(body.faces.len());
        let (facets, seeds) = parallel::both(
            shape.is_large(),
            || flood(&shape, &touched, |side| shape.is_flat(side)),
            || flood(&shape, &touched, |_| true),
        );
        body.expose(border.into_iter().chain((0..shape.len()).filter(|&triangle| seeds[triangle] == triangle as u32)));
        Self { facets, seeds, first_passed }
    }
}
