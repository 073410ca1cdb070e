//! Subresultants in `v` of two polynomials in `u` and `v`.
//!
//! Wherever neither leading coefficient vanishes, the gcd of the two polynomials at a value of `u` is the first
//! subresultant whose own leading coefficient does not vanish there.

use std::collections::BTreeSet;

use rug::Integer;
use rug::ops::NegAssign;

use super::kronecker::{pack, unpack};
use super::{Axis, Poly, Poly2};
use crate::meter::checkpoint;

/// The regular subresultants, up to sign, by rising degree in `v` and below the degrees of both inputs.
///
/// The first has degree 0, and is the resultant, exactly when the inputs have no common factor that involves `v`.
pub fn subresultants(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let (f, g) = if f.degree(Axis::V) >= g.degree(Axis::V) { (f, g) } else { (g, f) };
    match (f.degree(Axis::V), g.degree(Axis::V)) {
        (degree, 0) => vec![Poly2::in_u(g.row(0).pow(degree))],
        (2, 2) => of_quadratics(f, g),
        (_, 1) => by_remainders(f, g),
        _ if degree_bound(f, g, 0) < 12 => by_remainders(f, g),
        _ => by_interpolation(f, g),
    }
}

/// Up to this many bits in the resultant, one long remainder sequence is quicker than many short ones.
const LARGEST_PACKED: usize = 20_000;

/// The first of the [`subresultants`] alone, if it is the resultant, and else zero.
pub(crate) fn lowest_subresultant(f: &Poly2, g: &Poly2) -> Poly {
    let (f, g) = if f.degree(Axis::V) >= g.degree(Axis::V) { (f, g) } else { (g, f) };
    // The sum of the sizes of a determinant's coefficients is at most the product of those of its rows.
    let size = |poly: &Poly2| {
        let sum: Integer = poly.rows().iter().flat_map(Poly::coefficients).map(|c| c.clone().abs()).sum();
        sum.significant_bits() as usize
    };
    let width = size(f) * g.degree(Axis::V) + size(g) * f.degree(Axis::V) + 2;
    let lowest =
        |chain: Vec<Poly2>| chain.first().filter(|link| link.rows().len() == 1).map(|link| link.row(0).clone());
    if g.degree(Axis::V) < 3 || width * degree_bound(f, g, 0) > LARGEST_PACKED {
        return lowest(subresultants(f, g)).unwrap_or_default();
    }
    let [a, b] = [f, g].map(|poly| poly.map_rows(|row| Poly::new([pack(row.coefficients(), width as u32)])));
    lowest(by_remainders(&a, &b))
        .map_or_else(Poly::default, |packed| Poly::new(unpack(packed.coefficient(0).clone(), width as u32)))
}

/// A bound of the degree in `u` of the subresultant with this degree in `v`: the lesser of those that the inputs'
/// degrees in `u` and their total degrees give.
fn degree_bound(f: &Poly2, g: &Poly2, degree: usize) -> usize {
    let [m, n] = [f, g].map(|poly| poly.degree(Axis::V));
    let with_weight = |weight: usize| {
        let rows = [(f, n - degree), (g, m - degree)].map(|(poly, copies)| {
            let top = poly.rows().iter().zip(0..).map(|(row, power)| row.degree() + weight * power).max().unwrap_or(0);
            (0..copies).map(|shift| top + weight * shift).sum::<usize>()
        });
        (rows[0] + rows[1]).saturating_sub(weight * (degree + 1..m + n - degree).sum::<usize>())
    };
    with_weight(0).min(with_weight(1))
}

