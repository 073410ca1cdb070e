//! The clear text of ISO 10303-21. A first pass finds each instance, and its fields are parsed when they are asked for.

use rustc_hash::FxHashMap;
use selvedge_kernel::meter::checkpoint;

use crate::read::limits;

#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    Unset,
    Number(f64),
    Link(u64),
    /// As the file spells it.
    Text(&'a str),
    /// An item of an enumeration, without its dots.
    Word(&'a str),
    List(Vec<Value<'a>>),
    /// What follows the name of a type.
    Typed(Vec<Value<'a>>),
}

/// An instance that is not parsed yet.
pub(super) struct Record<'a> {
    pub(super) id: u64,
    pub(super) line: usize,
    /// Its entity's name, or nothing for a complex instance.
    pub(super) kind: &'a str,
    pub(super) text: &'a str,
}

#[derive(Default)]
pub(super) struct Index<'a> {
    pub(super) records: Vec<Record<'a>>,
    pub(super) places: FxHashMap<u64, usize>,
    /// Lines at which the file is garbled or cut short, and how.
    pub(super) damage: Vec<(usize, String)>,
}

/// A text without the spaces and comments at its start.
pub(super) fn skip(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let Some(rest) = text.strip_prefix("/*") else { return text };
        text = rest.split_once("*/").map_or("", |(_, rest)| rest);
    }
}

/// The name at the start of a text, and the rest.
fn name(text: &str) -> (&str, &str) {
    text.split_at(
        text.bytes().position(|byte| !byte.is_ascii_alphanumeric() && !b"_!".contains(&byte)).unwrap_or(text.len()),
    )
}

/// The place of the semicolon that ends a statement. A quote that is never closed ends at the next line with an instance.
fn end_of(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    loop {
        at += bytes.get(at..)?.iter().position(|byte| b";'/".contains(byte))?;
        at += match &bytes[at..] {
            [b';', ..] => return Some(at),
            [b'/', b'*', ..] => text[at + 2..].find("*/")? + 4,
            [b'\'', ..] => {
                let quoted = text[at + 1..].split('\'').next()?;
                if let Some(cut) = quoted.find(");\n#") {
                    return Some(at + cut + 2);
                }
                quoted.len() + 2
            }
            _ => 1,
        };
    }
}

impl<'a> Index<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let (mut index, mut rest, mut line, mut counted) = (Self::default(), text, 1, 0);
        let mut is_in_data = false;
        while index.damage.len() < limits::PROBLEMS {
            rest = skip(rest);
            let at = text.len() - rest.len();
            line +=
                text.as_bytes()[std::mem::replace(&mut counted, at)..at].iter().filter(|&&byte| byte == b'\n').count();
            if rest.get(..16).is_some_and(|start| start.eq_ignore_ascii_case("END-ISO-10303-21")) {
                break;
            }
            let Some(end) = end_of(rest) else {
                index.damage.push((line, "the file is cut short".into()));
                break;
            };
            let starts = |word: &str| name(rest).0.eq_ignore_ascii_case(word);
            if starts("DATA") || starts("ENDSEC") {
                is_in_data = starts("DATA");
            } else if (rest.starts_with('#') || (is_in_data && end > 0))
                && let Err(cause) = index.add(&rest[..end], line)
            {
                index.damage.push((line, cause));
            }
            rest = &rest[end + 1..];
        }
        index
    }

    fn add(&mut self, statement: &'a str, line: usize) -> Result<(), String> {
        if self.records.len().is_multiple_of(4096) {
            checkpoint();
        }
        let (number, rest) = name(statement.strip_prefix('#').unwrap_or_default());
        let (id, text) = number
            .parse()
            .ok()
            .zip(skip(rest).strip_prefix('=').map(skip))
            .ok_or("an instance does not start as #NUMBER=")?;
        if *self.places.entry(id).or_insert(self.records.len()) < self.records.len() {
            return Err(format!("#{id} is defined a second time"));
        }
        self.records.push(Record { id, line, kind: name(text).0, text });
        Ok(())
    }
}

struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn take(&mut self, sign: char) -> bool {
        self.0 = skip(self.0);
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn unexpected(&self) -> String {
        if self.0.is_empty() {
            "it ends too early".into()
        } else {
            format!("{} is not expected", selvedge_model::quoted(self.0))
        }
    }

    fn list(&mut self, level: usize) -> Result<Vec<Value<'a>>, String> {
        if level > limits::NESTING {
            return Err(format!("its brackets are past the limit of {} levels", limits::NESTING));
        } else if !self.take('(') {
            return Err(self.unexpected());
        }
        let mut items = Vec::new();
        while !self.take(')') {
            if !items.is_empty() && !self.take(',') {
                return Err(self.unexpected());
            }
            items.push(self.value(level)?);
        }
        Ok(items)
    }

    fn value(&mut self, level: usize) -> Result<Value<'a>, String> {
        self.0 = skip(self.0);
        let text = self.0;
        let (value, rest) = match text.as_bytes().first() {
            Some(b'(') => return self.list(level + 1).map(Value::List),
            Some(b'$' | b'*') => (Some(Value::Unset), &text[1..]),
            Some(b',' | b')') => (Some(Value::Unset), text),
            Some(b'#') => (name(&text[1..]).0.parse().ok().map(Value::Link), name(&text[1..]).1),
            Some(b'\'') => {
                let mut quotes = text.match_indices('\'').map(|(at, _)| at).skip(1).step_by(2);
                quotes
                    .find(|&at| !text[at + 1..].starts_with('\''))
                    .map_or((None, text), |at| (Some(Value::Text(&text[1..at])), &text[at + 1..]))
            }
            Some(b'"') => text[1..].split_once('"').map_or((None, text), |(_, rest)| (Some(Value::Unset), rest)),
            Some(b'.') if text[1..].starts_with(|next: char| next.is_ascii_alphabetic()) => {
                text[1..].split_once('.').map_or((None, text), |(word, rest)| (Some(Value::Word(word)), rest))
            }
            Some(b'0'..=b'9' | b'+' | b'-' | b'.') => {
                let (number, rest) = text.split_at(
                    text.bytes().position(|byte| !b"0123456789+-.eE\n".contains(&byte)).unwrap_or(text.len()),
                );
                // Some programs break their lines anywhere.
                let number = number.parse().or_else(|_| number.replace('\n', "").parse::<f64>());
                (number.ok().filter(|number| number.abs() < 1e100).map(Value::Number), rest)
            }
            _ => return self.typed(level).map(|(_, fields)| Value::Typed(fields)),
        };
        let value = value.ok_or_else(|| self.unexpected())?;
        self.0 = rest;
        Ok(value)
    }

    fn typed(&mut self, level: usize) -> Result<(&'a str, Vec<Value<'a>>), String> {
        let kind;
        (kind, self.0) = name(skip(self.0));
        if kind.is_empty() { Err(self.unexpected()) } else { Ok((kind, self.list(level + 1)?)) }
    }
}

impl<'a> Record<'a> {
    /// Its entity with all fields, or for a complex instance each entity with its own.
    pub(super) fn parse(&self) -> Result<Vec<(&'a str, Vec<Value<'a>>)>, String> {
        let (mut parser, mut parts) = (Parser(self.text), Vec::new());
        let is_complex = parser.take('(');
        while parts.is_empty() || (is_complex && !parser.take(')')) {
            parts.push(parser.typed(0)?);
        }
        if skip(parser.0).is_empty() { Ok(parts) } else { Err(parser.unexpected()) }
    }
}

/// What the escapes of a text stand for.
pub(super) fn unescape(spelling: &str) -> String {
    let spelling = spelling.replace('\n', "").replace("''", "'");
    let (mut text, mut rest) = (String::new(), &*spelling);
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        let codes = |digits: &str, width: usize| {
            digits
                .as_bytes()
                .chunks(width)
                .map(|own| u32::from_str_radix(std::str::from_utf8(own).ok()?, 16).ok())
                .collect::<Option<Vec<_>>>()
        };
        let run = |start: &str, width: usize| {
            let (digits, rest) = escape.strip_prefix(start)?.split_at_checked(escape[start.len()..].find('\\')?)?;
            Some((codes(digits, width)?, rest.strip_prefix("\\X0\\")?))
        };
        let letters =
            |(codes, rest): (Vec<u32>, _)| (String::from_iter(codes.into_iter().filter_map(char::from_u32)), rest);
        let found = run("X2\\", 4)
            .map(|(codes, rest)| {
                (String::from_utf16_lossy(&Vec::from_iter(codes.into_iter().map(|code| code as u16))), rest)
            })
            .or_else(|| run("X4\\", 8).map(letters))
            .or_else(|| Some(letters((codes(escape.strip_prefix("X\\")?.get(..2)?, 2)?, &escape[4..]))))
            .or_else(|| {
                Some(letters((
                    vec![128 + u32::from(escape.strip_prefix("S\\")?.get(..1)?.as_bytes()[0])],
                    &escape[3..],
                )))
            });
        let (own, after) = found.unwrap_or_else(|| ("\\".into(), escape.strip_prefix('\\').unwrap_or(escape)));
        (text, rest) = (text + &own, after);
    }
    text + rest
}
