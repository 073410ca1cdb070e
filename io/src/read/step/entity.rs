//! Instances and their fields, with messages that name the place of whatever is wrong.

use std::cell::Cell;

use selvedge_kernel::meter::checkpoint;

use super::syntax::{Index, Record, Value, unescape};
use crate::read::limits;

/// Why an instance is of no use.
#[derive(Clone, Debug)]
pub(super) enum Fault {
    /// At this line.
    Wrong(usize, String),
    /// The words say what it is.
    Unsupported(String),
}

pub(super) type Result<T> = std::result::Result<T, Fault>;

pub(super) struct File<'a> {
    pub(super) index: Index<'a>,
    /// The bytes that may still be parsed, counting each use of an instance.
    room: Cell<usize>,
}

pub(super) struct Entity<'a> {
    file: &'a File<'a>,
    pub(super) id: u64,
    pub(super) line: usize,
    parts: Vec<(&'a str, Vec<Value<'a>>)>,
}

/// One field of an instance, or one item of such a list.
#[derive(Clone, Copy)]
pub(super) struct Field<'e, 'a> {
    owner: &'e Entity<'a>,
    value: Option<&'e Value<'a>>,
}

impl<'a> File<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            index: Index::new(text),
            room: Cell::new(limits::REREADINGS.saturating_mul(text.len()).max(limits::EXPANSION)),
        }
    }

    pub(super) fn open(&'a self, record: &Record<'a>) -> Result<Entity<'a>> {
        let wrong = |cause: String| Fault::Wrong(record.line, format!("#{}: {cause}", record.id));
        let limit =
            || wrong(format!("the file's instances are used past the limit of {} times its size", limits::REREADINGS));
        self.room.set(self.room.get().checked_sub(record.text.len()).ok_or_else(limit)?);
        if record.id.is_multiple_of(64) {
            checkpoint();
        }
        Ok(Entity { file: self, id: record.id, line: record.line, parts: record.parse().map_err(wrong)? })
    }

    pub(super) fn find(&self, id: u64) -> Option<&Record<'a>> {
        self.index.places.get(&id).map(|&place| &self.index.records[place])
    }

    /// The instances of some entities, in the file's order.
    pub(super) fn all(&'a self, kinds: &'a [&str]) -> impl Iterator<Item = Result<Entity<'a>>> {
        let may_be = move |record: &&Record| match record.kind {
            "" => !record.text.contains("B_SPLINE"),
            kind => kinds.iter().any(|wanted| wanted.eq_ignore_ascii_case(kind)),
        };
        let opened = self.index.records.iter().filter(may_be).map(|record| (record, self.open(record)));
        let is_wanted = move |(record, entity): &(&Record, Result<Entity>)| match entity {
            Ok(entity) => kinds.iter().any(|kind| entity.is(kind)),
            Err(_) => kinds.iter().any(|kind| !record.kind.is_empty() || record.text.contains(kind)),
        };
        opened.filter(is_wanted).map(|(_, entity)| entity)
    }
}

impl<'a> Entity<'a> {
    /// Its entity's name in capitals, or nothing for a complex instance.
    pub(super) fn kind(&self) -> String {
        if let [(kind, _)] = &self.parts[..] { kind.to_ascii_uppercase() } else { String::new() }
    }

    /// The names of its entities, for a message.
    pub(super) fn label(&self) -> String {
        let mut names = self.parts.iter().map(|(kind, _)| kind.to_ascii_uppercase());
        format!(
            "{} #{}",
            names
                .find(|name| !name.contains("REPRESENTATION_ITEM"))
                .unwrap_or_default()
                .chars()
                .take(80)
                .collect::<String>(),
            self.id
        )
    }

    pub(super) fn is(&self, kind: &str) -> bool {
        self.parts.iter().any(|(own, _)| own.eq_ignore_ascii_case(kind))
    }

    pub(super) fn wrong(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::Wrong(self.line, format!("{}: {cause}", self.label()))
    }

    /// A field of a simple instance.
    pub(super) fn at(&self, place: usize) -> Field<'_, 'a> {
        Field { owner: self, value: self.parts[0].1.get(place) }
    }

    /// One of an entity's own fields, before which a simple instance has so many that it inherits.
    pub(super) fn of(&self, kind: &str, inherited: usize, place: usize) -> Field<'_, 'a> {
        match self.parts.len() {
            1 => self.at(inherited + place),
            _ => Field {
                owner: self,
                value: self
                    .parts
                    .iter()
                    .find(|(own, _)| own.eq_ignore_ascii_case(kind))
                    .and_then(|own| own.1.get(place)),
            },
        }
    }

    /// Every instance that its fields name.
    pub(super) fn links(&self) -> Vec<u64> {
        let (mut pending, mut links) =
            (Vec::from_iter(self.parts.iter().flat_map(|(_, fields)| fields).rev()), Vec::new());
        while let Some(value) = pending.pop() {
            match value {
                Value::Link(id) => links.push(*id),
                Value::List(items) | Value::Typed(items) => pending.extend(items.iter().rev()),
                _ => {}
            }
        }
        links
    }
}

impl<'e, 'a> Field<'e, 'a> {
    /// Its value, without the name of its type.
    fn plain(self) -> Option<&'e Value<'a>> {
        match self.value? {
            Value::Typed(items) => items.first(),
            value => Some(value),
        }
    }

    fn lacks(self, what: &str) -> Fault {
        self.owner.wrong(format!("a field is not {what}"))
    }

    pub(super) fn is_set(self) -> bool {
        !matches!(self.value, None | Some(Value::Unset))
    }

    pub(super) fn id(self) -> Result<u64> {
        if let Some(&Value::Link(id)) = self.plain() { Ok(id) } else { Err(self.lacks("the number of an instance")) }
    }

    pub(super) fn entity(self) -> Result<Entity<'a>> {
        let (id, file) = (self.id()?, self.owner.file);
        file.open(file.find(id).ok_or_else(|| self.owner.wrong(format!("it uses #{id}, which the file lacks")))?)
    }

    pub(super) fn number(self) -> Result<f64> {
        if let Some(&Value::Number(number)) = self.plain() { Ok(number) } else { Err(self.lacks("a number")) }
    }

    /// A whole number up to a limit.
    pub(super) fn count(self, most: usize) -> Result<usize> {
        let number =
            Some(self.number()?).filter(|number| number.fract() == 0.0 && (0.0..=most as f64).contains(number));
        number.map(|number| number as usize).ok_or_else(|| self.lacks(&format!("a whole number up to {most}")))
    }

    pub(super) fn word(self) -> String {
        if let Some(Value::Word(word)) = self.plain() { word.to_ascii_uppercase() } else { String::new() }
    }

    pub(super) fn flag(self) -> Result<bool> {
        match &*self.word() {
            "T" | "TRUE" => Ok(true),
            "F" | "FALSE" => Ok(false),
            _ => Err(self.lacks(".T. or .F.")),
        }
    }

    /// Its text, or nothing.
    pub(super) fn text(self) -> String {
        if let Some(Value::Text(text)) = self.plain() { unescape(text).trim().into() } else { String::new() }
    }

    pub(super) fn items(self) -> Result<impl ExactSizeIterator<Item = Self> + DoubleEndedIterator> {
        let Some(Value::List(items)) = self.plain() else { return Err(self.lacks("a list")) };
        Ok(items.iter().map(move |item| Self { owner: self.owner, value: Some(item) }))
    }

    pub(super) fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.items()?.map(read).collect()
    }
}
