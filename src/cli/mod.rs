//! The command line: its subcommands and exit statuses.

mod algebra;
mod combine;
mod console;
mod degeneracies;
mod eval;
mod examples;
mod harness;
mod ls;
mod mass;
mod model;
mod overlaps;
mod pace;
mod picture;
mod queries;
mod values;
mod witness;
mod writing;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Evaluates CSG models, STEP files and meshes into exact boundary representations.
#[derive(Parser)]
#[command(name = "selvedge", version, after_help = examples::OVERVIEW)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Evaluate the parts of a model: measure them, and write them as STEP, meshes or pictures
    #[command(after_help = examples::EVAL)]
    Eval(eval::Arguments),
    /// Unite, intersect or subtract whole files, of any formats
    #[command(after_help = examples::COMBINE)]
    Combine(combine::Arguments),
    /// Sum the volumes, masses and inertias of a model's parts, by region or by material
    #[command(after_help = examples::MASS)]
    Mass(mass::Arguments),
    /// Find every place where two parts overlap, and the gaps between parts
    #[command(after_help = examples::OVERLAPS)]
    Overlaps(overlaps::Arguments),
    /// Cut the parts with a plane: measure the section, and draw it as SVG or DXF
    #[command(after_help = examples::SECTION)]
    Section(queries::section::Arguments),
    /// Show each part's box, faces and edges, and probe it with a ray or a point
    #[command(after_help = examples::INSPECT)]
    Inspect(queries::inspect::Arguments),
    /// Find where the primitives of a model's parts meet in a degenerate way
    #[command(after_help = examples::DEGENERACIES)]
    Degeneracies(degeneracies::Arguments),
    /// Test on generated degenerate scenes and their near misses, or export those
    #[command(after_help = examples::HARNESS)]
    Harness(harness::Arguments),
    /// Show the tree of a model
    #[command(after_help = examples::LS)]
    Ls(ls::Arguments),
    /// Solve a system of polynomial equations
    #[command(after_help = examples::SOLVE)]
    Solve(algebra::solve::Arguments),
    /// Find all the complex roots of one polynomial, to guaranteed digits
    #[command(after_help = examples::ROOTS)]
    Roots(algebra::roots::Arguments),
    /// Find the equation of a rational surface
    #[command(after_help = examples::IMPLICITIZE)]
    Implicitize(algebra::implicitize::Arguments),
    /// Follow every branch of a curve within a box
    #[command(after_help = examples::TRACE)]
    Trace(algebra::trace::Arguments),
    /// Count and draw the cells between plane curves
    #[command(after_help = examples::ARRANGE)]
    Arrange(algebra::arrange::Arguments),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a command ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Incomplete = 1,
    Refused = 2,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// Why a command could not start.
type Refusal = Box<dyn std::error::Error>;

pub fn run() -> Exit {
    if witness::serve() {
        return Exit::Done;
    }
    let result = match Arguments::parse().command {
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Combine(arguments) => combine::run(&arguments),
        Command::Mass(arguments) => mass::run(&arguments),
        Command::Overlaps(arguments) => overlaps::run(&arguments),
        Command::Section(arguments) => queries::section::run(&arguments),
        Command::Inspect(arguments) => queries::inspect::run(&arguments),
        Command::Degeneracies(arguments) => degeneracies::run(&arguments),
        Command::Harness(arguments) => harness::run(&arguments),
        Command::Ls(arguments) => ls::run(&arguments),
        Command::Solve(arguments) => algebra::solve::run(&arguments),
        Command::Roots(arguments) => algebra::roots::run(&arguments),
        Command::Implicitize(arguments) => algebra::implicitize::run(&arguments),
        Command::Trace(arguments) => algebra::trace::run(&arguments),
        Command::Arrange(arguments) => algebra::arrange::run(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "selvedge", &mut script);
            console::print_or_exit(&String::from_utf8_lossy(&script));
            Ok(Exit::Done)
        }
    };
    result.unwrap_or_else(|refusal| {
        console::tell("error", refusal);
        Exit::Refused
    })
}
