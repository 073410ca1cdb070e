//! The syntax of `.csg`: calls with literal arguments, each ended by a semicolon or followed by its children in braces.

use std::borrow::Cow;

use selvedge_model::quoted;

use crate::read::number::Number;

/// Lists nest two deep at most in any node.
const DEEPEST_LIST: usize = 8;

#[derive(Clone, Debug)]
pub(super) enum Value<'a> {
    /// With how far it may be from what was meant, if it has just the six digits that OpenSCAD writes.
    Number(Number, f32),
    /// `inf` or `nan`.
    NotFinite,
    Bool(bool),
    Text(Cow<'a, str>),
    List(Vec<Value<'a>>),
    Undefined,
}

/// The start of a node.
pub(super) struct Call<'a> {
    pub(super) line: usize,
    /// The signs `%`, `#`, `*` and `!` before it.
    pub(super) modifiers: String,
    pub(super) name: &'a str,
    /// Those without a name have an empty one.
    pub(super) arguments: Vec<(&'a str, Value<'a>)>,
    /// From its name to its closing bracket.
    pub(super) text: &'a str,
}

pub(super) enum Token<'a> {
    Call(Call<'a>),
    /// One of `;`, `{` and `}`.
    Mark(u8),
    End,
}

pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    /// A place that the lines have been counted up to, and its line.
    counted: (usize, usize),
}

/// The names of a node's first arguments, which may be left out, unless there is no such node.
pub(super) fn parameters(node: &str) -> Option<&'static [&'static str]> {
    Some(match node {
        "group" | "union" | "difference" | "intersection" | "render" | "hull" | "minkowski" | "fill" | "roof" => &[],
        "multmatrix" => &["m"],
        "color" => &["c"],
        "cube" | "square" => &["size", "center"],
        "sphere" | "circle" | "offset" => &["r"],
        "cylinder" => &["h", "r1", "r2", "center"],
        "polyhedron" => &["points", "faces"],
        "polygon" => &["points", "paths"],
        "text" => &["text", "size", "font"],
        "linear_extrude" => &["height"],
        "rotate_extrude" => &["angle"],
        "projection" => &["cut"],
        "resize" => &["newsize", "auto"],
        "import" | "surface" => &["file"],
        _ => return None,
    })
}

