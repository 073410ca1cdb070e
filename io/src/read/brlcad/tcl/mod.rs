//! Tcl ASCII: the few commands that BRL-CAD writes, with literal words only.

mod ahead;
mod keys;
pub mod put;
mod solid;
mod tree;
pub mod words;

use std::collections::HashSet;
use std::ops::ControlFlow;

use ahead::{Ahead, next_command};
use put::Put;
use words::{Words, pairs, required};

use crate::read::brlcad::attributes::ColorRange;
use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::Record;
use selvedge_model::Place;
use selvedge_model::quoted;

/// Breaks off at a command that `is_foreign` picks, which shows that the text is no database.
pub fn read(text: &str, database: &mut Database, is_foreign: fn(&str) -> bool) -> ControlFlow<()> {
    let (mut at, mut line, mut ahead) = (0, 1, Ahead::default());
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
        let early = ahead.take(text, at).map(|(put, length)| {
            put.apply(Place::Line(line), database);
            length
        });
        if early.is_none() && is_foreign(words.clone().letters()) {
            return ControlFlow::Break(());
        }
        let mut skips = false;
        let length = early.unwrap_or_else(|| match words.peek() {
            None => words.at,
            Some(b'\n' | b';') => words.at + 1,
            Some(b'#') => rest[words.at..].find('\n').map_or(rest.len(), |end| words.at + end),
            Some(_) if command(&mut words, Place::Line(line), database) => words.at,
            Some(_) => {
                (fenced, skips) = (true, true);
                next_command(rest)
            }
        });
        let starts_foreign = |command: &str| is_foreign(Words::script(command).letters());
        if skips && rest[..length].replace("\\\n", " ").split(['\n', ';']).any(starts_foreign) {
            return ControlFlow::Break(());
        }
        line += rest[..length].matches('\n').count();
        at += length;
    }
    ControlFlow::Continue(())
}

/// Carries out one command. Returns whether its end was found.
fn command(words: &mut Words, place: Place, database: &mut Database) -> bool {
    if let Err(cause) = carry_out(words, place, database) {
        database.report_damage(place, cause);
    }
    words.all(|word| word.is_ok())
}

/// Fails if the fault is not that of one object.
pub fn carry_out(words: &mut Words, place: Place, database: &mut Database) -> Result<(), String> {
    match &*required(words, "a command")? {
        "put" => Put::read(words).map(|put| put.apply(place, database)),
        "attr" => attr(words, place, database),
        "title" => joined(words).map(|title| database.title = title),
        "color" => joined(words).map(|entry| database.colors.extend(ColorRange::parse_all(&entry))),
        "rm" => remove(words, database),
        "units" | "find" | "dbfind" => joined(words).map(drop),
        other => Err(format!("{} is not a command of a BRL-CAD database", quoted(other))),
    }
}

fn joined(words: &mut Words) -> Result<String, String> {
    Ok(words.collect::<Result<Vec<_>, _>>()?.join(" "))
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
        None => database.warn(place, Some(&name), "it is given attributes, but no command has made it".into()),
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
