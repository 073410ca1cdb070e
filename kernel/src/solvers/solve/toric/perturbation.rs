//! The toric perturbation modulo a prime: the lowest term in `s` of the resultant of `f - s f*` and a linear form.
//!
//! Eliminating the polynomials' rows leaves the matrix of multiplication by the form. Its characteristic polynomial is
//! the quotient of two determinants: the resultant, without the extraneous factor and made monic. So it and the
//! numerators of the coordinates are rational in `s`. If `s = 0` is itself regular, one elimination is enough.
//! Otherwise they are interpolated, cleared of their common denominator, and read at zero.

use rug::Integer;

use super::matrix::Matrix;
use crate::meter::checkpoint;
use crate::modular::{Dice, Echelon, Field, trimmed};
use crate::solve::System;
use crate::solve::image::Image;
use crate::solve::quotient::Quotient;

/// One choice of everything that has to be generic.
pub(super) struct Perturbation<'a> {
    system: &'a System,
    matrix: &'a Matrix,
    form: Vec<i64>,
    /// For each polynomial of the square system and each point of its support: the coefficient in `f` and in `f*`.
    coefficients: Vec<Vec<(Integer, i64)>>,
}

impl<'a> Perturbation<'a> {
    /// Too few equations are made up by repeating the last, and too many are replaced by combinations.
    pub fn draw(system: &'a System, matrix: &'a Matrix, form: Vec<i64>, size: i64, dice: &mut Dice) -> Self {
        let polys = &system.polynomials;
        let mut coefficients = Vec::new();
        for (index, support) in matrix.supports.iter().enumerate() {
            let mut terms: Vec<_> = support.iter().map(|_| (Integer::ZERO, dice.integer(size))).collect();
            let mixed = polys.len() > system.variables;
            for (_, poly) in
                polys.iter().enumerate().filter(|&(source, _)| mixed || source == index.min(polys.len() - 1))
            {
                let weight = if mixed { dice.integer(size) } else { 1 };
                for (exponents, coefficient) in poly.terms() {
                    terms[support.partition_point(|point| point < exponents)].0 += coefficient.numer() * weight;
                }
            }
            coefficients.push(terms);
        }
        Self { system, matrix, form, coefficients }
    }

    /// The limits that are roots of the system, unless the choice or the prime is unlucky.
    pub fn roots(&self, field: Field) -> Option<Image> {
        let limits = self.sample(field, 0).or_else(|| self.limits(field))?;
        Some(limits.restricted(self.system, &self.form))
    }

    /// The roots at one `s`, if there are as many as the mixed volume and the form tells them apart.
    fn sample(&self, field: Field, s: u64) -> Option<Image> {
        checkpoint();
        let (eliminated, volume) = (self.matrix.rows.len(), self.matrix.linear.len());
        let moved = |(own, star): &(Integer, i64)| field.sub(field.residue(own), field.mul(s, field.signed(*star)));
        let polys: Vec<Vec<_>> = self.coefficients.iter().map(|terms| terms.iter().map(moved).collect()).collect();
        let mut echelon = Echelon::new(field);
        for (polynomial, columns) in &self.matrix.rows {
            let mut row = vec![0; eliminated + volume];
            columns.iter().zip(&polys[*polynomial]).for_each(|(&column, &entry)| row[column] = entry);
            echelon.insert(row).filter(|&(pivot, _)| pivot < eliminated)?;
        }
        let reduced = echelon.reduced();
        let normal_form = |terms: &mut dyn Iterator<Item = (usize, u64)>| {
            let mut sum = vec![0; volume];
            for (column, weight) in terms {
                match column.checked_sub(eliminated) {
                    Some(place) => sum[place] = field.add(sum[place], weight),
                    None => field.add_scaled(&mut sum, field.neg(weight), &reduced[column].1[eliminated..]),
                }
            }
            sum
        };
        let form = || self.form.iter().map(|&weight| field.signed(weight));
        let products =
            self.matrix.linear.iter().map(|row| normal_form(&mut row[1..].iter().copied().zip(form()))).collect();
        let unit: Vec<_> = field.arbitrary(2).take(volume).collect();
        let element =
            |term: usize| normal_form(&mut self.matrix.linear.iter().map(|row| row[term]).zip(unit.iter().copied()));
        let (image, _) =
            Quotient { field, products, elements: (0..=self.form.len()).map(element).collect() }.points()?;
        (image.count() == volume).then_some(image)
    }

    fn limits(&self, field: Field) -> Option<Image> {
        let volume = self.matrix.linear.len();
        let (leading, flat) = self.lowest_terms(field)?;
        // The degree drops by the number of limits at infinity, and equal limits give a repeated factor.
        let resultant =
            Some(trimmed([&flat[..volume], &[leading]].concat())).filter(|resultant| !resultant.is_empty())?;
        let slope = field.derivative(&resultant);
        let repeated = field.gcd(&resultant, &slope);
        let numerators: Vec<_> =
            flat[volume..].chunks(volume).map(|numerator| field.quotient(numerator, &repeated)).collect();
        Image::new(
            field,
            field.monic(field.quotient(&resultant, &repeated)),
            &field.quotient(&slope, &repeated),
            &numerators,
        )
    }

    /// The common denominator of the flattened samples, and their numerators, at `s = 0` and up to one factor.
    ///
    /// With barycentric weights `w`, the sums `Σ w z(s) s^j` obey the recurrence of the denominator of `z`. Its degree
    /// is at most the number of rows, so the search ends.
    fn lowest_terms(&self, field: Field) -> Option<(u64, Vec<u64>)> {
        let (mut nodes, mut samples, mut arguments) = (Vec::new(), Vec::new(), field.arbitrary(3));
        while nodes.len() < 4 * self.matrix.rows.len() + 16 {
            for s in arguments.by_ref().take(nodes.len() / 4 + 4) {
                samples.push(self.sample(field, s)?.flattened());
                nodes.push(s);
            }
            let (weights, mixture) =
                (field.barycentric_weights(&nodes), field.arbitrary(4).take(samples[0].len()).collect::<Vec<_>>());
            let mut terms: Vec<_> = samples.iter().map(|sample| field.dot(sample, &mixture)).collect();
            let mut moments = Vec::new();
            for _ in 1..nodes.len() {
                moments.push(field.dot(&terms, &weights));
                terms.iter_mut().zip(&nodes).for_each(|(term, &s)| *term = field.mul(*term, s));
            }
            let denominator = field.recurrence(&moments);
            if 2 * denominator.len() <= moments.len() {
                let (mut leading, mut flat) = (0, vec![0; mixture.len()]);
                for ((&s, &weight), sample) in nodes.iter().zip(&weights).zip(&samples) {
                    let share = field.mul(field.mul(weight, field.inverse(s)), field.value(&denominator, s));
                    leading = field.add(leading, share);
                    field.add_scaled(&mut flat, share, sample);
                }
                return Some((leading, flat));
            }
        }
        None
    }
}
