//! Puts moved surfaces into their bodies, and makes each body's extents true again.

use std::sync::Arc;

use selvedge_kernel::number::Sign;

use super::groups::Move;
use crate::Warning;
use crate::csg::Csg;
use crate::geometry::space::Extent;
use crate::geometry::surface::Surface;
use crate::prepare::draft::polytope::{Openness, bound};
use crate::prepare::draft::{Body, BodyKind, Draft, Face};

pub(super) fn apply(draft: &mut Draft, csg: &Csg, mut moves: Vec<Move>) {
    moves.sort_by_key(|step| step.member);
    let mut vanished = Vec::new();
    // The bodies of a leaf follow each other, and it drifts by the furthest of their moves.
    let mut furthest = (usize::MAX, 0.0);
    for moves in moves.chunk_by(|a, b| a.member[0] == b.member[0]) {
        let body = &mut draft.bodies[moves[0].member[0]];
        let before = body.clone();
        for Move { member: [_, index], surface, .. } in moves {
            let face = &mut body.faces[*index];
            let turned = face
                .surface
                .as_plane()
                .zip(surface.as_plane())
                .is_some_and(|(old, new)| old.normal.dot(&new.normal) < 0.0);
            (face.surface, face.inside) = (surface.clone(), face.inside != turned);
        }
        let distance = moves.iter().map(|step| step.distance).fold(0.0, f64::max);
        let settled = match body.kind {
            BodyKind::Polytope(_) => bound(&mut body.faces)
                .map(|(extent, rims)| (body.extent, body.kind) = (Some(extent), BodyKind::Polytope(rims))),
            BodyKind::Curved { pointed } => {
                end_at_apex(body, pointed);
                widen(body, &before, distance);
                Ok(())
            }
            BodyKind::Half | BodyKind::Mesh { .. } | BodyKind::Trimmed(_) => Ok(()),
        };
        if settled == Err(Openness::Unbounded) && !is_flat(body) {
            // The sides of a thin wedge became parallel, so it stays as it was.
            *body = before;
            continue;
        }
        if settled.is_err() || is_flat(body) {
            body.faces.clear();
            vanished.push(body.leaf);
        }
        let (leaf, earlier) = (body.leaf, if furthest.0 == body.leaf { furthest.1 } else { 0.0 });
        furthest = (leaf, distance.max(earlier));
        draft.add_drift(leaf, furthest.1 - earlier);
    }
    vanished.dedup();
    // A sliver between two walls of an extrusion is no loss.
    vanished.retain(|&leaf| {
        let first = draft.bodies.partition_point(|body| body.leaf < leaf);
        draft.bodies[first..].iter().take_while(|body| body.leaf == leaf).all(Body::has_vanished)
    });
    let warning = |leaf: usize| {
        Warning::new(format!("{} is thinner than the tolerance, and vanishes", csg.leaves[leaf].name), false)
    };
    draft.warnings.extend(vanished.into_iter().map(warning));
}

/// Whether the body is on both sides of one surface.
fn is_flat(body: &Body) -> bool {
    let side = Face::beyond;
    let opposed =
        |(i, a): (usize, &Face)| body.faces[..i].iter().any(|b| a.surface.form == b.surface.form && side(a) != side(b));
    body.faces.iter().enumerate().any(opposed)
}

/// Grows the extents of a curved body by as much as its moves can have grown it.
fn widen(body: &mut Body, before: &Body, distance: f64) {
    let (Some(extent), Some(curved)) = (&before.extent, before.faces[0].surface.as_curved()) else { return };
    // If every surface of a convex body moves by d, no point moves by more than d times its diameter over its inradius.
    let shifts = body.faces.iter().zip(&before.faces).filter_map(|(new, old)| {
        let (new, old, flip) =
            (new.surface.as_plane()?, old.surface.as_plane()?, if new.inside == old.inside { 1.0 } else { -1.0 });
        let ([low, high], offset) = (extent.range(&(new.normal * flip - old.normal)), new.offset * flip - old.offset);
        Some((high - offset).max(offset - low))
    });
    let slenderness = if body.faces.len() == 1 {
        2.0
    } else {
        8.0 * (extent.bounds.diagonal() / curved.embedding.thickness()).max(1.0)
    };
    let margin = (shifts.fold(distance, f64::max) + extent.margin) * slenderness;
    for extent in body.faces.iter_mut().map(|face| &mut face.extent).chain([&mut body.extent]) {
        *extent = extent.take().map(|extent: Extent| extent.grown(margin));
    }
}

/// Keeps a cone from being cut short of its apex if it had one, and from reaching past it in any case.
fn end_at_apex(body: &mut Body, pointed: bool) {
    let Some(apex) = body.faces[0].surface.as_curved().and_then(|curved| curved.apex()) else { return };
    let holds_apex = |face: &Face| {
        face.surface.as_plane().is_none_or(|plane| Sign::positive_if(!face.inside) == plane.value(&apex).cmp0().into())
    };
    if pointed || body.faces.iter().all(holds_apex) {
        let gap = |index: usize| {
            body.faces[index].surface.as_plane().map(|plane| (plane.normal.dot(&apex.to_f64()) - plane.offset).abs())
        };
        let nearer = if pointed || gap(2) < gap(1) { 2 } else { 1 };
        let end = &mut body.faces[nearer];
        if let Some(through) = end.surface.as_plane().and_then(|plane| Surface::through(&apex, &plane.exact_normal())) {
            end.surface = Arc::new(through);
        }
    }
}
