use super::*;
use crate::meter::Meter;
use crate::polynomial::Poly;

/// `rows[j][i]` is the coefficient of `u^i v^j`.
fn curve(rows: &[&[i64]]) -> Arc<Poly2> {
    Arc::new(Poly2::new(rows.iter().map(|row| Poly::new(row.iter().copied()))))
}

fn assert_points(points: &[Point], expected: &[[f64; 2]]) {
    assert_eq!(points.len(), expected.len());
    for (point, expected) in points.iter().zip(expected) {
        let found = point.enclose(Double).unwrap().map(Interval::mid);
        assert!((found[0] - expected[0]).hypot(found[1] - expected[1]) < 1e-10, "{found:?} is not {expected:?}");
    }
}

#[test]
fn a_generic_crossing_needs_no_exact_sign() {
    let (circle, other) = (curve(&[&[-4, 0, 1], &[], &[1]]), curve(&[&[-2, -2, 1], &[-2], &[1]]));
    let meter = Meter::new(None);
    let points = meter.run(|| CurvePair::intersect(&circle, &other)).unwrap();
    let (low, high) = ((1.0 - 7f64.sqrt()) / 2.0, (1.0 + 7f64.sqrt()) / 2.0);
    assert_points(&points, &[[low, high], [high, low]]);
    assert_eq!((meter.closed_forms(), meter.rungs().sturm, meter.rungs().rur), (1, 0, 0));
}

#[test]
fn only_a_root_of_degree_three_or_more_is_isolated_and_needs_a_representation() {
    let (cubic, line, meter) = (curve(&[&[-2, 0, 0, 1], &[1]]), curve(&[&[0, 1], &[-1]]), Meter::new(None));
    let points = meter.run(|| CurvePair::intersect(&curve(&[&[-3, 0, 0, 1], &[1]]), &line)).unwrap();
    assert_eq!((meter.rungs().sturm, meter.rungs().rur), (1, 0));
    assert_eq!(meter.run(|| [&cubic, &line].map(|other| points[0].lies_on(other))), Ok([false, true]));
    assert!(meter.rungs().rur > 0);
}

#[test]
fn points_above_one_abscissa_get_a_sheared_representation() {
    // u² + v² = 5 and 2u² + v² = 7 meet at (±√2, ±√3).
    let points = CurvePair::intersect(&curve(&[&[-5, 0, 1], &[], &[1]]), &curve(&[&[-7, 0, 2], &[], &[1]]));
    let (u, v) = (2f64.sqrt(), 3f64.sqrt());
    assert_points(&points, &[[-u, -v], [-u, v], [u, -v], [u, v]]);
    let product_squared = curve(&[&[-6], &[], &[0, 0, 1]]);
    let big = 1_000_000_000_000_000_000;
    let nearly = &(&*product_squared * &curve(&[&[big]])) * &curve(&[&[big]]);
    let nearly = &(&nearly * &curve(&[&[big]])) + &curve(&[&[], &[1]]);
    for (point, sign) in points.iter().zip([Sign::Negative, Sign::Positive].into_iter().cycle()) {
        assert_eq!(point.sign(&product_squared), Sign::Zero);
        assert_eq!(point.sign(&nearly), sign);
    }
}

#[test]
fn tangent_conics_meet_once_at_each_contact() {
    // v = u² - 1 touches u² + v² = 3/4 at u = ±√(1/2).
    let points = CurvePair::intersect(&curve(&[&[1, 0, -1], &[1]]), &curve(&[&[-3, 0, 4], &[], &[4]]));
    assert_points(&points, &[[-0.5f64.sqrt(), -0.5], [0.5f64.sqrt(), -0.5]]);
}

#[test]
fn a_shared_asymptote_is_no_intersection() {
    assert_points(&CurvePair::intersect(&curve(&[&[-1], &[-2, 0, 1]]), &curve(&[&[-3], &[-2, 0, 1]])), &[]);
}

#[test]
fn one_point_from_two_curves_has_equal_heights() {
    let u = crate::roots::real_roots(&Poly::new([-2, 0, 1])).pop().unwrap();
    let on_circle = points_above(&u, &curve(&[&[-5, 0, 1], &[], &[1]]));
    let on_hyperbola = points_above(&u, &curve(&[&[-1, 0, -1], &[], &[1]]));
    assert_eq!(on_circle[1].compare_heights(&on_hyperbola[1]), Ordering::Equal);
    assert_eq!(on_circle[0].compare_heights(&on_hyperbola[1]), Ordering::Less);
}

#[test]
fn candidate_roots_over_fields_of_low_and_high_degree() {
    for degree in [3, 16] {
        // At a real root of u^n = 2, t² = u^(n - 1) + 1.
        let power = |n: usize, constant: i64| Poly::new([vec![constant], vec![0; n - 1], vec![1]].concat());
        let u = crate::roots::real_roots(&power(degree, -2)).pop().unwrap();
        let point = points_above(&u, &curve(&[&[0, -1], &[1]])).remove(0);
        let coefficients = [-&power(degree - 1, 1), Poly::default(), Poly::one()].map(Poly2::in_u);
        let roots = point.rur().candidate_roots(&coefficients.each_ref()).unwrap();
        let expected = ((1.0 - 1.0 / degree as f64).exp2() + 1.0).sqrt();
        assert!(roots.iter().any(|root| (root.enclose(Double).mid() - expected).abs() < 1e-9));
    }
}
