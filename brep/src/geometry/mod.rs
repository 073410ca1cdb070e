//! Surfaces, their charts, and certified bounds in space.

pub(crate) mod foci;
pub(crate) mod space;
pub(crate) mod surface;
pub(crate) mod triangles;
