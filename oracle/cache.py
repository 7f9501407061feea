"""Results that outlive a run: versioned, checksummed files that are replaced whole.

Runs never change a file in place, so concurrent ones need no lock. A file is one line,
`walkcheck <version> <sha256>`, then JSON. The checksum also covers the file's place in the cache,
so that a file moved to another model's folder is not believed.
"""

import json
import shutil
import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from walkcheck.oracle.model import Model, Query
from walkcheck.oracle.storage import cache_folder, write_atomically

VERSION = 1
SECTIONS = ("counts", "witnesses", "surveys", "certificates")
ENTRIES_PER_MODEL = 64
"""Past this many finished requests, the smallest are dropped."""


def digest(value: object) -> str:
    return sha256(repr(value).encode()).hexdigest()[:24]


class Cache:
    def __init__(self) -> None:
        self.root = cache_folder()
        self._warned = False

    def read(self, name: str) -> Any:
        """The stored value, or None if there is none that can be believed."""
        try:
            header, _, body = (self.root / name).read_bytes().decode().partition("\n")
        except (OSError, ValueError):
            return None
        return json.loads(body) if header == _header(name, body) else None

    def write(self, name: str, value: object) -> bool:
        """Whether it could be written."""
        body = json.dumps(value, separators=(",", ":"))
        try:
            write_atomically(self.root / name, f"{_header(name, body)}\n{body}")
        except OSError as error:
            if not self._warned:
                self._warned = True
                warnings.warn(f"cannot write to the cache {self.root}: {error.strerror}", stacklevel=2)
            return False
        return True

    def files(self, pattern: str) -> dict[str, int]:
        """Names and sizes, largest first."""
        sizes = {}
        with suppress(OSError):
            for path in self.root.glob(pattern):
                with suppress(OSError):  # another run may have just removed it
                    sizes[path.relative_to(self.root).as_posix()] = path.stat().st_size
        return dict(sorted(sizes.items(), key=lambda item: -item[1]))

    def clear(self) -> None:
        """Only walkcheck's own sections go: the folder may be one that holds other things."""
        for section in SECTIONS:
            if (folder := self.root / f"{section}-v{VERSION}").is_dir():
                shutil.rmtree(folder)

    def load_counts(self, model: Model, queries: Collection[Query]) -> dict[Query, int]:
        """Those of the exact counts that any earlier request has left."""
        found: dict[Query, int] = {}
        wanted = set(queries)
        for name in self.files(_counts_name(model, "exact", "*")):
            for length, end, count in (self.read(name) or {}).get("counts", ()):
                if (query := (length, tuple(end))) in wanted:
                    found[query] = int(count, 16)
            if len(found) == len(wanted):
                break
        return found

    def store_counts(self, model: Model, queries: list[Query], counts: list[int]) -> None:
        """Keep a finished request, in place of its pieces."""
        # Hexadecimal, as Python limits the length of decimal strings.
        rows = [[*query, f"{count:x}"] for query, count in zip(queries, counts, strict=True)]
        key, entry = digest(queries), {"model": str(model), "length": queries[-1][0], "counts": rows}
        if self.write(_counts_name(model, "exact", key), entry):
            self._remove(list(self.files(_counts_name(model, key, "*"))))
        self._remove(list(self.files(_counts_name(model, "exact", "*")))[ENTRIES_PER_MODEL:])

    def load_pieces(self, model: Model, queries: list[Query]) -> dict[int, list[int]]:
        """The residues that earlier runs of this very request have left, by modulus."""
        entries = map(self.read, self.files(_counts_name(model, digest(queries), "*")))
        return {modulus: row for entry in entries if entry for modulus, row in entry["residues"]}

    def longest_piece(self, model: Model) -> int:
        """The greatest length of any request that has left residues."""
        names = set(self.files(_counts_name(model, "*", "*"))) - set(
            self.files(_counts_name(model, "exact", "*"))
        )
        return max((entry["length"] for entry in map(self.read, names) if entry), default=0)

    def store_piece(self, model: Model, queries: list[Query], residues: dict[int, list[int]]) -> None:
        entry = {"model": str(model), "length": queries[-1][0], "residues": list(residues.items())}
        self.write(_counts_name(model, digest(queries), digest(list(residues))), entry)

    def count_entries(self) -> Iterator[Any]:
        """The content of each file of counts, or None for a damaged one."""
        return map(self.read, self.files(f"counts-v{VERSION}/*/*.json"))

    def _remove(self, names: list[str]) -> None:
        for name in names:
            with suppress(OSError):
                Path(self.root, name).unlink()


def _header(name: str, body: str) -> str:
    return f"walkcheck {VERSION} {sha256((name + body).encode()).hexdigest()}"


def _counts_name(model: Model, group: str, key: str) -> str:
    return f"counts-v{VERSION}/{digest(model.identity)}/{group}-{key}.json"
