//! The equations about the centre of a box, in doubles with a bound on the rounding, and what that proves of the box.
//!
//! The box is scaled to `ξ` in `[-1, 1]`. One axis is free, and the equations are combined so that each is another
//! `ξ_j` and a rest. If the rests contract, each slice across the free axis has at most one point of the curve. If
//! they are also below 1, it has exactly one, and the box is a tube around a single smooth arc.

use std::collections::{BTreeMap, BTreeSet};

use nalgebra::{DMatrix, DVector};

use crate::number::Interval;
use crate::polynomial::{Exponents, Multi};

const MOST_TERMS: usize = 20_000;

pub(super) type Vector = DVector<f64>;

/// The equations on one list of terms, which has every divisor of each. The constant is first, and then the variables.
pub(super) struct Equations {
    terms: Vec<Exponents>,
    /// For each axis and term: its degree in the other axes, and in that one.
    splits: Vec<Vec<[f64; 2]>>,
    /// For each term but the constant: a lower term, and the axis that raises it to this one.
    parents: Vec<(usize, usize)>,
    /// Each step of a Taylor shift adds a source times a coordinate to a target: `[target, source, axis]`.
    steps: Vec<[usize; 3]>,
    /// A column for each term.
    coefficients: DMatrix<f64>,
    degree: f64,
}

/// The equations in the `ξ` of one box.
pub(super) struct Expansion<'a> {
    equations: &'a Equations,
    coefficients: DMatrix<f64>,
    /// For each equation, a bound on the sum of the errors of its coefficients, with room for one combination.
    noise: Vector,
}

/// What the combined equations show.
pub(super) struct Verdict {
    pub excluded: bool,
    /// The rests' Lipschitz constant across the free axis.
    pub contraction: f64,
    /// The largest size of a rest.
    pub reach: f64,
    /// The tangent at the centre, in `ξ`, with 1 on the free axis.
    pub slope: Vector,
    /// How far any entry of the tangent can be from that, if the rests contract.
    pub wobble: f64,
}

impl Equations {
    /// `None` if they are too large to expand.
    pub fn new(polys: &[Multi]) -> Option<Self> {
        let axes = polys.len() + 1;
        let moved = |term: &Exponents, axis: usize, power: u32| {
            (0..axes).map(|i| if i == axis { power } else { term[i] }).collect::<Exponents>()
        };
        let mut pending: Vec<_> = polys.iter().flat_map(Multi::terms).map(|(term, _)| term.clone()).collect();
        pending.extend((0..axes).map(|axis| moved(&Exponents::from_elem(0, axes), axis, 1)));
        let mut all = BTreeSet::new();
        while let Some(term) = pending.pop().filter(|_| all.len() <= MOST_TERMS) {
            if all.insert(term.clone()) {
                pending.extend((0..axes).filter(|&axis| term[axis] > 0).map(|axis| moved(&term, axis, term[axis] - 1)));
            }
        }
        let mut terms: Vec<_> = all.into_iter().rev().collect();
        terms.sort_by_key(|term| term.iter().sum::<u32>());
        let degree =
            Some(terms.last()?.iter().sum::<u32>()).filter(|&degree| terms.len() <= MOST_TERMS && degree <= 200)?;
        let numbers: BTreeMap<_, _> = terms.iter().zip(0..).collect();
        let below = |index: usize, axis: usize| numbers[&moved(&terms[index], axis, terms[index][axis] - 1)];
        let parent =
            |index: usize| terms[index].iter().position(|&power| power > 0).map(|axis| (below(index, axis), axis));
        let mut steps = Vec::new();
        for axis in 0..axes {
            let lower: Vec<_> = (0..terms.len())
                .rev()
                .filter(|&index| terms[index][axis] > 0)
                .map(|index| (index, below(index, axis)))
                .collect();
            for done in 0..degree {
                steps.extend(
                    lower
                        .iter()
                        .filter(|(index, _)| terms[*index][axis] > done)
                        .map(|&(source, target)| [target, source, axis]),
                );
            }
        }
        let mut coefficients = DMatrix::zeros(polys.len(), terms.len());
        for (row, poly) in polys.iter().map(Multi::primitive).enumerate() {
            let scale = i64::from(poly.bits());
            poly.terms().for_each(|(term, c)| {
                coefficients[(row, numbers[term])] = Interval::from_integer(c.numer(), scale).mid()
            });
        }
        let parents = (1..terms.len()).filter_map(parent).collect();
        let split = |axis: usize| {
            terms.iter().map(|term| [term.iter().sum::<u32>() - term[axis], term[axis]].map(f64::from)).collect()
        };
        Some(Self {
            splits: (0..axes).map(split).collect(),
            terms,
            parents,
            steps,
            coefficients,
            degree: degree.into(),
        })
    }

