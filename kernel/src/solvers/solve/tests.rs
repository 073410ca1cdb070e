use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;

use super::*;
use crate::number::{Bits, Complex, Sign};
use crate::point::CurvePair;
use crate::text::Statements;

const F1: &str = "1 + 2x - 2x^2 y - 5x y + x^2 + 3x^3 y\n2 + 6x - 6x^2 y - 11x y + 4x^2 + 5x^3 y";
const F2: &str = "x^3 - 3x^2 + 3x - y^2 + 2y - 2\nx - y";
const F3: &str = "x^3 - 3x y + y^3\nx - y";
const F4: &str = "x^2 + y^2 + z^2 = 1\n(x - 2)^2 + y^2 + z^2 = 1";

fn system(text: &str) -> System {
    let statements = Statements::parse(text).unwrap();
    System::new(statements.variables.len(), statements.equations().unwrap())
}

fn plane(text: &str) -> Multi {
    Statements::parse(&format!("x, y\n0\n{text}")).unwrap().equations().unwrap().remove(0)
}

fn finite(system: &System, engine: Engine) -> Representation {
    match system.solve_with(engine).unwrap() {
        Solutions::Finite(roots) => roots,
        other => panic!("{engine:?}: {other:?}"),
    }
}

fn points(roots: &Representation, digits: u32) -> Vec<String> {
    let mut points: Vec<_> = roots.real_roots().iter().map(|root| root.decimals(digits).join(" ")).collect();
    points.sort();
    points
}

/// What every engine says, which must be the same.
fn verdict(system: &System, digits: u32) -> String {
    let of = |engine| match system.solve_with(engine).unwrap() {
        Solutions::Finite(roots) => {
            assert!(system.polynomials().iter().all(|poly| roots.satisfies(poly)), "{engine:?}: {system:?}");
            format!("{}: {}", roots.count(), points(&roots, digits).join(", "))
        }
        other => format!("{other:?}"),
    };
    let verdict = of(Engine::Groebner);
    assert_eq!(of(Engine::Toric), verdict, "{system:?}");
    let count = system.count_roots().unwrap().map_or("Infinite".into(), |count| format!("{count}:"));
    assert!(verdict.replace("Empty", "0:").starts_with(&count), "{system:?}");
    assert!(system.variables() > 2 || of(Engine::Planar) == verdict, "{system:?}");
    verdict
}

#[track_caller]
fn assert_solves(text: &str, expected: &str) {
    assert_eq!(verdict(&system(text), 3), expected, "{text}");
}

#[test]
fn f1_has_two_isolated_roots_and_a_line() {
    assert_solves(F1, "Infinite");
    let witnesses = system(F1).witnesses().unwrap().unwrap();
    let (on_line, isolated): (Vec<_>, Vec<_>) = witnesses.roots().into_iter().partition(|root| {
        root.sign(&plane("x + 1"), &plane("1")).unwrap() == Complex { re: Sign::Zero, im: Sign::Zero }
    });
    assert!(!on_line.is_empty() && isolated.len() == 2);
    assert!(["1.00 1.00", "0.143 1.75"].iter().all(|point| points(&witnesses, 3).contains(&point.to_string())));
    assert_eq!(mixed_volume(system(F1).polynomials()), Ok(4));
}

#[test]
fn f2_and_f3_meet_a_line_at_a_cusp_and_at_a_node() {
    assert_solves(F2, "2: 1.00 1.00, 2.00 2.00");
    assert_solves(F3, "2: 0 0, 1.50 1.50");
}

#[test]
fn f4_tangent_spheres_share_two_complex_lines_through_their_contact() {
    assert_solves(F4, "Infinite");
    let witnesses = system(F4).witnesses().unwrap().unwrap();
    assert!(
        witnesses.count() >= 2 && system("x - 1\ny^2 + z^2").polynomials().iter().all(|poly| witnesses.satisfies(poly))
    );
    assert_solves(&format!("{F4}\n2x * 2y = 2(x - 2) * 2y\n2x * 2z = 2(x - 2) * 2z"), "1: 1.00 0 0");
}

#[test]
fn f5_to_f8_conics_with_long_coefficients() {
    let ellipse = "(x - 1/{A})^2 + 4y^2 = 4";
    for (bits, other, complex, real) in [
        (309, "{A}x + {B}y = 1", 2, 2),
        (402, "{B}x - {A}y = {B}", 2, 2),
        (54, "x^2 + 4(y - 5{B}/{A})^2 = 1", 2, 0),
        (97, "4x^2 + {B}x y/{A} + y^2 = 4", 4, 4),
    ] {
        let text = format!("{ellipse}\n{other}")
            .replace("{A}", &format!("(2^{bits} - 1)"))
            .replace("{B}", &format!("(2^{bits} - 3^20)"));
        let verdict = verdict(&system(&text), 40);
        assert!(verdict.starts_with(&format!("{complex}:")), "{verdict}");
        assert_eq!(finite(&system(&text), Engine::Toric).real_roots().len(), real);
    }
}

