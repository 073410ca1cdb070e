//! `selvedge section`: cuts the parts with a plane, and measures and draws what it meets.

use std::path::{Path, PathBuf};

use selvedge::{Options, Section, Solid, Status};
use serde::Serialize;

use super::{Record, ask_each};
use crate::cli::console::{self, printable, ten_digits};
use crate::cli::model::Choice;
use crate::cli::pace::Pace;
use crate::cli::values::{plane, positive};
use crate::cli::{Exit, Refusal, witness};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    choice: Choice,
    /// The plane, such as z=5, or A,B,C,D for Ax + By + Cz = D; it is seen from the side that A,B,C points to
    #[arg(long, value_parser = plane, allow_hyphen_values = true)]
    plane: ([f64; 3], f64),
    /// Draw all parts in one file, at full size; the extension chooses the format: svg or dxf
    #[arg(short, long, value_name = "PATH")]
    output: Vec<PathBuf>,
    /// The largest distance of a polyline from a curve that is no line, circle or ellipse
    /// [default: 0.00001 of the square root of the part's area in the plane]
    #[arg(long, value_name = "MM", value_parser = positive, allow_negative_numbers = true)]
    chord: Option<f64>,
    /// Print one JSON object a line for each part
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pace: Pace,
}

#[derive(Serialize)]
struct Cut {
    area: f64,
    loops: usize,
    plane: Axes,
    #[serde(skip)]
    section: Section,
}

/// Where the drawing's origin and axes are in space.
#[derive(Serialize)]
struct Axes {
    origin: [f64; 3],
    x: [f64; 3],
    normal: [f64; 3],
}

impl Cut {
    fn new(section: Section) -> Self {
        let plane = Axes { origin: section.frame.origin, x: section.frame.x, normal: section.frame.z };
        Self { area: section.area, loops: section.loops.len(), plane, section }
    }
}

fn row([status, area, loops, part]: [&str; 4]) -> String {
    format!("{status:<11} {area:>16} {loops:>6}  {part}").trim_end().to_owned() + "\n"
}

fn line(record: &Record<Cut>) -> String {
    let cut = record.answer.as_ref();
    let [area, loops] = cut.map_or(["-".into(), "-".into()], |cut| [ten_digits(cut.area), cut.loops.to_string()]);
    row([record.status, &area, &loops, &printable(&record.path)])
}

/// Refuses a path that could only fail once the work is done.
fn check(path: &Path) -> Result<(), String> {
    let rules = [
        (
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case("svg") || own.eq_ignore_ascii_case("dxf")),
            "use .svg or .dxf",
        ),
        (!path.to_string_lossy().contains("{name}"), "a drawing holds all the parts; name one OBJECT to draw it alone"),
        (path.parent().is_none_or(|folder| folder == Path::new("") || folder.is_dir()), "its folder does not exist"),
    ];
    let broken = rules.iter().find(|(holds, _)| !holds);
    broken.map_or(Ok(()), |(_, rule)| Err(format!("cannot write {}: {rule}", path.display())))
}

/// Returns whether no file was lost.
fn write(path: &Path, drawing: Option<&Section>, lacking: usize) -> bool {
    let Some(drawing) = drawing else {
        console::tell("warning", format_args!("{} is not written: no part has a section", path.display()));
        return true;
    };
    let written = drawing.write(path).inspect_err(|error| console::tell("error", error));
    if written.is_ok() && lacking > 0 {
        console::tell("warning", format_args!("{} lacks the parts that were not done: {lacking}", path.display()));
    }
    written.is_ok()
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let Arguments { choice, plane: (normal, offset), output, chord, json, pace } = arguments;
    let _watched = pace.begin();
    Options::new().cut(*normal, *offset).check()?;
    output.iter().try_for_each(|path| check(path))?;
    if !output.is_empty() {
        witness::leave_on_interrupt()?;
    }
    let cut = |solid: &Solid, options: &Options| {
        solid.section_with(*normal, offset, &chord.iter().copied().fold(options.clone(), Options::chord)).map(Cut::new)
    };
    let (mut drawing, mut parts, mut lacking, mut is_heard) = (None::<Section>, 0, 0, Ok(()));
    let mut print = |text: &str| match output.is_empty() {
        true => console::print_or_exit(text),
        false if is_heard.is_ok() => is_heard = console::print(text),
        false => {}
    };
    let mut complete = ask_each(choice, pace, cut, |mut record| {
        if record.answer.as_ref().is_some_and(|cut| cut.loops == 0) {
            record.status = Status::Empty.name();
        }
        if *json {
            print(&console::json_line(&record));
        } else {
            let heading = if parts == 0 { row(["status", "area (mm2)", "loops", "part"]) } else { String::new() };
            print(&(heading + &line(&record)));
            record.tell();
        }
        parts += 1;
        match (record.is_empty(), record.answer, &mut drawing) {
            (true, ..) => {}
            (_, None, _) => lacking += 1,
            (_, Some(cut), None) => drawing = Some(cut.section),
            (_, Some(cut), Some(all)) => {
                all.area += cut.area;
                all.loops.extend(cut.section.loops);
            }
        }
    })?;
    if parts > 1 && !json {
        let (area, loops) = drawing.as_ref().map_or((0.0, 0), |all| (all.area, all.loops.len()));
        print(&row(["total", &ten_digits(area), &loops.to_string(), ""]));
    }
    complete &= !is_heard.is_err_and(|kind| kind != std::io::ErrorKind::BrokenPipe);
    output.iter().for_each(|path| complete &= write(path, drawing.as_ref(), lacking));
    Ok(if complete { Exit::Done } else { Exit::Incomplete })
}
