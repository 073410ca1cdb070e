//! Our own exact JSON, from version 1 on.

mod boundary;
mod value;

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::{Matrix4, Vector3};
use selvedge_model::csg::{Affine, Primitive, Vector};
use selvedge_model::graph::{Definition, Identity, Matrix, Member, Object};
use selvedge_model::{Error, Graph, Place, Problem, quoted};
use serde_json::Value;

use self::value::{At, Result};
use super::objects::{Names, group};
use super::{Reader, Source, limits, text};
use crate::write::JSON_VERSION;

pub(super) const READER: Reader = Reader { description: "exact JSON, whose format is selvedge-brep", read };

/// A line says nothing of where a value is, so each fault has its path.
const PLACE: Place = Place::Line(1);

/// The rotation with short numbers that a placement was, if it was one.
fn placement(at: At) -> Result<Affine> {
    let map = Matrix4::from_row_slice(&at.array::<f64, 16>(|entry| entry.number())?);
    let column = |j: usize| Vector::of_doubles(&Vector3::from_fn(|i, _| map[(i, j)])).unwrap_or_default();
    let rotation = Affine::orthogonal_near(&map.fixed_view::<3, 3>(0, 0).into(), 1e-14);
    Ok(Affine { axes: rotation.map_or_else(|| [0, 1, 2].map(column), |own| own.axes), origin: column(3) })
}

/// A name, the place of a B-rep, and a colour.
type Region = (String, usize, Option<[u8; 3]>);

#[derive(Default)]
struct Builder {
    names: Names,
    objects: Vec<Object>,
    /// The object of each.
    regions: HashMap<Region, Arc<str>>,
    /// The groups with their members, and the place of each by that of its parent and its name.
    groups: Vec<(Arc<str>, Vec<Member>)>,
    places: HashMap<(Option<usize>, String), usize>,
    /// Each with its object.
    faults: Vec<(Arc<str>, String)>,
}

impl Builder {
    fn region(&mut self, name: &str, color: Option<[u8; 3]>, primitive: Result<Arc<Primitive>>) -> Arc<str> {
        let name = self.names.unique(name);
        self.faults.extend(primitive.as_ref().err().map(|cause| (name.clone(), cause.clone())));
        let definition =
            primitive.map_or_else(Definition::Corrupt, |own| Definition::Template(Box::new(("B-rep", own))));
        self.objects.push(Object {
            region: Some(Identity::default()),
            color,
            ..Object::new(name.clone(), PLACE, definition)
        });
        name
    }

    fn group(&mut self, parent: Option<usize>, name: &str) -> usize {
        *self.places.entry((parent, name.into())).or_insert_with(|| {
            let name = self.names.unique(name);
            parent.into_iter().for_each(|parent| self.groups[parent].1.push(Member::new(&name, None)));
            self.groups.push((name, Vec::new()));
            self.groups.len() - 1
        })
    }

    /// One that is moved and in no group comes into the group `stem`.
    fn part(&mut self, at: At, breps: &[Result<Arc<Primitive>>], stem: &str) -> Result<()> {
        let (name, color) = (at.field("name").text()?.to_owned(), at.field("color"));
        let color = (!color.value.is_null()).then(|| color.array(|own| Ok(own.below(256)? as u8))).transpose()?;
        let (brep, map) = (at.field("brep").below(breps.len())?, placement(at.field("placement"))?);
        let mut groups = at.field("groups").each(|own| Ok(own.text()?.to_owned()))?;
        groups.extend((groups.is_empty() && !map.is_identity()).then(|| stem.into()));
        let key = (name, brep, color);
        let known = self.regions.get(&key).filter(|_| !groups.is_empty()).cloned();
        let region = known.unwrap_or_else(|| self.region(&key.0, color, breps[brep].clone()));
        if let Some(parent) = groups.iter().fold(None, |parent, name| Some(self.group(parent, name))) {
            let map = (!map.is_identity()).then(|| Arc::new(map) as Arc<dyn Matrix>);
            self.groups[parent].1.push(Member::new(&region, map));
            self.regions.insert(key, region);
        }
        Ok(())
    }
}

fn graph(source: &Source, root: At) -> Result<Graph> {
    let version = root.field("version").below(1000)?;
    if !(1..=JSON_VERSION as usize).contains(&version) {
        return Err(format!("it has version {version}, and this release reads those from 1 to {JSON_VERSION}"));
    } else if root.field("unit").text()? != "mm" {
        return Err(format!("its unit is {}, and not mm", quoted(root.field("unit").text()?)));
    }
    let primitive = |own: At| boundary::boundary(own, source.file).map(|own| Arc::new(Primitive::Boundary(own.into())));
    let (breps, mut builder) = (root.field("breps").each(|own| Ok(primitive(own)))?, Builder::default());
    root.field("parts").each(|part| {
        if let Err(cause) = builder.part(part, &breps, source.stem()) {
            builder.region(part.field("name").text().unwrap_or("part"), None, Err(cause));
        }
        Ok(())
    })?;
    builder.objects.extend(builder.groups.into_iter().map(|(name, members)| group(name, PLACE, members)));
    let problem =
        |(name, cause): (Arc<str>, String)| Problem { object: Some((*name).into()), ..source.problem(PLACE, cause) };
    let mut graph = Graph::new(source.file, builder.objects);
    graph.warnings = builder.faults.into_iter().take(limits::PROBLEMS).map(problem).collect();
    Ok(graph)
}

fn read(source: &Source) -> Option<std::result::Result<Graph, Error>> {
    text::decode(&source.bytes[..source.bytes.len().min(1 << 12)]).trim_start().strip_prefix('{')?;
    let text = text::decode(source.bytes);
    text.contains("\"selvedge-brep\"").then_some(())?;
    Some(match serde_json::from_str::<Value>(&text) {
        Ok(root) => graph(source, At::root(&root)).map_err(|cause| source.unreadable(cause)),
        Err(fault) => Err(source.problem(Place::Line(fault.line().max(1)), format!("it is not JSON: {fault}")).into()),
    })
}
