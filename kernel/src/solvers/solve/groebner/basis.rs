//! Faugère's F4 modulo one prime. It records the rows that were of use, so that other primes skip the rest (Traverso).
//!
//! Each round adds leading monomials that no earlier one divides, so the rounds end, by Dickson's lemma.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matrix::{Matrix, Row};
use super::monomials::{Monomial, Monomials};
use super::pairs::{Member, Pairs};
use crate::meter::checkpoint;
use crate::modular::{Field, LONGEST_SUM};
use crate::solve::{Refusal, Size, System};

const MOST_REDUCERS: usize = LONGEST_SUM - 1;

/// A matrix, and the columns of the terms of each polynomial that it gave.
struct Round {
    matrix: Matrix,
    supports: Vec<Vec<usize>>,
}

pub(super) struct Basis {
    pub field: Field,
    /// Those of the system's polynomials, and then of every one that was found.
    pub coefficients: Vec<Vec<u64>>,
    supports: Vec<Vec<Monomial>>,
    table: Monomials,
    pairs: Pairs,
    rounds: Vec<Round>,
    /// The work that may still be done, in about the time of one modular product.
    budget: usize,
}

fn residues(system: &System, field: Field) -> Vec<Vec<u64>> {
    system.polynomials.iter().map(|poly| poly.terms().map(|(_, c)| field.residue(c.numer())).collect()).collect()
}

impl Basis {
    /// `None` if the budget runs out.
    pub fn learn(system: &System, field: Field, budget: usize) -> Result<Option<Self>, Refusal> {
        let mut table = Monomials::new(system.variables);
        let supports = system
            .polynomials
            .iter()
            .map(|poly| poly.terms().map(|(exponents, _)| table.number(exponents)).collect())
            .collect();
        let coefficients = residues(system, field);
        let mut basis =
            Self { field, coefficients, supports, table, pairs: Pairs::default(), rounds: Vec::new(), budget };
        let mut inputs = system.polynomials.iter().map(|poly| poly.degree()).enumerate().peekable();
        while !basis.is_unit() {
            let Self { table, pairs, .. } = &mut basis;
            let degrees = pairs.pending.iter().map(|pair| table.degree(pair.lcm));
            let Some(degree) = degrees.chain(inputs.peek().map(|&(_, degree)| degree)).min() else { break };
            let due: Vec<_> = pairs.pending.extract_if(.., |pair| table.degree(pair.lcm) == degree).collect();
            let halves = due.iter().flat_map(|pair| pair.members.map(|member| (pair.lcm, member)));
            let mut rows: Vec<_> =
                halves.map(|(lcm, member)| (member.source, table.quotient(lcm, member.lead))).collect();
            rows.extend(
                std::iter::from_fn(|| inputs.next_if(|input| input.1 == degree))
                    .map(|(source, _)| (source, Monomials::ONE)),
            );
            rows.sort_unstable();
            rows.dedup();
            if basis.round(&rows)?.is_none() {
                return Ok(None);
            }
        }
        basis.budget = usize::MAX;
        Ok(Some(basis))
    }

    fn spend(&mut self, work: usize) -> Option<()> {
        checkpoint();
        self.budget = self.budget.checked_sub(work)?;
        Some(())
    }

    fn round(&mut self, rows: &[(usize, Monomial)]) -> Result<Option<()>, Refusal> {
        let Some((mut matrix, free)) = self.matrix(rows)? else { return Ok(None) };
        matrix.rows.retain(|row| matrix.reducers.get(row.columns[0] as usize) != Some(row));
        let entries: usize = matrix.reducers.iter().map(|row| row.columns.len()).sum();
        if self.spend(matrix.rows.len() * (entries + matrix.width + free.len() * matrix.rows.len()) / 2).is_none() {
            return Ok(None);
        }
        let (found, useful) = matrix.eliminate(self.field, &self.coefficients);
        let mut useful = useful.into_iter();
        matrix.rows.retain(|_| useful.next() == Some(true));
        let mut supports = Vec::new();
        for row in found {
            let support: Vec<_> = (0..row.len()).filter(|&column| row[column] != 0).collect();
            self.pairs.insert(&mut self.table, Member { lead: free[support[0]], source: self.supports.len() });
            self.supports.push(support.iter().map(|&column| free[column]).collect());
            self.coefficients.push(support.iter().map(|&column| row[column]).collect());
            supports.push(support);
        }
        let work = 50 * supports.len() * (self.pairs.members.len() + self.pairs.pending.len());
        self.rounds.extend((!supports.is_empty()).then_some(Round { matrix, supports }));
        Ok(self.spend(work))
    }

