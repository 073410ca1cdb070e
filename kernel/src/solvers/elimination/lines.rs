//! Implicitization by the points where lines meet the surface, which base points do not disturb.
//!
//! Modulo each prime, space is sheared so that the implicit polynomial is monic in `z`, and the parameters too if `s` does
//! not tell points apart. A line of constant `x` and `y` pulls back to two curves. Their resultant in `t` has one factor
//! from the base points, the same for every line, and one from the points that are wanted. The minimal polynomial of
//! `z` modulo the second is the implicit polynomial on that line.

use std::collections::BTreeMap;

use super::degree::{HIGHEST_DEGREE, NotImplicit, degree_bound};
use crate::meter::give_up;
use crate::modular::{Dice, Field, lift, trimmed};
use crate::polynomial::Multi;
use crate::resultant::dense::{Grid, Steps};
use crate::resultant::residues::{Residues, monomials};
use crate::resultant::{Degrees, resultant_modulo};

/// A sheared parametrisation modulo one prime.
struct Pencil {
    field: Field,
    /// `x` and `y` gain these multiples of `z`.
    shear: [u64; 2],
    mixture: u64,
    first_node: u64,
    /// The degree in `t`.
    degree: usize,
    /// At each of a run of values of `s`: `X`, `Y`, `Z` and `W` as polynomials in `t`.
    fibres: Vec<[Vec<u64>; 4]>,
    steps: Steps,
    base: Vec<u64>,
}

impl Pencil {
    fn new(field: Field, point: &[Multi; 4], slanted: bool) -> Option<Self> {
        let degree = point.iter().map(|poly| if slanted { poly.degree() } else { poly.degree_in(1) }).max()? as usize;
        let last_node = if slanted { degree * degree } else { degree_bound(point).0 as usize };
        let mut arbitrary = field.arbitrary(10);
        let [a, b, mixture, slant, first_node, x0, y0, x1, y1] = std::array::from_fn(|_| arbitrary.next().unwrap_or(1));
        let slant = if slanted { slant } else { 0 };
        let (residues, steps) = (Residues::new(field, point)?, Steps::new(field, last_node + 2));
        let fibre = |step: usize| {
            let at = |t: u64| residues.values(&[field.add(field.add(first_node, step as u64), field.mul(slant, t)), t]);
            let values: Vec<_> = (0..=degree as u64).map(at).collect();
            let [x, y, z, w] = [0, 1, 2, 3].map(|i| steps.polynomial(values.iter().map(|value| value[i]).collect(), 0));
            [field.combine(x, a, &z), field.combine(y, b, &z), z, w]
        };
        let fibres = (0..=last_node).map(fibre).collect();
        let mut pencil = Self { field, shear: [a, b], mixture, first_node, degree, fibres, steps, base: Vec::new() };
        pencil.base = field.gcd(&pencil.eliminants(x0, y0)?[0], &pencil.eliminants(x1, y1)?[0]);
        Some(pencil)
    }

    /// The resultant of `f = X - x W` and `g = Y - y W`, and its rates of change as `g` gains `Z` and as it gains `W`.
    /// At a simple root of the first, the other two are in the ratio of `Z` to `W`.
    fn eliminants(&self, x: u64, y: u64) -> Option<[Vec<u64>; 3]> {
        let (field, mut values) = (self.field, [const { Vec::new() }; 3]);
        for [big_x, big_y, z, w] in &self.fibres {
            let [f, g] = [(big_x, x), (big_y, y)].map(|(big, own)| field.combine(big.clone(), field.neg(own), w));
            // Two combinations give the same points, and both have the full degree.
            let [f, g] = [(&f, &g), (&g, &f)].map(|(own, other)| field.combine(own.clone(), self.mixture, other));
            let leading = *f.get(self.degree).filter(|_| !g.is_empty())?;
            let (f, top) = (field.monic(f), self.degree - 1);
            let weight = field.product_modulo(&field.derivative(&f), &field.inverse_modulo(&g, &f)?, &f);
            let trace = |poly| field.product_modulo(poly, &weight, &f).get(top).copied().unwrap_or(0);
            let norm = field.mul(resultant_modulo(field, f.clone(), g), field.pow(leading, self.degree as u64));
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
        let mut coefficients = grid.interpolate(field, |at| {
            if line.0 != Some([at[0], at[1]]) {
                line = (Some([at[0], at[1]]), self.on_line(at[0], at[1]).unwrap_or_default());
                regular &= line.1.len() == degree + 1;
            }
            field.value(&line.1, at[2])
        });
        // The terms that differ only in how a degree is shared with `z` are one polynomial, which the shear translates.
        for (axis, &shift) in self.shear.iter().enumerate() {
            let mut groups = BTreeMap::<_, Vec<_>>::new();
            for (index, term) in grid.terms.iter().enumerate() {
                groups.entry([term[1 - axis], term[axis] + term[2]]).or_default().push(index);
            }
            for group in groups.values() {
                for pair in (0..group.len()).flat_map(|done| group[done..].windows(2).rev()) {
                    coefficients[pair[0]] = field.add(coefficients[pair[0]], field.mul(shift, coefficients[pair[1]]));
                }
            }
        }
        regular.then_some(coefficients)
    }
}

/// A multiple of the implicit polynomial of a surface. Each image is checked at a random point of the surface.
pub(super) fn implicit(point: &[Multi; 4], dice: &mut Dice) -> Result<Multi, NotImplicit> {
    // The work is least if `t` is the parameter of the lower degree.
    let [m, n] = [0, 1].map(|axis| point.iter().map(|poly| poly.degree_in(axis)).max());
    let s = usize::from(m < n);
    let point = &point.each_ref().map(|poly| poly.map_exponents(2, |old| [old[s], old[1 - s]][..].into()));
    for attempt in 0..20 {
        let (field, slanted) = (dice.field(), attempt > 0);
        let [x, y] = [12, 13].map(|stream| field.arbitrary(stream).next().unwrap_or(1));
        let line = Pencil::new(field, point, slanted).and_then(|pencil| pencil.on_line(x, y));
        let Some(degree) = line.map(|line| line.len() - 1) else { continue };
        if degree > HIGHEST_DEGREE as usize {
            return Err(NotImplicit::TooLarge(degree as u64));
        }
        let grid = Grid::new(&Degrees { each: vec![degree as u32; 3], total: degree as u32 }, usize::MAX)
            .expect("there is no limit");
        let image = |field: Field| {
            let coefficients = Pencil::new(field, point, slanted)?.coefficients(&grid, degree)?;
            let mut on_surface = Residues::new(field, point)?.values(&field.arbitrary(14).take(2).collect::<Vec<_>>());
            let inverse = field.inverse(on_surface.pop().filter(|&w| w != 0)?);
            field.scale(&mut on_surface, inverse);
            (field.dot(&coefficients, &monomials(field, &grid.terms, &on_surface)) == 0)
                .then(|| field.monic(trimmed(coefficients)))
        };
        let Some(first) = image(field) else { continue };
        if let Some((numerators, _)) = lift(dice, |field| image(field).filter(|image| image.len() == first.len())) {
            return Ok(Multi::new(3, grid.terms.iter().cloned().zip(numerators.into_iter().map(Into::into))));
        }
    }
    give_up("internal error: no line meets the surface in general position")
}
