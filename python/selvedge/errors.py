"""The exceptions that selvedge raises, and its warning."""


class Error(Exception):
    """The base of all the others."""


class InvalidError(Error, ValueError):
    """An argument describes no number, map, solid or problem, or is past a limit."""


class ReadError(Error):
    """A model, or an object in it, cannot be read."""


class UnboundedError(Error):
    """The solid reaches to infinity."""


class UnsupportedError(Error):
    """The shape holds a primitive that cannot be evaluated."""


class TimeLimitError(Error, TimeoutError):
    """The call's `timeout` passed."""


class MemoryLimitError(Error, MemoryError):
    """The process grew by more than the call's `memory`."""


class CancelledError(Error):
    """The call's `cancel` was set."""


class FailedError(Error):
    """No result passed the checks, or a solver reached a limit."""


class WriteError(Error, OSError):
    """A file was not written. One that was there before is unharmed."""


class RoundingWarning(UserWarning):
    """A solid in STEP has other edges, faces or shells than the exact one, or a conformal mesh has a warning."""
