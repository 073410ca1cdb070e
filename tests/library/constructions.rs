//! Hulls, sums and offsets of seeded random operands, against Steiner's formulas and the support function.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use selvedge::{Boolean, Corners, Error, Facets, Model, Profile, Reading, Shape};

use crate::{assert_close, counts, cube, solid};

fn lattice_points<const N: usize>(seed: u64, count: usize) -> Vec<[i32; N]> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..count).map(|_| std::array::from_fn(|_| random.random_range(-4..=4))).collect()
}

fn union(shapes: impl IntoIterator<Item = Shape>) -> Shape {
    shapes.into_iter().fold(Shape::empty(), |all, next| all | next)
}

#[test]
fn a_rounded_polyhedron_follows_steiners_formula() {
    for seed in 0..4 {
        let body = union(lattice_points(seed, 3).into_iter().map(|low| cube(low, 1))).hull().unwrap();
        let plain = solid(&body);
        // What is left of the volume is the mean width's term, which is the same multiple of the radius squared.
        let rest = [1.0, 2.0].map(|radius: f64| {
            let rounded = solid(&body.minkowski(&Shape::sphere([0, 0, 0], radius).unwrap()).unwrap());
            assert_eq!(rounded.faces().len(), counts(&plain)[1..].iter().sum::<usize>(), "seed {seed}");
            (rounded.volume() - plain.volume() - plain.area() * radius - 4.0 * PI / 3.0 * radius.powi(3))
                / radius.powi(2)
        });
        assert_close(rest[0], rest[1]);
    }
}

#[test]
fn the_hull_of_balls_holds_them_and_grows_by_its_area() {
    for seed in 0..4 {
        let balls = |more: f64| {
            let ball = |(at, radius): ([i32; 3], u8)| Shape::sphere(at, f64::from(radius) + more).unwrap();
            union(lattice_points(seed, 4).into_iter().zip([1, 2, 1, 3]).map(ball))
        };
        let [small, middle, large] = [0.0, 0.5, 1.0].map(|more| solid(&balls(more).hull().unwrap()));
        // The area is quadratic in the distance, so Simpson's rule is exact.
        assert_close(large.volume() - small.volume(), (small.area() + 4.0 * middle.area() + large.area()) / 6.0);
        assert_close(small.area() - 2.0 * middle.area() + large.area(), 2.0 * PI);
        assert_close(solid(&(balls(-0.01) - balls(0.0).hull().unwrap())).volume(), 0.0);
    }
}

#[test]
fn a_plane_hull_grows_by_its_perimeter() {
    for seed in 0..12 {
        let disc = |(at, radius): ([i32; 2], i32)| Profile::new().circle(at, radius).unwrap();
        let discs = lattice_points(seed, 4).into_iter().zip([1, 2, 1, 3]).map(disc);
        let hull = discs.reduce(|all, next| all | next).unwrap().hull().unwrap();
        let [plain, grown] =
            [&hull, &hull.offset(1, Corners::Round).unwrap()].map(|own| solid(&Shape::extrusion(own, 1).unwrap()));
        assert_close(grown.volume(), plain.area() - plain.volume() + PI);
        assert_eq!(counts(&grown), counts(&plain), "seed {seed}");
    }
}

#[test]
fn coaxial_solids_have_a_cone_between_them() {
    let disc = |z, radius| Shape::cylinder([0, 0, z], [0, 0, 1], radius).unwrap();
    assert_close(solid(&(disc(0, 2) | disc(3, 1)).hull().unwrap()).volume(), 11.0 * PI);
}

#[test]
fn a_concave_polyhedron_is_summed_face_by_face() {
    let sum = (cube([0; 3], 4) - cube([2; 3], 2)).minkowski(&cube([0; 3], 1)).unwrap();
    assert_close(solid(&sum).volume(), 125.0 - 8.0);
}

#[test]
fn a_hull_that_no_surface_of_ours_bounds_is_refused() {
    let rods = Shape::cylinder([0, 0, 0], [4, 0, 0], 1).unwrap() | Shape::cylinder([0, 0, 5], [0, 4, 0], 1).unwrap();
    assert!(matches!(rods.hull(), Err(Error::Unsupported { .. })));
}

#[test]
fn models_are_read_as_told_and_combined() {
    let rod = b"cylinder($fn = 4, h = 1, r1 = 1, r2 = 1);";
    let read = |facets| Model::from_bytes_with("rod.csg", rod, &Reading::new().facets(facets)).unwrap();
    let rest = Model::combine(Boolean::Difference, &[read(Facets::UpTo(0)), read(Facets::All)]).unwrap();
    assert_close(solid(&rest.whole().unwrap()).volume(), PI - 2.0);
}
