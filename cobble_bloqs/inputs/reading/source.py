"""A file's text, and errors that point into it."""

import codecs
import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.inputs.files import packing
from cobble_bloqs.inputs.files.kinds import foreign_kind
from cobble_bloqs.inputs.reading.quoting import with_cells_on_one_line
from cobble_bloqs.matrices.limits import MAX_FILE_BYTES, require_within
from cobble_bloqs.stored import Stored
from cobble_bloqs.support.caching import cached_property

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BINARY = (
    "This is not a text file, and no binary format that is read. Save the operator as text, CSV, "
    ".npy, MATLAB or HDF5."
)
# The names that an error lists.
MOST_LISTED = 40
_HEAD = 2**16
_ASCII = re.compile(r"[ -~\s]")
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")
# What word processors put in place of minus signs, spaces and line ends.
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2013\u2010\u2011\u2012\ufe63\uff0d", "-")
    | dict.fromkeys("\u00a0\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u2028\u2029\x85", "\n")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f", "")
)


class FileError(Stored, CobbleError):
    """An error whose message names its file already."""


class Source:
    """A file, with what the caller asked of it.

    Args:
        key: Which of its operators to read.
        reverse: Whether dense labels have qubit 0 last.
        data: The content, if it is not the file's own.
    """

    def __init__(self, path: Path, key: object, reverse: bool, data: bytes | None = None) -> None:
        self.path, self.key, self.reverse = path, key, reverse
        self.data = packing.unpacked(path.read_bytes()) if data is None else data
        # The declarations of the file around this text, and what `load` will warn of.
        self.around: list[Any] = []
        self.cautions: list[str] = []

    @property
    def suffix(self) -> str:
        """The suffix in lower case, without that of compression: `.csv` for `H.CSV.gz`."""
        path = Path(self.path.name.lower())
        return Path(path.stem).suffix if path.suffix in packing.SUFFIXES else path.suffix

    def part(self, name: str, data: bytes, around: list[Any]) -> "Source":
        """Text that is stored inside this file, and that `key` has picked."""
        part = Source(Path(f"{self.path}, in {name!r}"), None, self.reverse, data)
        part.around, part.cautions = around, self.cautions
        return part

    def head(self) -> "Source":
        """Its first lines, which tell the format of a file that is too long to search."""
        return Source(self.path, self.key, self.reverse, self.data[:_HEAD])

    def error(self, cause: str, line: int | None = None) -> FileError:
        return FileError(f"{self.path}{f', line {line}' if line else ''}: {cause}")

    def caution(self, cause: str) -> None:
        self.cautions.append(f"{self.path}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    @cached_property
    def text(self) -> str:
        text = self._decoded()
        text = text if text.isascii() else text.translate(_PLAIN)
        text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
        if "\0" in text:
            raise self.error(_BINARY, text.count("\n", 0, text.index("\0")) + 1)
        return with_cells_on_one_line(text.removesuffix("\x1a"))

    def _decoded(self) -> str:
        data = self.data
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
        if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 4:
            encoding = (
                "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
            )
            head = data[:200].decode(encoding, errors="replace")
            if 2 * len(_ASCII.findall(head)) < len(head):
                raise self.error(_BINARY)
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8":
                if data.startswith(b"\x80") or _CONTROL.search(data[:200].decode("latin-1")):
                    raise self.error(_BINARY) from error
                # Terms are ASCII in every code page, so only titles and comments can differ.
                return data.decode("cp1252", errors="replace")
            line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
            raise self.error(f"The {encoding} text is cut short or damaged.", line) from error

    def choose(self, names: list[str]) -> str:
        """The operator that `key` names, or the only one."""
        if self.key is None and len(names) == 1:
            return names[0]
        fitting = self.fitting(names)
        if self.key is not None and len(fitting) == 1:
            return fitting[0]
        raise self.unpicked(names)

    def unpicked(self, names: list[str]) -> FileError:
        choices = listed(names)
        if self.key is None:
            return self.error(
                f"It holds {len(names)} operators. Pick one with key: {choices}. If they are the "
                "parts of one, load each and combine them."
            )
        return self.error(f"The key {self.key!r} picks no single operator. It holds: {choices}.")

    def fitting(self, names: list[str]) -> list[str]:
        """The names that equal `key` or, failing that, end in it: `h` fits `data.h`."""
        wanted = str(self.key).lstrip(".")
        return [n for n in names if n == wanted] or [n for n in names if n.endswith(f".{wanted}")]

    def require_no_key(self) -> None:
        if self.key is not None:
            raise self.error(f"It holds one operator with no name, so drop the key {self.key!r}.")


@contextmanager
def opened(
    path: str | os.PathLike[str], key: object = None, reverse: bool = False
) -> Iterator[Source]:
    """A regular file within the size limit, unpacked. Every error in the block names it."""
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):
            raise CobbleError("This is not a regular file.")
        require_within(status.st_size, MAX_FILE_BYTES, "bytes")
        source = Source(Path(path), key, reverse)
        try:
            yield source
        except CobbleError as error:
            if not source.data.lstrip():
                raise source.error("The file is empty: no Pauli term and no matrix.", 1) from error
            if kind := foreign_kind(source.data):
                raise source.error(kind) from error
            raise
    except MemoryError as error:
        raise FileError(f"{path}: There is not enough memory to read it.") from error
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}.") from error
    except FileError:
        raise
    except CobbleError as error:
        raise FileError(f"{path}: {error}") from error


def listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:MOST_LISTED])) + (", …" if len(names) > MOST_LISTED else "")


def quoted(text: object) -> str:
    return repr(brief(str(text).strip(), 60))
