//! A curve's image in the `(u, v)` plane, as the points where a resultant matrix `M(u, v)` loses rank.
//!
//! The determinant is never expanded. The kernel at such a point holds the powers of the eliminated coordinates, which
//! is the way back. Coordinates are scaled, so that the box is the cube from -1 to 1.

use std::collections::BTreeMap;

use nalgebra::{DMatrix, DVector};
use rug::{Integer, Rational};

use super::{Scalar, Vector};
use crate::number::Interval;
use crate::numeric::{MatrixPolynomial, largest_minor};
use crate::polynomial::Multi;
use crate::solvers::elimination::{macaulay_matrix, surface_matrix};

/// The most rows of a companion matrix.
const MOST_ROWS: u32 = 300;
/// The rectangle that is searched is this much larger than the image of the cube, in each direction.
const OVERHANG: [f64; 2] = [1.031_7, 1.042_3];

/// A matrix whose entries are polynomials in `u` and `v`.
struct Terms {
    powers: Vec<[usize; 2]>,
    /// A column for each pair of powers, with the entries of its matrix.
    coefficients: DMatrix<f64>,
    shape: (usize, usize),
}

pub(super) struct Projection {
    terms: Terms,
    /// Whether the terms are those of a minor, whose determinant has extraneous factors.
    pub is_minor: bool,
    /// From a vector of the kernel to a multiple of 1 and of each eliminated coordinate.
    powers: DMatrix<f64>,
    /// From `u`, `v` and the eliminated coordinates to the cube's.
    frame: DMatrix<f64>,
    /// The half-widths of a rectangle around the image of the cube.
    pub reach: [f64; 2],
}

/// A point of the plane curve, which may be complex.
#[derive(Clone)]
pub(super) struct Eigenpair {
    pub at: [Scalar; 2],
    kernel: DVector<Scalar>,
    /// A multiple of the determinant's gradient.
    pub gradient: [Scalar; 2],
}

impl Eigenpair {
    pub fn place(&self) -> [f64; 2] {
        self.at.map(|x| x.re)
    }
}

fn product(matrix: &DMatrix<f64>, vector: &DVector<Scalar>) -> DVector<Scalar> {
    matrix.map(Scalar::from) * vector
}

/// The entries of a reflection, whose normal comes from an arbitrary quadratic.
fn reflection(axes: usize, [a, b, c]: [i64; 3]) -> impl Fn(usize, usize) -> Rational {
    let normal: Vec<_> = (0..axes as i64).map(|axis| a + (b + c * axis) * axis % 37).collect();
    let length: i64 = normal.iter().map(|x| x * x).sum();
    move |i, j| Rational::from((i64::from(i == j) * length - 2 * normal[i] * normal[j], length))
}

impl Terms {
    fn new(terms: impl IntoIterator<Item = ([usize; 2], DMatrix<f64>)>) -> Option<Self> {
        let (powers, matrices): (Vec<_>, Vec<_>) = terms.into_iter().unzip();
        let shape = matrices.first()?.shape();
        let coefficients = DMatrix::from_iterator(shape.0 * shape.1, powers.len(), matrices.iter().flatten().copied());
        Some(Self { powers, coefficients, shape })
    }

    fn matrices(&self) -> impl Iterator<Item = ([usize; 2], DMatrix<f64>)> {
        let matrix = |k| DMatrix::from_column_slice(self.shape.0, self.shape.1, self.coefficients.column(k).as_slice());
        self.powers.iter().copied().zip((0..self.powers.len()).map(matrix))
    }

    fn map(&self, change: impl Fn(DMatrix<f64>) -> DMatrix<f64>) -> Option<Self> {
        Self::new(self.matrices().map(|(powers, matrix)| (powers, change(matrix))))
    }

    /// The matrix and its two derivatives.
    fn evaluate(&self, [u, v]: [Scalar; 2]) -> [DMatrix<Scalar>; 3] {
        let jet = |x: Scalar, k: usize| [x.powu(k as u32), x.powu(k.saturating_sub(1) as u32) * k as f64];
        let factors = self.powers.iter().flat_map(|&[i, j]| {
            let ([a, da], [b, db]) = (jet(u, i), jet(v, j));
            [a * b, da * b, a * db].into_iter().flat_map(|factor| [factor.re, factor.im])
        });
        let parts = &self.coefficients * DMatrix::from_row_iterator(self.powers.len(), 6, factors);
        [0, 2, 4].map(|column| {
            let [re, im] = [column, column + 1].map(|k| &parts.as_slice()[k * parts.nrows()..][..parts.nrows()]);
            DMatrix::from_vec(self.shape.0, self.shape.1, re.iter().zip(im).map(|(&a, &b)| Scalar::new(a, b)).collect())
        })
    }
}

