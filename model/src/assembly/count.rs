//! Counts the parts of a selection without listing them, so that no number of instances is too large.

use std::sync::Arc;

use super::cells::Pieces;
use super::{Assembly, Grouping, Selection};
use crate::csg::Operator;
use crate::graph::{Combination, Definition, Member, Token};
use crate::{Error, Graph};

/// How many parts [`Assembly::new`] would list. The count stops at `u64::MAX`.
///
/// What paths, exclusions and cycles leave depends on the way to each part, so with those the parts are listed.
pub fn count_parts(graph: &Arc<Graph>, selection: &Selection) -> Result<u64, Error> {
    if graph.nest.is_some() {
        return match Pieces::new(graph, selection)? {
            Some(pieces) if selection.grouping != Grouping::Fused && selection.for_pieces().excluded.is_empty() => {
                Ok(pieces.count(selection.air))
            }
            _ => Ok(Assembly::new(graph, selection)?.parts.len() as u64),
        };
    }
    let (routes, survey) = (graph.routes(&selection.objects)?, graph.survey());
    let mut counts = vec![None; graph.objects.len()];
    for &id in &survey.upward {
        let object = &graph.objects[id];
        counts[id] = match &object.definition {
            Definition::Combination(tree) if object.is_group() => count(tree, &counts).filter(|_| !survey.cyclic[id]),
            _ => Some(u64::from(selection.air || !object.is_air())),
        };
    }
    let is_plain = selection.grouping == Grouping::Instances && selection.excluded.is_empty();
    let add =
        |sum: u64, route: &Vec<usize>| counts[route[0]].filter(|_| route.len() == 1).map(|n| sum.saturating_add(n));
    match routes.iter().try_fold(0, add).filter(|_| is_plain) {
        Some(count) => Ok(count),
        None => Ok(Assembly::new(graph, selection)?.parts.len() as u64),
    }
}

/// The number of a group's terms, if those of its members are known.
fn count(tree: &Combination, counts: &[Option<u64>]) -> Option<u64> {
    let is_placed = |member: &Member| member.matrix.as_ref().is_none_or(|matrix| matrix.placement().is_ok());
    let (mut members, mut stack) = (tree.members.iter(), Vec::<u64>::new());
    for token in &tree.tokens {
        let value = match token {
            Token::Member => {
                let member = members.next()?;
                member.target.filter(|_| is_placed(member)).map_or(Some(0), |target| counts[target])?
            }
            Token::Operation(operator) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                match operator {
                    Operator::Union | Operator::Xor => left.saturating_add(right),
                    Operator::Intersection => left.saturating_mul(right),
                    Operator::Difference => left,
                }
            }
            Token::Complement => return None,
        };
        stack.push(value);
    }
    Some(stack.pop().unwrap_or(0))
}
