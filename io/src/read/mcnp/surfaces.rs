//! Surface cards other than macrobodies.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{Quadric, Vector};
use selvedge_model::zone::Zone;

use super::macrobodies;
use crate::read::cells::surfaces::{Surface, across, vector};

/// The counts of numbers that a mnemonic may have, if it is one.
pub fn counts(mnemonic: &str) -> Option<&'static [usize]> {
    Some(match mnemonic {
        "px" | "py" | "pz" | "so" | "cx" | "cy" | "cz" => &[1],
        "sx" | "sy" | "sz" => &[2],
        "kx" | "ky" | "kz" => &[2, 3],
        "c/x" | "c/y" | "c/z" => &[3],
        "s" | "sph" => &[4],
        "k/x" | "k/y" | "k/z" => &[4, 5],
        "p" => &[4, 9],
        "x" | "y" | "z" => &[2, 4, 6],
        "tx" | "ty" | "tz" | "rpp" => &[6],
        "sq" | "gq" => &[10],
        "rcc" | "ell" => &[7],
        "trc" => &[8],
        "box" => &[9, 12],
        "rhp" | "hex" => &[7, 8, 9, 15],
        "rec" => &[10, 12],
        "wed" => &[12],
        "arb" => &[30],
        _ => return None,
    })
}

/// The negative sides of a card's facets. A plain surface is one facet. The count of numbers has been checked.
pub fn facets(own: &Surface, mnemonic: &str, n: &[Rational]) -> Result<Vec<Zone>, String> {
    let (stem, last) = mnemonic.split_at(mnemonic.len() - 1);
    let axis = "xyz".find(last).filter(|_| !matches!(mnemonic, "box" | "hex"));
    let on_axis = |axis: usize| &Vector::axis(axis) * &n[0];
    let optional = |index: usize| n.get(index).unwrap_or(Rational::ZERO);
    Ok(vec![match (axis, if axis.is_some() { stem } else { mnemonic }) {
        (Some(axis), "p") => own.plane(&Vector::axis(axis), &n[0])?,
        (Some(axis), "s") => own.sphere(&on_axis(axis), &n[1]),
        (Some(axis), "c") => own.cylinder(axis, &Vector::default(), &n[0]),
        (Some(axis), "c/") => own.cylinder(axis, &across(axis, n), &n[2]),
        (Some(axis), "k") => own.cone(axis, &on_axis(axis), &n[1], optional(2))?,
        (Some(axis), "k/") => own.cone(axis, &vector(n), &n[3], optional(4))?,
        (Some(axis), "t") => own.torus(axis, n)?,
        (Some(axis), _) => revolved(own, axis, n)?,
        (_, "p") if n.len() == 4 => own.plane(&vector(n), &n[3])?,
        (_, "p") => through(own, from_fn(|i| vector(&n[3 * i..])))?,
        (_, "so") => own.sphere(&Vector::default(), &n[0]),
        (_, "s" | "sph") => own.sphere(&vector(n), &n[3]),
        (_, "gq") => own.general(n)?,
        (_, "sq") => {
            let centre = vector(&n[7..]);
            own.quadric(
                &Quadric::about(&centre, &vector(n), n[6].clone())
                    .plus(&2.into(), &Quadric::affine(&vector(&n[3..]), &centre, 0)),
            )
        }
        _ => return macrobodies::facets(own, mnemonic, n),
    }])
}

/// The origin is on the negative side. If it is on the plane, the far end of `z`, `y` or else `x` is on the positive one.
fn through(own: &Surface, [a, b, c]: [Vector; 3]) -> Result<Zone, String> {
    let normal = (&b - &a).cross(&(&c - &a));
    let tests = [normal.dot(&a), normal[2].clone(), normal[1].clone(), normal[0].clone()];
    let sign = tests.into_iter().find(|test| !test.is_zero()).ok_or("its three points are on one line")?.signum();
    own.behind(&a, &(&normal * &sign))
}

/// The surface about an axis through one, two or three pairs of a coordinate and a radius.
fn revolved(own: &Surface, axis: usize, numbers: &[Rational]) -> Result<Zone, String> {
    let points = Vec::from_iter(numbers.chunks(2).map(|pair| Vector::new(&pair[0], &pair[1], 0)));
    let (first, along) = (&points[0], Vector::axis(axis));
    let Some(second) = points.iter().find(|point| point[0] != first[0]) else { return own.plane(&along, &first[0]) };
    let step = second - first;
    if points.iter().all(|point| (point - first).cross(&step).is_zero()) {
        let slope = Rational::from(&step[1] / &step[0]);
        if slope.is_zero() {
            return Ok(own.cylinder(axis, &Vector::default(), &first[1]));
        }
        let apex = &along * &(&first[0] - Rational::from(&first[1] / &slope));
        return own.cone(axis, &apex, &slope.clone().square(), &slope);
    }
    // The square of the radius is the parabola through the three points.
    let mut quadric = Quadric::about(&Vector::default(), &(&Vector::new(1, 1, 1) - &along), Rational::new());
    for i in 0..3 {
        let [a, b] = [1, 2].map(|k| Quadric::affine(&along, &Vector::default(), -points[(i + k) % 3][0].clone()));
        let value = Rational::from(&points[i][0] + &a.constant) * Rational::from(&points[i][0] + &b.constant);
        if value.is_zero() {
            return Err("two of its points have the same coordinate".into());
        }
        quadric = quadric.plus(&(-points[i][1].clone().square() / value), &a.product(&b));
    }
    Ok(own.quadric(&quadric))
}
