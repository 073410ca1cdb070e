//! GDML, the geometry of Geant4 and ROOT. Its elements are read in their order, as Geant4 reads them.

mod expression;
mod forms;
mod primitives;
mod scope;
mod slices;
mod solids;
mod tree;
mod volumes;

use std::collections::HashMap;

use scope::{Scope, plain};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Error, Graph, Problem, Warning, quoted};
use slices::Slicing;
use solids::{Solids, scaling};
use volumes::{Builder, Copies, Daughter, Volume};

use super::cells::Allowance;
use super::cells::matter::matter;
use super::xml::{self, Element};
use super::{Reader, Source, limits};

pub(super) const READER: Reader = Reader { description: "a GDML file", read };

fn read(source: &Source) -> Option<Result<Graph, Error>> {
    xml::root_name(source.bytes)?.starts_with("gdml").then(|| {
        let (scope, volumes, materials, modules) = Default::default();
        let (turns, expansion) = (Allowance::new(limits::COPIES, "elements in loops"), limits::EXPANSION);
        let mut model =
            Model { source, scope, solids: Solids::new(), volumes, materials, modules, turns, expansion, level: 0 };
        let root = xml::parse(source, source.bytes, None, &mut model.expansion)?;
        let world = model.document(&root)?;
        if let Ok(Some((_, matter))) = &mut model.volumes[world].body {
            matter.identity.aircode = 1;
        }
        Ok(Graph::of_cells(source.file, Builder::nest(&model.volumes, model.solids, world)))
    })
}

struct Model<'a> {
    source: &'a Source<'a>,
    /// That of the file that is being read.
    scope: Scope,
    solids: Solids,
    volumes: Vec<Volume>,
    /// The number of each material, in the order in which volumes use them.
    materials: HashMap<String, i64>,
    /// The world and the volumes of each other file that has been read.
    modules: HashMap<String, (usize, HashMap<String, usize>)>,
    turns: Allowance,
    expansion: usize,
    level: usize,
}

/// How many elements one has, with itself.
fn size(element: &Element) -> usize {
    1 + element.children.iter().map(size).sum::<usize>()
}

