//! The rounded model keeps elementary geometry, lies on the exact boundary, and has nothing tiny or non-manifold.

use std::collections::BTreeSet;

use nalgebra::{Vector2, Vector3};
use selvedge_brep::rounded::{Changes, Coedge, Curve, Rounded, Surface};
use selvedge_brep::{MassProperties, Meter};
use selvedge_model::csg::{Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::Outcome;

pub const RESOLUTION: f64 = 1e-5;

/// Checks that each trace follows its edge, that loops share no vertex, and that none comes to the same parameters twice or leaves a gap in
/// them, other than along a pole.
#[track_caller]
pub fn assert_sound(part: &Rounded) {
    for face in &part.faces {
        let vertices =
            |walk: &Vec<Coedge>| BTreeSet::from_iter(walk.iter().flat_map(|coedge| part.edges[coedge.edge].ends));
        let each: Vec<_> = face.loops.iter().flat_map(vertices).collect();
        assert_eq!(each.len(), BTreeSet::from_iter(&each).len(), "two loops share a vertex");
        for walk in &face.loops {
            let mut corners: Vec<[Vector2<f64>; 2]> = Vec::new();
            for coedge in walk {
                let (edge, Some(trace)) = (&part.edges[coedge.edge], &coedge.trace) else { continue };
                for t in (0..=13).map(|step| edge.range[0] + (edge.range[1] - edge.range[0]) * f64::from(step) / 13.0) {
                    assert!(
                        (face.surface.point(&trace.evaluate(t)[0]) - edge.curve.point(t)).norm() <= part.uncertainty
                    );
                }
                let [start, end] = edge.range.map(|t| trace.evaluate(t)[0]);
                assert!(
                    corners.iter().all(|other| (other[0] - if coedge.forward { start } else { end }).norm() > 1e-9)
                );
                corners.push(if coedge.forward { [start, end] } else { [end, start] });
            }
            for ([_, end], [start, _]) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                assert!(
                    (face.surface.point(&end.lerp(start, 0.4)) - face.surface.point(end)).norm()
                        <= 2.0 * part.uncertainty
                );
            }
        }
    }
}

#[track_caller]
pub fn rounded(model: Model) -> Rounded {
    let Outcome { brep, mass } = Outcome::of(&model.placed(&rotation([4, 1, -2, 3])), 0.0).unwrap();
    let part = brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap();
    assert!(part.uncertainty <= 2.0 * RESOLUTION, "{}", part.uncertainty);
    assert_sound(&part);
    assert_sound(&part.scaled(-2.5));
    part
}

/// Solids, faces, edges and vertices.
pub fn counts(part: &Rounded) -> [usize; 4] {
    [part.solids.len(), part.faces.len(), part.edges.len(), part.vertices.len()]
}

/// The names of the variants, sorted.
fn kinds<T: std::fmt::Debug>(items: impl Iterator<Item = T>) -> String {
    let mut names: Vec<_> = items.map(|item| format!("{item:?}").split('(').next().unwrap().to_string()).collect();
    names.sort();
    names.join(" ")
}

#[test]
fn round_solids_get_their_own_surfaces_and_the_fewest_seams() {
    for (model, surfaces, curves, vertices) in [
        (rod([0; 3], 2, 3, 1), "Cylinder Plane Plane", "Circle Circle Line", 2),
        (cone([0; 3], 2, 3, [2, 0]), "Cone Plane", "Circle Line", 2),
        (ball([0; 3], 2), "Sphere", "Circle", 2),
        (ring([0; 3], 2, 3, 1), "Torus", "Circle Circle", 1),
        (ring([0; 3], 2, 1, 2), "Torus", "Circle", 2),
        (ball([0; 3], 1).stretched([1, 2, 3]), "Spline", "Ellipse", 2),
        (cone([0; 3], 2, 3, [2, 0]) & half([1, 0, 0], 0), "Cone Plane Plane", "Circle Line Line Line", 3),
    ] {
        let part = rounded(model);
        assert_eq!(kinds(part.faces.iter().map(|face| &face.surface)), surfaces);
        assert_eq!(
            (kinds(part.edges.iter().map(|edge| &edge.curve)).as_str(), part.vertices.len()),
            (curves, vertices)
        );
        assert_eq!(part.changes, Changes::default());
    }
}

