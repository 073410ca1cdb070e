//! Distributes the Booleans above regions over the unions there, which only collect parts.

use std::collections::LinkedList;

use super::expansion::{Expansion, Node};
use crate::csg::Operator;
use crate::limits;

/// One part: the link that names it, and the node that gives its point set.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub link: usize,
    pub node: usize,
    /// The lowest link that holds all of that node. Every use of its object has a term that is a copy of this one.
    pub anchor: usize,
}

/// The terms of each root in turn, or nothing if they are past the limit. New nodes are added for them.
///
/// `(A u B) - X` has the terms `A - X` and `B - X`, and `A n (X u Y)` has `A n X` and `A n Y`. What is subtracted is
/// never split. Lists are joined in constant time, so the work is linear in the nodes that are read and made.
pub fn terms(tree: &mut Expansion, roots: &[usize], is_empty: impl Fn(usize) -> bool) -> Option<Vec<Term>> {
    let count = tree.nodes.len();
    let mut needed = vec![false; count];
    roots.iter().for_each(|&root| needed[root] = true);
    for index in (0..count).rev() {
        if let (true, Node::Operation(operator, left, right)) = (needed[index], tree.nodes[index]) {
            (needed[left], needed[right]) = (true, operator != Operator::Difference);
        }
    }
    // The nodes are in postfix order, so the lists of a node's operands are on top.
    let mut stack: Vec<LinkedList<Term>> = Vec::new();
    for (index, needed) in needed.into_iter().enumerate() {
        let terms = match tree.nodes[index] {
            Node::End(link) if needed && !is_empty(link) => [Term { link, node: index, anchor: link }].into(),
            Node::End(_) | Node::Empty => LinkedList::new(),
            Node::Complement(_) => unreachable!("a combination with a complement is no group"),
            Node::Operation(operator, left, right) => {
                let (mut rights, mut lefts) = (stack.pop()?, stack.pop()?);
                let anchor = tree.owners[index];
                let mut cut = |term: &Term, operator, tool| {
                    let node = tree.push(Node::Operation(operator, term.node, tool), anchor);
                    (node - count < limits::DISTRIBUTED_OPERATIONS).then_some(Term { node, anchor, ..*term })
                };
                match operator {
                    Operator::Union => {
                        lefts.append(&mut rights);
                        lefts
                    }
                    Operator::Difference => lefts.iter().map(|a| cut(a, operator, right)).collect::<Option<_>>()?,
                    Operator::Intersection => {
                        let pairs = lefts.iter().flat_map(|a| rights.iter().map(move |b| (a, b)));
                        pairs.map(|(a, b)| cut(a, operator, b.node)).collect::<Option<_>>()?
                    }
                    Operator::Xor => {
                        let sides = lefts.iter().map(|a| (a, right)).chain(rights.iter().map(|b| (b, left)));
                        sides.map(|(term, tool)| cut(term, Operator::Difference, tool)).collect::<Option<_>>()?
                    }
                }
            }
        };
        stack.push(terms);
    }
    Some(stack.into_iter().flatten().collect())
}
