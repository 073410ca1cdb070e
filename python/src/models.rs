//! Models that are read from files, and their parts.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict, PyTuple};
use selvedge::{Audit, Batch, Contents, Densities, Report, Total, Weighing, Written};

use crate::assemblies::{Conformal, Flaw};
use crate::calls::{Call, brief};
use crate::errors::raise;
use crate::numbers::Exact;
use crate::shapes::Shape;
use crate::solids::Solid;

#[pyclass(frozen, module = "selvedge._native")]
pub struct Model(selvedge::Model);

/// The flaws, what is unchecked, how many flaws are hidden, the warnings, and the files in memory.
type Verdict<'py> = (Vec<Flaw>, Vec<(Vec<String>, String)>, usize, Vec<String>, Bound<'py, PyDict>);

#[pymethods]
impl Model {
    #[staticmethod]
    fn open(py: Python, path: PathBuf, reading: Reading) -> PyResult<Self> {
        brief(py, || selvedge::Model::open_with(path, &reading.0)).map(Self)
    }

    #[staticmethod]
    fn from_bytes(py: Python, name: &str, data: &[u8], reading: Reading) -> PyResult<Self> {
        brief(py, || selvedge::Model::from_bytes_with(name, data, &reading.0)).map(Self)
    }

    #[staticmethod]
    fn combine(boolean: &str, models: Vec<Py<Self>>) -> PyResult<Self> {
        let models = models.iter().map(|model| &model.get().0);
        boolean.parse().and_then(|boolean| selvedge::Model::combine(boolean, models)).map(Self).map_err(raise)
    }

    #[staticmethod]
    fn of_shapes(py: Python, shapes: Vec<(String, Py<Shape>)>) -> PyResult<Self> {
        brief(py, || selvedge::Model::of_shapes(shapes.iter().map(|(name, shape)| (&**name, &shape.get().0)))).map(Self)
    }

    fn whole(&self, py: Python) -> PyResult<Shape> {
        brief(py, || self.0.whole()).map(Shape)
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn shape(&self, py: Python, name: &str) -> PyResult<Shape> {
        brief(py, || self.0.shape(name)).map(Shape)
    }

    fn parts(&self, py: Python, selection: Selection) -> PyResult<Vec<Part>> {
        Ok(py.detach(|| self.0.parts(&selection.0)).map_err(raise)?.into_iter().map(Part).collect())
    }

    fn count(&self, py: Python, selection: Selection) -> PyResult<u64> {
        py.detach(|| self.0.count(&selection.0)).map_err(raise)
    }

    fn assembly(&self, py: Python, selection: Selection) -> PyResult<Assembly> {
        py.detach(|| self.0.assembly(&selection.0)).map(Assembly).map_err(raise)
    }

    fn mass<'py>(
        &self,
        selection: Selection,
        by: &str,
        table: Option<PathBuf>,
        densities: Vec<(String, f64)>,
        call: Call<'py>,
    ) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let weighing = || {
            let table = table.map(Densities::open).transpose()?.unwrap_or_default();
            let table = densities.iter().try_fold(table, |table, (material, density)| table.set(material, *density))?;
            Ok(Weighing::new(&self.0, &selection.0)?.by(by.parse()?).densities(table))
        };
        let py = call.py;
        let weighing = py.detach(weighing).map_err(raise)?;
        call.run_apart(|threads, options| weighing.threads(threads).run(options))?
            .iter()
            .map(|total| sums(py, total))
            .collect()
    }

    /// `wanted` says whether gaps count, and the least volume.
    fn overlaps<'py>(
        &self,
        selection: Selection,
        wanted: (bool, f64),
        outputs: Vec<(PathBuf, Option<String>)>,
        in_memory: bool,
        call: Call<'py>,
    ) -> PyResult<Verdict<'py>> {
        let (py, mut audit) =
            (call.py, Audit::new(&self.0, &selection.0).gaps(wanted.0).min_volume(wanted.1).in_memory(in_memory));
        for (path, format) in outputs {
            audit = audit.output(path, format.map(|name| name.parse()).transpose().map_err(raise)?);
        }
        let verdict = call.run_apart(|threads, options| audit.threads(threads).run(options))?;
        let (contents, notes) = handed_over(py, &verdict.files)?;
        let unchecked = verdict.unchecked.into_iter().map(|own| (own.parts, own.error.to_string())).collect();
        Ok((
            verdict.flaws.into_iter().map(Flaw).collect(),
            unchecked,
            verdict.hidden,
            [verdict.warnings, notes].concat(),
            contents,
        ))
    }
}

