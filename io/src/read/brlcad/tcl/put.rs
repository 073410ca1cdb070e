//! The command that defines an object. It is read without a database, so any thread can do that.

use selvedge_model::graph::Combination;
use selvedge_model::{Place, quoted};

use super::words::{Word, Words, pairs, required};
use super::{solid, tree};
use crate::read::brlcad::attributes::Attributes;
use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::Record;

pub struct Put<'a> {
    name: Word<'a>,
    body: Result<Record, String>,
    attributes: Attributes,
}

impl<'a> Put<'a> {
    /// Reads the words after `put`. Fails only if there is no name.
    pub fn read(words: &mut Words<'a>) -> Result<Self, String> {
        let (name, mut attributes) = (required(words, "the object's name")?, Attributes::default());
        Ok(Self { body: object(&name, words, &mut attributes), name, attributes })
    }

    /// An object that another command has described.
    pub fn of(name: Word<'a>, body: Result<Record, String>) -> Self {
        Self { name, body, attributes: Attributes::default() }
    }

    pub fn is_sound(&self) -> bool {
        self.body.is_ok()
    }

    pub fn apply(self, place: Place, database: &mut Database) {
        let body = match database.find(&self.name) {
            Some(earlier) => Err(format!("it is also defined at {}; rename one", database.objects[earlier].place)),
            None => self.body,
        };
        database.insert(&self.name, place, body).attributes = self.attributes;
    }
}

/// What follows the name in a `put`.
fn object(name: &str, words: &mut Words, attributes: &mut Attributes) -> Result<Record, String> {
    // BRL-CAD writes a constraint as a name alone. At the very end of a file, the rest may have been lost.
    if matches!(words.peek(), Some(b'\n' | b';')) {
        if name.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
            return Err("its type is missing: a no-break space does not part words".into());
        }
        return Ok(Record::unread("constraint"));
    }
    match &*required(words, "its type")?.to_ascii_lowercase() {
        "comb" => combination(&pairs(words)?, attributes),
        kind => solid::body(kind, words),
    }
}

fn combination(pairs: &[(Word, Word)], attributes: &mut Attributes) -> Result<Record, String> {
    let mut combination = Combination::default();
    for (key, value) in pairs {
        // For every key, `none` is the same as nothing.
        let value = if value.eq_ignore_ascii_case("none") { "" } else { value };
        match key.to_ascii_lowercase().as_str() {
            "tree" => combination = tree::parse(value)?,
            "shader" | "oshader" | "temp" => {}
            key if attributes.set_by_put(key, value) => {}
            _ => return Err(format!("{} is not a key of a combination", quoted(key))),
        }
    }
    Ok(Record::Combination(combination))
}
