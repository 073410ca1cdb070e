//! Turning a whole model changes no count, whether its matrices are turned or its own numbers.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::{Rotation3, Vector3};
use rayon::prelude::*;
use rug::Rational;
use selvedge_model::csg::{Affine, HalfSpace, Primitive, Vector};

use crate::lattice::Dice;
use crate::model::*;
use crate::outcome::{DEFAULT_TOLERANCE, Outcome, assert_close, evaluation};

/// A rotation in doubles about an axis, and then a shift.
pub fn turn(axis: [f64; 3], degrees: f64, shift: [f64; 3]) -> Affine {
    let rotation = Rotation3::new(Vector3::from(axis).normalize() * degrees.to_radians());
    Affine { axes: from_fn(|i| vector(from_fn(|j| rotation[(j, i)]))), origin: vector(shift) }
}

fn printed(value: &Rational, digits: usize) -> Rational {
    exact(format!("{:.*e}", digits - 1, value.to_f64()).parse::<f64>().unwrap())
}

/// The model with its placements worked into the numbers of its primitives, as a file has them to some digits.
fn baked(model: Model, digits: usize) -> Model {
    let (mut primitive, map) = match model {
        Model::Operation(operator, operands) => {
            return Model::Operation(operator, Box::new(operands.map(|operand| baked(operand, digits))));
        }
        Model::Leaf(primitive, map) => (Arc::unwrap_or_clone(primitive), map),
    };
    let print = |vector: Vector| Vector(vector.0.map(|entry| printed(&entry, digits)));
    let plane = |side: &mut HalfSpace| {
        let normal = map.vector(&side.normal);
        *side = HalfSpace { offset: printed(&(normal.dot(&map.origin) + &side.offset), digits), normal: print(normal) };
    };
    let (points, vectors): (Vec<_>, Vec<_>) = match &mut primitive {
        Primitive::Polyhedron { points, faces } => {
            faces.iter_mut().filter(|_| map.determinant().is_negative()).for_each(|face| face.reverse());
            (points.iter_mut().collect(), vec![])
        }
        Primitive::Mesh { points, .. } => (points.iter_mut().collect(), vec![]),
        Primitive::Pipe(points) => (points.iter_mut().map(|point| &mut point.at).collect(), vec![]),
        Primitive::Polytope(sides) => {
            sides.iter_mut().for_each(plane);
            Default::default()
        }
        Primitive::Half(side) => {
            plane(side);
            Default::default()
        }
        Primitive::Ellipsoid { centre, axes } => (vec![centre], axes.iter_mut().collect()),
        Primitive::Cone { base, height, axes, top } => {
            (vec![base], axes.iter_mut().chain(top).chain([height]).collect())
        }
        Primitive::Extrusion { base, height, axes, .. } => (vec![base], axes.iter_mut().chain([height]).collect()),
        Primitive::Particle { base, height: axis, .. } | Primitive::Torus { centre: base, axis, .. } => {
            (vec![base], vec![axis])
        }
        Primitive::ConicCylinder { base, height, breadth: across, .. }
        | Primitive::Dome { base, height, major: across, .. }
        | Primitive::Hyperboloid { base, height, major: across, .. }
        | Primitive::EllipticTorus { centre: base, axis: height, major: across, .. }
        | Primitive::Revolution { base, axis: height, radial: across, .. } => (vec![base], vec![height, across]),
        other => unimplemented!("{other:?}"),
    };
    points.into_iter().for_each(|point| *point = print(map.point(point)));
    vectors.into_iter().for_each(|vector| *vector = print(map.vector(vector)));
    primitive.into()
}

fn counts(model: &Model) -> Result<[usize; 5], String> {
    let evaluation = evaluation(model, DEFAULT_TOLERANCE);
    assert!(evaluation.snapped <= DEFAULT_TOLERANCE);
    let counts = evaluation.result.map_err(|error| error.to_string())?.counts();
    Ok([counts.solids, counts.shells, counts.faces, counts.edges, counts.vertices])
}

