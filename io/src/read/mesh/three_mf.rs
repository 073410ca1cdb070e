//! 3MF: a zip archive of XML models, with meshes, components, colours, and a list of what to build.
//!
//! The XML reader expands no entity but the five that XML defines, and fetches nothing.

use std::collections::HashMap;
use std::io::{Cursor, Read};
use std::sync::Arc;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use rug::Rational;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Affine, Vector};
use selvedge_model::graph::{Definition, Matrix, Member, Object};
use selvedge_model::{Error, Graph, Place, quoted};

use super::soup::{Soup, coordinates, graph};
use crate::read::number::{Number, parse_index};
use crate::read::objects::{Names, group};
use crate::read::{Source, limits, text};

/// The attributes of an element, by their names without a prefix.
struct Attributes<'a>(Vec<(&'a str, std::borrow::Cow<'a, str>)>);

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart) -> Result<Self, quick_xml::Error> {
        let pair = |attribute: Result<quick_xml::events::attributes::Attribute<'a>, _>| {
            let attribute = attribute?;
            Ok((attribute.key.local_name().into_inner(), attribute.normalized_value(XmlVersion::Implicit1_0)?))
        };
        element.attributes().with_checks(false).map(pair).collect::<Result<_, _>>().map(Self)
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| *own == name).map(|(_, value)| value.trim())
    }
}

fn millimetres(unit: &str) -> Result<Rational, String> {
    let units = [
        ("micron", 1),
        ("millimeter", 1000),
        ("centimeter", 10_000),
        ("inch", 25_400),
        ("foot", 304_800),
        ("meter", 1_000_000),
    ];
    let known = units.iter().find(|(name, _)| unit.eq_ignore_ascii_case(name));
    known
        .map(|(_, microns)| Rational::from((*microns, 1000)))
        .ok_or_else(|| format!("{} is no unit of 3MF", quoted(unit)))
}

/// A model's path in the archive, and an id in it.
type Key = (String, String);

/// An object in a place.
struct Use(Key, Option<Affine>);

/// An object that is being read.
struct Open {
    key: Key,
    name: String,
    place: Place,
    /// Whether it is a solid, and no support or surface.
    is_solid: bool,
    color: Option<[u8; 3]>,
    soup: Soup,
    components: Vec<Use>,
}

#[derive(Default)]
struct Package {
    names: Names,
    /// The name of each object that has been read.
    known: HashMap<Key, Arc<str>>,
    objects: Vec<Object>,
    groups: Vec<(Arc<str>, Place, Vec<Use>)>,
    build: Vec<Use>,
}

/// One model of the archive, while it is read.
struct Model<'a> {
    source: &'a Source<'a>,
    path: String,
    unit: Rational,
    /// The colours of each group of them.
    colors: HashMap<String, Vec<Option<[u8; 3]>>>,
    /// The group that is being read.
    palette: String,
    open: Option<Open>,
}

fn normal_path(path: &str) -> String {
    path.trim_start_matches('/').to_ascii_lowercase()
}

