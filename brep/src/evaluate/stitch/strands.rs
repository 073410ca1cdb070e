//! Chains the live arcs of each sheet into strands, which run from site to site or are closed.

use selvedge_kernel::arrangement::HalfArc;
use smallvec::SmallVec;

use super::sites::{Sites, stars};
use crate::boundary::sheet::{Sheet, Singularity};
use crate::parallel;

/// One sheet's copy of a smooth curve with no site inside. It stays on one component.
pub(crate) struct Strand {
    pub(crate) sheet: usize,
    pub(crate) halves: SmallVec<[HalfArc; 2]>,
    /// The sites at its start and end, unless it is closed without one.
    pub(crate) ends: Option<[usize; 2]>,
}

pub(super) fn trace(sheets: &[Sheet], sites: &Sites) -> Vec<Strand> {
    let of_sheet = |index: usize| {
        let (sheet, mut strands) = (&sheets[index], Vec::new());
        let (stars, site) = (stars(sheet), &sites.of_vertex[index]);
        let mut taken: Vec<_> = sheet.arcs().map(|arc| sheet.singularity(arc) == Some(Singularity::Point)).collect();
        let at_sites =
            stars.iter().zip(site).filter(|(_, site)| site.is_some()).flat_map(|(star, _)| star.iter().copied());
        for first in at_sites.chain(sheet.halves()) {
            let mut halves = SmallVec::new();
            let mut next = Some(first);
            while let Some(half) = next.filter(|half| !std::mem::replace(&mut taken[half.arc()], true)) {
                halves.push(half);
                let end = sheet.start(half.twin());
                next = stars[end].iter().copied().find(|&leaving| leaving != half.twin() && site[end].is_none());
            }
            if let Some(&last) = halves.last() {
                let ends = site[sheet.start(first)].zip(site[sheet.start(HalfArc::twin(last))]).map(Into::into);
                strands.push(Strand { sheet: index, halves, ends });
            }
        }
        strands
    };
    parallel::map_small(sheets.len(), of_sheet).into_iter().flatten().collect()
}
