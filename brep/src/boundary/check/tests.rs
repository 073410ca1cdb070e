//! Breaks a solid in each way, to see the checks fire.

use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::meter::Meter;

use super::*;
use crate::Brep;
use crate::csg::{Affine, Csg, HalfSpace, Leaf, NodeId, Operator, Primitive, Vector};
use crate::evaluate::pipeline::boundary;
use crate::geometry::space::Bounds;
use crate::prepare::draft::Draft;
use crate::prepare::scene::Scene;

fn leaf(csg: &mut Csg, primitive: Primitive, x: i32) -> NodeId {
    let placement = Affine::translation(Vector::new(x, 0, 0));
    csg.leaf(Leaf { name: "leaf".into(), primitive: Arc::new(primitive), placement: placement.into() })
}

fn block(size: i32) -> Primitive {
    let side =
        |i: usize| HalfSpace { normal: &Vector::axis(i / 2) * &Rational::from([1, -1][i % 2]), offset: size.into() };
    Primitive::Polytope((0..6).map(side).collect())
}

/// Small solids of several kinds, about the origin.
fn specks() -> [Primitive; 3] {
    let ball = Primitive::Ellipsoid { centre: Vector::default(), axes: [0, 1, 2].map(Vector::axis) };
    let tube = Rational::from((1, 100));
    [block(1), ball, Primitive::Torus { centre: Vector::default(), axis: Vector::axis(2), radius: 1.into(), tube }]
}

/// A large cube, combined with a hundred specks in a row that starts at `first`. Body 0 is the cube.
fn row(operator: Operator, speck: &Primitive, first: i32) -> Draft {
    let mut csg = Csg::default();
    (0..100).fold(leaf(&mut csg, block(1000), 0), |all, index| {
        let speck = leaf(&mut csg, speck.clone(), first + 5 * index);
        csg.combine(operator, all, speck)
    });
    Draft::new(&csg, 0.0).unwrap()
}

/// The default check of a draft's boundary, before and after the shell of one of its leaves is lost.
fn check_without_shell(draft: Draft, leaf: usize) -> [Result<(), Defect>; 2] {
    let scene = Scene::new(draft);
    let mut brep = boundary(&scene).unwrap();
    let before = witnesses(&brep, &scene, FEW_LINES);
    brep.faces.retain(|_, face| face.primitives[..] != [leaf]);
    for cell in brep.sheets.iter_mut().flat_map(|charted| &mut Arc::get_mut(charted).unwrap().faces) {
        *cell = cell.filter(|&face| brep.faces.contains_key(face));
    }
    [before, witnesses(&brep, &scene, FEW_LINES)]
}

#[test]
fn one_lost_component_among_a_hundred_is_noticed() {
    for speck in specks() {
        assert_eq!(check_without_shell(row(Operator::Union, &speck, 2000), 37), [Ok(()), Err(Defect::WrongSide)]);
    }
}

#[test]
fn one_lost_void_among_a_hundred_is_noticed() {
    for speck in specks() {
        assert_eq!(check_without_shell(row(Operator::Difference, &speck, 0), 71), [Ok(()), Err(Defect::WrongSide)]);
    }
}

#[test]
fn a_box_that_is_too_small_misleads_the_evaluator_but_not_the_check() {
    // The box of one ball shrinks to a part of it that is outside the cube, so the dent that it makes is pruned away.
    let mut draft = row(Operator::Difference, &specks()[1], 505);
    let bounds = &mut draft.bodies[100].extent.as_mut().unwrap().bounds;
    *bounds = Bounds { low: [1000.5, -1.0, -1.0], ..*bounds };
    let scene = Scene::new(draft);
    let brep = boundary(&scene).unwrap();
    assert_eq!((brep.faces.len(), topology(&brep)), (6 + 99, Ok(())));
    assert_eq!(witnesses(&brep, &scene, FEW_LINES), Err(Defect::WrongSide));
}

#[test]
fn a_void_that_is_in_no_solid_is_stray() {
    let mut brep = boundary(&Scene::new(row(Operator::Difference, &block(1), 0))).unwrap();
    brep.solids.values_mut().for_each(|solid| solid.voids.truncate(99));
    assert_eq!(topology(&brep), Err(Defect::Stray));
}

fn cube(size: i32) -> (Brep, Scene) {
    let mut csg = Csg::default();
    leaf(&mut csg, block(size), 0);
    let scene = Scene::new(Draft::new(&csg, 0.0).unwrap());
    let brep = boundary(&scene).unwrap();
    assert_eq!((topology(&brep), against_tree(&brep, &scene)), (Ok(()), Ok(())));
    (brep, scene)
}

#[test]
fn coedges_out_of_order_open_a_loop() {
    let (mut brep, _) = cube(1);
    brep.faces.values_mut().next().unwrap().loops[0].coedges.swap(0, 1);
    assert_eq!(topology(&brep), Err(Defect::OpenLoop));
}

#[test]
fn a_reversed_face_unpairs_its_edges() {
    let (mut brep, _) = cube(1);
    let coedges = &mut brep.faces.values_mut().next().unwrap().loops[0].coedges;
    coedges.reverse();
    coedges.iter().for_each(|&coedge| brep.coedges[coedge].forward ^= true);
    assert_eq!(topology(&brep), Err(Defect::UnpairedEdge));
}

#[test]
fn a_shell_in_two_pieces_has_too_high_a_characteristic() {
    let (mut brep, _) = cube(1);
    let mut stray = brep.faces.values().next().unwrap().clone();
    stray.loops.clear();
    let stray = brep.faces.insert(stray);
    brep.shells.values_mut().next().unwrap().faces.push(stray);
    assert_eq!(topology(&brep), Err(Defect::Euler(4)));
}

#[test]
fn the_boundary_of_another_solid_fails_the_deep_check() {
    assert_eq!(against_tree(&cube(2).0, &cube(1).1), Err(Defect::WrongSide));
}

#[test]
fn an_outer_shell_taken_for_a_void_is_inside_out() {
    let (mut brep, _) = cube(1);
    brep.solids.values_mut().for_each(|solid| solid.voids.push(solid.outer));
    assert_eq!(brep.measure(&Meter::new(None)), Err(Defect::InsideOut.into()));
}
