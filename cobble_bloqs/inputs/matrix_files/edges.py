"""Edge lists, as symmetric adjacency matrices: NetworkX's, SNAP's, and CSV with a header."""

import re
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.matrix_files.assembly import assembled
from cobble_bloqs.inputs.matrix_files.node_count import NodeCount, node_count
from cobble_bloqs.inputs.matrix_files.rows import (
    MOST_TITLES,
    SAMPLE_LINES,
    Line,
    cells_of,
    delimiter_of,
    is_value,
    lines_of,
    require_unaltered,
    value_of,
    words_of,
)
from cobble_bloqs.inputs.matrix_files.variables import may_alter
from cobble_bloqs.inputs.reading.fields import Role, role_of
from cobble_bloqs.inputs.reading.source import Source, listed, quoted
from cobble_bloqs.inputs.reading.terms import Numbers, is_string
from cobble_bloqs.matrices.general.general_matrix import general_matrix
from cobble_bloqs.matrices.limits import MAX_ENTRIES, require_matrix_size, require_within

_ENDS = [
    re.compile(rf"(?:{names})(?:_?node)?(?:_?id)?", re.I)
    for names in ("source|src|from|u|node_?[1a]", "target|dst|dest|destination|to|v|node_?[2b]")
]
# As SNAP and KONECT start their files.
_GRAPH_COMMENT = re.compile(
    r"^#.*(?:FromNodeId|Nodes: *\d+\s+Edges:)|^% *(?:a?sym|bip) \w+$", re.I | re.M
)
_COMMENTED_HEADER = re.compile(r"^[#%] *+((?:\w++[ \t,;]*+){2,3})$", re.M)
_COUNTS = re.compile(r"^#.*Nodes: *(\d{1,18})\s+Edges: *(\d{1,18})", re.I | re.M)
_DIRECTED = re.compile(
    r"^[#%] *(?:Directed graph(?!.*unordered)|asym\b)|[,;\t]Directed\b", re.I | re.M
)
# KONECT's two sets of nodes, each counted from 1; and the heads of lists of a matrix's entries.
_NO_GRAPH = re.compile(r"^% *bip\b|^# type: sparse|^[#% ]*rows?\W+col", re.I | re.M)
_HEADER_REACH = 4096
_NODE = r"\([^()]*+\)|[^\s,;:={}()\[\]]++"
_WITH_DICT = re.compile(rf"\s*+({_NODE})[\s,;]++({_NODE})[\s,;]++\{{\s*+((?:['\"].*)?)\}}[,;]*+")
_ITEM = re.compile(
    r"""(['"])([^'"]*+)\1\s*+:\s*+"""
    r"""((?:'[^']*+'|"[^"]*+"|\([^()]*+\)|\[[^\[\]]*+\]|[^,'"(\[{}])++)(?:,\s*+|$)"""
)
_NUMPY_SCALAR = re.compile(r"(?:np|numpy)\.\w+\((.*)\)")
_WHOLE = re.compile(r"([0-9]{1,18})(?:\.0*)?|[0-9]\.[0-9]+e\+[01][0-9]")
_WEIGHTS = ("weight", "weights", "w", "value")
_PASSED_OVER = ("id", "key", "label", "time", "timestamp")

# A line, two nodes, and the cell of the weight if there is one.
_Edge = tuple[int, str, str, str | None]


def recognizes(source: Source) -> bool:
    sample = _sample(source)
    if any(_WITH_DICT.fullmatch(line) for _, line in sample[:MOST_TITLES]) or _is_counted(source):
        return True
    header = _header(source, sample)
    is_marked = source.suffix in (".edgelist", ".edges") or _GRAPH_COMMENT.search(
        source.text, 0, _HEADER_REACH
    )
    if header is None and not is_marked:
        return False
    # A Hamiltonian on a graph may carry the same words. Nodes may be named x, y and z.
    strings = [sum(map(is_string, words_of(line))) for _, line in sample]
    if header is None or header not in sample:
        return not any(strings)
    rows = [words_of(line) for number, line in sample if number > header[0]]
    return not any(is_string(word) for row in rows for word in row[2:]) and (
        _ends(words_of(header[1])) == [0, 1] or not any(strings)
    )


