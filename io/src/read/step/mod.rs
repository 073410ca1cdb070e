//! STEP files of AP203, AP214 and AP242: each solid is a part, and each product with more than one a group.

mod colors;
mod entity;
mod geometry;
mod products;
mod solids;
mod syntax;
mod units;

use std::collections::BTreeSet;
use std::sync::Arc;

use nalgebra::Matrix4;
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};
use selvedge_model::boundary::Boundary;
use selvedge_model::csg::{Affine, Primitive, Vector};
use selvedge_model::graph::{Definition, Identity, Matrix, Member, Object};
use selvedge_model::{Error, Graph, Place, Problem};

use self::entity::{Entity, Fault, File, Result};
use self::products::{Node, Products};
use self::units::Units;
use super::objects::{Names, group};
use super::{Reader, Source, text};

pub(super) const READER: Reader = Reader { description: "a STEP file, which starts with ISO-10303-21", read };

const BREPS: [&str; 3] = ["MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"];
const MESHES: [&str; 2] = ["TESSELLATED_SOLID", "TESSELLATED_SHELL"];
const SHELLS: &str = "SHELL_BASED_SURFACE_MODEL";

/// Whether an entity's instances may have a volume. That of a complex instance is not known before it is parsed.
fn may_be_solid(kind: &str) -> bool {
    let kind = kind.to_ascii_uppercase();
    kind.is_empty() || kind.contains("SOLID") || [&BREPS[..], &MESHES, &[SHELLS]].concat().contains(&&*kind)
}

/// The primitive that an item is, if it is a solid.
fn primitive(item: &Entity, units: Units, file: &str) -> Option<Result<Primitive>> {
    let boundary = |shells: Result<Vec<_>>| {
        let source = Some(format!("{file}: {}", Place::Line(item.line)));
        Ok(Primitive::Boundary(Boundary { source, ..solids::boundary(shells?, units)? }.into()))
    };
    if BREPS.iter().any(|kind| item.is(kind)) {
        let voids = if item.is(BREPS[1]) { item.of(BREPS[1], 2, 0).each(Ok) } else { Ok(Vec::new()) };
        Some(boundary(voids.map(|voids| [vec![item.of(BREPS[0], 1, 0)], voids].concat())))
    } else if item.is(SHELLS) {
        let shells = item.at(1).each(Ok).ok()?;
        matches!(&shells[..], [only] if only.entity().is_ok_and(|own| own.is("CLOSED_SHELL")))
            .then(|| boundary(Ok(shells)))
    } else if MESHES.iter().any(|kind| item.is(kind)) {
        Some(solids::tessellated(item, units))
    } else {
        item.kind().contains("SOLID").then(|| Err(Fault::Unsupported(item.label())))
    }
}

/// A map with 15 digits, which is what files have.
fn affine(map: &Matrix4<f64>) -> Affine {
    let column = |j: usize| {
        let size = if j < 3 { map.fixed_view::<3, 3>(0, 0).amax() } else { map.column(3).amax() };
        let steps = libm::exp10((14.0 - libm::log10(size).floor()).clamp(0.0, 22.0));
        let exactly = |value: f64| Rational::from_f64(value).unwrap_or_default();
        Vector([0, 1, 2].map(|i| exactly((map[(i, j)] * steps).round()) / exactly(steps)))
    };
    Affine { axes: [0, 1, 2].map(column), origin: column(3) }
}

/// A solid's own name, its line and what it is.
type Solid = (String, usize, Result<Primitive>);

struct Builder<'a> {
    source: &'a Source<'a>,
    file: &'a File<'a>,
    colors: FxHashMap<u64, [u8; 3]>,
    names: Names,
    objects: Vec<Object>,
    warnings: Vec<Problem>,
    /// What the file has that is not read.
    left_out: BTreeSet<&'static str>,
    lacks_unit: bool,
    /// The object of each item that is a solid.
    solids: FxHashMap<u64, Arc<str>>,
}

