//! A solid as a CAD kernel holds it: faces, edges and vertices in doubles, which only nearly meet.

mod algebraic;
mod geometry;
mod path;

pub use algebraic::{Algebraic, Terms};
pub use geometry::{Curve, Frame, Net, Spline, Surface, basis, breaks};
pub use path::{Path, Support};

/// A point or direction.
pub type Vec3 = nalgebra::Vector3<f64>;

/// A point of a surface's parameters.
pub type Vec2 = nalgebra::Vector2<f64>;

/// One connected solid. Its entities name each other by their places in the lists, and every such place exists.
#[derive(Clone, Debug, Default)]
pub struct Boundary {
    /// The faces of all its shells.
    pub faces: Vec<Face>,
    /// The edges.
    pub edges: Vec<Edge>,
    /// The vertices.
    pub vertices: Vec<Vec3>,
    /// The file that has it and its place in that, as messages give them.
    pub source: Option<String>,
}

/// A region of a surface.
#[derive(Clone, Debug)]
pub struct Face {
    /// The surface.
    pub support: Support,
    /// Whether the cross product of the surface's derivatives points out of the material.
    pub same_sense: bool,
    /// The edges of all its loops, each with whether the face is on its left when seen from outside.
    pub coedges: Vec<(usize, bool)>,
    /// 0 on the outer shell, and the number of its cavity otherwise.
    pub shell: usize,
    /// What its owner knows it by.
    pub tag: u64,
}

/// A piece of a curve.
#[derive(Clone, Debug)]
pub struct Edge {
    /// The curve.
    pub path: Path,
    /// The curve's parameters at the start and at the end. They may fall.
    pub range: [f64; 2],
    /// The vertices there, which may be the same.
    pub ends: [usize; 2],
}
