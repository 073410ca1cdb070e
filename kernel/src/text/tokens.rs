//! Splits a text into numbers, names and signs. Typographic signs mean what their plain forms do.

use super::{Place, Relation, SyntaxError};

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    Number,
    Name,
    Superscript,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Relation(Relation),
    /// A comma or a semicolon.
    Comma,
    Break,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub place: Place,
}

/// Longer signs come before their prefixes.
const SIGNS: [(&[&str], TokenKind); 11] = [
    (&["**", "^"], TokenKind::Power),
    (&["*", "×", "·", "⋅", "∗"], TokenKind::Times),
    (&["+"], TokenKind::Plus),
    (&["-", "−", "–"], TokenKind::Minus),
    (&["/", "÷"], TokenKind::Over),
    (&["("], TokenKind::Open),
    (&[")"], TokenKind::Close),
    (&[",", ";"], TokenKind::Comma),
    (&["==", "="], TokenKind::Relation(Relation::Equal)),
    (&["<=", "≤"], TokenKind::Relation(Relation::AtMost)),
    (&[">=", "≥"], TokenKind::Relation(Relation::AtLeast)),
];

/// The tokens, of which the last is `End`. A `#` starts a comment.
pub(super) fn split(text: &str) -> Result<Vec<Token<'_>>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut end = Place::START;
    for (line, number) in text.split('\n').zip(1..) {
        let mut rest = line.split('#').next().unwrap_or_default();
        let mut place = Place { line: number, column: 1 };
        while let Some(first) = rest.chars().next() {
            let mut text = &rest[..first.len_utf8()];
            if !first.is_whitespace() && !['\u{feff}', '\u{200b}'].contains(&first) {
                let (kind, length) = token(rest, first).ok_or_else(|| place.error(complaint(first)))?;
                text = &rest[..length];
                tokens.push(Token { kind, text, place });
                end = Place { column: place.column + text.chars().count(), ..place };
            }
            place.column += text.chars().count();
            rest = &rest[text.len()..];
        }
        tokens.push(Token { kind: TokenKind::Break, text: "", place });
    }
    tokens.push(Token { kind: TokenKind::End, text: "", place: end });
    Ok(tokens)
}

fn complaint(character: char) -> String {
    match character {
        '<' | '>' => format!("strict inequalities are not supported: write `{character}=`"),
        _ => format!("`{}` has no meaning in a polynomial", character.escape_debug()),
    }
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

fn token(text: &str, first: char) -> Option<(TokenKind, usize)> {
    let digits = |from: usize| from + run(&text[from..], |character| character.is_ascii_digit());
    if first.is_ascii_digit() || (first == '.' && digits(1) > 1) {
        let mantissa = if text[digits(0)..].starts_with('.') { digits(digits(0) + 1) } else { digits(0) };
        let marks = ["e-", "e+", "e", "E-", "E+", "E"].into_iter().filter(|mark| text[mantissa..].starts_with(mark));
        let exponent = marks.map(|mark| mantissa + mark.len()).find(|&start| digits(start) > start);
        return Some((TokenKind::Number, exponent.map_or(mantissa, digits)));
    }
    if SUPERSCRIPTS.contains(&first) {
        return Some((TokenKind::Superscript, run(text, |character| SUPERSCRIPTS.contains(&character))));
    }
    if first.is_alphabetic() || first == '_' {
        return Some((TokenKind::Name, run(text, |c| (c.is_alphanumeric() || c == '_') && !SUPERSCRIPTS.contains(&c))));
    }
    SIGNS.iter().find_map(|(signs, kind)| Some((*kind, signs.iter().find(|sign| text.starts_with(**sign))?.len())))
}
