//! Exact Booleans on curved solids: CSG trees in, boundary representations out.
//!
//! Shared faces, tangent contact and singular intersection curves are ordinary input. Once a tree is snapped, no
//! tolerance decides anything, and every result is checked before it is returned. Lengths are in millimetres.
//!
//! Depend on this crate with `default-features = false`, which leaves out the command line.
//!
//! # A tour
//!
//! ```
//! use selvedge::{Format, Location, Rational, Shape, SurfaceKind, Transform};
//! use std::f64::consts::PI;
//!
//! // Numbers are integers, floats, text or rationals. All are exact, and 0.1 means one tenth.
//! let block = Shape::cuboid([-2, -2, 0], [2, 2, 1])?.named("block");
//! let bore = Shape::cylinder([0, 0, 0], [0, 0, 1], 1.0)?.named("bore");
//! let ball = Shape::sphere(["0", "0", "1/2"], Rational::from((3, 2)))?.named("ball");
//!
//! // Any invertible affine map places a shape. This bore ends up tangent to a wall.
//! let bore = bore.transformed(&Transform::translation([1, 0, 0])?.then(&Transform::rotation([0, 0, 1], 90.0)?));
//!
//! // Combine with |, & and -, and evaluate.
//! let plate = (&block - &bore).evaluate()?;
//! assert!((plate.volume() - (16.0 - PI)).abs() < 1e-9);
//!
//! // Walk the boundary, and ask which primitive made a face.
//! let wall = plate.faces().find(|face| face.kind() == SurfaceKind::Cylinder).unwrap();
//! assert_eq!(wall.primitives().next().unwrap().name, "bore");
//! for coedge in wall.loops().flat_map(|ring| ring.coedges()) {
//!     assert!(coedge.edge().vertices().is_some());
//! }
//!
//! // Four faces meet along the line of tangency, and points are classified exactly.
//! assert!(plate.edges().any(|edge| edge.coedges().len() == 4));
//! assert_eq!(plate.classify([0.6, 0.2, 0.5])?, Location::Boundary);
//! assert_eq!(plate.classify(["0", "-1e-60", "1/2"])?, Location::Inside);
//!
//! // A result is an operand like any other, and loses nothing.
//! let hub = ((plate.shape() & ball) | Shape::torus([0, 0, 5], [0, 0, 1], 2, 1)?).evaluate()?;
//! assert_eq!(hub.bodies().len(), 2);
//!
//! // Get a vertex to any number of digits. One is at (1, 1, 0).
//! let digits: Vec<_> = hub.vertices().map(|vertex| vertex.decimals(30)).collect::<Result<_, _>>()?;
//! assert!(digits.iter().any(|[x, y, _]| x == "1.00000000000000000000000000000" && x == y));
//!
//! // Mesh it, and write it to memory or to a file.
//! assert!(hub.mesh()?.triangles.len() > 100);
//! assert!(hub.to_bytes(Format::Step)?.starts_with(b"ISO-10303-21;"));
//! hub.write(std::env::temp_dir().join("hub.glb"))?;
//! # Ok::<(), selvedge::Error>(())
//! ```
//!
//! # Long calls
//!
//! Each long call has a twin that ends in `_with` and takes [`Options`], which hold limits on time and memory, a
//! [`Canceller`] and a function that hears of [`Progress`]. The work runs on the current rayon pool, and its result does
//! not depend on the number of threads.
//!
//! ```
//! use selvedge::{Canceller, Error, Options, Shape};
//!
//! let canceller = Canceller::new();
//! let options = Options::new().canceller(canceller.clone()).on_progress(move |progress| {
//!     if progress.stage == "faces" {
//!         canceller.cancel();
//!     }
//! });
//! let ring = Shape::torus([0, 0, 0], [0, 0, 1], 100, 20)?;
//! let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
//! assert_eq!(pool.install(|| ring.evaluate_with(&options)).err(), Some(Error::Cancelled));
//! # Ok::<(), Error>(())
//! ```
//!
//! A job stops by unwinding, without a call to the panic hook. So a program must not be built with `panic = "abort"`.
//!
//! # Where next
//!
//! | To | See |
//! |---|---|
//! | Read a model, and choose its parts | [`Model`], [`Selection`] |
//! | Evaluate and write a whole assembly, as the command line does | [`Batch`] |
//! | Sum volumes, masses and inertias by region or material | [`Weighing`] |
//! | Find the overlaps and gaps of an assembly | [`Audit`] |
//! | Give neighbours shared faces, mesh them for a simulation, or find the part at a point | [`Conformal`] |
//! | Hand a solid to another kernel, with its curves and surfaces in doubles | [`rounded`] |
//! | Take another kernel's solid as an operand, and follow its faces | [`Shape::from_rounded`], [`Solid::history`] |
//! | Ask for a box, a distance, a ray's hits or a plane section | [`Solid::bounds`], [`Solid::nearest`], [`Solid::hits`], [`Solid::section`] |
//! | Write several solids to one file, with names and colours | [`Document`] |
//! | Make hulls, rounded solids and offset outlines | [`Shape::hull`], [`Shape::minkowski`], [`Profile::offset`] |
//! | Find where primitives touch or coincide | [`Shape::degeneracies`] |

mod audit;
mod batch;
mod conformal;
mod crew;
mod document;
mod error;
pub mod files;
mod flaw;
mod format;
#[cfg(feature = "harness")]
pub mod harness;
mod mass;
mod members;
mod model;
mod number;
mod options;
pub mod rounded;
mod shape;
mod solid;
mod transform;

pub use audit::{Audit, Verdict};
pub use batch::{Batch, Contents, Findings, Measures, Report, Rungs, Status, Written};
pub use conformal::{Conformal, ConformalMesh, MeshFace, Neighbour, SharedFace};
pub use document::{Document, Rounding};
pub use error::{Error, Result};
pub use flaw::{Flaw, FlawKind, Unchecked};
pub use format::Format;
pub use mass::{By, Densities, Total, Weighing};
pub use model::{Assembly, Boolean, Entry, Facets, Grouping, Model, Part, Reading, Selection};
pub use number::Number;
pub use options::{Canceller, OnOverlap, Options, Progress};
pub use rug::{Integer, Rational};
pub use selvedge_brep::{DegeneracyKind, Location, SurfaceKind};
pub use shape::{Corners, Degeneracy, Primitive, Profile, Shape};
pub use solid::{
    AlgebraicNumber, Body, Coedge, Descent, Edge, Face, Hit, Loop, Mesh, Nearest, Section, Shell, Solid, Source,
    Stroke, Vertex,
};
pub use transform::Transform;
