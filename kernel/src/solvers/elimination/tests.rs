use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;

use super::*;
use crate::modular::{Dice, Echelon};
use crate::polynomial::subresultants;
use crate::polynomial::{Multi, Poly2};
use crate::resultant::*;
use crate::text::{Statements, surface};

const METHODS: [Interpolation; 3] = [Interpolation::Automatic, Interpolation::Dense, Interpolation::Sparse];

fn polys(text: &str) -> Vec<Multi> {
    Statements::parse(text).unwrap().equations().unwrap()
}

fn random_poly(random: &mut ChaCha8Rng, [m, n, total]: [u32; 3], size: i32) -> Multi {
    let powers = (0..=m).flat_map(|i| (0..=n).map(move |j| [i, j])).filter(|[i, j]| i + j <= total);
    Multi::new(2, powers.map(|powers| (powers[..].into(), random.random_range(-size..=size).into())))
}

#[test]
fn a_vandermonde_determinant_by_each_method() {
    let rows: Vec<_> =
        ["a", "b", "c", "(d/3)"].iter().map(|x| polys(&format!("a,b,c,d\n0\n1, {x}, {x}^2, {x}^3"))).collect();
    let expected = polys("(b - a)(c - a)(d/3 - a)(c - b)(d/3 - b)(d/3 - c)").remove(0);
    assert!(METHODS.iter().all(|&method| determinant(&rows, method) == expected));
    assert!(
        METHODS.iter().all(|&method| determinant(&[rows[0][..2].to_vec(), rows[0][..2].to_vec()], method).is_zero())
    );
}

#[test]
fn a_determinant_in_twenty_five_variables_is_sparse() {
    let rows: Vec<Vec<_>> = (0..5).map(|i| (0..5).map(|j| Multi::variable(25, 5 * i + j)).collect()).collect();
    let expanded = determinant(&rows, Interpolation::Automatic);
    assert!(expanded.terms().len() == 120 && expanded.terms().filter(|(_, c)| **c == -1).count() == 60);
}

#[test]
fn sylvester_agrees_with_the_subresultant_chain_and_with_macaulay() {
    let mut random = ChaCha8Rng::seed_from_u64(8);
    for round in 0..60 {
        let [f, g] = [[2, 1 + round % 4, 4], [3, 1 + round % 3, 5]]
            .map(|degrees| random_poly(&mut random, degrees, 1 + round as i32 % 2 * 99));
        if f.degree_in(1) == 0 || g.degree_in(1) == 0 {
            continue;
        }
        let resultant = sylvester(&f, &g, 1, METHODS[round as usize % 3]);
        let lowest =
            subresultants(&f.to_poly2(), &g.to_poly2()).into_iter().next().filter(|link| link.rows().len() == 1);
        assert_eq!(resultant.to_poly2().primitive(), lowest.unwrap_or_default().primitive());
        assert_eq!(macaulay(&[f, g], &[1], Interpolation::Dense), resultant);
    }
}

#[test]
fn packed_remainders_give_what_primes_give() {
    let mut random = ChaCha8Rng::seed_from_u64(19);
    for round in 0..60 {
        let [mut f, mut g] =
            [3 + round % 3, 3 + round % 4].map(|n| random_poly(&mut random, [3, n, n], 1 << (round % 30)));
        if round % 10 == 0 {
            [f, g] = [&f, &g].map(|poly| poly * &polys("x + y")[0]);
        }
        let expected = sylvester(&f, &g, 1, Interpolation::Dense);
        assert_eq!(sylvester(&f, &g, 1, Interpolation::Automatic), expected);
        assert_eq!(Poly2::in_u(eliminant(&f.to_poly2(), &g.to_poly2())).primitive(), expected.to_poly2().primitive());
    }
}

#[test]
fn euclid_gives_the_determinant_even_if_leading_terms_vanish() {
    let (mut random, field) = (ChaCha8Rng::seed_from_u64(9), Dice::new(0).field());
    for _ in 0..2000 {
        let [a, b] =
            [(); 2].map(|()| (0..random.random_range(1..6)).map(|_| random.random_range(0..3)).collect::<Vec<u64>>());
        let rows = |poly: &[u64], count: usize| -> Vec<Vec<_>> {
            (0..count)
                .map(|k| [vec![0; k], poly.iter().rev().copied().collect(), vec![0; count - 1 - k]].concat())
                .collect()
        };
        let matrix = [rows(&a, b.len() - 1), rows(&b, a.len() - 1)].concat();
        assert_eq!(resultant_modulo(field, a, b), Echelon::determinant(field, matrix));
    }
}

