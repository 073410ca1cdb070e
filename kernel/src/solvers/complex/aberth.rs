//! Ehrlich and Aberth's iteration, in short numbers. It only proposes points, and proves nothing.
//!
//! When the coefficients no longer tell the roots apart, the polynomial is rewritten about the present points `z_j`
//! as `Π (z - z_j) (1 + Σ W_j / (z - z_j))`, where `W_j` is Weierstrass's correction. That form is the better
//! conditioned the nearer the points are to the roots, so long numbers are needed for the `W_j` alone (Bini and Robol).

use super::evaluate::{Centre, Evaluator};
use crate::meter::checkpoint;
use crate::number::Wide;

const MOST_SWEEPS: usize = 100;

/// Moves each active point in turn by the inverse of its `pull`, until that is `None` for all.
fn sweep(points: &mut [Wide], mut active: Vec<usize>, pull: impl Fn(usize, &[Wide]) -> Option<Wide>) {
    for _ in 0..MOST_SWEEPS {
        checkpoint();
        active.retain(|&i| {
            let Some(step) = pull(i, points).map(Wide::inverse) else { return false };
            points[i] = points[i] - step;
            step.rough_log2() + 48 > points[i].rough_log2()
        });
    }
}

/// Iterates on the coefficients, until each value is lost in its rounding error.
pub(super) fn on_coefficients(evaluator: &Evaluator, points: &mut [Wide]) {
    sweep(points, (0..points.len()).collect(), |i, points| {
        let (value, slope, error) = evaluator.rough_value(points[i]);
        let repulsion = || {
            points
                .iter()
                .filter_map(|&other| nonzero(points[i] - other))
                .fold(Wide::ZERO, |sum, gap| sum + gap.inverse())
        };
        (value.log2() > error - 3.0).then(|| slope / value - repulsion())
    });
}

#[inline]
fn nonzero(number: Wide) -> Option<Wide> {
    (!number.is_zero()).then_some(number)
}

/// Iterates on the corrections, and gives the step from each centre to its new place.
pub(super) fn on_corrections(centres: &[Centre], corrections: &[Wide], active: Vec<usize>) -> Vec<Wide> {
    let mut steps = vec![Wide::ZERO; centres.len()];
    sweep(&mut steps, active, |i, steps| {
        let (mut sum, mut total, mut slope, mut repulsion) = (Wide::ONE, Wide::ONE, Wide::ZERO, Wide::ZERO);
        for j in (0..centres.len()).filter(|&j| j != i) {
            let gap = centres[i].minus(&centres[j]) + steps[i];
            let inverse = gap.inverse();
            let term = corrections[j] * inverse;
            (sum, total, slope) = (sum + term, total + term.rough_size(), slope - term * inverse);
            if !steps[j].is_zero() {
                repulsion = repulsion + (gap - steps[j]).inverse() - inverse;
            }
        }
        let value = steps[i] * sum + corrections[i];
        let noise = steps[i].rough_size() * total + corrections[i].rough_size();
        (value.rough_log2() + 44 > noise.rough_log2()).then(|| (sum + steps[i] * slope) / value - repulsion)
    });
    steps
}
