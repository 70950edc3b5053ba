"""Text that holds an operator's terms, in whichever notation."""

import re
from collections.abc import Iterator
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.formats import bracketed, json_terms, lines
from cobble_bloqs.inputs.notations import literals
from cobble_bloqs.inputs.notations.opening import Opening
from cobble_bloqs.inputs.notations.sums import Expression
from cobble_bloqs.inputs.reading.captions import declarations_in_comments
from cobble_bloqs.inputs.reading.declarations import apply_declarations
from cobble_bloqs.inputs.reading.json_text import JsonText
from cobble_bloqs.inputs.reading.source import Source
from cobble_bloqs.inputs.reading.term_count import items_of_lists, mapped_strings, pauli_strings
from cobble_bloqs.matrices.limits import MAX_ENTRIES, MAX_TERMS, require_within

# What Python writes, and JSON does not have outside its strings.
_PYTHON = re.compile(r"['(]|\b(?:True|False|None)\b|[\d.]j|\d\.(?!\d)|(?<!\d)\.\d|\{\s*+\d")
_PAULI_IN_BRACKETS = re.compile(r"\[\s*+[IXYZixyz]\d|wires")


def read(source: Source) -> Encoding:
    if json_terms.recognizes(source):
        try:
            text = JsonText(source)
        except CobbleError:
            is_python = _PYTHON.search(re.sub(r'"[^"\n]*+"?|(?://|#)[^\n]*+', "", source.text))
            if not is_python:
                raise
            if opening := literals.find(source):
                return _read_literal(source, opening)
            raise
        return json_terms.read(source, text)
    if bracketed.recognizes(source):
        return bracketed.read(source)
    if opening := literals.find(source):
        return _read_literal(source, opening)
    return _read_lines_or_sum(source)


def require_few_terms(source: Source) -> None:
    """Refuse a text that is past the limit before any time or memory goes into reading it."""
    data, head = source.data, source.head()
    if len(data) <= MAX_TERMS:
        return
    is_data = json_terms.recognizes(head) or literals.find(head) or '"cirq_type"' in head.text
    counts: list[Iterator[int]] = []
    if is_data:
        require_within(data.count(b","), MAX_ENTRIES, "values")
    elif source.key is None:  # Otherwise the rows may be those of several operators.
        has_ladders = bracketed.recognizes(head) and not _PAULI_IN_BRACKETS.search(head.text)
        counts.append(mapped_strings(data) if has_ladders else pauli_strings(data))
    if is_data or data[-100:].rstrip(b" \t\r\n\0;").endswith(b")"):
        counts.append(items_of_lists(data))
    if any(count > MAX_TERMS for each in counts for count in each):
        raise source.error(f"The terms are past the limit of {MAX_TERMS:,}.")


def _read_literal(source: Source, opening: Opening) -> Encoding:
    text = JsonText(source, literals.as_json(source, opening.position))
    stated = [*declarations_in_comments(source), *opening.declarations]
    titles = [each._replace(place=None) for each in stated]
    if terms := literals.fermions(source, text):
        apply_declarations(terms, titles)
        return terms.program()
    return json_terms.read(source, text, titles)


def _read_lines_or_sum(source: Source) -> Encoding:
    """`XZ -0.5` is one term and not two, so text is a sum only where it cannot be lines."""
    expression = Expression.find(source)
    if expression is None:
        return lines.read(source)
    if expression.is_certain:
        return expression.read()
    readings: list[Any] = []
    failures = []
    for reader in (lambda: lines.read(source), expression.read):
        try:
            readings.append(reader())
        except CobbleError as failure:
            failures.append(failure)
    if not readings:
        raise failures[expression.is_likely]
    # A title that names the strings of the table below it is a formula, and no part of the sum.
    if len(readings) > 1 and readings[1].terms.keys() - readings[0].terms.keys():
        raise source.error(
            "This is ambiguous: it is one operator as a term a line, and another as a sum. Write "
            "each coefficient before its string, I after a constant, and # before a title.",
            expression.line,
        )
    return readings[0]
