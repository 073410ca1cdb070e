//! Checks that the topology is that of closed, oriented surfaces. It never looks at a coordinate.

use slotmap::SecondaryMap;

use super::Defect;
use crate::boundary::topology::{Brep, Coedge, CoedgeId, Shell};

pub(crate) fn topology(brep: &Brep) -> Result<(), Defect> {
    let mut next = SecondaryMap::new();
    for walk in brep.faces.values().flat_map(|face| &face.loops) {
        for (&coedge, &following) in walk.coedges.iter().zip(walk.coedges.iter().cycle().skip(1)) {
            let joined = match (brep.ends(coedge), brep.ends(following)) {
                (Some([_, end]), Some([start, _])) => end == start,
                _ => coedge == following,
            };
            if !joined || next.insert(coedge, following).is_some() {
                return Err(Defect::OpenLoop);
            }
        }
        if walk.coedges.is_empty() && walk.apex.is_none() {
            return Err(Defect::OpenLoop);
        }
    }
    let paired = |(id, coedge): (CoedgeId, &Coedge)| {
        let mate = brep.coedges.get(coedge.mate);
        next.contains_key(id)
            && mate.is_some_and(|mate| mate.mate == id && mate.edge == coedge.edge && mate.forward != coedge.forward)
    };
    if !brep.coedges.iter().all(paired) || brep.edges.values().any(|edge| edge.coedges.is_empty()) {
        return Err(Defect::UnpairedEdge);
    }
    let shells = brep.solids.values().flat_map(|solid| solid.voids.iter().chain([&solid.outer]));
    let (mut faces, mut listed) = (shells.flat_map(|&shell| &brep.shells[shell].faces), SecondaryMap::new());
    if faces.any(|&face| listed.insert(face, ()).is_some()) || listed.len() != brep.faces.len() {
        return Err(Defect::Stray);
    }
    let mut visited = SecondaryMap::new();
    match brep
        .shells
        .values()
        .map(|shell| euler_characteristic(brep, shell, &next, &mut visited))
        .find(|euler| euler % 2 != 0 || *euler > 2)
    {
        Some(euler) => Err(Defect::Euler(euler)),
        None => Ok(()),
    }
}

/// With edges and vertices that are not manifold split by their radial order, and any handle inside a face left out.
fn euler_characteristic(
    brep: &Brep,
    shell: &Shell,
    next: &SecondaryMap<CoedgeId, CoedgeId>,
    visited: &mut SecondaryMap<CoedgeId, ()>,
) -> i64 {
    let (mut doubled, loops) =
        (4 * shell.faces.len() as i64, shell.faces.iter().flat_map(|&face| &brep.faces[face].loops));
    for walk in loops {
        // A loop takes a disc from its face, and an apex puts a point back.
        doubled -= if walk.apex.is_some() { 0 } else { 2 };
        for &first in walk.coedges.iter().filter(|&&coedge| brep.ends(coedge).is_some()) {
            let fan = std::iter::successors(Some(first), |&coedge| Some(brep.coedges[next[coedge]].mate));
            let new_vertex = fan.take_while(|&coedge| visited.insert(coedge, ()).is_none()).count() > 0;
            doubled += if new_vertex { 1 } else { -1 };
        }
    }
    doubled / 2
}
