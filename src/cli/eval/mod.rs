//! `selvedge eval`: reads a model, evaluates its parts in parallel, and reports and writes them in order.

mod printer;
mod record;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use printer::Printer;
use record::Record;
pub use record::RungCounts;
use selvedge::{Assembly, Batch, OnOverlap, Options};

use super::model::{Choice, Rules};
use super::pace::Pace;
use super::writing::Writing;
use super::{Exit, Refusal, console, witness};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    work: Work,
}

/// What is done with the parts, wherever they come from.
#[derive(clap::Args)]
pub struct Work {
    #[command(flatten)]
    pace: Pace,
    /// Run the deep check too
    #[arg(long)]
    verify: bool,
    /// What a .msh file does where parts overlap: fail, or give the space to the earlier part
    #[arg(long, value_name = "RULE", default_value = "error", value_parser = PossibleValuesParser::new(["error", "earlier"]).try_map(|name| name.parse::<OnOverlap>()))]
    overlaps: OnOverlap,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    writing: Writing,
}

impl Work {
    fn options(&self, rules: &Rules) -> Options {
        self.writing.apply(rules.apply(self.pace.options())).verify(self.verify).overlaps(self.overlaps)
    }
}

pub fn run(Arguments { choice, work }: &Arguments) -> Result<Exit, Refusal> {
    evaluate(work, choice.rules(), || choice.assembly())
}

/// Does the work on the parts that `choose` gives, with whether the run can still count as complete.
pub fn evaluate(
    arguments: &Work,
    rules: &Rules,
    choose: impl FnOnce() -> selvedge::Result<(Assembly, bool)>,
) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let (assembly, mut complete) = choose()?;
    let batch =
        arguments.writing.outputs().fold(Batch::new(&assembly), |batch, (path, format)| batch.output(path, format));
    let has_files = arguments.writing.outputs().len() > 0;
    if has_files {
        witness::leave_on_interrupt()?;
    }
    let mut left = assembly.parts().len();
    let mut printer = Printer::new(left, arguments.json);
    let files = batch.threads(arguments.pace.threads()).run(&arguments.options(rules), |report| {
        complete &= report.error.is_none();
        left -= 1;
        if !printer.print(&Record::new(report, &arguments.pace)) && !has_files {
            // No result can reach anyone now, so the parts that are running are not waited for.
            let done = complete && left == 0 && !printer.has_failed();
            witness::leave(if done { Exit::Done } else { Exit::Incomplete } as i32);
        }
    })?;
    complete &= !printer.has_failed();
    printer.finish();
    complete &= console::tell_files(&files);
    // The process ends here, and a large model has millions of numbers to free.
    std::mem::forget(assembly);
    Ok(if complete { Exit::Done } else { Exit::Incomplete })
}
