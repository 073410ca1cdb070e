//! How finely OpenSCAD draws a curve.

use std::f64::consts::TAU;

use super::syntax::Call;

/// Which release's rules a file follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// 2021.01, and those before it.
    Stable,
    /// The snapshots since, which space text and divide sweeps otherwise.
    Later,
}

impl Dialect {
    /// They are told by the arguments that only they write, or leave out.
    pub(super) fn of(text: &str) -> Self {
        let is_short = |(start, _): (usize, &str)| {
            let call = text[start..].split(')').next().unwrap_or_default();
            call.contains("$fn") && !call.contains("convexity")
        };
        let is_later = [", start = ", "align = \"default\"", "$fe = "].iter().any(|mark| text.contains(mark));
        if is_later || text.match_indices("linear_extrude(").take(100).any(is_short) {
            Self::Later
        } else {
            Self::Stable
        }
    }
}

/// The values of `$fn`, `$fa` and `$fs`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Curve {
    pub(super) count: f64,
    pub(super) angle: f64,
    pub(super) length: f64,
}

impl Curve {
    pub(super) fn of(call: &Call, dialect: Dialect) -> Self {
        let count = call.rough("$fn").unwrap_or(0.0).max(0.0);
        let count = if dialect == Dialect::Later || count < 1.0 { count.ceil() } else { count.floor() };
        Self {
            count,
            angle: call.rough("$fa").unwrap_or(12.0).max(0.01),
            length: call.rough("$fs").unwrap_or(2.0).max(0.01),
        }
    }

    /// Whether it is the polygon as drawn, where those of up to so many sides are, or else all.
    pub(super) fn is_polygon(&self, facets: Option<u32>) -> bool {
        facets.is_none_or(|most| (1.0..=most.into()).contains(&self.count))
    }

    /// The sides of a whole circle.
    pub(super) fn sides(&self, radius: f64) -> usize {
        match self.count {
            _ if radius < 1e-6 => 3,
            0.0 => (360.0 / self.angle).min(TAU * radius / self.length).max(5.0).ceil() as usize,
            count => count.clamp(3.0, 1e9) as usize,
        }
    }
}
