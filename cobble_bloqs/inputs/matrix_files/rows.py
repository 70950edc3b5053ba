"""Lines of text as rows of cells, for dense matrices and edge lists."""

import csv
import re
from collections.abc import Iterable, Iterator

from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.matrix_files.variables import alters_a_matrix
from cobble_bloqs.inputs.reading.captions import declarations_in, declarations_in_comments
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import Numbers, is_number

Line = tuple[int, str]
# The lines from which a format and its delimiter are told.
SAMPLE_LINES = 40
# More lines of words above the numbers than this are another format's.
MOST_TITLES = 8

# A line up to its comment. A spreadsheet's #N/A and a quoted '#' start none.
_LINE = re.compile(
    r"^(?![ \t]*+%|[ \t,;|\"]*+$)(?:[^#/\n]++|/(?!/)|#(?=N/A|[A-Z/0]++[!?])|(?<=[\"',;])#(?! ))++",
    re.MULTILINE,
)
_EMPTY = re.compile(r"[\s,;|\"]*+|sep=.\s*+")
_WORD = re.compile(r"[^\s,;|:&\"]++")
_NO_VALUE = re.compile(
    r"[-+(]*+(?:nan|inf|infinity|n/?a|none|null)(?![a-z]{2}).*|#.*", re.IGNORECASE
)
_SPACED = re.compile(r"[^\s,+-] ++[^\s,]")
# Cells whose marks part nothing. pandas gives the second to an index that it read as a column.
_QUOTED = re.compile(r'"[^"]*"|Unnamed: \d+')


def lines_of(source: Source) -> Iterator[Line]:
    """The lines that are not empty, without their comments."""
    text, number, position = source.text, 1, 0
    for found in _LINE.finditer(text):
        number, position = number + text.count("\n", position, found.start()), found.start()
        if not _EMPTY.fullmatch(found[0]):
            yield number, found[0].rstrip()


def words_of(line: str) -> list[str]:
    """The first cells, whatever parts them."""
    return [found[0] for found, _ in zip(_WORD.finditer(line), range(SAMPLE_LINES), strict=False)]


def is_value(cell: str) -> bool:
    """Whether a cell is a number, or stands where one is missing."""
    return is_number(cell.replace("+-", "-")) or bool(_NO_VALUE.fullmatch(cell))


def delimiter_of(lines: Iterable[Line]) -> str:
    """A space stands for any blanks. A comma is the delimiter only if nothing else is."""
    bare = [_QUOTED.sub("0", line).strip(" \t;,") for _, line in lines]
    for mark in ";|&:\t":
        if any(mark in line for line in bare):
            if mark != "\t":
                return mark
            if not any(re.search(r",\s|\s,", line) for line in bare):
                return (
                    " "
                    if all("\t\t" not in line and _SPACED.search(line) for line in bare)
                    else mark
                )
    commas = [line for line in bare if "," in line]
    if commas and any(re.search(r",\s", line) or not _SPACED.search(line) for line in commas):
        return ","
    return " "


def cells_of(line: str, delimiter: str) -> list[str]:
    line = line.rstrip(" \t;,|")
    if delimiter == " ":
        return [cell.strip('"') for cell in line.split()]
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise CobbleError(f"{quoted(line)} is no row of CSV: {error}.") from error
    return [cell.strip() for cell in cells]


def value_of(source: Source, numbers: Numbers, cell: str, line: int, delimiter: str) -> complex:
    cell = cell.replace("+-", "-")  # Older NumPy writes (1+-2j).
    if not is_number(cell):
        what = quoted(cell) if cell else "An empty cell"
        raise source.error(f"{what} is not a finite number.", line)
    return numbers.read(cell, line, delimiter == ";")


def require_unaltered(source: Source, titles: list[Line]) -> None:
    """A scale or a shift in a title or a comment may have been applied, or not."""
    in_titles = [each for number, line in titles for each in declarations_in(line, number)]
    for each in (*declarations_in_comments(source), *in_titles):
        if alters_a_matrix(each.name, each.value):
            raise source.error(
                f"{each.name!r} = {each.value} may have been applied or not. Work it into the "
                "entries, and remove it."
            )
