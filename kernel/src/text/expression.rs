//! The grammar, by recursive descent. Each rule expands its expression as it goes.
//!
//! ```text
//! statement = sum [relation sum]...
//! sum       = product [(+ | -) product]...
//! product   = signed [(* | /) signed | power]...
//! signed    = [+ | -]... power
//! power     = atom [^ signed | superscript]
//! atom      = number | name | ( sum )
//! ```

use rug::Rational;
use rustc_hash::FxHashSet;

use super::tokens::{SUPERSCRIPTS, Token, TokenKind};
use super::{Fraction, Relation, Statement, SyntaxError};
use crate::number::Numeral;
use crate::polynomial::Multi;

const DEEPEST_NESTING: usize = 20_000;
const LARGEST_POWER_OF_TEN: u32 = 1_000_000;

struct Parser<'a> {
    /// The last is `End`, and is never passed.
    tokens: &'a [&'a Token<'a>],
    variables: &'a [String],
    /// The names that stand somewhere with no bracket after them.
    factors: FxHashSet<&'a str>,
    depth: usize,
}

pub(super) fn statements(tokens: &[&Token], variables: &[String]) -> Result<Vec<Statement>, SyntaxError> {
    let alone = tokens.windows(2).filter(|pair| pair[0].kind == TokenKind::Name && pair[1].kind != TokenKind::Open);
    let mut parser = Parser { tokens, variables, factors: alone.map(|pair| pair[0].text).collect(), depth: 0 };
    let mut list = Vec::new();
    while parser.peek().kind != TokenKind::End {
        if parser.accept(TokenKind::Break).or_else(|| parser.accept(TokenKind::Comma)).is_none() {
            parser.statement(&mut list)?;
        }
    }
    Ok(list)
}

fn unexpected(token: &Token, expected: &str) -> SyntaxError {
    token.place.error(match token.kind {
        TokenKind::Break | TokenKind::End => format!("expected {expected} before the end of the line"),
        _ => format!("expected {expected}, and found `{}`", token.text.chars().take(20).collect::<String>()),
    })
}

