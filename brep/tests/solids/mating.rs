//! Faces that are meant to mate do, whatever made them. No size here is a short decimal, so no lattice helps.

use std::f64::consts::{E, PI, SQRT_2};

use selvedge_brep::{Meter, Options, evaluate_and_keep};
use selvedge_model::csg::{Affine, PipePoint, Primitive, Profile, Segment, Vector};

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome, evaluation};
use crate::turning::turn;

fn polygon(corners: &[[f64; 2]]) -> Profile {
    let segments = (0..corners.len()).map(|start| Segment::Line { start, end: (start + 1) % corners.len() });
    Profile { points: corners.iter().map(|corner| corner.map(exact)).collect(), segments: segments.collect() }
}

fn extruded(profile: Profile, height: f64) -> Model {
    let (base, axes) = (Vector::default(), [0, 1].map(Vector::axis));
    Primitive::Extrusion { base, height: vector([0.0, 0.0, height]), axes, profile }.into()
}

fn revolved(corners: &[[f64; 2]], angle: f64) -> Model {
    let (base, axis, radial) = (Vector::default(), Vector::axis(2), Vector::axis(0));
    Primitive::Revolution { base, axis, radial, angle: exact(angle), profile: polygon(corners) }.into()
}

fn pipe(path: &[[f64; 3]], [outer, inner]: [f64; 2]) -> Model {
    let corner =
        |&at| PipePoint { at: vector(at), outer: exact(2.0 * outer), inner: exact(2.0 * inner), bend: exact(2) };
    Primitive::Pipe(path.iter().map(corner).collect()).into()
}

/// A box from the origin, whose corners a map has moved.
fn box_mesh(size: [f64; 3], map: &Affine) -> Model {
    let corner = |bits: u8| map.point(&vector([0, 1, 2].map(|axis| size[axis] * f64::from(bits >> axis & 1))));
    Primitive::Mesh { points: (0..8).map(corner).collect(), triangles: BOX_TRIANGLES.into() }.into()
}

/// The result of a model of one primitive, as an operand.
fn result_of(model: &Model) -> Model {
    let (csg, options) = (model.csg(), Options { tolerance: DEFAULT_TOLERANCE, verify: false });
    let (evaluation, snapped) = evaluate_and_keep(&csg, &options, &Meter::new(None));
    let settled = snapped.unwrap().settle(&csg, evaluation.result.unwrap().into());
    Primitive::clone(&settled.leaves()[0].primitive).into()
}

fn shifted(model: Model, by: [f64; 3]) -> Model {
    model.placed(&Affine::translation(vector(by)))
}

#[track_caller]
fn assert_mates(model: &Model, counts: [usize; 3], volume: f64) {
    let (evaluation, outcome) = (evaluation(model, DEFAULT_TOLERANCE), Outcome::of(model, DEFAULT_TOLERANCE).unwrap());
    let [solids, _, faces, edges, _] = outcome.counts();
    assert_eq!(([solids, faces, edges], evaluation.warnings), (counts, vec![]), "{model}");
    assert!(evaluation.snapped <= DEFAULT_TOLERANCE);
    assert!((outcome.mass.volume - volume).abs() <= (evaluation.snapped + 1e-9) * outcome.mass.area);
}

/// Unites two solids, of which the second is a little out of place in each of several ways.
#[track_caller]
fn assert_pair(first: &Model, second: &Model, counts: [usize; 3], volume: f64) {
    let errors = [(0.0, [0.0, 0.0, 1e-4]), (0.0, [3e-9, -1e-9, -2e-9]), (1e-5, [2e-7, 1e-7, 3e-7])];
    for (degrees, shift) in errors {
        let error = Affine { origin: vector(shift), ..Affine::rotation(&vector([1, 2, 3]), degrees).unwrap() };
        let model = first.clone() | second.clone().placed(&error);
        assert_mates(&model, counts, volume);
        assert_mates(&model.placed(&turn([3.0, 1.0, 2.0], 37.0, [1.0; 3])).rounded(9).reordered(), counts, volume);
    }
}

