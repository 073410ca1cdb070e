//! The exact boundary as JSON. Exact numbers are strings, since they have any number of digits.

use std::collections::HashMap;
use std::io::{self, Write};

use selvedge_brep::Brep;
use selvedge_brep::exact::{Geometry, Number, Surface, Terms};
use selvedge_brep::topology::{Face, FaceId, Loop};
use selvedge_kernel::meter::checkpoint;
use serde_json::{Value, json};
use slotmap::{Key, SecondaryMap, SlotMap};

use super::{Encoder, Item, Omission};

/// Rises when a field goes or changes its meaning.
pub(crate) const VERSION: u32 = 1;

pub(super) struct Json<W> {
    sink: W,
    parts: Vec<Value>,
    breps: usize,
    /// The place of each shape among the boundaries.
    prototypes: HashMap<usize, usize>,
}

impl<W: Write> Json<W> {
    pub(super) fn new(mut sink: W) -> io::Result<Self> {
        write!(sink, r#"{{"format":"selvedge-brep","version":{VERSION},"unit":"mm","breps":["#)?;
        Ok(Self { sink, parts: Vec::new(), breps: 0, prototypes: HashMap::new() })
    }
}

impl<W: Write> Encoder<W> for Json<W> {
    fn add(&mut self, item: &Item) -> Result<(), Omission> {
        let (brep, geometry, names) =
            item.content.exact.as_ref().ok_or(Omission::Unfit("the part has no exact geometry"))?;
        let place = item.prototype.and_then(|number| self.prototypes.get(&number).copied()).unwrap_or(self.breps);
        if place == self.breps {
            write!(self.sink, "{}\n{}", if place == 0 { "" } else { "," }, boundary(brep, geometry, names))?;
            self.prototypes.extend(item.prototype.map(|number| (number, place)));
            self.breps += 1;
        }
        let groups: Vec<_> = item.groups.iter().map(|group| &group.name).collect();
        let placement = item.placement.matrix().transpose();
        self.parts.push(json!({"name": item.name, "groups": groups, "color": item.color, "placement": placement.as_slice(), "brep": place}));
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<(W, Option<String>)> {
        writeln!(self.sink, "\n],\"parts\":{}}}", Value::from(self.parts))?;
        Ok((self.sink, None))
    }
}

fn places<K: Key, V>(entities: &SlotMap<K, V>) -> SecondaryMap<K, usize> {
    entities.keys().zip(0..).collect()
}

fn list<T>(items: impl IntoIterator<Item = T>, value: impl FnMut(T) -> Value) -> Value {
    items.into_iter().inspect(|_| checkpoint()).map(value).collect()
}

fn polynomial<const N: usize>(terms: &Terms<N>) -> Value {
    list(terms, |(coefficient, powers)| json!([coefficient.to_string(), powers[..]]))
}

fn boundary(brep: &Brep, geometry: &Geometry, names: &[String]) -> Value {
    let (shells, faces, coedges) = (places(&brep.shells), places(&brep.faces), places(&brep.coedges));
    let (edges, vertices) = (places(&brep.edges), places(&brep.vertices));
    let walk = |walk: &Loop| json!({"coedges": list(&walk.coedges, |&id| coedges[id].into()), "apex": walk.apex.map(|id| vertices[id])});
    let face = |(id, face): (FaceId, &Face)| {
        let (surface, is_positive) = geometry.faces[id];
        let primitives = list(&face.primitives, |&leaf| json!(names.get(leaf)));
        json!({"surface": surface, "outside": if is_positive { 1 } else { -1 }, "loops": list(&face.loops, walk), "primitives": primitives})
    };
    let surface = |Surface { equation, chart }: &Surface| json!({"equation": polynomial(equation), "chart": list(chart, polynomial)});
    let vertex = |(coordinates, position): &([Number; 3], [f64; 3])| {
        json!({
            "position": position,
            "polynomials": list(coordinates, |number| list(&number.polynomial, |factor| factor.to_string().into())),
            "box": list(coordinates, |number| list(&number.interval, |end| end.to_string().into())),
        })
    };
    json!({
        "solids": list(brep.solids.values(), |solid| {
            json!({"outer": shells[solid.outer], "voids": list(&solid.voids, |&id| shells[id].into())})
        }),
        "shells": list(brep.shells.values(), |shell| list(&shell.faces, |&id| faces[id].into())),
        "faces": list(&brep.faces, face),
        "coedges": list(brep.coedges.values(), |coedge| {
            json!({"edge": edges[coedge.edge], "forward": coedge.forward, "mate": coedges[coedge.mate]})
        }),
        "edges": list(&brep.edges, |(id, edge)| {
            json!({"ends": edge.ends.map(|ends| ends.map(|end| vertices[end])), "points": geometry.edges[id]})
        }),
        "vertices": list(geometry.vertices.values(), vertex),
        "surfaces": list(&geometry.surfaces, surface),
    })
}
