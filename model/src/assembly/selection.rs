//! Which parts of a model are wanted, and the terms of the tree that those are.

use std::collections::{HashMap, HashSet};

use glob::Pattern;
use rug::Rational;

use super::distribution::{self, Term};
use super::expansion::{Expansion, Node};
use crate::csg::Operator;
use crate::{Error, Graph, limits, quoted};

/// What makes one part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    /// Each path down to a region, or to a primitive under no region.
    #[default]
    Instances,
    /// Each region once, in its own coordinates.
    Regions,
    /// Each chosen object as a whole.
    Fused,
}

/// Which parts are wanted.
#[derive(Clone, Debug)]
pub struct Selection {
    /// The names or paths of the objects to start from. None means the top-level ones.
    pub objects: Vec<String>,
    /// Patterns for the names or paths of what to leave out.
    pub excluded: Vec<String>,
    /// The least and the greatest corner of a box that every part is cut to.
    pub within: Option<[[Rational; 3]; 2]>,
    /// What makes one part.
    pub grouping: Grouping,
    /// Whether regions of air count.
    pub air: bool,
    /// The snapping distance in millimetres, which scales a format's tests of validity.
    pub tolerance: f64,
}

impl Default for Selection {
    fn default() -> Self {
        let (objects, excluded, within, grouping, air) = Default::default();
        Self { objects, excluded, within, grouping, air, tolerance: 0.0005 }
    }
}

/// The patterns of a selection, each with whether it has matched. Text that is no pattern still matches itself.
pub(super) struct Exclusions<'a>(Vec<(&'a str, Option<Pattern>, bool)>);

impl<'a> Exclusions<'a> {
    pub(super) fn new(texts: impl Iterator<Item = &'a String>) -> Self {
        Self(texts.map(|text| (text.as_str(), Pattern::new(text).ok(), false)).collect())
    }

    /// One for each pattern that has not matched.
    pub(super) fn warnings(&self) -> Vec<String> {
        let unmatched = self.0.iter().filter(|(.., matched)| !matched);
        unmatched.map(|(text, ..)| format!("nothing to exclude matches {}", quoted(text))).collect()
    }

    /// A pattern with a slash is for the path too, with or without its first slash.
    pub(super) fn excludes(&mut self, name: &str, path: impl Fn() -> String) -> bool {
        let mut any = false;
        for (text, pattern, matched) in &mut self.0 {
            let fits = |subject: &str| subject == *text || pattern.as_ref().is_some_and(|glob| glob.matches(subject));
            if fits(name) || (text.contains('/') && Some(path()).is_some_and(|path| fits(&path) || fits(&path[1..]))) {
                (any, *matched) = (true, true);
            }
        }
        any
    }
}

/// The tree above the parts, and the terms of it that are chosen.
pub(super) struct Choice {
    pub(super) tree: Expansion,
    pub(super) terms: Vec<Term>,
    /// For each link, whether it is at or under something chosen, and under nothing excluded.
    pub(super) wanted: Vec<bool>,
    pub(super) warnings: Vec<String>,
}

/// One unfolding of an object, and the routes from it to what is chosen. There are none if all of it is.
struct Root {
    object: usize,
    routes: Vec<Vec<usize>>,
}

impl Choice {
    pub(super) fn new(graph: &Graph, selection: &Selection) -> Result<Self, Error> {
        let mut exclusions = Exclusions::new(selection.excluded.iter());
        let mut choice =
            Self { tree: Expansion::default(), terms: Vec::new(), wanted: Vec::new(), warnings: Vec::new() };
        // For each root: its own term, and the first link that is chosen.
        let mut tops = Vec::new();
        for root in roots(graph, selection, &mut exclusions)? {
            let link = choice.tree.links.len();
            let node = choice.tree.unfold(graph, root.object, HashSet::new(), |object| !object.is_group())?;
            tops.push((Term { link, node, anchor: link }, choice.mark(graph, link, &root.routes, &mut exclusions)?));
        }
        choice.warnings = exclusions.warnings();

        let is_left_out = |id: usize| !selection.air && graph.objects[id].is_air();
        let empty: Vec<_> = choice.tree.links.iter().map(|l| l.cyclic || l.object.is_none_or(is_left_out)).collect();
        let is_fused = selection.grouping == Grouping::Fused;
        if is_fused && choice.wanted.iter().all(|&wanted| wanted) {
            choice.terms = tops.iter().map(|&(term, _)| term).filter(|term| !empty[term.link]).collect();
            return Ok(choice);
        }
        let nodes: Vec<_> = tops.iter().map(|(term, _)| term.node).collect();
        choice.terms = distribution::terms(&mut choice.tree, &nodes, |link| empty[link]).ok_or_else(|| {
            let limit = limits::DISTRIBUTED_OPERATIONS;
            let cause = format!("the Booleans above the regions expand past the limit of {limit} operations");
            Error::Unreadable { file: graph.file.clone(), cause }
        })?;
        choice.terms.retain(|term| choice.wanted[term.link]);
        if is_fused {
            choice.fuse(&tops);
        }
        Ok(choice)
    }