#[test]
fn the_sections_of_a_cone_are_conics() {
    for (normal, offset, conic) in [([1, 0, 4], 4, "Ellipse"), ([1, 0, 1], 1, "Parabola"), ([1, 0, 0], 1, "Hyperbola")]
    {
        let part = rounded(cone([0; 3], 2, 3, [3, 0]) & half(normal, offset));
        let curves = kinds(part.edges.iter().map(|edge| &edge.curve));
        assert!(curves.contains(conic) && !curves.contains("Spline"), "{curves}");
    }
}

#[test]
fn a_spline_edge_is_within_a_tenth_of_the_resolution_of_both_surfaces() {
    let Outcome { brep, mass } = Outcome::of(&(ball([0; 3], 3) - rod([1.5, 0.0, -4.0], 2, 8, 1)), 0.0).unwrap();
    let part = brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap();
    let splines: Vec<_> = part.edges.iter().filter(|edge| matches!(edge.curve, Curve::Spline(_))).collect();
    assert!(splines.len() >= 2);
    for (edge, step) in splines.into_iter().flat_map(|edge| (0..=997).map(move |step| (edge, f64::from(step)))) {
        let point = edge.curve.point(edge.range[1] * step / 997.0);
        assert!((point.norm() - 3.0).abs().max(((point.x - 1.5).hypot(point.y) - 1.0).abs()) < 0.11 * RESOLUTION);
    }
}

#[test]
fn a_rational_surface_is_exact() {
    let (centre, axis, major) = (Vector::default(), Vector::axis(2), &Vector::axis(2) * &exact(2));
    let model = Primitive::EllipticTorus { centre, axis, radius: exact(3), major, minor: exact(1) }.into();
    let Outcome { brep, mass } = Outcome::of(&model, 0.0).unwrap();
    let surface = brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap().faces.remove(0).surface;
    let Surface::Spline(net) = &surface else { panic!("{surface:?}") };
    assert!(net.points.iter().flatten().all(|(_, weight)| *weight > 0.0));
    for step in 0..100 {
        let shares = [step, step * 37 % 100].map(|step| f64::from(step) / 100.0);
        let at =
            Vector2::from_fn(|i, _| net.knots[i][0] + shares[i] * (net.knots[i].last().unwrap() - net.knots[i][0]));
        let point: Vector3<f64> = surface.point(&at);
        assert!(((point.xy().norm() - 3.0).hypot(point.z / 2.0) - 1.0).abs() < 1e-13);
    }
}

#[test]
fn domes_and_conic_prisms_that_are_nearly_pointed() {
    for asymptote in [None, Some(exact(2)), Some(exact(0.001))] {
        let (base, height, radii) = (Vector::default(), Vector::axis(2), [2, 1].map(exact));
        let dome = Primitive::Dome {
            base: base.clone(),
            height: height.clone(),
            major: Vector::axis(0),
            radii,
            asymptote: asymptote.clone(),
        };
        let prism =
            Primitive::ConicCylinder { base, height, breadth: Vector::axis(1), half_width: exact(1), asymptote };
        assert_eq!(rounded(Model::from(dome) & half([1, 0, 0], 0)).faces.len(), 3);
        assert_eq!(rounded(prism.into()).faces.len(), 4);
    }
}

#[test]
fn a_face_that_meets_itself_along_a_line_is_cut_in_two() {
    let (base, height) = (Vector::default(), Vector::axis(2));
    let wedge = Primitive::Cone {
        base: base.clone(),
        height: height.clone(),
        axes: [0, 1].map(Vector::axis),
        top: [Vector::default(), Vector::axis(1)],
    };
    let points = [[0, 0], [4, 3], [-4, 3]].map(|point| point.map(exact)).into();
    let profile = Profile { points, segments: vec![Segment::Bezier(vec![0, 1, 2, 0])] };
    let drop = Primitive::Extrusion { base, height, axes: [0, 1].map(Vector::axis), profile };
    assert_eq!([wedge, drop].map(|solid| rounded(solid.into()).faces.len()), [3, 4]);
}

#[test]
fn a_chamfer_below_the_resolution_becomes_an_edge() {
    let part = rounded(block([0; 3], [1; 3]) & half([1, 1, 0], 2.0 - 1e-7));
    assert_eq!(
        (counts(&part), part.changes),
        ([1, 6, 12, 8], Changes { short_edges: 2, narrow_faces: 1, ..Changes::default() })
    );
}

