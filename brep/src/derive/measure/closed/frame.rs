//! The affine map from a surface's canonical coordinates into space, read from the coefficients of its chart.

use std::array::from_fn;

use rug::Integer;
use selvedge_kernel::polynomial::{Poly, RationalMap};

use super::known::{Known, Triple};
use crate::derive::measure::moments::{Moments, PRODUCTS, Sizes};
use crate::derive::measure::origin::Origin;
use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::{Real, cross, dot};

/// The integrals of the flux times 1, each coordinate and each of their [`PRODUCTS`].
pub(super) type Fluxes<T> = [Known<T>; 10];

/// A quadratic in `u = tan(θ / 2)` is `(1 + u²) / 2` times these multiples of 1, `cos θ` and `sin θ`.
pub(super) fn harmonics(quadratic: &Poly) -> [Integer; 3] {
    let [a, b, c] = from_fn(|power| quadratic.coefficient(power));
    [(a + c).into(), (a - c).into(), b.clone()]
}

pub(super) struct Frame<T> {
    /// Where the canonical origin is, as seen from the shell's.
    centre: Triple<T>,
    pub(super) axes: [Triple<T>; 3],
    /// The images of the canonical unit vector areas.
    pub(super) cofactors: [Triple<T>; 3],
}

impl<T: Real> Frame<T> {
    /// From the numerators of each coordinate's centre and three axes, and their denominator.
    fn new(rows: [[Integer; 4]; 3], denominator: &Integer, origin: &Origin) -> Self {
        let centre = from_fn(|i| {
            let (shift, unit) = origin[i].to_rational().into_numer_denom();
            Known::ratio(&(Integer::from(&rows[i][0] * &unit) - shift * denominator), &(unit * denominator))
        });
        let axes: [Triple<T>; 3] = from_fn(|j| from_fn(|i| Known::ratio(&rows[i][j + 1], denominator)));
        Self { centre, axes, cofactors: from_fn(|j| cross(&axes[(j + 1) % 3], &axes[(j + 2) % 3])) }
    }

    /// The canonical point is `(u, v, 0)`.
    pub(super) fn of_plane(map: &RationalMap, origin: &Origin) -> Self {
        let term = |i: usize, [u, v]: [usize; 2]| map.coordinates()[i].row(v).coefficient(u).clone();
        let rows = from_fn(|i| [term(i, [0, 0]), term(i, [1, 0]), term(i, [0, 1]), Integer::ZERO]);
        Self::new(rows, &term(3, [0, 0]), origin)
    }

    /// The canonical point is `(2 u, 2 v, 1 - u² - v²) / (1 + u² + v²)`.
    pub(super) fn of_sphere(map: &RationalMap, origin: &Origin) -> Self {
        let [rows @ .., [denominator, ..]] = map.coordinates().each_ref().map(|coordinate| {
            let [centre, z, x] = harmonics(coordinate.row(0));
            [centre, x, coordinate.row(1).coefficient(0).clone(), z]
        });
        Self::new(rows, &denominator, origin)
    }

    /// The canonical point is `(r cos θ, r sin θ, v)`, where `r = 1 + slope v` and `u = tan(θ / 2)`.
    pub(super) fn of_cone(map: &RationalMap, origin: &Origin) -> Self {
        let [rows @ .., [denominator, ..]] = map.coordinates().each_ref().map(|coordinate| {
            let ([centre, x, y], [z, ..]) = (harmonics(coordinate.row(0)), harmonics(coordinate.row(1)));
            [centre, x, y, z]
        });
        Self::new(rows, &denominator, origin)
    }

    fn apply(&self, vector: &Triple<T>) -> Triple<T> {
        from_fn(|i| dot(&self.axes.each_ref().map(|axis| axis[i]), vector))
    }

    /// The same frame, with its canonical origin moved to a point.
    pub(super) fn about(self, pivot: &Triple<T>) -> Self {
        let step = self.apply(pivot);
        Self { centre: from_fn(|i| self.centre[i] + step[i]), ..self }
    }

    /// The flux through the canonical vector area `n` at the point `p` is `(lever + determinant p) · n`.
    pub(super) fn lever(&self) -> Triple<T> {
        self.cofactors.each_ref().map(|cofactor| dot(&self.centre, cofactor))
    }

    pub(super) fn determinant(&self) -> Known<T> {
        dot(&self.axes[2], &self.cofactors[2])
    }

    /// The matrix `C` by which the canonical vector area `n` has the length `sqrt(nᵀ C n)` in space.
    pub(super) fn metric(&self) -> [Triple<T>; 3] {
        from_fn(|i| from_fn(|j| dot(&self.cofactors[i], &self.cofactors[j])))
    }

    /// A face's element, from its area and the moments of its flux in canonical coordinates.
    pub(super) fn element(&self, area: Known<T>, fluxes: &Fluxes<T>) -> Moments<Pair> {
        let [flux, x, y, z, xx, yy, zz, yz, zx, xy] = *fluxes;
        let turned = self.apply(&[x, y, z]);
        let first: Triple<T> = from_fn(|i| turned[i] + self.centre[i] * flux);
        let halves = [[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]].map(|row| self.apply(&row));
        let products: [Triple<T>; 3] = from_fn(|i| self.apply(&halves.map(|half| half[i])));
        let second = PRODUCTS.map(|[i, j]| products[i][j] + self.centre[j] * turned[i] + self.centre[i] * first[j]);
        let all: [Known<T>; 11] = from_fn(|index| match index {
            0 => area,
            1 => flux,
            2..5 => first[index - 2],
            _ => second[index - 5],
        });
        // Unlike `f64::max`, this keeps a NaN.
        let worst =
            |terms: &[Known<T>]| terms.iter().map(|term| term.error.abs()).max_by(f64::total_cmp).unwrap_or(0.0);
        let error = Sizes::new(area.error, flux.error, worst(&first), worst(&second));
        Moments { values: all.map(|term| term.value.into()), error }
    }
}
