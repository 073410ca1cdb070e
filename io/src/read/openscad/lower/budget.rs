//! Counts the faces that a design comes to before any is made, so that one past the limit is refused at once.

use rustc_hash::FxHashMap;
use selvedge_model::csg::Primitive;

use super::super::curve::Curve;
use super::super::design::Design;
use super::super::node::{Joint, Kind};
use crate::read::limits;

#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
    /// For a node, and whether all its curves are polygons.
    known: FxHashMap<(usize, bool), usize>,
}

pub(super) fn too_many() -> String {
    format!("it expands past the limit of {} faces", limits::FACES)
}

impl Budget {
    /// A low estimate. What depends on the size of a figure is counted when that is known.
    fn faces(&mut self, design: &Design, id: usize, facets: Option<u32>) -> usize {
        if let Some(&count) = self.known.get(&(id, facets.is_none())) {
            return count;
        }
        let node = &design.nodes[id];
        let below = |budget: &mut Self, facets| {
            let count = |sum: usize, &child: &usize| sum.saturating_add(budget.faces(design, child, facets));
            stacker::maybe_grow(64 << 10, 1 << 20, || node.children.iter().fold(0, count))
        };
        let sides = |curve: &Curve, radius: f64| if curve.is_polygon(facets) { curve.sides(radius) } else { 1 };
        let count = match &node.head.kind {
            Kind::Ball(radius, curve) if *node.head.word == *"sphere" => {
                sides(curve, radius.to_f64()).saturating_pow(2) / 2
            }
            Kind::Ball(radius, curve) => sides(curve, radius.to_f64()),
            Kind::Cylinder { radii, curve, .. } => sides(curve, radii[0].to_f64().max(radii[1].to_f64())),
            Kind::Polygon(outline) | Kind::Drawing(outline) => outline.sides().count(),
            Kind::Mesh { mesh, .. } => match &**mesh {
                Primitive::LooseMesh { triangles, .. } | Primitive::OrientedMesh { triangles, .. } => triangles.len(),
                _ => 1,
            },
            Kind::Text(text) => {
                let sides: usize = text.letters.iter().map(|(outline, _)| outline.sides().count()).sum();
                sides.saturating_mul(if facets.is_none() { text.chords } else { 1 })
            }
            Kind::Revolution { degrees, curve, .. } => {
                below(self, facets).saturating_mul(((sides(curve, 1.0) as f64 * degrees.abs() / 360.0) as usize).max(1))
            }
            Kind::Extrusion(extrusion) if extrusion.twist != 0.0 => below(self, None)
                .saturating_mul(extrusion.slices.unwrap_or((extrusion.twist.abs() / 120.0) as usize).max(1)),
            Kind::Offset(distance, Joint::Round(curve)) => {
                below(self, facets).saturating_add(sides(curve, distance.to_f64().abs()))
            }
            _ => below(self, facets).max(1),
        };
        self.known.insert((id, facets.is_none()), count);
        count
    }

    pub(super) fn spend(&mut self, faces: usize) -> Result<(), String> {
        self.spent = self.spent.saturating_add(faces);
        if self.spent > limits::FACES { Err(too_many()) } else { Ok(()) }
    }

    /// Spends what a node and all below it come to.
    pub(super) fn reserve(&mut self, design: &Design, id: usize, facets: Option<u32>) -> Result<(), String> {
        let faces = self.faces(design, id, facets);
        self.spend(faces)
    }
}
