"""Comments, titles and headers, told apart from terms with a slip in them."""

from __future__ import annotations

import re

from cobble_bloqs.matrices.files.source import Source
from cobble_bloqs.matrices.files.terms import is_number, is_string, resembles_string

_CELL_ERROR = re.compile(r"#(?:N/A|VALUE!|REF!|DIV/0!|NAME\?|NUM!|NULL!)|####+(?=[,;\t][IXYZ])")
# A number after a Pauli string, or a signed or decimal one as the last cell.
_ENDS_LIKE_A_TERM = re.compile(
    r"[IXYZ]\d*[,;\t][-+]?\d*[.,]?\d|(?:[,;\t]\"?\d*[.,]\d+|(?<![eE]|\d)-\d*[.,]\d+)[\deE+-]*[\s,;\"]*$"
)
_COMMENT = re.compile(r"(?:#|//|^[ \t]*%)[^\n]*", re.MULTILINE)


def without_comments(source: Source) -> str:
    text = source.text
    if "#" not in text and "//" not in text and "%" not in text:
        return text
    for comment in _COMMENT.finditer(text):
        if _CELL_ERROR.match(comment[0]):
            cause = "A spreadsheet's error value stands in place of a cell."
            raise source.error(cause, source.line_at(comment.start()))
    return _COMMENT.sub("", text)


def is_title(line: str) -> bool:
    """Whether a line is prose or column names. In doubt it is not, so no term gets lost."""
    words = [word for word in re.split(r"[\s,;:*|\"'\[\]]+", line) if word]
    numbers = [word for word in words if is_number(word) or re.match(r"[-+(]*\d*\.\d", word)]
    strings = [
        word for word in words if is_string(word) or (word.isupper() and resembles_string(word))
    ]
    prose = len(words) - len(numbers) - len(strings)
    if words and words[0] in numbers and ("." in words[0] or strings):
        return False
    if _ENDS_LIKE_A_TERM.search(line):
        return False
    if any(map(is_string, words)) or (strings and numbers):
        return prose > 1 + len(strings) // 2
    return prose > 1 or not any(
        "." in word or len(words) > 2 or word == words[0] for word in numbers
    )
