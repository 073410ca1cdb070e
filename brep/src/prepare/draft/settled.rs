//! Primitives that have been snapped already, as the leaves of another tree.
//!
//! Their surfaces are mapped exactly and never snap to one another again, so a result loses nothing by being an operand.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Body, BodyKind, Draft, Face, Mesh, Role};
use crate::csg::{Affine, Node, Settled};
use crate::geometry::surface::Motion;
use crate::parallel;

impl Draft {
    /// Adds a settled primitive's bodies under an invertible map, and returns their node.
    pub(super) fn add_settled(&mut self, settled: &Settled, placement: &Affine, leaf: usize) -> usize {
        let source: &Self = settled.draft.downcast_ref().expect("only the evaluator settles a primitive");
        let motion = Motion::new(placement);
        let (mut nodes, mut next) = (vec![source.roots[settled.leaf]], 0);
        while let Some(&node) = nodes.get(next) {
            if let Node::Operation(_, left, right) = source.nodes[node] {
                nodes.extend([left, right]);
            }
            next += 1;
        }
        let mut copies = HashMap::new();
        for &node in nodes.iter().rev() {
            let copy = match source.nodes[node] {
                Node::Empty => 0,
                Node::Leaf(body) => {
                    let mut body = Body { leaf, ..moved(&source.bodies[body], &motion) };
                    body.faces
                        .iter_mut()
                        .filter(|face| face.role == Role::Free)
                        .for_each(|face| face.role = Role::Fixed);
                    self.add_body(body)
                }
                Node::Operation(operator, left, right) => self.combine(operator, copies[&left], copies[&right]),
            };
            copies.insert(node, copy);
        }
        copies[&nodes[0]]
    }

    /// Replaces some bodies by their exact images under an invertible map.
    pub(crate) fn transform(&mut self, bodies: Range<usize>, map: &Affine) {
        let motion = Motion::new(map);
        let images = parallel::map(bodies.len(), |index| moved(&self.bodies[bodies.start + index], &motion));
        self.bodies[bodies].iter_mut().zip(images).for_each(|(body, image)| *body = image);
    }
}

fn moved(body: &Body, motion: &Motion) -> Body {
    let face = |face: &Face| Face {
        surface: motion.surface(&face.surface),
        inside: face.inside,
        extent: face.extent.as_ref().map(|extent| motion.extent(extent)),
        role: face.role,
        branch: face.branch.as_ref().map(|branch| Arc::new(branch.replaced(|form| motion.form(form)))),
    };
    let kind = match &body.kind {
        BodyKind::Mesh(mesh) if !motion.is_identity => {
            let points = &mesh.shape.points;
            let images = parallel::map_tiny(points.len(), |index| motion.map.point(&points[index]));
            let shape = Arc::new(mesh.shape.on_points(images, motion.map.determinant().is_negative()));
            BodyKind::Mesh(Mesh { shape, ..mesh.clone() })
        }
        other => other.clone(),
    };
    let extent = body.extent.as_ref().map(|extent| motion.extent(extent));
    Body { leaf: body.leaf, faces: body.faces.iter().map(face).collect(), kind, extent }
}
