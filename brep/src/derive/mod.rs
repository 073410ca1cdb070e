//! What is made from a finished boundary: measures, meshes, the rounded model and exact numbers.

pub(crate) mod course;
pub(crate) mod depth;
pub mod exact;
pub(crate) mod inspect;
pub(crate) mod measure;
pub(crate) mod mesh;
pub(crate) mod query;
pub mod rounded;
pub(crate) mod separator;
pub(crate) mod track;
