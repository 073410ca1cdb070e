//! The commands `r`, `g`, `comb` and `c`. Each fails only if the script has to be refused.

use std::collections::BTreeMap;
use std::mem::take;
use std::sync::Arc;

use selvedge_model::csg::Operator;
use selvedge_model::graph::Combination;
use selvedge_model::{Place, quoted};

use super::commands::{Argument, check_options, options};
use super::expression::{self, Expression, operator};
use super::lists::List;
use super::patterns::{Work, forbid};
use crate::read::brlcad::database::Database;
use crate::read::brlcad::solid::Record;

/// The words that make `comb` another command when they follow the combination's name.
const SUBCOMMANDS: [&str; 9] = ["rm", "wrap", "flatten", "lift", "region", "unregion", "decimate", "-C", "--comb"];

const FIRST_REGION_ID: i64 = 1000;

#[derive(Default)]
pub struct Combinations {
    /// The members of the combinations that have been added to. Their trees in the database are empty meanwhile.
    lists: BTreeMap<usize, List>,
    /// How many regions have been given an id.
    regions: i64,
    work: Work,
}

/// The combination that a command makes or changes.
struct Target<'a> {
    id: usize,
    is_new: bool,
    place: Place,
    database: &'a mut Database,
}

impl<'a> Target<'a> {
    /// Finds or makes the object that the first argument names, and gives the other arguments.
    fn open<'b, 'c>(
        arguments: &'b [Argument<'c>],
        place: Place,
        database: &'a mut Database,
    ) -> Result<(Self, &'b [Argument<'c>]), String> {
        let (name, rest) = arguments.split_first().ok_or("the combination's name is missing: the line is cut short")?;
        forbid([name])?;
        let (found, next) = (database.find(&name.text), database.objects.len());
        if found.is_none() {
            database.insert(&name.text, place, Ok(Record::Combination(Combination::default())));
        }
        Ok((Self { id: found.unwrap_or(next), is_new: found.is_none(), place, database }, rest))
    }

    fn name(&self) -> Arc<str> {
        self.database.objects[self.id].name.clone()
    }

    fn is_region(&mut self) -> &mut bool {
        &mut self.database.objects[self.id].attributes.region
    }

    fn warn(&mut self, cause: String) {
        self.database.warn(self.place, Some(&self.name()), cause);
    }

    fn taken(&self) -> String {
        format!("it is also defined at {}; rename one", self.database.objects[self.id].place)
    }

    fn tree(&mut self) -> Result<&mut Combination, String> {
        let object = &mut self.database.objects[self.id];
        match &mut object.body {
            Record::Combination(tree) => Ok(tree),
            _ => Err(format!("it is also defined at {}, and is no combination; rename one", object.place)),
        }
    }

    /// Spoils the object if the command failed. It stays a region if it is one, and keeps its first fault.
    fn conclude(self, outcome: Result<(), String>) {
        let (name, object) = (self.name(), &mut self.database.objects[self.id]);
        if let Err(cause) = outcome
            && !matches!(object.body, Record::Corrupt(_))
        {
            let attributes = take(&mut object.attributes);
            self.database.insert(&name, self.place, Err(cause)).attributes = attributes;
        }
    }
}

/// The members of `r` or `comb`, each after its operator.
fn listed<'a>(words: &'a [Argument]) -> Result<Vec<(Operator, &'a str)>, String> {
    forbid(words)?;
    let member = |pair: &'a [Argument]| match (operator(&pair[0].text)?, pair) {
        (operator, [_, name]) => Ok((operator, &*name.text)),
        _ => {
            Err(format!("a member is missing after {}: each, even the first, follows u, - or +", quoted(&pair[0].text)))
        }
    };
    words.chunks(2).map(member).collect()
}

impl Combinations {
    pub fn region(&mut self, arguments: &[Argument], place: Place, database: &mut Database) -> Result<(), String> {
        let (mut target, words) = Target::open(arguments, place, database)?;
        if target.is_new {
            self.make_region(&mut target);
        }
        let outcome = target.tree().map(drop).and_then(|()| match *target.is_region() {
            true => self.add_listed(&mut target, words),
            false => Err("'r' cannot add to it, since it is no region; use 'comb'".into()),
        });
        target.conclude(outcome);
        Ok(())
    }

    pub fn group(&mut self, arguments: &[Argument], place: Place, database: &mut Database) -> Result<(), String> {
        let (mut target, words) = Target::open(arguments, place, database)?;
        let mut names: Vec<Arc<str>> = Vec::new();
        for word in words {
            let mut found = if word.is_pattern { self.work.expand(&word.text, target.database)? } else { Vec::new() };
            found.retain(|&id| !(target.is_new && id == target.id));
            let objects = found.iter().map(|&id| &target.database.objects[id]);
            names.extend(objects.clone().map(|object| object.name.clone()));
            if found.is_empty() {
                names.push((*word.text).into());
            } else if objects.clone().any(|object| object.place == place) {
                let pattern = quoted(&word.text);
                target.warn(format!("{pattern} takes objects of its own line; MGED differs, and leaves them out"));
            }
        }
        let outcome = self.add(&mut target, names.iter().map(|name| (Operator::Union, &**name)).collect());
        target.conclude(outcome.map(drop));
        Ok(())
    }

