//! Sparse polynomials in any number of variables, over the rationals.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use rug::{Integer, Rational};
use smallvec::{SmallVec, smallvec};

use super::{Poly, Poly2};
use crate::meter::checkpoint;

/// The power of each variable in a term.
pub type Exponents = SmallVec<[u32; 6]>;

/// A polynomial in a fixed number of variables. Operands have the same number, and no term is zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Multi {
    variables: usize,
    terms: BTreeMap<Exponents, Rational>,
}

impl Multi {
    /// The sum of some terms, each with one exponent for each variable.
    pub fn new(variables: usize, terms: impl IntoIterator<Item = (Exponents, Rational)>) -> Self {
        let mut sum = Self { variables, terms: BTreeMap::new() };
        terms.into_iter().for_each(|(exponents, coefficient)| sum.add_term(exponents, coefficient));
        sum
    }

    fn add_term(&mut self, exponents: Exponents, coefficient: Rational) {
        assert_eq!(exponents.len(), self.variables, "a term has one exponent for each variable");
        match self.terms.entry(exponents) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// A constant.
    pub fn constant(variables: usize, value: impl Into<Rational>) -> Self {
        Self::new(variables, [(smallvec![0; variables], value.into())])
    }

    /// One of the variables.
    pub fn variable(variables: usize, index: usize) -> Self {
        Self::new(variables, [((0..variables).map(|i| u32::from(i == index)).collect(), 1.into())])
    }

    /// The number of variables, used or not.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The terms, in lexicographic order.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Exponents, &Rational)> + ExactSizeIterator + Clone {
        self.terms.iter()
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Rational> {
        (self.degree() == 0).then(|| self.terms.values().next().cloned().unwrap_or_default())
    }

    /// The total degree, taken as 0 for the zero polynomial.
    pub fn degree(&self) -> u32 {
        self.terms.keys().map(|exponents| exponents.iter().sum()).max().unwrap_or(0)
    }

    /// The degree in one variable.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.terms.keys().map(|exponents| exponents[variable]).max().unwrap_or(0)
    }

    /// The length of the longest numerator or denominator.
    pub fn bits(&self) -> u32 {
        self.terms.values().flat_map(|c| [c.numer(), c.denom()]).map(Integer::significant_bits).max().unwrap_or(0)
    }

    /// The product with a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        if *factor == 1 {
            return self.clone();
        }
        Self::new(self.variables, self.terms().map(|(exponents, c)| (exponents.clone(), (c * factor).into())))
    }

    /// The positive number whose removal leaves coprime integer coefficients; 1 for the zero polynomial.
    pub fn content(&self) -> Rational {
        let (numerator, denominator) = self
            .terms
            .values()
            .fold((Integer::ZERO, Integer::from(1)), |(a, b), c| (a.gcd(c.numer()), b.lcm(c.denom())));
        if self.is_zero() { 1.into() } else { (numerator, denominator).into() }
    }

    /// The positive multiple with coprime integer coefficients.
    pub fn primitive(&self) -> Self {
        self.scaled(&self.content().recip())
    }

    /// A partial derivative.
    pub fn derivative(&self, variable: usize) -> Self {
        let lowered = self.terms().filter_map(|(exponents, coefficient)| {
            let mut lowered = exponents.clone();
            lowered[variable] = exponents[variable].checked_sub(1)?;
            Some((lowered, (coefficient * exponents[variable]).into()))
        });
        Self::new(self.variables, lowered)
    }

    /// The coefficient of each power of one variable, the constant one first. That variable does not occur in them.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        let mut coefficients = vec![Self::new(self.variables, []); self.degree_in(variable) as usize + 1];
        for (exponents, coefficient) in self.terms() {
            let mut rest = exponents.clone();
            let power = std::mem::take(&mut rest[variable]);
            coefficients[power as usize].add_term(rest, coefficient.clone());
        }
        coefficients
    }

    /// The polynomial in other variables, with each term's exponents replaced.
    pub fn map_exponents(&self, variables: usize, replace: impl Fn(&Exponents) -> Exponents) -> Self {
        Self::new(variables, self.terms().map(|(exponents, coefficient)| (replace(exponents), coefficient.clone())))
    }

    /// The polynomial with one more variable, last, that raises each term to a degree of at least its own.
    pub fn homogenised(&self, degree: u32) -> Self {
        self.map_exponents(self.variables + 1, |old| {
            old.iter().copied().chain([degree - old.iter().sum::<u32>()]).collect()
        })
    }

    /// A polynomial in at most two variables, `u` first, made [primitive](Self::primitive).
    pub fn to_poly2(&self) -> Poly2 {
        assert!(self.variables <= 2, "a plane curve has two variables");
        let mut rows: Vec<Vec<Integer>> = Vec::new();
        for (exponents, coefficient) in self.primitive().terms {
            let [i, j] = [0, 1].map(|axis| exponents.get(axis).map_or(0, |&power| power as usize));
            rows.resize(rows.len().max(j + 1), Vec::new());
            rows[j].resize(i + 1, Integer::ZERO);
            rows[j][i] = coefficient.into_numer_denom().0;
        }
        Poly2::new(rows.into_iter().map(Poly::new))
    }
}

impl From<&Poly2> for Multi {
    fn from(poly: &Poly2) -> Self {
        let rows = poly.rows().iter().zip(0..);
        Self::new(
            2,
            rows.flat_map(|(row, j)| row.coefficients().iter().zip(0..).map(move |(c, i)| (smallvec![i, j], c.into()))),
        )
    }
}

impl AddAssign<&Multi> for Multi {
    fn add_assign(&mut self, other: &Self) {
        other.terms().for_each(|(exponents, coefficient)| self.add_term(exponents.clone(), coefficient.clone()));
    }
}

impl Add for &Multi {
    type Output = Multi;

    fn add(self, other: Self) -> Multi {
        let mut sum = self.clone();
        sum += other;
        sum
    }
}

impl Neg for &Multi {
    type Output = Multi;

    fn neg(self) -> Multi {
        self.scaled(&(-1).into())
    }
}

impl Sub for &Multi {
    type Output = Multi;

    fn sub(self, other: Self) -> Multi {
        self.add(&other.neg())
    }
}

impl Mul for &Multi {
    type Output = Multi;

    fn mul(self, other: Self) -> Multi {
        let mut product = Multi::new(self.variables, []);
        for (left, a) in self.terms() {
            checkpoint();
            for (right, b) in other.terms() {
                let coefficient = if a.is_integer() && b.is_integer() {
                    Integer::from(a.numer() * b.numer()).into()
                } else {
                    (a * b).into()
                };
                product.add_term(left.iter().zip(right).map(|(i, j)| i.saturating_add(*j)).collect(), coefficient);
            }
        }
        product
    }
}

impl From<&Poly> for Multi {
    fn from(poly: &Poly) -> Self {
        Self::new(
            1,
            poly.coefficients().iter().zip(0..).map(|(coefficient, power)| (smallvec![power], coefficient.into())),
        )
    }
}