impl Projection {
    /// Macaulay's matrix, after a rotation that puts the curve in general position.
    pub fn of_equations(equations: &[Multi]) -> Option<Self> {
        let (axes, degrees) = (equations.len() + 1, equations.iter().map(Multi::degree));
        let top = degrees.clone().map(|degree| degree.checked_sub(1)).sum::<Option<u32>>()? + 1;
        if (Integer::from(top) + (axes - 2)).binomial(axes as u32 - 2) * degrees.max()? > MOST_ROWS {
            return None;
        }
        let mirrors = [reflection(axes, [11, 18, 7]), reflection(axes, [5, 29, 13])];
        let entry = |i: usize, j: usize| (0..axes).map(|k| mirrors[0](i, k) * mirrors[1](k, j)).sum::<Rational>();
        let coordinate = |i: usize| {
            (0..axes).fold(Multi::new(axes, []), |sum, j| &sum + &Multi::variable(axes, j).scaled(&entry(i, j)))
        };
        let coordinates: Vec<_> = (0..axes).map(coordinate).collect();
        let turned: Vec<_> = equations.iter().map(|poly| poly.substitute(&coordinates).primitive()).collect();
        let frame = DMatrix::from_fn(axes, axes, |i, j| entry(i, j).to_f64());
        if axes == 2 {
            return Self::new(&[turned], &[0], frame);
        }
        let (rows, columns) = macaulay_matrix(&turned, &Vec::from_iter(2..axes))?;
        let column =
            |unit: usize| columns.iter().position(|term| (2..).zip(term).all(|(i, &k)| k == u32::from(i == unit)));
        Self::new(&rows, &(1..axes).map(column).collect::<Option<Vec<_>>>()?, frame)
    }

    /// Dixon's matrix of one patch, at the points of the other. Each is `X`, `Y`, `Z` and `W` over the scaled square.
    /// The one that is eliminated needs a parameter of degree 2 or more, or the kernel would not hold it.
    pub fn of_patches(patches: &[[Multi; 4]; 2]) -> Option<Self> {
        let degree = |patch: usize, axis| patches[patch].iter().map(|poly| poly.degree_in(axis)).max().unwrap_or(0);
        let order = |patch: usize| 2 * degree(patch, 0) * degree(patch, 1);
        let own = (0..2).filter(|&patch| order(patch) > 2).min_by_key(|&patch| order(patch))?;
        let (other, s) = (1 - own, usize::from(degree(own, 0) < 2));
        if order(own) * degree(other, 0).max(degree(other, 1)) > MOST_ROWS {
            return None;
        }
        let ordered = patches[own].each_ref().map(|poly| poly.map_exponents(2, |old| [old[s], old[1 - s]][..].into()));
        let matrix = surface_matrix(&ordered);
        let entry = |row: &Vec<Multi>, column: usize| row[column].homogenised(1).substitute(&patches[other]);
        let rows: Vec<Vec<_>> = (0..matrix.len()).map(|k| matrix.iter().map(|row| entry(row, k)).collect()).collect();
        let places = [2 * other, 2 * other + 1, 2 * own + s, 2 * own + 1 - s];
        let frame = DMatrix::from_fn(4, 4, |i, j| f64::from(places[j] == i));
        Self::new(&rows, &[0, 2 * degree(own, 1 - s) as usize, 1], frame)
    }

    /// `units` are the columns of 1 and of each eliminated coordinate. If the first rows are singular everywhere, a
    /// largest minor of all stands for them, provided that the kernel which is always there leaves those columns alone.
    fn new(rows: &[Vec<Multi>], units: &[usize], frame: DMatrix<f64>) -> Option<Self> {
        let (order, mut terms) = (rows[0].len(), BTreeMap::new());
        for (i, row) in rows.iter().enumerate() {
            let size = |c: &Rational| i64::from(c.numer().significant_bits()) - i64::from(c.denom().significant_bits());
            let scale = row.iter().flat_map(Multi::terms).map(|(_, c)| size(c)).max().unwrap_or(0);
            for (j, (term, c)) in row.iter().enumerate().flat_map(|(j, poly)| poly.terms().map(move |term| (j, term))) {
                let shift = i64::from(c.denom().significant_bits());
                terms
                    .entry([term[0] as usize, term[1] as usize])
                    .or_insert_with(|| DMatrix::zeros(rows.len(), order))[(i, j)] =
                    Interval::from_integer(c.numer(), scale + shift).mid()
                        / Interval::from_integer(c.denom(), shift).mid();
            }
        }
        let terms = Terms::new(terms)?;
        let powers = DMatrix::from_fn(units.len(), order, |i, j| f64::from(units[i] == j));
        let reach = [0, 1].map(|axis| OVERHANG[axis] * frame.column(axis).abs().sum());
        let [anywhere, ..] = terms.evaluate([0.473_1.into(), (-0.358_9).into()]);
        let anywhere = anywhere.map(|entry| entry.re);
        if largest_minor(&anywhere.rows(0, order).into())[0].ncols() == order {
            let terms = terms.map(|matrix| matrix.rows(0, order).into())?;
            return Some(Self { terms, is_minor: false, powers, frame, reach });
        }
        let [left, right] = largest_minor(&anywhere);
        let (powers, terms) = (powers * &right, terms.map(|matrix| left.tr_mul(&matrix) * &right)?);
        (left.ncols() == right.ncols() && powers.row_iter().all(|row| row.norm() > 1.0 - 1e-12)).then_some(Self {
            terms,
            is_minor: true,
            powers,
            frame,
            reach,
        })
    }

