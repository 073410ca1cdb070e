//! `selvedge ls`: prints a database's tree.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use selvedge_brep::csg::Operator;
use selvedge_io::Entry;

use super::console::{self, printable};
use super::{Exit, Refusal, model};

/// Deeper entries give their level as a number, or a long chain would print mostly spaces.
const DEEPEST_INDENT: usize = 32;

#[derive(clap::Args)]
pub struct Arguments {
    /// A BRL-CAD database, binary or ASCII; - is standard input
    model: PathBuf,
    /// The objects to show [default: the top-level ones]
    #[arg(value_name = "OBJECT")]
    objects: Vec<String>,
    /// Show this many levels of members [default: all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let database = model::open(&arguments.model)?;
    let entries = database.listing(&arguments.objects, arguments.depth.unwrap_or(usize::MAX))?;
    if !database.title().is_empty() {
        console::tell("title", database.title());
    }
    if entries.is_empty() {
        console::tell("note", "the model has no top-level object");
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match entries.iter().try_for_each(|entry| writeln!(out, "{}", line(entry))).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            console::tell_lost_output(&error);
            Ok(Exit::Incomplete)
        }
        _ => Ok(if database.damage().is_empty() { Exit::Done } else { Exit::Incomplete }),
    }
}

fn line(entry: &Entry) -> String {
    let indent = "  ".repeat(entry.depth.min(DEEPEST_INDENT));
    let level = if entry.depth > DEEPEST_INDENT { format!("[{}] ", entry.depth) } else { String::new() };
    let operator = match entry.operator {
        _ if entry.depth == 0 => "",
        None | Some(Operator::Union) => "u ",
        Some(Operator::Difference) => "- ",
        Some(Operator::Intersection) => "+ ",
        Some(Operator::Xor) => "^ ",
    };
    let (open, close) = ("(".repeat(entry.brackets[0]), ")".repeat(entry.brackets[1]));
    let placed = if entry.placed { ", placed" } else { "" };
    let repeated = if entry.repeated { ", shown above" } else { "" };
    printable(&format!("{indent}{level}{operator}{open}{}{close}  [{}{placed}{repeated}]", entry.name, entry.kind))
}
