//! Passes the untouched triangles of a mesh into the result: their creases are its edges, and their facets its faces.

use std::array::from_fn;

use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::{Enclosure, Precision, Sign};

use super::Wing;
use crate::geometry::space::generic_direction;
use crate::parallel;
use crate::prepare::scene::{Between, Mesh, Patch, Probe, Scene, TOUCHED, Truth};

/// So many sides are looked at before their edges are handed over.
const BLOCK: usize = 65_536;

/// The untouched triangles of one body.
pub(crate) struct Untouched<'a> {
    pub(crate) mesh: &'a Mesh,
    patches: &'a [Patch],
    leaf: u32,
    /// For each seed, whether the outside of the result is before its triangles, behind them, or neither, and what
    /// they are between.
    facings: Vec<(Sign, Between)>,
}

/// Positive if the solid is just behind a triangle and not just before it.
fn facing<P: Precision>(p: P, scene: &Scene, mesh: &Mesh, patch: &Patch, draw: u32) -> Option<(Sign, Between)> {
    let [a, b, c] = mesh.shape.corners[mesh.triangle(patch)].map(|corner| mesh.shape.point(p, corner));
    let shares = generic_direction(draw).map(|offset| 0.3 + 0.25 * offset);
    let point = from_fn(|i| a[i].add(&b[i].sub(&a[i]).scale(shares.x)).add(&c[i].sub(&a[i]).scale(shares.y)));
    let probe = Probe { own: Some(patch.surface), ..Probe::new(p, &scene.forms, point) };
    let (facing, between) = scene.division.face(scene.tree.labels(&probe, &scene.bodies, Truth::TRUE)?[0]);
    Some((facing * patch.geometry.outside, between))
}

impl<'a> Untouched<'a> {
    pub(crate) fn new(scene: &'a Scene, body: usize) -> Option<Self> {
        let (patches, leaf) = (&scene.bodies[body].patches, scene.bodies[body].leaf as u32);
        let mesh = scene.bodies[body].mesh().filter(|mesh| !mesh.passage.seeds.is_empty())?;
        let is_seed = |patch: &&Patch| mesh.passage.seeds[mesh.triangle(patch)] as usize == mesh.triangle(patch);
        let seeds: Vec<_> = patches.iter().filter(is_seed).collect();
        let found = parallel::map_small(seeds.len(), |index| {
            certify_somewhere!(|draw| draw, |p, &draw| facing(p, scene, mesh, seeds[index], draw))
        });
        let mut facings = vec![(Sign::Zero, Between::default()); mesh.shape.len()];
        seeds.into_iter().zip(found).for_each(|(seed, facing)| facings[mesh.triangle(seed)] = facing);
        Some(Self { mesh, patches, leaf, facings })
    }

    /// The sides that are edges of the result, one for each edge, with the faces on both. The facets are numbered from
    /// `first` on, by their first triangles. If the second face is touched, the planes of both come too.
    pub(crate) fn edges(&self, first: u32) -> impl Iterator<Item = (usize, [Wing; 2], Option<[u32; 2]>)> {
        let (shape, passage) = (&self.mesh.shape, &self.mesh.passage);
        let edge = move |side: usize| {
            let (triangle, other) = (side / 3, shape.across(side) / 3);
            let [own, beyond] = [passage.facets[triangle], passage.facets[other]];
            let found = (own < beyond).then(|| self.facings[passage.seeds[triangle] as usize]);
            let (facing, between) = found.filter(|(facing, _)| *facing != Sign::Zero)?;
            let wing =
                Wing { support: first + own, facing, between, forward: facing == Sign::Positive, leaf: self.leaf };
            if beyond != TOUCHED {
                return Some((side, [wing, Wing { support: first + beyond, forward: !wing.forward, ..wing }], None));
            }
            let [own, touched] =
                [triangle, other].map(|triangle| self.mesh.patch(triangle, self.patches).expect("both were exposed"));
            let (support, facing) = (touched.surface as u32, facing * touched.geometry.outside);
            Some((
                side,
                [wing, Wing { support, facing, forward: !wing.forward, ..wing }],
                Some([own.surface as u32, support]),
            ))
        };
        (0..3 * shape.len()).step_by(BLOCK).flat_map(move |start| {
            parallel::gather(BLOCK.min(3 * shape.len() - start), 2048, |sides, edges| {
                edges.extend(sides.filter_map(|side| edge(start + side)))
            })
        })
    }
}
