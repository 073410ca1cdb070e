//! The arguments of `in`. Those that its own line lacks come from the lines after it, as answers to MGED's prompts.

use rug::Rational;
use selvedge_model::csg::Vector;
use selvedge_model::quoted;

use super::commands::{Argument, Command, Commands, too_many_words};
use super::recognition::is_known;
use crate::read::brlcad::solid::{Parameters, Record, SolidType};
use crate::read::brlcad::tcl::words::Word;
use crate::read::limits;
use crate::read::number::Number;

pub struct Answers<'a, 'b> {
    /// What is left of the last line.
    words: std::vec::IntoIter<Argument<'a>>,
    /// Whether another line may follow.
    is_open: bool,
    commands: &'b mut Commands<'a>,
    taken: usize,
    /// The millimetres in a length.
    pub unit: &'b Rational,
    /// What the user should know about a solid that is made.
    pub warnings: Vec<String>,
}

fn starts_with_number(line: &Command) -> bool {
    line.word(0).starts_with(|c: char| c.is_ascii_digit() || matches!(c, '-' | '+' | '.'))
}

impl<'a, 'b> Answers<'a, 'b> {
    /// The words of a command after the first `skipped`, and then the `commands` after it.
    pub fn new(mut command: Command<'a>, skipped: usize, commands: &'b mut Commands<'a>, unit: &'b Rational) -> Self {
        command.words.drain(..skipped);
        let (words, is_open) = (command.words.into_iter(), command.ends_line);
        Self { words, is_open, commands, taken: 0, unit, warnings: Vec::new() }
    }

    /// Goes on to the next line, if it `fits`. Any other is left to be read as a command.
    fn take_line(&mut self, fits: fn(&Command) -> bool) -> bool {
        const COMMENT: &str = "a comment among its arguments is passed over; MGED differs, and takes it for arguments";
        let mut ahead = self.commands.clone();
        let Some(line) = ahead.next().filter(|line| line.fault.is_none() && fits(line)) else { return false };
        if line.follows_comment && self.warnings.iter().all(|warning| warning != COMMENT) {
            self.warnings.push(COMMENT.into());
        }
        (*self.commands, self.is_open, self.words) = (ahead, line.ends_line, line.words.into_iter());
        true
    }

    fn next(&mut self, what: &str, fits: fn(&Command) -> bool) -> Result<Argument<'a>, String> {
        if self.taken == limits::WORDS {
            return Err(too_many_words());
        }
        if self.words.len() == 0 && self.is_open {
            self.take_line(fits);
        }
        let word = self.words.next().ok_or_else(|| match self.taken {
            0..=2 => format!("'in' is cut short: {what} is missing"),
            taken => format!("'in' is cut short: {what} is missing after {} of the solid's arguments", taken - 2),
        })?;
        self.taken += 1;
        Ok(word)
    }

    pub fn argument(&mut self, what: &str) -> Result<Argument<'a>, String> {
        self.next(what, |line| line.words.len() == 1 || !is_known(line.word(0)))
    }

    pub fn word(&mut self, what: &str) -> Result<Word<'a>, String> {
        self.argument(what).map(|word| word.text)
    }

    /// A number that no unit scales.
    pub fn scalar(&mut self) -> Result<Rational, String> {
        Number::parse(&self.next("a number", starts_with_number)?.text).map(|number| number.exact())
    }

    /// A whole number that is at least `least`.
    pub fn count(&mut self, what: &str, least: usize) -> Result<usize, String> {
        let text = self.next(what, starts_with_number)?.text;
        let value = Some(Number::parse(&text)?.exact()).filter(Rational::is_integer);
        let count = value.and_then(|value| value.numer().to_u32()).map(|count| count as usize);
        let wrong =
            || format!("{what} is {}, and has to be a whole number from {least} to {}", quoted(&text), u32::MAX);
        count.filter(|&count| count >= least).ok_or_else(wrong)
    }

    /// A length, in millimetres.
    pub fn length(&mut self) -> Result<Rational, String> {
        Ok(self.scalar()? * self.unit)
    }

    /// Three numbers that no unit scales.
    pub fn direction(&mut self) -> Result<Vector, String> {
        Ok(Vector([self.scalar()?, self.scalar()?, self.scalar()?]))
    }

    /// A point or a vector, in millimetres.
    pub fn vector(&mut self) -> Result<Vector, String> {
        Ok(&self.direction()? * self.unit)
    }

    /// The words that are left on the line, short of one that starts a comment.
    pub fn surplus(&self) -> usize {
        self.words.as_slice().iter().take_while(|word| !word.text.starts_with('#')).count()
    }

    /// Passes over the rest of the line and the lines of numbers after it, for a solid that is not made.
    pub fn skip(&mut self) {
        while self.take_line(starts_with_number) {}
        self.words = Vec::new().into_iter();
        self.warnings.clear();
    }
}

/// Fails with the cause unless a rule of `in` holds.
pub fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("'in' refuses it: {otherwise}")) }
}

/// A solid whose numbers are some vectors, and then some others.
pub fn solid<'v>(
    kind: SolidType,
    vectors: impl IntoIterator<Item = &'v Vector>,
    others: impl IntoIterator<Item = Rational>,
) -> Result<Record, String> {
    let checked = |value: Rational| match value.to_f64().abs() < libm::exp10(limits::LARGEST_EXPONENT as f64) {
        true => Ok(value.into()),
        false => Err(format!("one of its lengths is past the limit of 1e{} mm", limits::LARGEST_EXPONENT)),
    };
    let values = vectors.into_iter().flat_map(|vector| vector.0.clone()).chain(others);
    Parameters::body(kind, values.map(checked).collect::<Result<_, _>>()?)
}
