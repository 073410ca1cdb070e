use std::sync::Arc;

use selvedge_kernel::meter::Meter;
use selvedge_kernel::point::Point;
use selvedge_kernel::polynomial::{Form, Poly, Poly2, RationalMap};
use selvedge_kernel::roots::{Algebraic, real_roots};

use crate::{Overlap, Sections, SpacePoint};

fn plane(coefficients: [i64; 4]) -> Form {
    Form::linear(coefficients.map(Into::into))
}

fn largest_root(coefficients: &[i128]) -> Algebraic {
    real_roots(&Poly::new(coefficients.iter().copied())).pop().unwrap()
}

/// The point `(u, u, 0)`, through a chart of the plane `z = 0` or of the plane `x = y`.
fn on_diagonal(u: Algebraic, flat: bool) -> SpacePoint {
    let (first, second, one) =
        (Poly2::in_u(Poly::new([0, 1])), Poly2::in_v(&Poly::new([0, 1])), Poly2::in_u(Poly::one()));
    let (coordinates, v) = match flat {
        true => ([first, second, Poly2::default(), one], u.clone()),
        false => ([first.clone(), first, second, one], largest_root(&[0, 1])),
    };
    SpacePoint::new(Arc::new(RationalMap::new(coordinates)), Point::new(u, v))
}

fn ball_of_radius_two() -> Form {
    let [x, y, z, w] = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 2]].map(plane).map(|form| &form * &form);
    &(&(&x + &y) + &z) - &w
}

#[test]
fn a_transversal_vertex_is_identified_without_algebra_and_any_other_with_it() {
    let [a, b] = [true, false].map(|flat| on_diagonal(largest_root(&[-2, 0, 1]), flat));
    let surfaces = [plane([0, 0, 1, 0]), plane([1, -1, 0, 0]), ball_of_radius_two()];
    let meter = Meter::new(None);
    assert_eq!(meter.run(|| a.coincides(&b, &surfaces.each_ref())), Ok(true));
    assert_eq!(meter.closed_forms(), 0);
    assert_eq!(meter.run(|| a.coincides(&b, &[])), Ok(true));
    assert!(meter.closed_forms() > 0 && meter.rungs().rur == 0);
}

#[test]
fn a_miss_of_1e_minus_37_is_a_miss() {
    let scale = 10i128.pow(37);
    let (exact, near) =
        (on_diagonal(largest_root(&[-2, 0, 1]), true), on_diagonal(largest_root(&[-2 * scale - 1, 0, scale]), false));
    assert!(!exact.coincides(&near, &[]));
    assert!(exact.lies_on(&ball_of_radius_two()) && !near.lies_on(&ball_of_radius_two()));
}

/// The points at a distance of `radius` from `centre`, measured along the first `axes` axes.
fn round(centre: [i64; 3], radius: i64, axes: usize) -> Form {
    let square = |coefficients: [i64; 4]| &plane(coefficients) * &plane(coefficients);
    let offset =
        |axis: usize| square(std::array::from_fn(|i| if i == 3 { -centre[axis] } else { i64::from(i == axis) }));
    &(1..axes).fold(offset(0), |sum, axis| &sum + &offset(axis)) - &square([0, 0, 0, radius])
}

/// The sections of the plane `y = 0`.
fn sections(surfaces: &[&Form]) -> Result<Sections, Overlap> {
    let line = Poly::new([0, 1]);
    let map =
        RationalMap::new([Poly2::in_u(line.clone()), Poly2::default(), Poly2::in_v(&line), Poly2::in_u(Poly::one())]);
    Sections::new(&Arc::new(map), surfaces.iter().copied())
}

fn positions(points: &[SpacePoint]) -> Vec<[f64; 3]> {
    points.iter().map(|point| point.rough().map(|coordinate| (coordinate.mid() * 1e6).round() / 1e6)).collect()
}

#[test]
fn surfaces_that_overlap_or_are_tangent_along_a_line() {
    assert_eq!(sections(&[&plane([1, 0, 0, 0]), &plane([0, -3, 0, 0])]).err(), Some(Overlap { surface: 1 }));
    let rods = sections(&[&round([1, 2, 0], 2, 2), &round([1, 2, 0], 3, 2), &round([1, 2, 0], 1, 2)]).unwrap();
    assert_eq!([0, 1, 2].map(|rod| rods.is_tangent_along_curve(rod)), [true, false, false]);
}

#[test]
fn two_balls_share_a_circle_with_a_plane_only_if_it_is_real() {
    let balls = [round([0, 4, 0], 5, 3), round([0, 0, 0], 3, 3), round([0, 5, 0], 4, 3), round([0, -5, 0], 4, 3)];
    let circles = sections(&balls.each_ref()).unwrap();
    assert_eq!([[0, 1], [1, 2], [2, 3]].map(|pair| circles.overlap(pair)), [true, false, false]);
}

#[test]
fn a_ball_touches_a_plane_at_one_point_which_is_regular() {
    let (ball, floor) = (round([1, 2, 3], 2, 3), plane([0, 1, 0, 0]));
    let points = sections(&[&ball]).unwrap().singular_points(0);
    assert_eq!(positions(&points), [[1.0, 0.0, 3.0]]);
    assert!(points[0].is_tangency_of([&ball, &floor]) && !points[0].is_singular_on(&ball));
    assert!(!points[0].is_tangency_of([&ball, &plane([1, 0, 0, -1])]));
    assert!(points[0].is_singular_on(&round([1, 0, 0], 0, 2)));
}

#[test]
fn a_circle_is_tangent_to_one_plane_and_crosses_another() {
    let (ball, floor, walls) =
        (round([0, 4, 0], 5, 3), plane([0, 1, 0, 0]), [plane([1, 7, 0, -3]), plane([1, 7, 0, -1])]);
    let curves = sections(&[&ball, &walls[0], &walls[1]]).unwrap();
    let tangent = |wall: usize| -> Vec<_> {
        let crossings = curves.crossings([0, wall + 1]);
        crossings.iter().map(|point| point.has_common_tangent([&floor, &ball, &walls[wall]])).collect()
    };
    assert_eq!([0, 1].map(tangent), [vec![true], vec![false, false]]);
}
