//! Patterns of names, in which `*` stands for any text and `?` for one character.

use selvedge_model::quoted;

use super::commands::Argument;
use crate::read::brlcad::database::Database;
use crate::read::limits::{MATCHES, STEPS};

/// The work of a script that can grow faster than its length.
#[derive(Default)]
pub struct Work {
    steps: usize,
    matches: usize,
}

impl Work {
    pub fn spend(&mut self, steps: usize) -> Result<(), String> {
        self.steps += steps;
        if self.steps > STEPS {
            return Err(format!("the script's patterns and its uses of 'rm' are past the limit of {STEPS} steps"));
        }
        Ok(())
    }

    /// The objects so far that a pattern stands for, in the order in which they were made.
    pub fn expand(&mut self, pattern: &str, database: &Database) -> Result<Vec<usize>, String> {
        if pattern.contains('/') {
            return Err(format!("the pattern {} is one of paths, and only those of names are read", quoted(pattern)));
        }
        let mut found = Vec::new();
        for (id, object) in database.objects.iter().enumerate() {
            found.extend(self.fits(pattern, &object.name)?.then_some(id));
        }
        self.matches += found.len();
        if self.matches > MATCHES {
            return Err(format!("the script's patterns are past the limit of {MATCHES} names"));
        }
        Ok(found)
    }

    /// After a mismatch the last star takes one more character. No earlier star ever has to.
    fn fits(&mut self, pattern: &str, name: &str) -> Result<bool, String> {
        let (mut pattern, mut name, mut star) = (pattern.chars(), name.chars(), None);
        loop {
            self.spend(1)?;
            let wanted = pattern.next();
            if wanted == Some('*') {
                star = Some((pattern.clone(), name.clone()));
                continue;
            }
            match (wanted, name.next(), &mut star) {
                (wanted, None, _) => return Ok(wanted.is_none()),
                (Some(wanted), Some(found), _) if wanted == '?' || wanted == found => {}
                (_, _, Some((after, rest))) => {
                    rest.next();
                    (pattern, name) = (after.clone(), rest.clone());
                }
                (_, _, None) => return Ok(false),
            }
        }
    }
}

/// Refuses a pattern in a place where the order or the number of its names would matter.
pub fn forbid<'a, 'b: 'a>(words: impl IntoIterator<Item = &'a Argument<'b>>) -> Result<(), String> {
    match words.into_iter().find(|word| word.is_pattern) {
        Some(word) => {
            Err(format!("{} is a pattern, and only the members of 'g' may be: give the names", quoted(&word.text)))
        }
        None => Ok(()),
    }
}
