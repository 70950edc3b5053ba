"""Choosing the construction of a matrix that came as its entries."""

import math
from collections.abc import Iterator

from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.gates.t_count import t_count
from cobble_bloqs.matrices.general.general_matrix import GeneralMatrix, by_ranked_slots
from cobble_bloqs.matrices.general.ranked_slots import QUERY_NAME, RankedSlots
from cobble_bloqs.matrices.general.ranking import ranking_of
from cobble_bloqs.matrices.general.repeated_blocks import by_repeated_blocks
from cobble_bloqs.rewriting.context import Context

# Two lookups of L words take more than this many T gates times √L.
_LEAST_T_PER_ROOT = 4
# With no error allowed, each of some 45 bits is a superposed ancilla. A small matrix gains little
# by that, and keeps a circuit that can be simulated.
_SMALL_MATRIX_QUBITS, _FEW_BITS = 6, 8


def repeat_blocks(core: GeneralMatrix, context: Context) -> Iterator[Encoding]:
    """A matrix whose blocks repeat ↦ P·(Σₖ shift(k) ⊗ Bₖ)·P"""
    if context.objective.name != "t" or context.reserved & {*"XYZ", "shift", "projector"}:
        return
    if (built := by_repeated_blocks(core)) is not None:
        yield core.with_operands([built])


def rank_slots(core: GeneralMatrix, context: Context) -> Iterator[Encoding]:
    """A matrix ↦ the same by lookups of its entries, of some precision and width."""
    n, entries, objective = core.system_bitsize, core.entries, context.objective
    if objective.name != "t" or QUERY_NAME in context.reserved or not len(entries.values):
        return
    least = _LEAST_T_PER_ROOT * math.sqrt(len(entries.values)) * abs(entries.values).max()
    if t_count(core.resources.gates) * core.alpha < least and not objective.excess(core):
        return
    # The search may have spent the precision on the operand, so the two do not add.
    allowed = max(core.epsilon, context.precision * ranking_of(n, entries).alpha)
    built = by_ranked_slots(n, entries, core.hermitian, allowed, objective.extra_qubits)
    rounds = context.precision or isinstance(core.operand, RankedSlots)
    if built is not None and (rounds or n > _SMALL_MATRIX_QUBITS or built.bits <= _FEW_BITS):
        yield core.with_operands([built])
