use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use super::*;

fn random_poly(random: &mut ChaCha8Rng, degree: usize) -> Poly {
    Poly::new((0..=degree).map(|_| Integer::from(random.random::<i64>() | 1) << random.random_range(0..40u32)))
}

fn random_poly2(random: &mut ChaCha8Rng, degree_u: usize, degree_v: usize) -> Poly2 {
    Poly2::new((0..=degree_v).map(|_| random_poly(random, degree_u))).primitive()
}

fn value(poly: &Poly, at: i32) -> Integer {
    poly.homogeneous_value(&at.into(), &1.into(), poly.degree())
}

/// The determinant of the Sylvester matrix, by elimination over the rationals.
fn sylvester(f: &Poly, g: &Poly) -> Rational {
    let size = f.degree() + g.degree();
    let band = |poly: &Poly, shift: usize| -> Vec<Rational> {
        (0..size).map(|i| i.checked_sub(shift).map_or_else(Rational::new, |i| poly.coefficient(i).into())).collect()
    };
    let mut rows: Vec<_> = (0..g.degree()).map(|i| band(f, i)).chain((0..f.degree()).map(|i| band(g, i))).collect();
    let mut determinant = Rational::from(1);
    for column in 0..size {
        let pivot = rows.swap_remove(rows.iter().position(|row| !row[column].is_zero()).unwrap());
        determinant *= &pivot[column];
        for row in &mut rows {
            let factor = Rational::from(&row[column] / &pivot[column]);
            row.iter_mut().zip(&pivot).for_each(|(entry, above)| *entry -= Rational::from(&factor * above));
        }
    }
    determinant.abs()
}

#[test]
fn short_and_long_products_agree_with_evaluation_and_divide_back() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for degree in 0..30 {
        let (a, b) = (random_poly(&mut random, degree), random_poly(&mut random, degree + 3));
        let product = &a * &b;
        assert_eq!(value(&product, -7), value(&a, -7) * value(&b, -7));
        assert_eq!(product.divide(&a), b);
        assert_eq!(product.try_divide(&b), Some(a.clone()));
        assert_eq!((&product + &Poly::one()).try_divide(&b), None);
        assert_eq!((&a * &Poly::new([1, 0, 1])).without_circle_factor(), Some(a.clone()));
        assert_eq!(a.without_circle_factor(), None);
    }
}

#[test]
fn a_planted_common_factor_is_the_gcd() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for degree in 1..5 {
        let [a, b, common] = [2, 5, degree].map(|degree| random_poly(&mut random, degree));
        assert_eq!((&a * &common).gcd(&(&b * &common)), common.primitive());
        assert_eq!(a.gcd(&b), Poly::one());
        let [a, b, common] = [1, 2, degree].map(|degree| random_poly2(&mut random, 2, degree));
        assert_eq!((&a * &common).gcd(&(&b * &common)), common);
    }
}

#[test]
fn square_free_factors_have_their_multiplicities() {
    let (single, triple) = (Poly::new([-2, 0, 1]), Poly::new([1, 3]));
    assert_eq!((&single * &triple.pow(3)).square_free_factors(), [(single, 1), (triple, 3)]);
}

#[test]
fn the_resultant_is_the_sylvester_determinant_also_across_gaps_in_degree() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for (m, n, stride) in
        [(1, 1, 1), (2, 1, 1), (2, 2, 1), (4, 2, 1), (4, 4, 1), (2, 2, 2), (4, 4, 2), (6, 3, 3), (8, 4, 2)]
    {
        let [f, g] = [m, n].map(|degree| {
            Poly2::new(
                (0..=degree).map(|j| if j % stride == 0 { random_poly(&mut random, 2) } else { Poly::default() }),
            )
        });
        let chain = subresultants(&f, &g);
        let [f, g] = [f, g].map(|poly| poly.at_rational(&5.into(), &1.into()));
        assert_eq!(value(chain[0].row(0), 5).abs(), sylvester(&f, &g), "degrees {m} and {n}");
    }
}
