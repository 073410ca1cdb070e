use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;

use super::*;
use crate::meter::{Interrupt, Meter};

fn enclose<P: Precision>(p: P, value: &Rational) -> P::Real {
    p.ratio(value.numer(), value.denom())
}

/// Follows random chains of operations beside exact fractions, over a range wide enough to overflow doubles.
fn operations_enclose_the_exact_result<P: Precision>(p: P) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..2000 {
        let mut exact = Rational::from((1, 3));
        let mut enclosure = enclose(p, &exact);
        for _ in 0..8 {
            let shift = if random.random_bool(0.2) { random.random_range(-700..700) } else { 0 };
            let other = Rational::from((random.random_range(1..50), random.random_range(1..50))) << shift;
            let operand = enclose(p, &other);
            (exact, enclosure) = match random.random_range(0..5) {
                0 => (exact + other, enclosure.add(&operand)),
                1 => (exact - other, enclosure.sub(&operand)),
                2 => (exact * other, enclosure.mul(&operand)),
                3 => enclosure.div(&operand).map_or((exact.clone(), enclosure), |quotient| (exact / other, quotient)),
                _ => enclosure.mul(&enclosure).sqrt().map_or((exact.clone(), enclosure), |root| (exact.abs(), root)),
            };
            assert!(enclosure.meets(&enclose(p, &exact)), "{enclosure:?} misses {exact}");
            assert!(enclosure.sign().is_none_or(|sign| sign == exact.cmp0().into()));
        }
    }
}

#[test]
fn intervals_enclose_the_exact_result() {
    operations_enclose_the_exact_result(Double);
}

#[test]
fn balls_enclose_the_exact_result() {
    operations_enclose_the_exact_result(Bits(0));
}

#[test]
fn the_ladder_separates_numbers_that_differ_by_1e_minus_200() {
    let third = Rational::from((1, 3));
    let above = Rational::from((1, Integer::from(Integer::u_pow_u(10, 200)))) + &third;
    assert_eq!(crate::attempt!(|p| enclose(p, &third).compare(&enclose(p, &above))), None);
    assert_eq!(crate::certify!(|p| enclose(p, &third).compare(&enclose(p, &above))), Ordering::Less);
}

#[test]
fn the_ladder_gives_up_on_a_true_zero() {
    let third = Rational::from((1, 3));
    let result = Meter::new(None).run(|| crate::certify!(|p| enclose(p, &third).compare(&enclose(p, &third))));
    assert!(matches!(result, Err(Interrupt::Fault(_))));
}
