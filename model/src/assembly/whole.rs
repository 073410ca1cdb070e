//! Graphs that no file has: of whole files as the operands of a Boolean, and of trees that a program gives.

use std::sync::Arc;

use super::{Assembly, Grouping, Selection};
use crate::csg::Operator;
use crate::graph::{Definition, Identity, Lowered, Object, Recipe};
use crate::{Error, Graph, Place};

/// The union of the top-level objects of a graph. A file that is damaged has none, since it may have lost some.
pub fn lower_whole(graph: &Arc<Graph>, tolerance: f64, air: bool) -> Result<Lowered, Error> {
    if let Some(damage) = graph.damage.first() {
        return Err(damage.clone().into());
    }
    lower_objects(graph, Vec::new(), tolerance, air)
}

/// The union of some objects of a graph, or of its top-level ones if none is named.
pub fn lower_objects(graph: &Arc<Graph>, objects: Vec<String>, tolerance: f64, air: bool) -> Result<Lowered, Error> {
    let selection = Selection { objects, grouping: Grouping::Fused, tolerance, air, ..Selection::default() };
    let assembly = Assembly::new(graph, &selection)?;
    fold(Operator::Union, assembly.parts().iter().map(|part| assembly.lower(part)))
}

fn fold(operator: Operator, trees: impl Iterator<Item = Result<Lowered, Error>>) -> Result<Lowered, Error> {
    let (mut all, mut roots) = (Lowered::default(), Vec::new());
    for tree in trees {
        let Lowered { csg, warnings } = tree?;
        roots.push(all.csg.graft(&csg, Clone::clone));
        all.warnings.extend(warnings);
    }
    all.csg.fold(operator, roots);
    Ok(all)
}

#[derive(Debug)]
struct Files(Operator, Vec<Arc<Graph>>);

impl Recipe for Files {
    fn kind(&self) -> &str {
        "files"
    }

    fn lower(&self, tolerance: f64, air: bool) -> Result<Lowered, Error> {
        fold(self.0, self.1.iter().map(|graph| lower_whole(graph, tolerance, air)))
    }
}

/// The graph whose one part has this name, and is a Boolean of whole graphs, from the left.
pub fn combine(name: &str, operator: Operator, graphs: Vec<Arc<Graph>>) -> Graph {
    let warnings = graphs.iter().flat_map(|graph| graph.warnings.clone()).collect();
    let damage = graphs.iter().flat_map(|graph| graph.damage.clone()).collect();
    let notes = graphs.iter().flat_map(|graph| graph.notes.clone()).collect();
    let part = Object::new(name.into(), Place::Line(1), Definition::Recipe(Box::new(Files(operator, graphs))));
    let mut graph = Graph::new(name, vec![Object { region: Some(Identity::default()), ..part }]);
    (graph.warnings, graph.damage, graph.notes) = (warnings, damage, notes);
    graph
}

#[derive(Debug)]
struct Given(Lowered);

impl Recipe for Given {
    fn kind(&self) -> &str {
        "shape"
    }

    fn lower(&self, _tolerance: f64, _air: bool) -> Result<Lowered, Error> {
        Ok(Lowered { csg: self.0.csg.clone(), warnings: self.0.warnings.clone() })
    }
}

/// The graph whose parts are some trees, with distinct names.
pub fn gather(trees: Vec<(Arc<str>, Lowered)>) -> Graph {
    let part = |((name, tree), line)| Object {
        region: Some(Identity::default()),
        ..Object::new(name, Place::Line(line), Definition::Recipe(Box::new(Given(tree))))
    };
    Graph::new("shapes", trees.into_iter().zip(1..).map(part).collect())
}
