//! Prints reports as they come: as JSON lines, or as a table under a progress bar.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use selvedge::Status;

use super::record::Record;
use crate::cli::console::{self, printable, ten_digits};

pub struct Printer {
    json: bool,
    /// It draws on standard error, and only if that is a terminal.
    bar: ProgressBar,
    tally: BTreeMap<Status, usize>,
    /// The sums of the table's volumes, areas, faces, edges, vertices and seconds.
    sums: [f64; 6],
    /// Why standard output takes no more.
    closed: Option<io::ErrorKind>,
}

impl Printer {
    pub fn new(parts: usize, json: bool) -> Self {
        let bar = if json { ProgressBar::hidden() } else { ProgressBar::new(parts as u64) };
        if let Ok(style) = ProgressStyle::with_template("{bar:40} {pos} of {len} parts, {elapsed}") {
            bar.set_style(style);
        }
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self { json, bar, tally: BTreeMap::new(), sums: [0.0; 6], closed: None }
    }

    /// Returns whether standard output is still open.
    pub fn print(&mut self, report: &Record) -> bool {
        let first = self.tally.is_empty();
        *self.tally.entry(report.status).or_default() += 1;
        let [volume, area] = [report.volume, report.area].map(Option::unwrap_or_default);
        let own = [volume, area, report.faces as f64, report.edges as f64, report.vertices as f64, report.seconds];
        self.sums = std::array::from_fn(|column| self.sums[column] + own[column]);
        if self.closed.is_none() {
            let written = if self.json { json_line(report) } else { self.bar.suspend(|| table_row(report, first)) };
            if let Err(error) = written {
                self.bar.finish_and_clear();
                console::tell_lost_output(&error);
                self.closed = Some(error.kind());
            }
        }
        self.bar.inc(1);
        self.closed.is_none()
    }

    /// Whether results were lost, other than to a reader that had had enough.
    pub fn has_failed(&self) -> bool {
        self.closed.is_some_and(|kind| kind != io::ErrorKind::BrokenPipe)
    }

    pub fn finish(self) {
        self.bar.finish_and_clear();
        if !self.json && self.tally.values().sum::<usize>() > 1 {
            let [volume, area, faces, edges, vertices, _] = self.sums.map(ten_digits);
            if self.closed.is_none() {
                let written =
                    row(["total", &volume, &area, &faces, &edges, &vertices, &format!("{:.3}", self.sums[5]), ""]);
                written.as_ref().err().into_iter().for_each(console::tell_lost_output);
            }
            let count = |(&status, count): (&Status, _)| format!("{count} {}", status.name());
            console::tell("parts", self.tally.iter().map(count).collect::<Vec<_>>().join(", "));
        }
    }
}

fn json_line(report: &Record) -> io::Result<()> {
    let mut line = serde_json::to_vec(report)?;
    line.push(b'\n');
    io::stdout().write_all(&line)
}

/// The path comes last, so that no length of it disturbs the columns.
fn row([status, volume, area, faces, edges, vertices, seconds, part]: [&str; 8]) -> io::Result<()> {
    let line = format!("{status:<11} {volume:>16} {area:>16} {faces:>6} {edges:>6} {vertices:>8} {seconds:>8}  {part}");
    writeln!(io::stdout(), "{}", line.trim_end())
}

fn table_row(report: &Record, with_heading: bool) -> io::Result<()> {
    if with_heading {
        row(["status", "volume (mm3)", "area (mm2)", "faces", "edges", "vertices", "seconds", "part"])?;
    }
    let [volume, area] = [report.volume, report.area].map(|value| value.map_or("-".into(), ten_digits));
    let count = |count: usize| if report.volume.is_some() { count.to_string() } else { "-".into() };
    let [faces, edges, vertices] = [report.faces, report.edges, report.vertices].map(count);
    let seconds = format!("{:.3}", report.seconds);
    row([report.status.name(), &volume, &area, &faces, &edges, &vertices, &seconds, &printable(&report.path)])?;
    report.warnings.iter().for_each(|warning| console::tell_about("warning", &report.name, warning));
    report.error.iter().for_each(|error| console::tell_about("error", &report.name, error));
    Ok(())
}
