//! `selvedge combine`: evaluates a Boolean of whole files as one part.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use selvedge::{Boolean, Model, Result, Selection};

use super::eval::{Work, evaluate};
use super::model::{Input, Rules};
use super::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The Boolean; a difference takes all later files from the first
    #[arg(value_parser = PossibleValuesParser::new(["union", "intersection", "difference"]).try_map(|name| name.parse::<Boolean>()))]
    boolean: Boolean,
    /// Two or more files of any formats, each taken whole; - is standard input
    #[arg(value_name = "MODEL", num_args = 2.., required = true)]
    models: Vec<PathBuf>,
    /// Has no effect: the result is always one solid
    #[arg(long, hide = true)]
    fuse: bool,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    rules: Rules,
    #[command(flatten)]
    work: Work,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    evaluate(&arguments.work, &arguments.rules, || {
        let selection = arguments.rules.narrow(Selection::new())?;
        let models = arguments.models.iter().map(|path| arguments.input.open(path)).collect::<Result<Vec<_>>>()?;
        Ok((Model::combine(arguments.boolean, &models)?.assembly(&selection)?, true))
    })
}
