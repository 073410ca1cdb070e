//! An XML document as a tree of elements that know their lines.
//!
//! No schema or DTD is fetched. Entities that the document declares itself are expanded within a limit, and an external one
//! is a file beside the document, of which only the elements count.

use std::collections::HashMap;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::{Place, Problem, quoted};

use super::{Source, limits, text};

/// The least that each use of an entity counts towards the limit, in bytes.
const LEAST_COST: usize = 256;

#[derive(Clone, Debug, Default)]
pub struct Element {
    /// Without a prefix.
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub text: String,
    pub children: Vec<Self>,
    /// Why its attributes could not all be read.
    pub fault: Option<String>,
    /// In the main file. For what an entity brings, it is the line that uses that.
    line: usize,
    /// The other file that it is in, and its line there.
    origin: Option<(Arc<str>, usize)>,
}

impl Element {
    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.trim())
    }

    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> + Clone {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// A cause that says where this element is, for the message about something that uses it.
    pub fn blame(&self, cause: impl std::fmt::Display) -> String {
        let label = self.attribute("id").or(self.attribute("name")).map(|name| format!(" {}", quoted(name)));
        let (kind, label) = (quoted(&self.name), label.unwrap_or_default());
        match &self.origin {
            Some((file, line)) => {
                format!("{}{label} at line {line} of {}: {cause}", kind.trim_matches('\''), quoted(file))
            }
            None => format!("{}{label} at line {}: {cause}", kind.trim_matches('\''), self.line),
        }
    }
}

