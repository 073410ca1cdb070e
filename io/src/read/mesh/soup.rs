//! The points and faces that a mesh file lists, and the way from those to the objects of a graph.

use std::collections::HashMap;
use std::sync::Arc;

use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_construct::{Vec3, triangulate};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Primitive, Vector};
use selvedge_model::graph::{Definition, Identity, Member, Object};
use selvedge_model::{Error, Graph, Place, Problem};

use crate::read::number::Number;
use crate::read::objects::{Names, group};
use crate::read::{Source, limits};

/// A place, and what is wrong there.
pub(super) type Fault = (Place, String);

/// One object or group of a file.
pub(super) struct Body {
    name: String,
    place: Place,
    pub(super) color: Option<[u8; 3]>,
    /// The corners of all its faces.
    corners: Vec<usize>,
    /// Where each face ends among those, and where it is in the file.
    faces: Vec<(usize, Place)>,
    fault: Option<Fault>,
}

#[derive(Default)]
pub(super) struct Soup {
    /// The millimetres in one unit, unless that is 1.
    unit: Option<Rational>,
    points: Vec<Vector>,
    /// The points that could not be read.
    spoilt: HashMap<usize, Fault>,
    pub(super) bodies: Vec<Body>,
}

/// The first three words, as numbers.
pub(super) fn coordinates<'a>(mut words: impl Iterator<Item = &'a str>) -> Result<[Rational; 3], String> {
    let mut next =
        || Ok::<_, String>(Number::parse(words.next().ok_or("a point has fewer than three coordinates")?)?.exact());
    Ok([next()?, next()?, next()?])
}

/// A binary single stands for the shortest decimal that rounds to it, which is what its author drew.
pub(super) fn single(value: f32) -> Result<Rational, String> {
    Number::single(value)?;
    Ok(match value.fract() == 0.0 && value.abs() < 1e7 {
        true => Rational::from(value as i32),
        false => selvedge_kernel::number::Numeral::shortest(value).unwrap_or_default(),
    })
}

impl Body {
    fn triangles(&self, soup: &Soup, rough: &[Vec3]) -> Result<Vec<[usize; 3]>, Fault> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let (mut triangles, mut start) = (Vec::with_capacity(self.faces.len()), 0);
        for &(end, place) in &self.faces {
            let face = &self.corners[std::mem::replace(&mut start, end)..end];
            if face.iter().any(|&corner| corner >= rough.len()) {
                return Err((place, format!("a face names a point that is not there: there are {}", rough.len())));
            } else if let Some(fault) = face.iter().find_map(|corner| soup.spoilt.get(corner)) {
                return Err(fault.clone());
            }
            match *face {
                [a, b, c] => triangles.push([a, b, c]),
                _ if face.len() > limits::CORNERS => {
                    return Err((place, format!("a face has more than the limit of {} corners", limits::CORNERS)));
                }
                _ => {
                    checkpoint();
                    triangles.extend(triangulate(rough, &[face]));
                }
            }
        }
        Ok(triangles)
    }
}

/// For each body, the first of those that it shares an open edge with, directly or by way of others. Files often give
/// the patches of one surface names of their own.
fn wholes(bodies: &[Result<Vec<[usize; 3]>, Fault>], rough: &[Vec3]) -> Vec<usize> {
    let mut first = Vec::from_iter(0..bodies.len());
    if bodies.len() < 2 {
        return first;
    }
    let mut known = FxHashMap::default();
    let welded = rough
        .iter()
        .enumerate()
        .map(|(index, point)| *known.entry(<[f64; 3]>::from(*point).map(f64::to_bits)).or_insert(index));
    let (welded, mut owners) = (Vec::from_iter(welded), FxHashMap::default());
    let root = |first: &[usize], body: usize| {
        std::iter::successors(Some(body), |&own| Some(first[own]).filter(|&next| next != own)).last().unwrap_or(body)
    };
    for (body, triangles) in bodies.iter().enumerate() {
        checkpoint();
        let mut is_open = FxHashMap::<_, bool>::default();
        for [a, b] in triangles
            .iter()
            .flatten()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]])
            .map(|side| side.map(|end| welded[end]))
        {
            *is_open.entry([a.min(b), a.max(b)]).or_default() ^= a != b;
        }
        for (edge, _) in is_open.into_iter().filter(|(_, is_open)| *is_open) {
            let other = *owners.entry(edge).or_insert(body);
            let [a, b] = [body, other].map(|own| root(&first, own));
            [a, b, body, other].into_iter().for_each(|own| first[own] = a.min(b));
        }
    }
    (0..bodies.len()).map(|body| root(&first, body)).collect()
}

