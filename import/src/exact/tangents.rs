//! Finds the wall that parts two exact surfaces along the curve in which they are tangent.
//!
//! Such a curve is a rational line, or lies in a rational plane. Newton's method gives its points to many digits, and
//! continued fractions then give the rational numbers.

use rug::{Integer, Rational};
use selvedge_kernel::meter::checkpoint;
use selvedge_model::boundary::Algebraic;
use selvedge_model::csg::{Affine, HalfSpace, Standard, Vector, Wall};
use selvedge_model::rounding::rational_sqrt;

use super::equation::{gradient, value};
use super::forms::units;
use crate::Vec3;
use crate::form::{Form, Kind};
use crate::snap::plane;

/// The precisions that are tried, in bits.
const PRECISIONS: [u32; 4] = [256, 640, 1600, 4000];

/// One of the two.
pub(super) struct Side<'a> {
    pub(super) surface: &'a Algebraic,
    pub(super) wall: &'a Wall,
    pub(super) form: &'a Form,
}

/// The fraction that a number is, if that is far shorter than the bits to which it is known.
fn reconstructed(value: &Rational, bits: u32) -> Option<Rational> {
    let (mut rest, mut denominators) = (value.clone(), [Integer::ZERO, Integer::from(1)]);
    // The denominators of the convergents at least double in every two steps.
    while 3 * denominators[1].significant_bits() < bits {
        let near = (value.clone() * &denominators[1]).round() / &denominators[1];
        if (near.clone() - value).abs() << (bits - 64) < 1 {
            return Some(near);
        }
        rest = rest.rem_floor().recip();
        denominators =
            [denominators[1].clone(), rest.clone().floor().numer() * &denominators[1] + denominators[0].clone()];
    }
    None
}

fn reconstructed_vector(value: &Vector, bits: u32) -> Option<Vector> {
    let [x, y, z] = value.0.each_ref().map(|own| reconstructed(own, bits));
    Some(Vector([x?, y?, z?]))
}

/// The point of the curve near one, with the same coordinate along which the curve runs most.
fn touching([first, second]: [&Algebraic; 2], start: &Vec3, along: &Vec3, bits: u32) -> Option<Vector> {
    let (mut point, direction, tiny) =
        (Vector::of_doubles(start)?, Vector::of_doubles(along)?, Rational::from(1) >> bits);
    let twist = |at: &Vector| gradient(first, at).cross(&gradient(second, at)).dot(&direction);
    let [i, j] = [1, 2].map(|step| (along.iamax() + step) % 3);
    for _ in 0..bits.ilog2() {
        checkpoint();
        let (value, gradient, turn) = (value(first, &point), gradient(first, &point), twist(&point));
        let [a, b] = [i, j].map(|axis| (twist(&(&point + &(&Vector::axis(axis) * &tiny))) - &turn) << bits);
        let divisor = Some(b.clone() * &gradient[i] - a.clone() * &gradient[j]).filter(|own| !own.is_zero())?;
        let steps = [b * &value - turn.clone() * &gradient[j], turn * &gradient[i] - a * &value];
        let steps = steps.map(|own| ((own / &divisor) << bits).round());
        steps.iter().all(|step| step.numer().significant_bits() < bits).then_some(())?;
        point.0[i] -= steps[0].clone() >> bits;
        point.0[j] -= steps[1].clone() >> bits;
        if steps.iter().all(|step| step.numer().significant_bits() < 16) {
            return Some(point);
        }
    }
    None
}

/// The end of a swept curve that is at a point, as a point and a direction.
fn joint(wall: &Wall, near: &Vec3, slack: f64) -> Option<[Vector; 2]> {
    let Wall::Curved(Standard::Swept(terms), frame) = wall else { return None };
    let ends = [frame.origin.clone(), frame.point(&terms.iter().fold(Vector::default(), |sum, term| &sum + term))];
    let is_there = |end: &Vector| (near - end.to_f64()).cross(&frame.axes[2].direction()).norm() <= slack;
    Some([ends.into_iter().find(is_there)?, frame.axes[2].clone()])
}

