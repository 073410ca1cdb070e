//! The command line: its subcommands and exit statuses.

mod algebra;
mod console;
mod degeneracies;
mod eval;
mod harness;
mod ls;
mod model;
mod pace;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Evaluates BRL-CAD's CSG models into exact boundary representations.
#[derive(Parser)]
#[command(version, after_help = EXIT_STATUS)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str =
    "Exit status: 0 if everything was done, 1 if some was not, 2 for bad usage or unreadable input.";

#[derive(Subcommand)]
enum Command {
    /// Evaluate the parts of a model: measure them, and write them as meshes
    Eval(eval::Arguments),
    /// Find where the primitives of a model's parts meet in a degenerate way
    Degeneracies(degeneracies::Arguments),
    /// Test on generated degenerate scenes and their near misses, or export those
    Harness(harness::Arguments),
    /// Show the tree of a model
    Ls(ls::Arguments),
    /// Solve a system of polynomial equations
    Solve(algebra::solve::Arguments),
    /// Find all the complex roots of one polynomial, to guaranteed digits
    Roots(algebra::roots::Arguments),
    /// Find the equation of a rational surface
    Implicitize(algebra::implicitize::Arguments),
    /// Follow every branch of a curve within a box
    Trace(algebra::trace::Arguments),
    /// Count and draw the cells between plane curves
    Arrange(algebra::arrange::Arguments),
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
    let result = match Arguments::parse().command {
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Degeneracies(arguments) => degeneracies::run(&arguments),
        Command::Harness(arguments) => harness::run(&arguments),
        Command::Ls(arguments) => ls::run(&arguments),
        Command::Solve(arguments) => algebra::solve::run(&arguments),
        Command::Roots(arguments) => algebra::roots::run(&arguments),
        Command::Implicitize(arguments) => algebra::implicitize::run(&arguments),
        Command::Trace(arguments) => algebra::trace::run(&arguments),
        Command::Arrange(arguments) => algebra::arrange::run(&arguments),
    };
    result.unwrap_or_else(|refusal| {
        console::tell("error", refusal);
        Exit::Refused
    })
}
