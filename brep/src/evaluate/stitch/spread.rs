//! Puts each site on every live arc that passes through it.
//!
//! That is seldom any work, because the cause of a site nearly always shows in every chart through it.

use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::arrangement::{Arc, Locus};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::{Double, Enclosure, Precision, only};
use selvedge_kernel::point::Point;
use selvedge_kernel::{attempt, certify};

use super::sites::{Holders, Sites};
use crate::boundary::sheet::Sheet;
use crate::geometry::space::{Bounds, BoxTree};
use crate::geometry::surface::OnSeam;
use crate::parallel;
use crate::prepare::scene::Scene;

pub(super) fn spread(
    sites: &mut Sites,
    scene: &Scene,
    sheets: &mut [Sheet],
    holders: &[Holders],
) -> Result<(), OnSeam> {
    let boxes =
        BoxTree::new(sheets.iter().map(|sheet| if sheet.sides.is_empty() { Bounds::EMPTY } else { sheet.bounds }));
    // Cutting an arc leaves its points where they are, so what is clear of the arcs now stays so.
    let doubts = parallel::map_small(holders.len(), |site| {
        let point = &sites.points[site];
        let near = boxes.meeting(&Bounds::around(point.rough())).into_iter();
        let is_clear =
            |index: usize| attempt!(|p| suspects(p, &sheets[index], point)?.is_empty().then_some(())).is_some();
        near.filter(|index| !holders[site].sheets.contains(index) && !is_clear(*index)).collect::<Vec<_>>()
    });
    for (site, index) in
        doubts.into_iter().enumerate().flat_map(|(site, near)| near.into_iter().map(move |index| (site, index)))
    {
        checkpoint();
        let (sheet, point) = (&mut sheets[index], &sites.points[site]);
        let surfaces = &holders[site].surfaces;
        let known = suspects(Double, sheet, point).filter(|_| surfaces.contains(&sheet.surface));
        let places = match known.and_then(|suspects| as_crossings(scene, sheet, point, surfaces, &suspects)) {
            Some(places) => places,
            None => by_exact_sign(scene, sheet, point, surfaces)?,
        };
        for (component, preimage) in places {
            sites.insert(site, index, sheet, component, &preimage);
        }
    }
    Ok(())
}

/// The components among some suspects that a site is on, each with the point of the chart. The site is known to be on
/// the sheet's surface and on `surfaces`. Where two of those cross there, it is one of finitely many crossings, and
/// exclusion tells which.
fn as_crossings(
    scene: &Scene,
    sheet: &Sheet,
    point: &SpacePoint,
    surfaces: &[usize],
    suspects: &[usize],
) -> Option<Vec<(usize, Point)>> {
    let arrangement = &sheet.arrangement;
    let names = |index: usize| sheet.surfaces_on(&arrangement.components[index]);
    let mut places = Vec::new();
    for &component in suspects {
        let second = names(component).find(|surface| surfaces.contains(surface))?;
        let of_second =
            || (0..arrangement.components.len()).filter(|&index| names(index).any(|surface| surface == second));
        let (found, _) =
            attempt!(|p| arrangement.branch_through(p, of_second(), &sheet.chart.invert(p, &point.enclose(p)?)??))?;
        if found == component {
            let mut thirds =
                surfaces.iter().filter(|&&third| third != sheet.surface && names(component).all(|name| name != third));
            let crossings = thirds
                .find_map(|&third| arrangement.crossings(component, &sheet.chart.map.pull_back(&scene.forms[third])))?;
            places.push((component, among(sheet, point, &crossings)?.clone()));
        }
    }
    Some(places)
}

/// The one of some points of the chart that a site is, given that it is one.
fn among<'a>(sheet: &Sheet, point: &SpacePoint, crossings: &'a [Point]) -> Option<&'a Point> {
    // A point where two factors of the third surface's curve meet is in the list twice, and never gets an answer.
    attempt!(|p| {
        let at = sheet.chart.invert(p, &point.enclose(p)?)??;
        only(
            crossings
                .iter()
                .filter(|crossing| crossing.enclose(p).is_none_or(|[u, v]| u.meets(&at[0]) && v.meets(&at[1]))),
        )
    })
}