/// The name of a document's first element, without a prefix, if it starts as XML does.
pub fn root_name(bytes: &[u8]) -> Option<String> {
    let start = text::decode(&bytes[..bytes.len().min(1 << 20)]);
    let mut reader = quick_xml::Reader::from_str(Some(start.trim_start()).filter(|start| start.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(element) | Event::Empty(element) => return Some(element.local_name().into_inner().into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

#[derive(Clone)]
enum Entity {
    Text(Arc<str>),
    File(Arc<str>),
}

struct Parser<'a> {
    source: &'a Source<'a>,
    entities: HashMap<String, Entity>,
    /// The elements that are open, below one that stands for the document.
    open: Vec<Element>,
    allowance: &'a mut usize,
    line: usize,
}

/// The root element of the source itself, or of another file with this name, which is named at a line of the source.
pub fn parse(
    source: &Source,
    bytes: &[u8],
    other: Option<(&str, Place)>,
    allowance: &mut usize,
) -> Result<Element, Problem> {
    let line = if let Some((_, Place::Line(line))) = other { line } else { 1 };
    let mut parser = Parser { source, entities: HashMap::new(), open: vec![Element::default()], allowance, line };
    let read = parser.read(&text::decode(bytes), other.map(|(name, _)| name.into()), usize::from(other.is_some()));
    let root =
        read.and_then(|()| parser.open.swap_remove(0).children.into_iter().next().ok_or("it has no element".into()));
    root.map_err(|cause| source.problem(Place::Line(parser.line), cause))
}

impl Parser<'_> {
    fn read(&mut self, xml: &str, file: Option<Arc<str>>, level: usize) -> Result<(), String> {
        let (mut reader, mut line, mut counted, depth) = (quick_xml::Reader::from_str(xml), 1, 0, self.open.len());
        reader.config_mut().allow_dangling_amp = true;
        loop {
            checkpoint();
            let at = (reader.buffer_position() as usize).clamp(counted, xml.len());
            line +=
                xml.as_bytes()[std::mem::replace(&mut counted, at)..at].iter().filter(|&&byte| byte == b'\n').count();
            self.line = if level == 0 { line } else { self.line };
            let locate = |cause: String| match &file {
                Some(file) => format!("line {line} of {}: {cause}", quoted(file)),
                None => cause,
            };
            let event = reader.read_event().map_err(|error| locate(error.to_string()))?;
            let current = self.open.len() - 1;
            match &event {
                Event::Eof if self.open.len() == depth => return Ok(()),
                Event::Eof => {
                    return Err(locate(self.open[current].blame("it is never closed, so the file is cut short")));
                }
                Event::Start(_) if current >= limits::NESTING => {
                    return Err(locate(format!("its elements are past the limit of {} levels", limits::NESTING)));
                }
                Event::Start(start) | Event::Empty(start) => {
                    let element = self.element(start, file.clone().map(|file| (file, line))).map_err(locate)?;
                    let is_empty = matches!(event, Event::Empty(_));
                    if is_empty { &mut self.open[current].children } else { &mut self.open }.push(element);
                }
                Event::End(_) if self.open.len() > depth => {
                    let closed = self.open.swap_remove(current);
                    self.open[current - 1].children.push(closed);
                }
                Event::Text(_) | Event::CData(_) if file.is_some() && self.open.len() == depth => {}
                Event::Text(text) => self.open[current].text.push_str(text),
                Event::CData(text) => self.open[current].text.push_str(text),
                Event::DocType(declarations) => self.declare(declarations),
                Event::GeneralRef(name) => match self.entity(name, level).map_err(locate)? {
                    Entity::Text(text) if character(name).is_some() => self.open[current].text.push_str(&text),
                    Entity::Text(text) => self.read(&text, None, level + 1)?,
                    Entity::File(name) => {
                        let bytes = self.source.beside(&name).map_err(locate)?;
                        self.spend(bytes.len())?;
                        self.read(&text::decode(&bytes), Some(name), level + 1)?;
                    }
                },
                _ => {}
            }
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<(), String> {
        let past = || format!("its entities expand past the limit of {} MiB", limits::EXPANSION >> 20);
        *self.allowance = self.allowance.checked_sub(bytes.max(LEAST_COST)).ok_or_else(past)?;
        Ok(())
    }

    fn entity(&mut self, name: &str, level: usize) -> Result<Entity, String> {
        if let Some(character) = character(name) {
            return Ok(Entity::Text(character.to_string().into()));
        } else if level >= limits::NESTING {
            return Err(format!(
                "the entity {} contains itself, or is past the limit of {} levels",
                quoted(name),
                limits::NESTING
            ));
        }
        let entity =
            self.entities.get(name).ok_or_else(|| format!("the entity {} is not declared", quoted(name)))?.clone();
        self.spend(if let Entity::Text(text) = &entity { text.len() } else { 0 })?;
        Ok(entity)
    }

    /// Takes the general entities from a DOCTYPE. The first of a name counts.
    fn declare(&mut self, mut declarations: &str) {
        while let Some((_, rest)) = declarations.split_once("<!") {
            declarations =
                if rest.starts_with("--") { rest.split_once("-->").map_or("", |(_, rest)| rest) } else { rest };
            let Some((rest, open)) = rest.strip_prefix("ENTITY").and_then(|rest| Some((rest, rest.find(['"', '\''])?)))
            else {
                continue;
            };
            let Some((value, after)) = rest[open + 1..].split_once(&rest[open..=open]) else { return };
            let entity = match Vec::from_iter(rest[..open].split_whitespace())[..] {
                [name] => Some((name, Entity::Text(value.into()))),
                [name, "SYSTEM"] => Some((name, Entity::File(value.into()))),
                _ => None,
            };
            if let Some((name, entity)) = entity {
                self.entities.entry(name.into()).or_insert(entity);
            }
            declarations = after;
        }
    }

    fn expand(&mut self, mut value: &str, level: usize, out: &mut String) -> Result<(), String> {
        while let Some((before, (name, after))) =
            value.split_once('&').and_then(|(before, rest)| Some((before, rest.split_once(';')?)))
        {
            out.push_str(before);
            match self.entity(name, level)? {
                Entity::Text(text) => self.expand(&text, level + 1, out)?,
                Entity::File(_) => return Err(format!("an attribute cannot hold the file of {}", quoted(name))),
            }
            value = after;
        }
        out.push_str(value);
        Ok(())
    }

    fn element(&mut self, start: &BytesStart, origin: Option<(Arc<str>, usize)>) -> Result<Element, String> {
        let mut element =
            Element { name: start.local_name().into_inner().into(), line: self.line, origin, ..Element::default() };
        for attribute in start.attributes().with_checks(false) {
            match attribute {
                Ok(attribute) => {
                    let mut value = String::new();
                    self.expand(&attribute.value, 0, &mut value)?;
                    element.attributes.push((attribute.key.into_inner().into(), value));
                }
                Err(error) => element.fault = Some(format!("an attribute is malformed ({error})")),
            }
        }
        Ok(element)
    }
}

/// The character that XML itself defines for a name.
fn character(name: &str) -> Option<char> {
    match name.strip_prefix('#') {
        Some(code) => char::from_u32(
            code.strip_prefix('x').map_or_else(|| code.parse(), |hex| u32::from_str_radix(hex, 16)).ok()?,
        ),
        None => quick_xml::escape::resolve_xml_entity(name)?.chars().next(),
    }
}
