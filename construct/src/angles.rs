//! Sets of angles, and those at which one seed of a hull reaches further than another.

use std::f64::consts::TAU;

use selvedge_model::csg::{Span, Vector};

use crate::numbers::Vec3;

/// A shorter run of angles is a tie at one angle, seen through noise.
const SHORTEST: f64 = 1e-7;

pub(crate) fn angle_of(direction: &Vector) -> f64 {
    let rough = direction.direction();
    libm::atan2(rough.y, rough.x)
}

/// Disjoint ranges between 0 and a full turn, in rising order.
#[derive(Clone, Debug)]
pub(crate) struct Angles(Vec<[f64; 2]>);

/// Where a function `a cos t + b sin t + c` is positive.
pub(crate) enum Lead {
    Nowhere,
    /// It is zero throughout.
    Tie,
    At(Angles),
}

impl Lead {
    /// For the coefficients `a`, `b` and `c`. A function that only touches zero, but for noise, keeps its sign.
    pub(crate) fn of(wave: &Vec3, noise: f64) -> Self {
        let height = wave.xy().norm();
        match (wave.z + height > noise, wave.z - height < -noise) {
            (false, true) => Self::Nowhere,
            (false, false) => Self::Tie,
            (true, false) => Self::At(Angles::all()),
            (true, true) => {
                let half = libm::acos(-wave.z / height);
                Self::At(Angles::run(libm::atan2(wave.y, wave.x) - half, 2.0 * half))
            }
        }
    }
}

impl Angles {
    pub(crate) fn all() -> Self {
        Self(vec![[0.0, TAU]])
    }

    fn run(start: f64, length: f64) -> Self {
        let start = start.rem_euclid(TAU);
        let end = start + length;
        Self(if end > TAU { vec![[0.0, end - TAU], [start, TAU]] } else { vec![[start, end]] })
    }

    pub(crate) fn of(span: Option<&Span>) -> Self {
        let Some([start, end]) = span.map(|span| span.each_ref().map(angle_of)) else { return Self::all() };
        Self::run(start, (end - start).rem_euclid(TAU))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn holds(&self, angle: f64) -> bool {
        self.0.iter().any(|&[start, end]| (start..=end).contains(&angle.rem_euclid(TAU)))
    }

    pub(crate) fn meet(&self, other: &Self) -> Self {
        let common = self.0.iter().flat_map(|[a, b]| other.0.iter().map(move |[c, d]| [a.max(*c), b.min(*d)]));
        Self(common.filter(|[start, end]| end - start > 1e-13).collect())
    }

    pub(crate) fn without(&self, other: &Self) -> Self {
        let ends: Vec<_> = [0.0].into_iter().chain(other.0.iter().flatten().copied()).chain([TAU]).collect();
        self.meet(&Self(ends.chunks(2).map(|gap| [gap[0], gap[1]]).collect()))
    }

    /// The start and the length of each run. All angles are one run whose length is exactly a full turn.
    pub(crate) fn runs(&self) -> Vec<[f64; 2]> {
        let mut runs: Vec<[f64; 2]> = Vec::new();
        for &[start, end] in &self.0 {
            match runs.last_mut() {
                Some(last) if start - last[1] < SHORTEST => last[1] = end,
                _ => runs.push([start, end]),
            }
        }
        match runs[..] {
            [[start, end]] if end - start > TAU - SHORTEST => return vec![[0.0, TAU]],
            [[first, end], .., [start, last]] if first + TAU - last < SHORTEST => {
                runs[0] = [start, end + TAU];
                runs.pop();
            }
            _ => {}
        }
        runs.into_iter().map(|[start, end]| [start, end - start]).filter(|run| run[1] >= SHORTEST).collect()
    }
}