/// The components that any site is on, each with the point of the chart.
fn by_exact_sign(
    scene: &Scene,
    sheet: &Sheet,
    point: &SpacePoint,
    surfaces: &[usize],
) -> Result<Vec<(usize, Point)>, OnSeam> {
    let arrangement = &sheet.arrangement;
    let owners = |component: usize| sheet.surfaces_on(&arrangement.components[component]);
    let is_on_owner =
        |&component: &usize| owners(component).next().is_none_or(|surface| point.lies_on(&scene.forms[surface]));
    // A point on a seam or a singular line has no enclosure in the chart, and so no list of suspects.
    let mut likely = attempt!(|p| suspects(p, sheet, point));
    likely.iter_mut().for_each(|likely| likely.retain(is_on_owner));
    if likely.as_ref().is_some_and(Vec::is_empty) || !point.lies_on(&sheet.form) {
        return Ok(Vec::new());
    }
    // Pulling a long point into the chart costs far more than finding it there anew.
    if let Some(likely) = likely.filter(|_| point.degree() > 8) {
        let proved = likely.iter().filter_map(|&component| owners(component).next());
        let surfaces: Vec<_> = surfaces.iter().copied().chain(proved).collect();
        if let Some(places) = as_crossings(scene, sheet, point, &surfaces, &likely) {
            return Ok(places);
        }
    }
    let Some(preimage) = sheet.chart.pull(point)? else { return Ok(Vec::new()) };
    let mut components = certify!(|p| suspects(p, sheet, point));
    components.retain(is_on_owner);
    // The point is on the curve of an owner. If the rest of that curve misses it, it is on the component.
    let alone = |component: usize| {
        let Locus::Curve(curve) = &arrangement.components[component].locus else { return None };
        let (surface, order) = (owners(component).next()?, arrangement.components[component].owners()[0].multiplicity);
        let whole = sheet.chart.map.pull_back(&scene.forms[surface]);
        let rest = (0..order).try_fold(whole, |rest, _| rest.try_divide(curve.polynomial()))?;
        attempt!(|p| rest.value(p, &preimage.enclose(p)?).sign())
    };
    components.retain(|&component| alone(component).is_some() || arrangement.holds(component, &preimage));
    Ok(components.into_iter().map(|component| (component, preimage.clone())).collect())
}

/// The components with a live arc that the enclosures cannot tell from a point.
fn suspects<P: Precision>(p: P, sheet: &Sheet, point: &SpacePoint) -> Option<Vec<usize>> {
    let point = point.enclose(p)?;
    if sheet.form.value(p, &point).sign().is_some() {
        return Some(Vec::new());
    }
    let Some(at) = sheet.chart.invert(p, &point)? else { return Some(Vec::new()) };
    let arcs = arcs_near(p, sheet, &at).filter(|&arc| sheet.singularity(arc).is_none());
    let mut components: Vec<_> = arcs.map(|arc| sheet.arrangement.arcs[arc].component).collect();
    components.sort_unstable();
    components.dedup();
    Some(components)
}

/// The live arcs that may pass through a box of the chart.
pub(crate) fn arcs_near<P: Precision>(p: P, sheet: &Sheet, at: &[P::Real; 2]) -> impl Iterator<Item = usize> {
    let arrangement = &sheet.arrangement;
    sheet.arcs().filter(move |&arc| {
        let Arc { component, branch, .. } = arrangement.arcs[arc];
        match arrangement.spans(p, arc, at) {
            Some(false) => false,
            _ if arrangement.misses(p, component, at) => false,
            Some(true) => arrangement.branch_through(p, [component], at).is_none_or(|(_, found)| found == branch),
            None => true,
        }
    })
}
