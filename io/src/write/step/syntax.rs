//! The syntax of ISO 10303-21: numbered instances, and how their values are spelt.

use std::fmt::{self, Display, Formatter, Write};

use selvedge_kernel::meter::checkpoint;
use selvedge_model::parallel;

/// The name of an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id(usize);

impl Id {
    pub(super) fn number(self) -> usize {
        self.0
    }
}

/// The entities of one kind that one job spells.
const RUN: usize = 64;

/// Instances that have yet to go to the file.
#[derive(Default)]
pub(super) struct Instances {
    /// The text, in pieces.
    earlier: Vec<String>,
    text: String,
    count: usize,
    /// Whether instances are only counted, and not spelt.
    is_dry: bool,
}

impl Instances {
    pub(super) fn add(&mut self, instance: fmt::Arguments) -> Id {
        self.count += 1;
        if !self.is_dry {
            writeln!(self.text, "#{}={instance};", self.count).expect("a string takes any text");
        }
        Id(self.count)
    }

    /// Adds the instances of each number below `count`, on all threads. A dry run first tells where each job's names
    /// start, so the text is the same as in one thread.
    pub(super) fn add_each<T: Send>(&mut self, count: usize, add: impl Fn(&mut Self, usize) -> T + Sync) -> Vec<T> {
        if count <= 2 * RUN || !parallel::is_shared() {
            let mut results = Vec::with_capacity(count);
            for index in 0..count {
                if index % RUN == RUN - 1 {
                    checkpoint();
                    self.earlier.push(std::mem::take(&mut self.text));
                }
                results.push(add(self, index));
            }
            return results;
        }
        let counts = parallel::map_runs(count, RUN, |run| {
            let mut dry = Self { is_dry: true, ..Self::default() };
            run.for_each(|index| _ = add(&mut dry, index));
            dry.count
        });
        let mut starts = Vec::with_capacity(counts.len());
        for count in counts {
            starts.push(self.count);
            self.count += count;
        }
        let runs = parallel::map_runs(count, RUN, |run| {
            let mut out = Self { count: starts[run.start / RUN], ..Self::default() };
            (Vec::from_iter(run.map(|index| add(&mut out, index))), out.text)
        });
        self.earlier.push(std::mem::take(&mut self.text));
        let (results, texts): (Vec<_>, Vec<_>) = runs.into_iter().unzip();
        self.earlier.extend(texts);
        results.into_iter().flatten().collect()
    }

    /// Hands over the text so far.
    pub(super) fn take_text(&mut self) -> impl Iterator<Item = String> {
        self.earlier.drain(..).chain([std::mem::take(&mut self.text)])
    }
}

/// Adds an instance, given as a format string.
macro_rules! add {
    ($instances:expr, $($format:tt)*) => { $instances.add(format_args!($($format)*)) };
}
pub(super) use add;

impl Display for Id {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// A real, with the fewest digits that read back as the same double.
#[derive(Clone, Copy)]
pub(super) struct Real(pub(super) f64);

impl Display for Real {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        if self.0 == 0.0 {
            return out.write_str("0.0");
        }
        if (1e-3..1e15).contains(&self.0.abs()) {
            return write!(out, "{:?}", self.0);
        }
        let text = format!("{:?}", self.0);
        match text.split_once('e') {
            Some((digits, power)) => write!(out, "{digits}{}E{power}", if digits.contains('.') { "" } else { "." }),
            None => out.write_str(&text),
        }
    }
}

pub(super) struct Logical(pub(super) bool);

impl Display for Logical {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(if self.0 { ".T." } else { ".F." })
    }
}

/// A list. Long ones are broken into lines, since some readers limit a line's length.
pub(super) struct List<I>(pub(super) I);

impl<I: IntoIterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_char('(')?;
        for (index, value) in self.0.clone().into_iter().enumerate() {
            if index > 0 {
                out.write_str(if index % 8 == 7 { ",\n" } else { "," })?;
            }
            value.fmt(out)?;
        }
        out.write_char(')')
    }
}

/// A string. All but printable ASCII is written by its code.
pub(super) struct Text<'a>(pub(super) &'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_char('\'')?;
        for character in self.0.chars() {
            match (character, u32::from(character)) {
                ('\'' | '\\', _) => write!(out, "{character}{character}"),
                (' '..='~', _) => out.write_char(character),
                (_, code @ ..=0xffff) => write!(out, "\\X2\\{code:04X}\\X0\\"),
                (_, code) => write!(out, "\\X4\\{code:08X}\\X0\\"),
            }?;
        }
        out.write_char('\'')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_real_has_a_point() {
        assert_eq!(List([1.0, -0.0, 1e-7, 2.5e22].map(Real)).to_string(), "(1.0,0.0,1.E-7,2.5E22)");
    }

    #[test]
    fn strings_are_plain_ascii() {
        assert_eq!(Text("it's\\é\n😀").to_string(), r"'it''s\\\X2\00E9\X0\\X2\000A\X0\\X4\0001F600\X0\'");
    }
}
