"""How the engine becomes machine code, and how that code is kept between runs."""

from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from typing import Any

from numba import njit

Function = Callable[..., Any]

# Without reference counts: on short rows they cost more than the additions.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_FINGERPRINT = sha256(_SOURCES).hexdigest()[:16]


def compiled(function: Function) -> Function:
    """A function that Python calls. Its machine code is kept until any file of the engine changes.

    numba looks only at the function's own file, though the code also holds all that it calls.
    It files the code under the function's name, so that is where the other files are accounted for.
    """
    function.__qualname__ += f"_{_FINGERPRINT}"
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # nowhere to keep the machine code
        return njit(**_OPTIONS)(function)


def called(function: Function) -> Function:
    """A function that only compiled code calls."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """A step of a compiled function, which is merged into it and so costs no call."""
    return njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
