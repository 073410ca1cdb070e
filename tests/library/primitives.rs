//! Primitives, numbers and maps.

use std::f64::consts::PI;

use selvedge::{Error, Number, Profile, Rational, Result, Shape, Transform};

use crate::{assert_close, counts, cube, literal, solid};

/// One of each kind, with its volume.
pub fn samples() -> Result<Vec<(Shape, f64)>> {
    let corners = [[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3]];
    let square = Profile::polygon([[1, 0], [2, 0], [2, 1], [1, 1]])?;
    let teardrop = Profile::new().move_to([0, 0])?.bezier_to([[3, 3], [-3, 3], [0, 0]])?;
    let bitten = Profile::new().move_to([0, 0])?.line_to([4, 0])?.arc_to([4, 2], -1)?.line_to([0, 2])?;
    Ok(vec![
        (Shape::cuboid([1, 0, 3], [0, 2, 0])?, 6.0),
        (Shape::sphere([1, 2, 3], 3)?, 36.0 * PI),
        (Shape::ellipsoid([0, 0, 0], [1, 2, 3])?, 8.0 * PI),
        (Shape::cylinder([1, 0, 0], [1, 2, 2], 2)?, 12.0 * PI),
        (Shape::cylinder([0, 0, 0], [1, 1, 1], 1)?, 3f64.sqrt() * PI),
        (Shape::cone([0, 0, 0], [0, 3, 0], [0, 2])?, 4.0 * PI),
        (Shape::general_cone([2, 1], [1, 2], 6)?, 13.0 * PI),
        (Shape::paraboloid(2, 3)?, 6.0 * PI),
        (Shape::capsule([0, 0, 0], [0, 0, 2], [3, 3])?, 54.0 * PI),
        (Shape::torus([0, 0, 0], [1, 1, 0], 3, 1)?, 6.0 * PI * PI),
        (Shape::half_space([0, 0, 2], 1)? & cube([0; 3], 2), 2.0),
        (Shape::polyhedron(corners, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])?, 1.0),
        (Shape::oriented_polyhedron(corners, [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]].repeat(2))?, 1.0),
        (Shape::pipe([[0, 0, 0], [5, 0, 0], [5, 5, 0]], 1, 0.5, 2)?, 0.75 * PI * (6.0 + PI)),
        (Shape::extrusion(&bitten, 2)?, 16.0 - PI),
        (Shape::extrusion(&teardrop, 1)?, 2.7),
        (Shape::revolution(&square, 90.0)?, 0.75 * PI),
        (Shape::revolution(&square, 360.0)?, 3.0 * PI),
    ])
}

#[test]
fn each_primitive_has_its_closed_form_volume() -> Result<()> {
    for (shape, volume) in samples()? {
        assert_close(solid(&shape).volume(), volume);
        assert_close(literal(&shape).volume(), volume);
    }
    Ok(())
}

#[test]
fn a_revolution_by_right_angles_ends_in_exact_planes() -> Result<()> {
    let square = Profile::polygon([[1, 0], [2, 0], [2, 1], [1, 1]])?;
    let (quarter, whole) = (Shape::revolution(&square, 90.0)?, Shape::revolution(&square, 360.0)?);
    assert!(literal(&(quarter ^ (&whole & cube([0; 3], 3)))).is_empty());
    assert_eq!(counts(&literal(&whole)), [1, 4, 4, 0]);
    Ok(())
}

#[test]
fn cylinders_on_one_irrational_axis_share_their_wall() -> Result<()> {
    let rod = Shape::cylinder([0, 0, 0], [1, 1, 0], 1)? | Shape::cylinder([3, 3, 0], [-2, -2, 0], 1)?;
    assert_eq!(counts(&literal(&rod)), [1, 3, 2, 0]);
    Ok(())
}

