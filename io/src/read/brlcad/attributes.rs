//! The standard attributes of a combination, and the table that colours regions by their id.

use selvedge_model::graph::Identity;

#[derive(Debug, Default)]
pub struct Attributes {
    pub region: bool,
    pub inherit: bool,
    pub color: Option<[u8; 3]>,
    pub identity: Identity,
    /// Which of `SPELLINGS` were set by their main spelling, which an alias does not override.
    settled: [bool; SPELLINGS.len()],
}

/// Each key that has an alias, with that alias.
const SPELLINGS: [(&str, &str); 5] = [
    ("region_id", "id"),
    ("aircode", "air"),
    ("material_id", "giftmater"),
    ("material_name", "material"),
    ("color", "rgb"),
];

impl Attributes {
    /// Sets an attribute from its text. Keys that are not standard are ignored.
    pub fn set(&mut self, key: &str, value: &str) {
        let key = key.to_ascii_lowercase();
        let mut key = key.as_str();
        if let Some(index) = SPELLINGS.iter().position(|&(main, alias)| key == main || key == alias) {
            let main = SPELLINGS[index].0;
            if key != main && self.settled[index] {
                return;
            }
            self.settled[index] = key == main;
            key = main;
        }
        let integer = || leading_integer(value);
        match key {
            "region" => self.region = is_true(value),
            "inherit" => self.inherit = is_true(value),
            "color" => self.color = color(value),
            "region_id" => self.identity.region_id = integer(),
            "aircode" => self.identity.aircode = integer(),
            "material_id" => self.identity.material_id = integer(),
            "los" => self.identity.los = integer(),
            "material_name" => self.identity.material_name = (!value.is_empty()).then(|| value.into()),
            _ => {}
        }
    }

    /// Sets a key of a combination in Tcl, which is in lower case, and returns whether it is a standard one. Whatever
    /// their spellings, a later value replaces it.
    pub fn set_by_put(&mut self, key: &str, value: &str) -> bool {
        let alias = SPELLINGS.iter().find(|&&(main, alias)| key == main || key == alias).map(|&(_, alias)| alias);
        self.set(alias.unwrap_or(key), value);
        alias.is_some() || matches!(key, "region" | "inherit" | "los")
    }
}

/// BRL-CAD's reading of an integer: the one that the text starts with, or else 0. So `50.5` is 50.
fn leading_integer(text: &str) -> i64 {
    let text = text.trim();
    let sign = usize::from(text.starts_with(['+', '-']));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    text[..sign + digits].parse().unwrap_or(0)
}

/// BRL-CAD's reading of a Boolean: true unless it is one of a few spellings of false.
fn is_true(text: &str) -> bool {
    let text = text.trim();
    let denies = ["", "n", "no", "false", "off", "(null)"].iter().any(|word| text.eq_ignore_ascii_case(word));
    !denies && text.parse::<i64>() != Ok(0)
}

fn integers(text: &str) -> impl Iterator<Item = i64> {
    text.split(|c: char| !c.is_ascii_digit() && c != '-').filter_map(|word| word.parse().ok())
}

fn channels(values: [i64; 3]) -> Option<[u8; 3]> {
    values.iter().all(|&value| value >= 0).then(|| values.map(|value| value.min(255) as u8))
}

fn color(text: &str) -> Option<[u8; 3]> {
    let mut values = integers(text);
    channels([values.next()?, values.next()?, values.next()?])
}

/// The colour of the regions whose ids lie in a range and that have no colour of their own.
#[derive(Debug)]
pub struct ColorRange {
    pub ids: std::ops::RangeInclusive<i64>,
    pub color: [u8; 3],
}

impl ColorRange {
    /// Reads any number of entries, each five integers: the lowest and highest id, red, green and blue.
    pub fn parse_all(text: &str) -> Vec<Self> {
        let values: Vec<i64> = integers(text).collect();
        let entry = |v: &[i64]| Some(Self { ids: v[0]..=v[1], color: channels([v[2], v[3], v[4]])? });
        values.chunks_exact(5).filter_map(entry).collect()
    }
}