#[test]
fn a_chamfer_just_below_the_resolution_is_kept_under_a_smaller_uncertainty() {
    let part = rounded(block([0; 3], [1; 3]) & half([1, 1, 0], 2.0 - 6e-6));
    assert_eq!((counts(&part), part.changes), ([1, 7, 15, 10], Changes::default()));
    assert!(part.uncertainty < 2e-6);
}

#[test]
fn a_ledge_below_the_resolution_becomes_a_circle() {
    let part = rounded(rod([0; 3], 2, 1, 1) | rod([0, 0, 1], 2, 1, 1.0 + 1e-7));
    assert_eq!((counts(&part), part.changes.narrow_faces), ([1, 4, 5, 3], 1));
}

#[test]
fn a_film_is_left_out() {
    let film = || block([3.0, 0.0, 0.0], [4.0, 1.0, 1e-7]);
    let part = rounded(block([0; 3], [1; 3]) | film());
    assert_eq!((counts(&part), part.changes.thin_shells), ([1, 6, 12, 8], 1));
    assert_eq!(counts(&rounded(film())), [0; 4]);
}

#[test]
fn solids_that_touch_share_nothing() {
    let part = rounded(block([0; 3], [1; 3]) | block([1, 1, 0], [2, 2, 1]));
    assert_eq!(
        (counts(&part), part.changes),
        ([2, 12, 24, 16], Changes { shared_edges: 1, shared_vertices: 2, ..Changes::default() })
    );
}

#[test]
fn a_cavity_that_touches_the_outside_along_a_line_becomes_a_void() {
    let part = rounded(block([0; 3], [4; 3]) - rod([1, 2, 1], 2, 2, 1));
    assert_eq!((part.solids[0].outer.len(), part.solids[0].voids[0].len()), (6, 3));
}

#[test]
fn a_neck_below_the_resolution_parts_its_face() {
    let part = rounded(rod([0; 3], 2, 2, 2) - rod([-1, 0, 1], 2, 1, 1.0 - 1e-7) - rod([1, 0, 1], 2, 1, 1.0 - 1e-7));
    let planes = part.faces.iter().filter(|face| matches!(face.surface, Surface::Plane(_)));
    // The base, two floors, and the two halves of the top.
    assert_eq!(planes.map(|face| face.loops.len()).collect::<Vec<_>>(), [1; 5]);
}

#[test]
fn a_thin_crescent_has_one_spline_if_its_cusps_are_loose_and_else_a_divided_edge() {
    let planes = |model: Model| {
        let Outcome { brep, mass } = Outcome::of(&model, 0.0).unwrap();
        let part = brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap();
        assert_sound(&part);
        let planes = part.faces.iter().filter(|face| matches!(face.surface, Surface::Plane(_)));
        let is_spline = |coedge: &&Coedge| matches!(part.edges[coedge.edge].curve, Curve::Spline(_));
        Vec::from_iter(planes.map(|face| [face.loops[0].len(), face.loops[0].iter().filter(is_spline).count()]))
    };
    let loose = planes(rod([0; 3], 2, 1, 3000) | rod([0.001, 0.0, 1.0], 2, 1, 3000));
    assert_eq!(loose.iter().filter(|&&counts| counts == [2, 1]).count(), 2, "{loose:?}");
    let tight = planes(rod([0; 3], 2, 1, 3000) | rod([0.125, 0.0, 1.0], 2, 1, 2999.875));
    assert!(tight.iter().any(|&[edges, _]| edges > 2), "{tight:?}");
}

#[test]
fn a_part_below_any_importer_s_precision_is_left_out() {
    let Outcome { brep, mass } = Outcome::of(&block([0.0; 3], [1e-9; 3]), 0.0).unwrap();
    assert!(brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap().solids.is_empty());
}

#[test]
fn a_part_with_the_wrong_volume_is_refused() {
    let Outcome { brep, mass } = Outcome::of(&ball([0; 3], 1), 0.0).unwrap();
    let error = brep.rounded(RESOLUTION, &MassProperties { volume: 1.01 * mass.volume, ..mass }, &Meter::new(None));
    assert!(error.unwrap_err().to_string().contains("its volume would be 4.18879"));
}