def _lines(source: Source) -> Iterator[Line]:
    """Without a line near the top that counts the nodes."""
    lines = lines_of(source)
    top = list(islice(lines, MOST_TITLES))
    count = node_count(source)
    return chain((each for each in top if count is None or each[0] != count.line), lines)


def _sample(source: Source) -> list[Line]:
    return list(islice(_lines(source), SAMPLE_LINES))


def _is_counted(source: Source) -> bool:
    """Whether pairs of just so many nodes follow the count, and are no square under its size."""
    if (count := node_count(source)) is None:
        return False
    nodes, rows, width = set[str](), 0, 0
    for number, line in lines_of(source):
        if number > count.line:
            words = words_of(line)
            rows, width = rows + 1, len(words)
            if width not in (2, 3) or not "".join(words[:2]).isdecimal() or words[0] == words[1]:
                return False
            nodes.update(words[:2])
    is_full = len(nodes) == count.nodes and any(
        nodes == {str(k + first) for k in range(count.nodes)} for first in (0, 1)
    )
    return is_full and rows > 0 and not rows == width == count.nodes and not count.is_comment


def _ends(names: list[str]) -> list[int]:
    """The columns of the two nodes, or none."""
    found = [[k for k, name in enumerate(names) if end.fullmatch(name)] for end in _ENDS]
    return [each[0] for each in found] if all(found) else []


def _header(source: Source, sample: list[Line]) -> Line | None:
    """The line that names the columns, above the first edge. SNAP's is a comment."""
    comments = _COMMENTED_HEADER.finditer(source.text, 0, _HEADER_REACH)
    for number, line in sorted([*sample, *((source.line_at(m.start()), m[1]) for m in comments)]):
        words = words_of(line)
        if any(map(is_value, words[:1])):
            break
        if _ends(words) and not any(map(is_value, words)):
            return number, line
    return None


def read(source: Source, is_stated: bool = False) -> Encoding:
    """The adjacency matrix. If the caller has stated the format, directions are dropped."""
    require_within(source.text.count("\n"), MAX_ENTRIES, "lines of edges")
    sample = _sample(source)
    if found := _NO_GRAPH.search(source.text, 0, _HEADER_REACH):
        raise source.error(
            "These are the entries of a matrix, whose rows and columns are not one set of nodes. "
            "Save it as Matrix Market.",
            source.line_at(found.start()),
        )
    has_dicts = any(_WITH_DICT.fullmatch(line) for _, line in sample)
    header = None if has_dicts else _header(source, sample)
    count = node_count(source)
    if has_dicts:
        start = next(k for k, (_, line) in enumerate(sample) if "{" in line or line[0].isdigit())
    else:
        last_title = max(header[0] if header else 0, count.line if count else 0)
        start = sum(number <= last_title for number, _ in sample)
        start += 0 if header else _titles(sample[start:])
    require_unaltered(source, sample[:start])
    lines, delimiter = islice(_lines(source), start, None), " "
    if has_dicts:
        edges = list(_from_dicts(source, lines))
    else:
        delimiter = delimiter_of(sample[start:])
        if header is None and count is None:
            _require_no_counts(source, start, delimiter)
        title = None if header is None else header[1]
        edges = list(_from_cells(source, lines, delimiter, title))
    if not edges:
        raise source.error("It holds no edge.", 1)
    if header is None:
        _check_titles(source, sample[:start], edges)
    counts = _COUNTS.search(source.text, 0, _HEADER_REACH)
    if counts and len(edges) < int(counts[2]):
        raise source.error(f"The file is truncated: {len(edges):,} of {int(counts[2]):,} edges.")
    places = _places(source, edges, count)
    size = max(max(places.values()) + 1, int(counts[1]) if counts else 0)
    size = size if count is None else count.size(source, size, len(edges))
    require_matrix_size((size, size), len(edges))
    weights = _weights(source, edges, places, delimiter)
    one_way = any(pair[::-1] not in weights for pair in weights)
    if one_way and not is_stated and _DIRECTED.search(source.text, 0, _HEADER_REACH):
        raise source.error(
            'The graph is directed. To drop the directions, give format="edges" '
            "(--input-format edges). To keep them, save its matrix as Matrix Market."
        )
    once = {(i, j): w for (i, j), w in weights.items() if i >= j or (j, i) not in weights}
    rows, columns = np.array(list(once), np.int64).T
    entries = rows, columns, np.array(list(once.values()))
    return general_matrix(assembled(source, entries, (size, size), "symmetric"))