/// Whether some text starts as a `.csg` file does.
pub(super) fn starts_with_node(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    scanner.modifiers();
    let name = scanner.word();
    scanner.eat(b'(') && parameters(name).is_some()
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, at: 0, counted: (0, 1) }
    }

    pub(super) fn line(&mut self) -> usize {
        let (from, line) = self.counted;
        self.counted = (
            self.at,
            line + self.text.as_bytes()[from.min(self.at)..self.at].iter().filter(|&&byte| byte == b'\n').count(),
        );
        self.counted.1
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next byte that is no space and in no comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = self.rest().trim_start_matches(|own: char| own.is_whitespace() || own == '\u{feff}');
            let after = |end: &str| rest[2..].find(end).map_or(rest.len(), |length| length + 2 + end.len());
            let comment = match rest.as_bytes() {
                [b'/', b'/', ..] => after("\n"),
                [b'/', b'*', ..] => after("*/"),
                _ => 0,
            };
            self.at = self.text.len() - rest.len() + comment;
            if comment == 0 {
                return rest.bytes().next();
            }
        }
    }

    fn eat(&mut self, wanted: u8) -> bool {
        let is_there = self.peek() == Some(wanted);
        self.at += usize::from(is_there);
        is_there
    }

    fn take_while(&mut self, fits: impl Fn(u8) -> bool) -> &'a str {
        self.peek();
        let rest = self.rest();
        let length = rest.bytes().take_while(|&byte| fits(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn word(&mut self) -> &'a str {
        self.take_while(|byte| byte.is_ascii_alphanumeric() || b"_$".contains(&byte))
    }

    fn modifiers(&mut self) -> String {
        std::iter::from_fn(|| b"%#*!".iter().find(|&&sign| self.eat(sign)).map(|&sign| char::from(sign))).collect()
    }

    fn unexpected(&mut self, wanted: &str) -> String {
        match self.peek() {
            None => format!("the file ends where {wanted} should be"),
            Some(_) => {
                let found = quoted(self.rest().lines().next().unwrap_or_default());
                format!(
                    "{found} stands where {wanted} should be; a file with variables or modules needs a name that ends in .scad"
                )
            }
        }
    }

    /// The text after an opening quote. OpenSCAD writes that of a `text` node as it is, with any quotes in it.
    fn string(&mut self, name: &str) -> Result<Value<'a>, String> {
        const AFTER_TEXT: &str = "\", size = ";
        let rest = self.rest();
        let raw_end = (name == "text").then(|| rest.find(AFTER_TEXT)).flatten();
        if let Some(end) = raw_end.filter(|&end| !rest[..end].contains("(text = \"") && !rest[..end].contains(");\n")) {
            self.at += end + 1;
            return Ok(Value::Text(rest[..end].into()));
        }
        let (mut text, mut letters) = (String::new(), rest.char_indices());
        while let Some((offset, letter)) = letters.next() {
            match letter {
                '"' => {
                    self.at += offset + 1;
                    return Ok(Value::Text(text.into()));
                }
                '\\' => text.extend(letters.next().map(|(_, next)| match next {
                    'n' => '\n',
                    't' => '\t',
                    'r' => '\r',
                    other => other,
                })),
                other => text.push(other),
            }
        }
        Err("a string has no closing quote".into())
    }

    fn value(&mut self, name: &str, depth: usize) -> Result<Value<'a>, String> {
        if self.eat(b'"') {
            return self.string(name);
        } else if self.eat(b'[') {
            (depth < DEEPEST_LIST)
                .then_some(())
                .ok_or_else(|| format!("lists are nested past the limit of {DEEPEST_LIST} levels"))?;
            return self.items(b']', |scanner| scanner.value("", depth + 1)).map(Value::List);
        }
        let start = self.at;
        let word = self.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        Ok(match word.trim_start_matches('-') {
            "true" | "false" => Value::Bool(word == "true"),
            "undef" => Value::Undefined,
            "inf" | "nan" => Value::NotFinite,
            digits if digits.starts_with(|first: char| first.is_ascii_digit() || ".+".contains(first)) => {
                let decimals = digits
                    .split_once('.')
                    .filter(|_| digits.len() == 7 && !digits.starts_with('0') && !digits.contains(['e', 'E']));
                Value::Number(
                    Number::parse(word)?,
                    decimals.map_or(0.0, |(_, decimals)| 0.5 / 10f32.powi(decimals.len() as i32)),
                )
            }
            _ => {
                self.at = start;
                return Err(self.unexpected("a value"));
            }
        })
    }

    /// Items with commas between them, up to a closing bracket.
    fn items<T>(&mut self, end: u8, item: impl Fn(&mut Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        let mut items = Vec::new();
        while !self.eat(end) {
            items.push(item(self)?);
            if !self.eat(b',') && self.peek() != Some(end) {
                return Err(self.unexpected(&format!("a comma or {}", char::from(end))));
            }
        }
        Ok(items)
    }

    fn argument(&mut self) -> Result<(&'a str, Value<'a>), String> {
        let (start, mut name) = (self.at, self.word());
        if name.is_empty() || !self.eat(b'=') {
            (self.at, name) = (start, "");
        }
        Ok((name, self.value(name, 0)?))
    }

    pub(super) fn token(&mut self) -> Result<Token<'a>, String> {
        match self.peek() {
            None => return Ok(Token::End),
            Some(mark @ (b';' | b'{' | b'}')) => {
                self.at += 1;
                return Ok(Token::Mark(mark));
            }
            Some(_) => {}
        }
        let modifiers = self.modifiers();
        let (line, start, name) = (self.line(), self.at, self.word());
        if name.is_empty() || !self.eat(b'(') {
            self.at = start;
            return Err(self.unexpected("a node"));
        }
        let arguments = self.items(b')', Self::argument)?;
        Ok(Token::Call(Call { line, modifiers, name, arguments, text: &self.text[start..self.at] }))
    }
}
