//! The path for planes and meshes, against the one that gives every plane a chart.

use std::array::from_fn;

use rayon::prelude::*;
use selvedge_brep::{Brep, Meter, evaluate_with_charts};
use selvedge_model::csg::{Affine, Csg, Primitive, Vector};

use crate::lattice::{Dice, seeds};
use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome};

/// The points and triangles of a cube from 0 to `size`, with each face cut into unit squares.
fn grid(size: i32) -> (Vec<[i32; 3]>, Vec<[usize; 3]>) {
    let (mut points, mut triangles) = (Vec::new(), Vec::new());
    for (axis, level) in (0..3).flat_map(|axis| [(axis, 0), (axis, size)]) {
        for (u, v) in (0..size).flat_map(|u| (0..size).map(move |v| (u, v))) {
            let first = points.len();
            let mut square = [[u, v], [u + 1, v], [u + 1, v + 1], [u, v + 1]];
            if level == 0 {
                square.reverse();
            }
            points.extend(square.map(|[u, v]| from_fn(|i| [level, u, v][(i + 3 - axis) % 3])));
            triangles.extend([[0, 1, 2], [0, 2, 3]].map(|corners| corners.map(|corner| first + corner)));
        }
    }
    (points, triangles)
}

/// A cube of many triangles. Some of its points are moved, which leaves bumps, dents, folds and pinches.
fn dented(dice: &mut Dice) -> Model {
    let size = dice.roll(2, 4);
    let (mut points, triangles) = grid(size);
    let (dents, reach) = (dice.roll(0, 3).pow(3), dice.roll(1, 3));
    points.iter_mut().flatten().for_each(|coordinate| *coordinate *= 2);
    for _ in 0..dents {
        let old = points[dice.roll(0, points.len() as i32 - 1) as usize];
        let new = old.map(|coordinate| coordinate + dice.roll(-reach, reach) * dice.roll(0, 1));
        points.iter_mut().filter(|point| **point == old).for_each(|point| *point = new);
    }
    let points =
        points.into_iter().map(|point| vector(point.map(|coordinate| f64::from(coordinate - size) / 2.0))).collect();
    match dice.roll(0, 1) {
        0 => Primitive::Mesh { points, triangles }.into(),
        _ => Primitive::OrientedMesh { points, triangles }.into(),
    }
}

fn slanted_half(dice: &mut Dice) -> Model {
    half([dice.roll(-1, 1), dice.roll(-1, 1), 2 * dice.roll(0, 1) - 1], dice.roll(0, 2))
}

fn leaf(dice: &mut Dice, curved: bool) -> Model {
    let model = match dice.roll(0, if curved { 12 } else { 10 }) {
        0..=3 => block([0, -1, -1], [dice.roll(1, 3), dice.roll(0, 2), dice.roll(0, 2)]),
        4 => tetrahedron([
            [0, 0, 0],
            [dice.roll(1, 2), 0, dice.roll(-1, 0)],
            [dice.roll(-1, 0), 2, 0],
            [0, dice.roll(0, 1), 2],
        ]),
        5 => block([-2, -2, 0], [2, 2, dice.roll(1, 2)]) - block([-1, -1, dice.roll(-1, 0)], [1, 1, 2]),
        6 => (0..dice.roll(1, 7)).fold(block([-2; 3], [2; 3]), |rest, _| rest & slanted_half(dice)),
        7 => (0..dice.roll(1, 3)).fold(block([-1; 3], [2; 3]), |rest, _| rest - slanted_half(dice)),
        8..=10 => dented(dice),
        11 => rod([0, 0, -1], 2, dice.roll(1, 4), 0.5),
        _ => ball([0; 3], 0.5 * f64::from(dice.roll(1, 2))),
    };
    let first = dice.roll(0, 2) as usize;
    let axes = from_fn(|i| &Vector::axis((first + i) % 3) * &exact(2 * dice.roll(0, 1) - 1));
    model.placed(&Affine { axes, origin: vector(from_fn(|_| dice.roll(-2, 2))) })
}

fn tree(dice: &mut Dice, leaves: i32, curved: bool) -> Model {
    if leaves == 1 {
        return leaf(dice, curved);
    }
    let share = dice.roll(1, leaves - 1);
    let (left, right) = (tree(dice, share, curved), tree(dice, leaves - share, curved));
    match dice.roll(0, 6) {
        0..=3 => left | right,
        4 | 5 => left - right,
        _ => left & right,
    }
}

