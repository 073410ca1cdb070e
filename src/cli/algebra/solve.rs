//! `selvedge solve`: the roots of a system of polynomial equations.

use std::fmt::{self, Display};

use selvedge_kernel::number::{Precision, decimal};
use selvedge_kernel::numeric;
use selvedge_kernel::polynomial::Poly;
use selvedge_kernel::solve::{self, Representation, Solutions, System};
use selvedge_kernel::text::Statements;
use serde::Serialize;

use super::notation::{counted, power, sum, value_of};
use super::region::Region;
use super::{Common, Digits, Failure, cover, each};
use crate::cli::{Exit, Refusal};

#[derive(clap::Args, Clone)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    digits: Digits,
    /// Print the rational univariate representation too; for an infinite set, of a point on each component
    #[arg(long)]
    rur: bool,
    /// The exact method [default: the fastest for the system]
    #[arg(long, value_enum)]
    engine: Option<Engine>,
    /// Solve in doubles, by eigenvalues; no digit is guaranteed
    #[arg(long, conflicts_with_all = ["rur", "engine"])]
    numeric: bool,
    /// Cover the real solutions in this box, of inequalities too, with small boxes; with --numeric, list only these roots
    #[arg(long = "box", value_name = "LOW:HIGH,...", allow_hyphen_values = true, conflicts_with_all = ["rur", "engine"])]
    region: Option<Region>,
    #[command(flatten)]
    cover: cover::Arguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Engine {
    /// Subresultants, for one or two variables
    Planar,
    /// A Gröbner basis modulo primes
    Groebner,
    /// Sparse resultants and the toric perturbation
    Toric,
}

#[derive(Serialize)]
struct Answer {
    variables: Vec<String>,
    dimension: &'static str,
    #[serde(flatten)]
    roots: Option<Roots>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rur: Option<Rur>,
}

#[derive(Serialize, Default)]
struct Roots {
    complex: usize,
    real: Vec<Vec<String>>,
}

/// Each polynomial is its coefficients, the constant one first.
#[derive(Serialize)]
struct Rur {
    form: Vec<i64>,
    polynomial: Vec<String>,
    denominator: Vec<String>,
    numerators: Vec<Vec<String>>,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let own = arguments.clone();
    match arguments.region.clone() {
        _ if arguments.numeric => arguments.common.answer(move |text| own.solve_roughly(Statements::parse(text)?)),
        Some(region) => arguments.common.answer(move |text| own.cover.cover(Statements::parse(text)?, &region)),
        None => arguments.common.answer(move |text| own.solve(Statements::parse(text)?)),
    }
}

impl Arguments {
    fn solve_roughly(&self, statements: Statements) -> Result<Answer, Failure> {
        let sides = self.region.as_ref().map(|region| region.sides(&statements.variables)).transpose()?;
        let system = System::new(statements.variables.len(), statements.equations()?);
        let roots = numeric::solve(&system).map_err(Failure::unsolved)?.map(|found| {
            let real = found.iter().filter(|root| root.iter().all(|x| x.im == 0.0));
            let inside = real.filter(|root| {
                root.iter().zip(sides.iter().flatten()).all(|(x, [low, high])| *low <= x.re && x.re <= *high)
            });
            let text = |x: f64| {
                if x == 0.0 { "0".into() } else { decimal(self.digits.digits.min(17), |bits| Some(bits.exact(x))) }
            };
            Roots::sorted(found.len(), inside.map(|root| root.iter().map(|x| text(x.re)).collect()).collect())
        });
        let dimension = roots.as_ref().map_or("infinite", |roots| if roots.complex == 0 { "empty" } else { "finite" });
        Ok(Answer { variables: statements.variables, dimension, roots, rur: None })
    }

    fn solve(&self, statements: Statements) -> Result<Answer, Failure> {
        let system = System::new(statements.variables.len(), statements.equations()?);
        let engine = match self.engine {
            None => system.fastest_engine(),
            Some(Engine::Planar) => solve::Engine::Planar,
            Some(Engine::Groebner) => solve::Engine::Groebner,
            Some(Engine::Toric) => solve::Engine::Toric,
        };
        let (dimension, roots, representation) = match system.solve_with(engine).map_err(Failure::unsolved)? {
            Solutions::Empty => ("empty", Some(Roots::default()), None),
            Solutions::Finite(found) => ("finite", Some(Roots::new(&found, self.digits.digits)), Some(found)),
            Solutions::Infinite if self.rur => ("infinite", None, system.witnesses().map_err(Failure::unsolved)?),
            Solutions::Infinite => ("infinite", None, None),
        };
        let rur = representation.filter(|_| self.rur).map(|found| Rur::new(&found.reduced()));
        Ok(Answer { variables: statements.variables, dimension, roots, rur })
    }
}

impl Roots {
    fn new(found: &Representation, digits: u32) -> Self {
        Self::sorted(found.count(), each(&found.real_roots(), |root| root.decimals(digits)))
    }

    fn sorted(complex: usize, mut real: Vec<Vec<String>>) -> Self {
        real.sort_by_cached_key(|point| point.iter().map(|coordinate| value_of(coordinate)).collect::<Vec<_>>());
        Self { complex, real }
    }
}

impl Rur {
    fn new(found: &Representation) -> Self {
        let list = |poly: &Poly| (0..=poly.degree()).map(|power| poly.coefficient(power).to_string()).collect();
        Self {
            form: found.form().to_vec(),
            polynomial: list(found.polynomial()),
            denominator: list(found.denominator()),
            numerators: found.numerators().iter().map(list).collect(),
        }
    }
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.roots {
            None => writeln!(out, "infinitely many complex roots")?,
            Some(Roots { complex: 0, .. }) => writeln!(out, "no root")?,
            Some(Roots { complex, real }) => {
                writeln!(out, "{}, {} real", counted(*complex, "complex root", "complex roots"), real.len())?
            }
        }
        for point in self.roots.iter().flat_map(|roots| &roots.real) {
            let coordinates: Vec<_> =
                self.variables.iter().zip(point).map(|(name, value)| format!("{name} = {value}")).collect();
            writeln!(out, "{}", coordinates.join(", "))?;
        }
        let Some(rur) = &self.rur else { return Ok(()) };
        let mut names = (1..).map(|length| "T".repeat(length));
        let t = names.find(|name| !self.variables.contains(name)).unwrap_or_default();
        let in_t =
            |list: &[String]| sum(list.iter().enumerate().rev().map(|(exponent, c)| (c.clone(), power(&t, exponent))));
        writeln!(out, "{t} = {}", sum(rur.form.iter().map(i64::to_string).zip(self.variables.iter().cloned())))?;
        writeln!(out, "{} = 0", in_t(&rur.polynomial))?;
        let mut coordinates = self.variables.iter().zip(&rur.numerators);
        coordinates.try_for_each(|(name, numerator)| {
            writeln!(out, "{name} = ({}) / ({})", in_t(numerator), in_t(&rur.denominator))
        })
    }
}
