//! What a body has of one surface.

use crate::prepare::draft::Rim;
use std::sync::Arc;

use selvedge_kernel::number::Sign;

use crate::geometry::space::{Bounds, Extent};
use crate::geometry::surface::Surface;

/// The part of a surface that touches a body.
#[derive(Debug)]
pub(crate) struct Patch {
    pub(crate) surface: usize,
    pub(crate) geometry: Arc<Surface>,
    /// The sign of its form on the side of the body.
    pub(super) inner: Sign,
    pub(crate) body: usize,
    /// Its face in the draft.
    pub(crate) index: u32,
    /// Whether it is a triangle that nothing cuts, or only a mark. It is then only a neighbour to others, and has no sheet.
    pub(crate) is_passed: bool,
    /// Whether its body is a half-space. Its polygon then only says where it matters, and no rim ends it.
    pub(super) is_endless: bool,
    /// For a convex polygon, the planes along its sides. Point `i` of the extent is on sides `i` and `i + 1`.
    pub(crate) rim: Rim,
    /// Absent for a half-space that has no polygon.
    pub(crate) extent: Option<Extent>,
}

impl Patch {
    /// Holds every point at which its body says that it touches.
    pub(crate) fn range(&self) -> &Bounds {
        if self.is_endless { &Bounds::ALL } else { self.bounds() }
    }

    pub(crate) fn bounds(&self) -> &Bounds {
        self.extent.as_ref().map_or(&Bounds::ALL, |extent| &extent.bounds)
    }
}
