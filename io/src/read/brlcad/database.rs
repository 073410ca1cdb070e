//! A database as its encodings' readers fill it, and the graph that it ends as.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use selvedge_model::graph::{self, Definition, Fault};
use selvedge_model::{Error, Graph, Place, Problem, quoted};

use super::attributes::{Attributes, ColorRange};
use super::lower::Stored;
use super::solid::{Parameters, Record, Samples, Sketch, SolidType};
use crate::read::limits;

#[derive(Debug)]
pub struct Object {
    pub name: Arc<str>,
    pub place: Place,
    pub hidden: bool,
    pub attributes: Attributes,
    pub body: Record,
}

/// The objects of one BRL-CAD file.
#[derive(Debug, Default)]
pub struct Database {
    file: String,
    pub title: String,
    pub objects: Vec<Object>,
    pub colors: Vec<ColorRange>,
    pub densities: Option<Vec<u8>>,
    index: HashMap<Arc<str>, usize>,
    warnings: Vec<Problem>,
    damage: Vec<Problem>,
}

impl Database {
    pub fn new(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    /// Adds an object, in place of any other of the same name.
    pub fn insert(&mut self, name: &str, place: Place, body: Result<Record, String>) -> &mut Object {
        let body = body.unwrap_or_else(|cause| {
            self.warn(place, Some(name), cause.clone());
            Record::Corrupt(cause)
        });
        let object = Object { name: name.into(), place, hidden: false, attributes: Attributes::default(), body };
        let id = *self.index.entry(object.name.clone()).or_insert(self.objects.len());
        match self.objects.get_mut(id) {
            Some(earlier) => *earlier = object,
            None => self.objects.push(object),
        }
        &mut self.objects[id]
    }

    pub fn warn(&mut self, place: Place, object: Option<&str>, cause: String) {
        self.warnings.push(Problem { file: self.file.clone(), place, object: object.map(Into::into), cause });
    }

    pub fn report_damage(&mut self, place: Place, cause: String) {
        self.damage.push(Problem { file: self.file.clone(), place, object: None, cause });
    }

    /// Whether there are so many problems that a reader should stop.
    pub fn is_hopeless(&self) -> bool {
        self.warnings.len() + self.damage.len() > limits::PROBLEMS
    }

    /// Ends reading, and refuses a file of which nothing sound is left. Files of samples are looked for in the folder.
    pub fn finish(mut self, folder: Option<&Path>) -> Result<Graph, Error> {
        if let Some(first) = self.damage.first().or(self.warnings.first()) {
            if self.is_hopeless() {
                let cause = format!("{} (reading stopped at the limit of {} problems)", first.cause, limits::PROBLEMS);
                return Err(Problem { cause, ..first.clone() }.into());
            }
            if self.objects.iter().all(|object| matches!(object.body, Record::Corrupt(_))) {
                return Err(first.clone().into());
            }
        }
        let sketches: Vec<_> = self.objects.iter().map(|object| Some(self.sketch(sketch_of(&object.body)?))).collect();
        let data = self.objects.iter().filter_map(|object| match &object.body {
            Record::Unsupported { data: Some(Samples::Object(name)), .. } => self.find(name),
            body => self.find(sketch_of(body)?),
        });
        data.collect::<Vec<_>>().into_iter().for_each(|id| self.objects[id].hidden = true);
        let objects = self.objects.into_iter().zip(sketches);
        let mut graph = Graph::new(
            &self.file,
            objects.map(|(object, sketch)| object.neutral(sketch, &self.colors, folder)).collect(),
        );
        (graph.title, graph.warnings, graph.damage) = (self.title, self.warnings, self.damage);
        let beside = || {
            let path = folder.map(|folder| folder.join(".density")).filter(|path| path.is_file())?;
            Some((path.display().to_string(), crate::read::read_file(&path).ok()?))
        };
        graph.densities = self.densities.map(|table| (format!("{}: _DENSITIES", self.file), table)).or_else(beside);
        Ok(graph)
    }

    fn sketch(&self, name: &str) -> Result<Arc<Sketch>, Fault> {
        match self.find(name).map(|id| &self.objects[id]) {
            Some(Object { body: Record::Sketch(sketch), .. }) => Ok(sketch.clone()),
            Some(Object { body: Record::Corrupt(cause), place, .. }) => {
                let (file, object) = (self.file.clone(), Some(name.into()));
                Err(Fault::Corrupt(Problem { file, place: *place, object, cause: cause.clone() }))
            }
            None if !self.damage.is_empty() => Err(Fault::Corrupt(self.damage[0].clone())),
            _ => Err(Fault::Invalid(format!("there is no sketch named {}", quoted(name)))),
        }
    }
}

fn sketch_of(body: &Record) -> Option<&str> {
    match body {
        Record::Parameters(Parameters {
            kind: SolidType::Extrude { sketch } | SolidType::Revolve { sketch }, ..
        }) => Some(sketch),
        _ => None,
    }
}

/// Whether a file is neither in the database's folder nor in the current one. It is not opened.
fn is_missing(name: &str, folder: &Path) -> bool {
    [folder, Path::new("")].iter().all(|folder| matches!(folder.join(name).try_exists(), Ok(false)))
}

impl Object {
    fn neutral(
        self,
        sketch: Option<Result<Arc<Sketch>, Fault>>,
        colors: &[ColorRange],
        folder: Option<&Path>,
    ) -> graph::Object {
        let Attributes { region, inherit, color, identity, .. } = self.attributes;
        let is_combination = matches!(self.body, Record::Combination(_));
        let region = (region && (is_combination || matches!(self.body, Record::Corrupt(_)))).then_some(identity);
        let range = region.as_ref().and_then(|codes| colors.iter().rfind(|range| range.ids.contains(&codes.region_id)));
        let definition = match self.body {
            Record::Combination(combination) => Definition::Combination(combination),
            Record::Parameters(solid) => Definition::Template(Box::new(Stored { solid, sketch: sketch.map(Box::new) })),
            Record::Sketch(_) => Definition::Hollow("sketch"),
            Record::Hollow(kind) => Definition::Hollow(kind),
            Record::Unsupported { kind, data: Some(Samples::File(name)) }
                if folder.is_some_and(|at| is_missing(&name, at)) =>
            {
                Definition::Unsupported { kind, invalid: Some(format!("its file {} is missing", quoted(&name))) }
            }
            Record::Unsupported { kind, .. } => Definition::Unsupported { kind, invalid: None },
            Record::Corrupt(cause) => Definition::Corrupt(cause),
        };
        graph::Object {
            hidden: self.hidden,
            default_color: range.map(|range| range.color),
            region,
            color: color.filter(|_| is_combination),
            imposes_color: inherit,
            ..graph::Object::new(self.name, self.place, definition)
        }
    }
}