impl Model<'_> {
    /// Visits the children of an element, and those of a loop among them once for each turn.
    fn each(
        &mut self,
        parent: &Element,
        visit: &mut dyn FnMut(&mut Self, &Element) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        for child in &parent.children {
            checkpoint();
            if child.name != "loop" {
                visit(self, child)?;
                continue;
            }
            // What a loop would have defined is unknown, so nothing after it can be trusted.
            let (variable, values) =
                self.turns(child).map_err(|cause| self.source.problem(child.place(), format!("a loop: {cause}")))?;
            let was_looping = std::mem::replace(&mut self.scope.is_looping, true);
            for value in values {
                self.scope.names.0.insert(variable.clone(), Ok(value));
                self.each(child, visit)?;
            }
            self.scope.is_looping = was_looping;
        }
        Ok(())
    }

    fn turns(&mut self, element: &Element) -> Result<(String, Vec<f64>), String> {
        let variable = element.attribute("for").ok_or("it names no variable")?;
        let from = self.scope.optional(element, "from")?.map_or_else(|| self.scope.names.value(variable), Ok)?;
        let (to, step) = (self.scope.number(element, "to")?, self.scope.unit(element, "step")?);
        let count =
            Some(((to - from) / step + 1e-9).floor() + 1.0).filter(|_| step != 0.0).ok_or("its step is 0")? as usize;
        self.turns.spend(count.saturating_mul(size(element).max(2) - 1))?;
        Ok((variable.into(), (0..count).map(|turn| from + step * turn as f64).collect()))
    }

    /// Reads a file's elements, and gives its world. That is the last volume, if no setup names one.
    fn document(&mut self, root: &Element) -> Result<usize, Problem> {
        let first = self.volumes.len();
        for section in
            root.children.iter().filter(|own| matches!(&*own.name, "define" | "materials" | "solids" | "structure"))
        {
            self.each(section, &mut |model, element| model.take(&section.name, element))?;
        }
        let setups = root.named("setup");
        let Some(setup) =
            setups.clone().find(|setup| setup.attribute("name") == Some("Default")).or(setups.clone().next())
        else {
            return (first..self.volumes.len())
                .last()
                .ok_or_else(|| self.source.problem(root.place(), "the file has no volume"));
        };
        let world = self.scope.reference(setup, "world").and_then(|name| self.volume_named(&name));
        world.map_err(|cause| self.source.problem(setup.place(), format!("the setup: {cause}")))
    }

    fn take(&mut self, section: &str, element: &Element) -> Result<(), Problem> {
        match (section, &*element.name, self.scope.name(element, "name")) {
            (_, "define", _) => self.each(element, &mut |model, element| model.take("define", element))?,
            ("define" | "materials", ..) => self.scope.define(element),
            ("solids", kind, Ok(name)) if kind != "opticalsurface" => {
                let solid = self.solids.read(&self.scope, element, &name);
                self.scope.solids.insert(name, solid);
            }
            ("structure", "volume" | "assembly", Ok(name)) => {
                let volume = self.volume(element, &name)?;
                self.scope.volumes.insert(name, self.volumes.len());
                self.volumes.push(volume);
            }
            _ => {}
        }
        Ok(())
    }

    fn volume_named(&self, name: &str) -> Result<usize, String> {
        self.scope.volumes.get(name).copied().ok_or_else(|| format!("no volume {} comes before it", quoted(name)))
    }

    fn volume(&mut self, element: &Element, name: &str) -> Result<Volume, Problem> {
        let body = (element.name == "volume").then(|| {
            let (solid, material) =
                (self.scope.reference(element, "solidref")?, self.scope.reference(element, "materialref").ok());
            let solid =
                *self.scope.solids.get(&solid).ok_or_else(|| format!("no solid {} comes before it", quoted(&solid)))?;
            let density = material.as_ref().and_then(|name| *self.scope.materials.get(name)?);
            let (material, next) =
                (plain(material.as_deref().unwrap_or("unknown")).to_string(), self.materials.len() as i64 + 1);
            Ok((solid, matter(0, *self.materials.entry(material.clone()).or_insert(next), Some(material), density)))
        });
        let body = body.transpose().map_err(|cause: String| element.blame(cause));
        let mut daughters = Vec::new();
        self.each(element, &mut |model, child| {
            let blame = |cause: String| child.blame(cause);
            let placed = |model: &Self| model.volume_named(&model.scope.reference(child, "volumeref")?);
            match &*child.name {
                "physvol" => daughters.push(model.physical(child).map_err(blame)),
                "replicavol" | "divisionvol" => {
                    let copies =
                        Slicing::read(&model.scope, child).map(|slicing| Copies::Slices(slicing, child.blame("")));
                    daughters.push(placed(model).and_then(|volume| Ok((volume, copies?))).map_err(blame));
                }
                "paramvol" => match placed(model) {
                    Ok(volume) => daughters.extend(model.parameterised(child, volume)?),
                    Err(cause) => daughters.push(Err(blame(cause))),
                },
                _ => {}
            }
            Ok(())
        })?;
        let mut volume =
            Volume { name: plain(name).into(), place: element.place(), body, daughters, warnings: Vec::new() };
        let warning = |cause| Warning::new(self.source.problem(element.place(), cause).to_string(), false);
        volume.warnings = Vec::from_iter(self.difference(element, &volume).map(warning));
        Ok(volume)
    }

    /// How Geant4 fails to build the daughters that a volume asks for, if it does.
    fn difference(&self, element: &Element, volume: &Volume) -> Option<&'static str> {
        let solid = |volume: &Volume| Some(volume.body.as_ref().ok()?.as_ref()?.0);
        let is_twin = |(daughter, _): &(usize, Copies)| solid(&self.volumes[*daughter]) == solid(volume);
        let lists = element.named("paramvol").flat_map(|own| &own.children);
        if lists
            .flat_map(|list| &list.children)
            .any(|copy| copy.child("para_dimensions").or(copy.child("hype_dimensions")).is_some())
        {
            Some("its copies have the dimensions that it gives; Geant4 puts their units in the place of those")
        } else {
            (element.child("divisionvol").is_some() && volume.daughters.iter().flatten().any(is_twin))
                .then_some("it keeps its solid; Geant4 gives it that of a slice, since it shares one with its division")
        }
    }

    fn physical(&mut self, element: &Element) -> Daughter {
        let volume = match element.child("file") {
            Some(file) => self.module(file)?,
            None => self.volume_named(&self.scope.reference(element, "volumeref")?)?,
        };
        let (map, scale) = (self.scope.placement(element, "", true)?, self.scope.vector(element, "scale")?);
        Ok((
            volume,
            Copies::One(
                scale.map_or(Ok(map.clone()), |scale| scaling(&scale).map(|scale| map.after(&scale)))?.into(),
                None,
            ),
        ))
    }

    /// A volume of another file, which has definitions of its own.
    fn module(&mut self, file: &Element) -> Result<usize, String> {
        let name = self.scope.name(file, "name")?;
        if !self.modules.contains_key(&name) {
            let bytes = self.source.beside(&name)?;
            let left = self.expansion.checked_sub(bytes.len() + 4096).filter(|_| self.level < limits::NESTING / 10);
            self.expansion = left.ok_or("its files are past the limits on their levels and size")?;
            let root = xml::parse(self.source, &bytes, Some((&name, file.place())), &mut self.expansion)
                .map_err(|problem| problem.cause)?;
            let outer = std::mem::take(&mut self.scope);
            self.level += 1;
            let world = self.document(&root);
            self.level -= 1;
            let volumes = std::mem::replace(&mut self.scope, outer).volumes;
            self.modules.insert(
                name.clone(),
                (world.map_err(|problem| format!("{}: {}", quoted(&name), problem.cause))?, volumes),
            );
        }
        let (world, volumes) = &self.modules[&name];
        let named = |wanted: &str| {
            volumes.get(wanted).copied().ok_or_else(|| format!("{} has no volume {}", quoted(&name), quoted(wanted)))
        };
        file.attribute("volname").map_or(Ok(*world), named)
    }

    fn parameterised(&mut self, element: &Element, volume: usize) -> Result<Vec<Daughter>, Problem> {
        let (mut copies, name) = (Vec::new(), self.volumes[volume].name.clone());
        for list in element.named("parameterised_position_size") {
            self.each(list, &mut |model, copy| {
                let sizes = copy.children.iter().find(|own| own.name.ends_with("_dimensions"));
                let solid = sizes.map(|sizes| model.solids.read(&model.scope, sizes, &name));
                copies.push(
                    model
                        .scope
                        .placement(copy, "", true)
                        .map(|map| (volume, Copies::One(map.into(), solid)))
                        .map_err(|cause| copy.blame(cause)),
                );
                Ok(())
            })?;
        }
        copies.truncate(
            self.scope.optional(element, "ncopies").ok().flatten().map_or(usize::MAX, |count| count.round() as usize),
        );
        Ok(copies)
    }
}
