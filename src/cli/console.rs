//! Text for people. Nothing here panics on a closed stream, or passes a file's control characters to a terminal.

use std::fmt::Display;
use std::io::{self, Write};

use selvedge::Written;

/// Writes a line to standard error.
pub fn tell(level: &str, message: impl Display) {
    // With standard error gone, there is nowhere to report that it is.
    let _ = writeln!(io::stderr(), "{level}: {}", printable(&message.to_string()));
}

/// Tells something about a part, given by its name or its path. A primitive that is called the same is not named again.
pub fn tell_about(level: &str, part: &str, message: &str) {
    let mut names = std::iter::once(part).chain(part.rsplit('/').next());
    let message = names.find_map(|name| message.strip_prefix(name)?.strip_prefix(": ")).unwrap_or(message);
    tell(level, format_args!("{part}: {message}"));
}

/// Tells the first few messages, and how many others there are.
pub fn tell_some(level: &str, messages: &[impl Display]) {
    const SHOWN: usize = 20;
    messages.iter().take(SHOWN).for_each(|message| tell(level, message));
    if messages.len() > SHOWN {
        tell(level, format_args!("and {} more", messages.len() - SHOWN));
    }
}

/// Tells what is wrong with the files for all parts. Returns whether none was lost.
pub fn tell_files(files: &[Written]) -> bool {
    for file in files {
        file.error.iter().for_each(|error| tell("error", error));
        file.notes.iter().for_each(|note| tell("warning", format_args!("{}: {note}", file.path.display())));
        file.warning().iter().for_each(|warning| tell("warning", warning));
    }
    files.iter().all(|file| file.error.is_none())
}

/// Reports a failure to write results, unless it only means that their reader has had enough.
pub fn tell_lost_output(error: &io::Error) {
    if error.kind() != io::ErrorKind::BrokenPipe {
        tell("error", format_args!("cannot write to standard output: {error}"));
    }
}

/// Writes results to standard output, and reports a failure.
pub fn print(text: &str) -> Result<(), io::ErrorKind> {
    io::stdout().write_all(text.as_bytes()).inspect_err(tell_lost_output).map_err(|error| error.kind())
}

/// The same. If they cannot reach anyone, there is no point in making more.
pub fn print_or_exit(text: &str) {
    if print(text).is_err() {
        super::witness::leave(super::Exit::Incomplete as i32);
    }
}

pub fn json_line(report: &impl serde::Serialize) -> String {
    serde_json::to_string(report).expect("a report has only text keys") + "\n"
}

pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Ten significant digits, without zeros at the end.
pub fn ten_digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e12).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}
