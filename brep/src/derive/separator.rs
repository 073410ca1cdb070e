//! Proposes polytopes that together hold one body of a boundary, and none of the others.
//!
//! Space is halved until a plane in each cell parts the triangles of that body from the rest. This is only a guess, from
//! meshes: whoever cuts the solid with it has to check the result.

use std::collections::HashSet;

use selvedge_kernel::meter::{Meter, checkpoint};
use selvedge_kernel::number::Numeral;

use crate::boundary::topology::LumpId;
use crate::csg::{HalfSpace, Primitive, Vector};
use crate::geometry::space::{Bounds, Vec3};
use crate::{Brep, Detail, Error, Mesh};

/// The search gives up after so many cells.
const MOST_CELLS: usize = 2000;

type Triangle = [Vec3; 3];

fn triangles(mesh: &Mesh) -> Vec<Triangle> {
    mesh.triangles.iter().map(|corners| corners.map(|corner| mesh.points[corner as usize].into())).collect()
}

fn normal([a, b, c]: &Triangle) -> Vec3 {
    (b - a).cross(&(c - a))
}

fn range<'a>(points: impl IntoIterator<Item = &'a Vec3>, direction: &Vec3) -> [f64; 2] {
    let heights = points.into_iter().map(|point| point.dot(direction));
    heights.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], height| [low.min(height), high.max(height)])
}

/// By the theorem of the separating axis.
fn meets(triangle: &Triangle, cell: &Bounds) -> bool {
    let (axes, half) = ([Vec3::x(), Vec3::y(), Vec3::z()], (Vec3::from(cell.high) - Vec3::from(cell.low)) / 2.0);
    let across = (0..3).flat_map(|i| axes.map(|axis| axis.cross(&(triangle[(i + 1) % 3] - triangle[i]))));
    axes.into_iter().chain([normal(triangle)]).chain(across).all(|direction| {
        let ([low, high], middle) = (range(triangle, &direction), cell.centre().dot(&direction));
        low <= middle + half.dot(&direction.abs()) && high >= middle - half.dot(&direction.abs())
    })
}

/// By the solid angle that the triangles fill.
fn encloses(triangles: &[Triangle], point: &Vec3) -> bool {
    let half_angle = |triangle: &Triangle| {
        let [a, b, c] = triangle.map(|corner| (corner - point).normalize());
        libm::atan2(a.dot(&b.cross(&c)), 1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
    };
    triangles.iter().map(half_angle).sum::<f64>() > std::f64::consts::PI
}

/// A half-space with the first triangles and none of the second, along an axis or one of the largest triangles. They may
/// touch its plane only if they are exact, and so have no margin.
fn parting([own, others]: &[Vec<Triangle>; 2], margin: f64) -> Option<(Vec3, f64)> {
    let mut normals: Vec<_> = own.iter().chain(others).map(normal).collect();
    normals.sort_by(|a, b| b.norm_squared().total_cmp(&a.norm_squared()));
    let normals = normals.into_iter().take(16).map(|normal| normal / normal.amax());
    [Vec3::x(), Vec3::y(), Vec3::z()].into_iter().chain(normals).flat_map(|way| [way, -way]).find_map(|way| {
        let (end, start) = (range(own.as_flattened(), &way)[1], range(others.as_flattened(), &way)[0]);
        (start - end >= 2.0 * margin * way.norm()).then_some((way, (start + end) / 2.0))
    })
}

fn polytope(cell: &Bounds, parting: Option<(Vec3, f64)>) -> Option<Primitive> {
    let sides = (0..3).flat_map(|i| [(-Vec3::ith(i, 1.0), -cell.low[i]), (Vec3::ith(i, 1.0), cell.high[i])]);
    let exact = |(normal, offset): (Vec3, f64)| {
        let [x, y, z] = <[f64; 3]>::from(normal).map(Numeral::shortest);
        Some(HalfSpace { normal: Vector([x?, y?, z?]), offset: Numeral::shortest(offset)? })
    };
    sides.chain(parting).map(exact).collect::<Option<_>>().map(Primitive::Polytope)
}

impl Brep {
    /// Nothing if the bodies are too close for meshes whose chord is this share of the whole diagonal.
    pub fn separator(&self, body: LumpId, share: f64, meter: &Meter) -> Result<Option<Vec<Primitive>>, Error> {
        let shells = [self.solids[body].outer].into_iter().chain(self.solids[body].voids.iter().copied());
        let faces: HashSet<_> = shells.flat_map(|shell| self.shells[shell].faces.iter().copied()).collect();
        let size = Bounds::union_of(self.faces.values().map(|face| face.bounds)).diagonal();
        let detail = Detail::from(Some(share * size));
        let [own, others] = [true, false].map(|own| self.mesh_of(|face| faces.contains(&face) == own, detail, meter));
        let (own, others) = (triangles(&own?), triangles(&others?));
        let is_curved = self.faces.values().any(|face| self.shape(face).is_some());
        let margin = if is_curved { share * size } else { 0.0 };

        let whole = Bounds::of_points(own.as_flattened()).grown(4.0 * share * size);
        let (mut pending, mut pieces) = (vec![(whole, [own.clone(), others])], Vec::new());
        for _ in 0..MOST_CELLS {
            checkpoint();
            let Some((cell, mut near)) = pending.pop() else { return Ok(pieces.into_iter().collect()) };
            near.iter_mut().for_each(|list| list.retain(|triangle| meets(triangle, &cell.grown(margin))));
            match near.each_ref().map(Vec::is_empty) {
                [true, true] if encloses(&own, &cell.centre()) => pieces.push(polytope(&cell, None)),
                [true, _] => {}
                [false, true] => pieces.push(polytope(&cell, None)),
                [false, false] => match parting(&near, margin) {
                    Some(plane) => pieces.push(polytope(&cell, Some(plane))),
                    None => {
                        let (axis, [mut below, mut above]) =
                            ((Vec3::from(cell.high) - Vec3::from(cell.low)).imax(), [cell; 2]);
                        [below.high[axis], above.low[axis]] = [cell.centre()[axis]; 2];
                        pending.extend([(below, near.clone()), (above, near)]);
                    }
                },
            }
        }
        Ok(None)
    }
}
