//! Makes the polygons of each plane from the edges that are on it.

use selvedge_kernel::arrangement::HalfArc;
use selvedge_kernel::number::Sign;
use smallvec::{SmallVec, smallvec};

use super::edges::{Dart, Outlines};
use super::graph::Mark;
use super::loops::{Side, Sides, Walk};
use crate::boundary::check::Defect;
use crate::boundary::flat::{NO_LEAF, Wing};
use crate::boundary::topology::{Brep, Coedge, CoedgeId, EdgeId, Face, Loop, Support};
use crate::geometry::space::{Bounds, BoxTree};
use crate::prepare::scene::{Between, Scene};
use crate::{Error, parallel};

/// The polygons of so many planes are found before they are added.
const BLOCK: usize = 16_384;

/// The edges of a loop, each with whether it is walked forward.
type Round = SmallVec<[(EdgeId, bool); 4]>;

/// A face whose edges do not know of it yet.
struct Polygon {
    support: Support,
    facing: Sign,
    between: Between,
    loops: SmallVec<[Round; 1]>,
    leaves: SmallVec<[usize; 2]>,
    bounds: Bounds,
}

/// The number of a plane and of one of its two sides.
fn side_number(wing: &Wing) -> usize {
    2 * wing.support as usize + usize::from(wing.facing == Sign::Positive)
}

