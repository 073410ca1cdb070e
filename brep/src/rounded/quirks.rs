//! Respells and reorders what Open CASCADE would misread.

use super::flat::Flat;
use super::{Coedge, Curve, Edge, Face, Frame, Rounded, Spline, Surface};
use crate::Brep;
use crate::space::{Bounds, BoxTree, Vec3};

/// Importers intersect lines and conics in closed form, and find two that miss each other by more than this.
const NOTICED: f64 = 3e-11;

/// It finds wrong bounds, and so wrong areas, for a parabola that is oblique to its plane's axes. So a plane is turned
/// to its first parabola, and any that is still oblique becomes the same curve as a spline.
pub(super) fn align_parabolas(faces: &mut [Face], edges: &mut [Edge]) {
    for face in faces {
        let Surface::Plane(plane) = &mut face.surface else { continue };
        let mut is_turned = false;
        for coedge in face.loops.iter().flatten() {
            let Edge { curve, range: [start, end], .. } = &mut edges[coedge.edge];
            let Curve::Parabola(Frame { x: axis, .. }, _) = curve else { continue };
            if !std::mem::replace(&mut is_turned, true) {
                *plane = Frame::new(plane.origin, plane.z, *axis);
            } else if (axis.dot(&plane.x) * axis.dot(&plane.y())).abs() > 1e-7 {
                let sites = [*start, 0.5 * (*start + *end), *end];
                *curve = Curve::Spline(Spline::through(2, &sites, &sites.map(|t| curve.point(t))));
            }
        }
    }
}

/// Where rounding has moved two conics that meet in a cusp, they cross beside their vertex, and it refuses the face. It
/// allows that of a spline, so one of them becomes a spline within the tolerance.
pub(super) fn soften_cusps(faces: &[Face], edges: &mut [Edge], tolerance: f64) {
    for face in faces.iter().filter(|face| matches!(face.surface, Surface::Plane(_))) {
        let loops = face.flat_loops(edges);
        let corners = loops.iter().flat_map(|walk| walk.iter().zip(walk.iter().cycle().skip(1)));
        let conics: Vec<_> =
            corners.filter_map(|(arriving, leaving)| conic_at_loose_cusp([arriving, leaving])).collect();
        for edge in conics {
            edges[edge].curve = as_spline(&edges[edge], tolerance).unwrap_or_else(|| edges[edge].curve.clone());
        }
    }
}

fn conic_at_loose_cusp(flats: [&Flat; 2]) -> Option<usize> {
    let conic = flats.into_iter().find(|flat| !flat.is_straight())?;
    let [(point, own), (other_point, other)] = [(flats[0], true), (flats[1], false)].map(|(flat, arrives)| {
        let is_last = flat.coedge.forward == arrives;
        let [point, slope] = flat.evaluate(flat.edge.range[usize::from(is_last)]);
        (point, slope.normalize() * if is_last { -1.0 } else { 1.0 })
    });
    let is_loose = own.perp(&(other_point - point)).abs() > NOTICED || own.perp(&other).abs() > NOTICED.sqrt();
    let has_spline = flats.iter().any(|flat| matches!(flat.edge.curve, Curve::Spline(_)));
    ((own - other).norm() < 1e-3 && is_loose && !has_spline).then_some(conic.coedge.edge)
}

/// A spline with the curve's own parameter, which keeps its traces right.
fn as_spline(Edge { curve, range: [start, end], .. }: &Edge, tolerance: f64) -> Option<Curve> {
    (3..10).map(|octave| 1u32 << octave).find_map(|steps| {
        let at = |step: f64| start + (end - start) * step / f64::from(steps);
        let sites: Vec<_> = (0..steps).map(|step| at(step.into())).chain([*end]).collect();
        let spline = Spline::through(5, &sites, &Vec::from_iter(sites.iter().map(|&t| curve.point(t))));
        let mut middles = (0..steps).map(|step| at(f64::from(step) + 0.4));
        middles.all(|t| (spline.evaluate(t)[0] - curve.point(t)).norm() <= tolerance).then_some(Curve::Spline(spline))
    })
}

/// It finds a shell's inside from the last face that a normal of the first face meets, and may miss a huge spline. This
/// chooses the first, among faces with their areas: a large plane with all the points on one side, or else the largest.
pub(super) fn plainest_face(faces: &[(&Face, f64)], points: &[Vec3], slack: f64) -> usize {
    let mut order = Vec::from_iter(0..faces.len());
    order.sort_by_key(|&index| std::cmp::Reverse((faces[index].1.max(0.0) as f32).to_bits()));
    let plane =
        |&index: &usize| if let Surface::Plane(plane) = &faces[index].0.surface { Some((index, plane)) } else { None };
    let is_outermost = |(_, plane): &(usize, &Frame)| {
        [1.0, -1.0]
            .into_iter()
            .any(|side| points.iter().all(|point| side * (point - plane.origin).dot(&plane.z) <= slack))
    };
    order.iter().filter_map(plane).take(8).find(is_outermost).map_or(order[0], |(index, _)| index)
}

/// It takes a void for a further solid if its first three vertices touch the shell around it. So one that is clear of
/// that shell's surfaces comes first.
pub(super) fn start_voids_clear(part: &mut Rounded, brep: &Brep) {
    let Rounded { solids, faces, edges, vertices, uncertainty, .. } = part;
    for solid in solids.iter_mut().filter(|solid| !solid.voids.is_empty()) {
        let reach = 10.0 * *uncertainty;
        let boxes = BoxTree::new(solid.outer.iter().map(|&face| brep.faces[faces[face].source].bounds.grown(reach)));
        for void in &mut solid.voids {
            let distance = |face: &Face, point: &Vec3| match (
                &face.surface,
                brep.sheets[brep.faces[face.source].sheet].sheet.chart.embedding(),
            ) {
                (Surface::Plane(plane), _) => (point - plane.origin).dot(&plane.z).abs(),
                (_, embedding) => embedding.map_or(0.0, |embedding| embedding.closer_distance(point)),
            };
            // Beside a face's edge, only the distance from its whole surface is sure.
            let is_clear = |coedge: &Coedge, is_sure: bool| {
                let (vertex, point) = (edges[coedge.edge].ends[0], &vertices[edges[coedge.edge].ends[0]]);
                boxes.meeting(&Bounds::of_points([point])).into_iter().all(|index| {
                    let face = &faces[solid.outer[index]];
                    let is_corner =
                        || face.loops.iter().flatten().any(|other| edges[other.edge].ends.contains(&vertex));
                    distance(face, point) > reach
                        || (!is_sure && !is_corner() && brep.holds(face.source, point) == Some(false))
                })
            };
            let clear = |(place, is_sure): (usize, bool)| {
                Some((place, faces[void[place]].loops[0].iter().position(|coedge| is_clear(coedge, is_sure))?))
            };
            let mut trials =
                [true, false].into_iter().flat_map(|is_sure| (0..void.len()).map(move |place| (place, is_sure)));
            if let Some((place, corner)) = trials.find_map(clear) {
                faces[void[place]].loops[0].rotate_left(corner);
                void[..=place].rotate_right(1);
            }
        }
    }
}
