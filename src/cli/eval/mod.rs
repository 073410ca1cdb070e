//! `selvedge eval`: reads a model, evaluates its parts in parallel, and reports and writes them in order.

pub(super) mod job;
mod motion;
pub(super) mod output;
mod printer;
mod report;
pub(super) mod schedule;

use std::path::PathBuf;

use selvedge_brep::Detail;
use selvedge_brep::rounded::RESOLUTION;
use selvedge_io::Assembly;

use super::model::{self, Choice, positive};
use super::pace::Pace;
use super::{Exit, Refusal, console, witness};
use job::{Jobs, Settings};
use output::Output;
use printer::Printer;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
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
    #[arg(long, value_name = "MM", default_value_t = RESOLUTION, value_parser = positive, allow_negative_numbers = true)]
    resolution: f64,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
}

fn degrees(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|angle| (1.0..=90.0).contains(angle)).ok_or("it must be a number from 1 to 90")
}

impl Arguments {
    fn settings(&self) -> Settings {
        let Self { verify, chord, resolution, choice: Choice { tolerance, strict, .. }, .. } = *self;
        let detail = Detail { chord, angle: self.angle.map(f64::to_radians) };
        Settings { tolerance, verify, strict, limits: self.pace.limits(), detail, resolution }
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let database = model::open(&arguments.choice.model)?;
    let assembly = Assembly::new(&database, &arguments.choice.selection())?;
    let mut complete = announce(&assembly, arguments.choice.strict) && arguments.choice.is_served_by(&database);
    let (output, mut shared_files) = Output::new(&arguments.output, arguments.ascii, assembly.parts())?;
    let threads = arguments.pace.start_threads()?;

    let jobs = Jobs::new(&assembly, arguments.settings(), &output);
    let mut printer = Printer::new(assembly.parts(), arguments.json);
    let mut left = assembly.parts().len();
    let work = |index| jobs.run(index, Vec::new());
    schedule::in_order(left, threads, work, job::Finished::weight, |mut finished| {
        shared_files.add(&mut finished);
        complete &= finished.report.is_done();
        left -= 1;
        if !printer.print(&finished.report) && arguments.output.is_empty() {
            // No result can reach anyone now, so the parts that are running are not waited for.
            let done = complete && left == 0 && !printer.has_failed();
            witness::leave(if done { Exit::Done } else { Exit::Incomplete } as i32);
        }
    })?;
    complete &= !printer.has_failed();
    printer.finish();
    complete &= shared_files.commit(arguments.pace.limits().time);
    Ok(if complete { Exit::Done } else { Exit::Incomplete })
}

/// Tells what the selection left out. Returns whether the run can still count as complete.
pub(super) fn announce(assembly: &Assembly, strict: bool) -> bool {
    let faults = assembly.faults();
    console::tell_some(if strict { "error" } else { "warning" }, &faults);
    match assembly.air_left_out() {
        0 if assembly.parts().is_empty() => console::tell("note", "there is no part to evaluate"),
        0 => {}
        count => console::tell("note", format_args!("air regions left out: {count}; --air includes them")),
    }
    !strict || faults.is_empty()
}
