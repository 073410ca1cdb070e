//! `selvedge degeneracies`: reports where the primitives of each part are not in general position.

use std::fmt::Write;
use std::path::PathBuf;

use selvedge_brep::csg::{Affine, Csg, Vector};
use selvedge_brep::rounded::RESOLUTION;
use selvedge_brep::{Degeneracy, Detail, Error, Meter, degeneracies};
use selvedge_io::{Assembly, Format, Mark, Part};
use serde::Serialize;

use super::eval::job::{Finished, Jobs, Settings};
use super::eval::output::Output;
use super::eval::{announce, schedule};
use super::model::{self, Choice};
use super::pace::Pace;
use super::{Exit, Refusal, console};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    pace: Pace,
    /// Draw all parts in one PNG picture with the degeneracies marked, or each in its own if PATH holds {name}
    #[arg(short, long, value_name = "PATH")]
    output: Vec<PathBuf>,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
}

/// What is reported about one part. The fields are those of `--json`.
#[derive(Serialize)]
struct Report {
    name: String,
    path: String,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    degeneracies: Vec<Finding>,
    warnings: Vec<String>,
    files: Vec<String>,
}

#[derive(Serialize)]
struct Finding {
    kind: &'static str,
    at: [f64; 3],
    primitives: Vec<String>,
    exact: bool,
}

impl Finding {
    fn new(degeneracy: &Degeneracy, csg: &Csg, placement: &Affine) -> Self {
        let exact = degeneracy.at.map(|coordinate| rug::Rational::from_f64(coordinate).unwrap_or_default());
        Self {
            kind: degeneracy.kind.name(),
            at: placement.point(&Vector(exact)).to_f64().into(),
            primitives: degeneracy.primitives.iter().map(|&leaf| csg.leaves()[leaf].name.to_string()).collect(),
            exact: degeneracy.exact,
        }
    }
}

impl Report {
    fn new(assembly: &Assembly, part: &Part, choice: &Choice, meter: &Meter) -> Self {
        let (name, path) = (part.name.to_string(), assembly.path(part));
        let mut report = Self {
            name,
            path,
            status: "ok",
            error: None,
            degeneracies: Vec::new(),
            warnings: Vec::new(),
            files: Vec::new(),
        };
        if let Err(error) = report.search(assembly, part, choice, meter) {
            report.status = match error {
                Error::Unsupported { .. } => "unsupported",
                Error::Timeout => "timeout",
                _ => "failed",
            };
            report.error = Some(error.to_string());
        }
        report
    }

    fn search(&mut self, assembly: &Assembly, part: &Part, choice: &Choice, meter: &Meter) -> Result<(), Error> {
        let lowered = meter.run(|| assembly.lower(part))?.map_err(|error| Error::Failed(error.to_string()))?;
        let detection = degeneracies(&lowered.csg, choice.tolerance, meter);
        let notices = lowered.notices.into_iter().map(|notice| (notice.message, notice.invalid));
        let warnings: Vec<_> =
            notices.chain(detection.warnings.into_iter().map(|warning| (warning.message, warning.invalid))).collect();
        self.warnings = warnings.iter().map(|(message, _)| message.clone()).collect();
        if let Some((message, _)) = warnings.iter().find(|(_, invalid)| *invalid && choice.strict) {
            return Err(Error::Failed(format!("--strict refuses this: {message}")));
        }
        let placement = part.motion();
        self.degeneracies =
            detection.result?.iter().map(|found| Finding::new(found, &lowered.csg, &placement)).collect();
        Ok(())
    }

    fn marks(&self) -> Vec<Mark> {
        self.degeneracies.iter().map(|found| Mark { at: found.at, kind: found.kind.into() }).collect()
    }

    fn text(&self) -> String {
        let summary = match (&self.error, self.degeneracies.len()) {
            (Some(_), _) => self.status.to_string(),
            (None, 0) => "in general position".to_string(),
            (None, 1) => "1 degeneracy".to_string(),
            (None, count) => format!("{count} degeneracies"),
        };
        let mut text = format!("{}: {summary}\n", console::printable(&self.path));
        for Finding { kind, at, primitives, exact } in &self.degeneracies {
            let [x, y, z] = at.map(|coordinate| (coordinate * 1e6).round() / 1e6 + 0.0);
            let (origin, names) =
                (if *exact { "exact" } else { "snapped" }, console::printable(&primitives.join(", ")));
            let _ = writeln!(text, "  {kind:<24} {origin:<7} at ({x}, {y}, {z}): {names}");
        }
        text
    }
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let database = model::open(&arguments.choice.model)?;
    let assembly = Assembly::new(&database, &arguments.choice.selection())?;
    let mut complete = announce(&assembly, arguments.choice.strict) && arguments.choice.is_served_by(&database);
    if let Some(path) = arguments.output.iter().find(|path| Format::of(path) != Some(Format::Png)) {
        return Err(format!("cannot write {}: degeneracies are drawn as .png only", path.display()).into());
    }
    let (output, mut shared_files) = Output::new(&arguments.output, false, assembly.parts())?;
    let (&Choice { tolerance, strict, .. }, limits) = (&arguments.choice, arguments.pace.limits());
    let settings =
        Settings { tolerance, verify: false, strict, limits, detail: Detail::default(), resolution: RESOLUTION };
    let jobs = Jobs::new(&assembly, settings, &output);
    let work = |index: usize| {
        let report = limits.apply(|meter| Report::new(&assembly, &assembly.parts()[index], &arguments.choice, meter));
        let drawn = (!arguments.output.is_empty()).then(|| jobs.run(index, report.marks()));
        (report, drawn)
    };
    let weight = |(report, drawn): &(Report, Option<Finished>)| {
        200 * (1 + report.degeneracies.len()) + drawn.as_ref().map_or(0, Finished::weight)
    };
    schedule::in_order(
        assembly.parts().len(),
        arguments.pace.start_threads()?,
        work,
        weight,
        |(mut report, drawn)| {
            if let Some(mut drawn) = drawn {
                shared_files.add(&mut drawn);
                complete &= drawn.report.is_done();
                report.warnings.extend(drawn.report.error.map(|error| format!("the part is not drawn: {error}")));
                report.files = drawn.report.files;
            }
            complete &= report.error.is_none();
            if arguments.json {
                return console::print_or_exit(&console::json_line(&report));
            }
            console::print_or_exit(&report.text());
            report
                .warnings
                .iter()
                .for_each(|warning| console::tell("warning", format_args!("{}: {warning}", report.path)));
            report.error.iter().for_each(|error| console::tell("error", format_args!("{}: {error}", report.path)));
        },
    )?;
    complete &= shared_files.commit(limits.time);
    Ok(if complete { Exit::Done } else { Exit::Incomplete })
}
