//! A cell's formula in its surfaces. A complement binds tightest, then an intersection, which has no sign, then a union.

use selvedge_model::quoted;
use selvedge_model::zone::Zone;

use super::Allowance;
use crate::read::limits;

/// The signs of one format.
#[derive(Clone, Copy)]
pub struct Signs {
    pub union: char,
    pub complement: char,
    /// Whether a bare number after the complement's sign is a cell.
    pub has_cells: bool,
}

/// What a formula names.
pub enum Atom<'a> {
    /// The negative side of a surface.
    Surface(&'a str),
    /// The outside of a cell.
    NotCell(&'a str),
}

struct Parser<'a, F> {
    rest: &'a str,
    signs: Signs,
    resolve: F,
}

/// The zone of a formula. An empty one is all of space.
pub fn parse<'a>(
    text: &'a str,
    signs: Signs,
    resolve: impl FnMut(Atom<'a>) -> Result<Zone, String>,
) -> Result<Zone, String> {
    if text.trim().is_empty() {
        return Ok(Zone::constant(true));
    }
    let mut parser = Parser { rest: text, signs, resolve };
    let zone = parser.union(0)?;
    match parser.rest {
        "" if zone.size()[1] <= 2 * limits::NESTING => Ok(zone),
        "" => Err(too_deep()),
        rest => Err(format!("its formula has a bracket too many at {}", quoted(rest))),
    }
}

fn too_deep() -> String {
    format!("its formula is past the limit of {} levels", limits::NESTING)
}

/// A copy of a zone, which counts towards the limit on all of them.
pub fn copy(zone: &Zone, allowance: &mut Allowance) -> Result<Zone, String> {
    allowance.spend(zone.size()[0]).map(|()| zone.clone())
}

impl<'a, F: FnMut(Atom<'a>) -> Result<Zone, String>> Parser<'a, F> {
    fn eat(&mut self, sign: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn union(&mut self, level: usize) -> Result<Zone, String> {
        let (mut terms, mut factors) = (Vec::new(), Vec::new());
        loop {
            factors.push(self.factor(level)?);
            if self.eat(self.signs.union) {
                terms.push(Zone::all(std::mem::take(&mut factors)));
            } else if self.rest.is_empty() || self.rest.starts_with(')') {
                return Ok(Zone::join(false, terms.into_iter().chain([Zone::all(factors)])));
            }
        }
    }

    fn number(&mut self) -> Result<&'a str, String> {
        let end = self.rest.find(|own: char| !own.is_ascii_digit() && own != '.').unwrap_or(self.rest.len());
        match self.rest.split_at(end) {
            ("", "") => Err("its formula ends where a surface should be".into()),
            ("", rest) => Err(format!("its formula has {} where a surface should be", quoted(rest.trim_end()))),
            (number, rest) => {
                self.rest = rest;
                Ok(number)
            }
        }
    }

    fn factor(&mut self, level: usize) -> Result<Zone, String> {
        if level >= limits::NESTING {
            Err(too_deep())
        } else if self.eat(self.signs.complement) {
            self.rest = self.rest.trim_start();
            if self.signs.has_cells && !self.rest.starts_with('(') {
                return self.number().and_then(|cell| (self.resolve)(Atom::NotCell(cell)));
            }
            Ok(!&self.factor(level + 1)?)
        } else if self.eat('(') {
            let zone = self.union(level + 1)?;
            self.eat(')').then_some(zone).ok_or_else(|| "its formula has a bracket that is never closed".into())
        } else {
            let is_inside = !self.eat('+') && self.eat('-');
            let inside = self.number().and_then(|surface| (self.resolve)(Atom::Surface(surface)))?;
            Ok(if is_inside { inside } else { !&inside })
        }
    }
}
