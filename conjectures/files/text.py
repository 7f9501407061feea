"""Text files as people save them. Every reader of the project decodes its input here."""

import codecs
from pathlib import Path

from walkcheck.oracle.errors import InputError

MAX_BYTES = 200_000_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_SIGNATURES = {
    b"version https://git-lfs": "a Git LFS pointer, not the file itself; fetch that with `git lfs pull`",
    b"PK\x03\x04": "a zip archive or a spreadsheet; save it as plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF, not plain text",
}


class FileError(InputError):
    """A fault in a file, at a line or in the whole of it.

    >>> print(FileError(Path("b.txt"), 7, "expected an index and a term"))
    b.txt:7: expected an index and a term
    """

    def __init__(self, path: Path, line: int | None, cause: str) -> None:
        super().__init__(f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}")
        self.path, self.line, self.cause = path, line, cause


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252. Lines end in \\n."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise FileError(path, None, f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > MAX_BYTES:
        raise FileError(path, None, f"is larger than the limit of {MAX_BYTES // 10**6} MB")
    for signature, what in _SIGNATURES.items():
        if data.removeprefix(codecs.BOM_UTF8).startswith(signature):
            raise FileError(path, None, f"is {what}")
    try:
        text = data.decode(
            encoding := _encoding(data), "walkcheck-legacy" if encoding == "utf-8" else "strict"
        )
    except UnicodeError as error:
        raise FileError(path, None, f"cannot be decoded ({error}); save it as UTF-8") from None
    text = text.replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in (text := text.rstrip("\0\x1a")):
        raise FileError(path, None, "is not a text file")
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Byte by byte, so that one stray byte does not garble a file that is otherwise UTF-8."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.start + 1].decode("cp1252", "replace"), error.start + 1


codecs.register_error("walkcheck-legacy", _as_windows_1252)
