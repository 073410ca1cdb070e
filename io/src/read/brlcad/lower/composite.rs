//! The solids that are made of many pieces: pipes, meshes and plates.

use std::collections::HashMap;

use selvedge_construct::{Facet, triangulate_loops};
use selvedge_model::csg::{PipePoint, Primitive, Vector};
use selvedge_model::graph::Fault;

use super::tolerance::{Tolerance, at_most, length, require, shorter};
use super::values::Values;
use crate::read::brlcad::solid::Plate;

pub fn pipe(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let mut points: Vec<PipePoint> = Vec::new();
    while !values.is_empty() {
        let (at, inner, outer, bend) = (values.point(), values.length(), values.length(), values.length());
        require(!inner.is_negative() && inner < outer, "an inner diameter is negative, or not below the outer one")?;
        if !points.last().is_some_and(|last| tolerance.vanishes(&(&at - &last.at))) {
            points.push(PipePoint { at, outer, inner, bend });
        }
    }
    require(points.len() >= 2, "it has fewer than two distinct points")?;
    let legs: Vec<_> = points.windows(2).map(|pair| &pair[1].at - &pair[0].at).collect();
    // How much of each adjacent leg the bend at a point takes up.
    let mut taken = vec![0.0; points.len()];
    for (index, pair) in legs.windows(2).enumerate() {
        let (before, after, corner) = (pair[0].direction(), pair[1].direction(), &points[index + 1]);
        // Points on one line give no arc, also where the pipe turns straight back.
        if (before + after).norm() <= 1e-9 {
            continue;
        }
        let (tangent, bend) = ((before - after).norm() / (before + after).norm(), corner.bend.to_f64());
        require(
            tangent < 1e-9 || at_most(corner.outer.to_f64() / 2.0, bend),
            "a bend is tighter than its outer radius",
        )?;
        taken[index + 1] = bend * tangent;
    }
    let fits = |(leg, ends): (&Vector, &[f64])| at_most(ends[0] + ends[1], length(leg) + tolerance.0);
    require(legs.iter().zip(taken.windows(2)).all(fits), "a leg is too short for its bends")?;
    Ok(Primitive::Pipe(points))
}

/// A tube with open ends. It is a rod if its wall has no thickness, or reaches its axis.
pub fn cline(values: &mut Values, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let (thickness, radius, start, axis) = (values.length(), values.length(), values.point(), values.vector());
    require(tolerance.positive(&radius), "its radius is not positive")?;
    require(!tolerance.vanishes(&axis), "it has no length")?;
    let is_hollow = thickness.is_positive() && tolerance.positive(&(radius.clone() - &thickness));
    let (outer, inner) = (radius.clone() * 2u8, if is_hollow { (radius - thickness) * 2u8 } else { 0.into() });
    let end = |at| PipePoint { at, outer: outer.clone(), inner: inner.clone(), bend: outer.clone() };
    Ok(Primitive::Pipe(vec![end(start.clone()), end(&start + &axis)]))
}

/// A bot in a plate mode. `is_mirrored` says whether its points are a mirror image of those that it stores.
pub fn plate(points: &[Vector], plate: &Plate, is_mirrored: bool, tolerance: Tolerance) -> Result<Primitive, Fault> {
    let Plate { triangles, clockwise, walls } = plate;
    let facets = triangles.iter().zip(&walls.thicknesses).enumerate().map(|(index, (&[a, b, c], thickness))| Facet {
        corners: if (*clockwise == Some(true)) != is_mirrored { [a, c, b] } else { [a, b, c] },
        thickness: thickness.exact().abs(),
        is_centred: walls.appended.get(index) != Some(&true),
    });
    let solid = selvedge_construct::plate(points, &Vec::from_iter(facets), clockwise.is_some(), tolerance.0);
    require(!solid.pieces.is_empty(), "no triangle has both an area and a thickness")?;
    Ok(solid.into())
}

/// The faces of an nmg all look outward. Loops of fewer than three corners have no area.
pub fn nmg(points: Vec<Vector>, faces: &[Vec<Vec<usize>>]) -> Result<Primitive, Fault> {
    let rough: Vec<_> = points.iter().map(Vector::to_f64).collect();
    let cut = |loops: &Vec<Vec<usize>>| {
        triangulate_loops(&rough, &Vec::from_iter(loops.iter().filter(|corners| corners.len() > 2).cloned()))
    };
    bot(points, faces.iter().flat_map(cut).collect(), true)
}

/// A mesh without the triangles that name a point twice.
pub fn mesh(points: Vec<Vector>, mut triangles: Vec<[usize; 3]>) -> Result<Primitive, Fault> {
    triangles.retain(|[a, b, c]| a != b && b != c && c != a);
    require(!triangles.is_empty(), "it has no triangles")?;
    Ok(Primitive::Mesh { points, triangles })
}

/// A bot. Its handedness and any mirror above it change only the sign of the winding number, which does not matter.
pub fn bot(points: Vec<Vector>, triangles: Vec<[usize; 3]>, oriented: bool) -> Result<Primitive, Fault> {
    Ok(match mesh(points, triangles)? {
        Primitive::Mesh { points, triangles } if oriented => Primitive::OrientedMesh { points, triangles },
        plain => plain,
    })
}

/// The mesh between consecutive curves of `width` points. Each curve is closed, whether or not it repeats its start.
pub fn ars(grid: Vec<Vector>, width: usize, tolerance: Tolerance) -> Result<Primitive, Fault> {
    require(width >= 2 && grid.len() >= 2 * width, "it has fewer than two curves of two points")?;
    let close = |a: &Vector, b: &Vector| shorter(&(a - b), tolerance.0);
    let doubles_back = |three: &[Vector]| !close(&three[0], &three[1]) && close(&three[0], &three[2]);
    let mut leading = grid[..grid.len() - width].chunks(width);
    require(!leading.any(|curve| curve.windows(3).any(doubles_back)), "a curve doubles back on itself")?;

    let (mut points, mut known) = (Vec::new(), HashMap::new());
    let mut number = |point| {
        *known.entry(point).or_insert_with(|| {
            points.push(Vector::clone(point));
            points.len() - 1
        })
    };
    let indices: Vec<_> = grid.iter().map(&mut number).collect();
    let mut triangles = Vec::new();
    for (index, (curve, next)) in indices.chunks(width).zip(indices.chunks(width).skip(1)).enumerate() {
        let double_ended = index > 0 && width != 3 && curve[1] == curve[width - 2];
        for j in (0..width).filter(|&j| !double_ended || (j != 0 && j != width - 2)) {
            let k = (j + 1) % width;
            triangles.extend([[curve[j], curve[k], next[k]], [next[j], curve[j], next[k]]]);
        }
    }
    mesh(points, triangles)
}
