//! Splits a deck into its three blocks of cards, in lower case and without comments.

use selvedge_model::{Place, Problem};

use crate::read::{Source, limits, text};

/// One card, with its continuation lines joined.
#[derive(Clone, Debug)]
pub struct Card {
    pub line: usize,
    pub text: String,
}

impl Card {
    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    /// Its first word, and the rest.
    pub fn split(&self) -> (&str, &str) {
        first_word(&self.text)
    }
}

pub fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    text.split_at(text.find([' ', '\n', '=', '(']).unwrap_or(text.len()))
}

/// The column of a line's first character, from 0. A tab goes on to a multiple of eight.
fn indent(line: &str) -> usize {
    let blanks = line.chars().take_while(|own| own.is_whitespace());
    blanks.fold(0, |column, own| if own == '\t' { column / 8 * 8 + 8 } else { column + 1 })
}

fn is_comment(line: &str) -> bool {
    let mut rest = line.trim_start().chars();
    indent(line) < 5 && matches!(rest.next(), Some('c' | 'C')) && rest.next().is_none_or(char::is_whitespace)
}

/// The title, and the numbered lines after it that are no comments.
pub fn body(text: &str) -> (&str, impl Iterator<Item = (usize, &str)>) {
    let mut lines = (1..).zip(text.lines());
    if text.trim_start_matches(' ').get(..8).is_some_and(|start| start.eq_ignore_ascii_case("message:")) {
        lines.find(|(_, line)| line.trim().is_empty());
    }
    (lines.next().map_or("", |(_, title)| title.trim()), lines.filter(|(_, line)| !is_comment(line)))
}

/// The cells, the surfaces and the data.
pub struct Deck<'a> {
    pub blocks: [Vec<Card>; 3],
    source: &'a Source<'a>,
    block: usize,
    allowance: usize,
}

impl<'a> Deck<'a> {
    pub fn new<'b>(source: &'a Source<'a>, lines: impl Iterator<Item = (usize, &'b str)>) -> Result<Self, Problem> {
        let mut deck = Self { blocks: Default::default(), source, block: 0, allowance: limits::EXPANSION };
        deck.read(&mut { lines }, 0).map(|()| deck)
    }

    fn read(&mut self, lines: &mut dyn Iterator<Item = (usize, &str)>, level: usize) -> Result<(), Problem> {
        let (mut goes_on, mut is_table) = (false, false);
        for (number, line) in lines {
            let (cards, content) = (&mut self.blocks[self.block], line.split('$').next().unwrap_or_default().trim());
            if line.trim().is_empty() {
                // Several blank lines count as one.
                self.block += usize::from(!cards.is_empty());
                (goes_on, is_table) = (false, false);
                if self.block == 3 {
                    self.block = 2;
                    break;
                }
                continue;
            }
            let text = content.trim_end_matches('&').replace('\t', " ");
            let is_row = is_table && text.starts_with(|own: char| own.is_ascii_digit());
            let continues = goes_on || is_row || indent(line) >= 5 || (self.block == 0 && text.starts_with('#'));
            match cards.last_mut() {
                _ if content.is_empty() => continue,
                Some(card) if continues => {
                    card.text.extend([if is_table { "\n" } else { " " }, &text.to_ascii_lowercase()])
                }
                _ if first_word(&text).0.eq_ignore_ascii_case("read") => self.include(number, &text, level)?,
                _ => {
                    is_table = text.starts_with('#');
                    cards.push(Card { line: number, text: text.to_ascii_lowercase() });
                }
            }
            goes_on = content.ends_with('&');
        }
        Ok(())
    }

    /// The cards of the file that a READ card names get the line of that card.
    fn include(&mut self, line: usize, card: &str, level: usize) -> Result<(), Problem> {
        let mut words = card.split([' ', '=']).filter(|word| !word.is_empty());
        let name = words.find(|word| word.eq_ignore_ascii_case("file")).and_then(|_| words.next());
        let bytes = name.map_or(Ok(Vec::new()), |name| self.source.beside(name)).and_then(|bytes| {
            let left = self.allowance.checked_sub(bytes.len() + 4096).filter(|_| level < limits::NESTING);
            self.allowance = left.ok_or("its READ cards are past the limits on their levels and size")?;
            Ok(bytes)
        });
        let bytes = bytes.map_err(|cause| self.source.problem(Place::Line(line), cause))?;
        let text = text::decode(&bytes);
        self.read(&mut text.trim_end().lines().filter(|own| !is_comment(own)).map(|own| (line, own)), level + 1)
    }
}
