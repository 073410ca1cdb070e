//! Faces that are swept by the lines from one point to their boundary: planes, and cones from their apex.

use std::array::from_fn;

use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::polynomial::{Poly2, RationalMap};

use super::conic::{Ellipse, visit_segment};
use super::frame::{Fluxes, Frame};
use super::known::{Known, Triple, plus};
use super::runs::{Run, conic_terms};
use crate::derive::measure::moments::{Moments, PRODUCTS};
use crate::derive::measure::origin::Origin;
use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::{Real, cross, difference, dot};

/// A sum of thin triangles that have one corner at the canonical origin.
#[derive(Clone, Copy, Default)]
pub(super) struct Fan<T> {
    /// Twice the area of their shadow on the plane `z = 0`.
    shadow: Known<T>,
    /// With the divisors of a triangle left out.
    fluxes: Fluxes<T>,
}

impl<T: Real> Fan<T> {
    /// Adds the triangle over a step along the boundary.
    #[inline]
    pub(super) fn add(&mut self, lever: &Triple<T>, point: Triple<T>, step: Triple<T>) {
        let doubled = cross(&point, &step);
        self.shadow = self.shadow + doubled[2];
        self.fluxes = plus(&self.fluxes, &spread(dot(lever, &doubled), &point));
    }

    pub(super) fn joined(self, other: Self) -> Self {
        Self { shadow: self.shadow + other.shadow, fluxes: plus(&self.fluxes, &other.fluxes) }
    }

    /// The element of a face whose area is so many times that of its shadow.
    pub(super) fn element(&self, frame: &Frame<T>, growth: Known<T>) -> Moments<Pair> {
        let divisors = [2.0, 3.0, 3.0, 3.0, 4.0, 4.0, 4.0, 4.0, 4.0, 4.0];
        frame.element((self.shadow * growth * 0.5).abs(), &from_fn(|i| self.fluxes[i] / divisors[i]))
    }
}

/// The moments of a flux at one point.
#[inline]
pub(super) fn spread<T: Real>(flux: Known<T>, point: &Triple<T>) -> Fluxes<T> {
    let [x, y, z] = point.map(|coordinate| coordinate * flux);
    let [xx, yy, zz, yz, zx, xy] = PRODUCTS.map(|[i, j]| point[i] * [x, y, z][j]);
    [flux, x, y, z, xx, yy, zz, yz, zx, xy]
}

/// The ellipse that a curve of a chart is, if it is one.
pub(super) fn ellipse<T: Real>(curve: &Poly2) -> Option<Ellipse<T>> {
    Ellipse::of_equation(conic_terms(curve)?)
}

/// The moments of a plane face.
pub(super) fn plane<T: Real>(map: &RationalMap, runs: &[Run], origin: &Origin) -> Option<Moments<Pair>> {
    let shape = |run: &Run| match run.curve.filter(|curve| !curve.is_linear()) {
        Some(curve) => ellipse::<T>(curve).map(Some),
        None => Some(None),
    };
    let ellipses: Vec<_> = runs.iter().map(shape).collect::<Option<_>>()?;
    let flat = |[u, v]: [Known<T>; 2]| [u, v, Known::default()];
    // Any point of the plane serves as the hub, so this one has no error.
    let hub = runs.first()?.ends(flat).map(|[start, _]| start).or(ellipses[0].map(|ellipse| ellipse.centre))?;
    let hub = hub.map(|coordinate| Known { error: 0.0, ..coordinate });
    let frame = Frame::of_plane(map, origin).about(&hub);
    let (lever, mut total) = (frame.lever(), Fan::default());
    for (run, ellipse) in runs.iter().zip(ellipses) {
        checkpoint();
        let (ends, mut fan) = (run.ends(|at| difference(&flat(at), &hub)), Fan::default());
        let add = |point, step| fan.add(&lever, point, step);
        match ellipse.map(|ellipse| Ellipse { centre: difference(&ellipse.centre, &hub), ..ellipse }) {
            Some(ellipse) => ellipse.visit(&ellipse.sweep(ends)?, run.sign, add),
            None => visit_segment(ends.map(|[a, b]| if run.sign > 0.0 { [a, b] } else { [b, a] })?, add),
        }
        total = total.joined(fan);
    }
    Some(total.element(&frame, dot(&frame.cofactors[2], &frame.cofactors[2]).sqrt()))
}
