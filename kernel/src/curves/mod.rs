//! Real algebraic curves within a box: their branches as polylines, and the arrangements that plane ones make.
//!
//! [`trace`] first marches in doubles, proving each step. Where doubles cannot tell two close branches from a
//! singularity, or a crossing of a wall from a touch, it projects the curve to a plane and arranges that exactly.
//!
//! ```
//! use selvedge_kernel::{curves::trace, text::Statements};
//!
//! let viviani = Statements::parse("x^2 + y^2 + z^2 = 4\n(x - 1)^2 + y^2 = 1")?.equations()?;
//! let curve = trace(&viviani, &vec![[(-3).into(), 3.into()]; 3], 1e-7)?;
//! assert_eq!((curve.branches.len(), curve.singular), (2, vec![vec![2.0, 0.0, 0.0]]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod exact;
mod marching;
mod patch;

pub use exact::{Diagram, Edge, arrange};
pub use patch::Patch;
use rug::Rational;

use crate::polynomial::Multi;
use crate::solve::Refusal;

/// A loop, or a run between the box's walls and singular points.
#[derive(Clone, Debug, PartialEq)]
pub struct Branch {
    /// Whether it is a loop without a singular point. Its last point then repeats its first.
    pub closed: bool,
    /// Its points, in order. The polyline turns by a few degrees at each.
    pub points: Vec<Vec<f64>>,
}

/// All of a curve within a box.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// Its branches.
    pub branches: Vec<Branch>,
    /// Its singular points, isolated ones too. A repeated component counts once, and is not singular for that.
    pub singular: Vec<Vec<f64>>,
}

/// Why there is no picture of a curve.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Untraced {
    /// The equations leave more than one dimension.
    #[error("the equations hold on a whole surface or region, not just on a curve")]
    NotACurve,
    /// The box has no inside.
    #[error("a side of the box has no length")]
    FlatBox,
    /// Doubles are too coarse for the points.
    #[error("doubles hold the points of this box only to {0:e}: ask for less accuracy")]
    TooAccurate(f64),
    /// Exact arithmetic is needed, and would take too long.
    #[error("this needs exact arithmetic on a curve of degree {degree}, and the limit is {limit}")]
    TooHighDegree {
        /// The curve's degree.
        degree: usize,
        /// The limit.
        limit: usize,
    },
    /// A system that the exact method needs is too large.
    #[error("this needs exact arithmetic, and {0}")]
    Refused(#[from] Refusal),
}

fn check_box(sides: &[[Rational; 2]], accuracy: f64) -> Result<(), Untraced> {
    let finest = sides.as_flattened().iter().map(|end| end.to_f64().abs()).fold(0.0, f64::max)
        * 2.0
        * f64::EPSILON
        * sides.len() as f64;
    match sides.iter().any(|[low, high]| low >= high) {
        true => Err(Untraced::FlatBox),
        false if accuracy < finest => Err(Untraced::TooAccurate(finest)),
        false => Ok(()),
    }
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Every component of the curve of `n` equations in `n + 1` variables, with each point within `accuracy` of it.
pub fn trace(equations: &[Multi], sides: &[[Rational; 2]], accuracy: f64) -> Result<Trace, Untraced> {
    assert!(!equations.is_empty() && sides.len() == equations.len() + 1, "there is one variable more than equations");
    check_box(sides, accuracy)?;
    if equations.iter().any(|poly| poly.degree() == 0 && !poly.is_zero()) {
        return Ok(Trace::default());
    }
    marching::trace(equations, sides, accuracy).map_or_else(|| exact::trace(equations, sides, accuracy), Ok)
}

#[cfg(test)]
mod tests;
