//! The form in doubles of an exact wall, on the sheet that a face is on.

use std::mem::discriminant;

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_model::boundary::Algebraic;
use selvedge_model::csg::{Affine, Standard, Vector, Wall, simplest_near};

use super::walls::quadric;
use crate::form::{Form, Kind, Profile, Taper, Tube, axes_about};
use crate::recognise::of_equation;
use crate::snap::plane;
use crate::{Vec3, mean};

/// Lengths and angles that differ by less are equal.
const ROUNDING: f64 = 1e-14;

/// The length of a frame's first axis, if it takes the ellipses `x² + weight y²` to circles about its third.
fn round_scale(frame: &Affine, weight: f64) -> Option<f64> {
    let [x, y, z] = frame.axes.each_ref().map(Vector::to_f64);
    let is_square = |[a, b]: [&Vec3; 2]| a.dot(b).abs() <= ROUNDING * a.norm() * b.norm();
    let is_even = (y.norm() / (x.norm() * weight.sqrt()) - 1.0).abs() <= ROUNDING;
    (is_even && [[&x, &y], [&y, &z], [&z, &x]].into_iter().all(is_square)).then(|| x.norm())
}

/// The form of one kind among those that a quadric may be.
fn general(surface: &Algebraic, kind: &Kind, origin: &Vector, middle: &Vec3) -> Option<Form> {
    let own = quadric(surface).pulled(&Affine::translation(origin.clone()));
    let largest = own.matrix.iter().flat_map(|column| &column.0).max_by(|a, b| a.cmp_abs(b))?;
    let own = own.times(&(!largest.is_zero()).then(|| largest.clone().recip())?);
    let all = of_equation(&own, origin.to_f64(), *middle, ROUNDING);
    all.into_iter().find(|form| discriminant(&form.kind) == discriminant(kind))
}

/// The units in which a frame's ellipses `x² + weight y²` of some radius are unit circles, and some height is 1.
pub(super) fn units(frame: &Affine, weight: f64, [radius, height]: [f64; 2]) -> Matrix3<f64> {
    frame.rough() * Matrix3::from_diagonal(&Vec3::new(radius, radius / weight.sqrt(), height))
}

fn torus(radius: f64, [[a, c], [b, d]]: &[[Rational; 2]; 2], weight: f64, frame: &Affine) -> Form {
    let height = libm::hypot(c.to_f64(), d.to_f64());
    let [area, mixed] = [a.clone() * d - b.clone() * c, a.clone() * c + b.clone() * d].map(|own| own.to_f64());
    let (across, origin, z) = (area.abs() / height, frame.origin.to_f64(), frame.axes[2].to_f64());
    match round_scale(frame, weight).filter(|_| mixed.abs() <= ROUNDING * area.abs()) {
        Some(scale) => {
            let (across, along) = (across * scale, height * z.norm());
            let sizes = [across, if (along / across - 1.0).abs() <= ROUNDING { across } else { along }];
            Form::torus(origin, &z, radius * scale, sizes)
        }
        None => {
            let tube = Tube { ring: radius / across, lean: mixed / area.abs() };
            Form::spanned(Kind::Torus(tube), origin, units(frame, weight, [across, height]))
        }
    }
}

/// The piece of a quartic cone between its folds that has the height of a point. Its origin is at about that height.
fn tapered(slopes: &[Rational; 2], frame: &Affine, middle: &Vec3) -> Option<(Wall, Form)> {
    let height = frame.inverse()?.point(&Vector::of_doubles(middle)?)[2].clone();
    let sizes = |height: &Rational| slopes.clone().map(|slope| slope * height + 1i32);
    let room = slopes.iter().zip(sizes(&height)).map(|(slope, size)| (size.to_f64() / slope.to_f64()).abs());
    let height = simplest_near(&height, 0.3 * room.fold(1.0, f64::min));
    let [a, b] = Some(sizes(&height)).filter(|sizes| sizes.iter().all(|size| !size.is_zero()))?;
    let axes = [&frame.axes[0] * &a, &frame.axes[1] * &b, frame.axes[2].clone()];
    let frame = Affine { axes, origin: &frame.origin + &(&frame.axes[2] * &height) };
    let slopes = [slopes[0].clone() / a, slopes[1].clone() / b];
    let kind = Kind::QuarticCone(Taper(slopes.each_ref().map(Rational::to_f64)));
    let form = Form::spanned(kind, frame.origin.to_f64(), frame.rough());
    Some((Wall::Curved(Standard::QuarticCone(slopes), frame.into()), form))
}

