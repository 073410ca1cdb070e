use rand::{Rng, SeedableRng};

use super::*;
use crate::polynomial::Multi;
use crate::solve::Solutions;
use crate::text::Statements;

fn system(text: &str) -> System {
    let statements = Statements::parse(text).unwrap();
    System::new(statements.variables.len(), statements.equations().unwrap())
}

#[track_caller]
fn assert_matches_exact(system: &System, tolerance: f64) {
    let Solutions::Finite(exact) = system.solve().unwrap() else { panic!("{system:?}") };
    let mut real = solve(system).unwrap().unwrap();
    real.retain(|root| root.iter().all(|x| x.im == 0.0));
    assert_eq!(real.len(), exact.real_roots().len());
    for expected in exact.real_roots().iter().map(|root| root.decimals(17)) {
        let near = |(x, text): (&Complex<f64>, &String)| {
            (x.re - text.parse::<f64>().unwrap()).abs() <= tolerance * (1.0 + x.re.abs())
        };
        assert!(real.iter().any(|root| root.iter().zip(&expected).all(near)), "{expected:?} in {real:?}");
    }
}

#[test]
fn dense_random_systems() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(12);
    for (variables, degree) in [(1, 9), (2, 2), (2, 5), (3, 2), (3, 3), (4, 2)].into_iter().cycle().take(18) {
        let mut poly = |_| {
            Multi::new(
                variables,
                monomials(variables, degree).into_iter().map(|term| (term, random.random_range(-99..99).into())),
            )
        };
        assert_matches_exact(&System::new(variables, (0..variables).map(&mut poly).collect::<Vec<_>>()), 1e-9);
    }
}

#[test]
fn roots_at_infinity_shared_coordinates_and_extra_equations() {
    for text in [
        "x y - 1\nx y + x - 3",
        "x^2 - 1\ny^2 - 1\nz^2 - 4",
        "x^2 + y^2 + z^2 - 4\n(x - 1)^2 + y^2 + z^2 - 4\nx^2 + (y - 1)^2 + z^2 - 3",
        "x^2 - 1\ny^2 - 1\nx - y",
        "x^2 + y^2 - 1e12\nx y - 1e11",
    ] {
        assert_matches_exact(&system(text), 1e-9);
    }
}

#[test]
fn a_multiple_root_is_found_once_and_roughly() {
    assert_matches_exact(&system("x^3 - 3x y + y^3\nx - y"), 1e-6);
    assert_matches_exact(&system("x^2 + y^2 - 1\n(x - 2)^2 + y^2 - 1"), 1e-6);
}

#[test]
fn a_zero_coordinate_is_not_noise() {
    assert_eq!(solve(&system("x^2\ny^2")), Ok(Some(vec![vec![0.0.into(); 2]])));
}

#[test]
fn what_doubles_cannot_do_is_an_error() {
    assert_eq!(solve(&system("(x - 1)(x - 1 - 1e-30)")), Err(Unsolved::IllConditioned { found: 1, count: 2 }));
    assert_eq!((solve(&system("x y")), solve(&system("x\nx - 1"))), (Ok(None), Ok(Some(Vec::new()))));
    assert!(solve(&system("x^30 - 1\ny^30 - 1")).unwrap_err().to_string().contains("1830 rows"));
}

#[test]
fn a_quadratic_matrix_polynomial_with_a_singular_leading_matrix() {
    // The determinant of [[x² - 1, 1], [3x - 3, x]] is (x - 1)(x² + x - 3).
    let coefficients = [[-1.0, 1.0, -3.0, 0.0], [0.0, 0.0, 3.0, 1.0], [1.0, 0.0, 0.0, 0.0]]
        .map(|entries| DMatrix::from_row_slice(2, 2, &entries));
    let mut values: Vec<_> =
        MatrixPolynomial::new(coefficients.into()).eigenvalues().iter().map(|value| value.re).collect();
    values.sort_by(f64::total_cmp);
    let expected = [(-1.0 - 13f64.sqrt()) / 2.0, 1.0, (13f64.sqrt() - 1.0) / 2.0];
    assert!(values.len() == 3 && values.iter().zip(expected).all(|(value, expected)| (value - expected).abs() < 1e-12));
}
