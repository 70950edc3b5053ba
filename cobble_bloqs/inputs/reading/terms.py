"""Coefficients and Pauli strings as people write them, collected into a table."""

import cmath
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.errors import CobbleError
from cobble_bloqs.inputs.libraries.from_openfermion import jordan_wigner
from cobble_bloqs.inputs.reading.source import Source, quoted
from cobble_bloqs.matrices.limits import MAX_PAULI_QUBITS, MAX_TERMS, require_pauli_size
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum, phase_in_doubt
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable

FLAGS = re.IGNORECASE | re.ASCII
UNSIGNED = r"(?:\d++(?:[.,]\d++|\.)?+|\.\d++)(?:[ed][+-]?\d++)?+"
_COMPLEX = rf"(?:[+-] *+)?{UNSIGNED}(?:[ij](?![a-z\d])| *+[+-] *+{UNSIGNED}[ij](?![a-z\d]))?"
NUMBER = rf"(?:(?:[+-] *+)?\( *+{_COMPLEX} *+\)|{_COMPLEX})"
_FACTOR = r"[ixyz](?:_?\d++|\(\d++\))"
STRING = rf"(?:{_FACTOR}(?:[\s,;*@]*+{_FACTOR})*+|[ixyz]++(?: [ixyz](?![a-z\d]))*+)"
LADDERS = r"\d++\^?+(?:\s++\d++\^?+)*+"
# Each further mode doubles a fermionic term's Pauli strings. This is an eight-body term.
MAX_LADDERS = 16

_NUMBER = re.compile(NUMBER, FLAGS)
_STRING = re.compile(STRING, FLAGS)
_FACTORS = re.compile(r"([IXYZ])[_(]?(\d+)", re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)
# C++ prints the real and the imaginary part so.
_PAIR = re.compile(r"\(-?\d++,(?:0|[1-9]\d*+)\)", re.ASCII)


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text))


def may_be_thousands(text: str) -> bool:
    return bool(_THOUSANDS.fullmatch(text))


def is_string(text: str) -> bool:
    return bool(_STRING.fullmatch(text))


def factors_of(string: str) -> list[tuple[str, str]]:
    """The letters of an upper-case indexed label, each with the digits of its qubit."""
    return _FACTORS.findall(string)


def resembles_string(word: str) -> bool:
    """Whether a word is a Pauli string but for a slip, and so must not be passed over."""
    letters = re.sub(r"[\d_()\s]", "", word).upper()
    known = sum(letters.count(letter) for letter in "IXYZ")
    return (
        is_string(word)
        or (known >= len(letters) - 1 and known > 0)
        or 4 * known >= 3 * len(letters) > 0
    )


def number_from(text: str) -> complex:
    """The value of text that matches NUMBER."""
    try:
        return float(text)
    except ValueError:
        plain = text.lower().translate(str.maketrans(",di", ".ej", " "))
        sign = -1 if plain.startswith("-(") else 1
        return sign * complex(plain[plain.find("(") :] if "(" in plain else plain)