def _titles(sample: list[Line]) -> int:
    """The lines of words alone above nodes that are numbers."""
    rows = [words_of(line) for _, line in sample]
    first = next((k for k, row in enumerate(rows) if any(map(is_value, row[:1]))), 0)
    words = [word for row in rows[:first] for word in row[:2]]
    # Such a line may be an edge with a slip, or a header with the weight first.
    return 0 if any(is_value(word) or word.lower() in _WEIGHTS for word in words) else first


def _check_titles(source: Source, titles: list[Line], edges: list[_Edge]) -> None:
    """Where nodes have names, a title of two words looks like an edge."""
    if is_value(edges[0][1]):
        return
    later = {node for edge in edges[1:] for node in edge[1:3]}
    for number, line in titles:
        if len(words := words_of(line)) in (2, 3) and {*edges[0][1:3], *later} & {*words[:2]}:
            raise source.error(f"{quoted(line)} may be an edge. Start a title with #.", number)
    is_apart = later.isdisjoint(edges[0][1:3]) and len(later) < 2 * len(edges[1:])
    if is_apart and edges[0][3] is None:
        source.caution(f"Line {edges[0][0]} is read as an edge. If it is a title, start it with #.")


def _require_no_counts(source: Source, start: int, delimiter: str) -> None:
    """A first line of nodes and edges looks like an edge, but for counting what follows."""
    lines = islice(lines_of(source), start, None)
    number, first = next(lines, (1, ""))
    counts = cells_of(first, delimiter)
    if len(counts) not in (2, 3) or not all(re.fullmatch(r"[0-9]{1,18}", n) for n in counts):
        return
    ends = [cells_of(line, delimiter)[:2] for _, line in lines]
    nodes = {node for pair in ends for node in pair}
    if ends and len(ends) == int(counts[-1]) and int(counts[0]) >= len(nodes):
        raise source.error(
            f"{quoted(first)} may be an edge, or count the nodes and edges. If it counts them, "
            "keep the first number alone. If not, put the header 'source target' above it.",
            number,
        )


def _weight_name(source: Source, names: list[str], numeric: list[str], line: int) -> str | None:
    """The field that `key` names, or the weight. Any other number needs a key."""
    for name in names:
        if name != source.key and (may_alter(name) or role_of(name) is Role.IMAGINARY):
            raise source.error(f"{name!r} may change the weights. Work it in, and remove it.", line)
    if source.key is not None:
        if str(source.key) not in names:
            raise source.error(f"The key {source.key!r} is none of: {listed(names)}.", line)
        return str(source.key)
    found = next((name for usual in _WEIGHTS for name in names if name.lower() == usual), None)
    others = [name for name in numeric if name.lower() not in _PASSED_OVER]
    if found is None and others:
        raise source.error(f"No field is named weight. Pick one with key: {listed(others)}.", line)
    return found