/// Sorts darts by the sides of their planes and then by their labels. Returns where each such group starts, and where the
/// last ends.
fn group(darts: &mut Vec<Dart>, has_parts: bool) -> Vec<u32> {
    let number = |(wing, _): &Dart| side_number(wing);
    if has_parts {
        let key = |dart: &Dart| (number(dart), dart.0.between);
        darts.sort_by_key(key);
        let ends = (1..=darts.len()).filter(|&end| darts.get(end).map(key) != Some(key(&darts[end - 1])));
        return [0].into_iter().chain(ends.map(|end| end as u32)).collect();
    }
    let mut starts = vec![0u32; darts.iter().map(number).max().map_or(1, |last| last + 2)];
    darts.iter().for_each(|dart| starts[number(dart)] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let mut sorted = darts.clone();
    for dart in darts.iter().rev() {
        starts[number(dart)] -= 1;
        sorted[starts[number(dart)] as usize] = *dart;
    }
    *darts = sorted;
    starts.dedup();
    starts
}

pub(in crate::evaluate::stitch) fn build(brep: &mut Brep, scene: &Scene, outlines: Outlines) -> Result<(), Error> {
    let Outlines { mut darts, mut marks, meshes } = outlines;
    if darts.iter().any(|(wing, _)| wing.leaf == NO_LEAF) {
        return Err(Error::Unbounded);
    }
    let starts = group(&mut darts, !scene.division.roots().is_empty());
    let mark_number = |mark: &Mark| (side_number(&mark.wings[0]), mark.wings[0].between);
    marks.sort_by_key(mark_number);
    let support = |number: u32| match scene.forms.get(number as usize) {
        Some(form) => Support::Plane(form.clone(), number),
        None => {
            let (first, shape) = &meshes[meshes.partition_point(|(first, _)| *first <= number) - 1];
            Support::Triangle(shape.clone(), number - first)
        }
    };
    brep.coedges.reserve(darts.len());
    brep.faces.reserve(darts.len() / 3);
    for first in (0..starts.len() - 1).step_by(BLOCK) {
        let polygons = parallel::gather(BLOCK.min(starts.len() - 1 - first), 128, |planes, polygons| {
            let (mut sorted, mut sides) = (Vec::new(), Vec::new());
            for plane in planes {
                let own = &darts[starts[first + plane] as usize..starts[first + plane + 1] as usize];
                let (wing, number) = (own[0].0, (side_number(&own[0].0), own[0].0.between));
                let marks = &marks[marks.partition_point(|mark| mark_number(mark) < number)..];
                let marks = &marks[..marks.partition_point(|mark| mark_number(mark) == number)];
                list_sides(brep, own, &mut sorted, &mut sides);
                let sides = Sides { brep, support: &support(wing.support), facing: wing.facing, list: &sides };
                if add_polygons(&sides, &sorted, marks, polygons).is_none() {
                    polygons.push(None);
                }
            }
        });
        for polygon in polygons {
            insert(brep, polygon.ok_or(Defect::OpenLoop)?);
        }
    }
    Ok(())
}

/// Fills two lists: with some darts in order, and with the sides that they are on.
fn list_sides(brep: &Brep, darts: &[Dart], sorted: &mut Vec<Dart>, sides: &mut Vec<Side>) {
    sorted.clear();
    sorted.extend_from_slice(darts);
    sorted.sort_unstable_by_key(|(wing, edge)| (*edge, wing.forward));
    sides.clear();
    let mut first = 0;
    for run in sorted.chunk_by(|a, b| (a.1, a.0.forward) == (b.1, b.0.forward)) {
        let ((wing, edge), last) = (run[0], first + run.len() as u32);
        let [start, end] = brep.edges[edge].ends.expect("a straight edge has ends");
        let ends = if wing.forward { [start, end] } else { [end, start] };
        sides.push(Side { ends, edge, forward: wing.forward, darts: std::mem::replace(&mut first, last)..last });
    }
    sides.sort_unstable_by_key(|side| side.ends);
}

/// Adds the polygons that some sides bound, unless those do not close or nest.
fn add_polygons(sides: &Sides, darts: &[Dart], marks: &[Mark], polygons: &mut Vec<Option<Polygon>>) -> Option<()> {
    let add_loop = |polygon: &mut Polygon, walk: &Walk| {
        let walk = walk.iter().map(|&side| &sides.list[side as usize]);
        polygon.loops.push(walk.clone().map(|side| (side.edge, side.forward)).collect());
        for (wing, _) in walk.flat_map(|side| &darts[side.darts.start as usize..side.darts.end as usize]) {
            polygon.leaves.extend(Some(wing.leaf as usize).filter(|leaf| polygon.leaves.last() != Some(leaf)));
        }
    };
    let (walks, first) = (sides.walks()?, polygons.len());
    let (outers, holes): (SmallVec<[_; 2]>, SmallVec<[_; 2]>) =
        walks.iter().partition(|walk| walks.len() == 1 || sides.is_outer(walk));
    for walk in &outers {
        let (support, facing, bounds) = (sides.support.clone(), sides.facing, sides.bounds(walk));
        let mut polygon =
            Polygon { support, facing, between: darts[0].0.between, loops: smallvec![], leaves: smallvec![], bounds };
        add_loop(&mut polygon, walk);
        polygons.push(Some(polygon));
    }
    let own = &mut polygons[first..];
    if !(holes.is_empty() && marks.is_empty()) {
        let boxes = BoxTree::new(own.iter().flatten().map(|polygon| polygon.bounds));
        for hole in holes {
            let outer =
                sides.around(&outers, &boxes, sides.corners(hole[0]), Some(sides.list[hole[0] as usize].edge))?;
            add_loop(own[outer].as_mut()?, hole);
        }
        for Mark { ends, wings } in marks {
            let outer = sides.around(&outers, &boxes, ends.each_ref(), None)?;
            own[outer].as_mut()?.leaves.extend(wings.iter().map(|wing| wing.leaf as usize));
        }
    }
    for polygon in own.iter_mut().flatten().filter(|polygon| polygon.leaves.len() > 1) {
        polygon.leaves.sort_unstable();
        polygon.leaves.dedup();
        polygon.leaves.shrink_to_fit();
    }
    Some(())
}

fn insert(brep: &mut Brep, Polygon { support, facing, between, loops, leaves, bounds }: Polygon) {
    let Brep { faces, coedges, edges, .. } = brep;
    faces.insert_with_key(|face| {
        let mut add = |&(edge, forward): &(EdgeId, bool)| {
            let coedge =
                coedges.insert(Coedge { edge, forward, face, mate: CoedgeId::default(), half: HalfArc::new(0, true) });
            edges[edge].coedges.push(coedge);
            coedge
        };
        let loops = loops.iter().map(|walk| Loop {
            coedges: walk.iter().map(&mut add).collect(),
            apex: None,
            halves: Box::default(),
            is_inlaid: false,
        });
        Face { loops: loops.collect(), primitives: leaves, support, facing, between, mirrored: false, bounds }
    });
}
