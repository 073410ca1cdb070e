//! Least squares.

use nalgebra::{DMatrix, DVector};

use super::{Samples, error};
use crate::Vec3;
use crate::form::Form;

/// The least solution of some equations, each with its right side last, in the sense of least squares.
pub(super) fn solve(columns: usize, rows: impl Iterator<Item = f64>) -> Option<DVector<f64>> {
    let entries = Vec::from_iter(rows);
    let all = DMatrix::from_row_slice(entries.len() / (columns + 1), columns + 1, &entries);
    let svd = all.iter().all(|entry| entry.is_finite()).then(|| all.columns(0, columns).into_owned())?;
    let svd = svd.try_svd(true, true, f64::EPSILON, 500)?;
    svd.solve(&all.column(columns), 1e-13 * svd.singular_values.max()).ok()
}

/// A form after some steps of Gauss and Newton towards the points, unless it starts further away than a limit. `changed`
/// moves one by `N` lengths, given the size of the face.
pub(super) fn descended<const N: usize>(
    form: &Form,
    samples: &Samples,
    limit: f64,
    changed: fn(&Form, &[f64], f64) -> Form,
) -> Option<Form> {
    let size = samples.iter().map(|[point, _]| (point - samples[0][0]).norm()).fold(0.0, f64::max);
    let mut best = Some((error(form, samples), form.clone())).filter(|(error, _)| *error <= limit)?;
    for _ in 0..6 {
        let (form, step) = (&best.1, 1e-5 * size);
        let nudged = |index: usize, by: f64| {
            changed(form, &std::array::from_fn::<_, N, _>(|i| if i == index { by } else { 0.0 }), size)
        };
        let pairs = Vec::from_iter((0..N).map(|index| [step, -step].map(|by| nudged(index, by))));
        let row = |[point, _]: &[Vec3; 2]| {
            let slopes =
                pairs.iter().map(|[ahead, behind]| (ahead.distance(point) - behind.distance(point)) / (2.0 * step));
            Vec::from_iter(slopes.chain([-form.distance(point)]))
        };
        // Each unknown is also held a little, since some do nothing.
        let holds = (0..N * (N + 1)).map(|entry| if entry % (N + 2) == 0 { 1e-5 } else { 0.0 });
        let next = changed(form, solve(N, samples.iter().flat_map(row).chain(holds))?.as_slice(), size);
        match error(&next, samples) {
            error if error < best.0 => best = (error, next),
            _ => break,
        }
    }
    Some(best.1)
}