def _from_dicts(source: Source, lines: Iterator[Line]) -> Iterator[_Edge]:
    for number, line in lines:
        found = _WITH_DICT.fullmatch(line)
        body, position, fields = found[3] if found else "", 0, {}
        while item := _ITEM.match(body, position):
            scalar = _NUMPY_SCALAR.fullmatch(value := item[3].strip())
            fields[item[2]], position = scalar[1] if scalar else value, item.end()
        if found is None or position < len(body):
            cause = f"{quoted(line)} is not an edge such as \"0 1 {{'weight': 0.5}}\"."
            raise source.error(cause, number)
        name = _weight_name(
            source, list(fields), [k for k in fields if is_value(fields[k])], number
        )
        yield number, found[1], found[2], None if name is None else fields[name]


def _from_cells(
    source: Source, lines: Iterator[Line], delimiter: str, header: str | None
) -> Iterator[_Edge]:
    rows = ((number, cells_of(line, delimiter)) for number, line in lines if line != header)
    if (first := next(rows, None)) is None:
        return
    if header is None:
        source.require_no_key()
        ends, width = [0, 1], min(max(len(first[1]), 2), 3)
        column, least = 2 if width == 3 else None, width
    else:
        names = cells_of(header, delimiter)
        if not _ends(names):
            names = words_of(header)
        ends, width = _ends(names), len(names)
        fields = {name: k for k, name in enumerate(names) if name and k not in ends}
        numeric = [name for name, k in fields.items() if any(map(is_value, first[1][k : k + 1]))]
        name = _weight_name(source, list(fields), numeric, first[0])
        column = None if name is None else fields[name]
        least = max(*ends, column or 0) + 1
    for number, cells in chain([first], rows):
        if not least <= len(cells) <= width or not all(cells[k] for k in ends):
            wanted = f"two nodes{' and a weight' * (column is not None)}"
            mend = (
                " Name more columns in a header." if len(cells) > width and header is None else ""
            )
            raise source.error(f"{quoted(delimiter.join(cells))} is not {wanted}.{mend}", number)
        yield number, cells[ends[0]], cells[ends[1]], None if column is None else cells[column]


def _places(source: Source, edges: list[_Edge], count: NodeCount | None) -> dict[str, int]:
    """Each node's row: its number, or for names the order in which they first appear."""
    lines: dict[str, int] = {}
    for number, first, second, _ in edges:
        lines.setdefault(first, number)
        lines.setdefault(second, number)
    whole = {n: int(float(n)) for n in lines if _WHOLE.fullmatch(n) and float(n).is_integer()}
    if len(whole) == len(lines):
        numbers = set(whole.values())
        from_one = min(numbers) == 1 and max(numbers) == len(numbers)
        from_one |= count is not None and min(numbers) > 0 and max(numbers) == count.nodes
        return {node: place - from_one for node, place in whole.items()}
    for node, number in lines.items():
        if node not in whole and (whole or is_value(node) and not node.isalpha()):
            raise source.error(
                f"{quoted(node)} is no node's number. Nodes are all whole numbers from 0 up, or "
                "all names. A header starts with source and target.",
                number,
            )
    return {node: place for place, node in enumerate(lines)}


def _weights(
    source: Source, edges: list[_Edge], places: dict[str, int], delimiter: str
) -> dict[tuple[int, int], float]:
    numbers, weights = Numbers(source), dict[tuple[int, int], float]()
    for line, first, second, cell in edges:
        weight = 1.0 if cell is None else value_of(source, numbers, cell, line, delimiter)
        pair, cause = (places[first], places[second]), None
        if weight.imag or not np.isfinite(weight.real):
            cause = "needs a finite, real weight"
        elif pair in weights:
            cause = "stands twice, and may count once or twice. List it once, with its whole weight"
        elif weights.get(pair[::-1], weight) != weight:
            cause = "has another weight the other way round. Save such a matrix as Matrix Market"
        if cause:
            raise source.error(f"The edge from {quoted(first)} to {quoted(second)} {cause}.", line)
        weights[pair] = weight.real
    numbers.finish()
    return weights