#[test]
fn flat_faces_in_every_pairing() {
    let plain = block([0.0; 3], [PI, E, SQRT_2]);
    let upright = extruded(polygon(&[[0.0, 0.0], [PI, 0.0], [PI, E], [0.0, E]]), SQRT_2);
    let lying = extruded(polygon(&[[0.0, 0.0], [E, 0.0], [E, SQRT_2], [0.0, SQRT_2]]), PI).placed(&rotation([1; 4]));
    let boxes = [result_of(&plain), box_mesh([PI, E, SQRT_2], &Affine::identity()), plain, upright, lying];
    for (first, second) in boxes.iter().flat_map(|first| boxes.iter().map(move |second| (first, second))) {
        assert_pair(first, &shifted(second.clone(), [0.0, 0.0, SQRT_2]), [1, 6, 12], 2.0 * PI * E * SQRT_2);
    }
}

#[test]
fn round_faces_in_every_pairing() {
    let plain = rod([0; 3], 2, PI, SQRT_2);
    let circle =
        Profile { segments: vec![Segment::Circle { centre: 0, through: 1 }], ..polygon(&[[0.0; 2], [SQRT_2, 0.0]]) };
    let rods = [
        result_of(&plain),
        extruded(circle, PI),
        revolved(&[[0.0; 2], [SQRT_2, 0.0], [SQRT_2, PI], [0.0, PI]], 7.0),
        pipe(&[[0.0; 3], [0.0, 0.0, PI]], [SQRT_2, 0.0]),
        plain,
    ];
    for (first, second) in rods.iter().flat_map(|first| rods.iter().map(move |second| (first, second))) {
        assert_pair(first, &shifted(second.clone(), [0.0, 0.0, PI]), [1, 3, 2], 4.0 * PI * PI);
    }
}

#[test]
fn two_bent_pipes_join_end_to_end_and_keep_their_bends_tangent() {
    let first = pipe(&[[-PI, 0.0, -E], [0.0, 0.0, -E], [0.0; 3]], [1.0, 0.5]);
    let second = pipe(&[[0.0; 3], [0.0, 0.0, E], [0.0, PI, E]], [1.0, 0.5]);
    assert_pair(&first, &second, [1, 12, 12], 1.5 * PI * (2.0 * PI + E - 4.0));
}

#[test]
fn a_particle_continues_a_pipe() {
    let particle =
        Primitive::Particle { base: Vector::default(), height: vector([0.0, 0.0, E]), radii: [SQRT_2; 2].map(exact) };
    let stem = pipe(&[[0.0, 0.0, -PI], [0.0; 3]], [SQRT_2, 0.0]);
    assert_pair(&stem, &particle.into(), [1, 3, 2], 2.0 * PI * (PI + E + 2.0 * SQRT_2 / 3.0));
}

#[test]
fn two_copies_of_a_particle_stay_apart_with_a_warning() {
    let radii = [1e5; 2].map(exact);
    let capsule = Model::from(Primitive::Particle { base: Vector::default(), height: vector([0.0, 0.0, 1e5]), radii });
    let sliver = evaluation(&(capsule.clone() - shifted(capsule, [1e-11, 0.0, 0.0])), DEFAULT_TOLERANCE);
    assert_eq!((sliver.result.unwrap().counts().solids, sliver.warnings.len()), (1, 1));
}

#[test]
fn a_revolved_plug_fills_its_conical_seat() {
    let seat = revolved(&[[1.0, 0.0], [PI, 0.0], [PI, SQRT_2], [E, SQRT_2]], 7.0);
    let plug = revolved(&[[0.0; 2], [1.0, 0.0], [E, SQRT_2], [0.0, SQRT_2]], 7.0);
    assert_pair(&seat, &plug, [1, 3, 2], PI.powi(3) * SQRT_2);
}

#[test]
fn revolved_sectors_close_a_ring() {
    let sector = revolved(&[[1.0, 0.0], [E, 0.0], [E, PI], [1.0, PI]], 0.4 * PI);
    let copy = |i: u8| sector.clone().placed(&turn([0.0, 0.0, 1.0], 72.0 * f64::from(i), [0.0; 3]));
    let ring = (1..5).map(copy).fold(sector.clone(), |ring, sector| ring | sector);
    for digits in [16, 8] {
        assert_mates(&ring.clone().rounded(digits), [1, 4, 4], PI * PI * (E * E - 1.0));
    }
}

