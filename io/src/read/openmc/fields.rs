//! The fields of OpenMC's elements, each of which is an attribute or a child.

use rug::Rational;
use selvedge_model::quoted;

use crate::read::number::Number;
use crate::read::xml::Element;

pub fn field<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    element.attribute(name).or_else(|| Some(element.child(name)?.text.trim()))
}

pub fn required<'a>(element: &'a Element, name: &str) -> Result<&'a str, String> {
    element.fault.clone().map_or_else(|| field(element, name).ok_or_else(|| format!("it has no {name}")), Err)
}

pub fn whole(word: &str) -> Result<i64, String> {
    word.parse::<i32>().map(i64::from).map_err(|_| format!("{} is not a whole number", quoted(word)))
}

pub fn id(element: &Element) -> Result<i64, String> {
    field(element, "id").ok_or("it has no id".into()).and_then(whole)
}

/// The numbers of a field, which has one of some counts of them.
pub fn numbers(element: &Element, name: &str, counts: &[usize]) -> Result<Vec<Rational>, String> {
    let words = Vec::from_iter(required(element, name)?.split_whitespace());
    if !counts.contains(&words.len()) {
        let counts = Vec::from_iter(counts.iter().map(usize::to_string)).join(" or ");
        return Err(format!("its {name} has {} numbers, and needs {counts}", words.len()));
    }
    words.into_iter().map(|word| Ok(Number::parse(word)?.exact())).collect()
}
