//! `selvedge overlaps`: prints where a model's parts share volume or leave space, as a table or as JSON lines.

use indicatif::ProgressBar;
use selvedge::{Audit, Flaw, FlawKind, Unchecked, Verdict};
use serde::Serialize;

use super::console::{self, printable, ten_digits};
use super::model::Instances;
use super::pace::Pace;
use super::values::not_negative;
use super::writing::Writing;
use super::{Exit, Refusal, witness};

/// The table names no more of the parts about a gap.
const MOST_NAMED: usize = 6;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Instances,
    /// Also find the enclosed space that is in no part, or with --box all such space in it
    #[arg(long)]
    gaps: bool,
    /// Leave out the findings that are smaller
    #[arg(long, value_name = "MM3", default_value = "0", value_parser = not_negative, allow_negative_numbers = true)]
    min_volume: f64,
    /// Exit with status 1 if there is a finding
    #[arg(long)]
    deny: bool,
    /// Print one JSON object a line for each finding
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pace: Pace,
    #[command(flatten)]
    writing: Writing,
}

/// The fields are those of `--json`.
#[derive(Serialize)]
struct Record<'a> {
    kind: &'static str,
    parts: &'a [String],
    volume: f64,
    at: [f64; 3],
    depth: f64,
    count: u64,
    total_volume: f64,
    protrusion: bool,
    warnings: &'a [String],
}

fn json(flaw: &Flaw) -> String {
    let Flaw { ref parts, volume, at, depth, count, total_volume, ref warnings, .. } = *flaw;
    let (kind, protrusion) =
        (if flaw.kind == FlawKind::Gap { "gap" } else { "overlap" }, flaw.kind == FlawKind::Protrusion);
    console::json_line(&Record { kind, parts, volume, at, depth, count, total_volume, protrusion, warnings })
}

fn row([kind, volume, depth, count, at, parts]: [&str; 6]) -> String {
    format!("{kind:<10} {volume:>16} {depth:>10} {count:>7}  {at:<36}  {parts}\n")
}

/// A point with enough decimals to stay inside.
fn place(flaw: &Flaw) -> String {
    let decimals = (2.0 - flaw.depth.log10().floor()).clamp(1.0, 15.0) as usize;
    flaw.at
        .map(|coordinate| format!("{coordinate:.decimals$}"))
        .map(|text| text.parse().map_or(text, |short: f64| (short + 0.0).to_string()))
        .join(",")
}

fn line(flaw: &Flaw) -> String {
    let mut parts = Vec::from_iter(flaw.parts.iter().take(MOST_NAMED).map(|path| printable(path)));
    parts.extend((flaw.parts.len() > MOST_NAMED).then(|| format!("and {} more", flaw.parts.len() - MOST_NAMED)));
    let volume = if flaw.volume.is_finite() { ten_digits(flaw.volume) } else { "unbounded".into() };
    let depth = ten_digits(format!("{:.2e}", flaw.depth).parse().unwrap_or(flaw.depth));
    row([flaw.kind.name(), &volume, &depth, &flaw.count.to_string(), &place(flaw), &parts.join("  ")])
}

fn summary(Verdict { flaws, hidden, slivers, unchecked, .. }: &Verdict, has_gaps: bool) -> String {
    let gaps = flaws.iter().filter(|flaw| flaw.kind == FlawKind::Gap).count();
    let counts = [
        Some(format!("overlaps: {}", flaws.len() - gaps)),
        has_gaps.then(|| format!("gaps: {gaps}")),
        (*hidden > 0).then(|| format!("below --min-volume: {hidden}")),
        (*slivers > 0).then(|| format!("slivers taken for flush: {slivers}")),
        (!unchecked.is_empty()).then(|| format!("errors: {}", unchecked.len())),
    ];
    Vec::from_iter(counts.into_iter().flatten()).join(", ") + "\n"
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let Arguments { choice, pace, writing, .. } = arguments;
    let _watched = pace.begin();
    let (selection, model) = (choice.selection()?, choice.open()?);
    let audit =
        Audit::new(&model, &selection).gaps(arguments.gaps).min_volume(arguments.min_volume).threads(pace.threads());
    let audit = writing.outputs().fold(audit, |audit, (path, format)| audit.output(path, format));
    if writing.outputs().len() > 0 {
        witness::leave_on_interrupt()?;
    }
    let bar = ProgressBar::new(0);
    let shown = bar.clone();
    let verdict = audit.run(&writing.apply(choice.rules.apply(pace.options())).on_progress(move |progress| {
        shown.set_length(progress.total as u64);
        shown.set_position(progress.done as u64);
    }));
    bar.finish_and_clear();
    let verdict = verdict?;
    console::tell_some("warning", &verdict.warnings);
    console::print_or_exit(&match arguments.json {
        true => verdict.flaws.iter().map(json).collect::<String>(),
        false => {
            let heading = (!verdict.flaws.is_empty())
                .then(|| row(["kind", "volume (mm3)", "depth (mm)", "count", "at (mm)", "parts"]));
            heading
                .into_iter()
                .chain(verdict.flaws.iter().map(line))
                .chain([summary(&verdict, arguments.gaps)])
                .collect()
        }
    });
    let doubts = verdict.flaws.iter().filter(|_| !arguments.json).flat_map(|flaw| {
        flaw.warnings.iter().map(move |warning| format!("the {} at {}: {warning}", flaw.kind.name(), place(flaw)))
    });
    console::tell_some("warning", &Vec::from_iter(doubts));
    for Unchecked { parts, error, .. } in &verdict.unchecked {
        let subject = if parts.is_empty() { "the search for gaps".into() } else { parts.join(" and ") };
        console::tell("error", format_args!("{subject}: {}", pace.explain(error)));
    }
    let is_whole = console::tell_files(&verdict.files) && verdict.unchecked.is_empty() && choice.rules.accepts(&model);
    let is_denied = arguments.deny && !verdict.flaws.is_empty();
    // The process ends here, and a large model has millions of numbers to free.
    std::mem::forget((verdict, audit, model));
    Ok(if is_whole && !is_denied { Exit::Done } else { Exit::Incomplete })
}