impl Model<'_> {
    fn placed(&self, attributes: &Attributes) -> Result<Use, String> {
        let key = (
            attributes.get("path").map_or_else(|| self.path.clone(), normal_path),
            attributes.get("objectid").unwrap_or_default().into(),
        );
        let Some(numbers) = attributes.get("transform") else { return Ok(Use(key, None)) };
        let numbers = numbers
            .split_ascii_whitespace()
            .map(|word| Ok(Number::parse(word)?.exact()))
            .collect::<Result<Vec<_>, String>>()?;
        let numbers: [_; 12] = numbers.try_into().map_err(|_| "a transform does not have 12 numbers")?;
        let row = |first: usize| Vector([0, 1, 2].map(|i| numbers[first + i].clone()));
        Ok(Use(key, Some(Affine { axes: [0, 3, 6].map(row), origin: &row(9) * &self.unit })))
    }

    fn color(&self, attributes: &Attributes, index: &str) -> Option<[u8; 3]> {
        *self.colors.get(attributes.get("pid")?)?.get(attributes.get(index)?.parse::<usize>().ok()?)?
    }

    fn start(
        &mut self,
        name: &str,
        attributes: &Attributes,
        place: Place,
        package: &mut Package,
    ) -> Result<(), String> {
        let text = |name: &str| attributes.get(name).unwrap_or_default();
        match name {
            "model" => {
                self.unit = self
                    .source
                    .reading
                    .unit
                    .clone()
                    .map_or_else(|| millimetres(attributes.get("unit").unwrap_or("millimeter")), Ok)?
            }
            "basematerials" | "colorgroup" => self.palette = text("id").into(),
            "base" | "color" => {
                let color = csscolorparser::parse(attributes.get("displaycolor").unwrap_or(text("color"))).ok();
                let color = color.map(|color| color.to_rgba8()).map(|[red, green, blue, _]| [red, green, blue]);
                self.colors.entry(self.palette.clone()).or_default().push(color);
            }
            "object" => {
                let name = if text("name").is_empty() { format!("object {}", text("id")) } else { text("name").into() };
                let (key, is_solid) = ((self.path.clone(), text("id").into()), matches!(text("type"), "" | "model"));
                let (color, soup) = (self.color(attributes, "pindex"), Soup::new(Some(&self.unit)));
                self.open = Some(Open { key, name, place, is_solid, color, soup, components: Vec::new() });
            }
            "item" => package.build.push(self.placed(attributes)?),
            "component" => {
                let component = self.placed(attributes)?;
                self.open.as_mut().ok_or("a component is outside any object")?.components.push(component);
            }
            "vertex" | "triangle" | "beam" => {
                let color = self.color(attributes, "p1");
                let Some(open) = &mut self.open else { return Ok(()) };
                open.color = open.color.or(color);
                if name == "vertex" {
                    open.soup
                        .point(place, coordinates(["x", "y", "z"].into_iter().filter_map(|name| attributes.get(name))));
                } else if name == "beam" {
                    open.soup.face(place, Err("lattices of beams are not supported".into()));
                } else {
                    let corners: Result<Vec<_>, _> =
                        ["v1", "v2", "v3"].into_iter().map(|name| parse_index(text(name))).collect();
                    open.soup.face(place, corners.as_deref().map_err(Clone::clone));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, package: &mut Package) {
        let Some(Open { key, name, place, is_solid, color, soup, components }) = self.open.take() else { return };
        let name = match soup.objects(&name, &mut package.names).pop() {
            Some(object) => {
                let definition = if is_solid { object.definition } else { Definition::Hollow("support or surface") };
                package.objects.push(Object { color, definition, hidden: true, ..object });
                package.objects[package.objects.len() - 1].name.clone()
            }
            None => {
                let name = package.names.unique(&name);
                package.groups.push((name.clone(), place, components));
                name
            }
        };
        package.known.insert(key, name);
    }

    fn read(mut self, xml: &str, package: &mut Package) -> Result<(), Error> {
        let (mut reader, mut line, mut counted, mut depth) = (quick_xml::Reader::from_str(xml), 1, 0, 0usize);
        loop {
            checkpoint();
            let at = (reader.buffer_position() as usize).min(xml.len());
            line +=
                xml.as_bytes()[std::mem::replace(&mut counted, at)..at].iter().filter(|&&byte| byte == b'\n').count();
            let (place, source, path) = (Place::Line(line), self.source, &self.path);
            let fault =
                |cause: &dyn ToString, path: &str| source.problem(place, format!("in {path}: {}", cause.to_string()));
            let event = reader.read_event().map_err(|error| fault(&error, path))?;
            match &event {
                Event::Eof if depth > 0 => return Err(fault(&"the model is cut short", path).into()),
                Event::Eof => return Ok(()),
                Event::Start(element) | Event::Empty(element) => {
                    let attributes = Attributes::of(element).map_err(|error| fault(&error, path))?;
                    let started = self.start(element.local_name().into_inner(), &attributes, place, package);
                    started.map_err(|cause| fault(&cause, &self.path))?;
                    depth += usize::from(matches!(event, Event::Start(_)));
                }
                Event::End(element) => {
                    depth = depth.saturating_sub(1);
                    if element.local_name().into_inner() == "object" {
                        self.close(package);
                    }
                }
                _ => {}
            }
        }
    }
}

impl Package {
    fn into_graph(mut self, source: &Source) -> Result<Graph, Error> {
        let member = |Use(key, matrix): Use| {
            let name = self.known.get(&key).map_or_else(|| format!("missing object {}", key.1), ToString::to_string);
            Member::new(
                &name,
                matrix.filter(|matrix| !matrix.is_identity()).map(|matrix| Arc::new(matrix) as Arc<dyn Matrix>),
            )
        };
        let has_build = !self.build.is_empty();
        self.groups.extend(has_build.then(|| (self.names.unique(source.stem()), Place::Line(1), self.build)));
        self.objects.extend(
            self.groups
                .into_iter()
                .map(|(name, place, uses)| group(name, place, uses.into_iter().map(member).collect())),
        );
        // What is not built is no part, unless nothing is.
        let last = self.objects.len().saturating_sub(1);
        self.objects.iter_mut().enumerate().for_each(|(index, object)| object.hidden = has_build && index != last);
        graph(source, self.objects)
    }
}

pub(super) fn read(source: &Source) -> Option<Result<Graph, Error>> {
    let mut archive = match zip::ZipArchive::new(Cursor::new(source.bytes)) {
        Ok(archive) => archive,
        Err(error) => {
            return source
                .has_extension("3mf")
                .then(|| Err(source.unreadable(format!("its archive is damaged: {error}"))));
        }
    };
    let is_model = |index: &usize| {
        archive.name_for_index(*index).is_some_and(|name| normal_path(&name.unwrap_or_default()).ends_with(".model"))
    };
    let models = Some(Vec::from_iter((0..archive.len()).filter(is_model))).filter(|models| !models.is_empty())?;
    let (mut package, mut room) = (Package::default(), limits::FILE_BYTES);
    let read_model = |index| {
        let entry =
            archive.by_index(index).map_err(|error| source.unreadable(format!("its archive is damaged: {error}")))?;
        let (path, size, mut bytes) = (normal_path(&entry.name().unwrap_or_default()), entry.size(), Vec::new());
        let limit = || {
            source.unreadable(format!("its models unpack to more than the limit of {} MiB", limits::FILE_BYTES >> 20))
        };
        room = room.checked_sub(size).ok_or_else(limit)?;
        entry
            .take(size.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|error| source.unreadable(format!("{path} is damaged: {error}")))?;
        Model { source, path, unit: 1.into(), colors: HashMap::new(), palette: String::new(), open: None }
            .read(&text::decode(&bytes), &mut package)
    };
    Some(models.into_iter().try_for_each(read_model).and_then(|()| package.into_graph(source)))
}
