//! OpenMC: `model.xml`, or `geometry.xml` with the `materials.xml` beside it.

mod fields;
mod lattices;
mod materials;

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use fields::{field, id, numbers, required, whole};
use materials::Materials;
use nalgebra::Matrix3;
use rug::Rational;
use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Vector};
use selvedge_model::graph::nest::{Cell, Content, Layout, Nest, Universe};
use selvedge_model::zone::Zone;
use selvedge_model::{Error, Graph, Problem, Warning, quoted};

use super::cells::formula::{self, Atom, Signs};
use super::cells::matter::matter;
use super::cells::surfaces::{Surface, across, millimetres, vector};
use super::cells::{Allowance, rotation_near, turn};
use super::xml::{self, Element};
use super::{Reader, Source, limits};

pub(super) const READER: Reader = Reader { description: "OpenMC's model.xml or geometry.xml", read };

fn read(source: &Source) -> Option<Result<Graph, Error>> {
    matches!(&*xml::root_name(source.bytes)?, "model" | "geometry").then(|| model(source))
}

fn surface(element: &Element, number: i64) -> Result<Zone, String> {
    let (own, kind) = (Surface(format!("surface {number}").into()), required(element, "type")?.to_ascii_lowercase());
    let values = |count: usize| numbers(element, "coeffs", &[count]);
    let along = kind
        .split_once('-')
        .and_then(|(axis, kind)| Some((["x", "y", "z"].iter().position(|own| *own == axis)?, kind)));
    match (along, &*kind) {
        (Some((axis, "plane")), _) => own.plane(&Vector::axis(axis), &values(1)?[0]),
        (Some((axis, "cylinder")), _) => values(3).map(|n| own.cylinder(axis, &across(axis, &n), &n[2])),
        (Some((axis, "cone")), _) => values(4).and_then(|n| own.cone(axis, &vector(&n), &n[3], Rational::ZERO)),
        (Some((axis, "torus")), _) => own.torus(axis, &values(6)?),
        (_, "plane") => values(4).and_then(|n| own.plane(&vector(&n), &n[3])),
        (_, "sphere") => values(4).map(|n| own.sphere(&vector(&n), &n[3])),
        (_, "quadric") => own.general(&values(10)?),
        _ => Err(format!("{} is no type of surface", quoted(&kind))),
    }
}

/// The map from a fill's coordinates to those of its cell. The file gives the rotation of the other way.
fn placement(element: &Element) -> Result<Affine, String> {
    let given = |name: &str, counts: &[usize]| field(element, name).map(|_| numbers(element, name, counts)).transpose();
    let rotation =
        match given("rotation", &[3, 9])?.map(|own| Vec::from_iter(own.iter().map(Rational::to_f64))).as_deref() {
            None => Affine::identity(),
            Some(&[x, y, z]) => turn([-x, -y, -z])?.inverse().ok_or("its rotation is singular")?,
            Some(rows) => rotation_near(&Matrix3::from_column_slice(rows))?,
        };
    Ok(Affine {
        origin: given("translation", &[3])?.map_or_else(Vector::default, |own| millimetres(&vector(&own))),
        ..rotation
    })
}

struct Builder<'a> {
    source: &'a Source<'a>,
    materials: Materials,
    surfaces: HashMap<i64, Result<Zone, String>>,
    /// The place of each universe and lattice among the nest's, and whether it fills anything.
    universes: BTreeMap<i64, (usize, bool)>,
    nest: Nest,
    sides: Allowance,
    warnings: Vec<Problem>,
}

fn model(source: &Source) -> Result<Graph, Error> {
    let mut expansion = limits::EXPANSION;
    let root = xml::parse(source, source.bytes, None, &mut expansion)?;
    let geometry = if root.name == "model" { root.child("geometry") } else { Some(&root) };
    let geometry = geometry.ok_or_else(|| source.problem(root.place(), "the model has no geometry"))?;
    let (materials, surfaces, universes, nest, warnings) = Default::default();
    let mut builder = Builder { source, materials, surfaces, universes, nest, sides: Allowance::of_sides(), warnings };
    if let Some(materials) = root.child("materials") {
        builder.materials = materials::read(materials);
    } else if let Ok(bytes) = source.beside("materials.xml") {
        match xml::parse(source, &bytes, Some(("materials.xml", root.place())), &mut expansion) {
            Ok(materials) => builder.materials = materials::read(&materials),
            Err(problem) => builder.warnings.push(problem),
        }
    }
    builder.read(geometry);
    builder.finish(geometry)
}

