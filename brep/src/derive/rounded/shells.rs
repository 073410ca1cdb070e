//! Gathers faces into shells and solids, and checks that they are closed and hold the exact part's volume.

use std::collections::{BTreeMap, HashMap};

use petgraph::unionfind::UnionFind;
use slotmap::SecondaryMap;

use super::{Edge, Face, Flaw, Lump, Rounded, Vec2, volume};
use crate::boundary::topology::LumpId;
use crate::geometry::space::{Bounds, generic_direction};
use crate::{Brep, MassProperties, parallel};

/// Faces that edges connect.
struct Shell {
    faces: Vec<usize>,
    solid: LumpId,
    volume: f64,
    area: f64,
    /// How much of the volume may be the quadrature's error.
    doubt: f64,
}

impl Rounded {
    /// Finds the solids. Shells that are thinner than the resolution are left out.
    pub(super) fn gather(&mut self, brep: &Brep, mass: &MassProperties, resolution: f64) -> Result<(), Flaw> {
        let mut solids = SecondaryMap::new();
        for (id, solid) in &brep.solids {
            let own = solid.voids.iter().chain([&solid.outer]).flat_map(|&shell| &brep.shells[shell].faces);
            solids.extend(own.map(|&face| (face, id)));
        }
        let groups = connected(&self.faces, &self.edges)?;
        let measured = |index: usize| self.measure(solids[self.faces[groups[index][0]].source], groups[index].clone());
        let shells = parallel::map(groups.len(), measured).into_iter().collect::<Result<Vec<_>, _>>()?;
        let (volume, doubt) =
            shells.iter().fold((0.0, 0.0), |(volume, doubt), shell| (volume + shell.volume, doubt + shell.doubt));
        if volume.is_nan() || (volume - mass.volume).abs() > self.uncertainty * mass.area + doubt {
            return Err(Flaw::Volume(volume));
        }
        let (thin, shells): (Vec<_>, Vec<_>) =
            shells.into_iter().partition(|shell| shell.volume.abs() <= 0.5 * resolution * shell.area);
        shells.iter().for_each(|shell| self.start_at_longest_edge(shell.faces[0]));
        (self.solids, self.changes.thin_shells) = (nest(shells)?, thin.len());
        Ok(())
    }

    fn measure(&self, solid: LumpId, mut faces: Vec<usize>) -> Result<Shell, Flaw> {
        let bounds = Bounds::of_points(&Vec::from_iter(faces.iter().flat_map(|&face| self.outline(face))));
        // No face of a model lies in a plane through this point, so each one counts.
        let apex = bounds.centre() + generic_direction(0) * (0.3 * bounds.diagonal());
        let measures =
            parallel::map(faces.len(), |index| volume::measure(&self.faces[faces[index]], &self.edges, &apex));
        let (total, size): (Vec2, Vec2) = (measures.iter().sum(), measures.iter().map(Vec2::abs).sum());
        if measures.iter().any(|measure| measure.y < -10.0 * self.uncertainty * bounds.diagonal()) {
            return Err(Flaw::Boundary);
        }
        let first =
            self.plainest_face(&faces, &Vec::from_iter(measures.iter().map(|measure| measure.y)), total.x < 0.0);
        faces[..=first].rotate_right(1);
        Ok(Shell { solid, faces, volume: total.x, area: total.y, doubt: 1e-6 * size.x })
    }
}

/// The sets of faces that edges join, if every loop is closed and every edge is used once each way.
fn connected(faces: &[Face], edges: &[Edge]) -> Result<Vec<Vec<usize>>, Flaw> {
    let (mut users, mut joined) = (vec![[None; 2]; edges.len()], UnionFind::new(faces.len()));
    for (index, face) in faces.iter().enumerate() {
        for (coedge, next) in face.loops.iter().flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1))) {
            let is_joined = edges[coedge.edge].ends[usize::from(coedge.forward)]
                == edges[next.edge].ends[usize::from(!next.forward)];
            if !is_joined || users[coedge.edge][usize::from(coedge.forward)].replace(index).is_some() {
                return Err(Flaw::Boundary);
            }
        }
    }
    for [a, b] in users {
        joined.union(a.ok_or(Flaw::Boundary)?, b.ok_or(Flaw::Boundary)?);
    }
    let (mut groups, mut firsts) = (BTreeMap::<_, Vec<_>>::new(), HashMap::new());
    (0..faces.len())
        .for_each(|face| groups.entry(*firsts.entry(joined.find_mut(face)).or_insert(face)).or_default().push(face));

    Ok(groups.into_values().collect())
}

/// Each cavity goes to the largest shell that is left of its exact solid.
fn nest(shells: Vec<Shell>) -> Result<Vec<Lump>, Flaw> {
    let (outers, voids): (Vec<_>, Vec<_>) = shells.into_iter().partition(|shell| shell.volume > 0.0);
    let mut solids: Vec<_> =
        outers.iter().map(|shell| Lump { outer: shell.faces.clone(), voids: Vec::new() }).collect();
    let mut largest = SecondaryMap::<LumpId, usize>::new();
    for (index, shell) in outers.iter().enumerate() {
        if largest.get(shell.solid).is_none_or(|&other| outers[other].volume <= shell.volume) {
            largest.insert(shell.solid, index);
        }
    }
    for void in voids {
        solids[*largest.get(void.solid).ok_or(Flaw::Boundary)?].voids.push(void.faces);
    }
    Ok(solids)
}
