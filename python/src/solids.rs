//! Evaluated solids. Entities are named by their indices.

use std::path::PathBuf;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use selvedge::{Coedge, Document, Error, Face, Location, Rounding, Shell, Vertex};

use crate::calls::{Call, brief};
use crate::errors::raise;
use crate::geometry::{Axes, Elementary, PlainStroke, axes, plain_curve, plain_stroke, plain_surface};
use crate::numbers::{Exact, Whole};
use crate::shapes::{Shape, Transform};

type Triple = (f64, f64, f64);
/// The coedges and the apex.
type Loop = (Vec<usize>, Option<usize>);
type Measures = (f64, f64, f64, Triple, [[f64; 3]; 3], Vec<String>);
type Ends = Option<[usize; 2]>;
/// A distance, a point and a face.
type Place = (f64, Triple, usize);
/// A primitive, a tag, and the faces that have some of that face.
type Descent = (usize, u64, Vec<usize>);
/// The plane, the loops, the area, the SVG and the DXF.
type Section = (Axes, Vec<Vec<PlainStroke>>, f64, String, String);

#[pyclass(frozen, module = "selvedge._native")]
pub struct Solid(pub selvedge::Solid);

fn found<T>(entity: Option<T>) -> PyResult<T> {
    entity.ok_or_else(|| PyIndexError::new_err("the solid has no entity with this index"))
}

#[pymethods]
impl Solid {
    #[staticmethod]
    fn of(shape: &Shape, call: Call) -> PyResult<Self> {
        let shape = shape.0.clone();
        call.run(move |options| shape.evaluate_with(options)).map(Self)
    }

    fn transformed(&self, transform: &Transform, call: Call) -> PyResult<Self> {
        let (solid, transform) = (self.0.clone(), transform.0.clone());
        call.run(move |options| solid.transformed_with(&transform, options)).map(Self)
    }

    fn alone(&self, body: usize, call: Call) -> PyResult<Self> {
        let solid = self.0.clone();
        found(call.run(move |options| solid.body(body).map(|body| body.alone_with(options)).transpose())?).map(Self)
    }

    fn shape(&self) -> Shape {
        Shape(self.0.shape())
    }

    fn faceted(&self) -> Vec<String> {
        self.0.faceted().to_vec()
    }

    /// The volume, its error, the area, the centroid, the inertia, and the warnings.
    fn measures(&self, call: Call) -> PyResult<Measures> {
        let solid = self.0.clone();
        call.run(move |options| {
            // Any other failure leaves NaN, with a warning.
            if let Err(Error::Cancelled) = solid.measure_with(options) {
                return Err(Error::Cancelled);
            }
            let (centroid, warnings) = (solid.centroid().into(), solid.warnings().to_vec());
            Ok((solid.volume(), solid.volume_error(), solid.area(), centroid, solid.inertia(), warnings))
        })
    }

    fn snapped(&self) -> f64 {
        self.0.snapped()
    }

    fn primitives(&self) -> Vec<String> {
        self.0.primitives().map(|primitive| primitive.name).collect()
    }

    /// Of bodies, shells, faces, edges and vertices.
    fn counts(&self) -> [usize; 5] {
        let solid = &self.0;
        [solid.bodies().len(), solid.shells().len(), solid.faces().len(), solid.edges().len(), solid.vertices().len()]
    }

    /// Its shells, the outer one first.
    fn body(&self, index: usize) -> PyResult<Vec<usize>> {
        let body = found(self.0.body(index))?;
        Ok([body.outer()].into_iter().chain(body.voids()).map(Shell::index).collect())
    }

    fn shell(&self, index: usize) -> PyResult<Vec<usize>> {
        Ok(found(self.0.shell(index))?.faces().map(Face::index).collect())
    }

