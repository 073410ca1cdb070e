//! The codes that mean the same in binary and ASCII v4.

use selvedge_model::csg::Operator;

use super::settings::{KINDS, Settings};
use super::solid::{Parameters, Record, SolidType};
use crate::read::number::Number;

/// The solid of an `S` record. `values` gives its first few numbers; the others may hold anything.
pub fn solid(code: usize, values: impl FnOnce(usize) -> Result<Vec<Number>, String>) -> Result<Record, String> {
    let kind = match code {
        16 => SolidType::TorByVectors,
        18 => SolidType::Tgc,
        19 => SolidType::Ell,
        20 => SolidType::Arb8 { relative: true },
        24 => SolidType::Half,
        26 => SolidType::Rpc,
        27 => SolidType::Rhc,
        28 => SolidType::Epa,
        29 => SolidType::Ehy,
        30 => SolidType::Eto,
        31 => return Ok(Record::unread("grip")),
        33 => SolidType::Hyp,
        _ => return Err(format!("{code} is not a type of solid")),
    };
    let numbers = values(kind.size())?;
    Parameters::body(kind, numbers)
}

/// The solid of an `s` record, whose numbers are text.
pub fn text_solid(kind: &str, text: &str) -> Result<Record, String> {
    if KINDS.contains(&kind) { Settings::parse(text)?.body(kind, true) } else { Ok(Record::Unsupported(kind.into())) }
}

/// A cline, from its start, its axis, its radius and its wall's thickness.
pub fn cline(mut numbers: Vec<Number>) -> Result<Record, String> {
    numbers.rotate_right(2);
    numbers.swap(0, 1);
    Parameters::body(SolidType::Cline, numbers)
}

pub fn operator(letter: u8) -> Operator {
    match letter {
        b'-' => Operator::Difference,
        b'+' => Operator::Intersection,
        _ => Operator::Union,
    }
}

pub fn is_region(flag: u8) -> bool {
    matches!(flag, b'Y' | b'R' | b'P' | b'V')
}

/// How many `B` records hold one curve of an ars, and how many of its points the one with this index holds.
pub fn ars_records(width: usize) -> (usize, impl Fn(usize) -> usize) {
    let records = width.div_ceil(8);
    (records, move |index| (width - 8 * (index % records)).min(8))
}