    /// The rows with every reducer that they need, and the monomials that have none, in falling order.
    fn matrix(&mut self, rows: &[(usize, Monomial)]) -> Result<Option<(Matrix, Vec<Monomial>)>, Refusal> {
        let (mut seen, mut pending) = (Vec::new(), Vec::new());
        let mut expand = |basis: &mut Self, pending: &mut Vec<Monomial>, (source, multiplier): (usize, Monomial)| {
            basis.spend(20 * basis.supports[source].len() + 10 * basis.pairs.members.len())?;
            let columns: Vec<_> =
                basis.supports[source].iter().map(|&term| basis.table.product(term, multiplier)).collect();
            seen.resize(basis.table.len(), false);
            pending.extend(columns.iter().filter(|&&term| !std::mem::replace(&mut seen[term as usize], true)));
            Some(Row { source, columns })
        };
        let Some(mut rows) = rows.iter().map(|&row| expand(self, &mut pending, row)).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let (mut reducers, mut free) = (Vec::new(), Vec::new());
        while let Some(monomial) = pending.pop() {
            let Some(member) = self.divisor(monomial) else {
                free.push(monomial);
                continue;
            };
            let multiplier = self.table.quotient(monomial, member.lead);
            let Some(reducer) = expand(self, &mut pending, (member.source, multiplier)) else { return Ok(None) };
            reducers.push(reducer);
            if reducers.len().max(rows.len()) > MOST_REDUCERS {
                let rows = Size::AtLeast(reducers.len() + rows.len() + pending.len());
                return Err(Refusal::TooLarge { matrix: "Macaulay matrix", rows, limit: MOST_REDUCERS });
            }
        }
        reducers.sort_unstable_by(|a, b| self.table.compare(b.columns[0], a.columns[0]));
        free.sort_unstable_by(|&a, &b| self.table.compare(b, a));
        let mut places = vec![0; self.table.len()];
        reducers
            .iter()
            .map(|row| row.columns[0])
            .chain(free.iter().copied())
            .zip(0..)
            .for_each(|(term, place)| places[term as usize] = place);
        reducers
            .iter_mut()
            .chain(&mut rows)
            .flat_map(|row| &mut row.columns)
            .for_each(|term| *term = places[*term as usize]);
        Ok(Some((Matrix { width: reducers.len() + free.len(), reducers, rows }, free)))
    }

    fn divisor(&self, monomial: Monomial) -> Option<Member> {
        self.pairs.members.iter().find(|member| self.table.divides(member.lead, monomial)).copied()
    }

    /// The coefficients modulo another prime, unless their shape differs there.
    pub fn replay(&self, system: &System, field: Field) -> Option<Vec<Vec<u64>>> {
        let mut polys = residues(system, field);
        for Round { matrix, supports } in &self.rounds {
            let found = Some(matrix.eliminate(field, &polys).0).filter(|found| found.len() == supports.len())?;
            for (mut row, support) in found.into_iter().zip(supports) {
                let poly: Vec<_> = support.iter().map(|&column| std::mem::take(&mut row[column])).collect();
                polys.push(Some(poly).filter(|poly| poly[0] == 1 && row.iter().all(|&rest| rest == 0))?);
            }
        }
        Some(polys)
    }

    pub fn is_unit(&self) -> bool {
        self.divisor(Monomials::ONE).is_some()
    }

    /// Whether some leading monomial is a power of each variable.
    pub fn is_finite(&self) -> bool {
        let is_power = |member: &&Member| self.table.exponents(member.lead).contains(&self.table.degree(member.lead));
        self.pairs.members.iter().filter(is_power).count() == self.table.exponents(Monomials::ONE).len()
    }

    fn variables(&mut self) -> Vec<Monomial> {
        (0..self.table.exponents(Monomials::ONE).len()).map(|index| self.table.variable(index)).collect()
    }

    /// The monomials that no leading one divides, unless there are too many.
    pub fn staircase(&mut self, most: usize) -> Option<Vec<Monomial>> {
        let (variables, mut staircase, mut seen) = (self.variables(), vec![Monomials::ONE], FxHashSet::default());
        for next in 0..=most {
            let Some(&step) = staircase.get(next) else { return Some(staircase) };
            for &variable in &variables {
                let product = self.table.product(step, variable);
                staircase.extend((seen.insert(product) && self.divisor(product).is_none()).then_some(product));
            }
        }
        None
    }

    /// The matrix that reduces a linear form times each monomial of the staircase, then 1, and then each variable;
    /// and the place in the staircase of each column that is left. The form and 1 follow the basis's polynomials.
    pub fn normal_forms(&mut self, staircase: &[Monomial], form: &[i64]) -> Result<(Matrix, Vec<usize>), Refusal> {
        let (variables, known) = (self.variables(), self.supports.len());
        self.supports.push(
            variables.iter().zip(form).filter(|(_, weight)| **weight != 0).map(|(&variable, _)| variable).collect(),
        );
        self.supports.push(vec![Monomials::ONE]);
        let elements = [Monomials::ONE].into_iter().chain(variables).map(|monomial| (known + 1, monomial));
        let rows: Vec<_> = staircase.iter().map(|&monomial| (known, monomial)).chain(elements).collect();
        let (matrix, free) = self.matrix(&rows)?.expect("a finished basis has no budget");
        self.supports.truncate(known);
        let places: FxHashMap<_, _> = staircase.iter().zip(0..).collect();
        Ok((matrix, free.iter().map(|monomial| places[monomial]).collect()))
    }
}
