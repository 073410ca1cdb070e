//! A system of any degree as a quadratic one: a monomial of higher degree is a product of two new variables.

use std::collections::BTreeMap;

use super::Problem;
use crate::number::{Enclosure, Interval};
use crate::polynomial::{Exponents, Multi};

/// The two ends of an interval.
pub(super) type Side = [f64; 2];

#[derive(Clone, Copy)]
pub(super) enum Term {
    Constant,
    Variable(usize),
    Product(usize),
}

pub(super) struct Constraint {
    pub terms: Vec<(Term, Interval)>,
    pub is_equation: bool,
}

#[derive(Default)]
pub(super) struct Quadratic {
    /// The monomial that each variable stands for. The original variables come first.
    pub variables: Vec<Exponents>,
    /// The two variables of each product that occurs, the lower first.
    pub products: Vec<[usize; 2]>,
    pub constraints: Vec<Constraint>,
    variable_numbers: BTreeMap<Exponents, usize>,
    product_numbers: BTreeMap<Exponents, usize>,
}

pub(super) fn enclosure([low, high]: Side) -> Interval {
    Interval::exact(low).hull(&Interval::exact(high))
}

/// The range of a power. The ends are raised separately, since a product of wide intervals is far too wide.
fn power([low, high]: Side, exponent: u32) -> Side {
    let raise = |base: f64| (1..exponent).fold(Interval::exact(base), |power, _| power.scale(base));
    let ends = [raise(low), raise(high)];
    let least =
        if exponent.is_multiple_of(2) && low < 0.0 && high > 0.0 { 0.0 } else { ends[0].low().min(ends[1].low()) };
    [least, ends[0].high().max(ends[1].high())]
}

fn product(a: Side, b: Side) -> Side {
    let corners = [0, 1, 2, 3].map(|corner| Interval::exact(a[corner / 2]).scale(b[corner % 2]));
    corners.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], corner| {
        [low.min(corner.low()), high.max(corner.high())]
    })
}

impl Quadratic {
    pub fn new(problem: &Problem) -> Self {
        let (mut system, count) = (Self::default(), problem.sides.len());
        for axis in 0..count {
            system.variable((0..count).map(|other| u32::from(other == axis)).collect());
        }
        problem.equations.iter().for_each(|poly| system.add(poly, true));
        problem.inequalities.iter().for_each(|poly| system.add(poly, false));
        system
    }

    /// The most unknowns that a linear program has.
    pub fn columns(&self) -> usize {
        self.variables.len() + self.products.len()
    }

    fn add(&mut self, poly: &Multi, is_equation: bool) {
        let poly = poly.primitive();
        let scale = i64::from(poly.bits());
        let terms = poly.terms().map(|(exponents, coefficient)| {
            let term = match exponents.iter().sum() {
                0 => Term::Constant,
                1 => Term::Variable(self.variable(exponents.clone())),
                _ => Term::Product(self.product(exponents)),
            };
            (term, Interval::from_integer(coefficient.numer(), scale))
        });
        let terms = terms.collect();
        self.constraints.push(Constraint { terms, is_equation });
    }

    fn variable(&mut self, monomial: Exponents) -> usize {
        if let Some(&known) = self.variable_numbers.get(&monomial) {
            return known;
        }
        let definition = (monomial.iter().sum::<u32>() > 1).then(|| self.product(&monomial));
        let number = self.variables.len();
        self.variable_numbers.insert(monomial.clone(), number);
        self.variables.push(monomial);
        self.constraints.extend(definition.map(|product| Constraint {
            terms: vec![
                (Term::Variable(number), Interval::exact(1.0)),
                (Term::Product(product), Interval::exact(-1.0)),
            ],
            is_equation: true,
        }));
        number
    }

    /// The two factors are as near to equal as can be, so that squares are seen as such.
    fn product(&mut self, monomial: &Exponents) -> usize {
        if let Some(&known) = self.product_numbers.get(monomial) {
            return known;
        }
        let mut odd = 0;
        let half: Exponents = (monomial.iter())
            .map(|power| {
                odd += power % 2;
                power / 2 + power % 2 * (odd % 2)
            })
            .collect();
        let rest = monomial.iter().zip(&half).map(|(whole, half)| whole - half).collect();
        let [a, b] = [half, rest].map(|factor| self.variable(factor));
        self.products.push([a.min(b), a.max(b)]);
        self.product_numbers.insert(monomial.clone(), self.products.len() - 1);
        self.products.len() - 1
    }

    /// The range of every variable over a box of the original ones.
    pub fn ranges(&self, sides: &[Side]) -> Vec<Interval> {
        let range = |monomial: &Exponents| {
            let powers = monomial.iter().zip(sides).filter(|(exponent, _)| **exponent > 0);
            powers.map(|(&exponent, &side)| power(side, exponent)).reduce(product).unwrap_or([1.0; 2])
        };
        sides.iter().copied().chain(self.variables[sides.len()..].iter().map(range)).map(enclosure).collect()
    }
}
