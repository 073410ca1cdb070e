//! `selvedge degeneracies`: reports where the primitives of each part are not in general position.

use std::fmt::Write;
use std::path::PathBuf;

use selvedge::{Batch, Degeneracy, Findings};
use serde::Serialize;

use super::model::Choice;
use super::pace::Pace;
use super::picture::Picture;
use super::{Exit, Refusal, console, witness};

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
    #[command(flatten)]
    picture: Picture,
}

/// What is reported about one part. The fields are those of `--json`.
#[derive(Serialize)]
struct Record {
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

impl Record {
    fn new(findings: Findings, pace: &Pace) -> Self {
        let finding = |Degeneracy { kind, at, primitives, exact, .. }| {
            let primitives = primitives.into_iter().map(|primitive| primitive.name).collect();
            Finding { kind: kind.name(), at, primitives, exact }
        };
        let (status, drawing) = (findings.status().name(), findings.drawing.as_ref());
        let not_drawn = drawing.and_then(|drawing| drawing.error.as_ref());
        let not_drawn = not_drawn.map(|error| format!("the part is not drawn: {}", pace.explain(error)));
        Self {
            name: findings.part.name().into(),
            path: findings.part.path().into(),
            status,
            error: findings.degeneracies.as_ref().err().map(|error| pace.explain(error)),
            degeneracies: findings.degeneracies.into_iter().flatten().map(finding).collect(),
            warnings: findings.warnings.into_iter().chain(not_drawn).collect(),
            files: drawing.iter().flat_map(|drawing| &drawing.files).map(|path| path.display().to_string()).collect(),
        }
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
    let (assembly, mut complete) = arguments.choice.assembly()?;
    let batch = arguments.output.iter().fold(Batch::new(&assembly), |batch, path| batch.output(path, None));
    if !arguments.output.is_empty() {
        witness::leave_on_interrupt()?;
    }
    let options = arguments.picture.apply(arguments.choice.rules().apply(arguments.pace.options()));
    let files = batch.threads(arguments.pace.threads()).detect(&options, |findings| {
        complete &= findings.degeneracies.is_ok() && findings.drawing.iter().all(|drawing| drawing.error.is_none());
        let record = Record::new(findings, &arguments.pace);
        if arguments.json {
            return console::print_or_exit(&console::json_line(&record));
        }
        console::print_or_exit(&record.text());
        record.warnings.iter().for_each(|warning| console::tell_about("warning", &record.path, warning));
        record.error.iter().for_each(|error| console::tell_about("error", &record.path, error));
    })?;
    complete &= console::tell_files(&files);
    Ok(if complete { Exit::Done } else { Exit::Incomplete })
}
