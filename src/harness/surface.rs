//! The types of surface, and for each a solid whose face holds a given curve or point.
//!
//! Each number below is a rational point of a conic, so that every contact and every unit normal is exact.

use rug::Rational;
use selvedge_model::csg::Vector;

use super::specimen::{Specimen, aligning, ratio, rotation};

/// A type of surface. `OneSheet` and `TwoSheets` are the hyperboloids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant is what it says")]
pub enum Surface {
    Plane,
    Ellipsoid,
    Cylinder,
    Cone,
    Paraboloid,
    OneSheet,
    TwoSheets,
    ParabolicCylinder,
    HyperbolicCylinder,
    Torus,
    QuarticCone,
}

/// A curve for several faces to share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Curve {
    /// The `x` axis. The outward normal at the origin is the `z` axis.
    Line,
    /// The unit circle about the `z` axis.
    Circle(Slope),
    /// `z = -x²` in the plane `y = 0`.
    Parabola,
    /// `z = 1 - √(1 + x²)` in the plane `y = 0`.
    Hyperbola,
}

/// The outward normal along a circle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slope {
    /// Away from the axis.
    Upright,
    /// Upward.
    Flat,
    /// Between those, by one of the [`ANGLES`].
    Leaning(usize),
}

/// The cosine, sine and their denominator of three angles.
const ANGLES: [[i32; 3]; 3] = [[4, 3, 5], [3, 4, 5], [12, 5, 13]];

fn angle(number: usize) -> [Rational; 2] {
    let [cosine, sine, norm] = ANGLES[number];
    [ratio(cosine, norm), ratio(sine, norm)]
}

fn up(height: Rational) -> Vector {
    Vector::new(0, 0, height)
}

/// A cone of height 1 whose semi-axes have these lengths at half height, and shrink at these rates.
fn tapered(sizes: [&Rational; 2], rates: [&Rational; 2], lean: Rational) -> Specimen {
    let end = |side: i32| [0, 1].map(|i| sizes[i] - rates[i] * ratio(side, 2));
    Specimen::cone(&Vector::new(lean, 0, ratio(1, 2)), &[end(-1), end(1)])
}

impl Surface {
    /// Every type.
    pub const ALL: [Self; 11] = [
        Self::Plane,
        Self::Ellipsoid,
        Self::Cylinder,
        Self::Cone,
        Self::Paraboloid,
        Self::OneSheet,
        Self::TwoSheets,
        Self::ParabolicCylinder,
        Self::HyperbolicCylinder,
        Self::Torus,
        Self::QuarticCone,
    ];