/// For each face its leaves and the lengths of its loops, and for each solid the sizes of its shells.
type Summary = (Vec<(Vec<usize>, Vec<usize>)>, Vec<(usize, Vec<usize>)>);

/// Half-spaces are left out, since a chart also counts one where it is in the plane of a face and takes nothing away.
fn summary(brep: &Brep, csg: &Csg) -> Summary {
    fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items: Vec<_> = items.collect();
        items.sort();
        items
    }
    let (faces, is_bounded) =
        (brep.faces.values(), |&leaf: &usize| !matches!(*csg.leaves[leaf].primitive, Primitive::Half(_)));
    let faces = faces.map(|face| {
        (
            face.primitives.iter().copied().filter(is_bounded).collect(),
            sorted(face.loops.iter().map(|walk| walk.coedges.len())),
        )
    });
    let size = |shell| brep.shells[shell].faces.len();
    let solids = brep.solids.values().map(|solid| (size(solid.outer), sorted(solid.voids.iter().copied().map(size))));
    (sorted(faces), sorted(solids))
}

/// The number of faces, if both paths agree.
fn compare(model: &Model, tolerance: f64) -> Result<usize, String> {
    let (own, meter) = (Outcome::of(model, tolerance).map_err(|error| error.to_string())?, Meter::new(None));
    let charted = evaluate_with_charts(&model.csg(), tolerance, &meter).map_err(|error| format!("charted: {error}"))?;
    let mass = charted.measure(&meter).unwrap();
    own.mesh(0.01)?;
    if own.brep.counts() != charted.counts()
        || (own.mass.volume - mass.volume).abs() > own.mass.error.volume + mass.error.volume
    {
        return Err(format!(
            "{:?} of {} for {:?} of {}",
            own.brep.counts(),
            own.mass.volume,
            charted.counts(),
            mass.volume
        ));
    }
    let (own, charted) = (summary(&own.brep, &model.csg()), summary(&charted, &model.csg()));
    if own == charted { Ok(own.0.len()) } else { Err(format!("{own:?} for {charted:?}")) }
}

fn compare_scenes(curved: bool) {
    let faces = |seed: u64| {
        let mut dice = Dice::new(seed, Dice::quadric);
        let leaves = dice.roll(1, 5);
        let model = tree(&mut dice, leaves, curved);
        let turn = Affine { origin: vector([0.3, -7.0, 2.25]), ..rotation(from_fn(|_| dice.roll(1, 5))) };
        let result = match seed % 5 {
            0 => compare(&model.clone().placed(&turn), 0.0),
            1 => compare(&model.clone().placed(&turn).rounded(16), 0.0),
            2 => compare(&model, DEFAULT_TOLERANCE),
            _ => compare(&model, 0.0),
        };
        result.inspect_err(|error| eprintln!("scene {seed}: {error} in {model}")).ok()
    };
    let faces: Vec<_> = seeds(0..60).into_par_iter().map(faces).collect();
    assert!(!faces.contains(&None));
    assert!(faces.iter().flatten().sum::<usize>() > 10 * faces.len(), "the scenes are too simple to test much");
}

#[test]
fn polygons_agree_with_charts_on_degenerate_scenes() {
    compare_scenes(false);
}

#[test]
fn polygons_agree_with_charts_beside_curved_surfaces() {
    compare_scenes(true);
}

#[test]
fn edges_that_cross_without_changing_their_faces_share_a_vertex() {
    let wedge = tetrahedron([[0, 1, 0], [2, 1, 2], [0, 3, 3], [0, -1, 3]]);
    assert_eq!(compare(&(block([1, 0, 0], [2, 2, 1]) | wedge), 0.0), Ok(10));
}

#[test]
fn a_cutter_that_is_used_twice_leaves_each_edge_once() {
    let cutter = || block([-9, 1, 1], [9, 3, 3]);
    let model = (block([0, 0, 0], [2, 2, 2]) - cutter()) | (block([3, 0, 0], [5, 2, 2]) - cutter());
    assert_eq!(compare(&model, 0.0), Ok(16));
}
