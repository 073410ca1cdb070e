//! The groups above a part, for formats that keep the tree.

use super::{Assembly, Part};
use crate::Group;

/// Deeper trees are flattened below this level, since readers follow them by recursion.
const MOST_LEVELS: usize = 64;

impl Assembly<'_> {
    /// The uses of combinations that lead to a part, from the top one down.
    pub fn groups(&self, part: &Part) -> Vec<Group> {
        let above = self.tree.ancestry(part.link).filter_map(|link| Some(link.above?.0));
        let links: Vec<_> = above.collect();
        let group =
            |&id: &usize| Some(Group { id, name: self.database.objects[self.tree.links[id].object?].name.to_string() });
        links.iter().rev().take(MOST_LEVELS).filter_map(group).collect()
    }
}