    /// The name in lower case, with a hyphen between words.
    pub fn name(self) -> &'static str {
        match self {
            Self::Plane => "plane",
            Self::Ellipsoid => "ellipsoid",
            Self::Cylinder => "cylinder",
            Self::Cone => "cone",
            Self::Paraboloid => "paraboloid",
            Self::OneSheet => "one-sheet",
            Self::TwoSheets => "two-sheets",
            Self::ParabolicCylinder => "parabolic-cylinder",
            Self::HyperbolicCylinder => "hyperbolic-cylinder",
            Self::Torus => "torus",
            Self::QuarticCone => "quartic-cone",
        }
    }

    /// Whether its solid has one tangent plane all along [`Curve::Line`].
    pub(super) fn is_flat_along_line(self) -> bool {
        self != Self::OneSheet
    }

    /// A solid whose face holds a curve. Those with different `variants`, from 0 to 2, have different surfaces, except
    /// on a line, about which they must also be turned, and on a circle, where they may need different slopes.
    pub(super) fn along(self, curve: Curve, variant: usize) -> Option<Specimen> {
        let size = ratio(4 - variant as i32, 4);
        match curve {
            Curve::Line => self.along_line(&size),
            Curve::Circle(slope) => self.along_circle(slope, variant),
            Curve::Parabola => self.along_parabola(&size, variant),
            Curve::Hyperbola => self.along_hyperbola(&size, variant),
        }
    }

    fn along_line(self, size: &Rational) -> Option<Specimen> {
        let ([cosine, sine], one, radius) = (angle(0), Rational::from(1), ratio(3, 2) * size);
        let (slope, [x, y, z]) = (ratio(3, 4), [0, 1, 2].map(Vector::axis));
        let rim = &x * &radius;
        let ruling = aligning(&rim, &Vector::new(-sine.clone(), 0, &cosine), &Vector::new(&cosine, 0, &sine));
        let ridge = aligning(&Vector::default(), &y, &z);
        Some(match self {
            Self::Plane => Specimen::block(&(size.clone() * 2)),
            Self::Cylinder => {
                tapered([&radius; 2], [&Rational::new(); 2], Rational::new()).placed(&aligning(&rim, &z, &x))
            }
            Self::Cone => tapered([&radius; 2], [&slope; 2], Rational::new()).placed(&ruling),
            Self::QuarticCone => tapered([&radius, &one], [&slope, &ratio(-1, 2)], Rational::new()).placed(&ruling),
            Self::ParabolicCylinder => Specimen::vault(&one, &radius, None).placed(&ridge),
            Self::HyperbolicCylinder => Specimen::vault(&one, &radius, Some(&ratio(1, 2))).placed(&ridge),
            Self::OneSheet => {
                let neck = size * ratio(3, 8);
                let ruling = aligning(&(&x * &neck), &Vector::new(0, sine, cosine), &x);
                Specimen::hyperboloid([&neck, &neck, &(size * ratio(1, 2))]).placed(&ruling)
            }
            _ => return None,
        })
    }

    fn along_circle(self, slope: Slope, variant: usize) -> Option<Specimen> {
        let (one, zero, height) = (Rational::from(1), Rational::new(), ratio(2 + variant as i32, 4));
        let [outward, upward] = match slope {
            Slope::Upright => [one.clone(), zero.clone()],
            Slope::Flat => [zero.clone(), one.clone()],
            Slope::Leaning(number) => angle(number),
        };
        // The radius shrinks at this rate. The variant chooses the point of the unit profile that is on the circle.
        let rate = if outward.is_zero() { zero.clone() } else { upward.clone() / &outward };
        let [cosine, sine] = angle(variant);
        let (secant, tangent) = (cosine.clone().recip(), sine.clone() / &cosine);
        Some(match (self, slope) {
            (Self::Torus, _) => {
                let tube = ratio(4 + variant as i32, 20);
                Specimen::torus(&(one - outward * &tube), &tube).moved(up(-upward * tube))
            }
            (Self::Plane, Slope::Flat) if variant == 0 => Specimen::block(&2.into()),
            (Self::Cylinder, Slope::Upright) => tapered([&one; 2], [&zero; 2], ratio(variant as i32, 5)),
            (Self::Ellipsoid, Slope::Upright) => Specimen::spheroid(&one, &(height * 2)),
            (Self::OneSheet, Slope::Upright) => Specimen::hyperboloid([&one, &one, &height]),
            (_, Slope::Upright | Slope::Flat) => return None,
            (Self::Cone, _) => tapered([&one; 2], [&rate; 2], zero),
            (Self::QuarticCone, _) => tapered([&one; 2], [&rate, &ratio(-1, 2)], zero),
            (Self::Ellipsoid, _) => {
                let height = tangent * &secant / rate;
                Specimen::spheroid(&secant, &height).moved(up(-height * sine))
            }
            (Self::Paraboloid, _) => {
                Specimen::dome(&(2 / rate.clone()), [&2.into(); 2], None).moved(up(ratio(1, 2) / rate))
            }
            (Self::TwoSheets, _) => {
                let gap = secant.clone() / tangent.clone().square() / rate;
                let dome = Specimen::dome(&(ratio(8, 5) * &gap), [&(ratio(12, 5) / tangent); 2], Some(&gap));
                dome.moved(up((secant - 1) * gap))
            }
            (Self::OneSheet, _) => {
                let height = sine * &cosine / rate;
                Specimen::hyperboloid([&cosine, &cosine, &height]).moved(up(tangent * height))
            }
            _ => return None,
        })
    }

    fn along_parabola(self, size: &Rational, variant: usize) -> Option<Specimen> {
        // The plane at 2 / 3 from a ruling of the cone `x² + y² = (3 z / 4)²` cuts it in such a parabola, and so
        // it does each hyperboloid that differs from that cone by a constant.
        let slanted = |solid: Specimen, constant: Rational| {
            let ([cosine, sine], depth) = (angle(0), constant - ratio(7, 36));
            let (ruling, normal) = (Vector::new(0, &sine, &cosine), Vector::new(0, cosine, -sine));
            solid.placed(&aligning(&(&(&ruling * &depth) + &(&normal * &ratio(2, 3))), &Vector::axis(0), &ruling))
        };
        let (one, steep) = (Rational::from(1), size * ratio(4, 3));
        Some(match self {
            Self::Plane if variant == 0 => Specimen::block(&2.into()).placed(&rotation([1, 1, 0, 0])),
            Self::ParabolicCylinder if variant == 0 => Specimen::vault(&one, &one, None),
            Self::Paraboloid => Specimen::dome(&one, [&one, size], None),
            Self::Cone if variant < 2 => {
                let cone = tapered([&ratio(9, 16); 2], [&ratio(3, 4); 2], Rational::new()).moved(up(ratio(-3, 4)));
                slanted(cone, Rational::new()).placed(&rotation([1 - variant as i32, 0, 0, variant as i32]))
            }
            Self::OneSheet => slanted(Specimen::hyperboloid([size, size, &steep]), size.clone().square()),
            Self::TwoSheets => {
                let dome = Specimen::dome(&(ratio(8, 5) * &steep), [&(ratio(12, 5) * size); 2], Some(&steep));
                slanted(dome.moved(up(-steep.clone())), -size.clone().square())
            }
            _ => return None,
        })
    }

    fn along_hyperbola(self, size: &Rational, variant: usize) -> Option<Specimen> {
        let (one, height, radius) = (Rational::from(1), ratio(8, 5), ratio(12, 5));
        Some(match self {
            Self::Plane => return self.along_parabola(size, variant),
            Self::HyperbolicCylinder if variant == 0 => Specimen::vault(&height, &radius, Some(&one)),
            Self::TwoSheets => Specimen::dome(&height, [&radius, &(size * radius.clone())], Some(&one)),
            Self::OneSheet => Specimen::hyperboloid([&one, size, &one]).placed(&rotation([1, 0, 1, 0])).moved(up(one)),
            Self::Cone => {
                let sizes = [&one, size].map(|rate| rate * ratio(5, 4));
                tapered(sizes.each_ref(), [&one, size], Rational::new()).moved(Vector::new(0, size, ratio(-1, 4)))
            }
            _ => return None,
        })
    }

    /// A solid whose face passes through the origin, with the `z` axis as its outward normal there.
    pub(super) fn through_origin(self, variant: usize) -> Specimen {
        let [cosine, sine] = angle(0);
        let upright = aligning(&Vector::axis(0), &Vector::axis(1), &Vector::new(cosine, 0, sine));
        let revolved = || self.along(Curve::Circle(Slope::Leaning(0)), variant).map(|solid| solid.placed(&upright));
        self.along(Curve::Line, variant).or_else(revolved).expect("each surface is ruled or revolved")
    }

    /// A solid whose face has a singular point at the origin: an apex, the centre of a horn torus, a point of a spindle
    /// torus on its axis, or the tip of a straight top edge.
    pub(super) fn pointed(self, variant: usize) -> Option<Specimen> {
        let (one, zero) = (Rational::from(1), Rational::new());
        let peak = |top: Rational| {
            let ends = [[one.clone(), one.clone()], [top.clone(), zero.clone()]];
            Specimen::cone(&up(one.clone()), &ends).moved(Vector::new(-top, 0, -1))
        };
        Some(match (self, variant) {
            (Self::Cone, _) => peak(zero.clone()),
            (Self::QuarticCone, _) => peak(ratio(1, 2)),
            (Self::Torus, 0) => Specimen::torus(&one, &one),
            (Self::Torus, _) => Specimen::torus(&ratio(3, 5), &one).moved(up(ratio(-4, 5))),
            _ => return None,
        })
    }
}
