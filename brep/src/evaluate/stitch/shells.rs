//! Gathers faces into shells, and nests the shells into solids by exact rays.

use petgraph::unionfind::UnionFind;
use selvedge_kernel::certify_somewhere;
use slotmap::SecondaryMap;

use crate::boundary::rays::Rays;
use crate::boundary::topology::{Brep, FaceId, Lump, Shell, ShellId};
use crate::geometry::space::generic_direction;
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

/// Along a line, the two shells at the ends of a stretch of material belong to one solid. A shell that the line
/// first meets on entering the material is an outer one.
fn nest(brep: &mut Brep, shells: &[ShellId], of_face: &SecondaryMap<FaceId, usize>) -> Result<(), Error> {
    let rays = Rays::through_faces(brep);
    let lines = parallel::map(shells.len(), |shell| {
        let face = brep.shells[shells[shell]].faces[0];
        certify_somewhere!(|draw| (brep.aim_at(face, draw), generic_direction(draw)), |p, (aim, direction)| {
            rays.cast(p, &aim.enclose(p)?, direction)
                .map(|hits| hits.iter().filter_map(|hit| hit.crossing).collect::<Vec<_>>())
        })
    });
    let (mut same_solid, mut is_outer) = (UnionFind::new(shells.len()), Vec::new());
    for (shell, crossings) in lines.iter().enumerate() {
        for stretch in crossings.chunks(2) {
            match stretch {
                [enter, leave] if enter.enters && !leave.enters => {
                    same_solid.union(of_face[enter.face], of_face[leave.face])
                }
                _ => {
                    return Err(Error::Failed(
                        "internal error: a line does not enter and leave the solid in turn".into(),
                    ));
                }
            };
        }
        is_outer
            .push(crossings.iter().find(|crossing| of_face[crossing.face] == shell).is_some_and(|first| first.enters));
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
