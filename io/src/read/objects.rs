//! Names and groups for the formats whose files need not have either.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use selvedge_model::Place;
use selvedge_model::csg::Operator;
use selvedge_model::graph::{Combination, Definition, Member, Object};

/// Gives objects names that differ, by a number after each repeated one.
#[derive(Default)]
pub(super) struct Names(HashSet<Arc<str>>, HashMap<String, usize>);

impl Names {
    pub(super) fn unique(&mut self, wanted: &str) -> Arc<str> {
        let count = self.1.entry(wanted.into()).or_default();
        loop {
            *count += 1;
            let name: Arc<str> = if *count == 1 { wanted.into() } else { format!("{wanted}.{count}").into() };
            if self.0.insert(name.clone()) {
                return name;
            }
        }
    }
}

pub(super) fn group(name: Arc<str>, place: Place, members: Vec<Member>) -> Object {
    let tree = Combination::from_list(members.into_iter().map(|member| (Operator::Union, member)).collect());
    Object::new(name, place, Definition::Combination(tree))
}
