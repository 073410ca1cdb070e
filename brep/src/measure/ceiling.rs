//! How high half an arc is above the level from which its strip rises.

use rug::Rational;
use selvedge_kernel::number::{Bits, Enclosure, Interval};
use selvedge_kernel::roots::enclose_root;
use smallvec::SmallVec;

use super::pair::Pair;
use super::real::Real;
use super::strip::Reach;
use crate::course::Stretch;

pub(super) struct Ceiling<'a, T> {
    stretch: &'a Stretch,
    /// The stretch's base less the level.
    offset: T,
    /// The curve's coefficients of `s^i v^j` at `[j][i]`, where doubles are not enough.
    rows: Vec<Vec<T>>,
}

impl<'a, T: Real> Ceiling<'a, T> {
    pub(super) fn new(stretch: &'a Stretch, level: &Rational) -> Self {
        let rows = stretch.branch().filter(|_| T::IS_LONG).map_or_else(Vec::new, |(curve, _)| {
            let scale = curve.bits();
            let rows = curve.rows().iter().map(|row| row.coefficients().iter());
            rows.map(|row| row.map(|term| T::of_integer(term, scale)).collect()).collect()
        });
        Self { stretch, offset: T::of_pair(Pair::of_rational(&(&stretch.base - level).into())), rows }
    }

    pub(super) fn at(&self, s: T) -> Reach<T> {
        let rough = self.stretch.enclose_rise(s.rough());
        let (rise, error) = match T::IS_LONG {
            false => (rough.mid().into(), rough.radius()),
            true => self.polished(s, rough).unwrap_or_else(|| self.enclosed(s, rough)),
        };
        Reach::To(self.offset + rise, error + T::ROUNDING * self.offset.size())
    }

    /// The rise by Newton's method, if the root is so well conditioned that this leaves little error.
    fn polished(&self, s: T, rough: Interval) -> Option<(T, f64)> {
        let row = |row: &Vec<T>| {
            row.iter()
                .rev()
                .fold((T::default(), 0.0), |(sum, size), &term| (sum * s + term, size * s.size() + term.size()))
        };
        let fibre: SmallVec<[_; 9]> = self.rows.iter().map(row).collect();
        let (mut rise, scale) = (T::from(rough.mid()), rough.mid().abs() + self.offset.size());
        for _ in 0..3 {
            let (mut value, mut slope, mut size) = (T::default(), 0.0, 0.0);
            for &(term, term_size) in fibre.iter().rev() {
                slope = slope * rise.rough() + value.rough();
                (value, size) = (value * rise + term, size * rise.size() + term_size);
            }
            let (step, noise) = (value / slope.into(), T::ROUNDING * size / slope.abs());
            rise = rise - step;
            if step.size() <= noise {
                let stays = (rise.rough() - rough.mid()).abs() <= rough.radius() + 1e-13 * scale;
                return (stays && noise <= 1e3 * T::ROUNDING * scale).then_some((rise, noise));
            }
        }
        None
    }

    /// The rise from balls.
    fn enclosed(&self, s: T, rough: Interval) -> (T, f64) {
        let Some((curve, root)) = self.stretch.branch() else { return (T::default(), 0.0) };
        let scale = rough.mid().abs() + rough.radius() + self.offset.size();
        Bits::escalate(|p| {
            let rise = enclose_root(p, &curve.fibre(p, &s.into().enclose(p)), root)?;
            let error = rise.sub(&rise.centre()).to_interval().radius();
            let value = T::of_pair(Pair::of_float(rise.mid().clone()));
            (error <= T::ROUNDING * scale || p != Bits(0)).then_some((value, error))
        })
    }
}
