//! The values of a solid's keys: numbers, vectors and lists of them.

use selvedge_model::quoted;

use super::words::{Word, Words};
use crate::read::number::{Number, parse_index};

/// Keys with their values, in the order written. A later value replaces an earlier one.
pub struct Keys<'a>(pub &'a [(Word<'a>, Word<'a>)]);

impl Keys<'_> {
    pub fn position(&self, key: &str) -> Option<usize> {
        self.0.iter().rposition(|(name, _)| name == key)
    }

    /// Reads a key that has to be there, and names it in any error.
    pub fn get<T>(&self, key: &str, read: impl FnOnce(&str) -> Result<T, String>) -> Result<T, String> {
        let position = self.position(key).ok_or_else(|| format!("the key {} is missing", quoted(key)))?;
        read(&self.0[position].1).map_err(|cause| at_key(key, &cause))
    }

    pub fn index(&self, key: &str) -> Result<usize, String> {
        self.get(key, |text| parse_index(text.trim_ascii()))
    }

    /// The numbers of the keys in `layout`, in its order. A capital starts a vector's key.
    pub fn gather(&self, layout: &str) -> Result<Vec<Number>, String> {
        let mut all = Vec::new();
        for key in layout.split(' ') {
            let is_vector = key.starts_with(|c: char| c.is_ascii_uppercase()) || key == "axis";
            all.extend(self.get(key, |text| tuple(text, if is_vector { 3 } else { 1 }))?);
        }
        Ok(all)
    }
}

pub fn at_key(key: &str, cause: &str) -> String {
    format!("key {}: {cause}", quoted(key))
}

pub fn numbers(text: &str) -> Result<Vec<Number>, String> {
    text.split_ascii_whitespace().filter(|&word| word != "\\").map(Number::parse).collect()
}

pub fn indices(text: &str) -> Result<Vec<usize>, String> {
    Words::list(text).map(|word| parse_index(&word?)).collect()
}

/// Exactly `size` numbers.
pub fn tuple(text: &str, size: usize) -> Result<Vec<Number>, String> {
    let numbers = numbers(text)?;
    if numbers.len() == size { Ok(numbers) } else { Err(format!("{} numbers instead of {size}", numbers.len())) }
}

/// The numbers of a list of tuples, one tuple after another.
pub fn tuples(text: &str, size: usize) -> Result<Vec<Number>, String> {
    let mut all = Vec::new();
    for word in Words::list(text) {
        all.extend(tuple(&word?, size)?);
    }
    Ok(all)
}
