//! What a boundary is: its sheets and its topology, with the rays and the checks that question it.

pub(crate) mod check;
pub(crate) mod flat;
pub(crate) mod rays;
pub(crate) mod sheet;
pub mod topology;
