//! The fields of cell cards, as text: their own, those of the card that they are like, and those of the data block.

use std::collections::{BTreeMap, HashMap};

use selvedge_model::quoted;

use super::cards::{Card, first_word};
use super::numbers::{count, entries, whole, words};
use crate::read::cells::Allowance;

/// Those that say nothing about geometry or matter are passed over.
const KEYWORDS: [&str; 22] = [
    "u", "fill", "lat", "trcl", "imp", "mat", "rho", "vol", "pwt", "ext", "fcl", "wwn", "dxc", "nonu", "pd", "tmp",
    "elpt", "cosy", "bflcl", "unc", "cut", "spdtl",
];

#[derive(Clone, Debug, Default)]
pub struct Fields {
    pub formula: String,
    /// The keywords that were passed over, though MCNP would refuse them.
    pub unknown: Vec<String>,
    /// By their keywords, each with whether that had a star. An importance's keyword has its particles.
    values: BTreeMap<String, (bool, String)>,
}

impl Fields {
    pub fn get(&self, keyword: &str) -> Option<(&str, bool)> {
        self.values.get(keyword).map(|(is_starred, value)| (value.trim(), *is_starred))
    }

    /// The value of a keyword that takes one whole number, or 0.
    pub fn whole(&self, keyword: &str) -> Result<i64, String> {
        self.get(keyword).map_or(Ok(0), |(value, _)| {
            whole(value).map_err(|cause| format!("its {}: {cause}", keyword.to_uppercase()))
        })
    }

    pub fn importances(&self) -> impl Iterator<Item = &str> {
        self.values.iter().filter(|(keyword, _)| keyword.starts_with("imp")).map(|(_, (_, value))| value.trim())
    }

    fn set(&mut self, keyword: &str, value: &str) {
        let (is_starred, keyword) = (keyword.contains('*'), keyword.trim_matches('*'));
        let (stem, particles) = keyword.split_once(':').unwrap_or((keyword, ""));
        for particle in particles.split(',') {
            self.values.insert(
                if stem == "imp" { format!("imp:{particle}") } else { stem.into() },
                (is_starred, value.into()),
            );
        }
    }

    /// Reads pairs of a keyword and a value.
    fn read(&mut self, text: &str) -> Result<(), String> {
        let text = text.replace('=', " ").replace('(', " (").replace(')', ") ");
        let mut pairs: Vec<(String, String)> = Vec::new();
        for word in text.split_whitespace() {
            // A lattice may list millions of these.
            if let Some((_, value)) =
                pairs.last_mut().filter(|(_, value)| !value.is_empty() && word.bytes().all(|own| own.is_ascii_digit()))
            {
                value.extend([" ", word]);
                continue;
            }
            let stem =
                word.trim_start_matches('*').split(|own: char| !own.is_ascii_alphabetic()).next().unwrap_or_default();
            let is_shortcut = stem.is_empty()
                || ["j", "r", "i"].iter().any(|letter| count(word.trim_end_matches(')'), letter).is_some());
            match pairs.last_mut() {
                Some((keyword, value))
                    if value.is_empty() && (keyword.ends_with([':', ',']) || word.starts_with([':', ','])) =>
                {
                    keyword.push_str(word);
                }
                _ if KEYWORDS.contains(&stem) => pairs.push((word.into(), String::new())),
                // What is about particles is not about geometry.
                _ if !stem.is_empty() && word.contains(':') => {
                    self.unknown.push(word.into());
                    pairs.push((word.into(), String::new()));
                }
                Some((keyword, value)) if is_shortcut || keyword.starts_with("ext") => value.extend([" ", word]),
                _ => return Err(format!("{} is no keyword of a cell", quoted(word))),
            }
        }
        pairs.iter().for_each(|(keyword, value)| self.set(keyword, value));
        Ok(())
    }

