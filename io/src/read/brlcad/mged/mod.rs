//! MGED's scripts: the commands that make solids and combinations, with literal words only.
//!
//! A fault in the definition of an object spoils that object. Any other fault, and any other command, might change any
//! object, so it refuses the script.

mod analytic;
mod answers;
mod as_put;
mod combinations;
mod commands;
mod expression;
mod lists;
mod patterns;
mod recognition;
mod solids;
mod units;

use combinations::Combinations;
use commands::{Command, Commands};
pub use recognition::{is_modelling, is_script};
use rug::Rational;
use selvedge_model::{Place, Problem, quoted};

use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::Record;
use crate::read::brlcad::tcl::{self, words::Words};

struct Session<'a, 'b> {
    commands: Commands<'a>,
    database: &'b mut Database,
    combinations: Combinations,
    /// The millimetres in a length that `in` is given.
    unit: Rational,
}

pub fn read(file: &str, text: &str, database: &mut Database) -> Result<(), Problem> {
    let mut session =
        Session { commands: Commands::new(text), database, combinations: Combinations::default(), unit: 1.into() };
    while let Some(command) = session.commands.next().filter(|_| !session.database.is_hopeless()) {
        let place = command.place();
        session.carry_out(command).map_err(|cause| Problem { file: file.into(), place, object: None, cause })?;
    }
    session.combinations.finish(database);
    match database.objects.is_empty() {
        true => {
            let cause = "the script makes no object".into();
            Err(Problem { file: file.into(), place: Place::Line(1), object: None, cause })
        }
        false => Ok(()),
    }
}

impl<'a> Session<'a, '_> {
    fn is_spoilt(&self, name: &str) -> bool {
        self.database.find(name).is_some_and(|id| matches!(self.database.objects[id].body, Record::Corrupt(_)))
    }

    fn carry_out(&mut self, command: Command<'a>) -> Result<(), String> {
        let (name, second) = (command.word(0), command.word(1));
        if !recognition::is_known(name) && (command.fault.is_none() || name.starts_with(char::is_alphabetic)) {
            return Err(refusal(name));
        }
        if matches!((name, second), ("db", form) if form != "put") || (name == "attr" && second != "set") {
            return Err(refusal(format!("{name} {second}").trim_end()));
        }
        if let Some(fault) = command.fault {
            return Err(fault);
        }
        let (place, arguments) = (command.place(), &command.words[1..]);
        let mut words = Words::script(command.text);
        match name {
            "in" => solids::make(command, &mut self.commands, &self.unit, self.database),
            "r" | "region" => self.combinations.region(arguments, place, self.database),
            "g" | "group" => self.combinations.group(arguments, place, self.database),
            "c" | "comb_std" => self.combinations.expression(arguments, place, self.database),
            "comb" => self.combinations.comb(arguments, place, self.database),
            "units" => units::choose(arguments, &mut self.unit),
            "title" if arguments.is_empty() => Ok(()),
            "rm" if self.is_spoilt(second) => Ok(()),
            _ => {
                match name {
                    "db" => drop(words.word()?),
                    "attr" => patterns::forbid(arguments.iter().take(2))?,
                    "rm" => {
                        patterns::forbid(arguments)?;
                        self.combinations.settle(second, self.database)?;
                    }
                    _ => {}
                }
                tcl::carry_out(&mut words, place, self.database)
            }
        }
    }
}

fn refusal(command: &str) -> String {
    format!(
        "{} is not a command that is read: a script may use in, r, g, c, comb, db put, put, rm, attr set, color, title \
         and units. Take it out, or run the script in MGED and give the database",
        quoted(command)
    )
}
