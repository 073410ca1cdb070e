//! Faces of round spheres that are bounded by circles.
//!
//! On the unit sphere, a homogeneous `f` of degree `k` has `k (k + 1) ∫ f = ∫ Δf + ∮ ∇f · (p × dp)`. That reduces all
//! moments to the area. An arc of the circle `n · p = h` that turns by `t` about `n`, and by `ψ` in the stereographic
//! chart, adds `ψ - h t` to the area.

use std::array::from_fn;

use rug::Integer;
use selvedge_kernel::meter::checkpoint;
use selvedge_kernel::polynomial::{Poly2, RationalMap};

use super::UNEVEN;
use super::conic::Ellipse;
use super::fan;
use super::frame::Frame;
use super::known::{Known, Triple, plus};
use super::runs::Run;
use crate::derive::measure::moments::{Moments, PRODUCTS};
use crate::derive::measure::origin::Origin;
use crate::derive::measure::pair::Pair;
use crate::derive::measure::real::{Real, cross, dot};

/// `holds_pole` says whether the face has the point that the chart misses.
pub(super) fn moments<T: Real>(
    map: &RationalMap,
    runs: &[Run],
    holds_pole: bool,
    origin: &Origin,
) -> Option<Moments<Pair>> {
    let circles: Vec<_> = runs.iter().map(|run| circle::<T>(run.curve?)).collect::<Option<_>>()?;
    let frame = Frame::of_sphere(map, origin);
    let metric = frame.metric();
    let even = (metric[0][0] + metric[1][1] + metric[2][2]) / 3.0;
    let uneven = PRODUCTS.map(|[i, j]| if i == j { metric[i][j] - even } else { metric[i][j] * 2.0 } / even);
    let unevenness = Some(uneven.iter().map(|entry| entry.most()).sum::<f64>()).filter(|&sum| sum < UNEVEN)?;

    let lever = frame.lever();
    let mut area = if holds_pole { Known::constant(Pair::TURN) * 2.0 } else { Known::default() };
    let mut rims = [Known::default(); 15];
    for (run, (circle, height)) in runs.iter().zip(circles) {
        checkpoint();
        let in_chart = run.ends(|[u, v]| [u, v, Known::default()]);
        let sweep = circle.sweep(in_chart.map(|ends| ends.map(on_sphere)))?;
        let turn = if in_chart.is_some() { fan::ellipse(run.curve?)?.sweep(in_chart)?.angle } else { sweep.angle };
        area = area + (turn - height * sweep.angle) * run.sign;
        let mut rim = [Known::default(); 15];
        circle.visit(&sweep, run.sign, |point, step| rim = plus(&rim, &along_rim(&lever, &point, &step)));
        rims = plus(&rims, &rim);
    }

    // The integrals of each coordinate, of each product, and of each product times `lever · p`.
    let first: Triple<T> = from_fn(|i| rims[i] * 0.5);
    let second: [_; 6] = from_fn(|k| if k < 3 { area * 2.0 + rims[3 + k] } else { rims[3 + k] } / 6.0);
    let (along, determinant) = (dot(&lever, &first), frame.determinant());
    let third = |k: usize| {
        let [i, j] = PRODUCTS[k];
        let mixed = lever[i] * first[j] + lever[j] * first[i];
        (if i == j { mixed + along } else { mixed } * 2.0 + rims[9 + k]) / 12.0
    };
    let [xx, yy, zz, yz, zx, xy] = second;
    let rows = [[xx, xy, zx], [xy, yy, yz], [zx, yz, zz]];
    let fluxes = from_fn(|index| match index {
        0 => determinant * area + along,
        1..4 => determinant * first[index - 1] + dot(&lever, &rows[index - 1]),
        _ => determinant * second[index - 4] + third(index - 4),
    });
    let mut area = (area + (0..6).map(|k| uneven[k] * second[k]).sum::<Known<T>>() * 0.5) * even.sqrt();
    area.error += unevenness * unevenness * area.most();
    Some(frame.element(area, &fluxes))
}

fn on_sphere<T: Real>([u, v, _]: Triple<T>) -> Triple<T> {
    let (one, square) = (Known::exact(1.0), u * u + v * v);
    [u * 2.0, v * 2.0, one - square].map(|coordinate| coordinate / (one + square))
}

/// `∇f · (p × dp)`, where `f` is each coordinate, each product, and each product times `lever · p`.
#[inline]
fn along_rim<T: Real>(lever: &Triple<T>, point: &Triple<T>, step: &Triple<T>) -> [Known<T>; 15] {
    let inward = cross(point, step);
    let of_products = PRODUCTS.map(|[i, j]| point[i] * inward[j] + point[j] * inward[i]);
    let (height, slope) = (dot(lever, point), dot(lever, &inward));
    from_fn(|index| match index {
        0..3 => inward[index],
        3..9 => of_products[index - 3],
        _ => {
            let [i, j] = PRODUCTS[index - 9];
            height * of_products[index - 9] + slope * point[i] * point[j]
        }
    })
}

/// The circle on the sphere that a circle of the chart is, turning the same way, and its `h`.
fn circle<T: Real>(curve: &Poly2) -> Option<(Ellipse<T>, Known<T>)> {
    let term = |u: usize, v: usize| curve.row(v).coefficient(u);
    let [a, b, c, d] = [term(2, 0), term(1, 0), term(0, 1), term(0, 0)];
    if a.is_zero() || a != term(0, 2) || (1..3).any(|u| (1..3).any(|v| !term(u, v).is_zero())) {
        return None;
    }
    // All over `a`, which makes the disc the side on which the polynomial is negative.
    let normal = [&Integer::from(-b), &Integer::from(-c), &Integer::from(a - d)].map(|entry| Known::ratio(entry, a));
    let length = dot(&normal, &normal).sqrt();
    let (normal, height) = (normal.map(|entry| entry / length), Known::ratio(&(a + d).into(), a) / length);
    let discriminant = Integer::from(b * b) + c * c - Integer::from(a * d) * 4u32;
    let radius = Known::<T>::ratio(&discriminant, &(a * a).into()).sqrt() / length;

    let [x, y, z] = normal;
    let across = if x.rough().abs() > z.rough().abs() { [-y, x, Known::default()] } else { [Known::default(), -z, y] };
    let scale = radius / dot(&across, &across).sqrt();
    let across = across.map(|entry| entry * scale);
    Some((Ellipse { centre: normal.map(|entry| entry * height), axes: [across, cross(&normal, &across)] }, height))
}
