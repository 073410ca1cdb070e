//! Tcl ASCII: the few commands that BRL-CAD writes, with literal words only.

mod keys;
mod solid;
mod tree;
mod words;

use std::collections::HashSet;

use words::{Word, Words, pairs};

use crate::read::brlcad::attributes::{Attributes, ColorRange};
use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::Record;
use selvedge_model::Place;
use selvedge_model::graph::Combination;
use selvedge_model::quoted;

pub fn read(text: &str, database: &mut Database) {
    let (mut at, mut line) = (0, 1);
    // An unclosed brace is found only at the end of the text. After the first, no command is read past the start of the
    // next `put` or `attr` line, so the time stays linear.
    let mut fenced = false;
    let mut fence = 0;
    while at < text.len() && !database.is_hopeless() {
        let rest = &text[at..];
        if fenced && fence <= at {
            fence = at + next_command(rest);
        }
        let mut words = Words::script(if fenced { &text[at..fence] } else { rest });
        let length = match words.peek() {
            None => words.at,
            Some(b'\n' | b';') => words.at + 1,
            Some(b'#') => rest[words.at..].find('\n').map_or(rest.len(), |end| words.at + end),
            Some(_) if command(&mut words, Place::Line(line), database) => words.at,
            Some(_) => {
                fenced = true;
                next_command(rest)
            }
        };
        line += rest.as_bytes()[..length].iter().filter(|&&byte| byte == b'\n').count();
        at += length;
    }
}

/// The offset of the first later line that starts a `put` or an `attr`, or else the end.
fn next_command(text: &str) -> usize {
    let starts = |line: &str| {
        let line = line.trim_start_matches([' ', '\t']);
        ["put ", "put\t", "attr ", "attr\t"].iter().any(|start| line.starts_with(start))
    };
    text.match_indices('\n').map(|(at, _)| at + 1).find(|&at| starts(&text[at..])).unwrap_or(text.len())
}

/// Carries out one command. Returns whether its end was found.
fn command(words: &mut Words, place: Place, database: &mut Database) -> bool {
    let result = required(words, "a command").and_then(|name| match &*name {
        "put" => put(words, place, database),
        "attr" => attr(words, place, database),
        "title" => joined(words).map(|title| database.title = title),
        "color" => joined(words).map(|entry| database.colors.extend(ColorRange::parse_all(&entry))),
        "rm" => remove(words, database),
        "units" | "find" | "dbfind" => joined(words).map(drop),
        other => Err(format!("{} is not a command of a BRL-CAD database", quoted(other))),
    });
    if let Err(cause) = result {
        database.report_damage(place, cause);
    }
    words.all(|word| word.is_ok())
}

fn required<'a>(words: &mut Words<'a>, what: &str) -> Result<Word<'a>, String> {
    words.word()?.ok_or_else(|| format!("{what} is missing: the line is cut short"))
}

fn joined(words: &mut Words) -> Result<String, String> {
    Ok(words.collect::<Result<Vec<_>, _>>()?.join(" "))
}

fn put(words: &mut Words, place: Place, database: &mut Database) -> Result<(), String> {
    let name = required(words, "the object's name")?;
    let mut attributes = Attributes::default();
    let body = object(&name, words, &mut attributes);
    let body = match database.find(&name) {
        Some(earlier) => Err(format!("it is also defined at {}; rename one", database.objects[earlier].place)),
        None => body,
    };
    database.insert(&name, place, body).attributes = attributes;
    Ok(())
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

fn attr(words: &mut Words, place: Place, database: &mut Database) -> Result<(), String> {
    if required(words, "'set'")? != "set" {
        return Err("'attr set' is the only form of 'attr' in a database".into());
    }
    let (name, pairs) = (required(words, "the object's name")?, pairs(words)?);
    match database.find(&name) {
        Some(id) => pairs.iter().for_each(|(key, value)| database.objects[id].attributes.set(key, value)),
        None if name == "_GLOBAL" => pairs.iter().for_each(|(key, value)| match &**key {
            "title" => database.title = value.to_string(),
            "regionid_colortable" => database.colors = ColorRange::parse_all(value),
            _ => {}
        }),
        None => database.warn(place, Some(&name), "it is given attributes, but no 'put' has made it".into()),
    }
    Ok(())
}

fn remove(words: &mut Words, database: &mut Database) -> Result<(), String> {
    let name = required(words, "the combination's name")?;
    let unwanted = words.collect::<Result<HashSet<_>, _>>()?;
    match database.find(&name).map(|id| &mut database.objects[id].body) {
        Some(Record::Combination(combination)) => combination.remove(|member| unwanted.contains(member)),
        _ => return Err(format!("'rm' needs a combination, and {} is none", quoted(&name))),
    }
    Ok(())
}
