//! Turns the seams of charts to where nothing happens.
//!
//! A circle is charted by its half-angle, which misses one point, and a sphere stereographically, which misses its
//! pole. A twist moves these seams. The surface itself never changes.

use rug::Rational;
use selvedge_kernel::number::{Enclosure, Precision, Sign};
use selvedge_kernel::polynomial::Poly;
use selvedge_kernel::roots::{Algebraic, real_roots};

use crate::csg::{Affine, Vector};
use crate::geometry::space::Vec3;

/// One of an endless list of turns, none through an angle that models favour.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Twist(pub(crate) u32);

impl Twist {
    /// The cosine and sine of half the turn of one parameter, times a factor.
    fn half_angle(self, parameter: usize) -> [i64; 2] {
        let step = i64::from(self.0);
        [[17 + 6 * step, 7 + step * step], [13 + 4 * step, -5 - step * step]][parameter]
    }

    /// The ellipse `cosine² + weight sine² = 1` in homogeneous coordinates, as polynomials in the parameter.
    pub(super) fn circle(self, parameter: usize, weight: &Rational) -> [Poly; 3] {
        let [p, q] = self.half_angle(parameter);
        let (a, b) = (Poly::new([p, -q]), Poly::new([q, p]));
        let (scaled, weighted) = (&a * &Poly::new([weight.denom()]), &b.pow(2) * &Poly::new([weight.numer()]));
        [&(&scaled * &a) - &weighted, &(&scaled * &b) * &Poly::new([2]), &(&scaled * &a) + &weighted]
    }

    /// The parameter of a point of that ellipse, unless it may be the seam.
    pub(super) fn parameter<P: Precision>(
        self,
        p: P,
        parameter: usize,
        weight: &P::Real,
        [cosine, sine]: [P::Real; 2],
    ) -> Option<P::Real> {
        let one = p.exact(1.0);
        let [a, b] = match cosine.centre().sign() {
            Some(Sign::Negative) => [sine.mul(weight), one.sub(&cosine)],
            _ => [one.add(&cosine), sine],
        };
        let [c, s] = self.half_angle(parameter).map(|factor| factor as f64);
        b.scale(c).sub(&a.scale(s)).div(&a.scale(c).add(&b.scale(s)))
    }

    /// The angle at a value of the parameter, which may be infinite.
    pub(crate) fn angle(self, parameter: usize, value: f64) -> f64 {
        let [p, q] = self.half_angle(parameter);
        2.0 * (value.atan() + (q as f64).atan2(p as f64))
    }

    /// The value of a parameter at an angle.
    pub(crate) fn at_angle(self, parameter: usize, angle: f64) -> f64 {
        (0.5 * (angle - self.angle(parameter, 0.0))).tan()
    }

    /// The values of the first parameter at the multiples of a right angle.
    pub(crate) fn quarter_turns(self) -> Vec<Algebraic> {
        self.circle(0, Rational::ONE)[..2].iter().flat_map(real_roots).collect()
    }

    /// The image of the `z` axis under the rotation.
    pub(crate) fn pole(self) -> Vec3 {
        Vec3::from(self.integer_rotation().0[2].map(|entry| entry as f64)).normalize()
    }

    /// A rotation of space. The images of the `z` axis spread over the sphere.
    pub(super) fn rotation(self) -> Affine {
        let (axes, norm) = self.integer_rotation();
        Affine { axes: axes.map(|axis| Vector(axis.map(|entry| (entry, norm).into()))), origin: Vector::default() }
    }

    fn integer_rotation(self) -> ([[i64; 3]; 3], i64) {
        let step = i64::from(self.0);
        let (w, x, y) = (3 + step % 5 * 3 + step / 8, (5 * step + 7) % 23 - 11, (7 * step + 15) % 19 - 9);
        let axes = [
            [w * w + x * x - y * y, 2 * x * y, -2 * w * y],
            [2 * x * y, w * w - x * x + y * y, 2 * w * x],
            [2 * w * y, -2 * w * x, w * w - x * x - y * y],
        ];
        (axes, w * w + x * x + y * y)
    }
}
