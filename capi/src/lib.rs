//! The C library. `cbindgen.toml` has the contract that all its functions share.

mod arguments;
mod audits;
mod batches;
mod boundaries;
mod conformal;
mod constructions;
mod degeneracies;
mod files;
mod handles;
mod masses;
mod models;
mod options;
mod queries;
mod readings;
mod rounded;
mod runtime;
mod sections;
mod selections;
mod shapes;
mod solids;
mod status;
mod topology;
