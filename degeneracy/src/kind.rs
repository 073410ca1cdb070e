//! The names of the answers.

use std::fmt;

/// A way in which faces meet that no small move of their solids would keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// Two faces overlap in an area.
    CoincidentSurfaces,
    /// Two faces are tangent along a curve.
    TangentAlongCurve,
    /// Two faces are tangent at an isolated point, whether they cross there or only touch.
    TangentAtPoint,
    /// Three distinct surfaces share a curve.
    CurveOnSurface,
    /// The curve where two surfaces cross is tangent to a third.
    CurveTangentToSurface,
    /// Four or more distinct surfaces pass through a point.
    ConcurrentSurfaces,
    /// A face passes through a singular point of another, such as an apex.
    SingularPoint,
}

impl Kind {
    /// Every kind, in order.
    pub const ALL: [Self; 7] = [
        Self::CoincidentSurfaces,
        Self::TangentAlongCurve,
        Self::TangentAtPoint,
        Self::CurveOnSurface,
        Self::CurveTangentToSurface,
        Self::ConcurrentSurfaces,
        Self::SingularPoint,
    ];

    /// The name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::CoincidentSurfaces => "coincident-surfaces",
            Self::TangentAlongCurve => "tangent-along-curve",
            Self::TangentAtPoint => "tangent-at-point",
            Self::CurveOnSurface => "curve-on-surface",
            Self::CurveTangentToSurface => "curve-tangent-to-surface",
            Self::ConcurrentSurfaces => "concurrent-surfaces",
            Self::SingularPoint => "singular-point",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self.name())
    }
}
