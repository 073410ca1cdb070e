//! The kernel's solvers, on the text that the algebra commands read.

use pyo3::prelude::*;
use selvedge::{Error, Rational, Result};
use selvedge_kernel::number::MOST_DIGITS;
use selvedge_kernel::roots::{Iteration, complex_roots};
use selvedge_kernel::solve::{Solutions, System};
use selvedge_kernel::text::{self, Statements};
use selvedge_kernel::{curves, numeric, resultant, subdivision};

use crate::calls::Call;
use crate::numbers::{Exact, Whole};

type Names = Vec<String>;
type Points<T> = Vec<Vec<T>>;
/// Unless there are infinitely many roots: how many there are, and the real ones.
type Roots = Option<(usize, Points<String>)>;
/// Each box's sides, and whether it holds exactly one root; and the numbers of reductions and bisections.
type Cover = (Vec<(Vec<[f64; 2]>, bool)>, u64, u64);
/// Whether each branch is closed, and its points; and the singular points.
type Trace = (Vec<(bool, Points<f64>)>, Points<f64>);

fn invalid(cause: impl ToString) -> Error {
    Error::Invalid(cause.to_string())
}

fn failed(cause: impl ToString) -> Error {
    Error::Failed(cause.to_string())
}

fn require(holds: bool, rule: impl ToString) -> Result<()> {
    if holds { Ok(()) } else { Err(invalid(rule)) }
}

fn check_digits(digits: u32) -> Result<()> {
    require((1..=MOST_DIGITS).contains(&digits), format!("the number of digits must be from 1 to {MOST_DIGITS}"))
}

fn system(text: &str) -> Result<(Names, System)> {
    let statements = Statements::parse(text).map_err(invalid)?;
    let system = System::new(statements.variables.len(), statements.equations().map_err(invalid)?);
    Ok((statements.variables, system))
}

fn sides(region: Vec<[Exact; 2]>, variables: &[String]) -> Result<Vec<[Rational; 2]>> {
    let sides: Vec<_> = region.into_iter().map(|side| side.map(|end| end.0)).collect();
    require(sides.len() == variables.len(), format!("the box needs one side for each of {}", variables.join(", ")))?;
    require(sides.iter().all(|[low, high]| low <= high), "a side of the box has its higher end first")?;
    require(sides.iter().flatten().all(|end| end.to_f64().abs() < 1e150), "the box passes the limit of 1e150")?;
    Ok(sides)
}

#[pyfunction]
pub fn solve(text: String, digits: u32, call: Call) -> PyResult<(Names, Roots)> {
    call.run(move |_| {
        check_digits(digits)?;
        let (variables, system) = system(&text)?;
        let roots = match system.solve_with(system.fastest_engine()).map_err(failed)? {
            Solutions::Empty => Some((0, Vec::new())),
            Solutions::Finite(found) => {
                Some((found.count(), found.real_roots().iter().map(|root| root.decimals(digits)).collect()))
            }
            Solutions::Infinite => None,
        };
        Ok((variables, roots))
    })
}

/// Each coordinate is its real and its imaginary part.
#[pyfunction]
pub fn solve_numeric(text: String, call: Call) -> PyResult<Option<Points<[f64; 2]>>> {
    call.run(move |_| {
        let roots = numeric::solve(&system(&text)?.1).map_err(failed)?;
        Ok(roots.map(|roots| roots.iter().map(|root| root.iter().map(|x| [x.re, x.im]).collect()).collect()))
    })
}

#[pyfunction]
pub fn solve_box(text: String, region: Vec<[Exact; 2]>, width: f64, call: Call) -> PyResult<(Names, Cover)> {
    call.run(move |_| {
        require(width > 0.0 && width.is_finite(), "the width must be a number above 0")?;
        let statements = Statements::parse(&text).map_err(invalid)?;
        let [equations, inequalities] = statements.constraints().map_err(invalid)?;
        let problem = subdivision::Problem { equations, inequalities, sides: sides(region, &statements.variables)? };
        let cover = problem.cover(&subdivision::Options::new(width)).map_err(failed)?;
        let boxes = cover.boxes.into_iter().map(|candidate| (candidate.sides, candidate.unique)).collect();
        Ok((statements.variables, (boxes, cover.reductions, cover.bisections)))
    })
}

#[pyfunction]
pub fn roots(text: String, digits: u32, call: Call) -> PyResult<Vec<(String, String, usize)>> {
    call.run(move |_| {
        check_digits(digits)?;
        let poly = text::univariate(&text).map_err(invalid)?;
        require(!poly.is_zero(), "the polynomial is zero, so every number is a root")?;
        require(poly.degree() <= 20_000, format!("the degree is {}, and the limit is 20000", poly.degree()))?;
        let found = complex_roots(&poly, Iteration::Aberth).into_iter();
        Ok(found
            .map(|(root, multiplicity)| (root.decimal(digits), multiplicity))
            .map(|(parts, count)| (parts.re, parts.im, count))
            .collect())
    })
}

#[pyfunction]
pub fn implicitize(text: String, call: Call) -> PyResult<Vec<([u32; 3], Whole)>> {
    call.run(move |_| {
        let implicit = resultant::implicitize(&text::surface(&text).map_err(invalid)?).map_err(failed)?;
        Ok(implicit
            .terms()
            .map(|(powers, factor)| ([0, 1, 2].map(|axis| powers[axis]), Whole(factor.numer().clone())))
            .collect())
    })
}

#[pyfunction]
pub fn trace(text: String, region: Vec<[Exact; 2]>, accuracy: f64, call: Call) -> PyResult<(Names, Trace)> {
    call.run(move |_| {
        require(accuracy > 0.0 && accuracy.is_finite(), "the accuracy must be a number above 0")?;
        let (variables, equations) = text::curves(&text, region.len()).map_err(invalid)?;
        require(equations.len() + 1 == variables.len(), "a curve has one variable more than equations")?;
        let found = curves::trace(&equations, &sides(region, &variables)?, accuracy).map_err(failed)?;
        let branches = found.branches.into_iter().map(|branch| (branch.closed, branch.points)).collect();
        Ok((variables, (branches, found.singular)))
    })
}

/// The numbers of faces, edges and vertices.
#[pyfunction]
pub fn arrange(text: String, region: Vec<[Exact; 2]>, call: Call) -> PyResult<[usize; 3]> {
    call.run(move |_| {
        let (variables, equations) = text::curves(&text, region.len()).map_err(invalid)?;
        let sides = sides(region, &variables)?.try_into().map_err(|_| invalid("plane curves have two variables"))?;
        let diagram = curves::arrange(&equations, &sides).map_err(failed)?;
        Ok([diagram.faces.len(), diagram.edges.len(), diagram.vertices.len()])
    })
}
