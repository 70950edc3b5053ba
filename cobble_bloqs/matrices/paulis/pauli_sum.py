"""Sums of Pauli strings, and their exact circuit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.oracles.table import OracleTable
from cobble_bloqs.core.paulis import PauliTerms
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.gates.builder import ANYWHERE, Builder, Wires
from cobble_bloqs.gates.multiplexed import tally_rotations
from cobble_bloqs.gates.prepare import combination_error, prepare
from cobble_bloqs.gates.unary_iteration import select, tally_select
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.basic import IDENTITY, Basic
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.operators.tensor import Tensor
from cobble_bloqs.support.checks import as_scalar
from cobble_bloqs.support.scalars import Count, Scalar, exact, inexact, is_symbolic
from cobble_bloqs.support.sizes import index_bits

_LETTERS = {"I": IDENTITY} | {letter: Basic(letter) for letter in "XYZ"}
_SHORT = 256


@attrs.frozen(eq=False, repr=False, slots=False, init=False)
class PauliSum(Encoding):
    """A weighted sum of Pauli strings, Σⱼ cⱼ·Pⱼ, with α = Σⱼ |cⱼ|.

    This is the exact circuit: multiplexed rotations, and unary iteration at one And a term.
    `optimize(objective="t", epsilon=...)` finds cheaper ones. Each letter other than I is one
    query. With a symbolic coefficient the result is a plain `Sum`.

    Args:
        terms: A map such as `{"XIZ": 0.5}`, or pairs. The leftmost letter is qubit 0, the most
            significant. Repeated strings are added.

    Registers:
        ancilla: ⌈log₂ n⌉ index qubits for n terms.

    Example:
        >>> import cobble_bloqs as cb
        >>> H = cb.PauliSum({"XX": 0.5, "ZI": -1, "IZ": 0.25})
        >>> H.alpha, H.ancilla_qubits(), H.is_hermitian()
        (1.75, 2, True)
    """

    table: PauliTable = attrs.field(alias="terms")

    def __new__(cls, terms: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(terms, PauliTable):
            labels, values = _checked_terms(terms)
            if is_symbolic(*values):
                return Sum(list(map(string_program, labels)), values)
            terms = PauliTable.from_labels(labels, list(map(inexact, values)))
        node = super().__new__(cls)
        # Read here, because an iterator of terms can be read only once.
        vars(node)["table"] = terms
        return node

    def __init__(self, terms: Any) -> None:
        self.__attrs_post_init__()

    @property
    def terms(self) -> dict[str, complex]:
        """The coefficient of each string."""
        return {self.table.label(j): c for j, c in enumerate(self.table.coefficients.tolist())}

    def _find_width(self) -> Count:
        return self.table.qubits

    @property
    def construction(self) -> str:
        return "unary iteration"

    def _find_ancillas(self) -> Count:
        return index_bits(len(self.table))

    def _find_alpha(self) -> Scalar:
        return float(abs(self.table.coefficients).sum())

    def _find_epsilon(self) -> Scalar:
        return combination_error(self.table.coefficients)

    def _find_hermitian(self) -> bool:
        return bool(np.isrealobj(self.table.coefficients))

    def _find_self_inverse(self) -> bool:
        return self.is_hermitian()

    def _find_paulis(self) -> PauliTerms | None:
        if len(self.table) > _SHORT:
            return None
        values = self.table.coefficients.tolist()
        return {self.table.bits(j): exact(c) for j, c in enumerate(values) if c}

    def _find_oracles(self) -> OracleTable:
        return OracleTable.of(_LETTERS[letter] for letter in self.table.letter_counts)

    def _own_queries(self) -> dict[str, Count]:
        return self.table.letter_counts

    def _find_split(self) -> tuple[Scalar, Encoding]:
        table = self.table
        constant = ~(table.x | table.z).any(axis=1)
        if not constant.any():
            return 0, self
        rest = PauliTable.merging(table.qubits, table.x, table.z, table.coefficients * ~constant)
        return table.coefficients[constant].item(), self.with_table(rest)

    def with_table(self, table: PauliTable) -> PauliSum:
        return PauliSum(table)

    def _describe(self, c: Builder) -> None:
        table, index, count = self.table, c.registers["ancilla"], len(self.table)
        angles = np.angle(table.coefficients)
        with c.conjugated(lambda: prepare(c, abs(table.coefficients), count, index)):
            if not c.counting:
                for j in select(c, index, count):
                    c.rotate("gphase", float(angles[j]))
                    apply_string(c, table.label(j), c.registers["system"])
                return
            with c.part("selection"):
                tally_select(c, count)
            with c.under(ANYWHERE if count > 1 else c.control):
                tally_rotations(c, "gphase", angles, count, ANYWHERE)
                for letter, times in table.letter_counts.items():
                    c.each(letter.lower(), ANYWHERE, times)

    def _matrix(self, operands: Sequence[Matrix]) -> Matrix:
        return self.table.matrix()

    def _text(self, operands: Sequence[str]) -> str:
        table = self.table
        if len(table) * (table.qubits + 12) <= 120:
            return f"{type(self).__name__}({self.terms})"
        return f"{type(self).__name__}({len(table)} terms on {table.qubits} qubits)"


def apply_string(c: Builder, label: str, system: Wires) -> None:
    for qubit, letter in enumerate(label):
        if letter != "I":
            c.gate(letter.lower(), system[qubit])


def string_program(label: str) -> Encoding:
    return Tensor([_LETTERS[letter] for letter in label]) if len(label) > 1 else _LETTERS[label]


def phase_in_doubt(label: str) -> str | None:
    """Qiskit writes i·XY as iXY."""
    if label[:1] != "i" or not label[1:].isupper():
        return None
    return (
        f"The i of {brief(label)} is ambiguous. Write I for the identity, or put the phase in the "
        "coefficient."
    )


def _upper_case(label: object) -> str:
    # Labels of 10,000 letters are common, and this is far faster than a regular expression.
    if isinstance(label, str) and label and label.isascii():
        if not (others := label.encode().translate(None, b"IXYZ")):
            return label
        if not others.translate(None, b"ixyz"):
            if doubt := phase_in_doubt(label):
                raise CobbleError(doubt)
            return label.upper()
    raise CobbleError(f"A Pauli string has only the letters I, X, Y and Z, unlike {label!r}.")


def _checked_terms(terms: Any) -> tuple[list[str], list[Scalar]]:
    if not isinstance(terms, Iterable) or isinstance(terms, str):
        raise CobbleError(f"PauliSum takes a map from strings to coefficients, not {brief(terms)}.")
    labels: list[str] = []
    values = []
    for term in terms.items() if isinstance(terms, Mapping) else terms:
        if not isinstance(term, tuple | list) or len(term) != 2:
            raise CobbleError(f"A term is a pair of a string and a coefficient, not {brief(term)}.")
        label, value = term if isinstance(term[0], str) else term[::-1]
        label = _upper_case(label)
        if labels and len(label) != len(labels[0]):
            raise CobbleError(
                f"The strings {brief(labels[0])} and {brief(label)} have different widths. "
                "Pad the shorter with I."
            )
        labels.append(label)
        values.append(as_scalar(value, "A coefficient"))
    if not labels:
        raise CobbleError("PauliSum needs at least one term.")
    return labels, values
