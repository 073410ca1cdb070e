//! Puts a snapped solid together: its regions, traces and junctions, and the trims that the evaluator sees.

use selvedge_brep::Boxes;
use selvedge_kernel::meter::checkpoint;
use selvedge_model::csg::{Duty, Trim, Trimmed};

use super::parts::Parts;
use super::seam::{Seam, Wedge};
use super::vertices::{Vertex, junctions};
use super::{Atlas, Region, Site, Trace};
use crate::rough::Rough;
use crate::snap::{Fitted, Walls};
use crate::{Error, Vec3, at, extent, grown};

/// The grain, as a share of the largest length.
const GRAIN: f64 = 2e-12;
/// The slack of a trace, in grains.
const SLACK: f64 = 20.0;

/// The exact solid, and the furthest that a vertex is from where the input has it.
pub(crate) fn trimmed(
    rough: &Rough,
    fitted: &Fitted,
    all: &mut Walls,
    tolerance: f64,
) -> Result<(Trimmed, f64), Error> {
    let Parts { mut walls, regions, faces: members, borders, vertices } = Parts::new(rough, fitted)?;
    let tag = |region: usize| rough.faces[members[region][0]].tag;
    let (mut forms, [low, high]) =
        (Vec::from_iter(walls.0.iter().map(|&wall| all.forms[wall].clone())), rough.extent());
    let sizes =
        forms.iter().map(|form| if form.is_round() { form.radius() + form.ring().abs() } else { form.scales.min() });
    let (size, gap) = ((high - low).norm(), rough.gap.0 + fitted.moved);
    let grain = GRAIN * sizes.fold(size.max(low.amax()).max(high.amax()), |most, own| most.max(0.1 * own));
    let limit = 4.0 * tolerance + 30.0 * gap;
    let mut placed = Vec::from_iter(vertices.iter().map(|vertex| vertex.place(&forms, [size, limit, grain])));
    let strayed =
        vertices.iter().zip(&placed).map(|(vertex, own)| (vertex.given - own.centre).norm()).fold(0.0, f64::max);

    let (mut traces, mut seams, mut sides) = (Vec::new(), Vec::new(), vec![Vec::new(); regions.len()]);
    for border in &borders {
        checkpoint();
        let (course, faces) =
            (&rough.edges[border.edge].course, border.regions.map(|region| &forms[regions[region].0]));
        let (curve, ends) = (border.curve.map(|wall| forms[wall].clone()), border.ends.map(|end| placed[end].centre));
        let (middle, play) = (course.at(0.5)[0], 10.0 * SLACK * grain + 4.0 * gap);
        let creases = faces.map(|form| form.crease_along([&ends[0], &middle, &ends[1]], play));
        let curve = creases.iter().flatten().next().map_or(curve, |crease| crease.planes.clone());
        let mut trace = Trace::new(course, Some(curve), &faces, ends, gap, SLACK * grain);
        if let Some((_, Duty::Step)) = border.separator {
            let points = trace.nodes.iter().map(|(_, point)| *point).chain([trace.centre()[0]]);
            trace.slack += 3.0
                * points
                    .map(|point| faces[0].distance(&point).abs() + faces[1].distance(&point).abs())
                    .fold(0.0, f64::max);
        }
        (0..2).for_each(|side| sides[border.regions[side]].push((traces.len(), side == 0)));
        let beside = [0, 1].map(|side| (faces[side], regions[border.regions[side]].1));
        let wedge = match &creases {
            [None, None] => Some(Wedge::new(&trace, beside, border.separator.map(|(wall, _)| (wall, &forms[wall])))),
            [Some(crease), None] | [None, Some(crease)] => {
                let side = usize::from(creases[0].is_none());
                Wedge::creased(&trace, beside, (side, crease), || {
                    let wall = all.through_crease(walls.0[regions[border.regions[side]].0], crease)?;
                    Some((walls.number(wall), all.forms[wall].clone()))
                })
            }
            _ => None,
        };
        let wedge = wedge.ok_or_else(|| {
            let [a, b] = border.regions.map(tag);
            Error::Unsupported(format!(
                "faces #{a} and #{b} meet at {} where both surfaces cross themselves",
                at(&middle)
            ))
        })?;
        seams.push(Seam { regions: border.regions, wedge });
        traces.push(trace);
    }
    forms.extend(walls.0[forms.len()..].iter().map(|&wall| all.forms[wall].clone()));
    let region = |(index, &(wall, outward)): (usize, &(usize, bool))| {
        let form = rough.rising(&forms[wall], members[index].iter().map(|&face| &rough.faces[face]))?;
        Ok(Region::new(form, outward, &sides[index], &traces))
    };
    let (list, mut apexes) = (regions.iter().enumerate().map(region).collect::<Result<Vec<_>, _>>()?, Vec::new());
    for (index, region) in list.iter().enumerate() {
        let is_reached = |apex: &Vec3| {
            region.traces().any(|trace| traces[trace].is_near(apex, 1e4 * grain)) || region.holds(&traces, apex)
        };
        if let Some(apex) = region.form.waist().filter(is_reached) {
            apexes.push((placed.len(), index));
            placed.push(
                Vertex { given: apex, curves: Vec::new(), walls: vec![regions[index].0] }
                    .place(&forms, [size, limit, grain]),
            );
        }
    }
    // An edge that is shorter than its ends have moved may have turned round.
    let is_reversed = |&[a, b]: &[usize; 2]| {
        let (old, new) = (vertices[b].given - vertices[a].given, placed[b].centre - placed[a].centre);
        old.norm() <= 2.0 * limit && old.dot(&new) <= 0.0
    };
    let reversed = Vec::from_iter(borders.iter().map(|border| border.ends).filter(is_reversed));
    let (mut junctions, homes) = junctions(&placed, &reversed);

    let (mut trims, mut sites, mut corners) = (Vec::new(), Vec::new(), Vec::new());
    let ends = |trace: usize| borders[trace].ends.map(|end| homes[end]);
    for (index, region) in list.iter().enumerate() {
        trims.push(Trim { wall: regions[index].0, duty: Duty::Face, hull: region.hull.clone(), margin: region.margin });
        sites.push(Site::Region(index));
        corners.push(Vec::from_iter(region.traces().flat_map(ends)));
    }
    for (index, wall) in seams.iter().enumerate().filter_map(|(index, seam)| Some((index, seam.separator()?))) {
        let (trace, duty) = (&traces[index], borders[index].separator.map_or(Duty::Mark, |(_, duty)| duty));
        trims.push(Trim {
            wall,
            duty,
            hull: trace.nodes.iter().map(|(_, point)| *point).collect(),
            margin: 1.5 * trace.sag + 2.0 * trace.slack,
        });
        sites.push(Site::Trace(index));
        corners.push(ends(index).into());
    }
    for (vertex, region) in apexes {
        let Some(wall) = all.through_waist(walls.0[regions[region].0]).map(|wall| walls.number(wall)) else { continue };
        forms.extend((wall == forms.len()).then(|| all.forms[walls.0[wall]].clone()));
        junctions[homes[vertex]].marks.push(wall);
        corners[region].push(homes[vertex]);
        trims.push(Trim { wall, duty: Duty::Mark, hull: vec![placed[vertex].centre], margin: 0.0 });
        sites.push(Site::Junction(homes[vertex]));
        corners.push(vec![homes[vertex]]);
    }
    for (trim, corners) in trims.iter_mut().zip(&mut corners) {
        corners.sort_unstable();
        corners.dedup();
        trim.margin += corners.iter().map(|&junction| 2.0 * junctions[junction].radius).fold(SLACK * grain, f64::max);
    }
    let boxes = [
        Boxes::new(list.iter().map(|region| region.bounds)),
        Boxes::new(traces.iter().map(Trace::bounds)),
        Boxes::new(junctions.iter().map(|own| grown(extent([&own.centre]), own.radius))),
    ];
    let of_regions = regions.iter().map(|(wall, _)| *wall).collect();
    let atlas =
        Atlas { forms, regions: list, walls: of_regions, traces, seams, junctions, boxes, sites, corners, grain };
    Ok((
        Trimmed { walls: walls.0.iter().map(|&wall| all.list[wall].clone()).collect(), trims, guide: Box::new(atlas) },
        strayed,
    ))
}