/// A wall with its form, unless it has none. `rim` has some points of the face. A face without any
/// is closed, and the sign of the equation outside it tells its sheet.
pub(super) fn formed(
    surface: &Algebraic,
    wall: &Wall,
    rim: &[Vec3],
    is_positive_outside: bool,
) -> Option<(Wall, Form)> {
    let middle = mean(rim);
    let (standard, frame) = match wall {
        Wall::Plane(side) => return Some(plane(side.clone(), &middle)).filter(|(_, form)| form.is_sound()),
        Wall::Curved(standard, frame) => (standard, frame),
    };
    let (origin, z) = (frame.origin.to_f64(), frame.axes[2].to_f64());
    let general = |kind: Kind| general(surface, &kind, &frame.origin, &middle);
    let form = match standard {
        Standard::Sphere => match round_scale(frame, 1.0).filter(|x| (x / z.norm() - 1.0).abs() <= ROUNDING) {
            Some(radius) => Form::sphere(origin, radius),
            None => general(Kind::Sphere)?,
        },
        Standard::Cone { slope, weight } => match round_scale(frame, weight.to_f64()) {
            Some(radius) => {
                let height = (middle - origin).dot(&z) / z.norm_squared();
                let (centre, width) = (origin + z * height, radius * (1.0 + slope.to_f64() * height));
                match slope.is_zero() {
                    true => Form::cylinder(centre, &z, radius),
                    false => Form::cone(centre, &z, width.abs(), radius * slope.to_f64() / z.norm() * width.signum()),
                }
            }
            None => general(if slope.is_zero() { Kind::Cylinder } else { Kind::Cone })?,
        },
        Standard::Paraboloid => general(Kind::Paraboloid)?,
        Standard::Saddle => {
            // Either side of it may be the inside.
            let own = general(Kind::Saddle)?;
            let (axes, scales) = (axes_about(&z, Some(&own.axes.column(1).into())), own.scales.yxz());
            if own.axis().dot(&z) > 0.0 { own } else { Form { axes, scales, ..own } }
        }
        Standard::ParabolicCylinder => general(Kind::ParabolicCylinder)?,
        Standard::HyperbolicCylinder(_) => general(Kind::HyperbolicCylinder)?,
        Standard::TwoSheets(_) => general(Kind::TwoSheets)?,
        Standard::OneSheet(_) => general(Kind::OneSheet)?,
        Standard::QuarticCone(slopes) => return tapered(slopes, frame, &middle).filter(|(_, form)| form.is_sound()),
        Standard::Torus { radius, section, weight } => {
            let beyond = section.clone().map(|[across, along]| [-across, along]);
            let [outer, inner] = [(radius.to_f64(), section), (-radius.to_f64(), &beyond)]
                .map(|(radius, section)| torus(radius, section, weight.to_f64(), frame));
            let miss = |form: &Form| rim.iter().map(|point| form.distance(point).abs()).fold(0.0, f64::max);
            // Inside the inner sheet of one that crosses its axis, the equation has the sign that it has far away.
            let leading = surface.equation.iter().find(|(_, powers)| *powers == [4, 0, 0])?.0.is_positive();
            let is_inner = if rim.is_empty() { leading != is_positive_outside } else { miss(&inner) < miss(&outer) };
            if radius.clone().square() < section.iter().map(|own| own[0].clone().square()).sum::<Rational>() && is_inner
            {
                let standard = Standard::Torus { radius: -radius.clone(), section: beyond, weight: weight.clone() };
                return Some((Wall::Curved(standard, frame.clone()), inner)).filter(|(_, form)| form.is_sound());
            }
            outer
        }
        Standard::Swept(terms) => {
            let axes = axes_about(&z, Some(&frame.axes[0].to_f64()));
            let profile = Profile(terms.iter().map(|term| axes.tr_mul(&frame.vector(term).to_f64()).xy()).collect());
            Form::swept(profile, origin, axes)
        }
    };
    form.is_sound().then(|| (wall.clone(), form))
}