#[test]
fn floats_and_text_mean_their_decimals() -> Result<()> {
    let tenth = Rational::from((1, 10));
    assert_eq!(
        [0.1.to_rational()?, 0.1f32.to_rational()?, "1/10".to_rational()?, "1e-1".to_rational()?],
        [&tenth; 4].map(Clone::clone)
    );
    assert_eq!((-1.25e3).to_rational()?, -1250);
    Ok(())
}

#[test]
fn numbers_that_describe_nothing_are_refused_at_once() {
    let refused = [
        Shape::sphere([0.0, f64::NAN, 0.0], 1),
        Shape::sphere([0, 0, 0], f64::INFINITY),
        Shape::sphere([0, 0, 0], -1),
        Shape::sphere([0, 0, 0], "one"),
        Shape::sphere([0, 0, 0], "1/0"),
        Shape::sphere([0, 0, 0], 1e300),
        Shape::cuboid([0, 0, 0], [1, 0, 1]),
        Shape::cylinder([0, 0, 0], [0, 0, 0], 1),
        Shape::cone([0, 0, 0], [0, 0, 1], [0, 0]),
        Shape::torus([0, 0, 0], [0, 0, 0], 2, 1),
        Shape::polyhedron([[0, 0, 0]], [[0, 0, 1]; 4]),
        Shape::pipe([[0, 0, 0]], 1, 0, 1),
        Shape::extrusion(&Profile::new(), 1),
        Profile::new().line_to([1, 1]).and_then(|profile| Shape::extrusion(&profile, 1)),
        cube([0; 3], 1).rotated([0, 0, 1], f64::NAN),
        Transform::scaling([1, 0, 1]).map(|map| cube([0; 3], 1).transformed(&map)),
    ];
    for (case, result) in refused.into_iter().enumerate() {
        assert!(matches!(result, Err(Error::Invalid(_))), "case {case}: {result:?}");
    }
}

#[test]
fn rotations_that_fractions_can_give_are_exact() -> Result<()> {
    let turned = |axis: [i32; 3], degrees| Transform::rotation(axis, degrees);
    assert_eq!(turned([0, 0, 5], 90.0)?, Transform::from_rows([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0]])?);
    assert_eq!(turned([1, 1, 1], -240.0)?, Transform::from_rows([[0, 0, 1, 0], [1, 0, 0, 0], [0, 1, 0, 0]])?);
    assert_eq!(turned([1, 1, 0], 180.0)?, Transform::from_rows([[0, 1, 0, 0], [1, 0, 0, 0], [0, 0, -1, 0]])?);
    assert_eq!(turned([1, 2, 3], 37.0)?.then(&turned([1, 2, 3], -37.0)?), Transform::identity());
    assert_close(turned([0, 0, 1], 30.0)?.rows()[1][0].to_f64(), 0.5);
    Ok(())
}

#[test]
fn a_shear_and_a_mirror_scale_the_volume_by_their_determinant() -> Result<()> {
    let map =
        Transform::from_rows([[2, 1, 0, 5], [0, 1, 3, 0], [0, 0, 1, 0]])?.then(&Transform::reflection([1, 0, 0])?);
    let image = solid(&Shape::torus([0, 0, 0], [0, 0, 1], 3, 1)?.transformed(&map));
    assert_close(image.volume(), 12.0 * PI * PI);
    assert_close(image.centroid()[0], -5.0);
    Ok(())
}

#[test]
fn a_long_chain_overflows_no_stack_and_a_doubling_tree_is_refused() {
    let (mut chain, mut doubled) = (cube([0; 3], 1), cube([0; 3], 1));
    (0..200_000).for_each(|_| chain |= Shape::empty());
    assert_close(solid(&chain).volume(), 1.0);
    (0..80).for_each(|_| doubled = &doubled | &doubled);
    assert!(matches!(doubled.evaluate(), Err(Error::Invalid(cause)) if cause.contains("limit")));
}

#[test]
fn a_half_space_alone_is_unbounded() -> Result<()> {
    assert_eq!(Shape::half_space([0, 0, 1], 0)?.evaluate().err(), Some(Error::Unbounded));
    Ok(())
}
