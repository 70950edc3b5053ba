"""Counts of a long text's terms, taken from its bytes without parsing it.

Each gives a growing count after each piece, so that the caller can stop at a limit.
"""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cobble_bloqs.inputs.reading.terms import MAX_LADDERS
from cobble_bloqs.matrices.limits import MAX_JSON_DEPTH

# Fewer bytes than the limit on terms, so a list that starts and ends in one piece is within it.
_PIECE = 2**18
_COMMENT = re.compile(rb"(?:#|//|%)[^\n\r]*+")
# One kind of line end, and one of bracket.
_PLAIN = bytes.maketrans(b"\r({)}", b"\n[[]]")
_LADDERS = re.compile(rb"\[([\d^\s]*+)\]")
_LABEL = re.compile(rb"(?<![a-zA-Z])[IXYZ]++(?![a-zA-Z])")


def _pieces(data: bytes, plain: bytes | None = _PLAIN) -> Iterator[bytes]:
    """Cut outside comments and escapes, without the zeros of UTF-16."""
    start = 0
    while start < len(data):
        end = start + _PIECE
        end = data.rfind(b"\n", start, end) + 1 or data.rfind(b",", start, end) + 1 or end
        yield data[start:end].translate(plain, b"\0")
        start = end


def items_of_lists(data: bytes) -> Iterator[int]:
    """The items of the longest list or dict that is open, in JSON or Python."""
    middle = data[len(data) // 2 :][:_PIECE]
    quote = max(b"\"'", key=middle.count)
    others = bytes(set(range(256)) - {quote, *b"[],"})
    commas = np.zeros(MAX_JSON_DEPTH + 1, int)  # For each depth.
    depth = quotes = 0
    for piece in _pieces(data):
        if b"\\" in piece:
            piece = re.sub(rb"\\.", b"", piece)
        marks = np.frombuffer(piece.translate(None, others).replace(bytes([quote] * 2), b""), "u1")
        if quotes or (marks == quote).any():
            inside = (quotes + np.cumsum(marks == quote)) % 2
            marks, quotes = marks[inside == 0], int(inside[-1]) if len(inside) else quotes
        steps = (marks == ord("[")).astype(np.int32) - (marks == ord("]"))
        depths = np.append(depth, depth + np.cumsum(steps)).clip(0, MAX_JSON_DEPTH)
        is_comma = np.append(False, marks == ord(","))
        # The lists that were open as the piece began, and then those that are open as it ends.
        old = depths[is_comma & (depths == np.minimum.accumulate(depths))]
        commas += np.bincount(old, minlength=len(commas))
        yield int(commas[1:].max()) + 1
        new = depths[is_comma & (depths == np.minimum.accumulate(depths[::-1])[::-1])]
        closed, depth = int(depths.min()) + 1, int(depths[-1])
        commas[closed:] = np.bincount(new, minlength=len(commas))[closed:]


def mapped_strings(data: bytes) -> Iterator[int]:
    """The Pauli strings of OpenFermion's ladder operators: 2ᵏ for a term on k modes."""
    count = 0
    for piece in _pieces(data, None):
        for ladders, terms in Counter(_LADDERS.findall(_bare(piece))).items():
            count += terms << min(len(set(ladders.replace(b"^", b" ").split())), MAX_LADDERS)
        yield count


def _bare(piece: bytes) -> bytes:
    return _COMMENT.sub(b"", piece) if any(mark in piece for mark in b"#/%") else piece


def pauli_strings(data: bytes) -> Iterator[int]:
    """The runs of Pauli letters, as coefficients and signs part them. A table has one a row."""
    middle = _bare(next(_pieces(data[len(data) // 2 :][:_PIECE])))
    i, x = b"IX" if _LABEL.search(middle) or b"Pauli" in middle else b"ix"
    is_table = 0 < middle.count(b"\n") <= sum(map(middle.count, b",;\t|")) + 1
    is_table &= not re.search(rb"[+-] ", middle)
    count, was_letter, before = 0, False, b"  "
    for piece in _pieces(data):
        bare = _bare(piece)
        codes = np.frombuffer(before + bare, "u1")
        is_digit = codes - ord("0") < 10
        is_word = ((codes | 32) - ord("a") < 26) | (codes == ord("_"))
        # The qubits in X0, X_0, X(0) and X(wires=[0]) are no coefficients.
        is_call = (codes[1:-1] == ord("[")) & (is_word[:-2] | (codes[:-2] == ord("=")))
        parts = is_digit[2:] & ~(is_digit[1:-1] | is_word[1:-1] | is_call)
        codes, before = codes[2:], (before + bare)[-2:]
        parts |= (codes == ord("+")) | (codes == ord("-"))
        is_letter = (codes == i) | (codes - x < 3)
        runs, was_letter = _runs(is_letter, parts, was_letter)
        count += min(runs, _runs(is_letter, codes == ord("\n"), False)[0]) if is_table else runs
        yield count


def _runs(is_letter: np.ndarray, parts: np.ndarray, was_letter: bool) -> tuple[int, bool]:
    """How many runs start, and whether the last is still open."""
    starts = np.append(is_letter[:1], is_letter[1:] & ~is_letter[:-1])
    events = np.append(was_letter, is_letter[starts | parts])
    return int(np.count_nonzero(events[1:] & ~events[:-1])), bool(events[-1])
