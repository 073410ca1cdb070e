//! Faces of round cylinders and cones that are bounded by rulings and ellipses.
//!
//! The face is swept by the rulings from one level to its boundary, so a ruling in the boundary adds nothing. Along an
//! oblique cut of a cone the height is no polynomial in the angle, and there the rulings start from the apex.

use std::array::from_fn;

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::polynomial::{Axis, Poly2, RationalMap};

use super::UNEVEN;
use super::conic::Ellipse;
use super::fan::{Fan, spread};
use super::frame::{Fluxes, Frame, harmonics};
use super::known::{Known, Triple, plus};
use super::runs::Run;
use crate::derive::measure::moments::Moments;
use crate::derive::measure::origin::Origin;
use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::{Real, difference};

/// A run in the plane `by_z z + level + by_x x + by_y y = 0`.
struct Cut<'a> {
    run: &'a Run<'a>,
    by_z: Integer,
    /// `level`, `by_x` and `by_y`.
    rest: [Integer; 3],
}

impl<'a> Cut<'a> {
    fn new(run: &'a Run, curve: &Poly2, slope: &Rational) -> Option<Self> {
        if curve.degree(Axis::V) != 1 {
            return None;
        }
        if curve.degree(Axis::U) == 0 {
            let [level, by_z] = [0, 1].map(|v| curve.row(v).coefficient(0).clone());
            return Some(Self { run, by_z, rest: [level, Integer::ZERO, Integer::ZERO] });
        }
        let [rest, [by_z, cosine, sine]] = [0, 1].map(|v| harmonics(curve.row(v)));
        let is_planar = |upper: Integer, lower: &Integer| upper * slope.denom() == Integer::from(lower * slope.numer());
        (!by_z.is_zero() && is_planar(cosine, &rest[1]) && is_planar(sine, &rest[2])).then_some(Self {
            run,
            by_z,
            rest,
        })
    }

    /// The plane's `z` on the axis, and its slopes.
    fn heights<T: Real>(&self) -> Triple<T> {
        self.rest.each_ref().map(|term| -Known::ratio(term, &self.by_z))
    }

    /// The multiples of 1, `x` and `y` that give the cone's radius in the plane, and their denominator.
    fn radius(&self, slope: &Rational) -> ([Integer; 3], Integer) {
        let (mut terms, unit) =
            (self.rest.clone().map(|term| -term * slope.numer()), (&self.by_z * slope.denom()).into());
        terms[0] += &unit;
        (terms, unit)
    }
}

/// The square of the growth of area from the canonical surface into space: its mean round the axis, and the relative
/// multiples of `cos θ`, `sin θ`, `cos 2θ` and `sin 2θ`.
struct Growth<T> {
    even: Known<T>,
    waves: [Known<T>; 4],
    unevenness: f64,
}

impl<T: Real> Growth<T> {
    fn new(frame: &Frame<T>, slope: Known<T>) -> Option<Self> {
        let [[xx, xy, zx], [_, yy, yz], [.., zz]] = frame.metric();
        let even = (xx + yy) * 0.5 + zz * slope * slope;
        let waves = [zx * slope * -2.0, yz * slope * -2.0, (xx - yy) * 0.5, xy].map(|wave| wave / even);
        let unevenness = waves.iter().map(|wave| wave.most()).sum();
        (unevenness < UNEVEN).then_some(Self { even, waves, unevenness })
    }
}

pub(super) fn moments<T: Real>(
    map: &RationalMap,
    slope: &Rational,
    runs: &[Run],
    origin: &Origin,
) -> Option<Moments<Pair>> {
    let cuts = runs.iter().filter_map(|run| Some(Cut::new(run, run.curve?, slope)));
    let (cuts, frame) = (cuts.collect::<Option<Vec<_>>>()?, Frame::<T>::of_cone(map, origin));
    match slope.is_zero() || cuts.iter().all(|cut| cut.rest[1].is_zero() && cut.rest[2].is_zero()) {
        true => from_level(frame, Known::ratio(slope.numer(), slope.denom()), &cuts),
        false => from_apex(frame, slope, &cuts),
    }
}

/// The cosine and the sine of the angle whose half has this tangent.
fn direction<T: Real>(u: Known<T>) -> [Known<T>; 2] {
    let one = Known::exact(1.0);
    [one - u * u, u * 2.0].map(|entry| entry / (one + u * u))
}

