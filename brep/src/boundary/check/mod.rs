//! The checks that every result passes before it is handed over.

mod deep;
mod stops;
mod topology;
mod witness;

pub(crate) use deep::against_tree;
pub(crate) use topology::topology;
pub(crate) use witness::{FEW_LINES, MANY_LINES, witnesses};

use crate::Error;

/// A check that a result did not pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Defect {
    #[error("a loop does not close")]
    OpenLoop,
    #[error("the faces about an edge do not pair up in opposite directions")]
    UnpairedEdge,
    #[error("a shell has the Euler characteristic {0}")]
    Euler(i64),
    #[error("a face is not in exactly one shell of one solid")]
    Stray,
    #[error("the boundary and the tree disagree about a point")]
    WrongSide,
    #[error("an outer shell has a negative volume, or a void a positive one")]
    InsideOut,
}

impl From<Defect> for Error {
    fn from(defect: Defect) -> Self {
        Self::Failed(format!("the result failed its check: {defect}"))
    }
}

#[cfg(test)]
mod tests;
