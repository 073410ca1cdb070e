//! Compares the closed forms with quadrature, face by face.

use std::array::from_fn;
use std::collections::HashMap;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rug::Rational;

use super::*;
use crate::csg::{Affine, Csg, HalfSpace, Leaf, Operator, Primitive, Vector};
use crate::{SurfaceKind, evaluate_with_charts};

fn point(random: &mut ChaCha8Rng, reach: i32) -> Vector {
    Vector(from_fn(|_| (random.random_range(-4 * reach..=4 * reach), 4).into()))
}

/// A ball, a rod, a frustum or a cone, which is round or a hair's breadth from it.
fn round_solid(random: &mut ChaCha8Rng, kind: usize) -> Primitive {
    let axis = |i: usize, length: i32| &Vector::axis(i) * &Rational::from(length);
    let hair = Rational::from((random.random_range(0..2), 10_000_000)) + 1u32;
    let axes = |radius: i32| [&axis(0, radius) * &hair, axis(1, radius)];
    let [x, y] = axes(3);
    match kind {
        0 => Primitive::Ellipsoid { centre: Vector::default(), axes: [x, y, axis(2, 3)] },
        _ => Primitive::Cone { base: axis(2, -4), height: axis(2, 8), axes: [x, y], top: axes([3, 2, 0][kind - 1]) },
    }
}

fn block(size: i32) -> Primitive {
    let side =
        |i: usize| HalfSpace { normal: &Vector::axis(i / 2) * &Rational::from([1, -1][i % 2]), offset: size.into() };
    Primitive::Polytope((0..6).map(side).collect())
}

/// A round solid with three blocks or balls about it. Blocks are upright, or tilted enough to cut a cone in an ellipse.
fn scene(random: &mut ChaCha8Rng, kind: usize) -> Brep {
    let mut csg = Csg::default();
    let whole = Affine { origin: point(random, 50), ..Affine::of_quaternion(&1.into(), &point(random, 1)) };
    let solid = round_solid(random, kind);
    let mut tree = csg.leaf(Leaf { name: "".into(), primitive: solid.clone().into(), placement: whole.clone().into() });
    for _ in 0..3 {
        let tilt = &point(random, 1) * &Rational::from((random.random_range(0..3), 8));
        let turn = Affine::of_quaternion(&1.into(), &tilt);
        let (primitive, own) = match kind {
            0 if random.random() => (solid.clone(), Affine::translation(point(random, 3))),
            0 | 1 => (block(random.random_range(2..5)), Affine { origin: point(random, 4), ..turn }),
            _ => {
                let end = Vector::new(0, 0, [-15, -14, 14, 15][random.random_range(0..4)]);
                (block(12), turn.after(&Affine::translation(end)))
            }
        };
        let leaf = csg.leaf(Leaf { name: "".into(), primitive: primitive.into(), placement: whole.after(&own).into() });
        tree = csg.combine([Operator::Union, Operator::Difference][random.random_range(0..2)], tree, leaf);
    }
    // Quadrature needs a chart on every face.
    evaluate_with_charts(&csg, 0.0, &Meter::new(None)).unwrap()
}

#[track_caller]
fn assert_agree(a: &Moments<Pair>, b: &Moments<Pair>) {
    let gap = *a + b.scaled((-1.0).into());
    assert!(gap.sizes() <= gap.error, "{a:?} is not {b:?}");
}

#[test]
fn closed_forms_agree_with_quadrature_within_their_errors() {
    let (mut random, mut found) = (ChaCha8Rng::seed_from_u64(3), HashMap::<_, usize>::new());
    for kind in (0..24).map(|index| index % 4) {
        let brep = scene(&mut random, kind);
        for faces in brep.shells.values().map(|shell| &shell.faces) {
            let origin = origin::of_shell(&brep, faces);
            for &id in faces {
                let Some(short) = closed::moments::<f64>(&brep, brep.own_part(id), &origin) else { continue };
                let long = closed::moments::<Pair>(&brep, brep.own_part(id), &origin).unwrap();
                assert_agree(&short, &long);
                assert_agree(&long, &face::moments::<f64>(&brep, brep.own_part(id), &origin, None));
                assert!(long.error[0] <= 1e-6 * long.values[0].size() && long.error[1] < 1e-20, "{long:?}");
                if !polygon::is_polygon(&brep, &brep.faces[id]) {
                    *found.entry(brep.surface_kind(id)).or_default() += 1;
                }
            }
        }
    }
    let kinds = [SurfaceKind::Plane, SurfaceKind::Ellipsoid, SurfaceKind::Cylinder, SurfaceKind::Cone];
    assert!(kinds.iter().all(|kind| found.get(kind) >= Some(&5)), "{found:?}");
}

#[test]
fn polygons_agree_with_quadrature_in_both_precisions() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    for kind in 0..4 {
        let brep = scene(&mut random, kind);
        for faces in brep.shells.values().map(|shell| &shell.faces) {
            let origin = origin::of_shell(&brep, faces);
            let (short, others) = polygon::moments::<f64>(&brep, faces, &origin);
            let (long, _) = polygon::moments::<Pair>(&brep, faces, &origin);
            let polygons = faces.iter().filter(|face| others.iter().all(|part| part.id != **face));
            assert_agree(&short, &long);
            assert_agree(
                &long,
                &polygons.map(|&id| face::moments::<f64>(&brep, brep.own_part(id), &origin, None)).sum(),
            );
        }
    }
}
