//! `selvedge harness`: tests the detector and the evaluator on generated scenes, and exports those for other kernels.

mod table;
mod trial;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use selvedge_brep::DegeneracyKind as Kind;
use selvedge_io::{Staged, abandon_staged_files};

use super::eval::schedule;
use super::pace::Pace;
use super::{Exit, Refusal, console};
use crate::harness::{Generator, SCENES, Surface};
use table::Table;
use trial::{Settings, Trial};

#[derive(clap::Args)]
pub struct Arguments {
    /// How many scenes to run; each case has seven [default: one case for each kind and choice of surfaces]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    scenes: Option<u32>,
    /// The same seed gives the same scenes
    #[arg(long, value_name = "N", default_value = "0")]
    seed: u64,
    /// Only this kind of degeneracy; may be repeated
    #[arg(long, value_parser = kinds())]
    kind: Vec<Kind>,
    /// Only these types of surface, with commas between
    #[arg(long, value_name = "TYPES", value_delimiter = ',')]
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

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let kind = |name: String| Kind::ALL.into_iter().find(|kind| kind.name() == name).ok_or("there is no such kind");
    PossibleValuesParser::new(Kind::ALL.map(Kind::name)).try_map(kind)
}

fn in_file<T>(path: &Path, result: io::Result<T>) -> Result<T, String> {
    result.map_err(|error| format!("cannot write {}: {error}", path.display()))
}

fn write_whole(path: &Path, text: &str) -> Result<(), String> {
    in_file(
        path,
        Staged::create(path).and_then(|mut file| file.write_all(text.as_bytes()).and_then(|()| file.commit())),
    )
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let _watched = arguments.pace.begin();
    let Arguments { kind, surfaces, export, .. } = arguments;
    let generator = Generator::new(arguments.seed, |recipe| {
        (kind.is_empty() || kind.contains(&recipe.kind))
            && (surfaces.is_empty() || recipe.surfaces.iter().all(|surface| surfaces.contains(surface)))
    });
    if generator.round() == 0 {
        return Err("those surfaces admit none of those kinds of degeneracy".into());
    }
    if let Some(folder) = export {
        in_file(folder, std::fs::create_dir_all(folder))?;
        ctrlc::set_handler(|| {
            abandon_staged_files();
            std::process::exit(130);
        })?;
    }
    let scenes = arguments.scenes.map_or(generator.round() * SCENES.len(), |scenes| scenes as usize);
    let (threads, settings) =
        (arguments.pace.start_threads()?, Settings { limits: arguments.pace.limits(), measures: export.is_some() });
    let work = |number: usize| {
        let case = generator.case(number);
        let written =
            export.as_ref().map(|folder| write_whole(&folder.join(format!("{}.asc", case.name)), &case.database));
        (case.recipe.kind, Trial::of_case(&case, scenes - number * SCENES.len(), settings), written.unwrap_or(Ok(())))
    };

    let (mut table, mut answers, mut complete) = (Table::default(), String::new(), true);
    let progress = if arguments.json { ProgressBar::hidden() } else { ProgressBar::new(scenes as u64) };
    schedule::in_order(
        scenes.div_ceil(SCENES.len()),
        threads,
        work,
        |_| 0,
        |(kind, trials, written)| {
            complete &= written.map_err(|error| progress.suspend(|| console::tell("error", error))).is_ok();
            for trial in &trials {
                table.add(kind, trial);
                match &trial.error {
                    Some(error) => progress.suspend(|| {
                        console::tell("error", format_args!("{} {}: {error}", trial.answer.file, trial.answer.region));
                    }),
                    None => answers.extend(export.as_ref().map(|_| console::json_line(&trial.answer))),
                }
                if arguments.json {
                    console::print_or_exit(&console::json_line(trial));
                }
            }
            progress.inc(trials.len() as u64);
        },
    )?;
    progress.finish_and_clear();
    if let Some(folder) = export {
        complete &= write_whole(&folder.join("expected.jsonl"), &answers)
            .map_err(|error| console::tell("error", error))
            .is_ok();
    }
    if !arguments.json {
        console::print_or_exit(&table.to_string());
    }
    Ok(if complete && !table.has_failures() { Exit::Done } else { Exit::Incomplete })
}
