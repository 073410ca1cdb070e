//! Solids that a plane figure sweeps. A sweep of a Boolean is the Boolean of the sweeps, so each outline is swept alone.

mod extrusion;
mod revolution;
mod skin;

pub use extrusion::extrude;
pub use revolution::{Turn, revolve};
pub use skin::skin;
