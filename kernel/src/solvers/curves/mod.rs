//! Real algebraic curves within a box: their branches as polylines, and the arrangements that plane ones make.
//!
//! [`trace`] first marches in doubles, proving each step. Where doubles cannot tell two close branches from a
//! singularity, or a crossing of a wall from a touch, it projects the curve to a plane and arranges that exactly.
//! [`trace_with`] can use Krishnan and Manocha's eigenvalue [`Method`] instead.
//!
//! ```
//! use selvedge_kernel::{curves::trace, text::Statements};
//!
//! let viviani = Statements::parse("x^2 + y^2 + z^2 = 4\n(x - 1)^2 + y^2 = 1")?.equations()?;
//! let curve = trace(&viviani, &vec![[(-3).into(), 3.into()]; 3], 1e-7)?;
//! assert_eq!((curve.branches.len(), curve.singular), (2, vec![vec![2.0, 0.0, 0.0]]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod eigen;
mod exact;
mod marching;
mod patch;
mod taylor;

pub use exact::{Diagram, Edge, arrange};
pub use patch::Patch;
use rug::Rational;
use taylor::Vector;

use crate::polynomial::Multi;
use crate::solve::Refusal;

/// The most that the tangent may turn in one step, in radians.
const TURN: f64 = 0.06;

/// How a curve is traced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// Marching with a proof for each step, and exact arithmetic where a proof fails.
    #[default]
    Certified,
    /// Krishnan and Manocha's: eigenvalues of a resultant matrix, complex paths and inverse iteration. It proves nothing,
    /// and does not see a detail within a thousandth of the box of a singular point. It is the slower, but can place a
    /// node of a curve whose degree is too high for exact arithmetic. What it leaves in doubt goes to the other method.
    Eigenvalues,
}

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

/// The parts of a path that are in a box. The path has a point on each wall that it crosses.
fn clip(sides: &[[f64; 2]], mut path: Vec<Vector>, closed: bool) -> Vec<Branch> {
    let is_inside = |a: &Vector, b: &Vector| {
        sides.iter().enumerate().all(|(axis, [low, high])| (*low..=*high).contains(&a[axis].midpoint(b[axis])))
    };
    let outside = path.windows(2).position(|pair| !is_inside(&pair[0], &pair[1]));
    if let Some(outside) = outside.filter(|_| closed) {
        path = [&path[outside..], &path[1..=outside]].concat();
    }
    let clamped = |point: &Vector| point.iter().zip(sides).map(|(x, [low, high])| x.clamp(*low, *high)).collect();
    let runs = path.chunk_by(is_inside).map(|run| run.iter().map(clamped).collect::<Vec<Vec<_>>>());
    // A curve that only grazes an edge of the box leaves a run of no length, or of none but rounding.
    let rounding = 5e-14 * sides.iter().map(|[low, high]| high - low).fold(f64::INFINITY, f64::min);
    let runs = runs.filter(|points| points.iter().any(|point| distance(point, &points[0]) > rounding));
    runs.map(|points| Branch { closed: closed && outside.is_none(), points }).collect()
}

/// Every component of the curve of `n` equations in `n + 1` variables, with each point within `accuracy` of it.
pub fn trace(equations: &[Multi], sides: &[[Rational; 2]], accuracy: f64) -> Result<Trace, Untraced> {
    trace_with(equations, sides, accuracy, Method::default())
}

/// [`trace`], by one method.
pub fn trace_with(
    equations: &[Multi],
    sides: &[[Rational; 2]],
    accuracy: f64,
    method: Method,
) -> Result<Trace, Untraced> {
    trace_or_intersect(equations, None, sides, accuracy, method)
}

fn trace_or_intersect(
    equations: &[Multi],
    patches: Option<[&[Multi; 4]; 2]>,
    sides: &[[Rational; 2]],
    accuracy: f64,
    method: Method,
) -> Result<Trace, Untraced> {
    assert!(!equations.is_empty() && sides.len() == equations.len() + 1, "there is one variable more than equations");
    check_box(sides, accuracy)?;
    if equations.iter().any(|poly| poly.degree() == 0 && !poly.is_zero()) {
        return Ok(Trace::default());
    }
    let numeric = (method == Method::Eigenvalues).then(|| eigen::trace(equations, patches, sides, accuracy));
    (numeric.flatten().or_else(|| marching::trace(equations, sides, accuracy)))
        .map_or_else(|| exact::trace(equations, sides, accuracy), Ok)
}

#[cfg(test)]
mod tests;
