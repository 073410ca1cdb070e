//! Joins the pieces of the planes that have no chart into edges and polygons.

mod edges;
mod faces;
mod graph;
mod joints;
mod links;
mod loops;

pub(super) use edges::build as build_edges;
pub(super) use faces::build as build_faces;
pub(super) use graph::Graph;
pub(super) use joints::Joints;
pub(super) use links::Links;