/// The fields of `selvedge.Total`, by name.
fn sums<'py>(py: Python<'py>, total: &Total) -> PyResult<Bound<'py, PyDict>> {
    let (fields, triple) = (PyDict::new(py), <(f64, f64, f64)>::from);
    fields.set_item("name", &total.name)?;
    fields.set_item("status", total.status.name())?;
    fields.set_item("error", total.error.as_ref().map(ToString::to_string))?;
    fields.set_item("instances", total.instances)?;
    fields.set_item("missing", total.missing)?;
    fields.set_item("material", &total.material)?;
    fields.set_item("volume", (total.instances > 0 || total.missing == 0).then_some(total.volume))?;
    fields.set_item("mass", total.mass)?;
    fields.set_item("centroid", total.centroid.map(triple))?;
    fields.set_item("inertia", total.inertia.map(|rows| PyTuple::new(py, rows.map(triple))).transpose()?)?;
    fields.set_item("warnings", PyTuple::new(py, &total.warnings)?)?;
    Ok(fields)
}

/// The facets, the assignments, and the unit.
struct Reading(selvedge::Reading);

impl FromPyObject<'_, '_> for Reading {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (facets, assignments, unit): (String, Vec<String>, Option<String>) = object.extract()?;
        let read = || {
            let all = selvedge::Reading::new().facets(facets.parse()?);
            let all = assignments.iter().map(String::as_str).try_fold(all, selvedge::Reading::define)?;
            unit.as_deref().into_iter().try_fold(all, selvedge::Reading::unit)
        };
        read().map(Self).map_err(raise)
    }
}

/// The objects, the grouping, whether air counts, the tolerance, the patterns to exclude, and the corners of a box.
struct Selection(selvedge::Selection);

impl FromPyObject<'_, '_> for Selection {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        type Fields = (Vec<String>, String, bool, f64, Vec<String>, Option<[[Exact; 3]; 2]>);
        let (objects, grouping, air, tolerance, excluded, corners): Fields = object.extract()?;
        let all = selvedge::Selection::new().grouping(grouping.parse().map_err(raise)?).air(air).tolerance(tolerance);
        let all = objects.iter().map(String::as_str).fold(all, selvedge::Selection::object);
        let all = excluded.iter().map(String::as_str).fold(all, selvedge::Selection::exclude);
        corners.into_iter().try_fold(all, |all, [low, high]| all.within(low, high)).map(Self).map_err(raise)
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Part(selvedge::Part);

#[pymethods]
impl Part {
    /// The fields of `selvedge.Part`, by name.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (part, facts) = (&self.0, PyDict::new(py));
        facts.set_item("name", part.name())?;
        facts.set_item("path", part.path())?;
        facts.set_item("color", part.color().map(<(u8, u8, u8)>::from))?;
        facts.set_item("region_id", part.region_id())?;
        facts.set_item("aircode", part.aircode())?;
        facts.set_item("material_id", part.material_id())?;
        facts.set_item("material_name", part.material_name())?;
        facts.set_item("los", part.los())?;
        facts.set_item("prototype", part.prototype())?;
        Ok(facts)
    }

    fn placement(&self) -> [[Exact; 4]; 3] {
        self.0.placement().rows().map(|row| row.map(Exact))
    }

    fn shape(&self, py: Python) -> PyResult<Shape> {
        brief(py, || self.0.shape()).map(Shape)
    }
}

#[pyclass(frozen, module = "selvedge._native")]
pub struct Assembly(selvedge::Assembly);

