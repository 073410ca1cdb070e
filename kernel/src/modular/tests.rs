use rug::ops::Pow;
use rug::{Integer, Rational};

use super::*;

#[test]
fn moduli_are_distinct_primes_with_a_root_of_minus_one() {
    let mut dice = Dice::new(0);
    let fields: Vec<_> = (0..200).map(|_| dice.field()).collect();
    assert!(fields.is_sorted_by(|a, b| a.prime() < b.prime()));
    for field in fields {
        assert_ne!(Integer::from(field.prime()).is_probably_prime(30), rug::integer::IsPrime::No);
        assert_eq!(field.pow(field.imaginary_unit(), 2), field.prime() - 1);
        assert_eq!(u128::from(field.reduce(u128::MAX)), u128::MAX % u128::from(field.prime()));
        assert!(field.arbitrary(0).take(5).chain([1, field.prime() - 1]).all(|a| field.mul(a, field.inverse(a)) == 1));
    }
}

#[test]
fn fractions_of_any_balance_come_back() {
    let power = |base: i32, exponent: u32| Integer::from(base).pow(exponent);
    for (above, below) in [(1, 0), (900, 0), (0, 900), (700, 500), (30, 31)] {
        let fractions =
            [(power(-3, above), power(7, below)), (power(5, above), power(7, below) * 6), (0.into(), 1.into())];
        let image = |field: Field| {
            Some(fractions.iter().map(|(a, b)| field.mul(field.residue(a), field.inverse(field.residue(b)))).collect())
        };
        let (numerators, denominator) = lift(&mut Dice::new(above), image).unwrap();
        for (numerator, fraction) in numerators.iter().zip(&fractions) {
            assert_eq!(Rational::from((numerator, &denominator)), Rational::from(fraction.clone()));
        }
    }
}

#[test]
fn a_few_unlucky_primes_are_passed_over_and_many_end_the_attempt() {
    let seldom = |field: Field| (field.prime() % 7 != 1).then(|| vec![field.signed(-5)]);
    assert_eq!(lift(&mut Dice::new(1), seldom), Some((vec![(-5).into()], 1.into())));
    assert_eq!(lift(&mut Dice::new(1), |_| None), None);
}

#[test]
fn recurrences_with_zero_roots_and_late_starts() {
    let field = Dice::new(2).field();
    let minus = field.neg(1);
    assert_eq!(field.recurrence(&[0, 1, 1, 2, 3, 5]), [minus, minus, 1]);
    assert_eq!(field.recurrence(&[0, 0, 1, 0, 0, 0]), [0, 0, 0, 1]);
    assert_eq!(field.recurrence(&[7, 1, 1, 1]), [0, minus, 1]);
}

#[test]
fn an_inverse_exists_only_without_a_common_factor() {
    let field = Dice::new(3).field();
    let [a, b, c] = [4, 9, 3].map(|length| field.arbitrary(length).take(length as usize).collect::<Vec<_>>());
    assert_eq!(field.product_modulo(&field.inverse_modulo(&a, &b).unwrap(), &a, &b), [1]);
    let [ac, bc] = [&a, &b].map(|poly| field.product(poly, &c));
    assert_eq!(field.inverse_modulo(&ac, &bc), None);
    assert_eq!(field.gcd(&ac, &bc), field.monic(c));
}
