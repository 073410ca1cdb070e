//! `selvedge eval`: reads a model, evaluates its parts in parallel, and reports and writes them in order.

mod printer;
mod record;

use std::path::PathBuf;

use printer::Printer;
use record::Record;
pub use record::RungCounts;
use selvedge::{Assembly, Batch, Format, Options};

use super::model::{Choice, Rules};
use super::pace::Pace;
use super::picture::Picture;
use super::values::positive;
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
    /// Write all parts to one file, or one file a part if PATH holds {name}; the extension chooses the format:
    /// step, stp, stl, obj, 3mf, glb, json or png
    #[arg(short, long, value_name = "PATH")]
    output: Vec<PathBuf>,
    /// The largest distance of a mesh from the surface [default: a thousandth of the part's diagonal]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    chord: Option<f64>,
    /// The most that the surface turns along a side of a mesh's triangle, from 1 to 90 [default: no limit]
    #[arg(long, value_name = "DEGREES", value_parser = degrees, allow_negative_numbers = true)]
    angle: Option<f64>,
    /// Write STL as text
    #[arg(long)]
    ascii: bool,
    /// Edges and faces that are smaller than this are collapsed in STEP
    #[arg(long, value_name = "MM", default_value = "0.00001", value_parser = positive, allow_negative_numbers = true)]
    resolution: f64,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: Picture,
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|angle| (1.0..=90.0).contains(angle)).ok_or("it must be a number from 1 to 90")
}

impl Work {
    fn options(&self, rules: &Rules) -> Options {
        let options = self.picture.apply(rules.apply(self.pace.options())).verify(self.verify);
        let options = self.chord.into_iter().fold(options.resolution(self.resolution), Options::chord);
        self.angle.into_iter().fold(options, Options::angle)
    }
}

pub fn run(Arguments { choice, work }: &Arguments) -> Result<Exit, Refusal> {
    evaluate(work, &choice.rules, || choice.assembly())
}

/// Does the work on the parts that `choose` gives, with whether the run can still count as complete.
pub fn evaluate(
    arguments: &Work,
    rules: &Rules,
    choose: impl FnOnce() -> selvedge::Result<(Assembly, bool)>,
) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let (assembly, mut complete) = choose()?;
    let batch = arguments.output.iter().fold(Batch::new(&assembly), |batch, path| {
        batch.output(path, (arguments.ascii && Format::of(path) == Ok(Format::Stl)).then_some(Format::TextStl))
    });
    if !arguments.output.is_empty() {
        witness::leave_on_interrupt()?;
    }
    let mut left = assembly.parts().len();
    let mut printer = Printer::new(left, arguments.json);
    let files = batch.threads(arguments.pace.threads()).run(&arguments.options(rules), |report| {
        complete &= report.error.is_none();
        left -= 1;
        if !printer.print(&Record::new(report, &arguments.pace)) && arguments.output.is_empty() {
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
