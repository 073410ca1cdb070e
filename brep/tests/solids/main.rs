//! Evaluates solids whose measures and counts are known, and random ones that must obey identities.

mod lattice;
mod model;
mod outcome;
