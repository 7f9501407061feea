"""Writing where the user says. walkcheck replaces its own earlier output, and nothing else."""

import json
import os
import re
import tempfile
from collections.abc import Callable, Iterable, Mapping
from hashlib import sha256
from itertools import permutations
from pathlib import Path

from walkcheck.conjectures.files.text import FileError, read_text
from walkcheck.oracle.errors import InputError
from walkcheck.oracle.storage import write_atomically

Render = Callable[[], str]

# People edit conjecture files, LaTeX and Markdown. A checksum in a comment shows whether they have.
_SEALS = {
    "toml": "# walkcheck wrote this file, and may replace it until you edit it. Checksum {}\n",
    "latex": "% walkcheck wrote this file, and may replace it until you edit it. Checksum {}\n",
    "markdown": "\n<!-- walkcheck wrote this file, and may replace it until you edit it. Checksum {} -->\n",
}
_CHECKSUM = "([0-9a-f]{16})"
_JSON_KEYS = (
    {"results", "seed", "command", "cross_checks"},
    {"found", "outcome", "searches"},
    {"solutions", "complete", "evidence"},
    {"models", "ends"},
)
"""What marks the answer of `check`, `guess`, `hyper` and `survey`."""
_REPORT = re.compile(
    r"""
      \A\s* <!doctype\ html> .{0,600} <title>walkcheck:\ \d   # HTML, whose title is the tally
    | \A \#\ walkcheck\ report \n\n \*\*\d [^\n]* \.\*\*\     # Markdown with no seal, as from `to_markdown`
    """,
    re.VERBOSE | re.DOTALL,
)


def require_writable(paths: Iterable[Path], inputs: Iterable[Path] = ()) -> None:
    """Try the destinations before the run, so that a slip does not cost it."""
    paths, inputs = list(paths), list(inputs)
    for path in paths:
        try:
            _require_writable(path, inputs)
        except (OSError, ValueError, RuntimeError) as error:  # the last is a loop of links
            raise _unwritable(path, error) from None
    for path, other in permutations(paths, 2):
        if path.resolve() == other.resolve():
            raise InputError(f"two outputs go to the same place, {path}")
        if path.resolve() in other.resolve().parents:
            raise FileError(other, None, f"cannot be written, as {path} is to be a file")


def _require_writable(path: Path, inputs: list[Path]) -> None:
    if path.is_dir():
        raise FileError(path, None, "cannot be written, as it is a folder")
    if path.exists() and not os.access(path, os.W_OK):
        raise FileError(path, None, "cannot be written, as it is read-only")
    if path.exists() and not path.is_file():
        return  # a pipe or a device
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise FileError(path, None, "is an input of this command, and is left as it is; choose another name")
    _require_replaceable(path)
    folder = next(above for above in path.resolve().parents if above.exists())
    if not folder.is_dir():
        raise FileError(path, None, f"cannot be written, as {folder} is not a folder")
    # Permissions do not tell of a read-only or a full disk.
    with tempfile.TemporaryFile(dir=folder, buffering=0) as file:
        file.write(b"\n")


def write_all(outputs: Mapping[Path, tuple[str, Render]]) -> dict[Path, InputError]:
    """Write each file in its format, whatever becomes of the others. Return the failures."""
    failures: dict[Path, InputError] = {}
    for path, (format, render) in outputs.items():
        try:
            text = _sealed(render(), format)
            _require_replaceable(path)  # again, as the run may have been long
            write_atomically(path, text)
        except FileError as error:
            failures[path] = error
        except Exception as error:
            failures[path] = _unwritable(path, error)
    return failures


def _unwritable(path: Path, error: Exception) -> FileError:
    return FileError(path, None, f"cannot be written: {getattr(error, 'strerror', None) or repr(error)}")


def _require_replaceable(path: Path) -> None:
    if path.is_file() and path.stat().st_size and not _is_own(path):
        raise FileError(
            path,
            None,
            "exists already, and is not walkcheck's own unedited output, so it is left as it is;"
            " choose another name, or remove it",
        )


def _is_own(path: Path) -> bool:
    try:
        text = read_text(path)
    except FileError:
        return False
    for seal in _SEALS.values():
        if found := re.search(_CHECKSUM.join(map(re.escape, seal.strip().split("{}"))), text):
            return found[1] == _checksum(text.replace(found[0], "", 1))
    return bool(_REPORT.match(text)) or _is_own_json(text)


def _is_own_json(text: str) -> bool:
    try:
        data = json.loads(text, parse_int=str)
    except (ValueError, RecursionError):
        return False
    return isinstance(data, dict) and any(data.keys() >= {"format", *keys} for keys in _JSON_KEYS)


def _sealed(text: str, format: str) -> str:
    seal = _SEALS.get(format, "").format(_checksum(text))
    return seal + text if format == "toml" else text + seal


def _checksum(text: str) -> str:
    """Blind to what Git or an editor may do to line ends, and to the blank lines around a seal."""
    words = text.replace("\ufeff", "").split()
    return sha256(" ".join(words).encode(errors="replace")).hexdigest()[:16]
