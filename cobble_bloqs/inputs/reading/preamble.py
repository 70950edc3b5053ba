"""Comments, titles and headers, told apart from terms with a slip in them."""

import re

from cobble_bloqs.inputs.reading.quoting import QUOTED_CELL
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.inputs.reading.terms import NUMBER, is_number, is_string, resembles_string

_CELL_ERROR = re.compile(r"#(?:N/A|VALUE!|REF!|DIV/0!|NAME\?|NUM!|NULL!)|####+(?=[,;\t][IXYZ])")
# A number after a Pauli string, or a signed or decimal one as the last cell.
_ENDS_LIKE_A_TERM = re.compile(
    r"[IXYZ]\d*[,;\t][-+]?\d*[.,]?\d|(?:[,;\t]\"?\d*[.,]\d+|(?<![eE]|\d)-\d*[.,]\d+)[\deE+-]*[\s,;\"]*$"
)
_COMMENT = re.compile(r"(?:#|//|^[ \t]*%)[^\n]*", re.MULTILINE)
_CELL_OR_COMMENT = re.compile(rf"({QUOTED_CELL})|{_COMMENT.pattern}", re.MULTILINE)
_LABEL = re.compile(
    r"(?<![^\W_])(?:[IXYZ](?:_?\d++|\(\d++\))(?:[ *@]?[IXYZ](?:_?\d++|\(\d++\)))*+"
    r"|[IXYZ]++|[ixyz]{2,}+|(?:[xyz]\d++)++)(?![^\W_])"
)
# No coefficient is written with more characters, and a long title is not searched twice.
_LONGEST_NUMBER = 80
_NUMBER_BEFORE = re.compile(rf"(?<![\w.])({NUMBER})[\s,;:*|\"'\[(]*$")
_NUMBER_AFTER = re.compile(
    rf"[\s,;:=*|\"'\])]*+({NUMBER})(?![\w.])(?![ -]*(?:qubit|site|spin|term|x ?\d))"
)
_LOOSE_DECIMAL = re.compile(r"(?<![\w.=])(?<!= )(?<!=-)(?<!= -)\d*\.\d")
_MODEL = re.compile(
    r"[ -]*(?:model|chain|ladder|ring|lattice|hamiltonian|heisenberg|spin|magnet"
    r"|symmetr|taper|gauge)",
    re.IGNORECASE,
)
# Titles that look like terms. `hides_term` still refuses one whose label fits the file.
_STOCK_TITLE = re.compile(
    r"(?:(?:table|figure|section|appendix) [IVX]+|heisenberg [XYZ]{2,3} (?:19|20)\d\d)[\s.,;]*",
    re.IGNORECASE,
)
_CONSTANT_WITH_NUMBER = re.compile(
    r"(?:^\W*|[,;:=] *|\b(?:the|an?|plus|with|energy|overall|global) )"
    r"(?:identity|const|constant|offset|shift)\b(?: (?:term|energy|of|is|by))*\W+\d"
    r"|^\W*(?:identity|const|constant)\"?[,;\t]\W*$"
    r"|\boffset *[:=]\W*\d"
    r"|\d\W+(?:identity|const|constant|offset)\b"
    r"|\b(?:multipl|scal|divid)\w+ by\W+\d|\bunits of\W+(?:1e|10\^|0\.)",
    re.IGNORECASE,
)


def without_comments(source: Source) -> str:
    text = source.text
    if "#" not in text and "//" not in text and "%" not in text:
        return text
    for comment in _COMMENT.finditer(text):
        if _CELL_ERROR.match(comment[0]):
            cause = "A spreadsheet's error value stands in place of a cell."
            raise source.error(cause, source.line_at(comment.start()))
    return _CELL_OR_COMMENT.sub(r"\1", text) if '"' in text else _COMMENT.sub("", text)


def labels_in(line: str) -> str:
    return " ".join(_LABEL.findall(line))


def hides_term(title: str, width: int | None) -> bool:
    """Whether words hold a label with a number, or a constant, as "XX 2.0 exchange" does.

    Args:
        width: That of the file's dense labels, or None. A label that does not fit the file, as in
            "Heisenberg XXZ 8", needs a decimal number next to it to count.
    """
    has_decimal = _LOOSE_DECIMAL.search(title)
    for label in _LABEL.finditer(title):
        start, end = label.span()
        if _MODEL.match(title, end):
            continue
        before = _NUMBER_BEFORE.search(title, max(start - _LONGEST_NUMBER, 0), start)
        beside = [found[1] for found in (before, _NUMBER_AFTER.match(title, end)) if found]
        fits = len(label[0]) == width if label[0].isalpha() else width is None
        if any("." in number for number in beside):
            return True
        if fits and (beside or has_decimal):
            return True
    return bool(_CONSTANT_WITH_NUMBER.search(title))


def is_title(line: str) -> bool:
    """Whether a line is prose or column names. In doubt it is not, so no term gets lost."""
    if _STOCK_TITLE.fullmatch(line):
        return True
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
