//! Files in and out: BRL-CAD databases become CSG trees, and solids become files.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! A [`Database`] holds a file's objects with their numbers as stored. An [`Assembly`] lists the parts under some of
//! them, and lowers each to the evaluator's input on demand.
//!
//! ```
//! use selvedge_io::{Assembly, Database, Selection};
//!
//! let text = "put ball sph V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 1}\nput ball.r comb region yes tree {l ball}";
//! let database = Database::parse("ball.asc", text.as_bytes())?;
//! let assembly = Assembly::new(&database, &Selection::default())?;
//! let part = &assembly.parts()[0];
//! assert_eq!(assembly.path(part), "/ball.r");
//! assert_eq!(assembly.lower(part)?.csg.leaves().len(), 1);
//! # Ok::<(), selvedge_io::Error>(())
//! ```

mod assembly;
mod database;
mod error;
mod limits;
mod lower;
mod number;
mod read;
mod write;

pub use assembly::{Assembly, Grouping, Lowered, Notice, Part, Selection};
pub use database::{Database, Entry, Identity};
pub use error::{Error, Place, Problem};
pub use limits::PLACEMENT_BITS;
pub use read::text::decode as decode_text;
pub use write::{
    Content, Document, Format, Group, Item, Mark, Need, Omission, PICTURE_ANGLE, Staged, Writer, abandon_staged_files,
    file_stems,
};
