//! OpenMC's rectangular and hexagonal lattices. Their rows are listed from the top, and their levels from the bottom.

use std::array::from_fn;

use rug::Rational;
use selvedge_model::csg::{Quadric, Vector};
use selvedge_model::graph::nest::Lattice;
use selvedge_model::zone::Zone;

use super::fields::{field, numbers, required, whole};
use crate::read::cells::Allowance;
use crate::read::cells::surfaces::millimetres;
use crate::read::xml::Element;

/// The points that are nearer to the origin than to any of some vectors and their negatives.
fn nearest<'a>(vectors: impl Iterator<Item = &'a Vector>) -> Zone {
    let sides = vectors.filter(|vector| !vector.is_zero()).flat_map(|vector| [vector.clone(), -vector]);
    let side = |vector: Vector| Quadric::affine(&vector, &Vector::default(), vector.norm_squared() / -2i32);
    Zone::all(sides.map(|vector| Zone::quadric("lattice".into(), &side(vector))))
}

fn padded(numbers: Vec<Rational>) -> Vector {
    millimetres(&Vector(from_fn(|i| numbers.get(i).cloned().unwrap_or_default())))
}

fn pitch(element: &Element, count: usize) -> Result<Vector, String> {
    let pitch = numbers(element, "pitch", &[count])?;
    if pitch.iter().all(Rational::is_positive) { Ok(padded(pitch)) } else { Err("its pitch is not positive".into()) }
}

fn count(word: &str) -> Result<i64, String> {
    whole(word).and_then(|count| if count > 0 { Ok(count) } else { Err(format!("{count} is no count of elements")) })
}

/// `cell` gives the cell that a universe fills.
pub fn read(element: &Element, allowance: &mut Allowance, mut cell: impl FnMut(i64) -> u32) -> Result<Lattice, String> {
    let is_round = element.name == "hex_lattice";
    let mut lattice = if is_round { hexagonal(element)? } else { rectangular(element)? };
    let [across, down, levels] = lattice.counts;
    let (rings, size) =
        (across / 2, lattice.counts.iter().fold(1usize, |size, &count| size.saturating_mul(count as usize)));
    let mut last = None;
    let entry = |word| match last {
        Some((known, entry)) if known == word => Ok(entry),
        _ => whole(word).map(|universe| last.insert((word, cell(universe))).1),
    };
    let listed = required(element, "universes")?.split_ascii_whitespace().map(entry).collect::<Result<Vec<_>, _>>()?;
    let missing = if is_round { i128::from(rings) * i128::from(rings + 1) } else { 0 };
    let needed = (i128::from(across) * i128::from(down) - missing) * i128::from(levels);
    if listed.len() as i128 != needed {
        return Err(format!("it lists {} universes, and has {needed} elements", listed.len()));
    }
    allowance.spend(size)?;
    lattice.outer = field(element, "outer").map(whole).transpose()?.map(cell);
    let mut order = Vec::from_iter((0..down).rev().flat_map(|j| (0..across).map(move |i| [i, j])));
    order.retain(|[i, j]| !is_round || (i + j - 2 * rings).abs() <= rings);
    if is_round && !lattice.steps[0][1].is_zero() {
        order.sort_by_key(|&[i, j]| (-(2 * j + i), i));
    }
    lattice.entries = vec![lattice.outer; size];
    let places = (0..levels).flat_map(|level| order.iter().map(move |[i, j]| i + across * (j + down * level)));
    places.zip(listed).for_each(|(place, entry)| lattice.entries[place as usize] = Some(entry));
    Ok(lattice)
}

fn rectangular(element: &Element) -> Result<Lattice, String> {
    let counts = required(element, "dimension")?.split_whitespace().map(count).collect::<Result<Vec<_>, _>>()?;
    if !matches!(counts.len(), 2 | 3) {
        return Err("its dimension needs 2 or 3 numbers".into());
    }
    let pitch = pitch(element, counts.len())?;
    let steps = from_fn(|i| &Vector::axis(i) * &pitch[i]);
    Ok(Lattice {
        origin: &padded(numbers(element, "lower_left", &[counts.len()])?) + &(&pitch / &2.into()),
        element: nearest(steps.iter()),
        steps,
        first: [0; 3],
        counts: from_fn(|i| counts.get(i).copied().unwrap_or(1)),
        entries: Vec::new(),
        outer: None,
    })
}

fn hexagonal(element: &Element) -> Result<Lattice, String> {
    let (rings, levels) = (count(required(element, "n_rings")?)?, field(element, "n_axial").map(count).transpose()?);
    let is_stacked = usize::from(levels.is_some());
    let ([side, height, _], centre) =
        (pitch(element, 1 + is_stacked)?.0, padded(numbers(element, "center", &[2 + is_stacked])?));
    // The hexagons of any value near √3 / 2 fill the plane exactly.
    let (slant, half) = (Rational::from((866_025_403_784_439i64, 10i64.pow(15))) * &side, side.clone() / 2u32);
    let [first, second] = match field(element, "orientation").unwrap_or("y") {
        "y" => [Vector::new(slant, half, 0), Vector::new(0, side, 0)],
        "x" => [Vector::new(side, 0, 0), Vector::new(half, slant, 0)],
        _ => return Err("its orientation is neither x nor y".into()),
    };
    let (third, levels) = (&second - &first, levels.unwrap_or(1));
    let steps = [first, second, Vector::new(0, 0, height)];
    Ok(Lattice {
        origin: &centre - &(&steps[2] * &Rational::from((levels - 1, 2))),
        element: nearest(steps.iter().chain([&third])),
        steps,
        first: [1 - rings, 1 - rings, 0],
        counts: [2 * rings - 1, 2 * rings - 1, levels],
        entries: Vec::new(),
        outer: None,
    })
}
