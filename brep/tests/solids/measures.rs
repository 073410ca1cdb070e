//! The measures of solids on which doubles cancel are right, and their estimated errors bound the true ones.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge_brep::MassProperties;
use selvedge_model::csg::{Affine, Primitive, Vector};

use crate::model::*;
use crate::outcome::Outcome;

/// Checks a measure against a closed form, which has a few roundings of its own.
#[track_caller]
fn assert_within(found: f64, error: f64, expected: f64) {
    assert!((found - expected).abs() <= error + 2e-15 * expected.abs(), "{found:e} ± {error:e} is not {expected:e}");
}

/// Checks the volume and its estimated error, as given and turned. Returns the measures as given.
#[track_caller]
fn assert_volume(model: Model, volume: f64) -> MassProperties {
    let turned = model.clone().placed(&rotation([4, 1, -2, 3]));
    let [_, given] = [turned, model].map(|model| {
        let mass = Outcome::of(&model, 0.0).unwrap().mass;
        assert_within(mass.volume, mass.error.volume, volume);
        assert!(mass.error.volume <= 1e-9 * volume && mass.warning().is_none(), "{mass:?}");
        mass
    });
    given
}

#[track_caller]
fn assert_area_and_moment(mass: &MassProperties, area: f64, about_z: f64) {
    assert_within(mass.area, mass.error.area, area);
    assert_within(mass.inertia[2][2], mass.error.inertia, about_z);
}

#[test]
fn the_errors_of_random_round_solids_are_within_their_estimates() {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    for _ in 0..12 {
        let mut size = || 10f64.powf(random.random_range(-3.0..3.0));
        let (r, h, far) = (size(), size(), size() * 1e4);
        let mass = assert_volume(rod([far, 0.0, 0.0], 2, h, r), PI * r * r * h);
        assert_area_and_moment(&mass, 2.0 * PI * r * (r + h), 0.5 * PI * r.powi(4) * h);
        assert_within(mass.centroid[2], mass.error.centroid, 0.5 * h);

        let mass = assert_volume(cone([far, 0.0, 0.0], 2, h, [r, 0.0]), PI * r * r * h / 3.0);
        assert_area_and_moment(&mass, PI * r * (r + r.hypot(h)), 0.1 * PI * r.powi(4) * h);
        assert_within(mass.centroid[2], mass.error.centroid, 0.25 * h);

        let (tube, radius) = (r.min(h), 2.0 * r.max(h));
        let volume = 2.0 * PI * PI * radius * tube * tube;
        let mass = assert_volume(ring([far, 0.0, 0.0], 2, radius, tube), volume);
        assert_area_and_moment(&mass, 2.0 * volume / tube, volume * (radius * radius + 0.75 * tube * tube));
    }
}

#[test]
fn a_cap_of_any_height_on_a_huge_ball() {
    for h in [1e5, 1.0, 1e-5, 1e-10] {
        let cap = ball([0.0, 0.0, -1e6], 1e6) & half([0, 0, -1], h);
        let mass = assert_volume(cap, PI * h * h * (1e6 - h / 3.0));
        assert_within(mass.area, mass.error.area, PI * h * (4e6 - h));
        assert_within(mass.centroid[2], mass.error.centroid, -h * (8e6 - 3.0 * h) / (12e6 - 4.0 * h));
    }
}

#[test]
fn a_wall_far_thinner_than_doubles_resolve() {
    let wider = Affine { axes: [0, 1, 2].map(|i| &Vector::axis(i) * &(exact(1) + exact(1e-17))), ..Affine::identity() };
    let mass = assert_volume(ball([0; 3], 1).placed(&wider) - ball([0; 3], 1), 4e-17 * PI);
    assert_area_and_moment(&mass, 8.0 * PI, 8e-17 * PI / 3.0);
}

