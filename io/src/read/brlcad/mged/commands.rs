//! Splits a script into commands, and those into words.

use selvedge_model::Place;

use crate::read::brlcad::tcl::words::{Word, Words};
use crate::read::limits::WORDS;

pub fn too_many_words() -> String {
    format!("the command is past the limit of {WORDS} words")
}

pub struct Argument<'a> {
    pub text: Word<'a>,
    /// Whether it has a `*` or a `?`, and is neither quoted nor escaped.
    pub is_pattern: bool,
}

pub struct Command<'a> {
    pub line: usize,
    pub text: &'a str,
    /// Its name comes first. There are none only if there is a fault.
    pub words: Vec<Argument<'a>>,
    /// Why the rest of the words could not be read. Then no command follows.
    pub fault: Option<String>,
    /// Whether no semicolon ends it.
    pub ends_line: bool,
    pub follows_comment: bool,
}

impl Command<'_> {
    pub fn place(&self) -> Place {
        Place::Line(self.line)
    }

    /// A word, which is empty if there are not so many.
    pub fn word(&self, index: usize) -> &str {
        self.words.get(index).map_or("", |word| &word.text)
    }
}

/// The commands that are still to be read.
#[derive(Clone)]
pub struct Commands<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Commands<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let passed;
        (passed, self.rest) = self.rest.split_at(length);
        self.line += passed.matches('\n').count();
        passed
    }

    /// Goes to the start of a command, and tells whether a comment was in the way.
    fn seek(&mut self) -> Option<bool> {
        let mut commented = false;
        loop {
            let mut words = Words::script(self.rest);
            let next = words.peek()?;
            self.advance(words.at);
            match next {
                b'\n' | b';' => self.advance(1),
                b'#' => self.advance(comment_length(self.rest)),
                _ => return Some(commented),
            };
            commented |= next == b'#';
        }
    }
}

/// As in Tcl, a comment goes on after a line that ends in a backslash.
fn comment_length(text: &str) -> usize {
    let is_escaped = |end: usize| text[..end].bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
    text.match_indices('\n').map(|(end, _)| end).find(|&end| !is_escaped(end)).unwrap_or(text.len())
}

impl<'a> Iterator for Commands<'a> {
    type Item = Command<'a>;

    fn next(&mut self) -> Option<Command<'a>> {
        let follows_comment = self.seek()?;
        let (line, mut cursor, mut words) = (self.line, Words::script(self.rest), Vec::new());
        let fault = loop {
            cursor.peek();
            let start = cursor.at;
            match cursor.word() {
                Ok(Some(_)) if words.len() == WORDS => break Some(too_many_words()),
                Ok(Some(text)) => {
                    let is_pattern = text.len() == cursor.at - start && text.contains(['*', '?']);
                    words.push(Argument { text, is_pattern });
                }
                Ok(None) => break None,
                Err(fault) => break Some(fault),
            }
        };
        let ends_line = cursor.peek() != Some(b';');
        let text = self.advance(if fault.is_some() { self.rest.len() } else { cursor.at });
        Some(Command { line, text, words, fault, ends_line, follows_comment })
    }
}

/// Parts the options at the start of some arguments, as their letters, from the rest.
pub fn options<'a, 'b>(arguments: &'b [Argument<'a>]) -> (String, &'b [Argument<'a>]) {
    let count = arguments.iter().take_while(|word| word.text.len() > 1 && word.text.starts_with('-')).count();
    (arguments[..count].iter().map(|word| &word.text[1..]).collect(), &arguments[count..])
}

/// Refuses an option that is not among the `known` letters.
pub fn check_options(command: &str, options: &str, known: &str) -> Result<(), String> {
    match options.chars().find(|&option| !known.contains(option)) {
        Some(option) => {
            let known = Vec::from_iter(known.chars().map(|letter| format!("-{letter}"))).join(", ");
            Err(format!("'{command} -{}' is not read: the options may be {known}", option.escape_debug()))
        }
        None => Ok(()),
    }
}
