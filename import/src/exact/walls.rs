//! Reads a surface's standard shape and its frame off its chart, exactly.

use rug::Rational;
use rug::ops::Pow;
use selvedge_model::boundary::{Algebraic, Terms};
use selvedge_model::csg::{Affine, HalfSpace, Quadric, Standard, Vector, Wall, simplest_near};
use selvedge_model::rounding::rational_sqrt;

use super::equation;
use crate::snap::{across, nearly_normalised};

/// The first three coordinates of a homogeneous point, and the last.
type Homogeneous = (Vector, Rational);

struct Chart<'a>(&'a [Terms<2>; 4]);

/// The points `centre + a x + b y` with `a² + weight b² = 1`. The weight is 1 or -1 if it can be, and near that otherwise.
struct Conic {
    centre: Vector,
    x: Vector,
    y: Vector,
    weight: Rational,
}

fn nonzero(value: Rational) -> Option<Rational> {
    Some(value).filter(|value| !value.is_zero())
}

/// The centre of the conic with these coefficients, the constant one first.
fn centre([(p, a), (q, b), (r, c)]: &[Homogeneous; 3]) -> Option<Vector> {
    let divisor = nonzero(a.clone() * c * 4i32 - b.clone() * b)?;
    Some(&(&(&(&(p * c) + &(r * a)) * &2.into()) - &(q * b)) / &divisor)
}

/// Its point at a parameter.
fn point([(p, a), (q, b), (r, c)]: &[Homogeneous; 3], t: i32) -> Option<Vector> {
    Some(&(p + &(&(q + &(r * &t.into())) * &t.into())) / &nonzero((c.clone() * t + b) * t + a)?)
}

impl Conic {
    /// Its `x` leads to the point at 0.
    fn new(terms: &[Homogeneous; 3]) -> Option<Self> {
        let centre = centre(terms)?;
        let (x, y) = (&point(terms, 0)? - &centre, &(&terms[1].0 * &terms[0].1) - &(&terms[0].0 * &terms[1].1));
        let y = &y / &nonzero(y[y.direction().iamax()].clone())?;
        let (normal, area) = (x.cross(&y), nonzero(x.cross(&y).norm_squared())?);
        let weight = (1..5).find_map(|t| {
            let step = &point(terms, t)? - &centre;
            let [a, b] = [step.cross(&y), x.cross(&step)].map(|own| own.dot(&normal) / &area);
            nonzero((1i32 - a.square()) / nonzero(b)?.square())
        })?;
        let size = weight.clone().abs();
        let near = || Rational::from_f64(size.to_f64().sqrt()).map(|root| simplest_near(&root, 1e-16 * root.to_f64()));
        let root = nonzero(rational_sqrt(&size).or_else(near)?)?;
        Some(Self { centre, x, y: &y / &root, weight: weight / root.square() })
    }
}

fn curved(standard: Standard, axes: [Vector; 3], origin: Vector) -> Option<Wall> {
    let frame = Affine { axes, origin };
    nonzero(frame.determinant()).map(|_| Wall::Curved(standard, frame.into()))
}

