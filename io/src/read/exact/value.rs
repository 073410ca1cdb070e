//! A JSON value that knows the way to itself, so that a fault can name its place.

use serde_json::Value;

/// What is wrong, after the place.
pub(super) type Result<T> = std::result::Result<T, String>;

#[derive(Clone, Copy)]
enum Step<'a> {
    Field(&'a str),
    Item(usize),
}

#[derive(Clone, Copy)]
pub(super) struct At<'a> {
    pub(super) value: &'a Value,
    way: Option<(&'a At<'a>, Step<'a>)>,
}

impl<'a> At<'a> {
    pub(super) fn root(value: &'a Value) -> Self {
        Self { value, way: None }
    }

    pub(super) fn path(&self) -> String {
        match self.way {
            None => String::new(),
            Some((At { way: None, .. }, Step::Field(name))) => name.into(),
            Some((parent, Step::Field(name))) => format!("{}.{name}", parent.path()),
            Some((parent, Step::Item(index))) => format!("{}[{index}]", parent.path()),
        }
    }

    /// Says that it is not what it should be.
    pub(super) fn wrong(&self, wanted: &str) -> String {
        format!("{} {} {wanted}", self.path(), if self.value.is_null() { "lacks" } else { "is not" })
    }

    /// One that is missing is null.
    pub(super) fn field(&'a self, name: &'a str) -> Self {
        Self { value: &self.value[name], way: Some((self, Step::Field(name))) }
    }

    pub(super) fn item(&'a self, index: usize) -> Self {
        Self { value: &self.value[index], way: Some((self, Step::Item(index))) }
    }

    pub(super) fn len(&self) -> Result<usize> {
        self.value.as_array().map(Vec::len).ok_or_else(|| self.wrong("a list"))
    }

    pub(super) fn each<T>(&self, mut read: impl FnMut(At) -> Result<T>) -> Result<Vec<T>> {
        (0..self.len()?).map(|index| read(self.item(index))).collect()
    }

    pub(super) fn array<T, const N: usize>(&self, read: impl FnMut(At) -> Result<T>) -> Result<[T; N]> {
        self.each(read)?.try_into().map_err(|_| self.wrong(&format!("a list of {N}")))
    }

    /// A whole number below a limit, which may be written with a point.
    pub(super) fn below(&self, limit: usize) -> Result<usize> {
        let own = self.value.as_f64().filter(|own| own.fract() == 0.0 && *own >= 0.0).map(|own| own as usize);
        own.filter(|&own| own < limit).ok_or_else(|| self.wrong(&format!("a whole number below {limit}")))
    }

    pub(super) fn number(&self) -> Result<f64> {
        self.value.as_f64().filter(|own| own.abs() < 1e100).ok_or_else(|| self.wrong("a number below 1e100"))
    }

    pub(super) fn text(&self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.wrong("a string"))
    }
}
