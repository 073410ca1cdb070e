//! STEP as input.

mod bad_input;
mod commands;
mod file;
mod products;
mod solids;

use crate::run::{Run, finish, start};

/// Runs a command in a folder with some files, each with its name and bytes.
fn run_with(files: &[(&str, &[u8])], arguments: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    finish(start(folder.path(), arguments), "")
}

/// Runs a command beside `a.step`.
fn run_on(text: &str, arguments: &str) -> Run {
    run_with(&[("a.step", text.as_bytes())], arguments)
}

fn eval(text: &str) -> Run {
    run_on(text, "eval a.step --json --verify")
}