/// Takes the remainder sequence at small integers `u`, where its intermediate products are numbers.
///
/// A leading coefficient that vanishes at more points than its degree is zero. So the degrees that occur at enough
/// points are those of the true sequence, and at a point that has them all the sequence is the true one's value.
fn by_interpolation(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let needed = (0..g.degree(Axis::V)).map(|degree| degree_bound(f, g, degree)).max().unwrap_or(0) + 1;
    let (mut degrees, mut nodes, mut chains) = (BTreeSet::new(), Vec::new(), Vec::new());
    for u in (1i32..).map(|step| if step % 2 == 0 { step / 2 } else { -(step / 2) }) {
        let [a, b] = [f, g].map(|poly| Poly2::in_v(&poly.at_rational(&u.into(), Integer::ONE)));
        if a.rows().len() < f.rows().len() || b.rows().len() < g.rows().len() {
            continue;
        }
        let (chain, known) = (by_remainders(&a, &b), degrees.len());
        degrees.extend(chain.iter().map(|link| link.degree(Axis::V)));
        if degrees.len() > known {
            (nodes, chains) = (Vec::new(), Vec::new());
        }
        if chain.len() == degrees.len() {
            nodes.push(u);
            chains.push(chain);
        }
        if nodes.len() == needed {
            break;
        }
    }
    let link = |(index, &degree): (usize, &usize)| {
        let chains = &chains[..=degree_bound(f, g, degree)];
        let values = |power: usize| chains.iter().map(|chain| chain[index].row(power).coefficient(0).clone()).collect();
        Poly2::new((0..=degree).map(|power| interpolate(&nodes, values(power))))
    };
    degrees.iter().enumerate().map(link).collect()
}

/// The polynomial over the integers that is known to have these values at the first nodes, by divided differences.
fn interpolate(nodes: &[i32], mut terms: Vec<Integer>) -> Poly {
    checkpoint();
    for order in 1..terms.len() {
        let (known, rest) = terms.split_at_mut(order);
        for (term, node) in rest.iter_mut().zip(&nodes[order..]) {
            *term -= &known[order - 1];
            let distance = node - nodes[order - 1];
            term.div_exact_u_mut(distance.unsigned_abs());
            if distance < 0 {
                term.neg_assign();
            }
        }
    }
    for first in (0..terms.len() - 1).rev() {
        for power in first + 1..terms.len() {
            let (lower, upper) = terms.split_at_mut(power);
            lower[power - 1] -= &upper[0] * nodes[first];
        }
    }
    Poly::new(terms)
}

/// Bézout's formula, for the square-root path that quadrics take on planes, cylinders and cones.
fn of_quadratics(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let minor = |i, j| &(f.row(i) * g.row(j)) - &(f.row(j) * g.row(i));
    let (constant, linear) = (minor(2, 0), minor(2, 1));
    let resultant = Poly2::in_u(&constant.pow(2) - &(&linear * &minor(1, 0)));
    let first = (!linear.is_zero()).then(|| Poly2::new([constant, linear]));
    Some(resultant).filter(|resultant| !resultant.is_zero()).into_iter().chain(first).collect()
}

/// The subresultant remainder sequence, with Lazard's formula across gaps in degree. The degree falls at each step.
fn by_remainders(f: &Poly2, g: &Poly2) -> Vec<Poly2> {
    let mut chain = Vec::new();
    let mut principal = g.leading().pow(f.degree(Axis::V) - g.degree(Axis::V));
    let mut next = f.pseudo_remainder(g);
    while !next.is_zero() {
        checkpoint();
        let previous = chain.last().unwrap_or(g);
        let gap = previous.degree(Axis::V) - next.degree(Axis::V);
        let regular =
            (1..gap).fold(next.clone(), |scaled, _| scaled.map_rows(|row| (row * next.leading()).divide(&principal)));
        next = match next.degree(Axis::V) {
            0 => Poly2::default(),
            _ => {
                let divisor: Poly = &principal.pow(gap) * previous.leading();
                previous.pseudo_remainder(&next).map_rows(|row| row.divide(&divisor))
            }
        };
        principal = regular.leading().clone();
        chain.push(regular);
    }
    chain.reverse();
    chain
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn interpolation_gives_the_same_sequence_with_gaps_common_factors_and_unlucky_points() {
        let mut random = ChaCha8Rng::seed_from_u64(5);
        for case in 0..200 {
            let mut sparse = |degree: usize| {
                let width = |power: usize| if case % 2 == 0 { 4 } else { degree - power + 1 };
                let mut digit = || random.random_range(-2..=2) * random.random_range(0..=1);
                let rows: Vec<_> = (0..degree).map(|power| Poly::new((0..width(power)).map(|_| digit()))).collect();
                Poly2::new(rows.into_iter().chain([Poly::new([1, case % 3 - 1])]))
            };
            let common = sparse(usize::from(case % 5 == 0));
            let [f, g] = [4, 2 + case as usize % 3].map(|degree| &sparse(degree) * &common);
            assert_eq!(by_interpolation(&f, &g), by_remainders(&f, &g), "case {case}");
        }
    }
}
