//! Covers the real solutions of equations and inequalities with small boxes, by subdivision with reduction by linear
//! programs over the Bernstein polytope (Fünfzig, Michelucci and Foufou).
//!
//! No solution is lost. A solver's answer is only a set of multipliers, from which the bound is derived in intervals.
//!
//! ```
//! use selvedge_kernel::subdivision::{Options, Problem};
//! use selvedge_kernel::text::Statements;
//!
//! let polys = Statements::parse("x^2 - 2\nx")?.equations()?;
//! let problem = Problem { equations: polys[..1].to_vec(), inequalities: polys[1..].to_vec(), sides: vec![[(-9).into(), 9.into()]] };
//! let cover = problem.cover(&Options::new(1e-9))?;
//! assert!(cover.boxes.len() == 1 && cover.boxes[0].unique);
//! assert!((cover.boxes[0].sides[0][0] - 2f64.sqrt()).abs() < 1e-9);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod frame;
mod program;
mod quadratic;
mod reference;
mod search;
mod simplex;
mod unique;

use rug::Rational;

use crate::polynomial::Multi;

/// The most unknowns of a linear program: one for each variable and each product.
const MOST_COLUMNS: usize = 3000;

/// Polynomials in one list of variables, and the box to search.
#[derive(Clone, Debug)]
pub struct Problem {
    /// These are to be zero.
    pub equations: Vec<Multi>,
    /// These are to be zero or positive.
    pub inequalities: Vec<Multi>,
    /// The lower and the upper end for each variable.
    pub sides: Vec<[Rational; 2]>,
}

/// What is reduced before the longest side is cut. A reduction is effective if it halves its side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// Every side once.
    AllOnce,
    /// Every side, for as long as one reduction is effective.
    #[default]
    AllWhileEffective,
    /// The longest side, for as long as that is effective.
    LongestWhileEffective,
}

/// What solves the linear programs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Solver {
    /// A dense simplex method that starts each objective from the last one's vertex.
    #[default]
    WarmSimplex,
    /// good_lp, from scratch each time. It is the reference.
    GoodLp,
}

/// How to search.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// The longest side that a box of the answer may have.
    pub width: f64,
    /// The most boxes in the answer.
    pub most_boxes: usize,
    /// The order of reductions.
    pub order: Order,
    /// The solver.
    pub solver: Solver,
}

impl Options {
    /// The default for [`Self::most_boxes`].
    pub const MOST_BOXES: usize = 250_000;

    /// The defaults, for a width.
    pub fn new(width: f64) -> Self {
        Self { width, most_boxes: Self::MOST_BOXES, order: Order::default(), solver: Solver::default() }
    }
}

/// A box that may hold a solution.
#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    /// The lower and the upper end for each variable.
    pub sides: Vec<[f64; 2]>,
    /// Whether it is proved to hold exactly one, which no other box so marked holds.
    pub unique: bool,
}

/// Boxes that hold every solution.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cover {
    /// The boxes.
    pub boxes: Vec<Candidate>,
    /// How many times a side was narrowed from both ends, or an attempt was made to.
    pub reductions: u64,
    /// How many boxes were cut in two.
    pub bisections: u64,
}

/// Why there is no cover.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Uncovered {
    /// The answer would be too long.
    #[error("the cover passes the limit of {0} boxes: ask for wider ones")]
    TooManyBoxes(usize),
    /// The linear programs would be too large.
    #[error("the linear programs would have {0} unknowns, and the limit is {MOST_COLUMNS}")]
    TooLarge(usize),
    /// Doubles are too coarse.
    #[error("doubles cannot hold a box so narrow near {0:e}: ask for wider ones")]
    TooNarrow(f64),
}

impl Problem {
    /// Searches the box.
    pub fn cover(&self, options: &Options) -> Result<Cover, Uncovered> {
        assert!(
            self.equations.iter().chain(&self.inequalities).all(|poly| poly.variables() == self.sides.len()),
            "each variable has a side"
        );
        search::run(self, options)
    }
}

#[cfg(test)]
mod problems;
#[cfg(test)]
mod tests;
