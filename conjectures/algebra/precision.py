"""The one way to set FLINT's working precision and its cap on the length of series.

Both live in `flint.ctx`, which all threads share. So a thread holds a lock for as long as it relies on
them, and leaves them as it found them. Ball arithmetic belongs inside such a block, down to the last step.
"""

from threading import RLock

from flint import ctx

_LOCK = RLock()


class _Setting:
    """A class, as a generator would cost several times as much, and one is entered for each point."""

    __slots__ = ("_name", "_outer", "_value")

    def __init__(self, name: str, value: int) -> None:
        self._name, self._value = name, value

    def __enter__(self) -> None:
        _LOCK.acquire()
        try:
            self._outer = getattr(ctx, self._name)
            setattr(ctx, self._name, self._value)
        except BaseException:
            _LOCK.release()
            raise

    def __exit__(self, *_error: object) -> None:
        try:
            setattr(ctx, self._name, self._outer)
        finally:
            _LOCK.release()


def working_precision(bits: int) -> _Setting:
    """A block in which balls have this many bits. Blocks may be nested.

    >>> from flint import arb
    >>> with working_precision(200):
    ...     arb.pi().rel_accuracy_bits() > 190
    True
    """
    return _Setting("prec", bits)


def series_cap(terms: int) -> _Setting:
    """A block in which FLINT's series keep this many terms. Outside one it silently cuts them to ten."""
    return _Setting("cap", terms)


def current_precision() -> int:
    """The precision of this thread's innermost block, or else FLINT's own: never another thread's."""
    with _LOCK:
        return int(ctx.prec)
