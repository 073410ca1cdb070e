//! Solids of planes alone, whose vertices are rational too. As meshes they keep details that doubles cannot tell apart.

use rug::Rational;
use selvedge_brep::Boxes;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::{Boundary, Face};
use selvedge_model::csg::{HalfSpace, Stock, Vector};

use crate::{Error, Vec3, at, grown};

/// Whether two vertices are within some distance.
pub(super) fn has_close_vertices(boundary: &Boundary, distance: f64) -> bool {
    let boxes = Boxes::new(boundary.vertices.iter().map(|&vertex| grown([vertex; 2], distance)));
    boundary.vertices.iter().any(|vertex| boxes.near(vertex, 0.0).nth(1).is_some())
}

/// The one point that is on all of some planes, if there is just one.
fn meeting(planes: &[&HalfSpace]) -> Option<Vector> {
    let a = planes.first()?;
    let (b, along) = planes.iter().map(|b| (b, a.normal.cross(&b.normal))).find(|(_, along)| !along.is_zero())?;
    let (c, volume) = planes.iter().map(|c| (c, along.dot(&c.normal))).find(|(_, volume)| !volume.is_zero())?;
    let sum = &(&(&b.normal.cross(&c.normal) * &a.offset) + &(&c.normal.cross(&a.normal) * &b.offset))
        + &(&along * &c.offset);
    Some(&sum / &volume).filter(|point| planes.iter().all(|own| own.normal.dot(point) == own.offset))
}

/// The mesh of a boundary whose faces are on these planes, and its volume. Its vertices are within `slack` of their places.
///
/// Each face is a fan of triangles. Where they overlap or leave the face, their windings cancel.
pub(super) fn mesh(boundary: &Boundary, planes: &[&HalfSpace], slack: f64) -> Result<(Stock, Rational), Error> {
    let ends = |&(edge, forward): &(usize, bool)| {
        let [start, end] = boundary.edges[edge].ends;
        if forward { [start, end] } else { [end, start] }
    };
    let mut of_vertices = vec![Vec::new(); boundary.vertices.len()];
    for (face, &plane) in boundary.faces.iter().zip(planes) {
        face.coedges.iter().flat_map(ends).for_each(|vertex| of_vertices[vertex].push(plane));
    }
    let point = |(planes, given): (&Vec<_>, &Vec3)| {
        checkpoint();
        let found = meeting(planes).filter(|point| (point.to_f64() - given).norm() <= slack);
        found.ok_or_else(|| Error::Broken(format!("the faces of the vertex at {} do not meet there", at(given))))
    };
    let points = of_vertices.iter().zip(&boundary.vertices).map(point).collect::<Result<Vec<_>, _>>()?;
    let fan = |face: &Face| {
        let hub = face.coedges.first().map_or(0, |first| ends(first)[0]);
        Vec::from_iter(face.coedges.iter().map(ends).filter(|own| !own.contains(&hub)).map(|[a, b]| [hub, a, b]))
    };
    let triangles = Vec::from_iter(boundary.faces.iter().flat_map(fan));
    let volume =
        triangles.iter().map(|&[a, b, c]| points[a].cross(&points[b]).dot(&points[c])).sum::<Rational>() / 6i32;
    match volume.is_positive() {
        true => Ok((Stock::Mesh { points, triangles }, volume)),
        false => Err(Error::Broken("its shells enclose no volume".into())),
    }
}
