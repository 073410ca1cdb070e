//! Polynomial B-spline curves, and interpolation by them.

use std::iter::repeat_n;

use nalgebra::SVector;
use smallvec::{SmallVec, smallvec};

/// A clamped B-spline curve in `N` dimensions.
#[derive(Clone, Debug)]
pub struct Spline<const N: usize> {
    /// The degree.
    pub degree: usize,
    /// The knots, each repeated by its multiplicity.
    pub knots: Vec<f64>,
    /// The control points.
    pub points: Vec<SVector<f64, N>>,
}

/// The first basis function that is not zero at `t`, and the values and derivatives from that one on, by the
/// recurrence of Cox and de Boor. The end spans extend beyond the knots.
pub fn basis(knots: &[f64], degree: usize, t: f64) -> (usize, SmallVec<[[f64; 2]; 8]>) {
    let span = degree + knots[degree + 1..knots.len() - degree - 1].partition_point(|&knot| knot <= t);
    let mut values: SmallVec<[[f64; 2]; 8]> = smallvec![[1.0, 0.0]; degree + 1];
    for order in 1..=degree {
        let mut carried = [0.0; 2];
        for i in 0..order {
            let (low, high) = (knots[span + 1 + i - order], knots[span + 1 + i]);
            let share = values[i][0] / (high - low);
            values[i] = [carried[0] + (high - t) * share, carried[1] - order as f64 * share];
            carried = [(t - low) * share, order as f64 * share];
        }
        values[order] = carried;
    }
    (span - degree, values)
}

/// The distinct knots.
pub fn breaks(knots: &[f64]) -> Vec<f64> {
    knots.chunk_by(|a, b| a == b).map(|run| run[0]).collect()
}

impl<const N: usize> Spline<N> {
    /// The point at a parameter, and the derivative there.
    pub fn evaluate(&self, t: f64) -> [SVector<f64, N>; 2] {
        let (first, values) = basis(&self.knots, self.degree, t);
        let origin = self.points[first];
        let terms = self.points[first..].iter().zip(values);
        terms.fold([origin, SVector::zeros()], |[point, slope], (control, [value, derivative])| {
            [point + (control - origin) * value, slope + (control - origin) * derivative]
        })
    }

    /// The spline through values at rising parameters, of which there are more than the degree.
    ///
    /// Each knot is an average of parameters. The system is then banded and totally positive, and needs no pivoting
    /// (de Boor, A Practical Guide to Splines, chapter XIII).
    pub fn through(degree: usize, parameters: &[f64], values: &[SVector<f64, N>]) -> Self {
        let count = parameters.len();
        let inner = parameters[1..count - 1].windows(degree).map(|run| run.iter().sum::<f64>() / degree as f64);
        let knots: Vec<_> = repeat_n(parameters[0], degree + 1)
            .chain(inner)
            .chain(repeat_n(parameters[count - 1], degree + 1))
            .collect();
        let mut rows: Vec<_> = parameters.iter().map(|&t| basis(&knots, degree, t)).collect();
        let mut points: Vec<_> = values.iter().map(|value| value - values[0]).collect();
        for row in 1..count {
            let (above, rest) = rows.split_at_mut(row);
            let (first, entries) = &mut rest[0];
            for column in *first..row {
                let pivots = &above[column].1[column - above[column].0..];
                let factor = entries[column - *first][0] / pivots[0][0];
                entries[column - *first..]
                    .iter_mut()
                    .zip(pivots)
                    .for_each(|(entry, pivot)| entry[0] -= factor * pivot[0]);
                points[row] = points[row] - points[column] * factor;
            }
        }
        for (row, (first, entries)) in rows.iter().enumerate().rev() {
            let entries = &entries[row - first..];
            let known = entries.iter().zip(&points[row..]).skip(1).map(|(entry, point)| point * entry[0]);
            points[row] = (points[row] - known.sum::<SVector<f64, N>>()) / entries[0][0];
        }
        Self { degree, knots, points: points.iter().map(|point| point + values[0]).collect() }
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::Vector2;

    use super::*;

    #[test]
    fn a_quintic_is_reproduced_from_uneven_samples() {
        let curve = |t: f64| Vector2::new(t.powi(5) - t, 3.0 - t * t);
        let parameters = [0.0, 0.01, 0.03, 0.1, 0.2, 0.5, 0.6, 1.0, 1.7, 2.0];
        let [point, slope] = Spline::through(5, &parameters, &parameters.map(curve)).evaluate(1.25);
        assert!((point - curve(1.25)).norm() < 1e-12);
        assert!((slope - Vector2::new(5.0 * 1.25f64.powi(4) - 1.0, -2.5)).norm() < 1e-11);
    }
}
