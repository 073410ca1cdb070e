//! Gives faces to the triangles of meshes that other bodies come near. The rest have no part in snapping or in any cut.

use std::sync::Arc;

use selvedge_kernel::meter::checkpoint;

use super::{Body, BodyKind, Draft, Mesh, Role};
use crate::geometry::space::{Bounds, BoxTree, Extent};

/// The triangles that may be within a margin of a face of a body which is no mesh.
fn near_faces(mesh: &Mesh, body: &Body, margin: f64) -> impl Iterator<Item = usize> {
    let real =
        body.faces.iter().filter(|face| face.role != Role::Hidden && (face.extent.is_some() || body.extent.is_none()));
    real.flat_map(move |face| {
        let around = face.extent.as_ref().map_or(Bounds::ALL, |extent| extent.bounds.grown(margin));
        let may_cross = move |hull: Extent| face.surface.sign_over(&hull.grown(margin)).is_none();
        let near = mesh
            .shape
            .boxes()
            .passing(|bounds| bounds.meets(&around) && may_cross(Extent::of_points(bounds.corners())));
        near.into_iter().filter(move |&triangle| may_cross(Extent::of_points(mesh.shape.rough_corners(triangle))))
    })
}

fn is_bare(body: &Body) -> bool {
    body.mesh().is_some_and(|mesh| mesh.exposed.len() < mesh.shape.len())
}

impl Draft {
    /// Exposes each triangle that may be within a margin of the boundary of another body.
    pub(crate) fn expose_contacts(&mut self, margin: f64) {
        if !self.bodies.iter().any(is_bare) {
            return;
        }
        let bounds = |body: &Body| body.extent.as_ref().map_or(Bounds::ALL, |extent| extent.bounds.grown(margin));
        let (boxes, mut near) = (BoxTree::new(self.bodies.iter().map(bounds)), vec![Vec::new(); self.bodies.len()]);
        for (own, body) in self.bodies.iter().enumerate().filter(|(_, body)| is_bare(body)) {
            let Some(mesh) = body.mesh() else { continue };
            for other in boxes.meeting(boxes.bounds(own)).into_iter().filter(|&other| other != own) {
                checkpoint();
                match self.bodies[other].mesh() {
                    None => near[own].extend(near_faces(mesh, &self.bodies[other], margin)),
                    Some(_) if other < own && is_bare(&self.bodies[other]) => {}
                    Some(twin) if Arc::ptr_eq(&twin.shape, &mesh.shape) => {
                        [own, other].into_iter().for_each(|body| near[body].extend(0..mesh.shape.len()));
                    }
                    Some(second) => {
                        for [i, j] in mesh.shape.contacts_with(&second.shape, margin) {
                            near[own].push(i);
                            near[other].push(j);
                        }
                    }
                }
            }
        }
        self.bodies
            .iter_mut()
            .zip(near)
            .filter(|(_, near)| !near.is_empty())
            .for_each(|(body, near)| body.expose(near));
    }

    /// Gives every triangle a face, in the order of its mesh.
    pub(crate) fn expose_all(&mut self) {
        for body in &mut self.bodies {
            if let BodyKind::Mesh(mesh) = &mut body.kind
                && !mesh.exposed.iter().copied().eq(0..mesh.shape.len() as u32)
            {
                let count = mesh.shape.len();
                (mesh.exposed, body.faces) = Default::default();
                body.expose(0..count);
            }
        }
    }
}
