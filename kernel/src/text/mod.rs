//! The text of mathematics: systems of equations as people write them, or in msolve's form.
//!
//! ```
//! use selvedge_kernel::text::Statements;
//!
//! let statements = Statements::parse("x^2 + y**2 = 1\ny = 0.5x")?;
//! assert_eq!(statements.variables, ["x", "y"]);
//! assert_eq!(statements.equations()?[0].degree(), 2);
//!
//! let error = Statements::parse("x + y\n2 * * y").unwrap_err();
//! assert_eq!((error.place.line, error.place.column), (2, 5));
//! # Ok::<(), selvedge_kernel::text::SyntaxError>(())
//! ```

mod expression;
mod fraction;
mod pol;
mod problems;
mod tokens;

use std::collections::BTreeSet;

pub use fraction::Fraction;
pub use problems::{curves, surface, univariate};
use rug::Rational;
use tokens::{Token, TokenKind};

use crate::polynomial::Multi;

/// The most variables in one text.
pub const MOST_VARIABLES: usize = 256;

/// A position in a text. Both numbers start at 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Place {
    /// The start of a text.
    pub const START: Self = Self { line: 1, column: 1 };

    /// An error at this place.
    pub fn error(self, cause: impl Into<String>) -> SyntaxError {
        SyntaxError { place: self, cause: cause.into() }
    }
}

/// Why a text cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {}, column {}: {cause}", place.line, place.column)]
pub struct SyntaxError {
    /// Where the reading stopped.
    pub place: Place,
    /// What is wrong there.
    pub cause: String,
}

/// How the two sides of a statement compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `=`, which is also meant where there is one side only.
    Equal,
    /// `<=`.
    AtMost,
    /// `>=`.
    AtLeast,
}

/// An equation or an inequality.
#[derive(Clone, Debug)]
pub struct Statement {
    /// Where it starts.
    pub place: Place,
    /// Its left side, and its right side or zero.
    pub sides: [Fraction; 2],
    /// How they compare.
    pub relation: Relation,
}

impl Statement {
    /// The left side less the right, which must both be polynomials.
    pub fn difference(&self) -> Result<Multi, SyntaxError> {
        Ok(self.sides[0].polynomial()? - self.sides[1].polynomial()?)
    }
}

/// The content of a text.
#[derive(Clone, Debug)]
pub struct Statements {
    /// The names of the variables: as declared, or else in alphabetical order.
    pub variables: Vec<String>,
    /// At least one statement.
    pub list: Vec<Statement>,
}

impl Statements {
    /// Reads a text whose lines end in line feeds.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        Self::parse_with(text, &[])
    }

    /// The `implied` names need no declaration.
    fn parse_with(text: &str, implied: &[&str]) -> Result<Self, SyntaxError> {
        let tokens = tokens::split(text)?;
        let (mut variables, body) = match declaration(&tokens)? {
            Some((variables, body)) => {
                (variables, body.iter().filter(|token| token.kind != TokenKind::Break).collect())
            }
            None => (undeclared(&tokens)?, by_lines(&tokens)?),
        };
        let missing: Vec<_> =
            implied.iter().map(|&name| name.to_owned()).filter(|name| !variables.contains(name)).collect();
        variables.extend(missing);
        if variables.len() > MOST_VARIABLES {
            return Err(Place::START
                .error(format!("there are {} variables, and the limit is {MOST_VARIABLES}", variables.len())));
        }
        let list = expression::statements(&body, &variables)?;
        if list.is_empty() {
            return Err(Place::START.error("there is no polynomial"));
        }
        Ok(Self { variables, list })
    }

    /// The polynomials that are to be zero, and those that are to be zero or positive.
    pub fn constraints(&self) -> Result<[Vec<Multi>; 2], SyntaxError> {
        let [mut equations, mut inequalities] = [Vec::new(), Vec::new()];
        for statement in &self.list {
            match statement.relation {
                Relation::Equal => equations.push(statement.difference()?),
                Relation::AtLeast => inequalities.push(statement.difference()?),
                Relation::AtMost => inequalities.push(-&statement.difference()?),
            }
        }
        Ok([equations, inequalities])
    }

    /// A polynomial for each statement, all of which must be equations.
    pub fn equations(&self) -> Result<Vec<Multi>, SyntaxError> {
        let equation = |statement: &Statement| match statement.relation {
            Relation::Equal => statement.difference(),
            _ => Err(statement.place.error("this is an inequality, and only equations can be used here")),
        };
        self.list.iter().map(equation).collect()
    }
}

