"""Compressed files, unpacked in memory and within the limit on a file's size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.matrices.limits import MAX_FILE_BYTES

SUFFIXES = (".gz", ".bz2", ".xz", ".zip")
_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\0": lzma.open,
}
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    OverflowError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
)
# Bytes unpacked at a time, and the compressed bytes that deflate cannot turn into many more.
_STEP, _DEFLATED_STEP = 2**22, 2**14
# A download may be compressed once more. An archive can also hold itself, without end.
_MOST_LAYERS = 2


def unpacked(data: bytes) -> bytes:
    """The content of gzip, bzip2, xz or a zip of one file. Other data is returned as it is."""
    try:
        for _ in range(_MOST_LAYERS):
            if (opener := _opener(data)) is None:
                break
            data = _within(partial(_pieces, opener, data), MAX_FILE_BYTES)
    except _DAMAGE as error:
        raise CobbleError(f"The compressed file is truncated or damaged: {error}.") from error
    return data


def inflated(data: memoryview, bytes_left: int) -> bytes:
    """A zlib stream's content, of at most `bytes_left` bytes."""

    def pieces() -> Iterator[bytes]:
        stream = zlib.decompressobj()
        for start in range(0, len(data), _DEFLATED_STEP):
            yield stream.decompress(data[start : start + _DEFLATED_STEP])
        if not stream.eof:
            raise zlib.error("a compressed element ends early")

    return _within(pieces, bytes_left)


def opened_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # `zipfile` puts no bound on what one read of the other methods gives.
    if {m.compress_type for m in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise CobbleError("This zip archive uses another method than deflate. Unpack it first.")
    return archive


def _within(pieces: Callable[[], Iterator[bytes]], bytes_left: int) -> bytes:
    """Measured before it is kept, so that a refusal takes no memory."""
    for piece in pieces():
        if (bytes_left := bytes_left - len(piece)) < 0:
            raise CobbleError(f"Unpacked, it is past the limit of {MAX_FILE_BYTES:,} bytes.")
    whole = io.BytesIO()
    whole.writelines(pieces())
    return whole.getvalue()


def _pieces(opener: Callable[[io.BytesIO], Any], data: bytes) -> Iterator[bytes]:
    with opener(io.BytesIO(data)) as stream:
        yield from iter(partial(stream.read, _STEP), b"")


def _opener(data: bytes) -> Callable[[io.BytesIO], Any] | None:
    if not data.startswith(b"PK\x03\x04"):
        return next((opener for mark, opener in _STREAMS.items() if re.match(mark, data)), None)
    archive = opened_zip(data)
    names = [n for n in archive.namelist() if not re.search(r"/$|^__MACOSX/|\.DS_Store$", n)]
    if len(names) != 1 or names[0].endswith(".npy"):
        return None
    return lambda _: archive.open(names[0])