#[test]
fn macaulay_and_dixon_eliminate_two_variables() {
    // The second system's extraneous minor is identically zero.
    let sums = polys("x^2 - 2\ny^2 - 3\nx + y - a\na^4 - 10a^2 + 1");
    let products = polys("x y - 1\nx^2 - a\ny^2 - b\n(a b - 1)^2");
    for method in METHODS {
        assert_eq!(macaulay(&sums[..3], &[1, 2], method), sums[3]);
        assert_eq!(macaulay(&products[..3], &[2, 3], method), products[3]);
        let saddle = polys("s - x\nt - y\ns t - z\nx y - z");
        let found = dixon(&[0, 1, 2].map(|i| saddle[i].clone()), [0, 1], method);
        assert!(found == saddle[3] || found == -&saddle[3]);
    }
}

fn value(poly: &Multi, point: &[Rational]) -> Rational {
    poly.substitute(&point.iter().map(|x| Multi::constant(0, x)).collect::<Vec<_>>()).as_constant().unwrap()
}

/// The paper gives 10 terms for the first row, but a quartic has 35.
#[test]
fn the_papers_table_of_degrees_and_terms() {
    let mut random = ChaCha8Rng::seed_from_u64(10);
    for (shape, degree, terms) in
        [([2, 2, 2], 4, 35), ([3, 3, 3], 9, 220), ([2, 2, 4], 8, 165), ([3, 3, 6], 18, 1330), ([3, 4, 7], 24, 2925)]
    {
        let w = random_poly(&mut random, shape, 9);
        let fractions = [(); 3].map(|()| [random_poly(&mut random, shape, 9), w.clone()]);
        let implicit = implicitize(&fractions).unwrap();
        assert_eq!((implicit.degree(), implicit.terms().len()), (degree, terms));
        let at = [2.into(), (-3).into()];
        assert_eq!(value(&implicit, &fractions.map(|[a, b]| value(&a, &at) / value(&b, &at))), 0);
    }
}

#[test]
fn base_points_common_factors_and_improper_parameters() {
    for (parametric, implicit) in [
        ("x = 2s/(1 + s^2 + t^2)\ny = 2t/(1 + s^2 + t^2)\nz = (s^2 + t^2 - 1)/(1 + s^2 + t^2)", "x^2 + y^2 + z^2 - 1"),
        (
            "x = (2 + (1 - t^2)/(1 + t^2))(1 - s^2)/(1 + s^2)\ny = (2 + (1 - t^2)/(1 + t^2)) * 2s/(1 + s^2)\nz = 2t/(1 + t^2)",
            "(x^2 + y^2 + z^2 + 3)^2 - 16(x^2 + y^2)",
        ),
        ("x = s t\ny = s\nz = t^2", "x^2 - y^2 z"),
        ("x = s^2\ny = t^2\nz = s^2 t^2 / 2", "x y - 2z"),
        ("z = 0\nx = u + v\ny = u v", "z"),
        ("x = s^2\ny = s^3\nz = t (s - t)/(s - t)", "x^3 - y^2"),
        ("x = s t^2\ny = s^3\nz = t^5", "x^15 - y^5 z^6"),
        ("x = 1/s\ny = t\nz = 1/(s t)", "x - y z"),
        ("x = t/(s + t)\ny = s\nz = 1/(s + t)", "x + y z - 1"),
        ("x = s/(s + t)\ny = t\nz = 1/(s + t)", "x + y z - 1"),
        ("x = s\ny = t\nz = s^20 t", "x^20 y - z"),
        ("x = s\ny = t\nz = s^9 + t^9", "x^9 + y^9 - z"),
    ] {
        assert_eq!(
            implicitize(&surface(parametric).unwrap()),
            Ok(polys(&format!("x,y,z\n0\n{implicit}")).remove(0)),
            "{parametric}"
        );
    }
    assert_eq!(implicitize(&surface("x = s + t\ny = (s + t)^2\nz = 1/(s + t)").unwrap()), Err(NotImplicit::NoSurface));
    assert_eq!(implicitize(&surface("x = s^9\ny = t^9\nz = s^2 + t").unwrap()), Err(NotImplicit::TooLarge(81)));
}

#[test]
fn lines_give_what_dixon_gives() {
    let mut random = ChaCha8Rng::seed_from_u64(11);
    let point = [(); 4].map(|()| random_poly(&mut random, [2, 1, 3], 50));
    let by_dixon = implicitize(&[0, 1, 2].map(|axis| [point[axis].clone(), point[3].clone()])).unwrap();
    assert_eq!(lines::implicit(&point, &mut Dice::new(0)).unwrap().primitive(), by_dixon);
}
