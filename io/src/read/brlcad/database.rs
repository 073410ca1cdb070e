//! A database as its encodings' readers fill it, and the graph that it ends as.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use selvedge_model::graph::{self, Definition, Fault};
use selvedge_model::{Error, Graph, Place, Problem, quoted};

use super::attributes::{Attributes, ColorRange};
use super::beside;
use super::lower::{Data, Samples, Stored};
use super::samples::{Grid, Sampled};
use super::solid::{Parameters, Record, Sketch, SolidType};
use super::submodel::{Input, Libraries};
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

    /// Ends reading, and refuses a file of which nothing sound is left.
    pub fn finish(mut self, input: &Input) -> Result<Graph, Error> {
        if let Some(first) = self.damage.first().or(self.warnings.first()) {
            if self.is_hopeless() {
                let cause = format!("{} (reading stopped at the limit of {} problems)", first.cause, limits::PROBLEMS);
                return Err(Problem { cause, ..first.clone() }.into());
            }
            if self.objects.iter().all(|object| matches!(object.body, Record::Corrupt(_))) {
                return Err(first.clone().into());
            }
        }
        let named = Vec::from_iter(self.objects.iter().map(|object| self.named(&object.body, input.folder)));
        let sketches = self.objects.iter().filter_map(|object| self.find(sketch_of(&object.body)?));
        sketches.collect::<Vec<_>>().into_iter().for_each(|id| self.objects[id].hidden = true);
        let densities = match self.find("_DENSITIES").map(|id| &self.objects[id].body) {
            Some(Record::Binary { bytes, .. }) => Some((format!("{}: _DENSITIES", self.file), bytes.to_vec())),
            _ => None,
        };
        let (objects, mut libraries) = (self.objects.into_iter().zip(named), Libraries::new(input));
        let neutral = |(object, named): (Object, _)| object.neutral(named, &self.file, &self.colors, &mut libraries);
        let mut graph = Graph::new(&self.file, objects.map(neutral).collect());
        (graph.title, graph.warnings, graph.damage) = (self.title, self.warnings, self.damage);
        let beside = || {
            let path = input.folder.map(|folder| folder.join(".density")).filter(|path| path.is_file())?;
            Some((path.display().to_string(), crate::read::read_file(&path).ok()?))
        };
        graph.densities = densities.or_else(beside);
        Ok(graph)
    }

    fn named(&self, body: &Record, folder: Option<&Path>) -> Named {
        match (body, sketch_of(body)) {
            (Record::Sampled(solid), _) => Named::Samples(self.samples(solid, folder).into()),
            (_, Some(name)) => Named::Sketch(self.sketch(name).into()),
            _ => Named::Nothing,
        }
    }

    /// BRL-CAD writes an ebm to Tcl as if its object were a file, so an object stands in for a file that is missing.
    fn samples(&self, solid: &Sampled, folder: Option<&Path>) -> Data {
        let (name, object) = (quoted(&solid.source), self.find(&solid.source).map(|id| &self.objects[id].body));
        let (wanted, bits) = if matches!(solid.grid, Grid::Heights(_)) { (5, 16) } else { (4, 8) };
        match ((!solid.is_in_object).then(|| beside::find(&solid.source, folder)), object) {
            (Some(Ok(found)), _) => Data::File(found),
            (_, Some(Record::Binary { code, bytes })) if *code == wanted => Data::Object(bytes.clone()),
            (Some(Err(cause)), _) => Data::Missing(cause),
            (None, None) => Data::Missing(format!("its object {name} is missing")),
            (None, Some(Record::Corrupt(cause))) => Data::Missing(format!("its object {name} is unreadable: {cause}")),
            (None, Some(_)) => {
                Data::Missing(format!("its object {name} is no binunif of unsigned {bits}-bit integers"))
            }
        }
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

/// What a solid names, as the whole database or its folder has it.
enum Named {
    Nothing,
    Sketch(Box<Result<Arc<Sketch>, Fault>>),
    Samples(Box<Data>),
}

impl Object {
    fn neutral(self, named: Named, file: &str, colors: &[ColorRange], libraries: &mut Libraries) -> graph::Object {
        let Attributes { region, inherit, color, identity, .. } = self.attributes;
        let is_combination = matches!(self.body, Record::Combination(_));
        let region = (region && (is_combination || matches!(self.body, Record::Corrupt(_)))).then_some(identity);
        let range = region.as_ref().and_then(|codes| colors.iter().rfind(|range| range.ids.contains(&codes.region_id)));
        let hidden = self.hidden || matches!(self.body, Record::Binary { .. });
        let definition = match (self.body, named) {
            (Record::Combination(combination), _) => Definition::Combination(combination),
            (Record::Parameters(solid), Named::Sketch(sketch)) => {
                Definition::Template(Box::new(Stored { solid, sketch: Some(sketch) }))
            }
            (Record::Parameters(solid), _) => Definition::Template(Box::new(Stored { solid, sketch: None })),
            (Record::Sampled(solid), Named::Samples(data)) => {
                Definition::Template(Box::new(Samples { solid, data: *data }))
            }
            (Record::Sampled(_), _) => unreachable!("its samples have been looked for"),
            (Record::Submodel { file: other, top }, _) => {
                let object = Some(self.name.to_string());
                let own = Problem { file: file.into(), place: self.place, object, cause: String::new() };
                Definition::Recipe(Box::new(libraries.submodel(other, top, own)))
            }
            (Record::Sketch(_), _) => Definition::Hollow("sketch"),
            (Record::Binary { .. }, _) => Definition::Hollow("binunif"),
            (Record::Hollow(kind), _) => Definition::Hollow(kind),
            (Record::Unsupported(kind), _) => Definition::Unsupported { kind },
            (Record::Corrupt(cause), _) => Definition::Corrupt(cause),
        };
        graph::Object {
            hidden,
            default_color: range.map(|range| range.color),
            region,
            color: color.filter(|_| is_combination),
            imposes_color: inherit,
            ..graph::Object::new(self.name, self.place, definition)
        }
    }
}
