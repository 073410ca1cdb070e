//! Merges the cells of each sheet into maximal faces, and walks their boundaries.

use petgraph::unionfind::UnionFind;
use selvedge_kernel::arrangement::{Cells, HalfArc};
use selvedge_kernel::certify_somewhere;
use selvedge_kernel::number::vector::{cross, dot};
use selvedge_kernel::number::{Enclosure, Precision, Sign};

use smallvec::SmallVec;

use super::edges::{Fate, Marks};

use crate::boundary::sheet::{Sheet, Sides, is_folded};
use crate::boundary::topology::Charted;
use crate::boundary::topology::{Brep, Coedge, CoedgeId, Face, FaceId, Loop, Support};
use crate::geometry::space::Bounds;
use crate::prepare::scene::Scene;
use crate::{Error, parallel};

/// Hands over a list's items, and frees its room as it goes.
fn releasing<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.reverse();
    std::iter::from_fn(move || {
        if items.len() > 1024 && 3 * items.len() < items.capacity() {
            items.shrink_to_fit();
        }
        items.pop()
    })
}

pub(super) fn build(
    brep: &mut Brep,
    scene: &Scene,
    sheets: Vec<Sheet>,
    site_of: &[Vec<Option<usize>>],
    marks: Marks,
) -> Result<(), Error> {
    let swept = parallel::map(sheets.len(), |index| sheets[index].arrangement.cells());
    brep.sheets.reserve(sheets.len());
    brep.faces.reserve(sheets.len());
    for (index, (sheet, cells)) in releasing(sheets).zip(swept).enumerate() {
        let fates = &marks.fates[index];
        let faces = name_cells(brep, scene, index, &sheet, &cells, fates)?;
        let vertex_at = |vertex: usize| site_of[index][vertex].and_then(|site| marks.vertices[site]);
        let vertices = if is_folded(&sheet.chart) { sheet.arrangement.vertices.len() } else { 0 };
        let charted = Charted::new(sheet, cells, faces, (0..vertices).map(|i| vertex_at(i).is_some()).collect());
        for halves in boundary_walks(&charted, fates) {
            let face = charted.faces[charted.cells.left(halves[0])].expect("a walk starts beside a face");
            let apex = vertex_at(charted.sheet.start(halves[0]));
            brep.faces[face].loops.push(Loop {
                coedges: SmallVec::new(),
                apex,
                halves: halves.into(),
                is_inlaid: false,
            });
        }
        brep.sheets.push(charted.into());
    }
    let faces: Vec<_> = brep.faces.keys().collect();
    let mirrored = parallel::map_small(faces.len(), |index| is_mirrored(brep, faces[index]));
    faces.into_iter().zip(mirrored).for_each(|(face, mirrored)| orient(brep, face, mirrored, &marks));
    Ok(())
}

/// Makes one face of the cells that dissolved arcs join.
fn name_cells(
    brep: &mut Brep,
    scene: &Scene,
    index: usize,
    sheet: &Sheet,
    cells: &Cells,
    fates: &[Fate],
) -> Result<Vec<Option<FaceId>>, Error> {
    let mut joined = UnionFind::new(cells.capacity());
    let left = |arc: usize, side: usize| cells.left(HalfArc::new(arc, side == 0));
    for arc in sheet.arcs().filter(|&arc| matches!(fates[arc], Fate::Dissolved)) {
        joined.union(left(arc, 0), left(arc, 1));
    }
    let beside_arcs =
        sheet.sides.iter().enumerate().flat_map(|(arc, sides)| [0, 1].map(|side| (left(arc, side), sides, side)));
    let mut known: Vec<Option<Option<FaceId>>> = vec![None; cells.capacity()];
    for (cell, Sides { facing, between, bodies, .. }, side) in
        beside_arcs.chain(sheet.whole.iter().map(|sides| (cells.outer[0].cell, &**sides, 0)))
    {
        let new_face = || Face {
            loops: SmallVec::new(),
            primitives: SmallVec::new(),
            support: Support::Sheet(index),
            facing: facing[side],
            between: between[side],
            mirrored: false,
            bounds: Bounds::EMPTY,
        };
        let face = *known[joined.find_mut(cell)]
            .get_or_insert_with(|| (facing[side] != Sign::Zero).then(|| brep.faces.insert(new_face())));
        let found = face.map(|face| (brep.faces[face].facing, brep.faces[face].between));
        if found.unwrap_or_default() != (facing[side], between[side]) {
            return Err(Error::Failed("internal error: the arcs around a cell disagree about its face".into()));
        }
        for (face, &(body, _)) in
            bodies.iter().filter(|(_, covered)| *covered == side).filter_map(|body| Some((face?, body)))
        {
            if scene.horizon == Some(body) {
                return Err(Error::Unbounded);
            }
            brep.faces[face].bounds = brep.faces[face].bounds.union(&scene.reach[body].intersection(&sheet.bounds));
            let (primitives, leaf) = (&mut brep.faces[face].primitives, scene.bodies[body].leaf);
            if let Err(position) = primitives.binary_search(&leaf) {
                primitives.insert(position, leaf);
            }
        }
    }
    Ok((0..cells.capacity()).map(|cell| known[joined.find_mut(cell)].flatten()).collect())
}

