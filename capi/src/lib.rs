//! The C library. `cbindgen.toml` has the contract that all its functions share.

mod arguments;
mod audits;
mod batches;
mod conformal;
mod constructions;
mod degeneracies;
mod files;
mod handles;
mod masses;
mod models;
mod options;
mod readings;
mod rounded;
mod runtime;
mod selections;
mod shapes;
mod solids;
mod status;
mod topology;
