//! `selvedge trace`: every branch of a curve within a box.

use std::fmt::{self, Display};

use selvedge_kernel::curves;
use serde::Serialize;

use super::notation::counted;
use super::region::Region;
use super::{Common, Failure};
use crate::cli::values::positive;
use crate::cli::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    /// The box, in the order of the variables
    #[arg(long = "box", value_name = "LOW:HIGH,...", allow_hyphen_values = true)]
    region: Region,
    /// The largest distance of a point from the curve
    #[arg(long, value_name = "D", default_value = "1e-7", value_parser = positive, allow_negative_numbers = true)]
    accuracy: f64,
    /// How the curve is found
    #[arg(long, value_enum, default_value = "certified")]
    method: Method,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Marching with a proof for each step, and exact arithmetic where one fails
    Certified,
    /// Eigenvalues of a resultant matrix: slower and unproved, but it places nodes at higher degrees
    Eigenvalues,
}

#[derive(Serialize)]
struct Answer {
    variables: Vec<String>,
    branches: Vec<Branch>,
    singular: Vec<Vec<f64>>,
}

#[derive(Serialize)]
struct Branch {
    closed: bool,
    points: Vec<Vec<f64>>,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let (region, accuracy) = (arguments.region.clone(), arguments.accuracy);
    let method = match arguments.method {
        Method::Certified => curves::Method::Certified,
        Method::Eigenvalues => curves::Method::Eigenvalues,
    };
    arguments.common.answer(move |text| {
        let (variables, equations) = region.equations(text)?;
        if equations.len() + 1 != variables.len() {
            let (given, count) =
                (counted(equations.len(), "equation", "equations"), counted(variables.len(), "variable", "variables"));
            return Err(Failure::Unreadable(format!(
                "a curve has one variable more than equations, and this is {given} in {count}"
            )));
        }
        let curves::Trace { branches, singular } =
            curves::trace_with(&equations, &region.sides(&variables)?, accuracy, method)?;
        let branches =
            branches.into_iter().map(|curves::Branch { closed, points }| Branch { closed, points }).collect();
        Ok(Answer { variables, branches, singular })
    })
}

/// Blocks of columns with `#` comments, as gnuplot and NumPy read them.
impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (branches, singular) = (
            counted(self.branches.len(), "branch", "branches"),
            counted(self.singular.len(), "singular point", "singular points"),
        );
        writeln!(out, "# {branches} and {singular}, in {}", self.variables.join(" "))?;
        let branches =
            self.branches.iter().map(|branch| (if branch.closed { "loop" } else { "run" }, &branch.points[..]));
        for (title, points) in branches.chain(self.singular.chunks(1).map(|point| ("singular point", point))) {
            writeln!(out, "\n# {title}")?;
            points.iter().try_for_each(|point| {
                writeln!(out, "{}", point.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(" "))
            })?;
        }
        Ok(())
    }
}
