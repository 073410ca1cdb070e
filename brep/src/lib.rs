//! Exact evaluation of CSG trees into boundary representations.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! [`evaluate()`] takes a [`Csg`](csg::Csg) to a checked [`Brep`], which can be measured and meshed.
//!
//! Each room uses only those before it: `geometry`, `prepare`, `boundary`, `evaluate`, `derive`.

mod boundary;
mod derive;
mod error;
mod evaluate;
mod geometry;

mod prepare;

pub use boundary::topology::{self, Brep, Counts};
pub use derive::depth::Core;
pub use derive::inspect::SurfaceKind;
pub use derive::measure::{MassErrors, MassProperties, Normals};
pub use derive::mesh::{Detail, Interface, Mesh, SharedMesh};
pub use derive::query::{Foot, Passage};
pub use derive::{exact, rounded};
pub use error::Error;
pub use evaluate::contact::{Degeneracy, Detection, Kind as DegeneracyKind, degeneracies};
pub use evaluate::locate::Location;
pub use evaluate::partition::{Partition, remainder};
pub use evaluate::pipeline::{
    Evaluation, Options, Snapped, evaluate, evaluate_and_keep, evaluate_with_charts, evaluate_without_pruning, fault,
    rough_box,
};
pub use geometry::space::{Boxes, generic_direction};
pub use prepare::boxed::{BoxedTree, Corners, meeting_boxes};

pub use prepare::draft::{lack_of, sew};
pub use selvedge_kernel::meter::{Meter, Rungs};
use selvedge_model::{Warning, csg, parallel};
