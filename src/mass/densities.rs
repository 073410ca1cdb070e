//! The densities of materials, by their names or numbers.

use std::collections::HashMap;
use std::path::Path;

use crate::error::{invalid, unreadable};
use crate::{Part, Result};

/// A table of densities in g/cm³. An entry is for a material's name, a material's number or a part's name, and they are
/// tried in that order. One for `*` is for the parts that have no density otherwise.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Densities(HashMap<String, f64>);

impl Densities {
    /// The table without entries.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads CSV with a material and a density in each row, or a `.density` file of BRL-CAD.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self(selvedge_io::open_densities(path.as_ref()).map_err(unreadable)?.into_iter().collect()))
    }

    /// The same from memory. `name` stands for it in messages.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self> {
        Ok(Self(selvedge_io::parse_densities(name, bytes).map_err(unreadable)?.into_iter().collect()))
    }

    /// Adds an entry, in place of any other for that name or number.
    pub fn set(mut self, material: &str, density: f64) -> Result<Self> {
        if !(0.0..1e100).contains(&density) {
            return Err(invalid("a density must be a number from 0 to 1e100"));
        }
        self.0.insert(material.into(), density);
        Ok(self)
    }

    /// The entry that names a part or its material.
    pub(super) fn of(&self, part: &Part) -> Option<f64> {
        let number = part.material_id().to_string();
        part.material_name().into_iter().chain([&*number, part.name()]).find_map(|key| self.0.get(key)).copied()
    }

    pub(super) fn otherwise(&self) -> Option<f64> {
        self.0.get("*").copied()
    }
}
