//! Why a part has no boundary representation.

use selvedge_kernel::meter::Interrupt;

/// Why a part could not be evaluated, measured or meshed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The part reaches to infinity.
    #[error("the part is unbounded: intersect it with a bounded solid")]
    Unbounded,
    /// The part uses a solid that cannot be evaluated.
    #[error("{name}: solids of kind {kind} are not supported")]
    Unsupported {
        /// The primitive's name.
        name: String,
        /// The primitive's kind.
        kind: String,
    },
    /// The time limit passed.
    #[error("the time limit passed")]
    Timeout,
    /// No result passed the checks.
    #[error("{0}")]
    Failed(String),
}

impl From<Interrupt> for Error {
    fn from(interrupt: Interrupt) -> Self {
        match interrupt {
            Interrupt::Timeout => Self::Timeout,
            Interrupt::Fault(reason) => Self::Failed(reason),
        }
    }
}
