//! The library's one error type.

use std::io;
use std::path::{Path, PathBuf};

/// Why a call has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument describes no number, map or solid, or is past a limit.
    #[error("{0}")]
    Invalid(String),
    /// A model, or an object in it, cannot be read. The text names the file, the place and the cause.
    #[error("{0}")]
    Read(String),
    /// The solid reaches to infinity.
    #[error("{}", selvedge_brep::Error::Unbounded)]
    Unbounded,
    /// The shape holds a primitive that cannot be evaluated. The text names it.
    #[error("{0}")]
    Unsupported(String),
    /// The time limit passed.
    #[error("the time limit passed")]
    Timeout,
    /// The process grew by more than the limit on memory.
    #[error("the memory limit was passed")]
    OutOfMemory,
    /// The call's [`Canceller`](crate::Canceller) was used.
    #[error("the call was cancelled")]
    Cancelled,
    /// No result passed the checks.
    #[error("{0}")]
    Failed(String),
    /// A file was not written. One that was there before is unharmed.
    #[error("cannot write {}: {cause}", .path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The class of the fault.
        kind: io::ErrorKind,
        /// What went wrong.
        cause: String,
    },
}

/// A result of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

pub(crate) fn invalid(cause: impl Into<String>) -> Error {
    Error::Invalid(cause.into())
}

pub(crate) fn unreadable(error: selvedge_model::Error) -> Error {
    Error::Read(error.to_string())
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::Write { path: path.into(), kind: error.kind(), cause: error.to_string() }
}

/// `what` names the construction.
pub(crate) fn unconstructed(what: &str, error: selvedge_construct::Error) -> Error {
    match error {
        selvedge_construct::Error::NoCurvedForm(reason) => {
            Error::Unsupported(format!("the {what} cannot be made exactly: {reason}"))
        }
        selvedge_construct::Error::Failed(cause) => Error::Failed(format!("the {what} cannot be made: {cause}")),
    }
}

pub(crate) fn unimported(error: selvedge_import::Error) -> Error {
    match error {
        selvedge_import::Error::Unsupported(cause) => Error::Unsupported(cause),
        selvedge_import::Error::Broken(cause) => Error::Failed(cause),
    }
}

/// This is no `From`, which would make the evaluator's type public.
pub(crate) fn failure(error: selvedge_brep::Error) -> Error {
    match error {
        selvedge_brep::Error::Unbounded => Error::Unbounded,
        selvedge_brep::Error::Unsupported { .. } => Error::Unsupported(error.to_string()),
        selvedge_brep::Error::Timeout => Error::Timeout,
        selvedge_brep::Error::Failed(cause) => Error::Failed(cause),
    }
}
