//! `selvedge roots`: all the complex roots of one polynomial.

use std::fmt::{self, Display};

use selvedge_kernel::roots::{Iteration, complex_roots};
use selvedge_kernel::text;
use serde::Serialize;

use super::notation::value_of;
use super::{Common, Digits, Failure, each};
use crate::cli::{Exit, Refusal};

const HIGHEST_DEGREE: usize = 20_000;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
    #[command(flatten)]
    digits: Digits,
    /// The iteration; each gives the same roots
    #[arg(long, value_enum, default_value = "aberth")]
    method: Method,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Method {
    /// Ehrlich and Aberth's, the fastest
    Aberth,
    /// Durand and Kerner's
    DurandKerner,
    /// Bairstow's, on real quadratic factors
    Bairstow,
}

#[derive(Serialize)]
struct Answer {
    roots: Vec<Root>,
}

#[derive(Serialize)]
struct Root {
    re: String,
    im: String,
    multiplicity: usize,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    let digits = arguments.digits.digits;
    let iteration = match arguments.method {
        Method::Aberth => Iteration::Aberth,
        Method::DurandKerner => Iteration::DurandKerner,
        Method::Bairstow => Iteration::Bairstow,
    };
    arguments.common.answer(move |text| {
        let poly = text::univariate(text)?;
        if poly.is_zero() {
            return Err(Failure::Unsolved("the polynomial is zero, so every number is a root".into()));
        }
        if poly.degree() > HIGHEST_DEGREE {
            return Err(Failure::Unsolved(format!(
                "the degree is {}, and the limit is {HIGHEST_DEGREE}",
                poly.degree()
            )));
        }
        let found = complex_roots(&poly, iteration);
        let parts = each(&found, |(root, multiplicity)| (root.decimal(digits), *multiplicity)).into_iter();
        let mut roots: Vec<_> =
            parts.map(|(parts, multiplicity)| Root { re: parts.re, im: parts.im, multiplicity }).collect();
        roots.sort_by_cached_key(|root| (value_of(&root.re), value_of(&root.im), root.multiplicity));
        Ok(Answer { roots })
    })
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for Root { re, im, multiplicity } in &self.roots {
            match (im.as_str(), im.strip_prefix('-')) {
                ("0", _) => write!(out, "{re}")?,
                (_, Some(size)) => write!(out, "{re} - {size}i")?,
                (_, None) => write!(out, "{re} + {im}i")?,
            }
            if *multiplicity > 1 { writeln!(out, "  (multiplicity {multiplicity})") } else { writeln!(out) }?;
        }
        Ok(())
    }
}
