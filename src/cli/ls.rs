//! `selvedge ls`: prints a model's tree.

use std::io::{self, BufWriter, Write};

use super::console::{self, printable};
use super::model::Scope;
use super::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    scope: Scope,
    /// Show this many levels of members [default: all]
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Print only the number of parts that eval would report
    #[arg(long, conflicts_with = "depth")]
    count: bool,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let model = arguments.scope.open()?;
    let exit = if model.damage().is_empty() { Exit::Done } else { Exit::Incomplete };
    if arguments.count {
        let count = model.count(&arguments.scope.selection())?;
        console::print_or_exit(&format!("{count}{}\n", if count == u64::MAX { " or more" } else { "" }));
        return Ok(exit);
    }
    let entries = model.listing(&arguments.scope.objects, arguments.depth.unwrap_or(usize::MAX))?;
    if !model.title().is_empty() {
        console::tell("title", model.title());
    }
    if entries.is_empty() {
        console::tell("note", "the model has no top-level object");
    }
    let mut out = BufWriter::new(io::stdout().lock());
    match entries
        .iter()
        .try_for_each(|entry| writeln!(out, "{}", printable(&entry.to_string())))
        .and_then(|()| out.flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            console::tell_lost_output(&error);
            Ok(Exit::Incomplete)
        }
        _ => Ok(exit),
    }
}
