//! Resultants and determinants of polynomial matrices, after Manocha and Canny's paper on multipolynomial resultants.
//!
//! No determinant is expanded. It is evaluated at many points modulo word-size primes, interpolated, and recovered by
//! Chinese remaindering. A result has the variables of its inputs, and the eliminated ones do not occur in it.

pub(crate) mod dense;
pub(crate) mod residues;
mod sparse;

#[cfg(feature = "solvers")]
pub use crate::solvers::elimination::{NotImplicit, dixon, dixon_matrix, implicitize, macaulay};
use dense::Grid;
use residues::Residues;
use rug::Rational;
use rug::ops::Pow;

use crate::modular::{Dice, Echelon, Field, Threads, lift_on};
use crate::polynomial::{Axis, Multi, Poly, Poly2, lowest_subresultant};

/// How a polynomial is recovered from its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Interpolation {
    /// Dense in up to three variables or for a small grid, and otherwise sparse.
    #[default]
    Automatic,
    /// One value for each term that the degrees allow.
    Dense,
    /// Zippel's method, whose cost follows the terms that are really there.
    Sparse,
}

/// Bounds on the degrees of a polynomial.
#[derive(Clone, Debug, Hash)]
pub(crate) struct Degrees {
    pub(crate) each: Vec<u32>,
    pub(crate) total: u32,
}

impl Degrees {
    /// For a sum of products, each of which takes so many factors from each group.
    pub(crate) fn of_product<'a, G: Iterator<Item = &'a Multi> + Clone>(
        variables: usize,
        groups: impl Iterator<Item = (u32, G)> + Clone,
    ) -> Self {
        let bound = |degree: &dyn Fn(&Multi) -> u32| {
            groups.clone().map(|(count, group)| count * group.map(degree).max().unwrap_or(0)).sum()
        };
        Self {
            each: (0..variables).map(|variable| bound(&|poly| poly.degree_in(variable))).collect(),
            total: bound(&Multi::degree),
        }
    }
}

/// The polynomial that is some function of the values of others.
///
/// Each image is checked at one more point, which exposes a wrong set of terms, and the result at one more prime.
pub(crate) fn recover(
    inputs: &[Multi],
    degrees: &Degrees,
    method: Interpolation,
    (threads, bits): (Threads, Option<u32>),
    function: impl Fn(Field, &[u64]) -> u64 + Sync,
) -> Multi {
    let (variables, mut dice) = (degrees.each.len(), Dice::new(inputs));
    let grid = match method {
        Interpolation::Automatic if degrees.each.iter().filter(|&&degree| degree > 0).count() > 3 => {
            Grid::new(degrees, 2000)
        }
        Interpolation::Sparse => None,
        _ => Grid::new(degrees, usize::MAX),
    };
    let black_box = |field: Field| {
        let (residues, function) = (Residues::new(field, inputs)?, &function);
        Some(move |point: &[u64]| function(field, &residues.values(point)))
    };
    loop {
        let field = dice.field();
        let terms = match &grid {
            Some(grid) => Some(grid.terms.clone()),
            None => black_box(field).and_then(|value| sparse::terms(field, degrees, value)),
        };
        let Some(terms) = terms else { continue };
        let lifted = lift_on(threads, bits, &mut dice, |field| {
            let value = black_box(field)?;
            let coefficients = match &grid {
                Some(grid) => grid.interpolate(field, &value),
                None => sparse::coefficients(
                    field,
                    &terms,
                    &field.arbitrary(5).take(variables).collect::<Vec<_>>(),
                    &value,
                )?,
            };
            let point: Vec<_> = field.arbitrary(6).take(variables).collect();
            (field.dot(&coefficients, &residues::monomials(field, &terms, &point)) == value(&point))
                .then_some(coefficients)
        });
        if let Some((numerators, denominator)) = lifted {
            let coefficients = numerators.into_iter().map(|numerator| Rational::from((numerator, &denominator)));
            return Multi::new(variables, terms.into_iter().zip(coefficients));
        }
    }
}

/// The determinant of a square matrix with at least one row.
pub fn determinant(rows: &[Vec<Multi>], method: Interpolation) -> Multi {
    assert!(rows.iter().all(|row| row.len() == rows.len()), "the matrix is square");
    let degrees = Degrees::of_product(rows[0][0].variables(), rows.iter().map(|row| (1, row.iter())));
    recover(&rows.concat(), &degrees, method, (Threads::All, None), |field, entries| {
        Echelon::determinant(field, entries.chunks(rows.len()).map(<[_]>::to_vec))
    })
}

/// Sylvester's resultant of two polynomials in one of their variables.
///
/// ```
/// use selvedge_kernel::resultant::{Interpolation, sylvester};
/// use selvedge_kernel::text::Statements;
///
/// let polys = Statements::parse("x^2 + y^2 - 1\nx - y\n2x^2 - 1")?.equations()?;
/// assert_eq!(sylvester(&polys[0], &polys[1], 1, Interpolation::Automatic), polys[2]);
/// # Ok::<(), selvedge_kernel::text::SyntaxError>(())
/// ```
pub fn sylvester(f: &Multi, g: &Multi, variable: usize, method: Interpolation) -> Multi {
    sylvester_on((Threads::All, None), [f, g], variable, method)
}

