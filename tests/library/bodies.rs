//! One body as a solid, and the complement.

use std::f64::consts::PI;

use selvedge::{Error, Shape};

use crate::{assert_close, cube, solid};

#[track_caller]
fn assert_bodies(shape: Shape, volumes: [f64; 2]) {
    let whole = solid(&shape);
    let mut found: Vec<_> = whole.bodies().map(|body| body.alone().unwrap().volume()).collect();
    found.sort_by(f64::total_cmp);
    assert_eq!(found.len(), 2);
    found.into_iter().zip(volumes).for_each(|(found, volume)| assert_close(found, volume));
}

fn ball(centre: [i32; 3], radius: i32) -> Shape {
    Shape::sphere(centre, radius).unwrap()
}

#[test]
fn bodies_apart_nested_linked_and_touching_are_each_taken_alone() {
    let (unit, ring) = (4.0 / 3.0 * PI, |centre, axis| Shape::torus(centre, axis, 4, 1).unwrap());
    assert_bodies(cube([0; 3], 10) - Shape::cuboid([3.0, -1.0, -1.0], [3.01, 11.0, 11.0]).unwrap(), [300.0, 699.0]);
    let slab = Shape::half_space([1, 1, 1], 4).unwrap() - Shape::half_space([1, 1, 1], 3).unwrap();
    assert_bodies(cube([0; 3], 10) - slab, [4.5, 1000.0 - 64.0 / 6.0]);
    assert_bodies(ball([0; 3], 5) ^ ball([0; 3], 4) ^ ball([0; 3], 2), [8.0 * unit, 61.0 * unit]);
    assert_bodies(ring([0; 3], [0, 0, 1]) | ring([4, 0, 0], [0, 1, 0]), [8.0 * PI * PI; 2]);
    assert_bodies(cube([0; 3], 1) | cube([1, 1, 0], 2), [1.0, 8.0]);
    assert_bodies(ball([0; 3], 1) | ball([3, 0, 0], 2), [unit, 8.0 * unit]);
}

#[test]
fn bodies_that_touch_and_share_their_primitives_are_right_or_refused() {
    let horns =
        solid(&(Shape::cuboid([-3, -1, 0], [3, 1, 1]).unwrap() - Shape::cylinder([0; 3], [0, 0, 1], 1).unwrap()));
    assert_eq!(horns.bodies().len(), 2);
    for body in horns.bodies() {
        match body.alone() {
            Ok(alone) => assert_close(alone.volume(), 6.0 - PI / 2.0),
            Err(error) => assert!(error.to_string().contains("too close"), "{error}"),
        }
    }
}

#[test]
fn complements_obey_de_morgan_and_can_be_bounded() {
    let (a, b) = (cube([0; 3], 2), cube([1; 3], 2));
    for (shape, volume) in
        [(&a & !&b, 7.0), (!(!&a & !&b), 15.0), (!(!&a | !&b), 1.0), (!&a ^ !&b, 14.0), (!&a - !&b, 7.0)]
    {
        assert_close(solid(&shape).volume(), volume);
    }
    let beyond = |(normal, offset): ([i32; 3], i32)| Shape::half_space(normal, offset).unwrap();
    let sides = [([1, 0, 0], 0), ([0, 1, 0], 0), ([0, 0, 1], 0), ([-1, -1, -1], -3)].map(beyond);
    assert_close(solid(&!sides.into_iter().fold(Shape::empty(), |all, side| all | side)).volume(), 4.5);
    assert_eq!((!a).evaluate().err(), Some(Error::Unbounded));
    assert_eq!((!Shape::empty()).evaluate().err(), Some(Error::Unbounded));
}
