//! Which cells a selection asks for, judged by the names on the way down to them.

use super::super::selection::{Exclusions, Selection};
use crate::{Error, Graph};

/// The paths that still lead on from here, each with how many of its names are behind. Absent under a chosen object.
pub(super) type Want = Option<Vec<[usize; 2]>>;

pub(super) struct Wishes<'a> {
    /// Each chooses all uses of its cell or universe.
    names: Vec<&'a str>,
    /// Each with its names, and whether it has been reached.
    paths: Vec<(&'a str, Vec<&'a str>, bool)>,
    /// Those that are for names. Those for paths need the parts to be listed.
    pub(super) exclusions: Exclusions<'a>,
}

impl<'a> Wishes<'a> {
    pub(super) fn new(graph: &Graph, selection: &'a Selection) -> Result<Self, Error> {
        let is_name = |text: &&str| !text.contains('/') || graph.find(text).is_some();
        let (names, paths): (Vec<_>, Vec<_>) = selection.objects.iter().map(String::as_str).partition(is_name);
        names.iter().try_for_each(|name| graph.named(name).map(drop))?;
        let steps = |path: &'a str| (path, path.split('/').filter(|step| !step.is_empty()).collect(), false);
        let exclusions = Exclusions::new(selection.excluded.iter().filter(|pattern| !pattern.contains('/')));
        Ok(Self { names, paths: paths.into_iter().map(steps).collect(), exclusions })
    }

    pub(super) fn start(&self) -> Want {
        (self.names.len() + self.paths.len() > 0).then(|| (0..self.paths.len()).map(|path| [path, 0]).collect())
    }

    /// What is wanted within a cell or a universe, unless nothing is.
    pub(super) fn enter(&mut self, want: &Want, name: Option<&str>) -> Option<Want> {
        let Some(name) = name else { return Some(want.clone()) };
        if self.exclusions.excludes(name, String::new) {
            return None;
        }
        let Some(pending) = want else { return Some(None) };
        let (mut is_chosen, mut left) = (self.names.contains(&name), Vec::new());
        for &[path, behind] in pending {
            let (_, steps, is_reached) = &mut self.paths[path];
            match steps.get(behind) == Some(&name) {
                true if behind + 1 == steps.len() => (is_chosen, *is_reached) = (true, true),
                true => left.push([path, behind + 1]),
                false => {}
            }
        }
        if is_chosen { Some(None) } else { (self.names.len() + left.len() > 0).then_some(Some(left)) }
    }

    /// A path that has led nowhere.
    pub(super) fn lost(&self) -> Option<&str> {
        self.paths.iter().find(|(.., is_reached)| !is_reached).map(|(path, ..)| *path)
    }
}
