//! The command `units`.

use rug::Rational;
use selvedge_model::quoted;

use super::commands::Argument;
use crate::read::number::Number;

/// Millimetres, and the names of that length without a last `s`.
const UNITS: [(&str, &str); 12] = [
    ("1e-7", "angstrom"),
    ("1e-6", "nm nanometer"),
    ("1e-3", "um micrometer micron"),
    ("1", "mm millimeter"),
    ("10", "cm centimeter"),
    ("100", "dm decimeter"),
    ("1e3", "m meter"),
    ("1e6", "km kilometer"),
    ("25.4", "in inch inche"),
    ("304.8", "ft foot feet"),
    ("914.4", "yd yard"),
    ("1609344", "mi mile"),
];

/// Sets the millimetres in a unit, unless the command only asks for them. They are always a decimal.
pub fn choose(arguments: &[Argument], unit: &mut Rational) -> Result<(), String> {
    match arguments {
        [] => {}
        [only] if matches!(&*only.text, "-s" | "-t") => {}
        [only] => {
            let unknown = || format!("{} is not a unit: use um, mm, cm, m, km, in, ft, yd or mi", quoted(&only.text));
            *unit = millimetres(&only.text).ok_or_else(unknown)?;
        }
        _ => return Err("'units' takes one word, such as mm or 25cm".into()),
    }
    Ok(())
}

/// Reads a name, a number of millimetres, or a number and a name.
fn millimetres(text: &str) -> Option<Rational> {
    let value = |text: &str| Number::parse(text).ok().map(|number| number.exact());
    let (count, name) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
    let name = if name.is_empty() && !count.is_empty() { "mm".into() } else { name.to_ascii_lowercase() };
    let name = name.strip_suffix('s').unwrap_or(&name);
    let (size, _) = UNITS.iter().find(|(_, names)| names.split(' ').any(|known| known == name))?;
    let count = if count.is_empty() { 1.into() } else { value(count.trim_ascii())? };
    Some(count * value(size)?).filter(Rational::is_positive)
}
