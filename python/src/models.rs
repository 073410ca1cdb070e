//! BRL-CAD databases.

use std::path::PathBuf;

use pyo3::prelude::*;
use selvedge::{Grouping, Selection};

use crate::errors::{invalid, raise};
use crate::shapes::Shape;

#[pyclass(frozen, module = "selvedge._native")]
pub struct Model(selvedge::Model);

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, path: PathBuf) -> PyResult<Self> {
        py.detach(|| selvedge::Model::open(path)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn from_bytes(py: Python, name: &str, data: &[u8]) -> PyResult<Self> {
        py.detach(|| selvedge::Model::from_bytes(name, data)).map(Self).map_err(raise)
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn shape(&self, py: Python, name: &str) -> PyResult<Shape> {
        py.detach(|| self.0.shape(name)).map(Shape).map_err(raise)
    }

    fn parts(
        &self,
        py: Python,
        objects: Vec<String>,
        grouping: &str,
        air: bool,
        tolerance: f64,
    ) -> PyResult<Vec<Part>> {
        let grouping = match grouping {
            "instances" => Grouping::Instances,
            "regions" => Grouping::Regions,
            "fused" => Grouping::Fused,
            other => return Err(invalid(format!("there is no grouping {other:?}: use instances, regions or fused"))),
        };
        let selection = Selection::new().grouping(grouping).air(air).tolerance(tolerance);
        let selection = objects.iter().map(String::as_str).fold(selection, Selection::object);
        Ok(py.detach(|| self.0.parts(&selection)).map_err(raise)?.into_iter().map(Part).collect())
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Part(selvedge::Part);

#[pymethods]
impl Part {
    /// The name, the path, the colour, the region's id and the material's.
    #[allow(clippy::type_complexity, reason = "it is unpacked once")]
    fn facts(&self) -> (&str, &str, Option<(u8, u8, u8)>, i64, i64) {
        (self.0.name(), self.0.path(), self.0.color().map(Into::into), self.0.region_id(), self.0.material_id())
    }

    fn shape(&self) -> PyResult<Shape> {
        self.0.shape().map(Shape).map_err(raise)
    }
}