    /// The work of one expansion.
    pub fn cost(&self) -> usize {
        self.steps.len() + 8 * self.terms.len() + 500
    }

    pub fn expand(&self, centre: &Vector, radii: &Vector) -> Expansion<'_> {
        // The short loops over the equations are worth unrolling.
        match self.coefficients.nrows() {
            1 => self.expand_rows(1, centre.as_slice(), radii.as_slice()),
            2 => self.expand_rows(2, centre.as_slice(), radii.as_slice()),
            3 => self.expand_rows(3, centre.as_slice(), radii.as_slice()),
            rows => self.expand_rows(rows, centre.as_slice(), radii.as_slice()),
        }
    }

    /// The values and the Jacobian at a point.
    pub fn linearised(&self, point: &Vector) -> (Vector, DMatrix<f64>) {
        let coefficients = self.expand(point, &Vector::repeat(point.len(), 1.0)).coefficients;
        (coefficients.column(0).into(), coefficients.columns(1, point.len()).into())
    }

    /// Newton's method with one coordinate fixed. It gives a point that is accurate, and close on the scale of the
    /// radii; and the tangent, with 1 in that coordinate.
    pub fn converge(&self, mut point: Vector, radii: &Vector, fixed: usize, accuracy: f64) -> Option<(Vector, Vector)> {
        for _ in 0..8 {
            let [step, noise, slope] = self.expand(&point, radii).newton(fixed)?;
            point += step.component_mul(radii);
            let error = step.abs() + noise;
            if error.max() < 1e-3 && error.component_mul(radii).norm() < 0.05 * accuracy {
                return Some((point, slope.component_mul(radii) / radii[fixed]));
            }
        }
        None
    }

    #[inline(always)]
    fn expand_rows(&self, rows: usize, centre: &[f64], radii: &[f64]) -> Expansion<'_> {
        let mut coefficients = self.coefficients.clone();
        let flat = coefficients.as_mut_slice();
        for &[target, source, axis] in &self.steps {
            let ((lower, upper), x) = (flat.split_at_mut(source * rows), centre[axis]);
            lower[target * rows..][..rows].iter_mut().zip(&upper[..rows]).for_each(|(sum, term)| *sum += x * term);
        }
        let (mut powers, original) = (Vec::with_capacity(self.terms.len()), self.coefficients.as_slice());
        let mut noise = Vector::from_fn(rows, |row, _| original[row].abs());
        powers.push([1.0; 2]);
        for (term, &(parent, axis)) in (1..).zip(&self.parents) {
            let [scale, size]: [f64; 2] = powers[parent];
            powers.push([scale * radii[axis], size * (centre[axis].abs() + radii[axis])]);
            let [scale, size] = powers[term];
            flat[term * rows..][..rows].iter_mut().for_each(|coefficient| *coefficient *= scale);
            let sums = noise.as_mut_slice()[..rows].iter_mut().zip(&original[term * rows..][..rows]);
            sums.for_each(|(sum, coefficient)| *sum += (coefficient.abs() + 1e-200) * size);
        }
        let roundings = 2.0 * self.degree + 2.0 * rows as f64 + 4.0;
        Expansion { equations: self, coefficients, noise: noise.map(|size| size * roundings * f64::EPSILON + 1e-290) }
    }
}

