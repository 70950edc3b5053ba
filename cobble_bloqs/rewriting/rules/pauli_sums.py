"""Gathering Pauli strings into a `PauliSum`."""

from __future__ import annotations

from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.matrices.limits import MAX_PAULI_QUBITS
from cobble_bloqs.matrices.paulis.pauli_sum import PauliSum
from cobble_bloqs.matrices.paulis.pauli_table import PauliTable
from cobble_bloqs.operators.sum import Sum
from cobble_bloqs.rewriting.context import Context
from cobble_bloqs.rewriting.normal_form import Scaled, sum_program, terms_of
from cobble_bloqs.support.scalars import inexact, is_symbolic


def gather_paulis(core: Sum, context: Context) -> Iterator[Encoding]:
    """a·X⊗Z + b·Y⊗I + R ↦ PauliSum({"XZ": a, "YI": b}) + R"""
    width = core.system_bitsize
    if is_symbolic(width) or width > MAX_PAULI_QUBITS or context.reserved & set("XYZ"):
        return
    if context.objective.name != "t" and not any(isinstance(t, PauliSum) for t in core.terms):
        return
    parts, strings, rest = [], [], []
    for weight, term in terms_of(core):
        if is_symbolic(weight) or term.symbols:
            rest.append(Scaled(weight, term))
        elif isinstance(term, PauliSum):
            parts.append((term.table, inexact(weight)))
        elif term.pauli_terms:
            strings += [(bits, inexact(weight * inner)) for bits, inner in term.pauli_terms.items()]
        else:
            rest.append(Scaled(weight, term))
    if len(core.terms) - len(rest) < 2:
        return
    if strings:
        parts.append(
            (PauliTable.from_bits(width, [s for s, _ in strings], [w for _, w in strings]), 1)
        )
    scaled = [table.scaled(weight) for table, weight in parts]
    yield sum_program([Scaled(1, PauliSum(PauliTable.joining(scaled))), *rest])