#[test]
fn systems_that_are_not_square_or_not_consistent() {
    assert_solves("x^2 - 1\ny^2 - 1\nx - y", "2: -1.00 -1.00, 1.00 1.00");
    assert_solves("x^2 - 1\ny^2 - 1\nx + y - 1", "Empty");
    assert_solves("x + y\nx + y - 1", "Empty");
    assert_solves("x y - 1\nx", "Empty");
    assert_solves("x + y + z\nx + y + z - 1", "Empty");
    assert_solves("x y z - 1\nx + y", "Infinite");
    assert_solves("x, y\n0\nx - 1, 2x - 2", "Infinite");
    assert_solves("x y\nx (y - 1)\nx (x + y)", "Infinite");
    assert_solves("x y\ny z\nz x", "Infinite");
    assert_solves("x y\n(x - 1) y\nx (x + y - 2)", "2: 0 0, 2.00 0");
}

#[test]
fn constants_and_one_variable() {
    assert_solves("x - x", "Infinite");
    assert_solves("x\n3", "Empty");
    assert_solves("0", "1: ");
    assert_solves("x^2 (x^2 - 2)^3 (x^2 + 1)\n0", "5: -1.41, 0, 1.41");
    assert_solves("x^2 - 1\nx^3 - 1", "1: 1.00");
}

#[test]
fn multiple_roots_of_every_shape() {
    assert_solves("x^2\ny^2\nz^2", "1: 0 0 0");
    assert_solves("x^2\nx y\ny^2", "1: 0 0");
    assert_solves("(x^2 - 2)^2\n(y^2 - 2)^2", "4: -1.41 -1.41, -1.41 1.41, 1.41 -1.41, 1.41 1.41");
    assert_solves("x^2 (x - 1)\nx y\ny^3 + x y", "2: 0 0, 1.00 0");
    assert_solves(
        "x^2 + y + z - 1\nx + y^2 + z - 1\nx + y + z^2 - 1",
        "5: -2.41 -2.41 -2.41, 0 0 1.00, 0 1.00 0, 0.414 0.414 0.414, 1.00 0 0",
    );
}

#[test]
fn roots_that_agree_to_a_hundred_digits() {
    let expected = format!("2: 1.{0}0 1.{0}0, 1.{0}1 1.{0}1", "0".repeat(99));
    assert_eq!(verdict(&system("(x - 1)(y - 1 - 1e-100)\nx - y"), 101), expected);
}

#[test]
fn a_component_in_a_coordinate_plane_gets_a_witness() {
    let witnesses = system("x (x - 1)\nx (1 + x y)").witnesses().unwrap().unwrap();
    assert!(witnesses.count() > 1 && points(&witnesses, 1).contains(&"1 -1".into()));
}

fn random_poly(random: &mut ChaCha8Rng, variables: usize, degree: u32) -> Multi {
    let terms = (0..random.random_range(2..6)).map(|_| {
        let mut exponents = crate::polynomial::Exponents::from_elem(0, variables);
        (0..random.random_range(0..=degree)).for_each(|_| exponents[random.random_range(0..variables)] += 1);
        (exponents, Rational::from(random.random_range(-2..=2)))
    });
    Multi::new(variables, terms)
}

/// Small sparse coefficients make every kind of degeneracy common.
#[test]
fn the_engines_agree_on_random_systems() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut kinds = std::collections::BTreeSet::new();
    for round in 0..300 {
        let (variables, degree) = if round % 6 == 0 { (3, 2) } else { (2, 4) };
        let count = variables + usize::from(round % 7 == 0);
        let system =
            System::new(variables, (0..count).map(|_| random_poly(&mut random, variables, degree)).collect::<Vec<_>>());
        kinds.insert(verdict(&system, 30).split(':').next().unwrap().to_owned());
    }
    assert!(["Empty", "Infinite", "1", "6"].iter().all(|kind| kinds.contains(*kind)), "{kinds:?}");
}

