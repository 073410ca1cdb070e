//! From a scene to its boundary, its contacts, or the place of a point.

pub(crate) mod contact;
mod edit;
pub(crate) mod locate;
pub(crate) mod partition;
pub(crate) mod pipeline;
pub(crate) mod stitch;