    pub fn comb(&mut self, arguments: &[Argument], place: Place, database: &mut Database) -> Result<(), String> {
        let (letters, arguments) = options(arguments);
        check_options("comb", &letters, "crS")?;
        if let Some(word) = arguments.get(1).filter(|word| SUBCOMMANDS.contains(&&*word.text)) {
            return Err(format!("'comb' with {} is not read: it may only add members", quoted(&word.text)));
        }
        let (mut target, words) = Target::open(arguments, place, database)?;
        let (sets, clears) = (letters.contains('r'), letters.contains('c'));
        let outcome = target.tree().map(drop).and_then(|()| match target.is_new {
            _ if sets && clears => Err("'comb' takes -c or -r, and not both".into()),
            false if letters.contains('S') => Err(target.taken()),
            false if words.is_empty() && (sets || clears) => Ok(()),
            _ => self.add_listed(&mut target, words),
        });
        // This command gives no id.
        if sets || (clears && outcome.is_ok()) {
            *target.is_region() = sets;
        }
        target.conclude(outcome);
        Ok(())
    }

    /// The command `c`, which makes a combination, or else only says whether one is a region.
    pub fn expression(&mut self, arguments: &[Argument], place: Place, database: &mut Database) -> Result<(), String> {
        let (letters, arguments) = options(arguments);
        check_options("c", &letters, "cgr")?;
        let (mut target, words) = Target::open(arguments, place, database)?;
        let only_flags = words.is_empty() && !letters.is_empty() && !target.is_new;
        if letters.ends_with('r') && (target.is_new || only_flags) && !*target.is_region() {
            self.make_region(&mut target);
        } else if only_flags {
            *target.is_region() = letters.ends_with('r');
        } else if target.is_new {
            target.database.objects[target.id].attributes.identity.region_id = -1;
        }
        let outcome = match target.is_new {
            _ if only_flags => target.tree().map(drop),
            false => Err(target.taken()),
            true => forbid(words).and_then(|()| expression::parse(words)).and_then(|Expression { tree, is_irregular }| {
                if is_irregular {
                    let cause = "as in MGED, members beside a parenthesis are joined first, against the order of the \
                                 operators; put each operation in parentheses to be sure of it";
                    target.warn(cause.into());
                }
                target.tree().map(|empty| *empty = tree)
            }),
        };
        target.conclude(outcome);
        Ok(())
    }

    /// Gives a region the next id, and MGED's other defaults.
    fn make_region(&mut self, target: &mut Target) {
        *target.is_region() = true;
        let identity = &mut target.database.objects[target.id].attributes.identity;
        identity.region_id = FIRST_REGION_ID + self.regions;
        (identity.aircode, identity.material_id, identity.los) = (0, 1, 100);
        self.regions += 1;
    }

    fn add_listed(&mut self, target: &mut Target, words: &[Argument]) -> Result<(), String> {
        match self.add(target, listed(words)?)? {
            0 if target.is_new => Err("MGED does not make it, since none of its members comes before it".into()),
            _ => Ok(()),
        }
    }

    /// Adds the members that exist by now, and counts them.
    fn add(&mut self, target: &mut Target, members: Vec<(Operator, &str)>) -> Result<usize, String> {
        let id = target.id;
        let tree = target.tree()?;
        let list = self.lists.entry(id).or_insert_with(|| List::of(take(tree)));
        if members.is_empty() {
            return Err("it is given no members: the line is cut short".into());
        }
        let (before, was_nested, mut missing) = (list.size(), list.is_nested(), Vec::new());
        for (operator, name) in members {
            match target.database.find(name) {
                Some(member) if !(target.is_new && member == id) => list.push(operator, name)?,
                _ => missing.push(name),
            }
        }
        if let [first, others @ ..] = &missing[..] {
            let others = if others.is_empty() { String::new() } else { format!(", and so are {} more", others.len()) };
            target.warn(format!("member {} does not exist yet; as in MGED, it is left out{others}", quoted(first)));
        }
        if was_nested && !list.is_nested() {
            target.warn("its nested tree is kept; MGED rewrites it as a list first, which can change its shape".into());
        }
        Ok(list.size() - before)
    }

    /// Puts the whole tree of a combination into the database, for a command that goes over all of it.
    pub fn settle(&mut self, name: &str, database: &mut Database) -> Result<(), String> {
        let Some(id) = database.find(name) else { return Ok(()) };
        let Record::Combination(tree) = &mut database.objects[id].body else { return Ok(()) };
        if let Some(list) = self.lists.remove(&id) {
            *tree = list.into_tree()?;
        }
        let (members, tokens) = take(tree).into_postfix();
        self.work.spend(tokens.len())?;
        Combination::from_postfix(members, tokens).map(|whole| *tree = whole)
    }

    pub fn finish(self, database: &mut Database) {
        for (id, list) in self.lists {
            let body = &mut database.objects[id].body;
            if matches!(body, Record::Combination(_)) {
                *body = list.into_tree().map_or_else(Record::Corrupt, Record::Combination);
            }
        }
    }
}