#[test]
fn the_sliver_that_a_huge_capsule_sweeps() {
    let capsule = |x: f64| -> Model {
        let radii = [exact(1e5), exact(1e5)];
        Primitive::Particle { base: vector([x, 0.0, 0.0]), height: vector([0.0, 0.0, 1e5]), radii }.into()
    };
    let mass = assert_volume(capsule(0.0) - capsule(1e-11), 0.1 * (PI + 2.0));
    assert_within(mass.centroid[2], mass.error.centroid, 5e4);
}

#[test]
fn a_hyperboloid_with_a_thin_neck() {
    for neck in [1e-2, 1e-5, 1e-8] {
        let (height, major) = (vector([0, 0, 100]), vector([100, 0, 0]));
        let solid =
            Primitive::Hyperboloid { base: Vector::default(), height, major, minor: exact(100), neck: exact(neck) };
        let mass = assert_volume(solid.into(), 1e6 * PI * (1.0 + 2.0 * neck * neck) / 3.0);
        assert_within(mass.centroid[2], mass.error.centroid, 50.0);
    }
}

fn cube_on_huge_dome() -> Model {
    let dome = Primitive::Dome {
        base: vector([0.0, -1e10, 0.0]),
        height: vector([2e10, 0.0, 0.0]),
        major: Vector::axis(2),
        radii: [exact(1e10), exact(1e10)],
        asymptote: Some(exact(2e10)),
    };
    block([0.0, -0.02, -0.01], [0.02, 0.0, 0.01]) & dome.into()
}

#[test]
fn a_tiny_cube_on_a_huge_dome() {
    // The wall has the slope 1/3, and its curvature takes less than 1e-12 of the cube.
    let mass = Outcome::of(&cube_on_huge_dome(), 0.0).unwrap().mass;
    assert_within(mass.volume, mass.error.volume + 8e-18, 8e-6 * 5.0 / 6.0);
    assert_within(mass.centroid[0], mass.error.centroid + 2e-14, 0.028 / 3.0);
    assert_within(mass.centroid[1], mass.error.centroid + 2e-14, -0.104 / 9.0);
    assert_eq!(mass.warning(), None);
}

#[test]
fn a_tiny_ball_anywhere_round_the_tube_of_a_huge_ring() {
    for [x, z] in [[5.0, 0.0], [-5.0, 0.0], [0.0, 5.0], [3.0, 4.0], [-4.0, 3.0], [-3.0, 4.0], [-3.0, -4.0]] {
        let model = ball([0; 3], 0.01) & ring([-2e10 - x * 1e9, 0.0, -z * 1e9], 2, 2e10, 5e9);
        let mass = Outcome::of(&model, 0.0).unwrap().mass;
        assert_within(mass.volume, mass.error.volume + 4e-18, 2e-6 * PI / 3.0);
        assert_within(mass.centroid[2], mass.error.centroid + 2e-14, -0.00075 * z);
        assert_eq!(mass.warning(), None);
    }
}

#[test]
fn two_specks_far_from_the_origin_keep_their_inertia() {
    let far = Affine::translation(vector([1e12, 0.0, 0.0]));
    let specks = block([0; 3], [0.001; 3]) | block([0.002, 0.0, 0.0], [0.003, 0.001, 0.001]);
    assert_area_and_moment(&assert_volume(specks.placed(&far), 2e-9), 12e-6, 2e-15 * (1.0 + 1.0 / 6.0));
}

#[test]
fn a_sliver_beyond_all_precision_has_a_warning_and_an_error_that_covers_it() {
    for shift in [1e-24, 1e-40] {
        let mass = Outcome::of(&(ball([0; 3], 1) - ball([shift, 0.0, 0.0], 1)), 0.0).unwrap().mass;
        assert_within(mass.volume, mass.error.volume, PI * shift);
        assert_within(mass.centroid[0], mass.error.centroid, -2.0 / 3.0);
        assert!(mass.volume > 0.0 && mass.error.volume < 1e-25, "{mass:?}");
        assert!(mass.warning().is_some_and(|warning| warning.contains("the volume")), "{mass:?}");
    }
}
