//! The exact questions that degenerate input raises in space: is this the same point, and is it on that surface?

mod space_point;

pub use space_point::SpacePoint;
