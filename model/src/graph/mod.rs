//! A model in memory: named objects, of which combinations share others as their members.

mod cells;
mod combination;
mod listing;
pub mod nest;
mod object;
mod survey;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

pub use combination::{Combination, Matrix, Member, Token};
pub use listing::Entry;
pub use object::{Context, Definition, Fault, Identity, Lowered, Object, Placed, Recipe, Template};
pub(crate) use survey::Survey;

use crate::{Error, Problem};

/// The objects of one file.
#[derive(Debug)]
pub struct Graph {
    /// The title, which may be empty.
    pub title: String,
    /// Faults that spoil one known object at most. A part that uses such an object cannot be lowered.
    pub warnings: Vec<Problem>,
    /// Places where the file is cut short or garbled, so that objects may have been lost.
    pub damage: Vec<Problem>,
    /// What else the user should know, such as the warnings of a program that was run to read the file.
    pub notes: Vec<String>,
    /// The name and the bytes of the table of densities that goes with the file.
    pub densities: Option<(String, Vec<u8>)>,
    pub(crate) file: String,
    pub(crate) objects: Vec<Object>,
    /// The cells that the objects only list, in a model of those.
    pub(crate) nest: Option<nest::Nest>,
    index: HashMap<Arc<str>, usize>,
    survey: OnceLock<Survey>,
}

impl Graph {
    /// Joins objects by the names of their members. `file` stands for them in messages.
    pub fn new(file: &str, objects: Vec<Object>) -> Self {
        let mut graph = Self::linked(file, objects);
        for object in &mut graph.objects {
            if let Definition::Combination(combination) = &mut object.definition {
                combination
                    .members
                    .iter_mut()
                    .for_each(|member| member.target = graph.index.get(&*member.name).copied());
            }
        }
        graph
    }

    /// The graph of objects whose members have their targets. A name that several have stands for the first.
    pub(crate) fn linked(file: &str, objects: Vec<Object>) -> Self {
        let named = objects.iter().enumerate().rev().map(|(id, object)| (object.name.clone(), id));
        let (index, (title, warnings, damage, notes, densities, nest, survey)) = (named.collect(), Default::default());
        Self { title, warnings, damage, notes, densities, file: file.into(), objects, nest, index, survey }
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.index.get(name).copied()
    }

    pub(crate) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(&self.objects))
    }

    pub(crate) fn problem(&self, id: usize, cause: impl Into<String>) -> Problem {
        let Object { name, place, .. } = &self.objects[id];
        self.problem_at(*place, name, cause)
    }

    pub(crate) fn problem_at(&self, place: crate::Place, name: &str, cause: impl Into<String>) -> Problem {
        Problem { file: self.file.clone(), place, object: Some(name.into()), cause: cause.into() }
    }

    /// Whether it is a model of cells.
    pub fn has_cells(&self) -> bool {
        self.nest.is_some()
    }

    pub(crate) fn named(&self, name: &str) -> Result<usize, Error> {
        let unknown = || Error::UnknownObject { file: self.file.clone(), name: name.into(), near: self.near(name) };
        self.find(name).ok_or_else(unknown)
    }

    /// The object with this name, or else the objects along this path. Names may hold slashes, and the shortest wins.
    pub(crate) fn route(&self, path: &str) -> Result<Vec<usize>, Error> {
        if !path.contains('/') || self.find(path).is_some() {
            return Ok(vec![self.named(path)?]);
        }
        let (mut route, mut rest) = (Vec::<usize>::new(), path.strip_prefix('/').unwrap_or(path));
        while !rest.is_empty() || route.is_empty() {
            let is_member =
                |id: usize, above: usize| self.objects[above].members().iter().any(|m| m.target == Some(id));
            let step = rest.match_indices('/').map(|(end, _)| end).chain([rest.len()]).find_map(|end| {
                Some((
                    self.find(&rest[..end]).filter(|&id| route.last().is_none_or(|&above| is_member(id, above)))?,
                    end,
                ))
            });
            let Some((id, end)) = step else {
                self.named(rest.split('/').next().unwrap_or(rest))?;
                return Err(Error::UnknownPath { file: self.file.clone(), path: path.into() });
            };
            route.push(id);
            rest = rest.get(end + 1..).unwrap_or_default();
        }
        Ok(route)
    }

    /// The routes with these names or paths, or those of the top-level objects if there are none.
    pub(crate) fn routes(&self, names: &[String]) -> Result<Vec<Vec<usize>>, Error> {
        if !names.is_empty() {
            return names.iter().map(|name| self.route(name)).collect();
        }
        let mut used = vec![false; self.objects.len()];
        self.objects.iter().flat_map(Object::members).filter_map(|member| member.target).for_each(|id| used[id] = true);
        Ok((0..used.len()).filter(|&id| !used[id] && !self.objects[id].hidden).map(|id| vec![id]).collect())
    }

    /// The roots and all the objects below them, each once, in the order in which a reader of the tree meets them.
    /// Only those that pass the test are entered.
    pub(crate) fn reachable(&self, roots: &[usize], mut is_wanted: impl FnMut(usize) -> bool) -> Vec<usize> {
        let (mut seen, mut found) = (std::collections::HashSet::new(), Vec::new());
        let mut pending: Vec<_> = roots.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            if seen.insert(id) && is_wanted(id) {
                found.push(id);
                pending.extend(self.objects[id].members().iter().rev().filter_map(|member| member.target));
            }
        }
        found
    }

    /// Up to three names that differ from `name` by a few letters, by case or by an ending.
    fn near(&self, name: &str) -> Vec<String> {
        let wanted = name.to_lowercase();
        let allowed = (wanted.len() / 3).clamp(1, 3);
        let distance = |other: &str| {
            let other = other.to_lowercase();
            let comparable = wanted.len() <= 256 && other.len().abs_diff(wanted.len()) <= allowed;
            let edits = comparable.then(|| strsim::osa_distance(&wanted, &other)).filter(|&edits| edits <= allowed);
            edits.or((wanted.len() >= 3 && other.starts_with(&wanted)).then_some(other.len() + allowed))
        };
        let mut near: Vec<_> = self.objects.iter().filter_map(|o| Some((distance(&o.name)?, &o.name))).collect();
        near.sort_unstable();
        near.iter().take(3).map(|(_, name)| name.to_string()).collect()
    }
}
