//! Parts that have no boundary representation say why.

use std::time::Duration;

use selvedge_brep::{Error, Meter, Options, evaluate};
use selvedge_model::csg::{Affine, Csg, Leaf, Operator, Primitive};

use crate::model::*;
use crate::outcome::{assert_solid, evaluation};

const EXACT: Options = Options { tolerance: 0.0, verify: false };

#[test]
fn half_spaces_are_bounded_only_if_they_close() {
    let corner = half([-1, 0, 0], 0) & half([0, -1, 0], 0) & half([0, 0, -1], 0);
    assert_eq!(evaluation(&corner, 0.0).result.unwrap_err(), Error::Unbounded);
    assert_eq!(evaluation(&(half([0, 0, 1], 0) - ball([0; 3], 1)), 0.0).result.unwrap_err(), Error::Unbounded);
    assert_solid(corner & half([1, 1, 1], 6000), [1, 1, 4, 6, 4], 36e9);
    assert_solid(half([0, 0, 1], 0) - half([0, 0, 1], 1), [0; 5], 0.0);
}

#[test]
fn an_unsupported_solid_is_named_even_where_it_cuts_nothing() {
    let model = ball([0; 3], 1) - Primitive::Unsupported("nmg".into()).into();
    assert_eq!(
        evaluation(&model, 0.0).result.unwrap_err(),
        Error::Unsupported { name: "s1".into(), kind: "nmg".into() }
    );
}

#[test]
fn an_invalid_primitive_is_empty_with_a_warning() {
    let result = evaluation(&(block([0; 3], [1; 3]) | ball([0; 3], 0)), 0.0);
    assert_eq!(result.result.unwrap().counts().faces, 6);
    assert!(matches!(&result.warnings[..], [warning] if warning.invalid && warning.message.starts_with("s1 is empty")));
}

#[test]
fn a_time_limit_that_has_passed_stops_the_part() {
    assert_eq!(
        evaluate(&ball([0; 3], 1).csg(), &EXACT, &Meter::new(Some(Duration::ZERO))).result.unwrap_err(),
        Error::Timeout
    );
}

#[test]
fn a_long_chain_of_unions_with_many_copies_of_each_cube() {
    let Model::Leaf(cube, _) = block([0; 3], [1; 3]) else { unreachable!() };
    let mut csg = Csg::default();
    let mut root = csg.empty();
    for link in 0..20_000 {
        let placement = Affine::translation(vector([link % 20 * 2, link / 20 % 10, 0]));
        let leaf = csg.leaf(Leaf { name: "cube".into(), primitive: cube.clone(), placement: placement.into() });
        root = csg.combine(Operator::Union, root, leaf);
    }
    let counts =
        evaluate(&csg, &Options { tolerance: 0.0005, verify: true }, &Meter::new(None)).result.unwrap().counts();
    assert_eq!((counts.solids, counts.faces), (20, 120));
}

#[test]
fn operators_may_alternate_to_any_depth() {
    let Model::Leaf(cube, _) = block([0; 3], [1; 3]) else { unreachable!() };
    let mut csg = Csg::default();
    let mut root = csg.leaf(Leaf { name: "cube".into(), primitive: cube, placement: Affine::identity().into() });
    for level in 0..100_000 {
        let nothing = csg.empty();
        root = csg.combine([Operator::Union, Operator::Difference][level % 2], root, nothing);
    }
    assert_eq!(evaluate(&csg, &Options { verify: true, ..EXACT }, &Meter::new(None)).result.unwrap().counts().faces, 6);
}
