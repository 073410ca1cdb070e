//! Gives a rotation that was written to six digits its exact value back.
//!
//! It is taken apart into turns about the three axes. An angle that is a short decimal or a simple share of a turn is
//! taken to be that. Each turn becomes a rational rotation, so cylinders stay round, and what was flush stays flush.

use nalgebra::Matrix3;
use rug::Rational;
use selvedge_model::csg::{Affine, Vector, simplest_near};

/// How far six digits leave an entry of a rotation from its value.
const ENTRY_NOISE: f64 = 6e-7;

/// The angle in degrees that a noisy one was most likely meant to be, and how precisely that should be kept.
fn meant(degrees: f64) -> (f64, f64) {
    let noise = (1.3 * ENTRY_NOISE).to_degrees();
    let share = simplest_near(&Rational::from_f64(degrees.abs() / 360.0).unwrap_or_default(), noise / 360.0);
    let rounded = |scale: f64| Some((degrees * scale).round() / scale).filter(|short| (short - degrees).abs() <= noise);
    let simple =
        (*share.denom() <= 400).then(|| (360.0 * share.numer().to_f64() / share.denom().to_f64()).copysign(degrees));
    rounded(10.0).or(simple).or(rounded(100.0)).map_or((degrees, 1e-8), |angle| (angle, 5e-14))
}

/// A rational rotation about an axis. Angles that mirror each other get mirrored entries, so they cancel exactly.
fn turn(axis: usize, (degrees, error): (f64, f64)) -> Affine {
    let whole = degrees.rem_euclid(360.0);
    let within = whole % 90.0;
    let half = libm::tan((within.min(90.0 - within) * 1e12).round().to_radians() / 2e12);
    let half = simplest_near(&Rational::from_f64(half).unwrap_or_default(), error);
    let norm = half.clone().square() + 1u32;
    let (cos, sin) = ((2u32 - norm.clone()) / &norm, half * 2u32 / norm);
    let first = if within > 45.0 { [sin, cos] } else { [cos, sin] };
    let [cos, sin] = (0..(whole / 90.0) as usize).fold(first, |[x, y], _| [-y, x]);
    let (mut map, [u, v]) = (Affine::identity(), [1, 2].map(|step| (axis + step) % 3));
    (map.axes[u].0[u], map.axes[u].0[v]) = (cos.clone(), sin.clone());
    (map.axes[v].0[u], map.axes[v].0[v]) = (-sin, cos);
    map
}

/// The map itself, or the exact rotation or mirror that it is within six digits of.
pub(super) fn restored(map: Affine) -> Affine {
    let rough = map.rough();
    let is_exact = || (0..3).all(|i| (i..3).all(|j| map.axes[i].dot(&map.axes[j]) == u8::from(i == j)));
    if map.is_translation() || (rough.tr_mul(&rough) - Matrix3::identity()).amax() > 4.0 * ENTRY_NOISE || is_exact() {
        return map;
    }
    let mirror = Affine::scaling(&Vector::new(rough.determinant().signum() as i8, 1, 1));
    let m = rough * mirror.rough();
    let level = libm::hypot(m[(0, 0)], m[(1, 0)]);
    let angles = match level < 1e-9 {
        true => [0.0, libm::atan2(-m[(2, 0)], 0.0), libm::atan2(-m[(0, 1)], m[(1, 1)])],
        false => [libm::atan2(m[(2, 1)], m[(2, 2)]), libm::atan2(-m[(2, 0)], level), libm::atan2(m[(1, 0)], m[(0, 0)])],
    };
    let angles = angles.map(f64::to_degrees);
    let of =
        |angles: [(f64, f64); 3]| (0..3).fold(mirror.clone(), |inner, axis| turn(axis, angles[axis]).after(&inner));
    let fitting = |angles, noise: f64| Some(of(angles)).filter(|exact| (exact.rough() - rough).amax() <= noise);
    let exact = fitting(angles.map(meant), ENTRY_NOISE)
        .or_else(|| fitting(angles.map(|angle| (angle, 1e-8)), 4.0 * ENTRY_NOISE));
    exact.map_or(map.clone(), |exact| Affine { origin: map.origin.clone(), ..exact })
}
