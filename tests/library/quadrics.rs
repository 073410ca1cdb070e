//! Half-spaces of quadrics: every kind against closed forms, in any pose, and with rounded coefficients.

use std::f64::consts::PI;

use rand::{Rng, SeedableRng};
use selvedge::rounded::Surface;
use selvedge::{Error, Options, Shape, SurfaceKind};

fn cube() -> Shape {
    Shape::cuboid([-1; 3], [1; 3]).unwrap()
}

fn volume(shape: &Shape) -> f64 {
    shape.evaluate_with(&Options::new().verify(true)).unwrap().volume()
}

#[test]
fn every_kind_has_its_volume_on_both_sides_in_any_pose() {
    let (root, arc) = (1.25f64.sqrt(), 2f64.asinh());
    let cases = [
        ([4, 4, 1, 0, 0, 0, 0, 0, 0, -1], PI / 3.0),
        ([4, 1, 0, 0, 0, 0, 0, 0, 0, -1], PI),
        ([4, 1, -1, 0, 0, 0, 0, 0, 0, 0], PI / 3.0),
        ([4, 4, -1, 0, 0, 0, 0, 0, 0, -1], 2.0 * PI / 3.0),
        ([4, 4, -4, 0, 0, 0, 0, 0, 0, 1], PI / 3.0),
        ([1, 4, 0, 0, 0, 0, 0, 0, -1, 0], PI / 4.0),
        ([0, 0, 0, 1, 0, 0, 0, 0, -1, 0], 4.0),
        ([1, 0, 0, 0, 0, 0, 0, -1, 0, 0], 8.0 / 3.0),
        ([4, -16, 0, 0, 0, 0, 0, 0, 0, 1], 8.0 - 2.0 * root - arc / 2.0),
        ([4, -1, 0, 0, 0, 0, 0, 0, 0, 0], 2.0),
        ([4, 0, 0, 0, 0, 0, 0, 0, 0, -1], 4.0),
        ([1, 1, 0, 2, 0, 0, 0, 0, 0, -1], 6.0),
        ([0, 0, 0, 0, 0, 0, 1, 1, 0, 0], 4.0),
        ([1, 1, 0, 0, 0, 0, 0, 0, 0, 0], 0.0),
        ([1, 1, 1, 0, 0, 0, 0, 0, 0, 1], 0.0),
    ];
    for (coefficients, inside) in cases {
        let quadric = Shape::quadric(coefficients).unwrap();
        let negated = Shape::quadric(coefficients.map(|own| -own)).unwrap();
        for (shape, expected) in
            [(cube() & &quadric, inside), (cube() & !&quadric, 8.0 - inside), (cube() & negated, 8.0 - inside)]
        {
            let posed = shape.rotated([1, 2, 3], 40.0).unwrap().translated([30, -7, 2]).unwrap();
            for found in [shape, posed].each_ref().map(volume) {
                assert!((found - expected).abs() < 1e-9, "{coefficients:?}: {found} for {expected}");
            }
        }
    }
}

#[test]
fn the_two_sides_of_random_quadrics_fill_a_cube() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(16);
    for _ in 0..25 {
        let numbers: [[i32; 10]; 2] = std::array::from_fn(|_| std::array::from_fn(|_| random.random_range(-2..=2)));
        let [a, b] = numbers.map(|own| Shape::quadric(own).unwrap());
        let sum: f64 = [&a & &b, &a - &b, !&a].iter().map(|side| volume(&(cube() & side))).sum();
        assert!((sum - 8.0).abs() < 1e-9, "{numbers:?}: {sum}");
    }
}

#[test]
fn a_rounded_cylinder_or_cone_is_written_as_one() {
    // About the axis through (100, 200, 300) along (1, 1, 1), with nine digits.
    for (slope, radius, kind) in [(0.0, 0.5, SurfaceKind::Cylinder), (0.01, 0.0, SurfaceKind::Cone)] {
        let (centre, along) = ([100.0, 200.0, 300.0], (1.0 + slope) / 3.0);
        let linear = centre.map(|own| -2.0 * own + 1200.0 * along);
        let (square, mixed, constant) = (1.0 - along, -2.0 * along, 140_000.0 - 360_000.0 * along - radius * radius);
        let exact: [f64; 10] = [square, square, square, mixed, mixed, mixed, linear[0], linear[1], linear[2], constant];
        let quadric = Shape::quadric(exact.map(|own| format!("{own:.11e}"))).unwrap();
        let solid = (cube().translated([103, 203, 303]).unwrap() & quadric).evaluate().unwrap();
        assert!(solid.faces().all(|face| [kind, SurfaceKind::Plane].contains(&face.kind())) && solid.volume() > 0.1);
        assert!(solid.rounded().unwrap().faces.iter().all(|face| !matches!(face.surface, Surface::Spline(_))));
    }
}

#[test]
fn a_result_with_quadrics_is_an_operand_and_keeps_the_numbers_of_its_primitives() {
    let rod = Shape::quadric([4, 4, 0, 0, 0, 0, 0, 0, 0, -1]).unwrap();
    assert_eq!(rod.evaluate().err(), Some(Error::Unbounded));
    let bored = (cube() - &rod).evaluate().unwrap();
    let wall = bored.faces().find(|face| face.kind() == SurfaceKind::Cylinder).unwrap();
    assert_eq!(wall.primitives().map(|own| (own.index, own.name)).collect::<Vec<_>>(), [(1, "quadric".into())]);
    let half = bored.shape() & Shape::quadric([0, 0, 0, 1, 0, 0, 0, 0, 0, 0]).unwrap();
    assert!((volume(&half) - (4.0 - PI / 4.0)).abs() < 1e-9);
    assert!((cube() - &rod).degeneracies().unwrap().is_empty());
    let tangent = [rod, Shape::cylinder([0.0, 0.0, -2.0], [0.0, 0.0, 4.0], 0.5).unwrap()]
        .map(|rod| (cube() - rod.translated([0.5, 0.0, 0.0]).unwrap()).degeneracies().unwrap().len());
    assert!(tangent[0] > 0 && tangent[0] == tangent[1], "{tangent:?}");
}
