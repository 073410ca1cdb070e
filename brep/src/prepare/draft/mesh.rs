//! Closed triangle meshes as bodies.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::mending::{Mending, cracks};
use super::{Body, BodyKind, Builder, Built, Face, Fill, Refusal, Role, no_volume};
use crate::csg::Vector;
use crate::geometry::space::{Bounds, Extent};
use crate::geometry::triangles::{Triangles, plane_of};
use crate::{Warning, parallel};

/// A mesh with no more triangles than this has a face for each from the start.
const FEW: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) shape: Arc<Triangles>,
    pub(crate) fill: Fill,
    /// The triangle of each of the body's faces. A triangle gets one only when something comes near it.
    pub(crate) exposed: Vec<u32>,
}

impl Mesh {
    fn face(&self, triangle: usize) -> Face {
        Face::new(self.shape.plane(triangle), Some(Extent::of_points(self.shape.rough_corners(triangle))), Role::Fixed)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `value`.
fn round_up(value: f64) -> f64 {
    let exponent = libm::log10(value).floor() as i32;
    let decimal = |digit| format!("{digit}e{exponent}").parse().unwrap_or(value);
    [1, 2, 5].map(decimal).into_iter().find(|&step| step >= value).unwrap_or_else(|| decimal(10))
}

impl Body {
    /// Gives faces to those of some triangles of a mesh that have none.
    pub(crate) fn expose(&mut self, triangles: impl IntoIterator<Item = usize>) {
        let BodyKind::Mesh(mesh) = &mut self.kind else { return };
        let (mut has_face, count) = (vec![false; mesh.shape.len()], mesh.exposed.len());
        mesh.exposed.iter().for_each(|&triangle| has_face[triangle as usize] = true);
        let new = triangles.into_iter().filter(|&triangle| !std::mem::replace(&mut has_face[triangle], true));
        mesh.exposed.extend(new.map(|triangle| triangle as u32));
        let new = &mut mesh.exposed[count..];
        new.sort_unstable();
        self.faces.extend(parallel::map_small(new.len(), |index| mesh.face(mesh.exposed[count + index] as usize)));
    }

    /// Puts some points of a mesh in new places, unless that would open it or flatten a triangle. Returns whether it did.
    pub(crate) fn move_points(&mut self, moves: Vec<(u32, Vector)>) -> bool {
        let BodyKind::Mesh(mesh) = &mut self.kind else { return false };
        let (moved, mut points): (FxHashSet<_>, _) =
            (moves.iter().map(|step| step.0).collect(), mesh.shape.points.clone());
        moves.into_iter().for_each(|(index, place)| points[index as usize] = place);
        let has_moved = |corners: &[u32; 3]| corners.iter().any(|corner| moved.contains(corner));
        let is_flattened = |corners: &[u32; 3]| plane_of(corners.map(|corner| &points[corner as usize])).is_none();
        let corners = &mesh.shape.corners;
        // A triangle without area was left out, and its corners have to stay on their line.
        if cracks(corners, mesh.shape.rings(), mesh.fill).keys().flatten().any(|point| moved.contains(point))
            || corners.iter().any(|corners| has_moved(corners) && is_flattened(corners))
        {
            return false;
        }
        mesh.shape = Arc::new(mesh.shape.on_points(points, false));
        for (face, &triangle) in self.faces.iter_mut().zip(&mesh.exposed) {
            if has_moved(&mesh.shape.corners[triangle as usize]) {
                *face = mesh.face(triangle as usize);
            }
        }
        let used = mesh.shape.corners.iter().flatten().map(|&corner| &mesh.shape.rough[corner as usize]);
        self.extent = Some(Extent::of_points(Bounds::of_points(used).corners()));
        true
    }
}

impl Builder<'_> {
    /// With `is_loose`, repeated and reversed triangles are mended too.
    pub(super) fn mesh(&mut self, points: &[Vector], triangles: &[[usize; 3]], fill: Fill, is_loose: bool) -> Built {
        if let Some(index) = triangles.iter().flatten().find(|&&index| index >= points.len()) {
            return Err(Refusal::Invalid(format!(
                "a triangle names point {index}, and there are only {}",
                points.len()
            )));
        }
        if points.len().max(3 * triangles.len()) >= u32::MAX as usize {
            return Err(Refusal::Broken("a mesh may have at most 1,431,655,764 triangles".into()));
        }
        let triangles: &Vec<_> = &triangles.iter().map(|corners| corners.map(|corner| corner as u32)).collect();
        let points = parallel::map_tiny(points.len(), |index| self.place(&points[index]));
        let mut mending = Mending { points: &points, rough: points.iter().map(Vector::to_f64).collect(), fill };
        let size = Bounds::of_points(&mending.rough);
        let tolerance = self.tolerance * self.stretch;
        let mut closed = mending.close(triangles, tolerance);
        if let Some(repaired) = (is_loose && closed.is_err()).then(|| mending.repair(triangles, tolerance)).flatten() {
            let message = format!("{} has repeated or reversed triangles, which are mended", self.name);
            self.draft.warnings.push(Warning::new(message, false));
            closed = Ok(repaired);
        }
        if fill == Fill::Winding
            && let Err(open) = closed
        {
            mending.fill = Fill::Parity;
            closed = mending.close(triangles, tolerance);
            let ([start, end], name) = (open[0], self.name);
            let message = format!(
                "{name} claims an orientation, but its triangles disagree about it between its points {start} and \
                 {end}, so it is filled by parity"
            );
            self.draft.warnings.extend(closed.is_ok().then(|| Warning::new(message, false)));
        }
        let (triangles, moved) = closed.map_err(|open| {
            let (gap, ends) = mending.widest_gap(&open);
            let [from, to] = ends.map(|end| format!("({}, {}, {})", end.x as f32, end.y as f32, end.z as f32));
            // A tolerance that is not small beside the mesh would close a hole by destroying what is around it.
            let wider = std::iter::successors(Some(round_up(gap.max(tolerance).max(1e-12))), |&last| {
                Some(round_up(1.5 * last))
            });
            let cure = wider
                .take(5)
                .take_while(|&wider| wider < 0.01 * size.diagonal())
                .find(|&wider| mending.close(triangles, wider).is_ok());
            let advice = cure.map_or("no small tolerance closes it, so repair the mesh".into(), |cure| {
                format!("--tolerance {cure} would close it")
            });
            Refusal::Broken(format!(
                "the mesh is not closed: {} edges are open, and the widest gap is {gap:.3e} mm, at the edge from {from} \
                 to {to}; {advice}",
                open.len()
            ))
        })?;
        self.note_move(moved / self.stretch);
        let triangles =
            if is_loose && mending.fill == Fill::Winding { mending.turned_outward(triangles) } else { triangles };

        let Mending { rough, fill, .. } = mending;
        let shape = Arc::new(Triangles::new(points, rough, triangles));
        let (count, kind) = (shape.len(), BodyKind::Mesh(Mesh { shape, fill, exposed: Vec::new() }));
        let mut body =
            Body { leaf: self.leaf, faces: Vec::new(), kind, extent: Some(Extent::of_points(size.corners())) };
        if count <= FEW {
            body.expose(0..count);
        }
        if count == 0 { Err(no_volume()) } else { Ok(self.draft.add_body(body)) }
    }
}
