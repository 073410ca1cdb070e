//! Breaks a solid in each way, to see the checks fire.

use std::sync::Arc;

use rug::Rational;
use selvedge_kernel::meter::Meter;

use super::*;
use crate::Brep;
use crate::csg::{Affine, Csg, HalfSpace, Leaf, Primitive, Vector};
use crate::draft::Draft;
use crate::evaluate::boundary;
use crate::scene::Scene;

fn cube(size: i32) -> (Brep, Scene) {
    let side =
        |i: usize| HalfSpace { normal: &Vector::axis(i / 2) * &Rational::from([1, -1][i % 2]), offset: size.into() };
    let mut csg = Csg::default();
    csg.leaf(Leaf {
        name: "cube".into(),
        primitive: Arc::new(Primitive::Polytope((0..6).map(side).collect())),
        placement: Affine::identity(),
    });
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
