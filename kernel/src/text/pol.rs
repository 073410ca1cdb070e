//! MPSolve's `.pol` files, for a polynomial by its coefficients.
//!
//! Version 3 starts with options such as `Degree=5;`. Version 2 starts with three letters (dense or sparse, real or
//! complex, and integer, quotient or float), a precision and the degree. A `!` starts a comment. Decimals are exact.

use std::iter::Peekable;

use rug::Rational;
use smallvec::smallvec;

use super::{Place, SyntaxError, number};
use crate::polynomial::Multi;

const HIGHEST_DEGREE: u32 = 100_000;

#[derive(Default)]
struct Layout {
    degree: Option<u32>,
    sparse: bool,
    real: bool,
    /// Whether a number is a numerator and a denominator with space between.
    paired: bool,
}

struct Words<'a, I: Iterator<Item = (&'a str, Place)>> {
    words: Peekable<I>,
    last: Place,
}

/// The polynomial in two variables, of which the second is `i`. `None` if the text does not start as such a file does.
pub(super) fn parse(text: &str) -> Option<Result<Multi, SyntaxError>> {
    let words = text.lines().zip(1..).flat_map(|(line, number)| {
        let pieces =
            line.split('!').next().unwrap_or_default().split_inclusive(|c: char| c.is_whitespace() || ";=".contains(c));
        let placed = pieces.scan(1, move |column, piece| {
            let place = Place { line: number, column: std::mem::replace(column, *column + piece.chars().count()) };
            Some((piece.trim_end_matches([';', '=']).trim(), place))
        });
        placed.filter(|(word, _)| !word.is_empty())
    });
    let mut words = Words { words: words.peekable(), last: Place::START };
    let first = words.words.peek()?.0.to_ascii_lowercase();
    let options =
        "degree monomial secular chebyshev dense sparse real complex integer rational floatingpoint precision";
    let layout = match *first.as_bytes() {
        [density @ (b'd' | b's'), field @ (b'r' | b'c'), kind @ (b'i' | b'q' | b'b' | b'f')]
            if !text.contains(['^', '*']) =>
        {
            words.old_header(Layout {
                degree: None,
                sparse: density == b's',
                real: field == b'r',
                paired: kind == b'q',
            })
        }
        _ if options.split(' ').any(|option| option == first) && text.contains(';') => words.header(),
        _ => return None,
    };
    Some(layout.and_then(|layout| words.terms(&layout)))
}

impl<'a, I: Iterator<Item = (&'a str, Place)>> Words<'a, I> {
    fn word(&mut self) -> Result<&'a str, SyntaxError> {
        let (word, place) =
            self.words.next().ok_or_else(|| self.last.error("the file ends after this, with numbers missing"))?;
        self.last = place;
        Ok(word)
    }

    fn count(&mut self, most: u32) -> Result<u32, SyntaxError> {
        let count = self.word()?.parse().ok().filter(|&count| count <= most);
        count.ok_or_else(|| self.last.error(format!("expected a whole number, at most {most}")))
    }

    fn number(&mut self, paired: bool) -> Result<Rational, SyntaxError> {
        let value = number(self.word()?).map_err(|_| self.last.error("expected a number"))?;
        match paired.then(|| self.number(false)).transpose()? {
            Some(divisor) if divisor.is_zero() => Err(self.last.error("this divides by zero")),
            divisor => Ok(divisor.into_iter().fold(value, |value, divisor| value / divisor)),
        }
    }

    fn old_header(&mut self, layout: Layout) -> Result<Layout, SyntaxError> {
        self.word()?;
        self.count(u32::MAX)?;
        let degree = Some(self.count(HIGHEST_DEGREE)?);
        if layout.sparse {
            self.count(u32::MAX)?;
        }
        Ok(Layout { degree, ..layout })
    }

    fn header(&mut self) -> Result<Layout, SyntaxError> {
        let mut layout = Layout::default();
        while self.words.peek().is_some_and(|(word, _)| word.starts_with(char::is_alphabetic)) {
            match self.word()?.to_ascii_lowercase().as_str() {
                "degree" => layout.degree = Some(self.count(HIGHEST_DEGREE)?),
                "precision" => drop(self.count(u32::MAX)?),
                density @ ("dense" | "sparse") => layout.sparse = density == "sparse",
                field @ ("real" | "complex") => layout.real = field == "real",
                "monomial" | "integer" | "rational" | "floatingpoint" => {}
                other => {
                    return Err(self
                        .last
                        .error(format!("the option `{other}` is not supported: only the monomial basis is")));
                }
            }
        }
        Ok(layout)
    }

    fn terms(&mut self, layout: &Layout) -> Result<Multi, SyntaxError> {
        let degree = layout.degree.ok_or_else(|| self.last.error("the option `Degree` is missing"))?;
        let (mut terms, mut next) = (Vec::new(), 0);
        while if layout.sparse { self.words.peek().is_some() } else { next <= degree } {
            let power = if layout.sparse { self.count(degree)? } else { next };
            for part in 0..if layout.real { 1 } else { 2 } {
                terms.push((smallvec![power, part], self.number(layout.paired)?));
            }
            next += 1;
        }
        if let Some((_, place)) = self.words.next() {
            return Err(place.error(format!("this is a number too many for degree {degree}")));
        }
        let poly = Multi::new(2, terms);
        if poly.degree_in(0) < degree {
            Err(self.last.error(format!("the coefficient of degree {degree} is zero or missing")))
        } else {
            Ok(poly)
        }
    }
}
