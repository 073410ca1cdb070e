//! Arcs of conics, and the rules that integrate polynomials along them exactly.
//!
//! Along an ellipse, each integrand is a trigonometric polynomial of degree 4 at most. Nine values round the whole
//! ellipse give its Fourier coefficients, and the integral of each term over an arc is a difference of sines. That
//! makes one weight for each of the nine values.

use std::array::from_fn;
use std::sync::LazyLock;

use rug::Integer;

use super::known::{Known, Triple};
use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::{Real, cross, difference, dot};

const DEGREE: usize = 4;
const NODES: usize = 2 * DEGREE + 1;

/// The cosines and sines of equal steps round the circle.
static CIRCLE: LazyLock<[[Pair; 2]; NODES]> = LazyLock::new(|| {
    from_fn(|k| {
        let step = if k > DEGREE { k as f64 - NODES as f64 } else { k as f64 };
        let (sine, cosine) = (Pair::TURN * step / (NODES as f64).into()).sin_cos();
        [cosine, sine]
    })
});

/// The curve `centre + axes[0] cos t + axes[1] sin t`.
#[derive(Clone, Copy)]
pub(super) struct Ellipse<T> {
    pub(super) centre: Triple<T>,
    pub(super) axes: [Triple<T>; 2],
}

/// A piece of an ellipse, towards rising `t`.
pub(super) struct Sweep<T> {
    /// The cosine and sine of `t` at each end, unless it goes all the way round.
    ends: Option<[[Known<T>; 2]; 2]>,
    pub(super) angle: Known<T>,
}

impl<T: Real> Ellipse<T> {
    /// The curve `a x² + b x y + c y² + d x + e y + f = 0` at `z = 0`, anticlockwise, if it is an ellipse.
    pub(super) fn of_equation([a, b, c, d, e, f]: [&Integer; 6]) -> Option<Self> {
        let product = |x: &Integer, y: &Integer| Integer::from(x * y);
        let discriminant = Some(product(a, c) * 4u32 - b * b).filter(Integer::is_positive)?;
        let centre = [product(b, e) - product(c, d) * 2u32, product(b, d) - product(a, e) * 2u32];
        // About the centre, the quadratic terms add up to this over twice the discriminant.
        let level = -(product(f, &discriminant) * 2u32 + d * &centre[0] + e * &centre[1]);
        let width = (Known::ratio(&product(&level, c), &product(&discriminant, &discriminant)) * 2.0).sqrt();
        let height = (Known::ratio(&level, &product(&discriminant, c)) * 0.5).sqrt();
        let ([x, y], zero) = (centre.map(|numerator| Known::ratio(&numerator, &discriminant)), Known::default());
        let axes = [[width, width * Known::ratio(b, c) * -0.5, zero], [zero, height, zero]];
        Some(Self { centre: [x, y, zero], axes })
    }

    /// The ellipse above this one in the plane `z = level + slopes · (x, y)`.
    pub(super) fn lifted(self, [level, by_x, by_y]: Triple<T>) -> Self {
        let lift = |[x, y, _]: Triple<T>, level: Known<T>| [x, y, level + by_x * x + by_y * y];
        Self { centre: lift(self.centre, level), axes: self.axes.map(|axis| lift(axis, Known::default())) }
    }

    /// The piece from one of its points to another, or all of it. `None` if the two are too close to tell a short
    /// piece from nearly all.
    pub(super) fn sweep(&self, ends: Option<[Triple<T>; 2]>) -> Option<Sweep<T>> {
        let turn = Known::constant(Pair::TURN);
        let Some(ends) = ends else { return Some(Sweep { ends: None, angle: turn }) };
        let normal = cross(&self.axes[0], &self.axes[1]);
        let (duals, square) = ([cross(&self.axes[1], &normal), cross(&normal, &self.axes[0])], dot(&normal, &normal));
        let ends = ends.map(|end| duals.each_ref().map(|dual| dot(&difference(&end, &self.centre), dual) / square));
        let [[a, b], [c, d]] = ends;
        let angle = (a * d - b * c).atan2(a * c + b * d);
        let onward = if angle.rough() < 0.0 { angle + turn } else { angle };
        (angle.rough().abs() > 2.0 * angle.error).then_some(Sweep { ends: Some(ends), angle: onward })
    }

    /// Calls `visit` with points and their steps, such that its sum is the integral over the piece.
    #[inline]
    pub(super) fn visit(&self, sweep: &Sweep<T>, sign: f64, mut visit: impl FnMut(Triple<T>, Triple<T>)) {
        let [first, second] = &self.axes;
        for (node, weight) in CIRCLE.iter().zip(sweep.weights()) {
            let ([cosine, sine], weight) = (node.map(Known::constant), weight * sign);
            let point = from_fn(|i| self.centre[i] + (first[i] * cosine + second[i] * sine));
            visit(point, from_fn(|i| (second[i] * cosine - first[i] * sine) * weight));
        }
    }
}

impl<T: Real> Sweep<T> {
    fn weights(&self) -> [Known<T>; NODES] {
        let Some(ends) = self.ends else { return [self.angle / NODES as f64; NODES] };
        // Twice the integrals of cos j t and sin j t, from j = 1.
        let mut multiples = ends;
        let integrals: [[Known<T>; 2]; DEGREE] = from_fn(|index| {
            let [[a, b], [c, d]] = multiples;
            multiples = from_fn(|end| {
                let ([cosine, sine], [x, y]) = (ends[end], multiples[end]);
                [x * cosine - y * sine, x * sine + y * cosine]
            });
            [d - b, a - c].map(|change| change / (0.5 * (index + 1) as f64))
        });
        from_fn(|k| {
            let terms = integrals.iter().zip(1..).map(|([of_cosine, of_sine], j)| {
                let [cosine, sine] = CIRCLE[j * k % NODES].map(Known::constant);
                *of_cosine * cosine + *of_sine * sine
            });
            (self.angle + terms.sum()) / NODES as f64
        })
    }
}

/// The same for a straight segment, by Simpson's rule, which is exact up to degree 3.
#[inline]
pub(super) fn visit_segment<T: Real>([start, end]: [Triple<T>; 2], mut visit: impl FnMut(Triple<T>, Triple<T>)) {
    let step = difference(&end, &start).map(|length| length / 6.0);
    visit(start, step);
    visit(from_fn(|i| (start[i] + end[i]) * 0.5), step.map(|length| length * 4.0));
    visit(end, step);
}
