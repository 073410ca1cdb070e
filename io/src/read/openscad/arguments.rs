//! A node's arguments by name, as the types that it needs.

use rug::Rational;
use selvedge_model::csg::Vector;

use super::syntax::{Call, Value, parameters};

/// Why a node cannot be read.
#[derive(Clone, Debug)]
pub(super) enum Flaw {
    /// OpenSCAD makes nothing of it either.
    Empty(String),
    /// What it stands for is unknown.
    Broken(String),
}

pub(super) type Read<T> = Result<T, Flaw>;

impl Value<'_> {
    pub(super) fn number(&self, name: &str) -> Read<Rational> {
        match self {
            Self::Number(number, _) => Ok(number.exact()),
            Self::NotFinite => Err(Flaw::Empty(format!("its {name} is not finite"))),
            _ => Err(Flaw::Broken(format!("its {name} has something other than a number"))),
        }
    }

    pub(super) fn list(&self, name: &str) -> Read<&[Self]> {
        match self {
            Self::List(items) => Ok(items),
            Self::Undefined => Ok(&[]),
            _ => Err(Flaw::Broken(format!("its {name} has something other than a list"))),
        }
    }

    /// A list of up to three numbers, of which the missing ones are 0. One number stands for three.
    pub(super) fn vector(&self, name: &str) -> Read<Vector> {
        let mut vector = Vector::default();
        match self {
            Self::List(items) => vector
                .0
                .iter_mut()
                .zip(items)
                .try_for_each(|(own, item)| item.number(name).map(|number| *own = number))?,
            _ => vector.0.fill(self.number(name)?),
        }
        Ok(vector)
    }

    /// A list of places among so many points.
    pub(super) fn indices(&self, name: &str, count: usize) -> Read<Vec<usize>> {
        let index = |item: &Self| {
            let index = item.number(name)?.trunc();
            index
                .numer()
                .to_usize()
                .filter(|&index| index < count)
                .ok_or_else(|| Flaw::Broken(format!("it names point {index}, and has {count}")))
        };
        self.list(name)?.iter().map(index).collect()
    }

    pub(super) fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true)) || matches!(self, Self::Number(number, _) if !number.is_bit(false))
    }

    fn doubt(&self) -> f32 {
        match self {
            Self::Number(_, doubt) => *doubt,
            Self::List(items) => items.iter().map(Self::doubt).fold(0.0, f32::max),
            _ => 0.0,
        }
    }
}

impl<'a> Call<'a> {
    /// An argument, unless it is missing or `undef`.
    pub(super) fn get(&self, name: &str) -> Option<&Value<'a>> {
        let place = || parameters(self.name)?.iter().position(|own| *own == name);
        let unnamed = || self.arguments.iter().filter(|(own, _)| own.is_empty()).nth(place()?);
        let named = self.arguments.iter().rev().find(|(own, _)| *own == name);
        named.or_else(unnamed).map(|(_, value)| value).filter(|value| !matches!(value, Value::Undefined))
    }

    pub(super) fn number(&self, name: &str, default: impl Into<Rational>) -> Read<Rational> {
        self.get(name).map_or_else(|| Ok(default.into()), |value| value.number(name))
    }

    /// A number as a double, unless it is missing or is no finite number.
    pub(super) fn rough(&self, name: &str) -> Option<f64> {
        Some(Vector::new(self.get(name)?.number(name).ok()?, 0, 0).to_f64().x)
    }

    pub(super) fn flag(&self, name: &str) -> bool {
        self.get(name).is_some_and(Value::is_true)
    }

    pub(super) fn text(&self, name: &str) -> &str {
        if let Some(Value::Text(text)) = self.get(name) { text } else { "" }
    }

    pub(super) fn list(&self, name: &str) -> Read<&[Value<'a>]> {
        self.get(name).map_or(Ok(&[]), |value| value.list(name))
    }

    /// A radius, which may be given as a diameter, or with another for both ends.
    pub(super) fn radius(&self, end: &str) -> Read<Rational> {
        let given = [(format!("d{end}"), 2), (format!("r{end}"), 1), ("d".into(), 2), ("r".into(), 1)];
        let first =
            given.iter().find_map(|(name, share)| Some(self.get(name)?.number(name).map(|length| length / share)));
        first.unwrap_or_else(|| Ok(1.into()))
    }

    /// How far the lengths that place its plane faces may be from what was meant.
    pub(super) fn doubt(&self) -> f64 {
        ["m", "size", "h", "height"]
            .iter()
            .filter_map(|name| self.get(name))
            .map(Value::doubt)
            .fold(0.0, f32::max)
            .into()
    }
}
