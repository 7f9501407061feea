"""The errors that bad input can cause. Anything else that escapes is a bug in walkcheck."""


class WalkcheckError(Exception):
    """The root of every error that walkcheck raises on purpose."""


class InputError(WalkcheckError):
    """A file, an option or an argument is malformed."""


class LimitError(WalkcheckError):
    """The request is well formed, but past a documented limit."""
