//! The low-dimensional engine: gcds in one variable, and subresultants in two. Nothing here is random.
//!
//! The plane is sheared so that `u = x + k y`. Above a root of the resultant, the gcd of two curves is a subresultant.
//! If that is a power of a linear factor at every root, then `u` tells the points apart and the factor gives `y`.
//! Only finitely many `k` fail.

use super::{MOST_ROOTS, Refusal, Representation, Size, Solutions, System};
use crate::polynomial::{Axis, Multi, Poly, Poly2, subresultants};

/// The Bézout bound up to which this engine is the fastest in two variables.
pub(super) const FASTEST_UP_TO: u32 = 64;

pub(super) fn solve(system: &System) -> Result<Solutions, Refusal> {
    if system.variables > 2 {
        return Err(Refusal::NotPlanar(system.variables));
    }
    if system.bezout_bound() > MOST_ROOTS {
        return Err(Refusal::TooLarge {
            matrix: "companion matrix",
            rows: Size::UpTo(system.bezout_bound()),
            limit: MOST_ROOTS,
        });
    }
    if system.variables == 1 {
        let common = system.polynomials.iter().fold(Poly::default(), |common, poly| common.gcd(poly.to_poly2().row(0)));
        return Ok(finite(Representation::new(vec![1], square_free(&common), Poly::one(), vec![Poly::new([0, 1])])));
    }
    Ok((0..).flat_map(|k| [-k, k + 1]).find_map(|k| sheared(system, k)).expect("the range has no end"))
}

fn finite(roots: Representation) -> Solutions {
    if roots.count() == 0 { Solutions::Empty } else { Solutions::Finite(roots) }
}

fn square_free(poly: &Poly) -> Poly {
    poly.divide(&poly.gcd(&poly.derivative())).primitive()
}

fn sheared(system: &System, k: i64) -> Option<Solutions> {
    let [u, v] = [0, 1].map(|axis| Multi::variable(2, axis));
    let shear = [&u - &v.scaled(&k.into()), v];
    let curves: Vec<_> = system
        .polynomials
        .iter()
        .map(|poly| if k == 0 { poly.to_poly2() } else { poly.substitute(&shear).to_poly2() })
        .collect();
    let is_monic = |curve: &Poly2| curve.leading().degree() == 0 && curve.degree(Axis::V) > 0;
    let (first, others) = curves.split_first().filter(|_| curves.iter().all(is_monic))?;
    let common =
        || others.iter().fold(first.clone().primitive(), |common, other| common.gcd(&other.clone().primitive()));
    if others.len() > 1 && common().degree(Axis::V) > 0 {
        return Some(Solutions::Infinite);
    }
    // Curves without a common factor have a combination that shares none with the first, for all but a few weights.
    let weight = Poly2::in_u(Poly::new([k]));
    let second = Some(others.iter().fold(Poly2::default(), |sum, other| &(&sum * &weight) + other)).filter(is_monic)?;
    let mut chain = subresultants(first, &second);
    if chain.first().is_none_or(|lowest| lowest.degree(Axis::V) > 0) {
        return (others.len() == 1).then_some(Solutions::Infinite);
    }
    chain.push(if first.degree(Axis::V) <= second.degree(Axis::V) { first.clone() } else { second });
    let (abscissae, [numerator, denominator]) = heights(&chain)?;
    let x = &(&Poly::new([0, 1]) * &denominator) - &(&Poly::new([k]) * &numerator);
    let with = |polynomial| {
        Representation::new(vec![1, k], polynomial, denominator.clone(), vec![x.clone(), numerator.clone()])
    };
    let unchecked = if others.len() > 1 { &system.polynomials[1..] } else { &[] };
    Some(finite(
        unchecked
            .iter()
            .fold(with(abscissae), |roots, poly| with(roots.polynomial().gcd(&roots.compose(poly, poly.degree())))),
    ))
}

/// The square-free resultant, and `v` as a fraction at its roots, if there is one point above each.
fn heights(chain: &[Poly2]) -> Option<(Poly, [Poly; 2])> {
    let mut rest = square_free(chain[0].row(0));
    let (mut done, mut fraction) = (Poly::one(), [Poly::default(), Poly::default()]);
    for link in &chain[1..] {
        let vanishing = rest.gcd(link.leading());
        let (part, degree) = (rest.divide(&vanishing), link.degree(Axis::V));
        rest = vanishing;
        if part.degree() > 0 {
            let times = |factor: usize, poly: &Poly| &Poly::new([factor]) * poly;
            let own = [-link.row(degree - 1), times(degree, link.leading())];
            for power in 0..degree - 1 {
                let [lower, upper] = [times(degree - power, link.row(power)), times(power + 1, link.row(power + 1))];
                (&(&lower * &own[1]) + &(&upper * &own[0])).try_divide(&part)?;
            }
            fraction = [0, 1].map(|i| &(&fraction[i] * &part) + &(&own[i] * &done));
            done = &done * &part;
        }
    }
    Some((done, fraction))
}
