//! The densities of materials, by their names or numbers.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use crate::error::{invalid, unreadable};
use crate::{Part, Result};

/// A table of densities in g/cm³. An entry is for a material's name, a material's number or a part's name, and they are
/// tried in that order. One for `*` is for the parts that have no density otherwise.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Densities(HashMap<String, f64>);

/// What an entry for a part may be called.
fn keys(part: &Part) -> impl Iterator<Item = String> {
    part.material_name().map(String::from).into_iter().chain([part.material_id().to_string(), part.name().into()])
}

/// The first few names, for a message.
pub(super) fn some_of(names: BTreeSet<impl AsRef<str>>) -> String {
    Vec::from_iter(names.iter().map(AsRef::as_ref).take(10).chain((names.len() > 10).then_some("..."))).join(", ")
}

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
        keys(part).find_map(|key| self.0.get(&key)).copied()
    }

    /// Tells of the entries that name none of some parts, if one of those has no entry: a name may be misspelt.
    pub(super) fn doubt(&self, parts: impl Iterator<Item = Part>) -> Option<String> {
        let mut unused = BTreeSet::from_iter(self.0.keys().map(String::as_str).filter(|&key| key != "*"));
        let mut is_lacking = false;
        for part in parts {
            is_lacking |= self.of(&part).is_none() && part.aircode() == 0;
            keys(&part).for_each(|key| _ = unused.remove(&*key));
        }
        (is_lacking && !unused.is_empty()).then(|| format!("no part uses the density of {}", some_of(unused)))
    }

    pub(super) fn otherwise(&self) -> Option<f64> {
        self.0.get("*").copied()
    }
}
