//! A system rounded to doubles, and Newton's method on it.

use nalgebra::{Complex, DMatrix, DVector};
use rug::Float;

use crate::meter::checkpoint;
use crate::polynomial::Exponents;
use crate::solve::System;

type Point = DVector<Complex<f64>>;

/// The variables are scaled by powers of two, to bring the terms of each polynomial to one size.
pub(super) struct Rounded {
    pub polynomials: Vec<Vec<(Exponents, f64)>>,
    scales: Vec<i32>,
}

/// The least-squares fit of the scales to the sizes of the coefficients.
fn scales(system: &System) -> Vec<i32> {
    let variables = system.variables();
    let (mut normal, mut right) = (DMatrix::identity(variables, variables) * 1e-6, DVector::zeros(variables));
    for poly in system.polynomials() {
        let powers =
            |exponents: &Exponents| DVector::from_iterator(variables, exponents.iter().map(|&power| f64::from(power)));
        let mean = poly.terms().map(|(exponents, _)| powers(exponents)).sum::<DVector<_>>() / poly.terms().len() as f64;
        for (exponents, coefficient) in poly.terms() {
            let offset = powers(exponents) - &mean;
            normal += &offset * offset.transpose();
            right -= offset * f64::from(coefficient.numer().significant_bits());
        }
    }
    normal
        .lu()
        .solve(&right)
        .map_or(vec![0; variables], |scales| scales.iter().map(|scale| scale.round() as i32).collect())
}

impl Rounded {
    pub fn new(system: &System) -> Self {
        let scales = scales(system);
        let shift = |exponents: &Exponents| {
            exponents.iter().zip(&scales).map(|(&power, scale)| power as i32 * scale).sum::<i32>()
        };
        let polynomials = system.polynomials().iter().map(|poly| {
            let terms = poly
                .terms()
                .map(|(exponents, c)| (exponents, Float::with_val(f64::MANTISSA_DIGITS, c) << shift(exponents)));
            let largest = terms.clone().filter_map(|(_, c)| c.get_exp()).max().unwrap_or(0);
            terms.map(|(exponents, c)| (exponents.clone(), (c >> largest).to_f64())).collect()
        });
        Self { polynomials: polynomials.collect(), scales }
    }

    /// The values and the Jacobian, each row divided by the size that its terms have near the point.
    fn linearised(&self, point: &Point) -> (Point, DMatrix<Complex<f64>>) {
        let (mut values, mut jacobian) =
            (Point::zeros(self.polynomials.len()), DMatrix::zeros(self.polynomials.len(), point.len()));
        for (row, terms) in self.polynomials.iter().enumerate() {
            let size = |exponents: &Exponents| {
                exponents.iter().zip(point).map(|(&power, x)| (x.norm() + 0.1).powi(power as i32)).product::<f64>()
            };
            let total: f64 = terms.iter().map(|(exponents, coefficient)| coefficient.abs() * size(exponents)).sum();
            for (exponents, coefficient) in terms {
                let monomial = |lowered: usize| -> Complex<f64> {
                    (0..point.len())
                        .map(|axis| point[axis].powu(exponents[axis] - u32::from(axis == lowered)))
                        .product()
                };
                values[row] += monomial(usize::MAX) * coefficient / total;
                for axis in (0..point.len()).filter(|&axis| exponents[axis] > 0) {
                    jacobian[(row, axis)] += monomial(axis) * coefficient * f64::from(exponents[axis]) / total;
                }
            }
        }
        (values, jacobian)
    }

    fn is_root(&self, point: &Point) -> bool {
        self.linearised(point).0.norm() < 1e-13
    }

    /// The root that a point is already near.
    fn polished(&self, start: Point) -> Option<Point> {
        checkpoint();
        let (mut point, mut previous) = (start.clone(), f64::INFINITY);
        for _ in 0..100 {
            let (values, jacobian) = Some(self.linearised(&point)).filter(|(values, _)| values.norm().is_finite())?;
            let step = jacobian.try_svd(true, true, f64::EPSILON, 200)?.solve(&values, 1e-15).ok()?;
            if step.norm() >= previous {
                break;
            }
            previous = step.norm();
            point -= step;
        }
        // Far out, rounding cannot tell a root from a point near a root at infinity.
        ((&point - &start).norm() < 0.1 * (1.0 + point.norm()) && point.norm() < 1e5 && self.is_root(&point))
            .then_some(point)
    }

    /// The roots near some candidates, in the original variables. Two are one if the points between them are roots.
    pub fn distinct_roots(&self, candidates: Vec<Vec<Complex<f64>>>) -> Vec<Vec<Complex<f64>>> {
        let same = |a: &Point, b: &Point| {
            (a - b).norm() < 0.05 * (1.0 + a.norm())
                && [0.382, 0.707].iter().all(|&share| self.is_root(&(a + (b - a).scale(share))))
        };
        let mut roots: Vec<Point> = Vec::new();
        for root in candidates.into_iter().filter_map(|start| self.polished(start.into())) {
            if !roots.iter().any(|known| same(known, &root)) {
                let root = if same(&root, &root.conjugate()) { root.map(|x| x.re.into()) } else { root };
                // What is left of a zero coordinate is rounding noise.
                roots.push(root.map(|x| if x.norm() < 1e-20 { 0.0.into() } else { x }));
            }
        }
        roots
            .iter()
            .map(|root| root.iter().zip(&self.scales).map(|(x, &scale)| x * f64::from(scale).exp2()).collect())
            .collect()
    }
}
