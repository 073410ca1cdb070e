//! Splits Tcl into words. Nothing is evaluated, and each byte is looked at once for each level that is asked for.

use std::borrow::Cow;

use selvedge_model::quoted;

pub type Word<'a> = Cow<'a, str>;

/// A cursor in a script or a list.
#[derive(Clone)]
pub struct Words<'a> {
    text: &'a str,
    /// The offset of the next byte. It always lies between characters.
    pub at: usize,
    /// In a script, a line feed or a semicolon ends a command, and `$` and `[` would be evaluated.
    script: bool,
}

impl<'a> Words<'a> {
    pub fn script(text: &'a str) -> Self {
        Self { text, at: 0, script: true }
    }

    pub fn list(text: &'a str) -> Self {
        Self { text, at: 0, script: false }
    }

    fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn ends_command(&self, byte: u8) -> bool {
        self.script && matches!(byte, b'\n' | b';')
    }

    /// The length of a backslash, any blanks and a line feed at the cursor, which together count as a space.
    fn continuation(&self) -> Option<usize> {
        let rest = self.text.as_bytes()[self.at..].strip_prefix(b"\\")?;
        let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        (rest.get(blanks) == Some(&b'\n')).then_some(blanks + 2)
    }

    /// Skips white space, and gives the byte after it.
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match self.byte()? {
                byte if byte.is_ascii_whitespace() && !self.ends_command(byte) => self.at += 1,
                byte => match self.continuation() {
                    Some(length) => self.at += length,
                    None => return Some(byte),
                },
            }
        }
    }

    /// Steps over `byte` if it comes next.
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    /// The next word if it has only letters and underscores, as a command's name has. Otherwise it is empty.
    pub fn letters(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let (name, after) = rest.split_at(rest.bytes().take_while(|&b| b.is_ascii_alphabetic() || b == b'_').count());
        self.at += name.len();
        if after.bytes().next().is_none_or(|byte| byte.is_ascii_whitespace() || byte == b';') { name } else { "" }
    }

    /// The next word, or nothing at the end of the command or list.
    pub fn word(&mut self) -> Result<Option<Word<'a>>, String> {
        let word = match self.peek() {
            None => return Ok(None),
            Some(byte) if self.ends_command(byte) => return Ok(None),
            Some(b'}') => return Err("a closing brace has no opening one".into()),
            Some(b'{') => self.braced()?.into(),
            Some(b'"') => self.quoted()?,
            Some(_) => self.bare()?,
        };
        Ok(Some(word))
    }

    fn braced(&mut self) -> Result<&'a str, String> {
        let (start, mut depth) = (self.at + 1, 0usize);
        let mut bytes = self.text.as_bytes()[self.at..].iter();
        while let Some(byte) = bytes.next() {
            match byte {
                b'\\' => drop(bytes.next()),
                b'{' => depth += 1,
                b'}' if depth > 1 => depth -= 1,
                b'}' => {
                    self.at = self.text.len() - bytes.len();
                    return Ok(&self.text[start..self.at - 1]);
                }
                _ => {}
            }
        }
        Err("a brace is never closed: the file is truncated, or a '}' is missing".into())
    }

    fn quoted(&mut self) -> Result<Word<'a>, String> {
        self.at += 1;
        let word = self.until(|_, byte| byte == b'"')?;
        if self.eat(b'"') { Ok(word) } else { Err("a quotation mark is never closed".into()) }
    }

    /// A closing brace that the word did not open ends it, so that a nested list can be read in place.
    fn bare(&mut self) -> Result<Word<'a>, String> {
        let mut depth = 0usize;
        self.until(|words, byte| {
            match byte {
                b'{' => depth += 1,
                b'}' if depth == 0 => return true,
                b'}' => depth -= 1,
                b'\\' => return words.continuation().is_some(),
                _ => {}
            }
            byte.is_ascii_whitespace() || words.ends_command(byte)
        })
    }

    fn until(&mut self, mut ends: impl FnMut(&Self, u8) -> bool) -> Result<Word<'a>, String> {
        let (start, mut escaped) = (self.at, false);
        while let Some(byte) = self.byte().filter(|&byte| !ends(self, byte)) {
            if self.script && matches!(byte, b'$' | b'[') {
                return Err(format!("'{}' asks for Tcl to be run, which is not done; put it in braces", byte as char));
            }
            escaped |= byte == b'\\';
            self.at = (self.at + 1 + usize::from(byte == b'\\')).min(self.text.len());
        }
        let word = &self.text[start..self.at];
        Ok(if escaped { unescape(word).into() } else { word.into() })
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = Result<Word<'a>, String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.word().transpose()
    }
}

fn unescape(word: &str) -> String {
    let mut characters = word.chars();
    let next = || match characters.next()? {
        '\\' => Some(match characters.next().unwrap_or('\\') {
            'n' => '\n',
            't' => '\t',
            '\n' => ' ',
            other => other,
        }),
        other => Some(other),
    };
    std::iter::from_fn(next).collect()
}

/// The next word, which has to be there.
pub fn required<'a>(words: &mut Words<'a>, what: &str) -> Result<Word<'a>, String> {
    words.word()?.ok_or_else(|| format!("{what} is missing: the line is cut short"))
}

/// Takes words two at a time, as a key and its value.
pub fn pairs<'a>(words: &mut Words<'a>) -> Result<Vec<(Word<'a>, Word<'a>)>, String> {
    let mut pairs = Vec::with_capacity(8);
    while let Some(key) = words.word()? {
        let value = words.word()?.ok_or_else(|| format!("the key {} has no value", quoted(&key)))?;
        pairs.push((key, value));
    }
    Ok(pairs)
}