impl Builder<'_> {
    fn warn(&mut self, element: &Element, cause: &str) {
        let object = field(element, "id").map(|id| format!("{} {id}", element.name));
        self.warnings.push(Problem { object, ..self.source.problem(element.place(), cause) });
    }

    /// The place of a universe or a lattice, which is made if it is new.
    fn universe(&mut self, number: i64, kind: &str, element: &Element) -> usize {
        let (universes, name) = (&mut self.nest.universes, || Some(format!("{kind} {number}").into()));
        let new = || {
            universes.push(Universe { name: name(), place: element.place(), layout: Layout::Cells(Vec::new()) });
            (universes.len() - 1, false)
        };
        self.universes.entry(number).or_insert_with(new).0
    }

    fn add(&mut self, universe: usize, cell: Cell) {
        if let Layout::Cells(cells) = &mut self.nest.universes[universe].layout {
            cells.push(self.nest.cells.len());
        }
        self.nest.cells.push(cell);
    }

    fn fill(&mut self, number: i64, map: Affine) -> Result<Content, String> {
        let (universe, is_used) =
            self.universes.get_mut(&number).ok_or_else(|| format!("there is no universe or lattice {number}"))?;
        *is_used = true;
        Ok(Content::Fill(*universe, map.into()))
    }

    fn read(&mut self, geometry: &Element) {
        for element in geometry.named("surface") {
            checkpoint();
            let made = id(element).and_then(|number| match self.surfaces.contains_key(&number) {
                true => Err("another surface has this id".into()),
                false => surface(element, number),
            });
            made.as_ref().err().into_iter().for_each(|cause| self.warn(element, cause));
            self.surfaces.extend(id(element).ok().map(|number| (number, made.map_err(|cause| element.blame(cause)))));
        }
        let home = |cell: &Element| field(cell, "universe").map_or(Ok(0), whole);
        let homes = Vec::from_iter(geometry.named("cell").map(|cell| Ok(self.universe(home(cell)?, "universe", cell))));
        let others =
            geometry.children.iter().filter(|own| matches!(&*own.name, "lattice" | "hex_lattice" | "dagmc_universe"));
        let mut lattices = Vec::new();
        for element in others {
            match id(element) {
                Ok(number) if self.universes.contains_key(&number) => {
                    let (universe, cause) =
                        (self.universe(number, "", element), "another universe or lattice has this id");
                    self.add(universe, Cell::broken(format!("lattice {number}").into(), element.place(), cause.into()));
                }
                Ok(number) => lattices.push((self.universe(number, "lattice", element), element)),
                Err(cause) => self.warn(element, &cause),
            }
        }
        let (mut entries, mut seen) = (Allowance::of_entries(), std::collections::HashSet::new());
        lattices.into_iter().for_each(|(universe, element)| self.lattice(universe, element, &mut entries));
        for (element, home) in geometry.named("cell").zip(homes) {
            checkpoint();
            let name: Arc<str> =
                id(element).map_or_else(|_| field(element, "id").unwrap_or("cell").into(), |id| id.to_string().into());
            let is_new = seen.insert(name.clone());
            let cell = home.clone().and_then(|_| self.cell(element, &name));
            let cell = cell.and_then(|cell| if is_new { Ok(cell) } else { Err("another cell has this id".into()) });
            let cell = cell.unwrap_or_else(|cause: String| Cell::broken(name, element.place(), cause));
            // One whose universe is unknown joins the root, once that is known.
            match home {
                Ok(home) => self.add(home, cell),
                Err(_) => self.nest.cells.push(cell),
            }
        }
    }

    fn lattice(&mut self, universe: usize, element: &Element, entries: &mut Allowance) {
        let (name, mut known) = (self.nest.universes[universe].name.clone().unwrap_or_default(), FxHashMap::default());
        let cell = |number: i64| {
            *known.entry(number).or_insert_with(|| {
                let cell = match self.fill(number, Affine::identity()) {
                    Ok(fill) => Cell::new(None, element.place(), Zone::constant(true), fill),
                    Err(cause) => Cell::broken(name.clone(), element.place(), cause),
                };
                self.nest.cells.push(cell);
                self.nest.cells.len() as u32 - 1
            })
        };
        let is_mesh = element.name == "dagmc_universe";
        match if is_mesh {
            Err("a DAGMC universe is a mesh in another file, and is not read".into())
        } else {
            lattices::read(element, entries, cell)
        } {
            Ok(lattice) => self.nest.universes[universe].layout = Layout::Lattice(lattice.into()),
            Err(cause) => self.add(universe, Cell::broken(name, element.place(), cause)),
        }
    }

    fn cell(&mut self, element: &Element, name: &Arc<str>) -> Result<Cell, String> {
        let mut warnings = Vec::new();
        // What fills a broken cell must not be taken for the root, so this comes first.
        let content = match (field(element, "fill"), field(element, "material")) {
            (Some(fill), None) => self
                .fill(whole(fill)?, Affine::identity())
                .and_then(|_| self.fill(whole(fill)?, placement(element)?))?,
            (None, Some(materials)) => {
                let mut words = materials.split_whitespace();
                let first = words.next().ok_or("its material is empty")?;
                if words.any(|other| other != first) {
                    let problem = self
                        .source
                        .problem(element.place(), "its instances have different materials, and all get the first");
                    warnings.push(Warning::new(problem.to_string(), false));
                }
                let number = if first == "void" { 0 } else { whole(first)? };
                let (name, density) =
                    self.materials.get(&number).filter(|_| first != "void").cloned().unwrap_or_default();
                let name = name.or_else(|| (number == 0 && first != "void").then(|| "0".into()));
                let own =
                    field(element, "density").and_then(|own| own.parse().ok()).filter(|own| (0.0..1e100).contains(own));
                Content::Matter(matter(id(element)?, number, name, own.or(density)))
            }
            _ => return Err(element.fault.clone().unwrap_or("it needs either a material or a fill".into())),
        };
        whole(required(element, "id")?)?;
        let resolve = |atom| {
            let (Atom::Surface(word) | Atom::NotCell(word)) = atom;
            let surface = self.surfaces.get(&whole(word)?).ok_or_else(|| format!("there is no surface {word}"))?;
            formula::copy(surface.as_ref().map_err(Clone::clone)?, &mut self.sides)
        };
        let signs = Signs { union: '|', complement: '~', has_cells: false };
        let zone = formula::parse(field(element, "region").unwrap_or_default(), signs, resolve)?;
        Ok(Cell { warnings, ..Cell::new(Some(name.clone()), element.place(), zone, content) })
    }

    /// The root is the universe that fills nothing. Of several, it is number 0 or else the last.
    fn finish(mut self, geometry: &Element) -> Result<Graph, Error> {
        let is_plain =
            |index: usize| self.nest.universes[index].name.as_ref().is_some_and(|name| name.starts_with("universe"));
        let free = Vec::from_iter(self.universes.iter().filter(|(_, (index, is_used))| !is_used && is_plain(*index)));
        let root = free.iter().find(|(number, _)| **number == 0).or(free.last()).map(|(_, (index, _))| *index);
        let root = root.or_else(|| Some(self.universes.get(&0)?.0));
        let cause = if self.universes.is_empty() {
            "the geometry has no cell"
        } else {
            "every universe fills another, so none is the root"
        };
        self.nest.root = root.ok_or_else(|| self.source.problem(geometry.place(), cause))?;
        let name = self.nest.universes[self.nest.root].name.replace(self.source.stem().into()).unwrap_or_default();
        let notes = (free.len() > 1 && free[0].0 != &0)
            .then(|| format!("{}: several universes fill nothing; {name} is taken as the root", self.source.file));
        let homeless = geometry.named("cell").zip(self.nest.cells.len() - geometry.named("cell").count()..);
        if let Layout::Cells(cells) = &mut self.nest.universes[self.nest.root].layout {
            cells.extend(
                homeless
                    .filter(|(cell, _)| field(cell, "universe").is_some_and(|own| whole(own).is_err()))
                    .map(|(_, index)| index),
            );
        }
        let mut graph = Graph::of_cells(self.source.file, self.nest);
        (graph.warnings, graph.notes) = (self.warnings, Vec::from_iter(notes));
        Ok(graph)
    }
}