    /// The work of finding all the eigenvalues on a line, and that of one inverse iteration.
    pub fn costs(&self) -> [usize; 2] {
        let (order, degree) = (self.powers.ncols(), self.terms.powers.iter().flatten().copied().max().unwrap_or(0));
        [
            8 * (order * degree).pow(3) + 20_000,
            4 * order.pow(3) + self.terms.powers.len() * (3 * order * order + 200) + 5000,
        ]
    }

    /// Roughly, every complex value of one coordinate at which the curve has this value of the other.
    pub fn eigenvalues(&self, moving: usize, fixed: f64) -> Option<Vec<Scalar>> {
        let (order, degree) = (self.powers.ncols(), self.terms.powers.iter().map(|k| k[moving]).max()?);
        let mut coefficients = vec![DMatrix::zeros(order, order); degree + 1];
        for (k, matrix) in self.terms.matrices() {
            coefficients[k[moving]] += matrix * fixed.powi(k[1 - moving] as i32);
        }
        MatrixPolynomial::new(coefficients).regular_eigenvalues()
    }

    /// How far a complex value of a coordinate is from the real ones that matter.
    pub fn distance(&self, value: Scalar, axis: usize) -> f64 {
        value.im.hypot((value.re.abs() - self.reach[axis]).max(0.0))
    }

    /// The error that an eigenvalue may have. Far ones are often ill-conditioned, and only their course matters.
    pub fn tolerance(&self, value: Scalar, axis: usize) -> f64 {
        1e-9 + 1e-3 * self.distance(value, axis).powi(2).min(value.norm())
    }

    /// Moves one coordinate to the nearest eigenvalue, by inverse iteration with a new shift at each step. Solving with
    /// the shifted companion matrix comes down to solving with `M` itself, which is all that is factored.
    ///
    /// The kernel at a nearby point keeps the iteration on that point's branch, where another has the same image.
    pub fn iterate(&self, mut at: [Scalar; 2], moving: usize, near: Option<&Eigenpair>) -> Option<Eigenpair> {
        let arbitrary = || DVector::from_fn(self.powers.ncols(), |i, _| (0.3 + (0.618_034 * i as f64).fract()).into());
        let mut kernel = near.map_or_else(|| arbitrary().normalize(), |near| near.kernel.clone());
        let mut is_warm = near.is_some();
        for _ in 0..9 {
            let ([matrix, by_u, by_v], size) = (self.terms.evaluate(at), 1.0 + at[moving].norm());
            let factors = matrix.lu();
            let [Some(a), Some(b)] = [by_u, by_v].map(|slope| factors.solve(&(slope * &kernel))) else {
                at[moving] += 1e-13 * size;
                continue;
            };
            let gradient = [kernel.dotc(&a), kernel.dotc(&b)];
            let step = Some(gradient[moving].inv()).filter(|step| step.is_finite())?;
            kernel = if moving == 0 { a } else { b }.normalize();
            if std::mem::replace(&mut is_warm, true) {
                at[moving] -= step;
                if step.norm() < self.tolerance(at[moving], moving) {
                    return Some(Eigenpair { at, kernel, gradient });
                }
            }
        }
        None
    }

    /// The point above one of the plane, in homogeneous coordinates of length 1, with the weight last.
    pub fn lift(&self, pair: &Eigenpair) -> DVector<Scalar> {
        let powers = product(&self.powers, &pair.kernel);
        let own = DVector::from_fn(powers.len() + 1, |i, _| if i < 2 { pair.at[i] * powers[0] } else { powers[i - 1] });
        product(&self.frame, &own).push(powers[0]).normalize()
    }

    /// The point above one of the plane, if it is about real and no coordinate is larger than `size`.
    pub fn real_lift(&self, pair: &Eigenpair, size: f64) -> Option<Vector> {
        let lift = self.lift(pair);
        let point = lift.rows(0, lift.len() - 1) / lift[lift.len() - 1];
        point.iter().all(|x| x.re.abs() <= size && x.im.abs() < 0.02).then(|| point.map(|x| x.re))
    }

    pub fn image(&self, point: &Vector) -> [f64; 2] {
        [0, 1].map(|axis| self.frame.column(axis).dot(point))
    }
}
