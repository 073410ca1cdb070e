//! The arithmetic of GDML's attributes, in doubles, with its constants and units. A length is in millimetres.

use std::collections::HashMap;
use std::f64::consts::{E, PI};

use selvedge_model::quoted;

use crate::read::limits;

/// The names that a file has defined, or why each has no value.
#[derive(Default)]
pub struct Names(pub HashMap<String, Result<f64, String>>);

fn constant(name: &str) -> Option<f64> {
    let length = |name: &str| {
        Some(match name {
            "fermi" | "fm" => 1e-12,
            "angstrom" | "Ang" => 1e-7,
            "nm" | "nanometer" => 1e-6,
            "um" | "micrometer" | "micron" => 1e-3,
            "mm" | "millimeter" => 1.0,
            "cm" | "centimeter" => 10.0,
            "dm" | "decimeter" => 100.0,
            "m" | "meter" | "metre" => 1e3,
            "km" | "kilometer" => 1e6,
            _ => return None,
        })
    };
    let power = |digit: char, power| Some(f64::powi(length(name.strip_suffix(digit)?)?, power));
    length(name)
        .or_else(|| power('2', 2))
        .or_else(|| power('3', 3))
        .or(Some(match name {
            "pi" => PI,
            "twopi" => 2.0 * PI,
            "halfpi" => 0.5 * PI,
            "e" => E,
            "rad" | "radian" | "g" | "gram" => 1.0,
            "mrad" | "milliradian" | "mg" | "milligram" => 1e-3,
            "deg" | "degree" => PI / 180.0,
            "kg" | "kilogram" => 1e3,
            "L" | "liter" | "litre" => 1e6,
            "perCent" => 0.01,
            _ => f64::NAN,
        }))
        .filter(|value| !value.is_nan())
}

fn function(name: &str, arguments: &[f64]) -> Option<f64> {
    Some(match (name, arguments) {
        ("abs", &[x]) => x.abs(),
        ("sqrt", &[x]) => x.sqrt(),
        ("sin", &[x]) => libm::sin(x),
        ("cos", &[x]) => libm::cos(x),
        ("tan", &[x]) => libm::tan(x),
        ("asin", &[x]) => libm::asin(x),
        ("acos", &[x]) => libm::acos(x),
        ("atan", &[x]) => libm::atan(x),
        ("sinh", &[x]) => libm::sinh(x),
        ("cosh", &[x]) => libm::cosh(x),
        ("tanh", &[x]) => libm::tanh(x),
        ("exp", &[x]) => libm::exp(x),
        ("log", &[x]) => libm::log(x),
        ("log10", &[x]) => libm::log10(x),
        ("atan2", &[y, x]) => libm::atan2(y, x),
        ("pow", &[x, y]) => libm::pow(x, y),
        ("min", &[x, y]) => x.min(y),
        ("max", &[x, y]) => x.max(y),
        _ => return None,
    })
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a Names,
    level: usize,
}

impl Names {
    pub fn value(&self, text: &str) -> Result<f64, String> {
        let mut parser = Parser { rest: text, names: self, level: 0 };
        match (parser.sum()?, parser.rest.trim()) {
            (value, "") if value.abs() < 1e100 => Ok(value),
            (_, "") => Err(format!("{} is not finite, or is past the limit of 1e100", quoted(text))),
            (_, rest) => Err(format!("{} has no operator before {}", quoted(text), quoted(rest))),
        }
    }

    /// A name with its indices worked out, as in a loop: `rod[2,1]` is `rod_1_0`.
    pub fn indexed(&self, name: &str) -> Result<String, String> {
        let (mut parser, mut plain) = (Parser { rest: name, names: self, level: 0 }, String::new());
        while let Some((before, rest)) = parser.rest.split_once('[') {
            parser.rest = rest;
            plain.extend([before, &parser.indices()?]);
        }
        Ok(plain + parser.rest)
    }
}

impl Parser<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn list(&mut self, end: &str) -> Result<Vec<f64>, String> {
        let mut values = vec![self.sum()?];
        while self.eat(",") {
            values.push(self.sum()?);
        }
        self.eat(end).then_some(values).ok_or_else(|| format!("an expression lacks a '{end}'"))
    }

    fn indices(&mut self) -> Result<String, String> {
        Ok(self.list("]")?.iter().map(|index| format!("_{}", index.round() - 1.0)).collect())
    }

    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.eat(sign)) {
            value += self.product()? * if sign == "+" { 1.0 } else { -1.0 };
        }
        Ok(value)
    }

    fn product(&mut self) -> Result<f64, String> {
        let mut value = self.power()?;
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.eat(sign)) {
            value = if sign == "*" { value * self.power()? } else { value / self.power()? };
        }
        Ok(value)
    }

    fn power(&mut self) -> Result<f64, String> {
        self.level += 1;
        let value = match ["+", "-"].into_iter().find(|sign| self.eat(sign)) {
            _ if self.level > limits::NESTING => {
                Err(format!("an expression is past the limit of {} levels", limits::NESTING))
            }
            Some(sign) => self.power().map(|value| if sign == "+" { value } else { -value }),
            None => self.atom().and_then(|base| {
                if self.eat("^") || self.eat("**") { Ok(libm::pow(base, self.power()?)) } else { Ok(base) }
            }),
        };
        self.level -= 1;
        value
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.eat("(") {
            return self.list(")").and_then(|values| {
                if let [only] = values[..] { Ok(only) } else { Err("a bracket holds a comma".into()) }
            });
        }
        let (is_number, mut last) = (self.rest.starts_with(|own: char| own.is_ascii_digit() || own == '.'), ' ');
        let is_end = |own: char| {
            let is_exponent = matches!((std::mem::replace(&mut last, own), own), ('e' | 'E', '+' | '-'));
            !(own.is_alphanumeric() || own == '_' || (is_number && (own == '.' || is_exponent)))
        };
        let word;
        (word, self.rest) = self.rest.split_at(self.rest.find(is_end).unwrap_or(self.rest.len()));
        if is_number || word.is_empty() {
            return word
                .parse()
                .map_err(|_| format!("{} is not a number", quoted(if is_number { word } else { self.rest })));
        } else if self.eat("(") {
            return function(word, &self.list(")")?)
                .ok_or_else(|| format!("there is no such function {}", quoted(word)));
        }
        let name = if self.eat("[") { word.to_string() + &self.indices()? } else { word.into() };
        self.names
            .0
            .get(&name)
            .cloned()
            .or_else(|| constant(&name).map(Ok))
            .ok_or_else(|| format!("{} is not defined", quoted(&name)))?
    }
}
