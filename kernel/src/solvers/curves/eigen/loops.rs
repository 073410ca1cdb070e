//! Finds the loops, by following the curve's complex paths until they turn real.
//!
//! Two conjugate paths meet the real plane at the leftmost point of a loop, and two leave it at the rightmost. Every
//! eigenvalue `v` is followed as `u` rises. A small imaginary part in `u` takes a path round each turning point, so it
//! also leads from one real component to the next. A step never goes more than part of the way to the real plane.

use super::projection::Eigenpair;
use super::{Scalar, Tracer};

/// The imaginary part of `u`.
pub(super) const OFFSET: f64 = 1e-5;
/// A path that is real for less than this has touched the real plane, or passed a loop that is too small to cut.
const SHORTEST: f64 = 40.0 * OFFSET;
/// The paths start anew from this many lines, so that one which has slipped onto another is not lost for long.
const SLABS: usize = 4;

/// `dv/du`.
fn slope(pair: &Eigenpair) -> Scalar {
    -pair.gradient[0] / pair.gradient[1]
}

/// The imaginary part that `v` has for a real `u`.
fn height(pair: &Eigenpair) -> f64 {
    pair.at[1].im - OFFSET * slope(pair).re
}

/// Whether a path is real, or within a few offsets of where it is.
fn is_real(pair: &Eigenpair) -> bool {
    height(pair).abs() <= 4.0 * OFFSET * slope(pair).im.abs() + 1e-9
}

impl Tracer<'_> {
    /// A point just inside each turning point. A line of constant `u` through it cuts the loop, if there is one.
    pub(super) fn turning_points(&mut self) -> Option<Vec<[f64; 2]>> {
        let width = self.projection.reach[0];
        let line = |slab: usize| width * (2.013_7 * slab as f64 / SLABS as f64 - 1.0);
        let mut slabs: Vec<_> = (0..SLABS).map(|slab| [line(slab), line(slab + 1) + 3.0 * SHORTEST]).collect();
        let mut marks = Vec::new();
        while let Some([from, to]) = slabs.pop() {
            let mut first_loss = to;
            for v in self.eigenvalues(1, from)?.into_iter().filter(|v| v.norm() < 1e3) {
                match self.iterate([Scalar::new(from, OFFSET), v], 1, None)? {
                    // Rounding makes large eigenvalues of infinite ones.
                    Some(start) if self.is_far(v) && (start.at[1] - v).norm() > 0.01 * v.norm() => {}
                    Some(start) => first_loss = first_loss.min(self.complex_path(start, to, &mut marks)?),
                    None => self.is_far(v).then_some(())?,
                }
            }
            slabs.extend(Some([first_loss + super::singular::STAR[0], to]).filter(|[from, to]| from < to));
        }
        Some(marks)
    }

    fn is_far(&self, v: Scalar) -> bool {
        self.projection.distance(v, 1) > 2.0 * self.projection.reach[1]
    }

    /// Follows one path, and gives the `u` that it reached. It is lost at a singular point that doubles cannot pass.
    fn complex_path(&mut self, mut here: Eigenpair, end: f64, marks: &mut Vec<[f64; 2]>) -> Option<f64> {
        let (reach, mut length, mut entry) = (self.projection.reach[1], 0.01f64, None);
        let is_in_range = |pair: &Eigenpair| pair.at[1].re.abs() < 1.01 * reach;
        while here.at[0].re < end {
            let ([u, v], velocity) = (here.at, slope(&here));
            let room = match is_real(&here) && is_in_range(&here) {
                true => f64::INFINITY,
                false => self.projection.distance(Scalar::new(v.re, height(&here)), 1),
            };
            length = length.min(0.1).min((0.4 * room / velocity.norm()).max(OFFSET));
            let (guess, noise) = (v + velocity * length, self.projection.tolerance(v, 1));
            let turns = |next: &Eigenpair| is_in_range(&here) && is_real(next) != is_real(&here);
            let fits = |next: &Eigenpair| {
                (next.at[1] - guess).norm() <= (length * (0.2 * velocity.norm() + 1e-3)).min(0.3 * room) + noise
                    && (!turns(next) || length <= 4.0 * OFFSET)
            };
            let Some(next) = self.iterate([u + length, guess], 1, Some(&here))?.filter(fits) else {
                length /= 2.0;
                if length < OFFSET / 64.0 {
                    return if self.is_far(v) { Some(end) } else { self.must_be_singular(&here).map(|()| u.re) };
                }
                continue;
            };
            let [u, v] = if is_real(&next) { next.place() } else { here.place() };
            if turns(&next) && is_real(&next) {
                entry = Some(u);
                marks.push([u + 0.4 * SHORTEST, v]);
            } else if turns(&next) && entry.take().is_some_and(|entry| u - entry < SHORTEST) {
                marks.pop();
                self.must_be_singular(&here)?;
            } else if turns(&next) {
                marks.push([u - 0.4 * SHORTEST, v]);
            }
            (here, length) = (next, 1.6 * length);
        }
        Some(end)
    }

    /// `None` if a path has met something near the box that is too small to resolve, and is no singular point.
    fn must_be_singular(&mut self, pair: &Eigenpair) -> Option<()> {
        self.projection.real_lift(pair, super::NEAR).map_or(Some(()), |point| self.suspect(point)?.then_some(()))
    }
}
