"""OpenFermion's and HamLib's text: `0.5 [X0 Z1] + (0.25+0j) [Y2]`."""

from __future__ import annotations

import re

from cobble_bloqs.matrices.files.preamble import is_title, without_comments
from cobble_bloqs.matrices.files.source import Source, quoted
from cobble_bloqs.matrices.files.terms import FLAGS, NUMBER, STRING, Numbers, Terms
from cobble_bloqs.operators.encoding import Encoding

_TERM = re.compile(rf"(?:\+\s*+)?({NUMBER})[\s*]*+\[\s*+({STRING}|)\s*+\]\s*+", FLAGS)
_START = re.compile(r"[\d)ij.][ \t*]*+\n?[ \t]*+\[\s*+(?:\]|[a-z]?\d)", FLAGS)


def recognizes(source: Source) -> bool:
    return "[" in source.text and bool(_START.search(without_comments(source)))


def read(source: Source) -> Encoding:
    source.require_no_key()
    text = without_comments(source).rstrip()
    terms, numbers = Terms(source), Numbers(source)
    position, line = _past_titles(text)
    while position < len(text):
        term = _TERM.match(text, position)
        if term is None:
            raise _explain(source, text, position, line)
        terms.add(term[2], numbers.read(term[1], line), line)
        position, line = term.end(), line + term[0].count("\n")
    numbers.finish()
    return terms.program()


def _past_titles(text: str) -> tuple[int, int]:
    for line in re.finditer(r"(?:\w+Operator:)?[ \t]*+(.*)", text):
        if line[1] and (_START.search(line[1]) or not is_title(line[1])):
            return line.start(1), text.count("\n", 0, line.start(1)) + 1
    return len(text), 1


def _explain(source: Source, text: str, position: int, line: int) -> Exception:
    skipped = re.compile(r"\+?\s*").match(text, position)
    assert skipped is not None
    rest, line = text[skipped.end() :].partition("\n")[0], line + skipped[0].count("\n")
    if "]" not in text[position:]:
        return source.error(f"The file is truncated: it ends in {quoted(text[position:])}.", line)
    if re.search(r"\[\s*\d", rest):
        return source.error("This is a fermionic term. Map the operator to qubits first.", line)
    return source.error(f"{quoted(rest)} is not a term such as '0.5 [X0 Z1]'.", line)
