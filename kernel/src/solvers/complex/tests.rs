use rand::{Rng, SeedableRng};
use rug::Rational;
use rug::ops::Pow;

use super::*;
use crate::number::Enclosure;
use crate::text::{number, univariate};

const ITERATIONS: [Iteration; 3] = [Iteration::Aberth, Iteration::DurandKerner, Iteration::Bairstow];

fn printed(poly: &ComplexPoly, digits: u32, iteration: Iteration) -> Vec<(String, String, usize)> {
    let parts = complex_roots(poly, iteration).into_iter().map(|(root, count)| (root.decimal(digits), count));
    let mut roots: Vec<_> = parts.map(|(parts, count)| (parts.re, parts.im, count)).collect();
    roots.sort_by_cached_key(|(re, im, _)| [re, im].map(|part| number(part).unwrap()));
    roots
}

/// The roots, on which the iterations must agree. The product of their factors must enclose the polynomial.
fn roots(text: &str, digits: u32) -> Vec<(String, String, usize)> {
    let (poly, bits) = (univariate(text).unwrap(), Bits(3));
    let coefficient = |power| poly.coefficient(power).map(|part| bits.integer(part, 0));
    let coefficients: Vec<_> = (0..=poly.degree()).rev().map(coefficient).map(|[re, im]| Complex { re, im }).collect();
    let mut product = vec![coefficients[0].clone()];
    for (root, count) in complex_roots(&poly, Iteration::Aberth) {
        for _ in 0..count {
            product.push(Complex::real(bits, bits.exact(0.0)));
            (1..product.len())
                .rev()
                .for_each(|i| product[i] = product[i].sub(&product[i - 1].mul(&root.enclose(bits))));
        }
    }
    assert!(
        product.len() == coefficients.len()
            && product.iter().zip(&coefficients).all(|(a, b)| !a.sub(b).excludes_zero())
    );
    let [aberth, others @ ..] = ITERATIONS.map(|iteration| printed(&poly, digits, iteration));
    assert!(others.iter().all(|other| *other == aberth), "{text}");
    aberth
}

fn real(roots: &[(String, String, usize)]) -> Vec<(Rational, usize)> {
    roots.iter().filter(|root| root.1 == "0").map(|root| (number(&root.0).unwrap(), root.2)).collect()
}

fn wilkinson(degree: u32) -> String {
    (1..=degree).map(|root| format!("(x - {root})")).collect()
}

fn is_near(value: &Rational, expected: &str, digits: i32) -> bool {
    (value / number(expected).unwrap() - 1u32).abs() < Rational::from(10).pow(-digits)
}

#[test]
fn poly1_the_truncated_exponential_has_no_real_root() {
    let series = (1..=50).rev().fold("1".to_owned(), |inner, k| format!("1 + x/{k}*({inner})"));
    let roots = roots(&series, 10);
    assert!(roots.len() == 50 && real(&roots).is_empty());
}

#[test]
fn poly2_has_a_close_pair_just_off_the_axis() {
    // About x = 3c², the pair is at ±√(-i c x⁷), and each part of that is √(3⁷ / 2) 1e-150.
    let roots = roots("(x - 3e-40)^2 + 1e-20 i x^7", 120);
    let pair: Vec<_> = roots.iter().filter(|root| root.1.ends_with("e-149")).collect();
    let gap = number(&pair[1].0).unwrap() - number(&pair[0].0).unwrap();
    assert!(roots.len() == 7 && is_near(&gap.square(), "2 * 3^7 * 1e-300", 8));
    assert!(pair.iter().all(|root| is_near(&number(&root.1).unwrap().square(), "3^7/2 * 1e-300", 100)));
}

#[test]
fn poly3_has_a_close_real_pair_and_a_close_complex_one() {
    let roots = roots("(1e40 x^2 - 3)^2 + 1e40 x^9", 80);
    let real = real(&roots);
    assert_eq!((roots.len(), real.len()), (9, 3));
    assert!(real[1].0 != real[2].0 && real[1..].iter().all(|(x, _)| is_near(&x.clone().square(), "3e-40", 68)));
    assert_eq!(roots.iter().filter(|root| root.1.ends_with("e-90")).count(), 2);
}

