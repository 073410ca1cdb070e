//! Implicitization by the points where lines meet the surface, which base points do not disturb.
//!
//! Modulo each prime, space is sheared so that the implicit polynomial is monic in `z`, and the parameters so that `s`
//! tells points apart. A line of constant `x` and `y` pulls back to two curves. Their resultant in `t` has one factor
//! from the base points, the same for every line, and one from the points that are wanted. The minimal polynomial of
//! `z` modulo the second is the implicit polynomial on that line.

use super::dense::{Grid, Steps};
use super::residues::{Residues, monomials};
use super::{Degrees, resultant_modulo};
use crate::modular::{Dice, Field, lift, trimmed};
use crate::polynomial::Multi;

/// A sheared parametrisation modulo one prime.
struct Pencil {
    field: Field,
    /// `x` and `y` gain these multiples of `z`.
    shear: [u64; 2],
    first_node: u64,
    /// At each of a run of values of `s`: `X`, `Y`, `Z` and `W` as polynomials in `t`.
    fibres: Vec<[Vec<u64>; 4]>,
    steps: Steps,
    base: Vec<u64>,
}

impl Pencil {
    fn new(field: Field, point: &[Multi; 4]) -> Option<Self> {
        let degree = point.iter().map(Multi::degree).max()? as usize;
        let mut arbitrary = field.arbitrary(10);
        let [a, b, slant, first_node, x0, y0, x1, y1] = std::array::from_fn(|_| arbitrary.next().unwrap_or(1));
        let (residues, steps) = (Residues::new(field, point)?, Steps::new(field, degree * degree + 2));
        let fibre = |step: usize| {
            let at = |t: u64| residues.values(&[field.add(field.add(first_node, step as u64), field.mul(slant, t)), t]);
            let values: Vec<_> = (0..=degree as u64).map(at).collect();
            let [x, y, z, w] = [0, 1, 2, 3].map(|i| steps.polynomial(values.iter().map(|value| value[i]).collect(), 0));
            [field.combine(x, a, &z), field.combine(y, b, &z), z, w]
        };
        let fibres = (0..=degree * degree).map(fibre).collect();
        let mut pencil = Self { field, shear: [a, b], first_node, fibres, steps, base: Vec::new() };
        pencil.base = field.gcd(&pencil.eliminants(x0, y0)?[0], &pencil.eliminants(x1, y1)?[0]);
        Some(pencil)
    }

    /// The resultant of `f = X - x W` and `g = Y - y W`, and its rates of change as `g` gains `Z` and as it gains `W`.
    /// At a simple root of the first, the other two are in the ratio of `Z` to `W`.
    fn eliminants(&self, x: u64, y: u64) -> Option<[Vec<u64>; 3]> {
        let (field, mut values) = (self.field, [const { Vec::new() }; 3]);
        for [big_x, big_y, z, w] in &self.fibres {
            let (f, g) = (
                field.monic(field.combine(big_x.clone(), field.neg(x), w)),
                field.combine(big_y.clone(), field.neg(y), w),
            );
            let top = f.len().checked_sub(2).filter(|_| !g.is_empty())?;
            let weight = field.product_modulo(&field.derivative(&f), &field.inverse_modulo(&g, &f)?, &f);
            let trace = |poly| field.product_modulo(poly, &weight, &f).get(top).copied().unwrap_or(0);
            let norm = resultant_modulo(field, f.clone(), g);
            values
                .iter_mut()
                .zip([1, trace(z), trace(w)])
                .for_each(|(values, factor)| values.push(field.mul(norm, factor)));
        }
        Some(values.map(|values| self.steps.polynomial(values, self.first_node)))
    }

    /// The implicit polynomial on one line of the sheared space.
    fn on_line(&self, x: u64, y: u64) -> Option<Vec<u64>> {
        let (field, [resultant, z, w]) = (self.field, self.eliminants(x, y)?);
        let moving = Some(field.quotient(&resultant, &self.base)).filter(|moving| moving.len() > 1)?;
        let height = field.product_modulo(&z, &field.inverse_modulo(&w, &moving)?, &moving);
        let functional: Vec<_> = field.arbitrary(11).take(moving.len()).collect();
        let powers = std::iter::successors(Some(vec![1]), |power| Some(field.product_modulo(power, &height, &moving)));
        Some(
            field.recurrence(
                &powers.take(2 * moving.len()).map(|power| field.dot(&power, &functional)).collect::<Vec<_>>(),
            ),
        )
    }

    /// The coefficients of a multiple of the implicit polynomial, unless some line shows another degree.
    fn coefficients(&self, grid: &Grid, degree: usize) -> Option<Vec<u64>> {
        let (field, mut line, mut regular) = (self.field, (None, Vec::new()), true);
        let sheared = grid.interpolate(field, |at| {
            if line.0 != Some([at[0], at[1]]) {
                line = (Some([at[0], at[1]]), self.on_line(at[0], at[1]).unwrap_or_default());
                regular &= line.1.len() == degree + 1;
            }
            field.value(&line.1, at[2])
        });
        let moved = |at: &[u64], axis: usize| field.add(at[axis], field.mul(self.shear[axis], at[2]));
        regular.then(|| {
            grid.interpolate(field, |at| {
                field.dot(&sheared, &monomials(field, &grid.terms, &[moved(at, 0), moved(at, 1), at[2]]))
            })
        })
    }
}

/// A multiple of the implicit polynomial of a surface. Each image is checked at a random point of the surface.
pub(super) fn implicit(point: &[Multi; 4], dice: &mut Dice) -> Multi {
    loop {
        let field = dice.field();
        let [x, y] = [12, 13].map(|stream| field.arbitrary(stream).next().unwrap_or(1));
        let Some(degree) = Pencil::new(field, point).and_then(|pencil| Some(pencil.on_line(x, y)?.len() - 1)) else {
            continue;
        };
        let grid = Grid::new(&Degrees { each: vec![degree as u32; 3], total: degree as u32 }, usize::MAX)
            .expect("there is no limit");
        let image = |field: Field| {
            let coefficients = Pencil::new(field, point)?.coefficients(&grid, degree)?;
            let mut on_surface = Residues::new(field, point)?.values(&field.arbitrary(14).take(2).collect::<Vec<_>>());
            let inverse = field.inverse(on_surface.pop().filter(|&w| w != 0)?);
            field.scale(&mut on_surface, inverse);
            (field.dot(&coefficients, &monomials(field, &grid.terms, &on_surface)) == 0)
                .then(|| field.monic(trimmed(coefficients)))
        };
        let Some(length) = image(field).map(|first| first.len()) else { continue };
        if let Some((numerators, _)) = lift(dice, |field| image(field).filter(|image| image.len() == length)) {
            return Multi::new(3, grid.terms.iter().cloned().zip(numerators.into_iter().map(Into::into)));
        }
    }
}
