//! How a file is to be read.

use std::str::FromStr;

use rug::Rational;

use crate::error::invalid;
use crate::number::positive;
use crate::{Error, Number, Result};

/// Which of an OpenSCAD design's curves stay the polygons that it draws for them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Facets {
    /// Those whose `$fn` is from 1 to this. The others are round. The default is 16, so a nut trap stays a hexagon.
    UpTo(u32),
    /// Every one, and text too.
    All,
}

/// Reads a number, or `all`.
impl FromStr for Facets {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            all if all.eq_ignore_ascii_case("all") => Ok(Self::All),
            count => count.parse().map(Self::UpTo).map_err(|_| invalid("the facets must be a whole number, or all")),
        }
    }
}

/// What some formats need to be told. Each setting is for the formats that it names, and the others ignore it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Reading(pub(super) selvedge_io::Reading);

impl Reading {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Which of an OpenSCAD design's curves stay polygons.
    pub fn facets(mut self, facets: Facets) -> Self {
        self.0.facets = if let Facets::UpTo(most) = facets { Some(most) } else { None };
        self
    }

    /// Sets a variable of a `.scad` file, as OpenSCAD's `-D` does: `width=20`, or `label="A"`.
    pub fn define(mut self, assignment: &str) -> Result<Self> {
        let is_name =
            |name: &str| !name.is_empty() && name.chars().all(|own| own.is_alphanumeric() || "_$".contains(own));
        if !assignment.split_once('=').is_some_and(|(name, value)| is_name(name.trim()) && !value.trim().is_empty()) {
            return Err(invalid(format!("{assignment:?} is no assignment such as width=20")));
        }
        self.0.definitions.push(assignment.into());
        Ok(self)
    }

    /// The length of one unit of a mesh file: `um`, `mm`, `cm`, `m`, `in`, `ft`, or a number of millimetres. It takes
    /// the place of the unit that a 3MF file states, and of the millimetre in the others.
    pub fn unit(mut self, unit: &str) -> Result<Self> {
        let microns = [("um", 1), ("mm", 1000), ("cm", 10_000), ("m", 1_000_000), ("in", 25_400), ("ft", 304_800)];
        let named = microns
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(unit.trim()))
            .map(|&(_, own)| Rational::from((own, 1000)));
        let length = named.or_else(|| unit.to_rational().ok());
        let length =
            length.ok_or_else(|| invalid("the unit must be um, mm, cm, m, in, ft or a number of millimetres"))?;
        self.0.unit = Some(positive("unit", length)?);
        Ok(self)
    }
}

/// A Boolean of whole [models](crate::Model::combine).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boolean {
    /// What is in any.
    Union,
    /// What is in all.
    Intersection,
    /// What is in the first and in no other.
    Difference,
}

/// Reads `union`, `intersection` or `difference`.
impl FromStr for Boolean {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "union" => Ok(Self::Union),
            "intersection" => Ok(Self::Intersection),
            "difference" => Ok(Self::Difference),
            other => Err(invalid(format!("there is no Boolean {other:?}: use union, intersection or difference"))),
        }
    }
}
