//! `selvedge implicitize`: the equation of a rational surface.

use std::cmp::Reverse;
use std::fmt::{self, Display};

use selvedge_kernel::{resultant, text};
use serde::Serialize;

use super::notation::{power, sum};
use super::{Common, Failure};
use crate::cli::{Exit, Refusal};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    common: Common,
}

#[derive(Serialize)]
struct Answer {
    degree: u32,
    terms: Vec<(String, [u32; 3])>,
}

pub fn run(arguments: &Arguments) -> Result<Exit, Refusal> {
    arguments.common.answer(|text| {
        let implicit = resultant::implicitize(&text::surface(text)?).map_err(Failure::unsolved)?;
        let mut terms: Vec<_> = implicit
            .terms()
            .map(|(powers, coefficient)| (coefficient.to_string(), [0, 1, 2].map(|axis| powers[axis])))
            .collect();
        terms.sort_by_key(|&(_, powers)| Reverse(powers));
        Ok(Answer { degree: implicit.degree(), terms })
    })
}

impl Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let monomial = |powers: &[u32; 3]| {
            let factors = ["x", "y", "z"].iter().zip(powers).filter(|(_, exponent)| **exponent > 0);
            factors.map(|(name, &exponent)| power(name, exponent as usize)).collect::<Vec<_>>().join("*")
        };
        writeln!(
            out,
            "{} = 0",
            sum(self.terms.iter().map(|(coefficient, powers)| (coefficient.clone(), monomial(powers))))
        )
    }
}
