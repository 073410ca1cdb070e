//! A representation modulo one prime, and the checked way from many of those to one over the rationals.

use rug::Rational;

use super::{Representation, System};
use crate::meter::checkpoint;
use crate::modular::{Dice, Field, lift};
use crate::polynomial::{Poly, Ring};

/// Finitely many points modulo a prime.
#[derive(Debug)]
pub(super) struct Image {
    field: Field,
    /// Monic and square-free.
    pub polynomial: Vec<u64>,
    /// Each coordinate as a polynomial in the root.
    coordinates: Vec<Vec<u64>>,
}

impl Ring for Image {
    type Element = Vec<u64>;

    fn constant(&self, value: &Rational) -> Vec<u64> {
        self.field.remainder(&[self.field.residue(value.numer())], &self.polynomial)
    }

    fn add(&self, a: Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        self.field.combine(a, 1, b)
    }

    fn mul(&self, a: &Vec<u64>, b: &Vec<u64>) -> Vec<u64> {
        checkpoint();
        self.field.product_modulo(a, b, &self.polynomial)
    }
}

impl Image {
    /// The points with these fractions as coordinates, unless the denominator vanishes at one.
    pub fn new(field: Field, polynomial: Vec<u64>, denominator: &[u64], numerators: &[Vec<u64>]) -> Option<Self> {
        let inverse = if polynomial.len() > 1 { field.inverse_modulo(denominator, &polynomial)? } else { Vec::new() };
        let coordinates =
            numerators.iter().map(|numerator| field.product_modulo(numerator, &inverse, &polynomial)).collect();
        Some(Self { field, polynomial, coordinates })
    }

    pub fn of(field: Field, exact: &Representation) -> Option<Self> {
        let polynomial =
            Some(field.image(exact.polynomial().coefficients())).filter(|image| image.len() > exact.count())?;
        let numerators: Vec<_> =
            exact.numerators().iter().map(|numerator| field.image(numerator.coefficients())).collect();
        Self::new(field, field.monic(polynomial), &field.image(exact.denominator().coefficients()), &numerators)
    }

    pub fn count(&self) -> usize {
        self.polynomial.len() - 1
    }

    /// Those of the points that are roots of a system, and at which a linear form gives the parameter.
    pub fn restricted(mut self, system: &System, form: &[i64]) -> Self {
        let field = self.field;
        let terms = form.iter().zip(&self.coordinates);
        let excess = terms.fold(vec![0, field.neg(1)], |sum, (&weight, x)| field.combine(sum, field.signed(weight), x));
        let values = system.polynomials.iter().map(|poly| poly.evaluate(&self, &self.coordinates)).chain([excess]);
        self.polynomial = values.fold(self.polynomial.clone(), |common, value| field.gcd(&common, &value));
        self.coordinates.iter_mut().for_each(|x| *x = field.remainder(x, &self.polynomial));
        self
    }

    /// The lower coefficients of the polynomial, and those of each coordinate times its derivative. With that
    /// denominator, the coefficients over the rationals are no longer than the polynomial's own (Rouillier).
    pub fn flattened(&self) -> Vec<u64> {
        let slope = self.field.derivative(&self.polynomial);
        let mut flat = self.polynomial[..self.count()].to_vec();
        for (index, coordinate) in self.coordinates.iter().enumerate() {
            flat.extend(self.mul(coordinate, &slope));
            flat.resize((index + 2) * self.count(), 0);
        }
        flat
    }
}

/// The representation with these images, of which those without `count` points are unlucky.
pub(super) fn lifted(
    dice: &mut Dice,
    form: &[i64],
    count: usize,
    image: impl Fn(Field) -> Option<Image> + Sync,
) -> Option<Representation> {
    let (flat, leading) = lift(dice, |field| Some(image(field).filter(|image| image.count() == count)?.flattened()))?;
    let polynomial = Poly::new(flat[..count].iter().chain([&leading]));
    let (denominator, numerators) = (polynomial.derivative(), flat[count..].chunks(count).map(Poly::new).collect());
    Some(Representation::new(form.to_vec(), polynomial, denominator, numerators))
}

/// Substitution over the integers is skipped if its numbers would add up to more bits than this.
const LARGEST_SUBSTITUTION: u64 = 30_000_000;

/// Whether every point is a root: modulo a new prime, and over the integers where that costs little.
pub(super) fn is_verified(dice: &mut Dice, system: &System, roots: &Representation) -> bool {
    let image = Image::of(dice.field(), roots).map(|image| image.restricted(system, roots.form()));
    let size = u64::from(roots.denominator().bits()) * roots.count() as u64;
    let work: u64 = system
        .polynomials
        .iter()
        .map(|f| (u64::from(f.degree()).pow(2) * f.terms().len() as u64).saturating_mul(size))
        .fold(0, u64::saturating_add);
    image.is_some_and(|image| image.count() == roots.count())
        && (work > LARGEST_SUBSTITUTION || system.polynomials.iter().all(|poly| roots.satisfies(poly)))
}

impl Representation {
    /// The same points and form, with a multiple of the polynomial's derivative as the denominator. All degrees are
    /// then below the number of points, and the coefficients are short.
    pub fn reduced(&self) -> Self {
        let mut dice = Dice::new(self.polynomial());
        loop {
            if let Some(reduced) = lifted(&mut dice, self.form(), self.count(), |field| Image::of(field, self)) {
                let [own, new] = [self, &reduced].map(Self::denominator);
                let mut differences =
                    self.numerators().iter().zip(reduced.numerators()).map(|(a, b)| &(a * new) - &(b * own));
                if self.denominator() == new
                    || differences.all(|difference| difference.try_divide(self.polynomial()).is_some())
                {
                    return reduced;
                }
            }
        }
    }
}