fn differences(seed: u64) -> Vec<String> {
    let mut dice =
        Dice::new(seed, [Dice::quadric, Dice::composite, Dice::torus, Dice::other_quartic][seed as usize % 4]);
    let leaves = dice.roll(2, 4);
    let upright = dice.tree(leaves, true);
    let axis = if dice.roll(0, 1) == 0 { [0.0, 0.0, 1.0] } else { from_fn(|_| dice.roll(1, 9).into()) };
    let degrees = [30.0, 45.0, f64::from(dice.roll(1, 99)) * 1.7][dice.roll(0, 2) as usize];
    let (turned, expected) = (upright.clone().placed(&turn(axis, degrees, [0.3, -1.7, TAU])), counts(&upright));
    let forms = [17, 9, 6].into_iter().flat_map(|digits| {
        [("matrices", turned.clone().rounded(digits)), ("numbers", baked(turned.clone(), digits as usize))]
            .map(|(form, model)| (format!("scene {seed}, {form} of {digits} digits"), counts(&model)))
    });
    forms
        .filter(|(_, found)| *found != expected)
        .map(|(name, found)| format!("{name}: {found:?} for {expected:?}"))
        .collect()
}

#[test]
fn degenerate_scenes_keep_their_counts() {
    let differences: Vec<_> = crate::lattice::seeds(0..32).into_par_iter().flat_map_iter(differences).collect();
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
fn every_fin_stays_tangent_to_its_disc() {
    let fin = |i: u8| block([292, -1, 0], [300, 1, 9]).placed(&turn([0.0, 0.0, 1.0], 18.0 * f64::from(i), [0.0; 3]));
    let upright = (0..7).map(fin).fold(rod([0, 0, 3], 2, 3, 292), |all, fin| all | fin);
    let turned = upright.clone().placed(&turn([1.0, 2.0, 3.0], 37.0, [11.3, -7.1, 5.9]));
    for model in [turned.clone().rounded(9), baked(turned.clone(), 17), turned, upright] {
        // Each fin has an edge along its line of contact, which splits its face and that of the disc.
        assert_eq!(counts(&model).map(|[solids, _, faces, ..]| [solids, faces]), Ok([8, 7 * 6 + 2 + 7]));
    }
}

#[test]
fn a_mesh_on_no_lattice_keeps_its_flat_facets() {
    let corner =
        |i: u8| vector([(TAU / 7.0 * f64::from(i % 7)).cos(), (TAU / 7.0 * f64::from(i % 7)).sin(), f64::from(i / 7)]);
    let sides = (0..7).flat_map(|i| [[i, (i + 1) % 7, i + 7], [(i + 1) % 7, (i + 1) % 7 + 7, i + 7]]);
    let ends = (1..6).flat_map(|i| [[0, i, i + 1], [7, i + 7, i + 8]]);
    let prism =
        Model::from(Primitive::Mesh { points: (0..14).map(corner).collect(), triangles: sides.chain(ends).collect() });
    for digits in [17, 9, 7] {
        let turned = baked(prism.clone().placed(&turn([1.0, 2.0, 3.0], 37.0, [0.0; 3])), digits);
        assert_eq!(counts(&turned), Ok([1, 1, 9, 21, 14]), "{digits} digits");
    }
}

#[test]
fn slopes_with_rounded_unit_normals_meet_in_the_corners_of_an_octahedron() {
    for (unit, offset) in [(0.57735, 11.547), (0.577_350_269_189_625_8, 11.547_005_383_792_516)] {
        let normal = |signs: u8| vector([0, 1, 2].map(|axis| if signs >> axis & 1 == 0 { unit } else { -unit }));
        let sides = (0..8).map(|signs| HalfSpace { normal: normal(signs), offset: exact(offset) });
        let inscribed = Model::from(Primitive::Polytope(sides.collect())) - block([-10, -10, -30], [10, 10, 30]);
        assert_eq!(counts(&inscribed), Ok([4, 4, 20, 32, 16]));
    }
}

#[test]
fn a_size_that_is_merely_near_a_short_number_is_kept() {
    for side in [10.0001, 10.000_123_456_789_123] {
        let model = block([0.0; 3], [side, 10.0, 10.0]) - ball([5, 5, 5], 3);
        let turned = baked(model.placed(&turn([1.0, 2.0, 3.0], 37.0, [0.0; 3])), 17);
        assert_close(Outcome::of(&turned, DEFAULT_TOLERANCE).unwrap().mass.volume, 100.0 * side - 18.0 * TAU);
    }
}