/// The cylinders through the highest and the lowest circle of a torus, if they are rational.
fn crests(side: &Side) -> Vec<(Wall, Form)> {
    let Wall::Curved(Standard::Torus { radius, section: [[a, c], [b, d]], weight }, frame) = side.wall else {
        return Vec::new();
    };
    let (mixed, height) = (a.clone() * c + b.clone() * d, rational_sqrt(&(c.clone() * c + d.clone() * d)));
    let lean = if mixed.is_zero() { Some(mixed) } else { height.map(|height| mixed / height) };
    let cylinder = |radius: Rational| {
        let axes = [&frame.axes[0] * &radius, &frame.axes[1] * &radius, frame.axes[2].clone()];
        let frame = Affine { axes, origin: frame.origin.clone() };
        let form = match side.form.is_round() {
            true => Form::cylinder(side.form.origin, &side.form.axis(), side.form.ring()),
            false => Form::spanned(Kind::Cylinder, side.form.origin, units(&frame, weight.to_f64(), [1.0; 2])),
        };
        (Wall::Curved(Standard::Cone { slope: Rational::new(), weight: weight.clone() }, frame.into()), form)
    };
    let radii = lean.into_iter().flat_map(|lean| [radius.clone() + &lean, radius.clone() - lean]);
    radii.filter(Rational::is_positive).map(cylinder).collect()
}

/// The plane of a curve through some points, or one across the surfaces if that is a line.
fn flat(sides: &[Side; 2], points: &[Vec3], slack: f64) -> Option<HalfSpace> {
    let surfaces = sides.each_ref().map(|side| side.surface);
    if let [start, end] = points {
        let line = |bits: u32| {
            let [a, b] = [0.25, 0.75].map(|share| {
                reconstructed_vector(&touching(surfaces, &start.lerp(end, share), &(end - start), bits)?, bits)
            });
            Some([a.clone()?, &b? - &a?])
        };
        let known = sides.iter().find_map(|side| joint(side.wall, start, slack));
        let [point, along] = known.or_else(|| PRECISIONS.into_iter().find_map(line))?;
        let outward = (sides[0].form.normal(&start.lerp(end, 0.5)) * 8.0).map(f64::round);
        let normal = along.cross(&Vector::of_doubles(&outward)?);
        return Some(HalfSpace { offset: normal.dot(&point), normal }).filter(|side| !side.normal.is_zero());
    }
    let inner = points.len() - 2;
    let places = (inner >= 3).then(|| [1, 1 + inner / 3, 1 + 2 * inner / 3])?;
    PRECISIONS.into_iter().find_map(|bits| {
        let [a, b, c] = places.map(|i| touching(surfaces, &points[i], &(points[i + 1] - points[i - 1]), bits));
        let normal = (&b? - a.as_ref()?).cross(&(&c? - a.as_ref()?));
        let normal = &normal / (!normal.is_zero()).then(|| &normal[normal.direction().iamax()])?;
        Some(HalfSpace { offset: reconstructed(&normal.dot(&a?), bits)?, normal: reconstructed_vector(&normal, bits)? })
    })
}

/// Whether a form holds some points of another, and crosses it there.
pub(super) fn parts(separator: &Form, form: &Form, points: &[Vec3], slack: f64) -> bool {
    let middle = if let [start, end] = points { start.lerp(end, 0.5) } else { points[points.len() / 2] };
    points.iter().all(|point| separator.distance(point).abs() <= slack)
        && separator.normal(&middle).cross(&form.normal(&middle)).norm() > 1e-6
}

/// The separator for a curve with two points if it is a line, and more otherwise. They are within `slack` of it.
pub(super) fn separator(sides: &[Side; 2], points: &[Vec3], slack: f64) -> Option<(Wall, Form)> {
    let fits = |(_, form): &(Wall, Form)| form.is_sound() && parts(form, sides[0].form, points, slack);
    let round = sides.iter().flat_map(crests).find(fits);
    round.or_else(|| Some(plane(flat(sides, points, slack)?, &points[0])).filter(fits))
}
