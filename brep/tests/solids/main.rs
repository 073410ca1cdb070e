//! Evaluates solids whose measures and counts are known, and random ones that must obey identities.

mod composites;
mod contacts;
mod crowds;
mod degeneracies;
mod edits;
mod folds;
mod importers;
mod lattice;
mod mating;
mod measures;
mod meshes;
mod model;
mod outcome;
mod planes;
mod primitives;
mod rounding;
mod snapping;
mod statuses;
mod turning;
mod winding;
