//! Solids and plane figures that are made from others: hulls, sums, offsets, sweeps, shadows, plates, height
//! fields, voxels and the bounded parts of quadrics.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! Each construction gives a tree of primitives, so the evaluator stays the only Boolean engine for curves. Doubles
//! decide which pieces there are. The pieces then get rational numbers that make their joints exact: a tangent meets
//! its circle at a point that is exactly on both, though the angle between them may be 1e-10. What our surfaces cannot
//! bound is [`Error::NoCurvedForm`], and never an approximation.

mod angles;
mod bands;
mod boundary;
mod confine;
mod error;
mod extent;
mod figure;
mod grids;
mod hull;
mod numbers;
mod offset;
mod plate;
mod polygons;
mod shadow;
mod sketch;
mod sum;
mod sweep;

pub use confine::{Confined, confine, confine_together, has_quadrics, outline};
pub use error::{Error, Result};
pub use extent::bounds;
pub use figure::Figure;
pub use grids::{terrain, voxels};
pub use hull::{hull, plane_hull};
pub use numbers::{Vec3, decimal, polar};
pub use offset::{Corner, offset};
pub use plate::{Facet, plate};
pub use polygons::{area, fill_winding, nest, triangulate, triangulate_loops};
pub use shadow::{section, shadow};
pub use sum::{plane_sum, sum};
pub use sweep::{Turn, extrude, revolve, skin};