#[test]
fn poly4_and_poly8_have_roots_of_two_sizes() {
    for (text, small, large) in
        [("x^20 + 1e12 x^14 + x^5 + 1", 14, 6), ("x^14 + 2e24 x^11 + 1e48 x^8 + 4x^7 - 4e24 x^4 + 4", 8, 6)]
    {
        let sizes = roots(text, 30).into_iter().map(|(re, im, _)| number(&format!("({re})^2 + ({im})^2")).unwrap());
        let (inner, outer): (Vec<_>, Vec<_>) = sizes.partition(|size| *size < 1);
        assert_eq!((inner.len(), outer.len()), (small, large));
    }
}

#[test]
fn poly5_poly6_and_poly7_keep_wilkinsons_integers() {
    let integers = |last: usize, repeated| {
        (1..=last).map(|k| (k.into(), if k == last { repeated } else { 1 })).collect::<Vec<_>>()
    };
    assert_eq!(real(&roots(&wilkinson(40), 30)), integers(40, 1));
    let sixth = roots(&format!("(0.01x^10 + (x - 10)^2){}", wilkinson(20)), 30);
    assert_eq!((sixth.len(), real(&sixth)), (30, integers(20, 1)));
    assert_eq!(real(&roots(&format!("{}(x - 20)^2", wilkinson(20)), 30)), integers(20, 3));
}

#[test]
fn poly9_gives_the_roots_of_unity() {
    let roots = roots("x^50 - 1", 30);
    // cos 72° = (√5 - 1) / 4.
    assert!(roots.len() == 50 && roots.iter().filter(|root| root.0 == "0.309016994374947424102293417183").count() == 2);
}

#[test]
fn parts_that_are_exactly_zero_and_multiple_complex_roots() {
    let expected =
        [("-1.0", "1.0", 2), ("0", "-1.4", 1), ("0", "0", 4), ("0", "0.50", 3), ("0", "1.4", 1), ("3.0", "0", 5)];
    assert_eq!(
        roots("x^4 (2x - i)^3 (x^2 + 2)(x - 3)^5 (x + 1 - I)^2", 2),
        expected.map(|(re, im, count)| (re.into(), im.into(), count))
    );
    assert!(roots("7i", 5).is_empty());
}

#[test]
fn nested_clusters_and_extreme_sizes() {
    let nested = roots("(x - 1)(x - 1 - 1e-40)(x - 1 - 1e-200)((x - 1)^2 + 1e-600)(x - 1e400)(x - 1e-400)", 210);
    assert_eq!(
        real(&nested).into_iter().map(|(x, _)| x).collect::<Vec<_>>(),
        ["1e-400", "1", "1 + 1e-200", "1 + 1e-40", "1e400"].map(|x| number(x).unwrap())
    );
    assert_eq!(
        printed(&univariate("(x - 1)^2 - 1e-20000").unwrap(), 10_001, Iteration::Aberth)[1].0,
        format!("1.{}1", "0".repeat(9_999))
    );
}

#[test]
fn random_products_with_small_coefficients() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(7);
    for round in 0..150 {
        let mut part = |size: i32| random.random_range(-size..=size);
        let factors =
            (0..=round % 5).map(|_| format!("(x^{} + {}x + {} + {}i)", 3 + part(1), part(2), part(2), part(round % 2)));
        let text: String = factors.collect();
        let poly = univariate(&text).unwrap();
        assert_eq!(real(&roots(&text, 20)).len(), crate::roots::real_roots(&poly.re.gcd(&poly.im)).len(), "{text}");
    }
}

#[test]
fn enclosures_narrow_with_their_level() {
    let (root, _) = complex_roots(&Poly::new([-2, 1, 0, 7, 1]).into(), Iteration::Aberth).remove(0);
    assert!(
        (0..6).map(Bits).all(
            |bits| root.enclose(bits).re.radius_log2() < root.enclose(bits).re.log2() + 16 - i64::from(bits.bits())
        )
    );
}