impl Chart<'_> {
    /// The sum of the terms, each times a number for its powers.
    fn sum(&self, times: impl Fn([u32; 2]) -> Rational) -> Homogeneous {
        let [x, y, z, w] = self.0.each_ref().map(|terms| terms.iter().map(|(own, powers)| times(*powers) * own).sum());
        (Vector([x, y, z]), w)
    }

    fn term(&self, wanted: [u32; 2]) -> Homogeneous {
        self.sum(|powers| i32::from(powers == wanted).into())
    }

    /// The conic along one parameter, at a value of the other.
    fn section(&self, along: usize, other: i32) -> [Homogeneous; 3] {
        let term = |power: u32| {
            self.sum(|own| if own[along] == power { Rational::from(other).pow(own[1 - along]) } else { 0.into() })
        };
        [0, 1, 2].map(term)
    }

    fn degree(&self, parameter: usize) -> u32 {
        self.0.iter().flatten().map(|(_, powers)| powers[parameter]).max().unwrap_or(0)
    }

    /// A paraboloid, a saddle or a swept curve.
    fn polynomial(&self) -> Option<Wall> {
        let divisor = nonzero(self.term([0, 0]).1)?;
        let term = |powers: [u32; 2]| &self.term(powers).0 / &divisor;
        let [start, x, y, xx, yy] = [[0, 0], [1, 0], [0, 1], [2, 0], [0, 2]].map(term);
        match [self.degree(0), self.degree(1)] {
            [2, 2] if xx == yy => curved(Standard::Paraboloid, [x, y, -&xx], &start + &xx),
            [2, 2] => curved(Standard::Saddle, [x, y, xx], start),
            [2, 1] => curved(Standard::ParabolicCylinder, [x, -&xx, y], &start + &xx),
            [degree, 1] if !y.is_zero() => {
                let [a, b] = across(&y).map(|own| nearly_normalised(&own));
                let flat = |own: Vector| {
                    Vector::new(own.dot(&a) / a.norm_squared(), own.dot(&b) / b.norm_squared(), Rational::new())
                };
                let terms = [Vector::default()].into_iter().chain((1..=degree).map(|power| flat(term([power, 0]))));
                let terms = Some(Vec::from_iter(terms)).filter(|own| degree > 1 && !own[own.len() - 1].is_zero())?;
                curved(Standard::Swept(terms), [a, b, nearly_normalised(&y)], start)
            }
            _ => None,
        }
    }

    /// A cylinder or a cone.
    fn ruled(&self) -> Option<Wall> {
        let (Conic { centre: origin, x, y, weight }, next) = (Conic::new(&self.section(0, 0))?, self.section(0, 1));
        let z = &centre(&next)? - &origin;
        let slope = (&point(&next, 0)? - &(&origin + &z)).dot(&x) / x.norm_squared() - 1i32;
        match weight.is_positive() {
            true => curved(Standard::Cone { slope, weight }, [x, y, z], origin),
            false => curved(Standard::HyperbolicCylinder(-weight), [y, x, z], origin),
        }
    }

    /// A quartic cone. From one section to the next, the offsets from the centre change by a linear map, whose eigenvectors
    /// are the axes and whose eigenvalues are the slopes.
    fn tapered(&self) -> Option<Wall> {
        let [base, next] = [0, 1].map(|v| self.section(0, v));
        let (Conic { centre: origin, x, y, weight }, top) = (Conic::new(&base)?, centre(&next)?);
        let back = Affine { axes: [x.clone(), y.clone(), &top - &origin], origin: Vector::default() }.inverse()?;
        let [old, new] = [(&base, &origin), (&next, &top)].map(|(section, centre)| {
            let [a, b] = [0, 1].map(|t| Some(back.vector(&(&point(section, t)? - centre))));
            Some(Affine { axes: [a?, b?, Vector::axis(2)], origin: Vector::default() })
        });
        let [first, second, _] = new?.after(&old?.inverse()?).axes;
        let (mean, half) = ((first[0].clone() + &second[1]) / 2i32, (first[0].clone() - &second[1]) / 2i32);
        let spread = nonzero(rational_sqrt(&(half.square() + first[1].clone() * &second[0]))?)?;
        let sizes = [mean.clone() + &spread, mean - spread];
        let axis = |other: &Rational| {
            let columns = [(&first, 0), (&second, 1)].map(|(own, i)| own - &(&Vector::axis(i) * other));
            let own = columns.into_iter().find(|own| !own.is_zero())?;
            let length = nonzero(rational_sqrt(&(own[0].clone().square() + own[1].clone().square() * &weight))?)?;
            Some(&(&(&x * &own[0]) + &(&y * &own[1])) / &length)
        };
        let axes = [axis(&sizes[1])?, axis(&sizes[0])?, &top - &origin];
        curved(Standard::QuarticCone(sizes.map(|size| size - 1i32)), axes, origin)
    }

    /// An ellipsoid or a hyperboloid.
    fn central(&self) -> Option<Wall> {
        let (start, divisor) = self.term([0, 0]);
        let (bend, k) = (self.term([0, 2]).0, nonzero(-self.term([0, 2]).1 / nonzero(divisor.clone())?)?);
        let half = |own: Vector| &own / &(divisor.clone() * 2i32);
        let [x, y] = [[1, 0], [0, 1]].map(|powers| half(self.term(powers).0));
        let (origin, z) = (half(&start - &(&bend / &k)), half(&start + &(&bend / &k)));
        match self.term([2, 2]).1.is_zero() {
            true if k == -1 => curved(Standard::Sphere, [x, y, z], origin),
            _ if !k.is_positive() => None,
            true => curved(Standard::TwoSheets(k), [x, y, z], origin),
            false => {
                let waist = Conic::new(&self.section(0, 0)).filter(|own| own.weight == 1)?;
                curved(Standard::OneSheet(k), [waist.x, waist.y, y], waist.centre)
            }
        }
    }

    /// A torus. Its radius is positive.
    fn torus(&self) -> Option<Wall> {
        let parallels = [0, 1, -1].map(|v| self.section(0, v));
        let ring = parallels.iter().find_map(Conic::new).filter(|own| own.weight.is_positive())?;
        let z = parallels.iter().filter_map(centre).map(|own| &own - &ring.centre).find(|step| !step.is_zero())?;
        let unit = nearly_normalised(&ring.x);
        let scale = unit.dot(&ring.x) / ring.x.norm_squared();
        let frame = Affine { axes: [unit, &ring.y * &scale, nearly_normalised(&z)], origin: ring.centre };
        let (back, tube) = (frame.inverse()?, Conic::new(&self.section(1, 0))?);
        let (spine, [first, second]) = (back.point(&tube.centre), [&tube.x, &tube.y].map(|own| back.vector(own)));
        let moment = |i: usize, j: usize| first[i].clone() * &first[j] + second[i].clone() * &second[j] / &tube.weight;
        let (radius, side) = (spine[0].clone().abs(), if spine[0].is_negative() { -1 } else { 1 });
        let size = |i: usize| nonzero(rational_sqrt(&moment(i, i)).filter(|_| moment(0, 2).is_zero())?);
        let standard = match size(0).zip(size(2)) {
            Some(sizes) if tube.weight.is_positive() => Standard::torus(radius, sizes.into(), ring.weight),
            _ => {
                (tube.weight == 1).then_some(())?;
                let section = [&first, &second].map(|own| [own[0].clone() * side, own[2].clone()]);
                Standard::Torus { radius, section, weight: ring.weight }
            }
        };
        let origin = &frame.origin + &(&frame.axes[2] * &spine[2]);
        curved(standard, frame.axes, origin)
    }
}

