//! Rational Bézier patches, and the curves in which two of them meet.

use rug::{Integer, Rational};

use super::{Method, Trace, Untraced, trace_or_intersect};
use crate::polynomial::Multi;

/// A rational tensor-product Bézier patch over the unit square.
#[derive(Clone, Debug)]
pub struct Patch {
    /// `w x`, `w y`, `w z` and `w`, as polynomials in the two parameters.
    pub(super) homogeneous: [Multi; 4],
    /// The box around the control points, which holds the patch.
    bounds: [[f64; 2]; 3],
}

/// From Bernstein coefficients to those of the powers.
fn to_powers(mut coefficients: Vec<Rational>) -> Vec<Rational> {
    let degree = coefficients.len() - 1;
    for order in 1..=degree {
        (order..=degree).rev().for_each(|i| coefficients[i] = Rational::from(&coefficients[i] - &coefficients[i - 1]));
    }
    coefficients
        .into_iter()
        .zip(0..)
        .map(|(difference, order)| difference * Integer::from(degree).binomial(order))
        .collect()
}

impl Patch {
    /// The patch of a grid of control points `[x, y, z, weight]`, each taken exactly. The first parameter goes from
    /// row to row. `None` unless the grid is a rectangle of finite numbers with positive weights.
    pub fn new(rows: &[Vec<[f64; 4]>]) -> Option<Self> {
        let is_valid = |point: &[f64; 4]| point.iter().all(|x| x.is_finite()) && point[3] > 0.0;
        let width = rows.first().map(Vec::len).filter(|&width| width > 0)?;
        if !rows.iter().all(|row| row.len() == width && row.iter().all(is_valid)) {
            return None;
        }
        let exact = |x: f64| Rational::from_f64(x).unwrap_or_default();
        let coordinate = |axis: usize| {
            let weighted = |point: &[f64; 4]| exact(point[3]) * exact(if axis < 3 { point[axis] } else { 1.0 });
            let rows: Vec<_> = rows.iter().map(|row| to_powers(row.iter().map(weighted).collect())).collect();
            let column = |j: usize| {
                to_powers(rows.iter().map(|row| row[j].clone()).collect())
                    .into_iter()
                    .zip(0..)
                    .map(move |(c, i)| ([i, j as u32][..].into(), c))
            };
            Multi::new(2, (0..width).flat_map(column))
        };
        let range = |axis: usize| {
            rows.iter()
                .flatten()
                .fold([f64::MAX, f64::MIN], |[low, high], point| [low.min(point[axis]), high.max(point[axis])])
        };
        Some(Self { homogeneous: [0, 1, 2, 3].map(coordinate), bounds: [0, 1, 2].map(range) })
    }

    /// The point at two parameters.
    pub fn point(&self, [s, t]: [f64; 2]) -> [f64; 3] {
        let value = |poly: &Multi| {
            poly.terms()
                .map(|(powers, c)| c.to_f64() * s.powi(powers[0] as i32) * t.powi(powers[1] as i32))
                .sum::<f64>()
        };
        let [x, y, z, w] = self.homogeneous.each_ref().map(value);
        [x / w, y / w, z / w]
    }

    /// The curve in which two patches meet. A point has this patch's two parameters and then the other's, and the
    /// accuracy is in those.
    pub fn intersect(&self, other: &Self, accuracy: f64) -> Result<Trace, Untraced> {
        self.intersect_with(other, accuracy, Method::default())
    }

    /// [`Self::intersect`], by one method.
    pub fn intersect_with(&self, other: &Self, accuracy: f64, method: Method) -> Result<Trace, Untraced> {
        if self.bounds.iter().zip(&other.bounds).any(|(a, b)| a[1] < b[0] || b[1] < a[0]) {
            return Ok(Trace::default());
        }
        let (patches, sides) = ([&self.homogeneous, &other.homogeneous], vec![[0.into(), 1.into()]; 4]);
        trace_or_intersect(&self.equations(other), Some(patches), &sides, accuracy, method)
    }

    /// The equations of the common points.
    pub(super) fn equations(&self, other: &Self) -> [Multi; 3] {
        let first =
            self.homogeneous.each_ref().map(|poly| poly.map_exponents(4, |old| [old[0], old[1], 0, 0][..].into()));
        let second =
            other.homogeneous.each_ref().map(|poly| poly.map_exponents(4, |old| [0, 0, old[0], old[1]][..].into()));
        [0, 1, 2].map(|axis| &(&first[axis] * &second[3]) - &(&second[axis] * &first[3]))
    }
}
