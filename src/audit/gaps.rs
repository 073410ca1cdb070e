//! Finds the space that some parts leave in a room, and the parts about each piece of it.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use selvedge_brep::topology::LumpId;
use selvedge_brep::{Meter, remainder};
use selvedge_model::csg::{Affine, Csg, Operator};
use selvedge_model::parallel;
use selvedge_model::zone::{Hull, Vec3, Zone, bounds, corners};

use super::{Flaw, FlawKind, Verdict};
use crate::crew::Crew;
use crate::error::failure;
use crate::members::{Members, cuboid_about, is_finite};
use crate::shape::Flat;
use crate::solid::Evaluated;
use crate::{Options, Result, Solid};

/// Where gaps are looked for.
pub(super) struct Room<'a> {
    pub(super) zone: &'a Zone,
    /// A gap that gets well beyond this box is not enclosed.
    pub(super) bounds: [Vec3; 2],
    /// To the top object.
    pub(super) motion: &'a Affine,
}

impl Room<'_> {
    /// A box that holds all of a part that matters.
    pub(super) fn surroundings(&self) -> Zone {
        cuboid_about(&self.bounds, 0.25, "box".into())
    }

    /// Each gap, with the places of the parts about it. Boxes have to show that each part is bounded.
    pub(super) fn gaps(
        &self,
        mut parts: Vec<Flat>,
        options: &Options,
        meter: &Meter,
    ) -> Result<Vec<(Vec<usize>, Flaw)>> {
        let horizon: Arc<str> = "horizon".into();
        let room = Zone::all([self.zone.clone(), cuboid_about(&self.bounds, 0.02, horizon.clone())]).tree();
        parts.push(room.into());
        let ((trees, tolerance), mut source) = (Flat::confine_all(&parts, options)?, Csg::default());
        let owners = Vec::from_iter(
            trees.iter().enumerate().flat_map(|(part, tree)| std::iter::repeat_n(part, tree.leaves.len())),
        );
        let mut nodes = Vec::from_iter(trees.iter().map(|tree| source.graft(tree, Clone::clone)));
        nodes.rotate_right(1);
        source.fold(Operator::Difference, nodes);
        let settings = selvedge_brep::Options { tolerance, verify: options.verify };
        let (brep, tree) = remainder(&trees, &settings).map_err(failure)?;
        let whole = Solid::new(Evaluated::of(brep, source, Some(tree)).into(), self.motion);
        let Evaluated { brep, source, .. } = &*whole.0.own;
        let gap = |lump: LumpId| {
            let leaves =
                BTreeSet::from_iter(brep.faces_of(lump).flat_map(|face| &brep.faces[face].primitives).copied());
            let is_enclosed = !leaves.iter().any(|&leaf| Arc::ptr_eq(&source.leaves[leaf].name, &horizon));
            let mut about =
                Vec::from_iter(leaves.iter().map(|&leaf| owners[leaf]).filter(|&part| part + 1 < trees.len()));
            about.dedup();
            is_enclosed.then(|| Ok((about, Flaw::new(FlawKind::Gap, &whole, Some((lump, &brep.lump(lump))), meter)?)))
        };
        let lumps = Vec::from_iter(brep.solids.keys());
        parallel::map(lumps.len(), |index| gap(lumps[index])).into_iter().flatten().collect()
    }
}

/// Gaps are copies of each other if they are as large, and between copies of the same parts.
pub(super) fn check(members: &Members, crew: &Crew, verdict: &mut Verdict) -> Result<()> {
    let given =
        members.cut.enclose(Hull::space(), 0.0).filter(|hull| !hull.is_open()).map(|hull| bounds(hull.points()));
    let room = Room {
        zone: &members.cut,
        bounds: given.unwrap_or_else(|| members.finite_bounds()),
        motion: &Affine::identity(),
    };
    let surroundings = room.surroundings();
    let is_near = |bounds: &[Vec3; 2]| {
        if is_finite(bounds) { !surroundings.within(&corners(bounds), 0.0).is(false) } else { bounds[0] < bounds[1] }
    };
    let near = Vec::from_iter(members.list.iter().filter(|member| is_near(&member.bounds)));
    let found = crew.whole(near.len(), |options, meter| {
        let everywhere = Zone::constant(true);
        let parts = near
            .iter()
            .map(|own| members.placed(own).within(if is_finite(&own.bounds) { &everywhere } else { &surroundings }));
        room.gaps(parts.collect(), options, meter)
    });
    let found = match found {
        Err(crate::Error::Cancelled) => return Err(crate::Error::Cancelled),
        found => found.map_err(|error| verdict.fail(Vec::new(), error)).unwrap_or_default(),
    };
    if !members.failures.is_empty() && !found.is_empty() {
        verdict.warnings.push("the space of a part that could not be checked may be among the gaps".into());
    }
    let mut known = HashMap::<_, Vec<(Vec<usize>, usize)>>::new();
    for (about, flaw) in found {
        let flaw = flaw.of(about.iter().map(|&own| members.path(near[own])).collect(), 1);
        let earlier = known.entry(Vec::from_iter(about.iter().map(|&own| near[own].tree))).or_default();
        let is_copy = |(parts, place): &&(Vec<usize>, usize)| {
            *parts != about && (verdict.flaws[*place].volume - flaw.volume).abs() <= 1e-9 * flaw.volume
        };
        match earlier.iter().find(is_copy) {
            Some(&(_, place)) => verdict.flaws[place].absorb(flaw),
            None => {
                earlier.push((about, verdict.flaws.len()));
                verdict.flaws.push(flaw);
            }
        }
    }
    Ok(())
}
