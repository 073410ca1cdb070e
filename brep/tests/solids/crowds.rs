//! Parts with many bodies whose boxes all meet, or that have none.

use std::f64::consts::PI;

use selvedge_brep::{Meter, Options, evaluate};

use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome};

fn layers(count: i32, solid: impl Fn(i32) -> Model) -> Model {
    (0..count).map(|layer| solid(2 * layer + 2) - solid(2 * layer + 1)).reduce(|all, next| all | next).unwrap()
}

/// Half-spaces about a ball of radius 10, which touch it along a spiral.
fn facets(count: i32) -> Model {
    let side = |index: i32| {
        let (z, angle) =
            (1.0 - f64::from(2 * index + 1) / f64::from(count), f64::from(index) * PI * (3.0 - 5f64.sqrt()));
        half([(1.0 - z * z).sqrt() * angle.cos(), (1.0 - z * z).sqrt() * angle.sin(), z], 10)
    };
    (0..count).map(side).reduce(|all, next| all & next).unwrap()
}

#[test]
fn concentric_shells_and_tubes_are_each_a_solid() {
    let turn = rotation([1, 2, 3, 4]);
    let shells = Outcome::of(&layers(20, |radius| ball([1, 2, 3], radius)), DEFAULT_TOLERANCE).unwrap();
    let cubes: i32 = (0..20).map(|layer| (2 * layer + 2i32).pow(3) - (2 * layer + 1i32).pow(3)).sum();
    assert!((shells.mass.volume / (4.0 / 3.0 * PI * f64::from(cubes)) - 1.0).abs() < 1e-11);
    assert!(shells.brep.solids.len() == 20 && shells.brep.solids.values().all(|solid| solid.voids.len() == 1));
    let tubes = Outcome::of(&layers(20, |radius| rod([0; 3], 2, 10, radius)).placed(&turn), 0.0).unwrap();
    assert!((tubes.mass.volume / (10.0 * PI * 820.0) - 1.0).abs() < 1e-11);
    assert_eq!((tubes.brep.solids.len(), tubes.brep.faces.len()), (20, 80));
}

#[test]
fn concentric_tubes_that_touch_are_one_solid_and_a_pin_joins_the_rest() {
    let touching = (1..20)
        .fold(rod([0; 3], 2, 1, 1), |all, radius| all | (rod([0; 3], 2, 1, radius + 1) - rod([0; 3], 2, 1, radius)));
    assert_eq!(Outcome::of(&touching, DEFAULT_TOLERANCE).unwrap().brep.faces.len(), 3);
    let pinned = layers(10, |radius| rod([0; 3], 2, 4, radius)) | block([0.0, -0.25, 3.0], [30.0, 0.25, 4.0]);
    assert_eq!(Outcome::of(&pinned, DEFAULT_TOLERANCE).unwrap().brep.solids.len(), 1);
}

#[test]
fn five_times_the_concentric_surfaces_ask_about_five_times_the_questions() {
    let questions = |model: Model| {
        let meter = Meter::new(None);
        evaluate(&model.csg(), &Options { tolerance: DEFAULT_TOLERANCE, verify: false }, &meter).result.unwrap();
        meter.rungs().interval
    };
    let [few, many] = [20, 100].map(|count| questions(layers(count, |radius| rod([0; 3], 2, 10, radius))));
    assert!(many < 7 * few, "{few} and {many}");
}

#[test]
fn each_of_many_half_spaces_is_a_face_of_their_polytope() {
    let outcome = Outcome::of(&facets(200), 0.0).unwrap();
    assert_eq!((outcome.brep.faces.len(), outcome.brep.edges.len()), (200, 594));
    assert!((outcome.mass.volume / (outcome.mass.area * 10.0 / 3.0) - 1.0).abs() < 1e-12);
}
