//! What cells refer to by number: surfaces, transformations and materials.

use std::collections::HashMap;

use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::Affine;
use selvedge_model::quoted;
use selvedge_model::zone::Zone;

use super::cards::{Card, first_word};
use super::numbers::{entries, real, whole, words};
use super::{surfaces, transforms};
use crate::read::cells::Allowance;
use crate::read::cells::matter::atomic_mass;
use crate::read::cells::surfaces::Surface;

/// One that could not be read has the cause, with its line.
pub struct Tables {
    /// The negative sides of the facets of each.
    pub surfaces: HashMap<i64, Result<Vec<Zone>, String>>,
    transforms: HashMap<i64, Result<Affine, String>>,
    /// The mass and the share of each nuclide, if all are known.
    pub materials: HashMap<i64, Vec<(f64, f64)>>,
    pub entries: Allowance,
}

/// The number, the transformation's number, the mnemonic and the rest of a surface card.
pub fn surface_fields(text: &str) -> [&str; 4] {
    let (number, rest) = first_word(text);
    let (second, after) = first_word(rest);
    let (transform, (mnemonic, rest)) =
        if second.parse::<i64>().is_ok() { (second, first_word(after)) } else { ("0", (second, after)) };
    [number.trim_start_matches(['*', '+']), transform, mnemonic, rest]
}

fn nuclides(text: &str) -> Option<Vec<(f64, f64)>> {
    let words = Vec::from_iter(words(text).take_while(|word| !word.starts_with(char::is_alphabetic)));
    let nuclide = |pair: &[&str]| {
        let code: u32 = pair[0].split('.').next()?.parse().ok()?;
        // An excited state has 400 added to its nucleons.
        Some((atomic_mass(code / 1000, code % 1000 % 400)?, real(pair.get(1)?).ok()?.to_f64()))
    };
    words.chunks(2).map(nuclide).collect()
}

impl Tables {
    /// `warn` is told of each card that cannot be read.
    pub fn new(surfaces: &[Card], data: &[Card], entries: Allowance, mut warn: impl FnMut(&Card, &str)) -> Self {
        let mut tables =
            Self { surfaces: HashMap::new(), transforms: HashMap::new(), materials: HashMap::new(), entries };
        let mut blame = |card: &Card, name: String, cause: String| {
            warn(card, &format!("{name}: {cause}"));
            format!("{name} at line {}: {cause}", card.line)
        };
        for card in data {
            let (name, rest) = card.split();
            let number = |stem: &str| name.trim_matches('*').strip_prefix(stem)?.parse::<u32>().ok().map(i64::from);
            // A transformation without a number is the first.
            if let Some(number) = number("tr").or((name.trim_matches('*') == "tr").then_some(1)) {
                let map =
                    self::entries(rest, &mut tables.entries).and_then(|own| transforms::read(&own, name.contains('*')));
                let map =
                    if tables.transforms.contains_key(&number) { Err("another has this number".into()) } else { map };
                tables.transforms.insert(number, map.map_err(|cause| blame(card, format!("TR{number}"), cause)));
            }
            tables.materials.extend(number("m").and_then(|number| Some((number, nuclides(rest)?))));
        }
        for card in surfaces {
            checkpoint();
            let fields = surface_fields(&card.text);
            let facets = whole(fields[0]).and_then(|number| tables.facets(number, fields));
            let name = whole(fields[0]).map_or("a surface".into(), |number| format!("surface {number}"));
            let facets = facets.map_err(|cause| blame(card, name, cause));
            tables.surfaces.extend(whole(fields[0]).ok().map(|number| (number, facets)));
        }
        tables
    }

    fn facets(&mut self, number: i64, [_, transform, mnemonic, rest]: [&str; 4]) -> Result<Vec<Zone>, String> {
        if self.surfaces.contains_key(&number) {
            return Err("another has this number".into());
        }
        let counts =
            surfaces::counts(mnemonic).ok_or_else(|| format!("{} is no mnemonic of a surface", quoted(mnemonic)))?;
        let numbers = Vec::from_iter(entries(rest, &mut self.entries)?.into_iter().map(Option::unwrap_or_default));
        if !counts.contains(&numbers.len()) {
            let counts = Vec::from_iter(counts.iter().map(usize::to_string)).join(" or ");
            return Err(format!("{} takes {counts} numbers, and it has {}", mnemonic.to_uppercase(), numbers.len()));
        }
        // A negative number names the surface that this one is periodic with.
        let map = self.transform(whole(transform)?.max(0))?;
        let facets = surfaces::facets(&Surface(format!("surface {number}").into()), mnemonic, &numbers)?;
        Ok(facets.iter().map(|facet| facet.moved(&map)).collect())
    }

    pub fn transform(&self, number: i64) -> Result<Affine, String> {
        match self.transforms.get(&number) {
            None if number == 0 => Ok(Affine::identity()),
            known => known.ok_or_else(|| format!("there is no TR{number}"))?.clone(),
        }
    }

    /// The negative side of one facet, or of the whole surface for facet 0.
    pub fn surface(&self, number: i64, facet: usize) -> Result<Zone, String> {
        let facets = self.surfaces.get(&number).ok_or_else(|| format!("there is no surface {number}"))?.as_ref()?;
        match facet.checked_sub(1) {
            None => Ok(Zone::all(facets.iter().cloned())),
            Some(index) => facets.get(index).cloned().ok_or_else(|| format!("surface {number} has no facet {facet}")),
        }
    }
}