    /// Its kind, its loops and its primitives.
    fn face(&self, index: usize) -> PyResult<(&'static str, Vec<Loop>, Vec<usize>)> {
        let face = found(self.0.face(index))?;
        let loops =
            face.loops().map(|walk| (walk.coedges().map(Coedge::index).collect(), walk.apex().map(Vertex::index)));
        Ok((face.kind().name(), loops.collect(), face.primitives().map(|primitive| primitive.index).collect()))
    }

    fn equation(&self, face: usize) -> PyResult<Vec<([usize; 3], Whole)>> {
        Ok(found(self.0.face(face))?.equation().into_iter().map(|(factor, powers)| (powers, Whole(factor))).collect())
    }

    fn sample(&self, face: usize) -> PyResult<[Triple; 2]> {
        Ok(found(self.0.face(face))?.sample().map_err(raise)?.map(Into::into))
    }

    /// Its edge, its face, its mate, and whether it runs forward.
    fn coedge(&self, index: usize) -> PyResult<(usize, usize, usize, bool)> {
        let coedge = found(self.0.coedge(index))?;
        Ok((coedge.edge().index(), coedge.face().index(), coedge.mate().index(), coedge.is_forward()))
    }

    /// Its ends, its coedges, and whether it is straight.
    fn edge(&self, index: usize) -> PyResult<(Ends, Vec<usize>, bool)> {
        let edge = found(self.0.edge(index))?;
        let ends = edge.vertices().map(|ends| ends.map(Vertex::index));
        Ok((ends, edge.coedges().map(Coedge::index).collect(), edge.is_straight()))
    }

    fn polyline(&self, py: Python, edge: usize, chord: f64) -> PyResult<Vec<[f64; 3]>> {
        let edge = found(self.0.edge(edge))?;
        brief(py, || edge.polyline(chord))
    }

    fn position(&self, vertex: usize) -> PyResult<Triple> {
        Ok(found(self.0.vertex(vertex))?.position().into())
    }

    fn decimals(&self, vertex: usize, digits: u32, call: Call) -> PyResult<[String; 3]> {
        let solid = self.0.clone();
        found(call.run(move |options| solid.vertex(vertex).map(|at| at.decimals_with(digits, options)).transpose())?)
    }

    /// Each coordinate's polynomial and interval.
    fn exact(&self, vertex: usize, call: Call) -> PyResult<[(Vec<Whole>, [Exact; 2]); 3]> {
        let solid = self.0.clone();
        let numbers =
            found(call.run(move |options| solid.vertex(vertex).map(|at| at.exact_with(options)).transpose())?)?;
        Ok(numbers.map(|number| (number.polynomial.into_iter().map(Whole).collect(), number.interval.map(Exact))))
    }

