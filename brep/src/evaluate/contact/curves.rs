//! Contacts in an area or along a curve.

use std::collections::{BTreeSet, HashMap};

use petgraph::unionfind::UnionFind;
use selvedge_kernel::certify;
use selvedge_kernel::number::{Enclosure, Precision};

use super::{Contact, Faces, Kind, pairs};
use crate::boundary::sheet::{Sheet, Singularity};
use crate::evaluate::stitch::{Network, Segment};
use crate::geometry::space::Vec3;
use crate::geometry::surface::Canonical;
use crate::prepare::scene::Scene;

/// A point inside an arc, or for a sheet without arcs any point.
fn point_on(sheet: &Sheet, arc: Option<usize>) -> Vec3 {
    let sample = arc.map(|arc| (arc, sheet.arrangement.sample(arc, 0)));
    certify!(|p| {
        let at = match &sample {
            Some((arc, parameter)) => sheet.arrangement.point_at(p, *arc, &parameter.enclose(p))?,
            None => [p.exact(0.0), p.exact(0.0)],
        };
        let point = sheet.chart.map.point(p, &at)?.map(|coordinate| coordinate.to_interval());
        let middle = Vec3::from(point.map(|coordinate| coordinate.mid()));
        point.iter().all(|coordinate| coordinate.radius() <= 1e-12 * (middle.amax() + 1e-3)).then_some(middle)
    })
}

/// One contact for each surface and each set of primitives whose faces on it overlap.
pub(super) fn overlaps(scene: &Scene, sheets: &[Sheet]) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for sheet in sheets {
        let mut seen = BTreeSet::new();
        let whole = sheet.whole.iter().map(|sides| (None, &**sides));
        for (arc, sides) in sheet.sides.iter().enumerate().map(|(arc, sides)| (Some(arc), sides)).chain(whole) {
            for side in 0..2 {
                let faces = Faces::on_side(scene, sheet.surface, sides, side).filter(|faces| faces.leaves.len() > 1);
                if let Some(faces) = faces.filter(|faces| seen.insert(faces.leaves.clone())) {
                    contacts.extend(Contact::of(scene, Kind::CoincidentSurfaces, point_on(sheet, arc), [&faces]));
                }
            }
        }
    }
    contacts
}

/// The sheet and one arc of each copy of a segment.
pub(super) fn copies<'a>(
    sheets: &'a [Sheet],
    network: &'a Network,
    segment: &'a Segment,
) -> impl Iterator<Item = (&'a Sheet, usize)> + Clone {
    segment
        .iter()
        .map(|&(strand, _)| &network.strands[strand])
        .map(|strand| (&sheets[strand.sheet], strand.halves[0].arc()))
}

/// The real faces that hold a segment.
pub(super) fn faces_along(scene: &Scene, sheets: &[Sheet], network: &Network, segment: &Segment) -> Vec<Faces> {
    let copies = copies(sheets, network, segment);
    Faces::gather(copies.filter_map(|(sheet, arc)| Faces::beside(scene, sheet.surface, &sheet.sides[arc])))
}

/// The faces of one surface that end at an arc, if some do so from each side.
fn abutting(scene: &Scene, sheet: &Sheet, arc: usize) -> Option<Faces> {
    let [left, right] = [0, 1].map(|side| Faces::on_side(scene, sheet.surface, &sheet.sides[arc], side));
    let (left, right) = (left?.leaves, right?.leaves);
    let [left, right] = [(&left, &right), (&right, &left)]
        .map(|(own, other)| own.iter().copied().filter(|leaf| !other.contains(leaf)).collect::<Vec<_>>());
    (!left.is_empty() && !right.is_empty())
        .then(|| Faces { surface: sheet.surface, leaves: [left, right].concat().into() })
}

/// The contacts along one segment, each with the numbers of its surfaces.
fn along(scene: &Scene, sheets: &[Sheet], network: &Network, segment: &Segment) -> Vec<(Contact, Vec<usize>)> {
    let (faces, copies) = (faces_along(scene, sheets, network, segment), copies(sheets, network, segment));
    let copy_in = |faces: &Faces| copies.clone().find(|(sheet, _)| sheet.surface == faces.surface);
    let is_fold =
        |faces: &Faces| copy_in(faces).is_some_and(|(sheet, arc)| sheet.singularity(arc) == Some(Singularity::Fold));
    let mut found: Vec<(Kind, Vec<&Faces>)> = Vec::new();
    for [a, b] in pairs(&faces) {
        let Some((sheet, arc)) = copy_in(a) else { continue };
        let repeated = sheet.is_tangent_along(sheet.component_of(arc), b.surface);
        let is_ridge = |faces: &Faces| {
            is_fold(faces)
                && copy_in(faces).is_some_and(|(sheet, _)| matches!(sheet.chart.shape(), Some(Canonical::Ruled { .. })))
        };
        if is_ridge(a) || is_ridge(b) {
            found.push((Kind::SingularPoint, vec![a, b]));
        } else if repeated && !is_fold(a) && !is_fold(b) {
            found.push((Kind::TangentAlongCurve, vec![a, b]));
        }
    }
    let abutting: Vec<_> = copies.clone().filter_map(|(sheet, arc)| abutting(scene, sheet, arc)).collect();
    found.extend(abutting.iter().map(|faces| (Kind::TangentAlongCurve, vec![faces])));
    found.extend((faces.len() >= 3).then(|| (Kind::CurveOnSurface, faces.iter().collect())));
    found.extend((faces.len() >= 4).then(|| (Kind::ConcurrentSurfaces, faces.iter().collect())));
    let Some((sheet, arc)) = copies.clone().next().filter(|_| !found.is_empty()) else { return Vec::new() };
    let at = point_on(sheet, Some(arc));
    let contact = |(kind, faces): (Kind, Vec<&Faces>)| {
        let surfaces = faces.iter().map(|faces| faces.surface).collect();
        Some((Contact::of(scene, kind, at, faces)?, surfaces))
    };
    found.into_iter().filter_map(contact).collect()
}

/// One contact for each connected curve along which the same faces meet in the same way.
pub(super) fn along_segments(scene: &Scene, sheets: &[Sheet], network: &Network) -> Vec<Contact> {
    let (mut contacts, mut joined, mut at_sites) = (Vec::new(), UnionFind::<usize>::new(0), HashMap::new());
    for segment in network.segments.iter().filter(|segment| segment.len() > 1) {
        for (contact, surfaces) in along(scene, sheets, network, segment) {
            let number = joined.new_set();
            for site in network.strands[segment[0].0].ends.into_iter().flatten() {
                let key = (site, contact.kind, contact.leaves.clone(), surfaces.clone());
                joined.union(number, *at_sites.entry(key).or_insert(number));
            }
            contacts.push(contact);
        }
    }
    let mut seen = BTreeSet::new();
    contacts
        .into_iter()
        .zip(0..)
        .filter(|(_, number)| seen.insert(joined.find_mut(*number)))
        .map(|(contact, _)| contact)
        .collect()
}