impl Expansion<'_> {
    /// Whether one equation's constant outweighs its other terms.
    pub fn is_plainly_excluded(&self) -> bool {
        let outweighs = |row: usize| {
            let total: f64 = self.coefficients.row(row).iter().map(|coefficient| coefficient.abs()).sum();
            1.999 * self.coefficients[(row, 0)].abs() > total + self.noise[row]
        };
        (0..self.noise.len()).any(outweighs)
    }

    /// The inverse of the Jacobian with one more row.
    fn inverse(&self, last: impl Fn(usize) -> f64) -> Option<DMatrix<f64>> {
        let rows = self.noise.len();
        let matrix = DMatrix::from_fn(rows + 1, rows + 1, |row, axis| {
            if row < rows { self.coefficients[(row, 1 + axis)] } else { last(axis) }
        });
        matrix.lu().try_inverse().filter(|inverse| inverse.iter().all(|entry| entry.is_finite()))
    }

    /// The axis along which the curve runs most.
    pub fn free_axis(&self) -> Option<usize> {
        Some(self.inverse(|axis| 0.5 + (0.618_034 * axis as f64).fract())?.column(self.noise.len()).iamax())
    }

    /// The combinations of the equations for the other axes, and the tangent.
    fn combinations(&self, free: usize) -> Option<(DMatrix<f64>, Vector)> {
        let (mut inverse, rows) = (self.inverse(|axis| f64::from(axis == free))?, self.noise.len());
        let slope = inverse.column(rows).into();
        inverse.row_mut(free).fill(0.0);
        Some((inverse.remove_column(rows), slope))
    }

    /// Newton's step within the slice through the centre, the rounding that it may hide, and the tangent; all in `ξ`.
    fn newton(&self, free: usize) -> Option<[Vector; 3]> {
        let (combinations, slope) = self.combinations(free)?;
        Some([-&combinations * self.coefficients.column(0), combinations.abs() * &self.noise, slope])
    }

    pub fn verdict(&self, free: usize) -> Option<Verdict> {
        let (combinations, mut slope) = self.combinations(free)?;
        let (terms, noise) = (&self.equations.splits[free], combinations.abs() * &self.noise);
        let (mut excluded, mut contraction, mut reach, mut drift) = (false, 0f64, 0f64, 0f64);
        for axis in (0..slope.len()).filter(|&axis| axis != free) {
            let weights: Vec<_> = combinations.row(axis).iter().copied().collect();
            let columns = self.coefficients.as_slice().chunks_exact(weights.len());
            let mut combined = columns.map(|column| column.iter().zip(&weights).map(|(a, b)| a * b).sum::<f64>());
            let (constant, mut rest) = (combined.next()?.abs(), noise[axis]);
            let [mut across, mut along] = [noise[axis] * self.equations.degree; 2];
            for ((index, coefficient), term) in combined.enumerate().zip(&terms[1..]) {
                let size = (coefficient - f64::from(index == axis)).abs();
                rest += size;
                if index == free {
                    slope[axis] = -coefficient;
                } else {
                    across += size * term[0];
                    along += size * term[1];
                }
            }
            if !(constant + rest + across + along).is_finite() {
                return None;
            }
            excluded |= constant > 1.001 * (1.0 + rest);
            (contraction, reach, drift) = (contraction.max(across), reach.max(constant + rest), drift.max(along));
        }
        slope[free] = 0.0;
        let wobble = if contraction < 0.99 {
            1.001 * (drift + contraction * slope.amax()) / (1.0 - contraction)
        } else {
            f64::INFINITY
        };
        slope[free] = 1.0;
        Some(Verdict { excluded, contraction, reach, slope, wobble })
    }
}
