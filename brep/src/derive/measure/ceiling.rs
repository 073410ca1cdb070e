//! How high half an arc is above the level from which its strip rises.
//!
//! Intervals in doubles isolate the root, and are mostly narrow enough. If not, Newton's method in pairs of doubles
//! narrows them, and balls serve where two branches are too close for that.

use std::cell::Cell;
use std::sync::OnceLock;

use rug::Rational;
use selvedge_kernel::number::{Bits, Double, Enclosure, Interval};
use selvedge_kernel::polynomial::Poly2;
use selvedge_kernel::roots::{enclose_root, enclose_roots};
use smallvec::SmallVec;

use super::follow::root_near;
use super::pair::Pair;
use super::real::Real;
use super::strip::Reach;
use crate::derive::course::Stretch;

/// How many roundings of its size a rise may be off.
const SLACK: f64 = 1e3;

pub(super) struct Ceiling<'a> {
    curve: &'a Poly2,
    root: usize,
    /// The size against which an error is judged, besides that of the rise itself.
    size: f64,
    /// The stretch's base less the level.
    offset: Pair,
    /// The curve's coefficients of `s^i v^j` at `[j][i]`.
    rows: OnceLock<Vec<Vec<Pair>>>,
}

impl<'a> Ceiling<'a> {
    /// Absent for a vertical arc.
    pub(super) fn new(stretch: &'a Stretch, level: &Rational) -> Option<Self> {
        let ((curve, root, size), offset) = (stretch.branch()?, Pair::of_rational(&(&stretch.base - level).into()));
        Some(Self { curve, root, size, offset, rows: OnceLock::new() })
    }

    /// The rise in doubles. `last` holds the one before it, with the number of the curve's branches.
    fn rough(&self, s: Interval, last: &Cell<Option<(f64, usize)>>) -> Option<Interval> {
        let fibre = self.curve.fibre(Double, &s);
        if fibre.len() <= 3 {
            return enclose_root(Double, &fibre, self.root);
        }
        let (rise, count) = match last.get() {
            Some((guess, count)) => {
                (root_near(&fibre, guess, self.root, count).or_else(|| enclose_root(Double, &fibre, self.root))?, count)
            }
            None => match enclose_roots(Double, &fibre) {
                Some(all) => (*all.get(self.root)?, all.len()),
                None => return enclose_root(Double, &fibre, self.root),
            },
        };
        last.set(Some((rise.mid(), count)));
        Some(rise)
    }

    pub(super) fn at<T: Real>(&self, s: T, last: &Cell<Option<(f64, usize)>>) -> Reach<T> {
        let is_narrow = |(rise, error): &(Pair, f64)| *error <= SLACK * T::ROUNDING * (rise.size() + self.size);
        let around = if T::IS_LONG { Interval::rounded(s.rough(), 0.0) } else { Interval::exact(s.rough()) };
        let quick = self.rough(around, last).and_then(|rough| {
            let plain = Some((rough.mid().into(), rough.radius()));
            plain.filter(is_narrow).or_else(|| self.polished(s.into(), rough).filter(is_narrow))
        });
        let (rise, error) = quick.unwrap_or_else(|| {
            Bits::escalate(|p| {
                let rise = enclose_root(p, &self.curve.fibre(p, &s.into().enclose(p)), self.root)?;
                let error = rise.sub(&rise.centre()).to_interval().radius();
                Some((Pair::of_float(rise.mid().clone()), error)).filter(|found| is_narrow(found) || error < 1e-280)
            })
        });
        Reach::To(T::of_pair(self.offset + rise), error + Pair::ROUNDING * self.offset.size())
    }

    /// The rise and its error by Newton's method, if that settles inside the interval that isolates it.
    fn polished(&self, s: Pair, rough: Interval) -> Option<(Pair, f64)> {
        let rows = self.rows.get_or_init(|| {
            let (scale, rows) = (self.curve.bits(), self.curve.rows().iter().map(|row| row.coefficients().iter()));
            rows.map(|row| row.map(|term| Pair::of_integer(term, scale)).collect()).collect()
        });
        let row = |row: &Vec<Pair>| {
            let step = |(sum, size): (Pair, f64), &term: &Pair| (sum * s + term, size * s.size() + term.size());
            row.iter().rev().fold((Pair::default(), 0.0), step)
        };
        let (fibre, mut rise): (SmallVec<[_; 9]>, _) = (rows.iter().map(row).collect(), Pair::from(rough.mid()));
        for _ in 0..5 {
            let (mut value, mut slope, mut size) = (Pair::default(), Pair::default(), 0.0);
            for &(term, term_size) in fibre.iter().rev() {
                (slope, value, size) = (slope * rise + value, value * rise + term, size * rise.size() + term_size);
            }
            let (step, noise) = (value / slope, Pair::ROUNDING * size / slope.size());
            rise = rise - step;
            if step.size() <= noise {
                return ((rise - rough.mid().into()).size() <= rough.radius()).then_some((rise, noise));
            }
        }
        None
    }
}