class Numbers:
    """Reads numbers, and refuses a file whose commas or brackets could mean two things."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._comma: tuple[str, int] | None = None
        self._bracketed: tuple[str, int] | None = None
        self._has_point = self._is_decimal = self._has_minus = self._has_bare = False

    def read(self, text: str, line: int, comma_is_decimal: bool = False) -> complex:
        if "," in text:
            self._comma = self._comma or (text, line)
            self._is_decimal |= comma_is_decimal or not (
                may_be_thousands(text) or _PAIR.fullmatch(text)
            )
        if text[0] != "(":
            self._has_bare = True
        elif not self._bracketed and text[-2] not in "ijIJ":
            self._bracketed = text, line
        self._has_minus |= text[0] == "-" or text.startswith("(-")
        self._has_point |= "." in text
        if self._comma and self._has_point:
            raise self._source.error(
                f"{quoted(text)} is ambiguous: the file has both decimal commas and decimal "
                "points. Use one of them, and no thousands separator.",
                line,
            )
        return number_from(text)

    def finish(self) -> None:
        if self._bracketed and self._has_bare and not self._has_minus:
            raise self._source.error(
                f"{quoted(self._bracketed[0])} is ambiguous: spreadsheets bracket negatives. "
                "Write it with its sign and no brackets.",
                self._bracketed[1],
            )
        if self._comma and not self._is_decimal:
            raise self._source.error(
                f"{quoted(self._comma[0])} is ambiguous: its comma may mark decimals or "
                f"{'an imaginary part' if '(' in self._comma[0] else 'thousands'}. Write it with a "
                "decimal point.",
                self._comma[1],
            )


class Terms:
    """The terms of one operator. Each comes with a place, which `line_of` turns into a line."""

    def __init__(self, source: Source, line_of: Callable[[Any], int | None] = int) -> None:
        self._source, self._line_of = source, line_of
        self._dense: list[tuple[str, complex, Any]] = []
        self._indexed: list[tuple[int, int, complex]] = []
        self._constant: list[tuple[complex, Any]] = []
        self._fermionic: list[tuple[tuple[tuple[int, int], ...], complex]] = []
        self._qubits = self._mapped_strings = 0
        self._first_indexed: Any = None
        self._last_lone_i: Any = None
        self._factor: complex = 1
        self._least_width = 1
        self.reverse, self.first_qubit, self.around = source.reverse, 0, source.around

    def __len__(self) -> int:
        return len(self._dense) + len(self._indexed) + len(self._constant) + len(self._fermionic)

    def error(self, cause: str, place: Any) -> CobbleError:
        return self._source.error(cause, None if place is None else self._line_of(place))

    def caution(self, cause: str) -> None:
        self._source.caution(cause)

    @property
    def is_dense(self) -> bool:
        return bool(self._dense)

    @property
    def width(self) -> int:
        if self._dense:
            return Counter(len(label) for label, _, _ in self._dense).most_common(1)[0][0]
        return max(self._qubits - self.first_qubit, 1)

    def identity(self) -> complex | None:
        """The coefficient of the identity, if any term is one."""
        values = [value for value, _ in self._constant]
        values += [value for label, value, _ in self._dense if not label.strip("I")]
        values += [value for x, z, value in self._indexed if not x | z]
        return sum(values) if values else None

    def multiply(self, factor: complex) -> None:
        self._factor *= factor

    def widen(self, qubits: int) -> None:
        """Add idle qubits after the last, up to this many in all."""
        require_pauli_size(len(self), qubits)
        self._least_width = qubits

    def count_from_one(self) -> bool:
        """Take qubit 1 for the first. Returns whether no term acts on a qubit 0."""
        self.first_qubit = 1
        modes = (mode for ladders, _ in self._fermionic for mode, _ in ladders)
        return all(modes) and not any((x | z) & 1 for x, z, _ in self._indexed)

    def _check(self, value: complex, place: Any) -> None:
        if not cmath.isfinite(value):
            raise self.error(f"A coefficient must be finite, not {value}.", place)
        if len(self) >= MAX_TERMS:
            raise self.error(f"The terms are past the limit of {MAX_TERMS:,}.", place)

    def add(self, string: str, value: complex, place: Any) -> None:
        """Add a term whose string matches STRING or is empty."""
        if string[-1:].isalpha() and (doubt := phase_in_doubt(string)):
            raise self.error(doubt, place)
        string = string.upper()
        if string in ("", "I"):
            self._check(value, place)
            self._constant.append((value, place))
            self._last_lone_i = place if string else self._last_lone_i
        elif string[-1].isalpha():
            self._check(value, place)
            self._dense.append((string.replace(" ", ""), value, place))
        else:
            self.add_factors(factors_of(string), value, place)

    def add_factors(self, factors: Iterable[tuple[str, str]], value: complex, place: Any) -> None:
        """Add a term of upper-case letters, each with the digits of its qubit."""
        self._check(value, place)
        x = z = seen = 0
        for letter, digits in factors:
            qubit = self._qubit(digits, place)
            bit = 1 << qubit
            if seen & bit:
                raise self.error(f"Qubit {qubit} stands twice in one term.", place)
            seen |= bit
            x |= bit if letter in "XY" else 0
            z |= bit if letter in "YZ" else 0
        if seen.bit_length() > self._qubits or not len(self._indexed) % 4096:
            self._qubits = max(self._qubits, seen.bit_length())
            require_pauli_size(len(self._indexed), self._qubits)
        self._first_indexed = place if not self._indexed else self._first_indexed
        self._indexed.append((x, z, value))

    def _qubit(self, digits: str, place: Any) -> int:
        if len(digits) > 12 or (qubit := int(digits)) >= MAX_PAULI_QUBITS:
            limit = f"the limit of {MAX_PAULI_QUBITS:,} qubits"
            raise self.error(f"Qubit {quoted(digits)} is past {limit}.", place)
        return qubit

    def add_ladders(self, ladders: str, value: complex, place: Any) -> None:
        """Add a fermionic term that matches LADDERS or is empty."""
        if not (words := ladders.split()):
            return self.add("", value, place)
        self._check(value, place)
        if len(words) > MAX_LADDERS:
            raise self.error(f"A term is past the limit of {MAX_LADDERS} ladder operators.", place)
        term = tuple((self._qubit(word.rstrip("^"), place), int("^" in word)) for word in words)
        modes = {mode for mode, _ in term}
        self._qubits = max(self._qubits, max(modes) + 1)
        self._mapped_strings += 2 ** len(modes)
        require_pauli_size(self._mapped_strings, self._qubits)
        self._fermionic.append((term, value))

    def _mapped(self) -> Encoding:
        if self._dense or self._indexed:
            raise self.error("Fermionic terms and Pauli strings are mixed.", self._first_indexed)
        terms = [((), value) for value, _ in self._constant] + self._fermionic
        return jordan_wigner(
            (
                ([(mode - self.first_qubit, action) for mode, action in term], value * self._factor)
                for term, value in terms
            ),
            max(self.width, self._least_width),
        )

    def program(self, last_place: Any = None) -> Encoding:
        """The sum. A lone I at `last_place` among dense labels is one that was cut short."""
        if not len(self):
            raise self._source.error("It holds no Pauli term.", 1)
        if self._fermionic:
            return self._mapped()
        if self._dense and self._indexed:
            fewer = (
                self._dense[0][2] if len(self._dense) <= len(self._indexed) else self._first_indexed
            )
            raise self.error("Dense labels (XIZ) and indexed ones (X0 Z2) are mixed.", fewer)
        return PauliSum(self._dense_table(last_place) if self._dense else self._indexed_table())

    def _dense_table(self, last_place: Any) -> PauliTable:
        width = self.width
        cut = last_place is not None and last_place == self._last_lone_i
        terms = [
            ("I" if cut and p == last_place else "I" * width, v, p) for v, p in self._constant
        ] + self._dense
        for label, _, place in terms:
            if len(label) != width:
                raise self.error(
                    f"{quoted(label)} has {len(label)} letter(s), but other labels have {width}. "
                    "It is cut short or mistyped.",
                    place,
                )
        step = -1 if self.reverse else 1
        labels = [term[0][::step].ljust(self._least_width, "I") for term in terms]
        return PauliTable.from_labels(labels, [term[1] * self._factor for term in terms])

    def _indexed_table(self) -> PauliTable:
        terms = [(0, 0, value) for value, _ in self._constant] + self._indexed
        bits = [(x >> self.first_qubit, z >> self.first_qubit) for x, z, _ in terms]
        values = [term[2] * self._factor for term in terms]
        width = max(self.width, self._least_width)
        return PauliTable.from_bits(width, bits, values, lowest_first=True)
