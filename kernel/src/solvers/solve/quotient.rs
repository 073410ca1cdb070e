//! From the matrix of multiplication by a linear form `t`, in a quotient algebra, to the points (Wiedemann).
//!
//! For a random functional `λ` and any element `x`, the series `Σ λ(x t^k) / T^(k+1)` is a fraction whose poles are
//! the values of `t` at the points. The ratio of the numerators for `x` and for 1 is, at a simple pole, the value of
//! `x` there. At a multiple pole it is so for all but a few forms, which substitution tells.

use super::image::Image;
use crate::meter::checkpoint;
use crate::modular::Field;

/// An algebra, in some basis.
pub(super) struct Quotient {
    pub field: Field,
    /// The product of `t` with each element of the basis.
    pub products: Vec<Vec<u64>>,
    /// A unit, and its product with each variable.
    pub elements: Vec<Vec<u64>>,
}

/// A row of the matrix. Most products are again in the basis.
enum Row<'a> {
    Sparse(Vec<(usize, u64)>),
    Dense(&'a [u64]),
}

impl<'a> Row<'a> {
    fn new(row: &'a [u64]) -> Self {
        let entries = row.iter().copied().enumerate().filter(|&(_, entry)| entry != 0);
        if 3 * entries.clone().count() < row.len() { Self::Sparse(entries.collect()) } else { Self::Dense(row) }
    }

    #[inline]
    fn apply(&self, field: Field, functional: &[u64]) -> u64 {
        match self {
            Self::Sparse(entries) if entries.len() == 1 && entries[0].1 == 1 => functional[entries[0].0],
            Self::Sparse(entries) => {
                field.dot(entries.iter().map(|(_, entry)| entry), entries.iter().map(|&(at, _)| &functional[at]))
            }
            Self::Dense(row) => field.dot(*row, functional),
        }
    }
}

impl Quotient {
    /// One point for each value of `t`, and whether `t` generates the algebra. If so, these are all its points.
    pub fn points(&self) -> Option<(Image, bool)> {
        let (field, dimension) = (self.field, self.products.len());
        let [products, elements] =
            [&self.products, &self.elements].map(|rows| rows.iter().map(|row| Row::new(row)).collect::<Vec<_>>());
        let mut functional: Vec<_> = field.arbitrary(1).take(dimension).collect();
        let mut series = vec![Vec::with_capacity(2 * dimension); elements.len()];
        for power in 0..2 * dimension {
            if dimension > 64 {
                checkpoint();
            }
            let wanted = if power < dimension { elements.len() } else { 1 };
            series
                .iter_mut()
                .zip(&elements[..wanted])
                .for_each(|(terms, element)| terms.push(element.apply(field, &functional)));
            functional = products.iter().map(|product| product.apply(field, &functional)).collect();
        }
        let minimal = Some(field.recurrence(&series[0])).filter(|minimal| minimal.len() > 1)?;
        let numerator =
            |terms: &Vec<u64>| (1..minimal.len()).map(|power| field.dot(&minimal[power..], terms)).collect();
        let numerators: Vec<Vec<_>> = series.iter().map(numerator).collect();
        let distinct = field.quotient(&minimal, &field.gcd(&minimal, &field.derivative(&minimal)));
        Some((Image::new(field, distinct, &numerators[0], &numerators[1..])?, minimal.len() > dimension))
    }
}
