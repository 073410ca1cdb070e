//! What a model is, whatever file it came from. It knows no format, and evaluates nothing.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! A reader gives a [`Graph`] of named objects, which share their members. An [`Assembly`] lists the parts under some
//! of them, and lowers each on demand to a [`csg::Csg`], the evaluator's input.

mod assembly;
pub mod boundary;
pub mod csg;
mod error;
pub mod graph;
pub mod limits;
pub mod parallel;
mod placement;
pub mod rounding;
pub mod zone;

pub use assembly::{
    Assembly, Census, Group, Grouping, Part, Placing, Selection, Suspect, Suspicion, combine, count_parts, gather,
    lower_objects, lower_whole, suspects,
};
pub use error::{Error, Place, Problem, Warning, quoted};
pub use graph::{Graph, Lowered};
pub use placement::Placement;
