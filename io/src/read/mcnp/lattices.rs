//! The steps of a lattice, from the planes of its cell in the order in which its card lists them.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{Affine, HalfSpace, Vector};
use selvedge_model::zone::Zone;

/// The vectors whose products with three others are those of the identity.
fn duals(vectors: [Vector; 3]) -> Option<[Vector; 3]> {
    let inverse = Affine { axes: vectors, origin: Vector::default() }.inverse()?;
    Some(from_fn(|i| Vector(from_fn(|j| inverse.axes[j][i].clone()))))
}

/// How far apart two opposite planes are, in multiples of the first's normal.
fn width(pair: &[HalfSpace]) -> Option<Rational> {
    let [a, b] = [0, 1].map(|i| &pair[i].normal);
    (a.direction().dot(&b.direction()) < -1.0 + 1e-8).then_some(())?;
    Some(&pair[0].offset - a.norm_squared() / a.dot(b) * &pair[1].offset).filter(Rational::is_positive)
}

/// The middle of one side of a hexagon, in the plane through the origin with this normal.
fn middle(sides: &[HalfSpace], index: usize, up: &Vector) -> Option<Vector> {
    let along = sides[index].normal.cross(up);
    let point = &duals([sides[index].normal.clone(), up.clone(), along.clone()])?[0] * &sides[index].offset;
    let others = sides.iter().enumerate().filter(|(other, _)| other / 2 != index / 2).map(|(_, side)| side);
    let ends = |is_ahead: bool| {
        let facing = others
            .clone()
            .map(|side| (side, side.normal.dot(&along)))
            .filter(move |(_, rate)| !rate.is_zero() && rate.is_positive() == is_ahead);
        facing.map(|(side, rate)| (&side.offset - side.normal.dot(&point)) / rate)
    };
    Some(&point + &(&along * &((ends(true).min()? + ends(false).max()?) / 2u32)))
}

fn of_boxes(sides: &[HalfSpace]) -> Option<[Vector; 3]> {
    let (first, normal) = (&sides[0].normal, |pair: usize| sides.get(2 * pair).map(|side| side.normal.clone()));
    let second = normal(1).unwrap_or_else(|| first.cross(&Vector::axis(first.to_f64().iamin())));
    let duals = duals([first.clone(), second.clone(), normal(2).unwrap_or_else(|| first.cross(&second))])?;
    let widths = sides.chunks(2).map(width).collect::<Option<Vec<_>>>()?;
    Some(from_fn(|i| &duals[i] * widths.get(i).unwrap_or(Rational::ZERO)))
}

fn of_hexagons(sides: &[HalfSpace]) -> Option<[Vector; 3]> {
    let widths = sides.chunks(2).map(width).collect::<Option<Vec<_>>>()?;
    let axis = sides[0].normal.cross(&sides[2].normal);
    let up = sides.get(6).map_or(&axis, |top| &top.normal);
    let step = |first: usize| Some(&middle(&sides[..6], first, up)? - &middle(&sides[..6], first + 1, up)?);
    let (first, second, rate) = (step(0)?, step(2)?, Some(up.dot(&axis)).filter(|rate| !rate.is_zero())?);
    (!first.cross(&second).is_zero())
        .then(|| [first, second, &axis * &(widths.get(3).cloned().unwrap_or_default() / rate)])
}

/// `kind` is the value of `LAT`.
pub fn steps(kind: i64, element: &Zone) -> Result<[Vector; 3], String> {
    let sides = element.half_spaces().ok_or("a lattice's cell has to be an intersection of planes")?;
    let steps = match (kind, sides.len()) {
        (1, 2 | 4 | 6) => of_boxes(&sides),
        (2, 6 | 8) => of_hexagons(&sides),
        (1 | 2, count) => return Err(format!("a lattice of type {kind} cannot have {count} planes")),
        _ => return Err(format!("{kind} is no type of lattice")),
    };
    steps.ok_or_else(|| "a lattice's planes have to come in opposite pairs, which close its cell".into())
}