#[test]
fn extruded_hooks_interlock_along_walls_that_each_miss_differently() {
    let hook = |d: f64| {
        polygon(&[[0.0; 2], [PI + d, 0.0], [PI - d, 1.0 + d], [SQRT_2 - 2.0 * d, 1.0], [SQRT_2, E - d], [0.0, E]])
    };
    let other = turn([0.0, 0.0, 1.0], 180.0, [PI + SQRT_2, E, 0.0]);
    let hole = (PI - SQRT_2) * (E - 2.0);
    let model = extruded(hook(1e-5), 1.0) | extruded(hook(-3e-6), 1.0).placed(&other);
    assert_mates(&model, [1, 10, 24], (PI + SQRT_2) * E - hole);
}

#[test]
fn meshes_mate_though_rounding_has_creased_their_faces() {
    let rounded = |model| {
        let Model::Leaf(primitive, _) = model else { unreachable!() };
        let Primitive::Mesh { points, triangles } = Primitive::clone(&primitive) else { unreachable!() };
        let points = points.iter().map(|point| vector(<[f64; 3]>::from(point.to_f64()).map(|value| value as f32)));
        Model::from(Primitive::Mesh { points: points.collect(), triangles })
    };
    let map = turn([3.0, 1.0, 2.0], 37.0, [0.0; 3]);
    let above = map.after(&turn([0.0, 0.0, 1.0], 20.0, [1.0, 0.5, SQRT_2]));
    let model = rounded(box_mesh([PI, E, SQRT_2], &map)) | rounded(box_mesh([1.0; 3], &above));
    let (evaluation, outcome) =
        (evaluation(&model, DEFAULT_TOLERANCE), Outcome::of(&model, DEFAULT_TOLERANCE).unwrap());
    assert_eq!((outcome.counts()[0], evaluation.warnings), (1, vec![]));
    assert!((outcome.mass.area - 2.0 * (PI * E + (PI + E) * SQRT_2) - 4.0).abs() < 1e-4);
}

#[test]
fn a_long_stack_of_meshes_closes_every_gap_within_the_tolerance() {
    let layer = |i: u8| shifted(box_mesh([PI, E, 1.0], &Affine::identity()), [0.0, 0.0, 1.0003 * f64::from(i)]);
    assert_mates(&(1..8).map(layer).fold(layer(0), |stack, layer| stack | layer), [1, 6, 12], 8.0021 * PI * E);
}

#[test]
fn a_contact_that_stays_open_is_named_with_its_place() {
    let egg = Primitive::Ellipsoid {
        centre: vector([1.0, 2.0, 3.0002]),
        axes: [[1, 0, 0], [0, 2, 0], [0, 0, 3]].map(vector),
    };
    let model = block([-5, -5, -1], [5, 5, 0]) | egg.into();
    let [warning] = evaluation(&model, DEFAULT_TOLERANCE).warnings.try_into().unwrap();
    assert!(warning.message.ends_with("s1 and s0 miss by 2.0e-4 mm at (1, 2, 0.0002)"), "{}", warning.message);
    // It does not show in a result that has no face there.
    assert_eq!(evaluation(&(model & half([0, 0, -1], -1)), DEFAULT_TOLERANCE).warnings, []);
}

#[test]
fn a_corner_just_above_a_face_is_named_and_one_that_touches_is_not() {
    for (gap, count) in [(0.0003, 1), (0.0, 0), (0.001, 0)] {
        let spike = shifted(tetrahedron([[0; 3], [1, 0, 2], [0, 1, 2], [-1, -1, 2]]), [0.0, 0.0, gap]);
        assert_eq!(evaluation(&(block([-5, -5, -1], [5, 5, 0]) | spike), DEFAULT_TOLERANCE).warnings.len(), count);
    }
}

#[test]
fn an_arc_whose_chord_is_its_diameter_but_for_rounding_is_a_semicircle() {
    for (radius, tolerance) in
        [(SQRT_2 - 2e-16, 0.0), (SQRT_2 - 3.6e-6, DEFAULT_TOLERANCE), (SQRT_2 + 2.7e-11, DEFAULT_TOLERANCE)]
    {
        let mut profile = polygon(&[[0.0; 2], [2.0; 2]]);
        profile.segments[0] =
            Segment::Arc { start: 0, end: 1, radius: exact(radius), centre_left: true, clockwise: false };
        crate::outcome::assert_close(Outcome::of(&extruded(profile, 1.0), tolerance).unwrap().mass.volume, PI);
    }
}