/// Reads one exact number, such as `-0.1`, `1e-9` or `2/3`.
pub fn number(text: &str) -> Result<Rational, SyntaxError> {
    match Statements::parse(text)?.equations()?.as_slice() {
        [only] if only.variables() == 0 && !text.contains('=') => only.as_constant(),
        _ => None,
    }
    .ok_or_else(|| Place::START.error("expected a number"))
}

type Declared<'a> = (Vec<String>, &'a [Token<'a>]);

/// The variables and the rest, if the text starts as msolve's do: with a line of names and a line with one number.
fn declaration<'a>(tokens: &'a [Token<'a>]) -> Result<Option<Declared<'a>>, SyntaxError> {
    let mut lines =
        tokens.split(|token| matches!(token.kind, TokenKind::Break | TokenKind::End)).filter(|line| !line.is_empty());
    let (Some(names), Some([characteristic] | [characteristic, Token { kind: TokenKind::Comma, .. }])) =
        (lines.next(), lines.next())
    else {
        return Ok(None);
    };
    let listed =
        names.iter().zip([TokenKind::Name, TokenKind::Comma].iter().cycle()).all(|(token, kind)| token.kind == *kind);
    if !listed || characteristic.kind != TokenKind::Number || (names.len() == 1 && lines.next().is_none()) {
        return Ok(None);
    }
    if characteristic.text != "0" {
        return Err(characteristic.place.error("the characteristic must be 0: only the rationals are supported"));
    }
    let mut variables = Vec::new();
    for name in names.iter().step_by(2).take(MOST_VARIABLES + 1) {
        if variables.iter().any(|known| known == name.text) {
            return Err(name.place.error(format!("`{}` is declared twice", name.text)));
        }
        variables.push(name.text.to_owned());
    }
    Ok(Some((
        variables,
        &tokens[tokens
            .partition_point(|token| token.kind != TokenKind::End && token.place.line <= characteristic.place.line)..],
    )))
}

fn undeclared(tokens: &[Token]) -> Result<Vec<String>, SyntaxError> {
    let names = tokens.iter().filter(|token| token.kind == TokenKind::Name);
    if let Some(pi) = names.clone().find(|name| ["pi", "Pi", "PI", "π"].contains(&name.text)) {
        return Err(pi.place.error("π is not rational: write it as a decimal"));
    }
    let sorted: BTreeSet<_> = names.map(|name| (name.text.to_lowercase(), name.text)).collect();
    Ok(sorted.into_iter().map(|(_, name)| name.to_owned()).collect())
}

/// The tokens without the line breaks that cannot end a statement: those after an operator or within brackets.
fn by_lines<'a>(tokens: &'a [Token<'a>]) -> Result<Vec<&'a Token<'a>>, SyntaxError> {
    for three in tokens.windows(3) {
        let adjacent = three[2].place == Place { column: three[1].place.column + 1, ..three[1].place };
        if adjacent && three[1].text == "," && three[0].kind == TokenKind::Number && three[2].kind == TokenKind::Number
        {
            return Err(three[1]
                .place
                .error("a comma between digits is ambiguous: write a decimal point, or one equation a line"));
        }
    }
    let (mut kept, mut depth) = (Vec::<&Token>::new(), 0);
    for token in tokens {
        depth += i64::from(token.kind == TokenKind::Open) - i64::from(token.kind == TokenKind::Close);
        let continued = || {
            kept.last().is_some_and(|last| matches!(last.kind, TokenKind::Plus | TokenKind::Minus | TokenKind::Times))
        };
        if token.kind != TokenKind::Break || !(depth > 0 || continued()) {
            kept.push(token);
        }
    }
    Ok(kept)
}

#[cfg(test)]
mod tests;