    /// Says which links are wanted, from `root` to the last. Returns the first at which a route ends.
    fn mark(
        &mut self,
        graph: &Graph,
        root: usize,
        routes: &[Vec<usize>],
        exclusions: &mut Exclusions,
    ) -> Result<usize, Error> {
        // The routes as a tree of steps, by the step before and the object. The start is step 0.
        let mut steps = HashMap::new();
        let mut step_to = |from: usize, &object: &usize| {
            let new = steps.len() + 1;
            *steps.entry((from, object)).or_insert(new)
        };
        let ends: Vec<_> = routes.iter().map(|route| route.iter().fold(0, &mut step_to)).collect();
        let (goals, mut reached, mut first) = (HashSet::<&usize>::from_iter(&ends), HashSet::new(), None);
        // For each link: its step, whether it is chosen, and whether it is excluded.
        let mut states: Vec<(Option<usize>, bool, bool)> = Vec::new();
        for (index, link) in self.tree.links.iter().enumerate().skip(root) {
            let start = (Some(0), routes.is_empty(), false);
            let (from, chosen, excluded) = link.above.map_or(start, |(above, _)| states[above - root]);
            let step = from.zip(link.object).and_then(|key| steps.get(&key).copied());
            let chosen = chosen || step.is_some_and(|step| goals.contains(&step));
            let name = link.object.map(|id| &*graph.objects[id].name);
            let excluded =
                name.is_some_and(|name| exclusions.excludes(name, || self.tree.path(graph, index))) || excluded;
            reached.extend(step);
            first = first.or(chosen.then_some(index));
            states.push((step, chosen, excluded));
        }
        if let Some((route, _)) = routes.iter().zip(&ends).find(|(_, end)| !reached.contains(end)) {
            let path = route.iter().flat_map(|&id| ["/", &graph.objects[id].name]).collect();
            return Err(Error::UnknownPath { file: graph.file.clone(), path });
        }
        self.wanted.extend(states.iter().map(|&(_, chosen, excluded)| chosen && !excluded));
        Ok(first.unwrap_or(root))
    }

    /// Unites the terms of each root.
    fn fuse(&mut self, tops: &[(Term, usize)]) {
        let root_of = |term: &Term| tops.partition_point(|(top, _)| top.link <= term.link) - 1;
        for terms in std::mem::take(&mut self.terms).chunk_by(|a, b| root_of(a) == root_of(b)) {
            let (Term { anchor, .. }, link) = tops[root_of(&terms[0])];
            let unite = |left, term: &Term| self.tree.push(Node::Operation(Operator::Union, left, term.node), anchor);
            self.terms.push(Term { link, node: terms[1..].iter().fold(terms[0].node, unite), anchor });
        }
    }
}

/// Paths from one object share its unfolding, unless each is to be fused.
fn roots(graph: &Graph, selection: &Selection, exclusions: &mut Exclusions) -> Result<Vec<Root>, Error> {
    let routes = graph.routes(&selection.objects)?;
    if selection.grouping == Grouping::Regions {
        let starts: Vec<_> = routes.iter().filter_map(|route| route.last().copied()).collect();
        let name = |id: usize| &*graph.objects[id].name;
        let mut objects = graph.reachable(&starts, |id| !exclusions.excludes(name(id), || format!("/{}", name(id))));
        if selection.objects.is_empty() {
            // Hidden regions count too, and so do those that only a cycle uses.
            let (kept, seen) =
                (HashSet::<_>::from_iter(objects), HashSet::<_>::from_iter(graph.reachable(&starts, |_| true)));
            objects = (0..graph.objects.len()).filter(|id| kept.contains(id) || !seen.contains(id)).collect();
        }
        objects.retain(|&id| graph.objects[id].region.is_some());
        return Ok(objects.into_iter().map(|object| Root { object, routes: Vec::new() }).collect());
    }
    let (mut roots, mut shared) = (Vec::new(), HashMap::new());
    for route in routes {
        let place = match route.len() == 1 || selection.grouping == Grouping::Fused {
            true => roots.len(),
            false => *shared.entry(route[0]).or_insert(roots.len()),
        };
        if place == roots.len() {
            roots.push(Root { object: route[0], routes: Vec::new() });
        }
        roots[place].routes.extend((route.len() > 1).then_some(route));
    }
    Ok(roots)
}
