//! Recovers a vector of fractions from its images modulo many primes.
//!
//! Bounds on the size of the answer are far too large, so the stop is early. One random combination of the entries
//! is followed until it looks like a short fraction, whose denominator then serves for all. The result must predict
//! the image modulo a new prime.

use std::mem::replace;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rug::Integer;
use rug::ops::RemRounding;

use super::{Dice, Field};
use crate::meter::{Meter, checkpoint};

/// A number counts as short if it leaves this many bits of the modulus unused.
const MARGIN: u32 = 32;

/// One integer, as far as its residues so far tell.
#[derive(Debug)]
pub struct Remainders {
    /// The integer of least size that has those residues.
    pub value: Integer,
    pub modulus: Integer,
}

impl Default for Remainders {
    fn default() -> Self {
        Self { value: Integer::ZERO, modulus: 1.into() }
    }
}

impl Remainders {
    pub fn add(&mut self, field: Field, residue: u64) {
        let step =
            field.mul(field.sub(residue, field.residue(&self.value)), field.inverse(field.residue(&self.modulus)));
        self.value += &self.modulus * (step as i64 - if 2 * step > field.prime() { field.prime() as i64 } else { 0 });
        self.modulus *= field.prime();
    }
}

/// Where costly images are computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Threads {
    All,
    /// For a caller within a parallel job: while it waited, its thread could take up work that needs a lock it holds.
    One,
}

/// Gives the numerators and their positive common denominator. `image` is `None` at an unlucky prime, and always of
/// one length otherwise. If most primes are unlucky, so was the choice that the images depend on, and there is no
/// answer.
pub fn lift(dice: &mut Dice, image: impl Fn(Field) -> Option<Vec<u64>> + Sync) -> Option<(Vec<Integer>, Integer)> {
    lift_on(Threads::All, None, dice, image)
}

/// If the entries are known to be integers of at most `bits` bits, there is no early stop, and the answer is certain.
pub fn lift_on(
    threads: Threads,
    bits: Option<u32>,
    dice: &mut Dice,
    image: impl Fn(Field) -> Option<Vec<u64>> + Sync,
) -> Option<(Vec<Integer>, Integer)> {
    let mut images: Vec<(Field, Vec<u64>)> = Vec::new();
    let mut probe = Remainders::default();
    let (mut weights, mut candidate) = (Vec::new(), None::<(Vec<Integer>, Integer)>);
    let (mut failures, mut costly) = (0, false);
    while failures <= images.len() + 2 {
        // The clock decides how the work is shared out. The result is the same either way.
        let batch = match (&candidate, costly) {
            (Some(_), _) => 1,
            (None, true) => (images.len() / 10 + 1).next_multiple_of(rayon::current_num_threads()),
            (None, false) => images.len() / 4 + 1,
        };
        let fields: Vec<_> = (0..batch).map(|_| dice.field()).collect();
        let (meter, start) = (Meter::current(), Instant::now());
        let work = |&field: &Field| meter.enter(|| Some((field, image(field)?)));
        let found: Vec<_> =
            if costly { fields.par_iter().map(work).collect() } else { fields.iter().map(work).collect() };
        costly |= threads == Threads::All && start.elapsed() > Duration::from_micros(150) * batch as u32;
        failures += found.iter().filter(|found| found.is_none()).count();
        for (field, residues) in found.into_iter().flatten() {
            if let Some(answer) = candidate.take().filter(|answer| predicts(answer, field, &residues)) {
                return Some(answer);
            }
            weights.resize_with(residues.len(), || dice.integer(255).unsigned_abs());
            let combination = field.reduce(residues.iter().zip(&weights).map(|(&a, &b)| u128::from(a * b)).sum());
            probe.add(field, combination);
            images.push((field, residues));
        }
        // With this much room the probe shows the denominator 1, and each entry is its own least residue.
        let needed = bits.map_or(0, |bits| bits + 2 * MARGIN + 8);
        if !images.is_empty() && probe.modulus.significant_bits() > needed {
            candidate =
                denominator(&probe.value, &probe.modulus).and_then(|denominator| numerators(&images, denominator));
        }
    }
    None
}

fn predicts((numerators, denominator): &(Vec<Integer>, Integer), field: Field, residues: &[u64]) -> bool {
    let scale = field.residue(denominator);
    numerators.iter().zip(residues).all(|(numerator, &residue)| field.residue(numerator) == field.mul(residue, scale))
}