impl Builder<'_> {
    fn spoilt(&mut self, name: &str, fault: Fault) -> (Option<Place>, Definition) {
        match fault {
            Fault::Unsupported(kind) => {
                (None, Definition::Unsupported { kind: format!("{kind} in {}", self.source.file) })
            }
            Fault::Wrong(line, cause) => {
                self.warnings
                    .push(Problem { object: Some(name.into()), ..self.source.problem(Place::Line(line), &cause) });
                (Some(Place::Line(line)), Definition::Corrupt(cause))
            }
        }
    }

    /// That of a solid, or else the one that most of its faces have.
    fn color(&self, owners: [u64; 2], primitive: &Result<Primitive>) -> Option<[u8; 3]> {
        owners.iter().find_map(|id| self.colors.get(id)).copied().or_else(|| {
            let Ok(Primitive::Boundary(boundary)) = primitive else { return None };
            let mut all = Vec::from_iter(boundary.faces.iter().filter_map(|face| self.colors.get(&face.tag)));
            all.sort_unstable();
            all.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| *run[0])
        })
    }

    /// The names of a node's solids. A lone one is named as the node is.
    fn solids(&mut self, node: &Node, name: &str) -> Vec<Arc<str>> {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for &(id, owner, units) in node.items.iter().filter(|(id, ..)| seen.insert(*id)) {
            let lack =
                || Fault::Wrong(node.line, format!("representation #{owner} has the item #{id}, which the file lacks"));
            let record = self.file.find(id);
            match record
                .is_none_or(|record| may_be_solid(record.kind))
                .then(|| record.ok_or_else(lack).and_then(|own| self.file.open(own)))
            {
                // What belongs to no product only points at the solids of one.
                Some(_) if self.solids.contains_key(&id) => found.extend(node.is_product.then_some((id, owner, None))),
                Some(Ok(item)) => {
                    let own = primitive(&item, units, self.source.file);
                    let is_open = own.is_none() && item.is(SHELLS);
                    self.left_out.extend(is_open.then_some("surface models that are not one closed shell"));
                    self.lacks_unit |= own.is_some() && units.length.is_none();
                    found.extend(
                        own.map(|own| (id, owner, Some((item.of("REPRESENTATION_ITEM", 0, 0).text(), item.line, own)))),
                    );
                }
                Some(Err(fault)) => found.push((id, owner, Some((String::new(), node.line, Err(fault))))),
                None => {}
            }
        }
        // Triangles beside an exact solid are only its picture.
        let is_mesh = |own: &Option<Solid>| matches!(own, Some((.., Ok(Primitive::LooseMesh { .. }))));
        let has_exact = found.iter().any(|(.., own)| !is_mesh(own));
        found.retain(|(.., own)| !has_exact || !is_mesh(own));
        let is_alone = found.len() == 1 && node.uses.is_empty();
        let object = |(id, owner, own): (u64, u64, Option<Solid>)| {
            let Some((own, line, primitive)) = own else { return self.solids[&id].clone() };
            let name = match own {
                _ if is_alone => name.into(),
                own => self.names.unique(if own.is_empty() || own == "NONE" { name } else { &own }),
            };
            let color = self.color([id, owner], &primitive);
            let (place, definition) = match primitive {
                Ok(primitive) => (None, Definition::Template(Box::new(("B-rep", Arc::new(primitive))))),
                Err(fault) => self.spoilt(&name, fault),
            };
            let object = Object::new(name.clone(), place.unwrap_or(Place::Line(line)), definition);
            self.objects.push(Object { region: Some(Identity::default()), color, ..object });
            self.solids.entry(id).or_insert(name).clone()
        };
        found.into_iter().map(object).collect()
    }

    fn add(&mut self, products: &Products) {
        let used = FxHashSet::from_iter(products.nodes.values().flat_map(|node| &node.uses).map(|(id, _)| *id));
        let mut nodes = Vec::from_iter(&products.nodes);
        nodes.sort_by_key(|(id, node)| !node.is_product && !used.contains(id));
        let named = |(&id, node): (&u64, &Node)| {
            (id, self.names.unique(if node.name.is_empty() { self.source.stem() } else { &node.name }))
        };
        let names = FxHashMap::from_iter(nodes.iter().copied().map(named));
        let solids = FxHashMap::from_iter(nodes.iter().map(|&(id, node)| (*id, self.solids(node, &names[id]))));
        let is_empty =
            |id: &u64| products.nodes.get(id).is_none_or(|node| node.uses.is_empty() && solids[id].is_empty());
        if used.iter().any(is_empty) && self.file.all(&["DOCUMENT_FILE"]).next().is_some() {
            self.left_out.insert("parts that are kept in other files");
        }
        for (id, node) in nodes.into_iter().filter(|(id, _)| !is_empty(id) && solids[*id].first() != Some(&names[*id]))
        {
            let mut members = Vec::from_iter(solids[id].iter().map(|name| Member::new(name, None)));
            for (child, map) in node.uses.iter().filter(|(child, _)| !is_empty(child)) {
                members.push(match map.clone() {
                    Ok(map) => Member::new(
                        &names[child],
                        Some(affine(&map)).filter(|map| !map.is_identity()).map(|map| Arc::new(map) as Arc<dyn Matrix>),
                    ),
                    Err(fault) => {
                        let name = self.names.unique(&names[child]);
                        let (place, definition) = self.spoilt(&name, fault);
                        let object = Object::new(name.clone(), place.unwrap_or(Place::Line(node.line)), definition);
                        self.objects.push(Object { region: Some(Identity::default()), ..object });
                        Member::new(&name, None)
                    }
                });
            }
            self.objects.push(group(names[id].clone(), Place::Line(node.line.max(1)), members));
        }
        // A product whose only use is spoilt is not at the top for that.
        let inner = FxHashSet::from_iter(used.iter().filter_map(|id| names.get(id)));
        self.objects.iter_mut().for_each(|object| object.hidden = inner.contains(&object.name));
    }
}

