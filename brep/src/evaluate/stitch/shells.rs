//! Gathers faces into shells, and nests the shells into solids by exact rays.

use petgraph::unionfind::UnionFind;
use selvedge_kernel::certify_somewhere;
use slotmap::SecondaryMap;

use crate::boundary::rays::{Crossing, Rays};
use crate::boundary::topology::{Brep, FaceId, Lump, Shell, ShellId};
use crate::geometry::space::{Bounds, BoxTree, generic_direction};
use crate::{Error, parallel};

pub(super) fn build(brep: &mut Brep) -> Result<(), Error> {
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

/// Along a line, the two shells at the ends of a stretch of material belong to one solid. A shell that the line
/// first meets on entering the material is an outer one. So one line settles all the shells that it crosses, and a shell
/// whose box meets no other needs none.
fn nest(brep: &mut Brep, shells: &[ShellId], of_face: &SecondaryMap<FaceId, usize>) -> Result<(), Error> {
    let around =
        |&shell: &ShellId| Bounds::union_of(brep.shells[shell].faces.iter().map(|&face| brep.faces[face].bounds));
    let boxes = BoxTree::new(shells.iter().map(around));
    let mut is_outer = parallel::map_tiny(shells.len(), |shell| boxes.is_alone(shell).then_some(true));
    let mut open: Vec<_> = (0..shells.len()).filter(|&shell| is_outer[shell].is_none()).collect();
    // A line through a small shell crosses all those around it.
    open.sort_by_cached_key(|&shell| boxes.bounds(shell).diagonal().to_bits());
    let rays = (!open.is_empty()).then(|| Rays::through_faces(brep, open.len()));
    let (mut same_solid, mut open, mut at_once) = (UnionFind::new(shells.len()), open.into_iter(), 1);
    while let Some(rays) = rays.as_ref().filter(|_| open.len() > 0) {
        let aims: Vec<_> = open.by_ref().filter(|&shell| is_outer[shell].is_none()).take(at_once).collect();
        let lines = parallel::map(aims.len(), |line| {
            let face = brep.shells[shells[aims[line]]].faces[0];
            certify_somewhere!(|draw| (brep.aim_at(face, draw), generic_direction(draw)), |p, (aim, direction)| {
                rays.cast(p, &aim.enclose(p)?, direction)
                    .map(|hits| hits.iter().filter_map(|hit| hit.crossing).collect::<Vec<_>>())
            })
        });
        for stretch in lines.iter().flat_map(|crossings| crossings.chunks(2)) {
            let &[enter @ Crossing { enters: true, .. }, leave @ Crossing { enters: false, .. }] = stretch else {
                return Err(Error::Failed("internal error: a line does not enter and leave the solid in turn".into()));
            };
            same_solid.union(of_face[enter.face], of_face[leave.face]);
            for crossing in stretch {
                is_outer[of_face[crossing.face]].get_or_insert(crossing.enters);
            }
        }
        at_once = MOST_AT_ONCE.min(2 * at_once);
    }
    let is_outer = is_outer.into_iter().collect::<Option<Vec<_>>>();
    let is_outer =
        is_outer.ok_or_else(|| Error::Failed("internal error: a line misses the shell that it is aimed at".into()))?;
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
