//! Contacts at single points.

use std::array::from_fn;

use selvedge_degeneracy::{Sections, SpacePoint};
use selvedge_kernel::certify;
use selvedge_kernel::number::{Enclosure, Interval, Precision};
use selvedge_kernel::polynomial::Form;
use smallvec::SmallVec;

use super::curves::faces_along;
use super::{Contact, Faces, Kind, pairs};
use crate::boundary::sheet::Sheet;
use crate::evaluate::stitch::{Network, arcs_near, stars};
use crate::geometry::space::{Bounds, BoxTree, Vec3, generic_direction};
use crate::geometry::surface::Canonical;
use crate::parallel;
use crate::prepare::scene::{Patch, Probe, Scene};

/// What is at one site.
struct Site<'a> {
    scene: &'a Scene,
    point: &'a SpacePoint,
    /// The sheets that have it as a vertex, with that vertex.
    vertices: SmallVec<[(&'a Sheet, usize); 4]>,
    /// The faces beside each arc that ends there.
    on_arcs: &'a [Faces],
    /// For each segment that ends there, the surfaces whose real faces hold it.
    curves: Vec<Vec<usize>>,
}

pub(super) fn at_sites(scene: &Scene, sheets: &[Sheet], network: &Network) -> Vec<Contact> {
    let points = &network.sites.points;
    let mut faces = vec![Vec::new(); points.len()];
    let mut vertices = vec![SmallVec::<[_; 4]>::new(); points.len()];
    for (sheet, sites) in sheets.iter().zip(&network.sites.of_vertex) {
        for (vertex, (star, site)) in stars(sheet).iter().zip(sites).enumerate() {
            let Some(site) = *site else { continue };
            vertices[site].push((sheet, vertex));
            faces[site]
                .extend(star.iter().filter_map(|half| Faces::beside(scene, sheet.surface, &sheet.sides[half.arc()])));
        }
    }
    let mut ending = vec![SmallVec::<[_; 4]>::new(); points.len()];
    for segment in &network.segments {
        network.strands[segment[0].0].ends.into_iter().flatten().for_each(|site| ending[site].push(segment));
    }
    let (boxes, patches) = (BoxTree::new(sheets.iter().map(|sheet| sheet.bounds)), scene.sheets(|_| true));
    let contacts = parallel::map(points.len(), |index| {
        let near = boxes.meeting(&Bounds::around(points[index].rough()));
        let others = near
            .into_iter()
            .filter(|&other| !vertices[index].iter().any(|(sheet, _)| std::ptr::eq(*sheet, &sheets[other])));
        let inside = others.filter_map(|other| faces_around(scene, &sheets[other], &patches[other], &points[index]));
        let (on_arcs, faces) = (&faces[index], Faces::gather(faces[index].iter().cloned().chain(inside)));
        if faces.iter().flat_map(|on| &on.leaves).all(|leaf| *leaf == faces[0].leaves[0]) {
            return Vec::new();
        }
        let surfaces = |segment| faces_along(scene, sheets, network, segment).iter().map(|on| on.surface).collect();
        let curves = ending[index].iter().copied().map(surfaces).collect();
        Site { scene, point: &points[index], vertices: vertices[index].clone(), on_arcs, curves }.contacts(&faces)
    });
    contacts.into_iter().flatten().collect()
}

/// The faces of a sheet that hold a point which is on none of its live arcs. They hold the points around it too.
fn faces_around(scene: &Scene, sheet: &Sheet, patches: &[&Patch], point: &SpacePoint) -> Option<Faces> {
    let is_blank = sheet.sides.is_empty() && sheet.whole.is_none();
    if is_blank || !point.lies_on(&sheet.form) || point.is_singular_on(&sheet.form) {
        return None;
    }
    if let Some(sides) = &sheet.whole {
        return Faces::beside(scene, sheet.surface, sides);
    }
    let leaves =
        |arc: usize, side| Faces::on_side(scene, sheet.surface, &sheet.sides[arc], side).map(|faces| faces.leaves);
    let bodies = certify!(|p| {
        let point = point.enclose(p)?;
        // The point may be on an inner wall of a composite primitive, and one beside it is not.
        bodies_at(p, scene, patches, &point).or_else(|| {
            let Some(at) = sheet.chart.invert(p, &point)? else { return Some(Vec::new()) };
            let step =
                |i: usize| p.exact(generic_direction(p.bits())[i]).shift(at[i].log2().max(0) - i64::from(p.bits() / 2));
            let beside: [_; 2] = from_fn(|i| at[i].centre().add(&step(i)).centre());
            let around = from_fn(|i| at[i].hull(&beside[i]));
            arcs_near(p, sheet, &around).all(|arc| leaves(arc, 0) == leaves(arc, 1)).then_some(())?;
            bodies_at(p, scene, patches, &sheet.chart.map.point(p, &beside)?)
        })
    });
    Faces::of(scene, sheet.surface, bodies)
}

/// The bodies whose patches on one sheet are real faces at a point of their surface, if the enclosures tell.
fn bodies_at<P: Precision>(p: P, scene: &Scene, patches: &[&Patch], point: &[P::Real; 3]) -> Option<Vec<usize>> {
    let probe = Probe { own: Some(patches[0].surface), ..Probe::new(p, &scene.forms, point.clone()) };
    let mut bodies = Vec::new();
    for patch in patches.iter().filter(|patch| patch.bounds().meets(&probe.bounds)) {
        let real = scene.bodies[patch.body].covers(&probe, patch) & scene.bounds_primitive(&probe, patch.body);
        bodies.extend(real.anywhere()?.then_some(patch.body));
    }
    Some(bodies)
}

impl Site<'_> {
    fn form(&self, faces: &Faces) -> &Form {
        &self.scene.forms[faces.surface]
    }

    /// Whether a curve that ends here is on the real faces of all these surfaces.
    fn has_curve_on<'a>(&self, faces: impl IntoIterator<Item = &'a Faces> + Clone) -> bool {
        self.curves.iter().any(|curve| faces.clone().into_iter().all(|faces| curve.contains(&faces.surface)))
    }

    fn contacts(&self, faces: &[Faces]) -> Vec<Contact> {
        let (singular, regular): (Vec<_>, Vec<_>) =
            faces.iter().partition(|faces| self.point.is_singular_on(self.form(faces)));
        let mut found: Vec<(Kind, Vec<&Faces>)> = Vec::new();
        if singular.iter().any(|on| self.is_special_on(on, faces)) {
            found.push((Kind::SingularPoint, faces.iter().collect()));
        }
        if faces.len() >= 4 && !self.has_curve_on(faces) {
            found.push((Kind::ConcurrentSurfaces, faces.iter().collect()));
        }
        let is_curved = |faces: &&Faces| self.form(faces).degree() > 1;
        let is_tangent =
            |pair: &[&Faces; 2]| pair.iter().any(is_curved) && self.point.is_tangency_of(pair.map(|on| self.form(on)));
        let tangent: Vec<_> = pairs(&regular).map(|pair| pair.map(|on| *on)).filter(is_tangent).collect();
        let isolated = tangent.iter().filter(|pair| !self.is_tangent_along(**pair));
        found.extend(isolated.map(|pair| (Kind::TangentAtPoint, pair.to_vec())));

        for (count, third) in regular.iter().enumerate().filter(|_| regular.iter().any(is_curved)) {
            for triple in
                pairs(&regular[..count]).map(|[a, b]| [*a, *b, third]).filter(|triple| triple.iter().any(is_curved))
            {
                let is_in = |on: &&Faces| triple.iter().any(|other| other.surface == on.surface);
                let touching: Vec<_> = tangent.iter().filter(|pair| pair.iter().all(is_in)).collect();
                // Any face across a primitive's own smooth joint is cut by it in two curves that are tangent.
                let at_joint = touching.iter().any(|[a, b]| a.leaves.iter().any(|leaf| b.leaves.contains(leaf)));
                if touching.len() < 3
                    && !at_joint
                    && !self.has_curve_on(triple)
                    && (!touching.is_empty() || self.point.has_common_tangent(triple.map(|on| self.form(on))))
                    && !self.extensions_share_curve(triple)
                {
                    found.push((Kind::CurveTangentToSurface, triple.to_vec()));
                }
            }
        }
        let corners: Vec<_> = regular.iter().flat_map(|faces| self.corner_to_corner(faces)).collect();
        found.extend(corners.iter().map(|faces| (Kind::TangentAtPoint, vec![faces])));
        let at = Vec3::from(self.point.rough().map(Interval::mid));
        found.into_iter().filter_map(|(kind, faces)| Contact::of(self.scene, kind, at, faces)).collect()
    }

    /// Each two faces on one surface that share no arc here.
    fn corner_to_corner(&self, faces: &Faces) -> Vec<Faces> {
        let arcs = || self.on_arcs.iter().filter(|on| on.surface == faces.surface);
        let apart = |pair: &[&usize; 2]| arcs().all(|on| !pair.iter().all(|leaf| on.leaves.contains(leaf)));
        let pairs = pairs(&faces.leaves).filter(|pair| arcs().next().is_some() && apart(pair));
        pairs.map(|pair| Faces { surface: faces.surface, leaves: pair.into_iter().copied().collect() }).collect()
    }

    /// Whether the real faces on two surfaces that are tangent here stay so along a curve.
    fn is_tangent_along(&self, [a, b]: [&Faces; 2]) -> bool {
        let in_first = self.vertices.iter().filter(|(sheet, _)| sheet.surface == a.surface);
        let mut curves = in_first.flat_map(|&(sheet, vertex)| {
            let components = sheet.arrangement.vertices[vertex].components.iter();
            components.map(move |&component| (sheet, &sheet.arrangement.components[component]))
        });
        self.has_curve_on([a, b]) && curves.any(|(sheet, curve)| sheet.is_tangent_along(curve, b.surface))
    }

    /// Whether it is out of the ordinary that these faces pass through this singular point of one. Any face can cross a
    /// singular line, which the chart covers twice except at its tips.
    fn is_special_on(&self, singular: &Faces, all: &[Faces]) -> bool {
        let mut copies = self.vertices.iter().filter(|(sheet, _)| sheet.surface == singular.surface);
        match copies.next().and_then(|(sheet, _)| sheet.chart.shape()) {
            Some(Canonical::Swept(_)) => false,
            Some(shape) if shape.is_folded() => copies.next().is_none() || all.len() > 2,
            _ => true,
        }
    }

    /// Whether three surfaces have a common curve through here, on their real faces or not.
    fn extensions_share_curve(&self, triple: [&Faces; 3]) -> bool {
        let charted = self.vertices.iter().find(|(sheet, _)| triple.iter().any(|on| on.surface == sheet.surface));
        charted.is_some_and(|&(sheet, vertex)| {
            let others = triple.into_iter().filter(|on| on.surface != sheet.surface).map(|on| self.form(on));
            let sections = Sections::new(&sheet.chart.map, others).ok();
            let preimage = sheet.arrangement.vertices[vertex].place.point();
            sections.zip(preimage).is_some_and(|(sections, preimage)| sections.overlap_at([0, 1], preimage))
        })
    }
}
