//! Rebuilds the tree of groups from the parts under them.

use std::collections::HashMap;

use selvedge_model::Group;

/// A member of a group.
pub(super) enum Member<T> {
    /// The group at this place in the tree's list.
    Group(usize),
    Part(T),
}

/// Each group comes after the one that it is in.
pub(super) struct Tree<T> {
    /// The names and members. The first holds all that is in no other.
    pub(super) groups: Vec<(String, Vec<Member<T>>)>,
    places: HashMap<usize, usize>,
}

impl<T> Tree<T> {
    pub(super) fn new(title: &str) -> Self {
        Self { groups: vec![(title.into(), Vec::new())], places: HashMap::new() }
    }

    pub(super) fn add(&mut self, path: &[Group], part: T) {
        let mut place = 0;
        for group in path {
            place = *self.places.entry(group.id).or_insert_with(|| {
                let new = self.groups.len();
                self.groups[place].1.push(Member::Group(new));
                self.groups.push((group.name.clone(), Vec::new()));
                new
            });
        }
        self.groups[place].1.push(Member::Part(part));
    }
}
