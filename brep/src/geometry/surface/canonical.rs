//! The canonical curved shapes, and their equations.

use std::sync::Arc;

use rug::{Integer, Rational};
use selvedge_kernel::polynomial::Form;

use super::plane_curve::{PlaneCurve, homogenise};

/// A surface in its canonical coordinates. Each equation is negative inside.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Canonical {
    /// `x² + y² + z² = 1`.
    Sphere,
    /// The section at `z` is the ellipse with the semi-axes `1 + slopes[i] z`. Equal slopes give a cylinder or a
    /// cone, and unequal ones a quartic. A cylinder or a cone may have a weight, as a torus does.
    Ruled { slopes: [Rational; 2], weight: Rational },
    /// `z = 1 - x² - y²`.
    Paraboloid,
    /// `z = x² - y²`, with the inside above.
    Saddle,
    /// `y = 1 - x²`.
    ParabolicCylinder,
    /// `y² - k x² = 1`, where `y > 0`.
    HyperbolicCylinder { k: Rational },
    /// `z² - k (x² + y²) = 1`, where `z > 0`.
    TwoSheets { k: Rational },
    /// `x² + y² - k z² = 1`.
    OneSheet { k: Rational },
    /// The ellipse `(radius, 0) + cos φ section[0] + sin φ section[1]` in the half-plane of `ρ > 0` and `z`, revolved
    /// about the `z` axis. The quartic also holds the revolved part at `ρ < 0`, and is positive again inside it.
    ///
    /// Here `ρ² = x² + weight y²`. The weight is 1 to the precision of doubles. It lets a torus be exactly round where
    /// no rational orthonormal frame fits it.
    Torus { radius: Rational, section: [[Rational; 2]; 2], weight: Rational },
    /// A polynomial curve in `x` and `y`, swept along `z`. Its equation may change sides at a node.
    Swept(Arc<PlaneCurve>),
}

/// `w + slope z`, times the slope's denominator.
pub(super) fn semi_axis(slope: &Rational, z: &Form, w: &Form) -> Form {
    &w.times(slope.denom()) + &z.times(slope.numer())
}

/// The coefficients of `ρ², z², z, 1, ρ z, ρ` in the equation of a torus's section.
pub(super) fn section_equation(radius: &Rational, [[a, c], [b, d]]: &[[Rational; 2]; 2]) -> [Rational; 6] {
    let product = |x: &Rational, y: &Rational| Rational::from(x * y);
    let (across, along) = (product(c, c) + product(d, d), product(a, a) + product(b, b));
    let (mixed, area) = ((product(a, c) + product(b, d)) * -2i32, product(a, d) - product(b, c));
    let moment = product(&across, radius);
    [across, along, -product(&mixed, radius), product(&moment, radius) - area.square(), mixed, moment * -2i32]
}

/// For the equation `even + ρ odd` of a torus's section: `even`, and the square of `ρ odd`.
pub(super) fn even_and_odd_parts(
    radius: &Rational,
    section: &[[Rational; 2]; 2],
    weight: &Rational,
    [x, y, z, w]: &[Form; 4],
) -> (Form, Form) {
    let (c, _) = super::clear_denominators(section_equation(radius, section).iter());
    let linear = |a: &Integer, b: &Integer| &z.times(a) + &w.times(b);
    let radial = &(x * x).times(weight.denom()) + &(y * y).times(weight.numer());
    let axial = &(z * z).times(&c[1]) + &(&linear(&c[2], &c[3]) * w);
    let odd = linear(&c[4], &c[5]);
    (&radial.times(&c[0]) + &axial.times(weight.denom()), &radial * &(&odd * &odd).times(weight.denom()))
}

impl Canonical {
    /// A ruled shape without a weight.
    pub(crate) fn ruled(slopes: [Rational; 2]) -> Self {
        Self::Ruled { slopes, weight: 1.into() }
    }

    /// The equation, in terms of the homogeneous canonical coordinates.
    pub(super) fn equation(&self, coordinates: &[Form; 4]) -> Form {
        let [x, y, z, w] = coordinates;
        let square = |form: &Form| form * form;
        let radial = || &square(x) + &square(y);
        let weighted = |k: &Rational, scaled: &Form, plain: &Form| &scaled.times(k.numer()) + &plain.times(k.denom());
        match self {
            Self::Sphere => &(&radial() + &square(z)) - &square(w),
            Self::Ruled { slopes: [m, n], weight } if m == n => {
                let radial = weighted(weight, &square(y), &square(x)).times(&m.denom().square_ref().into());
                &radial - &square(&semi_axis(m, z, w)).times(weight.denom())
            }
            Self::Ruled { slopes: [m, n], .. } => {
                let (a, b) = (square(&semi_axis(m, z, w)), square(&semi_axis(n, z, w)));
                let (x, y) = (square(&x.times(m.denom())), square(&y.times(n.denom())));
                &(&(&x - &a) * &b) + &(&y * &a)
            }
            Self::Paraboloid => &radial() + &(&(z - w) * w),
            Self::Saddle => &(&square(x) - &square(y)) - &(z * w),
            Self::ParabolicCylinder => &square(x) + &(&(y - w) * w),
            Self::HyperbolicCylinder { k } => weighted(k, &square(x), &(&square(w) - &square(y))),
            Self::TwoSheets { k } => weighted(k, &radial(), &(&square(w) - &square(z))),
            Self::OneSheet { k } => weighted(&-k.clone(), &square(z), &(&radial() - &square(w))),
            Self::Torus { radius, section, weight } => {
                // The section's equation at ρ times its equation at -ρ.
                let (even, odd_squared) = even_and_odd_parts(radius, section, weight, coordinates);
                &square(&even) - &odd_squared
            }
            Self::Swept(curve) => homogenise(&curve.equation, curve.degree(), coordinates),
        }
    }

    /// Whether a torus's section reaches its axis.
    pub(crate) fn meets_axis(&self) -> bool {
        matches!(self, Self::Torus { radius, section, .. } if !section_equation(radius, section)[3].is_positive())
    }

    /// Whether the lines of constant `u` are straight, and the surface has one tangent plane along each.
    pub(crate) fn is_developable(&self) -> bool {
        match self {
            Self::Ruled { slopes: [m, n], .. } => m == n,
            _ => matches!(self, Self::ParabolicCylinder | Self::HyperbolicCylinder { .. } | Self::Swept(_)),
        }
    }

    /// Whether the surface may be singular along straight lines.
    pub(crate) fn is_folded(&self) -> bool {
        matches!(self, Self::Ruled { slopes: [m, n], .. } if m != n) || matches!(self, Self::Swept(_))
    }

    /// The `k` of the ellipses `x² + k y²` in which the shape goes round its axis.
    pub(crate) fn weight(&self) -> &Rational {
        match self {
            Self::Torus { weight, .. } | Self::Ruled { weight, .. } => weight,
            _ => Rational::ONE,
        }
    }

    /// Whether the first and the second parameter of the chart go round a circle.
    pub(crate) fn periodic(&self) -> [bool; 2] {
        [
            matches!(self, Self::Ruled { .. } | Self::OneSheet { .. } | Self::Torus { .. }),
            matches!(self, Self::Torus { .. }),
        ]
    }
}