/// A decimal number, exactly.
fn decimal(token: &Token) -> Result<Rational, SyntaxError> {
    let numeral = Numeral::scan(token.text).ok_or_else(|| unexpected(token, "a number"))?;
    if numeral.written_exponent.unsigned_abs() > u64::from(LARGEST_POWER_OF_TEN) {
        return Err(token.place.error(format!("the exponent passes the limit of {LARGEST_POWER_OF_TEN}")));
    }
    Ok(numeral.value())
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &'a Token<'a> {
        self.tokens[0]
    }

    fn accept(&mut self, kind: TokenKind) -> Option<&'a Token<'a>> {
        let token = Some(self.peek()).filter(|token| token.kind == kind)?;
        self.tokens = &self.tokens[1..];
        Some(token)
    }

    fn constant(&self, value: impl Into<Rational>) -> Fraction {
        Multi::constant(self.variables.len(), value).into()
    }

    /// A chain such as `0 <= x <= 1` gives one statement for each link.
    fn statement(&mut self, list: &mut Vec<Statement>) -> Result<(), SyntaxError> {
        let (place, earlier) = (self.peek().place, list.len());
        let mut left = self.sum()?;
        while let kind @ TokenKind::Relation(relation) = self.peek().kind {
            self.accept(kind);
            let right = self.sum()?;
            list.push(Statement { place, sides: [std::mem::replace(&mut left, right.clone()), right], relation });
        }
        if list.len() == earlier {
            list.push(Statement { place, sides: [left, self.constant(0)], relation: Relation::Equal });
        }
        match self.peek().kind {
            TokenKind::Comma | TokenKind::Break | TokenKind::End => Ok(()),
            TokenKind::Close => Err(self.peek().place.error("this `)` closes nothing")),
            _ => Err(unexpected(self.peek(), "an operator, or a comma between polynomials")),
        }
    }

    fn sum(&mut self) -> Result<Fraction, SyntaxError> {
        let mut sum = self.product()?;
        while let Token { kind: TokenKind::Plus | TokenKind::Minus, place, .. } = *self.peek() {
            sum = sum.plus(self.product()?, place)?;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Fraction, SyntaxError> {
        let mut line = self.peek().place.line;
        let mut product = self.signed()?;
        loop {
            let Token { kind, place, .. } = *self.peek();
            let implied = matches!(kind, TokenKind::Name | TokenKind::Open) && place.line == line;
            if !implied && self.accept(TokenKind::Times).or_else(|| self.accept(TokenKind::Over)).is_none() {
                return Ok(product);
            }
            line = self.peek().place.line;
            let factor = self.signed()?;
            product = product.times(&if kind == TokenKind::Over { factor.inverse(place)? } else { factor }, place)?;
        }
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Result<Fraction, SyntaxError> {
        let mut negative = false;
        while let Some(sign) = self.accept(TokenKind::Plus).or_else(|| self.accept(TokenKind::Minus)) {
            negative ^= sign.kind == TokenKind::Minus;
        }
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(self.peek().place.error(format!("the nesting passes the limit of {DEEPEST_NESTING} levels")));
        }
        let value = stacker::maybe_grow(64 << 10, 1 << 20, || self.power())?;
        self.depth -= 1;
        Ok(if negative { value.negated() } else { value })
    }

    fn power(&mut self) -> Result<Fraction, SyntaxError> {
        let base = self.atom()?;
        let place = self.peek().place;
        let exponent = if let Some(raised) = self.accept(TokenKind::Superscript) {
            let digits =
                raised.text.chars().filter_map(|raised| SUPERSCRIPTS.iter().position(|&digit| digit == raised));
            Some(digits.fold(Rational::new(), |number, digit| number * 10u32 + digit as u32))
        } else if self.accept(TokenKind::Power).is_some() {
            self.signed()?.as_constant()
        } else {
            return Ok(base);
        };
        let exponent =
            exponent.filter(Rational::is_integer).ok_or_else(|| place.error("an exponent must be an integer"))?;
        let exponent = exponent.numer().to_i32().filter(|&exponent| exponent > i32::MIN);
        base.power(exponent.ok_or_else(|| place.error("the exponent is too large"))?, place)
    }

    /// Whether a name is applied to the bracket that comes next, as in `sin(x)`, `p(x)`, `p(-1)` or `f(x + 1)`. Any
    /// other letter before a sum is a factor, as in `x(x - 1)`.
    fn is_function(&self, name: &str) -> bool {
        let inside = self.tokens[1..].iter().map(|token| token.kind).filter(|&kind| kind != TokenKind::Minus);
        let is_argument = matches!(
            inside.take(2).collect::<Vec<_>>()[..],
            [TokenKind::Name | TokenKind::Number, TokenKind::Close | TokenKind::Comma]
        );
        let is_usual = name.starts_with(['f', 'g', 'F', 'G']) && !self.factors.contains(name);
        is_argument || is_usual || name.chars().filter(|c| c.is_alphabetic()).count() > 1
    }

    fn atom(&mut self) -> Result<Fraction, SyntaxError> {
        if let Some(number) = self.accept(TokenKind::Number) {
            return Ok(self.constant(decimal(number)?));
        }
        if let Some(name) = self.accept(TokenKind::Name) {
            if self.peek().kind == TokenKind::Open && self.is_function(name.text) {
                let cause = format!(
                    "`{}` looks like a function: write only its polynomial, or write `*` for a product",
                    name.text
                );
                return Err(name.place.error(cause));
            }
            let index = self.variables.iter().position(|variable| variable == name.text);
            let index = index
                .ok_or_else(|| name.place.error(format!("`{}` is not among the declared variables", name.text)))?;
            return Ok(Multi::variable(self.variables.len(), index).into());
        }
        let open =
            self.accept(TokenKind::Open).ok_or_else(|| unexpected(self.peek(), "a number, a variable or `(`"))?;
        let inner = self.sum()?;
        self.accept(TokenKind::Close).map(|_| inner).ok_or_else(|| open.place.error("this `(` is not closed"))
    }
}
