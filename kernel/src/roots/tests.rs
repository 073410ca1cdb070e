use std::cmp::Ordering;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::{Integer, Rational};

use super::*;
use crate::meter::Meter;
use crate::number::Double;
use crate::polynomial::Poly;

fn with_roots(roots: &[Rational]) -> Poly {
    roots.iter().fold(Poly::one(), |poly, root| &poly * &Poly::new([-root.numer().clone(), root.denom().clone()]))
}

fn assert_roots(poly: &Poly, mut expected: Vec<Rational>) {
    expected.sort();
    expected.dedup();
    let found = real_roots(poly);
    assert_eq!(found.len(), expected.len(), "{expected:?}");
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.compare(&expected.into()), Ordering::Equal);
    }
}

#[test]
fn planted_roots_are_found_with_repeats_and_complex_factors() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for _ in 0..300 {
        let mut draw = || {
            Rational::from((random.random_range(-6..=6), random.random_range(1..4)))
                << (random.random_range(-1..2) * 30)
        };
        let roots: Vec<_> = (0..7).map(|_| draw()).collect();
        assert_roots(&(&with_roots(&roots) * &Poly::new([3, 1, 2])), roots);
    }
}

#[test]
fn wilkinsons_polynomial_has_its_twenty_roots() {
    let roots: Vec<_> = (1..=20).map(Rational::from).collect();
    assert_roots(&with_roots(&roots), roots);
}

#[test]
fn roots_1e_minus_120_apart_are_separated() {
    let gap = Rational::from((1, Integer::from(Integer::u_pow_u(10, 120))));
    let roots: Vec<_> = (0..3).map(|i| Rational::from((1, 3)) + gap.clone() * i).collect();
    assert_roots(&with_roots(&roots), roots);
}

#[test]
fn one_number_from_two_polynomials_is_equal_on_the_exact_rung() {
    let two = Poly::new([-2, 0, 1]);
    let a = real_roots(&(&two * &Poly::new([1, 1, 0, 1]))).pop().unwrap();
    let b = real_roots(&(&two * &Poly::new([5, 1]))).pop().unwrap();
    assert!((a.enclose(Double).mid() - 2f64.sqrt()).abs() < 1e-11);
    let meter = Meter::new(None);
    assert_eq!(meter.run(|| a.compare(&b)), Ok(Ordering::Equal));
    assert_eq!(meter.rungs().rur, 1);
    assert!(a.is_root_of(&two) && !a.is_root_of(&Poly::new([1, 1, 0, 1])));
}

#[test]
fn a_repeated_root_that_is_a_short_fraction_is_known_to_be_one() {
    let repeated = &Poly::new([22, 7]) * &Poly::new([-2, 0, 0, 1]);
    let roots = real_roots(&repeated.pow(2));
    assert_eq!(roots[0].as_fraction(), Some((&(-22).into(), &7.into())));
    assert_eq!((roots.len(), roots[1].as_fraction()), (2, None));
}