    fn classify(&self, point: [Exact; 3], call: Call) -> PyResult<&'static str> {
        let solid = self.0.clone();
        Ok(match call.run(move |options| solid.classify_with(point, options))? {
            Location::Inside => "inside",
            Location::Boundary => "boundary",
            Location::Outside => "outside",
        })
    }

    fn bounds(&self, call: Call) -> PyResult<Option<(Triple, Triple)>> {
        let solid = self.0.clone();
        Ok(call.run(move |_| solid.bounds())?.map(|[low, high]| (low.into(), high.into())))
    }

    fn nearest(&self, py: Python, point: [Exact; 3]) -> PyResult<Option<Place>> {
        Ok(brief(py, || self.0.nearest(point))?.map(|own| (own.distance, own.at.into(), own.face)))
    }

    /// Each with whether the ray goes in.
    fn hits(&self, py: Python, origin: [Exact; 3], direction: [Exact; 3]) -> PyResult<Vec<(Place, bool)>> {
        let hits = brief(py, || self.0.hits(origin, direction))?;
        Ok(hits.into_iter().map(|hit| ((hit.distance, hit.at.into(), hit.face), hit.enters)).collect())
    }

    fn section(&self, normal: [Exact; 3], offset: Exact, call: Call) -> PyResult<Section> {
        let solid = self.0.clone();
        let (svg, dxf, section) = call.run(move |options| {
            solid.section_with(normal, offset, options).map(|section| (section.to_svg(), section.to_dxf(), section))
        })?;
        let loops = section.loops.into_iter().map(|strokes| strokes.into_iter().map(plain_stroke).collect());
        Ok((axes(section.frame), loops.collect::<PyResult<_>>()?, section.area, svg, dxf))
    }

    fn history(&self, call: Call) -> PyResult<Vec<Descent>> {
        let solid = self.0.clone();
        let plain = |own: &selvedge::Descent| (own.source.primitive.index, own.source.tag, own.faces.clone());
        call.run(move |_| Ok(solid.history()?.iter().map(plain).collect()))
    }

    fn area(&self, py: Python, face: usize) -> PyResult<f64> {
        let face = found(self.0.face(face))?;
        brief(py, || face.area())
    }

    fn normal(&self, py: Python, face: usize, point: [Exact; 3]) -> PyResult<Option<Triple>> {
        let face = found(self.0.face(face))?;
        Ok(brief(py, || face.normal_at(point))?.map(Into::into))
    }

    fn surface(&self, py: Python, face: usize) -> PyResult<Option<Elementary>> {
        let face = found(self.0.face(face))?;
        Ok(brief(py, || face.surface())?.and_then(plain_surface))
    }

    fn length(&self, py: Python, edge: usize) -> PyResult<f64> {
        let edge = found(self.0.edge(edge))?;
        brief(py, || edge.length())
    }

    /// With the parameters at its ends.
    fn curve(&self, py: Python, edge: usize) -> PyResult<Option<(Elementary, (f64, f64))>> {
        let edge = found(self.0.edge(edge))?;
        Ok(brief(py, || edge.curve())?.and_then(|(curve, range)| Some((plain_curve(curve)?, range.into()))))
    }

    /// The arrays of points, triangles, normals, the triangles' normals and lines, as the machine stores them.
    fn mesh<'py>(&self, py: Python<'py>, call: Call) -> PyResult<[Bound<'py, PyByteArray>; 5]> {
        let solid = self.0.clone();
        let arrays = call.run(move |options| {
            let (mesh, indices) =
                (solid.mesh_with(options)?, |list: &[u32]| Vec::from_iter(list.iter().flat_map(|x| x.to_ne_bytes())));
            Ok([
                mesh.points.as_flattened().iter().flat_map(|x| x.to_ne_bytes()).collect(),
                indices(mesh.triangles.as_flattened()),
                mesh.normals.as_flattened().iter().flat_map(|x| x.to_ne_bytes()).collect(),
                indices(mesh.triangle_normals.as_flattened()),
                indices(mesh.lines.as_flattened()),
            ])
        })?;
        Ok(arrays.map(|bytes| PyByteArray::new(py, &bytes)))
    }
}

/// A name, a solid and a colour.
type Item<'py> = (String, Bound<'py, Solid>, Option<[u8; 3]>);

fn document(items: Vec<Item>) -> Document {
    let mut document = Document::new();
    for (name, solid, color) in items {
        document.add(&name, &solid.get().0, color);
    }
    document
}

/// For each solid that was rounded: its name, what changed, and its uncertainty.
type Roundings = Vec<(String, String, f64)>;

fn listed(roundings: Vec<Rounding>) -> Roundings {
    roundings.into_iter().map(|rounding| (rounding.name, rounding.changes, rounding.uncertainty)).collect()
}

#[pyfunction]
pub fn write(items: Vec<Item>, path: PathBuf, format: Option<String>, call: Call) -> PyResult<Roundings> {
    let document = document(items);
    call.run(move |options| document.write_reporting(path, format.map(|name| name.parse()).transpose()?, options))
        .map(listed)
}

#[pyfunction]
pub fn to_bytes(items: Vec<Item>, format: String, call: Call) -> PyResult<(Vec<u8>, Roundings)> {
    let document = document(items);
    let (bytes, roundings) = call.run(move |options| document.to_bytes_reporting(format.parse()?, options))?;
    Ok((bytes, listed(roundings)))
}
