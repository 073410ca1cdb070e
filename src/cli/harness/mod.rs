//! `selvedge harness`: tests the detector and the evaluator on generated scenes, and exports those for other kernels.

mod record;
mod table;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use record::Record;
use selvedge::DegeneracyKind;
use selvedge::files::write_whole;
use selvedge::harness::{Harness, Surface};
use table::Table;

use super::pace::Pace;
use super::{Exit, Refusal, console, witness};

#[derive(clap::Args)]
pub struct Arguments {
    /// How many scenes to run; each case has seven [default: one case for each kind and choice of surfaces]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    scenes: Option<u32>,
    /// The same seed gives the same scenes
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Only this kind of degeneracy; may be repeated
    #[arg(long, value_parser = one_of(&DegeneracyKind::ALL, DegeneracyKind::name))]
    kind: Vec<DegeneracyKind>,
    /// Only these types of surface, with commas between
    #[arg(long, value_name = "TYPES", value_delimiter = ',', value_parser = one_of(&Surface::ALL, Surface::name))]
    surfaces: Vec<Surface>,
    /// Write each case as a BRL-CAD database into DIR, and the answers into DIR/expected.jsonl
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,
    #[command(flatten)]
    pace: Pace,
    /// Print one JSON object a line for each scene, in place of the table
    #[arg(long)]
    json: bool,
}

fn one_of<T: Copy + Send + Sync>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T> {
    let named =
        move |text: String| all.iter().copied().find(|&value| name(value) == text).ok_or("there is no such name");
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(named)
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let Arguments { kind, surfaces, export, .. } = arguments;
    let harness = Harness::new(arguments.seed, kind, surfaces)?.measures(export.is_some());
    let harness = arguments.scenes.iter().fold(harness, |harness, &scenes| harness.scenes(scenes as usize));
    if let Some(folder) = export {
        std::fs::create_dir_all(folder).map_err(|error| format!("cannot write {}: {error}", folder.display()))?;
        witness::leave_on_interrupt()?;
    }
    let progress = if arguments.json { ProgressBar::hidden() } else { ProgressBar::new(harness.scene_count() as u64) };
    let save = |name: &str, text: &str| {
        let result = export.as_ref().map_or(Ok(()), |folder| write_whole(folder.join(name), text));
        result.map_err(|error| progress.suspend(|| console::tell("error", error))).is_ok()
    };
    let (mut table, mut answers, mut complete) = (Table::default(), String::new(), true);
    harness.threads(arguments.pace.threads()).run(&arguments.pace.options(), |case| {
        let file = format!("{}.asc", case.name);
        complete &= save(&file, &case.database);
        for trial in &case.trials {
            let record = Record::new(&file, &case, trial);
            table.add(&case, trial);
            match &trial.error {
                Some(error) => {
                    progress.suspend(|| console::tell("error", format_args!("{file} {}: {error}", trial.region)))
                }
                None => answers.extend(export.as_ref().map(|_| console::json_line(&record.answer))),
            }
            if arguments.json {
                console::print_or_exit(&console::json_line(&record));
            }
        }
        progress.inc(case.trials.len() as u64);
    })?;
    progress.finish_and_clear();
    complete &= save("expected.jsonl", &answers);
    if !arguments.json {
        console::print_or_exit(&table.to_string());
    }
    Ok(if complete && !table.has_failures() { Exit::Done } else { Exit::Incomplete })
}
