//! Exact evaluation of CSG trees into boundary representations.

pub mod csg;
