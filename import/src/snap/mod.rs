//! Gives the surfaces of some solids rational numbers, with which the contacts that their topology asks for are exact.
//!
//! Surfaces that coincide become one, across all the solids. Then directions are chosen, and with those every contact is
//! a few linear equations. One that conflicts with earlier ones stays open, and leaves a step or a short edge.

mod angles;
mod circles;
mod closed;
mod contacts;
mod corners;
mod directions;
mod merge;
mod numbers;
mod rulings;
mod surfaces;
mod system;
mod walls;

pub(crate) use numbers::{across, nearly_normalised, point};
use selvedge_kernel::meter::checkpoint;
pub(crate) use walls::{Walls, plane};

use self::contacts::Contacts;
use self::corners::Corners;
use self::directions::Directions;
use self::surfaces::{Exact, Surfaces};
use crate::Error;
use crate::rough::Rough;

/// How two faces meet along an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Joint {
    /// They are one face, or the edge is not used.
    Inner,
    /// They cross.
    Sharp,
    /// They are tangent, and a third wall parts them. Unless all three hold one curve, there is a step on that.
    Smooth { separator: usize, is_exact: bool },
}

/// What has become of one solid.
pub(crate) struct Fitted {
    /// For each face, its wall, and whether the material is inside that.
    pub(crate) faces: Vec<(usize, bool)>,
    /// One for each edge.
    pub(crate) joints: Vec<Joint>,
    /// The furthest that a face has moved.
    pub(crate) moved: f64,
}

/// Snaps some solids as one. Their edges are cut where two faces are tangent at a point. A refusal comes with its solid.
pub(crate) fn snap(solids: &mut [Rough], tolerance: f64) -> Result<(Walls, Vec<Fitted>), (usize, Error)> {
    let mut directions = Directions::default();
    let (forms, homes) = merge::merge(solids, tolerance);
    let surfaces = Surfaces::new(forms, &mut directions, tolerance);
    let contacts = Contacts::find(solids, &homes, &surfaces, &mut directions)?;
    let corners = Corners::find(solids, &homes, &surfaces, &contacts, &mut directions);
    checkpoint();

    let mut exact = Exact::new(&surfaces, directions.settle());
    let closed = contacts.close(&mut exact);
    let pinned = corners.close(&mut exact, &closed);
    checkpoint();

    let mut walls = Walls::default();
    let own = |surface: usize| {
        pinned.get(&surface).map_or_else(|| exact.wall(surface), |plane| exact.plane(surface, plane.clone()))
    };
    let numbers = Vec::from_iter((0..surfaces.list.len()).map(|surface| walls.add(own(surface))));
    let mut is_judged = vec![false; numbers.len()];
    for (solid, rough) in solids.iter().enumerate() {
        for (face, &(own, _)) in rough.faces.iter().zip(&homes[solid]) {
            if !std::mem::replace(&mut is_judged[own], true) {
                walls.judge(numbers[own].0, face.tag).map_err(|cause| (solid, cause))?;
            }
        }
    }
    let separators = contacts.separators(&exact, &closed, &numbers, &mut walls);
    let fitted = |(solid, rough): (usize, &Rough)| {
        let faces =
            Vec::from_iter(homes[solid].iter().map(|&(own, outward)| (numbers[own].0, numbers[own].1 == outward)));
        let joint = |(edge, own): (usize, &crate::rough::Edge)| match (own.sides, contacts.of_edges[solid][edge]) {
            (Some([left, right]), _) if faces[left] == faces[right] => Joint::Inner,
            (Some(_), Some(contact)) => separators[contact],
            (Some(_), None) => Joint::Sharp,
            (None, _) => Joint::Inner,
        };
        let joints = rough.edges.iter().enumerate().map(joint).collect();
        let moves = rough.faces.iter().zip(&faces).flat_map(|(face, (wall, _))| {
            rough.samples(face).into_iter().map(|point| walls.forms[*wall].distance(&point).abs())
        });
        Fitted { moved: moves.fold(0.0, f64::max) + rough.error, joints, faces }
    };
    let fitted = solids.iter().enumerate().map(fitted).collect();
    Ok((walls, fitted))
}
