"""An operator as one expression: `H = X0 - 0.5 Z1`, or as PennyLane, Qiskit and Cirq print it."""

import re

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.inputs.notations.grammar import Parser
from cobble_bloqs.inputs.notations.opening import LONGEST_TITLE, Opening, opening_of
from cobble_bloqs.inputs.notations.tokens import (
    CONSTRUCTOR,
    FACTOR,
    LABEL,
    OBSERVABLE,
    REAL,
    WRAPPER,
)
from cobble_bloqs.inputs.reading.captions import declarations_in_comments, without_caption
from cobble_bloqs.inputs.reading.declarations import apply_declarations
from cobble_bloqs.inputs.reading.preamble import is_title, labels_in, without_comments
from cobble_bloqs.inputs.reading.sections import pick_section
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.inputs.reading.terms import FLAGS, NUMBER, Terms

_PAULI = rf"(?<![a-z])(?:{FACTOR}|(?<![ixyz] ){LABEL})"
_STRING = rf"(?:{FACTOR}(?:[ \t*@]*+{FACTOR})*+|{LABEL})"
_SYMBOL = r"[-+*@/·×() \t]"
# What one term a line never has: a second term on the line, a bracket about factors, a call.
_SUM = re.compile(
    rf"{_PAULI}[ \t)]*+[-+][-+ \t]*+(?:{NUMBER}[ \t*]*+)?+\(?+{_PAULI}|\( ?{_PAULI}|\(\n|\+ -[\d.]"
    rf"|{CONSTRUCTOR}|{OBSERVABLE}|{WRAPPER}|pauli[xyz]\(|identity\(|i\([\[)]|\(q\(",
    FLAGS,
)
# Beside a spaced sign, a term with no coefficient or no string is not one that lost it.
_PART = rf"(?:{NUMBER}|-?{_STRING})"
_HALF_TERM = re.compile(
    rf"^[ \t]*+(?:[-+] ++{_PART}[ \t]*+$|{_PART}(?: ++[-+][ \t]*+$|[ \t]*+\n[ \t]*+[-+] ))"
    rf"|^[ \t]*+(?:[-+] *+)?{NUMBER}(?:[ \t*]*+{_STRING})? ++[-+] ",
    FLAGS | re.MULTILINE,
)
_STRING_FIRST = re.compile(rf"{_STRING}[ \t]*+{NUMBER}[ \t]*+\n\s*+[a-z]", FLAGS)
_SYMBOLS = re.compile(rf"(?:{_SYMBOL}|{REAL}j?|{FACTOR}|{LABEL})++", FLAGS)
_HAS_PAULI = re.compile(_PAULI, FLAGS)
_UNFINISHED = re.compile(r"(?:[\w)] *[+*@\\]|[\w)] +-|\()$")
_CONTINUATION = re.compile(r"\s*+[-+] ")
# As in `Z0 -0.5 Z1 -0.25`, where each number may belong to the string before it.
_SIGNED_LAST = re.compile(r"[\w)]\s++[-+][\d.]\S*+\s*+\Z")


def _starts(line: str) -> object:
    symbols = _SYMBOLS.fullmatch(line) and _HAS_PAULI.search(line)
    return symbols or _SUM.search(line) or _UNFINISHED.search(line) or re.fullmatch(NUMBER, line)


class Expression:
    """A file's text, taken for one expression."""

    def __init__(self, source: Source, text: str, opening: Opening) -> None:
        self._source, self._text, self._opening = source, text, opening
        self._first, _, self._rest = text[opening.position :].rstrip().partition("\n")

    @classmethod
    def find(cls, source: Source) -> "Expression | None":
        """One that the text shows signs of. It may still be one term a line, under a title."""
        pick_section(source)
        text = without_comments(source)
        if (opening := opening_of(text, _starts)) is None:
            return None
        body = text[opening.position :].rstrip()
        is_one_line = "\n" not in body and re.search(r"[-+(/]", body) and _HAS_PAULI.search(body)
        # A number alone on the last line is what a cut leaves, so it is no sign of a sum.
        above, _, last = body.rpartition("\n")
        whole = above if re.fullmatch(NUMBER, last.strip(), FLAGS) else body
        found = is_one_line or _SUM.search(body) or _HALF_TERM.search(whole)
        return cls(source, text, opening) if found and not _STRING_FIRST.match(body) else None

    @property
    def line(self) -> int:
        return self._opening.line

    @property
    def is_certain(self) -> bool:
        """Whether its first line, which could pass for a title, is surely a part of the sum."""
        first, line = self._first.rstrip(), self._opening.text
        if len(first) > LONGEST_TITLE:
            return bool(_SUM.search(first, 0, LONGEST_TITLE) and not self._rest) or bool(
                _SYMBOLS.fullmatch(first) and _SUM.search(first)
            )
        continued = _UNFINISHED.search(first) or _CONTINUATION.match(self._rest)
        passes = is_title(line) and without_caption(line) == line
        return bool(continued and passes and _SYMBOLS.fullmatch(first) and _HAS_PAULI.search(first))

    @property
    def is_likely(self) -> bool:
        """Whether a fault is better explained as one of a sum than as one of a line."""
        opens = self._first == "(" or re.match(CONSTRUCTOR, self._first)
        return bool(opens or _SUM.search(self._rest or self._first))

    def read(self) -> Encoding:
        source, text, opening = self._source, self._text, self._opening
        source.require_no_key()
        if opening.titles and re.match(r"\+|- ", self._first):
            title = opening.titles[-1]
            if "=" in title or labels_in(title) or re.fullmatch(r"\S*[^\s:]", title):
                raise source.error(
                    f"{quoted(title)} may start the sum, but is no term.", opening.line
                )
        if self._first.strip().isdigit() and not re.match(r"\s*?(?:[ \t+*]|- )", self._rest):
            raise source.error(
                f"{quoted(self._first)} may count the terms, or be a part of the sum. Start it "
                "with #, or join it to the next line.",
                opening.line,
            )
        terms, parser = Terms(source), Parser(source, text, opening.position, opening.line)
        parser.add_to(terms)
        last_line = text.rstrip().count("\n") + 1
        may_be_cut = "\n" not in text[len(text.rstrip()) :]
        if parser.ends_in_constant and (may_be_cut or _SIGNED_LAST.search(text.rstrip()[-80:])):
            raise source.error(
                "The last number has no Pauli string, so the file may be truncated. For a "
                "constant, write I after it.",
                last_line,
            )
        apply_declarations(terms, [*declarations_in_comments(source), *opening.declarations])
        ends_in_lone_i = text[-1] in "Ii" and not text[-2:-1].isalpha()
        return terms.program(last_line if ends_in_lone_i else None)
