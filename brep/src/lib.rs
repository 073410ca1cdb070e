//! Exact evaluation of CSG trees into boundary representations.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! [`evaluate`] takes a [`Csg`](csg::Csg) to a checked [`Brep`], which can be measured and meshed.

mod check;
mod contact;
mod course;
mod draft;
mod error;
mod evaluate;
pub mod exact;
mod inspect;
mod locate;
mod measure;
mod mesh;
mod parallel;
mod rays;
pub mod rounded;
mod scene;
mod separator;
mod sheet;
mod snap;
mod space;
mod stitch;
mod surface;
pub mod topology;
mod track;

pub use contact::{Degeneracy, Detection, Kind as DegeneracyKind, degeneracies};
pub use error::Error;
pub use evaluate::{Evaluation, Options, Snapped, evaluate, evaluate_and_keep, evaluate_without_pruning, fault};
pub use inspect::SurfaceKind;
pub use locate::Location;
pub use measure::{MassErrors, MassProperties, Normals};
pub use mesh::{Detail, Mesh};
pub use parallel::lend_pool;
pub use selvedge_kernel::meter::{Meter, Rungs};
use selvedge_model::{Warning, csg};
pub use topology::{Brep, Counts};
