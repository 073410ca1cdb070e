//! Files in and out: models become graphs of objects, and solids become files.
//!
//! This crate is internal to `selvedge`, and may change in any release.
//!
//! ```
//! use selvedge_model::{Assembly, Selection};
//!
//! let text = "put ball sph V {0 0 0} A {1 0 0} B {0 1 0} C {0 0 1}\nput ball.r comb region yes tree {l ball}";
//! let graph = selvedge_io::parse("ball.asc", text.as_bytes())?.into();
//! let assembly = Assembly::new(&graph, &Selection::default())?;
//! let part = &assembly.parts()[0];
//! assert_eq!(assembly.path(part), "/ball.r");
//! assert_eq!(assembly.lower(part)?.csg.leaves().len(), 1);
//! # Ok::<(), selvedge_model::Error>(())
//! ```

mod read;
mod write;

pub use read::densities::{open_densities, parse_densities};
pub use read::text::decode as decode_text;
pub use read::{Reading, parse};
pub use write::drawing;
pub use write::{
    Camera, Content, Distinct, Document, Format, Item, Mark, Need, Omission, PICTURE_ANGLE, Sink, Staged, Writer,
    abandon_staged_files, file_stems, write_msh,
};
