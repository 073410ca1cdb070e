//! Gathers faces into shells, and nests the shells into solids by exact rays.

use petgraph::unionfind::UnionFind;
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::only;
use slotmap::SecondaryMap;

use crate::boundary::rays::{Crossing, Rays};
use crate::boundary::topology::{Brep, FaceId, Lump, Shell, ShellId};
use crate::geometry::space::{Bounds, BoxTree, generic_direction};
use crate::{Error, parallel};

pub(crate) fn build(brep: &mut Brep) -> Result<(), Error> {
    let numbers: SecondaryMap<FaceId, usize> = brep.faces.keys().zip(0..).collect();
    let mut joined = UnionFind::new(numbers.len());
    for coedge in brep.coedges.values() {
        joined.union(numbers[coedge.face], numbers[brep.coedges[coedge.mate].face]);
    }
    let (mut shells, mut of_class, mut of_face) =
        (Vec::<ShellId>::new(), vec![None; numbers.len()], SecondaryMap::new());
    for (face, &number) in &numbers {
        let shell = *of_class[joined.find_mut(number)].get_or_insert_with(|| {
            shells.push(brep.shells.insert(Shell::default()));
            shells.len() - 1
        });
        brep.shells[shells[shell]].faces.push(face);
        of_face.insert(face, shell);
    }
    if let [outer] = shells[..] {
        brep.solids.insert(Lump { outer, voids: Vec::new() });
        return Ok(());
    }
    nest(brep, &shells, &of_face)
}

/// The most lines that are cast before their answers are looked at.
const MOST_AT_ONCE: usize = 1024;

/// The crossings of a line through a face.
fn crossings(brep: &Brep, rays: &Rays, face: FaceId) -> Vec<Crossing> {
    certify_somewhere!(|draw| (brep.aim_at(face, draw), generic_direction(draw)), |p, (aim, direction)| {
        Some(rays.cast(p, &aim.enclose(p)?, direction)?.iter().filter_map(|hit| hit.crossing).collect())
    })
}

/// A shell that a line first meets on entering the material is an outer one, and so is one whose box meets no other.
fn outer_ones(brep: &Brep, shells: &[ShellId], of_face: &SecondaryMap<FaceId, usize>) -> Vec<bool> {
    let faces = |shell: usize| brep.shells[shells[shell]].faces.iter().copied();
    let boxes =
        BoxTree::new((0..shells.len()).map(|shell| Bounds::union_of(faces(shell).map(|face| brep.faces[face].bounds))));
    parallel::map_small(shells.len(), |shell| {
        boxes.is_alone(shell) || {
            let all = crossings(brep, &Rays::through_faces(brep, 1, faces(shell)), brep.shells[shells[shell]].faces[0]);
            all.iter().find(|crossing| of_face[crossing.face] == shell).is_some_and(|first| first.enters)
        }
    })
}

/// Along a line, the two shells at the ends of a stretch of material belong to one solid. So a line finds the solids of
/// all the voids that it crosses.
fn nest(brep: &mut Brep, shells: &[ShellId], of_face: &SecondaryMap<FaceId, usize>) -> Result<(), Error> {
    let (is_outer, mut same_solid) = (outer_ones(brep, shells, of_face), UnionFind::new(shells.len()));
    let mut voids: Vec<_> = (0..shells.len()).filter(|&shell| !is_outer[shell]).collect();
    if let Some(only) = only((0..shells.len()).filter(|&shell| is_outer[shell])) {
        voids.drain(..).for_each(|void| _ = same_solid.union(only, void));
    }
    // A line through a small void crosses all those around it.
    let first_face = |shell: usize| brep.shells[shells[shell]].faces[0];
    voids.sort_by_cached_key(|&void| brep.faces[first_face(void)].bounds.diagonal().to_bits());
    let rays = (!voids.is_empty()).then(|| Rays::through_faces(brep, voids.len(), brep.faces.keys()));
    let (mut is_crossed, mut voids, mut at_once) = (vec![false; shells.len()], voids.into_iter(), 1);
    while let Some(rays) = rays.as_ref().filter(|_| voids.len() > 0) {
        let aims: Vec<_> = voids.by_ref().filter(|&void| !is_crossed[void]).take(at_once).collect();
        let lines = parallel::map(aims.len(), |line| crossings(brep, rays, first_face(aims[line])));
        for stretch in lines.iter().flat_map(|crossings| crossings.chunks(2)) {
            let &[enter @ Crossing { enters: true, .. }, leave @ Crossing { enters: false, .. }] = stretch else {
                return Err(Error::Failed("internal error: a line does not enter and leave the solid in turn".into()));
            };
            same_solid.union(of_face[enter.face], of_face[leave.face]);
            stretch.iter().for_each(|crossing| is_crossed[of_face[crossing.face]] = true);
        }
        at_once = MOST_AT_ONCE.min(2 * at_once);
    }
    let mut solids = vec![None; shells.len()];
    for shell in (0..shells.len()).filter(|&shell| is_outer[shell]) {
        let solid = brep.solids.insert(Lump { outer: shells[shell], voids: Vec::new() });
        if solids[same_solid.find_mut(shell)].replace(solid).is_some() {
            return Err(Error::Failed("internal error: a solid has two outer shells".into()));
        }
    }
    for shell in (0..shells.len()).filter(|&shell| !is_outer[shell]) {
        let solid = solids[same_solid.find_mut(shell)]
            .ok_or_else(|| Error::Failed("internal error: a void is in no solid".into()))?;
        brep.solids[solid].voids.push(shells[shell]);
    }
    Ok(())
}
