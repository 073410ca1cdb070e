//! Intersects the listed parts whose boxes meet. Pairs of the same two trees that are placed alike are evaluated once.

use std::collections::HashMap;

use selvedge_brep::meeting_boxes;
use selvedge_model::csg::{Csg, Operator};
use selvedge_model::zone::{Vec3, Zone, corners};

use super::{Flaw, FlawKind, Unchecked};
use crate::Result;
use crate::crew::Crew;
use crate::members::{Members, is_finite};
use crate::shape::Flat;

/// The overlaps, and the pairs that could not be checked.
pub(crate) fn overlaps(members: &Members, crew: &Crew) -> Result<(Vec<Flaw>, Vec<Unchecked>)> {
    let list = &members.list;
    let backs = Vec::from_iter(list.iter().map(|member| member.motion.inverse().expect("a motion is invertible")));
    let (mut known, mut cases) = (HashMap::new(), Vec::new());
    for pair in meeting_boxes(list.iter().map(|member| member.bounds.map(Into::into))) {
        let [a, b] = pair.map(|index| &list[index]);
        let common: [Vec3; 2] = [a.bounds[0].sup(&b.bounds[0]), a.bounds[1].inf(&b.bounds[1])];
        let cut: Zone =
            if is_finite(&common) { members.cut.within(&corners(&common), 0.0) } else { members.cut.clone() };
        if cut.is(false) {
            continue;
        }
        let key = ([a.tree, b.tree], backs[pair[0]].after(&b.motion), cut.pulled(&a.motion));
        let place = *known.entry(key).or_insert_with_key(|(_, map, cut)| {
            cases.push(([a, b], map.clone(), cut.clone(), 0));
            cases.len() - 1
        });
        cases[place].3 += 1;
    }
    let found = crew.map("pairs", cases.len(), |index, options, meter| {
        let ([a, b], map, cut, _) = &cases[index];
        let Some(csg) = members.trees[a.tree].common(&members.trees[b.tree], map) else { return Ok(None) };
        let flaw = |csg: Csg| {
            Flaw::of_tree(
                FlawKind::Overlap,
                Flat::from(csg).within(cut),
                &a.motion,
                || members.finite_bounds(),
                options,
                meter,
            )
        };
        let together = || {
            let mut both = Csg::default();
            let nodes = vec![both.graft(members.source(a), Clone::clone), both.graft_under(members.source(b), map)];
            both.fold(Operator::Intersection, nodes);
            flaw(both)
        };
        if members.has_boundaries(a) || members.has_boundaries(b) {
            return together();
        }
        match flaw(csg) {
            // Each part has simplified its quadrics on its own, which can leave a sliver that they do not have together.
            Ok(Some(_)) if members.has_quadrics(a) || members.has_quadrics(b) => together(),
            found => found,
        }
    })?;
    let (mut flaws, mut unchecked) = (Vec::new(), Vec::new());
    for ((pair, .., count), found) in cases.into_iter().zip(found) {
        let paths = || pair.map(|member| members.path(member)).into();
        match found {
            Ok(flaw) => flaws.extend(flaw.map(|flaw| flaw.of(paths(), count))),
            Err(error) => unchecked.push(Unchecked { parts: paths(), error }),
        }
    }
    Ok((flaws, unchecked))
}