/// The fields of `selvedge.PartResult` that do not come from the part, by name.
fn fields<'py>(py: Python<'py>, report: &Report) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("status", report.status().name())?;
    fields.set_item("error", report.error.as_ref().map(ToString::to_string))?;
    fields.set_item("warnings", PyTuple::new(py, &report.warnings)?)?;
    fields.set_item("faceted", PyTuple::new(py, &report.faceted)?)?;
    fields.set_item("paths", PyTuple::new(py, report.files.iter().map(|path| path.as_os_str()))?)?;
    fields.set_item("files", files(py, &report.contents)?)?;
    fields.set_item("uncertainty", report.uncertainty)?;
    fields.set_item("snapped", report.snapped)?;
    fields.set_item("seconds", report.seconds)?;
    let Some(found) = report.measures else { return Ok(fields) };
    let sizes = [("volume", found.volume), ("volume_error", found.volume_error), ("area", found.area)];
    sizes.into_iter().try_for_each(|(name, size)| fields.set_item(name, size))?;
    let counts = [found.bodies, found.shells, found.faces, found.edges, found.vertices];
    let names = ["solids", "shells", "faces", "edges", "vertices"];
    names.into_iter().zip(counts).try_for_each(|(name, count)| fields.set_item(name, count))?;
    if found.faces > 0 {
        fields.set_item("centroid", PyTuple::new(py, found.centroid)?)?;
        fields.set_item("inertia", PyTuple::new(py, found.inertia.map(<(f64, f64, f64)>::from))?)?;
    }
    Ok(fields)
}

fn files<'a, 'py>(py: Python<'py>, all: impl IntoIterator<Item = &'a Contents>) -> PyResult<Bound<'py, PyDict>> {
    all.into_iter().map(|(path, bytes)| (path.as_os_str(), PyBytes::new(py, bytes))).into_py_dict(py)
}

/// The files that are in memory, and the warnings about all. It fails if one is lost.
fn handed_over<'py>(py: Python<'py>, written: &[Written]) -> PyResult<(Bound<'py, PyDict>, Vec<String>)> {
    written.iter().find_map(|file| file.error.clone()).map_or(Ok(()), |error| Err(raise(error)))?;
    let warnings = written.iter().flat_map(|file| file.notes.iter().cloned().chain(file.warning())).collect();
    Ok((files(py, written.iter().flat_map(|file| &file.contents))?, warnings))
}

#[pymethods]
impl Assembly {
    fn __len__(&self) -> usize {
        self.0.parts().len()
    }

    fn warnings(&self) -> Vec<String> {
        [self.0.faults(), self.0.warnings().to_vec()].concat()
    }

    /// Gives `deliver` each part's index, the part, its fields and its solid. Returns the files that are in memory, and
    /// warnings about those for all parts. `keeps` says whether files are kept in memory, and whether solids are kept.
    fn run<'py>(
        &self,
        only: Option<Vec<usize>>,
        outputs: Vec<(PathBuf, Option<String>)>,
        keeps: (bool, bool),
        deliver: Bound<'py, PyAny>,
        call: Call,
    ) -> PyResult<(Bound<'py, PyDict>, Vec<String>)> {
        let (py, batch) = (deliver.py(), Batch::new(&self.0).in_memory(keeps.0).keep_solids(keeps.1));
        let mut batch = only.into_iter().fold(batch, Batch::only);
        for (path, format) in outputs {
            batch = batch.output(path, format.map(|name| name.parse()).transpose().map_err(raise)?);
        }
        let written = call.run_batch(batch, |report| {
            let fields = fields(py, &report)?;
            deliver.call1((report.index, Part(report.part), fields, report.solid.map(Solid))).map(drop)
        })?;
        handed_over(py, &written)
    }

    fn parts(&self) -> Vec<Part> {
        self.0.parts().map(Part).collect()
    }

    fn conformal(&self, call: Call) -> PyResult<Conformal> {
        let assembly = self.0.clone();
        call.run(move |options| assembly.conformal_with(options)).map(Conformal)
    }
}
