//! Solves systems of polynomial equations over the rationals, exactly.
//!
//! The roots are given by a rational univariate [`Representation`]: each coordinate is a rational function of a root
//! of one polynomial. Three [`Engine`]s compute it behind one interface.
//!
//! ```
//! use selvedge_kernel::solve::{Solutions, System};
//! use selvedge_kernel::text::Statements;
//!
//! let system = System::new(2, Statements::parse("x^2 + y^2 = 1\ny = x")?.equations()?);
//! let Solutions::Finite(roots) = system.solve()? else { panic!("a line meets a circle twice") };
//! assert_eq!(roots.count(), 2);
//! assert_eq!(roots.real_roots()[1].decimals(5), ["0.70711", "0.70711"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod groebner;
mod image;
mod planar;
mod points;
mod quotient;
mod representation;
mod root;
mod toric;

use rug::Integer;

pub use representation::Representation;
pub use root::{RealRoot, Root};
pub use toric::mixed_volume;

use crate::polynomial::Multi;

/// The most roots that a system may have, counted with multiplicity.
pub const MOST_ROOTS: usize = 4096;

/// Equations `f = 0` in a common list of variables.
#[derive(Clone, Debug, Hash)]
pub struct System {
    variables: usize,
    /// Primitive and not zero, by rising degree.
    polynomials: Vec<Multi>,
}

/// A way to solve a system. All give the same roots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Subresultants over the integers, as under the hybrid point. For one or two variables.
    Planar,
    /// A Gröbner basis modulo primes.
    Groebner,
    /// The Canny-Emiris matrix and the toric perturbation, modulo primes.
    Toric,
}

/// The set of complex roots.
#[derive(Clone, Debug)]
pub enum Solutions {
    /// There is none.
    Empty,
    /// There are these, and at least one.
    Finite(Representation),
    /// There is a curve of them, or more. [`System::witnesses`] finds a point on each component.
    Infinite,
}

/// Why a system is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    /// A matrix would pass its limit.
    #[error("the system is too large: its {matrix} would have {rows} rows, and the limit is {limit}")]
    TooLarge {
        /// Which matrix.
        matrix: &'static str,
        /// Its size.
        rows: Size,
        /// The most that it may have.
        limit: usize,
    },
    /// The planar engine was asked for more than it can do.
    #[error("the planar engine takes one or two variables, and the system has {0}")]
    NotPlanar(usize),
}

/// What is known of a size.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Size {
    /// The size so far.
    #[error("at least {0}")]
    AtLeast(usize),
    /// The size for a dense system of the same degrees.
    #[error("up to {0}")]
    UpTo(Integer),
}

impl System {
    /// The system of some polynomials, each of which has this many variables.
    pub fn new(variables: usize, polynomials: impl IntoIterator<Item = Multi>) -> Self {
        let mut polynomials: Vec<_> =
            polynomials.into_iter().filter(|poly| !poly.is_zero()).map(|poly| poly.primitive()).collect();
        assert!(polynomials.iter().all(|poly| poly.variables() == variables), "the polynomials share their variables");
        polynomials.sort_by_cached_key(Multi::degree);
        Self { variables, polynomials }
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The polynomials that are not zero, with coprime integer coefficients.
    pub fn polynomials(&self) -> &[Multi] {
        &self.polynomials
    }

    /// Bézout's bound on the number of isolated roots.
    pub fn bezout_bound(&self) -> Integer {
        self.polynomials.iter().rev().take(self.variables).map(|poly| Integer::from(poly.degree())).product()
    }

    /// The engine that measures fastest on systems like this.
    pub fn fastest_engine(&self) -> Engine {
        match self.variables {
            ..=1 => Engine::Planar,
            2 if self.polynomials.len() <= 2 && self.bezout_bound() <= planar::FASTEST_UP_TO => Engine::Planar,
            _ => Engine::Groebner,
        }
    }

    /// Solves the system with the [fastest engine](Self::fastest_engine).
    pub fn solve(&self) -> Result<Solutions, Refusal> {
        self.solve_with(self.fastest_engine())
    }

    /// Solves the system with one engine.
    pub fn solve_with(&self, engine: Engine) -> Result<Solutions, Refusal> {
        match (&self.polynomials[..], engine) {
            ([first, ..], _) if first.degree() == 0 => Ok(Solutions::Empty),
            ([], _) if self.variables == 0 => Ok(Solutions::Finite(Representation::origin(0))),
            (few, _) if few.len() < self.variables.min(2) => Ok(Solutions::Infinite),
            (_, Engine::Planar) => planar::solve(self),
            (_, Engine::Groebner) => groebner::solve(self),
            (_, Engine::Toric) => toric::solve(self),
        }
    }

    /// The number of distinct complex roots, unless it is infinite. This takes only the first few primes of a solution.
    pub fn count_roots(&self) -> Result<Option<usize>, Refusal> {
        match self.polynomials.first() {
            None => Ok((self.variables == 0).then_some(1)),
            Some(first) if first.degree() == 0 => Ok(Some(0)),
            Some(_) => groebner::count(self),
        }
    }

    /// Finitely many roots, among which are all the isolated ones and at least one on each other irreducible
    /// component. `None` if there is no root.
    pub fn witnesses(&self) -> Result<Option<Representation>, Refusal> {
        match self.polynomials.first() {
            None => Ok(Some(Representation::origin(self.variables))),
            Some(first) if first.degree() == 0 => Ok(None),
            Some(_) => toric::witnesses(self),
        }
    }
}

#[cfg(test)]
mod tests;
