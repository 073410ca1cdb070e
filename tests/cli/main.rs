//! Runs the `selvedge` binary on small models, as a user would.

mod algebra;
mod assemblies;
mod choosing;
mod degeneracies;
mod driver;
mod eval;
mod files;
mod formats;
mod gdml;
mod hard;
mod help;
mod large;
mod limits;
mod ls;
mod mass;
mod mcnp;
mod meshes;
mod openmc;
mod openscad;
mod overlaps;
mod refusals;
mod run;
mod solids;
mod solve;
mod stored;
