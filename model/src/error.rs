//! What can be wrong with a file, and where.

use std::fmt;

/// A position in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A line of a text file, counted from 1.
    Line(usize),
    /// An offset in a binary file, counted from 0.
    Byte(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(offset) => write!(f, "byte {offset}"),
        }
    }
}

/// A fault at one place in a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{file}: {place}: {}{cause}", .object.as_ref().map(|name| format!("{}: ", quoted(name))).unwrap_or_default())]
pub struct Problem {
    /// The file's name.
    pub file: String,
    /// Where the record starts.
    pub place: Place,
    /// The object concerned, if it is known.
    pub object: Option<String>,
    /// What is wrong.
    pub cause: String,
}

/// Why a model or one of its parts could not be read.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The file as a whole is of no use.
    #[error("{file}: {cause}")]
    Unreadable {
        /// The file's name.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// An object that is needed is corrupt, or past a limit.
    #[error(transparent)]
    Object(#[from] Problem),
    /// No object has the name asked for.
    #[error("{file}: no object is named {}; {}", quoted(.name), advice(.near))]
    UnknownObject {
        /// The file's name.
        file: String,
        /// The name asked for.
        name: String,
        /// Similar names, the closest first.
        near: Vec<String>,
    },
    /// No part has a path that starts as the one asked for.
    #[error("{file}: no part is at or under {}; `selvedge eval` prints the paths", quoted(.path))]
    UnknownPath {
        /// The file's name.
        file: String,
        /// The path asked for.
        path: String,
    },
}

/// Something about the input that changed the result.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Warning {
    /// The place or the primitive, and the cause.
    pub message: String,
    /// Whether something invalid was taken to be the empty set.
    pub invalid: bool,
    /// The node that kept its polygons for want of a curved form, if that is what it tells.
    pub faceted: Option<String>,
}

impl Warning {
    /// A warning about nothing that was faceted.
    pub fn new(message: String, invalid: bool) -> Self {
        Self { message, invalid, faceted: None }
    }
}

fn advice(near: &[String]) -> String {
    if near.is_empty() {
        return "`selvedge ls` lists the objects".into();
    }
    format!("did you mean {}?", near.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" or "))
}

/// Text from a file, made fit for a message: in quotes, short, and free of control characters.
pub fn quoted(text: &str) -> String {
    const SHOWN: usize = 80;
    let shown: String = text.chars().take(SHOWN).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let rest = if text.chars().nth(SHOWN).is_some() { "..." } else { "" };
    format!("'{shown}{rest}'")
}
