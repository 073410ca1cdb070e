//! The solids whose numbers are named settings: ebm, vol, dsp and submodel.

use std::borrow::Cow;

use selvedge_model::quoted;

use super::samples::{Cut, Grid, Sampled};
use super::solid::Record;
use crate::read::number::{Number, parse_index};

pub const KINDS: [&str; 4] = ["ebm", "vol", "dsp", "submodel"];

type Text<'a> = Cow<'a, str>;

/// Names with their values. A later value replaces an earlier one.
pub struct Settings<'a>(pub Vec<(Text<'a>, Text<'a>)>);

impl<'a> Settings<'a> {
    /// Reads `name=value` pairs. A value in quotation marks may have spaces, and a backslash before such a mark.
    pub fn parse(mut text: &'a str) -> Result<Self, String> {
        let (is_gap, mut pairs) = (|c: char| c.is_ascii_whitespace() || c == ';', Vec::new());
        loop {
            text = text.trim_start_matches(is_gap);
            if text.is_empty() {
                return Ok(Self(pairs));
            }
            let (name, rest) = text.split_once('=').ok_or_else(|| format!("{} has no value", quoted(text)))?;
            let value;
            (value, text) = match rest.strip_prefix('"') {
                Some(rest) => {
                    let end = rest.match_indices('"').map(|(at, _)| at).find(|&at| !rest[..at].ends_with('\\'));
                    let end = end.ok_or_else(|| format!("the value of {} has no closing mark", quoted(name)))?;
                    (rest[..end].replace("\\\"", "\"").into(), &rest[end + 1..])
                }
                None => {
                    let (value, rest) = rest.split_once(is_gap).unwrap_or((rest, ""));
                    (value.into(), rest)
                }
            };
            pairs.push((name.trim_ascii().into(), value));
        }
    }

    /// The last setting that has one of some names.
    fn find(&self, names: &[&str]) -> Option<(&str, &str)> {
        self.0.iter().rfind(|(name, _)| names.contains(&&**name)).map(|(name, value)| (&**name, &**value))
    }

    fn get<T>(
        &self,
        names: &[&str],
        default: Option<T>,
        read: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, String> {
        match self.find(names) {
            Some((name, value)) => read(value.trim_ascii()).map_err(|cause| format!("key {}: {cause}", quoted(name))),
            None => default.ok_or_else(|| format!("the key {} is missing", quoted(names[0]))),
        }
    }

    fn index(&self, names: &[&str], default: Option<usize>) -> Result<usize, String> {
        self.get(names, default, parse_index)
    }

    /// As many numbers as the default has.
    fn numbers(&self, names: &[&str], default: &[u8]) -> Result<Vec<Number>, String> {
        self.get(names, Some(default.iter().map(|&value| Number::Double(value.into())).collect()), |text| {
            let words =
                text.split(|c: char| c.is_ascii_whitespace() || ",/".contains(c)).filter(|word| !word.is_empty());
            let numbers = words.map(Number::parse).collect::<Result<Vec<_>, _>>()?;
            let (count, wanted) = (numbers.len(), default.len());
            if count == wanted { Ok(numbers) } else { Err(format!("{count} numbers instead of {wanted}")) }
        })
    }

    /// The object of one of the [`KINDS`].
    pub fn body(&self, kind: &str, is_v4: bool) -> Result<Record, String> {
        let text = |names: &[&str], default| self.get(names, default, |text| Ok(text.to_string()));
        let known = match kind {
            "ebm" => "file name src w n d mat F O object W N H M",
            "vol" => "file name src w n d lo hi size mat",
            "dsp" => "file name src w n sm cut stom",
            _ => "file treetop meth",
        };
        if let Some((name, _)) = self.0.iter().find(|(name, _)| !known.split(' ').any(|known| known == name)) {
            return Err(format!("{} is not a key of a {kind}, which has: {known}", quoted(name)));
        }
        let grid = match kind {
            "ebm" => Grid::Bitmap { height: self.numbers(&["d", "H"], &[1])?.remove(0) },
            "vol" => Grid::Voxels {
                layers: self.index(&["d"], None)?,
                full: self.index(&["lo"], Some(0))?..=self.index(&["hi"], Some(255))?,
                cell: self.numbers(&["size"], &[1; 3])?,
            },
            "dsp" => Grid::Heights(self.get(&["cut"], Some(Cut::Adaptive), |text| Ok(Cut::of(text.bytes().next())))?),
            _ => {
                return Ok(Record::Submodel {
                    file: text(&["file"], Some(String::new()))?,
                    top: text(&["treetop"], None)?,
                });
            }
        };
        let sources = ["file", "name", "F", "O", "object"];
        Ok(Record::Sampled(Box::new(Sampled {
            grid,
            size: [self.index(&["w", "W"], None)?, self.index(&["n", "N"], None)?],
            matrix: self.numbers(&["mat", "M", "stom"], &std::array::from_fn::<_, 16, _>(|i| u8::from(i % 5 == 0)))?,
            source: text(&sources, None)?,
            is_in_object: matches!(self.find(&["src", "O", "object"]), Some(("src", "o") | ("O" | "object", _))),
            is_v4,
        })))
    }
}
