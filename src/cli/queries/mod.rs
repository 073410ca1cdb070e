//! The commands that ask something of each part's solid, and the run through the parts that they share.

mod entities;
pub mod inspect;
pub mod section;

use selvedge::{Batch, Options, Report, Result, Solid, Status};
use serde::Serialize;

use super::console;
use super::model::Choice;
use super::pace::Pace;

/// What is reported about one part. The fields are those of `--json`.
#[derive(Serialize)]
struct Record<T> {
    name: String,
    path: String,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
    #[serde(flatten)]
    answer: Option<T>,
    warnings: Vec<String>,
}

impl<T> Record<T> {
    fn new(mut report: Report, pace: &Pace, ask: impl FnOnce(&Solid) -> Result<T>) -> Self {
        let answer = report.solid.as_ref().filter(|_| report.error.is_none()).map(ask).transpose();
        let answer = answer.unwrap_or_else(|error| {
            report.error = Some(error);
            None
        });
        Self {
            name: report.part.name().into(),
            path: report.part.path().into(),
            status: report.status().name(),
            error: report.error.as_ref().map(|error| pace.explain(error)),
            answer,
            warnings: report.warnings,
        }
    }

    fn is_empty(&self) -> bool {
        self.status == Status::Empty.name()
    }

    fn tell(&self) {
        self.warnings.iter().for_each(|warning| console::tell_about("warning", &self.name, warning));
        self.error.iter().for_each(|error| console::tell_about("error", &self.name, error));
    }
}

/// Asks each chosen part in order, and hands over its record. Returns whether the run is complete.
fn ask_each<T>(
    choice: &Choice,
    pace: &Pace,
    ask: impl Fn(&Solid, &Options) -> Result<T>,
    mut deliver: impl FnMut(Record<T>),
) -> Result<bool> {
    let ((assembly, mut complete), options) = (choice.assembly()?, choice.rules().apply(pace.options()));
    Batch::new(&assembly).keep_solids(true).threads(pace.threads()).run(&options, |report| {
        let record = Record::new(report, pace, |solid| ask(solid, &options));
        complete &= record.error.is_none();
        deliver(record);
    })?;
    Ok(complete)
}

/// Six decimals at most, so that what is only rounding does not show.
fn short(values: &[f64]) -> String {
    let short = |value: &f64| console::ten_digits((value * 1e6).round() / 1e6 + 0.0);
    Vec::from_iter(values.iter().map(short)).join(",")
}
