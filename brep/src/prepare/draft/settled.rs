//! Primitives that have been snapped already, as the leaves of another tree.
//!
//! Their surfaces are mapped exactly and never snap to one another again, so a result loses nothing by being an operand.

use std::any::Any;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Body, BodyKind, Draft, Face, Mesh, Role};
use crate::csg::{Affine, Node, Settled};
use crate::geometry::surface::Motion;
use crate::parallel;

/// What the settled primitives of one result have in common.
pub(crate) struct Earlier {
    pub(crate) draft: Arc<Draft>,
    /// The tree over them.
    pub(crate) nodes: Vec<Node>,
    /// Its boundary, which only the evaluator can read.
    pub(crate) boundary: Arc<dyn Any + Send + Sync>,
}

impl Earlier {
    pub(crate) fn of(settled: &Settled) -> &Self {
        settled.draft.downcast_ref().expect("only the evaluator settles a primitive")
    }
}

impl Draft {
    /// Adds a settled primitive's bodies under an invertible map, and returns their node.
    pub(super) fn add_settled(&mut self, settled: &Settled, placement: &Affine, leaf: usize) -> usize {
        let source = &Earlier::of(settled).draft;
        self.copy_node(source, source.roots[settled.leaf], &Motion::new(placement), leaf)
    }

    /// Adds the leaves of another draft from some leaf on, as its own next ones.
    pub(crate) fn adopt(&mut self, source: &Self, first: usize) {
        let identity = Affine::identity();
        for leaf in first..source.roots.len() {
            let root = self.copy_node(source, source.roots[leaf], &Motion::new(&identity), self.roots.len());
            self.roots.push(root);
            self.drift.push(source.drift[leaf]);
        }
    }

    /// The tree below one node, as the only leaf of a draft.
    pub(crate) fn excerpt(&self, node: usize) -> Self {
        let mut own = Self::empty();
        own.root = own.copy_node(self, node, &Motion::new(&Affine::identity()), 0);
        Self { roots: vec![own.root], drift: vec![self.moved], ..own }
    }

    fn copy_node(&mut self, source: &Self, root: usize, motion: &Motion, leaf: usize) -> usize {
        let (mut nodes, mut next) = (vec![root], 0);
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
                    let mut body = Body { leaf, ..moved(&source.bodies[body], motion) };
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
        BodyKind::Trimmed(own) if !motion.is_identity => BodyKind::Trimmed(own.moved(motion.map).into()),
        other => other.clone(),
    };
    let extent = body.extent.as_ref().map(|extent| motion.extent(extent));
    Body { leaf: body.leaf, faces: body.faces.iter().map(face).collect(), kind, extent }
}