#[test]
fn hybrid_points_convert_to_the_roots_of_the_toric_engine() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut converted = 0;
    for _ in 0..40 {
        let curves = ["y^3 + x", "y^3 - 2y + x^2"].map(|leading| &plane(leading) + &random_poly(&mut random, 2, 2));
        let [f, g] = curves.each_ref().map(|curve| curve.to_poly2().into());
        let Solutions::Finite(roots) = System::new(2, curves).solve_with(Engine::Toric).unwrap() else { continue };
        let mut found: Vec<_> = CurvePair::intersect(&f, &g).iter().map(|point| roots.find(point).unwrap()).collect();
        found.sort_by(|a, b| a.parameter(Bits(0)).mid().total_cmp(b.parameter(Bits(0)).mid()));
        assert!(found.iter().map(|root| root.decimals(30)).eq(roots.real_roots().iter().map(|root| root.decimals(30))));
        assert!(
            roots.find(&crate::point::Point::new(Rational::from((1, 97)).into(), Rational::new().into())).is_none()
        );
        converted += found.len();
    }
    assert!(converted > 50);
}

#[test]
fn exact_signs_of_both_parts_at_complex_roots() {
    // x = ±i √2 and y = 1 + x.
    let roots = finite(&system("x^2 + 2\ny - x - 1"), Engine::Toric).roots();
    let upper = roots.iter().find(|root| root.sign(&plane("x"), &plane("1")).unwrap().im == Sign::Positive).unwrap();
    let sign = |above, below| upper.sign(&plane(above), &plane(below)).map(|sign| [sign.re, sign.im]);
    assert_eq!(sign("y - 1", "1"), Some([Sign::Zero, Sign::Positive]));
    assert_eq!(sign("y - 1 - 1e-80", "1"), Some([Sign::Negative, Sign::Positive]));
    assert_eq!(sign("x", "1 - y"), Some([Sign::Negative, Sign::Zero]));
    assert_eq!(sign("y^2 - 2y + 3", "x"), Some([Sign::Zero, Sign::Zero]));
    assert_eq!(sign("1", "y^2 - 2y + 3"), None);
}

#[test]
fn points_of_different_systems_compare_exactly() {
    let [a, b, near] = ["x^2 - 2\ny^2 - 3", "x y = (x + y)^2/2 - 5/2\nx^4 = 4", "x^2 - 2 - 1e-90\ny^2 - 3"]
        .map(|text| finite(&system(text), Engine::Groebner));
    let corner = |roots: &Representation| roots.real_roots_in(&[[1.into(), 2.into()], [1.into(), 2.into()]]).remove(0);
    assert!([&b, &near].map(|other| corner(&a).as_complex().coincides(corner(other).as_complex())) == [true, false]);
    assert!(corner(&a).compare(&corner(&near), 0).is_lt() && corner(&a).compare(&corner(&near), 1).is_eq());
    assert_eq!(
        [plane("x^2 y^2 - 6"), plane("x^2 - 2 - 1e-90")].map(|poly| corner(&a).sign(&poly)),
        [Sign::Zero, Sign::Negative]
    );
    let others = finite(&system("x^2 + 2\ny^2 - 7"), Engine::Planar).roots();
    assert_eq!(b.roots().iter().filter(|root| others.iter().any(|other| root.coincides(other))).count(), 4);
}

#[test]
fn mixed_volumes_of_known_families() {
    let volume = |text| mixed_volume(system(text).polynomials()).unwrap();
    assert_eq!(volume("(1 + x + y)^3\n(1 + x + y)^4"), 12);
    assert_eq!(volume("(1 + x)^2 (1 + y)^3\n(1 + x)^5 (1 + y)"), 17);
    assert_eq!(volume("x y - 1\nx^2 y^2 - 3"), 0);
    assert_eq!(volume("a + b + c + d\na b + b c + c d + d a\na b c + b c d + c d a + d a b\na b c d - 1"), 16);
}

#[test]
fn a_reduced_representation_has_low_degrees_and_the_same_points() {
    let roots = finite(&system("y^2 - x^3\n(x - 1)(y - x^2) + y^2"), Engine::Planar);
    let reduced = roots.reduced();
    assert!(reduced.numerators().iter().all(|numerator| numerator.degree() < roots.count()));
    assert_eq!(points(&reduced, 20), points(&roots, 20));
}

#[test]
fn a_large_system_is_refused_with_its_size_unless_it_is_sparse() {
    let dense = system(
        &(2..8)
            .map(|k| format!("(a + {k}b + {k}^2 c + d/{k} + e/{k}^2 + {k}^3 f + 1)^5 + a^5 + f\n"))
            .collect::<String>(),
    );
    assert!(dense.solve().unwrap_err().to_string().contains("up to 15625 rows, and the limit is 1024"));
    assert!(dense.solve_with(Engine::Toric).unwrap_err().to_string().contains("up to 1947792 rows"));
    assert_eq!(dense.solve_with(Engine::Planar).unwrap_err(), Refusal::NotPlanar(6));
    assert_eq!(points(&finite(&system("x - 2\ny - x^50\nz y^50 - 1"), Engine::Groebner), 2), ["2.0 1.1e15 2.7e-753"]);
}
