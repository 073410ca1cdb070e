//! Evaluates the suspects of a model of cells, and joins the different cuts of each flaw.

use std::collections::HashMap;
use std::sync::Arc;

use selvedge_brep::Meter;
use selvedge_model::zone::{Hull, Zone};
use selvedge_model::{Suspect, Suspicion};

use super::gaps::Room;
use super::{Flaw, FlawKind, Verdict};
use crate::crew::Crew;
use crate::{Error, Options, Result};

/// Each flaw of a suspect, with the places of the cells about it if it is a gap.
fn flaws(suspect: &Suspect, options: &Options, meter: &Meter) -> Result<Vec<(Vec<usize>, Flaw)>> {
    let Suspect { suspicion, zone, bounds, motion, .. } = suspect;
    let kind = match &**suspicion {
        Suspicion::Broken(_, cause) => return Err(Error::Read(cause.clone())),
        Suspicion::Overlap(_) => FlawKind::Overlap,
        Suspicion::Protrusion(_) => FlawKind::Protrusion,
        Suspicion::Gap(cells) => {
            let room = Room { zone, bounds: *bounds, motion };
            let surroundings = room.surroundings();
            let hull = surroundings.enclose(Hull::space(), 0.0).unwrap_or_else(Hull::space);
            let near = |(_, zone): &(_, Zone)| {
                Zone::all([zone.within(hull.points(), 0.0), surroundings.clone()]).tree().into()
            };
            return room.gaps(cells.iter().map(near).collect(), options, meter);
        }
    };
    let flaw = Flaw::of_tree(kind, zone.tree().into(), motion, || *bounds, options, meter)?;
    Ok(flaw.map(|flaw| (Vec::new(), flaw)).into_iter().collect())
}

fn paths(Suspect { suspicion, path, .. }: &Suspect, about: &[usize]) -> Vec<String> {
    let names = match &**suspicion {
        Suspicion::Overlap(names) | Suspicion::Protrusion(names) => Vec::from_iter(names),
        Suspicion::Broken(name, _) => vec![name],
        Suspicion::Gap(_) if about.is_empty() => return vec![path.clone()],
        Suspicion::Gap(cells) => about.iter().map(|&cell| &cells[cell].0).collect(),
    };
    names.into_iter().map(|name| format!("{path}/{name}")).collect()
}

pub(super) fn check(suspects: &[Suspect], crew: &Crew, verdict: &mut Verdict) -> Result<()> {
    let found = crew.map("pairs", suspects.len(), |index, options, meter| flaws(&suspects[index], options, meter))?;
    let mut known = HashMap::new();
    for (suspect, found) in suspects.iter().zip(found) {
        // Several gaps between the same cells are told apart by their order.
        let mut earlier = HashMap::<_, usize>::new();
        for (about, flaw) in found.map_err(|error| verdict.fail(paths(suspect, &[]), error)).unwrap_or_default() {
            let (flaw, turn) =
                (flaw.of(paths(suspect, &about), suspect.count), earlier.entry(about.clone()).or_default());
            *turn += 1;
            let place = *known.entry((Arc::as_ptr(&suspect.suspicion), about, *turn)).or_insert(verdict.flaws.len());
            match verdict.flaws.get_mut(place) {
                Some(first) => first.absorb(flaw),
                None => verdict.flaws.push(flaw),
            }
        }
    }
    Ok(())
}
