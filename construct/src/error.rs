//! Why a construction has no result.

/// Why a construction has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The result is not bounded by surfaces that we can make, for this reason.
    #[error("{0}")]
    NoCurvedForm(&'static str),
    /// An operand has no boundary, or the work is past a limit.
    #[error("{0}")]
    Failed(String),
}

/// The result of a construction.
pub type Result<T> = std::result::Result<T, Error>;
