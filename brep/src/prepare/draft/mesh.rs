//! Closed triangle meshes as bodies.

use std::collections::HashMap;

use super::mending::{Mending, cracks};
use super::polytope::plane_through;
use super::{Body, BodyKind, Builder, Built, Face, Fill, Refusal, Role, no_volume};
use crate::Warning;
use crate::csg::Vector;
use crate::geometry::space::{Bounds, Extent};
use crate::geometry::surface::clear_denominators;

/// The least of 1, 2 and 5 times a power of ten that is at least `value`.
fn round_up(value: f64) -> f64 {
    let exponent = libm::log10(value).floor() as i32;
    let decimal = |digit| format!("{digit}e{exponent}").parse().unwrap_or(value);
    [1, 2, 5].map(decimal).into_iter().find(|&step| step >= value).unwrap_or_else(|| decimal(10))
}

/// The face of a triangle, unless it has no area.
fn face_of(corners: [&Vector; 3]) -> Option<Face> {
    let (coordinates, denominator) = clear_denominators(corners.iter().flat_map(|corner| &corner.0));
    let plane = plane_through([0, 3, 6].map(|first| &coordinates[first..first + 3]), &denominator)?;
    Some(Face::new(plane, Some(Extent::of_points(corners.map(Vector::to_f64))), Role::Fixed))
}

impl Body {
    /// Puts some points of a mesh in new places, unless that would open it or flatten a triangle. Returns whether it did.
    pub(crate) fn move_points(&mut self, moves: Vec<(usize, Vector)>) -> bool {
        let BodyKind::Mesh { points, triangles, fill } = &mut self.kind else { return false };
        let moves: HashMap<_, _> = moves.into_iter().collect();
        let changed = triangles.iter().enumerate().filter(|(_, corners)| corners.iter().any(|i| moves.contains_key(i)));
        let faces = changed
            .map(|(index, corners)| Some((index, face_of(corners.map(|i| moves.get(&i).unwrap_or(&points[i])))?)));
        // A triangle without area was left out, and its corners have to stay on their line.
        let is_held = || cracks(triangles, *fill).keys().flatten().any(|point| moves.contains_key(point));
        let Some(faces) = faces.collect::<Option<Vec<_>>>().filter(|_| !is_held()) else { return false };
        faces.into_iter().for_each(|(index, face)| self.faces[index] = face);
        moves.into_iter().for_each(|(index, place)| points[index] = place);
        self.extent = Some(Extent::of_points(
            Bounds::union_of(self.faces.iter().filter_map(|face| Some(face.extent.as_ref()?.bounds))).corners(),
        ));
        true
    }
}

impl Builder<'_> {
    pub(super) fn mesh(&mut self, points: &[Vector], triangles: &[[usize; 3]], fill: Fill) -> Built {
        if let Some(index) = triangles.iter().flatten().find(|&&index| index >= points.len()) {
            return Err(Refusal::Invalid(format!(
                "a triangle names point {index}, and there are only {}",
                points.len()
            )));
        }
        let points: Vec<_> = points.iter().map(|point| self.placement.point(&self.rounding.point(point))).collect();
        let mut mending = Mending { points: &points, rough: points.iter().map(Vector::to_f64).collect(), fill };
        let size = Bounds::of_points(&mending.rough);
        let tolerance = self.tolerance * self.stretch;
        let mut closed = mending.close(triangles, tolerance);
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
            self.draft.warnings.push(Warning { message, invalid: false });
        }
        let (mut triangles, moved) = closed.map_err(|open| {
            let gap = mending.widest_gap(&open);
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
                "the mesh is not closed: {} edges are open, and the widest gap is {gap:.3e} mm; {advice}",
                open.len()
            ))
        })?;
        self.note_move(moved / self.stretch);

        let mut faces = Vec::with_capacity(triangles.len());
        triangles
            .retain(|triangle| face_of(triangle.map(|index| &points[index])).map(|face| faces.push(face)).is_some());
        if faces.is_empty() {
            return Err(no_volume());
        }
        let fill = mending.fill;
        Ok(self.add(faces, BodyKind::Mesh { points, triangles, fill }, Some(Extent::of_points(size.corners()))))
    }
}
