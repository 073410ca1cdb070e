//! The flaws of an assembly, and its conformal model.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict, PyTuple};

use crate::calls::{Call, brief};
use crate::numbers::Exact;
use crate::solids::Solid;

#[pyclass(frozen, module = "selvedge._native")]
pub struct Flaw(pub selvedge::Flaw);

#[pymethods]
impl Flaw {
    /// The fields of `selvedge.Flaw`, by name.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (flaw, facts) = (&self.0, PyDict::new(py));
        facts.set_item("kind", flaw.kind.name())?;
        facts.set_item("parts", PyTuple::new(py, &flaw.parts)?)?;
        facts.set_item("volume", flaw.volume)?;
        facts.set_item("depth", flaw.depth)?;
        facts.set_item("at", PyTuple::new(py, flaw.at)?)?;
        facts.set_item("count", flaw.count)?;
        facts.set_item("total_volume", flaw.total_volume)?;
        facts.set_item("warnings", PyTuple::new(py, &flaw.warnings)?)?;
        Ok(facts)
    }

    fn solid(&self, call: Call) -> PyResult<Solid> {
        let flaw = self.0.clone();
        call.run(move |options| flaw.solid_with(options)).map(Solid)
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Conformal(pub selvedge::Conformal);

/// The parts behind and before a face, its kind and its area.
type Face = (usize, Option<usize>, &'static str, f64);

/// The points, each face's triangles with the bodies behind and before them, each body's part, and the warnings.
type Mesh<'py> =
    (Bound<'py, PyByteArray>, Vec<(Bound<'py, PyByteArray>, usize, Option<usize>)>, Vec<usize>, Vec<String>);

#[pymethods]
impl Conformal {
    fn missing(&self) -> Vec<(usize, String)> {
        self.0.missing().iter().map(|(part, error)| (*part, error.to_string())).collect()
    }

    fn faces(&self, py: Python) -> PyResult<Vec<Face>> {
        Ok(brief(py, || self.0.faces())?
            .iter()
            .map(|face| (face.inner, face.outer, face.kind.name(), face.area))
            .collect())
    }

    fn neighbours(&self, py: Python, part: usize) -> PyResult<Vec<(usize, f64)>> {
        Ok(brief(py, || self.0.neighbours(part))?.iter().map(|own| (own.part, own.area)).collect())
    }

    fn volume(&self, py: Python, part: usize) -> PyResult<f64> {
        brief(py, || self.0.volume(part))
    }

    fn part_at(&self, py: Python, point: [Exact; 3]) -> PyResult<Option<usize>> {
        brief(py, || self.0.part_at(point))
    }

    fn mesh<'py>(&self, py: Python<'py>, call: Call) -> PyResult<Mesh<'py>> {
        let model = self.0.clone();
        let mesh = call.run(move |options| model.mesh_with(options))?;
        let points = Vec::from_iter(mesh.points.as_flattened().iter().flat_map(|x| x.to_ne_bytes()));
        let faces = mesh.faces.iter().map(|face| {
            let corners = Vec::from_iter(face.triangles.as_flattened().iter().flat_map(|corner| corner.to_ne_bytes()));
            (PyByteArray::new(py, &corners), face.inner, face.outer)
        });
        Ok((PyByteArray::new(py, &points), faces.collect(), mesh.bodies, mesh.warnings))
    }

    fn write_msh(&self, path: PathBuf, call: Call) -> PyResult<Vec<String>> {
        let model = self.0.clone();
        call.run(move |options| model.write_msh(path, options))
    }
}

/// Writes a file. An old one is replaced only by a complete one.
#[pyfunction]
pub fn write_whole(py: Python, path: PathBuf, contents: &[u8]) -> PyResult<()> {
    brief(py, || selvedge::files::write_whole(path, contents))
}
