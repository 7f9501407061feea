"""How large a series may be, and the ways in which a computation with series can stop."""

from walkcheck.oracle.errors import InputError

MAX_DEGREE = 100_000
MAX_BITS = 1 << 22
"""No number is larger: about 1.26 million digits."""
MAX_TOTAL_BITS = 1 << 30
"""For all coefficients together. FLINT cannot be interrupted, and a product of this size takes seconds."""


class SeriesError(InputError):
    """There is no series to return."""


class NoSuchSeries(SeriesError):
    """The result is not a series, or does not exist."""


class SeriesTooLarge(SeriesError):
    """The result would be past a limit."""


class NeedsOrder(Exception):
    """A series is too short to go on with."""


def require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise SeriesTooLarge(f"a series is limited to degree {MAX_DEGREE:,}")


def require_room(terms: float, height: float) -> None:
    """For this many coefficients of this many bits."""
    if height > MAX_BITS:
        raise SeriesTooLarge(
            f"a coefficient would have more than {int(MAX_BITS * 0.30103):,} digits, which is the limit"
        )
    if terms * height > MAX_TOTAL_BITS:
        raise SeriesTooLarge(
            f"this series would take more than {MAX_TOTAL_BITS >> 23} MB, which is the limit"
        )