/// A multiple of the resultant in `v` of two polynomials, by the faster method and on this thread. Predicates rest
/// on it, so it takes primes up to a bound, and is certain.
pub(crate) fn eliminant(f: &Poly2, g: &Poly2) -> Poly {
    if f.degree(Axis::V) * g.degree(Axis::V) <= LARGEST_CHAIN as usize {
        return lowest_subresultant(f, g);
    }
    // No coefficient of a determinant exceeds the product of its rows' sums of the sizes of their coefficients.
    let row = |poly: &Poly2| poly.bits() + ((poly.degree(Axis::U) + 1) * (poly.degree(Axis::V) + 1)).ilog2() + 1;
    let bits = row(f) * g.degree(Axis::V) as u32 + row(g) * f.degree(Axis::V) as u32;
    let resultant =
        sylvester_on((Threads::One, Some(bits)), [&f.into(), &g.into()], 1, Interpolation::Dense).to_poly2();
    resultant.rows().first().cloned().unwrap_or_default()
}

fn sylvester_on(lifting: (Threads, Option<u32>), [f, g]: [&Multi; 2], variable: usize, method: Interpolation) -> Multi {
    if f.is_zero() || g.is_zero() {
        return Multi::new(f.variables(), []);
    }
    let [first, second] = [f, g].map(|poly| poly.coefficients_in(variable));
    let [m, n] = [f, g].map(|poly| poly.degree_in(variable));
    let inputs = [&first[..], &second].concat();
    let function =
        |field, values: &[u64]| resultant_modulo(field, values[..first.len()].to_vec(), values[first.len()..].to_vec());
    if method == Interpolation::Automatic && f.variables() == 2 && (1..=LARGEST_CHAIN).contains(&(m * n)) {
        return with_sign(from_chain([f, g], variable), &inputs, function);
    }
    let mut degrees = Degrees::of_product(f.variables(), [(n, first.iter()), (m, second.iter())].into_iter());
    degrees.total = degrees.total.min(n * f.degree() + m * g.degree() - m * n);
    recover(&inputs, &degrees, method, lifting, function)
}

/// Up to this product of degrees, the evaluator's subresultants give a plane resultant sooner than primes do.
const LARGEST_CHAIN: u32 = 30;

/// The resultant up to its sign.
fn from_chain(polys: [&Multi; 2], variable: usize) -> Multi {
    let oriented = |poly: Poly2| if variable == 0 { poly.transposed() } else { poly };
    let [f, g] = polys.map(|poly| oriented(poly.to_poly2()));
    let scale = |i: usize| polys[i].content().pow(polys[1 - i].degree_in(variable));
    Multi::from(&oriented(Poly2::in_u(lowest_subresultant(&f, &g)))).scaled(&(scale(0) * scale(1)))
}

/// Whichever of a polynomial and its negative is a function of the inputs' values.
fn with_sign(poly: Multi, inputs: &[Multi], function: impl Fn(Field, &[u64]) -> u64) -> Multi {
    let mut dice = Dice::new(poly.terms().len());
    while !poly.is_zero() {
        let field = dice.field();
        let point = [(); 2].map(|()| field.signed(dice.integer(1 << 50)));
        let at = |polys| Some(Residues::new(field, polys)?.values(&point));
        if let (Some(&[own]), Some(values)) = (at(std::slice::from_ref(&poly)).as_deref(), at(inputs))
            && own != 0
        {
            return if own == function(field, &values) { poly } else { -&poly };
        }
    }
    poly
}

/// The determinant of Sylvester's matrix, by Euclid's algorithm with one division. Leading terms may be zero.
pub(crate) fn resultant_modulo(field: Field, mut a: Vec<u64>, mut b: Vec<u64>) -> u64 {
    let (mut numerator, mut denominator) = (1, 1);
    while a.len() > 1 && b.len() > 1 {
        if b.last() == Some(&0) {
            numerator = field.mul(numerator, a[a.len() - 1]);
            b.pop();
            continue;
        }
        if a.len() < b.len() {
            numerator =
                if a.len().is_multiple_of(2) && b.len().is_multiple_of(2) { field.neg(numerator) } else { numerator };
            std::mem::swap(&mut a, &mut b);
            continue;
        }
        // Cancelling the top term of `a` scales its rows, and then one column holds only the leading term of `b`.
        let (top, leading, degree) = (a.pop().unwrap_or(0), b[b.len() - 1], b.len() - 1);
        if top != 0 {
            field.scale(&mut a, leading);
            let offset = a.len() - degree;
            field.add_scaled(&mut a[offset..], field.neg(top), &b);
            denominator = field.mul(denominator, field.pow(leading, degree as u64));
        }
        numerator = field.mul(numerator, if degree % 2 == 1 { field.neg(leading) } else { leading });
    }
    let (constant, other) = if a.len() == 1 { (a[0], b.len()) } else { (b[0], a.len()) };
    field.mul(field.mul(numerator, field.pow(constant, other as u64 - 1)), field.inverse(denominator))
}
