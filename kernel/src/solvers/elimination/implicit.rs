//! The implicit equation of a rational surface.
//!
//! For a proper parametrisation without base points it is Dixon's resultant of `X - x W`, `Y - y W` and `Z - z W`.
//! Base points make that resultant vanish, and an improper parametrisation makes it a power. [`super::lines`] then
//! takes over.

use super::degree::{HIGHEST_DEGREE, NotImplicit, degree_bound};
use super::{dixon_matrix, lines};
use crate::modular::{Dice, Echelon};
use crate::polynomial::{Multi, Poly2};
use crate::resultant::dense::Steps;
use crate::resultant::residues::Residues;
use crate::resultant::{Interpolation, determinant};

/// Up to this bound on it, the degree itself is found first.
const HIGHEST_BOUND: u64 = 256;

/// `X`, `Y`, `Z` and `W`, without a common factor.
fn homogeneous(fractions: &[[Multi; 2]; 3]) -> [Multi; 4] {
    let quotient = |a: &Poly2, b: &Poly2| a.try_divide(b).expect("a gcd divides");
    let reduced = fractions.each_ref().map(|[numerator, denominator]| {
        let [a, b] = [numerator, denominator].map(Multi::to_poly2);
        let common = a.full_gcd(&b);
        (numerator.content() / denominator.content(), quotient(&a, &common), quotient(&b, &common))
    });
    let one = Multi::constant(2, 1).to_poly2();
    let w = reduced.iter().fold(one, |multiple, (_, _, b)| &multiple * &quotient(b, &multiple.full_gcd(b)));
    let [x, y, z] = reduced.map(|(scale, a, b)| Multi::from(&(&a * &quotient(&w, &b))).scaled(&scale));
    [x, y, z, Multi::from(&w)]
}

/// Whether the point and its two derivatives are independent somewhere.
fn is_surface(point: &[Multi; 4]) -> bool {
    let [by_s, by_t] = [0, 1].map(|axis| point.each_ref().map(|poly| poly.derivative(axis)));
    let term = |i: usize, j: usize, k: usize| &point[i] * &(&(&by_s[j] * &by_t[k]) - &(&by_s[k] * &by_t[j]));
    [[0, 1], [0, 2], [1, 2]].into_iter().any(|[i, j]| !(&(&term(i, j, 3) + &term(j, 3, i)) + &term(3, i, j)).is_zero())
}

/// Dixon's matrix of `X - x W`, `Y - y W` and `Z - z W`, whose entries are linear in `x`, `y` and `z`.
pub(crate) fn surface_matrix(point: &[Multi; 4]) -> Vec<Vec<Multi>> {
    let widened = point.each_ref().map(|poly| poly.map_exponents(5, |old| [0, 0, 0, old[0], old[1]][..].into()));
    let equations = [0, 1, 2].map(|axis| (&widened[axis] - &(&Multi::variable(5, axis) * &widened[3])).primitive());
    let narrowed = |row: &Vec<Multi>| row.iter().map(|entry| entry.map_exponents(3, |old| old[..3].into())).collect();
    dixon_matrix(&equations, [3, 4]).iter().map(narrowed).collect()
}

/// Whether a determinant with linear entries has full degree and no repeated factor, as it shows on one line.
fn is_square_free(rows: &[Vec<Multi>], dice: &mut Dice) -> bool {
    let field = dice.field();
    let Some(residues) = Residues::new(field, &rows.concat()) else { return false };
    let at = |step: usize| {
        let point: Vec<_> = field
            .arbitrary(1)
            .zip(field.arbitrary(2))
            .take(3)
            .map(|(a, b)| field.add(a, field.mul(b, step as u64)))
            .collect();
        Echelon::determinant(field, residues.values(&point).chunks(rows.len()).map(<[_]>::to_vec))
    };
    let line = Steps::new(field, rows.len() + 1).polynomial((0..=rows.len()).map(at).collect(), 0);
    line.len() > rows.len() && field.gcd(&line, &field.derivative(&line)).len() == 1
}

/// The irreducible polynomial in `x`, `y` and `z` that vanishes on a surface. Each coordinate is a numerator and a
/// denominator that is not zero, in two variables. The coefficients are coprime integers, and the lexicographically
/// last is positive.
pub fn implicitize(fractions: &[[Multi; 2]; 3]) -> Result<Multi, NotImplicit> {
    // A common factor could still lower the degrees, but not from so high at a bearable cost.
    let (before, _) = degree_bound(fractions.as_flattened());
    if before > u64::from(HIGHEST_DEGREE).pow(2) {
        return Err(NotImplicit::TooLarge(before));
    }
    let point = homogeneous(fractions);
    let (degree, order) = degree_bound(&point);
    if degree > HIGHEST_BOUND {
        return Err(NotImplicit::TooLarge(degree));
    }
    if !is_surface(&point) {
        return Err(NotImplicit::NoSurface);
    }
    let mut dice = Dice::new(&point);
    let implicit = match (degree == order && order <= u64::from(HIGHEST_DEGREE))
        .then(|| surface_matrix(&point))
        .filter(|rows| is_square_free(rows, &mut dice))
    {
        Some(rows) => determinant(&rows, Interpolation::Dense),
        None => lines::implicit(&point, &mut dice)?,
    }
    .primitive();
    Ok(if implicit.terms().next_back().is_some_and(|(_, leading)| leading.is_negative()) {
        -&implicit
    } else {
        implicit
    })
}