fn from_level<T: Real>(frame: Frame<T>, slope: Known<T>, cuts: &[Cut]) -> Option<Moments<Pair>> {
    let (zero, one, growth) = (Known::default(), Known::exact(1.0), Growth::new(&frame, slope)?);
    // Any level serves, so this one has no error.
    let level = Known { error: 0.0, ..cuts.first()?.heights()[0] };
    let (frame, base) = (frame.about(&[zero, zero, level]), one + slope * level);
    let lever = frame.lever();
    let steady = frame.determinant() * base - slope * lever[2];
    let unit_circle = Ellipse { centre: [zero; 3], axes: [[one, zero, zero], [zero, one, zero]] };
    let (mut area, mut fluxes): (_, Fluxes<T>) = (zero, Default::default());
    for cut in cuts {
        checkpoint();
        let [height, by_x, by_y] = cut.heights();
        let ends = cut.run.ends(|[u, _]| {
            let [cosine, sine] = direction(u);
            [cosine, sine, zero]
        });
        let (mut strip_area, mut strip): (_, Fluxes<T>) = (zero, Default::default());
        // The face lies above a cut that has it on the left, so that strip counts as negative.
        unit_circle.visit(&unit_circle.sweep(ends)?, -cut.run.sign, |[cosine, sine, _], step| {
            let top = (height - level) + by_x * cosine + by_y * sine;
            let patch = (cosine * step[1] - sine * step[0]) * top;
            let harmonics = [cosine, sine, cosine * cosine - sine * sine, cosine * sine * 2.0];
            let stretch = one + (0..4).map(|k| growth.waves[k] * harmonics[k]).sum::<Known<T>>() * 0.5;
            strip_area = strip_area + patch * (base + slope * top * 0.5) * stretch;
            // Simpson's rule is exact along a ruling.
            let flux = (steady + lever[0] * cosine + lever[1] * sine) * patch / 6.0;
            let [low, middle, high] = [(zero, flux), (top * 0.5, flux * 4.0), (top, flux)].map(|(z, flux)| {
                let radius = base + slope * z;
                spread(flux * radius, &[radius * cosine, radius * sine, z])
            });
            strip = plus(&strip, &from_fn(|i| low[i] + middle[i] + high[i]));
        });
        (area, fluxes) = (area + strip_area, plus(&fluxes, &strip));
    }
    let mut area = area.abs() * growth.even.sqrt();
    area.error += growth.unevenness * growth.unevenness * area.most();
    Some(frame.element(area, &fluxes))
}

fn from_apex<T: Real>(frame: Frame<T>, exact_slope: &Rational, cuts: &[Cut]) -> Option<Moments<Pair>> {
    let (zero, slope) = (Known::default(), Known::ratio(exact_slope.numer(), exact_slope.denom()));
    let (growth, apex) = (Growth::new(&frame, slope)?, [zero, zero, -Known::exact(1.0) / slope]);
    let frame = frame.about(&apex);
    let (lever, mut total) = (frame.lever(), Fan::default());
    for cut in cuts {
        checkpoint();
        let ([r, x, y], unit) = cut.radius(exact_slope);
        if r.is_zero() {
            // This is the apex itself, which is a whole line of the chart.
            continue;
        }
        let product = |a: &Integer, b: &Integer| Integer::from(a * b);
        let [xx, yy] = [&x, &y].map(|term| product(term, term) - &unit * &unit);
        let [xy, rx, ry] = [(&x, &y), (&r, &x), (&r, &y)].map(|(a, b)| product(a, b) * 2u32);
        let ellipse = Ellipse::of_equation([&xx, &xy, &yy, &rx, &ry, &product(&r, &r)])?.lifted(cut.heights());
        let ellipse = Ellipse { centre: difference(&ellipse.centre, &apex), ..ellipse };
        let ends = cut.run.ends(|[u, v]| {
            let ([cosine, sine], height) = (direction(u), v - apex[2]);
            [slope * height * cosine, slope * height * sine, height]
        });
        let mut fan = Fan::default();
        ellipse.visit(&ellipse.sweep(ends)?, cut.run.sign, |point, step| fan.add(&lever, point, step));
        total = total.joined(fan);
    }
    let mut of_shadow = growth.even.sqrt() / slope;
    of_shadow.error += growth.unevenness * of_shadow.most();
    Some(total.element(&frame, of_shadow))
}