impl Soup {
    pub(super) fn new(unit: Option<&Rational>) -> Self {
        Self { unit: unit.filter(|unit| **unit != 1).cloned(), ..Self::default() }
    }

    pub(super) fn point_count(&self) -> usize {
        self.points.len()
    }

    /// Adds a point, and returns its number. One that could not be read spoils the bodies that use it.
    pub(super) fn point(&mut self, place: Place, coordinates: Result<[Rational; 3], String>) -> usize {
        let point = coordinates.map(Vector).unwrap_or_else(|cause| {
            self.spoilt.insert(self.points.len(), (place, cause));
            Vector::default()
        });
        self.points.push(match &self.unit {
            Some(unit) => &point * unit,
            None => point,
        });
        self.points.len() - 1
    }

    /// Starts a body, whose name may be empty.
    pub(super) fn begin(&mut self, place: Place, name: &str) {
        self.bodies.push(Body {
            name: name.into(),
            place,
            color: None,
            corners: Vec::new(),
            faces: Vec::new(),
            fault: None,
        });
    }

    /// Adds a face to the last body, or spoils that.
    pub(super) fn face(&mut self, place: Place, corners: Result<&[usize], String>) {
        if self.bodies.is_empty() {
            self.begin(place, "");
        }
        let Some(body) = self.bodies.last_mut() else { return };
        match corners {
            Ok(corners) => {
                body.corners.extend(corners);
                body.faces.push((body.corners.len(), place));
            }
            Err(cause) => body.fault = body.fault.take().or(Some((place, cause))),
        }
    }

    fn primitive(&self, mut triangles: Vec<[usize; 3]>) -> Primitive {
        let (mut numbers, mut points) = (FxHashMap::default(), Vec::new());
        for corner in triangles.as_flattened_mut() {
            *corner = *numbers.entry(*corner).or_insert_with(|| {
                points.push(self.points[*corner].clone());
                points.len() - 1
            });
        }
        Primitive::LooseMesh { points, triangles }
    }

    /// A region for each surface. `unnamed` is the name of one that has none.
    pub(super) fn objects(mut self, unnamed: &str, names: &mut Names) -> Vec<Object> {
        self.bodies.retain(|body| !body.faces.is_empty() || body.fault.is_some());
        let rough: Vec<_> = self.points.iter().map(Vector::to_f64).collect();
        let mut meshes: Vec<_> = self.bodies.iter().map(|body| body.triangles(&self, &rough)).collect();
        let wholes = wholes(&meshes, &rough);
        let mut is_joined = vec![false; wholes.len()];
        for (body, &whole) in wholes.iter().enumerate().filter(|(body, whole)| body != *whole) {
            let own = std::mem::replace(&mut meshes[body], Ok(Vec::new()));
            meshes[whole].iter_mut().for_each(|all| all.extend(own.iter().flatten()));
            is_joined[whole] = true;
        }
        let object = |(index, mesh): (usize, Result<_, Fault>)| {
            let Body { name, place, color, .. } = &self.bodies[index];
            let name = names.unique(if name.is_empty() || is_joined[index] { unnamed } else { name });
            let (place, definition) = match mesh {
                Ok(triangles) => {
                    (*place, Definition::Template(Box::new(("mesh", Arc::new(self.primitive(triangles))))))
                }
                Err((place, cause)) => (place, Definition::Corrupt(cause)),
            };
            Object { region: Some(Identity::default()), color: *color, ..Object::new(name, place, definition) }
        };
        meshes.into_iter().enumerate().filter(|(body, _)| wholes[*body] == *body).map(object).collect()
    }

    pub(super) fn into_graph(self, source: &Source) -> Result<Graph, Error> {
        let mut names = Names::default();
        let mut objects = self.objects(source.stem(), &mut names);
        if objects.len() > 1 {
            let members = objects.iter().map(|object| Member::new(&object.name, None)).collect();
            objects.push(group(names.unique(source.stem()), objects[0].place, members));
        }
        graph(source, objects)
    }
}

/// The graph of some objects, unless no mesh among them is sound.
pub(super) fn graph(source: &Source, objects: Vec<Object>) -> Result<Graph, Error> {
    let fault = |object: &Object| match &object.definition {
        Definition::Corrupt(cause) => {
            Some(Problem { object: Some(object.name.to_string()), ..source.problem(object.place, cause) })
        }
        _ => None,
    };
    let warnings: Vec<_> = objects.iter().filter_map(fault).collect();
    if !objects.iter().any(|object| matches!(object.definition, Definition::Template(_))) {
        return Err(warnings.into_iter().next().map_or_else(|| source.unreadable("it has no faces"), Error::from));
    }
    let mut graph = Graph::new(source.file, objects);
    graph.warnings = warnings;
    Ok(graph)
}
