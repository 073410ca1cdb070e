//! Merges points that are close, without letting any drift along a chain of others.

use super::BoxTree;

/// For each box, the first that it meets among those that stay, which may be itself.
pub(crate) fn weld(tree: &BoxTree, count: usize) -> Vec<usize> {
    weld_where(tree, count, |_| true)
}

/// The same, for the pairs that pass a test too.
pub(crate) fn weld_where(tree: &BoxTree, count: usize, is_near: impl Fn([usize; 2]) -> bool) -> Vec<usize> {
    let mut firsts: Vec<_> = (0..count).collect();
    for [earlier, later] in tree.pairs() {
        if firsts[earlier] == earlier && firsts[later] == later && is_near([earlier, later]) {
            firsts[later] = earlier;
        }
    }
    firsts
}
