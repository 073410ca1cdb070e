//! The library's errors, as the exceptions of `selvedge/errors.py`.

use pyo3::PyErr;
use selvedge::Error;

mod exceptions {
    pyo3::import_exception!(selvedge.errors, CancelledError);
    pyo3::import_exception!(selvedge.errors, FailedError);
    pyo3::import_exception!(selvedge.errors, InvalidError);
    pyo3::import_exception!(selvedge.errors, MemoryLimitError);
    pyo3::import_exception!(selvedge.errors, ReadError);
    pyo3::import_exception!(selvedge.errors, TimeLimitError);
    pyo3::import_exception!(selvedge.errors, UnboundedError);
    pyo3::import_exception!(selvedge.errors, UnsupportedError);
    pyo3::import_exception!(selvedge.errors, WriteError);
}

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Invalid(_) => exceptions::InvalidError::new_err(message),
        Error::Read(_) => exceptions::ReadError::new_err(message),
        Error::Unbounded => exceptions::UnboundedError::new_err(message),
        Error::Unsupported(_) => exceptions::UnsupportedError::new_err(message),
        Error::Timeout => exceptions::TimeLimitError::new_err(message),
        Error::OutOfMemory => exceptions::MemoryLimitError::new_err(message),
        Error::Cancelled => exceptions::CancelledError::new_err(message),
        Error::Write { .. } => exceptions::WriteError::new_err(message),
        _ => exceptions::FailedError::new_err(message),
    }
}

pub fn invalid(cause: impl Into<String>) -> PyErr {
    raise(Error::Invalid(cause.into()))
}
