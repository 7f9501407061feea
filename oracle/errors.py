"""The errors that bad input can cause. Anything else that escapes is a bug in walkcheck."""


class WalkcheckError(Exception):
    """The root of every error that walkcheck raises on purpose."""

    def __reduce__(self) -> tuple[object, ...]:
        # Python would call the class with the message alone, which a subclass may not accept.
        return _without_init, (type(self), *self.args), vars(self)


class InputError(WalkcheckError):
    """A file, an option or an argument is malformed."""


class LimitError(WalkcheckError):
    """The request is well formed, but past a documented limit."""


class Disagreement(WalkcheckError):
    """Two methods give different counts, so neither can be believed."""

    def __init__(self, mismatch: str) -> None:
        super().__init__(f"the oracle's methods disagree, which is a bug in walkcheck: {mismatch}")
        self.mismatch = mismatch


def _without_init(kind: type[WalkcheckError], *args: object) -> WalkcheckError:
    return kind.__new__(kind, *args)
