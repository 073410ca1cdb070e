//! Tells a singular point from two close branches.
//!
//! The energy is the sum of the squares of the equations and of their Jacobian's largest minors. For a plane curve it is
//! the paper's. In space it does not vanish where two branches merely have one image, as the determinant's would. A
//! minimum well above zero settles the question, and any other is put to the exact engine.

use nalgebra::DMatrix;

use super::{Tracer, Vector};
use crate::curves::exact::highest_degree;
use crate::polynomial::Multi;
use crate::resultant::{Interpolation, determinant};
use crate::solve::{Solutions, System};

/// The half-widths of the rectangle around a singular point's image, within which the branches are drawn straight.
pub(super) const STAR: [f64; 2] = [2e-3, 2.37e-3];

/// All the real singular points, unless they may not be finitely many.
fn exactly(equations: &[Multi]) -> Option<Vec<Vector>> {
    let axes = equations.len() + 1;
    let minor = |left_out: usize| {
        let row = |poly: &Multi| (0..axes).filter(|&axis| axis != left_out).map(|axis| poly.derivative(axis)).collect();
        determinant(&equations.iter().map(row).collect::<Vec<_>>(), Interpolation::Automatic)
    };
    match System::new(axes, equations.iter().cloned().chain((0..axes).map(minor))).solve().ok()? {
        Solutions::Empty => Some(Vec::new()),
        Solutions::Infinite => None,
        Solutions::Finite(roots) => (roots.real_roots().iter())
            .map(|root| root.decimals(18).iter().map(|x| x.parse().ok()).collect::<Option<_>>().map(Vector::from_vec))
            .collect(),
    }
}

impl Tracer<'_> {
    /// The terms whose squares add up to the energy.
    fn residuals(&self, point: &Vector) -> Vector {
        let (values, jacobian) = self.rounded.linearised(point);
        let minors = (0..point.len()).map(|axis| jacobian.clone().remove_column(axis).determinant());
        Vector::from_iterator(values.len() + point.len(), values.iter().copied().chain(minors))
    }

    /// Gauss and Newton's method. It gives the point, the root of its energy, and the least rate at which that grows.
    fn minimise_energy(&self, mut point: Vector) -> Option<(Vector, f64, f64)> {
        let mut growth = 0.0;
        for _ in 0..60 {
            let slope = |axis: usize| {
                let nudge = Vector::from_fn(point.len(), |i, _| if i == axis { 1e-6 } else { 0.0 });
                (self.residuals(&(&point + &nudge)) - self.residuals(&(&point - &nudge))) / 2e-6
            };
            let slopes = DMatrix::from_columns(&(0..point.len()).map(slope).collect::<Vec<_>>());
            let factors = Some(slopes).filter(|m| m.sum().is_finite())?.try_svd(true, true, f64::EPSILON, 200)?;
            let step = factors.solve(&self.residuals(&point), 1e-13).ok()?;
            (point, growth) = (point - &step, factors.singular_values.min());
            if step.norm() < 1e-15 {
                break;
            }
        }
        let energy = self.residuals(&point).norm();
        Some((point, energy, growth))
    }

    /// Whether the image of a point is in the star of a singular one, which is then known. `None` if nothing can tell.
    pub(super) fn suspect(&mut self, start: Vector) -> Option<bool> {
        let (projection, from) = (&self.projection, self.projection.image(&start));
        let is_near = |point: &Vector| {
            let image = projection.image(point);
            (point - &start).norm() < 0.1 && (0..2).all(|axis| (image[axis] - from[axis]).abs() < 8.0 * STAR[axis])
        };
        if self.singular.iter().any(is_near) {
            return Some(true);
        }
        let Some((point, energy, growth)) = self.minimise_energy(start.clone()).filter(|least| least.1 < 1e-8) else {
            return Some(false);
        };
        let degree: f64 = self.equations.iter().map(|poly| f64::from(poly.degree())).product();
        let found = if degree <= highest_degree(self.equations.len()) as f64 {
            let all = self.exact.get_or_insert_with(|| exactly(self.equations)).as_ref()?;
            all.iter().filter(|&point| is_near(point)).cloned().collect()
        } else {
            // Beyond the exact engine's reach, only a node or an isolated point is placed well enough by doubles.
            (energy < 1e-14 && 1e-14 < growth * self.accuracy.min(1e-7)).then_some(())?;
            Vec::from_iter(Some(point).filter(is_near))
        };
        let any = !found.is_empty();
        self.singular.extend(found);
        Some(any)
    }
}