/// The terms of its equation up to the second degree.
pub(super) fn quadric(surface: &Algebraic) -> Quadric {
    let powers =
        [[2, 0, 0], [0, 2, 0], [0, 0, 2], [1, 1, 0], [0, 1, 1], [1, 0, 1], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0; 3]];
    let terms = |wanted| surface.equation.iter().filter(move |(_, own)| *own == wanted);
    Quadric::new(powers.map(|wanted| terms(wanted).map(|(factor, _)| Rational::from(factor)).sum()))
}

/// The wall that a surface is, unless it is none.
pub(super) fn wall(surface: &Algebraic) -> Option<Wall> {
    let chart = Chart(&surface.chart);
    let is_polynomial = surface.chart[3].iter().all(|(_, powers)| *powers == [0, 0]);
    match (equation::degree(surface), [chart.degree(0), chart.degree(1)]) {
        (1, _) => {
            let Quadric { linear, constant, .. } = quadric(surface);
            let size = nonzero(linear[linear.direction().iamax()].clone().abs())?;
            Some(Wall::Plane(HalfSpace { normal: &linear / &size, offset: -constant / size }))
        }
        (2.., _) if is_polynomial => chart.polynomial(),
        (2, [2, 1]) => chart.ruled(),
        (2, [2, 2]) => chart.central(),
        (4, [2, 1]) => chart.tapered(),
        (4, [2, 2]) => chart.torus(),
        _ => None,
    }
}
