//! The command `in`, and its solids that have a list of points or planes, or a sketch.

use rug::Rational;
use selvedge_model::csg::Vector;
use selvedge_model::quoted;

use super::answers::{Answers, require, solid};
use super::commands::{Command, Commands, check_options, options};
use super::{analytic, as_put, patterns};
use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::{Record, SolidType};
use crate::read::brlcad::tcl::put::Put;
use crate::read::brlcad::tcl::words::Words;

/// The kinds that `in` makes and whose arguments are not read.
const UNREAD: [&str; 10] =
    ["annot", "binunif", "datum", "hrt", "joint", "material", "metaball", "pnts", "script", "superell"];

/// Carries out `in`, and takes the lines that answer it from the `commands`.
pub fn make<'a>(
    command: Command<'a>,
    commands: &mut Commands<'a>,
    unit: &Rational,
    database: &mut Database,
) -> Result<(), String> {
    // The options choose whether MGED draws and edits the new solid.
    let (letters, rest) = options(&command.words[1..]);
    check_options("in", &letters, "fs")?;
    let (place, skipped) = (command.place(), command.words.len() - rest.len());
    let answers = &mut Answers::new(command, skipped, commands, unit);
    let name = answers.argument("the solid's name")?;
    patterns::forbid([&name])?;
    let (name, mut text) = (name.text, String::new());
    let put = answers.word("its type").and_then(|kind| match as_put::words(&name, &kind, answers)? {
        Some(words) => {
            text = words;
            Put::read(&mut Words::list(&text))
        }
        None => body(&kind, answers, database).map(|body| Put::of(name.clone(), Ok(body))),
    });
    let put = put.unwrap_or_else(|cause| Put::of(name.clone(), Err(cause)));
    if !put.is_sound() {
        answers.skip();
    }
    let surplus = Some(answers.surplus()).filter(|&count| count > 0);
    let surplus =
        surplus.map(|count| format!("it has {count} more arguments than it takes; as in MGED, they are ignored"));
    answers.warnings.drain(..).chain(surplus).for_each(|warning| database.warn(place, Some(&name), warning));
    put.apply(place, database);
    Ok(())
}

fn body(kind: &str, answers: &mut Answers, database: &Database) -> Result<Record, String> {
    match kind {
        "arb4" => arb(answers, [0, 1, 2, 0, 3, 3, 3, 3]),
        "arb5" => arb(answers, [0, 1, 2, 3, 4, 4, 4, 4]),
        "arb6" => arb(answers, [0, 1, 2, 3, 4, 4, 5, 5]),
        "arb7" => arb(answers, [0, 1, 2, 3, 4, 5, 6, 4]),
        "arb8" => arb(answers, [0, 1, 2, 3, 4, 5, 6, 7]),
        "rpp" | "orpp" => analytic::brick(answers, kind == "orpp"),
        "box" | "raw" => analytic::block(answers, kind == "raw"),
        "half" => analytic::half(answers),
        "sph" | "ell" | "ell1" | "ellg" => analytic::ellipsoid(answers, kind),
        "rcc" | "trc" => analytic::round_cone(answers, kind == "trc"),
        "rec" | "tec" | "tgc" => analytic::cone(answers, kind),
        "tor" => analytic::torus(answers),
        "eto" => analytic::elliptic_torus(answers),
        "part" => analytic::particle(answers),
        "rpc" | "rhc" => analytic::conic_cylinder(answers, kind == "rhc"),
        "epa" | "ehy" => analytic::dome(answers, kind == "ehy"),
        "hyp" => analytic::hyperboloid(answers),
        "arbn" => arbn(answers),
        "pipe" => pipe(answers),
        "ars" => ars(answers),
        "extrude" => {
            let vectors = points(answers, 4)?;
            solid(SolidType::Extrude { sketch: sketch(answers, database)? }, &vectors, [])
        }
        "revolve" => {
            let (vectors, degrees) = (points(answers, 3)?, answers.scalar()?);
            let angle = Rational::from_f64(degrees.to_f64().to_radians()).unwrap_or_default();
            solid(SolidType::Revolve { sketch: sketch(answers, database)? }, &vectors, [angle])
        }
        "grip" => points(answers, 2).and_then(|_| answers.scalar()).map(|_| Record::unread(kind)),
        _ if UNREAD.contains(&kind) => {
            answers.skip();
            Ok(Record::unread(kind))
        }
        "cline" | "hf" | "nmg" | "nurb" | "pg" | "poly" | "sketch" | "spline" => {
            Err(format!("MGED's 'in' does not make the type {}: use 'db put'", quoted(kind)))
        }
        _ => Err(format!("{} is not a type of solid", quoted(kind))),
    }
}

/// No room is set aside for them, since the count may be far more than the script has.
fn points(answers: &mut Answers, count: usize) -> Result<Vec<Vector>, String> {
    (0..count).map(|_| answers.vector()).collect()
}

/// Each of the eight `corners` is one of the points that are given.
fn arb(answers: &mut Answers, corners: [usize; 8]) -> Result<Record, String> {
    let given = points(answers, corners.into_iter().fold(0, usize::max) + 1)?;
    solid(SolidType::Arb8 { relative: false }, corners.map(|index| &given[index]), [])
}

/// Unlike those of `put`, the normals keep their lengths.
fn arbn(answers: &mut Answers) -> Result<Record, String> {
    let mut numbers = Vec::new();
    for _ in 0..answers.count("the number of planes", 1)? {
        numbers.extend(answers.direction()?.0);
        numbers.push(answers.length()?);
    }
    solid(SolidType::Arbn, [], numbers)
}

/// The count is only the least: MGED takes all the points that the last line has.
fn pipe(answers: &mut Answers) -> Result<Record, String> {
    let (count, mut numbers) = (answers.count("the number of points", 2)?, Vec::new());
    while numbers.len() / 6 < count || answers.surplus() > 0 {
        for _ in 0..6 {
            numbers.push(answers.length()?);
        }
    }
    for (index, point) in numbers.chunks(6).enumerate() {
        let (inner, outer, bend, number) = (&point[3], &point[4], &point[5], index + 1);
        require(inner < outer, &format!("at point {number}, the inner diameter is not below the outer one"))?;
        let is_wide = 6 * number == numbers.len() || Rational::from(bend * 2u8) >= *outer;
        require(is_wide, &format!("at point {number}, the bend radius is below the outer radius"))?;
    }
    solid(SolidType::Pipe, [], numbers)
}

/// The first and the last curve are one point each.
fn ars(answers: &mut Answers) -> Result<Record, String> {
    let width = answers.count("the number of points on a curve", 3)?;
    let curves = answers.count("the number of curves", 3)?;
    let (first, middle) = (answers.vector()?, points(answers, width.saturating_mul(curves - 2))?);
    let last = answers.vector()?;
    let grid = std::iter::repeat_n(&first, width).chain(&middle).chain(std::iter::repeat_n(&last, width));
    solid(SolidType::Ars { width, relative: false }, grid, [])
}

/// The name of a sketch that is there already. One that could not be read spoils the solid later, with its own cause.
fn sketch(answers: &mut Answers, database: &Database) -> Result<String, String> {
    let name = answers.word("the name of its sketch")?;
    let body = database.find(&name).map(|id| &database.objects[id].body);
    let is_there = matches!(body, Some(Record::Sketch(_) | Record::Corrupt(_)));
    require(is_there, &format!("no sketch named {} comes before it", quoted(&name)))?;
    Ok(name.into_owned())
}