fn read(source: &Source) -> Option<std::result::Result<Graph, Error>> {
    let start = text::decode(&source.bytes[..source.bytes.len().min(1 << 16)]);
    syntax::skip(&start).get(..12).filter(|start| start.eq_ignore_ascii_case("ISO-10303-21"))?;
    let text = text::decode(source.bytes);
    let file = File::new(&text);
    let (mut products, (names, objects, warnings, left_out, solids)) = (Products::new(&file), Default::default());
    if products.nodes.values().all(|node| node.items.is_empty()) && products.faults.is_empty() {
        let items = file.all(&BREPS).flatten().map(|item| (item.id, item.id, Units::UNKNOWN)).collect();
        products.nodes = [(0, Node { line: 1, items, ..Node::default() })].into();
    }
    let mut builder = Builder {
        source,
        file: &file,
        colors: colors::all(&file),
        names,
        objects,
        warnings,
        left_out,
        lacks_unit: false,
        solids,
    };
    builder.add(&products);
    let placed = |fault| if let Fault::Wrong(line, cause) = fault { Some((line, cause)) } else { None };
    let faults = products.faults.into_iter().filter_map(placed);
    let damage = file.index.damage.iter().cloned().chain(faults).take(super::limits::PROBLEMS);
    let damage = Vec::from_iter(damage.map(|(line, cause)| source.problem(Place::Line(line), cause)));
    if builder.solids.is_empty() {
        let others = Vec::from_iter(builder.left_out).join(" and ");
        let cause = format!("it has no solid{}{others}", if others.is_empty() { "" } else { ", only " });
        return Some(Err(damage.into_iter().next().map_or_else(|| source.unreadable(&cause), Error::from)));
    }
    let nameless = products.nameless.into_iter().filter_map(placed).take(super::limits::PROBLEMS);
    let notes = (builder.left_out.iter().map(|what| format!("{what} are left out")))
        .chain(builder.lacks_unit.then(|| "a solid has no unit of length, and is taken in millimetres".into()))
        .chain(nameless.map(|(line, cause)| format!("line {line}: {cause}, so a product has lost its name")));
    let notes = notes.map(|note| format!("{}: {note}", source.file)).collect();
    let mut graph = Graph::new(source.file, builder.objects);
    (graph.warnings, graph.damage, graph.notes) = (builder.warnings, damage, notes);
    Some(Ok(graph))
}
