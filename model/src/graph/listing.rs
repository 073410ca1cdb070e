//! The tree of a model, as lines for people to read.

use super::{Combination, Definition, Graph, Token};
use crate::Error;
use crate::csg::Operator;

/// One object or member in a listing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Entry<'a> {
    /// How many combinations lie above it.
    pub depth: usize,
    /// The operator that joins it to the members before it. Members fold from the left, brackets first.
    pub operator: Option<Operator>,
    /// The brackets that open before it. `!` is the complement of what follows.
    pub opening: String,
    /// How many brackets close after it.
    pub closing: usize,
    /// Its name.
    pub name: &'a str,
    /// `group`, `region`, `air region`, `missing`, `unreadable`, or the kind of primitive.
    pub kind: &'a str,
    /// Whether a matrix places it.
    pub placed: bool,
    /// Whether its members are left out here because an earlier entry has them.
    pub repeated: bool,
}

impl Graph {
    /// The named objects, or else the top-level ones, each followed by its members down to `depth` levels.
    ///
    /// A combination's members are given once, so the listing is no longer than the file.
    pub fn listing(&self, names: &[String], depth: usize) -> Result<Vec<Entry<'_>>, Error> {
        let root = |&id: &usize| (Entry { name: &self.objects[id].name, ..Entry::default() }, Some(id));
        let mut pending: Vec<_> = self.routes(names)?.iter().rev().filter_map(|route| route.last()).map(root).collect();
        let mut opened = vec![false; self.objects.len()];
        let mut entries = Vec::new();
        while let Some((mut entry, target)) = pending.pop() {
            entry.kind = target.map_or("missing", |id| self.kind(id));
            if let Some(id) = target.filter(|_| entry.depth < depth)
                && let Definition::Combination(combination) = &self.objects[id].definition
            {
                entry.repeated = std::mem::replace(&mut opened[id], true) && !combination.members.is_empty();
                if !entry.repeated {
                    let targets = combination.members.iter().map(|member| member.target);
                    pending.extend(infix(combination, entry.depth + 1).into_iter().zip(targets).rev());
                }
            }
            entries.push(entry);
        }
        Ok(entries)
    }

    fn kind(&self, id: usize) -> &str {
        let object = &self.objects[id];
        match &object.definition {
            Definition::Combination(_) if object.region.is_none() => "group",
            Definition::Combination(_) if object.is_air() => "air region",
            Definition::Combination(_) => "region",
            Definition::Template(template) => template.kind(),
            Definition::Recipe(recipe) => recipe.kind(),
            Definition::Hollow(kind) => kind,
            Definition::Unsupported { kind } => kind,
            Definition::Corrupt(_) => "unreadable",
        }
    }
}

fn infix(combination: &Combination, depth: usize) -> Vec<Entry<'_>> {
    let members = combination.members.iter();
    let mut entries: Vec<_> =
        members.map(|m| Entry { depth, name: &m.name, placed: m.matrix.is_some(), ..Entry::default() }).collect();
    let (mut starts, mut next) = (Vec::new(), 0);
    for token in &combination.tokens {
        match token {
            Token::Member => {
                starts.push(next);
                next += 1;
            }
            Token::Operation(operator) => {
                let Some(right) = starts.pop() else { break };
                entries[right].operator = Some(*operator);
                bracket(&mut entries[right..next]);
            }
            Token::Complement => {
                let Some(&start) = starts.last() else { break };
                bracket(&mut entries[start..next]);
                entries[start].opening.push('!');
            }
        }
    }
    entries.iter_mut().for_each(|entry| entry.opening = entry.opening.chars().rev().collect());
    entries
}

fn bracket(operand: &mut [Entry]) {
    if let [first, .., last] = operand {
        first.opening.push('(');
        last.closing += 1;
    }
}
