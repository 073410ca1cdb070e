//! `selvedge solve --box`: small boxes around the real solutions.

use std::fmt::{self, Display};

use selvedge_kernel::subdivision::{self, Options, Problem};
use selvedge_kernel::text::Statements;
use serde::Serialize;

use super::Failure;
use super::notation::counted;
use super::region::Region;
use crate::cli::values::positive;

#[derive(clap::Args, Clone)]
#[group(id = "cover", multiple = true, requires = "region", conflicts_with = "numeric")]
pub struct Arguments {
    /// With --box: the longest side of a box of the answer
    #[arg(long, value_name = "W", default_value = "1e-3", value_parser = positive, allow_negative_numbers = true)]
    width: f64,
    /// With --box: the most boxes in the answer
    #[arg(long, value_name = "N", default_value_t = Options::MOST_BOXES)]
    max_boxes: usize,
    /// With --box: which sides are reduced before the longest is cut
    #[arg(long, value_enum, default_value = "all")]
    order: Order,
    /// With --box: what solves the linear programs
    #[arg(long, value_enum, default_value = "simplex")]
    lp: Solver,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Order {
    /// Every side, once
    Once,
    /// Every side, for as long as one is halved
    All,
    /// The longest side, for as long as it is halved
    Longest,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Solver {
    /// A simplex method with warm starts
    Simplex,
    /// The reference, which is much slower
    GoodLp,
}

#[derive(Serialize)]
pub(super) struct Answer {
    variables: Vec<String>,
    boxes: Vec<Vec<[f64; 2]>>,
    unique: Vec<bool>,
    reductions: u64,
    bisections: u64,
}

impl Arguments {
    pub(super) fn cover(&self, statements: Statements, region: &Region) -> Result<Answer, Failure> {
        let [equations, inequalities] = statements.constraints()?;
        let problem = Problem { equations, inequalities, sides: region.sides(&statements.variables)? };
        let order = match self.order {
            Order::Once => subdivision::Order::AllOnce,
            Order::All => subdivision::Order::AllWhileEffective,
            Order::Longest => subdivision::Order::LongestWhileEffective,
        };
        let solver = match self.lp {
            Solver::Simplex => subdivision::Solver::WarmSimplex,
            Solver::GoodLp => subdivision::Solver::GoodLp,
        };
        let cover = problem
            .cover(&Options { width: self.width, most_boxes: self.max_boxes, order, solver })
            .map_err(Failure::unsolved)?;
        let (boxes, unique) = cover.boxes.into_iter().map(|candidate| (candidate.sides, candidate.unique)).unzip();
        Ok(Answer {
            variables: statements.variables,
            boxes,
            unique,
            reductions: cover.reductions,
            bisections: cover.bisections,
        })
    }
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [reductions, bisections] = [(self.reductions, "reduction"), (self.bisections, "bisection")]
            .map(|(count, noun)| counted(count as usize, noun, &format!("{noun}s")));
        writeln!(out, "{}, after {reductions} and {bisections}", counted(self.boxes.len(), "box", "boxes"))?;
        for (sides, &unique) in self.boxes.iter().zip(&self.unique) {
            let sides: Vec<_> =
                self.variables.iter().zip(sides).map(|(name, side)| format!("{name} in {side:?}")).collect();
            writeln!(out, "{}{}", sides.join(", "), if unique { "  (exactly one root)" } else { "" })?;
        }
        Ok(())
    }
}
