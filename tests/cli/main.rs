//! Runs the `selvedge` binary on small models, as a user would.

mod algebra;
mod assemblies;
mod degeneracies;
mod eval;
mod files;
mod formats;
mod help;
mod ls;
mod refusals;
mod run;
mod solve;
