//! Maps, profiles, primitives and Booleans.

use std::ops::{BitAnd, BitOr, BitXor, Sub};

use pyo3::prelude::*;

use crate::calls::Call;
use crate::errors::{invalid, raise};
use crate::geometry::Boundary;
use crate::numbers::Exact;

type Point = [Exact; 3];
/// The kind, a point, each primitive's index and name, and whether it is exact.
type Degeneracy = (&'static str, [f64; 3], Vec<(usize, String)>, bool);

fn combined<A, T>(operator: char, left: A, right: A) -> PyResult<T>
where
    A: BitOr<A, Output = T> + BitAnd<A, Output = T> + Sub<A, Output = T> + BitXor<A, Output = T>,
{
    Ok(match operator {
        '|' => left | right,
        '&' => left & right,
        '-' => left - right,
        '^' => left ^ right,
        _ => return Err(invalid(format!("{operator} is not an operator"))),
    })
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Transform(pub selvedge::Transform);

#[pymethods]
impl Transform {
    #[staticmethod]
    fn translation(offset: Point) -> PyResult<Self> {
        selvedge::Transform::translation(offset).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn rotation(axis: Point, degrees: f64) -> PyResult<Self> {
        selvedge::Transform::rotation(axis, degrees).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn scaling(factors: Point) -> PyResult<Self> {
        selvedge::Transform::scaling(factors).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn reflection(normal: Point) -> PyResult<Self> {
        selvedge::Transform::reflection(normal).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_rows(rows: [[Exact; 4]; 3]) -> PyResult<Self> {
        selvedge::Transform::from_rows(rows).map(Self).map_err(raise)
    }

    fn rows(&self) -> [[Exact; 4]; 3] {
        self.0.rows().map(|row| row.map(Exact))
    }

    fn then(&self, next: &Self) -> Self {
        Self(self.0.then(&next.0))
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Profile(selvedge::Profile);

#[pymethods]
impl Profile {
    #[new]
    fn new() -> Self {
        Self(selvedge::Profile::new())
    }

    #[staticmethod]
    fn polygon(corners: Vec<[Exact; 2]>) -> PyResult<Self> {
        selvedge::Profile::polygon(corners).map(Self).map_err(raise)
    }

    fn move_to(&self, start: [Exact; 2]) -> PyResult<Self> {
        self.0.clone().move_to(start).map(Self).map_err(raise)
    }

    fn line_to(&self, end: [Exact; 2]) -> PyResult<Self> {
        self.0.clone().line_to(end).map(Self).map_err(raise)
    }

    fn arc_to(&self, end: [Exact; 2], radius: Exact) -> PyResult<Self> {
        self.0.clone().arc_to(end, radius).map(Self).map_err(raise)
    }

    fn bezier_to(&self, controls: Vec<[Exact; 2]>) -> PyResult<Self> {
        self.0.clone().bezier_to(controls).map(Self).map_err(raise)
    }

    fn circle(&self, centre: [Exact; 2], radius: Exact) -> PyResult<Self> {
        self.0.clone().circle(centre, radius).map(Self).map_err(raise)
    }

    fn combine(&self, operator: char, other: &Self) -> PyResult<Self> {
        combined(operator, &self.0, &other.0).map(Self)
    }

    fn offset(&self, distance: Exact, corners: &str, call: Call) -> PyResult<Self> {
        let (profile, corners) = (self.0.clone(), corners.parse().map_err(raise)?);
        call.run(move |options| profile.offset_with(distance, corners, options)).map(Self)
    }

    fn hull(&self, call: Call) -> PyResult<Self> {
        let profile = self.0.clone();
        call.run(move |options| profile.hull_with(options)).map(Self)
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Shape(pub selvedge::Shape);

#[pymethods]
impl Shape {
    #[new]
    fn new() -> Self {
        Self(selvedge::Shape::empty())
    }

    #[staticmethod]
    fn cuboid(corner: Point, opposite: Point) -> PyResult<Self> {
        selvedge::Shape::cuboid(corner, opposite).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn sphere(centre: Point, radius: Exact) -> PyResult<Self> {
        selvedge::Shape::sphere(centre, radius).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn ellipsoid(centre: Point, radii: Point) -> PyResult<Self> {
        selvedge::Shape::ellipsoid(centre, radii).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn cylinder(base: Point, height: Point, radius: Exact) -> PyResult<Self> {
        selvedge::Shape::cylinder(base, height, radius).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn cone(base: Point, height: Point, radii: [Exact; 2]) -> PyResult<Self> {
        selvedge::Shape::cone(base, height, radii).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn general_cone(bottom: [Exact; 2], top: [Exact; 2], height: Exact) -> PyResult<Self> {
        selvedge::Shape::general_cone(bottom, top, height).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn paraboloid(radius: Exact, height: Exact) -> PyResult<Self> {
        selvedge::Shape::paraboloid(radius, height).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn capsule(base: Point, height: Point, radii: [Exact; 2]) -> PyResult<Self> {
        selvedge::Shape::capsule(base, height, radii).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn torus(centre: Point, axis: Point, radius: Exact, tube: Exact) -> PyResult<Self> {
        selvedge::Shape::torus(centre, axis, radius, tube).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn half_space(normal: Point, offset: Exact) -> PyResult<Self> {
        selvedge::Shape::half_space(normal, offset).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn quadric(coefficients: [Exact; 10]) -> PyResult<Self> {
        selvedge::Shape::quadric(coefficients).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn elliptic_torus(centre: Point, axis: Point, radius: Exact, radii: [Exact; 2]) -> PyResult<Self> {
        selvedge::Shape::elliptic_torus(centre, axis, radius, radii).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn polyhedron(points: Vec<Point>, triangles: Vec<[usize; 3]>) -> PyResult<Self> {
        selvedge::Shape::polyhedron(points, triangles).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn oriented_polyhedron(points: Vec<Point>, triangles: Vec<[usize; 3]>) -> PyResult<Self> {
        selvedge::Shape::oriented_polyhedron(points, triangles).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn pipe(path: Vec<Point>, radius: Exact, bore: Exact, bend: Exact) -> PyResult<Self> {
        selvedge::Shape::pipe(path, radius, bore, bend).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn extrusion(profile: &Profile, height: Exact) -> PyResult<Self> {
        selvedge::Shape::extrusion(&profile.0, height).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn revolution(profile: &Profile, degrees: f64) -> PyResult<Self> {
        selvedge::Shape::revolution(&profile.0, degrees).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn boundary(boundary: Boundary) -> PyResult<Self> {
        selvedge::Shape::from_rounded(&boundary.rounded()?).map(Self).map_err(raise)
    }

    fn transformed(&self, transform: &Transform) -> Self {
        Self(self.0.transformed(&transform.0))
    }

    fn named(&self, name: &str) -> Self {
        Self(self.0.named(name))
    }

    fn complement(&self) -> Self {
        Self(!&self.0)
    }

    fn combine(&self, operator: char, other: &Self) -> PyResult<Self> {
        combined(operator, &self.0, &other.0).map(Self)
    }

    fn hull(&self, call: Call) -> PyResult<Self> {
        let shape = self.0.clone();
        call.run(move |options| shape.hull_with(options)).map(Self)
    }

    fn minkowski(&self, other: &Self, call: Call) -> PyResult<Self> {
        let (shape, other) = (self.0.clone(), other.0.clone());
        call.run(move |options| shape.minkowski_with(&other, options)).map(Self)
    }

    fn degeneracies(&self, call: Call) -> PyResult<Vec<Degeneracy>> {
        let shape = self.0.clone();
        let plain = |found: selvedge::Degeneracy| {
            let primitives = found.primitives.into_iter().map(|primitive| (primitive.index, primitive.name));
            (found.kind.name(), found.at, primitives.collect(), found.exact)
        };
        Ok(call.run(move |options| shape.degeneracies_with(options))?.into_iter().map(plain).collect())
    }
}