/// The closed walks along the arcs that remain, each with a face on its left.
fn boundary_walks(charted: &Charted, fates: &[Fate]) -> Vec<Vec<HalfArc>> {
    let (sheet, cells) = (&charted.sheet, &charted.cells);
    let remains = |half: &HalfArc| !matches!(fates[half.arc()], Fate::Dissolved);
    let following = |half: HalfArc| {
        std::iter::successors(Some(cells.next(half)), |skipped| Some(cells.next(skipped.twin()))).find(remains)
    };
    let mut walked = vec![false; 2 * fates.len()];
    let walks = sheet.halves().filter(|half| remains(half) && sheet.facing(*half) != Sign::Zero).map(|first| {
        let walk = std::iter::successors(Some(first), |&half| following(half));
        walk.take_while(|half| !std::mem::replace(&mut walked[half.index()], true)).collect::<Vec<_>>()
    });
    walks.filter(|walk| !walk.is_empty()).collect()
}

/// Whether the chart is seen mirrored from a face's outside.
fn is_mirrored(brep: &Brep, id: FaceId) -> bool {
    let (face, charted) = (&brep.faces[id], &brep.sheets[brep.faces[id].sheet()]);
    let sheet = &charted.sheet;
    let mut halves = face.loops.iter().flat_map(|walk| walk.halves.iter().copied());
    let handedness = match halves.clone().find(|half| sheet.singularity(half.arc()).is_none()) {
        Some(half) => certify_somewhere!(|draw| sheet.arrangement.sample(half.arc(), draw), |p, parameter| {
            handedness(p, sheet, &sheet.arrangement.point_at(p, half.arc(), &parameter.enclose(p))?)
        }),
        None => {
            let beside = halves.next();
            certify_somewhere!(|draw| charted.point_inside(brep, id, beside, draw), |p, at| handedness(
                p,
                sheet,
                &at.each_ref().map(|x| x.enclose(p))
            ))
        }
    };
    handedness != face.facing
}

/// Gives a face's loops their coedges, as seen from outside.
fn orient(brep: &mut Brep, id: FaceId, mirrored: bool, marks: &Marks) {
    let face = &mut brep.faces[id];
    let fates = &marks.fates[face.sheet()];
    face.mirrored = mirrored;
    for walk in &mut face.loops {
        for &half in &walk.halves {
            if let Fate::Marks(edge, aligned) = fates[half.arc()] {
                let forward = (aligned == half.is_forward()) != face.mirrored;
                let coedge = brep.coedges.insert(Coedge { edge, forward, face: id, mate: CoedgeId::default(), half });
                brep.edges[edge].coedges.push(coedge);
                walk.coedges.push(coedge);
            }
        }
        if face.mirrored {
            walk.coedges.reverse();
        }
        walk.apex = walk.apex.filter(|_| walk.coedges.is_empty());
    }
}

/// The sign of the form on the side from which the chart is seen unmirrored.
fn handedness<P: Precision>(p: P, sheet: &Sheet, at: &[P::Real; 2]) -> Option<Sign> {
    let [by_u, by_v] = sheet.chart.map.tangents(p, at);
    dot(&cross(&by_u, &by_v), &sheet.form.gradient(p, &sheet.chart.map.point(p, at)?)).sign()
}