/// Combines every entry, and enlarges the denominator by any small factor that the probe happened to cancel.
fn numerators(images: &[(Field, Vec<u64>)], denominator: Integer) -> Option<(Vec<Integer>, Integer)> {
    let tree = Tree::new(images);
    let weight = |&(field, _): &(Field, _)| {
        let others = images.iter().map(|(other, _)| other.prime()).filter(|&other| other != field.prime());
        field
            .mul(field.residue(&denominator), field.inverse(others.fold(1, |product, other| field.mul(product, other))))
    };
    let weights: Vec<_> = images.iter().map(weight).collect();
    let (mut values, mut missed) = (Vec::<Integer>::new(), Integer::from(1));
    for entry in 0..images[0].1.len() {
        checkpoint();
        let mut terms =
            images.iter().zip(&weights).map(|((field, residues), &weight)| field.mul(residues[entry], weight));
        let mut value = (tree.sum(&mut terms) * &missed).div_rem_round(tree.product.clone()).1;
        if value.significant_bits() + MARGIN > tree.product.significant_bits() {
            let factor = self::denominator(&value, &tree.product)?;
            values.iter_mut().for_each(|value| *value *= &factor);
            value = (value * &factor).div_rem_round(tree.product.clone()).1;
            missed *= factor;
        }
        values.push(value);
    }
    Some((values, denominator * missed))
}

/// The product of some primes, and of each half of them.
struct Tree {
    product: Integer,
    halves: Option<Box<[Tree; 2]>>,
}

impl Tree {
    fn new(images: &[(Field, Vec<u64>)]) -> Self {
        if let [(field, _)] = images {
            return Self { product: field.prime().into(), halves: None };
        }
        let halves = <[_; 2]>::from(images.split_at(images.len() / 2)).map(Self::new);
        Self { product: (&halves[0].product * &halves[1].product).into(), halves: Some(Box::new(halves)) }
    }

    /// The sum of each prime's term times all the other primes.
    fn sum(&self, terms: &mut impl Iterator<Item = u64>) -> Integer {
        let Some([low, high]) = self.halves.as_deref() else { return terms.next().unwrap_or(0).into() };
        low.sum(terms) * &high.product + &high.sum(terms) * &low.product
    }
}

/// The denominator of a fraction that is congruent to `value` and far shorter than chance allows. It shows as a
/// large quotient in Euclid's algorithm (Monagan).
fn denominator(value: &Integer, modulus: &Integer) -> Option<Integer> {
    let mut remainders = [modulus.clone(), value.clone().rem_euc(modulus)];
    let mut cofactors = [Integer::ZERO, Integer::from(1)];
    while remainders[0].significant_bits() > MARGIN {
        if remainders[0].significant_bits() > remainders[1].significant_bits() + MARGIN {
            return Some(cofactors[1].clone().abs());
        }
        let steps = leading_steps(&remainders);
        let quotient = steps.is_none().then(|| Integer::from(&remainders[0] / &remainders[1]));
        for [a, b] in [&mut remainders, &mut cofactors] {
            if let Some([[p, q], [r, s]]) = steps {
                let first = Integer::from(&*a * p) + &*b * q;
                *b *= s;
                *b += &replace(a, first) * r;
            } else if let Some(quotient) = &quotient {
                *a -= quotient * &*b;
                std::mem::swap(a, b);
            }
        }
    }
    None
}

/// The matrix of those steps of Euclid's algorithm that the leading bits decide (Lehmer), up to any large quotient.
fn leading_steps(remainders: &[Integer; 2]) -> Option<[[i64; 2]; 2]> {
    let shift = remainders[0].significant_bits().checked_sub(120)?;
    let [mut a, mut b] = remainders.each_ref().map(|remainder| Integer::from(remainder >> shift).to_i128_wrapping());
    let [mut first, mut second] = [[1, 0], [0, 1]];
    while b >> 62 > 0 {
        let quotient = (a + first[0]) / (b + second[0]);
        if quotient >> (MARGIN - 1) > 0 || quotient != (a + first[1]) / (b + second[1]) {
            break;
        }
        (first, second) = (second, [0, 1].map(|i| first[i] - quotient * second[i]));
        (a, b) = (b, a - quotient * b);
    }
    (first[1] != 0).then(|| [first, second].map(|row| row.map(|entry| entry as i64)))
}
