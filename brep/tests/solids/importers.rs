//! Solids whose rounded model needs more than fitting before an importer accepts it.

use selvedge_brep::Meter;
use selvedge_brep::rounded::{Curve, Rounded, Surface};
use selvedge_model::csg::{Primitive, Vector};

use crate::model::*;
use crate::outcome::Outcome;
use crate::rounding::{RESOLUTION, assert_sound, counts, rounded};

#[track_caller]
fn upright(model: Model) -> Rounded {
    let Outcome { brep, mass } = Outcome::of(&model, 0.0).unwrap();
    let part = brep.rounded(RESOLUTION, &mass, &Meter::new(None)).unwrap();
    assert_sound(&part);
    part
}

fn planes(part: &Rounded) -> usize {
    part.faces.iter().filter(|face| matches!(face.surface, Surface::Plane(_))).count()
}

#[test]
fn a_whole_torus_made_of_halves() {
    let (whole, cut) = (ring([0; 3], 2, 3, 1), half([0, 1, 0], 0));
    assert_eq!(counts(&upright((whole.clone() & cut.clone()) | (whole - cut))), [1, 1, 2, 1]);
}

#[test]
fn a_chisel_is_cut_through_its_tips() {
    let far = chisel().stretched([20, 10, 10]).moved([1e6, -1e6, 1e6]);
    for part in [upright(chisel()), rounded(chisel()), upright(far)] {
        // Two half rims, two rulings and the straight edge.
        assert_eq!(counts(&part), [1, 3, 5, 4]);
        assert_eq!(part.edges.iter().filter(|edge| matches!(edge.curve, Curve::Line(..))).count(), 3);
    }
}

#[test]
fn a_chisel_that_is_halved_or_blunted_by_a_hair() {
    for offset in [0.0, 1e-15, -1e-15, 1e-9] {
        assert_eq!(counts(&rounded(chisel() & half([0, 1, 0], offset)))[..2], [1, 3], "{offset}");
        assert_eq!(counts(&rounded(chisel() & half([0, 0, 1], 1.0 - offset)))[..2], [1, 3], "{offset}");
    }
}

#[test]
fn a_hole_that_touches_the_rim_parts_its_face() {
    let part = upright(rod([0; 3], 2, 1, 4) | rod([2, 0, 1], 2, 1, 2));
    assert_eq!((part.faces.len(), planes(&part)), (6, 4));
}

#[test]
fn a_row_of_holes_that_touch() {
    let part = rounded((0..5).fold(block([-2, -2, 0], [10, 2, 1]), |plate, i| plate | rod([2 * i, 0, 1], 2, 1, 1)));
    // Each rod between two others has a front and a back.
    assert_eq!((part.solids.len(), part.faces.len() - planes(&part)), (1, 8));
}

#[test]
fn a_window_that_touches_the_end_of_a_post() {
    let part = rounded(rod([0; 3], 2, 8, 2) - rod([0, 0, 1], 0, 3, 1));
    assert!(part.faces.iter().all(|face| face.loops.len() == 1));
}

#[test]
fn no_seam_ends_where_equal_bores_are_tangent() {
    for axis in 0..2 {
        let part = upright(rod([0, 0, -3], 2, 6, 1) | rod([0; 3], axis, 3, 1));
        let is_tangent = |&end: &usize| part.vertices[end][1 - axis].abs() > 0.999 && part.vertices[end].norm() < 1.001;
        let at_tangents = part.edges.iter().filter(|edge| edge.ends.iter().any(is_tangent));
        let kinds: Vec<_> = at_tangents.map(|edge| matches!(edge.curve, Curve::Ellipse(..))).collect();
        assert!(kinds.len() == 4 && kinds.iter().all(|&is_ellipse| is_ellipse), "{kinds:?}");
    }
}

#[test]
fn a_speck_of_a_huge_sphere_is_a_plane_and_the_rest_of_it_is_not() {
    let (cube, globe) = (block([-0.01; 3], [0.01; 3]), ball([0.0, 0.0, -1e6], 1e6));
    let [speck, rest] = [cube.clone() & globe.clone(), cube | globe].map(upright);
    assert_eq!([speck.faces.len(), planes(&speck), rest.faces.len(), planes(&rest)], [6, 6, 6, 5]);
}

#[test]
fn a_small_face_on_a_huge_sphere_has_parameters_of_its_own_size() {
    let part = upright(block([-0.4; 3], [0.4; 3]) & ball([0.0, 0.0, -1e6], 1e6));
    let nets: Vec<_> = part.faces.iter().filter(|face| matches!(face.surface, Surface::Spline(_))).collect();
    assert_eq!(nets.len(), 1);
    for trace in nets[0].loops[0].iter().filter_map(|coedge| coedge.trace.as_ref()) {
        assert!((trace.points[0] - trace.points.last().unwrap()).norm() > 0.2);
    }
}

#[test]
fn the_vertex_of_a_blunt_hyperboloid_is_no_pole() {
    let (base, height, major) = (Vector::default(), Vector::axis(2), Vector::axis(0));
    let dome = Primitive::Dome { base, height, major, radii: [1, 1].map(exact), asymptote: Some(exact(1)) };
    assert_eq!(counts(&rounded(dome.into())), [1, 2, 1, 1]);
}

#[test]
fn no_face_of_a_notched_horn_torus_comes_to_its_centre_from_both_sides() {
    let part = rounded(ring([0; 3], 2, 1, 1) - block([0, 0, -2], [3, 3, 0]));
    for face in part.faces.iter().filter(|face| matches!(face.surface, Surface::Torus(..))) {
        let levels = || face.loops[0].iter().flat_map(|coedge| &coedge.trace).flat_map(|trace| &trace.points);
        assert!(levels().all(|at| at.y > -3.0) || levels().all(|at| at.y < 3.0));
    }
}
