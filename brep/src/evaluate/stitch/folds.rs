//! Puts each site on every copy of a line on which a surface meets itself.
//!
//! A chart covers such a line more than once, and a curve that is tangent to one side of the surface ends on that side's
//! copy alone. The chart has no inverse there, so the site is found among the roots of its coordinates' equations.

use std::array::from_fn;

use selvedge_degeneracy::SpacePoint;
use selvedge_kernel::arrangement::{Arc, Locus};
use selvedge_kernel::attempt;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Enclosure, Sign};
use selvedge_kernel::point::{Point, points_above};

use super::sites::Sites;
use crate::boundary::sheet::{Sheet, Singularity, is_folded};
use crate::geometry::surface::OnSeam;

pub(super) fn spread(sites: &mut Sites, sheets: &mut [Sheet]) -> Result<(), OnSeam> {
    for (index, sheet) in sheets.iter_mut().enumerate().filter(|(_, sheet)| is_folded(&sheet.chart)) {
        let folds: Vec<_> = sheet.arcs().filter(|&arc| sheet.singularity(arc) == Some(Singularity::Fold)).collect();
        let ends: Vec<_> =
            folds.iter().filter_map(|&arc| sites_at_ends(sheet, &sites.of_vertex[index], &folds, arc)).collect();
        let mut components: Vec<_> = folds.iter().map(|&arc| sheet.arrangement.arcs[arc].component).collect();
        components.sort_unstable();
        components.dedup();
        for site in 0..if folds.is_empty() { 0 } else { sites.points.len() } {
            let point = &sites.points[site];
            let may_cut =
                |ends: &[usize; 2]| !ends.contains(&site) && may_be_between(point, ends.map(|end| &sites.points[end]));
            if ends.iter().any(may_cut) {
                checkpoint();
                for (component, preimage) in preimages(sheet, &components, point)? {
                    sites.insert(site, index, sheet, component, &preimage);
                }
            }
        }
    }
    Ok(())
}

/// The sites that an arc of the folds runs between. One that ends at the chart's seam goes on beyond it.
fn sites_at_ends(sheet: &Sheet, sites: &[Option<usize>], folds: &[usize], arc: usize) -> Option<[usize; 2]> {
    let arcs = &sheet.arrangement.arcs;
    let [first, last] = arcs[arc].ends;
    let beyond = || {
        let is_next =
            |other: &&Arc| (other.component, other.branch.root) == (arcs[arc].component, arcs[arc].branch.root);
        let next =
            folds.iter().map(|&other| &arcs[other]).filter(is_next).find(|other| sites[other.ends[0]].is_none())?;
        sites[next.ends[1]]
    };
    Some([sites[first]?, sites[last].or_else(beyond)?])
}

fn may_be_between(point: &SpacePoint, ends: [&SpacePoint; 2]) -> bool {
    let is_apart = || {
        attempt!(|p| {
            let point = point.enclose(p)?;
            let [a, b] = [ends[0].enclose(p)?, ends[1].enclose(p)?].map(|end| from_fn(|i| end[i].sub(&point[i])));
            let is_aside = cross(&a, &b).iter().any(|entry| entry.sign().is_some());
            (is_aside || dot(&a, &b).sign() == Some(Sign::Positive)).then_some(())
        })
    };
    is_apart().is_none()
}

/// The points of some singular components whose image is a given point.
fn preimages(sheet: &Sheet, components: &[usize], point: &SpacePoint) -> Result<Vec<(usize, Point)>, OnSeam> {
    let (arrangement, mut found) = (&sheet.arrangement, Vec::new());
    let [around, heights] = sheet.chart.candidates_on_fold(point)?;
    for &component in components {
        // The component gives one coordinate, in a far shorter form than a root that is found from the point has.
        let candidates: Vec<_> = match &arrangement.components[component].locus {
            Locus::Vertical(u) => heights.iter().map(|v| Point::new(u.clone(), v.clone())).collect(),
            Locus::Curve(curve) => around.iter().flat_map(|u| points_above(u, curve.polynomial())).collect(),
        };
        for preimage in candidates {
            let image = || SpacePoint::new(sheet.chart.map.clone(), preimage.clone());
            if image().coincides(point, &[]) && arrangement.holds(component, &preimage) {
                found.push((component, preimage));
            }
        }
    }
    Ok(found)
}
