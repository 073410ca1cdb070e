//! What a body has of one surface.

use std::sync::Arc;

use crate::geometry::space::{Bounds, Extent};
use crate::geometry::surface::Surface;

/// The part of a surface that touches a body.
#[derive(Debug)]
pub(crate) struct Patch {
    pub(crate) surface: usize,
    pub(crate) geometry: Arc<Surface>,
    pub(crate) body: usize,
    /// Its literal, or its triangle.
    pub(super) index: usize,
    /// Absent for a half-space.
    pub(crate) extent: Option<Extent>,
}

impl Patch {
    pub(crate) fn bounds(&self) -> &Bounds {
        self.extent.as_ref().map_or(&Bounds::ALL, |extent| &extent.bounds)
    }
}
