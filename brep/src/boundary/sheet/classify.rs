//! Decides which arcs of a sheet are live, from the tree's value around one point of each.

use selvedge_kernel::arrangement::{Component, Owner, Place};
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::{Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::Axis;
use smallvec::SmallVec;

use super::Sides;
use super::curves::Curves;
use super::surroundings::Surroundings;
use crate::geometry::space::{Bounds, Volume, generic_direction};
use crate::geometry::surface::{Canonical, Curved};
use crate::parallel;
use crate::prepare::scene::{Probe, Scene, Truth};

/// The sides of each live arc, and the face that a closed sheet without any is as a whole.
pub(super) fn classify(surroundings: &Surroundings, curves: &Curves) -> (Vec<Option<Sides>>, Option<Sides>) {
    let (arrangement, periodic) = (&curves.arrangement, curves.chart.periodic());
    let endless = |end: usize| match arrangement.vertices[end].place {
        Place::Finite(_) => false,
        Place::Side => !periodic[0],
        Place::Top(_) => !periodic[1],
    };
    let sides_of = |arc: usize| {
        if arrangement.arcs[arc].ends.into_iter().any(endless) {
            return None;
        }
        certify_somewhere!(|draw| arrangement.sample(arc, draw), |p, parameter| {
            beside_arc(p, surroundings, curves, arc, &arrangement.point_at(p, arc, &parameter.enclose(p))?)
        })
    };
    let sides = parallel::map_small(arrangement.arcs.len(), sides_of);
    let closed = periodic[1] && curves.chart.domain.is_none() || curves.chart.shape() == Some(&Canonical::Sphere);
    let whole = (closed && sides.iter().all(Option::is_none)).then(|| {
        certify_somewhere!(|draw| generic_direction(draw), |p, at| {
            let point = curves.chart.map.point(p, &[p.exact(at.x), p.exact(at.y)])?;
            let probe =
                Probe { own: Some(surroundings.own[0].surface), ..Probe::new(p, &surroundings.scene.forms, point) };
            faces_beside(surroundings, &probe, Truth::TRUE, || Some(true))
        })
    });
    (sides, whole.flatten())
}

/// The outer answer is `None` unless the enclosures tell, and the inner one if the arc is not live.
fn beside_arc<P: Precision>(
    p: P,
    surroundings: &Surroundings,
    curves: &Curves,
    arc: usize,
    at: &[P::Real; 2],
) -> Option<Option<Sides>> {
    let Surroundings { scene, neighbours, .. } = surroundings;
    let component = &curves.arrangement.components[curves.arrangement.arcs[arc].component];
    let own_curve = component.owners().iter().find(|owner| owner.source == neighbours.len());
    let charted = match (own_curve, &curves.chart.domain) {
        (Some(_), _) if !surroundings.singular => return Some(None),
        (Some(owner), Some(_)) => {
            Truth::by_side(signs_beside(p, curves, component, owner, at)?.map(|sign| sign == Sign::Positive))
        }
        (None, Some(domain)) if domain.value(p, at).sign()? == Sign::Negative => return Some(None),
        _ => Truth::TRUE,
    };
    let point = curves.chart.map.point(p, at)?;
    if !Bounds::around(&point).meets(&surroundings.bounds) {
        return Some(None);
    }

    let owners = || component.owners().iter().filter_map(|owner| Some((owner, neighbours.get(owner.source)?)));
    let along =
        owners().map(|(owner, neighbour)| Some((neighbour.surface, signs_beside(p, curves, component, owner, at)?)));
    let along = along.collect::<Option<SmallVec<[_; 2]>>>()?;
    let leftward = surroundings.has_mesh.then(|| match (component.parameter(), curves.chart.map.tangents(p, at)) {
        (Axis::U, [_, by_v]) => by_v,
        (Axis::V, [by_u, _]) => by_u.map(|slope| slope.neg()),
    });
    let own = surroundings.own[0];
    let apex = own_curve.filter(|_| surroundings.has_mesh).and_then(|_| own.geometry.as_curved()?.lone_singularity());
    let horn = match own.geometry.as_curved().filter(|_| apex.is_some()) {
        Some(Curved { shape: Canonical::Torus { .. }, frame, .. }) => {
            let (mut beside, across) = (at.clone(), usize::from(component.parameter() == Axis::U));
            beside[across] = beside[across].add(&p.exact(1.0));
            Some((&frame.axes[2], curves.chart.map.point(p, &beside)?))
        }
        _ => None,
    };
    let probe = Probe {
        horn,
        own: Some(own.surface),
        along: &along,
        leftward,
        apex: apex.as_ref(),
        ..Probe::new(p, &scene.forms, point)
    };
    let is_real = || {
        let near = owners().flat_map(|(_, neighbour)| neighbour.patches_near(&probe.bounds));
        let touches = near.map(|patch| Truth::everywhere(scene.bodies[patch.body].touches(&probe, patch)));
        touches.fold(Truth::everywhere(Some(own_curve.is_some())), |any, touches| any | touches).anywhere()
    };
    let sides = faces_beside(surroundings, &probe, charted, is_real)?;
    Some(sides.map(|sides| Sides { signs: along.clone(), ..sides }))
}

/// The signs of a source on the left and right of an arc, from the first derivative across it that is not zero.
fn signs_beside<P: Precision>(
    p: P,
    curves: &Curves,
    component: &Component,
    owner: &Owner,
    at: &[P::Real; 2],
) -> Option<[Sign; 2]> {
    let across = if component.parameter() == Axis::U { Axis::V } else { Axis::U };
    let ahead = curves.sources[owner.source].slope(p, at, across, owner.multiplicity).sign()?;
    let behind = ahead * Sign::Negative.pow(owner.multiplicity);
    Some(if across == Axis::V { [ahead, behind] } else { [behind, ahead] })
}

/// The faces on the `charted` sides of a probe, if there is one and the probe `is_real`.
fn faces_beside<P: Precision>(
    surroundings: &Surroundings,
    probe: &Probe<P>,
    charted: Truth,
    is_real: impl FnOnce() -> Option<bool>,
) -> Option<Option<Sides>> {
    let (mut sides, mut covered) = (Sides::default(), Truth::FALSE);
    let at = surroundings.tree.foci.of_box(&probe.bounds);
    for index in surroundings.boxes.meeting(&at).into_iter().filter(|&index| surroundings.cores[index].meets(&at)) {
        let patch = surroundings.own[index];
        let covers = surroundings.scene.bodies[patch.body].covers(probe, patch) & charted;
        if covers != Truth::FALSE {
            let places = covers.places().filter(|_| surroundings.boxes.bounds(index).contains(&at))?;
            sides.bodies.extend((0..2).filter(|&side| places[side][0]).map(|side| (patch.body, side)));
            covered = covered | covers;
        }
    }
    if covered == Truth::FALSE || !is_real()? {
        return Some(None);
    }
    if surroundings.scene.keeps_primitives() {
        for (body, side) in std::mem::take(&mut sides.bodies) {
            if surroundings.scene.bounds_primitive(probe, body).places()?[side][0] {
                sides.bodies.push((body, side));
                sides.facing[side] = Sign::Positive;
            }
        }
        return Some((!sides.bodies.is_empty()).then_some(sides));
    }
    let Scene { bodies, division, .. } = surroundings.scene;
    let labels = surroundings.tree.labels(probe, bodies, covered)?;
    let faces = labels.map(|labels| division.face(labels));
    (sides.facing, sides.between) = (faces.map(|(facing, _)| facing), faces.map(|(_, between)| between));
    sides.bodies.retain(|&mut (body, side)| division.names(bodies[body].leaf, labels[side]));
    Some((sides.facing != [Sign::Zero; 2]).then_some(sides))
}
