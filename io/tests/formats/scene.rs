//! Builds Tcl databases, and lowers them to something that a test can compare.

use std::sync::Arc;

use rug::Rational;
use selvedge_model::csg::{Affine, Csg, Leaf, NodeId, Primitive, Vector};
use selvedge_model::{Assembly, Error, Graph, Lowered, Selection};

pub const BALL: &str = "put ball ell V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 1}\n";

pub fn parse(bytes: impl AsRef<[u8]>) -> Arc<Graph> {
    selvedge_io::parse("model", bytes.as_ref()).unwrap().into()
}

pub fn select(object: &str) -> Selection {
    Selection { objects: vec![object.into()], ..Selection::default() }
}

pub fn lower_all(database: &Arc<Graph>, selection: &Selection) -> Vec<Result<Lowered, Error>> {
    let assembly = Assembly::new(database, selection).unwrap();
    assembly.parts().iter().map(|part| assembly.lower(part)).collect()
}

/// The only part of an object.
pub fn lower(bytes: impl AsRef<[u8]>, object: &str) -> Result<Lowered, Error> {
    let [part] = lower_all(&parse(bytes), &select(object)).try_into().unwrap();
    part
}

/// The primitive that `put s DEFINITION` makes, or the notice that says why there is none.
pub fn primitive_at(tolerance: f64, definition: &str) -> Result<Primitive, String> {
    let selection = Selection { tolerance, ..select("s") };
    let Lowered { csg, warnings } = lower_all(&parse(format!("put s {definition}")), &selection).remove(0).unwrap();
    csg.leaves().first().map(|leaf| (*leaf.primitive).clone()).ok_or_else(|| warnings[0].message.clone())
}

pub fn primitive(definition: &str) -> Result<Primitive, String> {
    primitive_at(0.0005, definition)
}

pub fn region(name: &str, tree: &str) -> String {
    format!("put {name} comb region yes tree {{{tree}}}\n")
}

pub fn group(name: &str, tree: &str) -> String {
    format!("put {name} comb region no tree {{{tree}}}\n")
}

pub fn leaf_names(csg: &Csg) -> Vec<&str> {
    csg.leaves().iter().map(|leaf| &*leaf.name).collect()
}

/// Adds a unit ball that no matrix has moved.
pub fn add_ball(csg: &mut Csg, name: &str) -> NodeId {
    let ball = Primitive::Ellipsoid { centre: Vector::default(), axes: std::array::from_fn(Vector::axis) };
    csg.leaf(Leaf { name: name.into(), primitive: ball.into(), placement: Affine::identity().into() })
}

pub fn ratio(numerator: i32, denominator: i32) -> Rational {
    Rational::from((numerator, denominator))
}
