"""The lowest eigenvalues of an operand and a state's weight on them, where that is cheap."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from cobble_bloqs.algorithms.arguments import STATED_ROUNDING
from cobble_bloqs.chemistry.shifted import sector_text, shifted_within
from cobble_bloqs.core.encoding import Encoding
from cobble_bloqs.core.matrix_arithmetic import Matrix
from cobble_bloqs.core.notation import number
from cobble_bloqs.errors import CobbleError, brief
from cobble_bloqs.functions.promise import Promise, rounded
from cobble_bloqs.matrices.limits import MAX_DIMENSION
from cobble_bloqs.matrices.padding import ZERO_VALUE, Block, own_block
from cobble_bloqs.matrices.spectrum import TO_CHECK, matrix_within, slack_of
from cobble_bloqs.matrices.states.basis_state import BasisState
from cobble_bloqs.matrices.states.column import Column
from cobble_bloqs.support.graphs import bottom_up, itself
from cobble_bloqs.support.scalars import Scalar, is_symbolic, is_zero

# Eigenvalues this close, beside α, are one degenerate level.
_DEGENERATE = 1e-10
# Going through this many amplitudes takes under a second.
_MOST_AMPLITUDES = 2**18


class GroundSpace(NamedTuple):
    """Of a Hermitian matrix without its padding, or of a shifted one at its electrons and spin.

    Args:
        gap: To the next level, or infinite if there is none.
        vectors: The ground states as columns, and then in `others` the rest in rising order.
    """

    energy: float
    gap: float
    vectors: np.ndarray
    others: np.ndarray

    @classmethod
    def of(cls, program: Encoding, matrix: np.ndarray) -> "GroundSpace":
        block = own_block(program, matrix)
        if (shifted := shifted_within(program)) is not None:
            # A term that was added to it may turn spins, or change the number of electrons.
            for inside in (shifted.flags(any_spin=True), shifted.flags()):
                if abs(matrix[inside][:, ~inside]).max(initial=0) <= ZERO_VALUE * program.alpha:
                    block = Block(inside, inside)
        values, own = np.linalg.eigh(block.of(matrix))
        vectors = np.zeros((len(matrix), len(values)), complex)
        vectors[block.rows] = own
        count = int((values <= values[0] + _DEGENERATE * program.alpha).sum())
        gap = values[count] - values[0] if count < len(values) else np.inf
        return cls(float(values[0]), float(gap), vectors[:, :count], vectors[:, count:])

    def overlap(self, vector: np.ndarray) -> float:
        return float((np.linalg.norm(vector.conj() @ self.vectors) / np.linalg.norm(vector)) ** 2)


def cheap_ground_space(program: Encoding) -> GroundSpace | None:
    matrix = matrix_within(program, TO_CHECK)
    return None if matrix is None else GroundSpace.of(program, matrix)


def overlap_promise(
    program: Encoding, column: Encoding, overlap: Scalar, ground: GroundSpace | None
) -> Promise:
    statement = (
        f"{brief(column)} has a squared overlap of at least {number(overlap)} with the ground "
        f"state of {brief(program)}"
    )
    vector = None if ground is None or is_symbolic(overlap) else matrix_within(column, TO_CHECK)
    if ground is None or vector is None:
        return Promise(statement)
    found = ground.overlap(vector[:, 0])
    # A noisy oracle's circuit shows its matrix only roughly, which can turn either state so far.
    turn = slack_of(column) / column.alpha + 2 * slack_of(program) / ground.gap
    is_noisy = any(o.epsilon for each in (program, column) for o in each.oracle_table.oracles())
    if is_noisy and found < overlap * (1 - STATED_ROUNDING) <= (found**0.5 + turn) ** 2:
        return Promise(statement)
    return found_overlap(statement, found, overlap)


def found_overlap(statement: str, found: float, overlap: float) -> Promise:
    if found >= overlap * (1 - STATED_ROUNDING):
        return Promise(statement, is_true=True)
    mend = (
        f"Give overlap={rounded(found, up=False)}" if found > _DEGENERATE else "Give another state"
    )
    return Promise(statement, correction=f"It is {found:.6g}. {mend}.")


def cheap_amplitudes(column: Encoding) -> dict[int, complex] | None:
    """The nonzero amplitudes of its unit vector by basis state, or None if they are costly."""
    if isinstance(column, BasisState):
        return {column.k: 1}
    nodes = bottom_up(column, lambda node: node.operands, itself)
    is_listed = not column.symbols and all(isinstance(node, Column) for node in nodes)
    if is_listed and 2**column.system_bitsize <= MAX_DIMENSION:
        matrix = _sparse_matrix(column)
    elif (matrix := matrix_within(column, TO_CHECK)) is None:
        return None
    vector = sparse.coo_array(matrix[:, [0]] / column.alpha)
    if vector.nnz > _MOST_AMPLITUDES:
        return None
    unit = vector.data / np.linalg.norm(vector.data)
    return dict(zip(vector.row.tolist(), unit.tolist(), strict=True))


def _sparse_matrix(column: Encoding) -> Matrix:
    return column.matrix_from([_sparse_matrix(operand) for operand in column.operands])


def sector_promises(program: Encoding, column: Encoding) -> list[Promise]:
    """Other electron numbers of a shifted operator can lie below its ground state, and so can
    lower spin projections. Higher ones may miss it."""
    if (shifted := shifted_within(program)) is None:
        return []
    opening = f"{brief(column)} is a state of "
    statement = opening + sector_text(shifted.electrons, shifted.spin, in_full=True)
    if (amplitudes := cheap_amplitudes(column)) is None:
        return [Promise(statement)]
    for any_spin, broken, mend in (
        (True, opening + shifted.sector, "Project it out."),
        (False, statement, "Project it out, or give molecule() that spin. Spin up comes first."),
    ):
        outside = sum(abs(a) ** 2 for k, a in amplitudes.items() if not shifted.holds(k, any_spin))
        if outside > STATED_ROUNDING:
            fault = f"A weight of {outside:.3g} is not, and can give a wrong energy."
            return [Promise(broken, correction=f"{fault} {mend}")]
    return [Promise(statement, is_true=True)]


def has_false_levels(program: Encoding) -> bool:
    """Whether padding, or another number of electrons, may lie below the ground state."""
    return not program.extent.is_whole or shifted_within(program) is not None


def keeps_false_levels_apart(program: Encoding) -> bool:
    """Whether its rounding cannot couple its own states to any false levels."""
    if not program.extent.is_whole:
        return False
    nodes = bottom_up(program, lambda node: node.operands, itself)
    # Rounded factors still keep the number of electrons of each spin. Pauli terms do not.
    rounded = [node for node in nodes if not node.operands and not is_zero(node.epsilon)]
    return not has_false_levels(program) or all(node.keeps_electrons for node in rounded)


def overlap_despite(overlap: Scalar, error: Scalar) -> Scalar:
    """What is left of a squared overlap when a state turns by an angle whose sine is `error`."""
    if is_zero(error):
        return overlap
    if is_symbolic(overlap, error):
        return (overlap**0.5 - error) ** 2
    angle = math.asin(math.sqrt(overlap)) - math.asin(min(error, 1))
    if angle <= 0:
        raise CobbleError(
            f"An error of {error:.3g} leaves nothing of the overlap {overlap:g}. Make the operands "
            "more precise."
        )
    return math.sin(angle) ** 2
