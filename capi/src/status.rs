//! Status codes and their messages. Every function's body runs inside [`guard`].

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use selvedge::Error;

/// How a call ended. Later versions may add to these.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum Status {
    /// The results are written.
    Ok = 0,
    /// A pointer is null, or a value is out of its range.
    InvalidArgument = 1,
    /// A handle is 0, freed, or of another kind.
    InvalidHandle = 2,
    /// A model, or an object in it, cannot be read.
    Unreadable = 3,
    /// The solid reaches to infinity.
    Unbounded = 4,
    /// The shape holds a primitive that cannot be evaluated.
    Unsupported = 5,
    /// The time limit passed.
    Timeout = 6,
    /// The options were cancelled.
    Cancelled = 7,
    /// No result passed the checks.
    Failed = 8,
    /// A file was not written. One that was there before is unharmed.
    Unwritable = 9,
    /// The limit on memory was passed.
    OutOfMemory = 10,
}

pub struct Failure(pub Status, pub String);

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Invalid(_) => Status::InvalidArgument,
            Error::Read(_) => Status::Unreadable,
            Error::Unbounded => Status::Unbounded,
            Error::Unsupported(_) => Status::Unsupported,
            Error::Timeout => Status::Timeout,
            Error::OutOfMemory => Status::OutOfMemory,
            Error::Cancelled => Status::Cancelled,
            Error::Write { .. } => Status::Unwritable,
            _ => Status::Failed,
        };
        Self(status, error.to_string())
    }
}

pub fn invalid(cause: impl Into<String>) -> Failure {
    Failure(Status::InvalidArgument, cause.into())
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

pub fn guard(body: impl FnOnce() -> Outcome) -> Status {
    let panicked = |_| Err(Failure(Status::Failed, "internal error".into()));
    let Err(Failure(status, message)) = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked) else {
        return Status::Ok;
    };
    // A thread that is ending has no place for a message.
    let _ = MESSAGE.try_with(|kept| kept.replace(c_string(&message)));
    status
}

/// The cause of this thread's last failure. It is never null, and lasts until the thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn selvedge_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
