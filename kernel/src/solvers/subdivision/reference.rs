//! Multipliers from good_lp. Its back end gives no duals, so it is handed the dual program itself.

use good_lp::{Expression, ProblemVariables, Solution, SolverModel, microlp, variable};

use super::program::{Multipliers, Program};

/// The limit keeps the dual bounded where the box is empty. Its bound then passes the end of the box.
const LARGEST_MULTIPLIER: f64 = 1e5;

/// Minimises `weight` times an unknown.
pub(super) fn minimise(program: &Program, unknown: usize, weight: f64) -> Option<Multipliers> {
    let mut problem = ProblemVariables::new();
    let (mut bound, mut sums) = (Expression::default(), vec![Expression::default(); program.columns]);
    let mut parts = Vec::new();
    for row in &program.rows {
        let [up, down] = [(); 2].map(|()| problem.add(variable().min(0).max(LARGEST_MULTIPLIER)));
        bound += row.low * up - row.high * down;
        row.entries.iter().for_each(|&(column, entry)| sums[column] += entry * (up - down));
        parts.push([up, down]);
    }
    let constraints =
        sums.into_iter().enumerate().map(|(column, sum)| sum.eq(if column == unknown { weight } else { 0.0 }));
    let solution = problem.maximise(bound).using(microlp).with_all(constraints).solve().ok()?;
    Some(parts.into_iter().map(|[up, down]| solution.value(up) - solution.value(down)).enumerate().collect())
}