    fn of_card(rest: &str) -> Result<Self, String> {
        let (mut fields, (material, mut rest)) = (Self::default(), first_word(rest));
        fields.set("mat", material);
        if fields.whole("mat")? != 0 {
            let density;
            (density, rest) = first_word(rest);
            fields.set("rho", density);
        }
        let (formula, pairs) =
            rest.split_at(rest.find(|own: char| own.is_alphabetic() || own == '*').unwrap_or(rest.len()));
        if formula.trim().is_empty() {
            return Err("it has no surfaces".into());
        }
        fields.formula = formula.into();
        fields.read(pairs).map(|()| fields)
    }
}

/// The fields of each cell card.
pub fn read(cards: &[Card], numbers: &HashMap<i64, usize>, allowance: &mut Allowance) -> Vec<Result<Fields, String>> {
    let mut all: Vec<Result<Fields, String>> = Vec::new();
    for card in cards {
        let rest = card.split().1;
        let like = |rest: &str| {
            let (number, rest) = first_word(rest);
            let model = numbers.get(&whole(number)?).and_then(|&index| all.get(index));
            let model = model.ok_or_else(|| format!("no cell {number} comes before it"))?.as_ref();
            let mut fields = model.map_err(|cause| format!("it is like cell {number}, and {cause}"))?.clone();
            allowance
                .spend(fields.values.values().map(|(_, value)| value.len()).sum::<usize>() + fields.formula.len())?;
            fields.read(rest.trim_start().trim_start_matches("but")).map(|()| fields)
        };
        let fields = rest.trim_start().strip_prefix("like").map_or_else(|| Fields::of_card(rest), like);
        all.push(fields);
    }
    all
}

fn is_for_cells(keyword: &str) -> bool {
    matches!(keyword.trim_start_matches('*').split(':').next(), Some("u" | "fill" | "lat" | "trcl" | "imp"))
}

/// Gives the cells their entries of a data card, if it has any. A table has a column for each keyword.
pub fn distribute(
    card: &Card,
    cells: &mut [Result<Fields, String>],
    numbers: &HashMap<i64, usize>,
    allowance: &mut Allowance,
) -> Result<(), String> {
    let mut give = |keyword: &str, text: &str, order: &[usize]| {
        if text.contains(['(', ':']) {
            return Err(format!(
                "a {} card can only list numbers; give arrays and brackets on the cell's card",
                keyword.to_uppercase()
            ));
        }
        let entries = entries(text, allowance)?;
        if entries.len() > order.len() {
            return Err(format!("it has {} entries for {} cells", entries.len(), order.len()));
        }
        for (&cell, entry) in order.iter().zip(entries) {
            if let (Ok(fields), Some(entry)) = (&mut cells[cell], entry) {
                fields.set(keyword, &entry.to_f64().to_string());
            }
        }
        Ok(())
    };
    let all = Vec::from_iter(0..numbers.values().max().map_or(0, |last| last + 1));
    let Some(table) = card.text.strip_prefix('#') else {
        let (keyword, rest) = card.split();
        return if is_for_cells(keyword) { give(keyword, rest, &all) } else { Ok(()) };
    };
    let (heading, rows) = table.split_once('\n').unwrap_or((table, ""));
    let (keywords, rows) = (
        Vec::from_iter(heading.split_whitespace()),
        Vec::from_iter(rows.lines().map(|row| Vec::from_iter(words(row)))),
    );
    let is_named = rows.first().is_some_and(|row| row.len() > keywords.len());
    for (column, keyword) in keywords.iter().enumerate().filter(|(_, keyword)| is_for_cells(keyword)) {
        let cell = |row: &Vec<&str>| {
            row.first().and_then(|name| numbers.get(&whole(name).ok()?).copied()).ok_or("a row names no cell")
        };
        let order = if is_named { rows.iter().map(cell).collect::<Result<_, _>>()? } else { all.clone() };
        let entries = Vec::from_iter(rows.iter().filter_map(|row| row.get(column + usize::from(is_named)).copied()));
        give(keyword, &entries.join(" "), &order)?;
    }
    Ok(())
}
