//! Respells the conics of plane faces that Open CASCADE would misread.

use super::flat::Flat;
use super::{Curve, Edge, Face, Frame, Spline, Surface};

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
        // One spline serves both its ends. Two that run close together cross wherever their errors differ.
        let mut conics = Vec::new();
        for flats in corners.map(<[_; 2]>::from) {
            if !flats.iter().any(|flat| conics.contains(&flat.coedge.edge)) {
                conics.extend(conic_at_loose_cusp(flats));
            }
        }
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
