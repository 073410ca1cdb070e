//! What the detector reports, and what it does not.

use selvedge_brep::DegeneracyKind::{self, *};
use selvedge_brep::{Degeneracy, Meter, degeneracies};
use selvedge_model::csg::{PipePoint, Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::DEFAULT_TOLERANCE;

fn found(model: &Model, tolerance: f64) -> Vec<Degeneracy> {
    degeneracies(&model.csg(), tolerance, &Meter::new(None)).result.unwrap()
}

/// Checks how many there are of each kind, as given and in a rational rotation.
#[track_caller]
fn assert_kinds(model: Model, expected: &[(DegeneracyKind, usize)]) -> Vec<Degeneracy> {
    let [_, plain] = [model.clone().placed(&rotation([4, 1, -2, 3])), model].map(|model| {
        let all = found(&model, 0.0);
        let counts: Vec<_> = all.chunk_by(|a, b| a.kind == b.kind).map(|alike| (alike[0].kind, alike.len())).collect();
        assert_eq!(counts, expected, "{all:?}");
        all
    });
    plain
}

#[track_caller]
fn assert_at(degeneracy: &Degeneracy, at: [f64; 3]) {
    assert!((0..3).all(|i| (degeneracy.at[i] - at[i]).abs() < 1e-9), "{degeneracy:?} is not at {at:?}");
}

#[test]
fn a_ball_on_a_slab_touches_its_face_its_edge_or_only_its_plane() {
    let slab = || block([0, 0, -1], [4, 4, 0]);
    assert_at(&assert_kinds(slab() | ball([1, 2, 1], 1), &[(TangentAtPoint, 1)])[0], [1.0, 2.0, 0.0]);
    assert_kinds(slab() | ball([4, 2, 1], 1), &[(TangentAtPoint, 1), (CurveTangentToSurface, 1)]);
    assert_kinds(slab() | ball([4.5, 2.0, 1.0], 1), &[]);
}

#[test]
fn blocks_that_share_a_plane_a_face_an_edge_or_a_corner() {
    let cube = || block([0; 3], [2; 3]);
    assert_kinds(cube() | block([3, 0, 0], [5, 2, 2]), &[]);
    assert_kinds(cube() | block([2, 2, 0], [4, 4, 2]), &[(TangentAlongCurve, 1), (TangentAtPoint, 2)]);
    assert_kinds(cube() | block([2; 3], [4; 3]), &[(TangentAtPoint, 1)]);
    assert_kinds(cube() | block([2, 0, 0], [4, 2, 2]), &[(CoincidentSurfaces, 1)]);
    assert_kinds(cube() | block([0.5, 0.5, 2.0], [1, 1, 3]), &[(CoincidentSurfaces, 1)]);
    assert_kinds(cube() | tetrahedron([[1, 1, 2], [0, 0, 4], [3, 0, 5], [0, 3, 6]]), &[(ConcurrentSurfaces, 1)]);
    let ridge = tetrahedron([[-1, 1, 2], [3, 1, 2], [1, 0, 4], [1, 3, 5]]);
    assert_kinds(cube() | ridge, &[(CurveOnSurface, 1), (ConcurrentSurfaces, 2)]);
}

#[test]
fn the_operators_hide_no_contact() {
    assert_kinds(ball([0; 3], 1) - ball([0; 3], 1), &[(CoincidentSurfaces, 1)]);
    let buried = assert_kinds(ball([0; 3], 9) | ball([0; 3], 1) | ball([2, 0, 0], 1), &[(TangentAtPoint, 1)]);
    assert_eq!(buried[0].primitives, [1, 2]);
    assert_kinds(half([0, 0, 1], 1) | ball([0; 3], 1), &[(TangentAtPoint, 1)]);
}

#[test]
fn crossed_rods_and_a_villarceau_plane_are_tangent_twice() {
    assert_kinds(rod([-2, 0, 0], 0, 4, 1) | rod([0, -2, 0], 1, 4, 1), &[(TangentAtPoint, 2)]);
    assert_kinds(ring([0; 3], 2, 5, 3) & half([3, 0, 4], 0), &[(TangentAtPoint, 2)]);
}

#[test]
fn rods_on_one_line_are_tangent_along_it_or_only_at_its_end() {
    assert_kinds(rod([0; 3], 2, 4, 1) | rod([3, 0, 1], 2, 2, 2), &[(TangentAlongCurve, 1), (CurveTangentToSurface, 2)]);
    let end_to_end = found(&(rod([0; 3], 2, 4, 1) | rod([3, 0, 4], 2, 2, 2)), 0.0);
    assert!(end_to_end.iter().any(|found| found.kind == TangentAtPoint));
    assert!(end_to_end.iter().all(|found| found.kind != TangentAlongCurve));
}

#[test]
fn an_apex_on_a_face_and_the_one_that_a_frustum_would_have() {
    let lid = || block([-1, -1, 2], [1, 1, 3]);
    assert_at(&assert_kinds(cone([0; 3], 2, 2, [2, 0]) | lid(), &[(SingularPoint, 1)])[0], [0.0, 0.0, 2.0]);
    assert_kinds(cone([0; 3], 2, 1, [2, 1]) | lid(), &[]);
}

#[test]
fn the_joints_and_inner_walls_of_a_composite_solid_do_not_count() {
    let corner = |at| PipePoint { at: vector(at), outer: exact(2), inner: exact(0), bend: exact(2) };
    let pipe = || Model::from(Primitive::Pipe([[-5, 0, 0], [0, 0, 0], [0, 5, 0]].map(corner).into()));
    assert_kinds(pipe() | ball([-2.1, 0.3, 0.9], 0.7), &[]);
    assert_kinds(pipe() | block([-2.0, -0.3, -0.2], [-1.7, 0.2, 0.3]), &[]);

    let points = [[0, 0], [4, 0], [4, 4], [0, 4]].map(|point| point.map(exact)).into();
    let profile =
        Profile { points, segments: (0..4).map(|start| Segment::Line { start, end: (start + 1) % 4 }).collect() };
    let prism = Primitive::Extrusion {
        base: Vector::default(),
        height: Vector::axis(2),
        axes: [0, 1].map(Vector::axis),
        profile,
    };
    assert_kinds(Model::from(prism) | ball([2, 2, 2], 1), &[(TangentAtPoint, 1)]);
}

#[test]
fn a_contact_is_exact_or_made_by_snapping() {
    let model = block([0, 0, -1], [9, 4, 0]) | ball([1, 2, 1], 1) | ball([6.0, 2.0, 1.0001], 1);
    let origins =
        |tolerance| found(&model, tolerance).iter().map(|found| (found.primitives[1], found.exact)).collect::<Vec<_>>();
    assert_eq!(origins(DEFAULT_TOLERANCE), [(1, true), (2, false)]);
    assert_eq!(origins(0.0), [(1, true)]);
}
